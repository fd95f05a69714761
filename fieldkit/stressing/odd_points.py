"""Finds the point of a tendon's ordinates or a jack's table that is probably mistyped.

A form asks about it, and an import warns. Nothing here is a limit, and no verdict depends on it.
"""

from collections.abc import Sequence
from itertools import pairwise
from math import atan2

from fieldkit.mechanics.lines import interpolate
from fieldkit.schema.record import Fields
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon

_USUAL_BEND = 0.04  # How far a jack's force lies from the line between its neighbours.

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
    bends = {
        at: abs(force / interpolate([table[at - 1], table[at + 1]], gauge) - 1)
        for at, (gauge, force) in enumerate(table[1:-1], 1)
    }
    if bends and bends[worst := max(bends, key=bends.__getitem__)] > _USUAL_BEND:
        return range(worst - 1, worst + 2)
    return ()


def _spikes(tendon: Tendon) -> Sequence[int]:
    """Return the peak or valley, of several, that makes over half of a smooth curve's angle."""
    if not tendon.points or tendon.curve not in ("", "smooth"):
        return ()
    columns = zip(tendon.points.column("x"), tendon.points.column("height"), strict=True)
    stations = [(at, x or 0.0, y) for at, (x, y) in enumerate(columns) if y is not None]
    if tendon.symmetric and stations:
        middle = tendon.points[-1].x
        stations += [(at, 2 * middle - x, y) for at, x, y in reversed(stations) if x < middle]
    threes = zip(stations, stations[1:], stations[2:], strict=False)
    turns = [at for (_, _, a), (at, _, b), (_, _, c) in threes if (b - a) * (c - b) < 0]
    if len(turns) < 2:
        return ()
    without = {at: _sum_angles([one for one in stations if one[0] != at]) for at in turns}
    worst = min(without, key=without.__getitem__)
    return [worst] if without[worst] < _sum_angles(stations) / 2 else ()


def _sum_angles(stations: Sequence[_Station]) -> float:
    """Return the angle in rad that the straight lines between the stations turn through."""
    chords = [atan2((b - a) / 1000, end - x) for (_, x, a), (_, end, b) in pairwise(stations)]
    return sum(abs(second - first) for first, second in pairwise(chords))
