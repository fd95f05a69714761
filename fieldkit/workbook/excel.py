"""What Excel accepts. Past these limits it offers to repair the file, and drops what it likes."""

import re
import unicodedata

from fieldkit.workbook.cells import shorten_name

# On a sheet.
MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
MOST_LINKS = 65_530
MOST_BREAKS = 1_023
MOST_SERIES = 255  # In a chart.
LONGEST_CELL = 32_767
LONGEST_TITLE = 255
_LONGEST_NAME = 31
_LONGEST_HEADER = 100

_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_READ_AS_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def clean_text(text: str, most: int = LONGEST_CELL) -> str:
    """Return text that Excel accepts, cut to `most` UTF-16 units, of which an emoji is two."""
    if "_x" in text:
        text = _READ_AS_AN_ESCAPE.sub("_x005F_", text)
    text = _UNWRITABLE.sub("\ufffd", text)
    if len(text) * 2 <= most:
        return text
    return text.encode("utf-16-le")[: most * 2].decode("utf-16-le", "ignore")


def header_text(text: str) -> str:
    """Return text for a page header, with ampersands escaped and within Excel's length limit."""
    return clean_text(" ".join(text.split()), _LONGEST_HEADER).replace("&", "&&")


class SheetNames:
    """Hands out names that Excel accepts, each once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def claim(self, wanted: str) -> str:
        """Return a valid, unused sheet name as close to `wanted` as possible."""
        safe = "".join(
            "-" if c in "[]:*?/\\'" or not c.isprintable() or ord(c) > 0xFFFF else c
            for c in _READ_AS_AN_ESCAPE.sub("-", wanted.strip())
        )
        name = shorten_name(safe, _LONGEST_NAME)
        number = 1
        while _comparison_key(name) in self._taken:
            number += 1
            name = f"{shorten_name(safe, _LONGEST_NAME - len(str(number)) - 3)} ({number})"
        self._taken.add(_comparison_key(name))
        return name


def _comparison_key(name: str) -> str:
    return unicodedata.normalize("NFKC", name).upper().casefold()
