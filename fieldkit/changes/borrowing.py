"""Brings set-up records, such as jacks, from another project, without its work."""

from collections.abc import Sequence
from pathlib import Path

from fieldkit.changes.change import Change
from fieldkit.errors import InputError, refuse
from fieldkit.grouting.records import Mix
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.job import Job
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.record import Record
from fieldkit.store import union
from fieldkit.strength.records import Concrete
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.steel import Coil

BORROWED: tuple[type[Record], ...] = (Jack, Coil, SpecifiedRule, Mix, Concrete)


def stage_borrowed(
    job: Job, kinds: Sequence[type[Record]], path: Path, progress: Progress = ignore_progress
) -> Change:
    """Stage the records of these kinds that stand in another project, as an import would."""
    if others := [cls.kind.title for cls in kinds if cls not in BORROWED]:
        raise refuse("", f"{others[0]} belong to that project's work. To get them, merge it")
    change = Change(job, imported_from=path)
    with union.private_copy(path, job.store, progress) as copy:
        for record in (one for cls in kinds for one in copy.store.load(cls)):
            if record.disputed:
                change.staged.warn(f"Left out {record.subject}: it has rival versions there.")
                continue
            try:
                change.add(record.of(record.values()))
            except InputError as error:
                raise refuse("", f"{record.subject}: {error}") from None
    return change
