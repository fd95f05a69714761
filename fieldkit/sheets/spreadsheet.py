"""The sheet that is wanted from an xlsx, xls or ods file."""

import io
import zipfile
from datetime import date, time
from typing import Protocol

from fieldkit.errors import FieldkitError, FileError
from fieldkit.sheets.cell_formats import XlsxSurvey, read_ods_overrides
from fieldkit.sheets.grid import (
    HEADER_WITHIN,
    HELP_SHEET,
    LARGEST_UNPACKED,
    Grid,
    HeaderScore,
    RawCell,
    refuse_oversize,
)
from fieldkit.sheets.old_excel import OldExcel

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


class _Book(Protocol):
    titles: list[str]

    def top(self, title: str) -> list[list[RawCell]]:
        """The rows in which the header may be."""

    def rows(self, title: str) -> list[list[RawCell]]: ...


def is_spreadsheet(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


def read_spreadsheet(
    content: bytes, name: str, score: HeaderScore, sheet: str = "", likely: str = ""
) -> Grid:
    """With no `sheet`: the one called `likely`, else the one whose header fits best."""
    try:
        book: _Book = _Archive(content, name) if content.startswith(_ZIP) else OldExcel(content)
        wanted = [one for one in book.titles if one.casefold() == (sheet or likely).casefold()]
        if sheet and not wanted:
            raise FileError(f'{name} has no sheet "{sheet}". It has: {", ".join(book.titles)}.')
        chosen = _best(book, wanted or book.titles, score)
        rows = book.rows(chosen)
    except (FieldkitError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A fault inside calamine arrives as a BaseException.
        cause = "it is damaged, has a password, or is another kind of document"
        raise FileError(f"{name} cannot be read as a spreadsheet: {cause}.") from error
    refuse_oversize(name, len(rows), max(map(len, rows), default=0))
    others = ", ".join(title for title in book.titles if title not in (chosen, HELP_SHEET))
    notes = [f'Read the sheet "{chosen}", and not: {others}.'] if others and not sheet else []
    return Grid(rows, "", chosen, book.titles, notes)


def _best(book: _Book, titles: list[str], score: HeaderScore) -> str:
    if len(titles) == 1:
        return titles[0]
    return max(titles, key=lambda title: max(map(score, book.top(title)), default=0))


class _Archive:
    """xlsx or ods, through pandas. calamine lays a sheet out in full, so its size comes first."""

    def __init__(self, content: bytes, name: str) -> None:
        import pandas

        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                limit = f"{LARGEST_UNPACKED // 2**20} MB"
                raise FileError(f"{name} unpacks to more than the limit of {limit}.")
            self._ods = (
                read_ods_overrides(archive, name) if "content.xml" in archive.namelist() else {}
            )
            self._xlsx = XlsxSurvey(archive, name)
        self._content, self._file = content, pandas.ExcelFile(io.BytesIO(content), "calamine")
        self.titles = [str(title) for title in self._file.sheet_names]

    def top(self, title: str) -> list[list[RawCell]]:
        return self._values(title, HEADER_WITHIN)

    def rows(self, title: str) -> list[list[RawCell]]:
        rows = self._values(title, None)
        if self._ods:
            return self._ods[title].apply_to(rows)
        shown = self._xlsx.shown(self._content, title, rows)
        if self._xlsx.has_merges:
            shown.merged += self._file.book.get_sheet_by_name(title).merged_cell_ranges or ()
        return shown.apply_to(rows)

    def _values(self, title: str, most: int | None) -> list[list[RawCell]]:
        from pandas import read_excel

        frame = read_excel(
            self._file, title, header=None, dtype=object, na_filter=False, nrows=most
        )
        return [list(map(_cell, row)) for row in frame.to_numpy().tolist()]


def _cell(value: object) -> RawCell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float | date):
        return value
    return value.isoformat("seconds") if isinstance(value, time) else str(value).strip()
