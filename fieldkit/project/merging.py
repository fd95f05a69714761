"""Joining other laptops' files to this one."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

from fieldkit.files import storable_name
from fieldkit.maintenance.records import Structure
from fieldkit.members.records import Member
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.conflicts import find_conflicts
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.lifted_holds import doubts_of_merged, find_unseen_holds
from fieldkit.project.merge_contexts import contexts_before_merge
from fieldkit.project.merge_doubts import doubts_of_merge
from fieldkit.project.new_records import has_new_records
from fieldkit.rules.settings import Setting
from fieldkit.schema.names import format_count, same_name
from fieldkit.store import arrivals, backups, database, union
from fieldkit.store.arrivals import MERGE_ENTRY
from fieldkit.store.entries import insert
from fieldkit.store.store import Store


class MergeResult(NamedTuple):
    """What a merge added, or would add."""

    added: dict[str, int]  # By kind. Corrections and voidings count too.
    conflicts: int
    warnings: list[str]

    def summary(self, saved: bool) -> str:
        """Return what the merge added or would add, and how many conflicts it leaves."""
        counts = ", ".join(f"{kind}: {count}" for kind, count in self.added.items())
        what = (
            f"{format_count(sum(self.added.values()), 'record')} ({counts})"
            if counts
            else "nothing"
        )
        told = f"{'Added' if saved else 'Would add'} {what}."
        if self.conflicts:
            told += f" {format_count(self.conflicts, 'conflict')} to settle in the app."
        return told


def merge(
    job: Job, others: Sequence[Path], dry_run: bool = False, progress: Progress = ignore_progress
) -> MergeResult:
    """Merge all the files in one transaction. A dry run does the same work on a copy."""
    job.reload_if_changed()
    store = job.store
    added = Counter[str]()
    with ExitStack() as stack:
        copies = [
            stack.enter_context(union.private_copy(path, store, progress))
            for path in others
            if not _is_same_file(job, path)
        ]
        warnings = [warning for copy in copies for warning in _warnings(job, copy)]
        if dry_run:
            trial = stack.enter_context(union.scratch_path(job.path))
            backups.backup(store.db, job.path, trial)
            store = stack.enter_context(closing(Store(trial)))
        else:
            if any(has_new_records(store, copy.store) for copy in copies):
                backups.automatic_backup(store.db, job.path, "before-merge", progress)
            stack.callback(job.invalidate)
        names = ", ".join(map(storable_name, others))
        with store.writing(is_merge=True), arrivals.noting(store.db, arrivals.MERGE, names):
            for copy in copies:
                added.update(take_in(store, copy, progress))
            left = len(find_conflicts(store))
    shown = (Setting.kind.name, *KINDS)
    return MergeResult({kind: added[kind] for kind in shown if added[kind]}, left, warnings)


def take_in(store: Store, copy: union.Copy, progress: Progress) -> dict[str, int]:
    """Add one file's records, and what only their meeting shows. It needs a transaction."""
    noted = [*contexts_before_merge(store, copy.store), *doubts_of_merge(store, copy.store)]
    unseen = list(find_unseen_holds(store, copy.store))
    added = union.add_missing(store, copy, progress)
    insert(store.db, noted, MERGE_ENTRY)
    store.clear_cache()
    if lifted := list(doubts_of_merged(store, unseen)):
        insert(store.db, lifted, MERGE_ENTRY)
        store.clear_cache()
    return added


def _is_same_file(job: Job, path: Path) -> bool:
    """Return whether a path is the open project, which would lose its locks if it were copied."""
    database.file_identity(path)
    return os.path.realpath(path) == os.path.realpath(job.path)


def _warnings(job: Job, copy: union.Copy) -> Iterator[str]:
    """Yield a warning if the other file seems to be of another job, or has altered records.

    A file with an altered record shares that record with us, so it is the same job.
    """
    if copy.left_out:
        altered = format_count(len(copy.left_out), "altered record")
        yield (
            f"Warning: {copy.store.path.name} has {altered}, and this project's own version is "
            f"kept. {copy.left_out[0].told}"
        )
    else:
        yield from _describe_differences(job, Job(copy.store))


def _describe_differences(job: Job, other: Job) -> Iterator[str]:
    """Yield a warning if the other file looks like another job, or has other rules."""
    mine = job.rules
    yours = other.rules
    name = other.path.name
    titles = mine.settings.name, yours.settings.name
    different = f"Warning: {name} looks like a different job:"
    if all(titles) and not same_name(*titles):
        yield f'{different} it is named "{yours.settings.name}".'
    elif unshared := _find_unshared_kind(job.store, other.store):
        yield f"{different} it shares no {unshared} with this one."
    if mine.name != yours.name:
        yield f"Warning: {name} uses the {yours.name} rules and this project uses {mine.name}."


def _find_unshared_kind(store: Store, other: Store) -> str:
    """Return "structure" or "member" if two files have none in common, else "".

    Many jobs have a G1, so structures are compared first.
    """
    for cls in (Structure, Member):
        ours, theirs = (
            {scope for (scope,) in one.query(f"SELECT DISTINCT scope FROM {cls.kind.name}")}
            for one in (store, other)
        )
        if ours and theirs:
            return "" if ours & theirs else cls.kind.singular
    return ""
