"""What a tendon waits for: its concrete's age, an earlier group, and the length before it."""

from collections.abc import Iterator
from datetime import date, timedelta

from fieldkit.review.member_records import MemberRecords
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, Check, exceeds
from fieldkit.schema.names import join_names
from fieldkit.strength.records import Specimen
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import days_between, moment_of
from fieldkit.units.dimensions import DAYS
from fieldkit.units.display import format_significant, round_down

_DRAWING = "the schedule"
_MOST_DAYS_UNTESTED = 300  # Longer is the mark of a wrong year, which would meet any age.


def age_checks(file: MemberRecords, tendon: Tendon, when: str) -> Iterator[Check]:
    """Check the age of each pour against the least that the tendon's group asks."""
    group = file.group(tendon.group)
    if not (group and group.minimum_age):
        return
    for pour in file.pours_of(tendon):
        yield at_pour(_age_check(pour, group.group, group.minimum_age, when), pour, file)


def _age_check(pour: MemberRecords, group: str, least: float, when: str) -> Check:
    if not pour.member.cast:
        message = f"{pour.name} has no casting date, and {group} needs its age: enter it."
        return Check("minimum_age", INCOMPLETE, message, _DRAWING, dimension=DAYS)
    tested = min((one.date for one in pour.records(Specimen)), default=when)
    if (gap := days_between(pour.member.cast, min(tested, when))) > _MOST_DAYS_UNTESTED:
        message = f"{pour.name} is dated {gap:.0f} days before its first test: check its casting."
        return Check("minimum_age", INCOMPLETE, message, _DRAWING, dimension=DAYS)
    age = days_between(pour.member.cast, when)
    is_young = exceeds(least, age)
    old = f"{pour.name} is {format_significant(round_down(age, 0.1))} days old"
    message = f"{old}, and {group} needs {least:g}"
    message += ": wait." if is_young else "."
    return Check("minimum_age", FAIL if is_young else PASS, message, _DRAWING, age, least, DAYS)


def at_pour(check: Check, pour: MemberRecords, holder: MemberRecords) -> Check:
    """Return a check marked with its pour, unless that is the tendon's own member."""
    return check if pour is holder else check._replace(end=pour.name, end_key=pour.member.root)


def earlier_group_checks(file: MemberRecords, tendon: Tendon, when: str) -> Iterator[Check]:
    """Check that the group which the tendon's comes after was at its final force."""
    group = file.group(tendon.group)
    if not (group and group.after):
        return
    earlier = file.tendons_in(group.after)
    short = [f"{one.tendon} {why}" for one in earlier if (why := file.shortfall(one, when))]
    if earlier and not short:
        yield Check("earlier_group", PASS, f"{group.after} is at its final force.", _DRAWING)
        return
    why = join_names(short, 2) or "it has no tendons"
    yield Check("earlier_group", FAIL, f"{group.group} waits for {group.after}: {why}.", _DRAWING)


def earlier_length_checks(file: MemberRecords, tendon: Tendon, when: str) -> Iterator[Check]:
    """Check that the length which the tendon carries on from was at its final force."""
    if not tendon.continues:
        return
    other = file.relative(tendon.continues)
    name = tendon.continues_tendon or tendon.tendon
    earlier = other.tendon(name)
    why = other.shortfall(earlier, when) if earlier else "is not in the schedule"
    message = f"It carries on from {other.name} {name}, which {why or 'is at its final force'}."
    yield Check("earlier_length", FAIL if why else PASS, message, _DRAWING)


def is_group_due(file: MemberRecords, tendon: Tendon, when: str) -> bool:
    """Return whether a tendon's group waits for no other group, nor for its concrete to age."""
    checks = (*age_checks(file, tendon, when), *earlier_group_checks(file, tendon, when))
    return all(check.verdict != FAIL for check in checks)


def first_day_due(file: MemberRecords, tendon: Tendon) -> date | None:
    """Return the day on which a tendon's concrete is old enough, if its group sets an age."""
    group = file.group(tendon.group)
    casts = [pour.member.cast for pour in file.pours_of(tendon)] if group else []
    if not (group and group.minimum_age and all(casts)):
        return None
    return (moment_of(max(casts)) + timedelta(days=group.minimum_age)).date()
