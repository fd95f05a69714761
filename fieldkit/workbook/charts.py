"""Plots as native Excel charts, whose figures stand on a hidden sheet."""

import math
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import zip_longest
from typing import Any

from openpyxl.chart import LineChart, ScatterChart
from openpyxl.chart import Series as ChartSeries
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties

from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Column, Plot, Series, Table, columns_of
from fieldkit.views.records import capitalise_label
from fieldkit.workbook.cells import shorten_name
from fieldkit.workbook.excel import LONGEST_TITLE, MOST_SERIES, clean_text
from fieldkit.workbook.model import ListSheet, TabGroup

SHEET = "Chart data"
_COLUMNS = columns_of("Chart", "Series", "X", "Y")
_COLOURS = ("1F3864", "7F7F7F")
_MARKERS = ("circle", "triangle")
_LIMIT_COLOUR = "A61C1C"
_GRID_COLOUR = "E3E3E3"
_DAY_ZERO = date(1899, 12, 30).toordinal()  # Of Excel's dates.
_MOST_NAMES = 60  # That fit under a chart.
_LETTERS_ACROSS = 240
_LETTERS_UPRIGHT = 14
_UPRIGHT = -90 * 60_000
_YEAR = 365.25
_MEAN_YEAR = 365.2425
_FIRST_DAY = date(1901, 1, 1).toordinal()


class ChartData:
    """Builds charts, and collects their points for the hidden data sheet."""

    def __init__(self, show: Display) -> None:
        self.show = show
        self._rows: list[Sequence[Cell]] = []
        self.sheet = ListSheet(SHEET, TabGroup.ENTERED, Table("", _COLUMNS, self._rows))

    def chart(self, plot: Plot) -> Any:
        """Return an openpyxl chart of the plot."""
        plot = _within_excels_dates(plot)
        chart = self._category_chart(plot) if plot.ticks else self._scatter_chart(plot)
        title = capitalise_label(plot.title)
        axes = [(chart.y_axis, plot.y)]
        if plot.ticks:
            limits = ", ".join(series.label for series in plot.series if series.style == "limit")
            title += f" (lines at {limits})" if limits else ""
        elif not plot.dated:
            axes.append((chart.x_axis, plot.x))
        chart.title = _title(title)
        _size_title(chart.title, 1100)
        for axis, column in axes:
            axis.title = _title(self.show.heading(*column))
            _size_title(axis.title, 900)
        for axis in (chart.x_axis, chart.y_axis):
            axis.delete = False
            axis.tickLblPos = "low"
            axis.txPr = _small_font()
        if len(plot.ticks) > _MOST_NAMES / 3:
            chart.x_axis.txPr.bodyPr.rot = _UPRIGHT
        chart.x_axis.majorGridlines = None
        chart.x_axis.axPos = "b"
        chart.y_axis.majorGridlines.spPr = GraphicalProperties()
        chart.y_axis.majorGridlines.spPr.line.solidFill = _GRID_COLOUR
        chart.roundedCorners = chart.varyColors = False
        return chart

    def _in_display_units(self, value: float, axis: Column) -> float:
        return round(self.show.value(value, axis.dimension) if axis.dimension else value, 6)

    def _store_points(
        self, plot: Plot, series: Series, points: Sequence[tuple[Cell, float | None]]
    ) -> tuple[str, str]:
        """Add points to the data sheet, and return the cell ranges of their x and y."""
        first = len(self._rows) + 2
        for x, y in points:
            value = None if y is None else self._in_display_units(y, plot.y)
            self._rows.append((plot.title, series.label, x, value))
        last = len(self._rows) + 1
        return f"'{SHEET}'!$C${first}:$C${last}", f"'{SHEET}'!$D${first}:$D${last}"

    def _scatter_chart(self, plot: Plot) -> Any:
        chart = ScatterChart(scatterStyle="lineMarker")
        drawn = [series for series in plot.series if series.points]
        for at, series in enumerate(drawn):
            points = [
                (_moment(x) if plot.dated else self._in_display_units(x, plot.x), y)
                for x, y in series.points
            ]
            xs, ys = self._store_points(plot, series, points)
            chart.series.append(ChartSeries(ys, xs, title=_title(series.label)))
            _style_series(chart.series[-1], series, drawn[:at])
        if plot.dated and drawn:
            _set_date_axis(chart.x_axis, [x for series in drawn for x, _ in series.points])
        elif all(y >= 0 for series in drawn for _, y in series.points):
            chart.y_axis.scaling.min = 0  # Left to itself, Excel magnifies a small margin.
        return chart

    def _category_chart(self, plot: Plot) -> Any:
        """Return a chart with one category per name. Each name's nth point goes in series n."""
        chart: Any = LineChart()
        limits = [series for series in plot.series if series.style == "limit"]
        dots = next(series for series in plot.series if series.style == "points")
        groups: list[list[float]] = [[] for _ in plot.ticks]
        for x, y in dots.points:
            groups[round(x) - 1].append(y)
        layers: list[tuple[Series, Sequence[float | None]]] = [
            *((limit, [limit.points[0][1]] * (len(groups) + 2)) for limit in limits),
            *((dots, [None, *layer, None]) for layer in zip_longest(*groups)),
        ]
        longest = max(_LETTERS_ACROSS // len(plot.ticks), _LETTERS_UPRIGHT)
        # The blanks let the limits run past the points.
        names = [" ", *(shorten_name(name, longest) for name in plot.ticks), " "]
        for at, (series, values) in enumerate(layers[:MOST_SERIES]):
            xs, ys = self._store_points(plot, series, list(zip(names, values, strict=True)))
            chart.series.append(ChartSeries(ys, title=_title(series.label)))
            chart.series[-1].cat = AxDataSource(strRef=StrRef(f=xs))
            _style_series(chart.series[-1], series, limits[:at])
        chart.x_axis.tickLblSkip = math.ceil(len(plot.ticks) / _MOST_NAMES)
        chart.legend = None
        return chart


def _title(text: str) -> str:
    return clean_text(" ".join(text.split()), LONGEST_TITLE)


def _within_excels_dates(plot: Plot) -> Plot:
    """Return the plot with years as its x axis if it starts too early for Excel's dates."""
    if not plot.dated or all(x >= _FIRST_DAY for one in plot.series for x, _ in one.points):
        return plot
    series = [
        one._replace(points=[(1 + (x - 1) / _MEAN_YEAR, y) for x, y in one.points])
        for one in plot.series
    ]
    return plot._replace(x=Column("year"), series=series, dated=False)


def _moment(day: float) -> datetime:
    return datetime.fromordinal(int(day)) + timedelta(minutes=round(day % 1 * 1440))


def _set_date_axis(axis: Any, days: Sequence[float]) -> None:
    """Set a date axis's range and ticks. Excel's default would mark every 500 days."""
    first = min(days)
    last = max(days)
    if last - first < 3 * _YEAR:
        margin = 1 + (last - first) // 25
        axis.number_format = "yyyy-mm-dd"
    else:
        step = _YEAR * math.ceil((last - first) / _YEAR / 14)
        first = date(_moment(first).year, 1, 2).toordinal()
        last = first + math.ceil((last - first) / step) * step
        margin = 0
        axis.number_format = "yyyy"
        axis.majorUnit = step
    axis.scaling.min = int(first - margin) - _DAY_ZERO
    axis.scaling.max = math.ceil(last + margin) - _DAY_ZERO


def _size_title(title: Any, size: int) -> None:
    title.overlay = False
    title.tx.rich.p[0].pPr.defRPr.sz = size


def _small_font() -> RichText:
    properties = ParagraphProperties(defRPr=CharacterProperties(sz=900))
    return RichText(p=[Paragraph(pPr=properties, r=[])])


def _style_series(drawn: Any, series: Series, earlier: Sequence[Series]) -> None:
    """Set a series' colour, dashes and marker, so that it is distinct in black and white."""
    like = sum(one.style == series.style for one in earlier)
    line = drawn.graphicalProperties.line
    colour = _COLOURS[like % 2]
    drawn.smooth = False
    drawn.marker.symbol = "none"
    if series.style == "points":
        line.noFill = True
        drawn.marker.symbol = _MARKERS[like % 2]
        drawn.marker.size = 6
        drawn.marker.graphicalProperties = GraphicalProperties(solidFill=colour)
        drawn.marker.graphicalProperties.line.solidFill = colour
    elif series.style == "limit":
        # Limits come in pairs, the inner pair first.
        line.solidFill = _LIMIT_COLOUR
        line.width = 15_000
        line.dashStyle = "dash" if like < 2 else "solid"
    else:
        line.solidFill = colour
        line.width = 19_000
        line.dashStyle = "sysDot" if like % 2 else "solid"
