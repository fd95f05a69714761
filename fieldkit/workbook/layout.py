"""The parts of a printed record as lines of cells across a page of known width."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from fieldkit.rules.unchecked import shown_verdict
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Checks, Column, Facts, Note, Plot, Table, Working, is_empty
from fieldkit.workbook import measure
from fieldkit.workbook.cells import (
    BLANK,
    CellStyle,
    StyledCell,
    shorten_name,
    style_cell,
    text_cell,
)
from fieldkit.workbook.measure import ColumnWidth, lines_needed, row_height
from fieldkit.workbook.model import Form, PageSheet, Part, Photos, Signatures

PHOTO_POINTS = 190.0
_PHOTOS_ACROSS = 3
_CHART_POINTS = 240.0
_CHART_SHRINK = 60.0
_LEAST_CHART_BESIDE = 150.0
_TABLE_BESIDE_CHART = 0.6  # Of the page's width.
_WRITING_ROOM = 26.0
_STEP_SHARES = (28, 82, 18, 34)  # Label, working or finding, result, clause.
_FACT_SHARES = (22, 32) * 3
_VERDICT_WIDTH = 16
# Text this wide is set to the left, and takes any spare width.
_PROSE = 24.0
_LONG_PROSE = 40.0
_ROWS_KEPT_WHOLE = 12
_TYPE_SIZES = {"section": 1.1, "page": 1.3, "title": 1.4}
_SOURCE_TYPE = 0.8
_LONGEST_TITLE = 600
_LABEL = CellStyle("label")
_HEADING = CellStyle("heading", "center")
_PLAIN = CellStyle(boxed=False)


class Line(NamedTuple):
    """One row of a printed page, with its widths in column units and its height in points."""

    cells: Sequence[StyledCell]
    widths: tuple[int, ...]
    height: float
    shrink: float = 0.0  # Points that it may lose, to save a page.
    keep: bool = False  # It stays on the page of the next line.
    headings: Sequence["Line"] = ()  # Repeated above it when it opens a page.
    drawings: Sequence[Plot | bytes] = ()  # A chart or photo over each of its cells.
    chart_beside: tuple[Plot, int] | None = None  # Over its last cell, and so many lines high.


_FRAME = StyledCell(None, _PLAIN, "")
GAP = Line((), (), 7.0, 3.0, keep=True)


class Layout:
    """Turns a printed sheet's parts into lines that all have the page's width."""

    def __init__(self, page: PageSheet, show: Display, usual_width: int) -> None:
        self.show = show
        # Tables with the same headings get the same widths, so that they line up down the page.
        rows: dict[tuple[Column, ...], list[Sequence[Cell]]] = defaultdict(list)
        for part in page.parts:
            table = part.table if isinstance(part, Form) else part
            if isinstance(table, Table) and table.rows:
                rows[tuple(table.columns)] += table.rows
        self._needs = {
            key: measure.measure_columns(Table("", key, rows[key]), show) for key in rows
        }
        for form in (part for part in page.parts if isinstance(part, Form) and part.table.rows):
            key = tuple(form.table.columns)
            floors = (measure.text_width(source) * _SOURCE_TYPE + 1 for source in form.sources)
            self._needs[key] = [
                ColumnWidth(max(least, floor), max(natural, floor))
                for (least, natural), floor in zip(self._needs[key], floors, strict=True)
            ]
        # A page is made wider, and so prints smaller, rather than clip a table.
        least = (sum(math.ceil(need.least) for need in own) for own in self._needs.values())
        self.width = max([usual_width, *least])

    def title(self, text: str, tone: str) -> Line:
        size = _TYPE_SIZES.get(tone, 1.0)
        cell = text_cell(
            shorten_name(text.replace("\n", " "), _LONGEST_TITLE), CellStyle(tone, boxed=False)
        )
        height = row_height(lines_needed(cell, self.width / size)) * size
        return Line([cell], (self.width,), height, keep=True)

    def lines(self, part: Part) -> list[Line]:
        """Return a part's lines with a gap above them, or nothing for an empty part."""
        if isinstance(part, Signatures):
            return [GAP, *self._signatures(part)]
        if isinstance(part, Photos):
            return [*self._photos(part)]
        if isinstance(part, Form):
            return self._add_title(part.table.title, self._table(*part))
        if isinstance(part, Plot):
            size = (self.width,), _CHART_POINTS, _CHART_SHRINK
            return [GAP, Line([_FRAME], *size, keep=True, drawings=[part])]
        if isinstance(part, Note):
            return [GAP, *self._note(part)]
        if not isinstance(part, Table | Facts | Working | Checks) or is_empty(part):
            return []
        if isinstance(part, Table):
            return self._add_title(part.title, self._table(part))
        rows = self._facts(part) if isinstance(part, Facts) else self._steps(part)
        return self._add_title(part.title, _keep_together(rows))

    def table_beside_chart(self, table: Table, plot: Plot) -> list[Line]:
        """Return a table on the left of the page, with a chart on the right of it."""
        each = int(self.width * _TABLE_BESIDE_CHART / len(table.columns))
        needs = self._needs[tuple(table.columns)]
        widths = [max(each, math.ceil(need.least)) for need in needs]
        if len(table.rows) > 2 * _ROWS_KEPT_WHOLE or sum(widths) > 0.7 * self.width:
            return [*self.lines(table), *self.lines(plot)]
        shape = (*widths, self.width - sum(widths))
        lines = [
            Line([*line.cells, BLANK], shape, line.height, line.shrink, keep=True)
            for line in self._table(table, widths=widths)
        ]
        lacking = _LEAST_CHART_BESIDE - sum(line.height for line in lines)
        lines.append(Line((), (), max(lacking, 1.0)))
        lines[0] = lines[0]._replace(chart_beside=(plot, len(lines)))
        return [GAP, *lines]

    def _add_title(self, title: str, lines: Sequence[Line]) -> list[Line]:
        return [GAP, self.title(title, "section"), *lines] if title else [GAP, *lines]

    def _divide_width(self, shares: Sequence[float]) -> list[int]:
        """Return whole widths, in these proportions, that fill the page."""
        edges = [round(edge / sum(shares) * self.width) for edge in accumulate(shares, initial=0)]
        return [right - left for left, right in pairwise(edges)]

    def _widths(self, table: Table, by_hand: bool) -> list[int]:
        """Return column widths that fill the page. Prose and blanks to write in get the spare."""
        needs = tuple(
            ColumnWidth(math.ceil(least), math.ceil(min(natural, 4 * self.width)))
            for least, natural in self._needs[tuple(table.columns)]
        )
        widths = [int(width) for width in _fit_widths(needs, self.width)]
        spare = self.width - sum(widths)
        growing = [at for at, need in enumerate(needs) if need.natural > _LONG_PROSE]
        all_columns = list(range(len(widths)))
        if by_hand:
            blank = [at for at in all_columns if all(row[at] is None for row in table.rows)]
            growing = blank * 2 + all_columns
        elif growing and spare > 2 * len(widths):
            widths = [width + 2 for width in widths]
            spare -= 2 * len(widths)
        growing = growing or all_columns
        for turn in range(spare):
            widths[growing[turn % len(growing)]] += 1
        return widths

    def _table(
        self,
        table: Table,
        sources: Sequence[str] = (),
        by_hand: bool = False,
        widths: Sequence[int] = (),
    ) -> list[Line]:
        """Return a table's lines. `sources` says under each heading where its figures are from."""
        show = self.show
        widths = widths or self._widths(table, by_hand)
        needs = self._needs[tuple(table.columns)]
        aligns = ["left" if need.natural > _PROSE else "center" for need in needs]
        labels = [
            text_cell(show.heading(*column), CellStyle("heading", align))
            for column, align in zip(table.columns, aligns, strict=True)
        ]
        headings = _row(labels, widths)
        if sources:
            marks = [text_cell(source, CellStyle("source", "center")) for source in sources]
            headings.append(Line(marks, tuple(widths), measure.LINE_POINTS))
        headings = [line._replace(keep=True) for line in headings]
        lines: list[Line] = []
        for row in table.rows:
            cells = [
                _aligned_cell(cell, show, column.dimension, align)
                for cell, column, align in zip(row, table.columns, aligns, strict=True)
            ]
            lines += _row(cells, widths, _WRITING_ROOM if by_hand else 0.0, headings)
        return [*headings, *_keep_together(lines)]

    def _left_aligned(self, cell: Cell) -> StyledCell:
        """Return a left-aligned cell, so that numbers line up with text in a mixed column."""
        return _aligned_cell(cell, self.show, None, "left")

    def _steps(self, block: Working | Checks) -> list[Line]:
        """Return a line for each step of a working, or for each check."""
        rows: Sequence[Sequence[Cell]] = (
            block.steps
            if isinstance(block, Working)
            else [(c.label, c.message, shown_verdict(c), c.clause) for c in block.checks]
        )
        widths = tuple(self._divide_width(_STEP_SHARES))
        return [
            line
            for label, *rest in rows
            for line in _row([_label_cell(str(label)), *map(self._left_aligned, rest)], widths)
        ]

    def _facts(self, facts: Facts) -> list[Line]:
        """Lay facts out three to a line, giving each long one its own line."""
        widths = self._divide_width(_FACT_SHARES)
        pairs = [(_label_cell(label), self._left_aligned(cell)) for label, cell in facts.items]
        long = [pair for pair in pairs if lines_needed(pair[1], widths[1]) > 2]
        cells = [cell for pair in pairs if pair not in long for cell in pair]
        cells += [text_cell("", _LABEL), BLANK] * (-len(cells) % len(widths) // 2)
        rows = [(cells[at : at + len(widths)], widths) for at in range(0, len(cells), len(widths))]
        rows += ((list(pair), [widths[0], self.width - widths[0]]) for pair in long)
        return [line for own, spans in rows for line in _row(own, spans)]

    def _note(self, note: Note) -> list[Line]:
        if note.verdict is None:
            return _row([text_cell(note.text, _PLAIN)], [self.width])
        cells = [style_cell(note.verdict, self.show), text_cell(note.text)]
        return _row(cells, [_VERDICT_WIDTH, self.width - _VERDICT_WIDTH])

    def _signatures(self, signatures: Signatures) -> list[Line]:
        """Return the decision's tick boxes and a block for each signer, kept on one page."""
        roles = signatures.roles
        name, signature, date = map(_label_cell, signatures.labels)
        widths = self._divide_width((10, 24, 6, 14) * len(roles))
        blocks = [widths[at : at + 4] for at in range(0, len(widths), 4)]
        named = [name, BLANK, date, BLANK]
        signed = [width for label, *rest in blocks for width in (label, sum(rest))]
        lines = [
            *self._decision(signatures.choices),
            *_row([text_cell(role, _HEADING) for role in roles], list(map(sum, blocks))),
            *_row(named * len(roles), widths, 22.0),
            *_row([signature, BLANK] * len(roles), signed, _WRITING_ROOM),
        ]
        return _keep_together(lines)

    def _decision(self, choices: Sequence[str]) -> list[Line]:
        """Return a box to tick for each choice, and room to write under them."""
        if not choices:
            return []
        boxes = [text_cell(f"☐ {choice}") for choice in choices]
        widths = self._divide_width([1] * len(choices))
        comments = [text_cell("Comments", _LABEL), BLANK]
        return [
            *_row(boxes, widths, 22.0),
            *_row(comments, [_VERDICT_WIDTH, self.width - _VERDICT_WIDTH], 2 * _WRITING_ROOM),
        ]

    def _photos(self, photos: Photos) -> Iterator[Line]:
        widths = self._divide_width([1] * _PHOTOS_ACROSS)
        for start in range(0, len(photos.pictures), _PHOTOS_ACROSS):
            row = photos.pictures[start : start + _PHOTOS_ACROSS]
            frames = [_FRAME] * len(row), tuple(widths[: len(row)]), PHOTO_POINTS + 2
            yield from (GAP, Line(*frames, keep=True, drawings=[content for content, _ in row]))
            yield from _row([text_cell(caption, _PLAIN) for _, caption in row], widths[: len(row)])


_fit_widths = lru_cache(measure.fit_widths)  # Every member's record has much the same tables.


@lru_cache(maxsize=4096, typed=True)
def _aligned_cell(cell: Cell, show: Display, dimension: Dimension | None, align: str) -> StyledCell:
    value, (tone, _, pattern, boxed), text, link = style_cell(cell, show, dimension)
    return StyledCell(value, CellStyle(tone, align, pattern, boxed), text, link)


@lru_cache(maxsize=512)
def _label_cell(label: str) -> StyledCell:
    return text_cell(label, _LABEL)


def _row(
    cells: Sequence[StyledCell],
    widths: Sequence[int],
    least: float = 0.0,
    headings: Sequence[Line] = (),
) -> list[Line]:
    """Return the cells as one line, or as several if they exceed Excel's tallest row."""
    lines = max(map(lines_needed, cells, widths))
    if lines <= measure.MOST_LINES:
        height = max(row_height(lines), least)
        return [Line(cells, tuple(widths), height, 2.0, False, headings)]
    upper, lower = zip(*map(_split_cell, cells, widths), strict=True)
    return [*_row(upper, widths, least, headings), *_row(lower, widths, least, headings)]


def _split_cell(cell: StyledCell, width: int) -> tuple[StyledCell, StyledCell]:
    if lines_needed(cell, width) <= measure.MOST_LINES:
        return cell, text_cell("", cell.look)
    text = cell.text
    middle = len(cell.text) // 2
    cut = max(text.rfind(space, middle // 2, middle) for space in " \n") + 1 or middle
    return text_cell(text[:cut], cell.look), text_cell(text[cut:], cell.look)


def _keep_together(lines: Sequence[Line]) -> list[Line]:
    """Mark lines to stay on one page. For a long run, keep only the first and last pairs."""
    last = len(lines) - 1
    held = range(last) if len(lines) <= _ROWS_KEPT_WHOLE else (0, last - 1)
    return [line._replace(keep=True) if at in held else line for at, line in enumerate(lines)]
