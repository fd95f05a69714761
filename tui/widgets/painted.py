"""A widget that is drawn from lines of text, and only when they are asked for."""

from collections.abc import Callable, Iterable, Sequence

from rich.text import Text
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from fieldkit.rules.check import FAIL, INCOMPLETE, WATCH, Verdict
from fieldkit.rules.open_item import Urgency
from tui.text import printable
from tui.themes import DARK, console_for

_SEVERITY = {
    Urgency.DANGER: FAIL,
    Urgency.FAILED: FAIL,
    Urgency.OVERDUE: WATCH,
    Urgency.MISSING: INCOMPLETE,
    Urgency.WATCH: WATCH,
}


def plain(text: str, role: str = "") -> Text:
    """Users' text goes through here, so that it is never markup or an escape code."""
    return Text(printable(text), role, end="")


def role_of(value: object) -> str:
    verdict = _SEVERITY.get(value) if isinstance(value, Urgency) else value
    return verdict.word if isinstance(verdict, Verdict) else ""


def marked(verdict: Verdict | None, message: str) -> Text:
    if verdict is None:
        return plain(message)
    return Text.assemble((verdict.mark, verdict.word), " ", plain(message))


def fitted(text: Text, width: int, right: bool = False) -> Text:
    """Cut or padded to exactly `width` cells."""
    text = text.copy()
    text.truncate(max(width, 1), overflow="ellipsis")
    gap = " " * (width - text.cell_len)
    return Text.assemble(gap, text) if right else Text.assemble(text, gap)


def wrapped(texts: Iterable[Text], width: int) -> list[Text]:
    console = console_for(DARK.name)
    return [
        line
        for text in texts
        for line in ([text] if text.cell_len <= width else text.wrap(console, max(width, 1)))
    ]


class Painted(Widget):
    ALLOW_SELECT = False

    def __init__(self, id: str | None = None) -> None:
        super().__init__(id=id)
        self._lines: Sequence[Text] = ()
        self._painted_for: object = None
        self._line_count = 0

    def paint(self, width: int, height: int) -> Sequence[Text]:
        raise NotImplementedError

    def repaint(self) -> None:
        self._painted_for = None
        if self.is_mounted:
            height = self.styles.height
            follows_content = bool(height and height.is_auto)
            grew = follows_content and len(self.paint(self.size.width, 0)) != self._line_count
            self.refresh(layout=grew)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        self._line_count = len(self.paint(width, 0))
        return self._line_count

    def render_line(self, y: int) -> Strip:
        width, height = self.size
        if self._painted_for != (width, height):
            self._painted_for, self._lines = (width, height), self.paint(width, height)
        if y >= len(self._lines):
            return Strip.blank(width, self.rich_style)
        segments = Text.assemble(self._lines[y]).render(console_for(self.app.theme))
        return Strip(segments).adjust_cell_length(width).apply_style(self.rich_style)


class Lines(Painted):
    """Whatever a function gives for the width, wrapped."""

    def __init__(self, give: Callable[[int], Iterable[Text]], id: str) -> None:
        super().__init__(id)
        self._give = give

    def paint(self, width: int, height: int) -> Sequence[Text]:
        return wrapped(self._give(width), width)
