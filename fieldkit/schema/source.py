"""Where the trades get their records, without knowing of SQL."""

from collections.abc import Sequence
from typing import Protocol

from fieldkit.schema.names import name_key
from fieldkit.schema.record import R, Record
from fieldkit.units.dates import no_later


class Source(Protocol):
    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        """The live records of a class: all of them, or those of one member, name or day."""


def find(source: Source, cls: type[R], name: str) -> R | None:
    return next(iter(source.load(cls, name)), None) if name else None


class Overlay:
    """A source as it would be if some unsaved records were saved."""

    def __init__(self, base: Source | None = None) -> None:
        self._base = base
        self._added: dict[type[Record], dict[str, list[Record]]] = {}
        self._hidden: set[str] = set()

    def add(self, record: Record) -> None:
        self._added.setdefault(type(record), {}).setdefault(record.scope(), []).append(record)
        if record.replaces:
            self.hide(record.replaces)

    def hide(self, record_id: str) -> None:
        self._hidden.add(record_id)

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        stored = self._base.load(cls, scope) if self._base else ()
        by_scope = self._added.get(cls, {})
        groups = by_scope.values() if scope is None else [by_scope.get(name_key(scope), [])]
        added = (record for group in groups for record in group if isinstance(record, cls))
        return [record for record in (*stored, *added) if record.id not in self._hidden]


class AsOf:
    """A source without what happened after a day."""

    def __init__(self, base: Source, day: str) -> None:
        self._base, self._day = base, day

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        records = self._base.load(cls, scope)
        return [record for record in records if no_later(getattr(record, "date", ""), self._day)]
