"""Progress reports from long work to its caller."""

from collections.abc import Callable, Iterable, Iterator, Sized
from typing import TypeVar

T = TypeVar("T")

# Called with what is being done, how much is done, and how much there is.
Progress = Callable[[str, int, int], None]


def ignore_progress(doing: str, done: int, total: int) -> None:
    """Discard a progress report."""


def track_progress(
    items: Iterable[T], doing: str, progress: Progress, total: int = 0
) -> Iterator[T]:
    """Yield the items, reporting progress about 200 times. Give `total` if they have no length."""
    total = len(items) if isinstance(items, Sized) else total
    every = total // 200 + 1
    for done, item in enumerate(items):
        if done % every == 0:
            progress(doing, done, total)
        yield item
