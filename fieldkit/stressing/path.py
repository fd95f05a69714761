"""A tendon's path as it is typed: segments with their angles, or a drawing's ordinates."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, cast

from fieldkit.errors import refuse
from fieldkit.mechanics import ordinates
from fieldkit.mechanics.ordinates import Bend
from fieldkit.mechanics.profile import half_parabola_angle, parabola_angle
from fieldkit.mechanics.space_curve import Piece, measure_curve
from fieldkit.schema import fields as f
from fieldkit.schema.parsing import part_key
from fieldkit.schema.parts import Parts
from fieldkit.schema.record import Fields, declare_fields
from fieldkit.units import dimensions as d

CURVES = {
    "smooth": ("parabola", "parabolic"),
    "corners": ("corner", "straight", "harped"),
    "high and low": ("high low", "high/low", "high & low", "highs and lows", "reverse parabolas"),
}
_RADIUS_OF = {"height": "radius", "offset": "plan_radius"}
_VERTICAL_CURVES = ("angle", "drape", "half_drape", "radius")
_SAME_STATION = 0.0005  # m
# No tendon is this steep, so x and the ordinate must be in the wrong units.
_STEEPEST_CHORD = 20


@declare_fields
class Segment(Fields):
    """A length of tendon with its angle change spread evenly. Zero length is a kink."""

    length: float = f.number(
        d.LENGTH, required=True, high=2000, aliases="tendon length, cable length"
    )
    angle: float | None = f.number(
        d.ANGLE,
        "Vertical angle change. Type 9 deg for degrees.",
        high=4 * math.pi,
        aliases="alpha, α, theta, angle change, angular change, deviation angle",
    )
    drape: float | None = f.number(d.SHORT, "Of a whole parabola.", high=50_000, aliases="sag")
    half_drape: float | None = f.number(d.SHORT, "Of a parabola from its vertex.", high=50_000)
    radius: float | None = f.number(d.LENGTH, "Of a vertical circular curve.", low=0.1)
    plan_angle: float | None = f.number(d.ANGLE, "Angle change in plan.", high=4 * math.pi)
    plan_radius: float | None = f.number(d.LENGTH, "Of a curve in plan.", low=0.1)

    def faults(self) -> Iterator[tuple[str, str]]:
        vertical = [name for name in _VERTICAL_CURVES if getattr(self, name)]
        if len(vertical) > 1:
            yield vertical[1], "give one of angle, drape, half drape and radius"
        elif self.plan_angle and self.plan_radius:
            yield "plan_radius", "give the plan angle or the plan radius"
        elif not self.length and (self.drape or self.half_drape or not self.total_angle):
            yield "length", "can be zero only at a kink, which needs an angle"
        elif max(self.drape or 0, self.half_drape or 0) / 1000 > self.length:
            yield vertical[0], "is more than the segment's length"

    @property
    def total_angle(self) -> float:
        if self.drape:
            vertical = parabola_angle(self.length, self.drape / 1000)
        elif self.half_drape:
            vertical = half_parabola_angle(self.length, self.half_drape / 1000)
        else:
            vertical = self.length / self.radius if self.radius else self.angle or 0.0
        plan = self.length / self.plan_radius if self.plan_radius else self.plan_angle or 0.0
        return math.hypot(vertical, plan)


@declare_fields
class Point(Fields):
    """One station of a drawing's table of ordinates."""

    x: float = f.number(
        d.LENGTH,
        "Measured level, from end A.",
        required=True,
        low=-2000,
        high=2000,
        aliases="station, distance, distance from end",
    )
    height: float | None = f.number(
        d.SHORT, "Above the soffit.", low=-100_000, high=100_000, aliases="y, ordinate"
    )
    offset: float | None = f.number(
        d.SHORT, "Sideways, in plan.", low=-500_000, high=500_000, aliases="z, plan offset"
    )
    radius: float | None = f.number(d.LENGTH, "Rounds this corner in elevation.")
    plan_radius: float | None = f.number(d.LENGTH, "Rounds this corner in plan.")


class Path(NamedTuple):
    """The curve through a tendon's points, in metres and radians."""

    elevation: Sequence[Bend]
    plan: Sequence[Bend]

    def height_at(self, along: float) -> float:
        """Return the height in mm at a share of the way from end A."""
        bends = self.elevation
        x = bends[0].start + along * (bends[-1].end - bends[0].start)
        return next((bend for bend in bends if x <= bend.end), bends[-1]).ordinate_at(x) * 1000


@lru_cache(maxsize=256)
def measure_segments(segments: Parts[Segment]) -> list[Piece]:
    """Return each segment's length and its whole angle."""
    return [(segment.length, segment.total_angle) for segment in segments]


@lru_cache(maxsize=256)
def measure_path(points: Parts[Point], curve: str, symmetric: bool) -> list[Piece]:
    """Return the lengths and angles of the path, or raise InputError at the point that is wrong.

    The path itself is not kept, since it is far larger and few tendons are drawn.
    """
    return measure_curve(*trace_path.__wrapped__(points, curve, symmetric))


@lru_cache(maxsize=256)
def trace_path(points: Parts[Point], curve: str, symmetric: bool) -> Path:
    """Return the path through the points, or raise InputError at the point that is wrong."""
    stations = stations_of(points)
    for index, (before, x) in enumerate(pairwise(stations), 1):
        if x < before - _SAME_STATION:
            raise refuse(part_key("points", index, "x"), "doubles back: x must rise from end A")
    if stations[-1] - stations[0] < 0.01:
        cause = "needs a second station: ordinates run from end A to end B"
        raise refuse(part_key("points", len(points) - 1, "x"), cause)
    if points.columns.keys().isdisjoint(_RADIUS_OF):
        raise refuse(part_key("points", 0, "height"), "is needed, or an offset")
    return Path(*(_trace_view(points, name, curve, symmetric) for name in _RADIUS_OF))


def stations_of(points: Parts[Point]) -> Sequence[float]:
    """Return each point's x, in m."""
    return cast("Sequence[float]", points.columns["x"])  # It is required, so has no blank.


def _trace_view(points: Parts[Point], name: str, curve: str, symmetric: bool) -> list[Bend]:
    """Return the curve through the points that give `name`: the height or the offset."""
    is_given = name in points.columns or _RADIUS_OF[name] in points.columns
    rows, given = _points_giving(points, name, curve) if is_given else ([], [])
    first = stations_of(points)[0]
    last = stations_of(points)[-1]
    if len({ordinate for _, ordinate in given}) < 2:
        level = given[0][1] if given else 0.0
        return [Bend(first, 2 * last - first if symmetric else last, level, 0.0, 0.0)]
    reaches_last = last - given[-1][0] <= _SAME_STATION
    if given[0][0] - first > _SAME_STATION or not (reaches_last or symmetric):
        row = 0 if given[0][0] - first > _SAME_STATION else len(points) - 1
        raise refuse(part_key("points", row, name), "is needed at each end of the tendon")
    if symmetric:
        half = len(rows) - reaches_last
        given += [(2 * last - x, ordinate) for x, ordinate in reversed(given[:half])]
        rows += reversed(rows[:half])
    if curve == "high and low":
        return ordinates.join_highs_and_lows(given)
    if curve != "corners":
        return ordinates.join_smoothly(given)
    radius = _RADIUS_OF[name]
    radii = points.column(_RADIUS_OF[name])
    try:
        return ordinates.round_corners(given, [radii[row] or 0.0 for row in rows])
    except ordinates.RadiusTooLarge as error:
        cause = "is too large: its arc runs past the next corner, or into that corner's arc"
        raise refuse(part_key("points", rows[error.index], radius), cause) from None


def _points_giving(
    points: Parts[Point], name: str, curve: str
) -> tuple[list[int], list[ordinates.Point]]:
    """Return the row of each point in one view, and its place in m. A station counts once."""
    rows: list[int] = []
    given = []
    radius = _RADIUS_OF[name]
    last_x = -math.inf
    last = 0.0
    radii = points.column(radius)
    for row, (x, ordinate) in enumerate(zip(stations_of(points), points.column(name), strict=True)):
        if radii[row] and (ordinate is None or curve != "corners"):
            needs = f"its corner's {name}" if ordinate is None else 'the curve "corners"'
            raise refuse(part_key("points", row, radius), f"needs {needs}")
        if ordinate is None:
            continue
        if x - last_x <= _SAME_STATION:
            if ordinate != last or radii[row] != radii[rows[-1]]:
                raise refuse(part_key("points", row, name), f"is a second {name} at one station")
            continue
        if abs(ordinate - last) / 1000 > _STEEPEST_CHORD * (x - last_x):
            cause = f"is nearly square to the tendon: check the units of x and {name}"
            raise refuse(part_key("points", row, name), cause)
        rows.append(row)
        given.append((x, ordinate / 1000))
        last_x = x
        last = ordinate
    return rows, given
