"""Works out a file's units, decimal mark and order of day and month from its own cells."""

import re
from collections.abc import Mapping
from dataclasses import replace

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.columns.headers import Match, importable_fields, is_unit, takes_unit
from fieldkit.sheets.files.cell_formats import NumberWithUnit
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Row, SheetLayout
from fieldkit.sheets.rows.dates import IsNear, find_date_order
from fieldkit.units.numbers import COMMA, DISPUTED, POINT, UNSAID, detect_decimal_mark
from fieldkit.units.quantities import resolve_unit

_Columns = Mapping[str, set[RawCell]]  # Each column's different cells, by field.
_SHAPE = str.maketrans("23456789", "1" * 8)
_BARE_NUMBER = re.compile(r"[-+−\d.,/⁄\s¼-¾⅛-⅞]+([eE][-+]?\d+)?")


def infer_parse_options(
    layout: SheetLayout, rows: list[Row], project: ParseOptions, is_near: IsNear
) -> ParseOptions:
    """Return how to read each column: by its own cells, else the setting, else the whole file."""
    matches = {
        match.field.name: match._replace(unit=layout.unit_of(match.field.name))
        for match, _ in layout.sources()
    }
    if "height" in matches and matches["height"].step:  # The stations are in the header.
        matches["x"] = Match(importable_fields(layout.cls)["x"])
    columns = {}
    orders = {}
    for name, match in matches.items():
        spec = match.field
        if spec.type == "date":
            orders[name] = find_date_order(layout, match, rows, project.date_order, is_near)
        elif spec.type in ("number", "count") or spec.find_field:
            columns[name] = {cells[name] for _, cells in rows if name in cells}
        if spec.notation and spec.type == "count":  # The comma in the turns "1,3" is not decimal.
            columns[name] = {cell for cell in columns[name] if not spec.notation(str(cell), "")}
    _note_units(layout, matches, columns)
    marks = _find_marks(columns, layout.grid.delimiter, project.mark)
    return replace(project, units=_find_units(layout, matches), marks=marks, date_orders=orders)


def _find_marks(columns: _Columns, delimiter: str, setting: str) -> dict[str, str]:
    """Return each column's decimal mark: as its own numbers show it, or the file's, or as set."""
    # Only the shape of a number shows its mark, and a column has few shapes.
    shapes = {}
    shown = {}
    for name, cells in columns.items():
        shapes[name] = {cell.translate(_SHAPE) for cell in cells if isinstance(cell, str)}
        shown[name] = set(map(detect_decimal_mark, shapes[name])) - {UNSAID}
    in_file = set().union(*shown.values())
    if delimiter == "," and COMMA not in in_file:
        return dict.fromkeys(columns, POINT)
    marks = {}
    for name in columns:
        if len(shown[name]) == 1 or (len(in_file) == 1 and not setting):
            marks[name] = next(iter(shown[name] or in_file))
        else:
            marks[name] = setting or (DISPUTED if in_file or delimiter == ";" else UNSAID)
        # Between commas a point is always decimal, even beside a quoted "12,5".
        if delimiter == "," and marks[name] != POINT and POINT in "".join(shapes[name]):
            marks[name] = UNSAID
    return marks


def _find_units(layout: SheetLayout, matches: Mapping[str, Match]) -> dict[str, str]:
    """Return the unit that is stated for each field, and refuse a wrong one."""
    units = {}
    for name, (spec, unit, *_) in matches.items():
        if unit and (
            spec.find_field or spec.find_dimension or (spec.notation and not spec.dimension)
        ):
            units[name] = unit
        elif unit and spec.type == "number" and spec.dimension and spec.dimension.base:
            units[name] = unit
            try:
                is_notation = spec.notation and spec.notation("1", unit)  # Such as % UTS.
                if not (takes_unit(spec, unit, layout.cls) or is_notation):
                    resolve_unit(unit, spec.dimension, layout.system)
            except UnreadableValue as error:
                layout.refuse(name, str(error))
    if "reading" in units and not layout.header_of("seated_reading"):
        units["seated_reading"] = units["reading"]  # A row "After locking" has it in that column.
    return units


def _note_units(layout: SheetLayout, matches: Mapping[str, Match], columns: _Columns) -> None:
    """Note the units that came from the cells' format, were assumed, or were not used."""
    headers = {name: f'"{layout.header_of(name) or name}"' for name in columns}
    formatted = (headers[name] for name in columns if NumberWithUnit in map(type, columns[name]))
    layout.note_list("Took the unit that the cells' format shows, in", formatted)
    assumed = []
    unused = []
    for name, cells in columns.items():
        spec, unit, *_ = matches[name]
        if spec.type != "number" or not spec.dimension or spec.find_dimension:
            continue
        if not spec.dimension.base and is_unit(unit) and not layout.vocabulary.logged:
            unused.append(headers[name])
        elif spec.dimension.base and not unit and any(map(_BARE_NUMBER.fullmatch, map(str, cells))):
            assumed.append(f"{headers[name]} in {spec.dimension.unit(layout.system)}")
    layout.note_list("No unit was given, so it assumed", assumed)
    layout.note_list("Read as plain numbers, and not converted:", unused)
