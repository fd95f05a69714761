"""Doubts an import that makes weak concrete pass by revising what it is held against.

Once the concrete is stressed, a replay keeps its flag. Before that there is only the gate's fail.
"""

from collections import defaultdict
from collections.abc import Iterator

from fieldkit.changes.revising import overwritten_fields
from fieldkit.changes.staging import StagedProject
from fieldkit.review.member_file import MemberFile
from fieldkit.review.saved_doubts import DoubtCause, member_of
from fieldkit.rules.check import FAIL
from fieldkit.schema.names import join_names, name_key
from fieldkit.schema.record import Record, Role, Source
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME

# A pour's name, and the key of a tendon that it is too weak for.
WeakPour = tuple[str, tuple[str, ...]]


def doubt_revisions_that_pass_weak_concrete(staged: StagedProject) -> None:
    """Save a doubt with each revision after which a pour that was too weak no longer holds work."""
    for member, revisions in _overwriting_revisions(staged).items():
        before = set(_find_weak_pours(member, staged.job.store, staged))
        cleared = before - set(_find_weak_pours(member, staged, staged)) if before else set()
        if not cleared:
            continue
        freed = {tendon for _, tendon in cleared}
        causes = [one for one in revisions if not isinstance(one, Tendon) or one.key() in freed]
        pours = join_names(sorted({pour for pour, _ in cleared}), 3)
        told = f"{pours} had tested too weak before an import revised it"
        staged.warn(f"{pours} had tested too weak, and this file would clear that: it is a query.")
        staged.doubt(causes, DoubtCause.OVERWRITTEN, told)


def _overwriting_revisions(staged: StagedProject) -> dict[str, list[Record]]:
    """Return the revisions that changed a value of a member's criteria, by the member's key."""
    stored = {one.root: one for one in staged.replaced if not staged.is_new(one)}
    revisions: dict[str, list[Record]] = defaultdict(list)
    for record in staged.records if stored else ():
        is_of_plan = record.kind.role is Role.CRITERIA and member_of(record)
        if is_of_plan and record.root in stored and overwritten_fields(stored[record.root], record):
            revisions[name_key(member_of(record))].append(record)
    return revisions


def _find_weak_pours(member: str, source: Source, staged: StagedProject) -> Iterator[WeakPour]:
    """Yield what is too weak for the transfers to come, in a member or through its tendons."""
    file = MemberFile(member, source, staged.job.rules, accepted=None)
    for holder in (file, *file.holders):
        for tendon in holder.tendons:
            weak = [
                pour.name
                for pour in holder.pours_of(tendon)
                if holder.strength_in(pour, [tendon], END_OF_TIME).verdict == FAIL
            ]
            if weak and not _has_transferred(holder, tendon):
                yield from ((pour, tendon.key()) for pour in weak)


def _has_transferred(file: MemberFile, tendon: Tendon) -> bool:
    return bool(file.transfer_date) if tendon.pretensioned else file.is_stressed(tendon)
