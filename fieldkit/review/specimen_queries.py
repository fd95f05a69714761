"""Queries on concrete specimens."""

from collections.abc import Iterator, Sequence
from math import inf

from fieldkit.members.groups import TendonGroup
from fieldkit.members.records import Member
from fieldkit.review.pours import possible_holders
from fieldkit.review.query import Query
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.record import Source
from fieldkit.schema.source import find
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import Event
from fieldkit.units.dates import days_between
from fieldkit.units.dimensions import STRENGTH

_ORDINARY_STRENGTH = 70.0  # MPa. Concrete that was specified low may well reach this.
_HIGH_STRENGTH = 100.0  # MPa, where nothing is specified.
_AGE_SLACK = 2  # Days.
_LATE_BREAK = 7  # Days. A "7-day" specimen may be broken after a holiday, and keep its name.


def specimen_queries(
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
