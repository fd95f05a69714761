"""The hold points before a pull: strength, patches, checklists, hazards and the order."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Protocol

from fieldkit.grouting.records import Grouting
from fieldkit.maintenance.records import Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.members.records import Member
from fieldkit.review import checklists
from fieldkit.review.judged_source import JudgedSource
from fieldkit.review.records import BEFORE_STRESSING, ChecklistAnswer
from fieldkit.rules.check import (
    FAIL,
    HOLD_POINT,
    PASS,
    WATCH,
    Check,
    exceeds,
)
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.schema.record import R
from fieldkit.schema.source import DatedSource
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.stressing.events import Event
from fieldkit.stressing.expected import MeasuredPull
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, day_of, day_text, is_no_later


class MemberRecords(Protocol):
    """What the hold points read of a member."""

    name: str
    member: Member
    source: JudgedSource
    rules: Rules

    @property
    def patches(self) -> StrengthEvidence: ...

    @property
    def strength(self) -> StrengthEvidence: ...
    @property
    def tendons(self) -> list[Tendon]: ...
    @property
    def pours(self) -> Sequence["MemberRecords"]: ...
    def records(self, cls: type[R]) -> list[R]: ...
    def of_tendon(self, cls: type[R], tendon: str) -> list[R]: ...
    def repairs(self, tendon: Tendon) -> list[Event]: ...


class PullHolds:
    """The checks on what must be true before a member's tendons are pulled."""

    def __init__(self, file: MemberRecords, known: dict[object, list[Check]]) -> None:
        """Take a member's records, and a store for the checks that its like tendons share."""
        self._file, self._known = file, known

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
        key = (when, share, tendon.strands == 1, tendon.steel_form, tendon.stages)
        if tendon.pretensioned:
            yield from self._casting_checks(when)
        else:
            if key not in self._known:
                self._known[key] = [self._file.strength.check([tendon], when, share)]
            yield from self._known[key]
            yield from self._patch_checks(tendon, when, restress)
            yield from self._grouted_checks(tendon, when)
        if when not in self._known:
            self._known[when] = [*self._hazard_checks(when), *self.checklist_checks(when)]
        yield from self._known[when]
        yield from self._order_checks(tendon, when, share)

    def _grouted_checks(self, tendon: Tendon, when: str) -> Iterator[Check]:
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

    @property
    def _hazards(self) -> list[Finding]:
        findings = (
            self._file.source.load(Finding, self._file.member.structure)
            if self._file.member.structure
            else ()
        )
        return [one for one in findings if one.hazard and same_name(one.member, self._file.name)]

    def _hazard_checks(self, when: str) -> Iterator[Check]:
        """Fail a pull on a member that had a dangerous defect, seen and not yet mended."""
        labels = {name_key(one.label) for one in self._hazards if is_no_later(one.date, when)}
        if not labels:
            return
        then = DatedSource(self._file.source, when)
        for defect in StructureFile(
            self._file.member.structure, then, self._file.rules, day_of(when)
        ).defects:
            cleared = defect.findings[-1].hazard is False
            if name_key(defect.label) in labels and defect.is_open and not cleared:
                message = (
                    f"{self._file.name} has an open hazard, {defect.label}: ask the engineer first."
                )
                yield Check("hazard", FAIL, message, HOLD_POINT)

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
        for event in (
            *self._file.of_tendon(Event, tendon.tendon),
            *self._file.of_tendon(Event, ""),
        ):
            # With no times, a first pull on the day of a blow-out is the one that caused it.
            follows = not is_no_later(when, event.date) or (
                restress and is_no_later(event.date, when)
            )
            if event.needs_patch and follows:
                yield self.patch_check(event, [tendon], when)

    def patch_check(
        self, event: Event, tendons: Sequence[Tendon], when: str = END_OF_TIME
    ) -> Check:
        check = self._file.patches.check(tendons, when, since=event.date)
        message = f"Patch of the {event.event}: {check.message}"
        return check._replace(
            id="patch_strength", message=message, clause=self._file.rules.clause("patch")
        )

    def _order_checks(self, tendon: Tendon, when: str, share: float) -> Iterator[Check]:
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
