"""Unfolds repeated columns, such as both ends side by side, into a row for each record."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from fieldkit.sheets.columns.headers import CHOSEN, Match, importable_fields
from fieldkit.sheets.columns.units import unit_in_title, units_in_remarks
from fieldkit.sheets.columns.wording import FIRST_STAGE, LAST_STAGE
from fieldkit.sheets.files.cell_formats import add_unit
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Cells, Row, SheetLayout
from fieldkit.sheets.rows.rules import NOTHING_MEASURED
from fieldkit.units.dimensions import unit_key

# A cell that says which of the tendon's live ends a row is for: 0 for the first, 1 for the second.
TURN = "turn of end"
_END_OF = {"": "", "A": "A", "B": "B", "1st": "A", "2nd": "B"}
_SETTLE = "Match or ignore the columns with --column"


class UnfoldedRow(int):
    """A row's number, with the headers of the columns that one of its records came from."""

    headers: Mapping[str, str]


class _Group(NamedTuple):
    """The columns of one end and step."""

    matches: list[Match]
    measured: list[str]  # The keys of which one must be filled, for there to be a record.
    headers: dict[str, str]
    implied: Cells
    is_last: bool


def unfold_rows(layout: SheetLayout, rows: Iterable[Row]) -> Iterable[Row]:
    """Return a row for each end and step that is filled in, with the facts added to each."""
    if layout.facts:
        facts = {fact.match.key: fact.value for fact in layout.facts}
        rows = ((number, facts | cells) for number, cells in rows)
    if not any(match.is_repeated for match, _ in layout.sources()):
        return rows
    return _unfold(layout, rows, list(_find_groups(layout)))


def _find_groups(layout: SheetLayout) -> Iterator[_Group]:
    """Yield the columns that make one record, for each end and step that stand side by side."""
    readings = (*layout.vocabulary.measures, *layout.vocabulary.repeated)
    measured = [match for match, _ in layout.sources() if match.field.name in readings]
    ends = sorted({match.end for match in measured} - {""}) or [""]
    steps = sorted(sorted({match.step for match in measured} - {""}), key=_step_order) or [""]
    _refuse_unclear_repeats(layout, measured, ends, steps)
    for end, step in product(ends, steps):
        own = {
            match: header
            for match, header in layout.sources()
            if match.is_repeated
            and match.step in ("", step)
            and (not end or _END_OF[match.end] in ("", _END_OF[end]))
        }
        implied: Cells = {"end": _END_OF[end]} if end else {}
        if end in ("1st", "2nd"):
            implied[TURN] = ("1st", "2nd").index(end)
        if "day" in step:
            implied["age"] = f"{step.split()[0]} days"
        if layout.vocabulary.across == "station":
            implied["x"] = _with_station_unit(layout, step)
        keys = [match.key for match in own if match in measured and (match.step or len(steps) == 1)]
        headers = {match.field.name: header for match, header in own.items()}
        yield _Group(list(own), keys, headers, implied, is_last=step == steps[-1])


def _step_order(step: str) -> float:
    number = re.match(r"\d+(\.\d+)?", step.replace(",", "."))
    return float(number[0]) if number else {FIRST_STAGE: -1.0, LAST_STAGE: 1e9}.get(step, 0.0)


def _with_station_unit(layout: SheetLayout, station: str) -> RawCell:
    titles = reversed(layout.grid.rows[: layout.first_row])
    units = [unit_in_title(row, layout.vocabulary.title_words["x"]) for row in titles]
    units += [unit for unit, _ in units_in_remarks(layout, importable_fields(layout.cls)["x"])]
    is_number = not layout.grid.delimiter and re.fullmatch(r"\d+(\.\d+)?", station)
    return add_unit(float(station) if is_number else station, next(filter(None, units), ""))


def _refuse_unclear_repeats(
    layout: SheetLayout, measured: list[Match], ends: list[str], steps: list[str]
) -> None:
    """Refuse one value that would have to serve for several records, and gaps in the numbering."""
    across = layout.vocabulary.across
    for match in measured:
        name = match.field.name
        needs_step = len(steps) > 1 and name in layout.vocabulary.repeated and across != "run"
        if len(ends) > 1 and not match.end and name != "gauge":
            layout.refuse(name, f"does not say which end it is for. {_SETTLE}")
        elif needs_step and not match.step:
            layout.refuse(name, f"does not say which {across} it is for. {_SETTLE}")
    first = next((match.field.name for match in measured if match.is_repeated), "")
    if len({_END_OF[end] for end in ends}) < len(ends):
        layout.refuse(first, f"the ends are named in two ways. {_SETTLE}")
    is_numbered = any(match.step and match.rank != CHOSEN for match in measured)
    is_numbered &= across in ("specimen", "run") and "day" not in steps[0]
    if is_numbered and list(map(_step_order, steps)) != list(range(1, len(steps) + 1)):
        layout.refuse(first, f"the {across}s are not numbered 1, 2, 3. {_SETTLE}")
    cells = (str(cell).lower() for row in layout.grid.rows for cell in row)
    if across == "station" and not layout.gives("symmetric") and any("symm" in c for c in cells):
        cause = "the sheet speaks of symmetry. Give --set symmetric=yes, or no"
        layout.refuse("symmetric", cause, header="symmetric")


def _unfold(layout: SheetLayout, rows: Iterable[Row], groups: list[_Group]) -> Iterator[Row]:
    """Yield a row for each group of columns that a wide row fills in, with its shared cells."""
    units = {name: unit_key(layout.unit_of(name)) for name in importable_fields(layout.cls)}
    at_lock_off = set(layout.vocabulary.measures) - set(layout.vocabulary.repeated)
    for number, cells in rows:
        shared = {key: cell for key, cell in cells.items() if "|" not in key}
        filled = [g for g in groups if not g.measured or any(key in cells for key in g.measured)]
        if not filled and layout.vocabulary.across == "station":
            yield number, shared
        elif not filled:
            layout.leave_out(NOTHING_MEASURED, number)
        for group in filled:
            record = shared | group.implied
            end = str(record.get("end", "")).upper()[-1:]
            for match in group.matches:
                if match.key in cells and _END_OF[match.end] in ("", end):
                    cell = cells[match.key]
                    if match.field.dimension and unit_key(match.unit) != units[match.field.name]:
                        cell = add_unit(cell, match.unit)
                    record[match.field.name] = cell
            if not group.is_last:
                record = {name: cell for name, cell in record.items() if name not in at_lock_off}
            unfolded = UnfoldedRow(number)
            unfolded.headers = group.headers
            yield unfolded, record
