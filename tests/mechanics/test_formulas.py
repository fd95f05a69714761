"""The small formulas, each against a hand calculation."""

from math import exp

import pytest
from pytest import approx

from fieldkit.mechanics import bed, friction_fit, maturity, trend
from fieldkit.mechanics.lines import interpolate, interpolate_within, root_between
from fieldkit.mechanics.section import stack_rectangles


def test_bed_corrections():
    # AE / L = 20,000 kN / 100 m = 0.2 kN for each mm.
    found = bed.corrections(
        100,
        20_000,
        dead_end_seating=3,
        splice_slip=4,
        live_end_seating=10,
        shortening=6,
        warming=10,
    )
    assert {name: (elongation, force) for name, elongation, force in found} == {
        "dead-end seating": (3, 0),
        "splice slip": (4, 0),
        "live-end seating": approx((10, 2)),
        "bed shortening": approx((3, 0.6)),
        "temperature": approx((11.7, 2.34)),  # 11.7e-6 × 10 × 100,000 mm
    }


def test_a_strand_warmer_than_the_concrete_is_pulled_less():
    assert bed.corrections(100, 20_000, warming=-10)[-1].force == approx(-2.34)


def test_a_rectangle():
    assert stack_rectangles([(300, 600)]) == approx((180_000, 300 * 600**3 / 12, 300, 600))


def test_a_tee():
    # Web 200 × 500 at 250 and flange 1000 × 100 at 550: equal areas, so the centroid is at 400.
    inertia = 200 * 500**3 / 12 + 1000 * 100**3 / 12 + 2 * 100_000 * 150**2
    assert stack_rectangles([(200, 500), (1000, 100)]) == approx((200_000, inertia, 400, 600))


def test_an_i_section_is_a_rectangle_less_its_two_recesses():
    inertia = (400 * 1000**3 - 250 * 700**3) / 12
    assert stack_rectangles([(400, 150), (150, 700), (400, 150)]) == approx(
        (225_000, inertia, 500, 1000)
    )


def test_fibre_stresses():
    # P/A = 900 kN / 180,000 = 5; S = 18e6; Pe/S = 900e3 × 200 / S = 10; M/S = 54e6 / S = 3.
    section = stack_rectangles([(300, 600)])
    assert section.stress(600, 900, 100, 54) == approx(5 - 10 + 3)
    assert section.stress(0, 900, 100, 54) == approx(5 + 10 - 3)


def test_self_weight_moment():
    # w = 0.18 m² × 2400 kg/m³ × 9.80665 = 4.2365 kN/m, and M = w × 10² / 8.
    assert stack_rectangles([(300, 600)]).self_weight_moment(10, 2400) == approx(52.956, abs=0.001)


def test_maturity_is_the_area_above_the_datum():
    readings = [(0, 20), (4, 30), (10, 30)]  # 4 h × 25 °C + 6 h × 30 °C
    assert maturity.maturity(readings, 0, 6) == approx(280)
    assert maturity.maturity(readings, -10, 6) == approx(380)


def test_a_gap_in_the_log_and_frost_earn_no_maturity():
    assert maturity.maturity([(0, 20), (4, 20), (10.5, 20)], 0, 6) == approx(80)
    assert maturity.maturity([(0, -5), (4, -5)], 0, 6) == 0


@pytest.mark.parametrize(("reached", "strength"), [(399, None), (400, 10), (800, 20), (9000, 30)])
def test_strength_runs_with_log_maturity_and_never_past_the_calibration(reached, strength):
    assert maturity.strength_at([(400, 10), (1600, 30)], reached) == approx(strength)


def test_a_least_squares_trend():
    # Mean t = 1.5 and mean value = 2.75; Sxy = 5.5 and Sxx = 5.
    line = trend.fit([(0, 1), (1, 3), (2, 2), (3, 5)], rooted=False)
    assert (line.slope, line.start, line.at(10), line.time_of(6.6)) == approx((1.1, 1.1, 12.1, 5))


def test_a_trend_in_the_root_of_time():
    line = trend.fit([(1, 5), (4, 8), (9, 11)], rooted=True)  # 2 + 3 √t
    assert (line.at(16), line.time_of(17), line.rate(9)) == approx((14, 25, 0.5))


def test_a_trend_needs_three_times_and_a_level_one_reaches_nothing():
    assert trend.fit([(0, 1), (1, 2), (1, 3)], rooted=False) is None
    assert trend.fit([(0, 1), (1, 1), (2, 1)], rooted=False).time_of(2) is None


def trial(length, angle, dead_force):
    return friction_fit.FrictionMeasurement(length, angle, friction_fit.exponent(1000, dead_force))


def test_mu_and_k_from_two_unlike_tendons():
    # With mu = 0.2 and K = 0.002: 0.08 + 0.02 = 0.10, and 0.04 + 0.16 = 0.20.
    trials = [trial(40, 0.1, 1000 * exp(-0.1)), trial(20, 0.8, 1000 * exp(-0.2))]
    assert friction_fit.fit(trials) == approx((0.2, 0.002))


def test_repeated_friction_tests_are_averaged():
    straight = [trial(50, 0, 1000 * exp(-g)) for g in (0.09, 0.11)]  # K = 0.10 / 50
    assert friction_fit.fit([*straight, trial(10, 1, 1000 * exp(-0.27))]) == approx((0.25, 0.002))


@pytest.mark.parametrize(
    "shapes", [[], [(30, 0.3)], [(30, 0.3), (60, 0.6)], [(30, 0.3), (30, 0.32)], [(9, 0), (20, 0)]]
)
def test_like_tendons_cannot_separate_mu_from_k(shapes):
    assert friction_fit.fit([trial(length, angle, 900) for length, angle in shapes]) is None


def test_lines():
    points = [(0, 0), (10, 100), (20, 150)]
    assert [interpolate(points, x) for x in (-1, 5, 10, 15, 30)] == [-10, 50, 100, 125, 200]
    assert [interpolate_within(points, x) for x in (-1, 30)] == [0, 150]
    assert root_between(lambda x: x * x - 2, 0, 2) == approx(2**0.5, abs=1e-4)
    assert root_between(lambda x: x * x + 2, 0, 2) is None
