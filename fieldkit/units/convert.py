"""Conversion between the units of one dimension. pint sees only expressions from our tables."""

from functools import cache
from typing import Any

from fieldkit.datafiles import data_path
from fieldkit.units.dimensions import Dimension


@cache
def _registry() -> Any:
    import pint  # Slow to import, and a project in base units never needs it.

    return pint.UnitRegistry(str(data_path("units.txt")), cache_folder=None)


@cache
def _scale_and_offset(dimension: Dimension, spelling: str) -> tuple[float, float]:
    """Return the scale and offset that turn a unit into its base unit, from two points."""
    unit = dimension.find(spelling)
    base = dimension.find(dimension.base)
    if unit is None or base is None:
        raise KeyError(f"{spelling} is not a unit of {dimension.name}")
    if unit.expression == base.expression:
        return 1.0, 0.0
    zero, thousand = (
        float(_registry().Quantity(value, unit.expression).to(base.expression).magnitude)
        for value in (0.0, 1000.0)
    )
    return float(f"{(thousand - zero) / 1000:.15g}"), zero


def to_base(value: float, unit: str, dimension: Dimension) -> float:
    """Convert a value in `unit` to the dimension's base unit."""
    scale, offset = _scale_and_offset(dimension, unit)
    # Rounding makes 32 °F exactly 0 °C, and so the same record as one typed in Celsius.
    return round(value * scale + offset, 10) + 0.0 if offset else value * scale


def from_base(value: float, unit: str, dimension: Dimension) -> float:
    """Convert a value in the dimension's base unit to `unit`."""
    scale, offset = _scale_and_offset(dimension, unit)
    return (value - offset) / scale
