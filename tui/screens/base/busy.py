"""Long work in a thread, with its progress on screen."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from rich.text import Text
from textual.widget import Widget

from fieldkit.changes.change import Change
from fieldkit.errors import FieldkitError
from fieldkit.progress import Progress
from fieldkit.project.job import Job
from tui.screens.base.page import Page, Shell
from tui.widgets.keybar import Action
from tui.widgets.text_widget import Lines, plain

T = TypeVar("T")


def _raise_again(error: Exception) -> None:
    raise error


class ProgressScreen(Page):
    """A long job is running. Esc stops it, and leaves the project as it was."""

    def __init__(
        self, heading: str, work: Callable[[Progress], T], done: Callable[[T], object]
    ) -> None:
        """Run `work` in a thread, then give its result to `done`, or report its error."""
        super().__init__(heading)
        self._work = work
        self._done = done
        self._doing = heading
        self._share = 0.0
        self._stopping = False
        self._bar = Lines(self._progress_lines, "page")

    def body(self) -> Iterable[Widget]:
        return [self._bar]

    def all_actions(self) -> list[Action]:
        return [Action("escape", "Stop", self.quit_app)]

    def quit_app(self) -> None:
        """Ask the work to stop at its next progress report. It then leaves nothing half done."""
        self._stopping = True

    def handle_input(self, key: str, typed: str) -> None:
        """Drop the key, since it was meant for a screen that nobody has seen yet."""

    def on_mount(self) -> None:
        self.set_interval(0.1, self._bar.repaint)
        self.app.run_worker(self._run, thread=True)

    def _note(self, doing: str, done: int, total: int) -> None:
        if self._stopping:
            raise FieldkitError(f"{self.heading} was stopped.")
        self._doing = doing
        self._share = done / total if total else 0.0

    def _progress_lines(self, width: int) -> Iterator[Text]:
        room = min(width, 60)
        filled = round(room * self._share)
        yield from (Text(), plain(f"{self._doing} {self._share:.0%}", "heading"), Text())
        yield Text("█" * filled + "░" * (room - filled))

    def _run(self) -> None:
        try:
            result = self._work(self._note)
        except Exception as error:  # noqa: BLE001 (raised again where the app reports errors)
            self.app.call_from_thread(self._finish, _raise_again, error)
        else:
            self.app.call_from_thread(self._finish, self._done, result)

    def _finish(self, then: Callable[[Any], object], result: object) -> None:
        self.kit.back_then(lambda: then(result))


def on_own_connection(job: Job, work: Callable[[Job, Progress], T]) -> Callable[[Progress], T]:
    """Wrap `work` to open the project afresh, since a connection cannot cross threads."""
    path = job.path
    user = job.user

    def run(progress: Progress) -> T:
        with Job.open(path) as own:
            own.user = user
            return work(own, progress)

    return run


def save_change(
    app: Shell,
    change: Change,
    again: Callable[[Job], Change],
    done: Callable[[], object],
    by: str = "",
) -> None:
    """Save a change, then call `done`. A slow one is rebuilt by `again` in a thread."""
    job = change.job
    user = job.user
    job.user = by.strip() or job.user
    try:
        if change.is_slow_to_save:
            work = on_own_connection(job, lambda own, progress: again(own).save(progress))
            app.open_page(ProgressScreen("Saving", work, lambda _: done()))
            return
        change.save()
    finally:
        job.user = user
    done()
