"""The rules by which records raise queries. Each holds for every kind that has its fields.

A rule is given the standing records of one kind and one scope. It reads other records, and never a
verdict, so that judging can depend on it.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from math import inf
from typing import Any

from fieldkit.grouting.cubes import list_cube_rules
from fieldkit.grouting.records import Cube, Grouting, VentCheck
from fieldkit.maintenance.records import MonitoredSeries, MonitorReading
from fieldkit.members.groups import TendonGroup
from fieldkit.members.records import Member
from fieldkit.review.group_queries import misspelt_group_queries, unstaged_tendon_queries
from fieldkit.review.query import UNSCHEDULED, Query
from fieldkit.review.records import LiftOff
from fieldkit.review.remark_queries import is_same_tendon, remark_queries, saved_doubt_queries
from fieldkit.review.specimen_queries import specimen_queries
from fieldkit.rules.check import exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record, Role, Source
from fieldkit.schema.source import find
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import BROKEN, REPLACED, Event
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.odd_points import find_odd_points
from fieldkit.stressing.pulls import Reading, jack_in_another_unit
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_of, day_text, is_after, is_in_future, is_no_later
from fieldkit.views.records import field_text

Rule = Callable[[Sequence[Any], Source, Rules], Iterable[Query]]


def find_queries(records: Sequence[Record], source: Source, rules: Rules) -> list[Query]:
    """Return the queries that some records of one kind and one scope raise."""
    if not records or records[0].kind.internal:
        return []
    own = (*_OF_EVERY_KIND, *_OF_ONE_KIND.get(type(records[0]), ()))
    return [query for rule in own for query in rule(records, source, rules)]


def _dated_in_future(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    if "date" not in records[0].fields:
        return
    for record in records:
        if is_in_future(record.date):
            advice = "correct its date, or this laptop's clock"
            yield Query(record, "future", "is dated in the future", advice, is_misdated=True)


def _dated_before_casting(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt evidence that is dated long before its member was cast."""
    kind = records[0].kind
    if kind.scope != "member" or kind.role is not Role.EVIDENCE:
        return
    member = find(source, Member, records[0].member)
    days = rules.settings.days_before_casting
    if not (member and member.cast and days is not None):
        return
    first_day = (day_of(member.cast) - timedelta(days=min(days, 36_500))).isoformat()
    doubt = f"is dated long before the casting, on {day_text(member.cast)}"
    for record in records:
        if is_after(first_day, record.date):
            yield Query(record, "early", doubt, "correct one of the dates", is_misdated=True)


def _names_unknown(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt work on a tendon or a group that an undo or a merge has taken away."""
    for field, cls in (("tendon", Tendon), ("group", TendonGroup)):
        spec = records[0].fields.get(field)
        if not (spec and spec.refers and records[0].kind.scope == "member"):
            continue
        known = {name_key(getattr(one, field)) for one in source.load(cls, records[0].member)}
        for record in records:
            if (name := getattr(record, field)) and name_key(name) not in known:
                doubt = f"names a {field} that is not in the schedule"
                advice = f"add {name} again, or correct the record"
                yield Query(record, UNSCHEDULED, doubt, advice, remedy=cls.kind.name)


def _unlikely_figures(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    for name, spec in records[0].fields.items():
        for record in records if spec.unlikely_above < inf else ():
            if (getattr(record, name) or 0) > spec.unlikely_above:
                doubt = f"has an unlikely {spec.label}, {field_text(record, spec, rules.show)}"
                yield Query(record, name, doubt, "check the figure and its unit")


def _odd_points(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    for record in records:
        if odd := find_odd_points(record):
            doubt = (
                f"has a point far off the line of the others, number {odd[len(odd) // 2][0] + 1}"
            )
            yield Query(record, "odd point", doubt, "check it against the paper")


def _unit_lost(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt a gauge that could not be converted, as from a pressure to a force."""
    for record in records:
        if jack := jack_in_another_unit(record, source):
            doubt = f"was given in {record.given_unit}, and its jack now reads {jack.gauge_unit}"
            yield Query(record, "unit", doubt, "correct the gauge or the jack")


def _series_doubts(
    readings: Sequence[MonitorReading], source: Source, rules: Rules
) -> Iterator[Query]:
    """Doubt a reading that misses its threshold, by its series' name or by its unit."""
    described = source.load(MonitoredSeries, readings[0].structure)
    known = {name_key(series.series) for series in described}
    has_thresholds = any(series.threshold is not None for series in described)
    for reading in readings if described else ():
        if has_thresholds and name_key(reading.series) not in known:
            doubt = "is in a series that has no record"
            advice = "add the series, or correct the name"
            yield Query(
                reading, f"series {name_key(reading.series)}", doubt, advice, remedy="series"
            )
        elif series := reading.series_in_another_unit(source):
            doubt = f"was given in {reading.given_unit}, and its series is now in {series.unit}"
            yield Query(reading, "unit", doubt, "correct the series")


def _cube_of_no_age(cubes: Sequence[Cube], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt a cube that would be weak at some age, and is dated on the day that it was cast."""
    limits = [rule.limit.value for rule in list_cube_rules(rules)]
    for cube in (one for one in cubes if one.is_dated_at_grouting):
        if any(exceeds(limit, cube.strength) for limit in limits):
            doubt = "is dated on the day of grouting, so its age is not known"
            yield Query(cube, "age", doubt, "give the day or the time that it was broken")


def _event_before_pulls(events: Sequence[Event], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt a detensioning or a replacement that no pull or break can account for."""
    for event in (one for one in events if one.leaves_slack):
        pulls = source.load(Reading, event.member)
        breaks = [one for one in events if one.event == BROKEN and event.event == REPLACED]
        own = [one for one in (*pulls, *breaks) if is_same_tendon(one, event)]
        if not any(is_no_later(getattr(one, "date", ""), event.date) for one in own):
            doubt = f"says {event.event} before any pull of that tendon"
            yield Query(
                event, "unpulled", doubt, "correct its date or its tendon", is_misdated=True
            )


def _vent_before_grouting(
    vents: Sequence[VentCheck], source: Source, rules: Rules
) -> Iterator[Query]:
    """Doubt a look at the vents of a duct that had no grout in it yet."""
    groutings = source.load(Grouting, vents[0].member)
    for vent in vents:
        own = (one for one in groutings if is_same_tendon(one, vent))
        if not any(is_no_later(one.began, vent.date) for one in own):
            doubt = f"found {vent.found} before any grouting of that duct"
            advice = "log the grouting, or correct its date or its tendon"
            yield Query(
                vent, "ungrouted", doubt, advice, remedy=Grouting.kind.name, is_misdated=True
            )


def _continued_twice(tendons: Sequence[Tendon], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt a tendon that carries on from the same length as another of its member."""
    carrying_on = [tendon for tendon in tendons if tendon.continues]
    counts = Counter(tendon.continued_key for tendon in carrying_on)
    for tendon in (one for one in carrying_on if counts[one.continued_key] > 1):
        doubt = f"is not the only one to continue {tendon.continues} {tendon.continues_tendon}"
        yield Query(tendon, "continues_tendon", doubt, "check which length each continues")


def _restress_before_pull(
    readings: Sequence[Reading], source: Source, rules: Rules
) -> Iterator[Query]:
    """Doubt a restress that is dated before the pull that it is said to put right."""
    for restress in (one for one in readings if (one.pull or 1) > 1):
        place = name_key(restress.tendon), restress.end, restress.strand
        own = (one for one in readings if (name_key(one.tendon), one.end, one.strand) == place)
        earlier = (one for one in own if one.pull and one.pull < (restress.pull or 1))
        if after := next((one for one in earlier if is_after(one.date, restress.date)), None):
            doubt = f"is of pull {restress.pull}, but dated before pull {after.pull}"
            yield Query(restress, "pull", doubt, "correct a date or a number", is_misdated=True)


_OF_EVERY_KIND: tuple[Rule, ...] = (
    _dated_in_future,
    _dated_before_casting,
    _names_unknown,
    _unlikely_figures,
    remark_queries,
    saved_doubt_queries,
)
_OF_ONE_KIND: dict[type[Record], tuple[Rule, ...]] = {
    Tendon: (_odd_points, _continued_twice),
    TendonGroup: (misspelt_group_queries, unstaged_tendon_queries),
    Jack: (_odd_points,),
    Reading: (_unit_lost, _restress_before_pull),
    LiftOff: (_unit_lost,),
    Event: (_event_before_pulls,),
    Cube: (_cube_of_no_age,),
    VentCheck: (_vent_before_grouting,),
    Specimen: (specimen_queries,),
    MonitorReading: (_series_doubts,),
}
