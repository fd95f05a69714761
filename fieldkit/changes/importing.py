"""Imports a file of records into a project: all of it, or none."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fieldkit.changes.change import ADDED, REVISED, SKIPPED, Change
from fieldkit.changes.references import unknown_names
from fieldkit.changes.shorthand import ShorthandReader, add_typed
from fieldkit.changes.staging import StagedProject
from fieldkit.errors import Fault, InputError, refuse
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.record import Record
from fieldkit.sheets.columns.header_rows import score_row
from fieldkit.sheets.layout import ImportOptions, SheetLayout
from fieldkit.sheets.reader import Sheet, gather_faults, gather_notes, read_sheets
from fieldkit.sheets.rows.unfolding import TURN
from fieldkit.sheets.series_units import refuse_other_unit
from fieldkit.stressing.schedule import Tendon


@dataclass
class ImportResult:
    """What an import did, or would do."""

    layouts: list[SheetLayout]  # One for each tab that was read.
    staged: StagedProject  # The project with the file's records in it.
    added: int = 0
    revised: int = 0
    skipped: int = 0
    notes: list[str] = field(default_factory=list)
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
    change = Change(job, imported_from=path)
    progress("Reading", 0, 1)
    sheets = read_sheets(cls, path, job.rules.parse_options, choices or ImportOptions())
    result = ImportResult([sheet.layout for sheet in sheets], change.staged)
    for sheet in sheets:
        records = list(_add_sheet(change, sheet, progress))
        refuse_other_unit(sheet.layout, records, change.staged)
        result.records += records
    result.faults = gather_faults(sheets)
    if cls is SpecifiedRule:  # Some settings make sense only together.
        together = Rules.of(change.staged).settings.faults()
        result.faults[:0] = (
            Fault("", f"{name.replace('_', ' ')}: {why}") for name, why in together
        )
    result.added, result.revised, result.skipped = (
        change.counts[key] for key in (ADDED, REVISED, SKIPPED)
    )
    result.notes = [
        *gather_notes(sheets),
        *_suggest_other_kind(sheets[0].layout),
        *change.staged.warnings,
    ]
    if not (result.faults or dry_run):
        change.save(progress)
    return result


def _add_sheet(change: Change, sheet: Sheet, progress: Progress) -> Iterator[Record]:
    """Add one table's records to the change and yield them. Faults go to the sheet's layout."""
    cls, staged = sheet.layout.cls, change.staged
    reader = ShorthandReader(sheet.parse_options, staged, staged.warn)
    unusable = _find_unusable_facts(sheet.layout, staged)
    for entry in track_progress(sheet.take_entries(), "Checking", progress, len(sheet.entries)):
        for name in unusable:
            entry.typed.pop(name, None)
        try:
            if TURN not in entry.typed or _resolve_end(entry.typed, staged):
                records = add_typed(change, reader, cls, entry.typed)
                sheet.note_odd_points(entry, records)
                yield from records
        except InputError as error:
            told = {fault.field for fault in error.faults}
            more = (f for f in unknown_names(cls, entry.typed, staged) if f.field not in told)
            sheet.refuse_entry(entry, (*error.faults, *more))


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
    """Set the end of a "1st pull" or "2nd pull", and say whether the row is a reading at all."""
    turn, names = typed[TURN], (str(typed.get(name, "")) for name in ("tendon", "member"))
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
