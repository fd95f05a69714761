"""Applies one member's revised design to the members that were like it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldkit.changes.change import Change
from fieldkit.changes.shorthand import design_of
from fieldkit.errors import InputError, refuse
from fieldkit.members.groups import TendonGroup, in_sequence
from fieldkit.members.records import Member
from fieldkit.project.job import Job
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.schema.record import R, Record, content
from fieldkit.schema.source import find
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon

_PLACE = ("member", "structure")


class Revision(NamedTuple):
    """What a revised drawing does to one tendon, group or member."""

    member: str
    before: Record | None
    after: Record | None
    is_stressed: bool = False

    @property
    def record(self) -> Record:
        record = self.after or self.before
        assert record
        return record


def _design(record: Record) -> dict[str, object]:
    return {name: value for name, value in design_of(record).items() if name not in _PLACE}


def _fingerprint(tendon: Tendon) -> str:
    return ascii(sorted(content(Tendon.of(_design(tendon))).items()))


def members_like(job: Job, model: str) -> list[str]:
    """Return the other members each of whose tendons is, or once was, one of the model's."""
    designs = set(map(_fingerprint, job.store.versions(Tendon, model)))
    kept = {tendon.key()[1] for tendon in job.store.versions(Tendon, model)}
    like = []
    for name in (one for one in job.member_names() if not same_name(one, model)):
        tendons = job.store.load(Tendon, name)
        has_most = len(tendons) * 2 > len(kept)
        if has_most and all(_fingerprint(tendon) in designs for tendon in tendons):
            like.append(name)
    return like


def list_revisions(job: Job, model: str, members: Sequence[str]) -> list[Revision]:
    """Return what must change for each member to be like the model. Raises InputError."""
    store = job.store
    if tied := [one.tendon for one in store.load(Tendon, model) if one.through or one.continues]:
        raise refuse("members", f"{model}'s {join_names(tied)} is tied to other members")
    revisions: list[Revision] = []
    for name in (one for one in members if not same_name(one, model)):
        if not (member := find(store, Member, name)):
            raise refuse("members", f"there is no member {name}")
        pulled = {name_key(reading.tendon) for reading in store.load(Reading, name)}
        groups = in_sequence(store.load(TendonGroup, model))
        found = [
            *_compare(member.member, store.load(Member, model), [member]),
            *_compare(member.member, groups, store.load(TendonGroup, name), removes=False),
            *_compare(member.member, store.load(Tendon, model), store.load(Tendon, name)),
        ]
        for one in found:
            tendon = getattr(one.record, "tendon", "")
            revisions.append(one._replace(is_stressed=name_key(tendon) in pulled))
    return revisions


def _compare(
    member: str, wanted: Sequence[R], present: Sequence[R], removes: bool = True
) -> Iterator[Revision]:
    """Yield the changes that make some of a member's records like the model's."""
    left = {one.key()[1:]: one for one in present}
    for model in wanted:
        before = left.pop(model.key()[1:], None)
        own = before.values() if before else {"member": member}
        # Its own casting, coils and so on are kept. So is a fact that the model does not give.
        if before and not before.kind.fills_in:
            own = {name: value for name, value in own.items() if name not in _design(before)}
        after = model.of(own | _design(model))
        if not before or content(before) != content(after):
            yield Revision(member, before, after)
    yield from (Revision(member, one, None) for one in left.values() if removes)


def stage_revisions(job: Job, revisions: Sequence[Revision], why: str) -> Change:
    """Stage the revisions. A tendon that has been pulled is never taken out."""
    change = Change(job)
    for one in revisions:
        try:
            if one.before and one.after:
                change.correct(one.before, one.after, why)
            elif one.after:
                change.add(one.after)
            elif not one.is_stressed:
                change.void([one.record], why)
        except InputError as error:
            raise refuse("members", f"{one.record.subject}: {error}") from None
    return change
