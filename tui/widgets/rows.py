"""A list that filters as you type, and draws only the rows in view."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from rich.cells import cell_len
from rich.text import Text
from textual import events

from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Column, cell_text
from tui.widgets.text_widget import TextWidget, fit_text, plain, role_of

_WIDEST = 26
_LEAST_LAST = 14


class Row(NamedTuple):
    """One line of a list. `subject` is what it stands for."""

    cells: Sequence[Cell]
    subject: Any = None
    keywords: str = ""  # Searched, but not shown.
    is_heading: bool = False  # Drawn across the columns: a title, a summary and a note.
    is_alarm: bool = False  # A heading in the colour of a fail.


class SearchableRow(NamedTuple):
    row: Row
    texts: tuple[str, ...]
    searched: str


def _heading_line(heading: SearchableRow, is_current: bool, width: int) -> Text:
    title, summary, note, *_ = heading.texts
    role = "fail.banner" if heading.row.is_alarm else "band"
    left = plain(f"{'›' if is_current else ' '}{title:<10} {summary}")
    line = Text.assemble(fit_text(left, width - len(note) - 2), f" {note} ", style=role)
    line.stylize("underline" if is_current else "")
    return line


class Rows(TextWidget):
    def __init__(self, columns: Sequence[Column], clicked: Callable[[bool], None]) -> None:
        """Take the columns. `clicked` is told whether the row was already current."""
        super().__init__("rows")
        self.columns = columns
        self._clicked = clicked
        self.wanted = ""
        self.place = 0
        self.if_empty = ""
        self.search_is_spent = False  # It still filters, but typing starts a new one.
        self._top = 0
        self.clear(Display())

    def clear(self, show: Display) -> None:
        self._show = show
        self.was_drawn = False
        self._all: list[SearchableRow] = []
        self.matching: list[SearchableRow] = []
        self._headings = [show.heading(*column) for column in self.columns]
        self._widths = [cell_len(heading) for heading in self._headings]
        self.repaint()

    def extend(self, rows: Iterable[Row]) -> None:
        """Add rows to the list, and repaint if they show or widen a column."""
        added = []
        widths = self._widths
        in_view = self._top + self.size.height
        for row in rows:
            cells = zip(row.cells, self.columns, strict=True)
            texts = tuple(cell_text(cell, self._show, column.dimension) for cell, column in cells)
            if not row.is_heading:
                self._widths = list(map(max, self._widths, map(cell_len, texts)))
            added.append(SearchableRow(row, texts, " ".join((*texts, row.keywords)).casefold()))
        self._all += added
        if len(self.matching) <= in_view or widths != self._widths:
            self.repaint()
        self.matching += self.filter_rows(added)

    def filter_rows(self, rows: list[SearchableRow]) -> list[SearchableRow]:
        for word in self.wanted.casefold().split():
            rows = [row for row in rows if word in row.searched]
        return list(rows)

    @property
    def total(self) -> int:
        return len(self._all)

    @property
    def current(self) -> Row | None:
        return self.matching[min(self.place, len(self.matching) - 1)].row if self.matching else None

    def search(self, wanted: str) -> None:
        self.wanted = wanted
        self.matching = self.filter_rows(self._all)
        # "S1" means S1 rather than S10, and "cubes" the entry that starts so.
        start = wanted.strip().casefold()
        begins = (at for at, row in enumerate(self.matching) if row.searched.startswith(start))
        self.place = next(begins, 0)
        self.repaint()

    def handle_input(self, key: str, typed: str) -> None:
        """Move the cursor, or add what is typed to the search."""
        page = max(self.size.height - 2, 1)
        count = len(self.matching)
        moves = {"up": -1, "down": 1, "pageup": -page, "pagedown": page}
        moves |= {"home": -count, "end": count}
        if key in moves:
            self.place = max(min(min(self.place, count - 1) + moves[key], count - 1), 0)
            self.repaint()
        elif typed or key == "backspace":
            begun = "" if self.search_is_spent else self.wanted
            self.search_is_spent = False
            self.search(begun + typed if typed else self.wanted[:-1])

    @property
    def _heading_lines(self) -> int:
        return int(any(self._headings))

    def paint(self, width: int, height: int) -> Sequence[Text]:
        """Return the headings and the rows in view, scrolled so that the chosen one shows."""
        self.was_drawn = True
        if not self.matching:
            told = "Nothing matches. Esc clears the search." if self._all else self.if_empty
            return [Text(), *plain(told).wrap(self.app.console, max(width, 1))]
        widths = self._fitted_widths(width)
        room = max(height - self._heading_lines, 1)
        place = min(self.place, len(self.matching) - 1)
        self._top = max(min(self._top, place, len(self.matching) - room), place - room + 1, 0)
        lines = [self._line("  ", [plain(text, "heading") for text in self._headings], widths)]
        for at, listed in enumerate(self.matching[self._top : self._top + room], self._top):
            roles = ("" if at == place else role_of(cell) for cell in listed.row.cells)
            cells = list(map(plain, listed.texts, roles))
            line = self._line("› " if at == place else "  ", cells, widths)
            if listed.row.is_heading:
                line = _heading_line(listed, at == place, width)
            elif at == place:
                line.rstrip()
                line = fit_text(line, width)
                line.stylize("chosen")
            lines.append(line)
        return lines[1 - self._heading_lines :]

    def _fitted_widths(self, width: int) -> list[int]:
        """Return the columns' widths. The last takes what is left, and the widest give way."""
        widths = [min(own, _WIDEST if width < 120 else 2 * _WIDEST) for own in self._widths[:-1]]
        room = width - 2 - len(widths)
        while (
            widths and sum(widths) > room - min(self._widths[-1], _LEAST_LAST) and max(widths) > 4
        ):
            widths[widths.index(max(widths))] -= 1
        if sum(widths) + len(widths) + min(self._widths[-1], _WIDEST) <= room:
            widths = [own + 1 for own in widths]
        return [*widths, min(self._widths[-1], room - sum(widths))]

    def _line(self, lead: str, cells: Sequence[Text], widths: Sequence[int]) -> Text:
        line = Text(lead)
        for cell, width, column in zip(cells, widths, self.columns, strict=True):
            line.append_text(fit_text(cell, width, right=column.dimension is not None)).append(" ")
        return line

    def on_click(self, click: events.Click) -> None:
        at = self._top + click.y - self._heading_lines
        if self._top <= at < len(self.matching):
            again = at == self.place
            self.place = at
            self.repaint()
            self._clicked(again)

    def on_mouse_scroll_down(self) -> None:
        self.handle_input("down", "")
        self._clicked(False)

    def on_mouse_scroll_up(self) -> None:
        self.handle_input("up", "")
        self._clicked(False)
