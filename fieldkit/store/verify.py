"""Finds damage, and records changed or removed outside the program."""

import hashlib
from collections import Counter
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path
from sqlite3 import Connection
from typing import Any, NamedTuple

from fieldkit.errors import DamagedProject
from fieldkit.progress import Progress, ignore_progress
from fieldkit.schema.names import join_names
from fieldkit.store import database, formats, rows

_IDENTIFYING_COLUMNS = (
    "structure member tendon jack coil concrete mix batch series setting limit end date".split()
)
_ROWS_PER_REPORT = 2000


class Flaw(NamedTuple):
    """One thing that verification found wrong."""

    told: str  # The sentence shown to the user.
    table: str = ""  # With `key`, the one row that is wrong, if that is all.
    key: str = ""


def verify(path: Path, progress: Progress = ignore_progress) -> list[str]:
    """Return a sentence for each thing wrong with a project file, without migrating it."""
    try:
        with closing(database.connect(path)) as db, database.transaction(db, path, writing=False):
            return [*(flaw.told for flaw in find_flaws(db, progress)), *_missing_triggers(db)]
    except DamagedProject as error:
        return [str(error)]


def find_flaws(db: Connection, progress: Progress = ignore_progress) -> Generator[Flaw, None, None]:
    """Yield each sign of damage, and each record added, changed or removed outside the program."""
    progress("Verifying", 0, 1)
    if damage := [line for (line,) in db.execute("PRAGMA integrity_check(20)") if line != "ok"]:
        yield from (Flaw(f"The database is damaged: {' '.join(line.split())}") for line in damage)
        return
    due = formats.expected_layout(db)
    found = formats.read_layout(db)
    broken = set()
    for table, columns in due.tables.items():
        if lost := [name for name in columns if name not in found.tables.get(table, ())]:
            broken.add(table)
            what = f"column {join_names(lost)}" if table in found.tables else "the whole table"
            yield Flaw(f"{table}: {what} was removed.")
    if "entries" in broken:
        return
    unmatched = Counter[str](dict(db.execute("SELECT kind, count(*) FROM entries GROUP BY kind")))
    done = 0
    total = unmatched.total()
    for table in (name for name in due.record_tables if name not in broken):
        for row, entries in _rows_with_entries(db, table, due.tables[table]):
            done += 1
            unmatched[table] -= len(entries)
            if done % _ROWS_PER_REPORT == 0:
                progress("Verifying", min(done, total), total)
            if fault := _fault_of(table, row, entries):
                yield Flaw(f"{table}: {_describe_row(row)} {fault}.", table, row["id"])
        if unmatched[table]:
            yield from _removed_records(db, table)
    yield from _removed_entries(db, total)
    if not broken & {"files", "attachments"}:
        yield from _altered_files(db)


def _rows_with_entries(
    db: Connection, table: str, columns: Sequence[str]
) -> Iterator[tuple[dict[str, Any], list[Any]]]:
    """Yield each row of a table, with the entries that say who saved it and when."""
    own = ", ".join(f't."{name}"' for name in columns)
    joined = db.execute(
        f"SELECT {own}, e.entered, e.laptop, e.entered_by, e.digest FROM {table} t "
        "LEFT JOIN entries e ON e.record = t.id AND e.kind = ? ORDER BY t.rowid",
        [table],
    )
    for values, group in groupby(joined, key=lambda row: row[:-4]):
        entries = [one[-4:] for one in group if one[-1] is not None]
        yield dict(zip(columns, values, strict=True)), entries


def _fault_of(table: str, row: Mapping[str, Any], entries: Sequence[Sequence[str]]) -> str:
    if not entries:
        return "was added outside the program"
    if any(rows.digest(table, row, entry[:3]) != entry[3] for entry in entries):
        return "was changed"
    return ""


def _describe_row(row: Mapping[str, Any]) -> str:
    labels = (str(row[name]) for name in _IDENTIFYING_COLUMNS if row.get(name))
    return " ".join([*labels, f"(record {row['id']})"])


def _removed_records(db: Connection, table: str) -> Iterator[Flaw]:
    # "+kind" keeps SQLite from building an index on it for each table.
    gone = db.execute(
        "SELECT record, min(entered), laptop FROM entries "
        f"WHERE +kind = ? AND record NOT IN (SELECT id FROM {table}) GROUP BY +record",
        [table],
    )
    for id, entered, laptop in gone:
        yield Flaw(f"{table}: record {id}, entered {entered} on {laptop}, was removed.", table, id)


def _removed_entries(db: Connection, present: int) -> Iterator[Flaw]:
    """Yield a flaw if the log of entries is shorter than it has been, or was edited."""
    (issued,) = db.execute(
        "SELECT max((SELECT coalesce(max(seq), 0) FROM entries), "
        "(SELECT coalesce(max(seq + 0), 0) FROM sqlite_sequence WHERE name = 'entries'))"
    ).fetchone()
    if present < issued:
        lost = f"{issued - present} of {issued}"
        yield Flaw(f"entries: {lost} were removed, perhaps with their records.")
    if "arrival" in formats.expected_layout(db).tables["entries"]:
        misspelt = "SELECT 1 FROM entries WHERE length(arrival) != 32 OR arrival GLOB '*[^0-9a-f]*'"
        if db.execute(misspelt).fetchone():
            yield Flaw("entries: the note of the import that made one was changed.")


def _altered_files(db: Connection) -> Iterator[Flaw]:
    for digest, content in db.execute("SELECT digest, CAST(content AS BLOB) FROM files"):
        if hashlib.sha256(content or b"").hexdigest() != digest:
            named = db.execute("SELECT file FROM attachments WHERE digest = ?", [digest])
            names = join_names(str(name) for (name,) in named) or digest
            yield Flaw(f"files: the content of {names} was changed.", "files", digest)
    lost = "SELECT file, digest FROM attachments WHERE digest NOT IN (SELECT digest FROM files)"
    for name, digest in dict.fromkeys(db.execute(lost)):
        yield Flaw(f"files: the content of {name} was removed.", "files", digest)


def _missing_triggers(db: Connection) -> Iterator[str]:
    found = formats.read_layout(db)
    unguarded = [
        table
        for trigger, table in formats.expected_layout(db).triggers.items()
        if trigger not in found.triggers and table in found.tables
    ]
    if unguarded:
        yield f"{join_names(unguarded)}: a trigger that keeps it append-only was removed."
