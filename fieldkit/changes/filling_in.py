"""Recognises a row that was imported before without its later columns, such as its severity."""

from collections import Counter
from typing import Generic, NamedTuple

from fieldkit.grouting.records import Grouting
from fieldkit.maintenance.records import Attachment, Finding
from fieldkit.schema.record import VOID, R, Record, content
from fieldkit.store.identity import content_id, id_stem
from fieldkit.store.store import Store

# The columns that format 2 ignored, or read only under their own names.
_LATER_FIELDS: dict[type[Record], tuple[str, ...]] = {
    Finding: ("element", "severity", "estimated_cost"),
    Attachment: ("member", "tendon"),
    Grouting: tuple(Grouting.fields.keys() - {"member", "tendon", "date", "batch", "by", "notes"}),
}


class EarlierImport(NamedTuple, Generic[R]):
    """A stored record, and that record with the row's later columns, if it still lacks them."""

    stored: R
    filled: R | None


def find_earlier_import(row: R, store: Store, equal_rows: Counter[str]) -> EarlierImport[R] | None:
    """Return the record that this row made when it had none of its later columns, if any.

    `equal_rows` counts the file's rows by id, and gains this one if it is found.
    """
    cls = type(row)
    later = _values_added_by(row, store) if cls in _LATER_FIELDS else {}
    if not later or store.exists(cls, id_stem(content_id(row, store.names))):
        return None
    bare = row.changed(**dict.fromkeys(later))
    bare_id = content_id(bare, store.names)
    stem = id_stem(content_id(bare, store.names, equal_rows[bare_id]))
    history = [one for one in store.versions(cls, row.scope()) if id_stem(one.root) == stem]
    if not history:
        return None
    latest = history[-1]
    is_known = any(later.items() <= one.values().items() for one in history)
    if is_known or latest.action == VOID:
        filled = None
    elif later.keys().isdisjoint(latest.values()):
        filled = latest.changed(**later)
    else:
        return None
    equal_rows[bare_id] += 1
    return EarlierImport(latest, filled)


def _values_added_by(row: Record, store: Store) -> dict[str, object]:
    """Return the later columns that a row has, and that the fullest record like it lacked."""
    names = _LATER_FIELDS[type(row)]
    later = {name: value for name, value in row.values().items() if name in names}
    stored = store.versions(type(row), row.scope()) if later else ()
    said = content(row).items() if stored else {}.items()
    alike = [content(one) for one in stored if not one.replaces and content(one).items() <= said]
    fullest = max(alike, key=len, default={})
    return {name: value for name, value in later.items() if name not in fullest}
