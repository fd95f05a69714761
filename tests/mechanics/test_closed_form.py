"""The closed form against a numerical tendon, for every stressing order."""

import random
from collections import Counter
from math import exp

import numpy as np
import pytest

from fieldkit.mechanics import force as curves
from fieldkit.mechanics.profile import duct
from fieldkit.mechanics.stressing import stations, still_point, stress
from tests.mechanics.cells import CellTendon

STIFFNESS, FORCE = 230_000.0, 1650.0
ORDERS = {
    "A": [{"A": 1}],
    "B": [{"B": 1}],
    "A then B": [{"A": 1}, {"B": 1}],
    "B then A": [{"B": 1}, {"A": 1}],
    "both": [{"A": 1, "B": 1}],
    "both, one jack leading": [{"A": 1, "B": 0.96}],
    "stages": [{"A": 0.3}, {"A": 0.6}, {"A": 1}],
    "stages at each end": [{"A": 0.5}, {"B": 0.5}, {"A": 1}, {"B": 1}],
    "stages together": [{"A": 0.5, "B": 0.5}, {"A": 1, "B": 1}],
    "restress": [{"A": 0.95}, {"A": 1}],
    "restress to less": [{"A": 1}, {"A": 0.93}],
    "restress of both": [{"A": 1}, {"B": 1}, {"A": 1, "B": 1}],
    "one end after both": [{"A": 0.9, "B": 0.9}, {"B": 1}],
    "weak first end": [{"A": 0.5}, {"B": 1}],
}


def random_tendon(rng):
    """Short and long, with kinks, straights and stretches that have no friction."""
    scale = rng.choice((2.5, 8, 25))
    segments = [(rng.uniform(5, 8), rng.uniform(0.01, 0.2))]
    for _ in range(rng.randint(0, 5)):
        length, angle = rng.uniform(0.2, 1) * scale, rng.uniform(0.01, 0.3)
        segments.append(rng.choice([(length, angle), (length, angle), (length, 0), (0, angle)]))
    rng.shuffle(segments)
    return segments, rng.uniform(0.03, 0.3), rng.choice((0, 0.001, 0.005)), rng.choice((0, 3, 6, 9))


def cases(name):
    rng = random.Random(name)
    order = [{end: FORCE * share for end, share in step.items()} for step in ORDERS[name]]
    return [(*random_tendon(rng), order) for _ in range(25)]


@pytest.mark.parametrize("name", ORDERS)
def test_elongations_and_seated_force_match_the_numerical_tendon(name):
    for segments, mu, wobble, anchor_set, order in cases(name):
        exact = stress(duct(segments, mu, wobble), STIFFNESS, anchor_set, order)
        cells = CellTendon(segments, mu, wobble, STIFFNESS, cells=300)
        moved = cells.stress(order, anchor_set)
        # Two jacks share out the cell in which they meet: allow for that cell's stretch.
        split = FORCE * cells.give.max()
        for ours, theirs in zip(exact.elongations, moved, strict=True):
            assert sum(ours.values()) == pytest.approx(sum(theirs.values()), abs=0.01)
            assert ours == pytest.approx(theirs, abs=0.01 + split * (len(ours) - 1))
        sampled = np.flatnonzero(cells.dx)[::37]
        forces = [curves.force_at(exact.seated, x) for x in cells.x[sampled]]
        assert forces == pytest.approx(cells.force[sampled], abs=0.1)


@pytest.mark.parametrize("name", ["A", "both"])
def test_the_cases_include_set_zones_that_stop_short_and_that_reach_or_meet(name):
    everywhere = Counter()
    for segments, mu, wobble, anchor_set, order in cases(name):
        if anchor_set:
            rows = stations(stress(duct(segments, mu, wobble), STIFFNESS, anchor_set, order))
            everywhere[all(seated < peak - 1e-6 for _, peak, seated in rows)] += 1
    assert everywhere[True] >= 3 and everywhere[False] >= 3


@pytest.mark.parametrize("name", ORDERS)
def test_the_stretch_left_is_what_was_drawn_out_less_each_set(name):
    for segments, mu, wobble, anchor_set, order in cases(name):
        done = stress(duct(segments, mu, wobble), STIFFNESS, anchor_set, order)
        kept = sum(moved - anchor_set for step in done.elongations for moved in step.values())
        assert curves.area(done.seated) / STIFFNESS * 1000 == pytest.approx(kept, abs=1e-6)


def test_one_curve_by_hand():
    # g = 0.002 × 30 + 0.2 × 0.3 = 0.12, and the elongation is PL/AE × (1 − exp(−g)) / g.
    done = stress(duct([(30, 0.3)], 0.2, 0.002), 200_000, 0, [{"A": 1000}])
    assert done.elongations == [{"A": pytest.approx(150 * (1 - exp(-0.12)) / 0.12)}]


def test_two_jacks_do_not_get_half_each():
    # All the friction is in the first 10 m, so the curves meet at 5 m.
    path = duct([(10, 1.0), (30, 0)], 0.2, 0)
    (moved,) = stress(path, 200_000, 0, [{"A": 1000, "B": 1000}]).elongations
    curved = 25 * (1 - exp(-0.1)) / 0.1
    assert still_point(curves.unstressed_curve(path), 1000, 1000) == pytest.approx(5)
    assert moved == pytest.approx({"A": curved, "B": curved + 150})


def test_with_no_friction_each_set_is_spread_over_the_whole_length():
    done = stress(duct([(20, 0)], 0, 0), 200_000, 5, [{"A": 1000, "B": 1000}])
    assert done.elongations == [pytest.approx({"A": 50, "B": 50})]
    assert [row[2] for row in stations(done)] == pytest.approx([900] * len(stations(done)))


def test_an_anchorage_loss_is_a_kink_at_the_live_end():
    done = stress(duct([(20, 0)], 0, 0, 0.03, "A"), 200_000, 0, [{"A": 1000}])
    assert done.elongations == [{"A": pytest.approx(97)}]
    assert np.array(stations(done)) == pytest.approx(
        np.array([(0, 1000, 1000), (0, 970, 970), (20, 970, 970)])
    )


def test_the_peak_is_the_highest_force_from_either_end():
    done = stress(duct([(15, 0.5), (15, 0.5)], 0.2, 0), 200_000, 6, [{"A": 1000}, {"B": 1000}])
    peaks = {x: peak for x, peak, _ in stations(done)}
    assert [peaks[0], peaks[15], peaks[30]] == pytest.approx([1000, 1000 * exp(-0.1), 1000])


@pytest.mark.parametrize(("ends", "anchor_set"), [("A", 10), ("B", 10.1), ("AB", 5)])
def test_a_set_that_takes_the_whole_elongation_leaves_it_slack(ends, anchor_set):
    order = [dict.fromkeys(ends, 1000)]  # 1000 kN × 2 m / 200,000 kN = 10 mm
    with pytest.raises(curves.SlackError):
        stress(duct([(2, 0)], 0, 0), 200_000, anchor_set, order)
