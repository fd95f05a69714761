"""Works out a file's units, decimal mark and order of day and month from its own cells."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.columns.headers import DATE_PATTERN, Match, importable_fields, takes_unit
from fieldkit.sheets.files.cell_formats import NumberWithUnit
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Rows, SheetLayout
from fieldkit.sheets.rows.unfolding import units_by_field
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST, detect_date_order
from fieldkit.units.dimensions import BY_NAME
from fieldkit.units.numbers import (
    COMMA,
    DISPUTED,
    POINT,
    UNSAID,
    detect_decimal_mark,
    normalise_text,
)
from fieldkit.units.quantities import resolve_unit

# Each column's different cells, by field.
_Columns = Mapping[str, set[RawCell]]


def infer_parse_options(layout: SheetLayout, rows: Rows, project: ParseOptions) -> ParseOptions:
    """Return how to read each column: by its own cells, else the setting, else the whole file."""
    matches = [
        match
        for match in _one_for_each_field(layout).values()
        if match.field.type in ("number", "count", "date") or match.field.find_field
    ]
    columns: dict[str, set[RawCell]] = {match.field.name: set() for match in matches}
    for cells in rows.cells:
        for name in cells:
            if name in columns:
                columns[name].add(cells[name])
    dates = {match.field.name: match for match in matches if match.field.type == "date"}
    numbers = {name: cells for name, cells in columns.items() if name not in dates}
    for spec in (match.field for match in matches):
        if spec.notation and spec.type == "count":  # The comma in the turns "1,3" is not decimal.
            numbers[spec.name] = {c for c in numbers[spec.name] if not spec.notation(str(c), "")}
    return replace(
        project,
        units=_units(layout, columns, project.system),
        marks=_marks(numbers, layout.grid.delimiter, project.mark),
        date_orders={
            name: _date_order(layout, match, columns[name]) or project.date_order
            for name, match in dates.items()
        },
    )


def _one_for_each_field(layout: SheetLayout) -> dict[str, Match]:
    """Return a match for each field that is read, with the unit that its columns share."""
    units = units_by_field(layout)
    matches = {
        m.field.name: m._replace(unit=units.get(m.field.name, "")) for m, _ in layout.sources()
    }
    if "height" in matches and matches["height"].step:  # The stations are in the header.
        matches["x"] = Match(importable_fields(layout.cls)["x"])
    return matches


def _marks(columns: _Columns, delimiter: str, setting: str) -> dict[str, str]:
    """Return the decimal mark of each column."""
    texts = {name: [c for c in cells if isinstance(c, str)] for name, cells in columns.items()}
    if delimiter == "," and not any(_may_show_comma("\n".join(own)) for own in texts.values()):
        return dict.fromkeys(columns, POINT)
    shown = {name: set(map(detect_decimal_mark, own)) - {UNSAID} for name, own in texts.items()}
    anywhere = set().union(*shown.values())

    def mark(name: str) -> str:
        if delimiter == "," and COMMA not in anywhere:
            return POINT
        if len(shown[name]) == 1 or (len(anywhere) == 1 and not setting):
            found = next(iter(shown[name] or anywhere))
        else:
            found = setting or (DISPUTED if anywhere or delimiter == ";" else UNSAID)
        # Between commas a point is always decimal, even beside a quoted "12,5".
        if delimiter == "," and found != POINT and any(POINT in text for text in texts[name]):
            return UNSAID
        return found

    return {name: mark(name) for name in columns}


def _may_show_comma(text: str) -> bool:
    """Say whether the text could prove a decimal comma, as 12,5 and 1.234.567 both do."""
    return COMMA in text or not text.isascii() or bool(re.search(r"\.\d*\.", text))


def _date_order(layout: SheetLayout, match: Match, cells: set[RawCell]) -> str:
    """Return the order of day and month that a column's dates or header prove, if any."""
    name = match.field.name
    proved = {detect_date_order(cell) for cell in cells if isinstance(cell, str)} - {""}
    if len(proved) > 1:
        layout.refuse(name, "mixes day-first and month-first dates: write them as year-month-day")
    days = [cell for cell in cells if isinstance(cell, date)]
    if proved and any(day.day != day.month for day in days) and all(day.day <= 12 for day in days):
        # A spreadsheet set to the other order converts the dates that it can, and leaves the rest.
        layout.notes.append(
            f'"{layout.header_of(name)}" has some dates as text: '
            "check that the spreadsheet has not swapped day and month in the others."
        )
    if proved or not DATE_PATTERN.fullmatch(match.unit):
        return min(proved, default="")
    return {"d": DAY_FIRST, "m": MONTH_FIRST}.get(match.unit[0].lower(), "")


def _units(layout: SheetLayout, columns: _Columns, system: str) -> dict[str, str]:
    """Return each column's unit. Refuse a wrong one, and note where one is assumed."""
    units, assumed, unused = {}, [], []
    for name, match in _one_for_each_field(layout).items():
        spec, unit, header = match.field, match.unit, layout.header_of(name) or match.field.label
        if unit and spec.find_field:
            units[spec.name] = unit
        if spec.type != "number" or spec.dimension is None:
            continue
        if unit and (spec.dimension.base or spec.find_dimension):
            units[spec.name] = unit
            try:
                is_notation = spec.notation and spec.notation("1", unit)  # Such as % UTS.
                if not (takes_unit(spec, unit, layout.cls) or spec.find_dimension or is_notation):
                    resolve_unit(unit, spec.dimension, system)
            except UnreadableValue as error:
                layout.refuse(spec.name, str(error))
        elif spec.dimension.base and any(map(_is_bare_number, columns[spec.name])):
            assumed.append(f'"{header}" in {spec.dimension.unit(system)}')
        elif unit and not spec.dimension.find(unit) and any(d.find(unit) for d in BY_NAME.values()):
            unused.append(f'"{header}"')
    if "reading" in units:  # A row "After locking" has its value in that column.
        units.setdefault(
            "seated_reading", "" if layout.header_of("seated_reading") else units["reading"]
        )
    if formatted := [
        n for n, own in columns.items() if any(type(c) is NumberWithUnit for c in own)
    ]:
        headers = ", ".join(f'"{layout.header_of(name)}"' for name in formatted)
        layout.notes.append(f"Took the unit that the cells' format shows, in {headers}.")
    if assumed:
        layout.notes.append(f"No unit was given, so it assumed {', '.join(assumed)}.")
    if unused:
        layout.notes.append(f"Read as plain numbers, and not converted: {', '.join(unused)}.")
    return units


def _is_bare_number(cell: RawCell) -> bool:
    return bool(re.fullmatch(r"[-+\d.,/ ]+([eE][-+]?\d+)?", normalise_text(str(cell)[:100])))
