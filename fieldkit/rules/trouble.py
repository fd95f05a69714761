"""Finds words that tell of trouble, such as "1 strand broken", by data/trouble.toml."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from fieldkit.datafiles import load_data_table

LONGEST_REMARK = 500
_TABLE = load_data_table("trouble")
_CLAUSE_BREAK = re.compile(r"[;\n]|, (?!ok\b)|(?<!\bno)\. |\bbut\b", re.IGNORECASE)
_DENIAL_BEFORE = re.compile(_TABLE["denial_before"], re.IGNORECASE)
_DENIAL_AFTER = re.compile(_TABLE["denial_after"], re.IGNORECASE)


class Trouble(NamedTuple):
    """One entry of data/trouble.toml, which explains each key."""

    key: str
    words: str
    advice: str
    kinds: Sequence[str] = ()
    events: Sequence[str] = ()
    field: str = ""
    at_vents: bool = False


@cache
def troubles_of(kind: str) -> list[Trouble]:
    """Return the troubles that are looked for in one kind of record."""
    troubles = (Trouble(**entry) for entry in _TABLE["troubles"])
    return [trouble for trouble in troubles if not trouble.kinds or kind in trouble.kinds]


def trouble_pattern(kind: str) -> str:
    """Return one pattern for all the troubles of a kind of record."""
    return "|".join(f"(?x:{trouble.words})" for trouble in troubles_of(kind))


def find_troubles(text: str, kind: str) -> Iterator[Trouble]:
    """Yield each trouble that a text tells of."""
    for trouble in troubles_of(kind):
        if affirms(text, f"(?x:{trouble.words})"):
            yield trouble


def affirms(text: str, pattern: str) -> bool:
    """Say whether a text has the pattern in a clause that does not deny it, as "no slip" does."""
    words = re.compile(rf"\b(?:{pattern})\b", re.IGNORECASE)
    if not words.search(text):
        return False
    for clause in _CLAUSE_BREAK.split(text):
        found = words.search(clause)
        if found and not _is_denied(clause[: found.start()], clause[found.end() :]):
            return True
    return False


def _is_denied(before: str, after: str) -> bool:
    return bool(
        _DENIAL_BEFORE.search(before[-LONGEST_REMARK:])
        or _DENIAL_AFTER.search(after[:LONGEST_REMARK])
    )
