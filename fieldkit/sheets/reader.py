"""A file of one kind of record, as typed values that are ready to parse."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from fieldkit.errors import Fault
from fieldkit.files import read_bytes
from fieldkit.schema.parsing import ParseOptions
from fieldkit.schema.record import Field, Record
from fieldkit.sheets.conventions import infer_parse_options
from fieldkit.sheets.delimited import read_delimited
from fieldkit.sheets.entries import Entry, entries_of
from fieldkit.sheets.grid import LARGEST_FILE, Grid
from fieldkit.sheets.headers import header_score, importable_fields
from fieldkit.sheets.layout import Layout, find_layout
from fieldkit.sheets.rows import Row, data_rows, date_text
from fieldkit.sheets.spreadsheet import is_spreadsheet, read_spreadsheet
from fieldkit.units.numbers import MARK_NAMES


@dataclass(frozen=True)
class ImportOptions:
    """What the user has said about a file."""

    sheet: str = ""
    encoding: str = ""
    # From a header's key to a field's name, which a unit in brackets may follow.
    columns: Mapping[str, str] = field(default_factory=dict)
    # A field's text, for the rows that have none.
    fixed: Mapping[str, str] = field(default_factory=dict)
    # In place of the project's settings of the same names.
    date_order: str = ""
    decimal_mark: str = ""


@dataclass
class Sheet:
    layout: Layout
    habits: ParseOptions
    entries: list[Entry]

    def locate_faults(self, faults: Iterable[Fault], entry: Entry) -> list[Fault]:
        """With their rows and headers. A column at fault is not blamed again on every row."""
        placed = (self._locate_fault(fault, entry) for fault in faults)
        return [fault for fault in placed if fault.field not in self._columns_at_fault]

    @cached_property
    def _columns_at_fault(self) -> set[str]:
        return {fault.field for fault in self.layout.faults if fault.row == self.layout.header_row}

    def _locate_fault(self, fault: Fault, entry: Entry) -> Fault:
        name, row = fault.field, entry.rows[0]
        if "." in name:
            _, index, name = name.split(".")
            row = entry.rows[min(int(index), len(entry.rows) - 1)]
        spec = importable_fields(self.layout.cls).get(name)
        header = self.layout.header_of(name) or (spec.label if spec else "")
        return Fault(name, fault.cause, row, header)


def read_sheet(
    cls: type[Record], path: Path, habits: ParseOptions, choices: ImportOptions
) -> Sheet:
    """Faults of the table as a whole are left in `layout.faults`."""
    layout = _layout(cls, _grid(cls, path, choices), choices)
    habits = replace(
        habits,
        date_order=choices.date_order or habits.date_order,
        mark=MARK_NAMES.get(choices.decimal_mark, habits.mark),
    )
    # Without the names that say which rows belong together, every row would seem wrong.
    if not layout.headers or any(
        spec.name in cls.kind.key for spec in missing_fields(layout, choices)
    ):
        return Sheet(layout, habits, [])
    rows = list(data_rows(layout))
    layout.grid.rows.clear()
    habits = infer_parse_options(layout, rows, habits)
    if not rows and not layout.faults:
        layout.notes.append("There are no records below the header.")
    return Sheet(layout, habits, list(entries_of(layout, map(_dates_to_text, rows), choices.fixed)))


def missing_fields(layout: Layout, choices: ImportOptions) -> list[Field]:
    given = {match.field.name for match in layout.columns.values()} | choices.fixed.keys()
    return [spec for name, spec in layout.cls.fields.items() if spec.required and name not in given]


def _grid(cls: type[Record], path: Path, choices: ImportOptions) -> Grid:
    content = read_bytes(path, LARGEST_FILE)
    score = partial(header_score, cls, chosen=choices.columns)
    if is_spreadsheet(content):
        return read_spreadsheet(content, path.name, score, choices.sheet, cls.kind.name)
    return read_delimited(content, path.name, score, choices.encoding)


def _layout(cls: type[Record], grid: Grid, choices: ImportOptions) -> Layout:
    layout = find_layout(cls, grid, choices.columns)
    layout.notes[:0] = grid.notes
    if layout.unknown:
        quoted = ", ".join(f'"{header[:100]}"' for header in layout.unknown)
        layout.notes.append(f"Ignored unknown columns: {quoted}.")
    for spec in missing_fields(layout, choices) if layout.headers else ():
        layout.faults.append(
            Fault(spec.name, "this column is missing", layout.header_row, spec.label)
        )
    return layout


def _dates_to_text(row: Row) -> Row:
    cells = row[1]
    for name, cell in cells.items():
        if not isinstance(cell, str):
            cells[name] = date_text(cell)
    return row
