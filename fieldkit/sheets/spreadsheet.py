"""xlsx, xls and ods, read through pandas."""

import io
import zipfile
from datetime import date, time
from typing import Any

from fieldkit.errors import FieldkitError, FileError
from fieldkit.sheets.as_shown import Shown, XlsxSurvey, ods_shown, xls_shown
from fieldkit.sheets.grid import (
    HEADER_WITHIN,
    HELP_SHEET,
    LARGEST_UNPACKED,
    Grid,
    HeaderScore,
    RawCell,
    refuse_oversize,
)

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_spreadsheet(
    content: bytes, name: str, score: HeaderScore, sheet: str = "", likely: str = ""
) -> Grid:
    """With no `sheet`: the one called `likely`, else the one whose header fits best."""
    try:
        book = _Archive(content, name) if content.startswith(_ZIP) else _OldExcel(content)
        with book.file:
            titles = [str(title) for title in book.file.sheet_names]
            wanted = [title for title in titles if title.casefold() == (sheet or likely).casefold()]
            if sheet and not wanted:
                raise FileError(f'{name} has no sheet "{sheet}". It has: {", ".join(titles)}.')
            chosen = _best(book.file, wanted or titles, score)
            rows = _cells(book.file, chosen, None)
            refuse_oversize(name, len(rows), max(map(len, rows), default=0))
            book.shown(chosen, rows).apply(rows)
    except (FieldkitError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A fault inside calamine arrives as a BaseException.
        cause = "it is damaged, has a password, or is another kind of document"
        raise FileError(f"{name} cannot be read as a spreadsheet: {cause}.") from error
    others = ", ".join(title for title in titles if title not in (chosen, HELP_SHEET))
    notes = [f'Read the sheet "{chosen}", and not: {others}.'] if others and not sheet else []
    return Grid(rows, "", chosen, titles, notes)


def _opened(content: bytes, engine: str, **options: object) -> Any:
    import pandas

    return pandas.ExcelFile(io.BytesIO(content), engine=engine, engine_kwargs=options)


class _Archive:
    """xlsx or ods. calamine lays a sheet out in full, so its size is checked first."""

    def __init__(self, content: bytes, name: str) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                limit = f"{LARGEST_UNPACKED // 2**20} MB"
                raise FileError(f"{name} unpacks to more than the limit of {limit}.")
            self._ods = ods_shown(archive, name) if "content.xml" in archive.namelist() else {}
            self._xlsx = XlsxSurvey(archive, name)
        self._content, self.file = content, _opened(content, "calamine")

    def shown(self, title: str, rows: list[list[RawCell]]) -> Shown:
        if self._ods:
            return self._ods[title]
        shown = self._xlsx.shown(self._content, title, rows)
        shown.merged += self.file.book.get_sheet_by_name(title).merged_cell_ranges or ()
        return shown


class _OldExcel:
    def __init__(self, content: bytes) -> None:
        self.file = _opened(content, "xlrd", formatting_info=True, logfile=io.StringIO())

    def shown(self, title: str, rows: list[list[RawCell]]) -> Shown:
        return xls_shown(self.file.book, title)


def _best(file: Any, titles: list[str], score: HeaderScore) -> str:
    def fit(title: str) -> int:
        return max(map(score, _cells(file, title, HEADER_WITHIN)), default=0)

    return max(titles, key=fit) if len(titles) > 1 else titles[0]


def _cells(file: Any, title: str, most: int | None) -> list[list[RawCell]]:
    frame = file.parse(title, header=None, dtype=object, na_filter=False, nrows=most)
    return [list(map(_cell, row)) for row in frame.to_numpy().tolist()]


def _cell(value: object) -> RawCell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float | date):
        return value
    return value.isoformat("seconds") if isinstance(value, time) else str(value).strip()
