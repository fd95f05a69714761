"""Queries raised by words: a record's own remarks, and doubts saved by an import or a merge."""

from collections.abc import Iterator, Sequence
from textwrap import shorten
from typing import Any

from fieldkit.grouting.records import Grouting, VentCheck
from fieldkit.maintenance.records import Finding
from fieldkit.review.query import Query
from fieldkit.review.records import ChecklistAnswer
from fieldkit.review.saved_doubts import ADVICE, DoubtCause, SavedDoubt, is_same_entry, member_of
from fieldkit.rules.check import INCOMPLETE, WATCH
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.trouble import Trouble, find_troubles
from fieldkit.schema.names import same_name
from fieldkit.schema.record import CORRECTION, Record, Role, Source
from fieldkit.stressing.events import SLIP, Event
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dates import day_text

_LONGEST_QUOTE = 60


def remark_queries(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt a record whose remark tells of trouble that has no record of its own."""
    kind = records[0].kind
    tells_of_work = kind.role is Role.EVIDENCE or isinstance(records[0], ChecklistAnswer)
    if kind.scope == "structure":  # There, only a finding of nothing can hide trouble.
        records = [one for one in records if isinstance(one, Finding) and not one.is_defect]
    told = [
        (record, text, trouble)
        for record in records
        for text in (getattr(record, "notes", ""), getattr(record, "reason", ""))
        if text
        for trouble in find_troubles(text, kind.name)
        if tells_of_work or trouble.kinds
    ]
    raised: set[tuple[str, str]] = set()
    for record, text, trouble in told:
        # Each day on which it was written of this tendon calls for an event of its own.
        alike = (one for one, _, other in told if other is trouble and is_same_tendon(one, record))
        days = len({day_text(one.date) for one in alike}) if isinstance(record, Reading) else 1
        if (record.id, trouble.advice) in raised or _is_on_record(trouble, record, source, days):
            continue
        raised.add((record.id, trouble.advice))
        doubt = f'says "{shorten(text, _LONGEST_QUOTE, placeholder="…")}"'
        remedy = Event.kind.name if trouble.events else ""
        query = Query(record, f"remark {trouble.key}", doubt, trouble.advice, remedy=remedy)
        # A correction that fills in the trouble's own field withdraws nothing.
        yield query._replace(tells_of_trouble=tells_of_work and not trouble.field)


def is_same_tendon(one: Record, other: Record) -> bool:
    return same_name(getattr(one, "tendon", ""), getattr(other, "tendon", ""))


def _is_on_record(trouble: Trouble, record: Record, source: Source, times: int = 1) -> bool:
    """Return whether a trouble has been recorded where it is judged."""
    if getattr(record, trouble.field, None):
        return True
    if not (member := getattr(record, "member", "")):
        return False
    if trouble.at_vents and isinstance(record, Grouting | VentCheck):
        faults = (one for one in source.load(VentCheck, member) if one.is_faulty)
        if any(is_same_tendon(fault, record) for fault in faults):
            return True
    events = (one for one in source.load(Event, member) if one.event in trouble.events)
    has_tendon = getattr(record, "tendon", "")
    own = (one for one in events if not (has_tendon and one.tendon) or is_same_tendon(one, record))
    return sum(one.event != SLIP or bool(one.slip) for one in own) >= times


def saved_doubt_queries(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    """Raise each doubt that an import or a merge saved on these records, until it is settled."""
    doubts = source.load(SavedDoubt, member_of(records[0]))
    by_root = {record.root: record for record in records} if doubts else {}
    for doubt in sorted(doubts, key=lambda one: one.id):  # The same on every laptop.
        own = [by_root[root] for root in doubt.records if root in by_root]
        if own and _is_still_open(doubt, own, source):
            cause = DoubtCause(doubt.cause)
            verdict = WATCH if cause is DoubtCause.UNREAD else INCOMPLETE
            told = f"is in doubt, since {doubt.told}"
            remedy = Event.kind.name if cause is DoubtCause.TROUBLE and doubt.member else ""
            for record in own:
                query = Query(record, cause, told, ADVICE[cause], verdict, remedy, doubt.id)
                yield query._replace(tells_of_trouble=cause is DoubtCause.TROUBLE)


def _is_still_open(doubt: SavedDoubt, records: Sequence[Record], source: Source) -> bool:
    if doubt.cause == DoubtCause.TWICE:
        return len(records) > 1 and is_same_entry(*records[:2])
    if doubt.cause in (DoubtCause.OLDER, DoubtCause.OVERWRITTEN):
        return not any(record.action == CORRECTION for record in records)
    if doubt.cause == DoubtCause.MISDATED:
        versions = source.versions(type(records[0]), doubt.member)
        as_imported = {_root_and_day(one) for one in versions if not one.replaces}
        return any(_root_and_day(record) in as_imported for record in records)
    if doubt.cause == DoubtCause.TROUBLE:
        troubles = list(find_troubles(doubt.told, records[0].kind.name))
        recorded = (any(_is_on_record(one, own, source) for own in records) for one in troubles)
        return not (troubles and all(recorded))
    return True


def _root_and_day(record: Record) -> tuple[str, str]:
    return record.root, day_text(getattr(record, "date", ""))
