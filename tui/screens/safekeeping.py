"""Merging, backing up, verifying and restoring the project file."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from fieldkit.errors import DamagedProject, FileError
from fieldkit.progress import Progress
from fieldkit.project.job import Job
from fieldkit.project.merging import MergeResult, merge
from fieldkit.project.upgrading import upgrade_notes
from fieldkit.rules.check import FAIL, PASS, WATCH
from fieldkit.store import backups
from fieldkit.store.verify import verify
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Note
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.page import ConfirmScreen, ReadingScreen, Shell
from tui.screens.base.prompts import FilePrompt
from tui.widgets.keybar import Action


class Merge(FilePrompt):
    """Name the other laptop's project file. You see what it would add before anything is changed.
    The other file is left as it is, and this one is backed up first. Merging twice does no harm."""

    def __init__(self) -> None:
        super().__init__(
            "Merge", "The other laptop's .fieldkit file.", self._preview_merge, "Preview"
        )

    def _run_merge(self, path: Path, dry_run: bool, done: Callable[[MergeResult], object]) -> None:
        def work(job: Job, progress: Progress) -> MergeResult:
            return merge(job, [path], dry_run, progress)

        self.kit.open_page(
            ProgressScreen(
                "Comparing" if dry_run else "Merging", on_own_connection(self.job, work), done
            )
        )

    def _preview_merge(self, path: Path) -> None:
        def offer(merged: MergeResult) -> None:
            notes = [Note(merged.summary(saved=False)), *(Note(w, WATCH) for w in merged.warnings)]
            go_on = partial(self._run_merge, path, False, self._report_merge)
            self.kit.open_page(ConfirmScreen(f"Merge {path.name}", notes, "Merge", go_on))

        self._run_merge(path, True, offer)

    def _report_merge(self, merged: MergeResult) -> None:
        self.kit.back()
        self.kit.page.say(merged.summary(saved=True).replace(" in the app", ""))


class Backup(FilePrompt):
    """A whole copy of the project, for a USB stick. It opens like any project. The app also keeps
    copies of its own in a folder beside the project, but those are on the same disk."""

    def __init__(self) -> None:
        super().__init__("Back up", "A new file, best on another disk.", self._copy, "Back up")
        self.begin({"file": f"{self.job.path.stem}-{today()}.fieldkit"})

    def _copy(self, path: Path) -> None:
        def work(job: Job, progress: Progress) -> None:
            backups.backup(job.store.db, job.path, path, progress)

        def done(_: None) -> None:
            self.kit.back()
            self.kit.page.say(f"Backed up to {path}")

        self.kit.open_page(ProgressScreen("Backing up", on_own_connection(self.job, work), done))


class Verify(ReadingScreen):
    """Checks the database, and a digest of each record, for damage and for changes made outside the
    program. Digests show accidents and casual edits. They cannot show a forger who rewrites
    them."""

    def __init__(self) -> None:
        super().__init__("Verify")
        self._found: list[str] | None = None
        self._begun = False

    def refresh_page(self) -> None:
        super().refresh_page()
        if not self._begun:
            self._begun = True
            self.kit.open_page(
                ProgressScreen("Verifying", partial(verify, self.job.path), self._verified)
            )

    def _verified(self, found: list[str]) -> None:
        self._found = found

    def blocks(self) -> Iterator[Block]:
        yield from (Note(fault, FAIL) for fault in self._found or ())
        if self._found == []:
            yield Note(
                f"{self.job.path.name} is sound: no damage, and no record was changed.", PASS
            )
        elif self._found:
            yield Note("F2 puts the newest sound backup in its place.")

    def actions(self) -> Sequence[Action]:
        return [Action("f2", "Restore", self._restore)] if self._found else []

    def _restore(self) -> None:
        offer_restore(
            self.kit, self.job.path, DamagedProject(f"{self.job.path.name} did not verify.")
        )


def offer_restore(app: Shell, path: Path, damage: DamagedProject) -> None:
    def offer(backup: Path | None) -> None:
        if not backup:
            advice = "There is no sound backup beside it: open a copy from elsewhere."
            raise FileError(f"{damage} {advice}")
        blocks = [
            Note(str(damage), FAIL),
            Note(
                f"The newest sound backup is {backup.name}. What was saved after it is not in it."
            ),
            Note("The damaged file will be kept beside it, under another name."),
        ]
        app.open_page(
            ConfirmScreen("Restore a backup", blocks, "Restore", partial(restore, backup))
        )

    def restore(backup: Path) -> None:
        if app.session:
            app.session.skip_closing_backup()
        app.back_to_start()
        app.close_project()
        app.open_page(
            ProgressScreen(
                "Restoring", lambda _: backups.restore(path, backup), partial(reopen, backup)
            )
        )

    def reopen(backup: Path, aside: Path) -> None:
        app.open_project(path)
        app.page.say(f"Restored {backup.name}. The damaged file is kept as {aside.name}.")

    app.open_page(
        ProgressScreen("Looking for a backup", lambda _: backups.newest_sound_backup(path), offer)
    )


def show_upgrade(app: Shell) -> None:
    """Tell the user what upgrading the open project found."""

    def show(notes: list[str]) -> None:
        app.open_page(ReadingScreen("The project was upgraded", lambda: map(Note, notes)))

    if (job := app.job) and (backup := job.store.backup_before_upgrade):

        def work(own: Job, progress: Progress) -> list[str]:
            own.store.backup_before_upgrade = backup
            return upgrade_notes(own, progress)

        app.open_page(ProgressScreen("Judging", on_own_connection(job, work), show))
