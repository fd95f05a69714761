"""Sources that show another source's records changed: with more, with fewer, or as they were."""

from collections.abc import Callable, Collection, Sequence

from fieldkit.schema.names import name_key
from fieldkit.schema.record import R, Record, Source
from fieldkit.schema.versions import current_versions, group_families
from fieldkit.units.dates import day_text, is_no_later

# A class of record, and the name or day that it is fetched by. None is the whole project.
Scope = tuple[type[Record], str | None]


def find(source: Source, cls: type[R], name: str) -> R | None:
    """Return the record of this name, if there is one."""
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

    def _unsaved(self, cls: type[R], scope: str | None) -> list[R]:
        by_scope = self._added.get(cls, {})
        groups = by_scope.values() if scope is None else [by_scope.get(name_key(scope), [])]
        return [record for group in groups for record in group if isinstance(record, cls)]

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        stored = self._base.load(cls, scope) if self._base else ()
        if cls not in self._added and not self._hidden:
            return stored
        return [one for one in (*stored, *self._unsaved(cls, scope)) if one.id not in self._hidden]

    def versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        stored = self._base.versions(cls, scope) if self._base else ()
        return [*stored, *self._unsaved(cls, scope)]

    def version_ids(self, cls: type[Record], scope: str | None = None) -> Sequence[str]:
        stored = self._base.version_ids(cls, scope) if self._base else ()
        return [*stored, *(one.id for one in self._unsaved(cls, scope))]

    def undone_versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return self._base.undone_versions(cls, scope) if self._base else ()

    def scopes_on_day(self, cls: type[Record], day: str) -> Sequence[str]:
        stored = self._base.scopes_on_day(cls, day) if self._base else ()
        unsaved = self._unsaved(cls, None)
        added = [one.scope() for one in unsaved if day_text(getattr(one, "date", "")) == day]
        return list(dict.fromkeys((*stored, *added)))

    def scope_keys(self, cls: type[Record], scope: str) -> Sequence[str]:
        return self._base.scope_keys(cls, scope) if self._base else [name_key(scope)]


class SourceWrapper:
    """A source that passes every question to another. A subclass changes some of the answers."""

    def __init__(self, base: Source) -> None:
        self.base = base

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return self.base.load(cls, scope)

    def versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return self.base.versions(cls, scope)

    def version_ids(self, cls: type[Record], scope: str | None = None) -> Sequence[str]:
        return self.base.version_ids(cls, scope)

    def undone_versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return self.base.undone_versions(cls, scope)

    def scopes_on_day(self, cls: type[Record], day: str) -> Sequence[str]:
        return self.base.scopes_on_day(cls, day)

    def scope_keys(self, cls: type[Record], scope: str) -> Sequence[str]:
        return self.base.scope_keys(cls, scope)


class FilteredSource(SourceWrapper):
    """A source with only the standing records that pass a test."""

    def __init__(self, base: Source, keeps: Callable[[Record], bool]) -> None:
        super().__init__(base)
        self._keeps = keeps

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return [record for record in self.base.load(cls, scope) if self._keeps(record)]


class DatedSource(FilteredSource):
    """A source without what happened after a day or time."""

    def __init__(self, base: Source, when: str) -> None:
        super().__init__(base, lambda record: is_no_later(getattr(record, "date", ""), when))


class RewoundSource(SourceWrapper):
    """A source as it was before some versions were written, so that what they replaced stands.

    The `restored` versions have been undone since, and count again.
    """

    def __init__(
        self, base: Source, unwritten: Collection[str], restored: Collection[str] = ()
    ) -> None:
        super().__init__(base)
        self._unwritten = frozenset(unwritten)
        self._restored = frozenset(restored)
        self._loaded: dict[Scope, Sequence[Record]] = {}

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        if (cls, scope) not in self._loaded:
            is_as_today = self._unwritten.isdisjoint(self.base.version_ids(cls, scope))
            if is_as_today and not self._restored_versions(cls, scope):
                self._loaded[cls, scope] = self.base.load(cls, scope)
            else:
                self._loaded[cls, scope] = self._standing_then(cls, scope)
        return self._loaded[cls, scope]  # type: ignore[return-value]

    def _restored_versions(self, cls: type[R], scope: str | None) -> list[R]:
        undone = self.base.undone_versions(cls, scope) if self._restored else ()
        return [one for one in undone if one.id in self._restored]

    def _standing_then(self, cls: type[R], scope: str | None) -> Sequence[R]:
        """Return the versions that stood before the unwritten ones were saved."""
        versions = self.versions(cls, scope)
        replaced = {version.replaces for version in versions}
        heads = (
            one
            for one in versions
            if one.id not in replaced
            and (scope is None or not one.replaces or one.scope() == name_key(scope))
        )
        # A dispute is today's business. Each rival is replayed in its own laptop's context.
        first_rivals = (
            one for family in group_families(heads) for one in current_versions(family)[:1]
        )
        return [one.changed(disputed=False) if one.disputed else one for one in first_rivals]

    def versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        every = (*self.base.versions(cls, scope), *self._restored_versions(cls, scope))
        return [one for one in every if one.id not in self._unwritten]

    def version_ids(self, cls: type[Record], scope: str | None = None) -> Sequence[str]:
        restored = (one.id for one in self._restored_versions(cls, scope))
        every = (*self.base.version_ids(cls, scope), *restored)
        return [id for id in every if id not in self._unwritten]
