"""What two laptops said of one record that cannot both stand."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.maintenance.records import Structure
from fieldkit.members.groups import TendonGroup
from fieldkit.members.records import Member
from fieldkit.project.dependents import describe_dependents
from fieldkit.project.kinds import STORED
from fieldkit.schema import versions
from fieldkit.schema.record import Record, Role
from fieldkit.store.store import Store
from fieldkit.stressing.schedule import Tendon


class Conflict(NamedTuple):
    """Versions of one record, from different laptops, between which someone must choose."""

    rivals: Sequence[Record]
    family: Sequence[Record]  # The rivals, and any versions that merely repeat one of them.

    @property
    def subject(self) -> str:
        return self.rivals[0].subject


def find_conflicts(
    store: Store, find_contested: Callable[[type[Record]], list[str]] | None = None
) -> list[Conflict]:
    """Return the conflicts, in an order that does not depend on the order of merging.

    `find_contested` may give `store.contested_scopes` from a cache.
    """
    found = {
        conflict.rivals[0].id: conflict
        for cls in STORED
        if cls.kind.role is not Role.BOOKKEEPING and store.has_any(cls)
        for conflict in _rival_versions(store, cls, (find_contested or store.contested_scopes)(cls))
    }
    for named in (Structure, Member, TendonGroup, Tendon):
        found |= {conflict.rivals[0].id: conflict for conflict in _voided_in_use(store, named)}
    return sorted(found.values(), key=lambda one: (one.subject, one.rivals[0].id))


def _rival_versions(store: Store, cls: type[Record], scopes: list[str]) -> Iterator[Conflict]:
    for scope in scopes:
        for family in store.families(cls, scope):
            if len(rivals := versions.find_rivals(family)) > 1:
                yield Conflict(rivals, family)


def _voided_in_use(store: Store, cls: type[Record]) -> Iterator[Conflict]:
    """Yield a conflict for each record that one laptop voided while another recorded work on it."""
    voids: dict[tuple[str, ...], list[Record]] = defaultdict(list)
    for void in sorted(store.list_voided(cls), key=lambda one: one.id):
        voids[void.key()].append(void)
    for key, family in voids.items():
        void = family[0]
        stands = any(one.key() == key for one in store.load(cls, void.scope()))
        if not stands and describe_dependents(void, store):
            before = (one for one in store.history(void) if one.id == void.replaces)
            yield Conflict([*map(store.names.apply_renames, before), void], family)
