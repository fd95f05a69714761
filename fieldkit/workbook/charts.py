"""Plots as native Excel charts. Their figures stand on a hidden sheet, and in the chart too.

A preview, such as that of an e-mail program, draws a chart from its own copy of the figures.
"""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from itertools import zip_longest
from xml.sax.saxutils import escape

from openpyxl.utils.datetime import to_excel

from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Column, Plot, Series, Table, columns_of
from fieldkit.workbook.cells import shorten_name
from fieldkit.workbook.chart_frames import chart_frame
from fieldkit.workbook.excel import LONGEST_TITLE, MOST_SERIES, clean_text
from fieldkit.workbook.model import ListSheet, TabGroup

SHEET = "Chart data"
_COLUMNS = columns_of("Chart", "Series", "X", "Y")
_LETTERS_ACROSS = 240
_LETTERS_UPRIGHT = 14
_MEAN_YEAR = 365.2425
_FIRST_DAY = date(1901, 1, 1).toordinal()

Value = str | float | datetime | None
# A series as Excel draws it, with its x and its y.
Layer = tuple[Series, Sequence[Value], Sequence[float | None]]


class ChartData:
    """Builds charts, and collects their points for the hidden data sheet."""

    def __init__(self, show: Display) -> None:
        self.show = show
        self._rows: list[Sequence[Cell]] = []
        self.sheet = ListSheet(SHEET, TabGroup.ENTERED, Table("", _COLUMNS, self._rows))

    def chart(self, plot: Plot) -> bytes:
        """Return the XML of a chart of the plot."""
        plot = _within_excels_dates(plot)
        layers = _category_layers(plot) if plot.ticks else self._scatter_layers(plot)
        sources = [source for layer in layers for source in self._store_points(plot, layer)]
        frame = chart_frame(plot._replace(series=[series for series, _, _ in layers]), self.show)
        pieces = zip(frame, [*sources, ""], strict=True)
        return "".join(piece + source for piece, source in pieces).encode("utf-8")

    def _in_display_units(self, value: float, axis: Column) -> float:
        return round(self.show.value(value, axis.dimension) if axis.dimension else value, 6)

    def _store_points(self, plot: Plot, layer: Layer) -> tuple[str, str]:
        """Add points to the data sheet, and return the XML that gives a chart their x and y."""
        series, xs, ys = layer
        shown = [None if y is None else self._in_display_units(y, plot.y) for y in ys]
        first = len(self._rows) + 2
        self._rows += ((plot.title, series.label, x, y) for x, y in zip(xs, shown, strict=True))
        return _source_xml("C", first, xs), _source_xml("D", first, shown)

    def _scatter_layers(self, plot: Plot) -> list[Layer]:
        layers: list[Layer] = []
        for series in (one for one in plot.series if one.points):
            xs = [
                _moment(x) if plot.dated else self._in_display_units(x, plot.x)
                for x, _ in series.points
            ]
            layers.append((series, xs, [y for _, y in series.points]))
        return layers


def _category_layers(plot: Plot) -> list[Layer]:
    """Return layers with one category for each name. A name's nth point goes in layer n."""
    limits = [series for series in plot.series if series.style == "limit"]
    dots = next(series for series in plot.series if series.style == "points")
    groups: list[list[float]] = [[] for _ in plot.ticks]
    for x, y in dots.points:
        groups[round(x) - 1].append(y)
    longest = max(_LETTERS_ACROSS // len(plot.ticks), _LETTERS_UPRIGHT)
    # The blanks let the limits run past the points.
    names = [" ", *(shorten_name(name, longest) for name in plot.ticks), " "]
    layers: list[Layer] = [
        *((limit, names, [limit.points[0][1]] * len(names)) for limit in limits),
        *((dots, names, [None, *layer, None]) for layer in zip_longest(*groups)),
    ]
    return layers[:MOST_SERIES]


def _source_xml(column: str, first: int, values: Sequence[Value]) -> str:
    """Return a reference to cells of the data sheet, and a copy of what they hold."""
    cells = f"'{SHEET}'!${column}${first}:${column}${first + len(values) - 1}"
    points = [f'<ptCount val="{len(values)}"/>']
    for at, value in enumerate(values):
        if value is not None:
            points.append(f'<pt idx="{at}"><v>{_value_xml(value)}</v></pt>')
    if isinstance(values[0], str):
        return f"<f>{cells}</f><strCache>{''.join(points)}</strCache>"
    pattern = "yyyy-mm-dd" if isinstance(values[0], datetime) else "General"
    return f"<f>{cells}</f><numCache><formatCode>{pattern}</formatCode>{''.join(points)}</numCache>"


def _value_xml(value: str | float | datetime) -> str:
    if isinstance(value, str):
        return escape(clean_text(value, LONGEST_TITLE))
    number = to_excel(value) if isinstance(value, datetime) else value  # type: ignore[no-untyped-call]
    return f"{number:.16g}"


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
