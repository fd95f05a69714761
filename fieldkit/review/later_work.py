"""The work that follows stressing: grouting, cutting tails, sealing, and releasing a bed."""

from collections.abc import Sequence
from functools import cached_property
from itertools import groupby

from fieldkit.grouting.records import Grouting
from fieldkit.grouting.result import GroutingResult, judge_grouting
from fieldkit.review import checklists
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import (
    SEALED,
    SEALING,
    TAILS_CUT,
    ChecklistAnswer,
    Finishing,
    Release,
)
from fieldkit.review.release import release_checks, released_check
from fieldkit.rules.check import FAIL, HOLD_POINT, WATCH, Check
from fieldkit.schema.names import join_names
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, is_no_later


class LaterWork:
    """A member's ducts and finishing steps. A repair starts them again for that tendon alone."""

    def __init__(self, file: MemberFile) -> None:
        self.file = file
        self._fillings: dict[Tendon, list[GroutingResult]] = {}

    def approval_checks(self, when: str, tendon: str = "") -> list[Check]:
        """Return the check that the stressing was approved by then. Only a Review can tell."""
        return []

    def _repairs_before(self, tendon: Tendon, grouting: Grouting) -> int:
        return sum(not is_no_later(grouting.date, one.date) for one in self.file.repairs(tendon))

    def grouting_results(self, tendon: Tendon) -> list[GroutingResult]:
        """Return the duct's grouting, and one more for each time it was filled after a repair."""
        if tendon not in self._fillings:
            records = self.file.of_tendon(Grouting, tendon.tendon)
            lives = groupby(records, key=lambda one: self._repairs_before(tendon, one))
            self._fillings[tendon] = [self.judge_grouting(tendon, list(own)) for _, own in lives]
        return self._fillings[tendon]

    def grouting_result(self, tendon: Tendon) -> GroutingResult | None:
        """Return the grout round the steel that is in the duct now, if there is any."""
        return self.grouting_results(tendon)[-1] if self._is_grouted(tendon) else None

    def _is_grouted(self, tendon: Tendon) -> bool:
        records, repairs = self.file.of_tendon(Grouting, tendon.tendon), self.file.repairs(tendon)
        return bool(records) and self._repairs_before(tendon, records[-1]) == len(repairs)

    @property
    def ducts(self) -> list[GroutingResult]:
        """Each duct's latest grouting, in the tendons' order."""
        return [own[-1] for tendon in self.file.tendons if (own := self.grouting_results(tendon))]

    def ungrouted_names(self) -> list[str]:
        return [tendon.tendon for tendon in self.file.bonded if not self._is_grouted(tendon)]

    def judge_grouting(self, tendon: Tendon, records: Sequence[Grouting]) -> GroutingResult:
        file, when = self.file, min(record.date for record in records)
        holds = [*file.stressed_checks([tendon], when)] or self.approval_checks(when, tendon.tendon)
        if tendon.type != "bonded":
            message = f"{tendon.tendon} is {tendon.type}: it takes no grout."
            holds.insert(0, Check("bonded", FAIL, message, HOLD_POINT))
        rules, due = file.rules_for(tendon.tendon), file.grout_due(tendon, when)
        return judge_grouting(tendon, records, file.source, rules, holds, due)

    def finishing_checks(self, step: Finishing) -> list[Check]:
        file, when = self.file, step.date
        checks = [released_check(file, when)] if file.has_strands else []
        if not file.pretensioned:
            checks += *self.approval_checks(when), *file.stressed_checks(file.post_tensioned, when)
        if step.step == SEALED:
            answers = file.records(ChecklistAnswer)
            checks += checklists.hold_checks(SEALING, answers, file.rules, when)
            if empty := [one.tendon for one in file.bonded if self._was_left_empty(one, when)]:
                checks.append(
                    Check("grouted", WATCH, f"Not grouted: {join_names(empty)}.", HOLD_POINT)
                )
        return checks

    def _was_left_empty(self, tendon: Tendon, when: str) -> bool:
        """Return whether a duct was ungrouted at the sealing. A later repair does not count."""
        repaired_since = any(not is_no_later(one.date, when) for one in self.file.repairs(tendon))
        return not (self.grouting_results(tendon) if repaired_since else self._is_grouted(tendon))

    @cached_property
    def _last_pulled(self) -> dict[str, str]:
        """When each tendon last had a jack on it. One that is slack has that still to come."""
        rounds = {one.tendon: one.governing for one in self.file.stressings()}
        return {
            tendon.tendon: END_OF_TIME if done.slack else done.date
            for tendon, done in rounds.items()
            if not tendon.pretensioned
        }

    def pulled_since_cutting(self) -> list[str]:
        """Return the tendons that were pulled after the member's last finishing step."""
        steps, pulled = self.file.records(Finishing), self._last_pulled.items()
        return [name for name, when in pulled if steps and not is_no_later(when, steps[-1].date)]

    def date_finished(self, step: str) -> str:
        """Return the date when a step was done for all the steel now in place, or nothing."""
        for one in (one for one in self.file.records(Finishing) if one.step == step):
            if all(is_no_later(pulled, one.date) for pulled in self._last_pulled.values()):
                return one.date
        return ""

    @property
    def tails_cut(self) -> str:
        """The date when the tails were cut, else the date of sealing."""
        return self.date_finished(TAILS_CUT) or self.date_finished(SEALED)

    def release_checks(self, release: Release) -> list[Check]:
        return [*release_checks(self.file, release), *self.strand_flag_checks(release.date)]

    def strand_flag_checks(self, when: str) -> list[Check]:
        """Return a fail if a strand's fail was open by then. Only a Review can tell."""
        return []
