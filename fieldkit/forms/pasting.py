"""A table pasted from a spreadsheet or a drawing, as the text of a form's grid."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from fieldkit.errors import FieldkitError
from fieldkit.schema.parsing import MOST_PARTS, part_key
from fieldkit.schema.record import Field
from fieldkit.sheets.columns.headers import Match, match_header

# A space parts two cells, unless a fraction or a bracketed unit follows it.
_SPACES = re.compile(r" +(?! |\d+/\d|[(\[])")


def split_table(text: str) -> list[list[str]]:
    """Return the cells of each line, parted by tabs, semicolons, commas or spaces."""
    lines = [line for line in text.splitlines() if line.strip()]
    spaced = all(" " in line.strip() and ", " not in line for line in lines)
    separator = next((mark for mark in "\t;" if mark in text), "" if spaced else ",")
    rows = (line.split(separator) if separator else _SPACES.split(line.strip()) for line in lines)
    return [[cell.strip() for cell in row] for row in rows]


def paste_table(lists: Sequence[Field], key: str, rows: list[list[str]]) -> dict[str, str]:
    """Return the text of each cell that the rows fill, from the grid's cell `key` on.

    Headings along the top or down the side say which list, column and unit each value is for.
    """
    name, first_row, first_column = key.split(".")
    turned = [list(column) for column in zip_longest(*rows, fillvalue="")]
    headed = (
        (parts, columns, table[1:])
        for table in (rows, turned)
        for parts in lists
        if (columns := _match_headings(parts, table[0]))
    )
    if found := next(headed, None):
        parts, columns, rows = found
        start = 0
    else:
        parts = next(one for one in lists if one.name == name)
        start = int(first_row)
        assert parts.part
        specs = list(parts.part.fields.values())
        columns = [Match(spec) for spec in specs[list(parts.part.fields).index(first_column) :]]
        if any(any(row[len(columns) :]) for row in rows) or not _is_number_row(rows[0]):
            wanted = ", ".join(spec.label for spec in specs)
            raise FieldkitError(f"Nothing was pasted. Head the table's columns: {wanted}.")
    if start + len(rows) > MOST_PARTS:
        raise FieldkitError(f"Nothing was pasted: the limit is {MOST_PARTS} {parts.label}s.")
    return {
        part_key(parts.name, at, column.field.name): _with_unit(cell, column.unit)
        for at, row in enumerate(rows, start)
        for column, cell in zip(columns, row, strict=False)
        if column
    }


def _match_headings(parts: Field, row: Sequence[str]) -> list[Match | None]:
    """Return each cell's field, or nothing unless they head two columns and all that are needed."""
    assert parts.part
    columns = [match_header(parts.part, cell) if cell else None for cell in row]
    names = [column.field.name for column in columns if column]
    needed = {name for name, spec in parts.part.fields.items() if spec.required}
    return columns if len(set(names)) == len(names) > 1 and needed <= set(names) else []


def _is_number_row(row: Sequence[str]) -> bool:
    return not any(cell[:1].isalpha() for cell in row)


def _with_unit(cell: str, unit: str) -> str:
    if cell in ("-", "–", "—"):
        return ""
    return f"{cell} {unit}" if unit and cell[-1:].isdigit() else cell
