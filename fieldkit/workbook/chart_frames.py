"""How a chart looks: its titles, axes and pens, as XML with gaps where its points go."""

import math
import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from typing import Any

from openpyxl.chart import LineChart, ScatterChart
from openpyxl.chart import Series as ChartSeries
from openpyxl.chart.data_source import AxDataSource, StrRef
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties

from fieldkit.units.display import Display
from fieldkit.views.blocks import Plot, Series
from fieldkit.views.records import capitalise_label
from fieldkit.workbook.excel import LONGEST_TITLE, clean_text
from fieldkit.workbook.stream import chart_xml

_GAP = "'Gap'!$A$1"
_REFERENCE = re.compile("<f>[^<]*</f>")
_COLOURS = ("1F3864", "7F7F7F")
_MARKERS = ("circle", "triangle")
_LIMIT_COLOUR = "A61C1C"
_GRID_COLOUR = "E3E3E3"
_DAY_ZERO = date(1899, 12, 30).toordinal()  # Of Excel's dates.
_MOST_NAMES = 60  # That fit under a chart.
_UPRIGHT = -90 * 60_000
_YEAR = 365.25


def chart_frame(plot: Plot, show: Display) -> list[str]:
    """Return a chart's XML in pieces. Each series' x and then its y go between them."""
    drawn = tuple(series._replace(points=()) for series in plot.series)
    points = [point for series in plot.series for point in series.points]
    days = [x for x, _ in points] if plot.dated else []
    span = (min(days), max(days)) if days else ()
    from_zero = not (plot.ticks or span) and all(y >= 0 for _, y in points)
    return _frame(plot._replace(series=drawn, ticks=tuple(plot.ticks)), show, span, from_zero)


@lru_cache(maxsize=32)  # openpyxl is slow to make a chart, and every cable's looks alike.
def _frame(plot: Plot, show: Display, days: Sequence[float], from_zero: bool) -> list[str]:
    """Return a chart's XML, split at the references to its data so that like charts share it."""
    chart = _category_chart(plot) if plot.ticks else _scatter_chart(plot)
    if days:
        _set_date_axis(chart.x_axis, days)
    if from_zero:
        chart.y_axis.scaling.min = 0  # Left to itself, Excel magnifies a small margin.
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
        axis.title = _title(show.heading(*column))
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
    chart.roundedCorners = False
    chart.varyColors = False
    return _REFERENCE.split(chart_xml(chart))


def _scatter_chart(plot: Plot) -> Any:
    chart = ScatterChart(scatterStyle="lineMarker")
    for at, series in enumerate(plot.series):
        chart.series.append(ChartSeries(_GAP, _GAP, title=_title(series.label)))
        others = [one for one in plot.series[:at] if one.label != series.label]
        _style_series(chart.series[-1], series, others)
    return chart


def _category_chart(plot: Plot) -> Any:
    chart: Any = LineChart()
    limits = [series for series in plot.series if series.style == "limit"]
    for at, series in enumerate(plot.series):
        chart.series.append(ChartSeries(_GAP, title=_title(series.label)))
        chart.series[-1].cat = AxDataSource(strRef=StrRef(f=_GAP))
        _style_series(chart.series[-1], series, limits[:at])
    chart.x_axis.tickLblSkip = math.ceil(len(plot.ticks) / _MOST_NAMES)
    chart.legend = None
    return chart


def _title(text: str) -> str:
    return clean_text(" ".join(text.split()), LONGEST_TITLE)


def _set_date_axis(axis: Any, days: Sequence[float]) -> None:
    """Set a date axis's range and ticks. Excel's default would mark every 500 days."""
    first = min(days)
    last = max(days)
    if last - first < 3 * _YEAR:
        margin = 1 + (last - first) // 25
        axis.number_format = "yyyy-mm-dd"
    else:
        step = _YEAR * math.ceil((last - first) / _YEAR / 14)
        first = date(date.fromordinal(int(first)).year, 1, 2).toordinal()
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
