"""Reads an owner's register of structures: its numbers, its names and all its other columns."""

import re
from collections import Counter
from dataclasses import replace

from fieldkit.maintenance.details import detail_label, join_details
from fieldkit.maintenance.records import Structure
from fieldkit.schema.names import join_names, name_key
from fieldkit.schema.record import Field
from fieldkit.sheets.columns.headers import (
    CHOSEN,
    Match,
    header_key,
    split_label_and_unit,
    takes_unit,
)
from fieldkit.sheets.files.grid import RawCell, cell_at
from fieldkit.sheets.layout import AS_CHOSEN, Cells, Row, SheetLayout
from fieldkit.sheets.rows.reading import date_text
from fieldkit.units.dates import is_year

# A cell that a numbered row gains: the name by which the project may know it already.
NAME_IN_REGISTER = "name in the register"
# Another: the label under which its number is kept, if the project does.
NUMBER_LABEL = "label of the number"

_THING = "(structure|struct|str|bridge|culvert|building|asset)"
_NUMBER_HEADER = re.compile(f"{_THING}(no|nr|num|number|id|code|ref)|id|no|nr|number")
_SERIAL_HEADER = re.compile("(s|sl|sr|serial)?(n|no|nr|number)?")
_NAME_HEADER = re.compile(f"{_THING}?name|nameof(the)?{_THING}")
# Patterns for each field's headers, without spaces. Of two columns, the earlier pattern wins.
_HEADERS = {
    "title": ("title",),
    "road": ("road", "(road|route)(no|nr|number|id|code)", "route|highway", "roadname"),
    "chainage": ("chainage", "chainage(km|m)|km|kmpost|ch"),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon|long|lng"),
    "type": ("type", f"{_THING}type|typeof{_THING}"),
    "length": ("length", f"({_THING}|total|overall)length"),
    "width": ("width", f"({_THING}|total|overall)width"),
    "spans": ("spans", "(no|number)(of)?spans?"),
    "condition": ("condition", ".*condition(category|class|rating|grade)?"),
}
_YEAR_HEADER = re.compile(
    "(construction|completion|built)?year|year(of)?(built|construction|constructed|complet.+)"
)
_NAME = Field("text", NAME_IN_REGISTER, "title")
_YEAR = Field("text", "year built", "completed")
_DETAIL = "detail "  # Begins the key of a detail's cell.


def match_register_columns(layout: SheetLayout) -> None:
    """Give every column of a table of structures a meaning. Other kinds are left alone.

    Until `read_register_rows`, a register's own figures are matched as text, so that an odd one
    cannot refuse the whole file.
    """
    if layout.cls is not Structure:
        return
    earlier = dict(layout.columns)
    spare = _release_columns(layout)
    _match_identity(layout, spare)
    for name, patterns in _HEADERS.items():
        _match_field(layout, spare, Structure.fields[name], patterns, earlier)
    years = [at for at in spare if _YEAR_HEADER.fullmatch(_key_of(layout, at))]
    if years and not layout.gives("completed"):
        _take_column(layout, spare, years[0], Match(_YEAR, rank=2, is_declared=False))
    if layout.gives("structure"):
        _match_details(layout, [at for at in spare if not _counts_the_rows(layout, at)])


def _match_details(layout: SheetLayout, columns: list[int]) -> None:
    for at in columns:
        layout.columns[at] = Match(Field("text", f"{_DETAIL}{at}", "detail"), rank=2)
    if columns:
        headers = (f'"{layout.headers[at][:100]}"' for at in columns)
        layout.note_list("Kept as details:", [join_names(headers, 30)])


def is_detail(match: Match) -> bool:
    """Say whether a column is kept without being understood."""
    return match.key.startswith(_DETAIL)


def _key_of(layout: SheetLayout, at: int) -> str:
    return header_key(split_label_and_unit(layout.headers[at])[0])


def _release_columns(layout: SheetLayout) -> list[int]:
    """Return the columns that are not part of the maintenance plan, and forget their matches."""
    spare = []
    for at, header in enumerate(layout.headers):
        match = layout.columns.get(at)
        is_chosen = layout.not_read.get(at) == AS_CHOSEN or (match and match.rank == CHOSEN)
        if not header or is_chosen or at in layout.companions:
            continue
        name = match.field.name if match else ""
        is_owners_rating = name == "category" and "condition" in header_key(header)
        if not match or name in _HEADERS or is_owners_rating:
            spare.append(at)
            layout.columns.pop(at, None)
            layout.not_read.pop(at, None)
    layout.faults = [fault for fault in layout.faults if fault.field not in _HEADERS]
    return spare


def _take_column(layout: SheetLayout, spare: list[int], at: int, match: Match) -> None:
    layout.columns[at] = match
    if at in spare:
        spare.remove(at)


def _match_field(
    layout: SheetLayout,
    spare: list[int],
    spec: Field,
    patterns: tuple[str, ...],
    earlier: dict[int, Match],
) -> None:
    """Match the first column that has one of a field's headers, and a unit that it can take."""
    if layout.header_of(spec.name):
        return
    known = [at for at in spare if at in earlier and earlier[at].field is spec]
    listed = [
        at
        for pattern in patterns
        for at in spare
        if re.fullmatch(pattern, _key_of(layout, at))
        or re.fullmatch(pattern, header_key(layout.headers[at]))
    ]
    for at in (*listed, *known):
        unit = earlier[at].unit if at in known else split_label_and_unit(layout.headers[at])[1]
        is_measured = spec.dimension is not None and bool(spec.dimension.base)
        if unit and is_measured and not takes_unit(spec, unit, Structure):
            continue
        is_declared = _key_of(layout, at) == spec.name
        match = Match(replace(spec, type="text"), unit, rank=2, is_declared=is_declared)
        _take_column(layout, spare, at, match)
        return


def _match_identity(layout: SheetLayout, spare: list[int]) -> None:
    """Take a column of numbers for the identity, and the column of names for the title."""
    given = next((at for at, one in layout.columns.items() if one.key == "structure"), None)
    candidates = spare if given is None else [given, *spare]
    numbers = [at for at in candidates if _NUMBER_HEADER.fullmatch(_key_of(layout, at))]
    names = [at for at in spare if _NAME_HEADER.fullmatch(_key_of(layout, at))]
    if given is not None and given not in numbers:
        names.insert(0, given)
    name_column = next(iter(names), None)
    is_chosen = given is not None and layout.columns[given].rank == CHOSEN
    fit = [] if is_chosen else [at for at in numbers if _can_identify(layout, at, name_column)]
    identity = next(iter(fit), given)
    if identity is None:
        return
    if identity != given:
        match = Match(Structure.fields["structure"], rank=2, is_declared=False)
        _take_column(layout, spare, identity, match)
        if given in numbers:
            spare.append(given)
    if fit:
        layout.faults = [fault for fault in layout.faults if fault.field != "structure"]
    if (title := next((at for at in names if at != identity), None)) is not None:
        _take_column(layout, spare, title, Match(_NAME, rank=2, is_declared=False))


def _can_identify(layout: SheetLayout, number_column: int, name_column: int | None) -> bool:
    """Say whether a column of numbers should take the names' place.

    It must tell the rows apart as well as they do. It must do better if it only counts the rows,
    or if the names are under the field's own label.
    """
    numbers = _column_texts(layout, number_column)
    if name_column is None:
        return any(numbers)
    names = _column_texts(layout, name_column)
    by_number = {number or name for number, name in zip(numbers, names, strict=True)} - {""}
    gain = len(by_number) - len(set(names) - {""})
    if _counts_the_rows(layout, number_column) or _key_of(layout, name_column) == "structure":
        return gain > 0
    return any(numbers) and gain >= 0


def _counts_the_rows(layout: SheetLayout, at: int) -> bool:
    """Say whether a column is only a serial number: 1, 2, 3."""
    if not _SERIAL_HEADER.fullmatch(_key_of(layout, at)):
        return False
    filled = list(filter(None, _column_texts(layout, at)))
    return filled == [str(count) for count in range(1, len(filled) + 1)]


def _column_texts(layout: SheetLayout, at: int) -> list[str]:
    rows = layout.grid.rows[layout.first_row :]
    return [name_key(_text_of(cell_at(row, at))) for row in rows]


def _text_of(cell: RawCell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float | int) else str(date_text(cell))


def read_register_rows(layout: SheetLayout, rows: list[Row]) -> list[Row]:
    """Return a register's rows with their identity, title and details. Others are unchanged."""
    if layout.cls is not Structure:
        return rows
    for at, match in layout.columns.items():
        if match.key in _HEADERS:
            layout.columns[at] = match._replace(field=Structure.fields[match.key])
    labels = _label_details(layout)
    name_counts = Counter(name_key(_name_in(cells)) for _, cells in rows)
    first_rows: dict[str, Cells] = {}
    kept = []
    unnamed = []
    repeated = []
    for number, cells in rows:
        name = _name_in(cells)
        _gather_details(cells, labels)
        if NAME_IN_REGISTER in labels:
            _tidy_number(cells)
        _settle_identity(layout, cells, name, is_name_unique=name_counts[name_key(name)] == 1)
        if "structure" not in cells and _only_describes(layout, cells):
            unnamed.append(number)
            continue
        first = first_rows.setdefault(name_key(_text_of(cells.get("structure", ""))), cells)
        if first is not cells and _drop_contradictions(layout, cells, first):
            repeated.append(number)
        kept.append((number, cells))
    layout.note_rows("Left out for want of a name or number", unnamed)
    layout.note_rows(
        "Taken for an earlier row's structure, whose particulars are kept. If they are other "
        "structures, number them",
        repeated,
    )
    return kept


def _label_details(layout: SheetLayout) -> dict[str, str]:
    """Return the label of each cell that may be kept as a detail. No two are the same."""
    labels: dict[str, str] = {}
    for at, match in sorted(layout.columns.items()):
        if is_detail(match) or match.field in (_NAME, _YEAR):
            label = detail_label(layout.headers[at][:100])
            labels[match.key] = f"{label} ({at + 1})" if label in labels.values() else label
    return labels


def _name_in(cells: Cells) -> str:
    """Return a numbered row's name. A dot or a dash is no name."""
    name = _text_of(cells.get(NAME_IN_REGISTER, ""))
    return name if any(letter.isalnum() for letter in name) else ""


def _gather_details(cells: Cells, labels: dict[str, str]) -> None:
    """Move the name and the year to their fields, and all else that is labelled to the details."""
    name = _name_in(cells)
    if not name or cells.setdefault("title", name) == name:
        cells.pop(NAME_IN_REGISTER, None)
    if is_year(name_key(_text_of(cells.get(_YEAR.name, "")))):
        cells["completed"] = cells.pop(_YEAR.name)
    details = {label: _text_of(cells.pop(key)) for key, label in labels.items() if key in cells}
    if details:
        texts = (_text_of(cells.get("details", "")), join_details(details))
        cells["details"] = "; ".join(filter(None, texts))


def _tidy_number(cells: Cells) -> None:
    """Undo what a spreadsheet does to a number, such as 101,110 or 101110.0. A dash is none."""
    number = _text_of(cells.pop("structure", ""))
    if re.fullmatch(r"\d{1,3}(,\d{3})+|\d{1,3}( \d{3})+|\d+\.0", number):
        number = re.sub(r"[, ]|\.0$", "", number)
    if any(letter.isalnum() for letter in number):
        cells["structure"] = number


def _settle_identity(layout: SheetLayout, cells: Cells, name: str, is_name_unique: bool) -> None:
    """Let a row with no number go by its name, and note the name of one that has both."""
    if name and "structure" not in cells:
        cells["structure"] = name
        if cells["title"] == name:
            del cells["title"]
    elif name and is_name_unique:
        cells[NAME_IN_REGISTER] = name
        cells[NUMBER_LABEL] = layout.header_of("structure")


def _descriptive_fields(layout: SheetLayout) -> set[str]:
    """Return the fields of this table that only describe a structure, and judge nothing."""
    has_years = any(match.field is _YEAR for match in layout.columns.values())
    return {*_HEADERS, "details", *(["completed"] if has_years else [])}


def _only_describes(layout: SheetLayout, cells: Cells) -> bool:
    return layout.header_of("structure") != "" and cells.keys() <= _descriptive_fields(layout)


def _drop_contradictions(layout: SheetLayout, cells: Cells, first: Cells) -> bool:
    """Drop what describes a structure otherwise than its first row, and say whether any did."""
    shared = _descriptive_fields(layout) & cells.keys()
    differing = [name for name in shared if first.setdefault(name, cells[name]) != cells[name]]
    for name in differing:
        del cells[name]
    return bool(differing)
