import pytest
from pytest import approx

from fieldkit.errors import InputError
from fieldkit.stressing.jack import Jack
from tests.stressing.rig import Rig

POINTS = [{"gauge": 10, "force": 22}, {"gauge": 30, "force": 60}, {"gauge": 50, "force": 100}]
TABLE = {"gauge_unit": "MPa", "points": POINTS}


@pytest.mark.parametrize(
    ("typed", "gauge", "force"),
    [
        ({"gauge_unit": "bar", "ram_area": 500, "efficiency": 98}, 300, 1470),
        ({"gauge_unit": "kg/cm2", "ram_area": 500, "efficiency": 0.98}, 300, 1470 * 0.980665),
        ({"gauge_unit": "psi", "ram_area": "6 in2"}, 5500, 33 * 4.448222),
        ({"gauge_unit": "MPa", "slope": 4, "intercept": -2}, 35, 138),
        ({"gauge_unit": "MPa", "slope": 4, "ram_area": 900}, 35, 140),
        ({"gauge_unit": "tf"}, 10, 98.0665),
        (TABLE, 20, 41),
        (TABLE, 50, 100),
        (TABLE | {"points": [{"gauge": "100 bar", "force": 22}, POINTS[1]]}, 20, 41),
    ],
)
def test_each_form_of_calibration_both_ways(typed, gauge, force):
    jack = Rig(jack=typed).jack
    assert (jack.force(gauge), jack.gauge(force)) == approx((force, gauge))


def test_a_changed_calibration_does_not_keep_the_old_line():
    jack = Rig(jack={"gauge_unit": "bar", "ram_area": 500}).jack
    assert (jack.force(300), jack.changed(ram_area=400.0).force(300)) == approx((1500, 1200))


def test_a_gauge_may_be_typed_in_another_unit():
    assert Rig(jack=TABLE).mark("500 bar", 100).flags == {}


@pytest.mark.parametrize(
    ("stages", "flags"),
    [
        (((10, 0), (50, 78)), {}),
        (((0, 0), (50, 100)), {}),
        (((9, 0), (50, 80)), {"calibration": "watch"}),
        (((10, 0), (50.1, 78)), {"calibration": "incomplete"}),
    ],
)
def test_a_table_is_never_extrapolated_silently(stages, flags):
    assert Rig(jack=TABLE).ram(*stages).flags == flags


def test_zero_gauge_is_zero_force_wherever_the_table_starts():
    assert Rig(jack=TABLE).jack.force(0) == 0


@pytest.mark.parametrize(
    ("date", "force"), [("2026-02-28", 100), ("2026-03-01", 98), ("2026-04-01", 98)]
)
def test_a_pull_uses_the_calibration_in_force_on_its_date(date, force):
    rig = Rig()
    rig.add(Jack, jack="J", gauge_unit="kN", slope=0.98, calibrated="2026-03-01")
    assert rig.mark(100, 100, date=date).done.outcomes[0].jacked.force == approx(force)


@pytest.mark.parametrize("settings", [{}, {"calibration_valid": None}])
def test_a_jack_with_no_date_of_calibration_is_incomplete(settings):
    rig = Rig(settings, jack={"calibrated": ""})
    assert rig.mark(100, 100).flags == {"calibration": "incomplete"}


def test_either_jack_out_of_date_fails_the_tendon():
    rig = Rig(ends="both")
    rig.add(Jack, jack="Old", gauge_unit="kN", calibrated="2025-01-01")
    assert rig.mark(100, 50).mark(100, 50, end="B", jack="Old").flags == {"calibration": "fail"}


def test_rival_versions_of_any_calibration_stop_a_pass():
    rig = Rig().mark(100, 100)
    rig.source.add(rig.jack.changed(calibrated="2026-03-11", disputed=True))
    assert rig.flags == {"conflict": "incomplete"}


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({}, "ram_area"),
        ({"points": [{"gauge": 0, "force": 0}]}, "points"),
        ({"points": [POINTS[1], {"gauge": 40, "force": 60}]}, "points"),
        ({"points": POINTS, "slope": 2}, "slope"),
        ({"ram_area": 40, "intercept": 2}, "slope"),
    ],
)
def test_a_calibration_that_cannot_be_used_is_refused(typed, field):
    with pytest.raises(InputError) as refusal:
        Rig(jack={"gauge_unit": "MPa"} | typed)
    assert [fault.field for fault in refusal.value.faults] == [field]
