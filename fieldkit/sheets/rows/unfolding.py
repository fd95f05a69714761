"""Unfolds repeated columns, such as both ends side by side, into a row for each record."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple, Self

from fieldkit.sheets.columns.facts import unit_in_title
from fieldkit.sheets.columns.headers import Match, importable_fields
from fieldkit.sheets.columns.units import units_in_remarks
from fieldkit.sheets.columns.vocabulary import vocabulary_of
from fieldkit.sheets.columns.wording import FIRST_STAGE, LAST_STAGE
from fieldkit.sheets.files.cell_formats import format_with_unit
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Row, SheetLayout
from fieldkit.sheets.rows.rules import NOTHING_MEASURED
from fieldkit.units.dimensions import unit_key

# A cell that says which of the tendon's live ends a row is for: 0 for the first, 1 for the second.
TURN = "turn of end"
_END_OF = {"A": "A", "B": "B", "1st": "A", "2nd": "B"}


class UnfoldedRow(int):
    """A row's number, with the headers of the columns that one of its records came from."""

    headers: Mapping[str, str]

    @classmethod
    def of(cls, number: int, headers: Mapping[str, str]) -> Self:
        made = cls(number)
        made.headers = headers
        return made


class _Group(NamedTuple):
    """The columns of one end and step."""

    own: dict[str, Match]  # By their key in the row.
    measured: list[str]  # The keys of which one must be filled, for there to be a record.
    headers: dict[str, str]
    implied: dict[str, RawCell]
    is_last: bool


def unfold_rows(layout: SheetLayout, rows: Iterable[Row]) -> Iterable[Row]:
    """Return a row for each end and step that is filled in, with the facts added to each."""
    if layout.facts:
        facts = {fact.match.key: fact.value for fact in layout.facts}
        rows = ((number, facts | cells) for number, cells in rows)
    if not any(match.is_repeated for match, _ in layout.sources()):
        return rows
    return _unfold(layout, rows, _find_groups(layout))


def units_by_field(layout: SheetLayout) -> dict[str, str]:
    """Return each field's unit. Where its columns differ, the cells carry their own."""
    return {match.field.name: match.unit for match, _ in layout.sources() if match.unit}


def _find_groups(layout: SheetLayout) -> list[_Group]:
    vocabulary = vocabulary_of(layout.cls)
    sources = list(layout.sources())
    readings = (*vocabulary.measures, *vocabulary.repeated)
    measured = [match for match, _ in sources if match.field.name in readings]
    ends = sorted({match.end for match in measured} - {""}) or [""]
    steps = sorted(
        {match.step for match in measured} - {""}, key=lambda step: (_step_order(step), step)
    ) or [""]
    _refuse_doubts(layout, measured, ends, steps)
    groups = []
    for end, step in product(ends, steps):
        own = [
            (match, header)
            for match, header in sources
            if match.is_repeated
            and match.step in ("", step)
            and (not match.end or not end or _END_OF[match.end] == _END_OF[end])
        ]
        implied: dict[str, RawCell] = {"end": _END_OF[end]} if end else {}
        if end in ("1st", "2nd"):
            implied[TURN] = ("1st", "2nd").index(end)
        if "day" in step:
            implied["age"] = f"{step.split()[0]} days"
        if vocabulary.across == "station":
            implied["x"] = _with_station_unit(layout, step)
        keys = [m.key for m, _ in own if m in measured and (m.step or len(steps) == 1)]
        headers = {match.field.name: header for match, header in own}
        groups.append(_Group({m.key: m for m, _ in own}, keys, headers, implied, step == steps[-1]))
    return groups


def _step_order(step: str) -> float:
    number = re.match(r"\d+(\.\d+)?", step.replace(",", "."))
    return float(number[0]) if number else {FIRST_STAGE: -1.0, LAST_STAGE: 1e9}.get(step, 0.0)


def _with_station_unit(layout: SheetLayout, station: str) -> RawCell:
    words = vocabulary_of(layout.cls).title_words["x"]
    titles = layout.grid.rows[: layout.first_row]
    unit = next(filter(None, (unit_in_title(row, words) for row in reversed(titles))), "")
    remarked = units_in_remarks(layout, importable_fields(layout.cls)["x"])
    unit = unit or next((one for one, _ in remarked), "")
    if not layout.grid.delimiter and re.fullmatch(r"\d+(\.\d+)?", station):
        return format_with_unit(float(station), unit)
    return f"{station} {unit}".strip() if station[-1:].isdigit() else station


def _refuse_doubts(
    layout: SheetLayout, measured: list[Match], ends: list[str], steps: list[str]
) -> None:
    """Refuse one value that would have to serve for several records, and gaps in the numbering."""
    vocabulary, settle = vocabulary_of(layout.cls), "Match or ignore the columns with --column"
    across = vocabulary.across
    for match in measured:
        name = match.field.name
        if len(ends) > 1 and not match.end and name != "gauge":
            layout.refuse(name, f"does not say which end it is for. {settle}")
        elif len(steps) > 1 and not match.step and name in vocabulary.repeated and across != "run":
            layout.refuse(name, f"does not say which {across} it is for. {settle}")
    first = next((match.field.name for match in measured if match.is_repeated), "")
    if len({_END_OF[end] for end in ends if end}) < len(list(filter(None, ends))):
        layout.refuse(first, f"the ends are named in two ways. {settle}")
    is_numbered = across in ("specimen", "run") and any(m.step and m.rank for m in measured)
    is_numbered = is_numbered and "day" not in steps[0]
    if is_numbered and list(map(_step_order, steps)) != list(range(1, len(steps) + 1)):
        layout.refuse(first, f"the {across}s are not numbered 1, 2, 3. {settle}")
    cells = (str(cell).lower() for row in layout.grid.rows for cell in row)
    if across == "station" and not layout.gives("symmetric") and any("symm" in c for c in cells):
        cause = "the sheet speaks of symmetry. Give --set symmetric=yes, or no"
        layout.refuse("symmetric", cause, header="symmetric")


def _unfold(layout: SheetLayout, rows: Iterable[Row], groups: list[_Group]) -> Iterator[Row]:
    specs, units = importable_fields(layout.cls), units_by_field(layout)
    vocabulary = vocabulary_of(layout.cls)
    once = set(vocabulary.measures) - set(vocabulary.repeated)  # Read at lock-off only.
    for number, cells in rows:
        shared = {key: cell for key, cell in cells.items() if "|" not in key}
        filled = [g for g in groups if not g.measured or any(key in cells for key in g.measured)]
        if not filled and vocabulary.across == "station":
            yield number, shared
        elif not filled:
            layout.leave_out(NOTHING_MEASURED, number)
        for group in filled:
            record = shared | group.implied
            end = str(record.get("end", "")).upper()[-1:]
            for key, match in group.own.items():
                if key in cells and (not match.end or _END_OF[match.end] == end):
                    name, cell = match.field.name, cells[key]
                    if match.unit and unit_key(match.unit) != unit_key(units[name]):
                        cell = _with_own_unit(cell, match.unit) if specs[name].dimension else cell
                    record[name] = cell
            for name in () if group.is_last else once:
                record.pop(name, None)
            yield UnfoldedRow.of(number, group.headers), record


def _with_own_unit(cell: RawCell, unit: str) -> RawCell:
    if isinstance(cell, int | float):
        return format_with_unit(cell, unit)
    return f"{cell} {unit}" if str(cell)[-1:].isnumeric() else cell
