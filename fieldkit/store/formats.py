"""The numbered formats of a project file, and the steps from each to the next."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from sqlite3 import Connection
from typing import NamedTuple

from fieldkit.datafiles import data_path


class FileStructure(NamedTuple):
    """The tables and triggers of a project file."""

    tables: dict[str, tuple[str, ...]]  # With their columns.
    triggers: dict[str, str]  # With the table that each guards.

    @property
    def record_tables(self) -> dict[str, tuple[str, ...]]:
        return {name: columns for name, columns in self.tables.items() if "replaces" in columns}


def scripts() -> list[Path]:
    """Return the migration scripts in order.

    Script n takes a file from format n - 1 to format n. A released script never changes.
    """
    return sorted(data_path("formats").glob("[0-9]*.sql"))


def format_of(db: Connection) -> int:
    return int(db.execute("PRAGMA user_version").fetchone()[0])


def is_outdated(db: Connection) -> bool:
    return format_of(db) < len(scripts())


def version_needed(db: Connection) -> str:
    """Return the first version of fieldkit that opens the file, or "" if the file does not say."""
    with suppress(sqlite3.Error):
        for (version,) in db.execute("SELECT version FROM needs WHERE format = ?", [format_of(db)]):
            return str(version)[:20]
    return ""


def migrate(db: Connection) -> None:
    """Apply the pending migrations. Call it inside a transaction, so that all apply or none."""
    # sqlite-utils loads pandas, which would double the time that every command takes to start.
    from sqlite_utils import Database, Migrations

    migrations = Migrations("fieldkit")
    for version, script in enumerate(scripts(), 1):
        migrations(name=script.stem)(_make_migration(script, version))
    migrations.apply(Database(db, execute_plugins=False))


def _make_migration(script: Path, version: int) -> Callable[..., None]:
    def take(db: Connection) -> None:
        for statement in _split_statements(script.read_text(encoding="utf-8")):
            db.execute(statement)
        db.execute(f"PRAGMA user_version = {version}")

    return take


def _split_statements(script: str) -> Iterator[str]:
    """Split a script into statements, since executescript() would commit the transaction."""
    statement = ""
    for line in script.splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            yield statement
            statement = ""
    yield statement


def read_layout(db: Connection) -> FileStructure:
    """Return the tables and triggers that the file really has."""
    listed = db.execute("SELECT type, name, tbl_name FROM sqlite_master ORDER BY rowid").fetchall()
    columns = "SELECT name FROM pragma_table_info(?)"
    return FileStructure(
        {
            name: tuple(column for (column,) in db.execute(columns, [name]))
            for type, name, _ in listed
            if type == "table"
        },
        {name: table for type, name, table in listed if type == "trigger"},
    )


def expected_layout(db: Connection) -> FileStructure:
    """Return the tables and triggers that a file of this format should have."""
    return _layout_made_by(tuple(scripts()[: format_of(db)]))


@cache
def _layout_made_by(steps: tuple[Path, ...]) -> FileStructure:
    with closing(sqlite3.connect(":memory:")) as db:
        for script in steps:
            db.executescript(script.read_text(encoding="utf-8"))
        return read_layout(db)
