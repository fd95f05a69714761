"""The Excel font, fill, border and alignment of each cell style."""

from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from fieldkit.workbook.cells import CellStyle

_THIN = Side(style="thin", color="A6A6A6")
_BOX = Border(left=_THIN, right=_THIN, top=_THIN, bottom=_THIN)

# Font options and fill. Each verdict has its own type as well as its own colour, and a fail is
# white on dark, so they can be told apart in black and white.
_TONES: dict[str, tuple[dict[str, Any], str]] = {
    "body": ({}, ""),
    "strong": ({"bold": True}, ""),
    "link": ({"color": "0545A0", "underline": "single"}, ""),
    "label": ({"color": "404040"}, "F2F2F2"),
    "source": ({"color": "404040", "italic": True, "size": 8}, "F2F2F2"),
    "heading": ({"bold": True}, "D9E1F2"),
    "filter": ({"bold": True}, "D9E1F2"),
    "section": ({"bold": True, "size": 11, "color": "1F3864"}, ""),
    "page": ({"bold": True, "size": 13, "color": "1F3864"}, ""),
    "title": ({"bold": True, "size": 14}, ""),
    "pass": ({"color": "0B5A1E"}, "E2F0D9"),
    "watch": ({"bold": True}, "FFD966"),
    "incomplete": ({"bold": True, "italic": True}, "D9D9D9"),
    "fail": ({"bold": True, "color": "FFFFFF"}, "A61C1C"),
}


class StyleCache(dict[CellStyle, int]):
    """A workbook's id for each style. openpyxl is slow to look them up."""

    def __init__(self, workbook: Any) -> None:
        self._sheet = Worksheet(workbook)

    def __missing__(self, look: CellStyle) -> int:
        self[look] = _apply_style(WriteOnlyCell(self._sheet), look).style_id
        return self[look]


def _apply_style(cell: Any, look: CellStyle) -> Any:
    """Give an openpyxl cell its font, fill, border, alignment and number format, and return it."""
    font, fill = _TONES[look.tone]
    cell.font = Font(name="Calibri", **{"size": 10, **font})
    if fill:
        cell.fill = PatternFill("solid", fgColor=fill)
    if look.boxed:
        cell.border = _BOX
    cell.alignment = Alignment(
        horizontal=look.align,
        vertical="top" if look.tone == "filter" else "center",  # Above the filter's button.
        wrap_text=True,
    )
    # "_)" keeps a number off the text in the next column.
    cell.number_format = look.number_format + ("_)" if look.align == "right" else "")
    return cell
