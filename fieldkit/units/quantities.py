"""A typed quantity, such as `24'-6"` or `168 t`, as a number in its dimension's base unit."""

import math
import re
from functools import lru_cache

from fieldkit.errors import UnreadableValue
from fieldkit.units.convert import to_base
from fieldkit.units.dimensions import BY_NAME, FORCE, Dimension, unit_key
from fieldkit.units.numbers import LONGEST_VALUE, UNSAID, leading_number, normalise_text

_FEET_THEN_INCHES = re.compile(r"(?:'|ft\.?|feet|foot) *-? *(?=\d)", re.IGNORECASE)
_NUMBER_START = re.compile(r"[-+]? ?[.,]?\d")
_TONS = ("ton", "tons")


@lru_cache(maxsize=1024)  # A sheet repeats most of its cells.
def split_quantity(text: str, mark: str = UNSAID) -> tuple[float, str]:
    """Return the number in `text`, and its unit as spelt, which may be empty."""
    if len(text) > LONGEST_VALUE:
        raise UnreadableValue(f'"{text[:20]}…" is too long to be a number')
    text = normalise_text(text)
    if text.startswith("="):
        raise UnreadableValue(f'"{text}" is a formula with no saved result: give the number')
    if not _NUMBER_START.match(text):
        raise UnreadableValue(f'"{text}" is not a number')
    sign = -1 if text.startswith("-") else 1
    value, unit = leading_number(text[1:].lstrip() if text[:1] in ("+", "-") else text, mark)
    if feet := _FEET_THEN_INCHES.match(unit):
        inches, rest = leading_number(unit[feet.end() :], mark)
        if inches >= 12 or unit_key(rest) not in ("", '"', "''", "in", "inch", "inches"):
            raise UnreadableValue(f'"{text}" is not feet and inches, such as 24\'-6"')
        value = value * 12 + inches
        unit = "in"
    if unit and not unit.startswith("1/") and _NUMBER_START.match(unit):
        raise UnreadableValue(f'"{text}" is not one number')
    return sign * value + 0.0, unit


def resolve_unit(spelling: str, dimension: Dimension, system: str) -> str:
    """Return the label of the unit with this spelling, or raise UnreadableValue saying why not."""
    if dimension is FORCE and system == "us" and unit_key(spelling) in _TONS:
        raise UnreadableValue('"ton" could be a short ton or a tonne: write kip or tf')
    if unit := dimension.find(spelling):
        return unit.label
    if not dimension.base:
        raise UnreadableValue(f'a plain number is needed here, without "{spelling}"')
    wanted = ", ".join(unit.label for unit in dimension.units[:5])
    other = next((other for other in BY_NAME.values() if other.find(spelling)), None)
    what = f"a unit of {other.name}, not of" if other else "not a unit of"
    raise UnreadableValue(f'"{spelling}" is {what} {dimension.name} ({wanted})')


def parse_quantity(
    text: str, dimension: Dimension, system: str = "si", unit: str = "", mark: str = UNSAID
) -> float:
    """Return a typed quantity in its base unit, or raise UnreadableValue.

    The unit comes from `text` if it has one, else from `unit`, else from the unit system.
    """
    value, typed = split_quantity(text, mark)
    label = resolve_unit(typed or unit or dimension.unit(system), dimension, system)
    if not math.isfinite(value := to_base(value, label, dimension)):
        raise UnreadableValue(f'"{text}" is too large')
    return value
