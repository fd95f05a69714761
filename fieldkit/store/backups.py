"""Copies of a project file: on request, automatically, and to restore a damaged one."""

import shutil
import sqlite3
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path

from sqlite_utils import Database

from fieldkit.errors import DamagedProject, FileError
from fieldkit.files import explained, written_whole
from fieldkit.store.database import backup_folder, connect, plain_errors

KEPT_OF_EACH_REASON = 10


def backup(db: Database, path: Path, target: Path) -> None:
    """A damaged file is not copied, so that it cannot push good backups out."""
    with plain_errors(path):
        if db.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise DamagedProject(f"{path.name} is damaged, so it was not backed up.")
    with written_whole(target, replace=False) as scratch, plain_errors(scratch):  # noqa: SIM117
        with closing(sqlite3.connect(scratch.absolute())) as copy:
            db.conn.backup(copy)


def list_backups(path: Path) -> list[Path]:
    """Newest first. They are numbered, because a laptop's clock can be wrong."""
    return sorted(backup_folder(path).glob("[0-9]" * 6 + "-*.fieldkit"), reverse=True)


def automatic_backup(db: Database, path: Path, reason: str) -> Path:
    folder, earlier = backup_folder(path), list_backups(path)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise explained(error, folder, "make the backup folder") from error
    number = int(earlier[0].name[:6]) + 1 if earlier else 1
    target = folder / f"{number:06}-{datetime.now():%Y-%m-%d-%H%M}-{reason}.fieldkit"
    backup(db, path, target)
    for old in [one for one in earlier if one.stem.endswith(reason)][KEPT_OF_EACH_REASON - 1 :]:
        with suppress(OSError):
            old.unlink()
    return target


def newest_sound_backup(path: Path) -> Path | None:
    for candidate in list_backups(path):
        with suppress(FileError, sqlite3.Error), closing(connect(candidate)) as db:
            if db.execute("PRAGMA quick_check(1)").fetchone()[0] == "ok":
                return candidate
    return None


def restore(path: Path, source: Path) -> Path:
    """Puts a backup in the project's place. Returns where the damaged file is kept."""
    names = (
        path.with_name(f"{path.stem}.damaged-{number}{path.suffix}") for number in range(1, 10_000)
    )
    aside = next(name for name in names if not name.exists())
    staged = path.with_name(f".{path.name}.restoring")
    try:
        shutil.copyfile(source, staged)
        path.rename(aside)
        # The damaged file's journal must never be played into the restored one.
        if (journal := Path(f"{path}-journal")).exists():
            journal.rename(f"{aside}-journal")
        staged.rename(path)
    except OSError as error:
        raise explained(error, path, "restore") from error
    return aside
