"""A Book as an .xlsx file."""

from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from lxml.etree import SerialisationError
from openpyxl import Workbook

from fieldkit.errors import FileError
from fieldkit.files import write_atomically
from fieldkit.progress import Progress, ignore_progress
from fieldkit.workbook.charts import ChartData
from fieldkit.workbook.excel import LONGEST_TITLE, clean_text
from fieldkit.workbook.list_sheet import split_table, write_list
from fieldkit.workbook.model import Book, ListSheet, PageSheet, Sheet, TabGroup, TitleBlock
from fieldkit.workbook.page_sheet import write_page
from fieldkit.workbook.paper import PAPERS, set_up_to_print
from fieldkit.workbook.stream import BookWriter, SheetStream
from fieldkit.workbook.styles import StyleCache

_TAB_COLOURS = dict(zip(TabGroup, ("A61C1C", "1F3864", "2E7D32", "7F7F7F"), strict=True))


def write_workbook(book: Book, path: Path, progress: Progress = ignore_progress) -> None:
    """Write the workbook atomically, holding only one sheet in memory at a time."""
    with write_atomically(path) as scratch:
        writer = _Writer(book, progress)
        try:
            for content in book.sheets:
                writer.write(content)
            writer.save(scratch)
        except SerialisationError as error:
            raise FileError(f"Cannot write {path}: the disk is full, or failing.") from error
        finally:
            for stream in writer.streams:
                stream.discard()


class _Writer:
    def __init__(self, book: Book, progress: Progress) -> None:
        self.book = book
        self.progress = progress
        self.paper = PAPERS[book.paper]
        self.workbook: Any = Workbook(write_only=True)
        self.styles = StyleCache(self.workbook)
        self.charts = ChartData(book.show)
        self.workbook.properties.title = clean_text(book.title, LONGEST_TITLE)
        self.workbook.properties.creator = "fieldkit"
        self.streams: dict[SheetStream, TabGroup] = {}

    def write(self, content: Sheet, hidden: bool = False) -> None:
        show = self.book.show
        if isinstance(content, ListSheet):
            for part in split_table(content, show):
                stream = self._new_sheet(part.name, content.tabs, hidden)
                write_list(stream, part, show, self.progress, can_sort=not hidden)
                stream.close()
        else:
            stream = self._new_sheet(content.name, content.tabs, hidden)
            write_page(stream, self._name_parties(content), self.paper, show, self.charts)
            stream.close()

    def _name_parties(self, page: PageSheet) -> PageSheet:
        """Return a page with the parties after its subtitle, unless it has a title block."""
        if any(isinstance(part, TitleBlock) for part in page.parts):
            return page
        parties = (f"{label}: {name}" for label, name in self.book.parties)
        return page._replace(subtitle="     ".join((page.subtitle, *parties)))

    def _new_sheet(self, name: str, tabs: TabGroup, hidden: bool) -> SheetStream:
        stream = SheetStream(self.workbook, name, self.styles)
        self.streams[stream] = tabs
        stream.sheet.sheet_state = "hidden" if hidden else "visible"
        stream.sheet.sheet_properties.tabColor = _TAB_COLOURS[tabs]
        set_up_to_print(stream.sheet, self.paper, self.book)
        return stream

    def save(self, path: Path) -> None:
        if self.charts.sheet.table.rows:
            self.write(self.charts.sheet, hidden=True)
        in_order = sorted(self.streams, key=self.streams.__getitem__)
        self.workbook._sheets = [stream.sheet for stream in in_order]
        self.progress("Saving", 0, 1)
        # Through our own handle: after an error openpyxl leaves its own open, and Windows cannot
        # delete an open file.
        with path.open("wb") as file, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=3) as archive:
            BookWriter(self.workbook, archive).save()
