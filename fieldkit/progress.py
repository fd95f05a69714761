"""How long work tells its caller how far it has got."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")

# Called with what is being done, how much is done, and how much there is.
Progress = Callable[[str, int, int], None]


def quietly(doing: str, done: int, total: int) -> None:
    """For a caller that does not want to know."""


def tracked(items: Collection[T], doing: str, progress: Progress) -> Iterator[T]:
    every = len(items) // 200 + 1
    for done, item in enumerate(items):
        if done % every == 0:
            progress(doing, done, len(items))
        yield item
