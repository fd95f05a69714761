"""Copies of a project file: on request, automatically, and to restore a damaged one."""

from contextlib import closing, suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from sqlite3 import Connection

from fieldkit.errors import DamagedProject, FileError
from fieldkit.files import PROJECT_SUFFIX, explain_os_error, rename_patiently
from fieldkit.progress import Progress, ignore_progress
from fieldkit.store import database, verify

KEPT_OF_EACH_REASON = 10
_PAGES_PER_STEP = 2000


def _passes_integrity_check(db: Connection, path: Path) -> bool:
    try:
        with database.translate_errors(path):
            return bool(db.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)])
    except DamagedProject:
        return False


def backup(db: Connection, path: Path, target: Path, progress: Progress = ignore_progress) -> None:
    """Copy a project to a new file. Raise DamagedProject if the copy is damaged.

    Refusing damage keeps bad backups from displacing good ones. The check runs on the copy, so that
    a save waits only for the copying.
    """

    def copied(_: int, left: int, pages: int) -> None:
        progress("Backing up", pages - left, pages)

    with database.new_file(target) as copy:
        with database.transaction(db, path, writing=False):
            db.execute("SELECT count(*) FROM sqlite_master").fetchall()  # Takes the read lock.
            with database.translate_errors(target):
                db.backup(copy, pages=_PAGES_PER_STEP, progress=copied)
        progress("Checking the backup", 0, 1)
        if not _passes_integrity_check(copy, target):
            raise DamagedProject(f"{path.name} is damaged, so it was not backed up.")


def list_backups(path: Path) -> list[Path]:
    """Return the automatic backups, newest first by number, since a clock can be wrong."""
    found = database.backup_folder(path).glob("[0-9]" * 6 + f"-*{PROJECT_SUFFIX}")
    return sorted(found, reverse=True)


def automatic_backup(
    db: Connection, path: Path, reason: str, progress: Progress = ignore_progress
) -> Path:
    """Write a numbered backup named for `reason`, and delete that reason's oldest ones."""
    folder = database.backup_folder(path)
    try:
        folder.mkdir(exist_ok=True)
        earlier = list_backups(path)
    except OSError as error:
        raise explain_os_error(error, folder, "make the backup folder") from error
    number = int(earlier[0].name[:6]) + 1 if earlier else 1
    target = folder / f"{number:06}-{datetime.now():%Y-%m-%d-%H%M}-{reason}{PROJECT_SUFFIX}"
    backup(db, path, target, progress)
    alike = [one for one in earlier if one.stem.split("-", 5)[-1] == reason]
    for old in alike[KEPT_OF_EACH_REASON - 1 :]:
        with suppress(OSError):
            old.unlink()
    return target


def newest_sound_backup(path: Path) -> Path | None:
    """Return the newest backup that is fit to restore, or None.

    If the project passes SQLite's integrity check, its fault is an altered record. A backup may
    hold the same record, so each backup's digests are then checked too.
    """
    by_digests = _is_sound(path, by_digests=False)
    return next((one for one in list_backups(path) if _is_sound(one, by_digests)), None)


def _is_sound(path: Path, by_digests: bool) -> bool:
    with (
        suppress(FileError),
        closing(database.connect(path)) as db,
        database.translate_errors(path),
    ):
        return not list(verify.find_flaws(db)) if by_digests else _passes_integrity_check(db, path)
    return False


def restore(path: Path, source: Path) -> Path:
    """Replace the project with a backup, and return where the damaged file was moved."""
    staged = _unused_path(path, "restored")
    aside = _unused_path(path, "damaged")
    with closing(database.connect(source)) as db:
        backup(db, source, staged)
    try:
        if path.exists():
            rename_patiently(path, aside)
        # The damaged file's journal must never be played into the restored one.
        if database.journal_of(path).exists():
            rename_patiently(database.journal_of(path), database.journal_of(aside))
        rename_patiently(staged, path)
    except OSError as error:
        with suppress(OSError):
            if not path.exists():
                rename_patiently(aside, path)
            staged.unlink()
        raise explain_os_error(error, path, "restore") from error
    return aside


def _unused_path(path: Path, word: str) -> Path:
    names = (path.with_name(f"{path.stem}.{word}-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not (name.exists() or database.journal_of(name).exists()))
