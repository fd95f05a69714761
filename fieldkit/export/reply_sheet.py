"""The sheet that lists what waits, and that the engineer fills in and sends back."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fieldkit.export.reply_evidence import describe_evidence, describe_inspection
from fieldkit.export.row_links import RowIndex
from fieldkit.export.summary import waits_on_site
from fieldkit.maintenance.inspections import Inspection
from fieldkit.project import questions
from fieldkit.project.job import Job
from fieldkit.project.questions import Question, RowCode
from fieldkit.review.decision_records import CAUSES, Approval
from fieldkit.review.review import Review
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.sheets.reply import CODE_HEADING, REPLY_SHEET
from fieldkit.views.blocks import Cell, Table, columns_of
from fieldkit.workbook.model import FormColumn, ListSheet, TabGroup

_SHOWN = ("Subject", "Waits for", "State", "Due", "What is needed", "Clause", "Evidence", "Choose")
_TO_FILL_IN = {
    "Decision": FormColumn(13, questions.ALL_DECISIONS),
    "Cause": FormColumn(12, CAUSES, takes_others=True),
    "Reason": FormColumn(26),
    "By": FormColumn(12),
    "Date": FormColumn(11),
}
_NARROWED = {
    "Clause": FormColumn(12),
    "Evidence": FormColumn(52),
    "Choose": FormColumn(11),
    CODE_HEADING: FormColumn(18),
}


class _Asked(NamedTuple):
    evidence: str
    decisions: str
    code: str


class ReplySheet:
    """Gathers what each answerable item needs, while its member's review is at hand."""

    def __init__(self, job: Job, rules: Rules) -> None:
        self._job = job
        self._rules = rules
        self._asked: dict[int, _Asked] = {}  # By the identity of its item, which the caller keeps.

    def add_member(self, review: Review, items: Sequence[OpenItem]) -> None:
        own = list(questions.flag_questions(review))
        if any(item.remedy == Approval.kind.name for item in items):
            own += questions.approval_questions(self._job, review)
        owner = questions.digest_owner(self._job, "members", review.file.name)
        for item, question in _pair(items, own):
            self._keep(
                item, question, owner, describe_evidence(self._job, review, question.asked_of)
            )

    def add_others(self, items: Sequence[OpenItem]) -> None:
        for item in (one for one in items if one.id == "evaluation_pending"):
            file = self._job.structure(item.structure, rules=self._rules)
            owner = questions.digest_owner(self._job, "structures", file.name)
            for _, question in _pair([item], questions.evaluation_questions(file)):
                assert isinstance(question.asked_of, Inspection)
                self._keep(item, question, owner, describe_inspection(file, question.asked_of))

    def _keep(self, item: OpenItem, question: Question, owner: str, evidence: str) -> None:
        code = RowCode(owner, question.about, question.seen, questions.digest_subject(item.subject))
        self._asked[id(item)] = _Asked(evidence, ", ".join(question.decisions), str(code))

    def sheet(self, items: Sequence[OpenItem], places: RowIndex) -> ListSheet:
        in_order = sorted(items, key=lambda one: (id(one) not in self._asked, waits_on_site(one)))
        rows = [self._row(item, places) for item in in_order]
        columns = columns_of(*_SHOWN, *_TO_FILL_IN, CODE_HEADING)
        if all(map(self._waits_on_site, items)):
            told: list[Cell] = [None, "the engineer", None, None, "Nothing waits for the engineer."]
            rows.insert(0, told + [None] * (len(columns) - len(told)))
        table = Table("", columns, rows)
        return ListSheet(
            REPLY_SHEET, TabGroup.OVERVIEW, table, form_columns=_NARROWED | _TO_FILL_IN
        )

    def _waits_on_site(self, item: OpenItem) -> bool:
        return waits_on_site(item) and id(item) not in self._asked

    def _row(self, item: OpenItem, places: RowIndex) -> list[Cell]:
        asked = self._asked.get(id(item), _Asked("", "", ""))
        waits_for = "the site" if self._waits_on_site(item) else "the engineer"
        shown: list[Cell] = [places.link(item), waits_for, item.urgency, item.due, item.message]
        blanks = [None] * len(_TO_FILL_IN)
        return [*shown, item.clause, asked.evidence, asked.decisions, *blanks, asked.code]


def _pair(items: Iterable[OpenItem], asked: Iterable[Question]) -> list[tuple[OpenItem, Question]]:
    asked = list(asked)
    return [(item, one) for item in items for one in asked if one.is_asked_by(item)]
