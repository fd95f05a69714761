"""Parses what a user types to settle a doubt: a column's field, or a list of rows."""

import re

from fieldkit.errors import FieldkitError
from fieldkit.schema.record import Record
from fieldkit.sheets.columns.headers import IGNORE, Match, importable_fields
from fieldkit.sheets.columns.wording import describe_repeat, interpret_header
from fieldkit.sheets.files.grid import MOST_ROWS
from fieldkit.sheets.layout import TIME


def name_field(cls: type[Record], label: str) -> Match:
    """Return the field that a text names, or raise FieldkitError with the kind's fields."""
    if isinstance(match := interpret_header(cls, label.strip()), Match):
        return match
    fields = ", ".join(spec.label for spec in importable_fields(cls).values())
    raise FieldkitError(f'"{label}" is not a column of {cls.kind.name}. They are: {fields}.')


def parse_column_choice(cls: type[Record], text: str) -> str:
    """Return a text such as "reading end A (mm)" in the form that ImportOptions holds."""
    if text.strip() in ("", IGNORE):
        return IGNORE
    if text.strip().lower() == TIME and not interpret_header(cls, TIME):
        return TIME
    match = name_field(cls, text)
    return f"{match.field.name},{describe_repeat(cls, match)} ({match.unit})"


def parse_row_numbers(text: str) -> frozenset[int]:
    """Return the numbers in a list such as "7, 12-15", or raise FieldkitError."""
    numbers: set[int] = set()
    for piece in filter(None, re.split(r"[,;\s]+", re.sub(r" *- *", "-", text))):
        found = re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", piece)
        if not found or not 0 < int(found[1]) <= int(found[2] or found[1]) <= MOST_ROWS:
            raise FieldkitError(f'"{piece[:20]}" is not a row or a range of rows, such as 7,12-15.')
        numbers.update(range(int(found[1]), int(found[2] or found[1]) + 1))
    return frozenset(numbers)
