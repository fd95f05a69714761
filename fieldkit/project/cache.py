"""Results kept between runs, each under a digest of everything that it was worked out from.

Rows never change, so a result holds for as long as every scope that it read has the same ids. No
rule of invalidation is needed, and the file can be deleted at any time.
"""

import hashlib
import os
import pickle
import sqlite3
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing, suppress
from datetime import date
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from platformdirs import user_cache_path

from fieldkit.datafiles import data_path
from fieldkit.errors import FileError
from fieldkit.maintenance.records import Attachment, Incident
from fieldkit.project.kinds import STORED
from fieldkit.review.contexts import StructureContext
from fieldkit.schema.names import name_key
from fieldkit.schema.record import R, Record, Source
from fieldkit.store.store import Store
from fieldkit.version import __version__

T = TypeVar("T")
_WHOLE_TABLE = "\n"  # Put before a table's name. No scope starts with it.
_MOST_UNWRITTEN = 200
_MOST_FILES = 30
# Every result depends on the records with a blank scope, such as settings, but not on these.
_NOT_SHARED = (Incident, Attachment, StructureContext)


@cache
def program_stamp() -> str:
    """Return text that changes with the program's code or rules, even under one version number."""
    if getattr(sys, "frozen", False):
        files = [Path(sys.executable)]
    else:
        files = sorted(Path(__file__).parents[1].rglob("*.py"))
    files += sorted(data_path("rules").parent.rglob("*.toml"))
    stats = [(found.st_size, found.st_mtime_ns) for found in map(Path.stat, files)]
    return f"{__version__} {sys.version} {stats}"


def cache_file(project: Path) -> Path:
    home = os.environ.get("FIELDKIT_HOME")
    folder = Path(home, "cache") if home else user_cache_path("fieldkit", appauthor=False)
    name = hashlib.sha256(os.fsencode(os.path.normcase(project.absolute()))).hexdigest()[:16]
    return folder / f"{name}.cache"


def _digest(*parts: bytes) -> bytes:
    return hashlib.sha256(b"".join(parts)).digest()[:16]


class WatchedSource:
    """A store that notes which scopes are read, empty ones too."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._asked: set[tuple[type[Record], str | None]] = set()

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        self._asked.add((cls, scope))
        return self._store.load(cls, scope)

    def versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        self._asked.add((cls, scope))
        return self._store.versions(cls, scope)

    def version_ids(self, cls: type[Record], scope: str | None = None) -> Sequence[str]:
        self._asked.add((cls, scope))
        return self._store.version_ids(cls, scope)

    def undone_versions(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        self._asked.add((cls, scope))
        return self._store.undone_versions(cls, scope)

    def scopes_on_day(self, cls: type[Record], day: str) -> Sequence[str]:
        self._asked.add((cls, day))
        return self._store.scopes_on_day(cls, day)

    def scope_keys(self, cls: type[Record], scope: str) -> Sequence[str]:
        return self._store.scope_keys(cls, scope)  # Every result depends on the renames.

    def scopes_read(self) -> list[str]:
        read = set()
        for cls, scope in self._asked:
            if scope is None or (not scope and cls in _NOT_SHARED):
                read.add(_WHOLE_TABLE + cls.kind.name)
            else:
                read.update(self._store.scope_keys(cls, name_key(scope)))
        return sorted(read)


class Dated(NamedTuple):
    """A result that holds until one of these days passes."""

    value: Any
    due: Sequence[date] = ()


class ResultCache:
    """The cached results of one state of a project. On any error, the work is simply done again."""

    def __init__(self, store: Store, day: date, shared_input: object) -> None:
        """Open the cache for one day.

        `shared_input` stands for whatever every result depends on besides what it reads.
        """
        self.day = day
        self._store = store
        self._path = cache_file(store.path)
        self._state = store.state()
        self._program = ascii((program_stamp(), shared_input)).encode()
        self._whole_key = _digest(self._program, ascii((day, _stamp_file(store))).encode())
        self._rows: dict[str, dict[str, tuple[bytes, bytes]]] = {}
        self._unwritten: list[tuple[str, str, bytes, bytes]] = []

    @cached_property
    def _digests(self) -> dict[str, bytes]:
        return _digest_scopes(self._store)

    @cached_property
    def _base(self) -> bytes:
        return _digest(self._program, self._digests[""])

    def _key(self, asked: object, scopes: Iterable[str], due: Iterable[date]) -> bytes:
        passed = bytes(day < self.day for day in due)
        read = (self._digests.get(scope, b"-") for scope in scopes)
        return _digest(self._base, ascii(asked).encode(), passed, *read)

    def recall_whole(self, view: str) -> Any:
        """Return what `keep_whole` was given today for this very file, or None.

        It reads no records, so it costs the same in a project of any size.
        """
        checksum, content = self._read(view).get("", (b"", b""))
        return pickle.loads(content) if checksum == _digest(self._whole_key, content) else None

    def keep_whole(self, view: str, value: object) -> None:
        """Keep a result of the whole project, until anything is saved or the day ends."""
        content = pickle.dumps(value)
        self._unwritten.append((view, "", _digest(self._whole_key, content), content))
        self.write()

    def result(
        self,
        view: str,
        name: str,
        work: Callable[[Source], Dated],
        tables: Iterable[str] = (),
        given: object = None,
    ) -> Any:
        """Return what `work` gives.

        It depends only on its source, the whole of any `tables`, and what `given` stands for.
        """
        asked = view, name, given
        if view not in self._rows:
            self._rows[view] = self._read(view)
        checksum, content = self._rows[view].pop(name, (b"", b""))
        if checksum == _digest(self._base, content):
            key, scopes, known = pickle.loads(content)
            if key == self._key(asked, scopes, known.due):
                return known.value
        source = WatchedSource(self._store)
        fresh = work(source)
        scopes = [*source.scopes_read(), *(_WHOLE_TABLE + table for table in tables)]
        with suppress(pickle.PicklingError, AttributeError):  # It is then worked out each time.
            content = pickle.dumps((self._key(asked, scopes, fresh.due), scopes, fresh))
            self._unwritten.append((view, name, _digest(self._base, content), content))
        if len(self._unwritten) >= _MOST_UNWRITTEN:
            self.write()
        return fresh.value

    def _read(self, view: str) -> dict[str, tuple[bytes, bytes]]:
        sql = (
            "SELECT name, CAST(checksum AS BLOB), CAST(content AS BLOB) FROM results WHERE view = ?"
        )
        with suppress(sqlite3.Error, ValueError), closing(self._connect()) as db:
            return {
                name: (check, content or b"") for name, check, content in db.execute(sql, [view])
            }
        return {}

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self._path, timeout=0)

    def write(self) -> None:
        """Keep the new results, unless the project was saved to while they were worked out."""
        rows = self._unwritten
        self._unwritten = []
        with suppress(OSError, FileError, sqlite3.ProgrammingError):  # The project may be closed.
            if not rows or self._store.state() != self._state:
                return
            if not self._path.exists():
                self._path.parent.mkdir(parents=True, exist_ok=True)
                _remove_oldest(self._path.parent)
            try:
                with closing(self._connect()) as db, db:
                    db.execute("PRAGMA synchronous = OFF")
                    db.execute(
                        "CREATE TABLE IF NOT EXISTS results "
                        "(view, name, checksum, content, PRIMARY KEY (view, name))"
                    )
                    db.executemany("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)", rows)
            except (sqlite3.Error, ValueError) as error:
                if getattr(error, "sqlite_errorcode", None) != sqlite3.SQLITE_BUSY:
                    self._path.unlink()


def _stamp_file(store: Store) -> object:
    """Return what changes whenever the project is saved to, or another file takes its place."""
    newest = store.query("SELECT seq, digest FROM entries ORDER BY seq DESC LIMIT 1")
    try:
        found = store.path.stat()
    except OSError:
        return newest
    return newest, found.st_size, found.st_mtime_ns


def _remove_oldest(folder: Path) -> None:
    for old in sorted(folder.glob("*.cache"), key=lambda one: -one.stat().st_mtime)[_MOST_FILES:]:
        old.unlink()


def _digest_scopes(store: Store) -> dict[str, bytes]:
    """Return a digest of the ids in each scope, across all tables, and in each whole table."""
    ids: dict[str, list[bytes]] = defaultdict(list, {"": []})
    for cls in filter(store.has_any, STORED):
        table = ids[_WHOLE_TABLE + cls.kind.name]
        for scope, joined in store.ids_by_scope(cls):
            table += joined, b";"
            if scope or cls not in _NOT_SHARED:
                ids[scope] += joined, b";"
    return {scope: _digest(*pieces) for scope, pieces in ids.items()}
