"""An elongation's deviation, as a marker on a bar that shows where pass, watch and fail lie."""

from itertools import pairwise

from rich.text import Text

from fieldkit.rules.check import FAIL, PASS, WATCH
from fieldkit.rules.tables import elongation_flags
from tui.widgets.text_widget import plain

_WIDEST = 96
_SPAN = 12 / 7  # The bar's half width over the limit.


def tolerance_lines(percent: float, limit: float, label: str, width: int) -> list[Text]:
    """Return the bar, and under it the marker with its label. Beyond the bar it is an arrow."""
    width = max(min(width, _WIDEST), 24)
    span = limit * _SPAN or 1.0
    inner = min(elongation_flags()[0], limit)

    def column(at: float) -> int:
        return round((min(max(at / span, -1), 1) + 1) / 2 * (width - 1))

    zones = [
        (FAIL, f"fail  -{limit:g}%", str.rjust),
        (WATCH, "watch", str.center),
        (PASS, "pass", str.center),
        (WATCH, "watch", str.center),
        (FAIL, f"+{limit:g}%  fail", str.ljust),
    ]
    edges = [-1, *map(column, (-limit, -inner, inner, limit)), width]
    pieces = []
    for (verdict, words, align), (start, stop) in zip(zones, pairwise(edges), strict=True):
        if (room := stop - start - 1) < 0:
            continue
        if verdict == PASS and inner < limit:
            low = f"-{inner:g}%"
            high = f"+{inner:g}%"
            words = low + words.center(room - len(low + high)) + high
        pieces.append(plain(align(words[:room], room), f"{verdict.word}.zone"))
    at = column(percent)
    marker = "◄" if percent < -span else "►" if percent > span else "▲"
    fits = at + len(label) + 2 <= width
    told = " " * at + f"{marker} {label}" if fits else f"{label} {marker}".rjust(at + 1)
    return [Text("│").join(pieces), plain(told, "bold")]
