"""A record's id. An imported one's comes from its values, so that a second import adds nothing."""

import secrets

from fieldkit.schema.names import name_key
from fieldkit.schema.record import Field, R, Record, cache_per_class, content, fingerprint
from fieldkit.store.renames import NameHistory

_SHARED_DIGITS = 24


def random_id() -> str:
    return secrets.token_hex(16)


@cache_per_class
def hidden_fields(cls: type[Record]) -> tuple[str, ...]:
    return tuple(name for name, spec in cls.fields.items() if spec.hidden)


def content_id(record: Record, names: NameHistory, place: object = 0) -> str:
    """Return an id made from a record's values, whatever the case of its names or any rename."""
    record = names.apply_renames(record, original=True)
    said = content(record)
    for name, spec in _treated_apart(type(record)):
        if name in said and (spec.hidden or spec.unidentifying):
            del said[name]
        elif name in said:
            said[name] = list(map(name_key, said[name]))
    return fingerprint(record.kind.name, sorted(said.items()), place)


@cache_per_class
def _treated_apart(cls: type[Record]) -> list[tuple[str, Field]]:
    """Return the fields that an id leaves out, and the lists of names."""
    fields = cls.fields.items()
    return [(n, one) for n, one in fields if one.hidden or one.unidentifying or one.type == "names"]


def id_stem(id: str) -> str:
    """Return the part of an id that two imports of one row always share."""
    return id[:_SHARED_DIGITS]


def add_id_suffix(record: R) -> R:
    """Return the record with its id extended by what the program attached to it.

    Two laptops can import one row and attach different things: two cameras' IMG_0001.jpg, or an
    approval of different readings. Those are two records, and a merge must keep both.
    """
    filled = [value for name in hidden_fields(type(record)) if (value := getattr(record, name))]
    if not filled:
        return record
    id = id_stem(record.id) + fingerprint(filled)[_SHARED_DIGITS:]
    return record.changed(id=id, root=id)
