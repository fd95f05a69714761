"""Straight lines through points, and the root of a monotonic function."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from operator import itemgetter


def interpolate(points: Sequence[tuple[float, float]], x: float) -> float:
    """Interpolate linearly between points sorted by x.

    Beyond them the end piece runs on, and callers must tell the user so.
    """
    index = bisect_left(points, x, 1, len(points) - 1, key=itemgetter(0))
    (x0, y0) = points[index - 1]
    (x1, y1) = points[index]
    return y0 + (y1 - y0) * (x - x0) / (x1 - x0)


def interpolate_within(points: Sequence[tuple[float, float]], x: float) -> float:
    """Interpolate between the points, and stay level beyond their ends."""
    return interpolate(points, min(max(x, points[0][0]), points[-1][0]))


def root_between(function: Callable[[float], float], low: float, high: float) -> float | None:
    """Find a root by bisection, to five figures of the span. None if both ends have one sign."""
    at_low = function(low)
    if at_low * function(high) > 0:
        return None
    for _ in range(16):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) * at_low > 0 else (low, middle)
    return (low + high) / 2
