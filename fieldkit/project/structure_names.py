"""Looks up structures by name or title, without reading a whole stock."""

from fieldkit.maintenance.records import Structure
from fieldkit.schema.names import name_key, natural_order, same_name, tidy_name
from fieldkit.store.store import Store

_MOST_OFFERED = 200


def find_by_title(store: Store, title: str) -> Structure | None:
    """Return the structure that has this title, if only one does."""
    sql = "SELECT DISTINCT scope FROM structures WHERE title = ? COLLATE NOCASE"
    scopes = store.query(sql, [tidy_name(title)])
    found = {one.root: one for (scope,) in scopes for one in store.load(Structure, scope)}
    titled = [one for one in found.values() if same_name(one.title, title)]
    return titled[0] if len(titled) == 1 else None


def resolve_structure(store: Store, typed: str) -> str:
    """Return what was typed if it is a structure's name, or else the name that has that title."""
    titled = None if store.load(Structure, typed) else find_by_title(store, typed)
    return titled.structure if titled else typed


def has_few_structures(store: Store) -> bool:
    """Say whether there are few enough structures to offer them all in a form."""
    return not store.query("SELECT 1 FROM structures LIMIT 1 OFFSET ?", [_MOST_OFFERED])


def offer_structure_names(store: Store, typed: str) -> list[str]:
    """Return every structure's name, or in a big stock the first few that begin as typed."""
    if has_few_structures(store):
        structures = list(store.load(Structure))
    else:
        sql = "SELECT DISTINCT scope FROM structures WHERE scope >= ?1 AND scope < ?2 LIMIT 20"
        start = name_key(typed.rpartition(",")[2])
        scopes = store.query(sql, [start, start + chr(0x10FFFF)])
        structures = [one for (scope,) in scopes for one in store.load(Structure, scope)]
    return sorted({one.structure for one in structures}, key=natural_order)
