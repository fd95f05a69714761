"""Reads the rows of a table that are records, leaving out its blanks, totals and remarks."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from functools import partial
from itertools import compress, islice

from fieldkit.errors import Fault
from fieldkit.schema.record import Field
from fieldkit.sheets.columns.vocabulary import WORDS, vocabulary_of
from fieldkit.sheets.columns.wording import has_unit
from fieldkit.sheets.files.cell_formats import NumberWithUnit
from fieldkit.sheets.files.grid import RawCell, cell_at, column_letter
from fieldkit.sheets.layout import Row, SheetLayout
from fieldkit.sheets.rows.implied import SEATED
from fieldkit.sheets.rows.mean_rows import UNLABELLED_MEAN, is_mean_row
from fieldkit.sheets.rows.part_rows import PartRows
from fieldkit.sheets.rows.rules import NOTHING_MEASURED, PLANNED_VALUES, NonRecordRows
from fieldkit.units.dates import format_moment, is_clock_time
from fieldkit.units.numbers import normalise_text

_SEATED = re.compile(WORDS["rows"]["seated"], re.IGNORECASE)
_Columns = dict[int, tuple[str, Field]]  # Each column's key and field, by its place.
_DAYS_TO_1904 = 1462
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]{3,}!)")
_DASHES = ("-", "--", "---", "----", "–", "—")
_NO_VALUE = {*_DASHES, *"n/a N/A N/a na NA n.a. N.A. null NULL".split()}
_DITTO_WORDS = {*"-do- -Do- -DO- ditto Ditto DITTO 〃".split()}
_DITTOS = {*_DITTO_WORDS, '"', "”", "''", ",,"}


def data_rows(layout: SheetLayout) -> Iterator[Row]:
    """Yield each record's row. The rest are listed in `layout.left_out`, or refused."""
    rows, carried, options = layout.grid.rows, _merged_field(layout), layout.options
    headings = rows[layout.header_row - 1 : layout.first_row]
    non_records, above, filled_down = NonRecordRows(layout), dict[str, RawCell](), []
    misaligned = _misaligned_rows(layout)
    columns = {at: (match.key, match.field) for at, match in layout.columns.items()}
    read_cells = _cell_reader(layout, columns)
    subject, continued = _continued_fields(layout)
    part_rows = PartRows(layout, carried, may_lack_names=not subject)
    seated_in, continuing = _columns_for_seated_label(layout), []
    records: list[int] = []
    is_sound = True  # Of the last row that was tested.
    is_marked = layout.grid.marks.struck or layout.grid.marks.hidden_rows
    for number, row in _below_header(layout):
        cells = {} if row in headings else read_cells(row)
        is_kept = number in options.keep_rows
        if number in options.skip_rows:
            layout.leave_out("Left out, as you chose", number)
            continue
        if (
            cells
            and is_marked
            and not is_kept
            and (why := non_records.find_marked_reason(number, row))
        ):
            layout.leave_out(why, number)
            # The rows below may rely on a name that is written only here.
            above = above | {key: cells[key] for key in (carried, *continued) if key in cells}
            continue
        if is_sound and number not in misaligned and part_rows.only_adds_numbers(row, cells, above):
            cells[carried] = above[carried]
            above = cells
            yield number, cells
            continue
        why = non_records.find_reason(number, row, cells) if cells and not is_kept else ""
        if cells and not (why or is_kept) and is_mean_row(layout, number, records):
            why = UNLABELLED_MEAN
        if why or not cells:
            if row not in headings and any(row):
                layout.passed_over.append(number)
                non_records.refuse_new_facts(number, row)
            if why:
                layout.leave_out(why, number)
                if subject in cells and why in (NOTHING_MEASURED, PLANNED_VALUES):
                    above = dict(cells)
            continue
        if number in misaligned:
            cause = (
                "has more cells than the header. Put quotes round a value with a separator in it"
            )
            layout.faults.append(Fault("", cause, number))
            continue
        records.append(number)
        for name in _ditto_fields(layout, cells) if above and not _DITTOS.isdisjoint(row) else ():
            cells[name] = above.get(name, "")
        if subject and subject not in cells and subject in above:
            cells = {key: above[key] for key in continued if key in above} | cells
            continuing.append(number)
        if carried and carried not in cells and carried in above:
            cells[carried] = above[carried]
            is_first = str(cells.get(part_rows.numbering, 1)) == "1"
            if is_first and not part_rows.is_unnamed_point(cells):  # Later parts need no names.
                filled_down.append(number)
        above = dict(cells)
        if seated_in and any(_says_seated(cell_at(row, at)) for at in seated_in):
            cells[SEATED] = "yes"
        if is_sound := _is_sound(layout, columns, number, cells):
            yield number, cells if layout.time_column is None else _with_time(layout, row, cells)
    _refuse_merged_readings(layout, records)
    layout.note_rows(f"A blank {carried} was taken from the row above", filled_down)
    layout.note_rows(f"Rows with no {subject} continue the row above", continuing)
    _note_doubts(layout, {*(n for rows in layout.left_out.values() for n in rows), *misaligned})


def _refuse_merged_readings(layout: SheetLayout, records: list[int]) -> None:
    """Refuse one measurement that is merged over several records. A shared gauge gets a note."""
    vocabulary, merged = vocabulary_of(layout.cls), layout.grid.marks.down
    read, repeating = set(records if merged else ()), defaultdict[str, list[int]](list)
    for at, top, bottom in merged:
        name = layout.columns[at].field.name if at in layout.columns else ""
        if name not in vocabulary.measures or cell_at(layout.grid.rows[top], at) == "":
            continue
        later = [number for number in range(top + 1, bottom + 2) if number in read][1:]
        if name == "gauge" or name not in vocabulary.repeated:
            repeating[layout.headers[at]] += later
        elif doubted := [number for number in later if number not in layout.options.keep_rows]:
            numbers = ",".join(map(str, doubted[:20]))
            cause = (
                f"cell {column_letter(at)}{top + 1} is merged over several rows, and would count "
                f"once for each. Give each row its own value, or --skip-rows {numbers} "
                f"or --keep-rows {numbers}"
            )
            layout.refuse(name, cause, doubted[0], layout.headers[at])
    for header, numbers_read in repeating.items():
        layout.note_rows(f'Repeated a merged cell of "{header}"', sorted(numbers_read))


def _continued_fields(layout: SheetLayout) -> tuple[str, list[str]]:
    """Return the name that a site's sheet writes once for several rows, and what goes with it."""
    cls, matches = layout.cls, layout.columns.values()
    subject = "tendon" if "tendon" in cls.fields else cls.kind.scope
    if layout.is_tidy or not vocabulary_of(cls).measures:
        return "", []
    if not any(match.key == subject for match in matches):
        subject = "end"  # The tendon is named above the header.
    types = ("name", "date", "choice")
    return subject, [m.key for m in matches if m.field.type in types or m.key in ("age", "pull")]


def _columns_for_seated_label(layout: SheetLayout) -> list[int]:
    """Return the columns in which "After locking" would say what a row of pulls is."""
    if "seated_reading" not in layout.cls.fields:
        return []
    known = [at for at, one in layout.columns.items() if one.field.name in ("stage", "gauge")]
    others = [at for at in range(len(layout.headers)) if at not in layout.columns]
    return known if layout.is_tidy else known + others


def _says_seated(cell: RawCell) -> bool:
    is_word = isinstance(cell, str) and cell[:1].isalpha()
    return is_word and bool(_SEATED.fullmatch(normalise_text(str(cell)[:60]).rstrip(".")))


def date_text(cell: RawCell) -> RawCell:
    """Return a spreadsheet's date as ISO text, and any other cell as it is."""
    if isinstance(cell, date):
        return format_moment(cell) if isinstance(cell, datetime) else cell.isoformat()
    return cell


def _below_header(layout: SheetLayout) -> Iterator[tuple[int, Sequence[RawCell]]]:
    return enumerate(islice(layout.grid.rows, layout.first_row, None), layout.first_row + 1)


def _merged_field(layout: SheetLayout) -> str:
    """Return the field that a sheet merges over its rows, and a CSV saves in the first only."""
    kind = layout.cls.kind
    spec = layout.cls.fields.get(kind.scope)
    return kind.scope if spec and spec.required and spec.refers and len(kind.key) != 1 else ""


def _cell_reader(
    layout: SheetLayout, columns: _Columns
) -> Callable[[Sequence[RawCell]], dict[str, RawCell]]:
    """Return what gives a row's filled cells. Most rows of a text file need no more than a zip."""
    keys = [columns[at][0] if at in columns else "" for at in range(max(columns, default=0) + 1)]

    def read_text(row: Sequence[RawCell]) -> dict[str, RawCell]:
        if not _NO_VALUE.isdisjoint(row):
            return _cells(columns, row)
        cells = dict(compress(zip(keys, row, strict=False), row))
        cells.pop("", None)
        return cells

    return read_text if layout.grid.delimiter else partial(_cells, columns)


def _cells(columns: _Columns, row: Sequence[RawCell]) -> dict[str, RawCell]:
    """Return a row's filled cells by their column's key."""
    cells: dict[str, RawCell] = {}
    for at, cell in enumerate(row):
        if cell != "" and at in columns:
            key, spec = columns[at]
            if type(cell) is NumberWithUnit and not has_unit(spec):
                cells[key] = cell.number
            elif not (cell in _NO_VALUE and _says_none(spec, str(cell))):
                cells[key] = cell
    return cells


def _says_none(spec: Field, text: str) -> bool:
    """Say whether a dash or n/a means a blank here. NA can be a name, and n/a an answer."""
    if spec.type == "text" or (spec.type == "name" and spec.required):
        return False
    if text in _DASHES:
        return True
    if spec.type in ("name", "names", "file"):
        return text.lower() == "n/a"
    answers = {spelt.lower() for one, others in spec.choices.items() for spelt in (one, *others)}
    return not answers & {"n/a", "na"}


def _ditto_fields(layout: SheetLayout, cells: dict[str, RawCell]) -> list[str]:
    """Return the fields whose cell means "as above". A lone quote means that only for a name."""
    marked = (name for name, cell in cells.items() if cell in _DITTOS)
    return [name for name in marked if cells[name] in _DITTO_WORDS or name in _names(layout)]


def _names(layout: SheetLayout) -> list[str]:
    return [match.key for match in layout.columns.values() if match.field.type == "name"]


def _misaligned_rows(layout: SheetLayout) -> set[int]:
    """Return the rows that are wider than the header, as an unquoted 12,5 makes them."""
    width, delimiter = len(layout.headers), layout.grid.delimiter
    wide = dict(_wide_rows(layout))
    if wide and delimiter == "," and any(len(row) == width for _, row in _below_header(layout)):
        return set(wide)
    return {number for number, row in wide.items() if any(row[width:])}


def _wide_rows(layout: SheetLayout) -> list[tuple[int, Sequence[RawCell]]]:
    """Return the rows of a text file that have more cells than the header, with their numbers."""
    width, grid = len(layout.headers), layout.grid
    if not grid.delimiter or max(map(len, grid.rows), default=0) <= width:
        return []
    return [(number, row) for number, row in _below_header(layout) if len(row) > width]


def _is_sound(
    layout: SheetLayout, columns: _Columns, number: int, cells: dict[str, RawCell]
) -> bool:
    """Say whether a row can be read, and refuse what a spreadsheet put in place of a value."""
    before = len(layout.faults)
    odd = [cell for cell in cells.values() if type(cell) is not str or "#" in cell]
    for at, (key, spec) in columns.items() if odd else ():
        cell, cause = cells.get(key, ""), ""
        if isinstance(cell, str):
            if spec.type != "text" and _SPREADSHEET_ERROR.fullmatch(cell):
                cause = f"holds the spreadsheet error {cell}"
        elif not isinstance(cell, date):
            if spec.type == "date" and layout.grid.marks.counts_from_1904 and cell < 80_000:
                cells[key] = cell + _DAYS_TO_1904
        elif spec.type not in ("date", "text"):
            cause = (
                f"the spreadsheet made this a date. Format cell {column_letter(at)}{number} "
                "as text and type it again"
            )
        if cause:
            layout.refuse(spec.name, cause, number, layout.headers[at])
    return len(layout.faults) == before


def _with_time(
    layout: SheetLayout, row: Sequence[RawCell], cells: dict[str, RawCell]
) -> dict[str, RawCell]:
    """Return the cells with the time column joined to the date."""
    above = (fact.value for fact in layout.facts if fact.match.key == "date")
    if layout.time_column is not None and (given := cells.get("date") or next(above, "")):
        day, clock = str(date_text(given)), str(cell_at(row, layout.time_column))
        if is_clock_time(clock) and ":" not in day:
            cells["date"] = f"{day} {clock}"
    return cells


def _note_doubts(layout: SheetLayout, told: set[int]) -> None:
    """Add notes on rows that were read but look wrong. Rows in `told` have a message already."""
    unheaded = [
        at for at, header in enumerate(layout.headers) if not (header or at in layout.columns)
    ]
    width, delimiter = len(layout.headers), layout.grid.delimiter
    untold = ((number, row) for number, row in _below_header(layout) if number not in told)
    rows = list(untold) if unheaded or layout.grid.has_quotes else []
    loose = [number for number, row in rows if any(cell_at(row, at) != "" for at in unheaded)]
    swallowing = [number for number, row in rows if delimiter and _holds_a_row(row, layout)]
    wide = [
        number
        for number, row in _wide_rows(layout)
        if delimiter == "," and number not in told and any(row) and not any(row[width:])
    ]
    marks = layout.grid.marks
    filtered = (at + 1 for at in sorted(marks.hidden_rows) if marks.is_filtered)
    shown = [n for n in filtered if layout.first_row < n <= len(layout.grid.rows) and n not in told]
    layout.note_rows("Read although a filter hides them (--skip-rows leaves them out)", shown)
    layout.note_rows("Ignored cells that have no header", loose)
    layout.note_rows("Check for a comma in a number, since these are wider than the header", wide)
    layout.note_rows("Check for a stray quote, since a cell seems to hold other rows", swallowing)


def _holds_a_row(row: Sequence[RawCell], layout: SheetLayout) -> bool:
    later_lines = "".join(map(str, row)).partition("\n")[2]
    return later_lines.count(layout.grid.delimiter) >= max(len(layout.headers) - 1, 2)
