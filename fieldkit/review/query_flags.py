"""A member's queries as flags: on its own records, and on the others that it is judged by."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from fieldkit.grouting.cubes import CubeEvidence
from fieldkit.grouting.records import Batch, Grouting
from fieldkit.members.records import Member, Temperature
from fieldkit.review.checked_parts import CheckedPart, group_keys
from fieldkit.review.criteria import SHARED_CRITERIA
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.review.flags import Flag
from fieldkit.review.gate import Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.query import Query
from fieldkit.review.records import ChecklistAnswer
from fieldkit.review.registry import REGISTERED, first_work_held
from fieldkit.review.saved_doubts import member_of
from fieldkit.rules.check import QUERY, Check
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import Record, Role, Source
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import Event
from fieldkit.stressing.jack import Jack, calibration_in_force
from fieldkit.units.dates import day_text

_SHARED_BY_NAME = {cls.kind.name: cls for cls in SHARED_CRITERIA}


def query_flags(
    file: MemberFile,
    holds: Work | None,
    parts: Iterable[CheckedPart],
    former_pours: Iterable[str] = (),
) -> list[Flag]:
    """Return the flags for the queries that hold that work first. Like ones share a flag.

    The `former_pours` are members that its tendons stressed under an earlier plan.
    """
    is_for_approval = holds is Work.APPROVE
    found = _queries_on(file, holds)
    for pour in (one for one in map(file.relative, former_pours) if one not in (file, *file.pours)):
        found += _queries_raised_by(_records_of_pour(pour), file)
    if is_for_approval:
        found += filter(_tells_of_steel_late, _queries_on(file, None))
    else:
        found = [query for query in found if not _tells_of_steel_late(query)]
    if not file.source.queries:
        return []
    # Whatever kept a check from passing is listed too, however its record came to be read.
    unlisted = {check.query for part in parts for check in part.checks}
    unlisted -= {query.token for query in found}
    for query in chain.from_iterable(file.source.queries.values()):
        if query.token in unlisted and (is_for_approval or _first_work_held_by(query) is holds):
            found.append(query)
    return [_make_flag(file, alike) for alike in group_like_queries(found)]


def _queries_on(file: MemberFile, holds: Work | None) -> list[Query]:
    """Return the queries on the records that some work relies on."""
    return _queries_raised_by(_records_relied_on(file, holds), file)


def _queries_raised_by(by_kind: Iterable[Sequence[Record]], file: MemberFile) -> list[Query]:
    records = list(chain.from_iterable(by_kind))  # Reading them is what raises their queries.
    queries = file.source.queries
    return [query for record in records for query in queries.get(record.id, ())] if queries else []


def _tells_of_steel_late(query: Query) -> bool:
    """Return whether a record that holds no work tells of an event, which would hold approval."""
    return query.remedy == Event.kind.name and first_work_held(type(query.record)) is None


def _first_work_held_by(query: Query) -> Work | None:
    return Work.APPROVE if _tells_of_steel_late(query) else first_work_held(type(query.record))


def group_like_queries(queries: Iterable[Query]) -> list[list[Query]]:
    """Group the queries that one answer should settle, such as a whole log's wrong year."""
    alike: dict[object, dict[str, Query]] = defaultdict(dict)
    for query in queries:
        record = query.record
        tendon = "" if query.saved_as else name_key(getattr(record, "tendon", ""))
        telling = query.doubt if record.kind.role is Role.CRITERIA or tendon else ""
        key = type(record), record.scope(), tendon, query.rule, query.saved_as, telling
        alike[key][record.id] = query
    return [sorted(own.values(), key=_oldest_first) for own in alike.values()]


def _oldest_first(query: Query) -> tuple[str, str]:
    return getattr(query.record, "date", ""), query.record.id


def _records_relied_on(file: MemberFile, holds: Work | None) -> Iterator[Sequence[Record]]:
    """Yield the records, one kind at a time, whose doubts hold that work first."""
    source = file.source
    kinds: list[type[Record]] = [*REGISTERED, Disposition, Approval]
    own: list[Sequence[Record]] = [
        source.load(cls, file.name)
        for cls in kinds
        if cls.kind.scope == "member" and first_work_held(cls) is holds
    ]
    yield from own
    if holds is Work.APPROVE:
        for pour in (one for one in file.pours if one is not file):
            yield from _records_of_pour(pour)
    if holds is Work.SEAL:
        for duct in file.records(Grouting):
            of_day = source.load(Batch, day_text(duct.date))
            batches = [one for one in of_day if same_name(one.batch, duct.batch)]
            own.append(batches)
            yield batches
            yield CubeEvidence(duct, source, file.rules).cubes
    for records in filter(None, own):
        yield from _named_by(records, source)


def _records_of_pour(pour: MemberFile) -> Iterator[Sequence[Record]]:
    """Yield the records of a member's concrete, one kind at a time."""
    yield from (pour.source.load(cls, pour.name) for cls in (Member, Specimen, Temperature))
    yield pour.of_tendon(Event, "")
    yield pour.records(ChecklistAnswer)


def _named_by(records: Sequence[Record], source: Source) -> Iterator[Sequence[Record]]:
    """Yield the jacks, coils and the like that some records of one kind name."""
    for spec in records[0].fields.values():
        cls = _SHARED_BY_NAME.get(spec.refers)
        if cls is Jack:
            uses = {(getattr(one, spec.name), getattr(one, "date", "")) for one in records}
            jacks = (calibration_in_force(source.load(Jack, name), when) for name, when in uses)
            yield list(set(filter(None, jacks)))
        elif cls:
            values = {getattr(one, spec.name) for one in records}
            names = {name for value in values for name in spec.names_in(value)}
            yield from (source.load(cls, name) for name in sorted(names) if name)


def _make_flag(file: MemberFile, alike: Sequence[Query]) -> Flag:
    """Return one flag for some like queries, on whichever of the member's tendons they name."""
    first = alike[0]
    tendons = []
    if same_name(member_of(first.record), file.name):
        named = (file.tendon(getattr(query.record, "tendon", "")) for query in alike)
        tendons = list(dict.fromkeys(filter(None, named)))
    message = first.sentence(others=len(alike) - 1)
    is_undated = first.is_misdated or first.record.kind.role is Role.DECISION
    return Flag(
        file.name,
        tuple(tendon.tendon for tendon in tendons),
        QUERY,
        [Check(QUERY, first.verdict, message)],
        frozenset(query.token for query in alike),
        first.verdict,
        date="" if is_undated else getattr(first.record, "date", ""),
        for_approval=_first_work_held_by(first) is Work.APPROVE,
        groups=group_keys(tendons),
        query=first,
    )
