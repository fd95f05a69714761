"""The parts of a printed record as lines of cells across a page of known width."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Checks, Column, Facts, Note, Plot, Table, Working, is_empty
from fieldkit.workbook import measure
from fieldkit.workbook.cells import BLANK, Look, Shown, shortened, shown, words
from fieldkit.workbook.measure import Need, lines_needed, row_height
from fieldkit.workbook.model import Form, PageSheet, Part, Photos, Signatures

PHOTO_POINTS = 190.0
_PHOTOS_ACROSS = 3
_CHART_POINTS, _CHART_GIVE = 240.0, 60.0
_WRITING_ROOM = 26.0
_STEP_SHARES = (28, 82, 18, 34)  # Label, working or finding, result, clause.
_FACT_SHARES = (22, 32) * 3
_VERDICT_WIDTH = 16
_PROSE, _LONG_PROSE = 24.0, 40.0  # Text this wide is set to the left, and takes any spare width.
_ROWS_KEPT_WHOLE = 12
_TYPE_SIZES = {"section": 1.1, "page": 1.3, "title": 1.4}
_SOURCE_TYPE = 0.8
_LONGEST_TITLE = 600
_LABEL, _HEADING, _PLAIN = Look("label"), Look("heading", "center"), Look(boxed=False)


class Span(NamedTuple):
    cell: Shown
    width: int
    drawing: Plot | bytes | None = None


class Line(NamedTuple):
    spans: Sequence[Span]
    height: float
    give: float = 0.0  # How much lower it may be made, to save a page.
    keep: bool = False  # It stays on the page of the next line.
    headings: Sequence["Line"] = ()  # Repeated above it when it opens a page.


GAP = Line((), 7.0, 3.0, keep=True)


class Layout:
    def __init__(self, page: PageSheet, show: Display, usual_width: int) -> None:
        self.show = show
        # Tables with the same headings get the same widths, so that they line up down the page.
        rows: dict[tuple[Column, ...], list[Sequence[Cell]]] = defaultdict(list)
        for part in page.parts:
            table = part.table if isinstance(part, Form) else part
            if isinstance(table, Table) and table.rows:
                rows[tuple(table.columns)] += table.rows
        self._needs = {key: measure.needs_of(Table("", key, rows[key]), show) for key in rows}
        for form in (part for part in page.parts if isinstance(part, Form) and part.table.rows):
            key = tuple(form.table.columns)
            floors = (measure.text_width(source) * _SOURCE_TYPE + 1 for source in form.sources)
            self._needs[key] = [
                Need(max(least, floor), max(natural, floor))
                for (least, natural), floor in zip(self._needs[key], floors, strict=True)
            ]
        # A page is made wider, and so prints smaller, sooner than clip a table.
        least = (sum(math.ceil(need.least) for need in own) for own in self._needs.values())
        self.width = max([usual_width, *least])

    def title(self, text: str, tone: str) -> Line:
        size = _TYPE_SIZES.get(tone, 1.0)
        cell = words(shortened(text.replace("\n", " "), _LONGEST_TITLE), Look(tone, boxed=False))
        height = row_height(lines_needed(cell, self.width / size)) * size
        return Line([Span(cell, self.width)], height, keep=True)

    def lines(self, part: Part) -> list[Line]:
        """With the gap above them. A part with nothing in it has none."""
        if isinstance(part, Signatures):
            return [GAP, *self._signatures(part)]
        if isinstance(part, Photos):
            return [*self._photos(part)]
        if isinstance(part, Form):
            return self._titled(part.table.title, self._table(*part))
        if isinstance(part, Plot):
            chart = Span(Shown(None, _PLAIN, ""), self.width, part)
            return [GAP, Line([chart], _CHART_POINTS, _CHART_GIVE, keep=True)]
        if isinstance(part, Note):
            return [GAP, *self._note(part)]
        if not isinstance(part, Table | Facts | Working | Checks) or is_empty(part):
            return []
        if isinstance(part, Table):
            return self._titled(part.title, self._table(part))
        rows = self._facts(part) if isinstance(part, Facts) else self._steps(part)
        return self._titled(part.title, _held_together(rows))

    def _titled(self, title: str, lines: Sequence[Line]) -> list[Line]:
        return [GAP, self.title(title, "section"), *lines] if title else [GAP, *lines]

    def _shared(self, shares: Sequence[float]) -> list[int]:
        """Whole widths in these proportions, that fill the page."""
        edges = [round(edge / sum(shares) * self.width) for edge in accumulate(shares, initial=0)]
        return [right - left for left, right in pairwise(edges)]

    def _widths(self, table: Table, by_hand: bool) -> list[int]:
        needs = [
            Need(math.ceil(least), math.ceil(min(natural, 4 * self.width)))
            for least, natural in self._needs[tuple(table.columns)]
        ]
        widths = [int(width) for width in measure.squeezed(needs, self.width)]
        spare = self.width - sum(widths)
        takers = [at for at, need in enumerate(needs) if need.natural > _LONG_PROSE]
        everyone = list(range(len(widths)))
        if by_hand:
            blank = [at for at in everyone if all(row[at] is None for row in table.rows)]
            takers = blank * 2 + everyone
        elif takers and spare > 2 * len(widths):
            widths, spare = [width + 2 for width in widths], spare - 2 * len(widths)
        takers = takers or everyone
        for turn in range(spare):
            widths[takers[turn % len(takers)]] += 1
        return widths

    def _table(
        self, table: Table, sources: Sequence[str] = (), by_hand: bool = False
    ) -> list[Line]:
        show, widths = self.show, self._widths(table, by_hand)
        needs = self._needs[tuple(table.columns)]
        aligns = ["left" if need.natural > _PROSE else "center" for need in needs]
        labels = [
            words(show.heading(*column), Look("heading", align))
            for column, align in zip(table.columns, aligns, strict=True)
        ]
        headings = _row(labels, widths)
        if sources:
            marks = [words(source, Look("source", "center")) for source in sources]
            headings.append(Line(list(map(Span, marks, widths)), measure.LINE_POINTS))
        headings = [line._replace(keep=True) for line in headings]
        lines: list[Line] = []
        for row in table.rows:
            cells = [
                _aligned(shown(cell, show, column.dimension), align)
                for cell, column, align in zip(row, table.columns, aligns, strict=True)
            ]
            lines += _row(cells, widths, _WRITING_ROOM if by_hand else 0.0, headings)
        return [*headings, *_held_together(lines)]

    def _left(self, cell: Cell) -> Shown:
        """In a column of unlike values, numbers line up with the text."""
        return _aligned(shown(cell, self.show), "left")

    def _steps(self, block: Working | Checks) -> list[Line]:
        rows: Sequence[Sequence[Cell]] = (
            block.steps
            if isinstance(block, Working)
            else [(c.label, c.message, c.verdict, c.clause) for c in block.checks]
        )
        widths = self._shared(_STEP_SHARES)
        return [
            line
            for label, *rest in rows
            for line in _row([words(str(label), _LABEL), *map(self._left, rest)], widths)
        ]

    def _facts(self, facts: Facts) -> list[Line]:
        """Three to a line. One that is long has a line to itself."""
        widths = self._shared(_FACT_SHARES)
        pairs = [(words(label, _LABEL), self._left(cell)) for label, cell in facts.items]
        long = [pair for pair in pairs if lines_needed(pair[1], widths[1]) > 2]
        cells = [cell for pair in pairs if pair not in long for cell in pair]
        cells += [words("", _LABEL), BLANK] * (-len(cells) % len(widths) // 2)
        rows = [(cells[at : at + len(widths)], widths) for at in range(0, len(cells), len(widths))]
        rows += ((list(pair), [widths[0], self.width - widths[0]]) for pair in long)
        return [line for own, spans in rows for line in _row(own, spans)]

    def _note(self, note: Note) -> list[Line]:
        if note.verdict is None:
            return _row([words(note.text, _PLAIN)], [self.width])
        cells = [shown(note.verdict, self.show), words(note.text)]
        return _row(cells, [_VERDICT_WIDTH, self.width - _VERDICT_WIDTH])

    def _signatures(self, signatures: Signatures) -> list[Line]:
        roles = signatures.roles
        widths = self._shared((10, 24, 6, 14) * len(roles))
        blocks = [widths[at : at + 4] for at in range(0, len(widths), 4)]
        named = [words("Name", _LABEL), BLANK, words("Date", _LABEL), BLANK]
        signed = [width for label, *rest in blocks for width in (label, sum(rest))]
        lines = [
            *_row([words(role, _HEADING) for role in roles], list(map(sum, blocks))),
            *_row(named * len(roles), widths, 22.0),
            *_row([words("Signature", _LABEL), BLANK] * len(roles), signed, _WRITING_ROOM),
        ]
        return _held_together(lines)

    def _photos(self, photos: Photos) -> Iterator[Line]:
        widths = self._shared([1] * _PHOTOS_ACROSS)
        for start in range(0, len(photos.pictures), _PHOTOS_ACROSS):
            row = photos.pictures[start : start + _PHOTOS_ACROSS]
            frames = [
                Span(Shown(None, _PLAIN, ""), width, content)
                for (content, _), width in zip(row, widths, strict=False)
            ]
            yield from (GAP, Line(frames, PHOTO_POINTS + 2, keep=True))
            yield from _row([words(caption, _PLAIN) for _, caption in row], widths[: len(row)])


def _aligned(cell: Shown, align: str) -> Shown:
    value, (tone, before, pattern, boxed), text, link = cell
    return cell if before == align else Shown(value, Look(tone, align, pattern, boxed), text, link)


def _row(
    cells: Sequence[Shown], widths: Sequence[int], least: float = 0.0, headings: Sequence[Line] = ()
) -> list[Line]:
    """One line, unless its text is taller than Excel lets a row be."""
    lines = max(map(lines_needed, cells, widths))
    if lines <= measure.MOST_LINES:
        height = max(row_height(lines), least)
        return [Line(list(map(Span, cells, widths)), height, 2.0, False, headings)]
    upper, lower = zip(*map(_halves, cells, widths), strict=True)
    return [*_row(upper, widths, least, headings), *_row(lower, widths, least, headings)]


def _halves(cell: Shown, width: int) -> tuple[Shown, Shown]:
    if lines_needed(cell, width) <= measure.MOST_LINES:
        return cell, words("", cell.look)
    text, middle = cell.text, len(cell.text) // 2
    cut = max(text.rfind(space, middle // 2, middle) for space in " \n") + 1 or middle
    return words(text[:cut], cell.look), words(text[cut:], cell.look)


def _held_together(lines: Sequence[Line]) -> list[Line]:
    """A few lines share a page. Of many, neither the first nor the last stands alone."""
    last = len(lines) - 1
    held = range(last) if len(lines) <= _ROWS_KEPT_WHOLE else (0, last - 1)
    return [line._replace(keep=True) if at in held else line for at, line in enumerate(lines)]
