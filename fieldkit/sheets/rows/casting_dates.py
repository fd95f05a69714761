"""Dates a register's tests from their casting date and age, where it gives no clear test date."""

from datetime import date, timedelta

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.sheets.columns.facts import labelled_values
from fieldkit.sheets.columns.headers import split_label_and_unit
from fieldkit.sheets.columns.vocabulary import WORDS, split_phrases, words_of
from fieldkit.sheets.files.grid import RawCell, cell_at
from fieldkit.sheets.layout import Rows, SheetLayout
from fieldkit.sheets.rows.reading import date_text
from fieldkit.units.dates import day_text
from fieldkit.units.quantities import split_quantity

_CASTING = frozenset(split_phrases(WORDS["casting_date"]))


def date_from_casting(layout: SheetLayout, rows: Rows, options: ParseOptions) -> None:
    """Give each row its casting date plus its age, if it has no date or only a bare `Date:`."""
    bare = next((f for f in layout.facts if f.match.key == "date" and f.match.is_vague), None)
    has_ages = any("day" in match.step for match in layout.columns.values())
    is_undated = layout.gives("age") and not layout.gives("date")
    if layout.cls.kind.name != "strength" or not (bare or has_ages or is_undated):
        return
    column = next((at for at, header in enumerate(layout.headers) if _is_casting(header)), None)
    above = [
        (number, label, value)
        for number, row in enumerate(layout.grid.rows[: layout.header_row - 1], 1)
        for label, value in labelled_values(layout.cls, [_with_colon(cell) for cell in row])
        if _is_casting(label)
    ]
    if column is None and not above:
        if has_ages:
            layout.refuse("date", "results at several ages need a casting date", header="date")
        return
    casting, member = above[0] if above else (0, "", ""), None
    for number, cells in rows:
        if column is not None:
            cell = cell_at(layout.grid.rows[number - 1], column)
            if cell != "" or cells.get("member") != member:
                casting = (int(number), layout.headers[column], cell)
            member = cells.get("member")
        age = cells.get("age", layout.options.fixed.get("age", ""))
        if age == "" and not layout.gives("age"):
            continue
        try:
            cells["date"] = _add_age(layout, casting[2], age, options)
        except (UnreadableValue, OverflowError, ValueError) as error:
            cause = f'gives no test date with the age ({error}). Give --set "date=…"'
            layout.refuse("", cause, casting[0], casting[1])
        layout.worked_out.add("date")
    if layout.worked_out:
        instead = f', not "{bare.label}" in row {bare.row}' if bare else ""
        layout.notes.append(f"Took the casting date plus the age as the test date{instead}.")


def _is_casting(label: str) -> bool:
    return words_of(split_label_and_unit(label[:100])[0]) in _CASTING


def _with_colon(cell: RawCell) -> RawCell:
    return f"{cell.rstrip(' :-')}:" if isinstance(cell, str) and _is_casting(cell) else cell


def _add_age(layout: SheetLayout, casting: RawCell, age: RawCell, options: ParseOptions) -> str:
    """Return the ISO date that is `age` whole days after casting."""
    days, unit = split_quantity(str(age), ".")
    unit = unit or options.units.get("age", "")
    if unit.lower() not in ("", "d", "day", "days") or days % 1:
        raise ValueError("the age is not in whole days")
    cast = parse_value(layout.cls.fields["date"], date_text(casting), options)
    return (date.fromisoformat(day_text(str(cast))) + timedelta(days)).isoformat()
