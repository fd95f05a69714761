"""A file of one kind of record, as typed values that are ready to parse."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from fieldkit.errors import Fault
from fieldkit.files import read_bytes
from fieldkit.schema.fields import Field
from fieldkit.schema.names import name_key
from fieldkit.schema.parsing import Habits
from fieldkit.schema.record import Record
from fieldkit.sheets.conventions import habits_of
from fieldkit.sheets.delimited import read_delimited
from fieldkit.sheets.grid import LARGEST_FILE
from fieldkit.sheets.headers import header_score, importable
from fieldkit.sheets.layout import Layout, Row, data_rows, find_layout
from fieldkit.sheets.spreadsheet import is_spreadsheet, read_spreadsheet
from fieldkit.units.dates import stamp
from fieldkit.units.numbers import plain_text


@dataclass(frozen=True)
class Choices:
    """What the user has said about a file."""

    sheet: str = ""
    encoding: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)  # A header's key, to a field's name.
    fixed: Mapping[str, str] = field(
        default_factory=dict
    )  # A field's text where the file has none.


class Entry(NamedTuple):
    """One record's values, and the rows that it came from: one for each of its parts."""

    rows: list[int]
    typed: dict[str, Any]


@dataclass
class Sheet:
    layout: Layout
    habits: Habits
    entries: list[Entry]

    def placed(self, fault: Fault, entry: Entry) -> Fault:
        """The fault with its row, and its column as the file spells it."""
        name, row = fault.field, entry.rows[0]
        if "." in name:
            _, index, name = name.split(".")
            row = entry.rows[min(int(index), len(entry.rows) - 1)]
        spec = importable(self.layout.cls).get(name)
        return Fault(
            name, fault.cause, row, self.layout.header_of(name) or (spec.label if spec else "")
        )


def read_sheet(cls: type[Record], path: Path, habits: Habits, choices: Choices) -> Sheet:
    """Faults of the table as a whole are left in `layout.faults`."""
    content, score = (
        read_bytes(path, LARGEST_FILE),
        partial(header_score, cls, chosen=choices.columns),
    )
    if is_spreadsheet(content):
        grid = read_spreadsheet(content, path.name, score, choices.sheet, cls.kind.name)
    else:
        grid = read_delimited(content, path.name, score, choices.encoding)
    layout = find_layout(cls, grid, choices.columns)
    layout.notes += grid.notes
    if layout.unknown:
        layout.notes.append(
            "Ignored unknown columns: " + ", ".join(f'"{name}"' for name in layout.unknown) + "."
        )
    for spec in missing_fields(layout, choices) if layout.headers else ():
        layout.faults.append(
            Fault(spec.name, "this column is missing", layout.header_row, spec.label)
        )
    if layout.faults:
        return Sheet(layout, habits, [])
    rows = list(data_rows(layout))
    habits = habits_of(layout, rows, habits)
    whole_table_faults = any(fault.row == layout.header_row for fault in layout.faults)
    entries = (
        []
        if whole_table_faults
        else list(_entries(layout, _with_text_dates(layout, rows), choices))
    )
    grid.rows.clear()
    return Sheet(layout, habits, entries)


def missing_fields(layout: Layout, choices: Choices) -> list[Field]:
    given = {match.field.name for match in layout.columns.values()} | choices.fixed.keys()
    return [spec for name, spec in layout.cls.fields.items() if spec.required and name not in given]


def _with_text_dates(layout: Layout, rows: Iterable[Row]) -> Iterator[Row]:
    specs = importable(layout.cls)
    for number, cells in rows:
        for name, cell in cells.items():
            if isinstance(cell, date):
                cells[name] = stamp(cell) if isinstance(cell, datetime) else cell.isoformat()
                if specs[name].type not in ("date", "text"):
                    cause = "the spreadsheet has turned this into a date. Format the column as text and type it again"
                    layout.faults.append(Fault(name, cause, number, layout.header_of(name)))
        yield number, cells


def _entries(layout: Layout, rows: Iterable[Row], choices: Choices) -> Iterator[Entry]:
    listed = next((spec for spec in layout.cls.fields.values() if spec.part), None)
    if listed is None:
        return (Entry([number], {**choices.fixed, **cells}) for number, cells in rows)
    groups: dict[tuple[str, ...], list[Row]] = {}
    key: tuple[str, ...] = ()
    for number, own in rows:
        cells, names = {**choices.fixed, **own}, layout.cls.kind.key
        continues = listed.name in cells and _part_number(cells[listed.name]) not in (0, 1)
        given = [name_key(str(cells.get(name, ""))) for name in names]
        if (
            continues
            and key
            and all(not mine or mine == theirs for mine, theirs in zip(given, key, strict=True))
        ):
            given = list(key)
        key = tuple(given)
        groups.setdefault(key if key[0] else (str(number),), []).append((number, cells))
    return (entry for group in groups.values() if (entry := _joined(layout, listed, group)))


def _part_number(cell: object) -> int | None:
    text = plain_text(str(cell)).removesuffix(".0")
    return int(text) if text.isdecimal() and len(text) < 10 else None


def _joined(layout: Layout, listed: Field, group: list[Row]) -> Entry | None:
    """Rows numbered in the list's column continue one record."""
    assert listed.part
    faults, label, what = (
        [],
        layout.header_of(listed.name) or listed.label,
        layout.cls.kind.singular,
    )
    numbers = {row: _part_number(cells.get(listed.name, "")) for row, cells in group}
    if len(group) > 1 or listed.name in group[0][1]:
        group = sorted(group, key=lambda row: numbers[row[0]] or 0)
        start = 0 if numbers[group[0][0]] == 0 else 1
        for wanted, (row, cells) in enumerate(group, start):
            if numbers[row] != wanted and (listed.name in cells or wanted > start):
                repeat = f"repeats the {what} of row {group[0][0]}. To continue it, number its rows in a {listed.label} column"
                cause = (
                    f"should be {wanted}: number the {listed.label}s 1, 2, 3"
                    if listed.name in cells
                    else repeat
                )
                faults.append(Fault(listed.name, cause, row, label))
                break
    typed: dict[str, Any] = {}
    for row, cells in group if not faults else ():
        for name, cell in cells.items():
            own = name != listed.name and name not in listed.part.fields
            if own and name_key(str(typed.setdefault(name, cell))) != name_key(str(cell)):
                cause = f"differs from row {group[0][0]}, which begins this {what}"
                faults.append(Fault(name, cause, row, layout.header_of(name)))
    typed[listed.name] = [
        {name: cells[name] for name in listed.part.fields if name in cells} for _, cells in group
    ]
    for (row, _), part in zip(group, typed[listed.name], strict=True):
        if len(group) > 1 and not part and not faults:
            faults.append(Fault(listed.name, "has no values", row, label))
    layout.faults += faults
    return None if faults else Entry([row for row, _ in group], typed)
