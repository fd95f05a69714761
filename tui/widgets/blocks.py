"""A page's blocks as lines of text, in a pane that scrolls."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import zip_longest

from rich.text import Text

from fieldkit.errors import FieldkitError
from fieldkit.rules.check import FAIL
from fieldkit.rules.unchecked import shown_verdict
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display
from fieldkit.views.blocks import (
    Block,
    BoldText,
    Caution,
    Cell,
    Checks,
    Facts,
    Note,
    Plot,
    Table,
    TendonMap,
    Working,
    cell_text,
    is_empty,
)
from tui.widgets.text_widget import (
    TextWidget,
    caution_text,
    fit_text,
    plain,
    role_of,
    verdict_text,
    wrap_lines,
)

_GAP = 2


def block_lines(block: Block, show: Display, width: int) -> list[Text]:
    """Return a block of any kind as lines of text, under its title."""

    def cell(value: Cell, dimension: Dimension | None = None) -> Text:
        return plain(cell_text(value, show, dimension), role_of(value))

    if isinstance(block, Caution):
        return wrap_lines([caution_text(block.text)], width)
    if isinstance(block, Note):
        return wrap_lines([verdict_text(block.verdict, block.text)], width)
    if isinstance(block, Plot):
        from tui.widgets.plot import plot_lines  # plotext is loaded only when a plot is drawn.

        lines = plot_lines(block, show, width)
    elif isinstance(block, Table):
        rows = [[plain(show.heading(*column), "faint") for column in block.columns]]
        rows += [
            [
                cell(value, column.dimension)
                for value, column in zip(row, block.columns, strict=True)
            ]
            for row in block.rows
        ]
        lines = _align_columns(
            rows, width, [column.dimension is not None for column in block.columns]
        )
    elif isinstance(block, TendonMap):
        lines = _map_lines(block, width)
    elif isinstance(block, Facts):
        rows = [
            [plain(name, "bold" if isinstance(name, BoldText) else "faint"), cell(value)]
            for name, value in block.items
        ]
        lines = _align_columns(rows, width)
    elif isinstance(block, Working):
        rows = [
            [plain(s.label), cell(s.result), _add_clause(s.working, s.clause)] for s in block.steps
        ]
        lines = _align_columns(rows, width, [False, True, False])
    else:
        lines = _check_lines(block, width)
    return [*wrap_lines([plain(block.title, "heading")] if block.title else [], width), *lines]


def _map_lines(block: TendonMap, width: int) -> list[Text]:
    """Return the tendons in rows, each with its symbol and colour, then what the symbols mean."""
    cells = []
    legend = {}
    for name, state in block.items:
        mark = cell_text(state, Display())
        role = role_of(state)
        cells.append(plain(f" {mark[0]} {name} ", f"{role}.banner" if role else "entry"))
        legend[mark] = plain(mark, role)
    size = min(max(cell.cell_len for cell in cells), width)
    across = max((width + 1) // (size + 1), 1)
    rows = (cells[at : at + across] for at in range(0, len(cells), across))
    lines = [Text(" ").join(fit_text(cell, size) for cell in row) for row in rows]
    return [
        *lines,
        *wrap_lines([Text("   ").join([plain("Key:", "faint"), *legend.values()])], width),
    ]


def _check_lines(block: Checks, width: int) -> list[Text]:
    """Return a line for each check, worst first. One that was not made has no verdict."""
    checks = sorted(block.checks, key=lambda check: -check.verdict)
    rows = [
        [
            plain("")
            if shown_verdict(check) is None
            else plain(check.verdict.mark, check.verdict.word),
            _add_clause(_with_end(check.message, check.end), check.clause),
        ]
        for check in checks
    ]
    return _align_columns(rows, width)


def _with_end(message: str, end: str) -> str:
    if len(end) > 1:  # A place, such as a fibre at midspan.
        return f"{end[0].upper()}{end[1:]}: {message}" if end not in message else message
    return f"End {end}: {message}" if end in ("A", "B") and "End " not in message else message


def _add_clause(text: str, clause: str) -> Text:
    return Text.assemble(plain(text), plain(f" ({clause})" if clause else "", "faint"))


def _align_columns(
    rows: Sequence[Sequence[Text]], width: int, right: Sequence[bool] = ()
) -> list[Text]:
    """Return rows as aligned columns. The widest columns wrap until all fit."""
    widths = [max(cell.cell_len for cell in column) for column in zip(*rows, strict=True)]
    widths = [min(own, width) for own in widths]
    while sum(widths) + _GAP * (len(widths) - 1) > width and max(widths) > 3:
        widths[widths.index(max(widths))] -= 1
    lines = []
    for row in rows:
        pieces = [wrap_lines([cell], own) for cell, own in zip(row, widths, strict=True)]
        for line in zip_longest(*pieces, fillvalue=Text()):
            for piece in line:
                piece.rstrip()
            sides = zip_longest(line, widths, right, fillvalue=False)
            lines.append(Text(" " * _GAP).join(fit_text(*side) for side in sides))  # type: ignore[arg-type]
    return lines


class Blocks(TextWidget):
    """A scrolling pane, which lays out only as many blocks as are in view."""

    def __init__(
        self,
        give: Callable[[], tuple[Iterable[Block], Display]],
        id: str,
        spaced: bool = True,
        more: str = " ↓ more: PgDn",
    ) -> None:
        super().__init__(id)
        self._give = give
        self._spaced = spaced
        self._more = more
        self._laid: list[Text] = []
        self._rest: Iterator[Text] = iter(())
        self._laid_for = self.top = 0

    def renew(self) -> None:
        self._laid_for = 0
        self.repaint()

    def _all_lines(self, width: int) -> Iterator[Text]:
        try:
            blocks, show = self._give()
            for at, block in enumerate(block for block in blocks if not is_empty(block)):
                if at and self._spaced:
                    yield Text()
                yield from block_lines(block, show, width)
        except FieldkitError as error:
            yield from wrap_lines([verdict_text(FAIL, str(error))], width)

    def paint(self, width: int, height: int) -> Sequence[Text]:
        """Return the lines in view. Blocks are laid out only as far as has been scrolled."""
        if self._laid_for != width:
            self._laid_for = width
            self._laid = []
            self._rest = self._all_lines(width)
        while len(self._laid) <= self.top + height and (line := next(self._rest, None)) is not None:
            self._laid.append(line)
        self.top = max(min(self.top, len(self._laid) - height), 0)
        lines = self._laid[self.top : self.top + height]
        if lines and len(self._laid) > self.top + height:
            more = Text(self._more, "heading")
            kept = Text() if self._spaced else lines[-1].copy()
            kept.rstrip()
            lines[-1] = Text.assemble(fit_text(kept, width - more.cell_len), more)
        return lines

    def handle_input(self, key: str) -> None:
        page = max(self.size.height - 2, 1)
        moves = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "space": page}
        moves |= {"home": -self.top, "end": 10**6}
        self.top = max(self.top + moves.get(key, 0), 0)
        self.repaint()

    def on_click(self) -> None:
        self.handle_input("pagedown")

    def on_mouse_scroll_down(self) -> None:
        self.handle_input("down")

    def on_mouse_scroll_up(self) -> None:
        self.handle_input("up")
