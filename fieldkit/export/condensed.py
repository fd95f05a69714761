"""Wide tables made narrow enough to print."""

from collections.abc import Iterator

from fieldkit.units.display import Display
from fieldkit.views.blocks import Note, Table, cell_text

_ALWAYS_IN_ROWS = ("End", "Final", "Expected", "Measured", "Deviation", "Verdict")
_LONGEST_SHARED = 30
_MOST_COLUMNS = 9


def condense(table: Table, show: Display) -> Iterator[Table | Note]:
    """Yield a wide table with the columns that read the same in every row said once, below."""
    shared: dict[int, str] = {}
    table = table.without_blanks()
    summing = [row for row in table.rows if row[1:2] in (["total"], ["mean"])]
    is_wide = len(table.rows) > 1 and len(table.columns) > _MOST_COLUMNS
    for at, column in enumerate(table.columns if is_wide else ()):
        rows = (row for row in table.rows if row[at] is not None or row not in summing)
        texts = {cell_text(row[at], show, column.dimension) for row in rows}
        if len(texts) == 1 and not column.label.startswith(_ALWAYS_IN_ROWS) and at:
            shared[at] = texts.pop()
    shared = {at: text for at, text in shared.items() if len(text) <= _LONGEST_SHARED}
    yield table.at([at for at in range(len(table.columns)) if at not in shared])
    if shared:
        told = (f"{show.heading(*table.columns[at])}: {text}" for at, text in shared.items())
        yield Note(f"In every row above. {'; '.join(told)}.")
