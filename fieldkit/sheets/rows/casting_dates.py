"""Dates a register's tests from their casting date and age, where it gives no clear test date."""

from collections.abc import Iterator
from datetime import timedelta

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions, parse_value
from fieldkit.sheets.columns.facts import add_colon, labelled_values
from fieldkit.sheets.columns.headers import Match
from fieldkit.sheets.columns.spare import has_phrase
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import CASTING, Fact, Row, SheetLayout
from fieldkit.sheets.rows.reading import date_text
from fieldkit.units.dates import day_of
from fieldkit.units.quantities import split_quantity


def date_from_casting(layout: SheetLayout, rows: list[Row], options: ParseOptions) -> None:
    """Give each row its casting date plus its age, if it has no date or only a bare `Date:`."""
    bare = next((f for f in layout.facts if f.match.key == "date" and f.match.is_vague), None)
    has_ages = any("day" in match.step for match in layout.columns.values())
    if not (has_ages or (layout.gives("age") and (bare or not layout.gives("date")))):
        return
    castings = _find_castings(layout, rows)
    for (_, cells), casting in zip(rows, castings, strict=False):
        age = cells.get("age", layout.options.fixed.get("age", ""))
        try:
            cells["date"] = _add_age(casting, age, options)
        except (UnreadableValue, OverflowError, ValueError) as error:
            cause = f'gives no test date with the age ({error}). Give --set "date=…"'
            layout.refuse("", cause, casting.row, casting.label)
        layout.worked_out.add("date")
    if layout.worked_out:
        instead = f', not "{bare.label}" in row {bare.row}' if bare else ""
        layout.notes.append(f"Took the casting date plus the age as the test date{instead}.")
    elif has_ages:
        layout.refuse("date", "results at several ages need a casting date", header="date")


def _find_castings(layout: SheetLayout, rows: list[Row]) -> Iterator[Fact]:
    """Yield each row's casting date, from its column or above the header, if the sheet has one."""
    match = Match(layout.cls.fields["date"])
    casting = None
    for number, row in layout.visible_rows(range(1, layout.header_row)):
        cells = [add_colon(c) if has_phrase(str(c), "casting_date") else c for c in row]
        for label, value in labelled_values(layout.cls, cells):
            if has_phrase(label, "casting_date"):
                casting = casting or Fact(match, label, value, number)
    column = layout.find_companion(CASTING)
    member = None
    for number, own in rows:
        # A date that is written once holds for the rest of that member's rows.
        if column is not None:
            cell = layout.cell(number, column)
            if cell != "" or own.get("member") != member or not casting:
                casting = Fact(match, layout.headers[column], cell, int(number))
        member = own.get("member")
        if casting:
            yield casting


def _add_age(casting: Fact, age: RawCell, options: ParseOptions) -> str:
    """Return the ISO date that is `age` whole days after casting."""
    days, unit = split_quantity(str(age), ".")
    unit = unit or options.units.get("age", "")
    if unit.lower() not in ("", "d", "day", "days") or days % 1:
        raise ValueError("the age is not in whole days")
    cast = parse_value(casting.match.field, date_text(casting.value), options)
    return (day_of(cast) + timedelta(days)).isoformat()
