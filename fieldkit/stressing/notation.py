"""What drawings write in place of a plain number. Each reader returns text by field, or None."""

import re

from fieldkit.errors import UnreadableValue
from fieldkit.schema.record import Notation

_BREAKING_LOAD = r"(?:of )?(?:the )?(?:[gm]?uts|f_?p[uk]|f'?s|mbl|breaking (?:load|strength))"
_SHARE = re.compile(rf"([\d.,]+) ?(%?) ?[x*×]? ?{_BREAKING_LOAD}", re.IGNORECASE)
_FLAT = re.compile(r"(\d[^x×*]*?) ?[x×*] ?([\d.,/ ]*\d) ?(\D*)", re.IGNORECASE)
_TURNS = re.compile(r"([1-9]\d*) ?(?:[,;&] |[;&]|,(?!\d{3})| and )([1-9].*)", re.IGNORECASE)


def share_of_breaking_load(field: str) -> Notation:
    """Make a reader that gives `field` the share in "75% UTS" or "0.75 fpu"."""

    def read(text: str, unit: str) -> dict[str, str] | None:
        if found := _SHARE.fullmatch(text):
            return {field: found[1] + found[2]}
        if _SHARE.fullmatch(f"{text.rstrip('%')} {unit}"):
            return {field: text}
        if text.endswith("%"):
            raise UnreadableValue(f'"{text}" of what? Write {text} UTS for the breaking load')
        return None

    return read


def read_flat_duct(text: str, unit: str) -> dict[str, str] | None:
    """Read "70x19" as a width and a height."""
    if not (found := _FLAT.fullmatch(text)):
        return None
    width, height, unit = found[1], found[2], found[3] or unit
    return {
        "duct_width": f"{width} {unit}" if width[-1].isdigit() else width,
        "duct_height": f"{height} {unit}",
    }


def read_turns(text: str, unit: str) -> dict[str, str] | None:
    """Read "1, 3" as the first stage's turn and the later stages'."""
    found = _TURNS.fullmatch(text)
    return {"order": found[1], "later_turns": ", ".join(split_turns(found[2]))} if found else None


def split_turns(text: str) -> list[str]:
    return [turn for turn in re.split(r"[,;&\s]+|and", text) if turn]
