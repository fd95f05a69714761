"""Reads a written workbook back, as its user would see it."""

from io import BytesIO
from itertools import pairwise
from unittest.mock import patch

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import rows_from_range
from openpyxl.worksheet._reader import WorksheetReader

from fieldkit.export import export
from fieldkit.export.book import build_book
from fieldkit.export.selection import Selection
from fieldkit.workbook.writer import write_workbook
from tests.workbook.strictness import assert_excel_accepts


class LazyBook:
    """A workbook whose sheets are read when they are asked for. Most tests look at one or two."""

    def __init__(self, path):
        self._reader = ExcelReader(BytesIO(path.read_bytes()))
        self._reader.read_manifest()
        self._reader.read_strings()
        self._reader.read_workbook()
        apply_stylesheet(self._reader.archive, self._reader.wb)
        self._parts = {found[0].name: found for found in self._reader.parser.find_sheets()}
        self.sheetnames = list(self._parts)

    def __getitem__(self, name):
        reader = self._reader
        if name not in reader.wb:
            reader.parser.find_sheets = lambda: [self._parts[name]]
            # openpyxl spends most of its loading on the borders of merged cells.
            with patch.object(WorksheetReader, "bind_merged_cells"):
                reader.read_worksheets()
        return reader.wb[name]

    def __contains__(self, name):
        return name in self._parts

    def __iter__(self):
        return (self[name] for name in self.sheetnames)


def exported(job, **selection):
    path = job.path.with_suffix(".xlsx")
    export(job, path, Selection(**selection))
    assert_excel_accepts(path)
    return LazyBook(path)


def exported_sheet(job, name, **selection):
    """One printed sheet of the full workbook, written without the others."""
    path = job.path.with_suffix(".xlsx")
    book = build_book(job, Selection(**selection))
    write_workbook(
        book._replace(sheets=[next(one for one in book.sheets if one.name == name)]), path
    )
    assert_excel_accepts(path)
    return LazyBook(path)[name]


def listed_rows(sheet):
    """A list sheet's rows, each by its headings."""
    headings, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def row_of(sheet, **wanted):
    (row,) = (row for row in listed_rows(sheet) if all(row[key] == wanted[key] for key in wanted))
    return row


def lines(sheet):
    """A printed sheet's rows, without their empty cells."""
    rows = sheet.iter_rows(values_only=True)
    return [[value for value in row if value is not None] for row in rows]


def _by_page(sheet, rows):
    """Without the two rows that head every page."""
    edges = [2, *(one.id for one in sheet.row_breaks.brk), len(rows)]
    return [rows[top:bottom] for top, bottom in pairwise(edges)]


def pages(sheet):
    return [[line for line in own if line] for own in _by_page(sheet, lines(sheet))]


def page_heights(sheet):
    return _by_page(sheet, [row.height for row in sheet.row_dimensions.values()])


def width_of(sheet):
    columns = (one for one in sheet.column_dimensions.values() if not one.hidden)
    return sum(one.width * (one.max - one.min + 1) for one in columns)


def page(sheet, title):
    """From a title to the foot of its page."""
    return next(own[own.index([title]) :] for own in pages(sheet) if [title] in own)


def onward(sheet, title):
    """From a title to the foot of the sheet."""
    own = [line for line in lines(sheet) if line]
    return own[own.index([title]) :]


def line_of(own, *start):
    return next(line for line in own if tuple(line[: len(start)]) == start)


def text_of(own):
    return " ".join(str(value) for line in own for value in line)


def links(sheet):
    return [cell for row in sheet.iter_rows() for cell in row if cell.hyperlink]


def followed(workbook, cell):
    """The sheet that a link leads to, and the number of its row."""
    name, _, corner = cell.hyperlink.location.rpartition("!")
    return workbook[name.strip("'")], int(corner[1:])


def charted(workbook, chart):
    """Each series' name and values, which the chart's own copy must agree with."""

    def values(series):
        source = series.val if getattr(series, "val", None) else series.yVal
        name, _, cells = source.numRef.f.rpartition("!")
        held = [workbook[name.strip("'")][cell].value for (cell,) in rows_from_range(cells)]
        cached = {point.idx: float(point.v) for point in source.numRef.numCache.pt}
        assert cached == {at: value for at, value in enumerate(held) if value is not None}
        return held

    return [(series.tx.v, values(series)) for series in chart.series]
