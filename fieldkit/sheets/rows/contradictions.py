"""Finds the words of a sheet that contradict what was read from it."""

import re
from collections.abc import Mapping

from fieldkit.errors import UnreadableValue
from fieldkit.rules.trouble import affirms
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.sheets.columns.facts import facts_in_row, is_same_value
from fieldkit.sheets.columns.headers import CHOSEN, column_option
from fieldkit.sheets.columns.units import rows_round_table
from fieldkit.sheets.columns.vocabulary import WORDS, words_of
from fieldkit.sheets.files.grid import name_cell
from fieldkit.sheets.layout import Cells, Fact, Row, SheetDoubt, SheetLayout, Weight
from fieldkit.sheets.rows.rules import split_rows

_REFERENCE = re.compile(WORDS["reference_equipment"], re.IGNORECASE)
_FROM_MIDDLE = re.compile(WORDS["from_middle"], re.IGNORECASE)


def refuse_contradictions(layout: SheetLayout, rows: list[Row], options: ParseOptions) -> None:
    """Refuse other facts below the header, and words for another specimen, curing or origin."""
    last_record = rows[-1][0] if rows else 0
    _, outside = split_rows(layout)
    for number, row in outside.items():
        for fact in facts_in_row(layout.cls, row, number) if number > layout.first_row else ():
            for above in layout.facts:
                if above.match.key == fact.match.key and not is_same_value(above, fact):
                    _refuse_second_fact(layout, above, fact, last_record)
    for name, patterns in layout.vocabulary.said_in_headers.items():
        _refuse_contradicting_headers(layout, rows, name, patterns, options)
    for name, patterns in layout.vocabulary.said_in_remarks.items():
        _doubt_contradicting_remarks(layout, rows, name, patterns, options)
    if layout.vocabulary.across == "station" and layout.gives("height"):
        for number, row in rows_round_table(layout):
            if found := _FROM_MIDDLE.search(" ; ".join(map(str, row))[:1000]):
                cause = (
                    f'"{found[0]}…" does not start at end A, as x must. Measure the stations from '
                    f"end A, or give --skip-rows {number} if they are"
                )
                layout.refuse("", cause, number, "x")


def _refuse_second_fact(layout: SheetLayout, above: Fact, fact: Fact, last_record: int) -> None:
    """Refuse a line such as `Cable: C2`, unless it belongs to a signature or to a proving ring."""
    spec = fact.match.field
    if fact.row < last_record:
        cause = (
            f"differs from row {above.row}, so another table seems to start here. "
            f"Give it a tab of its own, or ignore this line with --skip-rows {fact.row}"
        )
        layout.refuse("", cause, fact.row, fact.label)
        return
    names_field = fact.match.is_exact or words_of(spec.label) <= words_of(fact.label)
    is_signature = spec.type == "text" or words_of(fact.label) == {"date"}
    # A bare "Date" on top may be the day of issue, and then the one below is the jack's.
    is_of_reference = spec.name == "calibrated" and not above.match.is_vague
    is_of_reference &= bool(_REFERENCE.search(str(layout.grid.rows[last_record : fact.row])))
    if names_field and not (is_signature or is_of_reference):
        cause = f'differs from "{above.label}" in row {above.row}. Give --set "{spec.label}=…"'
        layout.refuse("", cause, fact.row, fact.label)


def _refuse_contradicting_headers(
    layout: SheetLayout, rows: list[Row], name: str, patterns: Mapping[str, str], how: ParseOptions
) -> None:
    """Refuse a column whose header names another choice, as "Cube 1" of a cylinder does."""
    for at, match in layout.columns.items():
        if match.rank != CHOSEN and match.field.name in layout.vocabulary.measures:
            said = _find_choice(layout.headers[at], patterns)
            if said and any(_differs(layout, cells, name, said, how) for _, cells in rows):
                cause = (
                    f'speaks of a {said}, and the {name} is another. Give --set "{name}=…", '
                    f"or confirm it with {column_option(at, match.field.label)}"
                )
                layout.refuse("", cause, header=layout.headers[at])


def _doubt_contradicting_remarks(
    layout: SheetLayout, rows: list[Row], name: str, patterns: Mapping[str, str], how: ParseOptions
) -> None:
    """Doubt a remark such as `lab cured` on a specimen that is read as field cured."""
    has_column = any(match.key == name for match in layout.columns.values())
    weight = Weight.MAY_MATTER if layout.is_tidy and has_column else Weight.CHANGES_VERDICT
    for at in layout.remark_columns:
        choices = {cell: _find_choice(str(cell), patterns) for cell in layout.cells_below(at)}
        advice = f"Give each row its {name}, or ignore the remarks with {column_option(at)}"
        for number, cells in rows:
            remark = layout.cell(number, at)
            if choices.get(remark) and _differs(layout, cells, name, choices[remark], how):
                place = name_cell(number, at)
                finding = f'says "{str(remark)[:60]}", which contradicts the row\'s {name}'
                key = layout.key_of_column(at)
                layout.doubt(SheetDoubt(place, finding, key, advice, [number], weight))


def _find_choice(text: str, patterns: Mapping[str, str]) -> str:
    """Return the one choice that a text speaks of, or "" if there are none or several."""
    said = [choice for choice, pattern in patterns.items() if affirms(text, pattern)]
    return said[0] if len(said) == 1 else ""


def _differs(layout: SheetLayout, cells: Cells, name: str, said: str, how: ParseOptions) -> bool:
    given = cells.get(name) or layout.options.fixed.get(name, "")
    try:
        return bool(given) and said not in parse_value(layout.cls.fields[name], given, how)
    except UnreadableValue:
        return False  # It has a message of its own.
