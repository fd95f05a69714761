"""A tendon's path, and the friction exponent g = Kx + mu * alpha along it."""

import math
from collections.abc import Iterable

# (length, rise in the friction exponent) for each segment from end A. Zero length is a kink.
Duct = tuple[tuple[float, float], ...]


def parabola_angle(length: float, drape: float) -> float:
    return 8 * drape / length


def half_parabola_angle(length: float, drape: float) -> float:
    """Return the angle in rad from a parabola's vertex to a point `drape` above or below it."""
    return 2 * drape / length


def duct(
    segments: Iterable[tuple[float, float]],
    mu: float,
    wobble: float,
    anchorage_loss: float = 0.0,
    live_ends: Iterable[str] = (),
) -> Duct:
    """Build a duct from (length, angle).

    The anchorage loss, a share, is a kink at each live end.
    """
    rises = [(length, wobble * length + mu * angle) for length, angle in segments]
    kink = [(0.0, -math.log1p(-anchorage_loss))] if anchorage_loss else []
    ends = set(live_ends)
    rises = (kink if "A" in ends else []) + rises + (kink if "B" in ends else [])
    return tuple(rise for rise in rises if rise != (0, 0))
