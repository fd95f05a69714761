"""One cell's value and look. Numbers stay numbers, dates dates, and text text."""

import math
import re
from copy import copy
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Verdict
from fieldkit.rules.open_item import Urgency
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display, trimmed
from fieldkit.views.blocks import Amount, Cell, Link

LINE_POINTS = 13.0
TALLEST_ROW = 409.0
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_CELL = 32_767
_THIN = Side(style="thin", color="A6A6A6")
_URGENT = (FAIL, FAIL, WATCH, INCOMPLETE, WATCH, None, None)

# Font options and fill. A fail is white on dark, so it stands out in black and white too.
_TONES: dict[object, tuple[dict[str, Any], str]] = {
    "body": ({}, ""),
    "label": ({"color": "404040"}, "F2F2F2"),
    "heading": ({"bold": True}, "D9E1F2"),
    "title": ({"bold": True, "size": 14}, ""),
    "section": ({"bold": True, "size": 11, "color": "1F3864"}, ""),
    "strong": ({"bold": True}, ""),
    "link": ({"color": "0545A0", "underline": "single"}, ""),
    PASS: ({"color": "0B5A1E"}, "E2F0D9"),
    WATCH: ({"bold": True}, "FFE699"),
    INCOMPLETE: ({"bold": True, "italic": True}, "D9D9D9"),
    FAIL: ({"bold": True, "color": "FFFFFF"}, "A61C1C"),
}


class Look(NamedTuple):
    tone: object = "body"
    number_format: str = "General"
    align: str = "left"
    boxed: bool = True


class Shown(NamedTuple):
    value: str | float | date | None
    look: Look
    text: str  # As it will read, for sizing its column and row.


_BLANK = Shown(None, Look(), "")


def shown(cell: Cell, show: Display, dimension: Dimension | None = None) -> Shown:
    if cell is None or cell == "":
        return _BLANK
    if isinstance(cell, str):
        return Shown(cell, Look("strong") if cell == "OVER" else _BLANK.look, cell)
    if isinstance(cell, Verdict):
        return Shown(cell.mark, Look(cell), cell.mark)
    if isinstance(cell, Urgency):
        return Shown(cell.mark, Look(_URGENT[cell] or "body"), cell.mark)
    if isinstance(cell, Link):
        return Shown(cell.text, Look("link"), cell.text)
    if isinstance(cell, date):
        pattern = "yyyy-mm-dd hh:mm" if isinstance(cell, datetime) else "yyyy-mm-dd"
        return Shown(cell, Look("body", pattern), pattern.replace("m", "0"))
    if isinstance(cell, Amount):
        number = shown(cell.value, show, cell.dimension)
        unit = show.unit(cell.dimension)
        look = number.look._replace(
            number_format=f'{number.look.number_format}" {unit}"', align="left"
        )
        return Shown(number.value, look, f"{number.text} {unit}")
    if dimension is None:
        return Shown(cell, Look(align="right"), trimmed(cell, 10))
    value, decimals = show.value(cell, dimension), dimension.decimals(show.system)
    return Shown(value, _number_look(decimals), f"{value:.{decimals}f}")


@lru_cache
def _number_look(decimals: int) -> Look:
    return Look("body", f"0.{'0' * decimals}".rstrip("."), "right")


def text_width(text: str) -> float:
    """In Excel's column units, erring wide. Capitals and other scripts take more room."""
    if text.isascii() and text.islower():
        return len(text) * 0.92
    return sum(1.6 if c > "\u0900" else 1.15 if c.isupper() or c in "%@" else 0.92 for c in text)


def lines_needed(text: str, width: float) -> int:
    if len(text) * 1.6 < width - 1 and "\n" not in text:
        return 1
    return _wrapped_lines(text, width - 1)


@lru_cache(maxsize=4096)
def _wrapped_lines(text: str, room: float) -> int:
    lines = 0
    for paragraph in text.split("\n"):
        used, lines = 0.0, lines + 1
        for word in paragraph.split(" "):
            width = text_width(word)
            if used and used + width > room:
                used, lines = 0.0, lines + 1
            lines += max(math.ceil(width / room) - 1, 0)
            used += (width % room if width > room else width) + 0.5
    return lines


def row_height(lines: int) -> float:
    return min(lines * LINE_POINTS + 3, TALLEST_ROW)


def writable(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", text)[:_LONGEST_CELL]


class Pen:
    """Makes cells. openpyxl is slow to look a style up, so each look is resolved only once."""

    def __init__(self) -> None:
        self._styles: dict[Look, Any] = {}

    def cell(self, sheet: Any, value: str | float | date | None, look: Look) -> Any:
        cell: Any = WriteOnlyCell(sheet)
        if isinstance(value, str):
            # Set directly, or "=1+1" would become a formula and "#N/A" an error.
            cell._value, cell.data_type = writable(value), "s"
        elif value is not None:
            cell._value, cell.data_type = value, "d" if isinstance(value, date) else "n"
        if look not in self._styles:
            self._styles[look] = copy(styled(WriteOnlyCell(sheet), look)._style)
        cell._style = self._styles[look]
        return cell


def styled(cell: Any, look: Look) -> Any:
    font, fill = _TONES[look.tone]
    cell.font = Font(name="Calibri", **{"size": 10, **font})
    if fill:
        cell.fill = PatternFill("solid", fgColor=fill)
    if look.boxed:
        cell.border = Border(left=_THIN, right=_THIN, top=_THIN, bottom=_THIN)
    cell.alignment = Alignment(horizontal=look.align, vertical="top", wrap_text=True)
    cell.number_format = look.number_format
    return cell
