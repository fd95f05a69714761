"""A small bar for each step of the chain, several to a line."""

from collections.abc import Iterator, Sequence

from rich.text import Text

from fieldkit.review.progress import ChainStep
from tui.widgets.text_widget import fit_text, plain

_LABEL = 10
_LEAST_BAR = 4
_GAP = 2


def progress_lines(steps: Sequence[ChainStep], width: int) -> Iterator[Text]:
    """Yield lines such as "Stressed ███░░ 61/84". A bar is full only when its step is done."""
    counts = [f"{step.done}/{step.of}" for step in steps]
    fixed = _LABEL + 1 + max(map(len, counts), default=0) + _GAP
    across = min(max((width + _GAP) // (fixed + _LEAST_BAR), 1), 5)
    size = min(max((width + _GAP) // across - fixed, _LEAST_BAR), 16)
    cells = []
    for step, count in zip(steps, counts, strict=True):
        filled = max(size * step.done // step.of, bool(step.done))
        bar = ("█" * filled, "heading"), ("░" * (size - filled), "faint")
        cell = Text.assemble(fit_text(plain(step.name.capitalize()), _LABEL), *bar, f" {count}")
        cells.append(fit_text(cell, fixed + size - _GAP))
    for at in range(0, len(cells), across):
        yield Text(" " * _GAP).join(cells[at : at + across])
