"""The text that a key types, however the terminal reports that key."""

import unicodedata

from textual.keys import key_to_character

# Under the kitty keyboard protocol these arrive as a name, with no character.
_KEYPAD = {
    "decimal": ".",
    "separator": ",",
    "subtract": "-",
    "add": "+",
    "divide": "/",
    "multiply": "*",
    "equal": "=",
}


def typed_text(key: str, character: str | None) -> str:
    """Return the character that a key types, or "" for a command or control key.

    `str.isprintable` is too strict for this: it refuses the joiners that Bengali needs.
    """
    text = character or _KEYPAD.get(key) or key_to_character(key) or ""
    return text if len(text) == 1 and unicodedata.category(text) != "Cc" else ""
