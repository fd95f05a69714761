"""Imports and merges, and which records no longer count because theirs was undone.

A record counts while any of its entries stands. Undoing an import takes back the entries that it
made, on every laptop that they reach. Undoing a merge takes back the entries that it copied, in
this file alone. So a laptop that entered a record itself never loses it.
"""

import secrets
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import starmap
from sqlite3 import Connection
from typing import NamedTuple

IMPORT = "import"
MERGE = "merge"
REPEAT = "repeat"  # An import that added nothing. It is undone with the arrival before it.
# The same on every laptop and every day, so that merging a format 1 file again adds nothing.
UPGRADE_ENTRY = ("", "upgrade from format 1", "")
MERGE_ENTRY = ("", "merge", "")  # For what a merge writes itself. Any laptop would write the same.
# These are shared between saves, and mean nothing by themselves.
_NEVER_UNDONE = "kind IN ('criteria', 'links')"


class Arrival(NamedTuple):
    """One import or merge, and the entries that it added to this file."""

    id: str
    how: str
    files: str
    arrived: str
    first_seq: int
    last_seq: int


def _last_seq(db: Connection) -> int:
    return int(db.execute("SELECT coalesce(max(seq), 0) FROM entries").fetchone()[0])


@contextmanager
def noting(db: Connection, how: str, files: str) -> Iterator[str | None]:
    """Note the entries written inside as one arrival, and yield its id. No files, no note."""
    if not files:
        yield None
        return
    id = secrets.token_hex(16)
    before = _last_seq(db)
    yield id
    if (last := _last_seq(db)) > before:
        arrival = Arrival(id, how, files, f"{datetime.now():%Y-%m-%d %H:%M}", before + 1, last)
        db.execute("INSERT INTO arrivals VALUES (?, ?, ?, ?, ?, ?)", arrival)


def latest_not_undone(db: Connection) -> list[Arrival]:
    """Return the latest import or merge that stands, followed by any repeats since."""
    sql = (
        "SELECT * FROM arrivals WHERE id NOT IN (SELECT arrival FROM undos) ORDER BY last_seq DESC"
    )
    found: list[Arrival] = []
    for arrival in starmap(Arrival, db.execute(sql).fetchall()):
        found.insert(0, arrival)
        if arrival.how != REPEAT:
            return found
    return []


def records_of(db: Connection, arrival: str) -> set[str]:
    """Return the ids of the records that an import entered, or that a merge brought in."""
    sql = (
        "SELECT record FROM entries WHERE arrival = ?1 UNION SELECT record FROM entries, arrivals "
        "WHERE arrivals.id = ?1 AND seq BETWEEN first_seq AND last_seq"
    )
    return {id for (id,) in db.execute(sql, [arrival])}


def merged_then_undone(db: Connection) -> str:
    """Return the SQL condition for an entry that came in by a merge that was undone."""
    undone = "id IN (SELECT arrival FROM undos)"
    sql = f"SELECT first_seq, last_seq FROM arrivals WHERE how = ? AND {undone}"
    spans = [f"seq BETWEEN {first:d} AND {last:d}" for first, last in db.execute(sql, [MERGE])]
    return f"(NOT {_NEVER_UNDONE} AND ({' OR '.join(spans)}))" if spans else "0"


def undone_records(db: Connection, merges_only: bool = False) -> dict[str, str]:
    """Return the table of each record that has no entry left standing, by its id."""
    if not db.execute("SELECT 1 FROM undos LIMIT 1").fetchone():
        return {}
    taken_back = merged_then_undone(db)
    if not merges_only:
        standing = f"SELECT record FROM entries WHERE kind = 'undos' AND NOT {taken_back}"
        undone = f"SELECT arrival FROM undos WHERE id IN ({standing})"
        taken_back += f" OR NOT {_NEVER_UNDONE} AND coalesce(arrival IN ({undone}), 0)"
    touched = f"SELECT record FROM entries WHERE {taken_back}"
    sql = f"SELECT record, kind FROM entries WHERE record IN ({touched}) GROUP BY record"
    return dict(db.execute(f"{sql} HAVING min({taken_back})"))


def hiding_clause(tables: Collection[str]) -> str:
    """Return SQL that, put before a query, hides these tables' undone records from it."""
    views = (
        f"{table} AS NOT MATERIALIZED "
        f"(SELECT rowid AS rowid, * FROM main.{table} WHERE NOT is_undone(id))"
        for table in sorted(tables)
        if table.isidentifier()
    )
    return f"WITH {', '.join(views)} " if tables else ""
