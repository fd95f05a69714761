"""Readings at the jack, and the pulls that they make up."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from typing import Any, Self

from fieldkit.rules.tables import elongation_flags
from fieldkit.schema import fields as f
from fieldkit.schema.kept_units import convert_kept_value, was_unit_a_slip
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Kind, R, Record, Role, Source, record
from fieldkit.stressing.jack import Jack, calibration_in_force
from fieldkit.stressing.steel import coil_field
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text, has_time

METHODS = {
    "ram": ("piston", "tail", "ram travel"),
    "mark": ("paint", "paint mark"),
    "total": ("total elongation",),
}


def _unit_of_gauge(values: Mapping[str, Any], source: Source) -> d.Dimension | None:
    jack = calibration_in_force(source.load(Jack, values.get("jack", "")), values.get("date", ""))
    return d.gauge_dimension(jack.gauge_unit) if jack else None


def end_field() -> Any:
    ends = {"A": ("end A",), "B": ("end B",)}
    return f.choice(ends, "If blank, the tendon's only live end.", aliases="jack end, side")


def jack_field() -> Any:
    return f.name(
        refers="jacks", required=True, sticky=True, aliases="jack no, jack id, jack serial"
    )


def gauge_field(help: str = "In the jack's unit.") -> Any:
    aliases = "pressure, gauge pressure, gauge reading, jack pressure, gage"
    return f.number(
        help=help,
        required=True,
        find_dimension=_unit_of_gauge,
        keeps_unit=True,
        aliases=aliases,
        high=1e7,
    )


def jack_in_another_unit(record: Any, source: Source) -> Jack | None:
    """Return a reading's calibration, if its gauge was given in another unit than that has.

    A bare figure is what the dial showed, so it follows a correction of the dial's unit.
    """
    if not record.given_unit:
        return None
    jack = calibration_in_force(source.load(Jack, record.jack), record.date)
    if not jack or jack.gauge_unit == record.given_unit:
        return None
    versions = source.versions(Jack, record.jack)
    is_slip = was_unit_a_slip(versions, jack, "gauge_unit", record.given_unit)
    return None if is_slip and not record.unit_stated else jack


def convert_gauge(record: R, source: Source) -> R:
    """Return a reading with its gauge in the unit that its jack has now."""
    if jack := jack_in_another_unit(record, source):
        dimension = d.gauge_dimension(jack.gauge_unit)
        return convert_kept_value(record, "gauge", jack.gauge_unit, dimension)
    return record


@record(Kind("pulls", "Pull readings", "pull reading", Role.EVIDENCE, scope="member"))
class Reading(Record):
    """The gauge and the elongation, read together at one stage of a pull."""

    member: str = f.member_name()
    tendon: str = f.tendon_name()
    end: str = end_field()
    date: str = f.event_date(aliases="date stressed, stressing date, stressed")
    jack: str = jack_field()
    method: str = f.choice(
        METHODS,
        "ram: read in stages. mark: after seating. total: from zero, before seating.",
        required=True,
    )
    gauge: float = gauge_field()
    reading: float | None = f.number(
        d.SHORT,
        low=-100,
        high=20_000,
        aliases="elongation, extension, measured elongation, measured extension, piston travel, "
        "ram travel, tail length",
    )
    draw_in: float | None = f.number(
        d.SHORT, label="dead-end draw-in", high=200, aliases="draw-in, dead end slip"
    )
    seated_reading: float | None = f.number(
        d.SHORT, "The tail after seating.", high=20_000, aliases="seated tail", folded=True
    )
    measured_set: float | None = f.number(
        d.SHORT, high=200, aliases="anchor set, wedge set, measured anchor set", folded=True
    )
    pull: int | None = f.count("2 for the first restress.", folded=True, aliases="pull no")
    top_up: bool | None = f.flag("A restress without letting down.", label="top-up", folded=True)
    stage: float | None = f.number(
        d.PERCENT,
        "The planned share of the force at lock-off.",
        low=5,
        high=100,
        share=True,
        folded=True,
    )
    stroke: int | None = f.count("2 after the jack re-grips.", folded=True, high=100)
    strand: int | None = f.count("When strands are pulled one by one.", folded=True, high=500)
    eased: bool | None = f.flag(
        "Read after easing back from an overstress. In a file, a falling gauge implies it.",
        folded=True,
    )
    gauge_number: str = f.text(
        "Checked against the calibration's.",
        unidentifying=True,
        folded=True,
        aliases="gauge no, gauge serial, gauge id",
    )
    coil: str = coil_field("If not the schedule's. It stays with the steel for later pulls.")
    reason: str = f.hold_reason()
    by: str = f.person()
    notes: str = f.remarks()
    sitting: str = f.text("Shared by the readings saved together at the jack.", hidden=True)
    given_unit: str = f.given_unit()
    unit_stated: bool | None = f.unit_stated()

    def in_current_unit(self, source: Source) -> Self:
        return convert_gauge(self, source)

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.method == "ram" and (self.reading or 0) < 0:
            yield "reading", "cannot be negative on a ram"
        if self.method == "mark" and self.seated_reading is not None:
            yield "seated_reading", "belongs to the ram method: a mark is read after seating"
        if self.method == "total" and self.seated_reading is not None:
            yield "seated_reading", "belongs to the ram method: give the measured set"

    @property
    def occasion(self) -> tuple[str, str, int, float, int]:
        """Readings of one tendon that share this are one pull."""
        return self.end, day_text(self.date), self.pull or 0, self.stage or 100.0, self.strand or 0


class Pull:
    """One jack at one end, from gripping to lock-off."""

    def __init__(self, readings: tuple[Reading, ...], doubled: bool = False) -> None:
        self.readings = readings
        self.last = readings[-1]
        self.end = self.last.end
        self.stage = self.last.stage or 100.0
        self.doubled = doubled  # Another set of readings claims to be this same pull.
        # The earliest time given, since strength must be shown before the pull begins.
        self.date = min({reading.date for reading in readings}, key=_timed_first)

    def given(self, name: str) -> Any:
        """Return a value that any of the readings may carry.

        A zero may only be filling its cell.
        """
        zero = None
        for reading in reversed(self.readings):
            if value := getattr(reading, name):
                return value
            if zero is None and value != "":
                zero = value
        return zero

    @cached_property
    def travel(self) -> list[tuple[float, float]]:
        """The gauge and the movement since the datum at each reading, across strokes."""
        points: list[tuple[float, float]] = []
        for _, stroke in groupby(self.readings, key=lambda reading: reading.stroke or 1):
            read = [(item.gauge, item.reading) for item in stroke if item.reading is not None]
            so_far = points[-1][1] if points else 0.0
            points += [(gauge, so_far + value - read[0][1]) for gauge, value in read]
        return points

    @cached_property
    def lacks(self) -> str:
        """Why the elongation cannot be known, if it cannot."""
        if self.doubled or len({(item.method, name_key(item.jack)) for item in self.readings}) > 1:
            return "two sets of readings claim to be this pull: void one"
        if self.last.reading is None:
            return "no elongation was read at the final gauge"
        if sum(bool(reading.eased) for reading in self.readings) > 1:
            return "it has two readings after easing: void one"
        if self.last.method != "ram":
            twice = len(self.readings) > (2 if self.last.eased else 1)
            return f"it has two {self.last.method} readings: void one" if twice else ""
        if self._has_two_readings_at_one_gauge:
            return "it has two unlike readings at one gauge: void one, or number the new stroke"
        strokes = groupby(self.readings, key=lambda reading: reading.stroke or 1)
        for due, (number, stroke) in enumerate(strokes, 1):
            if number != due:
                return f"stroke {due} has no readings"
            read = [reading.reading is not None for reading in stroke]
            if len(read) < 2 or not (read[0] and read[-1]):
                return "each ram stroke needs a datum reading and a final one"
        return ""

    @property
    def has_rival_readings(self) -> bool:
        """Whether it cannot be measured until some of its readings are voided."""
        if not self.lacks:
            return False
        has_two_marks = self.last.method != "ram" and len(self.readings) > 1
        return self.doubled or has_two_marks or self._has_two_readings_at_one_gauge

    @property
    def _has_two_readings_at_one_gauge(self) -> bool:
        """Whether two readings at one gauge disagree.

        Steel creeps a little while the gauge is held, but not by a flag's worth.
        """
        return any(
            (first.stroke, first.eased, first.gauge) == (then.stroke, then.eased, then.gauge)
            and first.reading is not None
            and (then.reading or 0) - first.reading
            > self.travel[-1][1] * elongation_flags()[0] / 100
            for first, then in pairwise(self.readings)
        )

    @cached_property
    def measured(self) -> float | None:
        if self.lacks:
            return None
        read = self.travel[-1][1] if self.last.method == "ram" else self.last.reading
        return (read or 0.0) - float(self.given("draw_in") or 0.0)

    def describe(self) -> str:
        last = self.last
        details = (
            f"end {last.end}",
            f"strand {last.strand}" if last.strand else "",
            f"{self.stage:g}% stage" if self.stage < 100 else "",
            f"pull {last.pull}" if last.pull else "",
            day_text(self.date),
        )
        return ", ".join(filter(None, details))


def pulls_of(readings: Iterable[Reading]) -> list[Pull]:
    """Group one tendon's readings into pulls.

    One tendon's pulls. The order of stages comes from the gauge, so a merge cannot upset it.
    """
    days: dict[object, list[Reading]] = defaultdict(list)
    for reading in readings:
        days[reading.end, day_text(reading.date), reading.pull, reading.strand].append(reading)
    occasions: dict[object, dict[str, list[Reading]]] = defaultdict(lambda: defaultdict(list))
    for day in days.values():
        final = max(day, key=_stage_order) if _stages_are_steps(day) else None
        for reading in day:
            occasions[(final or reading).occasion][reading.sitting].append(reading)
    return [
        Pull(tuple(sorted(group, key=_stage_order)), doubled=len(sittings) > 1)
        for sittings in occasions.values()
        for _, group in sorted(sittings.items())
    ]


def _timed_first(when: str) -> tuple[bool, str]:
    return not has_time(when), when


def _stages_are_steps(day: Sequence[Reading]) -> bool:
    """Return whether a day's rows, with a stage each, are the steps of one pull.

    One ram reading cannot measure a stage, so such a sheet means the steps of one pull.
    """
    steps = {(one.stage or 100, one.stroke or 1) for one in day if one.method == "ram"}
    return len(steps) == len(day) and len({(one.sitting, one.jack) for one in day}) == 1


def _stage_order(reading: Reading) -> tuple[int, bool, float, float]:
    return reading.stroke or 1, bool(reading.eased), reading.gauge, reading.reading or 0.0
