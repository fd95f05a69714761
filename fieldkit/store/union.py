"""The union of project files."""

import shutil
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit.errors import FileError
from fieldkit.files import explained
from fieldkit.progress import Progress, tracked
from fieldkit.store import database
from fieldkit.store.store import Store
from fieldkit.store.verify import altered


@contextmanager
def private_copy(path: Path, progress: Progress) -> Iterator[Store]:
    """A verified copy in today's format. The file itself is only ever read."""
    with TemporaryDirectory() as folder:
        copy = Path(folder, path.name or "project")
        try:
            shutil.copyfile(path, copy)
            if (journal := Path(f"{path}-journal")).exists():
                shutil.copyfile(journal, f"{copy}-journal")
        except OSError as error:
            raise explained(error, path, "read") from error
        with closing(Store.open(copy)) as other:
            with database.plain_errors(copy):
                problems = list(islice(altered(other.db, progress), 1))
            if problems:
                raise FileError(
                    f"{path.name} fails verification, so nothing was merged. {problems[0]}"
                )
            yield other


def add_missing(store: Store, other: Store, progress: Progress) -> dict[str, int]:
    """Inside the caller's transaction. Returns how many records each table gained."""
    connection, added = store.db.conn, {}
    for table in tracked(database.record_tables(store.db), "Merging", progress):
        names = [f'"{row[1]}"' for row in connection.execute(f"PRAGMA table_info({table})")]
        listed, marks = ", ".join(names), ", ".join("?" * len(names))
        theirs = other.db.execute(f"SELECT {listed} FROM {table} ORDER BY rowid")
        insert = f"INSERT INTO {table} ({listed}) VALUES ({marks}) ON CONFLICT (id) DO NOTHING"
        added[table] = max(connection.executemany(insert, theirs).rowcount, 0)
    connection.executemany(
        "INSERT OR IGNORE INTO files VALUES (?, ?)",
        other.db.execute("SELECT digest, content FROM files"),
    )
    # An ignored insert would use up a sequence number, which verify would take for a removal.
    connection.executemany(
        "INSERT INTO entries (kind, record, entered, laptop, entered_by, digest) "
        "SELECT ?1, ?2, ?3, ?4, ?5, ?6 WHERE NOT EXISTS (SELECT 1 FROM entries WHERE record = ?2 AND digest = ?6)",
        other.db.execute(
            "SELECT kind, record, entered, laptop, entered_by, digest FROM entries ORDER BY seq"
        ),
    )
    store.forget()
    return added
