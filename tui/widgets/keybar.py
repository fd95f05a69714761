"""The keys that work on this screen, along its foot. A click or a touch presses one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.text import Text
from textual import events

from tui.widgets.text_widget import TextWidget


class Action(NamedTuple):
    """A key, its label in the key bar, and what it does."""

    key: str
    label: str
    run: Callable[[], object]

    @property
    def cap(self) -> str:
        return {"escape": "Esc", "pagedown": "PgDn", "pageup": "PgUp"}.get(
            self.key, self.key.title()
        )


class KeyBar(TextWidget):
    def __init__(self, actions: Callable[[], Sequence[Action]], press: Callable[[str], None]):
        super().__init__("keys")
        self._offered = actions
        self._press = press
        self._places: list[tuple[int, range, str]] = []

    def paint(self, width: int, height: int) -> Sequence[Text]:
        """Return the keys in as many lines as they need, and note where each can be clicked."""
        lines = [Text()]
        self._places = []
        for action in (one for one in self._offered() if one.label):
            button = Text.assemble((action.cap, "title"), f" {action.label}")
            if lines[-1].cell_len + button.cell_len > width:
                lines.append(Text())
            start = lines[-1].cell_len
            self._places.append((len(lines) - 1, range(start, start + len(button)), action.key))
            lines[-1].append_text(button).append(" " if width < 100 else "  ")
        return lines

    def on_click(self, click: events.Click) -> None:
        for y, span, key in self._places:
            if click.y == y and click.x in span:
                self._press(key)
                return
