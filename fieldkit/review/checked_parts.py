"""A part of a member's record, with its checks."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fieldkit.rules.check import Check, doubt_checks, worst_of_each
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon


class CheckedPart(NamedTuple):
    """One part of a member's record, such as a pull or a duct, and the checks on it."""

    tendon: str
    topic: str
    disposition_key: str  # Changes when there are new readings for the engineer to answer.
    checks: Sequence[Check]
    evidence: frozenset[str] = frozenset()  # The roots of the records that it rests on.
    date: str = ""
    basis: str = ""  # What format 1 stored its verdict under.
    done: Round | None = None  # If it is a tendon's pulls.
    superseded: bool = False  # Its pull has been made again.
    item: str = ""  # If it is a checklist's answer.
    groups: frozenset[str] = frozenset()  # The keys of the groups that it is about. None is all.
    is_total: bool = False  # It sums all groups, so it holds any that is still to be approved.
    earlier_checks: Sequence[Check] = ()  # Those that it did not pass under earlier criteria.

    @property
    def identity(self) -> tuple[str, ...]:
        """What it has in common with the same part under other criteria."""
        return self.tendon, self.topic, self.disposition_key, self.item


def roots_of(records: Iterable[Record]) -> frozenset[str]:
    return frozenset(record.root for record in records)


def part_for_record(record: Record, topic: str, checks: Iterable[Check]) -> CheckedPart:
    """Return the part for a record that stands alone."""
    return CheckedPart(
        tendon=getattr(record, "tendon", ""),
        topic=topic,
        disposition_key=record.root,
        checks=worst_of_each([*checks, *doubt_checks([record])]),
        evidence=roots_of([record]),
        date=getattr(record, "date", ""),
        basis=record.id,
    )


def group_keys(tendons: Iterable[Tendon]) -> frozenset[str]:
    return frozenset(name_key(tendon.group) for tendon in tendons)
