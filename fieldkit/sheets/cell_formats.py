"""What a spreadsheet shows and a reader of values drops: errors, percentages, zeros, merges.

Without it `#REF!` would be read as a blank, 2% as 0.02 and the name 007 as 7.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from fieldkit.sheets.grid import RawCell, refuse_oversize

Place = tuple[int, int]  # Row and column, from 0.

_XLSX_CELL = re.compile(rb'[<:]c (?:[^<>]{0,99} )?r="([A-Z]{1,3})(\d{1,9})"[^<>/]{0,200}>')
_XLSX_FORMAT = re.compile(rb'numFmtId="(?:9|10)"|formatCode="(?:[^"]{0,99}%|00+")')
_XLSX_UNCALCULATED = re.compile(
    rb'<c (?![^<>]{0,200}t="str")[^<>]{0,200}><f[^<>]{0,200}>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


@dataclass
class CellOverrides:
    texts: dict[Place, str] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)  # First and last cell.

    def apply_to(self, rows: list[list[RawCell]]) -> list[list[RawCell]]:
        for (row, column), text in self.texts.items():
            _put(rows, row, column, text)
        for (top, left), (bottom, _) in self.merged:
            # A cell merged down its column applies to each of those rows.
            if top < len(rows) and left < len(rows[top]):
                for row in range(top + 1, min(bottom + 1, len(rows))):
                    _put(rows, row, left, rows[top][left])
        return rows


def apply_number_format(value: float, number_format: str) -> str:
    """The number as text, if its format changes what it means. Otherwise empty."""
    if re.search(r"[0#]\s*%", number_format):
        percent = f"{value * 100:.12g}"
        # 1.234 could be taken for a thousand and more; 1.2340 cannot.
        return f"{percent}0%" if re.search(r"\.\d{3}$", percent) else f"{percent}%"
    if re.fullmatch("00+", number_format) and value >= 0 and float(value).is_integer():
        return str(int(value)).zfill(len(number_format))
    return ""


def _put(rows: list[list[RawCell]], row: int, column: int, cell: RawCell) -> None:
    rows += [[] for _ in range(row + 1 - len(rows))]
    rows[row] += [""] * (column + 1 - len(rows[row]))
    rows[row][column] = cell


class XlsxSurvey:
    """A quick look, which refuses an oversize sheet and spares most files a slow second read."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self.has_merges = self._has_formats = self._has_errors = self._uncalculated = False
        for part in archive.namelist():
            if part == "xl/styles.xml":
                self._has_formats = bool(_XLSX_FORMAT.search(archive.read(part)))
            elif part.startswith("xl/worksheets/") and part.endswith(".xml"):
                xml = archive.read(part)
                refuse_oversize(name, *_xlsx_extent(xml))
                self.has_merges |= b"mergeCell" in xml
                self._has_errors |= b' t="e"' in xml
                self._uncalculated |= b"<f" in xml and bool(_XLSX_UNCALCULATED.search(xml))

    def shown(self, content: bytes, title: str, rows: list[list[RawCell]]) -> CellOverrides:
        shown = CellOverrides()
        if self._has_formats or self._has_errors:
            for place, cell in _xlsx_cells(content, title, values=True):
                if cell.data_type == "e":
                    shown.texts[place] = str(cell.value)
                elif cell.data_type == "n" and (
                    text := apply_number_format(cell.value, cell.number_format)
                ):
                    shown.texts[place] = text
        if self._uncalculated:
            for (row, column), cell in _xlsx_cells(content, title, values=False):
                is_blank = row >= len(rows) or rows[row][column : column + 1] in ([], [""])
                if cell.data_type == "f" and is_blank:
                    shown.texts.setdefault((row, column), getattr(cell.value, "text", cell.value))
        return shown


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, set()
    for cell in _XLSX_CELL.finditer(xml):
        rows = max(rows, int(cell[2]))
        letters.add(cell[1])
    columns = (sum((c - 64) * 26**i for i, c in enumerate(reversed(word))) for word in letters)
    return rows, max(columns, default=0)


def _xlsx_cells(content: bytes, title: str, values: bool) -> Iterator[tuple[Place, Any]]:
    from openpyxl import load_workbook

    with warnings.catch_warnings(action="ignore"):  # Of features that openpyxl would not keep.
        sheet: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=values)[title]
        sheet.reset_dimensions()
        for row in sheet.iter_rows():
            yield from (((c.row - 1, c.column - 1), c) for c in row if c.value is not None)


def read_ods_overrides(archive: zipfile.ZipFile, name: str) -> dict[str, CellOverrides]:
    """By sheet. Refuses an oversize one, since a few bytes can repeat a cell a million times."""
    sheets, shown, top, widest = {}, CellOverrides(), 0, 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == f"{_TABLE}table":
                sheets[element.get(f"{_TABLE}name", "")], shown, top, widest = (
                    shown,
                    CellOverrides(),
                    0,
                    0,
                )
            elif element.tag == f"{_TABLE}table-row":
                rows, left = range(top, top + _count(element, "rows-repeated")), 0
                for cell in element:
                    columns = range(left, left + _count(cell, "columns-repeated"))
                    if cell.get(f"{_OFFICE}value-type"):
                        widest = max(widest, columns.stop)
                        refuse_oversize(name, rows.stop, widest)
                        _note_ods_cell(shown, cell, rows, columns)
                    left = columns.stop
                top = rows.stop
                element.clear()
    return sheets


def _count(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", 1))


def _note_ods_cell(shown: CellOverrides, cell: Element, rows: range, columns: range) -> None:
    if (span := _count(cell, "rows-spanned")) > 1:
        shown.merged.append(((rows.start, columns.start), (rows.start + span - 1, columns.start)))
    kind, text = cell.get(f"{_OFFICE}value-type"), "".join(cell.itertext())
    if kind == "percentage":
        text = apply_number_format(float(cell.get(f"{_OFFICE}value", "")), "0%")
    is_padded = kind == "float" and re.fullmatch(r"0\d+", text)
    if kind == "percentage" or is_padded or cell.get(f"{_CALC}value-type") == "error":
        shown.texts |= dict.fromkeys(product(rows, columns), text)
