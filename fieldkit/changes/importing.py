"""A file of records into the project: all of it, or none."""

from dataclasses import dataclass, field
from pathlib import Path

from fieldkit.changes.change import ADDED, REVISED, SKIPPED, Change
from fieldkit.changes.references import unknown_names
from fieldkit.changes.shorthand import ShorthandReader, add_typed
from fieldkit.errors import Fault, InputError
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.record import Record
from fieldkit.sheets.headers import header_score
from fieldkit.sheets.layout import Layout
from fieldkit.sheets.reader import ImportOptions, read_sheet


@dataclass
class ImportResult:
    layout: Layout
    added: int = 0
    revised: int = 0
    skipped: int = 0
    notes: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    records: list[Record] = field(default_factory=list)

    def summary(self, saved: bool) -> str:
        counts = (
            f"{self.added} added, {self.revised} revised, {self.skipped} skipped as already there"
        )
        told = f"{self.layout.cls.kind.title}: {counts}."
        return told if saved else f"{told} Nothing is saved yet."


def import_file(
    job: Job,
    cls: type[Record],
    path: Path,
    choices: ImportOptions | None = None,
    dry_run: bool = False,
    progress: Progress = ignore_progress,
) -> ImportResult:
    """Saves only if the result has no faults."""
    change = Change(job, imported_from=path)
    progress("Reading", 0, 1)
    sheet = read_sheet(cls, path, job.rules.parse_options, choices or ImportOptions())
    result = ImportResult(sheet.layout, faults=list(sheet.layout.faults))
    reader = ShorthandReader(sheet.habits, change.staged, change.staged.warn)
    for entry in track_progress(sheet.entries, "Checking", progress):
        try:
            result.records += add_typed(change, reader, cls, entry.typed)
        except InputError as error:
            told = {fault.field for fault in error.faults}
            more = (
                f for f in unknown_names(cls, entry.typed, change.staged) if f.field not in told
            )
            result.faults += sheet.locate_faults((*error.faults, *more), entry)
        entry.typed.clear()
    if cls is SpecifiedRule:  # Some settings make sense only together.
        together = Rules.of(change.staged).settings.faults()
        result.faults += (Fault("", f"{name.replace('_', ' ')}: {why}") for name, why in together)
    result.faults.sort(key=lambda fault: fault.row or 0)
    result.added, result.revised, result.skipped = (
        change.counts[key] for key in (ADDED, REVISED, SKIPPED)
    )
    result.notes = [
        *sheet.layout.notes,
        *_suggest_other_kind(sheet.layout),
        *change.staged.warnings,
    ]
    if not (result.faults or dry_run):
        change.save(progress)
    return result


def _suggest_other_kind(layout: Layout) -> list[str]:
    """A note if another kind of record knows the columns that this one does not."""
    if len(layout.unknown) < 2 and not layout.faults:
        return []
    fits = {name: header_score(cls, layout.headers) for name, cls in KINDS.items()}
    best = max(fits, key=fits.__getitem__)
    is_better = fits[best] >= len(layout.columns) + 2
    return [f"Its columns look more like {best}: check the kind."] if is_better else []
