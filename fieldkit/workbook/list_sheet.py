"""A sheet that is one table, with frozen headings and filters."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from types import MappingProxyType
from typing import NamedTuple

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from fieldkit.progress import Progress, track_progress
from fieldkit.units.display import Display
from fieldkit.views.blocks import Table
from fieldkit.workbook.cells import CellStyle, style_cell, text_cell
from fieldkit.workbook.excel import MOST_ROWS
from fieldkit.workbook.measure import (
    MOST_LINES,
    ColumnWidth,
    fit_widths,
    lines_needed,
    measure_columns,
    row_height,
)
from fieldkit.workbook.model import FormColumn, ListSheet
from fieldkit.workbook.stream import SheetStream

# Total widths: what prints at about 8 points in portrait, and at 8 and 7 in landscape.
_PORTRAIT = 122.0
_LANDSCAPE = 176.0
_WIDEST = 204.0
_NARROWEST_COLUMN = 6.0
_NARROWEST_PROSE = 24.0
_WIDEST_PROSE = 90.0
_HEADING = CellStyle("filter", "center")


class TablePart(NamedTuple):
    """As much of a table as goes on one sheet."""

    name: str
    table: Table
    keys: int
    needs: Sequence[ColumnWidth]
    form_columns: Mapping[str, FormColumn] = MappingProxyType({})


def split_table(content: ListSheet, show: Display) -> Iterator[TablePart]:
    """Split a table that is too wide or too long into sheets. Each repeats the key columns."""
    table = content.table
    keys = content.keys
    needs = [_widen_for_list(need) for need in measure_columns(table, show)]
    for at, column in enumerate(table.columns):
        if fixed := content.form_columns.get(column.label):
            needs[at] = ColumnWidth(fixed.width, max(fixed.width, needs[at].natural))
    runs = _split_columns([need.least for need in needs], keys) if content.may_split else []
    starts = range(0, len(table.rows) or 1, MOST_ROWS - 1)
    for number, (start, run) in enumerate(product(starts, runs or [[]]), 1):
        name = content.name if number == 1 else f"{content.name} ({number})"
        own = table._replace(rows=table.rows[start : start + MOST_ROWS - 1])
        if len(runs) > 1:
            kept = [*range(keys), *run]
            yield TablePart(name, own.at(kept), keys, [needs[at] for at in kept])
        else:
            yield TablePart(name, own, keys, needs, content.form_columns)


def _widen_for_list(need: ColumnWidth) -> ColumnWidth:
    """Widen a column enough for its longest text to fit one row, since list rows cannot split."""
    least, natural = need
    to_fit = min(natural / (MOST_LINES - 6), _PORTRAIT) if math.isfinite(natural) else 0.0
    return ColumnWidth(
        max(least, _NARROWEST_COLUMN, min(natural, _NARROWEST_PROSE), to_fit), natural
    )


def _split_columns(widths: Sequence[float], keys: int) -> list[list[int]]:
    """Divide the columns after the keys about evenly among as few sheets as will hold them."""
    room = max(_WIDEST - sum(widths[:keys]), _WIDEST / 2)
    rest = sum(widths[keys:])
    share = rest / (rest // room + 1)
    runs: list[list[int]] = [[]]
    used = 0.0
    for at in range(keys, len(widths)):
        if used >= share or used + widths[at] > room:
            runs = [*runs, []]
            used = 0.0
        runs[-1].append(at)
        used += widths[at]
    return runs


def write_list(
    stream: SheetStream, content: TablePart, show: Display, progress: Progress, can_sort: bool
) -> None:
    """Write one table, with its column widths, frozen headings and filters."""
    sheet = stream.sheet
    table = content.table
    needs = content.needs
    widths = fit_widths(needs, _LANDSCAPE, _WIDEST_PROSE)
    stream.set_widths([round(width + 0.005, 2) for width in widths])
    sheet.page_setup.orientation = "portrait" if sum(widths) <= _PORTRAIT else "landscape"
    sheet.freeze_panes = f"{get_column_letter(content.keys + 1)}2"
    sheet.print_title_rows = "1:1"
    sheet.sheet_format.defaultRowHeight = row_height(1)
    sheet.sheet_format.customHeight = True
    if can_sort:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(widths))}{len(table.rows) + 1}"

    _add_drop_downs(stream, content)

    headings = [text_cell(show.heading(*column), _HEADING) for column in table.columns]
    lines = max(map(lines_needed, headings, widths))
    stream.add_row(headings, row_height(lines + 1))  # A line for the filter buttons.

    wrapping = [at for at, need in enumerate(needs) if need.natural > widths[at]]
    dimensions = [column.dimension for column in table.columns]
    for row in track_progress(table.rows, f"Writing {content.name}", progress):
        cells = [style_cell(cell, show, unit) for cell, unit in zip(row, dimensions, strict=True)]
        lines = max((lines_needed(cells[at], widths[at]) for at in wrapping), default=1)
        stream.add_row(cells, row_height(lines) if lines > 1 else None)


def _add_drop_downs(stream: SheetStream, content: TablePart) -> None:
    """Give a column with choices one list for all its rows, since a sort does not move lists."""
    for at, column in enumerate(content.table.columns, 1):
        blank = content.form_columns.get(column.label)
        if blank and blank.choices:
            listed = f'"{",".join(blank.choices)}"'
            rule = DataValidation("list", listed, allow_blank=True)
            rule.showErrorMessage = not blank.takes_others
            letter = get_column_letter(at)
            rule.add(f"{letter}2:{letter}{len(content.table.rows) + 1}")
            stream.sheet.data_validations.append(rule)
