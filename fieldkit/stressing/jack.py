"""A jack with its gauge, as calibrated on one date."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import Any

from fieldkit.mechanics.lines import interpolate
from fieldkit.rules.check import exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema import fields as f
from fieldkit.schema.record import Fields, Kind, Record, Role, declared, record
from fieldkit.schema.source import Source
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base
from fieldkit.units.dates import add_months, day_of, no_later

# Of the gauge target. Rounding down by more would use up much of the tolerance on force.
_COARSEST_STEP = 0.02


def _unit_of_dial(values: Mapping[str, Any], source: Source) -> d.Dimension | None:
    return d.gauge_dimension(values["gauge_unit"]) if "gauge_unit" in values else None


@declared
class CalibrationPoint(Fields):
    gauge: float = f.number(
        help="In the gauge's unit.", required=True, aliases="pressure", find_dimension=_unit_of_dial
    )
    force: float = f.number(d.FORCE, required=True, aliases="load")


@record(Kind("jacks", "Jacks", "jack", Role.CRITERIA, scope="jack", key=("jack", "calibrated")))
class Jack(Record):
    """A jack and its gauge. A recalibration is a new record with the same name."""

    jack: str = f.name(required=True, aliases="jack no, jack id, jack serial, name")
    gauge_unit: str = f.choice(
        d.GAUGE_UNITS,
        "Read it off the dial: bar and kgf/cm² differ by only 2%. A load cell reads force.",
        required=True,
        aliases="unit, pressure unit",
    )
    ram_area: float | None = f.number(
        d.RAM_AREA, "Or a line or table, under More.", low=1, high=20_000, aliases="piston area"
    )
    efficiency: float = f.number(d.PERCENT, default=100.0, low=50, high=110, share=True)
    length_in_jack: float = f.number(
        d.SHORT,
        "Strand between the anchorage and the jack's grips.",
        default=0.0,
        high=5000,
        aliases="grip length, jack length",
    )
    calibrated: str = f.when(
        "The date on the certificate.", aliases="calibration date, date calibrated, date"
    )
    gauge_number: str = f.text(folded=True, aliases="gauge no, gauge serial, gauge id")
    division: float | None = f.number(
        help="The dial's smallest.", folded=True, positive=True, find_dimension=_unit_of_dial
    )
    slope: float | None = f.number(
        d.FORCE, "Force for each gauge unit.", folded=True, positive=True
    )
    intercept: float | None = f.number(
        d.FORCE, "Force at zero gauge.", folded=True, low=-1000, high=1000
    )
    points: tuple[CalibrationPoint, ...] = f.parts(
        CalibrationPoint, "The certificate's table.", label="point", folded=True
    )
    certificate: str = f.text(folded=True)
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if not (self.ram_area or self.slope or self.points or self.reads_force):
            yield "ram_area", "is needed, or a calibration line or table"
        if self.slope and self.points:
            yield "slope", "give a line or a table, not both"
        if self.intercept and not self.slope:
            yield "slope", "is needed with an intercept"
        if len(self.points) == 1:
            yield "points", "a table needs at least two points"
        elif any(b.gauge <= a.gauge or b.force <= a.force for a, b in pairwise(self.points)):
            yield "points", "gauge and force must both rise from point to point"

    @property
    def reads_force(self) -> bool:
        return d.FORCE.find(self.gauge_unit) is not None

    @cached_property
    def _line(self) -> list[tuple[float, float]]:
        """(gauge, force). The certificate's table or line wins over the ram area."""
        if self.points:
            return [(point.gauge, point.force) for point in self.points]
        if self.slope:
            return [(0.0, self.intercept or 0.0), (1.0, (self.intercept or 0.0) + self.slope)]
        if self.reads_force:
            return [(0.0, 0.0), (1.0, to_base(1, self.gauge_unit, d.FORCE))]
        ideal = to_base(1, self.gauge_unit, d.STRESS) * (self.ram_area or 0.0) / 10
        return [(0.0, 0.0), (1.0, ideal * self.efficiency / 100)]

    def force(self, gauge: float) -> float:
        """Beyond a table its end piece runs on, and `covers` is false."""
        if not gauge and not self.covers(gauge):
            return 0.0
        return max(interpolate(self._line, gauge), 0.0)

    def gauge(self, force: float) -> float:
        return interpolate([(y, x) for x, y in self._line], force)

    def covers(self, gauge: float) -> bool:
        if not self.points:
            return True
        lowest, highest = self.points[0].gauge, self.points[-1].gauge
        return not (exceeds(lowest, gauge) or exceeds(gauge, highest))

    def step(self, gauge: float) -> float:
        """What a target is rounded to: a division or half of one, else about three figures."""
        for step in (self.division, self.division / 2) if self.division else ():
            if step <= _COARSEST_STEP * gauge:
                return step
        return 1.0 if gauge >= 200 else 0.1 if gauge >= 20 else 0.01

    def expires(self, rules: Rules) -> date | None:
        """The last day on which the calibration is valid."""
        months = rules.settings.calibration_valid
        return add_months(day_of(self.calibrated), months) if months and self.calibrated else None

    @property
    def calibration_form(self) -> str:
        if self.points or self.slope:
            return "table" if self.points else "line"
        return "load cell" if self.reads_force else "ram area"


def in_force(calibrations: Sequence[Jack], when: str) -> Jack | None:
    """The latest calibration by that date. Failing that the first, which the check will flag."""
    by_date = sorted(calibrations, key=lambda jack: jack.calibrated)
    earlier = [jack for jack in by_date if no_later(jack.calibrated, when)]
    return earlier[-1] if earlier else next(iter(by_date), None)
