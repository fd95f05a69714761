"""What the user said about a file, and what was worked out about its table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from fieldkit.errors import Fault
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Field, Record
from fieldkit.sheets.columns.headers import Match
from fieldkit.sheets.files.grid import Grid, RawCell

# A row's number, counted from 1, and its filled cells by field.
Row = tuple[int, dict[str, RawCell]]
AS_CHOSEN = "as you chose"  # Why a column that the user ignores is not read.
WARNING = "Warning: "  # Begins a note that may change a verdict.


class Rows:
    """Many rows, held as two lists. A pair for each would keep the garbage collector busy."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self.numbers: list[int] = []
        self.cells: list[dict[str, RawCell]] = []
        for number, cells in rows:
            self.numbers.append(number)
            self.cells.append(cells)

    def __iter__(self) -> Iterator[Row]:
        return zip(self.numbers, self.cells, strict=True)

    def __len__(self) -> int:
        return len(self.numbers)


@dataclass(frozen=True)
class ImportOptions:
    """What the user has said about a file."""

    sheet: str = ""
    encoding: str = ""
    # From a header's key, or "columnf" for column F, to a text such as "reading, end A (mm)".
    columns: Mapping[str, str] = field(default_factory=dict)
    # A field's text, for the rows that have none. It replaces a fact above the header.
    fixed: Mapping[str, str] = field(default_factory=dict)
    # These two replace the project's settings of the same names.
    date_order: str = ""
    decimal_mark: str = ""
    # Row numbers to leave out, and to read even if they would be left out.
    skip_rows: frozenset[int] = frozenset()
    keep_rows: frozenset[int] = frozenset()


class Fact(NamedTuple):
    """A value above the header that holds for every row."""

    match: Match
    label: str
    value: RawCell
    row: int


@dataclass
class SheetLayout:
    """A table's header, the meaning of its columns, and the notes and faults found so far."""

    cls: type[Record]
    grid: Grid
    options: ImportOptions
    headers: list[str] = field(default_factory=list)
    columns: dict[int, Match] = field(default_factory=dict)
    not_read: dict[int, str] = field(default_factory=dict)  # Why a known column is not read.
    facts: list[Fact] = field(default_factory=list)
    worked_out: set[str] = field(default_factory=set)  # Fields that follow from other cells.
    time_column: int | None = None  # Clock times that belong with the date.
    header_row: int = 0  # The header's first row, counted from 1 as a spreadsheet does.
    first_row: int = 0  # The index of the first row below the header and its units.
    score: float = 0.0  # About how many fields the header names.
    # One header row names all that the kind needs, by the fields' own labels and aliases. Little
    # is guessed about such a table, so that its records keep their ids from version to version.
    is_tidy: bool = False
    left_out: dict[str, list[int]] = field(default_factory=dict)  # Row numbers, by the reason.
    passed_over: list[int] = field(default_factory=list)  # Rows that hold something but no record.
    notes: list[str] = field(default_factory=list)
    matching: list[str] = field(default_factory=list)  # The notes on how columns were matched.
    faults: list[Fault] = field(default_factory=list)

    def sources(self) -> Iterator[tuple[Match, str]]:
        """Yield each column and fact that is read, with its header or label."""
        yield from ((match, self.headers[at]) for at, match in sorted(self.columns.items()))
        yield from ((fact.match, fact.label) for fact in self.facts)

    def header_of(self, name: str) -> str:
        """Return the first header or label that gives a field, or "" if none does."""
        return next((text for match, text in self.sources() if match.field.name == name), "")

    def gives(self, name: str) -> bool:
        """Say whether a column, a fact or the user gives a field."""
        sources = (match.field.name for match, _ in self.sources())
        return name in sources or bool(self.options.fixed.get(name))

    @property
    def missing(self) -> list[Field]:
        """The required fields that nothing gives."""
        return [s for name, s in self.cls.fields.items() if s.required and not self.gives(name)]

    @property
    def unknown(self) -> list[str]:
        """The headers that mean nothing for this kind of record."""
        known = {*self.columns, *self.not_read, self.time_column}
        return [header for at, header in enumerate(self.headers) if header and at not in known]

    def refuse(self, name: str, cause: str, row: int | None = None, header: str = "") -> None:
        """Add a fault in one cell of a field's column, or with no row, in the whole column."""
        header = header or self.header_of(name)
        self.faults.append(Fault(name, cause, row or self.header_row, header))

    def doubt(self, cause: str, row: int, header: str, is_sure: bool = True) -> None:
        """Refuse a site's sheet, or warn if unsure. Scripts rely on a tidy table, so it warns."""
        if self.is_tidy or not is_sure:
            self.warn(f'row {row}, column "{header}": {cause}.')
        else:
            self.refuse("", cause, row, header)

    def warn(self, text: str) -> None:
        """Add a note that stands before the others, since it may change a verdict."""
        if (note := WARNING + text) not in self.notes:
            self.notes.insert(sum(one.startswith(WARNING) for one in self.notes), note)

    def leave_out(self, why: str, number: int) -> None:
        """Record that a row is not read. `why` begins the note that lists such rows."""
        self.left_out.setdefault(why, []).append(number)

    def note_rows(self, what: str, numbers: list[int]) -> None:
        """Add a note that lists some rows, if there are any."""
        if numbers:
            self.notes.append(f"{what}: {name_rows(numbers, 8)}.")


def name_rows(numbers: list[int], most: int) -> str:
    """Return "row 3" or "rows 3, 4", naming at most that many."""
    return f"{'rows' if len(set(numbers)) > 1 else 'row'} {join_names(map(str, numbers), most)}"
