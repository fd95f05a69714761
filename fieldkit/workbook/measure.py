"""How much room text needs. Excel does not autofit rows or columns on opening.

Widths are in Excel's column units, each about one digit, and heights are in points.
"""

import math
import unicodedata
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from fieldkit.units.display import Display
from fieldkit.views.blocks import Column, Table
from fieldkit.workbook.cells import StyledCell, style_cell

LINE_POINTS = 13.0
ROW_PADDING = 3.0
MOST_LINES = 31  # Excel's tallest row.
_MARGIN = 1.0
_INDENT = 0.7
_BOLD = 1.05
_PLAIN_TONES = ("body", "label", "link", "source")
_SHORT_TEXT = 15.0  # It never wraps.
_LONG_WORD = 24.0  # It may be broken.
_LONGEST_WEIGHED = 600.0
_SAMPLE = 30


class _Letters(dict[str, float]):
    """Generous letter widths for 10-point Calibri. Other scripts use a wider font."""

    def __missing__(self, letter: str) -> float:
        wide = unicodedata.east_asian_width(letter) in "WF"
        self[letter] = (
            2.2 if wide else 1.6 if letter > "\u04ff" else 1.22 if letter.isupper() else 1
        )
        return self[letter]


_LETTERS = _Letters(
    {
        letter: width
        for letters, width in (
            (" ijlI.,:;'|", 0.48),
            ("frtJ!()[]-/²³°", 0.68),
            ("cszkvxygLFTES", 0.9),
            ("mwMW%@&", 1.62),
        )
        for letter in letters
    }
)


def text_width(text: str) -> float:
    return sum(map(_LETTERS.__getitem__, text))


def _padded_width(width: float, cell: StyledCell) -> float:
    look = cell.look
    weight = 1.0 if look.tone in _PLAIN_TONES else _BOLD
    return width * weight + _MARGIN + (_INDENT if look.align == "right" else 0.0)


def lines_needed(cell: StyledCell, width: float) -> int:
    """Return how many lines a cell's text wraps to in a column of this width."""
    if not isinstance(cell.value, str):
        return 1
    weight = 1.0 if cell.look.tone in _PLAIN_TONES else _BOLD
    return wrapped_lines(cell.text, max(width - _MARGIN, 1.0) / weight + 1e-6)


@lru_cache(maxsize=4096)
def wrapped_lines(text: str, room: float) -> int:
    """Return how many lines a text takes when wrapped at words to the width `room`."""
    if "\n" not in text and text_width(text) <= room:
        return 1
    lines = 0
    for paragraph in text.split("\n"):
        used = 0.0
        lines += 1
        for word in paragraph.split(" "):
            width = text_width(word)
            if used and used + width > room:
                used = 0.0
                lines += 1
            broken = max(math.ceil(width / room) - 1, 0)
            lines += broken
            used += width - broken * room + _LETTERS[" "]
    return lines


def row_height(lines: int) -> float:
    return min(lines, MOST_LINES) * LINE_POINTS + ROW_PADDING


class ColumnWidth(NamedTuple):
    """A column's widths: `least` clips nothing, and `natural` wraps nothing."""

    least: float
    natural: float


def measure_columns(table: Table, show: Display) -> list[ColumnWidth]:
    """Return the widths that each column of a table needs."""
    return [
        _measure_column(column, [row[at] for row in table.rows], show)
        for at, column in enumerate(table.columns)
    ]


def _measure_column(column: Column, cells: Sequence[Any], show: Display) -> ColumnWidth:
    """Return the width that a column needs to avoid clipping, and to avoid wrapping."""
    heading = show.heading(column.label, column.dimension)
    least = natural = min(_longest_word(heading), _LONG_WORD) * _BOLD + _MARGIN
    for cell in _sample_widest(cells):
        own = style_cell(cell, show, column.dimension)
        width = _padded_width(text_width(own.text), own)
        natural = max(natural, math.inf if "\n" in own.text else width)
        # LibreOffice does not wrap a link.
        if isinstance(own.value, str) and width > _SHORT_TEXT and not own.link:
            width = max(_SHORT_TEXT, min(_padded_width(_longest_word(own.text), own), _LONG_WORD))
        least = max(least, width)
    return ColumnWidth(least, max(least, natural))


def _longest_word(text: str) -> float:
    return max(map(text_width, text.split()), default=0.0)


def _sample_widest(cells: Sequence[Any]) -> list[Any]:
    """Return a sample of a column's cells that includes its widest."""
    by_type: dict[type, list[Any]] = {}
    for kind, cell in set(zip(map(type, cells), cells, strict=True)):
        by_type.setdefault(kind, []).append(cell)
    found = []
    for kind, values in by_type.items():
        if kind in (date, datetime):
            found.append(max(values))
        elif len(values) <= _SAMPLE:
            found += values
        elif kind is str:
            found += sorted(values, key=lambda one: ("\n" in one, text_width(one)))[-_SAMPLE:]
        elif kind in (float, int):
            found += (min(values), max(values), max(values, key=lambda one: len(str(one))))
        else:
            found += values
    return found


def fit_widths(needs: Sequence[ColumnWidth], room: float, widest: float = math.inf) -> list[float]:
    """Return column widths that fit `room`, if any can.

    Room is shared by the square root of each natural width, which keeps the rows shortest.
    """

    def widths(scale: float) -> list[float]:
        return [
            max(least, min(natural, widest, scale * math.sqrt(min(natural, _LONGEST_WEIGHED))))
            for least, natural in needs
        ]

    if sum(whole := widths(math.inf)) <= room:
        return whole
    low = 0.0
    high = room
    while high - low > 0.005:
        middle = (low + high) / 2
        low, high = (middle, high) if sum(widths(middle)) <= room else (low, middle)
    return widths(low)
