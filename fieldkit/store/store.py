"""Appending records to a project file, and reading back the ones that stand."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from itertools import chain, repeat
from pathlib import Path
from sqlite3 import Connection, Cursor
from typing import Any

from fieldkit.errors import DamagedProject, FileError, SwappedProject
from fieldkit.files import is_read_only
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.schema import versions
from fieldkit.schema.names import name_key
from fieldkit.schema.record import SET_ASIDE, VOID, R, Record
from fieldkit.store import arrivals, backups, database, formats, rows, synced
from fieldkit.store.database import translate_errors
from fieldkit.store.entries import ADD_FILE, Entry, FirstEntry, insert
from fieldkit.store.records import Undo
from fieldkit.store.renames import NameHistory, Rename, named_kind
from fieldkit.store.upgrade import contexts_of_format_1

# Enough for the members in hand. Holding a whole big project would only cost memory.
_DAY = "substr(date, 1, 10)"  # Spelt as its index spells it.
_MOST_CACHED = 4_000
_UNREPLACED = "NOT EXISTS (SELECT 1 FROM {table} later WHERE later.replaces = {table}.id)"


class Store:
    """The records of one project file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._cache: dict[tuple[object, ...], Sequence[Any]] = {}
        self._cached_records = 0
        self._has_rows: dict[type[Record], bool] = {}
        self._seen_version: int | None = None
        self.backup_before_upgrade: Path | None = None  # Set if opening the file upgraded it.
        self.upgraded_from = 0  # The format that it then had.
        self._last_entry: tuple[str, ...] | None = None
        self._swap: SwappedProject | None = None
        self._undone: dict[str, str] = {}  # The table of each undone record, by its id.
        self._undone_tables: set[str] = set()
        self._hiding: str | None = None  # The SQL that hides them, or None until it is worked out.
        self._connect()
        self.poll_for_changes()

    def _connect(self) -> None:
        """Open the file, and bring one of an older format up to date."""
        stale = getattr(self, "db", None)
        db = database.connect(self.path)
        try:
            db.create_function("is_undone", 1, lambda id: id in self._undone)
            with translate_errors(self.path):
                outdated = formats.is_outdated(db)
            self.db = db
            if outdated and is_read_only(self.path):
                self._read_upgraded_copy()
            elif outdated:
                self.backup_before_upgrade = backups.automatic_backup(
                    db, self.path, "before-upgrade"
                )
                self._upgrade()
            self._identity: tuple[int, int] | None = database.file_identity(self.path)
        except BaseException:
            db.close()
            if stale:
                self.db = stale
            raise

    def _read_upgraded_copy(self) -> None:
        """Leave the file as it is, and read a copy that refuses every save."""
        with closing(self.db) as original:
            self.db = database.scratch_copy(original, self.path)
        self.db.create_function("is_undone", 1, lambda id: id in self._undone)
        self._upgrade()
        self.db.execute("PRAGMA query_only = ON")

    def _upgrade(self) -> None:
        with database.transaction(self.db, self.path):
            self.upgraded_from = formats.format_of(self.db)
            formats.migrate(self.db)
            if self.upgraded_from == 1:
                self.clear_cache()
                insert(self.db, contexts_of_format_1(self), arrivals.UPGRADE_ENTRY)

    def _reconnect_if_need_be(self) -> None:
        """Follow the file's name if another file has taken it, or its drive was unplugged."""
        if database.file_identity(self.path) != self._identity:
            stale = self.db
            self._connect()
            with closing(stale):
                self._seen_version = None
                self._note_any_swap(stale)
            self.clear_cache()

    def _note_any_swap(self, stale: Connection | None = None) -> None:
        """Arrange for the next save to be refused if the file has lost what it held."""
        with translate_errors(self.path):
            if self._last_entry and not synced.has_entry(self.db, self._last_entry):
                self._swap = synced.describe_swap(self.path, self._last_entry, stale)
            self._last_entry = synced.last_entry(self.db)

    def refuse_if_swapped(self) -> None:
        """Raise SwappedProject, once, if a file with fewer records has taken this one's place."""
        swap = self._swap
        self._swap = None
        if swap:
            raise swap

    def close(self) -> None:
        self.db.close()

    def query(self, sql: str, parameters: Sequence[object] = ()) -> list[Any]:
        """Return the rows of a query, as if the records that were undone were not there."""
        with translate_errors(self.path):
            return self._execute(sql, parameters).fetchall()

    def _execute(self, sql: str, parameters: Sequence[object]) -> Cursor:
        is_select = sql.startswith("SELECT")
        if is_select and self._hiding is None:
            self._undone = arrivals.undone_records(self.db)
            self._undone_tables = set(self._undone.values())
            self._hiding = arrivals.hiding_clause(self._undone_tables)
        return self.db.execute(f"{self._hiding}{sql}" if is_select else sql, parameters)

    def poll_for_changes(self) -> bool:
        """Return whether another connection has written since, and if so drop the cache."""
        with suppress(FileError):  # What is open may still be read. A save will say what is wrong.
            self._reconnect_if_need_be()
        try:
            ((version,),) = self.query("PRAGMA data_version")
        except FileError:
            self._identity = None
            raise
        changed = version != self._seen_version
        self._seen_version = version
        if changed:
            self._note_any_swap()
            self.clear_cache()
        return bool(changed)

    @contextmanager
    def writing(self, is_merge: bool = False) -> Iterator[None]:
        """Run the block in one transaction: all that it writes is saved, or none."""
        try:
            self._reconnect_if_need_be()
            with database.transaction(self.db, self.path):
                self._note_any_swap()
                if not is_merge:
                    self.refuse_if_swapped()
                yield
                newest = synced.last_entry(self.db)
                self._swap = None
            self._last_entry = newest
        except FileError:
            self._identity = None
            raise
        finally:
            self.clear_cache()

    def clear_cache(self) -> None:
        self._cache.clear()
        self._has_rows.clear()
        self._hiding = None
        self._cached_records = 0
        self.__dict__.pop("names", None)

    @cached_property
    def names(self) -> NameHistory:
        return NameHistory(self._select(Rename, "1"))

    def _select(self, cls: type[R], where: str, parameters: Sequence[object] = ()) -> list[R]:
        sql = f"{rows.select_sql(cls.kind.name, rows.columns(cls))} WHERE {where} ORDER BY rowid"
        try:
            with translate_errors(self.path):
                return rows.from_rows(cls, self._execute(sql, parameters))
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

    def unreplaced_versions(self, cls: type[R], scope: str | None = None) -> list[R]:
        """Return every version that nothing replaces, with the names it was written with."""
        unreplaced = _UNREPLACED.format(table=cls.kind.name)
        if not self.has_any(cls):
            return []
        if scope is None:
            return self._select(cls, unreplaced)
        within, keys = self._scope_condition(cls, scope)
        heads = self._select(cls, f"{within} AND {unreplaced}", keys)
        if any(head.replaces for head in heads):
            # A rival correction may have moved the record to another member.
            roots = f"SELECT root FROM {cls.kind.name} WHERE {within} AND replaces IS NOT NULL"
            elsewhere = f"replaces IS NOT NULL AND root IN ({roots}) AND NOT {within}"
            heads += self._select(cls, f"{elsewhere} AND {unreplaced}", keys * 2)
        return heads

    def families(self, cls: type[R], scope: str | None = None) -> list[list[R]]:
        return self._families(self.unreplaced_versions(cls, scope))

    def _families(self, heads: Sequence[R]) -> list[list[R]]:
        """Group the unreplaced versions that are of one record, or that share its name."""
        written = {head.id: head for head in heads}
        grouped = versions.group_families(map(self.names.apply_renames, heads))
        # Rival corrections of one record are compared as written, or rival renames would agree.
        return [
            [written[one.id] if one.replaces else one for one in family]
            if len(family) > 1
            else family
            for family in grouped
        ]

    def _read_cached(
        self, read: Callable[[Any, str | None], list[Any]], cls: type[Record], scope: str | None
    ) -> Sequence[Any]:
        """Return what `read` gives for a kind and a scope, remembered until the next save."""
        key = (read.__name__, cls, scope and name_key(scope))
        if (found := self._cache.get(key)) is None:
            if self._cached_records > _MOST_CACHED:
                self._cache.clear()
                self._cached_records = 0
            found = read(cls, scope) if self.has_any(cls) else []
            self._cache[key] = found
            self._cached_records += len(found) + 1
        return found

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return self._read_cached(self._in_current_units, cls, scope)

    def _in_current_units(self, cls: type[R], scope: str | None) -> list[R]:
        records = self._current_records(cls, scope)
        keeps_unit = "given_unit" in cls.fields
        return [one.in_current_unit(self) for one in records] if keeps_unit else records

    def versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        return self._read_cached(self._versions, cls, scope)

    def version_ids(self, cls: type[Record], scope: str | None = None) -> Sequence[str]:
        return self._read_cached(self._version_ids, cls, scope)

    def undone_versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        if not self.has_any(Undo) or cls.kind.name not in self._undone_tables:
            return ()
        where, keys = self._scope_condition(cls, scope)
        select = rows.select_sql(cls.kind.name, rows.columns(cls))
        with translate_errors(self.path):
            found = self.db.execute(f"{select} WHERE {where} AND is_undone(id)", keys)
            return [self.names.apply_renames(one) for one in rows.from_rows(cls, found)]

    def records_undone_by(self, undo: Undo) -> set[str]:
        with translate_errors(self.path):
            return arrivals.records_of(self.db, undo.arrival)

    def scopes_on_day(self, cls: type[Record], day: str) -> Sequence[str]:
        return self._read_cached(self._scopes_on_day, cls, day)

    def _scopes_on_day(self, cls: type[Record], day: str | None) -> list[str]:
        found = self.query(f"SELECT DISTINCT scope FROM {cls.kind.name} WHERE {_DAY} = ?", [day])
        kind = self._scope_kind(cls)
        return sorted({name_key(self.names.current(kind, scope)) for (scope,) in found})

    def scope_keys(self, cls: type[Record], scope: str) -> list[str]:
        """Return what the `scope` column may hold for a name, which may have been changed."""
        return self.names.keys(self._scope_kind(cls), scope)

    def ids_by_scope(self, cls: type[Record]) -> list[tuple[str, bytes]]:
        """Return each scope with the ids that bear on it, joined. A scope may come twice.

        A correction bears on the scope of every version of its record, since it may move it.
        """
        table = cls.kind.name
        own = f"SELECT scope, CAST(group_concat(id) AS BLOB) FROM {table} GROUP BY scope"
        by_day = f"SELECT {_DAY}, CAST(group_concat(id) AS BLOB) FROM {table} GROUP BY {_DAY}"
        changes = (
            f"SELECT old.scope, CAST(group_concat(new.id) AS BLOB) FROM {table} new "
            f"JOIN {table} later ON later.root = new.root AND later.replaces IS NOT NULL "
            f"JOIN {table} old ON old.id IN (later.id, later.replaces) "
            "WHERE new.replaces IS NOT NULL AND old.scope != new.scope GROUP BY old.scope"
        )
        with translate_errors(self.path), database.reading_once(self.db):
            of_days = self.query(by_day) if cls.kind.is_read_by_day else ()
            return [*self.query(own), *self.query(changes), *of_days]

    def state(self) -> tuple[object, ...]:
        """Return a value that changes when anything is saved, by this program or another."""
        return self._identity, self.query("PRAGMA data_version"), self.db.total_changes

    def _scope_condition(self, cls: type[Record], scope: str | None) -> tuple[str, list[str]]:
        """Return the SQL condition for a scope under any of its names, and its parameters."""
        if scope is None:
            return "1", []
        keys = self.scope_keys(cls, scope)
        return f"scope IN ({', '.join('?' * len(keys))})", keys

    def _versions_condition(self, cls: type[Record], scope: str | None) -> tuple[str, list[str]]:
        """Return the condition for a scope's versions, with those that moved a record out of it."""
        within, keys = self._scope_condition(cls, scope)
        if scope is None:
            return within, keys
        inside = f"SELECT id FROM {cls.kind.name} WHERE {within}"
        return f"({within} OR replaces IN ({inside}))", keys * 2

    def _versions(self, cls: type[R], scope: str | None) -> list[R]:
        standing = self.load(cls, scope)
        is_unchanged = not any(one.replaces or one.disputed for one in standing)
        if is_unchanged and len(standing) == len(self.version_ids(cls, scope)):
            return list(standing)  # As is usual, so the rows need not be read twice.
        written = self._select(cls, *self._versions_condition(cls, scope))
        return list(map(self.names.apply_renames, written))

    def _version_ids(self, cls: type[Record], scope: str | None) -> list[str]:
        where, keys = self._versions_condition(cls, scope)
        return [id for (id,) in self.query(f"SELECT id FROM {cls.kind.name} WHERE {where}", keys)]

    def _current_records(self, cls: type[R], scope: str | None) -> list[R]:
        """Return the records that stand.

        One rival stands in for a disputed one, in each of its scopes.
        """
        names = self.names
        heads = self.unreplaced_versions(cls, scope)
        records = []
        if not cls.kind.key and not any(head.replaces for head in heads):
            return list(map(names.apply_renames, heads))  # No two of them can be rivals.
        wanted = scope and name_key(names.current(self._scope_kind(cls), scope))
        for family in self._families(heads):
            for record in map(names.apply_renames, versions.current_versions(family)):
                if scope is None or not record.replaces or record.scope() == wanted:
                    records.append(record)
                    break
        return records

    def contested_scopes(self, cls: type[Record]) -> list[str]:
        """Return the scopes where two unreplaced versions share a root or a name."""
        if not self.has_any(cls):
            return []
        table = cls.kind.name
        names = self.names
        head = f"action != '{SET_ASIDE}' AND {_UNREPLACED.format(table=table)}"
        forked = (
            f"SELECT root FROM {table} WHERE replaces IS NOT NULL AND {head} "
            "GROUP BY root HAVING count(*) > 1"
        )
        sql = f"SELECT scope FROM {table} WHERE replaces IS NOT NULL AND root IN ({forked})"
        found = {scope for (scope,) in self.query(sql)}
        if cls.kind.key:
            key = ", ".join(f"coalesce({table}.\"{name}\", '')" for name in cls.kind.key)
            kinds = [named_kind(cls, name) for name in cls.kind.key]
            claimed = set()
            sql = f"SELECT scope, {key} FROM {table} WHERE action != '{VOID}' AND {head}"
            for scope, *spelt in self.query(sql):
                claim = tuple(map(names.origin, kinds, spelt, repeat(scope)))
                if claim in claimed:
                    found.add(scope)
                claimed.add(claim)
        return sorted(found)

    def list_voided(self, cls: type[R]) -> list[R]:
        """Return the voidings that stand, with today's names."""
        unreplaced = _UNREPLACED.format(table=cls.kind.name)
        found = self._select(cls, f"replaces > '' AND action = ? AND {unreplaced}", [VOID])
        return [self.names.apply_renames(one) for one in found]

    def scopes(self, cls: type[Record]) -> list[str]:
        """Return the members, names or days that have records of a class, as first used."""
        found = self.query(f"SELECT scope FROM {cls.kind.name} GROUP BY scope ORDER BY min(rowid)")
        kind = self._scope_kind(cls)
        return list(dict.fromkeys(name_key(self.names.current(kind, scope)) for (scope,) in found))

    def latest(self, cls: type[R], count: int) -> list[R]:
        """Return the last records entered or merged here, whether or not they stand."""
        recent = f"rowid > (SELECT coalesce(max(rowid), 0) FROM {cls.kind.name}) - ?"
        return [self.names.apply_renames(record) for record in self._select(cls, recent, [count])]

    def exists(self, cls: type[Record], id: str) -> bool:
        """Return whether any record's id is this, or starts with it."""
        if not self.has_any(cls):
            return False
        sql = f"SELECT 1 FROM {cls.kind.name} WHERE id >= ?1 AND id < ?1 || '~' LIMIT 1"
        return bool(self.query(sql, [id]))

    def is_replaced(self, record: Record) -> bool:
        return bool(self.query(f"SELECT 1 FROM {record.kind.name} WHERE replaces = ?", [record.id]))

    def history(self, record: R) -> list[R]:
        where = "id = ?1 OR (root = ?1 AND replaces IS NOT NULL)"
        return self._select(type(record), where, [record.root])

    def corrections(self, cls: type[R]) -> list[tuple[R, R]]:
        """Return (before, after) for every change to a record."""
        replaced = f"id IN (SELECT replaces FROM {cls.kind.name} WHERE replaces IS NOT NULL)"
        before = {one.id: one for one in self._select(cls, replaced)}
        after = self._select(cls, "replaces IS NOT NULL")
        return [(before[one.replaces], one) for one in after if one.replaces in before]

    def entries(self, id: str) -> list[Entry]:
        sql = "SELECT entered, laptop, entered_by FROM entries WHERE record = ? ORDER BY entered"
        return [Entry(*row) for row in self.query(sql, [id])]

    def holds_all(self, ids: Iterable[str]) -> bool:
        """Return whether every record is here, other than by a merge that was undone."""
        with translate_errors(self.path):
            taken_back = arrivals.merged_then_undone(self.db)
        sql = f"SELECT 1 FROM entries WHERE record = ? AND NOT {taken_back}"
        return all(self.query(sql, [id]) for id in ids)

    def first_entries(self, ids: Iterable[str]) -> dict[str, FirstEntry]:
        sql = (
            "SELECT record, entered, seq, laptop, entered_by FROM entries "
            "WHERE record IN (SELECT value FROM json_each(?)) ORDER BY entered DESC, seq DESC"
        )
        found = dict.fromkeys(ids, FirstEntry("", 0, "", ""))
        return found | {
            id: FirstEntry(*row) for id, *row in self.query(sql, [json.dumps([*found])])
        }

    def file(self, digest: str) -> bytes | None:
        found = self.query("SELECT content FROM files WHERE digest = ?", [digest])
        return found[0][0] if found else None

    def entered_once(self, records: Sequence[Record]) -> list[Record]:
        """Return those of the records that one import alone has entered."""
        sql = (
            "SELECT record FROM entries WHERE record IN (SELECT value FROM json_each(?)) "
            "GROUP BY record HAVING count(*) = 1 AND min(arrival) IS NOT NULL"
        )
        by_id = {record.id: record for record in records}
        return [by_id[id] for (id,) in self.query(sql, [json.dumps([*by_id])])] if by_id else []

    def append(
        self,
        records: Sequence[Record],
        entered_by: str = "",
        files: Iterable[tuple[str, bytes]] = (),
        progress: Progress = ignore_progress,
        imported_from: str = "",
        repeated: Sequence[Record] = (),
    ) -> None:
        """Save all the records or none. `files` are (digest, content).

        The `repeated` records are in the imported file too, so another laptop's undo spares them.
        """
        how = arrivals.IMPORT if records else arrivals.REPEAT
        with self.writing(), arrivals.noting(self.db, how, imported_from) as arrival:
            self.db.executemany(ADD_FILE, files)
            saving = chain(track_progress(records, "Saving", progress), repeated)
            again = self._undone.keys() | {record.id for record in repeated}
            insert(self.db, saving, Entry.now(entered_by), arrival, again)
