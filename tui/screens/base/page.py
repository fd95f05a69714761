"""What every screen has: a title, a message line, its keys, and F1."""

import asyncio
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from inspect import cleandoc
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Protocol, cast

from rich.text import Text
from textual.app import ComposeResult
from textual.screen import Screen
from textual.widget import Widget

from fieldkit.errors import FieldkitError
from fieldkit.rules.check import Verdict
from fieldkit.rules.ruleset import Rules
from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, BoldText, Facts, Note
from tui.memory import LocalState
from tui.screens.base.routes import Routes
from tui.text import printable
from tui.widgets.blocks import Blocks
from tui.widgets.keybar import Action, KeyBar
from tui.widgets.text_widget import Lines, TextWidget, fit_text, plain, verdict_text

if TYPE_CHECKING:
    from fieldkit.project.job import Job
    from tui.session import Session

_EVERYWHERE = (
    ("F1", "What this screen is for"),
    ("Esc", "Go back"),
    ("Ctrl+T", "Daylight or dark theme"),
    ("Ctrl+Q", "Quit. All that was saved is already on disk"),
)


class Shell(Protocol):
    """The app, as its screens use it."""

    memory: LocalState
    routes: Routes
    session: "Session | None"

    @property
    def job(self) -> "Job | None": ...
    @property
    def page(self) -> "Page": ...
    def press(self, key: str, typed: str = "") -> None: ...
    def open_page(self, page: "Page") -> None: ...
    def back(self, arriving: bool = True) -> None: ...
    def back_then(self, step: Callable[[], object]) -> None: ...
    def back_to_start(self) -> None: ...
    def run_then_refresh(self, step: Callable[[], object]) -> None: ...
    def report(self, error: FieldkitError) -> None: ...
    def open_project(self, path: Path, scratch: TemporaryDirectory[str] | None = None) -> None: ...
    def close_project(self) -> None: ...
    def leave_project(self) -> None: ...
    def finish(self) -> None: ...
    def switch_theme(self) -> None: ...
    def name_of(self, role: str) -> str: ...
    def remember_user(self, name: str, role: str) -> None: ...


class Page(Screen[None]):
    """The base of every screen. A screen's docstring is its F1 help, written for its user."""

    AUTO_FOCUS = ""
    warns_on_leaving = True  # Esc and Ctrl+Q ask before they throw typing away.

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading
        self._warned_of = ""  # The key that, pressed again at once, throws the typing away.
        self._message: list[Text] = []
        self._title_bar = Lines(self._title_line, "title")
        self._message_bar = Lines(lambda _: self._message, "message")
        self._key_bar = KeyBar(self.all_actions, self.kit.press)

    @property
    def kit(self) -> Shell:
        return cast(Shell, self.app)

    @property
    def job(self) -> "Job":
        return self.session.job

    @property
    def session(self) -> "Session":
        assert self.kit.session, "this screen is reached only from an open project"
        return self.kit.session

    @property
    def rules(self) -> Rules:
        return self.kit.job.rules if self.kit.job else Rules()

    def run_later(self, seconds: float, step: Callable[[], object]) -> asyncio.TimerHandle:
        """Run a step after a delay, if this screen is then still in front.

        Textual's own timer is not used, because it drops a call that comes late.
        """
        app = self.app

        def if_in_front() -> None:
            if app.is_running and app.screen_stack[-1:] == [self]:
                step()

        return asyncio.get_running_loop().call_later(seconds, app.call_next, if_in_front)

    def body(self) -> Iterable[Widget]:
        return ()

    def actions(self) -> Sequence[Action]:
        return ()

    def handle_input(self, key: str, typed: str) -> None:
        """Handle a key that is not in the key bar. `typed` is its text, if it has any."""

    def paste(self, text: str) -> None:
        """Take pasted text as if it were typed, on one line."""
        self.press("paste", printable(text.strip().replace("\r\n", " ")))

    def refresh_page(self) -> None:
        """Bring the screen up to date. Called each time it comes to the front."""

    @property
    def has_unsaved_text(self) -> bool:
        """Whether leaving this screen would lose something that was typed."""
        return False

    def leave(self) -> None:
        if self._may_close([self], "Esc"):
            self.kit.back()

    def quit_app(self) -> None:
        if self._may_close(self.app.screen_stack, "Ctrl+Q"):
            self.kit.finish()

    def _may_close(self, screens: Iterable[object], key: str) -> bool:
        """Return whether the screens may close. If typing would be lost, the first press asks."""
        pages = (one for one in screens if isinstance(one, Page) and one.warns_on_leaving)
        if self._warned_of == key or not any(page.has_unsaved_text for page in pages):
            return True
        self._warned_of = key
        self.show_error(f"Throw away what you typed? {key} again does. Any other key keeps it.")
        return False

    def refuse(self, error: FieldkitError, advice: str = "") -> None:
        self.show_error(f"{error}{advice}")

    def corner_text(self) -> str:
        """Return the text for the right-hand end of the title bar."""
        return self.kit.job.name if self.kit.job else ""

    def compose(self) -> ComposeResult:
        yield self._title_bar
        yield from self.body()
        yield self._message_bar
        yield self._key_bar

    def all_actions(self) -> list[Action]:
        actions = [Action("f1", "Help", self._show_help)]
        with suppress(FieldkitError):  # Esc must work even when the project cannot be read.
            actions += self.actions()
        if all(action.key != "escape" for action in actions):
            actions.append(Action("escape", "Back", self.leave))
        return actions

    def press(self, key: str, typed: str = "") -> None:
        if self._warned_of and key != "escape":
            self._warned_of = ""
            self.say("")
        if action := next((one for one in self.all_actions() if one.key == key), None):
            self.say("")
            action.run()
        else:
            self.handle_input(key, typed)
        self.repaint_frame()

    def repaint_frame(self) -> None:
        self._title_bar.repaint()
        self._key_bar.repaint()

    def repaint_all(self) -> None:
        for widget in self.query(TextWidget):
            widget.redraw()

    def say(self, message: str, verdict: Verdict | None = None) -> None:
        lines = [verdict_text(verdict, line) for line in message.splitlines()[:4]]
        self._show_message(lines)

    def show_error(self, message: str) -> None:
        self._show_message([plain(f"✗ {line}", "fail") for line in message.splitlines()[:4]])

    def _show_message(self, lines: list[Text]) -> None:
        if lines or self._message:
            self._message = lines
            self._message_bar.repaint()

    def _title_line(self, width: int) -> Iterator[Text]:
        heading = plain(f" {self.heading}  ")
        corner = Text()
        with suppress(FieldkitError):
            corner = plain(f"{self.corner_text()} ")
        room = min(corner.cell_len, max(width - heading.cell_len, width // 3))
        yield Text.assemble(fit_text(heading, width - room), fit_text(corner, room), style="title")

    def help_text(self) -> str:
        return cleandoc(type(self).__doc__ or "")

    def _show_help(self) -> None:
        paragraphs = (" ".join(part.split()) for part in self.help_text().split("\n\n"))
        blocks: list[Block] = [*map(Note, paragraphs), Facts("On every screen", _EVERYWHERE)]
        self.kit.open_page(ReadingScreen(f"Help: {self.heading}", lambda: blocks))


class ReadingScreen(Page):
    """A page to read. The arrows, PgUp and PgDn scroll it."""

    def __init__(
        self,
        heading: str,
        give: Callable[[], Iterable[Block]] | None = None,
        show: Display | None = None,
    ) -> None:
        super().__init__(heading)
        self._give = give
        self.pane = Blocks(lambda: (self.blocks(), show or self.rules.show), "page")

    def blocks(self) -> Iterable[Block]:
        return self._give() if self._give else ()

    def body(self) -> Iterable[Widget]:
        return [self.pane]

    def handle_input(self, key: str, typed: str) -> None:
        self.pane.handle_input(key)

    def refresh_page(self) -> None:
        self.pane.renew()


class ConfirmScreen(ReadingScreen):
    """F10 goes ahead. Esc leaves everything as it is."""

    def __init__(
        self, heading: str, blocks: Sequence[Block], label: str, go_on: Callable[[], object]
    ) -> None:
        super().__init__(heading, lambda: [*blocks, Note(f"{label}? F10 goes ahead.")])
        self._label = label
        self._go_on = go_on

    def actions(self) -> Sequence[Action]:
        return [Action("f10", self._label, self._confirmed)]

    def _confirmed(self) -> None:
        self.kit.back_then(self._go_on)


class AnswerScreen(ReadingScreen):
    """Each answer has a function key of its own. Figures and Enter do nothing here, so that nobody
    can answer by typing on without looking up. Esc goes back."""

    def __init__(self, heading: str, blocks: Sequence[Block], answers: Sequence[Action]) -> None:
        keys = Facts("", [(BoldText(answer.cap), answer.label) for answer in answers])
        super().__init__(heading, lambda: [*blocks, keys])
        self._answers = answers
        self.app.bell()

    def actions(self) -> Sequence[Action]:
        return [one._replace(run=partial(self.kit.back_then, one.run)) for one in self._answers]

    def handle_input(self, key: str, typed: str) -> None:
        if typed or key in ("enter", "f10"):
            self.app.bell()
            self.show_error("That was not taken. Answer with one of the keys below.")
        super().handle_input(key, typed)
