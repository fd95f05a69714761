"""Weak cubes that match no duct, and so may be those of a duct that seems sound."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from fieldkit.grouting.amounts import ducts_of_day
from fieldkit.grouting.cubes import CubeRule, is_cube_of, list_cube_rules
from fieldkit.grouting.records import Cube, Grouting
from fieldkit.rules.check import HOLD_POINT, INCOMPLETE, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.record import Source
from fieldkit.units.dates import day_of, days_between, is_no_later

_DAYS_EITHER_SIDE = 7  # Looking through every cube for every member would not scale.


def stray_cube_checks(
    ducts: Iterable[Grouting], when: str, source: Source, rules: Rules
) -> Iterator[Check]:
    """Yield a check if a cube broken by then matches no duct, and would fail these ducts."""
    cube_rules = list_cube_rules(rules)
    days = {day_of(duct.date) for duct in ducts} if cube_rules else set()
    for day in sorted(days):
        for cube in _cubes_around(day, source):
            if not (is_no_later(cube.date, when) and _is_weak(cube, day, cube_rules)):
                continue
            if not any(is_cube_of(cube, duct) for duct in ducts_of_day(cube.scope(), source)):
                message = (
                    f"A weak cube from the grout of {cube.scope()} matches no duct, "
                    "and may be of these: correct it first."
                )
                yield Check("stray_cube", INCOMPLETE, message, HOLD_POINT)
                return


def _cubes_around(day: date, source: Source) -> Iterator[Cube]:
    for offset in range(-_DAYS_EITHER_SIDE, _DAYS_EITHER_SIDE + 1):
        yield from source.load(Cube, (day + timedelta(days=offset)).isoformat())


def _is_weak(cube: Cube, grouted: date, cube_rules: Sequence[CubeRule]) -> bool:
    """Return whether a cube is under a strength that grout of that day was due to have."""
    age = days_between(grouted.isoformat(), cube.date)
    return any(age >= rule.age and exceeds(rule.limit.value, cube.strength) for rule in cube_rules)
