"""Which version of a record stands, and where laptops have left rival versions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from fieldkit.schema.record import SET_ASIDE, VOID, R, content


def families(heads: Iterable[R]) -> list[list[R]]:
    """Unreplaced versions, grouped where they descend from one record or claim one name."""
    by_root: dict[str, list[R]] = defaultdict(list)
    for head in heads:
        if head.action != SET_ASIDE:
            by_root[head.root].append(head)
    found: list[list[R]] = []
    by_key: dict[tuple[str, ...], list[R]] = {}
    for versions in by_root.values():
        keys = [head.key() for head in versions if head.kind.key and head.action != VOID]
        family = next((by_key[key] for key in keys if key in by_key), None)
        if family is None:
            found.append(family := [])
        family += versions
        by_key.update(dict.fromkeys(keys, family))
    return found


def rivals(family: Sequence[R]) -> list[R]:
    """The versions that really differ, in an order that no clock or merge order affects.

    An uncorrected record that says nothing more than another is no rival to it: that is a member
    created by name on one laptop and filled in on the other.
    """
    if len(family) == 1:
        return list(family)
    distinct: list[R] = []
    for head in sorted(
        family, key=lambda one: (one.action == VOID, -len(content(one)), not one.replaces, one.id)
    ):
        if not any(_says_nothing_new(head, other) for other in distinct):
            distinct.append(head)
    return distinct


def _says_nothing_new(head: R, other: R) -> bool:
    if VOID in (head.action, other.action):
        return head.action == other.action
    said, known = content(head), content(other)
    adds_nothing = all(known.get(name) == value for name, value in said.items())
    return said == known or (adds_nothing and not head.replaces and head.kind.fills_in)


def standing(family: Sequence[R]) -> R | None:
    """Until someone chooses between rivals, one of them stands in, marked as disputed."""
    first, *others = rivals(family)
    if first.action == VOID:
        return None
    return first.changed(disputed=True) if others else first
