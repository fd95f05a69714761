"""The strength of a duct's grout, from its cube tests."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from fieldkit.grouting.records import Cube, Grouting
from fieldkit.rules.check import INCOMPLETE, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.names import format_count, name_key, same_name
from fieldkit.schema.record import Source
from fieldkit.units.dates import day_text, days_between
from fieldkit.units.dimensions import STRENGTH


class CubeTest(NamedTuple):
    """The mean strength, in MPa, of the cubes broken on one day."""

    day: str
    mean: float
    cubes: int


class CubeRule(NamedTuple):
    """A strength that grout cubes must reach by an age in days."""

    age: float
    limit: Limit
    age_clause: str
    label: str = ""  # Tells its check from those of other ages.


def list_cube_rules(rules: Rules) -> list[CubeRule]:
    """Return the project's cube strengths, earliest age first."""
    by_age = {}
    strength = rules.setting("grout_cube_strength")
    age = rules.setting("grout_cube_age")
    if strength and age:
        by_age[age.value] = CubeRule(age.value, strength, age.clause)
    for days, limit in rules.cube_strengths_by_age().items():
        by_age[days] = CubeRule(days, limit, limit.clause, f"{days:g} days")
    return [by_age[days] for days in sorted(by_age)]


def is_cube_of(cube: Cube, grouting: Grouting) -> bool:
    """Return whether a cube of the same day speaks for the grout of one record."""
    is_of_batch = not cube.batch or same_name(cube.batch, grouting.batch)
    return is_of_batch and (not cube.member or same_name(cube.member, grouting.member))


class CubeEvidence:
    """The cube tests that apply to one grouting record.

    Cubes that are not yet broken, or not yet strong enough, give an open item and not a flag.
    """

    def __init__(self, grouting: Grouting, source: Source, rules: Rules) -> None:
        self.grouting = grouting
        self.rules = rules
        of_day = source.load(Cube, day_text(grouting.date))
        self.cubes = [cube for cube in of_day if is_cube_of(cube, grouting)]
        field_cured = _daily_tests([cube for cube in self.cubes if cube.curing == "field"], rules)
        sound = _since_last_weak(field_cured, rules.limit("grout_hardened"))
        self.hardened = next(iter(sound), None)
        # Cubes that bear the day of grouting show that it hardened, but not when.
        dated = {day_text(cube.date) for cube in self.cubes if not cube.is_dated_at_grouting}
        self.frost_proof = next((test.day for test in sound if test.day in dated), "")

    @property
    def next_rule(self) -> CubeRule | None:
        """The earliest rule whose cubes are still to be broken."""
        return next((one for one in list_cube_rules(self.rules) if not self._check(one)), None)

    def checks(self) -> Iterator[Check]:
        rules = self.rules
        if test := self.hardened:
            what = f"Field-cured cubes of {test.day}:"
            limit = rules.limit("grout_hardened")
            yield rules.at_least("grout_hardened", what, test.mean, limit, STRENGTH, "")
        if self.cubes:
            yield from filter(None, map(self._check, list_cube_rules(rules)))

    def _age_at(self, test: CubeTest) -> float:
        return days_between(self.grouting.date, test.day)

    def _check(self, rule: CubeRule) -> Check | None:
        """Judge the cubes against one rule. Return None while they are still awaited.

        Enough cubes, broken in time, meet it. Any weak test at its age or later fails it.
        """
        settings = self.rules.settings
        tests = _daily_tests(self.cubes, self.rules)
        aged = [test for test in tests if self._age_at(test) >= rule.age]
        last_age = rule.age + settings.grout_cube_days_late
        sound = _since_last_weak(tests, rule.limit)
        # Cubes that bear the day of grouting were broken at an age that nobody knows.
        in_time = sum(test.cubes for test in sound if 0 < self._age_at(test) <= last_age)
        is_met = in_time >= settings.cubes_per_test
        if not (aged or is_met):
            return None
        test = min(aged, key=lambda one: one.mean) if aged else sound[0]
        check = self._compare(test, rule.limit)._replace(end=rule.label)
        if check.verdict:  # An acceptance must have seen every weak cube, and not only the weakest.
            weak_days = {one.day for one in aged if exceeds(rule.limit.value, one.mean)}
            broken_then = (one for one in self.cubes if day_text(one.date) in weak_days)
            weak = sorted(
                one.root for one in broken_then if exceeds(rule.limit.value, one.strength)
            )
            return check._replace(date=max(weak_days, default=check.date), readings=tuple(weak))
        if is_met:
            return check
        message = (
            f"The {rule.age:g}-day strength needs {format_count(settings.cubes_per_test, 'cube')} "
            f"broken by {last_age:g} days, and has {in_time or 'none'}."
        )
        return check._replace(verdict=INCOMPLETE, message=message)

    def _compare(self, test: CubeTest, limit: Limit) -> Check:
        what = f"Cubes of {test.day}:"
        advice = "tell the engineer"
        check = self.rules.at_least("cube_strength", what, test.mean, limit, STRENGTH, advice)
        return check._replace(date=test.day)


def _since_last_weak(tests: Sequence[CubeTest], limit: Limit) -> list[CubeTest]:
    """Return the tests that follow the last weak one, which puts any earlier pass in doubt."""
    last_weak = max((test.day for test in tests if exceeds(limit.value, test.mean)), default="")
    return [test for test in tests if test.day > last_weak]


def field_cube_check(cube: Cube, rules: Rules) -> Check:
    """Check whether one field-cured cube is strong enough to end frost protection."""
    limit = rules.limit("grout_hardened")
    advice = "keep the member warm and test again"
    what = "This cube at"
    return rules.at_least("grout_hardened", what, cube.strength, limit, STRENGTH, advice, WATCH)


def _daily_tests(cubes: Sequence[Cube], rules: Rules) -> list[CubeTest]:
    """Return one test for each day, oldest first, using that day's weakest set of cubes.

    If a set has extra cubes, use the weakest.
    """
    days: dict[str, dict[object, list[float]]] = defaultdict(lambda: defaultdict(list))
    for cube in cubes:
        if not cube.disputed:
            cube_set = (cube.curing, name_key(cube.batch), name_key(cube.member))
            days[day_text(cube.date)][cube_set].append(cube.strength)
    per_test = rules.settings.cubes_per_test
    tests = []
    for day in sorted(days):
        sets = days[day].values()
        weakest_mean = min(fmean(sorted(strengths)[:per_test]) for strengths in sets)
        tests.append(CubeTest(day, weakest_mean, sum(map(len, sets))))
    return tests


def last_day_of_all(days: Sequence[str]) -> str:
    """Return the latest of the batches' days, or "" if some batch has none yet."""
    return max(days) if all(days) else ""
