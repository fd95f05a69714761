"""What the user said about a file, and what was worked out about its table."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from fieldkit.errors import Fault
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Field, Record, Role
from fieldkit.sheets.columns.headers import IGNORE, Match, header_key, position_key
from fieldkit.sheets.columns.vocabulary import Vocabulary, vocabulary_of, words_of
from fieldkit.sheets.files.grid import Grid, RawCell, cell_at

Cells = dict[str, RawCell]  # A row's filled cells, by field.
Row = tuple[int, Cells]  # With the row's number, counted from 1.
AS_CHOSEN = "as you chose"  # Why a column that the user ignores is not read.
# What a column may add to the fields of others.
TIME = "time"
UNIT = "unit"
SET = "set of specimens"
CASTING = "casting date"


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
    # The keys of what may stay unread in any sheet like this, unless it tells of trouble.
    confirmed: frozenset[str] = frozenset()


class Fact(NamedTuple):
    """A value above the header that holds for every row."""

    match: Match
    label: str
    value: RawCell
    row: int


class Weight(Enum):
    """How much hangs on something that was not read."""

    MAY_MATTER = auto()
    CHANGES_VERDICT = auto()
    MISDATES = auto()
    TELLS_OF_TROUBLE = auto()


class SheetDoubt(NamedTuple):
    """Something that a sheet holds and its records do not, and that could bear on a verdict."""

    place: str  # Such as "cell H2".
    finding: str  # The rest of the clause, such as 'says "1 strand broken"'.
    key: str  # The user answers it by this.
    advice: str
    rows: Sequence[int] = ()  # With none, it is about the whole sheet.
    weight: Weight = Weight.MAY_MATTER
    remark: str = ""  # The text, if it is in a column of notes and so may be on record anyway.
    is_one_off: bool = False  # An answer holds for this file, and not for others like it.


@dataclass
class SheetLayout:
    """A table's header, the meaning of its columns, and the notes and faults found so far."""

    cls: type[Record]
    grid: Grid
    options: ImportOptions
    headers: list[str] = field(default_factory=list)
    columns: dict[int, Match] = field(default_factory=dict)
    companions: dict[int, str] = field(default_factory=dict)  # Such as TIME, by their column.
    unit_columns: dict[int, int] = field(default_factory=dict)  # By the column of their figures.
    not_read: dict[int, str] = field(default_factory=dict)  # Why a known column is not read.
    facts: list[Fact] = field(default_factory=list)
    worked_out: set[str] = field(default_factory=set)  # Fields that follow from other cells.
    header_row: int = 0  # The header's first row, counted from 1 as a spreadsheet does.
    first_row: int = 0  # The index of the first row below the header and its units.
    score: float = 0.0  # About how many fields the header names.
    # One header row names all that the kind needs, by the fields' own labels and aliases. Little
    # is guessed about such a table, so that its records keep their ids from version to version.
    is_tidy: bool = False
    system: str = "si"  # The project's units, which bare figures are in.
    left_out: dict[str, list[int]] = field(default_factory=dict)  # Row numbers, by the reason.
    record_rows: list[int] = field(default_factory=list)
    odd_rows: list[int] = field(default_factory=list)  # Those of points that may be mistyped.
    notes: list[str] = field(default_factory=list)
    matching: list[str] = field(default_factory=list)  # The notes on how columns were matched.
    doubts: list[SheetDoubt] = field(default_factory=list)
    answered: list[SheetDoubt] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return vocabulary_of(self.cls)

    @property
    def asks(self) -> bool:
        """Whether unread figures could bear on a verdict on this kind of record."""
        return self.vocabulary.asks and self.cls.kind.role is not Role.DECISION

    @property
    def missing(self) -> list[Field]:
        """The required fields that nothing gives. A list that adds to records needs only names."""
        given = [name for name in self.cls.fields if self.gives(name)]
        if self.cls.kind.only_adds(given):
            return []
        implied = {self.cls.fields[name].may_give for name in given}
        required = (spec for spec in self.cls.fields.values() if spec.required)
        return [spec for spec in required if spec.name not in (*given, *implied)]

    @property
    def unread(self) -> dict[int, str]:
        """The header of each column that is not read, by its place."""
        read = {*self.columns, *self.companions}
        return {at: header for at, header in enumerate(self.headers) if at not in read}

    @property
    def unknown(self) -> dict[int, str]:
        """The unread headers that mean nothing for this kind of record."""
        return {at: text for at, text in self.unread.items() if text and at not in self.not_read}

    @property
    def remark_columns(self) -> list[int]:
        """The column of notes, and those that are not read and so may hold anything."""
        return [*self.unread, *(at for at, match in self.columns.items() if match.key == "notes")]

    def cell(self, number: int, at: int) -> RawCell:
        return cell_at(self.grid.rows[number - 1], at)

    def cells_below(self, at: int) -> set[RawCell]:
        """Return the different values in a column, without its header."""
        cells = {cell_at(row, at) for row in self.grid.rows[self.first_row :]}
        return cells - {"", "-", self.headers[at]}

    def visible_rows(self, numbers: Iterable[int]) -> Iterator[tuple[int, list[RawCell]]]:
        """Yield those rows that are not hidden or skipped, with a dash for a struck-out cell."""
        marks = self.grid.marks
        for number in numbers:
            if number - 1 not in marks.hidden_rows and number not in self.options.skip_rows:
                cells = enumerate(self.grid.rows[number - 1])
                yield number, ["-" if (number - 1, at) in marks.struck else c for at, c in cells]

    def sources(self) -> Iterator[tuple[Match, str]]:
        """Yield each column and fact that is read, with its header or label."""
        yield from ((match, self.headers[at]) for at, match in sorted(self.columns.items()))
        yield from ((fact.match, fact.label) for fact in self.facts)

    def header_of(self, name: str) -> str:
        """Return the first header or label that gives a field, or "" if none does."""
        return next((text for match, text in self.sources() if match.field.name == name), "")

    @property
    def water_includes_ice(self) -> bool:
        return {"ice", "including"} <= words_of(self.header_of("water"))

    def unit_of(self, name: str) -> str:
        """Return a field's unit. Where its columns differ, the others' cells carry their own."""
        return next((m.unit for m, _ in self.sources() if m.field.name == name and m.unit), "")

    def find_companion(self, role: str) -> int | None:
        return next((at for at, own in self.companions.items() if own == role), None)

    def gives(self, name: str) -> bool:
        """Return whether a column, a fact or the user gives a field."""
        sources = (match.field.name for match, _ in self.sources())
        return name in sources or bool(self.options.fixed.get(name))

    def key_of_column(self, at: int) -> str:
        """Return the key by which the user has named a column, or else can name it."""
        own = header_key(self.headers[at])
        chosen = (key for key in (position_key(at), own) if key in self.options.columns)
        is_unique = own and [*map(header_key, self.headers)].count(own) == 1
        return next(chosen, own if is_unique else position_key(at))

    def refuse(self, name: str, cause: str, row: int | None = None, header: str = "") -> None:
        """Add a fault in one cell of a field's column, or with no row, in the whole column."""
        header = header or self.header_of(name)
        self.faults.append(Fault(name, cause, row or self.header_row, header))

    def doubt(self, doubt: SheetDoubt) -> None:
        """Add a doubt, to those that stand or to those that the user has answered."""
        if doubt.key in self.options.confirmed:
            is_answered = doubt.weight is not Weight.TELLS_OF_TROUBLE
        else:
            is_answered = self.options.columns.get(doubt.key) == IGNORE
        (self.answered if is_answered else self.doubts).append(doubt)

    def leave_out(self, why: str, number: int) -> None:
        """Record that a row is not read. `why` begins the note that lists such rows."""
        self.left_out.setdefault(why, []).append(number)

    def note_list(self, opening: str, items: Iterable[str]) -> None:
        """Add a note that lists some things, if there are any."""
        if listed := ", ".join(items):
            self.notes.append(f"{opening} {listed}.")

    def note_rows(self, what: str, numbers: list[int]) -> None:
        self.note_list(f"{what}:", [name_rows(numbers)] if numbers else [])


def name_rows(numbers: Sequence[int]) -> str:
    """Return "row 3" or "rows 3, 4", naming only the first few."""
    return f"{'rows' if len(set(numbers)) > 1 else 'row'} {join_names(map(str, numbers), 8)}"
