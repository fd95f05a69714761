"""The rows of a table that are records, without its blanks, totals, remarks and repeats."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from itertools import islice

from fieldkit.errors import Fault
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Field
from fieldkit.sheets.grid import RawCell
from fieldkit.sheets.layout import Layout, cell_at
from fieldkit.units.dates import format_moment, is_clock_time

# A row's number, counted from 1, and its filled cells by field.
Row = tuple[int, dict[str, RawCell]]

_TOTAL = re.compile(r"((grand |sub[- ]?)?totals?|sum|average|mean|মোট)(?!\w)[ :]*", re.IGNORECASE)
_REMARK = re.compile(
    r"# |(notes?|remarks?|source) ?:|signature( of|:|$)|page \d+( of \d+)?$"
    r"|(prepared|checked|approved|signed|printed|exported|generated) (by|on|at|from)\b",
    re.IGNORECASE,
)
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]{3,}!)")
_DASHES = ("-", "--", "---", "–", "—")
_NO_VALUE = {*_DASHES, *"n/a N/A N/a na NA n.a. N.A. null NULL".split()}
_DITTO_WORDS = {*"-do- -Do- -DO- ditto Ditto DITTO 〃".split()}
_DITTOS = {*_DITTO_WORDS, '"', "”", "''", ",,"}


def data_rows(layout: Layout) -> Iterator[Row]:
    rows, carried = layout.grid.rows, _merged_field(layout)
    headings = rows[layout.header_row - 1 : layout.first_row]
    asides, above, filled_down = _NonRecordRows(layout), dict[str, RawCell](), []
    misaligned, numbering = _misaligned_rows(layout), _parts(layout)
    markers = {spec.marker for spec in layout.cls.fields.values() if spec.marker}
    part_fields = {
        name for spec in layout.cls.fields.values() if spec.part for name in spec.part.fields
    }
    for number, row in _below_header(layout):
        cells = {} if row in headings else _cells(layout, row)
        if (
            carried in cells
            and number not in misaligned
            and _only_adds_numbers(cells, above, part_fields)
        ):
            above = dict(cells)
            yield number, cells
            continue
        if not cells or asides.claim_row(number, row, cells):
            continue
        if number in misaligned:
            cause = (
                "has more cells than the header. Put quotes round a value with a separator in it"
            )
            layout.faults.append(Fault("", cause, number))
            continue
        for name in _ditto_fields(layout, cells) if above else ():
            cells[name] = above.get(name, "")
        if carried and carried not in cells and carried in above:
            cells[carried] = above[carried]
            is_point = not markers.isdisjoint(cells) and layout.cls.kind.name_field not in cells
            if str(cells.get(numbering, 1)) == "1" and not is_point:  # Later parts need no names.
                filled_down.append(number)
        above = dict(cells)
        if _is_sound(layout, number, cells):
            yield number, _with_time(layout, row, cells)
    layout.note_rows("Skipped as totals or remarks", asides.numbers)
    layout.note_rows(f"A blank {carried} was taken from the row above", filled_down)
    _note_doubts(layout, {*asides.numbers, *misaligned})


def _only_adds_numbers(
    cells: dict[str, RawCell], above: dict[str, RawCell], part_fields: set[str]
) -> bool:
    """Tell whether a row repeats the one above but for a part's numbers, and so is sound."""
    for name, cell in cells.items():
        if name in part_fields:
            if not (cell[:1].isdigit() if isinstance(cell, str) else isinstance(cell, float | int)):
                return False
        elif cell != above.get(name):
            return False
    return not part_fields.isdisjoint(cells)


def date_text(cell: RawCell) -> RawCell:
    if isinstance(cell, date):
        return format_moment(cell) if isinstance(cell, datetime) else cell.isoformat()
    return cell


def _below_header(layout: Layout) -> Iterator[tuple[int, list[RawCell]]]:
    return enumerate(islice(layout.grid.rows, layout.first_row, None), layout.first_row + 1)


def _merged_field(layout: Layout) -> str:
    """The field that a sheet merges over its rows, which a CSV saves in the first row only."""
    kind = layout.cls.kind
    spec = layout.cls.fields.get(kind.scope)
    return kind.scope if spec and spec.required and spec.refers and len(kind.key) != 1 else ""


def _cells(layout: Layout, row: list[RawCell]) -> dict[str, RawCell]:
    cells, columns = {}, layout.columns
    for at, cell in enumerate(row):
        if cell != "" and at in columns:
            spec = columns[at].field
            if not (cell in _NO_VALUE and _says_none(spec, str(cell))):
                cells[spec.name] = cell
    return cells


def _says_none(spec: Field, text: str) -> bool:
    """NA can be a name, and n/a an answer."""
    if spec.type == "text" or (spec.type == "name" and spec.required):
        return False
    if text in _DASHES:
        return True
    if spec.type in ("name", "names", "file"):
        return text.lower() == "n/a"
    answers = {spelt.lower() for one, others in spec.choices.items() for spelt in (one, *others)}
    return not answers & {"n/a", "na"}


def _ditto_fields(layout: Layout, cells: dict[str, RawCell]) -> list[str]:
    """A lone quote in a remark is only a quote."""
    marked = (name for name, cell in cells.items() if cell in _DITTOS)
    return [name for name in marked if cells[name] in _DITTO_WORDS or name in _names(layout)]


def _names(layout: Layout) -> list[str]:
    return [spec.name for spec, _, _ in layout.columns.values() if spec.type == "name"]


def _parts(layout: Layout) -> str:
    """The field of the column that numbers a record's rows, if there is one."""
    return next((spec.name for spec, _, _ in layout.columns.values() if spec.part), "")


def _misaligned_rows(layout: Layout) -> set[int]:
    """An unquoted 12,5 moves every later value one column to the right, even an empty last one."""
    width, delimiter = len(layout.headers), layout.grid.delimiter
    wide = {n: row for n, row in _below_header(layout) if delimiter and len(row) > width}
    if wide and delimiter == "," and any(len(row) == width for _, row in _below_header(layout)):
        return set(wide)
    return {number for number, row in wide.items() if any(row[width:])}


def _is_sound(layout: Layout, number: int, cells: dict[str, RawCell]) -> bool:
    """Refuses what a spreadsheet has put in place of a value."""
    before = len(layout.faults)
    for spec, _, _ in layout.columns.values():
        cell = cells.get(spec.name, "")
        if isinstance(cell, str):
            if cell[:1] == "#" and spec.type != "text" and _SPREADSHEET_ERROR.fullmatch(cell):
                layout.refuse(spec.name, f"holds the spreadsheet error {cell}", number)
        elif isinstance(cell, date) and spec.type not in ("date", "text"):
            cause = "the spreadsheet made this a date. Format the column as text and type it again"
            layout.refuse(spec.name, cause, number)
    return len(layout.faults) == before


def _with_time(layout: Layout, row: list[RawCell], cells: dict[str, RawCell]) -> dict[str, RawCell]:
    if layout.time_column is not None and "date" in cells:
        day, clock = str(date_text(cells["date"])), str(cell_at(row, layout.time_column))
        if is_clock_time(clock) and ":" not in day:
            cells["date"] = f"{day} {clock}"
    return cells


def _note_doubts(layout: Layout, told: set[int]) -> None:
    unheaded = [at for at, header in enumerate(layout.headers) if not header]
    width, delimiter = len(layout.headers), layout.grid.delimiter
    loose, swallowing, wide = [], [], []
    for number, row in _below_header(layout):
        if number in told:
            continue
        if unheaded and any(cell_at(row, at) != "" for at in unheaded):
            loose.append(number)
        if delimiter == "," and len(row) > width and any(row) and not any(row[width:]):
            wide.append(number)
        if delimiter and "\n" in (text := "".join(map(str, row))) and _holds_a_row(text, layout):
            swallowing.append(number)
    layout.note_rows("Ignored cells that have no header", loose)
    layout.note_rows("Check for a comma in a number, since these are wider than the header", wide)
    layout.note_rows("Check for a stray quote, since a cell seems to hold other rows", swallowing)


def _holds_a_row(text: str, layout: Layout) -> bool:
    return text.partition("\n")[2].count(layout.grid.delimiter) >= max(len(layout.headers) - 1, 2)


class _NonRecordRows:
    """Tells totals and remarks from records. In doubt a row is a record, whose faults are shown."""

    def __init__(self, layout: Layout) -> None:
        self.numbers: list[int] = []
        self._rows = rows = layout.grid.rows
        self._required = [name for name, spec in layout.cls.fields.items() if spec.required]
        specs = [match.field for match in layout.columns.values()]
        stored = (spec for spec in specs if spec.name not in layout.cls.shorthand)
        self._never_summed = [s.name for s in stored if s.type in ("date", "choice", "flag")]
        self._names = _names(layout)
        self._texts = [s.name for s in specs if s.type == "text"]
        self._part_number = _parts(layout)
        self._names_seen: set[RawCell] = set()
        wide = (at for at in reversed(range(len(rows))) if sum(c != "" for c in rows[at]) > 1)
        self._table_ends = next(wide, len(rows)) + 1

    def claim_row(self, number: int, row: list[RawCell], cells: dict[str, RawCell]) -> bool:
        is_whole = all(name in cells for name in self._required)
        if self._is_total(row, cells, is_whole) or self._is_remark(number, row, cells, is_whole):
            self.numbers.append(number)
            return True
        self._names_seen.update(cells.get(name, "") for name in self._names)
        return False

    def _is_total(self, row: list[RawCell], cells: dict[str, RawCell], is_whole: bool) -> bool:
        """A member may be called Total Tower, and its later rows may hold only a segment."""
        if is_whole and any(name in cells for name in self._never_summed):
            return False
        # The label is in the first column or a known one: elsewhere it may begin a remark.
        places = (row[0], *(cell for name, cell in cells.items() if name not in self._texts))
        labels = [cell for cell in places if isinstance(cell, str) and _TOTAL.match(cell)]
        labels = [label for label in labels if label not in self._names_seen]
        if not labels:
            return False
        if any(cells.get(name, labels[0]) != labels[0] for name in self._never_summed):
            return False
        return not is_whole or bool(re.fullmatch(r"(grand |sub.?)?totals?:?", name_key(labels[0])))

    def _is_remark(
        self, number: int, row: list[RawCell], cells: dict[str, RawCell], is_whole: bool
    ) -> bool:
        filled = [cell for cell in row if cell != ""]
        first = str(filled[0])
        if str(cells.get(self._part_number)).isdigit():
            return False
        if is_whole and len(self._required) > 1 and (":" not in first or len(filled) > 3):
            return False
        if _REMARK.match(first):
            return True
        stands_apart = not is_whole or not any(self._rows[number - 2])
        return len(filled) == 1 and " " in first and number > self._table_ends and stands_apart
