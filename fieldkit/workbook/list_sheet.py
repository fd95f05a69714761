"""A sheet that is one table."""

from collections.abc import Sequence
from typing import Any

from openpyxl.utils import get_column_letter

from fieldkit.units.display import Display
from fieldkit.views.blocks import Table
from fieldkit.workbook.cells import Look, Pen, lines_needed, row_height, shown, text_width

WIDEST_TEXT = 60.0
_FILTER_BUTTON = 2.5


def natural_widths(table: Table, show: Display) -> list[float]:
    """What each column needs to show every value on one line, and its heading's longest word."""
    widths = []
    for at, column in enumerate(table.columns):
        texts = {
            shown(cell, show, column.dimension).text
            for cell in _extremes([row[at] for row in table.rows])
        }
        heading = max(
            map(text_width, show.heading(column.label, column.dimension).split()), default=0
        )
        widths.append(max([heading * 1.05, *map(text_width, texts)]) + 1.5)
    return widths


def _extremes(cells: Sequence[Any]) -> list[Any]:
    """Enough of a column to find its widest value."""
    by_type: dict[type, set[Any]] = {}
    for cell in cells:
        by_type.setdefault(type(cell), set()).add(cell)
    found = []
    for kind, values in by_type.items():
        if kind is str:
            found += sorted(values, key=len)[-20:]
        else:
            found += (
                (min(values), max(values)) if kind in (float, int) and len(values) > 200 else values
            )
    return found


def write_list(sheet: Any, table: Table, show: Display, pen: Pen) -> None:
    headings = [show.heading(column.label, column.dimension) for column in table.columns]
    natural = natural_widths(table, show)
    # Many long columns share the room, or the printed page would be too small to read.
    widest = WIDEST_TEXT / max(sum(width > 40 for width in natural), 1) ** 0.5
    widths = [min(max(width, 6 + _FILTER_BUTTON), widest) for width in natural]
    for at, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(at)].width = width
    sheet.freeze_panes = "B2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = row_height(1), True
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{len(table.rows) + 1}"
    # The spare line leaves room for the filter buttons.
    lines = max(
        lines_needed(text, width / 1.05) for text, width in zip(headings, widths, strict=True)
    )
    sheet.row_dimensions[1].height = row_height(lines + 1)
    sheet.append([pen.cell(sheet, heading, Look("heading")) for heading in headings])
    wrapping = [
        at for at, width in enumerate(widths) if natural[at] > width or at == len(widths) - 1
    ]
    dimensions = [column.dimension for column in table.columns]
    for number, row in enumerate(table.rows, 2):
        cells = [
            shown(cell, show, dimension) for cell, dimension in zip(row, dimensions, strict=True)
        ]
        lines = max(lines_needed(cells[at].text, widths[at]) for at in wrapping)
        if lines > 1:
            sheet.row_dimensions[number].height = row_height(lines)
        sheet.append([pen.cell(sheet, cell.value, cell.look) for cell in cells])
        sheet.row_dimensions.pop(number, None)
