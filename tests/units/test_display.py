import pytest

from fieldkit.units import dimensions as d
from fieldkit.units.display import Display, format_significant

SI, US, MKS = map(Display, d.SYSTEMS)


def test_one_force_in_each_system():
    # 1650 kN / 4.448222 = 370.93 kip; / 9.80665 = 168.25 tf
    shown = [show(1650, d.FORCE) for show in (SI, US, MKS)]
    assert shown == ["1650.0 kN", "370.93 kip", "168.25 tf"]


def test_halves_round_away_from_zero_and_zero_has_no_sign():
    shown = [SI.number(value, d.STRENGTH) for value in (24.25, -24.25, 0.15, -0.04)]
    assert shown == ["24.3", "-24.3", "0.2", "0.0"]


def test_a_near_miss_does_not_read_as_the_limit():
    assert SI.format_against(7.04, 7, d.PERCENT) == "7.04%"
    assert SI.format_against(8.33, 7, d.PERCENT) == "8.3%"


def test_a_computed_limit_has_no_more_figures_than_it_needs():
    assert SI.limit(1372.68, 1322, d.STRESS) == "1373 MPa"
    assert SI.limit(1372.68, 1372.9, d.STRESS) == "1372.7 MPa"
    assert SI.limit(30.25, 40, d.STRENGTH) == "30.25 MPa"


def test_a_tape_is_read_to_its_marks():
    assert [SI.tape(159.26), SI.tape(158.5)] == ["159", "159"]
    assert [US.tape(mm) for mm in (158.75, 25.4, -9.525, 0.1)] == ["6 1/4", "1", "-3/8", "0"]


def test_a_band_is_narrowed_to_tape_marks():
    assert SI.narrow_to_tape(151.3, 167.2) == (152, 167)
    assert US.narrow_to_tape(151.3, 167.2) == pytest.approx((6 * 25.4, 6.5625 * 25.4))


def test_trimmed_has_no_exponent_or_padding():
    assert list(map(format_significant, (195000.0, 0.00002, 1.50, -0.0))) == [
        "195000",
        "0.00002",
        "1.5",
        "0",
    ]
