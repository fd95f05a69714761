"""What a file's own cells say about its units, decimal mark and order of day and month."""

import re
from collections.abc import Sequence
from dataclasses import replace

from fieldkit.errors import Fault, Unreadable
from fieldkit.schema.parsing import Habits
from fieldkit.sheets.headers import takes_unit
from fieldkit.sheets.layout import Layout, Row
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST, date_order_shown
from fieldkit.units.numbers import COMMA, DISPUTED, POINT, UNSAID, decimal_mark_shown
from fieldkit.units.quantities import known_unit


def habits_of(layout: Layout, rows: Sequence[Row], project: Habits) -> Habits:
    """The column decides, then the project's setting, then the rest of the file."""
    texts = {
        match.field: {
            cell for _, cells in rows if isinstance(cell := cells.get(match.field.name), str)
        }
        for match in layout.columns.values()
        if match.field.type in ("number", "count", "date")
    }
    shown = {
        spec.name: set(map(decimal_mark_shown, own)) - {UNSAID}
        for spec, own in texts.items()
        if spec.type != "date"
    }
    anywhere = set().union(*shown.values())
    marks = {
        name: _mark(own, anywhere, layout.grid.delimiter, project.mark)
        for name, own in shown.items()
    }
    orders = {}
    for match in layout.columns.values():
        if match.field.type == "date":
            proved = set(map(date_order_shown, texts[match.field])) - {""}
            hinted = {"d": DAY_FIRST, "m": MONTH_FIRST}.get(match.unit[:1].lower(), "")
            if len(proved) > 1:
                cause = "mixes day-first and month-first dates: write them as year-month-day"
                layout.faults.append(
                    Fault(
                        match.field.name,
                        cause,
                        layout.header_row,
                        layout.header_of(match.field.name),
                    )
                )
            hinted = hinted if re.fullmatch("[dmy/. -]+", match.unit.lower()) else ""
            orders[match.field.name] = proved.pop() if proved else hinted or project.date_order
    return replace(
        project, units=_units(layout, rows, project.system), marks=marks, date_orders=orders
    )


def _mark(column: set[str], anywhere: set[str], delimiter: str, setting: str) -> str:
    if delimiter == ",":
        return UNSAID if COMMA in anywhere else POINT
    if len(column) == 1:
        return next(iter(column))
    if setting:
        return setting
    if len(anywhere) == 1:
        return next(iter(anywhere))
    return DISPUTED if anywhere or delimiter == ";" else UNSAID


def _units(layout: Layout, rows: Sequence[Row], system: str) -> dict[str, str]:
    units, assumed = {}, []
    for at, (spec, unit, _) in layout.columns.items():
        if spec.type != "number" or spec.dimension is None:
            continue
        if unit and (spec.dimension.base or spec.find_dimension):
            units[spec.name] = unit
            try:
                if not takes_unit(spec, unit, layout.cls) and not spec.find_dimension:
                    known_unit(unit, spec.dimension, system)
            except Unreadable as error:
                layout.faults.append(
                    Fault(spec.name, str(error), layout.header_row, layout.headers[at])
                )
        elif spec.dimension.base and any(
            str(cells.get(spec.name, ""))[-1:].isdigit() for _, cells in rows
        ):
            assumed.append(f'"{layout.headers[at]}" in {spec.dimension.unit(system)}')
    if assumed:
        layout.notes.append(f"No unit was given, so it assumed {', '.join(assumed)}.")
    return units
