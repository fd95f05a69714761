"""Weak cubes that match no duct, and so may be those of a duct that seems sound."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from fieldkit.grouting.amounts import ducts_of_day
from fieldkit.grouting.cubes import CubeRule, is_cube_of, list_cube_rules
from fieldkit.grouting.records import Cube, Grouting
from fieldkit.rules.check import HOLD_POINT, INCOMPLETE, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import same_name
from fieldkit.schema.record import Source
from fieldkit.units.dates import day_of, days_between, is_no_later

_DAYS_EITHER_SIDE = 7  # Looking through every cube for every member would not scale.


def stray_cube_checks(
    ducts: Iterable[Grouting], when: str, source: Source, rules: Rules
) -> Iterator[Check]:
    """Yield a check if a weak cube matches no duct, and may be of one of these."""
    cube_rules = list_cube_rules(rules)
    pumped = {(day_of(duct.date), duct.member) for duct in ducts} if cube_rules else set()
    for day, member in sorted(pumped):
        for cube in _weak_cubes_near(day, member, when, source, cube_rules):
            if not any(is_cube_of(cube, duct) for duct in ducts_of_day(cube.scope(), source)):
                message = (
                    f"A weak cube from the grout of {cube.scope()} matches no duct, "
                    "and may be of these: correct it first."
                )
                yield Check("stray_cube", INCOMPLETE, message, HOLD_POINT)
                return


def _weak_cubes_near(
    day: date, member: str, when: str, source: Source, cube_rules: Sequence[CubeRule]
) -> Iterator[Cube]:
    """Yield the weak cubes of about that day, and the member's own from a mistyped day."""
    for offset in range(-_DAYS_EITHER_SIDE, _DAYS_EITHER_SIDE + 1):
        for cube in source.load(Cube, (day + timedelta(days=offset)).isoformat()):
            if is_no_later(cube.date, when) and _is_weak(cube, day, cube_rules):
                yield cube
    for mistyped in _mistypings_of(day):
        for cube in (one for one in source.load(Cube, mistyped) if same_name(one.member, member)):
            if any(_is_weak(cube, cast, cube_rules) for cast in (day, day_of(cube.grouted))):
                yield cube


def _mistypings_of(day: date) -> Iterator[str]:
    """Yield the day with a wrong month, with the year one out, and with day and month swapped."""
    slips = [
        *((day.year, month, day.day) for month in range(1, 13)),
        *((day.year + step, day.month, day.day) for step in (-1, 1)),
        (day.year, day.day, day.month),
    ]
    for year, month, day_of_month in slips:
        yield f"{year:04}-{month:02}-{day_of_month:02}"


def _is_weak(cube: Cube, grouted: date, cube_rules: Sequence[CubeRule]) -> bool:
    """Return whether a cube is under a strength that grout of that day was due to have."""
    age = days_between(grouted.isoformat(), cube.date)
    return any(age >= rule.age and exceeds(rule.limit.value, cube.strength) for rule in cube_rules)
