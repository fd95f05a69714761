"""The app: which project is open, which screen is in front, and where each key goes."""

from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

# On Windows, importing plotext starts cmd.exe, which resets the console's input mode. That must
# happen before the app sets the mode, or the first chart would cut off the F keys.
import plotext  # noqa: F401
from rich.segment import Segment
from textual import events
from textual.app import App
from textual.color import Color
from textual.filter import LineFilter

from fieldkit.errors import DamagedProject, FieldkitError, SwappedProject
from tui.crash_report import CRASHED, report_crash
from tui.keys import typed_text
from tui.memory import LocalState, home_folder
from tui.screens.base.page import Page
from tui.screens.base.routes import Routes
from tui.screens.start import Start
from tui.symbols import PLAIN_SYMBOLS, needs_plain_symbols
from tui.text import printable
from tui.themes import DARK, DAYLIGHT, THEMES
from tui.widgets.text_widget import plain

if TYPE_CHECKING:
    from fieldkit.project.job import Job
    from tui.session import Session

_RECENT_PROJECTS = 12
_BACKUP_SECONDS = 1800


class _PlainSymbols(LineFilter):
    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [one._replace(text=one.text.translate(PLAIN_SYMBOLS)) for one in segments]


class FieldkitApp(App[None]):
    """The running program: it holds the open project and the stack of screens."""

    TITLE = "fieldkit"
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (120, "-wide")]
    CSS_PATH = "app.tcss"

    def __init__(
        self, project: Path | None = None, demo: bool = False, reports_crashes: bool = False
    ) -> None:
        """Set up the app.

        With `reports_crashes`, an unexpected error gives a message and a report.
        """
        self._symbols = _PlainSymbols(needs_plain_symbols())
        super().__init__()
        self._reports_crashes = reports_crashes
        self._first_project = project
        self._demo = demo
        self.session: Session | None = None
        self.routes = Routes(self)
        self.memory = LocalState(home_folder() / "app.json")
        for theme in THEMES.values():
            self.register_theme(theme)
        self.theme = THEMES.get(self.memory.text("theme"), DAYLIGHT).name

    @property
    def job(self) -> "Job | None":
        return self.session.job if self.session else None

    @property
    def page(self) -> Page:
        return next(screen for screen in reversed(self.screen_stack) if isinstance(screen, Page))

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *[self._symbols] * self._symbols.enabled]

    def on_mount(self) -> None:
        start = Start()
        self.open_page(start)
        if self._demo:
            self._run_guarded(start.open_demo)
        elif path := self._first_project:
            self._run_guarded(lambda: self.open_project(path))
        self.set_interval(_BACKUP_SECONDS, self._back_up)

    def on_unmount(self) -> None:
        self.close_project()
        self.memory.close()

    async def on_event(self, event: events.Event) -> None:
        """Handle each key fully before the next is read, so that typing ahead is safe."""
        if not (isinstance(event, events.Key | events.Paste) and isinstance(self.screen, Page)):
            await super().on_event(event)
        elif isinstance(event, events.Paste):
            self._run_guarded(lambda: self.page.paste(event.text))
        else:
            self.press(event.key, typed_text(event.key, event.character))

    def press(self, key: str, typed: str = "") -> None:
        if key == "ctrl+q":
            self.page.quit_app()
        elif key == "ctrl+c":
            self.page.say("Ctrl+Q quits.")
        elif key == "ctrl+t":
            self.switch_theme()
        else:
            self._run_guarded(lambda: self.page.press(key, printable(typed)))

    def switch_theme(self) -> None:
        self.theme = DARK.name if self.theme == DAYLIGHT.name else DAYLIGHT.name
        self.memory.keep("theme", self.theme)
        self.page.repaint_all()

    def open_page(self, page: Page) -> None:
        self.push_screen(page)
        self._arrive()

    def back(self, arriving: bool = True) -> None:
        self.pop_screen()
        if arriving:
            self._arrive()

    def back_then(self, step: Callable[[], object]) -> None:
        """Close the front screen, then run a step, which may open another."""
        self.back(arriving=False)
        self.run_then_refresh(step)

    def run_then_refresh(self, step: Callable[[], object]) -> None:
        """Run a step, then refresh the front screen unless the step opened another."""
        under = self.page
        if self.job:
            self._run_guarded(self.job.reload_if_changed)
        self._run_guarded(step)
        if self.page is under and self.is_running:
            self._arrive()

    def _arrive(self) -> None:
        page = self.page
        if self.job:
            self._run_guarded(self.job.reload_if_changed)
        self._run_guarded(page.refresh_page)
        page.repaint_frame()

    def _run_guarded(self, step: Callable[[], object]) -> None:
        try:
            step()
        except FieldkitError as error:
            self.report(error)
        except Exception as error:
            if not self._reports_crashes:
                raise
            self.page.show_error(self._report_crash(error))

    def _report_crash(self, error: Exception) -> str:
        pages = [screen for screen in self.screen_stack if isinstance(screen, Page)]
        typed = {
            f"{page.heading}, {key}": text
            for page in pages
            for key, text in getattr(getattr(page, "form", None), "values", {}).items()
        }
        return report_crash(error, " > ".join(page.heading for page in pages), typed)

    def _handle_exception(self, error: Exception) -> None:
        """Stop with a report. Textual calls this for an error in drawing, a timer or a thread."""
        if self._reports_crashes:
            self.exit(return_code=CRASHED, message=plain(self._report_crash(error)))
        else:
            super()._handle_exception(error)

    def report(self, error: FieldkitError) -> None:
        if isinstance(error, SwappedProject) and error.copy:
            self.routes.merge(str(error.copy))
        advice = "\nClose the project (F10 on the home screen) and open it again for a backup."
        self.page.refuse(error, advice if isinstance(error, DamagedProject) and self.job else "")

    def open_project(self, path: Path, scratch: TemporaryDirectory[str] | None = None) -> None:
        """Open a project at its home screen, or offer to restore it if it is damaged."""
        from tui.session import Session

        self.close_project()
        try:
            self.session = Session(path.absolute(), scratch)
            name = self.session.job.name
        except DamagedProject as damage:
            self.close_project()
            self.routes.offer_restore(path, damage)
            return
        self.session.job.user = self.memory.text("user")
        if not scratch:
            recent = {str(path.absolute()): name, **self.memory.texts("recent")}
            recent[str(path.absolute())] = name
            self.memory.keep("recent", dict(list(recent.items())[:_RECENT_PROJECTS]))
        self.back_to_start()
        self.routes.home()
        if self.session.job.store.backup_before_upgrade:
            self.routes.show_upgrade()

    def back_to_start(self) -> None:
        while len(self.screen_stack) > 2:
            self.back(arriving=False)

    def _after_backup(self, then: Callable[[str], object]) -> None:
        """Finish the backup, then call `then` with its error message, or "" if none."""
        session = self.session
        if not session or session.is_backed_up:
            then("")
            return
        from tui.screens.base.busy import ProgressScreen

        self.open_page(
            ProgressScreen(
                "Backing up", session.finish_backing_up, lambda _: then(session.backup_fault)
            )
        )

    def leave_project(self) -> None:
        def leave(fault: str) -> None:
            self.back_to_start()
            self.close_project()
            self._arrive()
            self.page.show_error(fault)

        self._after_backup(leave)

    def finish(self) -> None:
        self._after_backup(lambda fault: self.exit(message=plain(fault) if fault else None))

    def close_project(self) -> None:
        if self.session:
            self.session.close()
        self.session = None

    def name_of(self, role: str) -> str:
        """Return the name last used in a role. People who share a laptop each keep their own."""
        return self.memory.text(f"name of {role}")

    def remember_user(self, name: str, role: str) -> None:
        if name.strip() and self.job:
            self.job.user = name.strip()
            self.memory.keep("user", name.strip())
            self.memory.keep(f"name of {role}", name.strip())

    def _back_up(self) -> None:
        if self.session:
            self.session.back_up()
