"""A write-only sheet that takes rows of styled cells.

This is the one place that uses openpyxl's internals, which is why its version is pinned. Its own
cells, columns and merged ranges took most of an export's time, so those are written here as XML.
"""

import zlib
from collections.abc import Generator, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from lxml.etree import SerialisationError, fromstring, tostring, xmlfile
from openpyxl.chart._chart import ChartBase
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml.constants import SHEET_MAIN_NS

from fieldkit.workbook.cells import BODY, Formula, StyledCell
from fieldkit.workbook.excel import MOST_COLUMNS, MOST_LINKS, clean_text
from fieldkit.workbook.styles import StyleCache

# The first and last column of each run, counted from 1.
Runs = tuple[tuple[int, int], ...]


class SheetStream:
    """Writes one sheet a row at a time.

    `sheet` is openpyxl's. Its frozen panes must be set before the first row.
    """

    def __init__(self, workbook: Any, name: str, styles: StyleCache) -> None:
        self.sheet: Any = _Sheet(workbook, name)
        workbook._add_sheet(self.sheet)
        self.styles = styles
        self.rows = 0

    def set_widths(self, widths: Sequence[float], hide_the_rest: bool = False) -> None:
        """Give the columns their widths. This must come before the first row."""
        xml = [
            f'<col width="{width:g}" customWidth="1" min="{at}" max="{at}"/>'
            for at, width in enumerate(widths, 1)
        ]
        if hide_the_rest:
            rest = f'min="{len(widths) + 1}" max="{MOST_COLUMNS}"'
            xml.append(f'<col hidden="1" width="13" customWidth="1" {rest}/>')
        self.sheet.columns_xml = f"<cols>{''.join(xml)}</cols>"

    def add_row(
        self,
        cells: Sequence[StyledCell],
        height: float | None = None,
        boxed: bool = False,
        columns: Runs = (),
    ) -> None:
        """Append a row. `boxed` gives the empty cells borders.

        Each cell goes in the first of its run of `columns`, or else in the next column.
        """
        sheet = self.sheet
        styles = self.styles
        self.rows += 1
        row = str(self.rows)
        size = f' ht="{height:g}" customHeight="1"' if height else ""
        border = f' s="{styles[BODY]}" customFormat="1"' if height and boxed else ""
        xml = [f'<row r="{row}"{size}{border}>']
        letters = _first_letters(columns or len(cells))
        for letter, (value, look, _, link) in zip(letters, cells, strict=True):
            xml.append(f'<c r="{letter}{row}" s="{styles[look]}"{_cell_content(value)}')
            if link and len(sheet._hyperlinks) < MOST_LINKS:
                sheet._hyperlinks.append(Hyperlink(letter + row, f"'{link.sheet}'!A{link.row}"))
        xml.append("</row>")
        sheet._get_writer()
        sheet._writer.add_row("".join(xml))

    def merge(self, columns: Runs) -> None:
        """Merge each run of columns in the row just added."""
        row = str(self.rows)
        self.sheet.merged_cells += [row.join(pieces) for pieces in _merges(columns)]

    def add_chart(self, xml: bytes, anchor: Any) -> None:
        """Place a chart, given as its XML."""
        self.sheet.add_chart(_WrittenChart(xml, anchor))

    def close(self) -> None:
        """Finish the sheet and free its file and layout, since a job may have a thousand sheets."""
        sheet = self.sheet
        sheet.close()
        sheet.merged_cells = []
        sheet._hyperlinks = []
        sheet.row_breaks.brk = []
        sheet.columns_xml = ""
        sheet.HeaderFooter = None
        sheet.views = None

    def discard(self) -> None:
        """Remove the sheet's temporary file, which a failure would leave behind."""
        if writer := self.sheet._writer:
            with suppress(OSError, SerialisationError):
                writer.close()
            with suppress(OSError):
                writer.cleanup()


@lru_cache(maxsize=512)
def _first_letters(columns: Runs | int) -> list[str]:
    """Return the letter that each run starts at, or the letters of that many single columns."""
    firsts = range(1, columns + 1) if isinstance(columns, int) else (run[0] for run in columns)
    return list(map(get_column_letter, firsts))


@lru_cache(maxsize=512)
def _merges(columns: Runs) -> list[tuple[str, str, str]]:
    """Return the XML that merges each run, split where the row's number goes."""
    return [
        (f'<mergeCell ref="{get_column_letter(first)}', f":{get_column_letter(last)}", '"/>')
        for first, last in columns
        if last > first
    ]


@lru_cache(maxsize=4096, typed=True)
def _cell_content(value: object) -> str:
    """Return the XML of a cell from its type onward."""
    if value is None or value == "":
        return "/>"
    if isinstance(value, str):
        # Text is marked as such, or "=1+1" would become a formula and "#N/A" an error.
        text = escape(clean_text(value), {"\r": "&#13;"})
        space = ' xml:space="preserve"' if text != text.strip() else ""
        return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'
    if isinstance(value, Formula):
        return f"><f>{escape(value.text)}</f><v>{value:.16g}</v></c>"
    number = to_excel(value) if isinstance(value, date) else value  # type: ignore[no-untyped-call]
    return f' t="n"><v>{number:.16g}</v></c>'


def chart_xml(chart: Any) -> str:
    """Return the XML of one of openpyxl's charts."""
    return str(tostring(chart._write(), encoding="unicode"))


class _WrittenChart(ChartBase):
    def __init__(self, xml: bytes, anchor: Any) -> None:
        self._packed = zlib.compress(xml, level=1)  # A big job has a chart for each cable.
        self.anchor = anchor

    def _write(self) -> Any:
        return fromstring(zlib.decompress(self._packed))


class BookWriter(ExcelWriter):
    """Saves a workbook, and lets go of each chart's frame once that is written."""

    def _write_drawing(self, drawing: Any) -> None:
        super()._write_drawing(drawing)  # type: ignore[misc]
        for chart in drawing.charts:
            chart.anchor = None
        drawing.twoCellAnchor = []


class _Sheet(WriteOnlyWorksheet):
    _writer: Any

    def __init__(self, workbook: Any, name: str) -> None:
        super().__init__(workbook, name)
        self.merged_cells: list[str] = []
        self.columns_xml = ""

    def _get_writer(self) -> None:
        if self._writer is None:
            self._writer = _Writer(self)
            self._writer.write_top()
            self._writer.add_xml(f"{self.columns_xml}<sheetData>")


class _Writer(WorksheetWriter):
    ws: Any
    out: str

    def get_stream(self) -> Generator[Any, Any, None]:
        """Write each element that openpyxl sends, to a file that `add_xml` can write to as well."""
        with (
            Path(self.out).open("wb") as self._file,
            xmlfile(self._file) as self._xml,
            self._xml.element("worksheet", xmlns=SHEET_MAIN_NS),
            suppress(GeneratorExit),
        ):
            while True:
                if (element := (yield)) is not None:
                    self._xml.write(element)

    def add_xml(self, xml: str) -> None:
        self._xml.flush()
        self.add_row(xml)

    def add_row(self, xml: str) -> None:
        self._file.write(xml.encode("utf-8"))

    def write_rows(self) -> None:
        self.add_xml("</sheetData>")

    def write_merged_cells(self) -> None:
        if merged := self.ws.merged_cells:
            self.add_xml(f'<mergeCells count="{len(merged)}">{"".join(merged)}</mergeCells>')
