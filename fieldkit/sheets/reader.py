"""Reads a file of one kind of record, as far as text that is ready to parse."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

from fieldkit.errors import Fault
from fieldkit.files import read_bytes
from fieldkit.schema.parsing import ParseOptions
from fieldkit.schema.record import Record
from fieldkit.sheets.columns.finder import find_layout
from fieldkit.sheets.columns.header_rows import score_row
from fieldkit.sheets.columns.headers import importable_fields
from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.files.delimited import read_delimited
from fieldkit.sheets.files.grid import LARGEST_FILE
from fieldkit.sheets.files.spreadsheet import Spreadsheet, is_spreadsheet
from fieldkit.sheets.layout import ImportOptions, Rows, SheetLayout, name_rows
from fieldkit.sheets.rows.casting_dates import date_from_casting
from fieldkit.sheets.rows.contradictions import heed_remarks
from fieldkit.sheets.rows.conventions import infer_parse_options
from fieldkit.sheets.rows.dates import settle_midnight
from fieldkit.sheets.rows.dropped_figures import refuse_dropped_figures
from fieldkit.sheets.rows.grouping import TypedRecord, entries_of
from fieldkit.sheets.rows.implied import fill_implied
from fieldkit.sheets.rows.reading import data_rows, date_text
from fieldkit.sheets.rows.unfolding import unfold_rows
from fieldkit.sheets.tabs import read_tabs
from fieldkit.stressing.odd_points import find_odd_points
from fieldkit.units.numbers import MARK_NAMES

__all__ = ["ImportOptions", "Sheet", "gather_faults", "gather_notes", "read_sheets"]


@dataclass
class Sheet:
    """One table: its layout, how to read its values, and each record's text."""

    layout: SheetLayout
    parse_options: ParseOptions
    entries: list[TypedRecord]
    odd_rows: list[int] = field(default_factory=list)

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
            self.odd_rows.append(entry.rows[min(at, len(entry.rows) - 1)])

    @cached_property
    def _columns_at_fault(self) -> set[str]:
        """The fields whose header is refused, and so are not blamed again on every row."""
        faults = self.layout.faults
        return {fault.field for fault in faults if fault.row == self.layout.header_row} - {""}

    def _locate_fault(self, fault: Fault, entry: TypedRecord) -> Fault:
        name, row, layout = fault.field, entry.rows[0], self.layout
        if "." in name:
            _, index, name = name.split(".")
            row = entry.rows[min(int(index), len(entry.rows) - 1)]
        spec = importable_fields(layout.cls).get(name)
        header = getattr(row, "headers", {}).get(name) or layout.header_of(name)
        for fact in layout.facts:
            if spec and (fact.match.field, fact.label) == (spec, header):
                return Fault(
                    name, f'{fault.cause} (--set "{spec.label}=…" replaces it)', fact.row, header
                )
        return Fault(name, fault.cause, int(row), header or (spec.label if spec else ""))


def read_sheets(
    cls: type[Record], path: Path, project: ParseOptions, options: ImportOptions
) -> list[Sheet]:
    """Return the file's table, or one for each tab that is read. Their layouts hold the faults."""
    content = read_bytes(path, LARGEST_FILE)
    if is_spreadsheet(content):
        grids = read_tabs(cls, Spreadsheet(content, path.name), options)
    else:
        score = partial(score_row, cls, chosen=options.columns)
        grids = [read_delimited(content, path.name, score, options.encoding)]
    project = replace(
        project,
        date_order=options.date_order or project.date_order,
        mark=MARK_NAMES.get(options.decimal_mark, project.mark),
    )
    return [_read_table(find_layout(cls, grid, options), project) for grid in grids]


def gather_faults(sheets: list[Sheet]) -> list[Fault]:
    """Return the faults in the order of their rows. Of several tabs, each names its own."""
    faults = []
    for sheet in sheets:
        tab = f' (in the sheet "{sheet.layout.grid.sheet}")' if len(sheets) > 1 else ""
        own = sorted(dict.fromkeys(sheet.layout.faults), key=lambda fault: fault.row or 0)
        faults += [fault._replace(cause=fault.cause + tab) for fault in own]
    return faults


def gather_notes(sheets: list[Sheet]) -> list[str]:
    """Return the notes. One that is true of only some tabs names them."""
    tabs: dict[str, list[str]] = {}
    for sheet in sheets:
        if sheet.odd_rows:
            doubt = "a point lies far off the line of the others, and may be mistyped"
            sheet.layout.warn(f"{doubt}: see {name_rows(sheet.odd_rows, 9)}.")
        for note in sheet.layout.notes:
            tabs.setdefault(note, []).append(sheet.layout.grid.sheet)
    of_file = sheets[0].layout.grid.notes
    return [
        note if len(own) >= len(sheets) or note in of_file else f"{', '.join(own)}: {note}"
        for note, own in tabs.items()
    ]


def _read_table(layout: SheetLayout, project: ParseOptions) -> Sheet:
    if not layout.headers:
        return Sheet(layout, project, [])
    # Without the names that say which rows belong together, every row would seem wrong.
    can_be_grouped = not any(spec.name in layout.cls.kind.key for spec in layout.missing)
    rows = Rows(unfold_rows(layout, data_rows(layout)) if can_be_grouped else ())
    for why, numbers in layout.left_out.items():
        layout.note_rows(why, numbers)
    parse_options = infer_parse_options(layout, rows, project)
    date_from_casting(layout, rows, parse_options)
    written = rows
    rows, implied = fill_implied(layout, rows, parse_options)
    refuse_dropped_figures(layout, rows, parse_options)
    heed_remarks(layout, written, parse_options)
    settle_midnight(rows, parse_options)
    layout.grid.rows = ()  # Frees their memory.
    _refuse_missing(layout, implied | layout.worked_out)
    if not rows and not layout.faults:
        layout.notes.append("There are no records below the header.")
    if not layout.grid.delimiter:
        _turn_dates_to_text(rows)
    return Sheet(layout, parse_options, list(entries_of(layout, rows, layout.options.fixed)))


def _refuse_missing(layout: SheetLayout, implied: set[str]) -> None:
    """Refuse a table that lacks a needed column, naming the options that give it."""
    missing = [spec for spec in layout.missing if spec.name not in implied]
    vocabulary, specs = vocabulary_of(layout.cls), importable_fields(layout.cls)
    # A pull may lack its elongation, but a site's sheet that seems to is not understood.
    if vocabulary.across == "stage" and not (layout.is_tidy or layout.gives("reading")):
        missing.append(specs["reading"])
    for spec in missing:
        layout.refuse(spec.name, "this column is missing", header=spec.label)
    if missing:
        advice = f'To match a missing column, give --column "HEADER={missing[0].label}".'
        if constant := [spec.label for spec in missing if spec.name not in vocabulary.measures]:
            advice += f' For one value in every row, give --set "{constant[0]}=…".'
        layout.notes.append(advice)


def _turn_dates_to_text(rows: Rows) -> None:
    for cells in rows.cells:
        for name, cell in cells.items():
            if not isinstance(cell, str):
                cells[name] = date_text(cell)
