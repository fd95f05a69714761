"""A member's records with its gate, and the grouting and finishing that follow its stressing."""

from collections.abc import Sequence
from functools import cached_property, partial
from itertools import groupby

from fieldkit.grouting.records import Grouting
from fieldkit.grouting.result import GroutingResult, judge_grouting
from fieldkit.review.gate import Answers, Gate, Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import SEALED, TAILS_CUT, Finishing, Release
from fieldkit.review.release import cutting_checks
from fieldkit.rules.check import Check, conflict_checks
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
        began = min(record.date for record in records)
        holds = self.gate.checks(Work.GROUT, [tendon], began)
        rules = file.rules_for(tendon.tendon)
        due = file.grout_due(tendon, began)
        return judge_grouting(tendon, records, file.source, rules, holds, due)

    def finishing_checks(self, step: Finishing) -> list[Check]:
        work = Work.SEAL if step.step == SEALED else Work.CUT
        return self.gate.checks(work, self.file.tendons, step.date)

    def release_checks(self, release: Release) -> list[Check]:
        file = self.file
        return [
            *self.gate.checks(Work.RELEASE, file.strands, release.date),
            *cutting_checks(file, release),
            *conflict_checks((release, file.bed)),
        ]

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
        steps = self.file.records(Finishing)
        pulled = self._last_pulled.items()
        return [name for name, when in pulled if steps and is_after(when, steps[-1].date)]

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
