"""A Book as an .xlsx file, set up to print."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties

from fieldkit.errors import FileError
from fieldkit.files import written_whole
from fieldkit.workbook import charts
from fieldkit.workbook.cells import Pen, writable
from fieldkit.workbook.list_sheet import write_list
from fieldkit.workbook.model import Book, ListSheet
from fieldkit.workbook.page_sheet import PageWriter

_PAPER_SIZES = {"A4": 9, "Letter": 1}


def write_workbook(book: Book, path: Path) -> None:
    """Replaces the file whole, or not at all."""
    with written_whole(path) as scratch:
        workbook = Workbook(write_only=True)
        try:
            _write_sheets(workbook, book)
            workbook.save(scratch)
        except SerialisationError as error:
            raise FileError(f"Cannot write {path}: the disk is full, or failing.") from error
        finally:
            _abandon(workbook)


def _write_sheets(workbook: Workbook, book: Book) -> None:
    workbook.properties.title, workbook.properties.creator = writable(book.title), "fieldkit"
    pen, chart_data = Pen(), charts.ChartData(book.show)
    for content in book.sheets:
        sheet = _new_sheet(workbook, content.name, book)
        if isinstance(content, ListSheet):
            write_list(sheet, content.table, book.show, pen)
        else:
            PageWriter(sheet, book.show, pen, chart_data).write(content)
        sheet.close()  # Each open sheet holds a file handle, and a big job has hundreds.
    if chart_data.table.rows:
        sheet = _new_sheet(workbook, charts.SHEET, book)
        sheet.sheet_state = "hidden"
        write_list(sheet, chart_data.table, book.show, pen)


def _abandon(workbook: Any) -> None:
    """A sheet left open by a failure would complain when it is garbage-collected."""
    for sheet in workbook.worksheets:
        if not sheet.closed:
            with suppress(OSError, SerialisationError, StopIteration):
                sheet.close()


def _new_sheet(workbook: Workbook, name: str, book: Book) -> Any:
    sheet: Any = workbook.create_sheet(name)
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", _PAPER_SIZES[book.paper]
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    sheet.page_margins = PageMargins(
        left=0.4, right=0.4, top=0.6, bottom=0.55, header=0.3, footer=0.25
    )
    sheet.oddHeader.left.text = writable(book.title[:100]).replace("&", "&&")
    sheet.oddHeader.right.text = "&A"
    sheet.oddFooter.center.text = "Page &P of &N"
    return sheet
