"""The blocks that a page is made of. Numbers stay in base units until they are drawn."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

from fieldkit.rules.check import Check, Verdict
from fieldkit.rules.open_item import Urgency
from fieldkit.units.dates import day_of, has_time, moment_of
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display, format_significant


class Amount(NamedTuple):
    """A number that brings its own dimension, for a column that mixes them."""

    value: float
    dimension: Dimension


class BoldText(str):
    """Text that is set in bold, where type allows."""


class Link(NamedTuple):
    """In a workbook, text that jumps to a row."""

    text: str
    sheet: str
    row: int


Cell = str | float | date | Verdict | Urgency | Amount | Link | None


class Column(NamedTuple):
    label: str
    dimension: Dimension | None = None


def columns_of(*labels: str) -> list[Column]:
    """Return columns that have no unit."""
    return [Column(label) for label in labels]


class Table(NamedTuple):
    """Rows under headings. Put free text last, as terminals disagree on some scripts' width."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]

    def select_columns(self, labels: Sequence[str]) -> "Table":
        own = [column.label for column in self.columns]
        return self.at([own.index(label) for label in labels])

    def at(self, places: Sequence[int]) -> "Table":
        rows = [[row[at] for at in places] for row in self.rows]
        return Table(self.title, [self.columns[at] for at in places], rows)

    def without_blanks(self) -> "Table":
        """Return the table without the columns that no row fills in."""
        places = range(len(self.columns))
        return self.at([at for at in places if any(r[at] not in (None, "") for r in self.rows)])


class Facts(NamedTuple):
    """Names with their values."""

    title: str
    items: Sequence[tuple[str, Cell]]


class TendonMap(Facts):
    """Each tendon's name and state. A screen draws it as a grid of symbols."""


class Step(NamedTuple):
    """One line of working: the formula with its numbers put in, and what it gives."""

    label: str
    working: str
    result: Cell = None
    clause: str = ""


class Working(NamedTuple):
    title: str
    steps: Sequence[Step]


class Checks(NamedTuple):
    title: str
    checks: Sequence[Check]


class Note(NamedTuple):
    """A sentence, with the verdict that it explains if it has one."""

    text: str
    verdict: Verdict | None = None


class Caution(Note):
    """A reminder or a question. It stands out, but it is no verdict and carries no such word."""


class Series(NamedTuple):
    """One line or set of points on a plot. On a dated plot, x is a day's ordinal."""

    label: str
    points: Sequence[tuple[float, float]]
    style: Literal["line", "points", "limit"] = "line"


class Plot(NamedTuple):
    """A chart. Where x is not a quantity, `ticks` names its positions 1, 2, 3 and so on."""

    title: str
    x: Column
    y: Column
    series: Sequence[Series]
    dated: bool = False
    ticks: Sequence[str] = ()


Block = Table | Facts | Working | Checks | Note | Plot


def is_empty(block: Block) -> bool:
    """Return whether a block is a table or list with nothing in it, which pages leave out."""
    return not isinstance(block, Note | Plot) and not block[-1]


def date_cell(when: str) -> date | None:
    """Return a stored date as a cell, with its time if it has one."""
    return None if not when else moment_of(when) if has_time(when) else day_of(when)


def cell_text(cell: Cell, show: Display, dimension: Dimension | None = None) -> str:
    """Return a cell as text. A bare number is in `dimension`, and is shown without its unit."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    if isinstance(cell, Verdict | Urgency):
        return cell.mark
    if isinstance(cell, Link):
        return cell.text
    if isinstance(cell, Amount):
        return show(cell.value, cell.dimension)
    if isinstance(cell, date):
        return cell.isoformat(" ", "minutes") if isinstance(cell, datetime) else cell.isoformat()
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return show.number(cell, dimension) if dimension else format_significant(cell)
