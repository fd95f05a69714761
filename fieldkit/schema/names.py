"""Things are known by name, whatever its case or spacing."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from fieldkit.units.numbers import normalise_text

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


def tidy_name(name: str) -> str:
    if not name.isascii():
        name = unicodedata.normalize("NFC", name).translate(_INVISIBLE)
    return " ".join(name.split())


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Return the form in which names are compared.

    S1 is the same name in Bengali digits, and G-1 with any dash. Record ids depend on this.
    """
    return normalise_text(tidy_name(name)).casefold()


def same_name(first: str, second: str) -> bool:
    return name_key(first) == name_key(second)


def natural_order(name: str) -> list[str | int]:
    """Return a key that sorts S2 before S10."""
    parts = re.split(r"(\d+)", name_key(name))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def join_names(names: Iterable[str], most: int = 4) -> str:
    """Return a few of the names, and how many more there are."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def format_count(count: int, thing: str, things: str = "") -> str:
    return f"{count} {thing if count == 1 else things or thing + 's'}"
