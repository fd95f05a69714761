"""A project as the app holds it: locked against a second copy, remembered, and backed up."""

from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from filelock import FileLock, Timeout

from fieldkit.errors import FieldkitError, FileError
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.job import Job
from fieldkit.store.backups import automatic_backup
from tui.memory import LocalState, file_for


class Session:
    """The open project, and what this laptop remembers about it."""

    def __init__(self, path: Path, scratch: TemporaryDirectory[str] | None = None) -> None:
        """Open and lock a project. One in a `scratch` folder is thrown away with that folder."""
        self._scratch = scratch
        notes = path.with_suffix(".json") if scratch else file_for(path, ".json")
        self._lock = FileLock(notes.with_suffix(".lock"), timeout=0)
        try:
            self._lock.acquire()
        except Timeout:
            raise FileError(
                f"{path.name} is open in another fieldkit window. Use that one, or close it."
            ) from None
        except OSError:
            pass  # SQLite's own locks still keep two copies from harming the file.
        try:
            self.job = Job.open(path)
        except FieldkitError:
            self._lock.release()
            raise
        self.memory = LocalState(notes)
        self.folder = Path.cwd() if scratch else path.parent  # Where its exports go.
        self.backup_fault = ""
        self._backed_up_at = self.job.saves
        self._backing_up: Thread | None = None

    @property
    def _is_backup_due(self) -> bool:
        return self.job.saves != self._backed_up_at and not self._scratch

    @property
    def is_backed_up(self) -> bool:
        return not (self._is_backup_due or (self._backing_up and self._backing_up.is_alive()))

    def back_up(self) -> None:
        """Start a backup in a thread, if something has been saved since the last one."""
        if self._is_backup_due and not (self._backing_up and self._backing_up.is_alive()):
            self._backing_up = Thread(target=self._copy)
            self._backing_up.start()

    def finish_backing_up(self, progress: Progress = ignore_progress) -> None:
        if self._backing_up:
            self._backing_up.join()
        if self._is_backup_due:
            self._copy(progress)

    def skip_closing_backup(self) -> None:
        """Skip the backup on closing, which would put a bad file ahead of the good backups."""
        self._backed_up_at = self.job.saves

    def _copy(self, progress: Progress = ignore_progress) -> None:
        self._backed_up_at = self.job.saves
        try:
            with Job.open(self.job.path) as own:
                automatic_backup(own.store.db, own.path, "in-use", progress)
            self.backup_fault = ""
        except FieldkitError as error:
            self.backup_fault = f"The automatic backup failed. {error}"

    def close(self) -> None:
        self.finish_backing_up()
        self.memory.close()
        self.job.close()
        with suppress(OSError):
            self._lock.release()
        if self._scratch:
            self._scratch.cleanup()
