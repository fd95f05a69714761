"""xlsx, xls and ods, read through pandas and calamine."""

import io
import re
import zipfile
import zlib
from datetime import date, datetime
from typing import Any

from fieldkit.errors import FieldkitError, FileError
from fieldkit.sheets.grid import (
    HEADER_WITHIN,
    LARGEST_UNPACKED,
    Grid,
    HeaderScore,
    RawCell,
    refuse_oversize,
)

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})(\d{1,9})"[^>/]{0,200}>')
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)[ >/][^>]{0,500}")
_ODS_REPEAT = re.compile(rb'number-(?:rows|columns)-repeated="(\d{1,12})"')


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_spreadsheet(
    content: bytes, name: str, score: HeaderScore, sheet: str = "", likely: str = ""
) -> Grid:
    """With no `sheet`: the one called `likely`, else the one whose header fits best."""
    import pandas

    try:
        if content.startswith(_ZIP):
            _refuse_oversize_archive(content, name)
        with pandas.ExcelFile(io.BytesIO(content), engine="calamine") as book:
            titles = [str(title) for title in book.sheet_names]
            wanted = [title for title in titles if title.casefold() == (sheet or likely).casefold()]
            if sheet and not wanted:
                raise FileError(f'{name} has no sheet "{sheet}". It has: {", ".join(titles)}.')
            tops = {title: _cells(book, title, HEADER_WITHIN) for title in wanted or titles}
            chosen = max(tops, key=lambda title: max(map(score, tops[title]), default=0))
            rows = _cells(book, chosen, None)
            refuse_oversize(name, len(rows), max(map(len, rows), default=0))
            _fill_merged(rows, book.book.get_sheet_by_name(chosen).merged_cell_ranges or ())
    except (FieldkitError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A fault inside calamine arrives as a BaseException.
        raise FileError(
            f"{name} cannot be read as a spreadsheet: it is damaged or has a password."
        ) from error
    others = ", ".join(title for title in titles if title != chosen)
    notes = [f'Read the sheet "{chosen}", and not: {others}.'] if others and not wanted else []
    return Grid(rows, "", chosen, titles, notes)


def _cells(book: Any, title: str, most: int | None) -> list[list[RawCell]]:
    frame = book.parse(title, header=None, dtype=object, na_filter=False, nrows=most)
    return [[_cell(value) for value in row] for row in frame.itertuples(index=False)]


def _cell(value: object) -> RawCell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float | date | datetime):
        return value if value == value else "#error"
    return str(value).strip()


def _fill_merged(rows: list[list[RawCell]], ranges: Any) -> None:
    """A cell merged down its column applies to each of those rows."""
    for (top, left), (bottom, _) in ranges:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]


def _refuse_oversize_archive(content: bytes, name: str) -> None:
    """The reader lays a sheet out in full, so one far-off cell could exhaust the memory."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                raise FileError(
                    f"{name} unpacks to more than the limit of {LARGEST_UNPACKED // 2**20} MB."
                )
            for part in archive.namelist():
                if part.startswith("xl/worksheets/") and part.endswith(".xml"):
                    refuse_oversize(name, *_xlsx_extent(archive.read(part)))
                elif part == "content.xml":
                    refuse_oversize(name, *_ods_extent(archive.read(part)))
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise FileError(f"{name} is damaged: it cannot be unpacked.") from error


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, set()
    for cell in _FILLED_CELL.finditer(xml):
        rows = max(rows, int(cell[2]))
        letters.add(cell[1])
    columns = (sum((c - 64) * 26**i for i, c in enumerate(reversed(word))) for word in letters)
    return rows, max(columns, default=0)


def _ods_extent(xml: bytes) -> tuple[int, int]:
    rows = columns = row = column = 0
    for part in _ODS_PART.finditer(xml):
        repeat = int(found[1]) if (found := _ODS_REPEAT.search(part[0])) else 1
        if part[1] == b"table":
            row = 0
        elif part[1] == b"table-row":
            row, column = row + repeat, 0
        else:
            column += repeat
            if b"value-type" in part[0]:
                rows, columns = max(rows, row), max(columns, column)
    return rows, columns
