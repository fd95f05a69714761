"""Reads a file of one kind of record, as far as text that is ready to parse."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path

from fieldkit.errors import Fault
from fieldkit.files import read_bytes
from fieldkit.schema.parsing import ParseOptions
from fieldkit.schema.record import Record
from fieldkit.sheets.columns.finder import find_layout
from fieldkit.sheets.columns.header_rows import score_row
from fieldkit.sheets.columns.headers import importable_fields
from fieldkit.sheets.files.delimited import read_delimited
from fieldkit.sheets.files.grid import LARGEST_FILE
from fieldkit.sheets.files.spreadsheet import Spreadsheet, is_spreadsheet
from fieldkit.sheets.layout import ImportOptions, SheetLayout, name_rows
from fieldkit.sheets.register import read_register_rows
from fieldkit.sheets.rows import contradictions, conventions, dates, implied, reading, unfolding
from fieldkit.sheets.rows.grouping import TypedRecord, group_into_records
from fieldkit.sheets.rows.stated_results import StatedResults
from fieldkit.sheets.rows.unread_figures import doubt_figures, list_unread
from fieldkit.sheets.rows.unread_words import doubt_words
from fieldkit.sheets.tabs import read_tabs
from fieldkit.stressing.odd_points import find_odd_points
from fieldkit.units.numbers import MARK_NAMES

__all__ = ["ImportOptions", "Sheet", "gather_faults", "gather_notes", "read_sheets"]
_MOST_WARNINGS = 12


@dataclass
class Sheet:
    """One table: its layout, how to read its values, and each record's text."""

    layout: SheetLayout
    parse_options: ParseOptions
    entries: list[TypedRecord]

    def take_entries(self) -> Iterator[TypedRecord]:
        """Yield each entry once and let go of it, so that a big file is freed as it is read."""
        self.entries.reverse()
        while self.entries:
            yield self.entries.pop()

    def refuse_entry(self, entry: TypedRecord, faults: Iterable[Fault]) -> None:
        """Add a record's faults to the layout's, each with its row and header."""
        placed = (self._locate_fault(fault, entry) for fault in faults)
        self.layout.faults += [one for one in placed if one.field not in self._columns_at_fault]

    def note_odd_points(self, entry: TypedRecord, records: Sequence[Record]) -> None:
        """Note the rows of any point that is probably mistyped. An entry's records are alike."""
        for at, _ in find_odd_points(records[0]) if records else ():
            self.layout.odd_rows.append(entry.row_of_part(at))

    @cached_property
    def _columns_at_fault(self) -> set[str]:
        """The fields whose header is refused, and so are not blamed again on every row."""
        faults = self.layout.faults
        return {fault.field for fault in faults if fault.row == self.layout.header_row} - {""}

    def _locate_fault(self, fault: Fault, entry: TypedRecord) -> Fault:
        """Return a record's fault with the row and the header that it comes from."""
        *within, name = fault.field.split(".")  # A part's field is named as points.3.height.
        row = entry.row_of_part(int(within[1]) if within else 0)
        spec = importable_fields(self.layout.cls).get(name)
        header = getattr(row, "headers", {}).get(name) or self.layout.header_of(name)
        for fact in self.layout.facts:
            if spec and (fact.match.field, fact.label) == (spec, header):
                cause = f'{fault.cause} (--set "{spec.label}=…" replaces it)'
                return Fault(name, cause, fact.row, header, fault.is_ambiguous)
        label = header or (spec.label if spec else "")
        return Fault(name, fault.cause, int(row), label, fault.is_ambiguous)


def read_sheets(
    cls: type[Record],
    path: Path,
    project: ParseOptions,
    options: ImportOptions,
    is_near: dates.IsNear = lambda member, day: False,
) -> list[Sheet]:
    """Return the file's table, or one for each tab that is read. Their layouts hold the faults."""
    content = read_bytes(path, LARGEST_FILE)
    if is_spreadsheet(content):
        grids = read_tabs(cls, Spreadsheet(content, path.name), options)
    else:
        score = partial(score_row, cls, chosen=options.columns)
        grids = [read_delimited(content, path.name, score, options.encoding)]
    project = replace(project, mark=MARK_NAMES.get(options.decimal_mark, project.mark))
    if options.date_order not in ("", dates.YEAR_FIRST):
        project = replace(project, date_order=options.date_order)
    layouts = (find_layout(cls, grid, options, project.system) for grid in grids)
    return [_read_table(layout, project, is_near) for layout in layouts]


def _read_table(layout: SheetLayout, project: ParseOptions, is_near: dates.IsNear) -> Sheet:
    """Read the rows under a layout into records' text, and doubt what was not read."""
    if not layout.headers:
        return Sheet(layout, project, [])
    rows = []
    # Without the names that say which rows belong together, every row would seem wrong.
    if not any(spec.name in layout.cls.kind.key for spec in layout.missing):
        rows = list(unfolding.unfold_rows(layout, reading.read_rows(layout)))
    rows = read_register_rows(layout, rows)
    for why, numbers in layout.left_out.items():
        layout.note_rows(why, numbers)
    options = conventions.infer_parse_options(layout, rows, project, is_near)
    contradictions.refuse_contradictions(layout, rows, options)
    rows = implied.fill_implied(layout, rows, options)
    dates.settle_dates(rows, options)
    if rows:
        results = StatedResults(layout, rows, options)
        results.refuse_gains()
        unread = list_unread(layout)
        doubt_figures(layout, unread, results)
        doubt_words(layout, unread)
    _refuse_missing(layout)
    if not rows and not layout.faults:
        layout.notes.append("There are no records below the header.")
    layout.grid.release_cells()
    return Sheet(layout, options, list(group_into_records(layout, rows)))


def _refuse_missing(layout: SheetLayout) -> None:
    """Refuse a table that lacks a needed column, naming the options that give it."""
    missing = [spec for spec in layout.missing if spec.name not in layout.worked_out]
    # A pull may lack its elongation, but a site's sheet that seems to is not understood.
    if layout.vocabulary.across == "stage" and not (layout.is_tidy or layout.gives("reading")):
        missing.append(layout.cls.fields["reading"])
    for spec in missing:
        layout.refuse(spec.name, "this column is missing", header=spec.label)
    if missing:
        advice = f'To match a missing column, give --column "HEADER={missing[0].label}".'
        if constant := [one.label for one in missing if one.name not in layout.vocabulary.measures]:
            advice += f' For one value in every row, give --set "{constant[0]}=…".'
        layout.notes.append(advice)


def gather_faults(sheets: list[Sheet]) -> list[Fault]:
    """Return the faults in the order of their rows. Of several tabs, each names its own."""
    faults = []
    for sheet in sheets:
        tab = f' (in the sheet "{sheet.layout.grid.sheet}")' if len(sheets) > 1 else ""
        own = sorted(dict.fromkeys(sheet.layout.faults), key=lambda fault: fault.row or 0)
        faults += [fault._replace(cause=fault.cause + tab) for fault in own]
    return faults


def gather_warnings(sheets: list[Sheet]) -> list[str]:
    """Return the notes that may change a verdict."""
    warnings = _merge_tabs(sheets, [list(_list_warnings(sheet.layout)) for sheet in sheets])
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        warnings[_MOST_WARNINGS:] = [f"{more} more like these are not shown."]
    return [f"Warning: {warning}" for warning in warnings]


def _list_warnings(layout: SheetLayout) -> Iterator[str]:
    for doubt in sorted(layout.doubts, key=lambda doubt: -doubt.weight.value):
        yield f"{doubt.place} {doubt.finding}. {doubt.advice}."
    if layout.odd_rows:
        odd = "a point lies far off the line of the others, and may be mistyped"
        yield f"{odd}: see {name_rows(layout.odd_rows)}."


def gather_notes(sheets: list[Sheet]) -> list[str]:
    """Return the warnings, and then the other notes."""
    notes = _merge_tabs(sheets, [sheet.layout.notes for sheet in sheets])
    return [*gather_warnings(sheets), *sheets[0].layout.grid.notes, *notes]


def _merge_tabs(sheets: list[Sheet], notes: list[list[str]]) -> list[str]:
    """Return each tab's notes once. One that is true of only some tabs names them."""
    tabs: dict[str, list[str]] = {}
    for sheet, own in zip(sheets, notes, strict=True):
        for note in own:
            tabs.setdefault(note, []).append(sheet.layout.grid.sheet)
    return [n if len(own) >= len(sheets) else f"{', '.join(own)}: {n}" for n, own in tabs.items()]
