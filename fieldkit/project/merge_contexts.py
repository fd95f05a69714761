"""The criteria that stood just before a merge, where no save has recorded them.

Two merges can make a state that neither laptop had. A flag that it showed must outlive the next.
"""

from fieldkit.review.contexts import (
    Context,
    CriteriaList,
    MemberContext,
    StructureContext,
    make_context,
)
from fieldkit.review.criteria import member_scopes, shared_scopes, structure_scopes, version_ids
from fieldkit.review.pours import related_members
from fieldkit.review.registry import kinds_with
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record, Role
from fieldkit.schema.source import Scope
from fieldkit.store.store import Store


def contexts_before_merge(store: Store, other: Store) -> list[Record]:
    """Return a context for each member and structure whose criteria the merge will change."""
    rows: list[Record] = []
    shared = CriteriaList.listing(version_ids(store, shared_scopes()))
    reaches_all = not version_ids(other, shared_scopes()) <= set(shared.versions)
    members = _names_with_new_criteria(store, other, "member")
    for name in store.scopes(MemberContext) if reaches_all or members else ():
        if name and (reaches_all or not members.isdisjoint(related_members(store, name))):
            rows += _unrecorded(store, MemberContext, name, member_scopes(store, name), shared)
    for name in _names_with_new_criteria(store, other, "structure"):
        rows += _unrecorded(store, StructureContext, name, structure_scopes(name), None)
    return rows


def _names_with_new_criteria(store: Store, other: Store, scope: str) -> set[str]:
    """Return the keys of the members or structures that the other file has new criteria for."""
    names = set()
    for cls in kinds_with(Role.CRITERIA, scope):
        sql = f"SELECT id, scope FROM {cls.kind.name}"
        for _, name in set(other.query(sql)).difference(store.query(sql)):
            names.add(name_key(store.names.current(f"{scope}s", name)))
    return names


def _unrecorded(
    store: Store, cls: type[Context], name: str, scopes: list[Scope], shared: CriteriaList | None
) -> list[Record]:
    """Return the rows that note today's criteria for a member with work, unless a save has."""
    contexts = store.load(cls, name)
    if not any(context.evidence for context in contexts):
        return []
    own = CriteriaList.listing(version_ids(store, scopes))
    state = own.digest, shared.digest if shared else ""
    if any((context.own, context.shared) == state for context in contexts):
        return []
    return [*filter(None, (own, shared)), make_context(cls, name, *state)]
