"""Restores what a spreadsheet shows and its values lack: `#REF!`, 2%, 007, units, merged cells."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Self

from fieldkit.sheets.files.grid import HEADER_WITHIN, Marks, Place, RawCell

# A format's digits, the commas that each divide by 1,000, and what is written after them.
_SUFFIXED = re.compile(r'(?:\[[^\]]*\]|"[^"]*"|\\.|[^0#?"\\\[])*[0#?./ ,]*[0#?](,*)([^0#?].*)')
_LITERAL = r'(?:"[^"]*"|\\.)*'
_DIGITS_AND_LITERALS = re.compile(rf"({_LITERAL})(General|#*(0+)(?:\.(0+))?)({_LITERAL})")


class NumberWithUnit(str):
    """A number with the unit that its cell's format shows, such as "180 kg/cm2"."""

    number: float

    @classmethod
    def of(cls, number: float, unit: str) -> Self:
        made = cls(format_with_unit(number, unit))
        made.number = number
        return made


@dataclass
class CellOverrides:
    """What one tab shows, where that differs from its plain values."""

    texts: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # First and last cell.
    marks: Marks = field(default_factory=Marks)

    def apply_to(self, rows: list[list[RawCell]]) -> list[list[RawCell]]:
        """Return the rows as they are shown. A cell merged down applies to each of its rows."""
        for (row, column), text in self.texts.items():
            _put(rows, row, column, text)
        for (top, left), (bottom, right) in self.merged:
            if top < len(rows) and left < len(rows[top]):
                below = range(top + 1, min(bottom + 1, len(rows)))
                for row in below:
                    _put(rows, row, left, rows[top][left])
                if below:
                    self.marks.down.append((left, top, below[-1]))
                if (top, left) in self.marks.struck:
                    self.marks.struck.update((row, left) for row in below)
                if right > left and top < HEADER_WITHIN:
                    self.marks.across += [(row, left, right) for row in (top, *below[:2])]
        return rows


def format_with_unit(value: float, unit: str) -> RawCell:
    """Return a number and its unit as text that reads the same under either decimal mark."""
    if not unit:
        return value
    text = f"{value:.12g}"
    if re.search(r"\.\d{3}$", text):
        text += "0"  # 1.234 could be taken for a thousand and more; 1.2340 cannot.
    return text + unit if unit == "%" else f"{text} {unit}"


def add_unit(cell: RawCell, unit: str) -> RawCell:
    """Return a cell with a unit after it, unless it has one of its own."""
    if isinstance(cell, int | float):
        return format_with_unit(cell, unit)
    return f"{cell} {unit}" if unit and str(cell)[-1:].isnumeric() else cell


def show_number(value: float, number_format: str) -> str:
    """Return a number as a simple format shows it, such as 1.10 or T01. Any other gives ""."""
    found = _DIGITS_AND_LITERALS.fullmatch(re.sub("_.", "", number_format.partition(";")[0]))
    if not found:
        return ""
    before, _, zeros, decimals, after = found.groups("")
    digits = f"{value:.{len(decimals)}f}" if zeros else f"{value:.15g}"
    whole, point, fraction = digits.partition(".")
    return re.sub(r'["\\]', "", f"{before}{whole.zfill(len(zeros))}{point}{fraction}{after}")


def apply_number_format(value: float, number_format: str) -> str:
    """Return the number as text if its format changes what it means, and otherwise ""."""
    if re.search(r"[0#]\s*%", number_format):
        return str(format_with_unit(value * 100, "%"))
    if re.fullmatch("00+", number_format) and value >= 0 and float(value).is_integer():
        return str(int(value)).zfill(len(number_format))
    thousands, unit = unit_in_format(number_format)
    return NumberWithUnit.of(value / 1000**thousands if thousands else value, unit) if unit else ""


@lru_cache(maxsize=256)
def unit_in_format(number_format: str) -> tuple[int, str]:
    """Return how many times a format divides by 1,000, and the unit that it writes, if any."""
    section = re.sub("general", "0", number_format[:100].partition(";")[0], flags=re.IGNORECASE)
    section = re.sub(r"\\ (?=[#?])", " ", re.sub(r"[eE][-+]0+|(?<=\?/)\d+", "0", section))
    if not (found := _SUFFIXED.fullmatch(section)):
        return 0, ""
    pieces = re.findall(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(.)', found[2])
    unit = "".join(map("".join, pieces)).strip(" ()")
    return len(found[1]), unit if re.search(r"[^\W\d]|[\"'%°]", unit) else ""


def _put(rows: list[list[RawCell]], row: int, column: int, cell: RawCell) -> None:
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = cell
