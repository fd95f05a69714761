"""A least-squares trend through readings, against time or its square root."""

from collections.abc import Sequence
from math import sqrt
from statistics import linear_regression
from typing import NamedTuple

FEWEST_TIMES = 3


class Trend(NamedTuple):
    """A fitted line: start + slope * t, or with `rooted` start + slope * sqrt(t)."""

    start: float
    slope: float
    rooted: bool

    def at(self, time: float) -> float:
        return self.start + self.slope * (sqrt(max(time, 0.0)) if self.rooted else time)

    def rate(self, time: float) -> float:
        return self.slope / (2 * sqrt(time)) if self.rooted else self.slope

    def time_of(self, value: float) -> float | None:
        if abs(self.slope) < 1e-12:
            return None
        along = (value - self.start) / self.slope
        return max(along, 0.0) ** 2 if self.rooted else along


def fit(points: Sequence[tuple[float, float]], rooted: bool) -> Trend | None:
    """Fit a trend.

    Return None for fewer than three times, since two points always lie on a line.
    """
    if len({time for time, _ in points}) < FEWEST_TIMES:
        return None
    times = [sqrt(time) if rooted else time for time, _ in points]
    slope, start = linear_regression(times, [value for _, value in points])
    return Trend(start, slope, rooted)
