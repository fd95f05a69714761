"""Writes a printed record, with a column boundary wherever any of its cells has an edge."""

import io
from collections.abc import Sequence
from itertools import accumulate, pairwise

from openpyxl.drawing.image import Image
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from fieldkit.units.display import Display
from fieldkit.views.blocks import Plot
from fieldkit.workbook.charts import ChartData
from fieldkit.workbook.excel import MOST_BREAKS
from fieldkit.workbook.layout import PHOTO_POINTS, Layout, Line
from fieldkit.workbook.model import PageSheet
from fieldkit.workbook.paging import paginate
from fieldkit.workbook.paper import Paper
from fieldkit.workbook.stream import SheetStream

_PIXELS_PER_UNIT = 7
_PIXELS_PER_POINT = 96 / 72


def write_page(
    stream: SheetStream, content: PageSheet, paper: Paper, show: Display, charts: ChartData
) -> None:
    """Lay out a printed record, break it into pages and write it."""
    layout = Layout(content, show, paper.usual_width)
    lines = [layout.title(content.title, "title"), layout.title(content.subtitle, "body")]
    room = paper.landscape_room(layout.width) - sum(line.height for line in lines)
    for number, page in enumerate(paginate(content.parts, layout, room)):
        if 0 < number <= MOST_BREAKS:
            stream.sheet.row_breaks.append(Break(id=len(lines)))
        lines += page
    _Grid(stream, lines, charts).write()


class _Grid:
    def __init__(self, stream: SheetStream, lines: Sequence[Line], charts: ChartData) -> None:
        self.stream = stream
        self.sheet = stream.sheet
        self.lines = lines
        self.charts = charts
        shapes = {line.widths for line in lines}
        edges = {shape: [*accumulate(shape, initial=0)] for shape in shapes}
        self.edges = sorted(set().union(*edges.values()))
        column_at = {edge: at for at, edge in enumerate(self.edges)}
        # The first and last column of each cell, counted from 1.
        self.columns = {
            shape: tuple((column_at[left] + 1, column_at[right]) for left, right in pairwise(own))
            for shape, own in edges.items()
        }
        self.letters = [get_column_letter(at + 1) for at in range(len(self.edges))]

    def write(self) -> None:
        sheet = self.sheet
        widths = [right - left for left, right in pairwise(self.edges)]
        self.stream.set_widths(widths, hide_the_rest=True)
        sheet.sheet_view.showGridLines = sheet.sheet_view.showRowColHeaders = False
        sheet.page_setup.orientation = "landscape"
        sheet.freeze_panes = "A3"
        sheet.print_title_rows = "1:2"
        sheet.print_area = f"A1:{self.letters[-2]}{len(self.lines)}"
        for line in self.lines:
            self._write_line(line, self.columns[line.widths])

    def _write_line(self, line: Line, columns: tuple[tuple[int, int], ...]) -> None:
        """Write a line's cells across their spans of grid columns, with any drawing on it."""
        # The cells under a merge take their borders from the row, and so need not be written.
        boxed = bool(line.cells) and line.cells[0].look.boxed
        self.stream.add_row(line.cells, int(line.height * 4) / 4, boxed, columns)
        if line.chart_beside:
            plot, rows = line.chart_beside
            self._draw_chart(plot, columns[-1][0] - 1, columns[-1][1], rows)
        if not line.drawings:
            self.stream.merge(columns)
            return
        for drawing, width, (first, last) in zip(line.drawings, line.widths, columns, strict=True):
            self._draw(drawing, width, first - 1, last)

    def _draw(self, drawing: Plot | bytes, width: int, first: int, after: int) -> None:
        """Place a chart or photo over the row just written."""
        number = self.stream.rows
        if isinstance(drawing, bytes):
            image = Image(io.BytesIO(drawing))
            frame = (width - 1) * _PIXELS_PER_UNIT, PHOTO_POINTS * _PIXELS_PER_POINT
            scale = min(frame[0] / image.width, frame[1] / image.height)
            image.width = round(image.width * scale)
            image.height = round(image.height * scale)
            self.sheet.add_image(image, f"{self.letters[first]}{number}")
        else:
            self._draw_chart(drawing, first, after, 1)

    def _draw_chart(self, plot: Plot, first: int, after: int, rows: int) -> None:
        """Place a chart between two columns, over so many rows from the one just written."""
        top = self.stream.rows - 1
        corners = AnchorMarker(first, 0, top, 0), AnchorMarker(after, 0, top + rows, 0)
        self.stream.add_chart(self.charts.chart(plot), TwoCellAnchor("twoCell", *corners))
