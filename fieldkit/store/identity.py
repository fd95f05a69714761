"""A record's id. An imported one's comes from its values, so that a second import adds nothing."""

import secrets
from functools import lru_cache
from itertools import repeat

from fieldkit.schema.names import name_key
from fieldkit.schema.record import R, Record, WrittenOut, cache_per_class, content, fingerprint
from fieldkit.store.renames import NameHistory

_SHARED_DIGITS = 24


def random_id() -> str:
    return secrets.token_hex(16)


@cache_per_class
def hidden_fields(cls: type[Record]) -> tuple[str, ...]:
    return tuple(
        name for name, spec in cls.fields.items() if spec.hidden and not spec.is_program_note
    )


def content_id(record: Record, names: NameHistory, place: object = 0) -> str:
    """Return an id made from a record's values, whatever the case of its names or any rename."""
    record = names.apply_renames(record, original=True)
    given = vars(record)
    said = map(_write_out_field, repeat(type(record)), given, given.values())  # type: ignore[arg-type]
    return fingerprint(record.kind.name, sorted(filter(None, said)), place)


@lru_cache(maxsize=4096, typed=True)  # A sheet repeats most of its cells.
def _write_out_field(cls: type[Record], name: str, value: object) -> str:
    """Return the (name, value) pair as an id includes it, or "" if the id leaves it out."""
    said = content(cls.of({name: value})).get(name)
    spec = cls.fields.get(name)
    if said is None or not spec or spec.hidden or spec.unidentifying:
        return ""
    return WrittenOut(ascii((name, list(map(name_key, said)) if spec.type == "names" else said)))


def id_stem(id: str) -> str:
    """Return the part of an id that two imports of one row always share."""
    return id[:_SHARED_DIGITS]


def add_id_suffix(record: R) -> R:
    """Return the record with its id extended by what the program attached to it.

    Two laptops can import one row and attach different things: two cameras' IMG_0001.jpg, or an
    approval of different readings. Those are two records, and a merge must keep both.
    """
    filled = [value for name in hidden_fields(type(record)) if (value := getattr(record, name))]
    if given := getattr(record, "digest_as_given", ""):  # A photo is one record, reduced or not.
        filled = [given]
    if not filled:
        return record
    id = id_stem(record.id) + fingerprint(filled)[_SHARED_DIGITS:]
    return record.changed(id=id, root=id)
