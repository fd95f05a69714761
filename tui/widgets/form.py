"""Fields to type in, laid out in lines.

One widget holds them all and takes each key in turn, so a figure typed ahead while a save is
under way cannot land in the field before it.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from rich.text import Text
from textual import events

from fieldkit.forms.suggestions import Suggestions
from fieldkit.schema.record import Field
from tui.widgets.line_editor import LineEditor
from tui.widgets.text_widget import TextWidget, fit_text, plain, wrap_lines


class Slot(NamedTuple):
    """The place on a line where one field is typed."""

    key: str
    spec: Field
    width: int = 0  # Or the rest of the line.
    default: str = ""  # What a blank stands for.


Line = Sequence[Text | Slot]


class Form(TextWidget):
    """The fields of a form, their text and errors, and which of them has the cursor."""

    def __init__(
        self,
        lay_out: Callable[[], Sequence[Line]],
        offers: Callable[[Slot], Suggestions],
        clicked: Callable[[bool], None],
    ) -> None:
        """Take the form's callbacks. `clicked` is told if the field was already current."""
        super().__init__("form")
        self._lay_out = lay_out
        self._offers = offers
        self._clicked = clicked
        self.values: dict[str, str] = {}
        self.errors: dict[str, str] = {}
        self.key = ""
        self.editing = LineEditor()
        self._laid_out: Sequence[Line] = ()
        self._on_arrival: dict[str, str] = {}  # Each field's text before it was first edited.
        self._top = 0
        self.has_heading = False  # Its first line heads a grid, and stays in view.
        self._places: list[tuple[int, range, str]] = []

    def begin(self, values: Mapping[str, str]) -> None:
        self.values = dict(values)
        self.errors = {}
        self.key = ""
        self._on_arrival = {}

    def rearrange(self) -> None:
        self._laid_out = self._lay_out()
        if self.key not in self.keys and self.keys:
            self.go(self.keys[0])
        self.repaint()

    @property
    def slots(self) -> list[Slot]:
        return [piece for line in self._laid_out for piece in line if isinstance(piece, Slot)]

    @property
    def keys(self) -> list[str]:
        return [slot.key for slot in self.slots]

    @property
    def slot(self) -> Slot:
        return self.slots[self.keys.index(self.key)]

    @property
    def offers(self) -> Suggestions:
        return self._offers(self.slot)

    @property
    def offer(self) -> str:
        """The choice or name that the current text is the start of, or ""."""
        return self.offers.complete(self.editing.text) if self.editing.touched else ""

    def settled_values(self) -> dict[str, str]:
        """Return the values, with the current text completed to its choice or name."""
        offer = self.offer
        return {**self.values, self.key: offer} if offer else dict(self.values)

    def settle(self) -> None:
        self.values = self.settled_values()
        self.go(self.key)

    def go(self, key: str) -> None:
        self.key = key
        self.editing = LineEditor(self.values.get(key, ""))
        self.repaint()

    def put(self, text: str) -> None:
        self.values[self.key] = text
        self.errors.pop(self.key, None)
        self.go(self.key)

    def edit(self, key: str, typed: str) -> bool:
        """Apply a key to the current field, and return whether its text changed."""
        before = self.editing.text
        self._on_arrival.setdefault(self.key, before)
        if key == "ctrl+z":
            self.put(self._on_arrival.get(self.key, before))
        elif key in ("left", "right") and (other := self._other_offer(key == "right")):
            self.put(other)
        elif self.editing.handle_input(key, typed) and self.editing.text != before:
            self.values[self.key] = self.editing.text
            self.errors.pop(self.key, None)
        self.repaint()
        return self.editing.text != before

    def _other_offer(self, forward: bool) -> str:
        editing = self.editing
        offers = self.offers
        if editing.touched:
            at_end = forward and editing.caret == len(editing.text)
            return next(iter(offers.matching(editing.text)), "") if at_end else ""
        return offers.next_suggestion(editing.text, forward)

    def adjacent_key(self, key: str) -> str:
        """Return the key of the field that an arrow or Tab leads to."""
        keys = self.keys
        step = -1 if key in ("up", "shift+tab") else 1
        if key in ("tab", "shift+tab"):
            return keys[(keys.index(self.key) + step) % len(keys)]
        rows = [[p.key for p in line if isinstance(p, Slot)] for line in self._laid_out]
        rows = [row for row in rows if row]
        at = next(at for at, row in enumerate(rows) if self.key in row)
        row = rows[(at + step) % len(rows)]
        return row[min(rows[at].index(self.key), len(row) - 1)]

    def paint(self, width: int, height: int) -> Sequence[Text]:
        """Return the lines in view, scrolled so that the field in hand is among them."""
        painted: list[Text] = []
        self._places = []
        first = 0
        last = 0
        for line in self._laid_out:
            start = len(painted)
            painted += self._paint_line(line, start, width)
            if any(isinstance(piece, Slot) and piece.key == self.key for piece in line):
                first = start
                last = len(painted)
        if not height:
            return painted
        self._top = max(min(self._top, first - 2, len(painted) - height), 0)
        self._top = max(self._top, min(min(last + 1, len(painted)) - height, first))
        shown = painted[self._top : self._top + height]
        for at, beyond in ((0, self._top > 0), (-1, len(painted) > self._top + height)):
            if beyond and height > 2 and self._top + at % height not in range(first, last):
                shown[at] = Text("↓ more" if at else "↑ more", "heading")
        if self.has_heading and self._top > 0 and self._top not in range(first, last):
            shown[0] = Text.assemble(("↑", "heading"), painted[0][1:])
        return shown

    def _paint_line(self, line: Line, y: int, width: int) -> Iterator[Text]:
        """Yield one line with its fields, and their errors beside it or below."""
        text = Text()
        causes = []
        for piece in line:
            if isinstance(piece, Text):
                text.append_text(piece)
                continue
            start = text.cell_len
            room = max(min(piece.width or 70, width - start), 4)
            self._places.append((y, range(start, start + room), piece.key))
            if piece.key == self.key:
                text.append_text(
                    self.editing.render_text(
                        room, self.offer if self.editing.text else piece.default
                    )
                )
            else:
                typed = self.values.get(piece.key)
                entered = plain(typed) if typed else plain(piece.default, "offer")
                text.append_text(Text.assemble(fit_text(entered, room), style="entry"))
            if cause := self.errors.get(piece.key):
                causes.append(plain(f"✗ {piece.spec.label}: {cause}", "fail"))
        if len(causes) == 1 and text.cell_len + causes[0].cell_len < width:
            text.append(" ").append_text(causes.pop())
        yield text
        yield from (Text.assemble("  ", part) for part in wrap_lines(causes, width - 2))

    def on_click(self, click: events.Click) -> None:
        """Go to the field on the clicked line. Anywhere on the line will do, for gloves."""
        on_line = [(span, key) for y, span, key in self._places if y == click.y + self._top]
        if on_line:
            key = next((key for span, key in on_line if click.x <= span.stop), on_line[-1][1])
            again = key == self.key
            self.settle()
            self.go(key)
            self._clicked(again)
