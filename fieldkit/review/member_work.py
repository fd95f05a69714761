"""A member's records with its gate, and the grouting and finishing that follow its stressing."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from fieldkit.grouting.records import Grouting
from fieldkit.grouting.result import GroutingResult, judge_grouting
from fieldkit.grouting.vents import VentEvidence
from fieldkit.review.gate import Answers, Gate, Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import SEALED, TAILS_CUT, Finishing, Release
from fieldkit.review.release import cutting_checks
from fieldkit.rules.check import Check, doubt_checks
from fieldkit.schema.names import same_name
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, is_after, is_no_later


class MemberWork:
    """What each kind's checks are given. A repair starts the later work again for that tendon."""

    def __init__(
        self,
        file: MemberFile,
        answers: Answers | None = None,
        judged_ducts: dict[Tendon, list[GroutingResult]] | None = None,
    ) -> None:
        """Take a member's file. `judged_ducts` is a store that may outlive this object."""
        self.file = file
        self.gate = Gate(file, answers)
        self._judged_ducts = {} if judged_ducts is None else judged_ducts

    def grouting_results(self, tendon: Tendon) -> list[GroutingResult]:
        """Return the duct's grouting, and one more for each time it was filled after a repair."""
        if tendon not in self._judged_ducts:
            records = self.file.of_tendon(Grouting, tendon.tendon)
            fillings = groupby(records, key=partial(self.file.repairs_before, tendon))
            results = [self.judge_grouting(tendon, list(own)) for _, own in fillings]
            self._judged_ducts[tendon] = results
        return self._judged_ducts[tendon]

    def grouting_result(self, tendon: Tendon) -> GroutingResult | None:
        """Return the grout round the steel that is in the duct now, if there is any."""
        return self.grouting_results(tendon)[-1] if self.file.is_grouted(tendon) else None

    @property
    def ducts(self) -> list[GroutingResult]:
        """Each duct's latest grouting, in the tendons' order."""
        return [own[-1] for tendon in self.file.tendons if (own := self.grouting_results(tendon))]

    def judge_grouting(self, tendon: Tendon, records: Sequence[Grouting]) -> GroutingResult:
        """Judge one filling of a duct, with the gate as it stood when that began."""
        file = self.file
        began = min(record.began for record in records)
        holds = self.gate.checks(Work.GROUT, [tendon], began)
        rules = file.rules_for(tendon.tendon)
        due = file.grout_due(tendon, began)
        groutings = file.of_tendon(Grouting, tendon.tendon)
        # A void stays in the duct when its steel is replaced, so it goes with the last filling.
        is_last_filling = not groutings or groutings[-1].id in {one.id for one in records}
        vents = file.vents_of(tendon) if is_last_filling else VentEvidence((), records)
        return judge_grouting(tendon, records, vents, file.source, rules, holds, due)

    def finishing_checks(self, step: Finishing) -> list[Check]:
        work = Work.SEAL if step.step == SEALED else Work.CUT
        return self.gate.checks(work, self.file.tendons_in(step.group), step.date)

    def release_checks(self, release: Release) -> list[Check]:
        file = self.file
        return [
            *self.gate.checks(Work.RELEASE, file.strands, release.date),
            *cutting_checks(file, release),
            *doubt_checks((release, file.bed)),
        ]

    def _last_pulled(self, tendon: Tendon) -> str:
        """Return when a tendon last had a jack on it. If it is slack, that is still to come."""
        stressing = None if tendon.pretensioned else self.file.stressing(tendon)
        if not stressing:
            return ""
        return END_OF_TIME if stressing.governing.slack else stressing.governing.date

    def _steps_covering(self, tendon: Tendon) -> list[Finishing]:
        steps = self.file.records(Finishing)
        return [one for one in steps if not one.group or same_name(one.group, tendon.group)]

    def pulled_since_cutting(self, tendons: Sequence[Tendon]) -> list[str]:
        """Return those of a group's tendons that were pulled after its last finishing step."""
        steps = self._steps_covering(tendons[0])
        return [
            tendon.tendon
            for tendon in tendons
            if steps and is_after(self._last_pulled(tendon), steps[-1].date)
        ]

    def date_finished(self, step: str, tendons: Sequence[Tendon]) -> str:
        """Return when a step was done for all the steel that a group now has, or nothing."""
        for one in self._steps_covering(tendons[0]):
            pulled = map(self._last_pulled, tendons)
            if one.step == step and all(is_no_later(when, one.date) for when in pulled):
                return one.date
        return ""

    def tails_cut(self, tendons: Sequence[Tendon]) -> str:
        """Return when a group's tails were cut, else when it was sealed."""
        return self.date_finished(TAILS_CUT, tendons) or self.date_finished(SEALED, tendons)
