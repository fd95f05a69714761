"""The hold points before a pull: strength, patches, checklists, hazards and the order."""

from collections.abc import Container, Iterable, Iterator

from fieldkit.grouting.records import Grouting
from fieldkit.maintenance.records import Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.members.records import Member
from fieldkit.review import checklists
from fieldkit.review.member_records import MemberRecords
from fieldkit.review.records import BEFORE_STRESSING, ChecklistAnswer
from fieldkit.review.sequence_checks import (
    age_checks,
    at_pour,
    earlier_group_checks,
    earlier_length_checks,
)
from fieldkit.rules.check import (
    FAIL,
    HOLD_POINT,
    INCOMPLETE,
    PASS,
    WATCH,
    Check,
    doubt_checks,
    exceeds,
)
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.schema.source import DatedSource
from fieldkit.stressing.events import Event
from fieldkit.stressing.expected import MeasuredPull
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_of, day_text, is_after, is_in_future, is_no_later


class PullHolds:
    """The checks on what must be true before a member's tendons are pulled."""

    def __init__(self, file: MemberRecords, known: dict[object, list[Check]]) -> None:
        """Take a member's records, and a store for the checks that its like tendons share."""
        self._file = file
        self._known = known

    def at_pull(self, tendon: Tendon, jacked: MeasuredPull) -> Iterator[Check]:
        reached = jacked.force / jacked.required * 100
        overshot = exceeds(reached - 100, self._file.rules.settings.force_tolerance)
        share = min(jacked.pull.stage * (reached / 100 if overshot else 1), 100.0)
        return self.before_pull(
            tendon, jacked.pull.date, share, restress=(jacked.pull.last.pull or 1) > 1
        )

    def before_pull(
        self, tendon: Tendon, when: str, share: float, restress: bool = False
    ) -> Iterator[Check]:
        """Yield the checks on what must be true before this tendon is pulled."""
        if tendon.pretensioned:
            yield from self._casting_checks(when)
        alike = (tendon.strands == 1, tendon.steel_form, tendon.stages, tendon.pretensioned)
        key = (when, share, *alike, tendon.group, tendon.through)
        if key not in self._known:
            self._known[key] = list(self._shared_checks(tendon, when, share))
        yield from self._known[key]
        if not tendon.pretensioned:
            yield from self._patch_checks(tendon, when, restress)
            yield from self._grouted_checks(tendon, when)
        yield from earlier_length_checks(self._file, tendon, when)
        yield from self._order_checks(tendon, when, share)
        yield from doubt_checks([tendon])

    def _shared_checks(self, tendon: Tendon, when: str, share: float) -> Iterator[Check]:
        """Yield the checks that are the same for like tendons in the same concrete."""
        file = self._file
        if not tendon.pretensioned:
            for pour in file.pours_of(tendon):
                yield self._name_pour(file.strength_in(pour, [tendon], when, share), pour)
            yield from age_checks(file, tendon, when)
        yield from earlier_group_checks(file, tendon, when)
        for member in self._members_touched(tendon):
            yield from (at_pour(one, member, file) for one in hazard_checks(member, when))
        yield from self.checklist_checks(when)
        for pour in self._members_touched(tendon)[1:]:
            # A segment need not answer the list, but its "no" holds whatever runs through it.
            answered = PullHolds(pour, {}).checklist_checks(when)
            yield from (self._name_pour(one, pour) for one in answered if one.verdict == FAIL)

    def _members_touched(self, tendon: Tendon) -> list[MemberRecords]:
        """Return the tendon's own member, and then the others that it runs through."""
        others = () if tendon.pretensioned else self._file.pours_of(tendon)
        return [self._file, *(pour for pour in others if pour is not self._file)]

    def _name_pour(self, check: Check, pour: MemberRecords) -> Check:
        if pour is self._file:
            return check
        return at_pour(check, pour, self._file)._replace(message=f"{pour.name}: {check.message}")

    def _grouted_checks(self, tendon: Tendon, when: str) -> Iterator[Check]:
        """Yield a fail if a tendon was pulled again after its duct was grouted, with no repair."""
        for grouting in self._file.of_tendon(Grouting, tendon.tendon):
            if is_no_later(when, grouting.date):
                continue
            freed = any(is_no_later(grouting.date, one.date) for one in self._file.repairs(tendon))
            is_restress = any(
                is_no_later(one.date, grouting.date)
                for one in self._file.of_tendon(Reading, tendon.tendon)
            )
            if is_restress and not freed:
                day = day_text(grouting.date)
                message = f"Pulled after its duct was grouted on {day}: check the dates."
                yield Check("bonded", FAIL, message, HOLD_POINT)

    def _casting_checks(self, when: str) -> Iterator[Check]:
        for member in (pour.member for pour in self._file.pours):
            if member.cast and not is_no_later(when, member.cast):
                message = (
                    f"Pulled after {member.member} was cast, on {member.cast}: check the dates."
                )
                yield Check("cast", WATCH, message, HOLD_POINT)

    def checklist_checks(self, when: str) -> Iterator[Check]:
        if checklists.is_hold_point(BEFORE_STRESSING, self._file.rules):
            answers = self._file.records(ChecklistAnswer)
            yield from checklists.hold_checks(BEFORE_STRESSING, answers, self._file.rules, when)

    def _patch_checks(self, tendon: Tendon, when: str, restress: bool) -> Iterator[Check]:
        file = self._file
        for member in self._members_touched(tendon):
            events = member.records(Event) if member is not file else self._own_events(tendon)
            for event in (one for one in events if one.needs_patch):
                # With no times, a first pull on the day of a blow-out is the one that caused it.
                if is_after(when, event.date) or (restress and is_no_later(event.date, when)):
                    yield self._name_pour(self._patch_check(member, event, tendon, when), member)

    def _own_events(self, tendon: Tendon) -> list[Event]:
        return [*self._file.of_tendon(Event, tendon.tendon), *self._file.of_tendon(Event, "")]

    def _patch_check(self, pour: MemberRecords, event: Event, tendon: Tendon, when: str) -> Check:
        patches = self._file.evidence_in(pour, patch=True)
        check = patches.check([tendon], when, since=event.date)
        message = f"Patch of the {event.event}: {check.message}"
        return check._replace(
            id="patch_strength", message=message, clause=self._file.rules.clause("patch")
        )

    def _order_checks(self, tendon: Tendon, when: str, share: float) -> Iterator[Check]:
        """Check that the tendons before this one in its group had been pulled far enough."""
        turn = tendon.order
        if tendon.later_turns:
            turn = tendon.turn(min(tendon.stages, key=lambda stage: abs(stage - share)))
        if turn is None:
            return

        def share_due(other: Tendon) -> float:
            """Return how far another tendon should have been stressed before this turn."""
            if not (other.later_turns or tendon.later_turns):
                return share if other.order and other.order < turn else 0.0
            stages = other.stages or (100.0,)
            return max((one for one in stages if (other.turn(one) or turn) < turn), default=0.0)

        skipped = [
            other.tendon
            for other in self._file.tendons
            if other is not tendon
            and same_name(other.group, tendon.group)
            and (due := share_due(other))
            and not _was_pulled_by(self._file.of_tendon(Reading, other.tendon), when, due)
        ]
        if skipped:
            message = f"Out of turn: {join_names(skipped)} should be stressed first."
            yield Check("order", WATCH, message, "the schedule")
        else:
            yield Check("order", PASS, f"In turn: number {turn}.", "the schedule")


def _was_pulled_by(readings: Iterable[Reading], when: str, share: float) -> bool:
    return any(
        is_no_later(item.date, when) and (item.stage or 100) >= int(share) for item in readings
    )


def hazard_checks(file: MemberRecords, when: str) -> Iterator[Check]:
    """Fail the prestressing of a member that had a dangerous defect, seen and not yet mended."""
    # A member that was given no structure may be part of any.
    findings = file.source.load(Finding, file.member.structure or None)
    # A finding's member is free text, so it keeps the old name after a rename.
    names = file.source.scope_keys(Member, file.name)
    named = [one for one in findings if one.hazard and name_key(one.member) in names]
    for misdated in (one for one in named if is_in_future(one.date)):
        message = f"A hazard on {file.name} is dated {day_text(misdated.date)}: correct its date."
        yield Check("hazard", INCOMPLETE, message, HOLD_POINT)
    hazards = [one for one in named if is_no_later(one.date, when)]
    roots = {one.root for one in hazards}
    for structure in sorted({one.structure for one in hazards}):
        yield from _open_hazard_checks(file, structure, roots, when)


def _open_hazard_checks(
    file: MemberRecords, structure: str, roots: Container[str], when: str
) -> Iterator[Check]:
    then = StructureFile(structure, DatedSource(file.source, when), file.rules, day_of(when))
    for defect in then.defects:
        is_cleared = defect.findings[-1].hazard is False
        if any(one.root in roots for one in defect.findings) and defect.is_open and not is_cleared:
            what = defect.description
            message = f"{file.name} has an open hazard, {what}: ask the engineer first."
            yield Check("hazard", FAIL, message, HOLD_POINT)
