"""Formats base-unit numbers in a project's units."""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from fieldkit.units.convert import from_base, to_base
from fieldkit.units.dimensions import SHORT, Dimension

_FLOAT_TOLERANCE = 1e-9


def round_down(value: float, step: float) -> float:
    return math.floor(value / step + _FLOAT_TOLERANCE) * step


def round_up(value: float, step: float) -> float:
    return math.ceil(value / step - _FLOAT_TOLERANCE) * step


@lru_cache(maxsize=2048)
def format_significant(value: float, figures: int = 6) -> str:
    """Format to `figures` significant figures, with no exponent and no trailing zeros."""
    decimals = figures - 1 - math.floor(math.log10(abs(value))) if value else 0
    text = f"{value + 0.0:.{min(max(decimals, 0), 12)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def _format_number(system: str, value: float, dimension: Dimension, extra_decimals: int) -> str:
    decimals = dimension.decimals(system) + extra_decimals
    shown = from_base(value, dimension.unit(system), dimension) * (1 + 1e-12)  # Halves round up.
    return f"{round(shown, decimals) + 0.0:.{decimals}f}"


@lru_cache(maxsize=4096)  # A job's limits and forces come round again and again.
def _format_quantity(system: str, value: float, dimension: Dimension, extra_decimals: int) -> str:
    number = _format_number(system, value, dimension, extra_decimals)
    return _with_unit(number, dimension.unit(system))


@lru_cache(maxsize=1024)
def _format_exactly(system: str, value: float, dimension: Dimension) -> str:
    unit = dimension.unit(system)
    return _with_unit(format_significant(from_base(value, unit, dimension), 5), unit)


@lru_cache(maxsize=1024)
def _is_round(system: str, value: float, dimension: Dimension) -> bool:
    shown = from_base(value, dimension.unit(system), dimension)
    return format_significant(shown, 4) == format_significant(shown, 9)


def _with_unit(number: str, unit: str) -> str:
    return number + unit if unit in ("", "%") else f"{number} {unit}"


class Display(NamedTuple):
    """Formats base-unit values in one unit system. Call it for a number with its unit."""

    system: str = "si"

    def unit(self, dimension: Dimension) -> str:
        return dimension.unit(self.system)

    def heading(self, label: str, dimension: Dimension | None) -> str:
        """Return a label with its unit, unless the label is that unit, as "Bags" is."""
        unit = self.unit(dimension) if dimension and dimension.base else ""
        return label if unit in ("", label.lower()) else f"{label} ({unit})"

    def value(self, value: float, dimension: Dimension) -> float:
        """Convert a base-unit value to this system's unit."""
        return from_base(value, dimension.unit(self.system), dimension)

    def number(self, value: float, dimension: Dimension, extra_decimals: int = 0) -> str:
        """Format a base-unit value to the dimension's decimals, without its unit."""
        return _format_number(self.system, value, dimension, extra_decimals)

    def __call__(self, value: float, dimension: Dimension, extra_decimals: int = 0) -> str:
        return _format_quantity(self.system, value, dimension, extra_decimals)

    def exact(self, value: float, dimension: Dimension) -> str:
        """Format a limit or typed value to five figures, with its unit and no padding."""
        return _format_exactly(self.system, value, dimension)

    def format_against(self, value: float, limit: float, dimension: Dimension) -> str:
        """Format `value` with enough decimals that a near miss does not look equal to `limit`."""
        system = self.system
        for extra in range(3):
            shown = _format_quantity(system, value, dimension, extra)
            if shown != _format_quantity(system, limit, dimension, extra):
                return shown
        return self(value, dimension)

    def limit(self, limit: float, value: float, dimension: Dimension) -> str:
        """Format a round limit as it is, and any other finely enough to tell it from `value`."""
        if _is_round(self.system, limit, dimension):
            return self.exact(limit, dimension)
        return self.format_against(limit, value, dimension)

    @property
    def tape_step(self) -> float:
        """The finest mark on a tape, in mm."""
        return to_base(1 / 16, "in", SHORT) if self.system == "us" else 1.0

    def tape(self, length: float) -> str:
        """Format a length in mm to the nearest tape mark: `159` or `6 1/4`."""
        marks = round(length / self.tape_step * (1 + 1e-12))
        if self.system != "us":
            return str(marks)
        whole, part = divmod(Fraction(abs(marks), 16), 1)
        text = " ".join(str(piece) for piece in (whole, part) if piece) or "0"
        return f"-{text}" if marks < 0 else text

    def narrow_to_tape(self, low: float, high: float) -> tuple[float, float]:
        """Narrow a band in mm to tape marks. If it holds no mark, low comes out above high."""
        return round_up(low, self.tape_step), round_down(high, self.tape_step)
