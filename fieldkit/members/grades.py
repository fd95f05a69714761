"""A concrete's grade, as drawings write it: M45, C35/45, or a strength with its unit."""

import re
from typing import NamedTuple

from fieldkit.errors import UnreadableValue
from fieldkit.units.dimensions import STRENGTH
from fieldkit.units.quantities import parse_quantity, split_quantity

_CUBE = re.compile(r"M[- ]?(\d{2,3})", re.IGNORECASE)
_BOTH = re.compile(r"L?C[- ]?(\d{1,3}) ?/ ?(\d{2,3})", re.IGNORECASE)
_BARE_FIGURE = re.compile(r"\d+(\.\d+)?")
_LEAST = 5
_MOST = 250


class Grade(NamedTuple):
    """The strengths in MPa that a grade stands for."""

    cylinder: float | None = None
    cube: float | None = None


def read_grade(text: str) -> Grade | None:
    """Return the strengths that a grade stands for, or None if it is not understood."""
    if found := _CUBE.fullmatch(text):
        return Grade(cube=float(found[1]))
    if found := _BOTH.fullmatch(text):
        return Grade(float(found[1]), float(found[2]))
    figure = re.sub(r",(?=\d{3})", "", text)  # As in 5,000 psi.
    try:
        has_unit = split_quantity(figure)[1]
        strength = parse_quantity(figure, STRENGTH)
    except UnreadableValue:
        return None
    return Grade(cylinder=strength) if has_unit and _LEAST <= strength <= _MOST else None


def add_column_unit(text: str, unit: str) -> dict[str, str] | None:
    """Read a bare figure under a heading such as "grade (MPa)"."""
    return {"grade": f"{text} {unit}"} if unit and _BARE_FIGURE.fullmatch(text) else None
