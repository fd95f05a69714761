"""The lengths and angles of a tendon that curves in elevation and in plan at once."""

from collections.abc import Sequence
from math import atan, atan2, hypot, inf

from fieldkit.mechanics.ordinates import Bend

# Simpson's rule over this much change of slope is right to about one part in ten million.
_LARGEST_SLOPE_STEP = 0.1
# How far the summed angle may stray, in radians, where neighbouring pieces are merged.
# With mu 0.25 that is 0.013% of the force.
_MERGE_WITHIN = 0.0005

# A length in metres, and the angle in radians that is turned evenly along it.
Piece = tuple[float, float]


def measure_curve(elevation: Sequence[Bend], plan: Sequence[Bend]) -> list[Piece]:
    """Return the pieces from end A, summed in three dimensions. A kink has no length."""
    if len(plan) == 1 and not (plan[0].first_slope or plan[0].last_slope):
        return _merge_pieces(_measure_elevation(elevation, plan[0]))
    pieces: list[Piece] = []
    x = elevation[0].start
    in_elevation = 0
    in_plan = 0
    rise = elevation[0].first_slope
    drift = plan[0].first_slope
    while in_elevation < len(elevation) and in_plan < len(plan):
        vertical = elevation[in_elevation]
        level = plan[in_plan]
        end = min(vertical.end, level.end)
        slopes = vertical.slope_at(x), level.slope_at(x)
        if abs(slopes[0] - rise) + abs(slopes[1] - drift) > 1e-6:
            pieces.append((0.0, _angle_between(rise, drift, *slopes)))
        rise, drift = _add_pieces(pieces, vertical, level, x, end, *slopes)
        x = end
        in_elevation += vertical.end <= x + 1e-10
        in_plan += level.end <= x + 1e-10
    return _merge_pieces(pieces)


def _measure_elevation(elevation: Sequence[Bend], plan: Bend) -> list[Piece]:
    """Return the pieces of a tendon that is straight in plan. Most are, and this is quicker."""
    pieces: list[Piece] = []
    before = elevation[0].first_slope
    for bend in elevation:
        start, end, _, first, last, circular = bend
        if abs(first - before) > 1e-6:
            pieces.append((0.0, abs(atan(first) - atan(before))))
        if circular or abs(last - first) > _LARGEST_SLOPE_STEP:
            _add_pieces(pieces, bend, plan, start, end, first, 0.0)
        else:
            halfway = hypot(1.0, (first + last) / 2.0)
            mean = (hypot(1.0, first) + 4.0 * halfway + hypot(1.0, last)) / 6.0
            pieces.append(((end - start) * mean, abs(atan(last) - atan(first))))
        before = last
    return pieces


def _add_pieces(
    pieces: list[Piece],
    vertical: Bend,
    level: Bend,
    start: float,
    end: float,
    rise: float,
    drift: float,
) -> tuple[float, float]:
    """Append the pieces between two stations, and return the two slopes at the second."""
    middle = (start + end) / 2
    last_rise = vertical.slope_at(end)
    last_drift = level.slope_at(end)
    if abs(last_rise - rise) + abs(last_drift - drift) > _LARGEST_SLOPE_STEP and end - start > 0.01:
        slopes = _add_pieces(pieces, vertical, level, start, middle, rise, drift)
        return _add_pieces(pieces, vertical, level, middle, end, *slopes)
    halfway = hypot(1, vertical.slope_at(middle), level.slope_at(middle))
    mean = (hypot(1, rise, drift) + 4 * halfway + hypot(1, last_rise, last_drift)) / 6
    pieces.append(((end - start) * mean, _angle_between(rise, drift, last_rise, last_drift)))
    return last_rise, last_drift


def _angle_between(rise: float, drift: float, next_rise: float, next_drift: float) -> float:
    cross = hypot(next_rise - rise, next_drift - drift, rise * next_drift - drift * next_rise)
    return atan2(cross, 1 + rise * next_rise + drift * next_drift)


def _merge_pieces(pieces: Sequence[Piece]) -> list[Piece]:
    """Merge neighbours of nearly equal curvature, keeping the total length and angle exact."""
    merged: list[Piece] = []
    length = angle = 0.0
    # The curvatures that pass near every joint merged so far.
    least = -inf
    most = inf
    for next_length, next_angle in pieces:
        if (
            length
            and next_length
            and least <= (angle + next_angle) / (length + next_length) <= most
        ):
            length = length + next_length
            angle = angle + next_angle
        else:
            if length or angle:
                merged.append((length, angle))
            length = next_length
            angle = next_angle
            least = -inf
            most = inf
        if length:
            low = (angle - _MERGE_WITHIN) / length
            high = (angle + _MERGE_WITHIN) / length
            least = low if low > least else least
            most = high if high < most else most
    return [*merged, (length, angle)]
