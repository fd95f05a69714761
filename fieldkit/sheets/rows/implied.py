"""Fills in what a site's sheet takes for granted: a pull's method, a certificate's points."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import groupby, pairwise
from statistics import fmean

from fieldkit.errors import UnreadableValue
from fieldkit.schema.names import name_key
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.columns.vocabulary import WORDS, words_of
from fieldkit.sheets.files.cell_formats import format_with_unit
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import SET, Cells, Row, SheetLayout
from fieldkit.sheets.rows.casting_dates import date_from_casting
from fieldkit.units.dimensions import unit_key
from fieldkit.units.numbers import POINT
from fieldkit.units.quantities import split_quantity

_SEATED = re.compile(WORDS["rows"]["seated"], re.IGNORECASE)
_TIME_OF_DAY = re.compile(r" \d+:.*")
_TOO_LARGE_TO_SUM = 1e300


def fill_implied(layout: SheetLayout, rows: list[Row], options: ParseOptions) -> list[Row]:
    """Return the rows with what they imply. A required field so given is noted as worked out."""
    kind = layout.cls.kind.name
    if kind == "pulls":
        rows = _fill_pulls(layout, rows, options)
    if kind == "strength":
        date_from_casting(layout, rows, options)
        _number_tests(layout, rows)
    if kind == "jacks" and any(match.step for match in layout.columns.values()):
        layout.notes.append("Each point is the mean of its runs.")
        lines = groupby(rows, key=lambda row: row[0])
        rows = [(number, _average_runs(layout, list(runs), options)) for number, runs in lines]
    if kind in ("jacks", "concretes") and not (layout.is_tidy or layout.gives("points")):
        _number_points(layout, rows)
    if kind == "jacks" and (unit := options.units.get("gauge")) and not layout.gives("gauge_unit"):
        layout.notes.append(f'Took the gauge unit, {unit}, from "{layout.header_of("gauge")}".')
        layout.worked_out.add("gauge_unit")
        rows = [(number, cells | {"gauge_unit": unit}) for number, cells in rows]
    return rows


def _read_quantity(cell: RawCell, name: str, options: ParseOptions) -> tuple[float, str] | None:
    """Return the number and unit in a field's cell, or None if it is not a number."""
    mark = options.marks.get(name, options.mark) if isinstance(cell, str) else POINT
    try:
        return split_quantity(str(cell), mark)
    except UnreadableValue:
        return None


def _key_of(cells: Cells, names: Iterable[str]) -> tuple[str, ...]:
    return tuple([name_key(str(cells.get(name, ""))) for name in names])


def _fill_pulls(layout: SheetLayout, rows: list[Row], options: ParseOptions) -> list[Row]:
    """Join each row `After locking` to its pull, and take a rising gauge for the ram method."""
    seated = _find_seated_rows(layout)
    if layout.is_tidy and not seated:
        return rows
    pulls: dict[object, list[Cells]] = defaultdict(list)
    kept = []
    joined = []
    for number, cells in rows:
        day = _TIME_OF_DAY.sub("", str(cells.get("date", "")))
        pull = pulls[day, _key_of(cells, ("member", "tendon", "end", "pull", "strand"))]
        if number in seated and pull:
            _add_seated_row(layout, (number, cells), pull[-1])
            joined.append(number)
        else:
            pull.append(cells)
            kept.append((number, cells))
    layout.note_rows("Took as the seated reading", joined)
    for pull in pulls.values():
        if len(pull) > 1 and _has_rising_gauge(pull, options):
            _keep_last_stage(pull, options)
            if not layout.gives("method"):
                layout.worked_out.add("method")
                for cells in pull:
                    cells["method"] = "ram"
    if layout.worked_out:
        layout.notes.append("The gauge rises through each pull, so the method was taken as ram.")
    return kept


def _add_seated_row(layout: SheetLayout, row: Row, last_step: Cells) -> None:
    """Give a pull's last step what was read after lock-off."""
    number, cells = row
    if "reading" in cells:
        if "seated_reading" in last_step:
            layout.refuse("reading", "is a second seated reading for this pull", number)
        last_step["seated_reading"] = cells["reading"]
    last_step |= {name: cells[name] for name in ("draw_in", "measured_set") if name in cells}


def _has_rising_gauge(pull: list[Cells], options: ParseOptions) -> bool:
    gauges = [_read_quantity(cells.get("gauge", ""), "gauge", options) for cells in pull]
    return any(low and high and low[0] < high[0] for low, high in pairwise(gauges))


def _find_seated_rows(layout: SheetLayout) -> set[int]:
    """Return the rows that say "After locking" for their stage or gauge, or in a spare column."""
    places = [at for at, one in layout.columns.items() if one.field.name in ("stage", "gauge")]
    if not layout.is_tidy:
        places += layout.unread
    texts = {str(cell) for at in places for cell in layout.cells_below(at)}
    labels = {text for text in texts if _SEATED.fullmatch(" ".join(text[:60].split()).rstrip("."))}
    rows = layout.record_rows if labels else []
    return {number for number in rows for at in places if layout.cell(number, at) in labels}


def _keep_last_stage(pull: list[Cells], options: ParseOptions) -> None:
    """Drop stages that only label a pull's steps. If the last is under 100%, all are given it."""
    stages = [cells.get("stage", "") for cells in pull]
    if len(set(stages)) < len(stages):
        return
    text = str(stages[-1])
    last, _ = _read_quantity(stages[-1], "stage", options) or (100, "")
    is_share = "%" in text or last > len(stages) or last < 1  # Otherwise it counts the steps.
    for cells in pull:
        cells.pop("stage", None)
        if is_share and last < 100 and not re.search("[a-z]", text):
            cells["stage"] = stages[-1]


def _average_runs(layout: SheetLayout, runs: list[Row], options: ParseOptions) -> Cells:
    """Return one line of a certificate, with the mean of its runs."""
    averaged = dict(runs[0][1])
    for name in ("gauge", "force"):
        values: list[tuple[float, str]] = []
        for number, cells in (run for run in runs if name in run[1]):
            value = _read_quantity(cells[name], name, options)
            is_alike = value and all(unit_key(value[1]) == unit_key(unit) for _, unit in values)
            if value and is_alike and abs(value[0]) < _TOO_LARGE_TO_SUM:
                values.append(value)
            else:
                cause = f'"{str(cells[name])[:40]}" cannot be averaged with the other runs'
                layout.refuse(name, cause, number, getattr(number, "headers", {}).get(name, ""))
        if values:
            averaged[name] = format_with_unit(fmean(value for value, _ in values), values[0][1])
    return averaged


def _number_tests(layout: SheetLayout, rows: list[Row]) -> None:
    """Make a test of each row of specimens, or of each `Set No.`, so that they are not pooled."""
    column = layout.find_companion(SET)
    is_side_by_side = any(match.step for match in layout.columns.values())
    if layout.gives("test") or (column is None and not is_side_by_side):
        return
    is_named_set = column is not None and "set" in words_of(layout.headers[column])
    tests: dict[object, dict[object, list[Row]]] = defaultdict(dict)
    label: RawCell = ""
    first_row = 0  # Of the rows with that label.
    for number, cells in rows:
        own = number if is_side_by_side or column is None else layout.cell(number, column) or label
        if own != label:
            label = own
            first_row = number
        sets = tests[_key_of(cells, ("member", "date", "age", "specimen", "curing"))]
        sets.setdefault(label if is_named_set else first_row, []).append((number, cells))
    numbered = []
    for sets in tests.values():
        # A label on just one specimen may be the specimen's own number.
        distinct = [own for own in sets.values() if len(own) > 1 or is_named_set]
        # The first stays unnamed, so that it is the same record as before the sheet grew.
        for turn, specimens in enumerate(distinct[1:], 2):
            for number, cells in specimens:
                numbered.append(number)
                cells["test"] = str(turn)
    layout.note_rows("Took as a further test of the same member and day", sorted(numbered))


def _number_points(layout: SheetLayout, rows: list[Row]) -> None:
    """Number the rows of each calibration table, in the order in which they stand."""
    counts: Counter[object] = Counter()
    part = layout.cls.fields["points"].part
    assert part
    for _, cells in rows:
        if not cells.keys().isdisjoint(part.fields):
            key = _key_of(cells, layout.cls.kind.key)
            counts[key] += 1
            cells["points"] = counts[key]
