"""Fills in what a site's sheet takes for granted: a pull's method, a certificate's points."""

import re
from collections import defaultdict
from itertools import groupby, pairwise
from statistics import fmean

from fieldkit.errors import UnreadableValue
from fieldkit.schema.names import name_key
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.files.cell_formats import format_with_unit
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Rows, SheetLayout
from fieldkit.units.dimensions import unit_key
from fieldkit.units.numbers import POINT
from fieldkit.units.quantities import split_quantity

SEATED = "is seated"  # A cell that marks a row such as "After locking".
_TOO_LARGE_TO_SUM = 1e300


def fill_implied(layout: SheetLayout, rows: Rows, options: ParseOptions) -> tuple[Rows, set[str]]:
    """Return the rows with what they imply, and the required fields that this gave."""
    kind = layout.cls.kind.name
    if kind == "pulls" and (not layout.is_tidy or any(SEATED in cells for cells in rows.cells)):
        return _fill_pulls(layout, rows, options)
    if kind == "strength" and not layout.gives("test"):
        _number_tests(layout, rows)
    if kind == "jacks":
        rows = _average_runs(layout, rows, options)
    if kind in ("jacks", "concretes") and not (layout.is_tidy or layout.gives("points")):
        _number_points(layout, rows)
    unit = options.units.get("gauge", "")
    if kind == "jacks" and unit and not layout.gives("gauge_unit"):
        layout.notes.append(f'Took the gauge unit, {unit}, from "{layout.header_of("gauge")}".')
        return Rows((at, cells | {"gauge_unit": unit}) for at, cells in rows), {"gauge_unit"}
    return rows, set()


def _quantity(cell: RawCell, name: str, options: ParseOptions) -> tuple[float, str] | None:
    mark = options.marks.get(name, options.mark) if isinstance(cell, str) else POINT
    try:
        return split_quantity(str(cell), mark)
    except UnreadableValue:
        return None


def _fill_pulls(layout: SheetLayout, rows: Rows, options: ParseOptions) -> tuple[Rows, set[str]]:
    pulls: dict[object, list[dict[str, RawCell]]] = defaultdict(list)
    kept, seated, given = [], [], set()
    for number, cells in rows:
        names = ("member", "tendon", "end", "pull", "strand")
        day = str(cells.get("date", "")).partition(":")[0]
        day = day.rpartition(" ")[0] if ":" in str(cells.get("date", "")) else day
        pull = pulls[day, *(name_key(str(cells.get(name, ""))) for name in names)]
        if cells.pop(SEATED, "") and pull:
            if "reading" in cells:
                if "seated_reading" in pull[-1]:
                    layout.refuse("reading", "is a second seated reading for this pull", number)
                pull[-1]["seated_reading"] = cells["reading"]
            pull[-1] |= {name: cells[name] for name in ("draw_in", "measured_set") if name in cells}
            seated.append(number)
        else:
            pull.append(cells)
            kept.append((number, cells))
    layout.note_rows("Took as the seated reading", seated)
    has_method = layout.gives("method")
    for pull in pulls.values():
        gauges = [_quantity(cells.get("gauge", ""), "gauge", options) for cells in pull]
        if any(low and high and low[0] < high[0] for low, high in pairwise(gauges)):
            _keep_last_stage(pull, options)
            for cells in () if has_method else pull:
                cells["method"] = "ram"
                given.add("method")
    if given:
        layout.notes.append("The gauge rises through each pull, so the method was taken as ram.")
    return Rows(kept), given


def _keep_last_stage(pull: list[dict[str, RawCell]], options: ParseOptions) -> None:
    """Keep only the last stage, where a pull's rows give a stage each and are its steps."""
    stages = [cells.get("stage", "") for cells in pull]
    if len(set(stages)) < len(stages):
        return
    last, text = _quantity(stages[-1], "stage", options), str(stages[-1])
    is_share = (
        last
        and ("%" in text or last[0] > len(stages) or last[0] < 1)
        and not re.search("[a-z]", text)
    )
    for cells in pull:
        cells.pop("stage", None)
        if last and is_share and last[0] < 100:
            cells["stage"] = stages[-1]


def _average_runs(layout: SheetLayout, rows: Rows, options: ParseOptions) -> Rows:
    """Return one row for each line of a certificate, with the mean of its runs."""
    if not any(match.step for match in layout.columns.values()):
        return rows
    averaged = []
    for number, group in groupby(rows, key=lambda row: row[0]):
        runs = list(group)
        cells = dict(runs[0][1])
        for name in ("gauge", "force"):
            given = [(at, run[name]) for at, run in runs if name in run]
            read = [_quantity(cell, name, options) for _, cell in given]
            read = [one if one and abs(one[0]) < _TOO_LARGE_TO_SUM else None for one in read]
            for (at, cell), value in zip(given, read, strict=True):
                if not value or (read[0] and unit_key(value[1]) != unit_key(read[0][1])):
                    cause = f'"{str(cell)[:40]}" cannot be averaged with the other runs'
                    layout.refuse(name, cause, at, getattr(at, "headers", {}).get(name, ""))
            if values := [one for one in read if one]:
                cells[name] = format_with_unit(fmean(one[0] for one in values), values[0][1])
        averaged.append((number, cells))
    layout.notes.append("Each point is the mean of its runs.")
    return Rows(averaged)


def _number_tests(layout: SheetLayout, rows: Rows) -> None:
    """Make each row of specimens a test, where several rows would otherwise be pooled as one."""
    if not any(match.step for match in layout.columns.values()):
        return
    tests: dict[object, dict[int, list[dict[str, RawCell]]]] = defaultdict(dict)
    for number, cells in rows:
        names = ("member", "date", "age", "specimen", "curing")
        alike = (name_key(str(cells.get(name, ""))) for name in names)
        tests[tuple(alike)].setdefault(number, []).append(cells)
    numbered = []
    for by_row in tests.values():
        sets = [(number, own) for number, own in by_row.items() if len(own) > 1]
        # The first stays unnamed, so that it is the same record as before the sheet grew.
        for turn, (number, specimens) in enumerate(sets[1:], 2):
            numbered.append(number)
            for cells in specimens:
                cells["test"] = str(turn)
    layout.note_rows("Took as a further test of the same member and day", sorted(numbered))


def _number_points(layout: SheetLayout, rows: Rows) -> None:
    """Number the rows of each calibration table, in the order in which they stand."""
    counts: dict[object, int] = defaultdict(int)
    part = layout.cls.fields["points"].part
    assert part
    for _, cells in rows:
        if not cells.keys().isdisjoint(part.fields):
            key = tuple(name_key(str(cells.get(name, ""))) for name in layout.cls.kind.key)
            counts[key] += 1
            cells["points"] = counts[key]
