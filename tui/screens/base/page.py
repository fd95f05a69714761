"""What every screen has: a title, a message line, its keys, and F1."""

import asyncio
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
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
from fieldkit.views.blocks import Block, Facts, Note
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
    """A screen's docstring is its help, and is written for the person at the keyboard."""

    AUTO_FOCUS = ""

    def __init__(self, heading: str) -> None:
        super().__init__()
        self.heading = heading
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
        """Takes the step if this screen is then still in front, and the app still running.

        Textual's own timer drops a call that is late by as much as its delay.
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
        """A key that is none of the actions. `typed` is its text, or a paste's."""

    def paste(self, text: str) -> None:
        """Take pasted text as if it were typed, on one line."""
        self.press("paste", printable(" ".join(text.split())))

    def refresh_page(self) -> None:
        """It has come to the front, and what it shows may have changed."""

    def leave(self) -> None:
        self.kit.back()

    def quit_app(self) -> None:
        self.kit.finish()

    def refuse(self, error: FieldkitError, advice: str = "") -> None:
        self.show_error(f"{error}{advice}")

    def corner_text(self) -> str:
        """The right-hand end of the title."""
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
        heading, corner = plain(f" {self.heading}  "), Text()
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
        self._label, self._go_on = label, go_on

    def actions(self) -> Sequence[Action]:
        return [Action("f10", self._label, self._confirmed)]

    def _confirmed(self) -> None:
        self.kit.back_then(self._go_on)
