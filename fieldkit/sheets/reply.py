"""Reads the rows of the engineer's sheet, from a workbook or from a copy saved as text."""

from datetime import date, datetime, time
from pathlib import Path
from typing import NamedTuple

from fieldkit.errors import FileError
from fieldkit.files import read_bytes
from fieldkit.schema.names import name_key
from fieldkit.sheets.files.delimited import read_delimited
from fieldkit.sheets.files.grid import HEADER_WITHIN, LARGEST_FILE, Grid, RawCell, cell_at
from fieldkit.sheets.files.spreadsheet import Spreadsheet, is_spreadsheet

REPLY_SHEET = "For the engineer"
CODE_HEADING = "Row code"
_HEADINGS = ("Subject", "Decision", "Cause", "Reason", "By", "Date", CODE_HEADING)


class ReplyRow(NamedTuple):
    """One row's text, in the order of `_HEADINGS`."""

    number: int
    subject: str
    decision: str
    cause: str
    reason: str
    by: str
    date: str
    code: str
    is_struck_out: bool = False


def is_reply(path: Path) -> bool:
    """Return whether a file is a workbook with the engineer's sheet."""
    content = read_bytes(path, LARGEST_FILE)
    return is_spreadsheet(content) and REPLY_SHEET in Spreadsheet(content, path.name).titles


def read_reply_rows(path: Path) -> list[ReplyRow]:
    """Return every row, hidden by a filter or not. Raise FileError if it is not such a sheet."""
    grid = _read_grid(path)
    wanted = list(map(name_key, _HEADINGS))
    for top, cells in enumerate(grid.rows[:HEADER_WITHIN]):
        headings = [name_key(str(cell)) for cell in cells]
        if set(wanted) <= set(headings):
            places = list(map(headings.index, wanted))
            return [_read_row(grid, at, places) for at in range(top + 1, len(grid.rows))]
    raise FileError(
        f'{path.name} is not a reply: it needs the sheet "{REPLY_SHEET}" of a review workbook, '
        f"with its columns {', '.join(_HEADINGS)}."
    )


def _read_grid(path: Path) -> Grid:
    content = read_bytes(path, LARGEST_FILE)
    if not is_spreadsheet(content):
        return read_delimited(content, path.name, lambda cells: CODE_HEADING in cells, "")
    book = Spreadsheet(content, path.name)
    return book.read_tab(REPLY_SHEET if REPLY_SHEET in book.titles else book.titles[0])


def _read_row(grid: Grid, at: int, places: list[int]) -> ReplyRow:
    subject, decision, cause, reason, by, day, code = (
        _as_text(cell_at(grid.rows[at], place)) for place in places
    )
    is_struck_out = (at, places[_HEADINGS.index("Decision")]) in grid.marks.struck
    return ReplyRow(at + 1, subject, decision, cause, reason, by, day, code, is_struck_out)


def _as_text(cell: RawCell) -> str:
    if isinstance(cell, datetime) and cell.time() != time():
        return f"{cell:%Y-%m-%d %H:%M}"
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}"
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
