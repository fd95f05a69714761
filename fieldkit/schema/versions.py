"""Which version of a record stands, and where laptops have left rival versions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from fieldkit.schema.record import SET_ASIDE, VOID, R, Record, content


def group_families(heads: Iterable[R]) -> list[list[R]]:
    """Group unreplaced versions that descend from one record or claim one name."""
    by_root: dict[str, list[R]] = defaultdict(list)
    for head in heads:
        if head.action != SET_ASIDE:
            by_root[head.root].append(head)
    by_key: dict[tuple[str, ...], list[R]] = {}
    for family in by_root.values():
        for key in _live_keys(family):
            earlier = by_key.setdefault(key, family)
            if earlier is not family:
                earlier += family
                family.clear()
                family = earlier
                by_key.update(
                    {claim: family for claim in _live_keys(family) if not by_key.get(claim)}
                )
    return [family for family in by_root.values() if family]


def _live_keys(family: Sequence[R]) -> list[tuple[str, ...]]:
    return [head.key() for head in family if head.kind.key and head.action != VOID]


def find_rivals(family: Sequence[R]) -> list[R]:
    """Return the versions that really differ, in an order that no clock or merge order affects.

    An uncorrected record that says nothing more than another is no rival to it: that is a member
    created by name on one laptop and filled in on the other.
    """
    if len(family) == 1:
        return list(family)
    distinct: list[R] = []
    for head in sorted(
        family, key=lambda one: (one.action == VOID, -len(content(one)), not one.replaces, one.id)
    ):
        if not any(_is_redundant(head, other) for other in distinct):
            distinct.append(head)
    return distinct


def _is_redundant(head: R, other: R) -> bool:
    if VOID in (head.action, other.action):
        return head.action == other.action
    said = content(head)
    known = content(other)
    adds_nothing = all(known.get(name) == value for name, value in said.items())
    return said == known or (adds_nothing and not head.replaces and head.kind.fills_in)


def current_versions(family: Sequence[R]) -> list[R]:
    """Return the version that stands, if any.

    Until someone chooses, all the rivals, marked disputed.
    """
    distinct = find_rivals(family)
    live = [one for one in distinct if one.action != VOID]
    return live if len(distinct) == 1 else [one.changed(disputed=True) for one in live]


def overwritten_fields(old: Record, new: Record) -> list[str]:
    """Return the fields that held a value and now differ.

    A record that is filled in piece by piece has its defaults only for want of anything better, so
    there they count as blank.
    """
    before = content(old)
    after = content(new)
    held = before if old.kind.fills_in else old.values()
    return [name for name in held if before.get(name) != after.get(name)]
