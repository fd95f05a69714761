"""What a synced folder does to a project: it swaps the open file, and leaves conflicted copies."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, suppress
from pathlib import Path
from sqlite3 import Connection
from urllib.parse import quote

from fieldkit.errors import FileError, SwappedProject
from fieldkit.store import backups

# What follows the project's name: Dropbox's, Nextcloud's and Syncthing's "conflict", Google Drive's
# number, and OneDrive's name of the computer.
_CONFLICTED = re.compile(r"[ ._(-].*(?i:conflict).*| ?\(\d+\)|-(?=.*[A-Z])[A-Z0-9-]{6,}")


def last_entry(db: Connection) -> tuple[str, ...] | None:
    """Return the newest entry. A file that has it has had all the earlier ones merged in too."""
    sql = "SELECT record, entered, laptop FROM entries ORDER BY seq DESC LIMIT 1"
    found: tuple[str, ...] | None = db.execute(sql).fetchone()
    return found


def has_entry(db: Connection, entry: tuple[str, ...]) -> bool:
    sql = "SELECT 1 FROM entries WHERE record = ? AND entered = ? AND laptop = ?"
    return bool(db.execute(sql, entry).fetchone())


def _look_alikes(path: Path) -> Iterator[tuple[Path, Connection]]:
    """Yield each file beside the project that is named as a conflicted copy, open for reading."""
    with suppress(OSError):
        for other in sorted(path.absolute().parent.glob(f"*{path.suffix}")):
            ending = other.stem.removeprefix(path.stem)
            if (
                other.stem.startswith(path.stem)
                and _CONFLICTED.fullmatch(ending)
                and other.is_file()
            ):
                # The quoted path has no host part, which SQLite refuses for a network share.
                address = (
                    f"file://{quote('/' * other.drive.endswith(':') + other.as_posix())}?mode=ro"
                )
                with suppress(sqlite3.Error), closing(sqlite3.connect(address, 0, uri=True)) as db:
                    yield other, db


def find_conflicted_copies(path: Path, db: Connection) -> list[Path]:
    """Return the conflicted copies beside a project that have not been merged into it."""
    found = []
    for other, theirs in _look_alikes(path):
        with suppress(sqlite3.Error):
            if (newest := last_entry(theirs)) and not has_entry(db, newest):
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
