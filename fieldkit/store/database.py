"""Opening a project file safely, and SQLite's errors in plain words."""

import os
import secrets
import sqlite3
import stat
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from sqlite3 import Connection

from fieldkit.errors import DamagedProject, FileError
from fieldkit.files import (
    DISK_FULL,
    IN_CLOUD_ONLY,
    PROJECT_SUFFIX,
    allow_long_path,
    explain_os_error,
    is_in_cloud_only,
    write_atomically,
)
from fieldkit.store import formats
from fieldkit.version import __version__

APPLICATION_ID = 0x50544B54  # "PTKT"
# The file, and its folder too: a journal that came back after a power cut would undo a save.
FLUSHING = "EXTRA"
BUSY_SECONDS = 0.75  # Enough for another program to save a pull. Longer would look like a hang.
_TIMES_LONGER_FOR_A_READER = 80  # A minute, in which a backup copies some gigabytes.
# Ids fall all over their indexes, which a big import or merge would otherwise read again and again.
_CACHE_KILOBYTES = 32_000
_STRICT_TABLES_SINCE = (3, 37)
_LONGEST_BACKUP_NAME = 60

IN_USE = "another program is using it. Try again in a moment"
_READ_ONLY = "the file or its folder is read-only, or closed to you"
_GONE = "it has been moved, or its folder or drive is gone. Put it back and try again"
_CAUSES = {
    sqlite3.SQLITE_BUSY: IN_USE,
    sqlite3.SQLITE_LOCKED: IN_USE,
    sqlite3.SQLITE_FULL: DISK_FULL,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_READONLY_DBMOVED: _GONE,
    sqlite3.SQLITE_CANTOPEN: _READ_ONLY,
    sqlite3.SQLITE_PERM: _READ_ONLY,
    sqlite3.SQLITE_IOERR: "the disk reported an error. It may be full or unplugged",
    sqlite3.SQLITE_CONSTRAINT: "it would not take the records. Run `fieldkit verify` on it",
}


@contextmanager
def translate_errors(path: Path) -> Iterator[None]:
    """Turn SQLite's errors inside the block into FileError or DamagedProject."""
    try:
        yield
    except (sqlite3.ProgrammingError, sqlite3.InterfaceError):
        raise  # The program's own fault, which must not be taken for damage and lead to a restore.
    except (sqlite3.Error, UnicodeDecodeError) as error:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT)
        cause = _CAUSES.get(code) or _CAUSES.get(code & 0xFF)
        if not os.path.isdir(path.absolute().parent):  # noqa: PTH112 (Path.is_dir can raise)
            cause = _GONE
        elif is_in_cloud_only(path):
            cause = IN_CLOUD_ONLY
        if not cause:
            raise DamagedProject(f"{path.name} is damaged ({error}).") from error
        raise FileError(f"Cannot use {path.name}: {cause}. Nothing was changed.") from error


@contextmanager
def transaction(db: Connection, path: Path, writing: bool = True) -> Iterator[None]:
    """Run the block in one transaction, and roll back if it fails.

    A writer locks at the start, where SQLite waits for a busy file instead of failing.
    """
    with translate_errors(path):
        db.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
        try:
            if writing:  # Only readers can hold it up from here on.
                _wait_when_busy(db, BUSY_SECONDS * _TIMES_LONGER_FOR_A_READER)
            yield
            db.commit()
        finally:
            db.rollback()
            _wait_when_busy(db, BUSY_SECONDS)


def _wait_when_busy(db: Connection, seconds: float) -> None:
    db.execute(f"PRAGMA busy_timeout = {round(seconds * 1000)}")


def _connect(path: Path) -> Connection:
    """Open a file with the settings that every connection needs."""
    if sqlite3.sqlite_version_info < _STRICT_TABLES_SINCE:  # It would call every project damaged.
        raise FileError(
            f"Project files need SQLite {'.'.join(map(str, _STRICT_TABLES_SINCE))} or later, and "
            f"this Python has {sqlite3.sqlite_version}. Install a newer Python."
        )
    # An absolute path cannot be taken for ":memory:" or a URI.
    db = sqlite3.connect(path.absolute(), timeout=BUSY_SECONDS)
    try:
        # Foreign keys stay off: a salvaged file may hold a correction without its original.
        db.execute("PRAGMA recursive_triggers = ON")  # So that REPLACE counts as a DELETE.
        db.execute(f"PRAGMA synchronous = {FLUSHING}")
        db.execute("PRAGMA fullfsync = ON")
        db.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
    except BaseException:
        db.close()
        raise
    return db


@contextmanager
def reading_once(db: Connection) -> Iterator[None]:
    """Keep few pages in memory during the block, which would fill the cache for nothing."""
    db.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES // 32}")
    try:
        yield
    finally:
        db.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")


def journal_of(path: Path) -> Path:
    return Path(f"{path}-journal")


def backup_folder(path: Path) -> Path:
    return allow_long_path(Path(f"{path}.backups"), room=_LONGEST_BACKUP_NAME)


@contextmanager
def new_file(path: Path) -> Iterator[Connection]:
    """Yield an empty database, which appears at `path` only if the block succeeds."""
    with write_atomically(path, replace=False) as scratch:
        if journal_of(path).exists():  # SQLite would play it into the new file.
            raise FileError(
                f"{journal_of(path)} is left from an earlier project. Choose another name."
            )
        with translate_errors(path), closing(_connect(scratch)) as db:
            db.execute("PRAGMA journal_mode = MEMORY")  # A failure discards the whole file.
            yield db


@contextmanager
def create_project_file(path: Path) -> Iterator[Connection]:
    """Yield a new project database in the current format, inside a transaction."""
    with new_file(path) as db:
        with closing(sqlite3.connect(":memory:")) as empty:
            empty.deserialize(_empty_project(tuple(formats.scripts())))
            empty.backup(db)
        with transaction(db, path):
            # Only its copies share this, even if another project is made in the same second.
            db.execute(f"CREATE VIEW origin AS SELECT '{secrets.token_hex(16)}' AS id")
            yield db


@cache
def _empty_project(scripts: tuple[Path, ...]) -> bytes:
    """Return the content of a project with no records. Running its scripts is slow."""
    with closing(sqlite3.connect(":memory:")) as db:
        with transaction(db, scripts[-1]):
            db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            formats.migrate(db)
        return db.serialize()


def scratch_copy(db: Connection, path: Path) -> Connection:
    """Return a copy of a database, which SQLite deletes when it is closed."""
    with translate_errors(path):
        copy = sqlite3.connect("")
        db.backup(copy)
    return copy


def file_identity(path: Path) -> tuple[int, int]:
    """Return a file's device and inode, which change if it is replaced.

    Raise FileError if the path is missing or is not a regular file.
    """
    try:
        found = path.stat()
    except OSError as error:
        message = str(explain_os_error(error, path, "open"))
        if os.path.isdir(backup_folder(path)):  # noqa: PTH112
            message += f" Its backups are in {backup_folder(path).name}."
        raise FileError(message) from error
    except ValueError as error:
        raise FileError("Cannot open that: it is not a file name.") from error
    if not stat.S_ISREG(found.st_mode):
        what = "a folder" if stat.S_ISDIR(found.st_mode) else "not a file"
        raise FileError(f"Cannot open {path}: it is {what}.")
    return found.st_dev, found.st_ino


def connect(path: Path) -> Connection:
    """Open a project file without migrating it.

    Only SQLite may open the file: closing any other handle to it drops every thread's locks.
    """
    file_identity(path)
    with translate_errors(path):
        try:
            db = _connect(path)
        except sqlite3.DatabaseError as error:
            if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_NOTADB:
                raise _not_a_project(path) from error
            raise
        try:
            _require_supported_project(db, path)
        except BaseException:
            db.close()
            raise
    return db


def _require_supported_project(db: Connection, path: Path) -> None:
    """Raise an error unless the file is a project in a format that this version knows."""
    if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise _not_a_project(path)
    if formats.format_of(db) < 1:
        raise DamagedProject(f"{path.name} is damaged (it has lost its format number).")
    if formats.format_of(db) > len(formats.scripts()):
        version = formats.version_needed(db)
        needed = f"fieldkit {version} or later" if version else "a later one"
        raise FileError(
            f"{path.name} was written by a newer version of fieldkit. This is {__version__}, and "
            f"it needs {needed}."
        )


def _not_a_project(path: Path) -> FileError:
    if path.suffix.lower() == PROJECT_SUFFIX or os.path.isdir(backup_folder(path)):  # noqa: PTH112
        return DamagedProject(f"{path.name} is damaged, or is not a fieldkit project.")
    return FileError(f"{path.name} is not a fieldkit project.")
