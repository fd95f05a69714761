"""The one answer to "may it proceed?". Pages show it, and a saved record is judged by it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import Protocol

from fieldkit.grouting.records import Grouting
from fieldkit.grouting.stray_cubes import stray_cube_checks
from fieldkit.review import checklists
from fieldkit.review.member_file import MemberFile
from fieldkit.review.pull_holds import hazard_checks
from fieldkit.review.records import SEALING, ChecklistAnswer
from fieldkit.review.release import cutting_plan_checks, released_check
from fieldkit.review.sequence_checks import at_pour
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, PASS, WATCH, Check, worst_of_each
from fieldkit.schema.names import join_names
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import is_after


class Work(StrEnum):
    """A piece of work that may be held."""

    STRESS = "stress"
    RELEASE = "release"
    APPROVE = "approve"
    CUT = "cut"
    GROUT = "grout"
    SEAL = "seal"


class Answers(Protocol):
    """What only the engineer's answers can tell."""

    def approval_checks(self, tendons: Sequence[Tendon], when: str) -> list[Check]:
        """Return the check that these tendons' stressing was approved by then."""

    def earlier_steel_checks(self, tendon: Tendon, when: str) -> list[Check]:
        """Return the checks on the group or the length that a pull at that time follows."""

    def flag_checks(self, work: Work, tendons: Sequence[Tendon], when: str) -> list[Check]:
        """Return a check for the unsettled flags that hold this work."""


def is_free(checks: Iterable[Check]) -> bool:
    """Return whether the gate's checks let the work go ahead."""
    return all(check.verdict <= WATCH for check in checks)


class Gate:
    """A member's hold points. With no `answers`, only those that need none."""

    def __init__(self, file: MemberFile, answers: Answers | None = None) -> None:
        self._file = file
        self._answers = answers

    def checks(self, work: Work, tendons: Sequence[Tendon], when: str) -> list[Check]:
        """Return the checks on doing this work to these tendons at that time."""
        checks_of_work = {
            Work.STRESS: self._stress,
            Work.RELEASE: self._release,
            Work.APPROVE: self._approve,
            Work.CUT: self._cut,
            Work.GROUT: self._grout,
            Work.SEAL: self._seal,
        }
        found = list(checks_of_work[work](tendons, when))
        if self._answers:
            found += self._answers.flag_checks(work, tendons, when)
        return found

    def earlier_steel_checks(self, tendon: Tendon, when: str) -> list[Check]:
        """Return the checks on a pull that need the engineer's answers."""
        return self._answers.earlier_steel_checks(tendon, when) if self._answers else []

    def _approved(self, tendons: Sequence[Tendon], when: str) -> list[Check]:
        return self._answers.approval_checks(tendons, when) if self._answers else []

    def _stress(self, tendons: Sequence[Tendon], when: str) -> Iterable[Check]:
        file = self._file
        if not tendons:
            return [file.strength_check(when), *file.holds.checklist_checks(when)]
        found: list[Check] = []
        for tendon in tendons:
            found += file.holds.before_pull(tendon, when, next_stage(file, tendon), True)
            found += self.earlier_steel_checks(tendon, when)
        # Several tendons can always be pulled in their order.
        return worst_of_each(one for one in found if len(tendons) == 1 or one.id != "order")

    def _release(self, tendons: Sequence[Tendon], when: str) -> Iterator[Check]:
        """Yield the checks on a whole bed, whose strands are all cut at once."""
        bed = self._file.cast_on or self._file
        for pour in bed.pours:
            check = bed.strength_in(pour, bed.strands, when)
            named = f"{pour.name}: " if len(bed.pours) > 1 else ""
            yield check._replace(end=pour.name, message=named + check.message)
            yield from (at_pour(one, pour, bed) for one in hazard_checks(pour, when))
        if bed.strands:
            yield from bed.stressed_checks(bed.strands, when)
        else:
            yield Check("stressed", INCOMPLETE, f"{bed.name} has no strands: add them.", HOLD_POINT)
        yield from cutting_plan_checks(bed)

    def _approve(self, tendons: Sequence[Tendon], when: str) -> Iterator[Check]:
        if not tendons:
            yield Check("stressed", INCOMPLETE, "It has no tendons.", HOLD_POINT)
        yield from self._file.stressed_checks(tendons, when)

    def _cut(self, tendons: Sequence[Tendon], when: str) -> Iterator[Check]:
        yield from self._finish(tendons, when)
        if told := describe_kept_tails(self._file, tendons):
            has_others = any(map(self._file.has_tail_to_cut, tendons))
            yield Check("tail", PASS if has_others else FAIL, told, HOLD_POINT)

    def _finish(self, tendons: Sequence[Tendon], when: str) -> Iterator[Check]:
        """Yield what cutting and sealing both wait for."""
        file = self._file
        if file.has_strands:
            yield released_check(file, when)
        if not file.pretensioned:
            yield from self._approved(tendons, when)
            yield from file.stressed_checks([one for one in tendons if not one.pretensioned], when)

    def _grout(self, tendons: Sequence[Tendon], when: str) -> Iterator[Check]:
        if not tendons:
            yield Check("bonded", INCOMPLETE, "There is no tendon to grout.", HOLD_POINT)
        for tendon in tendons:
            if not tendon.takes_grout:
                kind = "temporary" if tendon.temporary else tendon.type
                message = f"{tendon.tendon} is {kind}: it takes no grout."
                yield Check("bonded", FAIL, message, HOLD_POINT)
        yield from [*self._file.stressed_checks(tendons, when)] or self._approved(tendons, when)

    def _seal(self, tendons: Sequence[Tendon], when: str) -> Iterator[Check]:
        file = self._file
        yield from self._finish(tendons, when)
        if tendons and all(tendon.temporary for tendon in tendons):
            yield Check("tail", FAIL, "A temporary tendon is never sealed.", HOLD_POINT)
        yield from checklists.hold_checks(SEALING, file.records(ChecklistAnswer), file.rules, when)
        bonded = (tendon for tendon in tendons if tendon.takes_grout)
        if empty := [tendon.tendon for tendon in bonded if self._was_left_empty(tendon, when)]:
            yield Check("grouted", WATCH, f"Not grouted: {join_names(empty)}.", HOLD_POINT)
        yield from self._vent_checks([one for one in tendons if one.takes_grout], when)
        ducts = (duct for tendon in tendons for duct in file.of_tendon(Grouting, tendon.tendon))
        yield from stray_cube_checks(ducts, when, file.source, file.rules)

    def _vent_checks(self, bonded: Sequence[Tendon], when: str) -> Iterator[Check]:
        """Yield what the vents hold. A void that is open today is a flag, which holds by itself."""
        rules = self._file.rules
        unchecked = []
        filled_later = []
        for tendon in bonded:
            vents = self._file.vents_of(tendon)
            if rules.settings.vent_check and not vents.was_checked_by(when):
                unchecked.append(tendon.tendon)
            if vents.was_filled_only_after(when):
                filled_later.append(tendon.tendon)
        if unchecked:
            message = f"No vent has been checked on {join_names(unchecked)}: do that first."
            yield Check("vent_check", INCOMPLETE, message, rules.source_of("vent_check"))
        if filled_later:
            message = f"A void was still open on {join_names(filled_later)}."
            yield Check("vent", FAIL, message, HOLD_POINT)

    def _was_left_empty(self, tendon: Tendon, when: str) -> bool:
        """Return whether a duct was ungrouted at the sealing. A later repair does not count."""
        if any(is_after(repair.date, when) for repair in self._file.repairs(tendon)):
            return not self._file.of_tendon(Grouting, tendon.tendon)
        return not self._file.is_grouted(tendon)


def next_stage(file: MemberFile, tendon: Tendon) -> float:
    """Return the share of its force, in percent, that a tendon is to be pulled to next."""
    stressing = file.stressing(tendon) if tendon.stages else None
    pulls = stressing.governing.pulls if stressing else ()
    for stage in tendon.stages:
        if not {pull.end for pull in pulls if pull.stage >= stage} >= set(tendon.live_ends):
            return stage
    return 100.0


def describe_kept_tails(file: MemberFile, tendons: Iterable[Tendon]) -> str:
    """Return a sentence that names the tails which must not be cut, if there are any."""
    names_by_reason: dict[str, list[str]] = defaultdict(list)
    for tendon in tendons:
        if following := file.continued_by(tendon):
            names_by_reason[f"continued in {following.member}"].append(tendon.tendon)
        elif tendon.temporary:
            names_by_reason["temporary"].append(tendon.tendon)
    told = [f"{join_names(names, 8)} ({reason})" for reason, names in names_by_reason.items()]
    return f"Do not cut {'; '.join(told)}." if told else ""
