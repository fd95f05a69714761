"""Which sections each kind of PDF has."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from fieldkit.errors import FieldkitError, FileError
from fieldkit.export import stock
from fieldkit.export.field_card import card_pages, card_signatures
from fieldkit.export.inspection_report import inspection_report, open_items_table
from fieldkit.export.languages import TEMPLATES_FOLDER, Words, load_words
from fieldkit.export.member_record import has_work, member_record
from fieldkit.export.selection import ExportFilter, Selection
from fieldkit.export.structure_record import SIGNATURES
from fieldkit.export.submittal import calculation_sections
from fieldkit.export.tally import Tally
from fieldkit.export.title_block import title_block
from fieldkit.files import read_bytes
from fieldkit.maintenance.history import HistoryLine
from fieldkit.pages import tables
from fieldkit.pages.structure import construction_entries
from fieldkit.pdf.model import Document, Section
from fieldkit.pdf.writer import write_pdf
from fieldkit.progress import Progress, track_progress
from fieldkit.project import status
from fieldkit.project.attachments import LARGEST_ATTACHMENT
from fieldkit.project.job import Job
from fieldkit.project.photos import make_thumbnail
from fieldkit.review.review import Review
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key
from fieldkit.units.dates import today
from fieldkit.version import __version__
from fieldkit.views.blocks import Note, Table
from fieldkit.workbook.model import NewPage, Part, Signatures, TitleBlock

_ONE_PAGE_EACH = ("card", "calculation", "walk", "day")


def export_document(
    job: Job, path: Path, kind: str, selection: Selection, progress: Progress, language: str
) -> list[str]:
    """Write one kind of PDF, and return any warnings."""
    job.reload_if_changed()
    rules = Rules.of(job.store, selection.units)
    builder = _Sections(job, ExportFilter(job, selection), rules, progress)
    builders: dict[str, tuple[Callable[[], Iterator[Section]], str]] = {
        "record": (builder.records, "no member has any work recorded"),
        "calculation": (builder.calculations, "it has no tendons"),
        "card": (
            partial(builder.cards, load_words(language, job.path)),
            "no tendon is waiting to be stressed",
        ),
        "day": (builder.day, "it has no member or structure"),
        "inspection": (builder.inspections, "it has no structure"),
        "walk": (builder.walk_sheets, "it has no structure"),
        "stock": (builder.stock_by_rank, "it has no structure"),
        "handover": (builder.handover, "it has no member or structure"),
    }
    build, lacking = builders[kind]
    if not (sections := list(build())):
        raise FieldkitError(f"There is nothing to print for {selection.describe()}: {lacking}.")
    sections = [_with_title_block(section, rules) for section in sections]
    if kind in _ONE_PAGE_EACH:
        sections = [section._replace(most_pages=1) for section in sections]
    footer = f"Exported {today()} by fieldkit {__version__}"
    paper = selection.paper or rules.settings.paper
    document = Document(kind, job.name, footer, paper, rules.show, sections)._replace(
        landscape=kind in ("card", "stock"),
        has_contents=kind == "handover",
    )
    logo, warnings = _read_logo(job)
    progress("Setting pages", 0, 1)
    return warnings + write_pdf(document, path, job.path.parent / TEMPLATES_FOLDER, logo)


def _with_title_block(section: Section, rules: Rules) -> Section:
    """Return a section that opens with a title block, unless it has made its own."""
    if any(isinstance(part, TitleBlock) for part in section.parts):
        return section
    return section._replace(parts=[title_block(rules), *section.parts])


def _read_logo(job: Job) -> tuple[bytes | None, list[str]]:
    """Return the firm's logo as a JPEG, or else a warning if one is set and cannot be read."""
    if not (typed := job.rules.settings.logo):
        return None, []
    path = job.path.parent / typed.strip('"').replace("\\", "/")
    try:
        logo = make_thumbnail(read_bytes(path, LARGEST_ATTACHMENT))
    except FileError as error:
        return None, [f"The logo was left out. {error}"]
    return logo, [] if logo else [f"The logo was left out: {path} is not a PNG or JPEG picture."]


class _Sections:
    """Builds the sections of each kind of document, for the selected part of a project."""

    def __init__(self, job: Job, selected: ExportFilter, rules: Rules, progress: Progress) -> None:
        self.job = job
        self.selected = selected
        self.rules = rules
        self.progress = progress

    def _reviews(self) -> Iterator[Review]:
        for name in track_progress(self.selected.members, "Judging members", self.progress):
            yield self.job.review(name, rules=self.rules)

    def _has_record(self, review: Review) -> bool:
        is_wanted = has_work(review) or self.selected.selection.member
        return bool(is_wanted) and self.selected.was_worked_on(review.file)

    def records(self) -> Iterator[Section]:
        return (member_record(self.job, one) for one in self._reviews() if self._has_record(one))

    def calculations(self) -> Iterator[Section]:
        return calculation_sections(review.file for review in self._reviews())

    def cards(self, words: Words) -> Iterator[Section]:
        """Yield a card for each member still to stress, or for the one that was asked for."""
        for review in self._reviews():
            file = review.file
            parts = list(card_pages(review, words, compact=True))
            subtitle = f"Drawing: {file.member.drawing or 'not given'}. Rules: {self.rules.title}."
            if not parts and self.selected.selection.member:
                parts = list(card_pages(review, words, compact=True, done_too=True))
                subtitle += " Every tendon here is already recorded as stressed."
            if parts:
                own = [part for part in parts if not isinstance(part, NewPage | Signatures)]
                title = words.beside("Field card for {member}", member=file.name)
                yield Section(title, subtitle, [*own, card_signatures(words)])

    def day(self) -> Iterator[Section]:
        from fieldkit.export.day_report import day_sections  # pandas is slow to import.

        return day_sections(self.job, self.selected.selection, self.rules, self.progress)

    def inspections(self) -> Iterator[Section]:
        """Yield a report on each inspected structure, or on all if none has been inspected.

        If a member was chosen, the report is on its structure.
        """
        job = self.job
        member = self.selected.selection.member
        names = [job.review(member).file.member.structure] if member else self.selected.structures
        files = [job.structure(name, rules=self.rules) for name in names if name]
        inspected = [file for file in files if file.inspections]
        for file in track_progress(inspected or files, "Writing reports", self.progress):
            yield inspection_report(job, file, self.selected)

    def walk_sheets(self) -> Iterator[Section]:
        return stock.walk_sections(self.job, self.selected, self.rules, self.progress)

    def stock_by_rank(self) -> Iterator[Section]:
        return stock.stock_sections(self.job, self.selected, self.rules, self.progress)

    def handover(self) -> Iterator[Section]:
        """Yield a summary with the contents, each member's record, then each structure's report."""
        job = self.job
        selected = self.selected
        tally = Tally()
        logs = (tables.BOARD, tables.SCHEDULE, tables.STRESSING, tables.GROUTING, tables.FLAGS)
        rows: dict[str, list[tables.Row]] = {log.title: [] for log in logs}
        construction: dict[str, list[HistoryLine]] = defaultdict(list)
        items: list[OpenItem] = []
        sections = []
        for own, done, total, review, _ in status.gather_items(
            job, None, selected.members, self.rules
        ):
            items += own if review else filter(selected.includes_item, own)
            if review:
                self.progress("Judging members", done, total)
                tally.add_member(review)
                for log in logs:
                    rows[log.title] += selected.rows_of(log, review)
                construction[name_key(review.file.member.structure)] += construction_entries(review)
                sections += [member_record(job, review)] if self._has_record(review) else []
        for name in selected.structures:
            file = job.structure(name, rules=self.rules)
            tally.add_structure(file, selected)
            sections.append(inspection_report(job, file, selected, construction[name_key(name)]))
        tally.add_logs(rows)
        board = Table("Members (✓ done)", tables.BOARD.columns, rows[tables.BOARD.title])
        parts: list[Part] = [
            tally.table(),
            board.select_columns([one.label for one in board.columns if one.label != "Structure"]),
            open_items_table(items) if items else Note("Nothing is open."),
            SIGNATURES,
        ]
        subtitle = f"{selected.selection.describe()}, as it stands on {today()}"
        if sections or selected.members:
            yield Section(
                f"Handover of {job.name}",
                f"It covers {subtitle}. Rules: {self.rules.title}.",
                parts,
            )
        yield from sections
