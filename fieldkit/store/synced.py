"""What a synced folder does to a project: it swaps the open file, and leaves conflicted copies."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from sqlite3 import Connection
from urllib.parse import quote

from fieldkit.errors import FileError, SwappedProject
from fieldkit.files import is_in_cloud_only
from fieldkit.store import backups

# What a sync adds to a project's name: a number in brackets, or words such as a computer's name.
# A date alone is the user's own doing, and a restore names the file that it puts aside.
_ADDED_TO_NAME = re.compile(r" ?\(\d+\)|(?!\.damaged-)[ ._(-].*[^\W\d_].*")


def last_entry(db: Connection) -> tuple[str, ...] | None:
    """Return the newest entry. A file that has it has had all the earlier ones merged in too."""
    sql = "SELECT record, entered, laptop FROM entries ORDER BY seq DESC LIMIT 1"
    found: tuple[str, ...] | None = db.execute(sql).fetchone()
    return found


def has_entry(db: Connection, entry: tuple[str, ...]) -> bool:
    sql = "SELECT 1 FROM entries WHERE record = ? AND entered = ? AND laptop = ?"
    return bool(db.execute(sql, entry).fetchone())


def _read_origin(db: Connection) -> str:
    """Return the random id that a project was made with, or "" if it is older than those."""
    with suppress(sqlite3.OperationalError):
        return str(db.execute("SELECT id FROM origin").fetchone()[0])
    return ""


def _share_history(ours: Connection, theirs: Connection) -> bool:
    """Return whether two files began as one."""
    origins = {_read_origin(ours), _read_origin(theirs)}
    sql = "SELECT record, entered, laptop FROM entries ORDER BY seq LIMIT 1"
    return len(origins) == 1 and ours.execute(sql).fetchone() == theirs.execute(sql).fetchone()


def _look_alikes(path: Path) -> Iterator[tuple[Path, Connection]]:
    """Yield each file beside the project whose name adds to the project's, open for reading."""
    with suppress(OSError):
        for other in sorted(path.absolute().parent.glob(f"*{path.suffix}")):
            ending = other.stem.removeprefix(path.stem)
            is_alike = ending != other.stem and _ADDED_TO_NAME.fullmatch(ending)
            if is_alike and other.is_file() and not is_in_cloud_only(other):
                with suppress(sqlite3.Error), closing(_open_for_reading(other)) as db:
                    yield other, db


def _open_for_reading(path: Path) -> Connection:
    # The address has no host part, which SQLite refuses for a network share.
    root = "/" if path.drive.endswith(":") else ""
    return sqlite3.connect(f"file://{quote(root + path.as_posix())}?mode=ro", timeout=0, uri=True)


def find_conflicted_copies(path: Path, db: Connection) -> list[Path]:
    """Return the copies of a project that lie beside it, and have records that it lacks."""
    found = []
    for other, theirs in _look_alikes(path):
        with suppress(sqlite3.Error):
            newest = last_entry(theirs)
            if newest and _share_history(db, theirs) and not has_entry(db, newest):
                found.append(other)
    return found


def describe_swap(path: Path, lost: tuple[str, ...], stale: Connection | None) -> SwappedProject:
    """Return the error for a file that has lost an entry, with a copy that still has it.

    If the old file was deleted, it can still be read through the `stale` connection.
    """
    copy = None
    for other, theirs in _look_alikes(path):
        with suppress(sqlite3.Error):
            copy = other if has_entry(theirs, lost) else copy
    if stale and not copy:
        with suppress(FileError):
            copy = backups.automatic_backup(stale, path, "before-swap")
    advice = (
        f"Merge {copy} to get them back" if copy else "Merge the newest backup to get them back"
    )
    return SwappedProject(
        f"Nothing was saved: another file has taken the place of {path.name}, perhaps by a sync, "
        f"and it lacks records that were there. {advice}, then save again.",
        copy,
    )
