"""Doubts that only an import or a merge could see, and so are saved with it."""

from collections import defaultdict
from collections.abc import Iterable
from enum import StrEnum

from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Kind, Record, Role, content_without_remarks, fingerprint, record
from fieldkit.units.dates import day_text, days_between


class DoubtCause(StrEnum):
    """Why a doubt was saved. It decides what settles the doubt."""

    UNREAD = "unread"  # A sheet held something that was not read. It is a watch.
    TROUBLE = "trouble"  # What was not read tells of trouble.
    MISDATED = "misdated"  # A log's dates are far from its member's.
    TWICE = "twice"  # Two laptops each entered the same thing.
    FUSED = "fused"  # A rename on one laptop took a name that another had used.
    OLDER = "older"  # An older answer was imported over a newer one.
    OVERWRITTEN = "overwritten"  # An import changed what earlier records rested on.
    LIFTED = "lifted"  # A plan was revised so that bad news no longer holds the work.


ADVICE = {
    DoubtCause.UNREAD: "see whether that bears on a verdict",
    DoubtCause.TROUBLE: "record what happened",
    DoubtCause.MISDATED: "correct its date",
    DoubtCause.TWICE: "void one, unless there really were two",
    DoubtCause.FUSED: "undo the merge and rename one, unless they are the same",
    DoubtCause.OLDER: "see which of the two should stand",
    DoubtCause.OVERWRITTEN: "correct it with a reason",
    DoubtCause.LIFTED: "undo that, or have the engineer accept it",
}
_MOST_DAYS_APART = 1 / 24  # Two people who write down one reading do not time it alike.


@record(Kind("doubts", "Doubts", "doubt", Role.BOOKKEEPING, scope="member", internal=True))
class SavedDoubt(Record):
    """What an import or a merge doubted about some records."""

    member: str = f.member_name(required=False)
    cause: str = f.text()
    told: str = f.text("What is doubted, as one clause.")
    records: tuple[str, ...] = f.names("The roots of the records that it is about.")


def make_doubts(records: Iterable[Record], cause: DoubtCause, told: str) -> list[SavedDoubt]:
    """Return a doubt for each member that these records belong to, and one for all the others.

    Its id comes from its content, so that two laptops that doubt the same thing agree.
    """
    roots_by_member: dict[str, set[str]] = defaultdict(set)
    for one in records:
        roots_by_member[member_of(one)].add(one.root)
    doubts = []
    for member, roots in roots_by_member.items():
        values = {"cause": cause.value, "told": told, "records": tuple(sorted(roots))}
        id = fingerprint(SavedDoubt.kind.name, name_key(member), values)
        doubts.append(SavedDoubt.of({**values, "member": member, "id": id, "root": id}))
    return doubts


def member_of(record: Record) -> str:
    """Return the member that a record is fetched by, or "" if it is fetched in another way."""
    return getattr(record, "member", "") if record.kind.scope == "member" else ""


def entry_key(record: Record) -> str:
    """Return text that is equal for records that say the same on the same day."""
    blanks = {name: None for name, spec in record.fields.items() if spec.hidden}
    day = {"date": day_text(getattr(record, "date", ""))}
    return content_without_remarks(record.changed(**blanks, **day))


def is_same_entry(first: Record, second: Record) -> bool:
    """Return whether two records may be one piece of work that was entered twice."""
    apart = days_between(getattr(first, "date", ""), getattr(second, "date", ""))
    return entry_key(first) == entry_key(second) and abs(apart) <= _MOST_DAYS_APART
