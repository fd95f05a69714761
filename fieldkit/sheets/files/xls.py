"""Reads xls files through xlrd, since calamine drops their error cells and formats."""

import io
from datetime import datetime, timedelta
from typing import Any

import xlrd

from fieldkit.sheets.files.cell_formats import CellOverrides, apply_number_format, show_number
from fieldkit.sheets.files.grid import MOST_ROWS, Grid, Marks, Place, RawCell


class XlsBook:
    """An xls workbook."""

    def __init__(self, content: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.titles: list[str] = self._book.sheet_names()
        self.hidden = {sheet.name for sheet in self._book.sheets() if sheet.visibility}

    def read_tab(self, title: str, most: int = MOST_ROWS) -> Grid:
        """Return the first `most` rows of a tab, as they are shown."""
        book = self._book
        sheet = book.sheet_by_name(title)
        cells = [sheet.row(at) for at in range(min(sheet.nrows, most))]
        fonts = {at for at, font in enumerate(book.font_list) if font.struck_out}
        styles = {at for at, style in enumerate(book.xf_list) if style.font_index in fonts}
        filters = book.name_map.get("_filterdatabase", ())
        marks = Marks(
            comments={place: note.text for place, note in sheet.cell_note_map.items()},
            hidden_rows={at for at, row in sheet.rowinfo_map.items() if row.hidden},
            hidden_columns={at for at, column in sheet.colinfo_map.items() if column.hidden},
            is_filtered=any(one.scope == sheet.number for one in filters),
            counts_from_1904=bool(book.datemode),
        )
        for at, row in enumerate(cells) if fonts else ():
            marks.struck.update((at, n) for n, cell in enumerate(row) if cell.xf_index in styles)
        for place, runs in sheet.rich_text_runlist_map.items():
            marks.struck.update(place for _, font in runs if font in fonts)
        merged = [((top, left), (end - 1, stop - 1)) for top, end, left, stop in sheet.merged_cells]
        values = [list(map(self._read_cell, row)) for row in cells]
        rows = CellOverrides({}, merged, marks).apply_to(values)
        return Grid(rows, marks=marks, find_shown_numbers=lambda: self._show_numbers(cells))

    def _show_numbers(self, cells: list[list[Any]]) -> dict[Place, str]:
        return {
            (row, column): show_number(cell.value, self._format_of(cell))
            for row, own in enumerate(cells)
            for column, cell in enumerate(own)
            if isinstance(cell.value, float)
        }

    def _format_of(self, cell: Any) -> str:
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        return getattr(style, "format_str", "") or ""

    def _read_cell(self, cell: Any) -> RawCell:
        """Return a cell as a number, a date or text."""
        match cell.ctype:
            case xlrd.XL_CELL_NUMBER:
                number: float = int(cell.value) if cell.value.is_integer() else cell.value
                return apply_number_format(number, self._format_of(cell)) or number
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2e6:
                moment: datetime = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                moment = (moment + timedelta(seconds=0.5)).replace(microsecond=0)
                return moment if cell.value >= 1 else moment.strftime("%H:%M:%S")
            case xlrd.XL_CELL_BOOLEAN:
                return "yes" if cell.value else "no"
            case xlrd.XL_CELL_ERROR:
                return str(xlrd.error_text_from_code[cell.value])
        return str(cell.value).strip()
