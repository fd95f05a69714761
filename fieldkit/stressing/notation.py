"""What drawings write in place of a plain number. Each reader returns text by field, or None."""

import re

from fieldkit.errors import UnreadableValue
from fieldkit.schema.record import Notation
from fieldkit.stressing.steel import STEEL

_BREAKING_LOAD = r"(?:of )?(?:the )?(?:[gm]?uts|f_?p[uk]|f'?s|mbl|breaking (?:load|strength))"
_SHARE = re.compile(rf"([\d.,]+) ?(%?) ?[x*×]? ?{_BREAKING_LOAD}", re.IGNORECASE)
_FLAT = re.compile(r"(\d[^x×*]*?) ?[x×*] ?([\d.,/ ]*\d) ?(\D*)", re.IGNORECASE)
_CABLE = re.compile(r"([1-9]\d{0,2}) ?[-TKx×*Øφ] ?(\.?\d.*)|T ?(\d.*)", re.IGNORECASE)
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
    width = found[1]
    height = found[2]
    unit = found[3] or unit
    return {
        "duct_width": f"{width} {unit}" if width[-1].isdigit() else width,
        "duct_height": f"{height} {unit}",
    }


def read_cable_name(text: str, unit: str) -> dict[str, str] | None:
    """Read "12T13" or "19 x 0.6" as a count of strands and their size."""
    if not (found := _CABLE.fullmatch(text)):
        return None
    size = found[2] or found[3]
    meant = {"size": STEEL["trade_sizes"].get(size, size)}
    return meant | ({"strands": found[1]} if found[1] else {})


def describe_trade_size(text: str) -> str:
    """Return what the 13 or 15 in a cable's name is taken as, or "" if the name has neither."""
    found = _CABLE.fullmatch(text.strip())
    size = (found[2] or found[3]) if found else ""
    if size not in STEEL["trade_sizes"]:
        return ""
    return f"Took T{size} as {STEEL['trade_sizes'][size]}: give the size itself if it is another."


def read_turns(text: str, unit: str) -> dict[str, str] | None:
    """Read "1, 3" as the first stage's turn and the later stages'."""
    found = _TURNS.fullmatch(text)
    return {"order": found[1], "later_turns": ", ".join(split_turns(found[2]))} if found else None


def split_turns(text: str) -> list[str]:
    return [turn for turn in re.split(r"[,;&\s]+|and", text) if turn]
