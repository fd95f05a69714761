"""How a new version of a record stands to the ones before it."""

from collections.abc import Collection

from fieldkit.schema.record import R, Record, content
from fieldkit.store.identity import random_id
from fieldkit.store.store import Store


def next_version(old: Record, new: R, action: str, why: str, id: str = "") -> R:
    return new.changed(
        id=id or random_id(), root=old.root, replaces=old.id, action=action, why=why, disputed=False
    )


def merge_fields(current: R, given: R, unstated: Collection[str] = ()) -> R:
    """Return a record as a row revises it. The row's file has no column for the `unstated`."""
    if not given.kind.fills_in:
        fields = given.fields.items()
        absent = (name for name, spec in fields if name in unstated or spec.within in unstated)
        keepable = (*given.kind.added_later, *absent)
        kept = (name for name in keepable if not getattr(given, name))
        return given.changed(**{name: getattr(current, name) for name in kept})
    return current.changed(**{k: v for k, v in given.values().items() if k in vars(given)})


def actions_undone(store: Store, current: Record, revised: Record) -> set[str]:
    """Return the actions that replaced what `revised` would bring back.

    Importing the old file again must not restore what someone has since put right.
    """
    if not current.replaces:
        return set()
    now = content(current)
    wanted = content(revised)
    changing = [name for name in now | wanted if now.get(name) != wanted.get(name)]
    history = store.history(current)
    said = {one.id: content(store.names.apply_renames(one)) for one in history}

    def says_it(id: str) -> bool:
        return id in said and all(said[id].get(name) == wanted.get(name) for name in changing)

    return {one.action for one in history if says_it(one.replaces) and not says_it(one.id)}
