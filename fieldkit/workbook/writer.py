"""A Book as an .xlsx file."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from lxml.etree import SerialisationError
from openpyxl import Workbook

from fieldkit.errors import FileError
from fieldkit.files import written_whole
from fieldkit.progress import Progress, quietly
from fieldkit.workbook.charts import ChartData
from fieldkit.workbook.list_sheet import fitted, write_list
from fieldkit.workbook.model import Book, ListSheet, Sheet, Tabs
from fieldkit.workbook.page_sheet import write_page
from fieldkit.workbook.paper import PAPERS, set_up_to_print
from fieldkit.workbook.pen import Pen, writable

_TAB_COLOURS = dict(zip(Tabs, ("A61C1C", "1F3864", "2E7D32", "7F7F7F"), strict=True))


def write_workbook(book: Book, path: Path, progress: Progress = quietly) -> None:
    """Replaces the file whole, or not at all. Only one sheet is in memory at a time."""
    with written_whole(path) as scratch:
        writer = _Writer(book, progress)
        try:
            for content in book.sheets:
                writer.write(content)
            writer.save(scratch)
        except SerialisationError as error:
            raise FileError(f"Cannot write {path}: the disk is full, or failing.") from error
        finally:
            writer.tidy_up()


class _Writer:
    def __init__(self, book: Book, progress: Progress) -> None:
        self.book, self.progress, self.paper = book, progress, PAPERS[book.paper]
        self.pen, self.charts = Pen(), ChartData(book.show)
        self.workbook: Any = Workbook(write_only=True)
        self.workbook.properties.title = writable(book.title)
        self.workbook.properties.creator = "fieldkit"
        self.tabs: dict[str, Tabs] = {}

    def write(self, content: Sheet, hidden: bool = False) -> None:
        show = self.book.show
        if isinstance(content, ListSheet):
            for part in fitted(content, show):
                sheet = self._new_sheet(part.name, content.tabs, hidden)
                write_list(sheet, part, show, self.pen, self.progress)
                _close(sheet)
        else:
            sheet = self._new_sheet(content.name, content.tabs, hidden)
            write_page(sheet, content, self.paper, show, self.pen, self.charts)
            _close(sheet)

    def _new_sheet(self, name: str, tabs: Tabs, hidden: bool) -> Any:
        sheet = self.workbook.create_sheet(name)
        sheet.sheet_state = "hidden" if hidden else "visible"
        sheet.sheet_properties.tabColor = _TAB_COLOURS[tabs]
        set_up_to_print(sheet, self.paper, self.book.title, self.book.footer)
        self.tabs[sheet.title] = tabs
        return sheet

    def save(self, path: Path) -> None:
        if self.charts.sheet.table.rows:
            self.write(self.charts.sheet, hidden=True)
        self.workbook._sheets.sort(key=lambda sheet: self.tabs[sheet.title])
        self.progress("Saving", 0, 1)
        self.workbook.save(path)

    def tidy_up(self) -> None:
        """After a failure, sheets are left open, each with a temporary file."""
        for sheet in self.workbook.worksheets:
            if not sheet.closed:
                with suppress(OSError, SerialisationError, StopIteration):
                    sheet.close()
            if sheet._writer:
                with suppress(OSError):
                    sheet._writer.cleanup()


def _close(sheet: Any) -> None:
    """A big job has a thousand sheets, so a written one keeps no open file and no layout."""
    sheet.close()
    sheet.merged_cells, sheet._hyperlinks = [], []
    sheet.column_dimensions.clear()
    sheet.row_breaks.brk = []
