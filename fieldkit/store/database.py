"""Opening a project file safely: its identity, its format version, and SQLite's errors."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlite_utils import Database, Migrations

from fieldkit.datafiles import data_path
from fieldkit.errors import DamagedProject, FileError
from fieldkit.files import explained, is_database, written_whole

APPLICATION_ID = 0x50544B54  # "PTKT"
_BUSY_SECONDS = 3


def format_scripts() -> list[Path]:
    """Script n takes a file from format n - 1 to format n. A released script never changes."""
    return sorted(data_path("formats").glob("*.sql"))


@contextmanager
def plain_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            cause = "another program is using it. Try again in a moment"
        elif not path.exists():
            cause = "the file or its folder is gone. Put it back and try again"
        elif code == sqlite3.SQLITE_FULL:
            cause = "the disk is full. Free some space and try again"
        elif code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
            cause = "the file or its folder is read-only, or has been moved"
        elif code == sqlite3.SQLITE_IOERR:
            cause = "the disk reported an error. It may be full or unplugged"
        else:
            raise DamagedProject(f"{path.name} is damaged ({error}).") from error
        raise FileError(f"Cannot use {path.name}: {cause}. Nothing was changed.") from error


def _connect(path: Path) -> Database:
    # An absolute path cannot be taken for ":memory:" or a URI.
    db = Database(sqlite3.connect(path.absolute(), timeout=_BUSY_SECONDS), execute_plugins=False)
    try:
        db.execute("PRAGMA foreign_keys = ON")
        db.execute("PRAGMA synchronous = FULL")
    except sqlite3.Error:
        db.close()
        raise
    return db


@contextmanager
def creating(path: Path) -> Iterator[Database]:
    """The file appears under its name only once it is whole."""
    with (
        written_whole(path, replace=False) as scratch,
        plain_errors(scratch),
        closing(_connect(scratch)) as db,
    ):
        db.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        migrate(db)
        yield db


def connect(path: Path) -> Database:
    """The file as it is, in this format or an older one."""
    try:
        path.open("rb").close()
    except OSError as error:
        raise explained(error, path, "open") from error
    if not is_database(path):
        if backup_folder(path).is_dir():
            raise DamagedProject(f"{path.name} is damaged: it no longer starts as a project file.")
        raise FileError(f"{path.name} is not a fieldkit project.")
    with plain_errors(path):
        db = _connect(path)
        try:
            if db.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
                raise FileError(f"{path.name} is a database, but not a fieldkit project.")
            if format_of(db) > len(format_scripts()):
                raise FileError(
                    f"{path.name} was written by a newer fieldkit. Update this one to open it."
                )
        except (FileError, sqlite3.Error):
            db.close()
            raise
    return db


def backup_folder(path: Path) -> Path:
    return path.with_name(f"{path.name}.backups")


def format_of(db: Database) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def is_outdated(db: Database) -> bool:
    return format_of(db) < len(format_scripts())


def migrate(db: Database) -> None:
    """All the steps, or none."""
    migrations = Migrations("fieldkit")
    for version, script in enumerate(format_scripts(), 1):

        def step(db: Database, script: Path = script, version: int = version) -> None:
            for statement in _statements(script.read_text(encoding="utf-8")):
                db.execute(statement)
            db.execute(f"PRAGMA user_version = {version}")

        migrations(name=script.stem)(step)
    with db.atomic():
        migrations.apply(db)


def _statements(script: str) -> Iterator[str]:
    """executescript() would commit the transaction that makes a migration all or nothing."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""


def record_tables(db: Database, schema: str = "main") -> list[str]:
    found = db.execute(
        f"SELECT m.name FROM {schema}.sqlite_master m, pragma_table_info(m.name, ?) c "
        "WHERE m.type = 'table' AND c.name = 'replaces' ORDER BY m.name",
        [schema],
    )
    return [name for (name,) in found]
