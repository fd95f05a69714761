"""A document's parts as the plain data that the templates read. All figures are text by now."""

import re
from collections.abc import Iterator, Sequence
from heapq import nlargest
from itertools import groupby
from typing import Any

from fieldkit.pdf.plots import encode_plot
from fieldkit.rules.check import Verdict
from fieldkit.rules.open_item import Urgency
from fieldkit.rules.unchecked import shown_verdict
from fieldkit.units.dimensions import Dimension
from fieldkit.units.display import Display
from fieldkit.views.blocks import (
    Amount,
    BoldText,
    Cell,
    Checks,
    Column,
    Facts,
    Note,
    Plot,
    Table,
    Working,
    cell_text,
    columns_of,
)
from fieldkit.workbook.model import WRITE, Form, NewPage, Part, Photos, Signatures, TitleBlock

Encoded = dict[str, Any]

_CONTROL = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_MEASURED = 4  # How many of a column's longest texts the template measures.


def printable(text: str) -> str:
    """Return the text with a space in place of each character that cannot be printed."""
    return _CONTROL.sub(" ", text)


def _is_figure(cell: Cell, column: Column) -> bool:
    """Say whether a cell is a number, or a quantity already written as 12,500."""
    if isinstance(cell, str):
        return column.dimension is not None and re.fullmatch(r"[\d,]*", cell) is not None
    return type(cell) in (int, float, Amount)


class PartEncoder:
    """Encodes parts, and collects the pictures that they refer to by file name."""

    def __init__(self, show: Display) -> None:
        self._show = show
        self.pictures: dict[str, bytes] = {}

    def encode(self, parts: Sequence[Part]) -> Iterator[Encoded]:
        """Yield each part that has something in it. Plots that follow one another share a row."""
        for are_plots, run in groupby(parts, lambda part: isinstance(part, Plot)):
            encoded = list(filter(None, map(self._encode_part, run)))
            if are_plots:
                rows = (encoded[at : at + 2] for at in range(0, len(encoded), 2))
                yield from ({"type": "plots", "plots": row} for row in rows)
            else:
                yield from encoded

    def _encode_part(self, part: Part) -> Encoded | None:
        """Return a part as the plain data that the template reads, or None if it is empty."""
        match part:
            case Plot():
                return encode_plot(part, self._show)
            case Table():
                return self._table(part)
            case Form():
                return self._table(part.table, part.by_hand, part.sources)
            case Working():
                columns = columns_of("Step", "Working", "Result", "Source")
                return self._list(Table(part.title, columns, part.steps))
            case Checks():
                rows = [(shown_verdict(c), c.label, c.message, c.clause) for c in part.checks]
                columns = columns_of("Verdict", "Check", "Finding", "Clause")
                return self._list(Table(part.title, columns, rows))
            case Facts() if part.items:
                items = [(printable(label), self._cell(cell)) for label, cell in part.items]
                facts = {"type": "facts", "framed": isinstance(part, TitleBlock)}
                return facts | {"title": printable(part.title), "items": items}
            case Note() if part.text:
                verdict = None if part.verdict is None else self._cell(part.verdict)
                return {"type": "note", "text": printable(part.text), "verdict": verdict}
            case NewPage():
                title = printable(part.title)
                return {"type": "heading", "title": title, "one_piece": part.is_one_piece}
            case Signatures():
                return {"type": "signatures", **part._asdict()}
            case Photos() if part.pictures:
                return {"type": "photos", "photos": [self._photo(*one) for one in part.pictures]}
        return None

    def _photo(self, picture: bytes, caption: str) -> Encoded:
        name = f"photo-{len(self.pictures)}.pdf"
        self.pictures[name] = picture
        return {"file": name, "caption": printable(caption)}

    def _cell(self, cell: Cell, dimension: Dimension | None = None) -> tuple[str, str]:
        """Return a cell's text and its tone: a verdict's word, "bold" or nothing."""
        verdict = cell.verdict if isinstance(cell, Urgency) else cell
        tone = verdict.word if isinstance(verdict, Verdict) else ""
        text = printable(cell_text(cell, self._show, dimension))
        return text, "bold" if isinstance(cell, BoldText) else tone

    def _list(self, table: Table) -> Encoded | None:
        """Return a table whose columns need no headings."""
        encoded = self._table(table.without_blanks())
        return encoded and encoded | {"headed": False}

    def _table(
        self, table: Table, by_hand: bool = False, sources: Sequence[str] = ()
    ) -> Encoded | None:
        """Return a table's cells, with the longest texts, by which each column is sized."""
        if not (table.rows and table.columns):
            return None
        rows = [
            [self._cell(cell, one.dimension) for cell, one in zip(row, table.columns, strict=True)]
            for row in table.rows
        ]
        columns = []
        for at, column in enumerate(table.columns):
            texts = dict.fromkeys(row[at][0] for row in rows)
            words = dict.fromkeys(word for text in texts for word in text.split())
            given = [row[at] for row in table.rows if row[at] is not None]
            columns.append(
                {
                    "label": printable(self._show.heading(*column)),
                    "numeric": all(_is_figure(one, column) for one in given),
                    "written_in": by_hand and WRITE in sources[at : at + 1],
                    "longest": nlargest(_MEASURED, texts, key=len),
                    "words": nlargest(_MEASURED, words, key=len),
                }
            )
        layout = {"type": "table", "headed": True, "by_hand": by_hand}
        return layout | {"title": printable(table.title), "columns": columns, "rows": rows}
