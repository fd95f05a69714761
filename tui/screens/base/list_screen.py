"""Screens that are a list: filled behind the keys, searched by typing."""

from asyncio import TimerHandle
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from time import perf_counter
from typing import Any

from textual.widget import Widget

from fieldkit.errors import FieldkitError
from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, Column, columns_of
from tui.screens.base.page import Page
from tui.widgets.blocks import Blocks
from tui.widgets.rows import Row, Rows

# In seconds: work between keys, and the rest in which keys are taken and the screen is drawn.
_SLICE = 0.012
_REST = 0.004
_DRAWING = 0.04  # The longer rest that lets a new list, or the answer to a key, be drawn first.
_TYPED_AHEAD = 2.0  # How long an Enter may wait for a line that is not on screen yet.

# Rows to add, and the share of the work that is then done.
Batch = tuple[Iterable[Row], float]

_BATCH_ROWS = 100
# No rows, and the screen is drawn before the work goes on.
PAUSE: Iterable[Row] = iter(())


def in_batches(rows: Iterable[Row], share: float = 1.0) -> Iterator[Batch]:
    """Yield rows a hundred at a time. Pass a generator if they are slow to make."""
    rest = iter(rows)
    while batch := list(islice(rest, _BATCH_ROWS)):
        yield batch, share


class ListScreen(Page):
    """Type to search. The arrows move, and Enter opens the line."""

    detailed = False  # Has a pane that tells more of the current row.

    def __init__(self, heading: str, columns: Sequence[Column], if_empty: str = "") -> None:
        super().__init__(heading)
        self.rows = Rows(columns, self._clicked)
        self._if_empty = if_empty
        self._details = Blocks(self._current_details, "details", spaced=False, more=" ↓")
        self._filling: Iterator[Batch] | None = None
        self._filled_at: int | None = None
        self._share = 0.0
        self._next_slice: TimerHandle | None = None

    def batches(self) -> Iterator[Batch]:
        """Yield the list's rows in batches, each taking a few milliseconds to make."""
        raise NotImplementedError

    def choose(self, subject: Any) -> None:
        raise NotImplementedError

    def details(self, row: Row) -> Iterable[Block]:
        return ()

    @property
    def is_loading(self) -> bool:
        return self._filling is not None

    @property
    def show(self) -> Display:
        return self.rules.show

    @property
    def subject(self) -> Any:
        row = self.rows.current
        return row.subject if row else None

    def body(self) -> Iterable[Widget]:
        return [self.rows, self._details] if self.detailed else [self.rows]

    def _current_details(self) -> tuple[Iterable[Block], Display]:
        row = self.rows.current
        return self.details(row) if row else (), self.rules.show

    def renew_details(self) -> None:
        self._details.renew()

    def refresh_page(self) -> None:
        saves = self.kit.job.saves if self.kit.job else 0
        if saves != self._filled_at:
            self.refill()
        else:
            self._fill()

    def on_unmount(self) -> None:
        self._filling = None
        self.rows.clear(Display())

    def mark_stale(self) -> None:
        self._filled_at = None

    def refill(self) -> None:
        self.rows.clear(self.show)
        self._filled_at = self.kit.job.saves if self.kit.job else 0
        self._filling = self.batches()
        self._share = 0.0
        self.rows.if_empty = ""
        self._fill()

    def _rest(self, seconds: float) -> None:
        if self._next_slice:
            self._next_slice.cancel()
        self._next_slice = self.run_later(seconds, self._fill)

    def _fill(self, seconds: float = _SLICE) -> None:
        """Add rows for a moment, then rest, so that keys still work while a long list loads."""
        if not self._filling:
            return
        until = perf_counter() + seconds
        before = self.rows.current
        try:
            for rows, share in self._filling:
                self._share = share
                self.rows.extend(rows)
                if rows is PAUSE or perf_counter() > until:
                    self._rest(_REST if self.rows.was_drawn else _DRAWING)
                    break
            else:
                self._filling = None
                self.rows.if_empty = self._if_empty
                self.rows.repaint()
        except FieldkitError as error:
            self._filling = self._filled_at = None
            self.kit.report(error)
        if self.rows.current is not before or not before:
            self._details.renew()
        self.repaint_frame()

    def corner_text(self) -> str:
        rows = self.rows
        if rows.wanted:
            found = f"Search: {rows.wanted}▏ {len(rows.matching):,} of {rows.total:,}"
        else:
            found = f"{rows.total:,}, type to search" if rows.total > 12 else super().corner_text()
        return f"{found}  Reading {self._share:.0%}" if self._filling else found

    def handle_input(self, key: str, typed: str) -> None:
        if key != "enter":
            self.rows.handle_input(key, typed)
            self._details.renew()
        elif row := self.rows.current:
            self.say("")
            self.rows.search_is_spent = True
            self.choose(row.subject)

    def press(self, key: str, typed: str = "") -> None:
        if key == "enter" and not (self.rows.was_drawn and self.rows.current):
            self._fill(_TYPED_AHEAD)
        if self._filling:
            self._rest(_DRAWING)
        if key == "escape" and self.rows.wanted:
            self.rows.search("")
            key = ""
        super().press(key, typed)

    def _clicked(self, again: bool) -> None:
        self.kit.press("enter" if again else "")


# What a line says, a few words more, and what it does.
Option = tuple[str, str, Callable[[], object]]


class Menu(ListScreen):
    """Choose with the arrows and Enter, or type a few letters of what you want."""

    def __init__(self, heading: str, options: Iterable[Option], if_empty: str = "") -> None:
        super().__init__(heading, columns_of("", ""), if_empty)
        self._options = list(options)

    @property
    def show(self) -> Display:
        """The default units, since a menu must open even if the project cannot be read."""
        return Display()

    def batches(self) -> Iterator[Batch]:
        yield (Row((label, note), run) for label, note, run in self._options), 1.0

    def choose(self, subject: Any) -> None:
        self.kit.back_then(subject)
