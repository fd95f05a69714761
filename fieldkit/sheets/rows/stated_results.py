"""Compares the results that a sheet states, such as a net elongation, with its readings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from math import inf, isclose, isnan, nan

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.columns.vocabulary import words_of
from fieldkit.sheets.files.grid import RawCell, cell_at
from fieldkit.sheets.layout import Row, Rows, SheetLayout
from fieldkit.sheets.rows.unread import Unread, rows_outside_records
from fieldkit.units.dimensions import FORCE, STRESS
from fieldkit.units.numbers import POINT
from fieldkit.units.quantities import parse_quantity, split_quantity

# How far a figure that was rounded on site may be from the one worked out here.
_ELONGATION_SHARE, _ELONGATION_MM, _GAUGE_SHARE, _RATIO = 0.02, 2.0, 0.005, 0.011


class StatedResults:
    """Refuses results that the readings do not bear out. A figure that cannot be read is NaN."""

    def __init__(self, layout: SheetLayout, rows: Rows, options: ParseOptions) -> None:
        self._layout, self._rows, self._options = layout, rows, options

    def refuse_disagreements(self, check: str, one: Unread) -> None:
        """Refuse each figure that fails a check, which is named as in data/headers.toml."""
        find_faults = {
            "net_elongation": self._check_net_elongation,
            "highest_gauge": self._check_highest_gauge,
            "water_cement": self._check_water_cement,
        }[check]
        for number, cause in find_faults(one):
            cause = f"{cause}. Correct it, or ignore it with {one.how_to_ignore}"
            is_sure = one.is_observation(self._layout)
            self._layout.doubt(cause, one.row if one.column is None else number, one.label, is_sure)
            if one.column is None or self._layout.is_tidy or not is_sure:
                break

    def refuse_highest_row(self) -> None:
        """Refuse a row `Max` that was left out, if its gauge is higher than any that was read."""
        layout = self._layout
        below = {n: row for n, row in rows_outside_records(layout) if n > layout.first_row}
        labels = {n: {words_of(str(cell)[:40]) for cell in row} for n, row in below.items()}
        maxima = [number for number, own in labels.items() if {"max"} in own]
        if not maxima or any({"min"} in own for own in labels.values()):
            return
        highest = self._find_highest_gauge(self._rows)
        for at, match in layout.columns.items():
            for number in maxima if match.field.name == "gauge" else ():
                if self._read_figure(cell_at(below[number], at), "gauge", match.unit) > highest:
                    cause = (
                        "is above every gauge that was read, and its row looks like a limit. "
                        f"Give --keep-rows {number} if it was reached, or --skip-rows {number}"
                    )
                    layout.doubt(cause, number, layout.headers[at])

    @cached_property
    def _pulls(self) -> list[list[Row]]:
        pulls: dict[object, list[Row]] = defaultdict(list)
        for row in self._rows:
            pulls[tuple(map(row[1].get, ("member", "tendon", "pull", "strand")))].append(row)
        return list(pulls.values())

    def _check_highest_gauge(self, one: Unread) -> Iterator[tuple[int, str]]:
        for pull in [self._rows] if one.column is None else self._pulls:
            highest = self._find_highest_gauge(pull)
            for number in dict.fromkeys(number for number, _ in pull):
                cell = one.cell_for(self._layout, number)
                if self._read_figure(cell, "gauge", one.unit) > highest:
                    yield (
                        number,
                        f"{cell} is above every gauge that was read, and needs its own row",
                    )

    def _find_highest_gauge(self, rows: Iterable[Row]) -> float:
        gauges = (self._read_field(cells, "gauge") for _, cells in rows)
        return max((gauge for gauge in gauges if gauge > 0), default=inf) * (1 + _GAUGE_SHARE)

    def _check_net_elongation(self, one: Unread) -> Iterator[tuple[int, str]]:
        if one.column is None and len(self._pulls) > 1:
            return  # It does not say which tendon it is of.
        for pull in self._pulls:
            ends: dict[RawCell, list[Row]] = defaultdict(list)
            for row in pull:
                if "reading" in row[1]:
                    ends[row[1].get("end", "")].append(row)
            ways = [self._list_elongations(stages) for stages in ends.values()]
            totals = map(sum, zip(*ways, strict=True))
            possible = [mm for way in (*ways, totals) for mm in way if not isnan(mm)]
            for number in dict.fromkeys(stages[-1][0] for stages in ends.values()):
                cell = one.cell_for(self._layout, number)
                stated = self._read_figure(cell, "reading", one.unit)
                agree = (
                    isclose(stated, mm, rel_tol=_ELONGATION_SHARE, abs_tol=_ELONGATION_MM)
                    for mm in possible
                )
                if stated > 0 and possible and not any(agree):
                    yield number, f"{cell} does not follow from the readings"

    def _list_elongations(self, stages: Sequence[Row]) -> list[float]:
        """Return each figure that a site might call one end's net elongation."""
        first, previous, last = stages[0][1], stages[-2:][0][1], stages[-1][1]
        start, before, final = (self._read_field(one, "reading") for one in (first, previous, last))
        low, high = self._read_field(first, "gauge"), self._read_field(last, "gauge")
        from_zero = (final - start) * high / (high - low) if high > low else nan
        draw_in, seating = (self._read_field(last, name) for name in ("draw_in", "measured_set"))
        seated = final - self._read_field(last, "seated_reading")
        losses = (0, draw_in, seating, seated, draw_in + seating, draw_in + seated)
        gains = (final, final - start, final - before, from_zero)
        return [gain - loss for gain in gains for loss in losses]

    def _check_water_cement(self, one: Unread) -> Iterator[tuple[int, str]]:
        for number, cells in () if "max" in words_of(one.label) else self._rows:
            cell = one.cell_for(self._layout, number)
            first, _, second = str(cell).partition(":")  # It may be written 1:2.5.
            stated = self._read_figure(first if second else cell, "", "")
            stated /= (self._read_figure(second, "", "") or nan) if second else 1
            stated /= 100 if stated > 2 else 1  # A percentage.
            water, cement = (self._read_field(cells, name) for name in ("water", "cement"))
            if stated > 0 and water > 0 and cement > 0:
                if abs(water / cement - stated) > _RATIO:
                    yield number, f"{cell} is not the {water / cement:.2f} that the amounts give"
            elif stated > 0 and cells.keys().isdisjoint({"batch", "water"}):
                yield number, f"{cell} cannot be judged without the amounts of cement and water"

    def _read_field(self, cells: Mapping[str, RawCell], name: str) -> float:
        cell = cells.get(name, self._layout.options.fixed.get(name, ""))
        return self._read_figure(cell, name, "")

    def _read_figure(self, cell: RawCell, name: str, unit: str) -> float:
        """Return a cell in its field's base unit. A gauge with no known unit stays as written."""
        options, spec = self._options, self._layout.cls.fields.get(name)
        mark = options.marks.get(name, options.mark) if isinstance(cell, str) else POINT
        usual, dimension = options.units.get(name, ""), spec.dimension if spec else None
        if name == "gauge":
            dimension = next((one for one in (STRESS, FORCE) if one.find(usual)), None)
        try:
            if dimension:
                return parse_quantity(str(cell), dimension, options.system, unit or usual, mark)
            return split_quantity(str(cell), mark)[0]
        except UnreadableValue:
            return nan
