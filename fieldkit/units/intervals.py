"""A gauge interval, such as "every 50 kgf/cm2"."""

import re
from typing import NamedTuple

from fieldkit.errors import UnreadableValue
from fieldkit.units.convert import from_base, to_base
from fieldkit.units.dimensions import FORCE, PRESSURE, gauge_dimension
from fieldkit.units.display import format_significant
from fieldkit.units.quantities import resolve_unit, split_quantity

_EVERY = re.compile(r"(?:every|each) *(.*)", re.IGNORECASE)


class Interval(NamedTuple):
    """The gap between two readings of a gauge. With no unit, it is in the gauge's own."""

    size: float
    unit: str

    def __str__(self) -> str:
        return f"every {format_significant(self.size, 7)} {self.unit}".strip()

    def size_in(self, gauge_unit: str) -> float | None:
        """Return its size on a gauge, or None if one is a force and the other a pressure."""
        dimension = gauge_dimension(gauge_unit)
        if self.unit in ("", gauge_unit):
            return self.size
        if not dimension.find(self.unit):
            return None
        return from_base(to_base(self.size, self.unit, dimension), gauge_unit, dimension)


def read_interval(text: str) -> Interval | None:
    """Return the interval that a text gives, or None if it does not begin with "every"."""
    if not (found := _EVERY.fullmatch(text.strip())):
        return None
    size, spelling = split_quantity(found[1])
    if size <= 0:
        raise UnreadableValue("the interval must be more than zero")
    dimension = FORCE if FORCE.find(spelling) else PRESSURE
    return Interval(size, resolve_unit(spelling, dimension, "si") if spelling else "")
