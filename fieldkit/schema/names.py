"""Things are known by name, whatever its case or spacing."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache


def tidy_name(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).replace("\u200b", "").split())


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    return tidy_name(name).casefold()


def same_name(first: str, second: str) -> bool:
    return name_key(first) == name_key(second)


def natural_order(name: str) -> list[str | int]:
    """Sorts S2 before S10."""
    parts = re.split(r"(\d+)", name_key(name))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def listed(names: Iterable[str], most: int = 4) -> str:
    """A few of the names, and how many more there are."""
    names = list(dict.fromkeys(names))
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def counted(count: int, thing: str, things: str = "") -> str:
    return f"{count} {thing if count == 1 else things or thing + 's'}"
