"""Numbers as people write them: fractions, either decimal mark, grouping, any script's digits."""

import math
import re
import unicodedata

from fieldkit.errors import AmbiguousValue, UnreadableValue

LONGEST_VALUE = 80

# Which character is the decimal mark where the digits alone cannot say, as in 1,650.
POINT = "."
COMMA = ","
UNSAID = ""  # A point is decimal; a comma before three digits is refused.
DISPUTED = "?"  # Both are refused before three digits.
MARK_NAMES = {"point": POINT, "comma": COMMA}

_LOOKALIKES = {
    **dict.fromkeys("−–—‐‑", "-"),
    **dict.fromkeys("’‘′´", "'"),
    **dict.fromkeys("”“″", '"'),
    **dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", ""),
    **{chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)},  # Full-width forms.
    "⁄": "/",
}
# Any other denominator is likelier to be two readings, or a date, than a fraction.
_DENOMINATORS = (2, 3, 4, 5, 6, 8, 10, 12, 16, 32, 64)
_FRACTION = re.compile(r"(?:(\d+)(?: +| *- *))?(\d+) */ *(\d+)(?![\d.,])")
_SPACED = re.compile(r"[1-9]\d{0,2}(?:[ ']\d{3})+(?![\d/])(?:[.,]\d+)?")
_DIGITS = re.compile(r"[.,]?\d[\d.,]*")
_EXPONENT = re.compile(r"[eE][-+]?\d{1,3}(?!\d)")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:_\d{3})+|[1-9]\d?(?:_\d{2})+_\d{3}")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


def normalise_text(text: str) -> str:
    """Return `text` with ASCII digits, signs, quotes and letters, and single spaces."""
    if not text.isascii():
        text = "".join(map(_plain_character, text))
    return " ".join(text.split())


def _plain_character(character: str) -> str:
    if character.isdecimal():
        return str(unicodedata.decimal(character))
    if unicodedata.name(character, "").startswith("VULGAR FRACTION"):
        return " " + unicodedata.normalize("NFKC", character).replace("⁄", "/")
    return _LOOKALIKES.get(character, character)


def leading_number(text: str, mark: str = UNSAID) -> tuple[float, str]:
    """Return the unsigned number that starts normalised `text`, and the text after it."""
    if match := _FRACTION.match(text):
        whole, top, bottom = (int(part or 0) for part in match.groups())
        if bottom not in _DENOMINATORS or top >= bottom:  # 71/4 is 7 1/4 with its space missed.
            raise UnreadableValue(f'"{match[0]}" is not a fraction such as 3/4 or 7 1/4')
        return whole + top / bottom, text[match.end() :].strip()
    if match := _SPACED.match(text):
        digits = re.sub("[ ']", "", match[0]).replace(",", ".")
    elif match := _DIGITS.match(text):
        digits = _without_grouping(match[0], mark)
    else:
        raise UnreadableValue(f'"{text}" is not a number')
    end = match.end()
    if exponent := _EXPONENT.match(text, end):
        digits = digits + exponent[0]
        end = exponent.end()
    value = float(digits)
    if not math.isfinite(value):
        raise UnreadableValue(f'"{text}" is too large')
    return value, text[end:].strip()


def _without_grouping(digits: str, mark: str) -> str:
    """Return a number such as "1,650.5" or "1.650,5" as "1650.5". `mark` settles "1,650"."""
    separators = [character for character in digits if character in ".,"]
    if not separators:
        return digits
    last = separators[-1]
    if _AMBIGUOUS.fullmatch(digits):
        if mark == DISPUTED or (mark == UNSAID and last == COMMA):
            raise AmbiguousValue(
                f'"{digits}" could be {digits.replace(last, "")} or {digits.replace(last, ".")}: '
                "it is ambiguous. Write it another way, or set the decimal mark"
            )
        is_decimal = last == (mark or POINT)
    else:
        is_decimal = separators.count(last) == 1
    whole, _, decimals = digits.rpartition(last) if is_decimal else (digits, "", "")
    grouping = set(whole) & {".", ","}
    if len(grouping) > 1 or (grouping and not _GROUPED.fullmatch(re.sub("[.,]", "_", whole))):
        raise UnreadableValue(f'"{digits}" is not a number: its separators are out of place')
    return f"{re.sub('[.,]', '', whole) or 0}.{decimals or 0}"


def detect_decimal_mark(text: str) -> str:
    """Return the decimal mark that `text` proves, or UNSAID."""
    text = normalise_text(text[:LONGEST_VALUE]).lstrip("+- ")
    match = _SPACED.match(text) or _DIGITS.match(text)
    if not match or _AMBIGUOUS.fullmatch(match[0]) or match[0][-1] in ".,":
        return UNSAID
    separators = [character for character in match[0] if character in ".,"]
    if not separators:
        return UNSAID
    last = separators[-1]
    return last if separators.count(last) == 1 else {POINT: COMMA, COMMA: POINT}[last]
