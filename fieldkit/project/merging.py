"""Joining other laptops' files to this one, and the conflicts that can leave."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import NamedTuple

from fieldkit.maintenance.records import Structure
from fieldkit.members.records import Member
from fieldkit.progress import Progress, quietly, tracked
from fieldkit.project.job import Job
from fieldkit.project.keeping import stressing_verdicts
from fieldkit.project.kinds import KINDS, STORED
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Setting
from fieldkit.schema.names import counted
from fieldkit.schema.record import Record
from fieldkit.store import backups, union, versions
from fieldkit.store.database import plain_errors
from fieldkit.store.store import Store


class Merged(NamedTuple):
    added: dict[str, int]  # By kind.
    conflicts: int
    warnings: list[str]

    def summary(self, saved: bool) -> str:
        counts = ", ".join(f"{count} {kind}" for kind, count in self.added.items()) or "nothing"
        rivals = (
            f" {counted(self.conflicts, 'conflict')} to settle in the app."
            if self.conflicts
            else ""
        )
        return f"{'Added' if saved else 'Would add'} {counts}.{rivals}"


class Conflict(NamedTuple):
    rivals: Sequence[Record]
    family: Sequence[Record]  # The rivals, and any versions that merely repeat one of them.

    @property
    def subject(self) -> str:
        return f"{self.rivals[0].kind.singular} {self.rivals[0].describe()}"


class _DryRun(Exception):
    """Rolls the merge back."""


def merge(
    job: Job, others: Sequence[Path], dry_run: bool = False, progress: Progress = quietly
) -> Merged:
    """All the files in one transaction. A dry run does the same work and undoes it."""
    store, added = job.store, dict[str, int]()
    with ExitStack() as stack:
        copies = [stack.enter_context(union.private_copy(path, progress)) for path in others]
        warnings = [warning for copy in copies for warning in _unlike(store, copy)]
        if not dry_run:
            backups.automatic_backup(store.db, job.path, "before-merge")
        stack.callback(job.forget)
        stack.callback(store.forget)
        with suppress(_DryRun), plain_errors(job.path), store.db.atomic():
            for copy in copies:
                last_pull = store.query("SELECT coalesce(max(rowid), 0) FROM pulls")[0][0]
                for table, count in union.add_missing(store, copy, progress).items():
                    if count and (table in KINDS or table == Setting.kind.name):
                        added[table] = added.get(table, 0) + count
                job.forget()
                _judge_joined_pulls(job, last_pull, progress)
            merged = Merged(added, len(conflicts(store)), warnings)
            if dry_run:
                raise _DryRun
    return merged


def _judge_joined_pulls(job: Job, last_pull: int, progress: Progress) -> None:
    """Two crews' ends have only now become a total, which no laptop has given a verdict."""
    joined: dict[str, set[str]] = {}
    sql = (
        "SELECT member, tendon FROM pulls GROUP BY scope, lower(tendon) "
        "HAVING min(rowid) <= ?1 AND max(rowid) > ?1"
    )
    for member, tendon in job.store.query(sql, [last_pull]):
        joined.setdefault(member, set()).add(tendon)
    kept = [
        verdict
        for member in tracked(joined, "Judging", progress)
        for verdict in stressing_verdicts(job.review(member), joined[member], only_new=True)
    ]
    job.store.insert(kept, job.user)


def _unlike(store: Store, other: Store) -> Iterator[str]:
    ours, theirs = (
        {(cls, name) for cls in (Member, Structure) for name in one.scopes(cls)}
        for one in (store, other)
    )
    mine, yours = Rules.of(store), Rules.of(other)
    name = other.path.name
    if ours and theirs and not ours & theirs:
        yield f"Warning: {name} looks like a different job: it shares no member or structure with this one."
    elif mine.settings.name and yours.settings.name not in ("", mine.settings.name):
        yield f'Warning: {name} looks like a different job: it is named "{yours.settings.name}".'
    if mine.name != yours.name:
        yield f"Warning: {name} uses the {yours.name} rules and this project uses {mine.name}."


def conflicts(store: Store) -> list[Conflict]:
    found = []
    for cls in STORED:
        for scope in _scopes_with_several_heads(store, cls):
            for family in store.families(cls, scope):
                if len(rivals := versions.rivals(family)) > 1:
                    found.append(Conflict(rivals, family))
    return list({conflict.rivals[0].id: conflict for conflict in found}.values())


def _scopes_with_several_heads(store: Store, cls: type[Record]) -> Sequence[str]:
    """Records with no name can only conflict once corrected, which spares reading most of them."""
    if not store.has_any(cls):
        return []
    if cls.kind.key:
        return store.scopes(cls)
    sql = f"SELECT DISTINCT scope FROM {cls.kind.name} WHERE replaces IS NOT NULL"
    return [scope for (scope,) in store.query(sql)]
