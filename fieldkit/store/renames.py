"""Renaming. A stored record keeps its original names, which are translated when it is read."""

from collections.abc import Iterable
from functools import partial

from fieldkit.schema import fields as f
from fieldkit.schema.counted_names import change_names
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Kind, R, Record, Role, cache_per_class, record


@record(Kind("renames", "Renames", "rename", Role.BOOKKEEPING, scope="", internal=True))
class Rename(Record):
    """A change of name, saved together with the correction that made it."""

    what: str = f.text("The kind of record.")
    member: str = f.name("For a tendon or a group.")
    old: str = f.name()
    new: str = f.name()
    turn: int = f.count("The highest gives today's name.")


@cache_per_class
def named_kind(cls: type[Record], field: str) -> str:
    """Return the kind of record whose name this field holds, or ""."""
    own = cls.kind.name_field
    is_own = field == own and field in cls.kind.key and cls.fields[field].type == "name"
    return cls.fields[field].refers or (cls.kind.name if is_own else "")


@cache_per_class
def naming_fields(cls: type[Record]) -> dict[str, str]:
    """Map each field that holds a record's name to that record's kind."""
    return {field: kind for field in cls.fields if (kind := named_kind(cls, field))}


@cache_per_class
def own_name_field(cls: type[Record]) -> str:
    """Return the field that holds the record's own name, or "" if it has none."""
    return next((name for name in cls.kind.key if named_kind(cls, name) == cls.kind.name), "")


class _Lineage:
    """All the names that one thing has had."""

    def __init__(self, first: str) -> None:
        self.origin = name_key(first)
        self.current = first
        self.keys = {name_key(first)}


class NameHistory:
    """Looks up the first and current name of anything that was renamed."""

    def __init__(self, renames: Iterable[Rename]) -> None:
        self._lineages: dict[tuple[str, str, str], _Lineage] = {}
        # Members first, since a tendon's name is within its member's.
        ordered = sorted(renames, key=lambda one: (bool(one.member), one.turn, one.id))
        self.next_turn = max((one.turn for one in ordered), default=0) + 1
        for rename in ordered:
            place = (rename.what, self.origin("members", rename.member))
            lineage = self._lineages.get((*place, name_key(rename.old))) or _Lineage(rename.old)
            joined = self._lineages.get((*place, name_key(rename.new)))
            lineage.keys |= joined.keys if joined else {name_key(rename.new)}
            lineage.current = rename.new
            self._lineages.update({(*place, key): lineage for key in lineage.keys})

    def _lineage(self, kind: str, name: str, member: str) -> _Lineage | None:
        if not self._lineages:
            return None
        of_project = self._lineages.get((kind, "", name_key(name)))
        if of_project or kind == "members":
            return of_project
        return self._lineages.get((kind, self.origin("members", member), name_key(name)))

    def origin(self, kind: str, name: str, member: str = "") -> str:
        """Return the key of a thing's first name, which no rename changes."""
        lineage = self._lineage(kind, name, member)
        return lineage.origin if lineage else name_key(name)

    def current(self, kind: str, name: str, member: str = "") -> str:
        lineage = self._lineage(kind, name, member)
        return lineage.current if lineage else name

    def keys(self, kind: str, name: str) -> list[str]:
        """Return the key of every name that a thing has had."""
        lineage = self._lineage(kind, name, "")
        return sorted(lineage.keys) if lineage else [name_key(name)]

    def apply_renames(self, record: R, original: bool = False) -> R:
        """Return the record with its current names, or with its first ones if `original`."""
        if not self._lineages:
            return record
        translate = self.origin if original else self.current
        changes = {}
        for field, kind in naming_fields(type(record)).items():
            member = getattr(record, record.fields[field].within, "")
            value = getattr(record, field)
            if isinstance(value, tuple):
                followed: object = tuple(translate(kind, name, member) for name in value)
            elif value and record.fields[field].takes_counts:
                followed = change_names(value, partial(translate, kind))
            else:
                followed = value and translate(kind, value, member)
            if followed != value:
                changes[field] = followed
        return record.changed(**changes) if changes else record
