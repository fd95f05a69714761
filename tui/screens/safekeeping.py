"""Merging, undoing, backing up, verifying, restoring and salvaging the project file."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

from fieldkit.changes.undo import UndoResult, undo_latest
from fieldkit.errors import DamagedProject
from fieldkit.progress import Progress
from fieldkit.project.job import Job
from fieldkit.project.kinds import STORED
from fieldkit.project.merging import MergeResult, merge
from fieldkit.project.upgrading import upgrade_notes
from fieldkit.rules.check import FAIL, PASS, WATCH
from fieldkit.store import backups
from fieldkit.store.records import Loss
from fieldkit.store.salvage import salvage
from fieldkit.store.union import scratch_path
from fieldkit.store.verify import verify
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Note
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.page import ConfirmScreen, ReadingScreen, Shell
from tui.screens.base.prompts import FilePrompt, QuestionScreen
from tui.screens.record_page import Reason, void
from tui.widgets.keybar import Action


class Merge(FilePrompt):
    """Name the other laptop's project file. You see what it would add before anything is changed.
    The other file is left as it is, and this one is backed up first. Merging twice does no harm."""

    def __init__(self, usual: str = "") -> None:
        super().__init__(
            "Merge", "The other laptop's .fieldkit file.", self._preview_merge, "Preview", usual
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


def offer_undo(app: Shell) -> None:
    """Show what undoing the latest import or merge would take back, then ask for the reason."""
    job = app.job
    assert job

    def run(reason: str, then: Callable[[UndoResult], object]) -> None:
        def work(own: Job, progress: Progress) -> UndoResult:
            return undo_latest(own, reason, not reason, progress)

        app.open_page(ProgressScreen("Judging", on_own_connection(job, work), then))

    def preview(result: UndoResult) -> None:
        what, *fails = result.summary(saved=False)
        notes = [Note(what), *(Note(fail, FAIL) for fail in fails)]
        app.open_page(ConfirmScreen("Undo", notes, "Undo", ask_why))

    def ask_why() -> None:
        def go_on(reason: Reason) -> Callable[[], None]:
            return partial(run, reason.why, lambda done: app.page.say(done.summary(saved=True)[0]))

        app.open_page(QuestionScreen("Undo", Reason, go_on, saving="Undo"))

    run("", preview)


def close_loss(app: Shell, id: str) -> None:
    """Void the notice of a salvage's loss, with a reason that says how it was made good."""
    assert app.job
    void(app, [one for one in app.job.store.load(Loss) if one.id == id], "the notice of loss")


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
            yield Note("F2 offers the newest sound backup, or to salvage this file.")

    def actions(self) -> Sequence[Action]:
        return [Action("f2", "Restore", self._restore)] if self._found else []

    def _restore(self) -> None:
        offer_restore(
            self.kit, self.job.path, DamagedProject(f"{self.job.path.name} did not verify.")
        )


class DamagedFile(ReadingScreen):
    """A backup is whole, but lacks what was saved after it. Salvage keeps every record that can
    still be read, up to the last save, and says what was lost. Either way the damaged file is kept.
    After a salvage, merge the backup to fill the gaps."""

    def __init__(self, path: Path, damage: DamagedProject, backup: Path | None) -> None:
        super().__init__("A damaged project")
        self._path = path
        self._damage = damage
        self._backup = backup

    def blocks(self) -> Iterator[Block]:
        yield Note(str(self._damage), FAIL)
        yield Note("F2 salvages every record that can still be read, and says what was lost.")
        if self._backup:
            yield Note(
                f"F10 restores the newest sound backup, {self._backup.name}. "
                "What was saved after it is not in it."
            )
        else:
            yield Note("There is no sound backup beside it.")
        yield Note("The damaged file will be kept beside it, under another name.")

    def actions(self) -> Sequence[Action]:
        salvaging = Action("f2", "Salvage", partial(self._replace, "Salvaging", self._salvage))
        restoring = Action("f10", "Restore", partial(self._replace, "Restoring", self._restore))
        return [salvaging, restoring] if self._backup else [salvaging]

    def _restore(self, _: Progress) -> str:
        backup = self._backup
        assert backup
        aside = backups.restore(self._path, backup)
        return f"Restored {backup.name}. The damaged file is kept as {aside.name}."

    def _salvage(self, progress: Progress) -> str:
        with scratch_path(self._path) as rescued:
            result = salvage(self._path, rescued, STORED, progress)
            aside = backups.restore(self._path, rescued)
        return f"{result.summary(Path(self._path.name))} The damaged file is kept as {aside.name}."

    def _replace(self, doing: str, work: Callable[[Progress], str]) -> None:
        """Close the damaged project, run the work that replaces its file, and open it again."""
        app = self.kit
        path = self._path

        def reopen(told: str) -> None:
            app.open_project(path)
            app.page.say(told)

        if app.session:
            app.session.skip_closing_backup()
        app.back_to_start()
        app.close_project()
        app.open_page(ProgressScreen(doing, work, reopen))


def offer_restore(app: Shell, path: Path, damage: DamagedProject) -> None:
    def offer(backup: Path | None) -> None:
        app.open_page(DamagedFile(path, damage, backup))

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
            own.store.upgraded_from = job.store.upgraded_from
            return upgrade_notes(own, progress)

        app.open_page(ProgressScreen("Judging", on_own_connection(job, work), show))
