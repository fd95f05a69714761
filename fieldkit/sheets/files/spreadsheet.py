"""Opens an xlsx, xls or ods file, and reads its tabs as they are shown."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time
from functools import partial
from zipfile import ZipFile

from fieldkit.errors import FieldkitError, FileError
from fieldkit.sheets.files.grid import LARGEST_UNPACKED, MOST_ROWS, Grid, RawCell, refuse_oversize
from fieldkit.sheets.files.ods import OdsSurvey
from fieldkit.sheets.files.xlsx import XlsxSurvey

_ZIP = b"PK\x03\x04"
_XLS = b"\xd0\xcf\x11\xe0"


def is_spreadsheet(content: bytes) -> bool:
    """Return whether a file's first bytes are those of an xlsx, xls or ods."""
    return content.startswith((_ZIP, _XLS))


class Spreadsheet:
    """A workbook of any format. Whatever is wrong with it is raised as FileError."""

    def __init__(self, content: bytes, name: str) -> None:
        from fieldkit.sheets.files.xls import XlsBook  # xlrd is slow to import.

        self.name = name
        with self._explaining_damage():
            self._book = _ZipBook(content, name) if content.startswith(_ZIP) else XlsBook(content)
        self.titles = self._book.titles
        self.hidden = self._book.hidden

    def read_tab(self, title: str, most: int = MOST_ROWS) -> Grid:
        """Return the first `most` rows of a tab, or raise OversizeSheet."""
        with self._explaining_damage():
            grid = self._book.read_tab(title, most)
        refuse_oversize(self.name, len(grid.rows), max(map(len, grid.rows), default=0))
        grid.sheet = title
        grid.sheets = self.titles
        grid.find_shown_numbers = self._explaining_damage()(grid.find_shown_numbers)
        return grid

    @contextmanager
    def _explaining_damage(self) -> Iterator[None]:
        try:
            yield
        except (FieldkitError, ImportError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # A fault inside calamine arrives as a BaseException.
            cause = "it is damaged, has a password, or is another kind of document"
            raise FileError(f"{self.name} cannot be read as a spreadsheet: {cause}.") from error


class _ZipBook:
    """An xlsx or ods, read through pandas. A tab is measured first, since it is loaded whole."""

    def __init__(self, content: bytes, name: str) -> None:
        import pandas
        from python_calamine import SheetVisibleEnum

        archive = ZipFile(io.BytesIO(content))
        if "xl/workbook.bin" in archive.namelist():
            raise FileError(f"{name} is a binary workbook (xlsb). Open it and save it as xlsx.")
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
            limit = f"{LARGEST_UNPACKED // 2**20} MB"
            raise FileError(f"{name} unpacks to more than the limit of {limit}.")
        is_ods = "content.xml" in archive.namelist()
        self._survey = OdsSurvey(archive, name) if is_ods else XlsxSurvey(archive, content, name)
        if isinstance(self._survey, XlsxSurvey) and len(self._survey.parts) == 1:
            self._survey.measure(*self._survey.parts)  # Opening loads every text in the file.
        self._file = pandas.ExcelFile(_with_equal_timestamps(content, archive), "calamine")
        self.titles = [str(title) for title in self._file.sheet_names]
        tabs = self._file.book.sheets_metadata
        self.hidden = {tab.name for tab in tabs if tab.visible != SheetVisibleEnum.Visible}

    def read_tab(self, title: str, most: int) -> Grid:
        """Return the first `most` rows of a tab, as they are shown."""
        from pandas import read_excel

        survey = self._survey
        survey.measure(title)
        count = most if most < MOST_ROWS else None
        frame = read_excel(
            self._file, title, header=None, dtype=object, na_filter=False, nrows=count
        )
        rows = [list(map(_read_cell, row)) for row in frame.to_numpy().tolist()]
        shown = survey.find_overrides(title, rows, most)
        if isinstance(survey, XlsxSurvey) and survey.measure(title).has_merges:
            tab = self._file.book.get_sheet_by_name(title, load_merged_cells=True)
            shown.merged += tab.merged_cell_ranges or ()
        find_numbers = partial(survey.find_shown_numbers, title, most)
        return Grid(shown.apply_to(rows)[:most], marks=shown.marks, find_shown_numbers=find_numbers)


def _with_equal_timestamps(content: bytes, archive: ZipFile) -> io.BytesIO:
    """Return a zip whose two timestamps for each part agree. calamine insists; Excel does not."""
    mended = bytearray(content)
    for part in archive.infolist():
        year, month, day, hour, minute, second = part.date_time
        packed_time = hour << 11 | minute << 5 | second // 2
        packed_date = (year - 1980) << 9 | month << 5 | day
        struct.pack_into("<HH", mended, part.header_offset + 10, packed_time, packed_date)
    return io.BytesIO(mended)


def _read_cell(value: object) -> RawCell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float | date):
        return value
    return value.isoformat("seconds") if isinstance(value, time) else str(value).strip()
