"""Each kind of profile against a dense numerical integration of the same curve.

The curves here are built point by point from their definitions, and measured as fine polylines.
"""

import numpy as np
import pytest
from pytest import approx

from fieldkit.errors import InputError
from fieldkit.mechanics.space_curve import measure_curve
from fieldkit.schema.parts import Parts
from fieldkit.stressing.path import Point, trace_path

SEEDS = range(25)
STEPS = 40_000


def traced(xs, heights, offsets=None, curve="", symmetric=False, radii=None, plan_radii=None):
    """Ordinates are given here in metres."""
    blank = [None] * len(xs)
    columns = {
        "x": xs,
        "height": [None if y is None else y * 1000 for y in heights],
        "offset": [z * 1000 for z in offsets] if offsets is not None else blank,
        "radius": blank if radii is None else radii,
        "plan_radius": blank if plan_radii is None else plan_radii,
    }
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    filled = ({k: float(v) for k, v in row.items() if v is not None} for row in rows)
    return trace_path(Parts.of_rows(Point, filled), curve, symmetric)


def totals(path):
    return tuple(map(sum, zip(*measure_curve(*path), strict=True)))


def assert_matches(path, x, y, z):
    chords = np.diff(np.column_stack([x, y, z]), axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    turns = np.linalg.norm(np.diff(chords / lengths[:, None], axis=0), axis=1)
    length, angle = totals(path)
    assert length == approx(lengths.sum(), abs=0.001)
    assert angle == approx((2 * np.arcsin(turns / 2)).sum(), rel=0.005)


def stations(random, count):
    return np.concatenate([[0], np.cumsum(random.uniform(4, 9, count - 1))])


def reverse_parabolas(xs, ys, x):
    span = np.clip(np.searchsorted(xs, x) - 1, 0, len(xs) - 2)
    t = (x - xs[span]) / np.diff(xs)[span]
    return ys[span] + np.diff(ys)[span] * np.where(t < 0.5, 2 * t**2, 1 - 2 * (1 - t) ** 2)


def rounded_corners(xs, ys, radii, x):
    """Each arc is drawn about its centre, which lies on the corner's bisector."""
    y, corners = np.interp(x, xs, ys), np.column_stack([xs, ys])
    for before, corner, after, radius in zip(
        corners, corners[1:], corners[2:], radii[1:], strict=False
    ):
        back, on = ((end - corner) / np.linalg.norm(end - corner) for end in (before, after))
        half, inward = np.arccos(back @ on) / 2, (back + on) / np.linalg.norm(back + on)
        centre, reach = corner + inward * radius / np.sin(half), radius / np.tan(half)
        arc = (x > corner[0] + back[0] * reach) & (x < corner[0] + on[0] * reach)
        y[arc] = centre[1] - np.sign(inward[1]) * np.sqrt(radius**2 - (x[arc] - centre[0]) ** 2)
    return y


def smooth(xs, ys, x):
    """Slopes come from fitted parabolas, and the curve from integrating its slope."""
    chords = np.diff(ys) / np.diff(xs)
    fits = (
        np.polyfit(xs[at : at + 3] - xs[at + 1], ys[at : at + 3], 2) for at in range(len(xs) - 2)
    )
    inner = [fit[1] for fit in fits]
    slopes = [2 * chords[0] - inner[0], *inner, 2 * chords[-1] - inner[-1]]
    knots = [(xs[0], slopes[0])]
    for x0, x1, a, b, d in zip(xs, xs[1:], slopes, slopes[1:], chords, strict=False):
        share = (b - d) / (b - a) if min(a, b) < d < max(a, b) else 0.5
        knots += (x0 + share * (x1 - x0), 2 * d - share * a - (1 - share) * b), (x1, b)
    slope = np.interp((x[1:] + x[:-1]) / 2, *zip(*knots, strict=True))
    y = ys[0] + np.concatenate([[0], np.cumsum(slope * np.diff(x))])
    assert np.interp(xs, x, y) == approx(ys, abs=1e-5)
    return y


def zigzag(random, count, most):
    return (-1.0) ** np.arange(count) * random.uniform(0.1, 1, count) * most


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("curve", ["smooth", "corners", "high and low"])
@pytest.mark.parametrize("symmetric", [False, True])
def test_length_and_angle_match_a_dense_integration(curve, symmetric, seed):
    random = np.random.default_rng(seed)
    count = random.integers(3, 9)
    xs, ys = stations(random, count), zigzag(random, count, 0.9)
    zs = zigzag(random, count, 0.5) if seed % 2 else None
    radii = [random.uniform(0.5, 3, count) * (random.random(count) > 0.2) for _ in "yz"]
    given = radii if curve == "corners" else [None, None]
    path = traced(xs, ys, zs, curve, symmetric, given[0], None if zs is None else given[1])

    def whole(values):
        return np.concatenate([values, values[-2::-1]]) if symmetric else values

    every_x = np.concatenate([xs, 2 * xs[-1] - xs[-2::-1]]) if symmetric else xs
    x = np.union1d(np.linspace(0, every_x[-1], STEPS).round(6)[:-1], every_x.round(6))

    def view(ordinates, own_radii):
        if ordinates is None:
            return np.zeros_like(x)
        if curve == "corners":
            return rounded_corners(every_x, whole(ordinates), whole(own_radii), x)
        return (smooth if curve == "smooth" else reverse_parabolas)(every_x, whole(ordinates), x)

    assert_matches(path, x, view(ys, radii[0]), view(zs, radii[1]))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_parabola_that_runs_into_a_flat_middle_is_recovered(seed):
    random = np.random.default_rng(seed)
    curved, flat, drape = random.uniform(8, 16), random.uniform(1, 6), random.uniform(0.4, 1.6)
    xs = np.append(np.linspace(0, curved, random.integers(3, 8)), curved + flat)

    def height(x):
        return 0.15 + drape * (np.maximum(np.abs(x - xs[-1]) - flat, 0) / curved) ** 2

    x = np.linspace(0, 2 * xs[-1], STEPS)
    assert_matches(traced(xs, height(xs), symmetric=True), x, height(x), 0 * x)


def test_straights_that_meet_make_a_kink_and_rounding_adds_no_angle():
    path = traced([0, 3, 6, 9, 12, 15], [1.0, 0.733, 0.467, 0.2, 0.2, 0.2])
    assert totals(path) == approx((np.hypot(9, 0.8) + 6, np.arctan(0.8 / 9)))
    assert [length for length, angle in measure_curve(*path) if angle > 1e-9] == [0]


@pytest.mark.parametrize(
    ("given", "place"),
    [
        ({"xs": [0, 10, 8, 20], "heights": [1, 0.5, 0.4, 1]}, "points.2.x"),
        ({"xs": [0, 10, 10, 20], "heights": [1, 0.5, 0.4, 1]}, "points.2.height"),
        ({"xs": [0, 10, 20], "heights": [1, 0.5, None]}, "points.2.height"),
        ({"xs": [0, 10, 20], "heights": [None] * 3}, "points.0.height"),
        ({"xs": [0, 10, 20], "heights": [1, 0, 1], "radii": [0, 9, 0]}, "points.1.radius"),
        (
            {"xs": [0, 10, 20], "heights": [1, 0, 1], "radii": [0, 120, 0], "curve": "corners"},
            "points.1.radius",
        ),
    ],
)
def test_a_profile_that_cannot_be_drawn_is_refused_at_its_point(given, place):
    with pytest.raises(InputError) as refusal:
        traced(**given)
    assert [fault.field for fault in refusal.value.faults] == [place]
