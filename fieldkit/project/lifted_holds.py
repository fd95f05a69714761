"""Doubts the revisions of a plan that lift a hold, by an import or by a merge."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from fieldkit.project.job import Job
from fieldkit.review.held_work import Hold, find_holds
from fieldkit.review.registry import kinds_with
from fieldkit.review.saved_doubts import DoubtCause, SavedDoubt, make_doubts, member_of
from fieldkit.schema.names import name_key
from fieldkit.schema.record import VOID, Record, Role, Source
from fieldkit.schema.source import RewoundSource
from fieldkit.schema.versions import overwritten_fields
from fieldkit.store.store import Store
from fieldkit.stressing.schedule import Tendon

_PLANS = kinds_with(Role.CRITERIA, "member")


class UnseenHolds(NamedTuple):
    """Holds that one laptop had, on a member that another revised without knowing of them."""

    revisions: Sequence[Record]  # Of that member.
    unshared: frozenset[str]  # The ids of every revision that the first laptop lacked.
    holds: frozenset[Hold]


def doubts_of_import(
    job: Job, staged: Source, records: Iterable[Record], replaced: Iterable[Record]
) -> Iterator[SavedDoubt]:
    """Yield a doubt for the revisions after which some bad news no longer holds the work."""
    for member, revisions in _group_overwriting(records, replaced).items():
        before = _holds_around(job, member, job.store)
        after = _holds_around(job, member, staged) if before else {}
        lifted = {hold: message for hold, message in before.items() if hold not in after}
        yield from _make_doubts(revisions, lifted, "an import")


def find_unseen_holds(store: Store, other: Store) -> Iterator[UnseenHolds]:
    """Yield what a merge might lift. Call it before the other file's records are added."""
    jobs = {one: Job(one) for one in (store, other)}
    for reviser, witness in ((store, other), (other, store)):
        versions = list(_versions_of_revised(reviser, witness))
        unshared = [one for one in versions if not witness.exists(type(one), one.id)]
        ids = frozenset(one.id for one in unshared)
        unrevised = RewoundSource(reviser, ids)
        for member, revisions in _group_overwriting(unshared, versions).items():
            there = witness.names.current("members", reviser.names.origin("members", member))
            held = _holds_around(jobs[witness], there, witness)
            known = _holds_around(jobs[reviser], member, unrevised) if held else {}
            if unseen := frozenset(held.keys() - known.keys()):
                yield UnseenHolds(revisions, ids, unseen)


def doubts_of_merged(store: Store, unseen: Iterable[UnseenHolds]) -> Iterator[SavedDoubt]:
    """Yield a doubt for the revisions that alone lift such holds, once the files are joined."""
    job = Job(store)
    for revisions, unshared, holds in unseen:
        revisions = [store.names.apply_renames(one) for one in revisions]
        member = member_of(revisions[0])
        before = _holds_around(job, member, RewoundSource(store, unshared))
        after = _holds_around(job, member, store)
        # A place is a member's name, which the merge may have changed.
        kinds = {(hold.tendon, hold.check) for hold in holds}
        lifted = {
            hold: message
            for hold, message in before.items()
            if hold not in after and (hold.tendon, hold.check) in kinds
        }
        yield from _make_doubts(revisions, lifted, "another laptop's revision")


def _versions_of_revised(store: Store, other: Store) -> Iterator[Record]:
    """Yield every version in the scopes where a file has revised a plan and the other has not."""
    for cls in (one for one in _PLANS if store.has_any(one) and other.has_any(one)):
        sql = f"SELECT id, scope FROM {cls.kind.name} WHERE replaces IS NOT NULL"
        ours = dict(store.query(sql))
        theirs = dict(other.query(sql))
        for scope in sorted({scope for id, scope in ours.items() if id not in theirs}):
            yield from store.versions(cls, scope)


def _group_overwriting(
    records: Iterable[Record], earlier: Iterable[Record]
) -> dict[str, list[Record]]:
    """Return the versions of plans that changed a value of an earlier one, by the member's key."""
    by_id = {one.id: one for one in earlier if type(one) in _PLANS}
    revisions: dict[str, list[Record]] = defaultdict(list)
    for record in (one for one in records if one.replaces in by_id and one.action != VOID):
        if _overwrites(by_id[record.replaces], record):
            revisions[name_key(member_of(record))].append(record)
    return revisions


def _overwrites(old: Record, new: Record) -> bool:
    """Return whether a revision does more than fill in blanks. A blank yes-or-no means no."""
    ticks = (name for name, spec in new.fields.items() if spec.type == "flag")
    is_ticked = any(getattr(new, name) and not getattr(old, name) for name in ticks)
    return is_ticked or bool(overwritten_fields(old, new))


def _holds_around(job: Job, member: str, source: Source) -> dict[Hold, str]:
    """Return the holds on a member's tendons, and on the others that stress it."""
    own = job.review(member, source)
    holds = find_holds(own)
    for holder in own.file.holders:
        holds |= find_holds(job.review(holder.name, source))
    return holds


def _make_doubts(
    revisions: Sequence[Record], lifted: Mapping[Hold, str], lifted_by: str
) -> list[SavedDoubt]:
    """Return a doubt on the revisions that may have lifted some holds, if any were lifted."""
    if not lifted:
        return []
    freed = {hold.tendon for hold in lifted}
    causes = [one for one in revisions if not isinstance(one, Tendon) or one.root in freed]
    held_by = lifted[min(lifted)].removesuffix(".")
    told = f'{lifted_by} lifted the hold "{held_by}"'
    return make_doubts(causes or revisions, DoubtCause.LIFTED, told)
