"""xls, through xlrd: calamine would read its error cells as blanks, and cannot see its formats."""

import io
from datetime import datetime, timedelta
from typing import Any

from fieldkit.sheets.cell_formats import CellOverrides, apply_number_format
from fieldkit.sheets.grid import HEADER_WITHIN, RawCell


class OldExcel:
    def __init__(self, content: bytes) -> None:
        import xlrd

        self._book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.titles: list[str] = self._book.sheet_names()

    def top(self, title: str) -> list[list[RawCell]]:
        return self.rows(title, HEADER_WITHIN)

    def rows(self, title: str, most: int = 2**16) -> list[list[RawCell]]:
        sheet = self._book.sheet_by_name(title)
        rows = [list(map(self._cell, sheet.row(at))) for at in range(min(sheet.nrows, most))]
        merged = [((top, left), (end - 1, left)) for top, end, left, _ in sheet.merged_cells]
        return CellOverrides(merged=merged).apply_to(rows)

    def _cell(self, cell: Any) -> RawCell:
        import xlrd

        match cell.ctype:
            case xlrd.XL_CELL_NUMBER:
                style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
                number: float = int(cell.value) if cell.value.is_integer() else cell.value
                return apply_number_format(number, getattr(style, "format_str", "") or "") or number
            case xlrd.XL_CELL_DATE if 0 <= cell.value < 2e6:
                moment: datetime = xlrd.xldate_as_datetime(cell.value, self._book.datemode)
                moment = (moment + timedelta(seconds=0.5)).replace(microsecond=0)
                return moment if cell.value >= 1 else moment.strftime("%H:%M:%S")
            case xlrd.XL_CELL_BOOLEAN:
                return "yes" if cell.value else "no"
            case xlrd.XL_CELL_ERROR:
                return str(xlrd.error_text_from_code[cell.value])
        return str(cell.value).strip()
