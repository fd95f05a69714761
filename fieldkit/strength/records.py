"""Broken specimens, the tests that they form, and a concrete's maturity calibration."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key
from fieldkit.schema.parts import Parts
from fieldkit.schema.record import Fields, Kind, Record, Role, declare_fields, record
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text, days_between


class Shape(NamedTuple):
    """A specimen's diameter or side in mm, and other ways to spell its name."""

    width: float | None
    spellings: tuple[str, ...] = ()


def _cylinder(width: float, size: str) -> Shape:
    return Shape(width, (size, f"{size} cylinder", f"cylinder {size} mm", f"cylinder {size} in"))


def _cube(width: int) -> Shape:
    sides = f"{width}x{width}x{width}"
    solid = (sides, f"{sides} mm", sides.replace("x", " mm x ") + " mm")
    sizes = (f"{width} mm", f"{width}x{width}", f"{width}x{width} mm", *solid)
    named = (f"{width} cube", f"{width} mm cube", *(f"cube {size}" for size in sizes))
    return Shape(width, (*named, *solid))  # A bare "150 mm" could be a cylinder's diameter.


SHAPES = {
    "cylinder 150x300": _cylinder(150, "150x300"),
    "cylinder 100x200": _cylinder(100, "100x200"),
    "cylinder 6x12": _cylinder(152.4, "6x12"),
    "cylinder 4x8": _cylinder(101.6, "4x8"),
    "cube 150": _cube(150),
    "cube 100": _cube(100),
    "cylinder": Shape(None),
    "cube": Shape(None),
}
CURING = {
    "field": ("field-cured", "site", "site-cured", "match", "match-cured", "with member"),
    "lab": ("laboratory", "lab-cured", "standard", "tank", "moist", "water"),
}
HIGHEST_STRENGTH = 250.0
# A specimen broken more than this long after a complete test starts a new one.
_TEST_GAP_DAYS = 1 / 24


@record(Kind("strength", "Concrete specimens", "specimen", Role.EVIDENCE, scope="member"))
class Specimen(Record):
    """One broken cylinder or cube. Those of the same member, day, shape and curing form a test."""

    member: str = f.member_name()
    date: str = f.event_date("When it was broken.", "test date, date tested, tested")
    specimen: str = f.choice(
        {name: shape.spellings for name, shape in SHAPES.items()},
        required=True,
        sticky=True,
        aliases="specimen type, shape",
    )
    curing: str = f.choice(
        CURING,
        "Only field-cured specimens count.",
        required=True,
        sticky=True,
        aliases="cured, cure",
    )
    by: str = f.person()
    strength: float | None = f.number(
        d.STRENGTH,
        "Or leave it blank and give the failure load.",
        positive=True,
        high=HIGHEST_STRENGTH,
        aliases="compressive strength, result, fc",
    )
    load: float | None = f.number(
        d.FORCE, label="failure load", positive=True, aliases="load, crushing load, max load"
    )
    test: str = f.name("Tells two tests of one day apart.", folded=True, sticky=True, aliases="set")
    age: float | None = f.number(
        d.DAYS, "If the casting date is not recorded.", folded=True, high=40_000
    )
    patch: bool | None = f.flag(
        "From a patch, not the member's concrete.", folded=True, sticky=True
    )
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        by_load = self._strength_by_load()
        if self.strength is None and self.load is None:
            yield "strength", "is needed, or a failure load"
        elif self.strength is None and by_load is None:
            yield "specimen", "needs its size to turn a load into a strength"
        elif by_load and by_load > HIGHEST_STRENGTH:
            yield "load", "is too high for this specimen: check the number and its unit"
        elif by_load and self.strength and abs(self.strength / by_load - 1) > 0.05:
            yield "load", "does not give the strength typed beside it"

    @property
    def is_cube(self) -> bool:
        return self.specimen.startswith("cube")

    @property
    def remark_fields(self) -> tuple[str, ...]:
        return (*super().remark_fields, "age", *(["load"] if self.strength else []))

    def is_dated_at_casting(self, cast: str) -> bool:
        """Tell whether its age shows that its date is that of the casting, and not of the test."""
        return day_text(self.date) == day_text(cast) and (self.age or 0) >= 1

    def _strength_by_load(self) -> float | None:
        width = SHAPES[self.specimen].width
        if not (width and self.load):
            return None
        return self.load * 1000 / (width**2 * (1 if self.is_cube else math.pi / 4))

    @property
    def result(self) -> float:
        """The strength in MPa, as typed or from the failure load."""
        return self.strength or self._strength_by_load() or 0.0


class StrengthTest(NamedTuple):
    """Specimens broken together, whose mean is one test result."""

    specimens: tuple[Specimen, ...]

    @property
    def last(self) -> Specimen:
        return self.specimens[-1]

    @property
    def date(self) -> str:
        return self.last.date

    @property
    def mean(self) -> float:
        return fmean(specimen.result for specimen in self.specimens)


def form_tests(
    specimens: Iterable[Specimen], needed: Callable[[Specimen], float]
) -> list[StrengthTest]:
    """Group specimens into tests, oldest first. `needed` gives the specimens per test."""

    def starts_new_test(group: list[Specimen], item: Specimen) -> bool:
        apart = days_between(group[-1].date, item.date) > _TEST_GAP_DAYS
        return apart and not item.test and len(group) >= needed(item)

    groups: dict[object, list[list[Specimen]]] = defaultdict(list)
    for item in sorted(specimens, key=lambda specimen: (specimen.date, specimen.result)):
        alike = (
            day_text(item.date),
            item.specimen,
            item.curing,
            name_key(item.test),
            bool(item.patch),
        )
        sets = groups[alike]
        if not sets or starts_new_test(sets[-1], item):
            sets.append([])
        sets[-1].append(item)
    tests = (StrengthTest(tuple(group)) for sets in groups.values() for group in sets)
    return sorted(tests, key=lambda test: test.date)


@declare_fields
class MaturityPoint(Fields):
    maturity: float = f.number(d.MATURITY, required=True, positive=True)
    strength: float = f.number(d.STRENGTH, required=True, positive=True, high=HIGHEST_STRENGTH)


@record(
    Kind(
        "concretes",
        "Maturity calibrations",
        "maturity calibration",
        Role.CRITERIA,
        scope="concrete",
        key=("concrete",),
    )
)
class Concrete(Record):
    """A concrete mix's own curve of cylinder strength against maturity."""

    concrete: str = f.name(
        "The mix's name. Members name it under More.", required=True, aliases="mix"
    )
    datum_temperature: float = f.number(
        d.TEMPERATURE, "The one that the curve was made with.", required=True, low=-20, high=20
    )
    points: Parts[MaturityPoint] | tuple[()] = f.parts(MaturityPoint, label="point")
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if len(self.points) < 2:
            yield "points", "a calibration needs at least two points"
        elif any(
            b.maturity <= a.maturity or b.strength < a.strength for a, b in pairwise(self.points)
        ):
            yield "points", "maturity and strength must both rise from point to point"
