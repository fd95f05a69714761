"""A printed record: blocks laid out on an even grid, with page breaks that split nothing badly."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from openpyxl.drawing.image import Image
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.pagebreak import Break

from fieldkit.units.display import Display
from fieldkit.views.blocks import (
    Cell,
    Checks,
    Column,
    Facts,
    Link,
    Note,
    Plot,
    Table,
    Working,
    is_empty,
)
from fieldkit.workbook.cells import Look, Pen, Shown, lines_needed, row_height, shown
from fieldkit.workbook.charts import CHART_POINTS, ChartData
from fieldkit.workbook.list_sheet import natural_widths
from fieldkit.workbook.model import Blanks, NewPage, PageSheet, Part, Photos, Signatures

GRID, GRID_WIDTH = 24, 6.7
# Of a landscape page below its repeated title, with the grid scaled to fit A4 or Letter.
PAGE_POINTS = 520.0
_MOST_BREAKS = 1000  # Excel allows 1,026.
_PHOTO_PIXELS = (390, 260)
_GAP, _WRITING_ROOM = 7.0, 24.0


class Span(NamedTuple):
    shown: Shown
    columns: int
    link: Link | None = None


def _text(text: str, columns: int, tone: object = "body", boxed: bool = True) -> Span:
    return Span(Shown(text, Look(tone, boxed=boxed), text), columns)


def _height(spans: Sequence[Span]) -> float:
    return row_height(
        max(lines_needed(span.shown.text, span.columns * GRID_WIDTH) for span in spans)
    )


def _spans_for(table: Table, show: Display) -> list[int]:
    """Whole grid columns for each column. Long text gives way first, and wraps."""
    spans = [math.ceil((width - 0.5) / GRID_WIDTH) for width in natural_widths(table, show)]
    while sum(spans) > GRID:
        spans[max(range(len(spans)), key=lambda at: spans[at])] -= 1
    if any(isinstance(row[-1], str) for row in table.rows):
        spans[-1] += GRID - sum(spans)
    return spans


class PageWriter:
    def __init__(self, sheet: Any, show: Display, pen: Pen, charts: ChartData) -> None:
        self.sheet, self.show, self.pen, self.charts = sheet, show, pen, charts
        self.row, self.used = 0, 0.0
        self.merged: list[CellRange] = []

    def write(self, page: PageSheet) -> None:
        sheet = self.sheet
        for at in range(1, GRID + 1):
            sheet.column_dimensions[get_column_letter(at)].width = GRID_WIDTH
        sheet.sheet_view.showGridLines = False
        sheet.freeze_panes, sheet.print_title_rows = "A3", "1:2"
        self._line(
            [_text(page.title, GRID, "title", boxed=False)],
            22 * lines_needed(page.title, GRID * GRID_WIDTH / 1.5),
        )
        self._line([_text(page.subtitle, GRID, boxed=False)])
        self.used = 0.0
        for part in page.parts:
            self._part(part)
        sheet.merged_cells = MultiCellRange(set(self.merged))
        sheet.print_area = f"A1:{get_column_letter(GRID)}{self.row}"

    def _part(self, part: Part) -> None:
        if isinstance(part, NewPage):
            self._room_for(PAGE_POINTS)
            self._line([_text(part.title, GRID, "title", boxed=False)], 22)
        elif isinstance(part, Signatures):
            self._signatures(part)
        elif isinstance(part, Photos):
            self._photos(part)
        elif isinstance(part, Blanks):
            self._table(part.table, _WRITING_ROOM)
        elif not is_empty(part):
            self._block(part)

    def _block(self, block: Table | Facts | Working | Checks | Note | Plot) -> None:
        if isinstance(block, Table):
            self._table(block)
        elif isinstance(block, Facts):
            self._facts(block)
        elif isinstance(block, Working):
            self._plain_rows(block.title, [list(step) for step in block.steps], (4, 11, 3, 6))
        elif isinstance(block, Checks):
            rows: list[list[Cell]] = [
                [c.label, c.message, c.verdict, c.clause] for c in block.checks
            ]
            self._plain_rows(block.title, rows, (4, 11, 3, 6))
        elif isinstance(block, Note):
            mark = [] if block.verdict is None else [self._span(block.verdict, 3)]
            self._gap()
            self._fitted([*mark, _text(block.text, GRID - 3 * len(mark), boxed=bool(mark))])
        else:
            self._room_for(CHART_POINTS + 2 * _GAP)
            self._gap()
            self.sheet.add_chart(self.charts.chart(block), f"A{self.row + 1}")
            self._line([], CHART_POINTS + _GAP)

    def _span(self, cell: Cell, columns: int, column: Column | None = None) -> Span:
        own = shown(cell, self.show, column.dimension if column else None)
        return Span(own, columns, cell if isinstance(cell, Link) else None)

    def _line(self, spans: Sequence[Span], height: float | None = None) -> None:
        self.row += 1
        height = height or _height(spans)
        self.sheet.row_dimensions[self.row].height = height
        self.used += height
        cells: list[Any] = []
        for span in spans:
            first = self.pen.cell(self.sheet, span.shown.value, span.shown.look)
            if span.link:
                first.row, first.column = self.row, len(cells) + 1
                first.hyperlink = Hyperlink(
                    ref="", location=f"'{span.link.sheet}'!A{span.link.row}"
                )
            if span.columns > 1:
                self.merged.append(
                    CellRange(
                        min_col=len(cells) + 1,
                        min_row=self.row,
                        max_col=len(cells) + span.columns,
                        max_row=self.row,
                    )
                )
            edge = Look() if span.shown.look.boxed else None
            cells += [
                first,
                *(edge and self.pen.cell(self.sheet, None, edge) for _ in range(span.columns - 1)),
            ]
        self.sheet.append(cells)

    def _gap(self) -> None:
        if self.used:
            self._line([], _GAP)

    def _room_for(self, height: float) -> bool:
        """Starts a new page if this would not fit, and says whether it did."""
        if not self.used or self.used + height <= PAGE_POINTS:
            return False
        if len(self.sheet.row_breaks) < _MOST_BREAKS:
            self.sheet.row_breaks.append(Break(id=self.row))
        self.used = 0.0
        return True

    def _fitted(self, spans: Sequence[Span]) -> None:
        self._room_for(_height(spans))
        self._line(spans)

    def _title(self, title: str, following: float) -> None:
        self._room_for(following + _GAP + 18)
        if title:
            self._gap()
            self._line(
                [_text(title, GRID, "section", boxed=False)],
                18 * lines_needed(title, GRID * GRID_WIDTH / 1.2),
            )

    def _table(self, table: Table, least_height: float = 0.0) -> None:
        spans = _spans_for(table, self.show)
        if least_height:
            spans[-1] += GRID - sum(spans)
        pairs = list(zip(table.columns, spans, strict=True))
        heading = [
            _text(self.show.heading(c.label, c.dimension), span, "heading") for c, span in pairs
        ]
        for at, row in enumerate(table.rows):
            cells = [
                self._span(cell, span, column)
                for cell, (column, span) in zip(row, pairs, strict=True)
            ]
            height = max(_height(cells), least_height)
            if at == 0:
                self._title(table.title, _height(heading) + height + 16 * (len(table.rows) > 1))
            if at == 0 or self._room_for(height):
                self._line(heading)
            self._line(cells, height)

    def _plain_rows(self, title: str, rows: Sequence[Sequence[Cell]], spans: Sequence[int]) -> None:
        lines = [
            [self._span(cell, span) for cell, span in zip(row, spans, strict=True)] for row in rows
        ]
        self._title(title, min(sum(map(_height, lines)), PAGE_POINTS / 3))
        for line in lines:
            self._fitted(line)

    def _facts(self, facts: Facts) -> None:
        spans = []
        for label, cell in facts.items:
            value = self._span(cell, 5)
            left = value.shown._replace(look=value.shown.look._replace(align="left"))
            spans += [_text(label, 3, "label"), value._replace(shown=left)]
        self._title(facts.title, 48)
        for start in range(0, len(spans), 6):
            self._fitted(spans[start : start + 6])

    def _signatures(self, signatures: Signatures) -> None:
        width = GRID // len(signatures.roles)
        self._room_for(2 * _GAP + 16 + 3 * _WRITING_ROOM)
        self._gap()
        self._line([_text(role, width, "heading") for role in signatures.roles])
        for label in ("Name", "Signature", "Date"):
            self._line(
                [_text(label, 2, "label"), _text("", width - 2)] * len(signatures.roles),
                _WRITING_ROOM,
            )

    def _photos(self, photos: Photos) -> None:
        height, across = _PHOTO_PIXELS[1] * 0.75 + _GAP, 3
        for start in range(0, len(photos.pictures), across):
            row = photos.pictures[start : start + across]
            captions = [_text(caption, GRID // across, boxed=False) for _, caption in row]
            self._room_for(height + _height(captions) + _GAP)
            self._gap()
            for at, (content, _) in enumerate(row):
                image = Image(io.BytesIO(content))
                scale = min(_PHOTO_PIXELS[0] / image.width, _PHOTO_PIXELS[1] / image.height)
                image.width, image.height = round(image.width * scale), round(image.height * scale)
                self.sheet.add_image(
                    image, f"{get_column_letter(at * GRID // across + 1)}{self.row + 1}"
                )
            self._line([], height)
            self._line(captions)
