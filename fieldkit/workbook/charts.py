"""Plots as native Excel charts, whose figures stand on a sheet of their own."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from openpyxl.chart import LineChart, ScatterChart
from openpyxl.chart import Series as ChartSeries
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties

from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Column, Plot, Series, Table
from fieldkit.workbook.cells import writable

SHEET = "Chart data"
CHART_POINTS = 230.0
_COLUMNS = tuple(map(Column, ("Chart", "Series", "X", "Y")))
_LINE_COLOURS = ("1F3864", "7F7F7F")
_MARKERS = ("circle", "triangle")


class ChartData:
    def __init__(self, show: Display) -> None:
        self.show = show
        self._rows: list[list[Cell]] = []

    @property
    def table(self) -> Table:
        return Table(SHEET, _COLUMNS, self._rows)

    def _shown(self, value: float, axis: Column) -> float:
        return round(self.show.value(value, axis.dimension) if axis.dimension else value, 4)

    def _stored(
        self, plot: Plot, series: Series, points: Sequence[tuple[Cell, float]]
    ) -> tuple[str, str]:
        """The ranges of the points' x and y."""
        first = len(self._rows) + 2
        self._rows += ([plot.title, series.label, x, self._shown(y, plot.y)] for x, y in points)
        last = len(self._rows) + 1
        return f"'{SHEET}'!$C${first}:$C${last}", f"'{SHEET}'!$D${first}:$D${last}"

    def chart(self, plot: Plot) -> Any:
        chart = self._by_name(plot) if plot.ticks else self._scatter(plot)
        for at, (drawn, series) in enumerate(zip(chart.series, plot.series, strict=True)):
            _style(drawn, series, sum(one.style == series.style for one in plot.series[:at]))
        chart.title = writable(plot.title)
        chart.x_axis.title = writable(self.show.heading(*plot.x))
        chart.y_axis.title = writable(self.show.heading(*plot.y))
        for title in (chart.title, chart.x_axis.title, chart.y_axis.title):
            title.overlay = False
        chart.title.tx.rich.p[0].pPr.defRPr.sz = 1100
        for axis in (chart.x_axis, chart.y_axis):
            axis.delete, axis.tickLblPos = False, "low"
        chart.x_axis.majorGridlines, chart.x_axis.axPos = None, "b"
        chart.y_axis.majorGridlines.spPr = GraphicalProperties()
        chart.y_axis.majorGridlines.spPr.line.solidFill = "E3E3E3"
        chart.legend.position, chart.roundedCorners = "r", False
        chart.width, chart.height = 30, CHART_POINTS / 72 * 2.54
        return chart

    def _scatter(self, plot: Plot) -> Any:
        chart = ScatterChart(scatterStyle="lineMarker")
        for series in plot.series:
            points = [
                (_moment(x) if plot.dated else self._shown(x, plot.x), y) for x, y in series.points
            ]
            xs, ys = self._stored(plot, series, points)
            chart.series.append(ChartSeries(ys, xs, title=writable(series.label)))
        if plot.dated:
            days = [
                x - datetime(1899, 12, 30).toordinal()
                for series in plot.series
                for x, _ in series.points
            ]
            chart.x_axis.number_format = "yyyy-mm-dd"
            chart.x_axis.scaling.min, chart.x_axis.scaling.max = (
                int(min(days)) - 1,
                int(max(days)) + 2,
            )
        return chart

    def _by_name(self, plot: Plot) -> Any:
        """One category for each point, so that a limit is a level line across them all."""
        chart, points = LineChart(), plot.series[-1].points
        names = [plot.ticks[round(x) - 1] for x, _ in points]
        for series in plot.series:
            values = (
                [series.points[0][1]] * len(names)
                if series.style == "limit"
                else [y for _, y in points]
            )
            xs, ys = self._stored(plot, series, list(zip(names, values, strict=True)))
            drawn = ChartSeries(ys, title=series.label)
            drawn.cat = AxDataSource(strRef=StrRef(f=xs))
            chart.series.append(drawn)
        return chart


def _moment(day: float) -> datetime:
    return datetime.fromordinal(int(day)) + timedelta(minutes=round(day % 1 * 1440))


def _style(drawn: Any, series: Series, like_before: int) -> None:
    """Dashes and shapes tell the series apart in black and white."""
    line, drawn.smooth = drawn.graphicalProperties.line, False
    drawn.marker.symbol = "none"
    if series.style == "points":
        line.noFill = True
        drawn.marker.symbol, drawn.marker.size = _MARKERS[like_before % 2], 7
        drawn.marker.graphicalProperties = GraphicalProperties(
            solidFill=_LINE_COLOURS[like_before % 2]
        )
        drawn.marker.graphicalProperties.line.solidFill = _LINE_COLOURS[like_before % 2]
    elif series.style == "limit":
        line.solidFill, line.width = "A61C1C", 15_000
        line.dashStyle = "dash" if like_before < 2 else "solid"
    else:
        line.solidFill, line.width = _LINE_COLOURS[like_before % 2], 19_000
