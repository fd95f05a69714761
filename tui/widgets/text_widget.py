"""A widget that is drawn from lines of text, and only when they are asked for."""

from collections.abc import Callable, Iterable, Sequence

from rich.text import Text
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

from fieldkit.errors import FieldkitError
from fieldkit.rules.check import FAIL, Verdict
from fieldkit.rules.open_item import Urgency
from tui.text import printable
from tui.themes import DARK, console_for


def plain(text: str, role: str = "") -> Text:
    """Return users' text as it is, never as markup or an escape code."""
    return Text(printable(text), role, end="")


def role_of(value: object) -> str:
    verdict = value.verdict if isinstance(value, Urgency) else value
    return verdict.word if isinstance(verdict, Verdict) else ""


def verdict_text(verdict: Verdict | None, message: str) -> Text:
    if verdict is None:
        return plain(message)
    return Text.assemble((verdict.mark, verdict.word), " ", plain(message))


def caution_text(message: str) -> Text:
    """Return a reminder or a question, marked to stand out without a verdict's word."""
    return plain(f"► {message}", "heading")


def fit_text(text: Text, width: int, right: bool = False) -> Text:
    """Return the text cut or padded to exactly `width` cells."""
    text = text.copy()
    text.truncate(max(width, 1), overflow="ellipsis")
    gap = " " * (width - text.cell_len)
    return Text.assemble(gap, text) if right else Text.assemble(text, gap)


def wrap_lines(texts: Iterable[Text], width: int) -> list[Text]:
    console = console_for(DARK.name)
    return [
        line
        for text in texts
        for line in ([text] if text.cell_len <= width else text.wrap(console, max(width, 1)))
    ]


class TextWidget(Widget):
    ALLOW_SELECT = False

    def __init__(self, id: str) -> None:
        super().__init__(id=id)
        self._strips: list[Strip] = []
        self._painted_for: object = None
        self._measured: list[object] = []

    def paint(self, width: int, height: int) -> Sequence[Text]:
        """Return the lines to draw. A height of 0 asks for all of them, to size the widget."""
        raise NotImplementedError

    def _lines(self, width: int, height: int) -> Sequence[Text]:
        """Return the painted lines, or the error's text if the project could not be read."""
        try:
            return self.paint(width, height)
        except FieldkitError as error:
            return wrap_lines([verdict_text(FAIL, str(error))], width)

    def repaint(self) -> None:
        """Redraw the widget, unless it is sized by its content and that has not changed."""
        before = self._measured
        height = self.styles.height
        if self.is_mounted and height and height.is_auto:
            self._measure(self.size.width)
            if self._measured == before:
                return
        self.redraw(layout=len(before) != len(self._measured))

    def redraw(self, layout: bool = False) -> None:
        self._painted_for = None
        if self.is_mounted:
            self.refresh(layout=layout)

    def _measure(self, width: int) -> int:
        self._measured = [(line.plain, line.style, line.spans) for line in self._lines(width, 0)]
        return len(self._measured)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return self._measure(width)

    def render_line(self, y: int) -> Strip:
        width, height = size = self.size
        if self._painted_for != size:
            console = console_for(self.app.theme)
            style = self.rich_style
            drawn = (Text.assemble(line).render(console) for line in self._lines(width, height))
            strips = [Strip(line).adjust_cell_length(width).apply_style(style) for line in drawn]
            self._painted_for = size
            self._strips = [*strips, Strip.blank(width, style)]
        return self._strips[min(y, len(self._strips) - 1)]


class Lines(TextWidget):
    """A widget that shows the lines a function gives for its width, wrapped."""

    def __init__(self, give: Callable[[int], Iterable[Text]], id: str) -> None:
        super().__init__(id)
        self._give = give

    def paint(self, width: int, height: int) -> Sequence[Text]:
        return wrap_lines(self._give(width), width)
