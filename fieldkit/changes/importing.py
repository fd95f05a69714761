"""Imports a file of records into a project: all of it, or none."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from fieldkit.changes import import_logs
from fieldkit.changes.change import ADDED, REVISED, SKIPPED, Change
from fieldkit.changes.import_doubts import DoubtSaver, Placed
from fieldkit.changes.references import unknown_names
from fieldkit.changes.reply import ANSWERS, REPLY
from fieldkit.changes.shorthand import ShorthandReader, add_typed
from fieldkit.changes.staging import StagedProject
from fieldkit.errors import Fault, FileError, InputError, UnreadableValue, refuse
from fieldkit.maintenance.records import MonitorReading
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.lifted_holds import doubts_of_import
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.parsing import parse_value
from fieldkit.schema.record import Record
from fieldkit.sheets import reader
from fieldkit.sheets.columns.header_rows import score_row
from fieldkit.sheets.columns.headers import header_key
from fieldkit.sheets.layout import ImportOptions, SheetDoubt, SheetLayout
from fieldkit.sheets.reader import Sheet
from fieldkit.sheets.reply import is_reply
from fieldkit.sheets.rows.grouping import TypedRecord
from fieldkit.sheets.rows.reading import STATED_UNIT
from fieldkit.sheets.rows.unfolding import TURN
from fieldkit.stressing.schedule import Tendon

STAYS_ON_RECORD = "What is not answered stays on record, for the engineer to see."


@dataclass
class ImportResult:
    """What an import did, or would do."""

    layouts: list[SheetLayout]  # One for each tab that was read.
    staged: StagedProject  # The project with the file's records in it.
    added: int = 0
    revised: int = 0
    skipped: int = 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # The notes that may change a verdict.
    faults: list[Fault] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)

    def summary(self, saved: bool) -> str:
        """Return the counts as a sentence."""
        counts = (
            f"{self.added} added, {self.revised} revised, {self.skipped} skipped as already there"
        )
        told = f"{self.layouts[0].cls.kind.title}: {counts}."
        return told if saved else f"{told} Nothing is saved yet."


def import_file(
    job: Job,
    cls: type[Record],
    path: Path,
    choices: ImportOptions | None = None,
    dry_run: bool = False,
    progress: Progress = ignore_progress,
) -> ImportResult:
    """Read and check a file, and save its records unless it has a fault or this is a dry run."""
    if cls in ANSWERS and is_reply(path):
        raise FileError(f'{path.name} is a review workbook: import it as the kind "{REPLY}".')
    change = Change(job, imported_from=path)
    progress("Reading", 0, 1)
    sheets = _read_sheets(job, cls, path, choices or ImportOptions())
    result = ImportResult([sheet.layout for sheet in sheets], change.staged)
    for sheet in sheets:
        placed = list(_add_sheet(change, sheet, progress))
        result.records += [record for _, record in placed]
        if sheet.layout.vocabulary.logged:
            import_logs.doubt_dates(sheet.layout, placed, change.staged)
        if sheet.layout.doubts or sheet.layout.answered:
            saver = DoubtSaver(change, sheet.layout, placed)
            saver.save_open_doubts(names_tab=len(sheets) > 1)
            saver.withdraw_answered_doubts()
    result.faults = reader.gather_faults(sheets)
    if not result.faults:
        _doubt_lifted_holds(change.staged)
        change.repeats.doubt_events_told_otherwise()
    if cls is SpecifiedRule:  # Some settings make sense only together.
        together = Rules.of(change.staged).settings.faults()
        result.faults[:0] = (
            Fault("", f"{name.replace('_', ' ')}: {why}") for name, why in together
        )
    result.added = change.counts[ADDED]
    result.revised = change.counts[REVISED]
    result.skipped = change.counts[SKIPPED]
    result.warnings = reader.gather_warnings(sheets)
    result.notes = [
        *reader.gather_notes(sheets),
        *_suggest_other_kind(sheets[0].layout),
        *change.staged.warnings,
    ]
    if any(sheet.layout.doubts for sheet in sheets) and not result.faults:
        result.notes.insert(len(result.warnings), STAYS_ON_RECORD)
    if not (result.faults or dry_run):
        change.save(progress)
    return result


def _doubt_lifted_holds(staged: StagedProject) -> None:
    for doubt in list(doubts_of_import(staged.job, staged, staged.records, staged.replaced)):
        staged.warn(f"It makes a query for the engineer, since {doubt.told}.")
        staged.stage_once(doubt)


def _read_sheets(job: Job, cls: type[Record], path: Path, options: ImportOptions) -> list[Sheet]:
    is_near = partial(import_logs.is_near_member, job.store)
    sheets = reader.read_sheets(cls, path, job.rules.parse_options, options, is_near)
    lacks_structure = cls is MonitorReading and not sheets[0].layout.gives("structure")
    if lacks_structure and (completed := import_logs.with_structure_of_series(options, job.store)):
        return _read_sheets(job, cls, path, completed)
    return sheets


def _add_sheet(change: Change, sheet: Sheet, progress: Progress) -> Iterator[Placed]:
    """Add one table's records to the change and yield them. Faults go to the sheet's layout."""
    layout = sheet.layout
    staged = change.staged
    shorthand = ShorthandReader(sheet.parse_options, staged, staged.warn)
    unusable = _find_unusable_facts(layout, staged)
    keepable = layout.cls.kind.kept_unless_given
    change.unstated_fields = [name for name in keepable if not layout.gives(name)]
    for entry in track_progress(sheet.take_entries(), "Checking", progress, len(sheet.entries)):
        for name in unusable:
            entry.typed.pop(name, None)
        seen_before = len(staged.seen_again)
        try:
            if TURN in entry.typed and not _resolve_end(entry.typed, staged):
                continue
            _drop_unreadable_expiry(sheet, entry)
            records = add_typed(change, shorthand, layout.cls, entry.typed)
        except InputError as error:
            told = {fault.field for fault in error.faults}
            more = (
                f for f in unknown_names(layout.cls, entry.typed, staged) if f.field not in told
            )
            sheet.refuse_entry(entry, (*error.faults, *more))
            continue
        sheet.note_odd_points(entry, records)
        # A row that differs only in its notes stands for the one on record.
        for record in staged.seen_again[seen_before:] or records:
            if isinstance(record, MonitorReading):
                unit = entry.typed.get(STATED_UNIT) or layout.unit_of("value")
                import_logs.refuse_other_unit(layout, record, unit, staged)
            yield entry.rows, record


def _drop_unreadable_expiry(sheet: Sheet, entry: TypedRecord) -> None:
    """Make a doubt of a certificate's "Valid upto: six months", so that its jack still goes in."""
    layout = sheet.layout
    header = "valid_until" in entry.typed and layout.header_of("valid_until")
    if not header or header_key(header) == "validuntil":
        return
    try:
        parse_value(
            layout.cls.fields["valid_until"], entry.typed["valid_until"], sheet.parse_options
        )
    except UnreadableValue:
        finding = f'says "{str(entry.typed.pop("valid_until"))[:40]}", which is not a clear date'
        advice = 'Give the date with --set "valid until=…"'
        layout.doubt(SheetDoubt(f'"{header}"', finding, header_key(header), advice, entry.rows))


def _find_unusable_facts(layout: SheetLayout, staged: StagedProject) -> list[str]:
    """Return the optional facts that name what the project lacks, such as a coil, and note them."""
    names = []
    for fact in layout.facts:
        spec = fact.match.field
        if spec.refers in ("", "tendons", "members") or spec.required or spec.creates:
            continue
        if any(unknown_names(layout.cls, {spec.name: str(fact.value)}, staged)):
            names.append(spec.name)
            layout.notes.append(f'Ignored "{fact.label}": the project has no {fact.value}.')
    return names


def _resolve_end(typed: dict[str, Any], staged: StagedProject) -> bool:
    """Set the end of a "1st pull" or "2nd pull", and return whether the row is a reading at all."""
    turn = typed[TURN]
    names = (str(typed.get(name, "")) for name in ("tendon", "member"))
    if not (tendon := staged.find_by_name(Tendon, *names)):
        return True
    if turn < len(tendon.live_ends):
        typed["end"] = tendon.live_ends[turn]
        return True
    if str(typed.get("reading", "")).strip("0. "):
        cause = f"{tendon.tendon} has one live end. Enter a restress in the app, or clear the cell"
        raise refuse("reading", cause)
    return False


def _suggest_other_kind(layout: SheetLayout) -> list[str]:
    """Return a note if another kind of record knows the columns that this one does not."""
    if len(layout.unknown) < 2 and not layout.faults:
        return []
    fits = {name: score_row(cls, layout.headers, {}) for name, cls in KINDS.items()}
    best = max(fits, key=fits.__getitem__)
    is_better = fits[best] >= max(layout.score, len(layout.columns)) + 2
    return [f"Its columns look more like {best}: check the kind."] if is_better else []
