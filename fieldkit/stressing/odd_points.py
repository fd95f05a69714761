"""Finds the point of a tendon's ordinates or a jack's table that is probably mistyped.

A form asks about it, an import warns, and it stays a query. Nothing here is a limit.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import atan2
from operator import mul, sub

from fieldkit.mechanics.lines import interpolate
from fieldkit.schema.record import Fields
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.path import stations_of
from fieldkit.stressing.schedule import Tendon

_USUAL_BEND = 0.04  # How far a jack's force lies from the line between its neighbours.
_LOW_END_FRICTION = 0.01  # Of the table's highest force. A ram's seals bend its low end this much.
_FEWEST_IN_A_FULL_TABLE = 9
# A digit too many or too few gives ten times. An ordinary fail is out by a few tenths at most.
TIMES_OUT = 3.0

# A point's place in its table, its station in m and its height in mm.
_Station = tuple[int, float, float]


def find_odd_points(record: Fields) -> list[tuple[int, str]]:
    """Return the place and the field of each of a record's points that should be checked."""
    if isinstance(record, Jack):
        return [(at, "force") for at in _round_a_kink(record)]
    if isinstance(record, Tendon):
        return [(at, "height") for at in _spikes(record)]
    return []


def _round_a_kink(jack: Jack) -> Sequence[int]:
    """Return the three points round the worst bend in a jack's table, if it has one."""
    table = [(point.gauge, point.force) for point in jack.points]
    bends = {}
    for at, (gauge, force) in enumerate(table[1:-1], 1):
        on_line = interpolate([table[at - 1], table[at + 1]], gauge)
        if abs(force - on_line) > _LOW_END_FRICTION * table[-1][1]:
            bends[at] = abs(force / on_line - 1)
    if bends and bends[worst := max(bends, key=bends.__getitem__)] > _USUAL_BEND:
        return range(worst - 1, worst + 2)
    return ()


def _spikes(tendon: Tendon) -> Sequence[int]:
    """Return the peak or valley, of several, that makes over half of a smooth curve's angle."""
    if not tendon.points or tendon.curve not in ("", "smooth"):
        return ()
    heights = tendon.heights
    if len(_find_turns(heights + heights[-2::-1] if tendon.symmetric else heights)) < 2:
        return ()  # As for most tendons, so the stations are not needed.
    columns = zip(stations_of(tendon.points), tendon.points.column("height"), strict=True)
    stations = [(at, x, y) for at, (x, y) in enumerate(columns) if y is not None]
    if tendon.symmetric:
        middle = stations_of(tendon.points)[-1]
        stations += [(at, 2 * middle - x, y) for at, x, y in reversed(stations) if x < middle]
    angles = _find_angles(stations)
    # A point and its mirror image bend the curve at themselves and their neighbours only.
    least = sum(angles) / (4 if tendon.symmetric else 2)
    turns = _find_turns([height for _, _, height in stations])
    suspects = [stations[n][0] for n in turns if sum(angles[max(n - 2, 0) : n + 1]) > least]
    # A drawing that gives little but highs and lows bends sharply at each of them.
    if len(turns) == len(angles) or len(stations) < _FEWEST_IN_A_FULL_TABLE:
        suspects = [at for at in suspects if _is_far_out(stations, at)]
    without = {at: sum(_find_angles([one for one in stations if one[0] != at])) for at in suspects}
    worst = sorted(without, key=without.__getitem__)[:1]
    return [at for at in worst if without[at] < sum(angles) / 2]


def _is_far_out(stations: Sequence[_Station], place: int) -> bool:
    """Tell whether one height alone is negative, or is several times any other."""
    own = next(height for at, _, height in stations if at == place)
    others = [height for at, _, height in stations if at != place]
    return min(others) > 0 and not 0 <= own <= TIMES_OUT * max(others)


def _find_turns(heights: Sequence[float]) -> list[int]:
    """Return the place of each peak and valley."""
    rises = list(map(sub, heights[1:], heights))
    return [at for at, product in enumerate(map(mul, rises, rises[1:]), 1) if product < 0]


def _find_angles(stations: Sequence[_Station]) -> list[float]:
    """Return the angle in rad at each inner station, between the straight lines that meet there."""
    chords = [atan2((b - a) / 1000, end - x) for (_, x, a), (_, end, b) in pairwise(stations)]
    return list(map(abs, map(sub, chords[1:], chords)))
