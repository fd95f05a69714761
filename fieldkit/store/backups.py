"""Copies of a project file: on request, automatically, and to restore a damaged one."""

from contextlib import closing, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from sqlite_utils import Database

from fieldkit.errors import DamagedProject, FileError
from fieldkit.files import PROJECT_SUFFIX, explained
from fieldkit.progress import Progress, quietly
from fieldkit.store import database, verify

KEPT_OF_EACH_REASON = 10
_PAGES_A_STEP = 2000


def _is_whole(db: Database, path: Path) -> bool:
    try:
        with database.plain_errors(path):
            return bool(db.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)])
    except DamagedProject:
        return False


def backup(db: Database, path: Path, target: Path, progress: Progress = quietly) -> None:
    """A damaged file is not copied, so that it cannot push good backups out.

    It is the copy that is checked, so that a save waits only for the copying.
    """

    def copied(_: int, left: int, pages: int) -> None:
        progress("Backing up", pages - left, pages)

    with database.new_file(target) as copy:
        with database.transaction(db, path, writing=False):
            db.execute("SELECT count(*) FROM sqlite_master").fetchall()  # Takes the read lock.
            with database.plain_errors(target):
                db.conn.backup(copy.conn, pages=_PAGES_A_STEP, progress=copied)
        progress("Checking the backup", 0, 1)
        if not _is_whole(copy, target):
            raise DamagedProject(f"{path.name} is damaged, so it was not backed up.")


def list_backups(path: Path) -> list[Path]:
    """Newest first. They are numbered, because a laptop's clock can be wrong."""
    found = database.backup_folder(path).glob("[0-9]" * 6 + f"-*{PROJECT_SUFFIX}")
    return sorted(found, reverse=True)


def automatic_backup(db: Database, path: Path, reason: str, progress: Progress = quietly) -> Path:
    """`reason` ends the file's name. Each reason is rotated by itself."""
    folder = database.backup_folder(path)
    try:
        folder.mkdir(exist_ok=True)
        earlier = list_backups(path)
    except OSError as error:
        raise explained(error, folder, "make the backup folder") from error
    number = int(earlier[0].name[:6]) + 1 if earlier else 1
    target = folder / f"{number:06}-{datetime.now():%Y-%m-%d-%H%M}-{reason}{PROJECT_SUFFIX}"
    backup(db, path, target, progress)
    alike = [one for one in earlier if one.stem.split("-", 5)[-1] == reason]
    for old in alike[KEPT_OF_EACH_REASON - 1 :]:
        with suppress(OSError):
            old.unlink()
    return target


def newest_sound_backup(path: Path) -> Path | None:
    """If the project is whole, what is wrong with it is a record, and a backup may share that."""
    by_digests = _is_sound(path, by_digests=False)
    return next((one for one in list_backups(path) if _is_sound(one, by_digests)), None)


def _is_sound(path: Path, by_digests: bool) -> bool:
    with suppress(FileError), closing(database.connect(path)) as db, database.plain_errors(path):
        return not list(verify.flaws(db)) if by_digests else _is_whole(db, path)
    return False


def restore(path: Path, source: Path) -> Path:
    """Puts a backup in the project's place. Returns where the damaged file is kept."""
    staged, aside = _unused(path, "restored"), _unused(path, "damaged")
    with closing(database.connect(source)) as db:
        backup(db, source, staged)
    try:
        if path.exists():
            path.rename(aside)
        # The damaged file's journal must never be played into the restored one.
        if database.journal_of(path).exists():
            database.journal_of(path).rename(database.journal_of(aside))
        staged.rename(path)
    except OSError as error:
        with suppress(OSError):
            if not path.exists():
                aside.rename(path)
            staged.unlink()
        raise explained(error, path, "restore") from error
    return aside


def _unused(path: Path, word: str) -> Path:
    names = (path.with_name(f"{path.stem}.{word}-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not (name.exists() or database.journal_of(name).exists()))
