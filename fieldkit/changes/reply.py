"""Saves the engineer's reply: each answer that still fits what its row showed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from fieldkit.changes.change import Change
from fieldkit.errors import FieldkitError
from fieldkit.maintenance.records import Evaluation
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project import questions
from fieldkit.project.job import Job
from fieldkit.project.questions import APPROVE, MARK_LENGTH, Question, RowCode
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.schema.names import name_key
from fieldkit.schema.parsing import parse
from fieldkit.schema.record import Record, fingerprint
from fieldkit.sheets.reply import REPLY_SHEET, ReplyRow, read_reply_rows

REPLY = "reply"
ANSWERS = (Disposition, Approval, Evaluation)
_OUT_OF_DATE = "its records have changed since this workbook was made. Send a new one"


class Outcome(NamedTuple):
    """What became of one answered row."""

    row: ReplyRow
    refusal: str = ""
    was_there: bool = False


@dataclass
class ReplyResult:
    """What a reply did, or would do."""

    outcomes: list[Outcome] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def added(self) -> int:
        return sum(not (one.refusal or one.was_there) for one in self.outcomes)

    @property
    def skipped(self) -> int:
        return sum(one.was_there for one in self.outcomes)

    @property
    def notes(self) -> list[str]:
        refused = [
            f"Warning: row {one.row.number}, {one.row.subject}, is not saved: {one.refusal}."
            for one in self.outcomes
            if one.refusal
        ]
        return [*refused, *self.remarks]

    def summary(self, saved: bool) -> str:
        refused = len(self.outcomes) - self.added - self.skipped
        told = f"Reply: {self.added} added, {self.skipped} already there, {refused} not saved."
        return told if saved else f"{told} Nothing is saved yet."


def import_reply(
    job: Job, path: Path, dry_run: bool = False, progress: Progress = ignore_progress
) -> ReplyResult:
    """Save each row that can be, with the approvals last. The others are named in the notes."""
    rows = read_reply_rows(path)
    reader = _ReplyReader(Change(job, imported_from=path), rows)
    answered = [row for row in rows if row.decision or row.cause or row.reason]
    answered.sort(key=lambda row: name_key(row.decision).startswith(APPROVE))
    result = ReplyResult(list(map(reader.stage, track_progress(answered, "Checking", progress))))
    result.outcomes.sort(key=lambda one: one.row.number)
    result.remarks = reader.change.staged.warnings
    if not answered:
        result.remarks = [f'Warning: no row of "{REPLY_SHEET}" has a Decision. No other is read.']
    if not dry_run:
        reader.change.save(progress)
    return result


class _ReplyReader:
    """Turns rows into records, against the project as it stood before any of them."""

    def __init__(self, change: Change, rows: Sequence[ReplyRow]) -> None:
        self.change = change
        self._job = job = change.job
        self._marks = {code.mark for row in rows if (code := RowCode.read(row.code))}
        self._answered: set[str] = set()
        self._members = {
            questions.digest_owner(job, "members", name): name for name in job.member_names()
        }
        self._structures = {
            questions.digest_owner(job, "structures", name): name for name in job.structure_names()
        }
        self._asked: dict[str, dict[str, Question]] = {}

    def stage(self, row: ReplyRow) -> Outcome:
        """Stage one row's answer, and return whether it was new, known already or refused."""
        try:
            code = self._read_code(row)
            said = [
                name_key(text) for text in (row.decision, row.cause, row.reason, row.by, row.date)
            ]
            # The day of the import is left out, so that two laptops make one record.
            id = code.mark + fingerprint(said)[MARK_LENGTH:]
            if any(self._job.store.exists(cls, id) for cls in ANSWERS):
                return Outcome(row, was_there=True)
            if code.mark in self._answered:
                raise FieldkitError("another row answers the same question")
            self.change.add_with_id(self._to_record(row, self._find_question(code)), id)
        except FieldkitError as error:
            return Outcome(row, str(error).replace("\n", "; ").removesuffix("."))
        self._answered.add(code.mark)
        return Outcome(row)

    def _read_code(self, row: ReplyRow) -> RowCode:
        code = RowCode.read(row.code)
        if not code:
            raise FieldkitError("it has no row code, so it must be answered in the app")
        if code.subject != questions.digest_subject(row.subject):
            raise FieldkitError("its row code is another subject's. Sort whole rows only")
        if row.is_struck_out or not row.decision:
            raise FieldkitError("it has no Decision")
        return code

    def _find_question(self, code: RowCode) -> Question:
        """Return the question that a row answers. Refuse it if its records have changed since."""
        if code.owner not in self._asked:
            self._asked[code.owner] = {one.about: one for one in self._questions_of(code.owner)}
        question = self._asked[code.owner].get(code.about)
        if not question or question.seen != code.seen:
            raise FieldkitError(_OUT_OF_DATE)
        if question.cls is Disposition:  # An earlier row may have changed what this one covers.
            flags = self.change.staged.review(question.typed["member"]).flags
            if all(flag.digest != question.typed["covers"] for flag in flags):
                raise FieldkitError(_OUT_OF_DATE)
        return question

    def _questions_of(self, owner: str) -> list[Question]:
        job = self._job
        if owner in self._structures:
            file = job.structure(self._structures[owner])
            return list(questions.evaluation_questions(file, self._marks))
        if owner not in self._members:
            raise FieldkitError("this project has no such member or structure")
        review = job.review(self._members[owner])
        of_flags = questions.flag_questions(review, self._marks)
        return [*of_flags, *questions.approval_questions(job, review, self._marks)]

    def _to_record(self, row: ReplyRow, question: Question) -> Record:
        """Return the disposition, approval or evaluation that a row gives."""
        decision = name_key(row.decision)
        if decision not in question.decisions:
            raise FieldkitError(f'"{row.decision}" is not one of: {", ".join(question.decisions)}')
        typed = {
            "decision": decision,
            "cause": row.cause,
            "by": row.by,
            "date": row.date or "today",
        }
        typed["notes" if question.cls is Approval else "reason"] = row.reason
        options = self._job.rules.parse_options
        return parse(question.cls, {**typed, **question.typed}, options, self.change.staged)
