"""A member's place in its chain."""

from typing import NamedTuple

from fieldkit.chain.records import SEALED, Release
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
    owner = file.cast_on or file
    castings = file.castings
    stressed = Link("stressed", sum(map(owner.is_stressed, owner.tendons)), len(owner.tendons))
    # A specimen is proof of a casting that nobody dated.
    cast = Link(
        "cast", sum(bool(one.member.cast or one.strength.tests) for one in castings), len(castings)
    )
    strong = Link(
        "strong", sum(one.may_be_stressed().verdict <= WATCH for one in castings), len(castings)
    )
    if file.pretensioned:
        return [stressed, cast, strong, Link("released", bool(owner.records(Release)))]
    links = [
        cast,
        strong,
        stressed,
        Link("approved", bool(review.approval)),
        Link("tails cut", bool(review.tails_cut)),
    ]
    if ducts := [review.grouted(tendon) for tendon in file.tendons if tendon.type == "bonded"]:
        links.append(Link("grouted", sum(duct is not None for duct in ducts), len(ducts)))
        links.append(
            Link("hardened", sum(bool(duct and duct.hardened) for duct in ducts), len(ducts))
        )
    return [*links, Link("sealed", bool(review.finished(SEALED)))]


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
