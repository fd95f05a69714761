"""The strength of a duct's grout, from its cube tests."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from fieldkit.grouting.records import Cube, Grouting
from fieldkit.rules.check import WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import Source
from fieldkit.units.dates import day_text, days_between
from fieldkit.units.dimensions import STRENGTH


class CubeTest(NamedTuple):
    """The mean strength, in MPa, of the cubes broken on one day."""

    day: str
    mean: float


class CubeEvidence:
    """The cube tests that apply to one grouting record.

    Cubes that are not yet broken, or not yet strong enough, give an open item and not a flag.
    """

    def __init__(self, grouting: Grouting, source: Source, rules: Rules) -> None:
        self.grouting = grouting
        self.rules = rules
        self.cubes = [
            cube
            for cube in source.load(Cube, day_text(grouting.date))
            if (not cube.batch or same_name(cube.batch, grouting.batch))
            and (not cube.member or same_name(cube.member, grouting.member))
        ]
        limit = rules.limit("grout_hardened").value
        field_cured = _daily_tests([cube for cube in self.cubes if cube.curing == "field"], rules)
        # A weak test puts any earlier pass in doubt.
        last_weak = max((test.day for test in field_cured if exceeds(limit, test.mean)), default="")
        sound = [test for test in field_cured if test.day > last_weak]
        self.hardened = next(iter(sound), None)
        # Cubes that bear the day of grouting show that it hardened, but not when.
        dated = {day_text(cube.date) for cube in self.cubes if not cube.is_dated_at_grouting}
        self.frost_proof = next((test.day for test in sound if test.day in dated), "")

    @property
    def at_age(self) -> CubeTest | None:
        """The governing test: the weakest at the specified age, or else an earlier pass."""
        settings = self.rules.settings
        if settings.grout_cube_strength is None or settings.grout_cube_age is None:
            return None
        tests = _daily_tests(self.cubes, self.rules)
        age = settings.grout_cube_age
        if aged := [test for test in tests if days_between(self.grouting.date, test.day) >= age]:
            return min(aged, key=lambda test: test.mean)
        return next((t for t in tests if not exceeds(settings.grout_cube_strength, t.mean)), None)

    def checks(self) -> Iterator[Check]:
        rules = self.rules
        if test := self.hardened:
            what = f"Field-cured cubes of {test.day}:"
            limit = rules.limit("grout_hardened")
            yield rules.at_least("grout_hardened", what, test.mean, limit, STRENGTH, "")
        if (test := self.at_age) and (specified := rules.setting("grout_cube_strength")):
            what = f"Cubes of {test.day}:"
            advice = "tell the engineer"
            check = rules.at_least("cube_strength", what, test.mean, specified, STRENGTH, advice)
            yield check._replace(date=test.day)


def field_cube_check(cube: Cube, rules: Rules) -> Check:
    """Check whether one field-cured cube is strong enough to end frost protection."""
    limit = rules.limit("grout_hardened")
    advice = "keep the member warm and test again"
    what = "This cube at"
    return rules.at_least("grout_hardened", what, cube.strength, limit, STRENGTH, advice, WATCH)


def _daily_tests(cubes: Sequence[Cube], rules: Rules) -> list[CubeTest]:
    """Return one test for each day, oldest first, using that day's weakest set of cubes.

    More like cubes than make a test may be two sets, so the weakest of them are taken.
    """
    days: dict[str, dict[object, list[float]]] = defaultdict(lambda: defaultdict(list))
    for cube in cubes:
        if not cube.disputed:
            cube_set = (cube.curing, name_key(cube.batch), name_key(cube.member))
            days[day_text(cube.date)][cube_set].append(cube.strength)
    per_test = rules.settings.cubes_per_test
    return [
        CubeTest(day, min(fmean(sorted(like)[:per_test]) for like in days[day].values()))
        for day in sorted(days)
    ]


def last_day_of_all(days: Sequence[str]) -> str:
    """Return the latest of the batches' days, or "" if some batch has none yet."""
    return max(days) if all(days) else ""
