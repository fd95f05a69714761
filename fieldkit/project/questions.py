"""What an engineer can answer away from the app, each with a code for the row that asks it.

The code holds a digest of the records that the row showed, so that an answer can be refused once
they have changed.
"""

from collections.abc import Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import DECISIONS as EVALUATIONS
from fieldkit.maintenance.records import Evaluation
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.project.job import Job
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.decision_records import ACCEPT, DECISIONS, Approval, Disposition
from fieldkit.review.flags import Flag
from fieldkit.review.gate import Work
from fieldkit.review.group_record import GroupRecord
from fieldkit.review.registry import first_work_held, kinds_with
from fieldkit.review.review import Review
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record, Role, fingerprint

APPROVE = "approve"
ALL_DECISIONS = (*DECISIONS, APPROVE, *EVALUATIONS)
MARK_LENGTH = 12


class RowCode(NamedTuple):
    """Four short digests, written as R-owner-about-seen-subject."""

    owner: str  # Of its member's or structure's first name, which no rename changes.
    about: str  # Of which flag, group or inspection it is.
    seen: str
    subject: str  # Of the row's first cell, which shows a row that was torn apart by sorting.

    def __str__(self) -> str:
        return "-".join(("R", *self)).upper()

    @classmethod
    def read(cls, text: str) -> "RowCode | None":
        prefix, *parts = text.strip().lower().split("-")
        return cls(*parts) if prefix == "r" and len(parts) == len(cls._fields) else None

    @property
    def mark(self) -> str:
        """How the id of each answer to this row begins."""
        return fingerprint(self.owner, self.about, self.seen)[:MARK_LENGTH]


class Question(NamedTuple):
    """A flag, an approval or an inspection, as it stands now."""

    cls: type[Record]  # The kind that answers it.
    typed: Mapping[str, str]  # The answer's fields that say what it is about.
    decisions: tuple[str, ...]
    about: str
    seen: str
    asked_of: Flag | GroupRecord | Inspection

    def is_asked_by(self, item: OpenItem) -> bool:
        if isinstance(self.asked_of, Flag):
            return item.prefill.get("covers") == self.typed["covers"]
        if isinstance(self.asked_of, GroupRecord):
            return (item.remedy, item.group) == (self.cls.kind.name, self.asked_of.name)
        is_of_inspection = all(item.prefill.get(name) == self.typed[name] for name in _INSPECTION)
        return item.remedy == self.cls.kind.name and is_of_inspection


_INSPECTION = ("inspected", "inspection")


def digest_owner(job: Job, kind: str, name: str) -> str:
    return fingerprint(kind, job.store.names.origin(kind, name))[:8]


def digest_subject(subject: str) -> str:
    return fingerprint(name_key(subject))[:3]


def _ids(records: Iterable[Record], own_marks: Container[str] = ()) -> list[str]:
    return sorted({one.id for one in records if one.id[:MARK_LENGTH] not in own_marks})


def flag_questions(review: Review, own_marks: Container[str] = ()) -> Iterator[Question]:
    """Yield a question for each flag. Answers with `own_marks` are from the sheet being read."""
    file = review.file
    for flag in review.flags:
        evidence = (
            record
            for cls in kinds_with(Role.EVIDENCE, "member")
            if "tendon" in cls.fields
            and (first_work_held(cls) is Work.APPROVE) == flag.for_approval
            for tendon in flag.tendons
            for record in file.of_tendon(cls, tendon)
        )
        decided = _ids(review.dispositions(flag), own_marks)
        shown = sorted(flag.answers)
        seen = fingerprint(shown, int(flag.verdict), _ids(evidence), decided)[:10]
        decisions = (ACCEPT,) if flag.query else tuple(DECISIONS)
        about = fingerprint(flag.topic, flag.digest)[:6]
        yield Question(Disposition, flag.prefill, decisions, about, seen, flag)


def approval_questions(
    job: Job, review: Review, own_marks: Container[str] = ()
) -> Iterator[Question]:
    """Yield a question for each group's approval."""
    file = review.file
    withdrawn = sorted(one.why for one in withdrawn_fails(job, file.name))
    for record in review.group_records:
        decided = (one for flag in record.flags for one in review.dispositions(flag))
        answers = _ids([*decided, *record.approvals], own_marks)
        seen = fingerprint(review.basis_of(record.tendons), answers, withdrawn)[:10]
        group = file.group(record.name)
        about = fingerprint(APPROVE, group.root if group else "")[:6]
        typed = {"member": file.name, "group": record.name}
        yield Question(Approval, typed, (APPROVE,), about, seen, record)


def evaluation_questions(file: StructureFile, own_marks: Container[str] = ()) -> Iterator[Question]:
    """Yield a question for each inspection."""
    for inspection in file.inspections:
        key = inspection.day, inspection.kind
        decided = (one for one in file.records(Evaluation) if one.subject_key[1:] == key)
        seen = fingerprint(_ids(inspection.findings), _ids(decided, own_marks))[:10]
        typed = {"structure": file.name, **dict(zip(_INSPECTION, key, strict=True))}
        about = fingerprint(key)[:6]
        yield Question(Evaluation, typed, tuple(EVALUATIONS), about, seen, inspection)
