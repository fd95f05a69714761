"""The temperature-time factor of curing concrete, and the strength it suggests."""

from collections.abc import Sequence
from itertools import pairwise
from math import log

from fieldkit.mechanics.lines import interpolate_within


def maturity(readings: Sequence[tuple[float, float]], datum: float, longest_gap: float) -> float:
    """Return the °C·h above `datum`, from (hour, °C) readings. A longer gap counts for nothing."""
    return sum(
        (later - earlier) * max((first + second) / 2 - datum, 0.0)
        for (earlier, first), (later, second) in pairwise(readings)
        if later - earlier <= longest_gap
    )


def strength_at(calibration: Sequence[tuple[float, float]], reached: float) -> float | None:
    """Return the strength at a maturity, interpolated on its logarithm.

    It is None before the first point, and never more than the last.
    """
    if reached < calibration[0][0]:
        return None
    return interpolate_within([(log(m), strength) for m, strength in calibration], log(reached))
