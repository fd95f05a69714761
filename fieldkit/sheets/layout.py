"""Finds the table in a grid: its header, its units, and the rows that are records."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from fieldkit.errors import Fault
from fieldkit.schema.record import Record
from fieldkit.sheets.grid import HEADER_WITHIN, Grid, RawCell
from fieldkit.sheets.headers import Match, header_score, match_header, takes_unit

_TOTAL = re.compile(r"(grand |sub[- ]?)?totals?\b|(sum|average|mean)\b", re.IGNORECASE)
_NO_VALUE = ("-", "--", "–", "—", "n/a", "na")
_CARRIED_DOWN = ("member", "structure")

Row = tuple[int, dict[str, RawCell]]


@dataclass
class Layout:
    cls: type[Record]
    grid: Grid
    headers: list[str] = field(default_factory=list)
    columns: dict[int, Match] = field(default_factory=dict)
    header_row: int = 0  # Counted from 1, as a spreadsheet does.
    first_row: int = 0
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    def header_of(self, name: str) -> str:
        found = (self.headers[at] for at, match in self.columns.items() if match.field.name == name)
        return next(found, "")

    @property
    def unknown(self) -> list[str]:
        return [
            header for at, header in enumerate(self.headers) if header and at not in self.columns
        ]


def find_layout(cls: type[Record], grid: Grid, chosen: Mapping[str, str]) -> Layout:
    layout, top = Layout(cls, grid), grid.rows[:HEADER_WITHIN]
    if not any(cell != "" for row in top for cell in row):
        layout.faults.append(Fault("", "The file is empty: it needs a header row."))
        return layout

    def likeness(at: int) -> tuple[int, int]:
        words = sum(isinstance(cell, str) and cell[:1].isalpha() for cell in top[at])
        return header_score(cls, top[at], chosen), words

    at = max(range(len(top)), key=likeness)
    layout.headers = [" ".join(str(cell).split()) for cell in top[at]]
    layout.header_row = layout.first_row = at + 1
    matches = {
        at: match
        for at, text in enumerate(layout.headers)
        if (match := match_header(cls, text, chosen))
    }
    for at, match in sorted(matches.items(), key=lambda pair: pair[1].rank):
        rival = next(
            (other for other in layout.columns.values() if other.field is match.field), None
        )
        if rival is None:
            layout.columns[at] = match
        elif rival.rank == match.rank:
            cause = f'is a second column for {match.field.label}, beside "{layout.header_of(match.field.name)}"'
            layout.faults.append(
                Fault(match.field.name, cause, layout.header_row, layout.headers[at])
            )
    _take_unit_row(layout)
    return layout


def _take_unit_row(layout: Layout) -> None:
    below = layout.grid.rows[layout.header_row : layout.header_row + 1]
    cells = {
        at: str(cell).strip("()[] ")
        for row in below
        for at, cell in enumerate(row)
        if at in layout.columns
    }
    units = {
        at: text
        for at, text in cells.items()
        if takes_unit(layout.columns[at].field, text, layout.cls) and text
    }
    # A header merged down over both rows repeats itself.
    rest = (text for at, text in cells.items() if at not in units and text != layout.headers[at])
    if units and all(re.fullmatch(r"|-+|nos?\.?|units?|[dmy/.-]+", text.lower()) for text in rest):
        layout.first_row += 1
        layout.columns |= {at: layout.columns[at]._replace(unit=unit) for at, unit in units.items()}


def data_rows(layout: Layout) -> Iterator[Row]:
    """Each row's filled cells by field, without blank, total and repeated header rows."""
    rows, carried = layout.grid.rows, dict[str, RawCell]()
    last_full = max(
        (at for at, row in enumerate(rows) if sum(cell != "" for cell in row) > 1), default=0
    )
    skipped, filled_down = [], []
    for at in range(layout.first_row, len(rows)):
        row, cells = rows[at], _cells(layout, rows[at])
        if not cells or row == rows[layout.header_row - 1]:
            continue
        if _is_aside(layout, row, cells, after_table=at > last_full):
            skipped.append(at + 1)
            continue
        if layout.grid.delimiter and len(row) > len(layout.headers):
            cause = "has more cells than the header. Put quotes round any value with a comma in it"
            layout.faults.append(Fault("", cause, at + 1))
            continue
        for name in _CARRIED_DOWN:
            spec = layout.cls.fields.get(name)
            if name in cells:
                carried[name] = cells[name]
            elif (
                name in carried
                and spec
                and spec.required
                and spec.refers
                and layout.cls.kind.key != (name,)
            ):
                cells[name] = carried[name]
                filled_down.append(at + 1)
        yield at + 1, cells
    if skipped:
        layout.notes.append(f"Skipped as totals or remarks: {_row_list(skipped)}.")
    if filled_down:
        layout.notes.append(
            f"A blank {' or '.join(carried)} was taken from the row above: {_row_list(filled_down)}."
        )


def _cells(layout: Layout, row: Sequence[RawCell]) -> dict[str, RawCell]:
    cells = {}
    for at, match in layout.columns.items():
        cell = row[at] if at < len(row) else ""
        is_text = match.field.type in ("text", "name", "names", "choice", "file")
        if cell != "" and (is_text or not (isinstance(cell, str) and cell.lower() in _NO_VALUE)):
            cells[match.field.name] = cell
    return cells


def _is_aside(
    layout: Layout, row: Sequence[RawCell], cells: Mapping[str, RawCell], after_table: bool
) -> bool:
    """A row that has all that a record needs is a record, even if its member is named Total."""
    filled = [cell for cell in row if cell != ""]
    first = filled[0] if isinstance(filled[0], str) else ""
    required = [name for name, spec in layout.cls.fields.items() if spec.required]
    if re.fullmatch(r"(grand |sub[- ]?)?totals?:?", first, re.IGNORECASE) and len(required) == 1:
        return True
    if all(name in cells for name in required):
        return False
    is_remark = len(filled) == 1 and (first.startswith("#") or (after_table and " " in first))
    return is_remark or bool(_TOTAL.match(first))


def _row_list(numbers: Sequence[int]) -> str:
    more = f" and {len(numbers) - 8} more" if len(numbers) > 8 else ""
    return f"row{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:8]))}{more}"
