"""Writes a record with its entry: when, where and by whom it was saved, and its digest."""

import platform
from collections.abc import Container, Iterable, Iterator, Sequence
from datetime import datetime
from sqlite3 import Connection
from typing import NamedTuple

from fieldkit.schema.record import Record
from fieldkit.store import rows

ADD_FILE = "INSERT OR IGNORE INTO files (digest, content) VALUES (?, ?)"
ADD_ENTRY = (
    "INSERT INTO entries (kind, record, entered, laptop, entered_by, digest, arrival) "
    "VALUES (?, ?, ?, ?, ?, ?, ?)"
)


class Entry(NamedTuple):
    """When and where a record was entered. Two laptops may each have entered the same one."""

    entered: str
    laptop: str
    entered_by: str

    @classmethod
    def now(cls, entered_by: str = "") -> "Entry":
        """Return the entry for something saved on this laptop at this moment."""
        moment = datetime.now().astimezone().isoformat(" ", "seconds")
        return cls(moment, platform.node() or "unnamed", entered_by)


class FirstEntry(NamedTuple):
    """A record's first entry. These sort in the order in which the records were saved."""

    entered: str
    seq: int
    laptop: str
    entered_by: str


def insert(
    db: Connection,
    records: Iterable[Record],
    entry: Sequence[str],
    arrival: str | None = None,
    again: Container[str] = (),
) -> None:
    """Write records inside the caller's transaction. One that is entered `again` gains an entry."""

    def write_rows() -> Iterator[tuple[object, ...]]:
        for record in records:
            table = record.kind.name
            row = rows.to_row(record)
            is_new = db.execute(rows.insert_sql(table, tuple(row)), tuple(row.values())).rowcount
            if not is_new and record.id in again:
                found = db.execute(f"SELECT * FROM {table} WHERE id = ?", [record.id])
                columns = (one[0] for one in found.description)
                row = dict(zip(columns, found.fetchone(), strict=True))
            if is_new or record.id in again:
                yield table, record.id, *entry, rows.digest(table, row, entry), arrival

    db.executemany(ADD_ENTRY, write_rows())
