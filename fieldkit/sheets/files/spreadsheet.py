"""Opens an xlsx, xls or ods file, and reads its tabs as they are shown."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time

from fieldkit.errors import FieldkitError, FileError
from fieldkit.sheets.files.grid import LARGEST_UNPACKED, MOST_ROWS, Grid, RawCell, refuse_oversize
from fieldkit.sheets.files.ods import OdsSurvey
from fieldkit.sheets.files.xls import OldExcel
from fieldkit.sheets.files.xlsx import XlsxSurvey

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_spreadsheet(content: bytes) -> bool:
    """Say whether a file's first bytes are those of an xlsx, xls or ods."""
    return content.startswith((_ZIP, _OLD_EXCEL))


class Spreadsheet:
    """A workbook of any format. Whatever is wrong with it is raised as FileError."""

    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        with self._explaining_damage():
            self._book = _Archive(content, name) if content.startswith(_ZIP) else OldExcel(content)
        self.titles, self.hidden = self._book.titles, self._book.hidden

    def read_tab(self, title: str, most: int = MOST_ROWS) -> Grid:
        """Return the first `most` rows of a tab, or raise OversizeSheet."""
        with self._explaining_damage():
            grid = self._book.read_tab(title, most)
        refuse_oversize(self.name, len(grid.rows), max(map(len, grid.rows), default=0))
        grid.sheet, grid.sheets = title, self.titles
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


class _Archive:
    """An xlsx or ods, read through pandas. A tab is measured first, since it is loaded whole."""

    def __init__(self, content: bytes, name: str) -> None:
        import pandas
        from python_calamine import SheetVisibleEnum

        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
            limit = f"{LARGEST_UNPACKED // 2**20} MB"
            raise FileError(f"{name} unpacks to more than the limit of {limit}.")
        is_ods = "content.xml" in archive.namelist()
        self._survey = OdsSurvey(archive, name) if is_ods else XlsxSurvey(archive, content, name)
        if isinstance(self._survey, XlsxSurvey) and len(self._survey.parts) == 1:
            self._survey.measure(*self._survey.parts)  # Opening loads every text in the file.
        self._file = pandas.ExcelFile(io.BytesIO(content), "calamine")
        self.titles = [str(title) for title in self._file.sheet_names]
        tabs = self._file.book.sheets_metadata
        self.hidden = {tab.name for tab in tabs if tab.visible != SheetVisibleEnum.Visible}

    def read_tab(self, title: str, most: int) -> Grid:
        from pandas import read_excel

        survey = self._survey
        survey.measure(title)
        count = most if most < MOST_ROWS else None
        frame = read_excel(
            self._file, title, header=None, dtype=object, na_filter=False, nrows=count
        )
        rows = [list(map(_cell, row)) for row in frame.to_numpy().tolist()]
        if isinstance(survey, OdsSurvey):
            shown = survey.overrides[title]
        else:
            shown = survey.find_overrides(title, rows, most)
            if survey.measure(title).has_merges:
                shown.merged += self._file.book.get_sheet_by_name(title).merged_cell_ranges or ()
        return Grid(shown.apply_to(rows)[:most], marks=shown.marks)


def _cell(value: object) -> RawCell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float | date):
        return value
    return value.isoformat("seconds") if isinstance(value, time) else str(value).strip()
