"""The curve through a drawing's ordinates, in elevation or in plan. All lengths are in metres."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise
from math import atan, cos, hypot, sqrt, tan
from typing import NamedTuple

# Drawings give ordinates to the millimetre.
_ON_A_LINE = 0.001 + 1e-9
# Two arcs that are drawn to touch may overlap by this share of the straight, through rounding.
_TOUCHING = 0.01

Point = tuple[float, float]


class Bend(NamedTuple):
    """A parabola, a circular arc or a straight, with its slope at each end."""

    start: float
    end: float
    ordinate: float  # At its start.
    first_slope: float
    last_slope: float
    circular: bool = False

    def slope_at(self, x: float) -> float:
        start, end, _, first, last, circular = self
        share = (x - start) / (end - start)
        if not circular:
            return first + (last - first) * share
        sine = (1 - share) * first / hypot(1, first) + share * last / hypot(1, last)
        return sine / sqrt(1 - sine * sine)

    def ordinate_at(self, x: float) -> float:
        first = self.first_slope
        here = self.slope_at(x)
        chord = tan((atan(first) + atan(here)) / 2) if self.circular else (first + here) / 2
        return self.ordinate + chord * (x - self.start)


# A schedule has tens of thousands of bends, and this makes one in a third of the time.
_bend = partial(tuple.__new__, Bend)


class RadiusTooLarge(ValueError):
    """The arc at the corner numbered `index` runs past the next corner or its arc."""

    def __init__(self, index: int) -> None:
        self.index = index


def round_corners(points: Sequence[Point], radii: Sequence[float]) -> list[Bend]:
    """Join the points with straights, and round each corner with a tangent arc of its radius."""
    slopes = _chord_slopes(points)
    tangents = [0.0] * len(points)  # From each corner to where its arc begins.
    for at in range(1, len(slopes)):
        tangents[at] = radii[at] * tan(abs(atan(slopes[at]) - atan(slopes[at - 1])) / 2)
    for at, ((x0, y0), (x1, y1)) in enumerate(pairwise(points)):
        used = (tangents[at] + tangents[at + 1]) / hypot(x1 - x0, y1 - y0)
        if used > 1 + _TOUCHING:
            raise RadiusTooLarge(at if tangents[at] > tangents[at + 1] else at + 1)
        if used > 1:
            tangents[at] /= used
            tangents[at + 1] /= used
    bends = []
    for at, ((x0, y0), (x1, y1)) in enumerate(pairwise(points)):
        slope = slopes[at]
        after, before = (tangents[corner] * cos(atan(slope)) for corner in (at, at + 1))
        bends.append(Bend(x0 + after, x1 - before, y0 + slope * after, slope, slope))
        if before:
            onward = slopes[at + 1]
            end = x1 + tangents[at + 1] * cos(atan(onward))
            bends.append(Bend(x1 - before, end, y1 - slope * before, slope, onward, True))
    return [bend for bend in bends if bend.end - bend.start > 1e-9]


def join_highs_and_lows(points: Sequence[Point]) -> list[Bend]:
    """Join the points with reverse parabolas that are level at every point."""
    return [bend for start, end in pairwise(points) for bend in _parabolas(start, end, 0.0, 0.0)]


def join_smoothly(points: Sequence[Point]) -> list[Bend]:
    """Join the points with parabolas, keeping straight whatever is drawn straight.

    A spline would wander about a straight, and so add friction that is not there.
    """
    points, straight = _merge_straights(points)
    chords = _chord_slopes(points)
    slopes = [0.0] * len(points)
    for at in range(1, len(chords)):
        if straight[at - 1] or straight[at]:
            slopes[at] = chords[at - 1] if straight[at - 1] else chords[at]
        else:
            behind = points[at][0] - points[at - 1][0]
            ahead = points[at + 1][0] - points[at][0]
            slopes[at] = (chords[at - 1] * ahead + chords[at] * behind) / (behind + ahead)
    slopes[0], slopes[-1] = 2 * chords[0] - slopes[1], 2 * chords[-1] - slopes[-2]
    bends = []
    for at, (start, end) in enumerate(pairwise(points)):
        if straight[at]:
            bends.append(Bend(start[0], end[0], start[1], chords[at], chords[at]))
        else:
            bends += _parabolas(start, end, slopes[at], slopes[at + 1])
    return bends


def _chord_slopes(points: Sequence[Point]) -> list[float]:
    return [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(points)]


def _merge_straights(points: Sequence[Point]) -> tuple[list[Point], list[bool]]:
    """Return the points without those inside a straight, and whether each gap is a straight."""
    kept = [points[0]]
    straight = []
    start = 0
    while start < len(points) - 1:
        end = start + 1
        while end + 1 < len(points) and _on_one_line(points, start, end + 1):
            end += 1
        level = abs(points[end][1] - points[start][1]) < 1e-9
        straight.append(end > start + 1 or level or len(points) == 2)
        kept.append(points[end])
        start = end
    return kept, straight


def _on_one_line(points: Sequence[Point], start: int, end: int) -> bool:
    (x0, y0) = points[start]
    (x1, y1) = points[end]
    slope = (y1 - y0) / (x1 - x0)
    for x, y in points[start + 1 : end]:  # noqa: SIM110
        if abs(y0 + slope * (x - x0) - y) > _ON_A_LINE:
            return False
    return True


def _parabolas(start: Point, end: Point, first: float, last: float) -> tuple[Bend, Bend]:
    """Return two tangent parabolas between the points, with the given slopes there."""
    (x0, y0) = start
    (x1, y1) = end
    chord = (y1 - y0) / (x1 - x0)
    share = (last - chord) / (last - first) if last != first else 0.0
    middle = chord
    if not 1e-9 < share < 1 - 1e-9:
        share = 0.5
        middle = 2 * chord - (first + last) / 2
    x = x0 + share * (x1 - x0)
    y = y0 + (first + middle) / 2.0 * (x - x0)
    return _bend((x0, x, y0, first, middle, False)), _bend((x, x1, y, middle, last, False))
