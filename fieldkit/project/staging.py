"""The project as it will be once a change is saved, indexed for checking that change."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from fieldkit.project.job import Job
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import SET_ASIDE, VOID, R, Record
from fieldkit.schema.source import Overlay
from fieldkit.stressing.pulls import Reading


class Staging(Overlay):
    def __init__(self, job: Job, imported_from: Path | None) -> None:
        super().__init__(job.store)
        self.job, self.imported_from = job, imported_from
        self.records: list[Record] = []
        self.files: dict[str, bytes] = {}
        self.warnings: list[str] = []
        self._ids: set[str] = set()
        self._keyed: dict[tuple[type[Record], str], dict[tuple[str, ...], Any]] = {}
        self._pulls: dict[str, dict[object, list[Reading]]] = {}
        self._twins: dict[tuple[type[Record], str], dict[str, list[Any]]] = {}

    def warn(self, warning: str) -> None:
        if len(self.warnings) < 20 and warning not in self.warnings:
            self.warnings.append(warning)

    def stage(self, record: Record, before: Record | None) -> None:
        self.records.append(record)
        self._ids.add(record.id)
        if before:
            self.hide(before.id)
            self._by_key(type(before), before.scope()).pop(before.key(), None)
            self._pulls.pop(before.scope(), None)
        if record.action in (VOID, SET_ASIDE):
            return
        if isinstance(record, Reading):
            self.same_pull(record).append(record)
        self.add(record)
        if record.kind.key:
            self._by_key(type(record), record.scope())[record.key()] = record

    def is_new(self, record: Record) -> bool:
        return record.id in self._ids

    def stands(self, record: Record) -> bool:
        return any(one.id == record.id for one in self.load(type(record), record.scope()))

    def _by_key(self, cls: type[R], scope: str) -> dict[tuple[str, ...], R]:
        if (cls, scope) not in self._keyed:
            self._keyed[cls, scope] = {one.key(): one for one in self.load(cls, scope)}
        return self._keyed[cls, scope]

    def with_key(self, record: R) -> R | None:
        """The record that has the same name as this one."""
        return (
            self._by_key(type(record), record.scope()).get(record.key())
            if record.kind.key
            else None
        )

    def named(self, cls: type[R], name: str, member: str = "") -> R | None:
        if cls.kind.name == "tendons":
            return self._by_key(cls, name_key(member)).get((name_key(member), name_key(name)))
        return next(iter(self._by_key(cls, name_key(name)).values()), None)

    def name_in_use(self, cls: type[Record], name: str, member: str) -> bool:
        current = self.job.store.names.current(cls.kind.name, name, member)
        return not same_name(current, name) or self.named(cls, name, member) is not None

    def twins(self, record: R) -> list[R]:
        """Versions from other laptops that said the same, and so were hidden behind this one."""
        place = (type(record), record.scope())
        if place not in self._twins:
            families = self.job.store.families(*place)
            self._twins[place] = {
                one.id: family for family in families if len(family) > 1 for one in family
            }
        return [one for one in self._twins[place].get(record.id, ()) if one.id != record.id]

    def same_pull(self, reading: Reading) -> list[Reading]:
        """The readings already given for the pull that this one belongs to."""
        member = reading.scope()
        if member not in self._pulls:
            pulls = self._pulls[member] = defaultdict(list)
            for one in self.load(Reading, member):
                pulls[name_key(one.tendon), one.occasion].append(one)
        return self._pulls[member][name_key(reading.tendon), reading.occasion]
