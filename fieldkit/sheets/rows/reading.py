"""Reads the rows of a table that are records, with what each takes from the row above."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from itertools import islice

from fieldkit.errors import Fault
from fieldkit.schema.record import Field
from fieldkit.sheets.columns.headers import has_unit
from fieldkit.sheets.columns.vocabulary import WORDS
from fieldkit.sheets.files.cell_formats import NumberWithUnit, add_unit
from fieldkit.sheets.files.grid import RawCell, cell_at, filled_cells, first_text, name_cell
from fieldkit.sheets.layout import TIME, Cells, Row, SheetDoubt, SheetLayout, name_rows
from fieldkit.sheets.rows import rules
from fieldkit.units.dates import format_moment, is_clock_time

STATED_UNIT = "unit of the value"  # A cell with the unit of a row's plain number.
_Columns = list[tuple[int, str, Field]]  # Each one's place, key and field.
_DAYS_TO_1904 = 1462
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]{3,}!)")
_NO_READING = re.compile(WORDS["logs"]["no_reading"], re.IGNORECASE)
_DASHES = ("-", "--", "---", "----", "–", "—")
_NO_VALUE = {*_DASHES, *"n/a N/A N/a na NA n.a. N.A. null NULL".split()}
_DITTO_WORDS = {*"-do- -Do- -DO- ditto Ditto DITTO 〃".split()}
_DITTOS = {*_DITTO_WORDS, '"', "”", "''", ",,"}


def read_rows(layout: SheetLayout) -> Iterator[Row]:
    """Yield each record's row. The rest are listed in `layout.left_out`, or refused."""
    headings = layout.grid.rows[layout.header_row - 1 : layout.first_row]
    columns = [(at, match.key, match.field) for at, match in sorted(layout.columns.items())]
    classifier = rules.RowClassifier(layout)
    above = _RowAbove(layout)
    misaligned = _find_misaligned_rows(layout)
    for number, row in _below_header(layout):
        if row in headings or row.count("") == len(row):
            continue
        cells = _read_cells(layout, columns, row)
        if why := classifier.classify(rules.Line(number, row, cells, first_text(row))):
            layout.leave_out(why, number)
            above.pass_over(cells, why)
        elif number in misaligned:
            cause = "has more cells than the header. Put quotes round a value with a separator"
            layout.faults.append(Fault("", cause, number))
        else:
            cells = above.fill_in(number, cells)
            if _is_sound(layout, columns, number, cells):
                _add_companions(layout, row, cells)
                yield number, cells
    layout.note_rows(f"A blank {above.scope} was taken from the row above", above.filled_down)
    layout.note_rows(f"Rows with no {above.subject} continue the row above", above.continuing)
    _refuse_merged_readings(layout, set(layout.record_rows))
    _note_odd_rows(layout, [number for number in layout.record_rows if number not in misaligned])


class _RowAbove:
    """Carries down what a sheet writes once for several rows."""

    def __init__(self, layout: SheetLayout) -> None:
        kind = layout.cls.kind
        fields = {match.key: match.field for match in layout.columns.values()}
        spec = layout.cls.fields.get(kind.scope)
        is_merged = spec and spec.required and spec.refers and len(kind.key) != 1
        if kind.name == "attachments":  # A blank structure may leave the row to its member.
            is_merged = not layout.gives("member")
        self.scope = kind.scope if is_merged else ""  # Such as the member, in any table.
        self.subject = ""  # Such as the tendon, in a site's sheet. Its other names go with it.
        self._of_subject: list[str] = []
        if layout.vocabulary.measures and not layout.is_tidy:
            self.subject = "tendon" if "tendon" in layout.cls.fields else kind.scope
            if self.subject not in fields:
                self.subject = "end"  # The tendon is named above the header.
            types = ("name", "date", "choice")
            self._of_subject = ["age", "pull", *(k for k in fields if fields[k].type in types)]
        self.filled_down: list[int] = []
        self.continuing: list[int] = []
        self._fields = fields
        self._cells: Cells = {}

    def pass_over(self, cells: Cells, why: str) -> None:
        """Keep the names of a row that is left out, since the rows below may rely on them."""
        if why in (rules.HIDDEN, rules.STRUCK):
            self._cells |= {k: cells[k] for k in (self.scope, *self._of_subject) if k in cells}
        elif why in (rules.NOTHING_MEASURED, rules.PLANNED) and self.subject in cells:
            self._cells = cells

    def fill_in(self, number: int, cells: Cells) -> Cells:
        """Return a record's cells with its dittos and blank names filled in."""
        above = self._cells
        if above and not _DITTOS.isdisjoint(cells.values()):
            for key, cell in cells.items():
                if cell in _DITTO_WORDS or (cell in _DITTOS and self._fields[key].type == "name"):
                    cells[key] = above.get(key, "")
        if self.subject in above and self.subject not in cells:
            cells = {key: above[key] for key in self._of_subject if key in above} | cells
            self.continuing.append(number)
        if self.scope in above and self.scope not in cells:
            cells[self.scope] = above[self.scope]
            if "tendon" in cells or "tendon" not in self._fields:  # A later part needs no names.
                self.filled_down.append(number)
        self._cells = dict(cells)
        return cells


def date_text(cell: RawCell) -> RawCell:
    """Return a spreadsheet's date as ISO text, and any other cell as it is."""
    if isinstance(cell, date):
        return format_moment(cell) if isinstance(cell, datetime) else cell.isoformat()
    return cell


def _below_header(layout: SheetLayout) -> Iterator[tuple[int, Sequence[RawCell]]]:
    return enumerate(islice(layout.grid.rows, layout.first_row, None), layout.first_row + 1)


def _read_cells(layout: SheetLayout, columns: _Columns, row: Sequence[RawCell]) -> Cells:
    """Return a row's filled cells by their column's key."""
    cells: Cells = {}
    is_logged = layout.vocabulary.logged
    for at, key, spec in columns:
        cell = cell_at(row, at)
        if cell == "" or (cell in _NO_VALUE and _says_none(spec, str(cell))):
            continue
        if isinstance(cell, NumberWithUnit) and not has_unit(spec):
            cell = cell.number
        if not (is_logged and spec.type == "number" and _NO_READING.fullmatch(str(cell))):
            cells[key] = cell
    return cells


def _says_none(spec: Field, text: str) -> bool:
    """Return whether a dash or n/a means a blank here. NA can be a name, and n/a an answer."""
    if spec.type == "text" or (spec.type == "name" and spec.required):
        return False
    if text in _DASHES:
        return True
    if spec.type in ("name", "names", "file"):
        return text.lower() == "n/a"
    answers = {spelt.lower() for one, others in spec.choices.items() for spelt in (one, *others)}
    return not answers & {"n/a", "na"}


def _find_misaligned_rows(layout: SheetLayout) -> set[int]:
    """Return the rows of a text file that are wider than the header, as an unquoted 12,5 is."""
    width = len(layout.headers)
    wide = {number: row for number, row in _below_header(layout) if len(row) > width}
    if not (wide and layout.grid.delimiter):
        return set()
    if layout.grid.delimiter == "," and any(len(row) == width for _, row in _below_header(layout)):
        return set(wide)
    return {number for number, row in wide.items() if any(row[width:])}


def _is_sound(layout: SheetLayout, columns: _Columns, number: int, cells: Cells) -> bool:
    """Return whether a row can be read, and refuse what a spreadsheet put in place of a value."""
    before = len(layout.faults)
    for at, key, spec in columns:
        cell = cells.get(key, "")
        if isinstance(cell, str):
            if cell.startswith("#") and spec.type != "text" and _SPREADSHEET_ERROR.fullmatch(cell):
                cause = f"holds the spreadsheet error {cell}"
                layout.refuse(spec.name, cause, number, layout.headers[at])
        elif not isinstance(cell, date):
            if spec.type == "date" and layout.grid.marks.counts_from_1904 and cell < 80_000:
                cells[key] = cell + _DAYS_TO_1904
        elif spec.type not in ("date", "text"):
            cause = f"the spreadsheet made this a date. Format {name_cell(number, at)} as text"
            layout.refuse(spec.name, f"{cause} and type it again", number, layout.headers[at])
    return len(layout.faults) == before


def _add_companions(layout: SheetLayout, row: Sequence[RawCell], cells: Cells) -> None:
    """Join the columns of units to their figures, and a column of times to the date."""
    for at, unit_at in layout.unit_columns.items():
        match = layout.columns[at]
        unit = str(cell_at(row, unit_at)).strip("-")
        if match.key in cells and unit not in ("", match.unit):
            if has_unit(match.field):
                cells[match.key] = add_unit(cells[match.key], unit)
            else:
                cells[STATED_UNIT] = unit
    for at, role in layout.companions.items():
        if role == TIME and is_clock_time(clock := str(cell_at(row, at))):
            above = (fact.value for fact in layout.facts if fact.match.key == "date")
            day = str(date_text(cells.get("date") or next(above, ""))).removesuffix(" 00:00:00")
            if day and ":" not in day:
                cells["date"] = f"{day} {clock}"


def _refuse_merged_readings(layout: SheetLayout, records: set[int]) -> None:
    """Refuse one measurement that is merged over several records. A shared gauge gets a note."""
    repeating: dict[str, list[int]] = {}
    for at, top, bottom in layout.grid.marks.down:
        name = layout.columns[at].field.name if at in layout.columns else ""
        if name not in layout.vocabulary.measures or layout.cell(top + 1, at) == "":
            continue
        later = [number for number in range(top + 1, bottom + 2) if number in records][1:]
        if name == "gauge" or name not in layout.vocabulary.repeated or layout.vocabulary.logged:
            repeating.setdefault(layout.headers[at], []).extend(later)
        elif doubted := [number for number in later if number not in layout.options.keep_rows]:
            listed = ",".join(map(str, doubted[:20]))
            cause = (
                f"{name_cell(top + 1, at)} is merged over several rows, and would count "
                f"once for each. Give each row its own value, or --skip-rows {listed} "
                f"or --keep-rows {listed}"
            )
            layout.refuse(name, cause, doubted[0], layout.headers[at])
    for header, numbers in repeating.items():
        layout.note_rows(f'Repeated a merged cell of "{header}"', sorted(numbers))


def _note_odd_rows(layout: SheetLayout, records: list[int]) -> None:
    """Add notes on rows that were read but look wrong."""
    grid = layout.grid
    width = len(layout.headers)
    if grid.marks.is_filtered:
        hidden = [number for number in records if number - 1 in grid.marks.hidden_rows]
        layout.note_rows("Read although a filter hides them (--skip-rows leaves them out)", hidden)
    if layout.asks and (left := layout.left_out.get(rules.HIDDEN)):
        advice = "Give --keep-rows or --skip-rows for what is hidden"
        place = f"what is hidden in {name_rows(left)}"
        layout.doubt(SheetDoubt(place, "was not read", place, advice, is_one_off=True))
    if unheaded := [at for at, header in layout.unread.items() if not header]:
        loose = [n for n in records if filled_cells([layout.cell(n, at) for at in unheaded])]
        layout.note_rows("Ignored cells that have no header", loose)
    if grid.delimiter == ",":
        wide = [number for number in records if len(grid.rows[number - 1]) > width]
        layout.note_rows("Check for a comma in a number, since these are too wide", wide)
    if grid.has_quotes:
        later_lines = {n: "".join(map(str, grid.rows[n - 1])).partition("\n")[2] for n in records}
        long = [n for n in records if later_lines[n].count(grid.delimiter) >= max(width - 1, 2)]
        layout.note_rows("Check for a stray quote, since a cell seems to hold other rows", long)
