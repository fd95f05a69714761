"""Looks inside an ods file for each tab's size, and for what its plain values do not show."""

import re
from dataclasses import dataclass, field
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from fieldkit.sheets.files import grid
from fieldkit.sheets.files.cell_formats import CellOverrides, NumberWithUnit, apply_number_format
from fieldkit.sheets.files.grid import MOST_COLUMNS, MOST_ROWS, Place, cell_at, refuse_oversize

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SHOWN_WITH_UNIT = re.compile(r"-?[\d.,/ ]*\d ?((?![eE][-+]?\d)(?:[^\W\d]|[\"'°]).*)")


@dataclass
class _OdsTab:
    shown: CellOverrides = field(default_factory=CellOverrides)
    numbers: dict[Place, str] = field(default_factory=dict)  # Their text.
    column_styles: list[str] = field(default_factory=list)
    next_row: int = 0
    height: int = 0
    width: int = 0


class OdsSurvey:
    """Each tab's overrides. Every tab is loaded with the file, so their sum is bounded too."""

    def __init__(self, archive: ZipFile, name: str) -> None:
        self._name = name
        self._tabs: dict[str, _OdsTab] = {}
        self._tab = _OdsTab()  # The one that is being read.
        self._earlier_cells = 0
        self._struck_styles: set[object] = set()
        with archive.open("content.xml") as file:
            for _, element in iterparse(file):
                self._read_element(element)

    def measure(self, title: str) -> None:
        """Raise OversizeSheet if a tab is too wide."""
        refuse_oversize(self._name, 1, self._tabs[title].width)

    def find_overrides(self, title: str, *_: object) -> CellOverrides:
        return self._tabs[title].shown

    def find_shown_numbers(self, title: str, *_: object) -> dict[Place, str]:
        return self._tabs[title].numbers

    def _read_element(self, element: Element) -> None:
        """Note what one XML element says of styles, columns or rows, or finish its tab."""
        tab = self._tab
        if element.tag == f"{_STYLE}style":
            lines = (one.get(f"{_STYLE}text-line-through-style", "none") for one in element)
            if any(line != "none" for line in lines):
                self._struck_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-column":
            left = len(tab.column_styles)
            columns = range(left, min(left + _count(element, "columns-repeated"), MOST_COLUMNS))
            tab.column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * len(
                columns
            )
            if element.get(f"{_TABLE}visibility") == "collapse":
                tab.shown.marks.hidden_columns.update(columns)
        elif element.tag == f"{_TABLE}table-row":
            self._read_row(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            self._tabs[element.get(f"{_TABLE}name", "")] = tab
            self._earlier_cells += tab.height * tab.width
            self._tab = _OdsTab()

    def _read_row(self, row: Element) -> None:
        """Note a row's comments, its size and whether it is hidden, and read its cells."""
        tab = self._tab
        rows = range(tab.next_row, tab.next_row + _count(row, "rows-repeated"))
        visibility = row.get(f"{_TABLE}visibility")
        left = 0
        for cell in row:
            columns = range(left, left + _count(cell, "columns-repeated"))
            if lines := cell.findall(f"{_OFFICE}annotation/{_TEXT}p"):
                comment = "\n".join("".join(line.itertext()) for line in lines)
                tab.shown.marks.comments[rows.start, left] = comment
            if cell.get(f"{_OFFICE}value-type"):
                tab.height = rows.stop
                tab.width = max(tab.width, columns.stop)
                # A few bytes can repeat a cell a million times.
                refuse_oversize(self._name, tab.height, 1)
                if self._earlier_cells + tab.height * tab.width > grid.MOST_CELLS:
                    refuse_oversize(self._name, MOST_ROWS, max(tab.width, MOST_COLUMNS))
                self._read_cell(cell, rows, columns)
                if visibility in ("collapse", "filter"):
                    tab.shown.marks.hidden_rows.update(rows)
                    tab.shown.marks.is_filtered |= visibility == "filter"
            left = columns.stop
        tab.next_row = rows.stop

    def _read_cell(self, cell: Element, rows: range, columns: range) -> None:
        """Note whether a cell is merged or struck out, and the text that it shows."""
        tab = self._tab
        first = (rows.start, columns.start)
        bottom = rows.start + _count(cell, "rows-spanned") - 1
        right = columns.start + _count(cell, "columns-spanned") - 1
        if (bottom, right) != first:
            tab.shown.merged.append((first, (bottom, right)))
        if self._struck_styles:
            own = cell.get(f"{_TABLE}style-name", cell_at(tab.column_styles, columns.start))
            runs = (span.get(f"{_TEXT}style-name") for span in cell.iter(f"{_TEXT}span"))
            if not self._struck_styles.isdisjoint((own, *runs)):
                tab.shown.marks.struck.update(product(rows, columns))
        text = "".join(piece for line in cell.findall(f"{_TEXT}p") for piece in line.itertext())
        if override := _find_override(cell, text):
            tab.shown.texts |= dict.fromkeys(product(rows, columns), override)
        if text != cell.get(f"{_OFFICE}value", text):
            tab.numbers |= dict.fromkeys(product(rows, columns), text.replace(",", "."))


def _find_override(cell: Element, text: str) -> str:
    """Return a cell's percentage, unit, leading zeros or error, or "" if its value says all."""
    kind = cell.get(f"{_OFFICE}value-type")
    if kind == "percentage":
        return apply_number_format(float(cell.get(f"{_OFFICE}value", "")), "0%")
    if kind == "float" and (unit := _SHOWN_WITH_UNIT.fullmatch(text[:60].strip())):
        return NumberWithUnit.of(float(cell.get(f"{_OFFICE}value", "")), unit[1])
    has_leading_zero = kind == "float" and re.fullmatch(r"0\d+", text)
    return text if has_leading_zero or cell.get(f"{_CALC}value-type") == "error" else ""


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
