"""The rate at which a defect or a monitored series is changing, and where it leads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from fieldkit.maintenance.records import CLAUSES, MEASURES, Action, Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.mechanics import trend
from fieldkit.rules.check import exceeds
from fieldkit.units.dates import add_months, day_number, day_text
from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import Amount, Block, Cell, Column, Note, Plot, Series, Step, Working

YEAR = 365.25
_HORIZON_YEARS = 500
_MOST_PLOTTED = 300


@dataclass(frozen=True)
class Measurements:
    """One defect measurement or monitored series over time, as (day number, value) points."""

    name: str  # What an action calls it.
    title: str
    measure: Column
    points: Sequence[tuple[float, float]]
    threshold: float | None
    actions: Sequence[Action]  # Those that name it.
    falling: bool = False
    is_open: bool = True
    unit: str = ""  # A monitored series' own, which is never converted.

    def past(self, value: float) -> bool:
        """Say whether a value is beyond the threshold, in the direction that is worse."""
        if self.threshold is None:
            return False
        return exceeds(self.threshold, value) if self.falling else exceeds(value, self.threshold)

    def cell(self, value: float) -> Cell:
        dimension = self.measure.dimension
        return Amount(value, dimension) if dimension else float(format_significant(value, 4))

    def text(self, value: float, show: Display) -> str:
        if self.measure.dimension:
            return show.exact(value, self.measure.dimension)
        return f"{format_significant(value)} {self.unit}".strip()

    def rate_text(self, value: float, show: Display) -> str:
        """Format a rate to three figures, since a year's growth is smaller than a reading."""
        if dimension := self.measure.dimension:
            return f"{format_significant(show.value(value, dimension), 3)} {show.unit(dimension)}"
        return f"{format_significant(value, 3)} {self.unit}".strip()


def _worst_each_day(findings: Sequence[Finding], measure: str) -> list[tuple[float, float]]:
    """Return (day number, the highest reading of that day), oldest first."""
    worst: dict[float, float] = {}
    for finding in findings:
        if (value := getattr(finding, measure)) is not None:
            day = day_number(day_text(finding.date))
            worst[day] = max(value, worst.get(day, value))
    return sorted(worst.items())


def gather_measurements(file: StructureFile) -> Iterator[Measurements]:
    """Yield the readings of each defect measurement and each monitored series."""
    for defect in file.defects:
        # A repair starts the defect's history again.
        since = defect.since_repair
        for name, dimension in MEASURES.items():
            if points := _worst_each_day(since or defect.findings, name):
                threshold = getattr(file.structure, f"{name}_threshold")
                measure = Column(name.replace("_", " "), dimension)
                yield Measurements(
                    defect.name,
                    defect.description,
                    measure,
                    points,
                    threshold,
                    defect.actions,
                    is_open=defect.is_open,
                )
    for series, own in file.monitored_series():
        measure = Column(series.unit or "value")
        falling = series.worse == "falling"
        # Of readings that cannot be put in order, the worst comes last and governs.
        points = sorted(
            ((day_number(reading.date), reading.value) for reading in own),
            key=lambda point: (point[0], -point[1] if falling else point[1]),
        )
        name = series.series
        actions = file.actions_on_series(name)
        yield Measurements(
            name, name, measure, points, series.threshold, actions, falling, unit=series.unit
        )


@dataclass(frozen=True)
class Prediction:
    """A fitted trend, and the date on which it reaches the threshold."""

    line: trend.Trend
    origin: float
    rate: float  # For each year, at the last reading.
    reaches: date | None
    end_of_life: date | None

    def at(self, day: float) -> float:
        """Return the predicted value on a day number."""
        return self.line.at((day - self.origin) / YEAR)


def predict(track: Measurements, file: StructureFile, rooted: bool) -> Prediction | None:
    """Fit a trend, against the square root of time if `rooted`. Return None for too few dates.

    Time runs from the structure's completion, or else from the first reading.
    """
    completed = file.structure.completion_day
    life = file.structure.design_life
    origin = min(track.points[0][0], completed.toordinal() if completed else track.points[0][0])
    years = [((day - origin) / YEAR, value) for day, value in track.points]
    line = trend.fit(years, rooted)
    # A logger's many readings of one day say nothing of the years to come.
    if line is None or len({int(day) for day, _ in track.points}) < trend.FEWEST_TIMES:
        return None
    worsening = line.slope < 0 if track.falling else line.slope > 0
    when = line.time_of(track.threshold) if worsening and track.threshold is not None else None
    reaches = None
    if when is not None and when < _HORIZON_YEARS:
        reaches = date.fromordinal(round(origin + max(when, 0.0) * YEAR))
    end = add_months(completed, life * 12) if completed and life else None
    return Prediction(line, origin, line.rate(years[-1][0]), reaches, end)


def trend_name(rooted: bool) -> str:
    return "square root of time" if rooted else "linear"


def prediction_working(track: Measurements, file: StructureFile, rooted: bool) -> Block:
    """Return the rate, the date of reaching the threshold and the value at end of life."""
    found = predict(track, file, rooted)
    title = f"{track.title}, {track.measure.label}"
    if not found:
        return Note(f"{title}: no prediction from fewer than {trend.FEWEST_TIMES} dates.")
    steps = [
        Step(
            "Rate",
            f"{track.rate_text(found.rate, file.rules.show)} a year, "
            f"by least squares on {len(track.points)} readings",
            track.cell(found.rate),
            CLAUSES["prediction"],
        )
    ]
    if track.threshold is None:
        steps.append(Step("Reaches threshold", "needs a threshold", None, CLAUSES["threshold"]))
    else:
        threshold = f"{track.text(track.threshold, file.rules.show)}, the owner's"
        never = "past it already" if track.past(track.points[-1][1]) else "not on this trend"
        steps.append(Step("Reaches threshold", threshold, found.reaches or never))
    if found.end_of_life:
        at_end = found.at(found.end_of_life.toordinal())
        # A defect's size cannot be negative, though a series may be negative.
        value = track.cell(max(at_end, 0.0) if track.measure.dimension else at_end)
        steps.append(Step("At end of design life", f"on {found.end_of_life}", value))
    else:
        steps.append(Step("At end of design life", "needs the completion date and design life"))
    return Working(f"{title}: {trend_name(rooted)} trend", steps)


def trend_plot(track: Measurements, file: StructureFile, rooted: bool) -> Plot:
    """Plot the readings with their threshold and fitted trend."""
    first = track.points[0][0]
    last = track.points[-1][0]
    series = []
    if found := predict(track, file, rooted):
        span = last - first
        reaches = found.reaches.toordinal() if found.reaches else last
        last = min(max(last + span / 4, reaches + span / 10), last + 3 * span)
        days = [first + (last - first) * step / 20 for step in range(21)]
        series.append(Series(trend_name(rooted), [(day, found.at(day)) for day in days]))
    if track.threshold is not None:
        level = [(first - 1, track.threshold), (last + 1, track.threshold)]
        series.append(Series("threshold", level, "limit"))
    series.append(Series("read", track.points[:: len(track.points) // _MOST_PLOTTED + 1], "points"))
    return Plot(track.title, Column("date"), track.measure, series, dated=True)
