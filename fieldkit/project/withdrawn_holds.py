"""The holds that went away because a plan was corrected, given stages, or voided and re-entered."""

from collections.abc import Iterator

from fieldkit.members.groups import TendonGroup
from fieldkit.project.job import Job
from fieldkit.review.held_work import find_holds
from fieldkit.review.pours import related_members
from fieldkit.review.registry import kinds_with
from fieldkit.schema.names import name_key
from fieldkit.schema.record import CORRECTION, REVISION, VOID, Record, Role
from fieldkit.schema.source import RewoundSource
from fieldkit.schema.versions import overwritten_fields
from fieldkit.store.entries import FirstEntry
from fieldkit.stressing.schedule import Tendon

# What a tendon's holds depend on. Its other fields only change its targets.
_TIES = ("group", "through", "continues", "continues_tendon", "stages", "strands")

# The key of a tendon's name, a check and its place.
_HoldKey = tuple[str, str, str]


def withdrawn_holds(job: Job, member: str) -> Iterator[tuple[Record, FirstEntry, str]]:
    """Yield each change to a plan that freed a member's tendon, its entry, and the hold."""
    plans = _versions_around(job, member, Role.CRITERIA)
    changes = [one for one in plans.values() if _may_lift_a_hold(one, plans.get(one.replaces))]
    if not changes:
        return
    evidence = _versions_around(job, member, Role.EVIDENCE)
    entries = job.store.first_entries([*plans, *evidence])
    scheduled = {name_key(tendon.tendon) for tendon in job.store.load(Tendon, member)}
    told: set[str] = set()
    for change in sorted(changes, key=lambda one: entries[one.id].seq):
        later = {id for id, entry in entries.items() if entry.seq > entries[change.id].seq}
        before = _find_holds_without(job, member, later | {change.id})
        lifted = {key for key in before if key[0] in scheduled}
        # It must have gone at once, and today's plans must not bring it back.
        for unwritten in (later, later & evidence.keys()):
            lifted -= _find_holds_without(job, member, unwritten).keys() if lifted else set()
        for message in sorted({before[key] for key in lifted} - told):
            told.add(message)  # One save may free many tendons from one hold.
            yield change, entries[change.id], message


def _versions_around(job: Job, member: str, role: Role) -> dict[str, Record]:
    """Return, by id, the versions of one role in the member and in those related to it."""
    return {
        version.id: version
        for name in related_members(job.store, member)
        for cls in kinds_with(role, "member")
        for version in job.store.versions(cls, name)
    }


def _may_lift_a_hold(version: Record, replaced: Record | None) -> bool:
    """Return whether a version may lift a hold, other than one that raised a query for it."""
    if version.action == REVISION and replaced:
        is_grouped = isinstance(version, Tendon) and version.group != getattr(replaced, "group", "")
        sets_stages = is_grouped or isinstance(version, TendonGroup)
        return sets_stages and not overwritten_fields(replaced, version)
    if version.action == CORRECTION and isinstance(version, Tendon) and replaced:
        return any(getattr(version, name) != getattr(replaced, name) for name in _TIES)
    return version.action in (CORRECTION, VOID)


def _find_holds_without(job: Job, member: str, unwritten: set[str]) -> dict[_HoldKey, str]:
    """Return the holds as they were before some versions. A tendon given again keeps its key."""
    review = job.review(member, RewoundSource(job.store, unwritten))
    names = {tendon.root: name_key(tendon.tendon) for tendon in review.file.tendons}
    return {
        (names[hold.tendon], hold.check, hold.place): message
        for hold, message in find_holds(review).items()
    }
