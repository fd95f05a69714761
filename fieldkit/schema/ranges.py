"""Several names written as one, such as "313 THRU 329" or "S1-S4, S7 & S9"."""

import re

from fieldkit.errors import UnreadableValue
from fieldkit.schema.names import name_key, tidy_name
from fieldkit.units.numbers import normalise_text

LONGEST_RUN = 2000
_BETWEEN_ITEMS = re.compile(r" ?(?:[,;&]|\band\b) ?", re.IGNORECASE)
_THROUGH = re.compile(r" (?:to|thru\.?|through) | ?~ ?", re.IGNORECASE)
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})([^0-9]*)")


def expand_names(text: str) -> list[str]:
    """Return each name that the text stands for. A plain name gives itself."""
    items = [item for item in _BETWEEN_ITEMS.split(tidy_name(normalise_text(text))) if item]
    names: list[str] = []
    for item in items:
        run = _expand_item(item)
        before = _NUMBERED.fullmatch(names[-1]) if names else None
        # In "S1, 2 & 5" the bare numbers share the first one's letters.
        names += [before[1] + name if before and name.isdecimal() else name for name in run]
        if len(names) > LONGEST_RUN:
            raise UnreadableValue(f"names more than the limit of {LONGEST_RUN:,}")
    if len(set(map(name_key, names))) < len(names):
        raise UnreadableValue(f'"{text}" names one of them twice')
    return names if len(names) > 1 else [text]


def _expand_item(item: str) -> list[str]:
    """Return the names in a range such as "S1 to S9" or "101-104", or else the name alone."""
    if len(ends := _THROUGH.split(item)) > 1:
        if len(ends) > 2 or not (run := count_between(*ends)):
            raise UnreadableValue(f'"{item}" is not a rising range, such as S1 to S9')
        return run
    for dash in re.finditer(" ?- ?", item):
        if len(run := count_between(item[: dash.start()], item[dash.end() :])) > 1:
            return run
    if re.fullmatch(r"[0-9]+[A-Za-z]? ?- ?[0-9]+[A-Za-z]?", item):
        raise UnreadableValue(f'"{item}" is not a rising range, such as 101-104: list the names')
    return [item]


def count_between(first: str, last: str) -> list[str]:
    """Return the names from `first` to `last`, or none unless only a rising number differs."""
    start = _NUMBERED.fullmatch(first)
    end = _NUMBERED.fullmatch(last)
    if not (start and end):
        return []
    if (end[1] + end[3]).casefold() not in ("", (start[1] + start[3]).casefold()):
        return []
    numbers = range(int(start[2]), int(end[2]) + 1)
    if len(numbers) > LONGEST_RUN:
        raise UnreadableValue(f"names more than the limit of {LONGEST_RUN:,}")
    return [f"{start[1]}{number:0{len(start[2])}}{start[3]}" for number in numbers]


def looks_like_range(text: str) -> bool:
    try:
        return len(expand_names(text)) > 1
    except UnreadableValue:
        return False
