"""A plot as the template draws it: every position is a share of the frame, from 0 to 1."""

import math
from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import Column, Plot
from fieldkit.workbook.cells import shorten_name

_MOST_STEPS = 5
_MOST_NAMES = 20
_LONGEST_NAME = 12
_LETTERS_ACROSS = 110  # Of the names under a plot that is as wide as the page.


class _Axis(NamedTuple):
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def share(self, value: float) -> float:
        return round((value - self.low) / (self.high - self.low), 5)

    def encode(self, label: str) -> dict[str, Any]:
        return {"label": label, "ticks": [(self.share(at), text) for at, text in self.ticks]}


def _round_axis(values: Sequence[float], dated: bool = False) -> _Axis:
    """Return an axis that covers the values, with ticks at round numbers or at dates."""
    low = min(values)
    high = max(values)
    if high - low <= 1e-9 * max(abs(high), 1):
        margin = 1 if dated else abs(high) / 10 or 1
        low = low - margin
        high = high + margin
    least = max((high - low) / 3, 1) if dated else (high - low) / _MOST_STEPS
    power = 10 ** math.floor(math.log10(least))
    step = (
        math.ceil(least) if dated else next(power * n for n in (1, 2, 5, 10) if power * n >= least)
    )
    start = math.floor(low) if dated else math.floor(low / step + 1e-9) * step
    marks = [start + step * n for n in range(math.ceil((high - start) / step - 1e-9) + 1)]
    ticks = [(at, _day(at) if dated else format_significant(round(at, 10))) for at in marks]
    return _Axis(marks[0], marks[-1], ticks)


def _day(ordinal: float) -> str:
    return date.fromordinal(min(max(int(ordinal), 1), date.max.toordinal())).isoformat()


def _named_axis(names: Sequence[str]) -> _Axis:
    """Return an axis of names, leaving out as many as would collide."""
    short = [shorten_name(name, _LONGEST_NAME) for name in names]
    room = min(_MOST_NAMES, _LETTERS_ACROSS // (max(map(len, short)) + 2))
    ticks = list(enumerate(short, 1))[:: math.ceil(len(names) / room)]
    return _Axis(0.5, len(names) + 0.5, ticks)


def encode_plot(plot: Plot, show: Display) -> dict[str, Any] | None:
    """Return the plot's axes and series, or None if it has no points."""

    def convert(value: float, column: Column) -> float:
        return show.value(value, column.dimension) if column.dimension else value

    lines = [
        [(convert(x, plot.x), convert(y, plot.y)) for x, y in one.points if math.isfinite(x + y)]
        for one in plot.series
    ]
    if not any(lines):
        return None
    xs, ys = zip(*(point for line in lines for point in line), strict=True)
    across = _named_axis(plot.ticks) if plot.ticks else _round_axis(xs, plot.dated)
    up = _round_axis(ys)
    return {
        "title": plot.title,
        "x": across.encode(show.heading(*plot.x)),
        "y": up.encode(show.heading(*plot.y)),
        "series": [
            {
                "label": one.label,
                "style": one.style,
                "points": [(across.share(x), up.share(y)) for x, y in line],
            }
            for one, line in zip(plot.series, lines, strict=True)
            if line
        ],
    }
