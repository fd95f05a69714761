"""The public Python API. Everything else in the package may change between versions."""

from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, Self

from fieldkit.errors import InputError
from fieldkit.project import calculator, exporting, importing, merging, reports, status
from fieldkit.project.job import Job
from fieldkit.project.kinds import kind_named
from fieldkit.project.selection import Selection
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Settings
from fieldkit.schema.parsing import Habits, parse
from fieldkit.store import backups
from fieldkit.store.verify import verify

_Path = str | PathLike[str]


def calc(schedule: _Path, *, rules: str = "bnbc", units: str = "si") -> list[dict[str, Any]]:
    """What `fieldkit calc --json` prints for a file of tendons."""
    chosen = Rules(parse(Settings, {"rules": rules, "units": units}, Habits()))
    return [
        calculator.plan_json(plan, chosen)
        for plan in calculator.plans_in(Path(schedule), chosen)[0]
    ]


class Project:
    """A project file. Use it in a `with` block, and from one thread."""

    def __init__(self, path: _Path) -> None:
        self._job = Job.open(Path(path))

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

    def import_file(self, kind: str, path: _Path, *, dry_run: bool = False) -> dict[str, Any]:
        """All or nothing. Returns the counts `added`, `revised` and `skipped`, and `notes`."""
        result = importing.import_file(self._job, kind_named(kind), Path(path), dry_run=dry_run)
        if result.faults:
            raise InputError(result.faults)
        return {name: getattr(result, name) for name in ("added", "revised", "skipped", "notes")}

    def report(self, kind: str) -> list[dict[str, Any]]:
        """What `fieldkit report --json` prints."""
        return reports.report(self._job, kind)

    def status(self, as_of: date | None = None) -> list[dict[str, Any]]:
        """What `fieldkit status --json` prints."""
        return [item.as_json() for item in status.status(self._job, as_of)]

    def export(
        self,
        path: _Path,
        *,
        member: str = "",
        structure: str = "",
        since: date | None = None,
        until: date | None = None,
        units: str = "",
    ) -> None:
        typed = {
            "member": member,
            "structure": structure,
            "since": since,
            "until": until,
            "units": units,
        }
        exporting.export(self._job, Path(path), parse(Selection, typed, Habits()))

    def merge(self, *others: _Path, dry_run: bool = False) -> dict[str, Any]:
        """Returns `added` (a count for each kind), `conflicts` (a count) and `warnings`."""
        return merging.merge(self._job, [Path(other) for other in others], dry_run)._asdict()

    def backup(self, path: _Path) -> None:
        backups.backup(self._job.store.db, self._job.path, Path(path))

    def verify(self) -> list[str]:
        """One sentence for each thing wrong with the file."""
        return verify(self._job.path)
