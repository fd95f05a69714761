"""A plot as lines of text. Each series has its own mark, so it reads without colour."""

import math
from datetime import date
from itertools import cycle

import plotext
from rich.text import Text

from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import Column, Plot
from tui.text import printable
from tui.widgets.text_widget import plain, wrap_lines

_POINT = "●"
_LIMIT = "·"
_LINES = (("braille", "⠒⠒"), ("hd", "▄▄"), ("+", "++"))
_FRAME = 4  # Lines: the borders, the labels under them, and the lowest level.
_LAST_DAY = date.max.toordinal()


def plot_lines(plot: Plot, show: Display, width: int) -> list[Text]:
    """Return a plot drawn in text, with its axes' names and its legend below."""

    def shown(value: float, column: Column) -> float:
        return show.value(value, column.dimension) if column.dimension else value

    drawn = [series for series in plot.series if series.points]
    if not drawn:
        return [plain("There is nothing to plot yet.")]
    plotext.clear_figure()
    plotext.limit_size(False, False)
    markers = cycle(_LINES)
    legend: dict[str, list[str]] = {}
    every_x: list[float] = []
    every_y: list[float] = []
    for series in sorted(drawn, key=lambda one: ("limit", "line", "points").index(one.style)):
        xs = [shown(x, plot.x) for x, _ in series.points]
        ys = [shown(y, plot.y) for _, y in series.points]
        sign = _POINT if series.style == "points" else _LIMIT
        marker, key = next(markers) if series.style == "line" else (sign, sign)
        (plotext.scatter if series.style == "points" else plotext.plot)(xs, ys, marker=marker)
        legend.setdefault(key, []).append(series.label)
        every_x += xs
        every_y += ys
    levels = _round_ticks(min(every_y), max(every_y))
    # A whole number of lines between levels, or they would be unevenly spaced.
    spans = len(levels) - 1
    plotext.plot_size(min(width, 120), round((11 if width < 120 else 17) / spans) * spans + _FRAME)
    plotext.ylim(levels[0], levels[-1])
    plotext.yticks(levels, list(map(format_significant, levels)))
    _mark_x_axis(plot, min(every_x), max(every_x), width)
    lines = [Text(line) for line in plotext.uncolorize(plotext.build()).splitlines()]
    for line in lines:
        line.highlight_words([_LIMIT], "fail")
        line.highlight_words([_POINT], "heading")
    keys = "   ".join(f"{key} {', '.join(labels)}" for key, labels in legend.items())
    axes = f"↑ {show.heading(*plot.y)}   → {show.heading(*plot.x)}"
    return [*lines, *wrap_lines([plain(f"{axes}   {keys}", "faint")], width)]


def _mark_x_axis(plot: Plot, low: float, high: float, width: int) -> None:
    """Label the x axis with the plot's own names, with dates, or with round numbers."""
    if low == high:
        low -= 1
        high += 1
    plotext.xlim(low, high)
    places: list[float]
    if plot.ticks:
        longest = min(max(map(len, plot.ticks)), 16) + 3
        places = list(range(1, len(plot.ticks) + 1, len(plot.ticks) * longest // width + 1))
        labels = [printable(plot.ticks[int(place) - 1])[:16] for place in places]
    elif plot.dated:
        places = [low + (high - low) * quarter / 4 for quarter in range(5)]
        labels = [str(date.fromordinal(min(max(int(day), 1), _LAST_DAY))) for day in places]
    else:
        places = [tick for tick in _round_ticks(low, high) if low <= tick <= high]
        labels = list(map(format_significant, places))
    plotext.xticks(places, labels)


def _round_ticks(low: float, high: float) -> list[float]:
    """Return round numbers that span the range, so that every limit line is inside it."""
    span = high - low if high - low > 1e-9 * max(abs(high), 1) else abs(high) / 5 or 1.0
    power = 10 ** math.floor(math.log10(span / 4))
    step = next(power * times for times in (1, 2, 5, 10) if power * times >= span / 5)
    first = math.floor(low / step)
    return [step * count for count in range(first, max(math.ceil(high / step), first + 1) + 1)]
