"""One line of text being edited."""

from rich.cells import cell_len
from rich.text import Text

from tui.text import printable
from tui.widgets.text_widget import fit_text


class LineEditor:
    """A line of text with a caret. It starts selected, so that typing replaces it."""

    def __init__(self, text: str = "") -> None:
        self.text = text
        self.caret = len(text)
        self.touched = False

    def handle_input(self, key: str, typed: str) -> bool:
        """Apply an editing key, and return whether it was one."""
        before = self.text[: self.caret]
        after = self.text[self.caret :]
        selected = not self.touched
        if typed:
            before, after = (typed, "") if selected else (before + typed, after)
        elif key == "ctrl+u" or (key == "delete" and selected):
            before = after = ""
        elif key == "backspace":
            before = before[:-1]
        elif key == "delete":
            after = after[1:]
        elif key == "left":
            before, after = before[:-1], before[-1:] + after
        elif key == "right":
            before = before + after[:1]
            after = after[1:]
        elif key in ("home", "end"):
            before, after = ("", self.text) if key == "home" else (self.text, "")
        else:
            return False
        self.text = before + after
        self.caret = len(before)
        self.touched = True
        return True

    def render_text(self, width: int, offer: str = "") -> Text:
        """Return the visible part of the line, with `offer` as its completion."""
        text = printable(self.text)
        start = max(self.caret - width, 0)
        while start < self.caret and cell_len(text[start : self.caret]) >= width:
            start += 1
        line = Text(text[start:])
        if offer.casefold().startswith(text.casefold()):
            line.append(printable(offer)[len(text) :], "offer")
        elif offer:
            line.append(f" → {printable(offer)}", "offer")
        line.truncate(width)
        line = Text.assemble(fit_text(line, width), style="current")
        caret = self.caret - start
        line.stylize("chosen", *((0, caret) if text and not self.touched else (caret, caret + 1)))
        return line
