"""Looks inside an ods file for each tab's size, and for what its plain values do not show."""

import re
import zipfile
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from fieldkit.sheets.files.cell_formats import CellOverrides, NumberWithUnit, apply_number_format
from fieldkit.sheets.files.grid import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, refuse_oversize

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SHOWN_WITH_UNIT = re.compile(r"-?[\d.,/ ]*\d ?((?![eE][-+]?\d)(?:[^\W\d]|[\"'°]).*)")


class OdsSurvey:
    """Each tab's overrides. Every tab is loaded with the file, so their sum is bounded too."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.overrides: dict[str, CellOverrides] = {}
        self._name, self._widths = name, dict[str, int]()
        self._struck_styles: set[str | None] = set()
        self._column_styles: list[str | None] = []
        self._shown, self._top, self._height, self._width, self._cells = CellOverrides(), 0, 0, 0, 0
        with archive.open("content.xml") as file:
            for _, element in iterparse(file):
                self._read_element(element)

    def measure(self, title: str) -> None:
        """Raise OversizeSheet if a tab is too wide."""
        refuse_oversize(self._name, 1, self._widths[title])

    def _read_element(self, element: Element) -> None:
        if element.tag == f"{_STYLE}style":
            if any(
                one.get(f"{_STYLE}text-line-through-style", "none") != "none" for one in element
            ):
                self._struck_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}table-column":
            left = len(self._column_styles)
            columns = range(left, min(left + _count(element, "columns-repeated"), MOST_COLUMNS))
            self._column_styles += [element.get(f"{_TABLE}default-cell-style-name")] * len(columns)
            if element.get(f"{_TABLE}visibility") == "collapse":
                self._shown.marks.hidden_columns.update(columns)
        elif element.tag == f"{_TABLE}table-row":
            self._read_row(element)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            title = element.get(f"{_TABLE}name", "")
            self.overrides[title], self._widths[title] = self._shown, self._width
            self._cells += self._height * self._width
            self._shown, self._column_styles = CellOverrides(), []
            self._top = self._height = self._width = 0

    def _read_row(self, row: Element) -> None:
        rows, left = range(self._top, self._top + _count(row, "rows-repeated")), 0
        visibility, marks = row.get(f"{_TABLE}visibility"), self._shown.marks
        for cell in row:
            columns = range(left, left + _count(cell, "columns-repeated"))
            if cell.get(f"{_OFFICE}value-type"):
                self._height, self._width = rows.stop, max(self._width, columns.stop)
                # A few bytes can repeat a cell a million times.
                if rows.stop > MOST_ROWS or self._cells + rows.stop * self._width > MOST_CELLS:
                    refuse_oversize(self._name, rows.stop, self._width)
                    refuse_oversize(self._name, MOST_ROWS, MOST_COLUMNS)
                self._read_cell(cell, rows, columns)
                if visibility in ("collapse", "filter"):
                    marks.hidden_rows.update(rows)
                    marks.is_filtered |= visibility == "filter"
            left = columns.stop
        self._top = rows.stop

    def _read_cell(self, cell: Element, rows: range, columns: range) -> None:
        shown, top, left = self._shown, rows.start, columns.start
        down, across = _count(cell, "rows-spanned") - 1, _count(cell, "columns-spanned") - 1
        if down or across:
            shown.merged.append(((top, left), (top + down, left + across)))
        if self._struck_styles:
            own = cell.get(f"{_TABLE}style-name") or next(iter(self._column_styles[left:]), None)
            runs = (span.get(f"{_TEXT}style-name") for span in cell.iter(f"{_TEXT}span"))
            if not self._struck_styles.isdisjoint((own, *runs)):
                shown.marks.struck.update(product(rows, columns))
        kind = cell.get(f"{_OFFICE}value-type")
        text = "".join(piece for line in cell.findall(f"{_TEXT}p") for piece in line.itertext())
        if kind == "percentage":
            text = apply_number_format(float(cell.get(f"{_OFFICE}value", "")), "0%")
        elif kind == "float" and (unit := _SHOWN_WITH_UNIT.fullmatch(text[:60].strip())):
            text = NumberWithUnit.of(float(cell.get(f"{_OFFICE}value", "")), unit[1])
        elif not (kind == "float" and re.fullmatch(r"0\d+", text)):
            text = text if cell.get(f"{_CALC}value-type") == "error" else ""
        if text:
            shown.texts |= dict.fromkeys(product(rows, columns), text)


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))
