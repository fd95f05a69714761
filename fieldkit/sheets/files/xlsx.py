"""Looks inside an xlsx file for each tab's size, and for what its plain values do not show."""

import html
import io
import posixpath
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

from fieldkit.sheets.files import cell_formats
from fieldkit.sheets.files.cell_formats import CellOverrides, apply_number_format
from fieldkit.sheets.files.grid import MOST_COLUMNS, Marks, Place, RawCell, cell_at, refuse_oversize

_CHUNK_BYTES = 2**22
_TAIL_BYTES = 2**15
# Some programs give each tag a prefix, as in <x:c>, and some give a cell no address.
_CELL = re.compile(rb'[<:]c (?:[^<>]{0,99} )?r="([A-Z]{1,9})(\d{1,12})"[^<>/]{0,200}>')
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?: [st]=\"\w+\"){0,2}>")
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_PERCENT_OR_ZEROS = re.compile(rb'numFmtId="(?:9|10)"|formatCode="(?:[^"]{0,99}%|00+")')
_STRIKE = re.compile(rb'[<:]strike(?! val="(?:0|false)")')
_HIDDEN = re.compile(rb'[<:](row|col) ([^<>]{0,300}hidden="(?:1|true)"[^<>]{0,300})>')
_UNCALCULATED = re.compile(
    rb'<c (?![^<>]{0,200}t="str")[^<>]{0,200}><f[^<>]{0,200}>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_THREAD_PREAMBLE = re.compile(r"\A\[Threaded comment\].*?Comment:", re.DOTALL)


@dataclass
class _TabSurvey:
    """What a quick look at one tab's XML found."""

    marks: Marks
    has_merges: bool = False
    has_errors: bool = False
    has_uncalculated: bool = False


class XlsxSurvey:
    """A quick look at the XML. It spares most files a second, slow reading by openpyxl."""

    def __init__(self, archive: ZipFile, content: bytes, name: str) -> None:
        self._archive = archive
        self._content = content
        self._name = name
        self._tabs: dict[str, _TabSurvey] = {}
        self._books: dict[bool, Any] = {}
        styles = self._read_part("xl/styles.xml")
        codes = re.findall(r'formatCode="([^"]*)"', styles.decode("utf-8", "replace"))
        has_units = any(cell_formats.unit_in_format(html.unescape(code))[1] for code in codes)
        self._formats_change_values = has_units or bool(_PERCENT_OR_ZEROS.search(styles))
        self._formats_change_names = bool(codes) or b'numFmtId="2"' in styles
        texts = self._chunks("xl/sharedStrings.xml")
        self._has_strikes = bool(_STRIKE.search(styles)) or any(map(_STRIKE.search, texts))
        book = fromstring(self._read_part("xl/workbook.xml"))
        self._is_1904 = any(one.get("date1904") in ("1", "true") for one in book)
        targets = self._find_linked_parts("xl/workbook.xml", "")
        self.parts: dict[str, str] = {}  # The name in the archive of each tab's XML, by its title.
        for tab in book.iterfind("{*}sheets/{*}sheet"):
            link = next(value for key, value in tab.items() if key.endswith("}id"))
            self.parts[tab.get("name", "")] = targets[link]

    def _find_linked_parts(self, part: str, type_ending: str) -> dict[str, str]:
        """Return the parts of one type that a part links to, by each link's id."""
        folder, name = posixpath.split(part)
        linked = {}
        for link in fromstring(self._read_part(f"{folder}/_rels/{name}.rels") or b"<none/>"):
            target = link.get("Target", "")
            path = target if target.startswith("xl/") else posixpath.join(folder, target)
            if link.get("Type", "").endswith(type_ending):
                linked[link.get("Id", "")] = posixpath.normpath(path).lstrip("/")
        return linked

    def _read_part(self, part: str) -> bytes:
        return b"".join(self._chunks(part))

    def _chunks(self, part: str) -> Iterator[bytes]:
        """Yield a part of the archive in pieces that end between rows, to bound the memory."""
        names = [name for name in self._archive.namelist() if name.lower() == part.lower()]
        for name in names[:1]:
            with self._archive.open(name) as file:
                rest = b""
                while piece := file.read(_CHUNK_BYTES):
                    piece = rest + piece
                    cut = piece.rfind(b"row>") + 4 if b"row>" in piece else piece.rfind(b">") + 1
                    cut = cut or len(piece)
                    yield piece[:cut]
                    rest = piece[cut:]
                yield rest

    def measure(self, title: str) -> _TabSurvey:
        """Return the survey of a tab, or raise OversizeSheet."""
        if title not in self._tabs:
            self._refuse_oversize(self.parts[title])
            self._tabs[title] = self._survey_tab(self.parts[title])
        return self._tabs[title]

    def _refuse_oversize(self, part: str) -> None:
        """Refuse a tab with too many rows or cells, before any of it is held in memory."""
        # The end of each piece is enough to refuse most oversize tabs, and is far quicker to read.
        for xml in self._chunks(part):
            refuse_oversize(self._name, *_find_extent(xml[-_TAIL_BYTES:]))
        height = width = 0
        for xml in self._chunks(part):
            last_row, last_column = _find_extent(xml)
            if not last_row and _UNPLACED_CELL.search(xml):
                rows = _ROW_END.split(xml)
                last_row = height + len(rows) - 1
                last_column = max(len(_UNPLACED_CELL.findall(row)) for row in rows)
            height = max(height, last_row)
            width = max(width, last_column)
            refuse_oversize(self._name, height, width)

    def _survey_tab(self, part: str) -> _TabSurvey:
        """Scan a tab's XML for merges, errors, filters, comments and hidden or struck cells."""
        marks = Marks(counts_from_1904=self._is_1904)
        tab = _TabSurvey(marks)
        for xml in self._chunks(part):
            tab.has_merges |= b"mergeCell" in xml
            tab.has_errors |= b' t="e"' in xml
            tab.has_uncalculated |= b"<f" in xml and bool(_UNCALCULATED.search(xml))
            marks.is_filtered |= b"filterColumn" in xml or b'filterMode="1"' in xml
            if b"strike" in xml:
                marks.struck.update(_cells_with_struck_text(xml))
            if b'hidden="1"' in xml or b'hidden="true"' in xml:
                _note_hidden(marks, xml)
        for table in self._find_linked_parts(part, "/table").values():
            marks.is_filtered |= b"filterColumn" in self._read_part(table)
        for comments in self._find_linked_parts(part, "/comments").values():
            marks.comments.update(_read_comments(self._read_part(comments)))
        return tab

    def find_overrides(self, title: str, rows: list[list[RawCell]], most: int) -> CellOverrides:
        """Return what a tab shows in its first `most` rows, beyond the plain values in `rows`."""
        tab = self.measure(title)
        shown = CellOverrides(marks=tab.marks)
        if self._formats_change_values or self._has_strikes or tab.has_errors:
            for place, cell in self._cells(title, most, values=True):
                if self._has_strikes and _is_struck(cell):
                    shown.marks.struck.add(place)
                if cell.data_type == "e":
                    shown.texts[place] = str(cell.value)
                is_number = cell.data_type == "n"
                if is_number and (text := apply_number_format(cell.value, cell.number_format)):
                    shown.texts[place] = text
        if tab.has_uncalculated:
            for (row, column), cell in self._cells(title, most, values=False):
                if cell.data_type == "f" and (row >= len(rows) or cell_at(rows[row], column) == ""):
                    formula = getattr(cell.value, "text", cell.value)
                    shown.texts.setdefault((row, column), str(formula))
        return shown

    def find_shown_numbers(self, title: str, most: int) -> dict[Place, str]:
        """Return the text of each number in a tab's first `most` rows."""
        cells = self._cells(title, most, values=True) if self._formats_change_names else ()
        return {
            place: cell_formats.show_number(cell.value, cell.number_format)
            for place, cell in cells
            if cell.data_type == "n"
        }

    def _cells(self, title: str, most: int, values: bool) -> Iterator[tuple[Place, Any]]:
        """Yield openpyxl's filled cells, with their values or else with their formulas."""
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
    rows = {row for _, row in cells}
    columns = {letters for letters, _ in cells}
    return max(map(int, rows), default=0), max(map(_column_number, columns), default=0)


def _read_comments(xml: bytes) -> Iterator[tuple[Place, str]]:
    for comment in fromstring(xml or b"<none/>").iterfind("{*}commentList/{*}comment"):
        if address := re.match(rb"([A-Z]+)(\d+)", comment.get("ref", "").encode()):
            text = "".join(run.text or "" for run in comment.iterfind(".//{*}t"))
            place = (int(address[2]) - 1, _column_number(address[1]) - 1)
            yield place, _THREAD_PREAMBLE.sub("", text)


def _is_struck(cell: Any) -> bool:
    """Return whether a cell, or any run of its text, is struck out."""
    runs = cell.value if isinstance(cell.value, list) else ()
    return any(getattr(getattr(one, "font", None), "strike", False) for one in (cell, *runs))


def _cells_with_struck_text(xml: bytes) -> Iterator[Place]:
    """Yield the cells whose own text has a run that is struck out."""
    for piece in xml.split(b"</c>"):
        if _STRIKE.search(piece) and (cells := _CELL.findall(piece)):
            letters, row = cells[-1]
            yield int(row) - 1, _column_number(letters) - 1


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**at for at, letter in enumerate(reversed(letters)))


def _note_hidden(marks: Marks, xml: bytes) -> None:
    for tag, text in _HIDDEN.findall(xml):
        said = {key: int(n) for key, n in re.findall(rb'\b(r|min|max)="(\d{1,9})"', text)}
        if tag == b"row" and b"r" in said:
            marks.hidden_rows.add(said[b"r"] - 1)
        elif b"min" in said:
            last = min(said.get(b"max", 0), MOST_COLUMNS)
            marks.hidden_columns.update(range(said[b"min"] - 1, last))
