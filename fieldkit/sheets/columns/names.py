"""Reads a number that is a name as the spreadsheet shows it: tendon 1.10 is not tendon 1.1."""

import re
from collections.abc import Mapping

from fieldkit.sheets.files.cell_formats import NumberWithUnit
from fieldkit.sheets.files.grid import Place, RawCell
from fieldkit.sheets.layout import SheetLayout


def restore_shown_names(layout: SheetLayout) -> None:
    """Replace each number in a column or fact of names with the text that its cell shows."""
    rows = layout.grid.rows
    below = range(layout.first_row, len(rows))
    names = [at for at, match in layout.columns.items() if match.field.type in ("name", "names")]
    facts = [fact for fact in layout.facts if fact.match.field.type == "name"]
    values = {fact.value for fact in facts}.union(*map(layout.cells_below, names))
    if all(_number_in(value) is None for value in values):
        return
    shown = layout.grid.find_shown_numbers()
    for at in names:
        cells = {(row, at): layout.cell(row + 1, at) for row in below}
        for (row, _), text in _choose_texts(cells, shown).items():
            rows[row][at] = text  # type: ignore[index]
    for fact in facts:
        row = fact.row - 1
        cells = {(row, at): cell for at, cell in enumerate(rows[row]) if cell == fact.value}
        for text in list(_choose_texts(cells, shown).values())[:1]:
            layout.facts[layout.facts.index(fact)] = fact._replace(value=text)


def _choose_texts(cells: Mapping[Place, RawCell], shown: Mapping[Place, str]) -> dict[Place, str]:
    """Return the cells' texts that hide no digit. If all are like 7.00, they stay whole numbers."""
    texts = {
        place: shown[place]
        for place, cell in cells.items()
        if _number_in(cell) in [*map(float, re.findall(r"\d+(?:\.\d+)?", shown.get(place, "")))]
    }
    are_whole = all(re.fullmatch(r"[1-9]\d*\.0+", text) for text in texts.values())
    return {} if are_whole else texts


def _number_in(cell: RawCell) -> float | None:
    if isinstance(cell, NumberWithUnit):
        return cell.number
    return cell if isinstance(cell, int | float) else None
