"""One cell's value and look. Numbers stay numbers, dates dates, and text text."""

import math
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from fieldkit.rules.check import Verdict
from fieldkit.rules.open_item import Urgency
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display, trimmed
from fieldkit.views.blocks import Amount, Cell, Link, Loud, cell_text

_LONGEST_LINK = 44
_FIRST_YEAR = 1900  # Excel shows an earlier date as ####.


class Look(NamedTuple):
    tone: str = "body"
    align: str = "left"
    number_format: str = "General"
    boxed: bool = True


class Shown(NamedTuple):
    value: str | float | date | None
    look: Look
    text: str  # As it will read, for sizing its column and row.
    link: Link | None = None


BODY = Look()
BLANK = Shown(None, BODY, "")
_COUNT = Look(align="right")
_DAY, _MOMENT = Look(number_format="yyyy-mm-dd"), Look(number_format="yyyy-mm-dd hh:mm")


def words(text: str, look: Look = BODY) -> Shown:
    return Shown(text or None, look, text)


def shortened(name: str, most: int) -> str:
    """For a name that stands in full elsewhere. Its two ends tell it from others best."""
    head = most // 2
    return name if len(name) <= most else f"{name[:head]}…{name[head + 1 - most :]}"


def shown(cell: Cell, show: Display, dimension: Dimension | None = None) -> Shown:
    if cell is None:
        return BLANK
    if isinstance(cell, str):
        return words(str(cell), Look("strong") if isinstance(cell, Loud) else BODY)
    if isinstance(cell, float):
        return _number(cell, show, dimension)
    if isinstance(cell, Verdict):
        return words(cell.mark, Look(cell.word))
    if isinstance(cell, Urgency):
        return words(cell.mark, BODY if cell.verdict is None else Look(cell.verdict.word))
    if isinstance(cell, Link):
        text = shortened(cell.text, _LONGEST_LINK)
        return Shown(text, Look("link"), text, cell)
    if isinstance(cell, Amount):
        return _amount(cell, show)
    if isinstance(cell, date) and cell.year >= _FIRST_YEAR:
        look = _MOMENT if isinstance(cell, datetime) else _DAY
        return Shown(cell, look, cell_text(cell, show))
    if isinstance(cell, date | bool):
        return words(cell_text(cell, show))
    return _number(cell, show, dimension)


def _number(value: float, show: Display, dimension: Dimension | None) -> Shown:
    if not math.isfinite(value):
        return BLANK
    if dimension is None:
        return Shown(value, _COUNT, trimmed(value, 10))
    # Rounded only enough to undo the noise of conversion, so that 7.25 in is 7.25.
    value, decimals = round(show.value(value, dimension), 10), dimension.decimals(show.system)
    return Shown(value, _decimals_look(decimals), f"{value:.{decimals}f}")


@lru_cache
def _decimals_look(decimals: int) -> Look:
    return Look("body", "right", f"0.{'0' * decimals}".rstrip("."))


def _amount(amount: Amount, show: Display) -> Shown:
    """The unit is part of the number's format, so the cell can still be used in a sum."""
    number, unit = _number(amount.value, show, amount.dimension), show.unit(amount.dimension)
    if not unit or number is BLANK:
        return number
    unit = unit if unit == "%" else f" {unit}"
    look = Look("body", "right", f'{number.look.number_format}"{unit}"')
    return Shown(number.value, look, number.text + unit)
