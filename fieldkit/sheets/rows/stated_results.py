"""Checks the results that a sheet states, such as a net elongation, against its readings."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from math import isclose, isnan, nan

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.columns.headers import CHOSEN, column_option, is_unit, split_label_and_unit
from fieldkit.sheets.columns.vocabulary import words_of
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Cells, Row, SheetLayout
from fieldkit.units.dimensions import FORCE, STRESS
from fieldkit.units.numbers import POINT
from fieldkit.units.quantities import parse_quantity, split_quantity

# How far a figure that was rounded on site may be from the one worked out here.
_ELONGATION_SHARE = 0.02
_ELONGATION_MM = 2.0
_GAUGE_SHARE = 0.005
_RATIO = 0.011

Stated = Mapping[int, RawCell]  # What a column or label says of each record, by its row.


class StatedResults:
    """Compares stated results with the records. A figure that cannot be read is NaN."""

    def __init__(self, layout: SheetLayout, rows: list[Row], options: ParseOptions) -> None:
        self._layout = layout
        self._rows = rows
        self._options = options
        is_pulls = layout.vocabulary.across == "stage"
        self._pulls = _split_by(rows, "member", "tendon", "pull", "strand") if is_pulls else []

    def find_disagreements(self, check: str, label: str, stated: Stated) -> list[int]:
        """Return the rows whose stated result fails a check, named as in data/headers.toml."""
        find = {
            "net_elongation": self._check_net_elongation,
            "highest_gauge": self._check_highest_gauge,
            "water_cement": self._check_water_cement,
            "bag_weight": self._check_bag_weight,
        }[check]
        ending = split_label_and_unit(label)[1] or label.rpartition(" ")[2]
        unit = ending if is_unit(ending) else ""
        if self._rows[0][0] in stated:
            return sorted(set(find(stated, unit)))
        # One figure for the whole sheet. Of several tendons, it does not say whose elongation.
        for_all = dict.fromkeys(self._layout.record_rows, *stated.values())
        is_clear = check != "net_elongation" or len(self._pulls) == 1
        return list(stated) if is_clear and any(find(for_all, unit)) else []

    def _check_highest_gauge(self, stated: Stated, unit: str) -> Iterator[int]:
        is_for_all = len(set(stated.values())) == 1
        for pull in [self._rows] if is_for_all else self._pulls:
            gauges = [self._read_field(cells, "gauge") for _, cells in pull]
            highest = max((gauge for gauge in gauges if gauge > 0), default=nan)
            for number, _ in pull:
                if self._read(stated[number], "gauge", unit) > highest * (1 + _GAUGE_SHARE):
                    yield number

    def _check_net_elongation(self, stated: Stated, unit: str) -> Iterator[int]:
        """Yield the rows whose stated net elongation cannot be worked from their readings."""
        for pull in self._pulls:
            ends = _split_by((row for row in pull if "reading" in row[1]), "end")
            ways = [self._list_elongations(stages) for stages in ends]
            totals = map(sum, zip(*ways, strict=True))
            possible = [mm for way in (*ways, totals) for mm in way if not isnan(mm)]
            for number in {stages[-1][0] for stages in ends}:
                net = self._read(stated[number], "reading", unit)
                agrees = partial(isclose, net, rel_tol=_ELONGATION_SHARE, abs_tol=_ELONGATION_MM)
                if net > 0 and possible and not any(map(agrees, possible)):
                    yield number

    def _list_elongations(self, stages: Sequence[Row]) -> list[float]:
        """Return each figure that a site might call one end's net elongation."""
        readings = [self._read_field(cells, "reading") for _, cells in stages]
        gauges = [self._read_field(cells, "gauge") for _, cells in stages]
        _, last = stages[-1]
        gain = readings[-1] - readings[0]
        from_zero = gain * gauges[-1] / (gauges[-1] - gauges[0]) if gauges[-1] > gauges[0] else nan
        gains = (readings[-1], gain, readings[-1] - readings[-2:][0], from_zero)
        draw_in = self._read_field(last, "draw_in")
        seating = self._read_field(last, "measured_set")
        seated = readings[-1] - self._read_field(last, "seated_reading")
        losses = (0, draw_in, seating, seated, draw_in + seating, draw_in + seated)
        return [gain - loss for gain in gains for loss in losses]

    def _check_water_cement(self, stated: Stated, unit: str) -> Iterator[int]:
        """Yield the rows whose stated water/cement is not borne out by their amounts."""
        for number, cells in self._rows:
            water_part, _, cement_part = str(stated[number]).partition(":")  # It may be 1:2.5.
            ratio = self._read(water_part) / (self._read(cement_part or "1") or nan)
            if ratio > 2:  # It is a percentage.
                ratio /= 100
            ice = self._read_field(cells, "ice")
            water = self._read_field(cells, "water") + (0 if isnan(ice) else ice)
            ours = water / (self._read_cement(cells) or nan)
            has_no_amounts = cells.keys().isdisjoint({"batch", "water"}) and isnan(ours)
            if ratio > 0 and (abs(ours - ratio) > _RATIO or has_no_amounts):
                yield number

    def _check_bag_weight(self, stated: Stated, unit: str) -> Iterator[int]:
        for number, _ in self._rows:
            if self._read(stated[number], "cement", unit) < self._options.bag_weight * (1 - _RATIO):
                yield number

    def _read_cement(self, cells: Cells) -> float:
        """Return a row's cement in kg, whether it is given by weight or in bags."""
        weight = self._read_field(cells, "cement")
        bags = self._read(cells.get("bags", cells.get("cement", "")), "bags")
        return bags * self._options.bag_weight if isnan(weight) else weight

    def refuse_gains(self) -> None:
        """Refuse readings that add up to a running total, since each is then a stage's gain."""
        layout = self._layout
        readings = [match for match in layout.columns.values() if match.field.name == "reading"]
        if not readings or any(match.rank == CHOSEN or match.step for match in readings):
            return
        for at, header in layout.unread.items():
            if words_of(header).isdisjoint({"cumulative", "cum", "total"}):
                continue
            for pull in self._pulls:
                # With both ends side by side, a running total is of one end or of the two.
                if any(self._add_up(stages, at) for stages in (pull, *_split_by(pull, "end"))):
                    cause = (
                        f'holds each stage\'s gain, since it adds up to "{header}". A reading is '
                        f"the running figure of one end: give {column_option(at, 'reading')}"
                    )
                    layout.refuse("reading", cause)
                    return

    def _add_up(self, stages: Sequence[Row], at: int) -> bool:
        """Return whether the readings after the first total make up the rest of the last."""
        totals = {n: self._read(self._layout.cell(n, at), "reading") for n, _ in stages}
        numbers = [number for number, total in totals.items() if total > 0]
        if len(numbers) < 2 or len({cells.get("gauge") for _, cells in stages}) < 2:
            return False
        gains = [self._read_field(cells, "reading") for n, cells in stages if numbers[0] < n]
        return isclose(totals[numbers[0]] + sum(mm for mm in gains if mm > 0), totals[numbers[-1]])

    def _read_field(self, cells: Cells, name: str) -> float:
        return self._read(cells.get(name, self._layout.options.fixed.get(name, "")), name)

    def _read(self, cell: RawCell, name: str = "", unit: str = "") -> float:
        """Return a cell in its field's base unit. A gauge with no known unit stays as written."""
        options = self._options
        mark = options.marks.get(name, options.mark) if isinstance(cell, str) else POINT
        usual = options.units.get(name, "")
        dimension = self._layout.cls.fields[name].dimension if name else None
        if name == "gauge":
            dimension = next((one for one in (STRESS, FORCE) if one.find(usual)), None)
        try:
            if dimension:
                return parse_quantity(str(cell), dimension, options.system, unit or usual, mark)
            return split_quantity(str(cell), mark)[0]
        except UnreadableValue:
            return nan


def _split_by(rows: Iterable[Row], *names: str) -> list[list[Row]]:
    groups: dict[object, list[Row]] = defaultdict(list)
    for number, cells in rows:
        groups[*map(cells.get, names)].append((number, cells))
    return list(groups.values())
