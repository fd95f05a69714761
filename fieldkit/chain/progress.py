"""A member's place in its chain."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldkit.chain.records import SEALED
from fieldkit.chain.review import Review
from fieldkit.rules.check import WATCH

LINKS = (
    "cast",
    "strong",
    "stressed",
    "approved",
    "tails cut",
    "grouted",
    "hardened",
    "sealed",
    "released",
)


class Link(NamedTuple):
    name: str
    done: int
    of: int = 1

    @property
    def complete(self) -> bool:
        return 0 < self.of <= self.done

    def __str__(self) -> str:
        return "✓" if self.complete else f"{self.done}/{self.of}" if self.of > 1 else "·"


def chain_of(review: Review) -> list[Link]:
    file = review.file
    castings = file.castings
    cast = _counted("cast", [one.cast_by for one in castings])
    strong = _counted("strong", [one.may_be_stressed().verdict <= WATCH for one in castings])
    released = [Link("released", bool(file.releases))] if file.has_strands else []
    if file.pretensioned:
        pulled = map((file.cast_on or file).is_stressed, file.strands)
        return [_counted("stressed", [*pulled]), cast, strong, *released]
    ducts = [review.grouted(tendon) for tendon in file.bonded]
    hardened = [duct and duct.hardened for duct in ducts]
    return [
        cast,
        *released,
        strong,
        _counted("stressed", [*map(file.is_stressed, file.tendons)]),
        Link("approved", bool(review.approval)),
        Link("tails cut", bool(review.tails_cut)),
        *([_counted("grouted", ducts), _counted("hardened", hardened)] if ducts else []),
        Link("sealed", bool(review.finished(SEALED))),
    ]


def _counted(name: str, states: Sequence[object]) -> Link:
    return Link(name, sum(map(bool, states)), len(states))


_NEXT = {
    "cast": "cast",
    "strong": "await strength",
    "stressed": "stress",
    "approved": "approve",
    "tails cut": "cut tails",
    "grouted": "grout",
    "hardened": "await cubes",
    "sealed": "seal",
    "released": "release",
}


def next_step(chain: list[Link]) -> str:
    return next((_NEXT[link.name] for link in chain if not link.complete), "done")
