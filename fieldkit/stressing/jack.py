"""A jack with its gauge, as calibrated on one date."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cache, cached_property, lru_cache
from itertools import pairwise
from typing import Any, Self

from fieldkit.mechanics.lines import interpolate
from fieldkit.rules.check import WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.schema import fields as f
from fieldkit.schema.parts import Parts
from fieldkit.schema.record import Fields, Kind, Record, Role, Source, declare_fields, record
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base
from fieldkit.units.dates import add_months, day_of, is_after, is_no_later

# Of the gauge target. Rounding down by more would use up much of the tolerance on force.
_COARSEST_STEP = 0.02
# In cm². A stressing ram outside this range is more likely a mistyped calibration.
_LIKELY_RAM = (10.0, 10_000.0)


def _unit_of_dial(values: Mapping[str, Any], source: Source) -> d.Dimension | None:
    return d.gauge_dimension(values["gauge_unit"]) if "gauge_unit" in values else None


def _unit_of_gauge_slope(values: Mapping[str, Any], source: Source) -> d.Dimension | None:
    return _gauge_per_force(values["gauge_unit"]) if "gauge_unit" in values else None


@cache
def _gauge_per_force(gauge_unit: str) -> d.Dimension:
    """Return the units of a calibration line's slope, such as bar/kN, in every spelling."""
    spellings = (gauge_unit, *d.GAUGE_UNITS[gauge_unit], "1", "")
    units = tuple(
        d.Unit(
            f"{gauge_unit}/{force.label}",
            f"1/{force.expression}",
            " ".join(
                f"{g}/{f}" for g in spellings for f in (force.label, *force.spellings.split())
            ),
        )
        for force in d.FORCE.units
    )
    shown = tuple((f"{gauge_unit}/{force}", 4) for force, _ in d.FORCE.shown)
    return d.Dimension("gauge for each unit of force", units, shown)


@declare_fields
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
        d.RAM_AREA,
        "Leave it blank to give a card or a table. A line is under More.",
        low=1,
        high=20_000,
        aliases="piston area",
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
    gauge_slope: float | None = f.number(
        help="For a line that gives gauge = slope × force + intercept.",
        folded=True,
        positive=True,
        find_dimension=_unit_of_gauge_slope,
    )
    gauge_intercept: float | None = f.number(
        help="The gauge at zero force.", folded=True, low=-1e6, find_dimension=_unit_of_dial
    )
    points: Parts[CalibrationPoint] | tuple[()] = f.parts(
        CalibrationPoint,
        "The certificate's table, or a card's one pressure.",
        label="point",
        instead_of="ram_area",
        folded=True,
    )
    valid_until: str = f.when(
        "The certificate's own expiry, if it gives one.",
        folded=True,
        aliases="valid upto, valid up to, valid till, valid to, expiry, expiry date, expires, "
        "calibration due, next calibration, next due, due date",
    )
    certificate: str = f.text(folded=True)
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if not (self.ram_area or self.has_line or self.points or self.reads_force):
            yield "ram_area", "is needed, or a calibration line or table"
        if self.valid_until and is_after(self.calibrated, self.valid_until):
            yield "valid_until", "is before the calibration"
        if self.slope and self.gauge_slope:
            yield "gauge_slope", "give one line: force from gauge, or gauge from force"
        elif self.has_line and self.points:
            yield "slope" if self.slope else "gauge_slope", "give a line or a table, not both"
        if self.intercept and not self.slope:
            yield "slope", "is needed with an intercept"
        if self.gauge_intercept and not self.gauge_slope:
            yield "gauge_slope", "is needed with a gauge intercept"
        if len(self.points) == 1 and not all(one.gauge and one.force for one in self.points):
            yield "points", "a single point needs a gauge and a force above zero"
        elif any(b.gauge <= a.gauge or b.force <= a.force for a, b in pairwise(self.points)):
            yield "points", "gauge and force must both rise from point to point"

    @property
    def has_line(self) -> bool:
        return bool(self.slope or self.gauge_slope)

    @property
    def implied_ram_area(self) -> float | None:
        """The force gained over the pressure gained, in cm². A load cell has none."""
        if self.reads_force:
            return None
        (low_gauge, low_force) = self._line[0]
        (high_gauge, high_force) = self._line[-1]
        pressure = to_base(high_gauge - low_gauge, self.gauge_unit, d.STRESS)
        return (high_force - low_force) / pressure * 10

    @property
    def reads_force(self) -> bool:
        return d.FORCE.find(self.gauge_unit) is not None

    def changed(self, **changes: Any) -> Self:
        made = super().changed(**changes)
        vars(made).pop("_line", None)  # It was worked out from the old values.
        return made

    @cached_property
    def _line(self) -> list[tuple[float, float]]:
        """The (gauge, force) points. The certificate's table or line wins over the ram area."""
        if self.points:
            table = [(point.gauge, point.force) for point in self.points]
            return table if len(table) > 1 else [(0.0, 0.0), *table]
        if self.gauge_slope:
            at_zero = self.gauge_intercept or 0.0
            return [(at_zero, 0.0), (at_zero + self.gauge_slope * 1000, 1000.0)]
        if self.slope:
            return [(0.0, self.intercept or 0.0), (1.0, (self.intercept or 0.0) + self.slope)]
        if self.reads_force:
            return [(0.0, 0.0), (1.0, to_base(1, self.gauge_unit, d.FORCE))]
        ideal = to_base(1, self.gauge_unit, d.STRESS) * (self.ram_area or 0.0) / 10
        return [(0.0, 0.0), (1.0, ideal * self.efficiency / 100)]

    def force(self, gauge: float) -> float:
        """Return the force in kN. Beyond a table its end piece runs on, and `covers` is false."""
        if not gauge and not self.covers(gauge):
            return 0.0
        return max(interpolate(self._line, gauge), 0.0)

    def gauge(self, force: float) -> float:
        return interpolate([(y, x) for x, y in self._line], force)

    def covers(self, gauge: float) -> bool:
        if len(self.points) < 2:
            return True
        lowest = self._line[0][0]
        highest = self._line[-1][0]
        return not (exceeds(lowest, gauge) or exceeds(gauge, highest))

    def step(self, gauge: float) -> float:
        """Return what a target is rounded to: a division or half, else about three figures."""
        for step in (self.division, self.division / 2) if self.division else ():
            if step <= _COARSEST_STEP * gauge:
                return step
        return 1.0 if gauge >= 200 else 0.1 if gauge >= 20 else 0.01

    def expires(self, rules: Rules) -> date | None:
        """Return the calibration's last valid day, by the certificate or the project's setting."""
        months = rules.settings.calibration_valid
        days = [day_of(self.valid_until)] if self.valid_until else []
        if months and self.calibrated:
            days.append(add_months(day_of(self.calibrated), months))
        return min(days, default=None)

    def expiry_clause(self, rules: Rules) -> str:
        """Return what sets the day on which the calibration runs out."""
        is_own = self.valid_until and self.expires(rules) == day_of(self.valid_until)
        return "the certificate" if is_own else rules.source_of("calibration_valid")

    @property
    def calibration_form(self) -> str:
        if self.points:
            return "table" if len(self.points) > 1 else "card"
        if self.has_line:
            return "line"
        return "load cell" if self.reads_force else "ram area"


@lru_cache(maxsize=64)  # It is asked at every pull.
def jack_checks(jack: Jack, rules: Rules) -> Sequence[Check]:
    """Return a watch if the calibration implies a ram that no stressing jack has."""
    area = jack.implied_ram_area
    (least, most) = _LIKELY_RAM
    if area is None or not (exceeds(least, area) or exceeds(area, most)):
        return []
    advice = "check its units"
    if jack.has_line:
        advice += ", and whether the line gives force from gauge or gauge from force"
    shown = rules.show(area, d.RAM_AREA)
    message = f"Jack {jack.jack}'s calibration implies a ram of {shown}: {advice}."
    nearest = least if area < least else most
    return [Check("ram_area", WATCH, message, "the calibration", area, nearest, d.RAM_AREA)]


def calibration_in_force(calibrations: Sequence[Jack], when: str) -> Jack | None:
    """Return the latest calibration by that date.

    Failing that the first, which the check will flag.
    """
    if len(calibrations) == 1:
        return calibrations[0]
    by_date = sorted(calibrations, key=lambda jack: jack.calibrated)
    earlier = [jack for jack in by_date if is_no_later(jack.calibrated, when)]
    return earlier[-1] if earlier else next(iter(by_date), None)
