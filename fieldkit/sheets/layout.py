"""Finds the table in a grid: its header, and which field and unit each column holds."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from fieldkit.errors import Fault
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Record
from fieldkit.sheets.grid import HEADER_WITHIN, Grid, RawCell
from fieldkit.sheets.headers import Match, header_key, header_score, match_header, takes_unit
from fieldkit.units.dates import is_clock_time
from fieldkit.units.dimensions import unit_key
from fieldkit.units.numbers import normalise_text

DATE_PATTERN = re.compile(r"[dmy]+([-/. ])[dm]+\1[dmy]+( hh?:mm(:ss)?)?", re.IGNORECASE)
_NO_UNIT = re.compile(r"|-+|nos?\.?|units?", re.IGNORECASE)


@dataclass
class Layout:
    cls: type[Record]
    grid: Grid
    headers: list[str] = field(default_factory=list)
    columns: dict[int, Match] = field(default_factory=dict)
    time_column: int | None = None  # Clock times that belong with the date.
    header_row: int = 0  # Counted from 1, as a spreadsheet does.
    first_row: int = 0  # The index of the first row below the header and its units.
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def header_of(self, name: str) -> str:
        found = (self.headers[at] for at, match in self.columns.items() if match.field.name == name)
        return next(found, "")

    @property
    def unknown(self) -> list[str]:
        known = {*self.columns, self.time_column}
        return [header for at, header in enumerate(self.headers) if header and at not in known]

    def refuse(self, name: str, cause: str, row: int | None = None) -> None:
        """A fault in one cell of a field's column, or with no row, in the whole column."""
        self.faults.append(Fault(name, cause, row or self.header_row, self.header_of(name)))

    def note_rows(self, what: str, numbers: list[int]) -> None:
        if numbers:
            rows = "rows" if len(set(numbers)) > 1 else "row"
            self.notes.append(f"{what}: {rows} {join_names(map(str, numbers), 8)}.")


def find_layout(cls: type[Record], grid: Grid, chosen: Mapping[str, str]) -> Layout:
    layout, top = Layout(cls, grid), grid.rows[:HEADER_WITHIN]
    filled = [at for at, row in enumerate(top) if any(cell != "" for cell in row)]
    if not filled:
        cause = f"The file is empty: it needs a header within its first {HEADER_WITHIN} rows."
        layout.faults.append(Fault("", cause))
        return layout

    def likeness(at: int) -> tuple[int, int]:
        words = sum(isinstance(cell, str) and cell[:1].isalpha() for cell in top[at])
        return header_score(cls, top[at], chosen), words

    best = max(filled, key=lambda at: likeness(at)[0])
    if not likeness(best)[0]:
        best = max(filled, key=likeness)
    layout.headers = [" ".join(str(cell).split()) for cell in top[best]]
    layout.header_row = layout.first_row = best + 1
    layout.note_rows("Skipped above the header", [at + 1 for at in filled if at < best])
    _match_columns(layout, chosen)
    _take_unit_row(layout)
    _take_time_column(layout, chosen)
    return layout


def _match_columns(layout: Layout, chosen: Mapping[str, str]) -> None:
    found = ((at, match_header(layout.cls, text, chosen)) for at, text in enumerate(layout.headers))
    matches = {at: match for at, match in found if match}
    taken: dict[str, Match] = {}
    for at, match in sorted(matches.items(), key=lambda pair: pair[1].rank):
        name = match.field.name
        if name not in taken:
            layout.columns[at] = taken[name] = match
        elif taken[name].rank == match.rank:
            cause = f'is a second column for {match.field.label}, beside "{layout.header_of(name)}"'
            layout.faults.append(Fault(name, cause, layout.header_row, layout.headers[at]))


def _take_unit_row(layout: Layout) -> None:
    """A row below the header that has a unit or a date's pattern, and no number or date."""
    rows = layout.grid.rows
    below = range(layout.header_row, min(layout.header_row + 3, len(rows)))
    index = next((at for at in below if any(cell != "" for cell in rows[at])), None)
    if index is None:
        return
    texts = {
        at: text
        for at, cell in enumerate(rows[index])
        if at in layout.columns
        and layout.columns[at].field.type in ("number", "count", "date")
        and str(cell) != layout.headers[at]  # A header merged down over both rows.
        and not _NO_UNIT.fullmatch(text := normalise_text(str(cell)).strip("()[] "))
    }
    known = {
        at
        for at, text in texts.items()
        if takes_unit(layout.columns[at].field, text, layout.cls) or DATE_PATTERN.fullmatch(text)
    }
    if not known or any(re.match(r"[-+.]?\d", texts[at]) for at in texts.keys() - known):
        return
    layout.first_row = index + 1
    for at, unit in texts.items():
        match = layout.columns[at]
        if _two_units(match, unit):
            layout.refuse(match.field.name, f'has another unit, "{unit}", in the row below')
        layout.columns[at] = match._replace(unit=unit)


def _two_units(match: Match, unit: str) -> bool:
    dimension = match.field.dimension
    if not match.unit or dimension is None or unit_key(match.unit) == unit_key(unit):
        return False
    return bool(match.field.find_dimension) or dimension.find(match.unit) != dimension.find(unit)


def _take_time_column(layout: Layout, chosen: Mapping[str, str]) -> None:
    if not layout.header_of("date") or "time" in chosen:
        return
    for at, header in enumerate(layout.headers):
        if header_key(header) == "time" and at not in layout.columns:
            cells = {cell_at(row, at) for row in layout.grid.rows[layout.first_row :]}
            times = cells - {"", "-", header}
            if times and all(is_clock_time(str(cell)) for cell in times):
                layout.time_column = at


def cell_at(row: list[RawCell], at: int) -> RawCell:
    return row[at] if at < len(row) else ""
