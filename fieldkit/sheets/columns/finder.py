"""Finds the table in a grid: its header, its columns and their units, and the facts above it."""

import re

from fieldkit.errors import Fault
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Record
from fieldkit.sheets.columns.choices import describe_match
from fieldkit.sheets.columns.facts import lift_facts, take_tendon_from_tab
from fieldkit.sheets.columns.header_rows import find_header
from fieldkit.sheets.columns.headers import (
    DATE_PATTERN,
    Match,
    header_key,
    split_label_and_unit,
    takes_unit,
)
from fieldkit.sheets.columns.increments import refuse_increments
from fieldkit.sheets.columns.matching import choose_columns
from fieldkit.sheets.columns.spare import (
    match_spare_efficiency,
    match_spare_member,
    match_spare_readings,
    refuse_unsafe_columns,
)
from fieldkit.sheets.columns.units import refuse_stations_from_middle, take_stated_units
from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.files.grid import HEADER_WITHIN, Grid, cell_at
from fieldkit.sheets.layout import ImportOptions, SheetLayout
from fieldkit.units.dates import is_clock_time
from fieldkit.units.dimensions import unit_key
from fieldkit.units.numbers import normalise_text

_NO_UNIT = re.compile(r"|-+|nos?\.?|units?", re.IGNORECASE)


def find_layout(cls: type[Record], grid: Grid, options: ImportOptions) -> SheetLayout:
    """Return the layout of a grid's table. What cannot be settled is left in its `faults`."""
    layout = SheetLayout(cls, grid, options, notes=list(grid.notes))
    if not (header := find_header(cls, grid, options.columns)):
        cause = f"The file is empty: it needs a header within its first {HEADER_WITHIN} rows."
        layout.faults.append(Fault("", cause))
        return layout
    layout.headers, layout.score = [" ".join(parts) for parts in header.parts], header.score
    layout.header_row, layout.first_row = header.top + 1, header.bottom + 1
    if header.bottom > header.top:
        layout.notes.append(f"Joined rows {header.top + 1} to {header.bottom + 1} as the header.")
    choose_columns(layout, header.parts)
    match_spare_readings(layout)
    match_spare_efficiency(layout)
    _take_unit_row(layout)
    lift_facts(layout)
    take_tendon_from_tab(layout)
    match_spare_member(layout)
    refuse_unsafe_columns(layout)
    take_stated_units(layout)
    refuse_stations_from_middle(layout)
    refuse_increments(layout)
    _take_time_column(layout)
    _note_guesses(layout)
    return layout


def _take_unit_row(layout: SheetLayout) -> None:
    """Take units from a row below the header, if it has a unit and no number or date."""
    rows = layout.grid.rows
    below = range(layout.first_row, min(layout.first_row + 3, len(rows)))
    index = next((at for at in below if any(cell != "" for cell in rows[at])), None)
    if index is None:
        return
    texts = {
        at: text
        for at, cell in enumerate(rows[index])
        if at in layout.columns
        and layout.columns[at].field.type in ("number", "count", "date")
        and cell != cell_at(rows[layout.first_row - 1], at)  # A header merged down over both.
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
        if match.rank == 0 and match.unit:  # The user chose it.
            continue
        if _is_another_unit(match, unit):
            layout.refuse(match.field.name, f'has another unit, "{unit}", in the row below')
        layout.columns[at] = match._replace(unit=unit)


def _is_another_unit(match: Match, unit: str) -> bool:
    dimension = match.field.dimension
    if not match.unit or dimension is None or unit_key(match.unit) == unit_key(unit):
        return False
    return bool(match.field.find_dimension) or dimension.find(match.unit) != dimension.find(unit)


def _take_time_column(layout: SheetLayout) -> None:
    """Find a column headed "Time". Times of day join the date, and whole dates serve as it."""
    date = layout.cls.fields.get("date")
    if not (date and (layout.header_of("date") or not layout.gives("date"))):
        return
    for at, header in enumerate(layout.headers):
        if header_key(header) == "time" and at not in (*layout.columns, *layout.not_read):
            cells = {cell_at(row, at) for row in layout.grid.rows[layout.first_row :]}
            times = cells - {"", "-", header}
            clocks = sum(is_clock_time(str(cell)) for cell in times)
            if not layout.header_of("date"):
                layout.columns |= {} if clocks else {at: Match(date, is_declared=False)}
            elif clocks and (clocks == len(times) or not layout.is_tidy):
                layout.time_column = at


def _note_guesses(layout: SheetLayout) -> None:
    """Add a note of each column and fact that was interpreted, or not read."""
    headers, notes = layout.headers, layout.matching
    columns = sorted(layout.columns.items())
    if facts := [
        f'"{fact.label}" for {describe_match(layout.cls, fact.match)}' for fact in layout.facts
    ]:
        notes.append(f"From above the header, took {', '.join(facts)}.")
    if taken := [
        f'"{headers[at]}" for {describe_match(layout.cls, m)}'
        for at, m in columns
        if not m.is_declared
    ]:
        notes.append(f"Took {join_names(taken, 12)}.")
    for at, match in columns:
        said = header_key(split_label_and_unit(headers[at])[0])
        for header, meaning in vocabulary_of(layout.cls).guesses.items():
            if match.rank and said == header_key(header):
                layout.notes.append(f'"{headers[at]}" was taken as {meaning}.')
    if hidden := [
        f'"{headers[at]}"' for at, _ in columns if at in layout.grid.marks.hidden_columns
    ]:
        layout.notes.append(
            f"Read columns that are hidden: {', '.join(hidden)}. --column ignores one."
        )
    if unread := [f'"{headers[at]}" ({why})' for at, why in sorted(layout.not_read.items())]:
        notes.append(f"Did not read {join_names(unread, 12)}.")
    if layout.unknown:
        quoted = ", ".join(f'"{header[:100]}"' for header in layout.unknown)
        notes.append(f"Ignored unknown columns: {quoted}.")
    layout.notes += notes
