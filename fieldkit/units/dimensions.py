"""What can be measured, the units each may be typed in, and the unit each is shown in."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import NamedTuple

SYSTEMS = ("si", "us", "mks")

_SPELLING = str.maketrans({"º": "°", "˚": "°", "·": None, "^": None, "*": None})


class Unit(NamedTuple):
    """A unit's label, its pint expression, and its other spellings separated by spaces."""

    label: str
    expression: str
    spellings: str = ""


@lru_cache(maxsize=1024)
def unit_key(text: str) -> str:
    """Return a unit's spelling without case, spaces or punctuation, for looking it up."""
    key = unicodedata.normalize("NFKC", text.translate(_SPELLING)).lower()
    key = re.sub(r"[\s.]", "", re.sub(r"\bper ", "/", key))
    return re.sub(r"sq(?:uare)?(mm|cm|m|in|ft)$", r"\g<1>2", key)


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity, with the units that it may be typed and shown in.

    `shown` has a (unit, decimals) for each of SYSTEMS. The first is the base unit.
    """

    name: str
    units: tuple[Unit, ...]
    shown: tuple[tuple[str, int], ...]
    _by_spelling: dict[str, Unit] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        for unit in self.units:
            for spelling in (unit.label, *unit.spellings.split()):
                self._by_spelling[unit_key(spelling)] = unit

    @property
    def base(self) -> str:
        return self.shown[0][0]

    def unit(self, system: str) -> str:
        return self.shown[SYSTEMS.index(system)][0]

    def decimals(self, system: str) -> int:
        return self.shown[SYSTEMS.index(system)][1]

    def find(self, spelling: str) -> Unit | None:
        return self._by_spelling.get(spelling) or self._by_spelling.get(unit_key(spelling))


def _dimension(
    name: str,
    units: tuple[Unit, ...],
    si: tuple[str, int],
    us: tuple[str, int] | None = None,
    mks: tuple[str, int] | None = None,
) -> Dimension:
    return Dimension(name, units, (si, us or si, mks or si))


def _one_unit(name: str, label: str, decimals: int, spellings: str = "") -> Dimension:
    return _dimension(name, (Unit(label, "", spellings),), (label, decimals))


_LENGTHS = (
    Unit("m", "m", "metre metres meter meters mtr মিটার"),
    Unit("mm", "mm", "millimetre millimetres millimeter millimeters মিমি"),
    Unit("cm", "cm", "centimetre centimetres centimeter centimeters সেমি"),
    Unit("ft", "ft", "' foot feet ফুট"),
    Unit("in", "inch", "\" '' inch inches ইঞ্চি"),
)
_AREAS = tuple(Unit(f"{unit.label}²", f"{unit.expression}**2") for unit in _LENGTHS)
_INERTIAS = tuple(Unit(f"{unit.label}⁴", f"{unit.expression}**4") for unit in _LENGTHS)
_FORCES = (
    Unit("kN", "kN", "kilonewton kilonewtons"),
    Unit("tf", "tf", "t ton tons tonne tonnes mt tonf tonne-force"),
    Unit("kip", "kip", "kips k"),
    Unit("N", "N"),
    Unit("MN", "MN"),
    Unit("kgf", "kgf", "kg"),
    Unit("lbf", "lbf", "lb lbs"),
)
_STRESSES = (
    Unit("MPa", "MPa", "N/mm2"),
    Unit("psi", "psi", "lb/in2 lbf/in2 psig"),
    Unit("kgf/cm²", "kgf/cm**2", "kg/cm2 ksc"),
    Unit("bar", "bar", "bars"),
    Unit("ksi", "ksi", "kip/in2"),
    Unit("GPa", "GPa", "kN/mm2"),
    Unit("kPa", "kPa", "kN/m2"),
    Unit("kgf/mm²", "kgf/mm**2", "kg/mm2"),
    Unit("tf/cm²", "tf/cm**2", "t/cm2"),
)
_MASSES = (
    Unit("kg", "kg", "kgs কেজি"),
    Unit("lb", "lb", "lbs"),
    Unit("g", "g"),
    Unit("t", "tonne", "tonne tonnes"),
)
_LITRE = "litre litres liter liters ltr ltrs lit লিটার"
_TIMES = (
    Unit("s", "s", "sec secs second seconds"),
    Unit("min", "minute", "mins minute minutes"),
    Unit("h", "hour", "hr hrs hour hours"),
    Unit("days", "day", "d day"),
)
_CALENDAR = (Unit("months", "month", "month mo"), Unit("years", "year", "year yr yrs y"))


def _maturity_unit(scale: str, degree: str, time: Unit) -> Unit:
    """Build a unit such as °F·h, with the spellings that suppliers print, such as °F-Hrs."""
    spellings = (
        f"{sign}{scale}{joint}{word}"
        for sign in ("", "°", "o", "deg", "deg-", "degree", "degrees")
        for joint in ("", "-", "x", "×", "–")
        for word in (time.label, *time.spellings.split())
    )
    return Unit(f"°{scale}·{time.label}", f"{degree}*{time.expression}", " ".join(spellings))


# Maturity and a change of temperature are spans, so no 32 comes off a Fahrenheit figure.
_DEGREE_SPANS = {"C": "K", "F": "stepF"}
_MATURITIES = tuple(
    _maturity_unit(scale, degree, time)
    for time in _TIMES[2:]
    for scale, degree in _DEGREE_SPANS.items()
)

PLAIN = _one_unit("plain number", "", 3)
MU = _one_unit("plain number", "", 3, "1/rad /rad")
PERCENT = _one_unit("percentage", "%", 1, "pct percent")
MATURITY = _dimension("maturity", _MATURITIES, ("°C·h", 0))
MICROSTRAIN = _one_unit("strain", "microstrain", 0, "ue µε")
LENGTH = _dimension("length", _LENGTHS, ("m", 2), ("ft", 2))
SHORT = _dimension("length", _LENGTHS, ("mm", 1), ("in", 2))
CRACK = _dimension("length", _LENGTHS, ("mm", 2), ("in", 3))
AREA = _dimension("area", _AREAS, ("mm²", 1), ("in²", 3))
RAM_AREA = _dimension("area", _AREAS, ("cm²", 1), ("in²", 2))
SURFACE = _dimension("area", _AREAS, ("m²", 2), ("ft²", 1))
INERTIA = _dimension("second moment of area", _INERTIAS, ("mm⁴", 0), ("in⁴", 0))
FORCE = _dimension("force", _FORCES, ("kN", 1), ("kip", 2), ("tf", 2))
STRESS = _dimension("stress", _STRESSES, ("MPa", 0), ("ksi", 1), ("kgf/cm²", 0))
STRENGTH = _dimension("stress", _STRESSES, ("MPa", 1), ("psi", 0), ("kgf/cm²", 0))
FIBRE = _dimension("stress", _STRESSES, ("MPa", 2), ("psi", 0), ("kgf/cm²", 1))
PRESSURE = _dimension("pressure", _STRESSES, ("MPa", 2), ("psi", 0), ("kgf/cm²", 1))
MOMENT = _dimension(
    "moment",
    (
        Unit("kN·m", "kN*m", "kN-m"),
        Unit("kip·ft", "kip*ft", "kip-ft"),
        Unit("tf·m", "tf*m", "tf-m t-m"),
    ),
    ("kN·m", 1),
    ("kip·ft", 1),
    ("tf·m", 2),
)
ANGLE = _dimension(
    "angle",
    (Unit("rad", "rad", "radian radians rads"), Unit("deg", "deg", "° degree degrees")),
    ("rad", 4),
)
WOBBLE = _dimension(
    "wobble coefficient",
    (Unit("1/m", "1/m", "/m m-1 /metre /meter"), Unit("1/ft", "1/ft", "/ft ft-1 /foot")),
    ("1/m", 5),
    ("1/ft", 5),
)
WOBBLE_ANGLE = _dimension(
    "wobble angle",
    (Unit("rad/m", "rad/m"), Unit("deg/m", "deg/m", "°/m degrees/m"), Unit("rad/ft", "rad/ft")),
    ("rad/m", 4),
)
TEMPERATURE = _dimension(
    "temperature",
    (
        Unit("°C", "degC", "C oC degC degreeC degreesC celsius degreesCelsius centigrade"),
        Unit("°F", "degF", "F oF degF degreeF degreesF fahrenheit degreesFahrenheit"),
    ),
    ("°C", 1),
    ("°F", 1),
)
TEMPERATURE_CHANGE = _dimension(
    "temperature change",
    tuple(unit._replace(expression=_DEGREE_SPANS[unit.label[1]]) for unit in TEMPERATURE.units),
    ("°C", 1),
    ("°F", 1),
)
MASS = _dimension("weight", _MASSES, ("kg", 1), ("lb", 1))
BAGS = _one_unit("number of bags", "bags", 1, "bag sack sacks")
# A litre of mixing water counts as one kilogram.
WATER = _dimension(
    "amount of water",
    (*_MASSES, Unit("L", "kg", _LITRE), Unit("gal", "gal*kg/L", "gallon gallons")),
    ("L", 1),
    ("gal", 2),
)
VOLUME = _dimension(
    "volume",
    (
        Unit("L", "L", _LITRE),
        Unit("gal", "gal", "gallon gallons"),
        Unit("m³", "m**3", "cum"),
        Unit("ft³", "ft**3", "cft cuft"),
    ),
    ("L", 1),
    ("gal", 1),
)
DENSITY = _dimension(
    "density",
    (
        Unit("kg/m³", "kg/m**3"),
        Unit("lb/ft³", "lb/ft**3", "pcf"),
        Unit("kg/L", "kg/L", "g/cm3 g/cc t/m3"),
        Unit("lb/gal", "lb/gal"),
    ),
    ("kg/m³", 0),
    ("lb/ft³", 1),
)
SECONDS = _dimension("time", _TIMES, ("s", 0))
MINUTES = _dimension("time", _TIMES, ("min", 0))
HOURS = _dimension("time", _TIMES, ("h", 1))
DAYS = _dimension("time", _TIMES, ("days", 0))
MONTHS = _dimension("period", _CALENDAR, ("months", 0))
YEARS = _dimension("period", _CALENDAR, ("years", 0))

BY_NAME = {name.lower(): value for name, value in globals().items() if isinstance(value, Dimension)}

GAUGE_UNITS = {
    unit.label: tuple(unit.spellings.split())
    for unit in (*_STRESSES[:5], *_FORCES[:3], _FORCES[-1])
}


@cache
def gauge_dimension(unit: str) -> Dimension:
    """Return a dimension that stays in the gauge's own unit, whatever the project shows."""
    if FORCE.find(unit):
        return _dimension("force", _FORCES, (unit, 1))
    return _dimension("pressure", _STRESSES, (unit, 0 if unit == "psi" else 1))
