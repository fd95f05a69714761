"""A file's cells, before anything is known of their meaning."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple

from fieldkit.errors import FileError

LARGEST_FILE = 50 * 2**20
LARGEST_UNPACKED = 500 * 2**20
MOST_ROWS = 500_000
MOST_COLUMNS = 500
MOST_CELLS = 10_000_000
HEADER_WITHIN = 50
HELP_SHEET = "Help"  # Of a template.

RawCell = str | float | date
# How much a row looks like the header that is wanted.
HeaderScore = Callable[[Sequence[RawCell]], int]


class Grid(NamedTuple):
    rows: list[list[RawCell]]
    delimiter: str = ""  # Empty for a spreadsheet.
    sheet: str = ""
    sheets: Sequence[str] = ()
    notes: Sequence[str] = ()


def refuse_oversize(name: str, rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise FileError(f"{name} has more than the limit of {MOST_ROWS:,} rows.")
    if columns > MOST_COLUMNS:
        raise FileError(f"{name} has more than the limit of {MOST_COLUMNS} columns.")
    if rows * columns > MOST_CELLS:
        raise FileError(f"{name} has more than the limit of {MOST_CELLS:,} cells.")
