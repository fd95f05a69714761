"""The public Python API. Everything else in the package may change between versions."""

import warnings
from collections.abc import Mapping
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from fieldkit import export as exporting
from fieldkit.changes import importing
from fieldkit.changes.reply import REPLY, import_reply
from fieldkit.errors import InputError
from fieldkit.export.selection import Selection
from fieldkit.forms import calculator, scripted
from fieldkit.forms.pending_record import PendingRecord
from fieldkit.pages import reports
from fieldkit.project import merging, status
from fieldkit.project.job import Job
from fieldkit.project.judging import ask_gate
from fieldkit.project.kinds import ANSWERED_BY_VOIDING, kind_named
from fieldkit.project.upgrading import upgrade_notes
from fieldkit.schema.parsing import ParseOptions, parse
from fieldkit.schema.record import Record
from fieldkit.sheets.reader import ImportOptions
from fieldkit.store import backups
from fieldkit.store.verify import verify

if TYPE_CHECKING:
    import pandas

_Path = str | PathLike[str]


def calc(
    schedule: _Path, *, rules: str = "bnbc", units: str = "si", sheet: str = ""
) -> list[dict[str, Any]]:
    """Return what `fieldkit calc --json` prints.

    Its notes on how the file was read come as warnings.
    """
    chosen = calculator.rules_for(rules, units)
    read = calculator.read_schedule(Path(schedule), chosen, ImportOptions(sheet))
    for note in read.notes:
        warnings.warn(note, stacklevel=2)
    return calculator.plans_json(read.plans(), chosen)


class Project:
    """A project file. Use it in a `with` block, and from one thread."""

    def __init__(self, path: _Path) -> None:
        self._job = Job.open(Path(path))
        for note in upgrade_notes(self._job):
            warnings.warn(note, stacklevel=2)

    @classmethod
    def create(cls, path: _Path, *, rules: str = "bnbc", units: str = "si") -> Self:
        Job.create(Path(path), {"rules": rules, "units": units}).close()
        return cls(path)

    def close(self) -> None:
        self._job.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def import_file(
        self, kind: str, path: _Path, *, sheet: str = "", dry_run: bool = False
    ) -> dict[str, Any]:
        """Import all of a file or none.

        Return the counts `added`, `revised`, `skipped`, and `notes`.
        """
        if kind == REPLY:
            reply = import_reply(self._job, Path(path), dry_run)
            return {
                "added": reply.added,
                "revised": 0,
                "skipped": reply.skipped,
                "notes": reply.notes,
            }
        result = importing.import_file(
            self._job, kind_named(kind), Path(path), ImportOptions(sheet), dry_run
        )
        if result.faults:
            raise InputError(result.faults)
        return {name: getattr(result, name) for name in ("added", "revised", "skipped", "notes")}

    def report(self, kind: str) -> list[dict[str, Any]]:
        """Return what `fieldkit report --json` prints."""
        return reports.report(self._job, kind)

    def status(self, as_of: date | None = None) -> list[dict[str, Any]]:
        """Return what `fieldkit status --json` prints."""
        day = as_of.date() if isinstance(as_of, datetime) else as_of
        return [item.as_json() for item in status.status(self._job, day)]

    def clearance(
        self, member: str, work: str, *, group: str = "", tendon: str = ""
    ) -> list[dict[str, Any]]:
        """Return the checks on doing some work now. It is free if none is incomplete or a fail."""
        return [check.as_json() for check in ask_gate(self._job, member, work, group, tendon)]

    def records(self, kind: str) -> list[dict[str, Any]]:
        """Return the rows that stand, each with its `id`."""
        self._job.reload_if_changed()
        answerable = {cls.kind.name: cls for cls in ANSWERED_BY_VOIDING}
        cls = answerable.get(kind) or kind_named(kind)
        return [_row_of(record) for record in reports.standing_records(self._job, cls)]

    def add(self, kind: str, values: Mapping[str, Any]) -> dict[str, Any]:
        """Save one record as a form would, and return its row. Its notes come as warnings."""
        return _saved_row(scripted.add_record(self._job, kind_named(kind), values))

    def correct(self, id: str, values: Mapping[str, Any], *, reason: str) -> dict[str, Any]:
        """Change some columns of a record, and return its new row. The old one stays on record."""
        return _saved_row(scripted.correct_record(self._job, id, values, reason))

    def void(self, id: str, *, reason: str) -> None:
        """Void a record. It stays on record, and no longer counts."""
        scripted.void_record(self._job, id, reason)

    def dataframe(self, kind: str) -> "pandas.DataFrame":
        """Return a report as a table, without its nested lists."""
        import pandas  # It is slow to load, and few scripts need it.

        rows = self.report(kind)
        nested = {
            key for row in rows for key, value in row.items() if isinstance(value, list | dict)
        }
        return pandas.DataFrame(rows).drop(columns=sorted(nested))

    def export(
        self,
        path: _Path,
        *,
        member: str = "",
        structure: str = "",
        since: date | None = None,
        until: date | None = None,
        units: str = "",
        paper: str = "",
        review: bool = False,
        document: str = "",
        language: str = "",
    ) -> None:
        """Write a workbook or a PDF, whole or not at all."""
        part = {"member": member, "structure": structure, "since": since, "until": until}
        selection = parse(Selection, {**part, "units": units, "paper": paper}, ParseOptions())
        notes = exporting.export(
            self._job, Path(path), selection, review=review, document=document, language=language
        )
        for note in notes:
            warnings.warn(note, stacklevel=2)

    def merge(self, *others: _Path, dry_run: bool = False) -> dict[str, Any]:
        """Merge other files. Return `added` (a count for each kind), `conflicts` and `warnings`."""
        merged = merging.merge(self._job, [Path(other) for other in others], dry_run)
        return {"added": merged.added, "conflicts": merged.conflicts, "warnings": merged.warnings}

    def backup(self, path: _Path) -> None:
        """Copy the project to a file that does not exist yet."""
        backups.backup(self._job.store.db, self._job.path, Path(path))

    def verify(self) -> list[str]:
        """Return one sentence for each thing wrong with the file."""
        return verify(self._job.path)


def _row_of(record: Record) -> dict[str, Any]:
    return {"id": record.id, **reports.fields_json(record)}


def _saved_row(saved: PendingRecord) -> dict[str, Any]:
    for note in saved.change.staged.warnings:
        warnings.warn(note, stacklevel=3)
    return _row_of(saved.record)
