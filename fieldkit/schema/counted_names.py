"""A name that may be several, each with a count, such as the coils "K1 x7, K2 x5"."""

import re
from collections.abc import Callable

_SEPARATOR = re.compile(r" ?(?:[,;+&]| and ) ?")
# As in "K1 x7", "K1 (7)" and "7 x K1", tried in that order.
_SPELLINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<name>.+?) ?[x×*] ?(?P<count>\d{1,3})",
        r"(?P<name>.+?) ?\((?P<count>\d{1,3})\)",
        r"(?P<count>\d{1,3}) ?[x×*] ?(?P<name>.+)",
    )
]


def read_counts(text: str) -> list[tuple[str, int]]:
    """Return each name with its count, or nothing if the text is not such a list."""
    counts = []
    for piece in _SEPARATOR.split(text):
        found = next(filter(None, (spelling.fullmatch(piece) for spelling in _SPELLINGS)), None)
        if not found:
            return []
        counts.append((found["name"], int(found["count"])))
    return counts


def write_counts(counts: list[tuple[str, int]]) -> str:
    return ", ".join(f"{name} x{count}" for name, count in counts)


def stored_counts(text: str) -> list[tuple[str, int]]:
    """Return the counts in a stored value. One name alone is stored with no count."""
    counts = read_counts(text) if "," in text else []
    return counts if len(counts) > 1 else []


def names_in(text: str) -> list[str]:
    """Return the names in a stored value, whether it has one or several."""
    return [name for name, _ in stored_counts(text)] or [text]


def change_names(text: str, change: Callable[[str], str]) -> str:
    """Return a stored value with each of its names changed."""
    counts = [(change(name), count) for name, count in stored_counts(text)]
    return write_counts(counts) or change(text)
