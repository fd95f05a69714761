"""The deflection of a simple span at its middle, from its curvature."""

from collections.abc import Callable

_PANELS = 40  # A multiple of four, so that no panel of Simpson's rule straddles the middle.


def midspan_rise(span: float, hogging: Callable[[float], float]) -> float:
    """Return the rise in the span's unit, given the hogging curvature at each share of the span.

    By virtual work, with a unit load at the middle.
    """
    total = 0.0
    for step in range(1, _PANELS):
        along = step / _PANELS
        unit_moment = span * min(along, 1 - along) / 2
        total += (4 if step % 2 else 2) * hogging(along) * unit_moment
    return total * span / _PANELS / 3
