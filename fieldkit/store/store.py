"""Appending records to a project file, and reading back the ones that stand."""

import platform
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from sqlite_utils import Database

from fieldkit.errors import DamagedProject, FileError
from fieldkit.progress import Progress, quietly, tracked
from fieldkit.schema.names import name_key
from fieldkit.schema.record import R, Record
from fieldkit.store import backups, database, rows, versions
from fieldkit.store.database import plain_errors
from fieldkit.store.renames import Names, Rename, named_kind

# Enough for the members in hand. Holding a whole big project would only cost memory.
_MOST_CACHED = 20_000
_UNREPLACED = "NOT EXISTS (SELECT 1 FROM {table} later WHERE later.replaces = {table}.id)"


class Entry(NamedTuple):
    """When and where a record was entered. Two laptops may each have entered the same one."""

    entered: str
    laptop: str
    entered_by: str


class Store:
    def __init__(self, db: Database, path: Path) -> None:
        self.db, self.path = db, path
        self._cache: dict[tuple[type[Record], str | None], Sequence[Any]] = {}
        self._cached_records = 0
        self._has_rows: dict[type[Record], bool] = {}
        self._seen_version = self._data_version()

    @classmethod
    def open(cls, path: Path) -> "Store":
        db = database.connect(path)
        try:
            with plain_errors(path):
                if database.is_outdated(db):
                    backups.automatic_backup(db, path, "before-upgrade")
                    database.migrate(db)
                return cls(db, path)
        except FileError:
            db.close()
            raise

    def close(self) -> None:
        self.db.close()

    def query(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        with plain_errors(self.path):
            return self.db.execute(sql, parameters).fetchall()

    def _data_version(self) -> int:
        return int(self.query("PRAGMA data_version")[0][0])

    def changed_elsewhere(self) -> bool:
        """True once after another connection has written. What was cached is then dropped."""
        before, self._seen_version = self._seen_version, self._data_version()
        if before != self._seen_version:
            self.forget()
        return before != self._seen_version

    def forget(self) -> None:
        self._cache.clear()
        self._has_rows.clear()
        self._cached_records = 0
        self.__dict__.pop("names", None)

    @cached_property
    def names(self) -> Names:
        return Names(self._select(Rename, "1"))

    def _select(self, cls: type[R], where: str, parameters: Sequence[object] = ()) -> list[R]:
        # Qualified, because SQLite reads a quoted name that is not a column as a string.
        columns = ", ".join(f'{cls.kind.name}."{column}"' for column in rows.columns(cls))
        sql = f"SELECT {columns} FROM {cls.kind.name} WHERE {where} ORDER BY rowid"
        try:
            with plain_errors(self.path):
                return rows.from_rows(cls, self.db.execute(sql, parameters))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise DamagedProject(
                f"{self.path.name} has an unreadable {cls.kind.singular}."
            ) from error

    def has_any(self, cls: type[Record]) -> bool:
        if cls not in self._has_rows:
            self._has_rows[cls] = bool(self.query(f"SELECT 1 FROM {cls.kind.name} LIMIT 1"))
        return self._has_rows[cls]

    def _scope_kind(self, cls: type[Record]) -> str:
        return named_kind(cls, cls.kind.scope) if cls.kind.scope else ""

    def heads(self, cls: type[R], scope: str | None = None) -> list[R]:
        """Every version that nothing replaces, with the names it was written with."""
        unreplaced = _UNREPLACED.format(table=cls.kind.name)
        if not self.has_any(cls):
            return []
        if scope is None:
            return self._select(cls, unreplaced)
        keys = self.names.keys(self._scope_kind(cls), scope)
        within = f"scope IN ({', '.join('?' * len(keys))})"
        heads = self._select(cls, f"{within} AND {unreplaced}", keys)
        if any(head.replaces for head in heads):
            # A rival correction may have moved the record to another member.
            roots = f"SELECT root FROM {cls.kind.name} WHERE {within} AND replaces IS NOT NULL"
            elsewhere = f"replaces IS NOT NULL AND root IN ({roots}) AND NOT {within}"
            heads += self._select(cls, f"{elsewhere} AND {unreplaced}", keys * 2)
        return heads

    def families(self, cls: type[R], scope: str | None = None) -> list[list[R]]:
        heads = {head.id: head for head in self.heads(cls, scope)}
        grouped = versions.families(map(self.names.followed, heads.values()))
        # Rival corrections of one record are compared as written, or rival renames would agree.
        return [
            [heads[one.id] if one.replaces else one for one in family]
            if len(family) > 1
            else family
            for family in grouped
        ]

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        key = (cls, scope and name_key(scope))
        if key not in self._cache:
            if self._cached_records > _MOST_CACHED:
                self._cache.clear()
                self._cached_records = 0
            records = self._standing(cls, scope)
            self._cache[key] = records
            self._cached_records += len(records) + 1
        return self._cache[key]

    def _standing(self, cls: type[R], scope: str | None) -> list[R]:
        found = (versions.standing(family) for family in self.families(cls, scope))
        records = [self.names.followed(record) for record in found if record]
        if scope is None:
            return records
        wanted = name_key(self.names.current(self._scope_kind(cls), scope))
        return [record for record in records if not record.disputed or record.scope() == wanted]

    def scopes(self, cls: type[Record]) -> list[str]:
        """The members, names or days that have records of a class, in the order first used."""
        found = self.query(f"SELECT scope FROM {cls.kind.name} GROUP BY scope ORDER BY min(rowid)")
        kind = self._scope_kind(cls)
        return list(dict.fromkeys(name_key(self.names.current(kind, scope)) for (scope,) in found))

    def latest(self, cls: type[R], count: int) -> list[R]:
        """The last records entered on or merged into this laptop, whether or not they stand."""
        recent = f"rowid > (SELECT coalesce(max(rowid), 0) FROM {cls.kind.name}) - ?"
        return [self.names.followed(record) for record in self._select(cls, recent, [count])]

    def exists(self, cls: type[Record], id: str) -> bool:
        sql = f"SELECT 1 FROM {cls.kind.name} WHERE id = ?"
        return self.has_any(cls) and bool(self.query(sql, [id]))

    def history(self, record: R) -> list[R]:
        where = "id = ?1 OR (root = ?1 AND replaces IS NOT NULL)"
        return self._select(type(record), where, [record.root])

    def corrections(self, cls: type[R]) -> list[tuple[R, R]]:
        """(before, after) for every change to a record."""
        replaced = f"id IN (SELECT replaces FROM {cls.kind.name} WHERE replaces IS NOT NULL)"
        before = {one.id: one for one in self._select(cls, replaced)}
        after = self._select(cls, "replaces IS NOT NULL")
        return [(before[one.replaces], one) for one in after if one.replaces in before]

    def entries(self, id: str) -> list[Entry]:
        sql = "SELECT entered, laptop, entered_by FROM entries WHERE record = ? ORDER BY entered"
        return [Entry(*row) for row in self.query(sql, [id])]

    def file(self, digest: str) -> bytes | None:
        found = self.query("SELECT content FROM files WHERE digest = ?", [digest])
        return found[0][0] if found else None

    def append(
        self,
        records: Iterable[Record],
        entered_by: str = "",
        files: Mapping[str, bytes] | None = None,
        progress: Progress = quietly,
    ) -> None:
        """All of them, or none."""
        if not self.path.exists():
            raise FileError(f"Cannot save: {self.path} is gone. Put it back and try again.")
        try:
            with plain_errors(self.path), self.db.atomic():
                self.db.conn.executemany(
                    "INSERT OR IGNORE INTO files VALUES (?, ?)", (files or {}).items()
                )
                self.insert(list(records), entered_by, progress)
        finally:
            self.forget()

    def insert(
        self, records: Sequence[Record], entered_by: str, progress: Progress = quietly
    ) -> None:
        """Inside the caller's transaction."""
        now = datetime.now().astimezone().isoformat(" ", "seconds")
        entry = Entry(now, platform.node() or "unnamed", entered_by)
        statements: dict[tuple[str, ...], str] = defaultdict(str)
        for record in tracked(records, "Saving", progress):
            table, row = record.kind.name, rows.to_row(record)
            shape = (table, *row)
            if not statements[shape]:
                names = ", ".join(f'"{column}"' for column in row)
                marks = ", ".join("?" * len(row))
                statements[shape] = (
                    f"INSERT INTO {table} ({names}) VALUES ({marks}) ON CONFLICT (id) DO NOTHING"
                )
            if self.db.conn.execute(statements[shape], list(row.values())).rowcount:
                self.db.conn.execute(
                    "INSERT INTO entries (kind, record, entered, laptop, entered_by, digest) "
                    "VALUES (?, ?, ?, ?, ?, ?)",
                    (table, record.id, *entry, rows.digest(table, row, entry)),
                )
