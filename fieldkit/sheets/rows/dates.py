"""Decides whether midnight in a column of dates is a time, or how a spreadsheet writes none."""

import re
from datetime import date, time

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Rows
from fieldkit.units.dates import parse_date
from fieldkit.units.when import When

_MIDNIGHT = time()
_DAY_NUMBER = re.compile(r"\d{5}([.,]0*)?")


def settle_midnight(rows: Rows, options: ParseOptions) -> None:
    """Keep midnight as a time in a column that has other times, and drop it in any other."""
    for name, order in options.date_orders.items():
        distinct = dict.fromkeys(cells[name] for cells in rows.cells if name in cells)
        clocks = (when.clock for cell in distinct if (when := _read_when(cell, order)))
        has_other_times = any(clock not in (None, _MIDNIGHT) for clock in clocks)
        rewritten = {}
        for cell in distinct:
            if has_other_times and _cannot_show_midnight(cell):
                if when := _read_when(cell, order):
                    rewritten[cell] = str(When(when.day, when.clock or _MIDNIGHT))
            elif not has_other_times and (when := _read_when(cell, order)) and when.clock:
                rewritten[cell] = str(When(when.day))
        for cells in rows.cells if rewritten else ():
            if cells.get(name) in rewritten:
                cells[name] = rewritten[cells[name]]


def _cannot_show_midnight(cell: RawCell) -> bool:
    """Return whether a cell is a spreadsheet's date, which is the same with no time as at 00:00."""
    return isinstance(cell, date) or bool(_DAY_NUMBER.fullmatch(str(cell)))


def _read_when(cell: RawCell, order: str) -> When | None:
    try:
        return When.of(parse_date(str(cell), order))
    except UnreadableValue:
        return None  # It gets a message of its own.
