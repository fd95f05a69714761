"""Finds damage, and records changed or removed outside the program."""

import hashlib
from collections.abc import Iterator, Mapping
from contextlib import closing
from itertools import groupby
from pathlib import Path
from typing import Any

from sqlite_utils import Database

from fieldkit.errors import DamagedProject
from fieldkit.progress import Progress, quietly, tracked
from fieldkit.store import database, rows

_TELLING = ("structure", "member", "tendon", "jack", "coil", "setting", "end", "date")


def verify(path: Path, progress: Progress = quietly) -> list[str]:
    """One sentence for each thing wrong."""
    try:
        with closing(database.connect(path)) as db, database.plain_errors(path):
            damage = [line for (line,) in db.execute("PRAGMA integrity_check(20)") if line != "ok"]
            return [f"The database is damaged: {line}" for line in damage] or list(
                altered(db, progress)
            )
    except DamagedProject as error:
        return [str(error)]


def altered(db: Database, progress: Progress = quietly) -> Iterator[str]:
    tables = database.record_tables(db)
    for table in tracked(tables, "Verifying", progress):
        yield from _altered_rows(db, table)
        gone = f'SELECT DISTINCT record, entered FROM entries WHERE kind = ? AND record NOT IN (SELECT id FROM "{table}")'
        for id, entered in db.execute(gone, [table]):
            yield f"{table}: record {id}, entered {entered}, was removed."
    for (kind,) in db.execute("SELECT DISTINCT kind FROM entries"):
        if kind not in tables:
            yield f"{kind}: the whole table was removed."
    count, issued = db.execute(
        "SELECT count(*), (SELECT coalesce(max(seq), 0) FROM sqlite_sequence WHERE name = 'entries') FROM entries"
    ).fetchone()
    if count < issued:
        yield f"entries: {issued - count} of {issued} were removed, perhaps with their records."
    for digest, content in db.execute("SELECT digest, content FROM files"):
        if hashlib.sha256(content).hexdigest() != digest:
            yield f"files: the content of attachment {digest[:12]} was changed."
    lost = "SELECT file FROM attachments WHERE digest NOT IN (SELECT digest FROM files)"
    for (name,) in db.execute(lost):
        yield f"files: the content of {name} was removed."


def _altered_rows(db: Database, table: str) -> Iterator[str]:
    cursor = db.execute(
        f'SELECT t.*, e.entered, e.laptop, e.entered_by, e.digest FROM "{table}" t '
        "LEFT JOIN entries e ON e.record = t.id ORDER BY t.rowid"
    )
    names = [column[0] for column in cursor.description[:-4]]
    for values, joined in groupby(cursor, key=lambda row: row[:-4]):
        row, entries = dict(zip(names, values, strict=True)), [one[-4:] for one in joined]
        if entries[0][3] is None:
            yield f"{table}: {_described(row)} was added outside the program."
        elif not any(rows.digest(table, row, entry[:3]) == entry[3] for entry in entries):
            yield f"{table}: {_described(row)} was changed."


def _described(row: Mapping[str, Any]) -> str:
    return " ".join(
        [*(str(row[name]) for name in _TELLING if row.get(name)), f"(record {row['id']})"]
    )
