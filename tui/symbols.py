"""A plain set of symbols, for consoles whose fonts lack the usual ones."""

import os
import sys

# One character for one, so that columns stay in line.
_PLAIN = dict(zip("✓✗›‹●○▲▼►◄↑↓→←…−–—×▏", "+x><*o^v><^v><~---x|", strict=True))
# Charts use both.
_BRAILLE_DOTS = range(0x2801, 0x2900)
_PART_BLOCKS = range(0x2596, 0x25A0)
PLAIN_SYMBOLS = (
    dict.fromkeys(_BRAILLE_DOTS, "·")
    | dict.fromkeys(_PART_BLOCKS, "■")
    | {0x2800: " "}
    | {ord(symbol): plain for symbol, plain in _PLAIN.items()}
)


def needs_plain_symbols() -> bool:
    """Return whether this is the old Windows console or Linux's bare one, or the user asked."""
    if chosen := os.environ.get("FIELDKIT_SYMBOLS"):
        return chosen.lower() == "plain"
    is_modern = any(map(os.environ.get, ("WT_SESSION", "TERM_PROGRAM")))
    return os.environ.get("TERM") == "linux" or (sys.platform == "win32" and not is_modern)
