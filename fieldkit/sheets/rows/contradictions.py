"""Heeds what a sheet says in words: trouble with a tendon, or another curing or specimen."""

import re
from collections.abc import Mapping
from itertools import zip_longest

from fieldkit.errors import UnreadableValue
from fieldkit.rules.trouble import LONGEST_REMARK, affirms, trouble_pattern
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.files.grid import RawCell, cell_at, column_letter
from fieldkit.sheets.layout import AS_CHOSEN, Rows, SheetLayout
from fieldkit.sheets.rows.unread import rows_outside_records


def heed_remarks(layout: SheetLayout, rows: Rows, options: ParseOptions) -> None:
    """Warn of remarks that speak of trouble, and refuse words that contradict a row."""
    vocabulary = vocabulary_of(layout.cls)
    if layout.cls.kind.name == "pulls":
        _warn_of_trouble(layout, rows, f"(?:{trouble_pattern('pulls')})")
    for name, patterns in vocabulary.said_in_headers.items():
        for at, match in layout.columns.items():
            if match.rank and match.field.name in vocabulary.measures:
                said = _find_choice(layout.headers[at], patterns)
                if said and any(_differs(layout, cells, name, said, options) for _, cells in rows):
                    cause = (
                        f'speaks of a {said}, and the {name} is another. Give --set "{name}=…", '
                        f'or confirm it with --column "column {column_letter(at)}='
                        f'{match.field.label}"'
                    )
                    layout.refuse("", cause, header=layout.headers[at])
    for name, patterns in vocabulary.said_in_remarks.items():
        _refuse_contradicting_remarks(layout, rows, name, patterns, options)


def _warn_of_trouble(layout: SheetLayout, rows: Rows, pattern: str) -> None:
    outside = list(rows_outside_records(layout))
    # A legend such as "B = Broken strand" reports nothing, but a row that says "B" does.
    legend = " ".join(str(cell)[:LONGEST_REMARK] for _, row in outside for cell in row)
    keys = (key[1] for key in re.finditer(rf"\b([a-z]{{1,2}}) ?= ?{pattern}", legend, re.I))
    in_rows = "|".join((pattern, *(f"^{key}$" for key in keys)))
    found = {
        number: text
        for at in _remark_columns(layout)
        for number, text in _find_remarks(layout, rows, at, in_rows).items()
    }
    for number, row in outside:
        cells = [str(cell) for cell in row if cell != ""]
        # The next cell may be the value of a label, such as "nil". A title has no figure.
        texts = (
            f"{text} {beside}" if text.endswith(":") else text
            for text, beside in zip_longest(cells, cells[1:], fillvalue="")
            if re.search(pattern, text, re.I) and affirms(f"{text} {beside}", pattern)
            if number > layout.header_row or re.search(r"\d", text)
        )
        said = "; ".join(texts)
        if said and not any(fault.row == number for fault in layout.faults):
            found[number] = said
    if found:
        quoted = [f'"{text[:60]}" in row {number}' for number, text in sorted(found.items())]
        more = f", and {len(quoted) - 8} more" if len(quoted) > 8 else ""
        layout.warn(
            f"no verdict counts the remarks {', '.join(quoted[:8])}{more}. "
            "Record each slip, break or blow-out as an event."
        )


def _refuse_contradicting_remarks(
    layout: SheetLayout,
    rows: Rows,
    name: str,
    patterns: Mapping[str, str],
    options: ParseOptions,
) -> None:
    has_column = any(match.key == name for match in layout.columns.values())
    for at in _remark_columns(layout):
        remarks = _find_remarks(layout, rows, at, "|".join(patterns.values()))
        for number, cells in rows if remarks else ():
            said = _find_choice(remarks.get(number, ""), patterns)
            if said and _differs(layout, cells, name, said, options):
                cause = (
                    f'"{remarks[number][:60]}" contradicts the row\'s {name}. Give each row its '
                    f'{name} in a column, or ignore the remarks with --column "column '
                    f'{column_letter(at)}="'
                )
                if has_column:
                    layout.doubt(cause, number, layout.headers[at])
                else:
                    layout.refuse("", cause, number, layout.headers[at])


def _remark_columns(layout: SheetLayout) -> list[int]:
    """Return the column of notes, and those that are not read and might serve as one."""
    return [
        at
        for at in range(len(layout.headers))
        if (layout.columns[at].key == "notes" if at in layout.columns else True)
        and layout.not_read.get(at) != AS_CHOSEN
    ]


def _find_remarks(layout: SheetLayout, rows: Rows, at: int, pattern: str) -> dict[int, str]:
    """Return the cells of one column that affirm a pattern, by their row."""
    cells = {number: cell_at(layout.grid.rows[number - 1], at) for number, _ in rows}
    texts = {cell for cell in set(cells.values()) if affirms(str(cell), pattern)}
    return {number: str(cell) for number, cell in cells.items() if cell in texts} if texts else {}


def _find_choice(text: str, patterns: Mapping[str, str]) -> str:
    """Return the one choice that a text speaks of, or "" if there are none or several."""
    said = [choice for choice, pattern in patterns.items() if text and affirms(text, pattern)]
    return said[0] if len(said) == 1 else ""


def _differs(
    layout: SheetLayout, cells: Mapping[str, RawCell], name: str, said: str, options: ParseOptions
) -> bool:
    given = cells.get(name) or layout.options.fixed.get(name, "")
    try:
        return bool(given) and said not in parse_value(layout.cls.fields[name], given, options)
    except UnreadableValue:
        return False  # It has a message of its own.
