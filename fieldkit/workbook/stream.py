"""A write-only sheet that takes rows of Shown cells.

This is the one place that uses openpyxl's internals, which is why its version is pinned. Its
own cells, row sizes and merged ranges each validate themselves, and that took most of the time.
"""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any

from lxml.etree import Element, SerialisationError, SubElement
from openpyxl.utils import get_column_letter
from openpyxl.worksheet._write_only import WriteOnlyWorksheet
from openpyxl.worksheet._writer import WorksheetWriter
from openpyxl.worksheet.hyperlink import Hyperlink

from fieldkit.workbook.cells import BODY, StyledCell
from fieldkit.workbook.excel import MOST_LINKS, clean_text
from fieldkit.workbook.styles import StyleCache


class SheetStream:
    """Writes one sheet a row at a time.

    `sheet` is openpyxl's. Its widths and frozen panes must be set before the first row.
    """

    def __init__(self, workbook: Any, name: str, pen: StyleCache) -> None:
        self.sheet: Any = _Sheet(workbook, name)
        workbook._add_sheet(self.sheet)
        self.pen, self.rows = pen, 0

    def add_row(
        self,
        cells: Iterable[tuple[int, StyledCell]],
        height: float | None = None,
        boxed: bool = False,
    ) -> None:
        """Append (column from 1, cell) pairs as a row. `boxed` gives the empty cells borders."""
        sheet, style = self.sheet, self.pen.style_id
        self.rows = row = self.rows + 1
        if height:
            sheet.row_dimensions[row] = {"ht": f"{height:g}", "customHeight": "1"}
            if boxed:
                sheet.row_dimensions[row].update(s=str(style(sheet, BODY)), customFormat="1")
        sheet.append(
            [
                _Cell(sheet, f"{get_column_letter(column)}{row}", cell, style(sheet, cell.look))
                for column, cell in cells
            ]
        )
        sheet.row_dimensions.pop(row, None)

    def merge(self, first: int, last: int) -> None:
        """Merge these columns of the row just added."""
        corners = (f"{get_column_letter(column)}{self.rows}" for column in (first, last))
        self.sheet.merged_cells.append(":".join(corners))

    def close(self) -> None:
        """Finish the sheet and free its file and layout, since a job may have a thousand sheets."""
        sheet = self.sheet
        sheet.close()
        sheet.merged_cells, sheet._hyperlinks, sheet.row_breaks.brk = [], [], []
        sheet.column_dimensions.clear()

    def discard(self) -> None:
        """Remove the sheet's temporary file, which a failure would leave behind."""
        if not self.sheet.closed:
            with suppress(OSError, SerialisationError, StopIteration):
                self.sheet.close()
        if self.sheet._writer:
            with suppress(OSError):
                self.sheet._writer.cleanup()


class _Cell:
    """As much of a cell as openpyxl's writer reads."""

    __slots__ = ("_value", "coordinate", "data_type", "hyperlink", "parent", "style_id")
    has_style, _comment = True, None

    def __init__(self, sheet: Any, coordinate: str, cell: StyledCell, style_id: int) -> None:
        self.parent, self.coordinate, self.style_id = sheet, coordinate, style_id
        value, link = cell.value, cell.link
        if link and len(sheet._hyperlinks) >= MOST_LINKS:
            link = None
        # Text is marked as such, or "=1+1" would become a formula and "#N/A" an error.
        self.data_type = "s" if isinstance(value, str) else "d" if isinstance(value, date) else "n"
        self._value = clean_text(value) if isinstance(value, str) else value
        self.hyperlink = link and Hyperlink(coordinate, f"'{link.sheet}'!A{link.row}")


class _Sheet(WriteOnlyWorksheet):
    _writer: Any

    def __init__(self, workbook: Any, name: str) -> None:
        super().__init__(workbook, name)
        self.merged_cells: list[str] = []
        self.row_dimensions: dict[int, dict[str, str]] = {}

    def _values_to_row(self, values: Any, row_idx: int) -> Any:
        return values

    def _get_writer(self) -> None:
        if self._writer is None:
            self._writer = _Writer(self)
            self._writer.write_top()


class _Writer(WorksheetWriter):
    ws: Any
    xf: Any

    def write_merged_cells(self) -> None:
        if self.ws.merged_cells:
            merged = Element("mergeCells", count=str(len(self.ws.merged_cells)))
            for corners in self.ws.merged_cells:
                SubElement(merged, "mergeCell", ref=corners)
            self.xf.send(merged)
