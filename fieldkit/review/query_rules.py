"""The rules by which records raise queries. Each holds for every kind that has its fields.

A rule is given the standing records of one kind and one scope. It reads other records, and never a
verdict, so that judging can depend on it.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import timedelta
from math import inf
from textwrap import shorten
from typing import Any

from fieldkit.grouting.records import Grouting, VentCheck
from fieldkit.maintenance.records import Finding, MonitoredSeries, MonitorReading
from fieldkit.members.groups import TendonGroup, in_sequence
from fieldkit.members.records import Member
from fieldkit.review.pours import possible_holders
from fieldkit.review.query import UNSCHEDULED, Query
from fieldkit.review.records import ChecklistAnswer, LiftOff
from fieldkit.review.saved_doubts import ADVICE, DoubtCause, SavedDoubt, is_same_entry, member_of
from fieldkit.rules.check import INCOMPLETE, WATCH
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.trouble import Trouble, find_troubles
from fieldkit.schema.names import join_names, name_key, natural_order, same_name
from fieldkit.schema.record import CORRECTION, Record, Role, Source, fingerprint
from fieldkit.schema.source import find
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import BROKEN, REPLACED, SLIP, Event
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.odd_points import find_odd_points
from fieldkit.stressing.pulls import Reading, jack_in_another_unit
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_of, day_text, days_between, is_after, is_no_later, today
from fieldkit.units.dimensions import STRENGTH
from fieldkit.views.records import field_text

CLOCK_SLACK = timedelta(days=1)  # Laptops may be in different time zones.
_ORDINARY_STRENGTH = 70.0  # MPa. Concrete that was specified low may well reach this.
_HIGH_STRENGTH = 100.0  # MPa, where nothing is specified.
_AGE_SLACK = 2  # Days.
_LATE_BREAK = 7  # Days. A "7-day" specimen may be broken after a holiday, and keep its name.
_LONGEST_QUOTE = 60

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
    last_day = (today() + CLOCK_SLACK).isoformat()
    for record in records:
        if is_after(record.date, last_day):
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


def _tells_of_trouble(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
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
        alike = (one for one, _, other in told if other is trouble and _is_same_tendon(one, record))
        days = len({day_text(one.date) for one in alike}) if isinstance(record, Reading) else 1
        if (record.id, trouble.advice) in raised or _is_on_record(trouble, record, source, days):
            continue
        raised.add((record.id, trouble.advice))
        doubt = f'says "{shorten(text, _LONGEST_QUOTE, placeholder="…")}"'
        remedy = Event.kind.name if trouble.events else ""
        query = Query(record, f"remark {trouble.key}", doubt, trouble.advice, remedy=remedy)
        # A correction that fills in the trouble's own field withdraws nothing.
        yield query._replace(tells_of_trouble=tells_of_work and not trouble.field)


def _is_same_tendon(one: Record, other: Record) -> bool:
    return same_name(getattr(one, "tendon", ""), getattr(other, "tendon", ""))


def _is_on_record(trouble: Trouble, record: Record, source: Source, times: int = 1) -> bool:
    """Return whether a trouble has been recorded where it is judged."""
    if getattr(record, trouble.field, None):
        return True
    if not (member := getattr(record, "member", "")):
        return False
    if trouble.at_vents and isinstance(record, Grouting | VentCheck):
        faults = (one for one in source.load(VentCheck, member) if one.is_faulty)
        if any(_is_same_tendon(fault, record) for fault in faults):
            return True
    events = (one for one in source.load(Event, member) if one.event in trouble.events)
    has_tendon = getattr(record, "tendon", "")
    own = (one for one in events if not (has_tendon and one.tendon) or _is_same_tendon(one, record))
    return sum(one.event != SLIP or bool(one.slip) for one in own) >= times


def _saved_doubts(records: Sequence[Any], source: Source, rules: Rules) -> Iterator[Query]:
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
                yield Query(record, cause, told, ADVICE[cause], verdict, remedy, doubt.id)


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


def _event_before_pulls(events: Sequence[Event], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt a detensioning or a replacement that no pull or break can account for."""
    for event in (one for one in events if one.leaves_slack):
        pulls = source.load(Reading, event.member)
        breaks = [one for one in events if one.event == BROKEN and event.event == REPLACED]
        own = [one for one in (*pulls, *breaks) if _is_same_tendon(one, event)]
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
        own = (one for one in groutings if _is_same_tendon(one, vent))
        if not any(is_no_later(one.began, vent.date) for one in own):
            doubt = f"found {vent.found} before any grouting of that duct"
            advice = "log the grouting, or correct its date or its tendon"
            yield Query(
                vent, "ungrouted", doubt, advice, remedy=Grouting.kind.name, is_misdated=True
            )


def _specimen_doubts(
    specimens: Sequence[Specimen], source: Source, rules: Rules
) -> Iterator[Query]:
    """Doubt a specimen that is too strong, of another age, or from an unknown patch."""
    name = specimens[0].member
    member = find(source, Member, name) or Member(member=name)
    for specimen in specimens:
        if specimen.result > _ORDINARY_STRENGTH and specimen.result > _likely(
            member, source, rules
        ):
            doubt = f"is unlikely at {rules.show(specimen.result, STRENGTH)}"
            yield Query(specimen, "strength", doubt, "check its unit, which may be kgf/cm²")
        if member.cast and _age_belies_casting(specimen, member.cast, source):
            days = days_between(member.cast, specimen.date)
            doubt = f"is {specimen.age:g} days old, but dated {days:.0f} days after the casting"
            yield Query(specimen, "age", doubt, "correct its date or the casting's")
        if specimen.patch and not any(one.needs_patch for one in source.load(Event, name)):
            doubt = "is from a patch, but no void or blow-out is on record"
            yield Query(specimen, "patch", doubt, "record that, or correct it", remedy="events")


def _age_belies_casting(specimen: Specimen, cast: str, source: Source) -> bool:
    """Return whether a specimen is older than its concrete, or shows that a stage came too soon."""
    if specimen.patch or not specimen.age:
        return False
    days = days_between(cast, specimen.date)
    if specimen.age + _LATE_BREAK >= days:
        return specimen.age > days + _AGE_SLACK
    holders = (specimen.member, *possible_holders(source, specimen.member))
    groups = (group for name in holders for group in source.load(TendonGroup, name))
    return any(specimen.age < (group.minimum_age or 0) for group in groups)


def _likely(member: Member, source: Source, rules: Rules) -> float:
    """Return the highest result in MPa that is believed of a member's concrete."""
    if not rules.settings.likely_strength:
        return inf
    holders = (find(source, Member, name) for name in possible_holders(source, member.member))
    specified = []
    for one in filter(None, (member, *holders)):
        specified += one.specified_strengths
        for group in source.load(TendonGroup, one.member):
            specified += filter(None, (group.strength, group.cube_strength))
    return max(specified) * rules.settings.likely_strength if specified else _HIGH_STRENGTH


def _group_doubts(groups: Sequence[TendonGroup], source: Source, rules: Rules) -> Iterator[Query]:
    """Doubt the groups that a misspelt name leaves: one with no tendons, or with no figures."""
    used = {name_key(tendon.group) for tendon in source.load(Tendon, groups[0].member)}
    described = {name_key(group.group): group for group in groups if group.has_criteria}
    awaited = {name_key(group.after) for group in groups}
    strays = used - described.keys() - awaited
    for key, group in described.items():
        if (strays or "" in used) and key not in used:
            yield Query(group, "empty", "has no tendons", "give its tendons their group")
    for group in (one for one in groups if name_key(one.group) in strays):
        for like in (one for one in described.values() if is_misspelt(group.group, one.group)):
            doubt = f"has no strength or age, and looks like {like.group}"
            yield Query(group, "misspelt", doubt, "correct its tendons' group, or fill it in")


def _outside_the_stages(
    groups: Sequence[TendonGroup], source: Source, rules: Rules
) -> Iterator[Query]:
    """Point out the tendons of a member with stages that no stage's age or order applies to."""
    stages = [group for group in in_sequence(groups) if group.after]
    if not stages:
        return
    placed = {name_key(group.group) for group in groups if group.has_criteria}
    placed.update(name_key(group.after) for group in stages)
    tendons = source.load(Tendon, groups[0].member)
    if any(_group_doubts(groups, source, rules)):  # That query says more exactly what is wrong.
        return
    permanent = (one for one in tendons if not (one.temporary or one.pretensioned))
    if outside := [one for one in permanent if name_key(one.group) not in placed]:
        names = join_names(sorted((one.tendon for one in outside), key=natural_order), 3)
        rule = f"outside {fingerprint(sorted(one.root for one in outside))}"
        doubt = f"sets an order, but no stage's age or order applies to {names}"
        yield Query(stages[-1], rule, doubt, "check their group", WATCH)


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


def is_misspelt(name: str, other: str) -> bool:
    """Return whether two names have the same numbers, and the letters of one are in the other."""
    numbers = [re.findall(r"\d+", name_key(one)) for one in (name, other)]
    shorter, longer = sorted(
        (re.sub(r"[\W\d_]", "", name_key(one)) for one in (name, other)), key=len
    )
    letters = iter(longer)
    return numbers[0] == numbers[1] and all(letter in letters for letter in shorter)


_OF_EVERY_KIND: tuple[Rule, ...] = (
    _dated_in_future,
    _dated_before_casting,
    _names_unknown,
    _unlikely_figures,
    _tells_of_trouble,
    _saved_doubts,
)
_OF_ONE_KIND: dict[type[Record], tuple[Rule, ...]] = {
    Tendon: (_odd_points, _continued_twice),
    TendonGroup: (_group_doubts, _outside_the_stages),
    Jack: (_odd_points,),
    Reading: (_unit_lost, _restress_before_pull),
    LiftOff: (_unit_lost,),
    Event: (_event_before_pulls,),
    VentCheck: (_vent_before_grouting,),
    Specimen: (_specimen_doubts,),
    MonitorReading: (_series_doubts,),
}
