"""One inspection: its findings, its checklist's answers, and whether it needs a decision."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldkit.maintenance.checklists import is_described_by, read_answers
from fieldkit.maintenance.records import FOUND, SKIPPED, Evaluation, Finding


class Inspection(NamedTuple):
    """The findings of one day and kind, and the evaluation of them."""

    day: str
    kind: str
    findings: Sequence[Finding]
    evaluation: Evaluation | None
    is_reopened: bool = False  # A finding is new or worse since it was evaluated.

    @property
    def defects(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_defect]

    def items_marked(self, answer: str) -> list[str]:
        """Return the items of its checklists that have this answer."""
        answers = (pair for one in self.findings for pair in read_answers(one.checklist))
        return list(dict.fromkeys(item for item, given in answers if given == answer))

    @property
    def was_made(self) -> bool:
        """Whether it counts as an inspection. A visit with every item skipped does not."""
        answers = {given for one in self.findings for _, given in read_answers(one.checklist)}
        if all(one.says_skipped and not one.checklist for one in self.findings):
            return False
        is_reported_sound = any(one.says_sound and not one.checklist for one in self.findings)
        return answers != {SKIPPED} or is_reported_sound

    @property
    def _reports_anything(self) -> bool:
        return any(any(one.scores) for one in self.findings)

    @property
    def awaits_evaluation(self) -> bool:
        """Whether it needs a decision. An initial inspection does only if it found something."""
        if self.evaluation:
            return self.is_reopened
        return (self.kind != "initial" and self.was_made) or self._reports_anything

    @property
    def undescribed(self) -> str:
        """What its checklist marks as found and no finding describes, in words."""
        found = self.items_marked(FOUND)
        lacking = [item for item in found if not is_described_by(item, self.defects)]
        return f"{', '.join(lacking)}, not yet described" if lacking else ""

    @property
    def is_clean(self) -> bool:
        """Whether it saw everything, and found or remarked nothing for an engineer to read."""
        has_remarks = any(one.notes or one.tests or one.says_skipped for one in self.findings)
        has_gaps = self.items_marked(SKIPPED) or self.items_marked(FOUND)
        return not (self.defects or self._reports_anything or has_remarks or has_gaps)
