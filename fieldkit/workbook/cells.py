"""A cell's value and style. Numbers, dates and text each keep their own Excel type."""

import math
from datetime import date, datetime
from functools import lru_cache
from typing import NamedTuple

from fieldkit.rules.check import Verdict
from fieldkit.rules.open_item import Urgency
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import Amount, BoldText, Cell, Link, cell_text

_LONGEST_LINK = 44
_FIRST_YEAR = 1900  # Excel shows an earlier date as ####.


class Formula(float):
    """A number with the Excel formula that gives it, written without the equals sign."""

    __slots__ = ("text",)
    # Cells are cached by value, and two formulas may well give one value.
    __eq__ = object.__eq__
    __hash__ = object.__hash__
    text: str

    def __new__(cls, value: float, text: str) -> "Formula":
        formula = super().__new__(cls, value)
        formula.text = text
        return formula


class CellStyle(NamedTuple):
    """A cell's style. `tone` names its font and fill."""

    tone: str = "body"
    align: str = "left"
    number_format: str = "General"
    boxed: bool = True


class StyledCell(NamedTuple):
    """A cell that is ready to write: its value in display units, and its style."""

    value: str | float | date | None
    look: CellStyle
    text: str  # As it will read, for sizing its column and row.
    link: Link | None = None


BODY = CellStyle()
BLANK = StyledCell(None, BODY, "")
_COUNT = CellStyle(align="right")
_DAY = CellStyle(number_format="yyyy-mm-dd")
_MOMENT = CellStyle(number_format="yyyy-mm-dd hh:mm")


def text_cell(text: str, look: CellStyle = BODY) -> StyledCell:
    """Return a text cell."""
    return StyledCell(text or None, look, text)


def shorten_name(name: str, most: int) -> str:
    """Cut a name to `most` characters by replacing its middle with an ellipsis."""
    head = most // 2
    return name if len(name) <= most else f"{name[:head]}…{name[head + 1 - most :]}"


@lru_cache(maxsize=4096, typed=True)
def style_cell(cell: Cell, show: Display, dimension: Dimension | None = None) -> StyledCell:
    """Convert a page's cell to an Excel value and style, in the project's units."""
    if cell is None:
        return BLANK
    if isinstance(cell, str):
        return text_cell(str(cell), CellStyle("strong") if isinstance(cell, BoldText) else BODY)
    if isinstance(cell, Formula):
        value, look, text, _ = _number_cell(float(cell), show, dimension)
        assert isinstance(value, float)
        return StyledCell(Formula(value, cell.text), look._replace(tone="label"), text)
    if isinstance(cell, float):
        return _number_cell(cell, show, dimension)
    if isinstance(cell, Verdict):
        return text_cell(cell.mark, CellStyle(cell.word))
    if isinstance(cell, Urgency):
        return text_cell(cell.mark, BODY if cell.verdict is None else CellStyle(cell.verdict.word))
    if isinstance(cell, Link):
        text = shorten_name(cell.text, _LONGEST_LINK)
        return StyledCell(text, CellStyle("link"), text, cell)
    if isinstance(cell, Amount):
        return _amount_cell(cell, show)
    if isinstance(cell, date) and cell.year >= _FIRST_YEAR:
        look = _MOMENT if isinstance(cell, datetime) else _DAY
        return StyledCell(cell, look, cell_text(cell, show))
    if isinstance(cell, date | bool):
        return text_cell(cell_text(cell, show))
    return _number_cell(cell, show, dimension)


def _number_cell(value: float, show: Display, dimension: Dimension | None) -> StyledCell:
    if not math.isfinite(value):
        return BLANK
    if dimension is None:
        return StyledCell(value, _COUNT, format_significant(value, 10))
    # Rounded only enough to undo the noise of conversion, so that 7.25 in is 7.25.
    value = round(show.value(value, dimension), 10) + 0.0
    decimals = dimension.decimals(show.system)
    return StyledCell(value, _decimals_look(decimals), f"{value:.{decimals}f}")


@lru_cache
def _decimals_look(decimals: int) -> CellStyle:
    return CellStyle("body", "right", f"0.{'0' * decimals}".rstrip("."))


def _amount_cell(amount: Amount, show: Display) -> StyledCell:
    """Return a number with its unit in the number format, so that it can still be summed."""
    number = _number_cell(amount.value, show, amount.dimension)
    unit = show.unit(amount.dimension)
    if not unit or number is BLANK:
        return number
    unit = unit if unit == "%" else f" {unit}"
    look = CellStyle("body", "right", f'{number.look.number_format}"{unit}"')
    return StyledCell(number.value, look, number.text + unit)
