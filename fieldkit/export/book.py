"""Which sheets a workbook has. Each member is judged once, and its record written at once."""

from collections import defaultdict
from collections.abc import Iterator

from fieldkit.export import record_sheets, stock
from fieldkit.export.analysis import Analysis
from fieldkit.export.changes import corrections_sheet
from fieldkit.export.field_card import card_pages, field_card
from fieldkit.export.languages import Words
from fieldkit.export.member_record import has_work
from fieldkit.export.record_tab import record_tab
from fieldkit.export.review_book import review_sheets
from fieldkit.export.row_links import RowIndex
from fieldkit.export.selection import ExportFilter, Selection
from fieldkit.export.structure_record import history_sheet, inspections_sheet
from fieldkit.export.summary import open_items_sheet, summary_sheet
from fieldkit.export.tally import Tally
from fieldkit.export.title_block import list_parties
from fieldkit.maintenance.history import HistoryLine
from fieldkit.maintenance.standing import FEW_STRUCTURES
from fieldkit.pages import tables
from fieldkit.pages.structure import construction_entries
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.review.review import Review
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key
from fieldkit.units.dates import today
from fieldkit.version import __version__
from fieldkit.views.blocks import Column, Link, Table
from fieldkit.workbook.excel import SheetNames
from fieldkit.workbook.model import Book, ListSheet, Part, Sheet, TabGroup

# A sheet, and what the contents page says of it.
Listed = tuple[Sheet, str]

_LOGS = (
    (tables.BOARD, "How far each member has come: ✓ done, · to do, blank if not needed."),
    (tables.FLAGS, "Every check that did not pass, and the engineer's answer."),
    (tables.STRESSING, "Each tendon pulled, against the elongation expected as it was read."),
    (tables.SCHEDULE, "Each tendon's force, gauge target and whole elongation."),
    (tables.STRENGTH, "Each concrete test, and whether it counts."),
    (tables.GROUTING, "Each duct grouted."),
    (tables.OTHER_CHECKS, "Checklists, events, lift-offs, friction tests and releases."),
)
_EVEN_IF_EMPTY = (tables.STRESSING.title, tables.SCHEDULE.title)


def build_book(
    job: Job, selection: Selection, progress: Progress = ignore_progress, review: bool = False
) -> Book:
    """Return the full workbook or the review one. Nothing is judged until a sheet is asked for."""
    job.reload_if_changed()
    rules = Rules.of(job.store, selection.units)
    sheets = (review_sheets if review else _Sheets)(
        job, ExportFilter(job, selection), rules, progress
    )
    footer = f"Exported {today()} by fieldkit {__version__}: {selection.describe()}"
    paper = selection.paper or rules.settings.paper
    return Book(job.name, footer, paper, rules.show, sheets, list_parties(rules))


class _Sheets:
    def __init__(self, job: Job, selected: ExportFilter, rules: Rules, progress: Progress) -> None:
        self.job = job
        self.selected = selected
        self.rules = rules
        self.progress = progress
        self.names = SheetNames()
        self.places = RowIndex()
        self.tally = Tally()
        self.analysis = Analysis(rules)
        self.rows: dict[str, list[tables.Row]] = {log.title: [] for log, _ in _LOGS}
        self.items: list[OpenItem] = []
        self.cards: list[Part] = []
        self.construction: dict[str, list[HistoryLine]] = defaultdict(list)

    def __iter__(self) -> Iterator[Sheet]:
        """Yield the sheets. The first page comes last, once the rows that it links to are known.

        The records as entered come first, while the logs are not yet taking up memory.
        """
        contents: list[tuple[TabGroup, Link, str]] = []
        for section in (self._entered, self._members, self._structures, self._logs):
            for sheet, about in section():
                contents.append((sheet.tabs, Link(sheet.name, sheet.name, 1), about))
                self.places.index_sheet(sheet)
                yield sheet
        ordered = status.condense_items(status.sort_worst_first(self.items))
        items = [(item, self.places.link(item)) for item in ordered]
        yield summary_sheet(self.job, self.rules, self.selected.selection, self.tally, items)
        if items:
            yield open_items_sheet(items)
        rows = [row[1:] for row in sorted(contents, key=lambda row: row[0])]
        columns = Column("Sheet"), Column("What it holds")
        yield ListSheet("Contents", TabGroup.OVERVIEW, Table("", columns, rows))

    def _members(self) -> Iterator[Listed]:
        """Yield the record of each member with work, then the field card, gathering log rows."""
        selected = self.selected
        for items, done, total, review, _ in status.gather_items(
            self.job, None, selected.members, self.rules, selected.structures
        ):
            self.items += items if review else filter(selected.includes_item, items)
            if not review:
                continue
            self.progress("Writing members", done, total)
            self._gather(review)
            if has_work(review) and self.selected.was_worked_on(review.file):
                record = record_tab(self.job, review)
                sheet = self.places.records[review.file.name] = self.names.claim(record.name)
                yield record._replace(name=sheet), "The member's record, to print and sign."
        if self.cards:
            about = "Targets and bands for what is still to be stressed, to fill in by hand."
            yield field_card(self.cards, self.job.name, self.rules), about

    def _gather(self, review: Review) -> None:
        structure = name_key(review.file.member.structure)
        self.construction[structure] += construction_entries(review)
        self.cards += card_pages(review, Words())
        self.analysis.add(review, self.selected)
        self.tally.add_member(review)
        for log, _ in _LOGS:
            self.rows[log.title] += self.selected.rows_of(log, review)

    def _structures(self) -> Iterator[Listed]:
        """Yield the stock's sheets, then the structures' own. A large stock has few of those."""
        job = self.job
        self.tally.stock = stock.rank_afresh(job, self.selected, self.rules, self.progress)
        yield from stock.stock_sheets(self.tally.stock)
        is_stock = len(self.selected.structures) > FEW_STRUCTURES
        for name in track_progress(self.selected.structures, "Writing structures", self.progress):
            file = job.structure(name, rules=self.rules)
            self.tally.add_structure(file, self.selected)
            if is_stock and name_key(name) not in self.construction:
                continue
            for sheet, about in (
                history_sheet(file, self.construction.pop(name_key(name), []), job.name),
                inspections_sheet(file, self.selected, job),
            ):
                if sheet.parts:
                    yield sheet._replace(name=self.names.claim(sheet.name)), about

    def _logs(self) -> Iterator[Listed]:
        """Yield the logs gathered from the members, the analysis and the corrections."""
        self.tally.add_logs(self.rows)
        self.rows[tables.BOARD.title] = [
            [self.places.record_of(str(name)) or name, *rest]
            for name, *rest in self.rows[tables.BOARD.title]
        ]
        for log, about in _LOGS:
            rows = self.rows.pop(log.title)
            if rows or (log.title in _EVEN_IF_EMPTY and self.selected.members):
                table = Table("", log.columns, rows)
                yield ListSheet(log.title, TabGroup.LOGS, table, log.key_count), about
        yield from self.analysis.sheets()
        changes = corrections_sheet(self.job, self.selected, self.rules.show)
        none = "" if changes.table.rows else " Nothing so far."
        yield changes, f"What was changed or voided, by whom and why.{none}"

    def _entered(self) -> Iterator[Listed]:
        return record_sheets.sheets(self.job, self.selected, self.rules)
