"""Refuses a column of each stage's gain in elongation, which would pass for ram readings."""

from collections.abc import Sequence
from itertools import islice, pairwise
from math import isclose, nan

from fieldkit.sheets.columns.vocabulary import words_of
from fieldkit.sheets.files.cell_formats import NumberWithUnit
from fieldkit.sheets.files.grid import RawCell, cell_at, column_letter
from fieldkit.sheets.layout import SheetLayout

_ROWS_TRIED = 200


def refuse_increments(layout: SheetLayout) -> None:
    """Refuse the readings if, down one tendon's rows, they add up to a running total."""
    readings = {at: one for at, one in layout.columns.items() if one.field.name == "reading"}
    if not readings or any(one.rank == 0 or one.step for one in readings.values()):
        return
    names = [at for at, one in layout.columns.items() if one.field.name in ("tendon", "end")]
    rows = islice(layout.grid.rows, layout.first_row, layout.first_row + _ROWS_TRIED)
    pairs = [
        (above, row)
        for above, row in pairwise(rows)
        if all(cell_at(row, at) in ("", cell_at(above, at)) for at in names)
    ]
    # With both ends side by side, a running total is of one end or of the two.
    summed = [list(readings), *([at] for at in readings)]
    for total, header in enumerate(layout.headers):
        if total in layout.columns or words_of(header).isdisjoint({"cumulative", "cum", "total"}):
            continue
        for columns in summed:
            steps = [
                (before, _number(row, total), sum(_number(row, at) for at in columns))
                for above, row in pairs
                if (before := _number(above, total)) > 0
            ]
            adds_up = [isclose(old + gain, new) for old, new, gain in steps if gain > 0 and new > 0]
            if sum(adds_up) > len(adds_up) / 2:
                cause = (
                    f'holds each stage\'s gain, since it adds up to "{header}". A reading is the '
                    "running figure of one end: give "
                    f'--column "column {column_letter(total)}=reading"'
                )
                layout.refuse("reading", cause, header=layout.headers[columns[0]])
                return


def _number(row: Sequence[RawCell], at: int) -> float:
    """Return a cell's plain number, or NaN if it has none."""
    cell = cell_at(row, at)
    try:
        return float(
            str(cell.number if isinstance(cell, NumberWithUnit) else cell).replace(",", ".")
        )
    except ValueError:
        return nan
