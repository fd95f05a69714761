"""Looks inside an xlsx file for each tab's size, and for what its plain values do not show."""

import html
import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree.ElementTree import fromstring

from fieldkit.sheets.files.cell_formats import CellOverrides, apply_number_format, unit_in_format
from fieldkit.sheets.files.grid import MOST_COLUMNS, Marks, Place, RawCell, cell_at, refuse_oversize

_CHUNK, _TAIL = 2**22, 2**15  # In bytes.
_CELL = re.compile(rb'[<:]c (?:[^<>]{0,99} )?r="([A-Z]{1,9})(\d{1,12})"[^<>/]{0,200}>')
_UNPLACED_CELL = re.compile(rb"[<:]c(?: [st]=\"\w+\"){0,2}>")
_PERCENT_OR_ZEROS = re.compile(rb'numFmtId="(?:9|10)"|formatCode="(?:[^"]{0,99}%|00+")')
_STRIKE = re.compile(rb'[<:]strike(?! val="(?:0|false)")')
_HIDDEN = re.compile(rb'[<:](row|col) ([^<>]{0,300}hidden="(?:1|true)"[^<>]{0,300})>')
_UNCALCULATED = re.compile(
    rb'<c (?![^<>]{0,200}t="str")[^<>]{0,200}><f[^<>]{0,200}>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)


@dataclass
class _TabSurvey:
    """What a quick look at one tab's XML found."""

    marks: Marks = field(default_factory=Marks)
    has_merges: bool = False
    has_errors: bool = False
    has_uncalculated: bool = False


class XlsxSurvey:
    """A quick look at the XML. It spares most files a second, slow reading by openpyxl."""

    def __init__(self, archive: zipfile.ZipFile, content: bytes, name: str) -> None:
        self._archive, self._content, self._name = archive, content, name
        self._tabs: dict[str, _TabSurvey] = {}
        self._books: dict[bool, Any] = {}
        self._has_formats = self._has_strikes = self._is_1904 = False
        for xml in self._chunks("xl/styles.xml"):
            codes = re.findall(r'formatCode="([^"]*)"', xml.decode("utf-8", "replace"))
            self._has_formats |= bool(_PERCENT_OR_ZEROS.search(xml))
            self._has_formats |= any(unit_in_format(html.unescape(code))[1] for code in codes)
            self._has_strikes |= bool(_STRIKE.search(xml))
        self._has_strikes |= any(map(_STRIKE.search, self._chunks("xl/sharedStrings.xml")))
        self.parts = self._find_parts()

    def _find_parts(self) -> dict[str, str]:
        """Return the name in the archive of each tab's XML, by the tab's title."""
        links = fromstring(self._archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        book, parts = fromstring(self._archive.read("xl/workbook.xml")), {}
        self._is_1904 = any(one.get("date1904") in ("1", "true") for one in book)
        for tab in book.iterfind("{*}sheets/{*}sheet"):
            target = targets[next(value for key, value in tab.items() if key.endswith("}id"))]
            target = target if target.startswith("xl/") else posixpath.join("xl", target)
            parts[tab.get("name", "")] = posixpath.normpath(target).lstrip("/")
        return parts

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Yield a part of the archive in pieces that end between rows, to bound the memory."""
        names = [name for name in self._archive.namelist() if name.lower() == part.lower()]
        for name in names:
            with self._archive.open(name) as file:
                rest = b""
                while piece := file.read(_CHUNK):
                    piece = rest + piece
                    cut = piece.rfind(b"row>") + 4 if b"row>" in piece else piece.rfind(b">") + 1
                    cut = cut or len(piece)
                    yield piece[:cut]
                    rest = piece[cut:]
                yield rest

    def measure(self, title: str) -> _TabSurvey:
        """Return the survey of a tab, or raise OversizeSheet."""
        if title in self._tabs:
            return self._tabs[title]
        tab, rows, columns, unplaced = _TabSurvey(Marks(counts_from_1904=self._is_1904)), 0, 0, 0
        # The end of each piece is enough to refuse most oversize tabs, and is far quicker to read.
        for xml in self._chunks(self.parts[title]):
            refuse_oversize(self._name, *_find_extent(xml[-_TAIL:]))
        for xml in self._chunks(self.parts[title]):
            if any(extent := _find_extent(xml)):
                rows, columns = max(rows, extent[0]), max(columns, extent[1])
            elif _UNPLACED_CELL.search(xml):  # Some programs write no addresses.
                unplaced += xml.count(b"</row>")
                widths = (len(_UNPLACED_CELL.findall(row)) for row in xml.split(b"</row>"))
                columns = max(columns, *widths)
            refuse_oversize(self._name, max(rows, unplaced), columns)
            tab.has_merges |= b"mergeCell" in xml
            tab.has_errors |= b' t="e"' in xml
            tab.has_uncalculated |= b"<f" in xml and bool(_UNCALCULATED.search(xml))
            tab.marks.is_filtered |= b"filterColumn" in xml
            if b"strike" in xml:
                tab.marks.struck.update(_cells_with_struck_text(xml))
            if b'hidden="1"' in xml or b'hidden="true"' in xml:
                _note_hidden(tab.marks, xml)
        self._tabs[title] = tab
        return tab

    def find_overrides(self, title: str, rows: list[list[RawCell]], most: int) -> CellOverrides:
        """Return what a tab shows in its first `most` rows, beyond the plain values in `rows`."""
        tab = self.measure(title)
        shown = CellOverrides(marks=tab.marks)
        if self._has_formats or self._has_strikes or tab.has_errors:
            for place, cell in self._cells(title, most, values=True):
                if self._has_strikes and _is_struck(cell):
                    shown.marks.struck.add(place)
                if cell.data_type == "e":
                    shown.texts[place] = str(cell.value)
                elif cell.data_type == "n" and (
                    text := apply_number_format(cell.value, cell.number_format)
                ):
                    shown.texts[place] = text
        if tab.has_uncalculated:
            for (row, column), cell in self._cells(title, most, values=False):
                if cell.data_type == "f" and (row >= len(rows) or cell_at(rows[row], column) == ""):
                    formula = getattr(cell.value, "text", cell.value)
                    shown.texts.setdefault((row, column), str(formula))
        return shown

    def _cells(self, title: str, most: int, values: bool) -> Iterator[tuple[Place, Any]]:
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"):  # Of features that openpyxl would not keep.
            if values not in self._books:
                self._books[values] = load_workbook(
                    io.BytesIO(self._content), read_only=True, data_only=values, rich_text=True
                )
            sheet = self._books[values][title]
            sheet.reset_dimensions()
            for row in sheet.iter_rows(max_row=most):
                yield from (((c.row - 1, c.column - 1), c) for c in row if c.value is not None)


def _find_extent(xml: bytes) -> tuple[int, int]:
    """Return the last row and the last column that hold a value, counted from 1."""
    cells = _CELL.findall(xml)
    rows, letters = {cell[1] for cell in cells}, {cell[0] for cell in cells}
    return max(map(int, rows), default=0), max(map(_column_number, letters), default=0)


def _is_struck(cell: Any) -> bool:
    """Say whether a cell, or any run of its text, is struck out."""
    runs = cell.value if isinstance(cell.value, list) else ()
    return any(getattr(getattr(one, "font", None), "strike", False) for one in (cell, *runs))


def _cells_with_struck_text(xml: bytes) -> Iterator[Place]:
    """Yield the cells whose own text has a run that is struck out."""
    for piece in xml.split(b"</c>"):
        if _STRIKE.search(piece) and (cells := _CELL.findall(piece)):
            yield int(cells[-1][1]) - 1, _column_number(cells[-1][0]) - 1


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters)))


def _note_hidden(marks: Marks, xml: bytes) -> None:
    for tag, text in _HIDDEN.findall(xml):
        said = {key: int(n) for key, n in re.findall(rb'\b(r|min|max)="(\d{1,9})"', text)}
        if tag == b"row" and b"r" in said:
            marks.hidden_rows.add(said[b"r"] - 1)
        elif b"min" in said:
            marks.hidden_columns.update(
                range(said[b"min"] - 1, min(said.get(b"max", 0), MOST_COLUMNS))
            )
