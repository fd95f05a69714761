"""A file's cells, before anything is known of their meaning, and the limits on their number."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from fieldkit.errors import FileError

LARGEST_FILE = 50 * 2**20
LARGEST_UNPACKED = 500 * 2**20
MOST_ROWS = 500_000
MOST_COLUMNS = 500
MOST_CELLS = 10_000_000
HEADER_WITHIN = 50
HELP_SHEET = "Help"  # The tab of a template that explains its columns.

RawCell = str | float | date
Place = tuple[int, int]  # Row and column, from 0.
# Returns how much a row looks like the header that is wanted.
HeaderScore = Callable[[Sequence[RawCell]], float]


class OversizeSheet(FileError):
    """A sheet has more rows, columns or cells than the limits allow."""


@dataclass
class Marks:
    """How a spreadsheet's cells look, beyond their values. Rows and columns count from 0."""

    across: list[tuple[int, int, int]] = field(default_factory=list)  # Merged: row, left, right.
    down: list[tuple[int, int, int]] = field(default_factory=list)  # Merged: column, top, bottom.
    struck: set[Place] = field(default_factory=set)
    comments: dict[Place, str] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    is_filtered: bool = False  # A filter is what hides the rows.
    counts_from_1904: bool = False


@dataclass
class Grid:
    """The cells of a text file or of one tab."""

    rows: Sequence[Sequence[RawCell]]
    delimiter: str = ""  # Empty for a spreadsheet.
    sheet: str = ""
    sheets: Sequence[str] = ()
    alike_tabs: list[str] = field(default_factory=list)  # Others like it, which are not read.
    notes: Sequence[str] = ()
    marks: Marks = field(default_factory=Marks)
    has_quotes: bool = False  # Only then can a text file's cell run over several lines.
    # Returns each number's text, such as 1.10. It can be slow, and only a name needs it.
    find_shown_numbers: Callable[[], Mapping[Place, str]] = dict

    def release_cells(self) -> None:
        """Free the memory of the cells, once they have been read."""
        self.rows = ()
        self.find_shown_numbers = dict


def refuse_oversize(name: str, rows: int, columns: int) -> None:
    """Raise OversizeSheet if a sheet of this size is past a limit."""
    if rows > MOST_ROWS:
        raise OversizeSheet(f"{name} has more than the limit of {MOST_ROWS:,} rows.")
    if columns > MOST_COLUMNS:
        raise OversizeSheet(f"{name} has more than the limit of {MOST_COLUMNS} columns.")
    if rows * columns > MOST_CELLS:
        raise OversizeSheet(f"{name} has more than the limit of {MOST_CELLS:,} cells.")


def cell_at(row: Sequence[RawCell], at: int) -> RawCell:
    """Return a row's cell, or a blank if the row is shorter."""
    return row[at] if at < len(row) else ""


def filled_cells(row: Sequence[RawCell]) -> list[RawCell]:
    return [cell for cell in row if cell != ""]


def first_text(row: Sequence[RawCell]) -> str:
    return next((str(cell) for cell in row if cell != ""), "")


def column_letter(at: int) -> str:
    """Return a spreadsheet's name for a column that is counted from 0: A, B, ... AA."""
    return (column_letter(at // 26 - 1) if at >= 26 else "") + chr(65 + at % 26)


def name_cell(number: int, at: int) -> str:
    return f"cell {column_letter(at)}{number}"
