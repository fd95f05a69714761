"""Forces, methods and jacks as drawings and certificates give them, against hand calculations."""

from math import exp

import pytest
from pytest import approx

from fieldkit.members.records import Member
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.jack import jack_checks
from fieldkit.stressing.targets import Turn, target_for
from tests.stressing.rig import CURVED, Rig, words

# CURVED has g = 0.01 for each metre, and AE is 20,000 kN.
EVEN = 100 * (1 - exp(-0.2)) / 0.2


def test_easing_gives_back_only_what_reverse_friction_lets_go():
    # The curves from 110 and 100 kN meet at their geometric mean.
    meeting = (110 * 100) ** 0.5
    given_back = (110 - 2 * meeting + 100) / 0.01 / 20
    rig = Rig(**CURVED, overstress=110)
    assert rig.plan.elongation("A") == approx(1.1 * EVEN - given_back)
    assert rig.plan_checks["jacking_stress"].value == approx(1100)
    assert rig.mark(100, 98).done.expected == approx(1.1 * EVEN - given_back)


def test_an_overstress_that_was_never_eased_is_too_high_a_force():
    rig = Rig(**CURVED, overstress=110).ram((20, 0), (110, 82))
    assert rig.flags["jacking_force"] == "fail"


@pytest.mark.parametrize("ends", ["both", "A then B"])
def test_end_b_is_held_to_its_own_force(ends):
    rig = Rig(**CURVED, ends=ends, jacking_force_b="46% UTS")
    assert target_for(rig.plan, rig.rules, rig.jack, "mark", Turn("B")).gauge == 92
    meeting = (100 * 92 * exp(-0.2)) ** 0.5
    assert sum(map(rig.plan.elongation, "AB")) == approx((192 - 2 * meeting) / 0.01 / 20)
    assert rig.mark(100, 70).mark(100, 24, end="B").flags["jacking_force B"] == "fail"


def test_other_movement_is_in_proportion_and_counts_once_over_the_stages():
    assert Rig(other_movement=5).ram((20, 0), (100, 84)).done.expected == approx(84)
    staged = Rig(other_movement=5, stages="50").mark(50, 52, stage=50).mark(100, 53)
    assert staged.done.expected == approx(105)


def test_a_members_shortening_is_added_or_said_to_be_missing():
    rig = Rig({"member_shortening": True}, end_height=100, midspan_height=100)
    assert rig.mark(100, 100).flags == {"member_shortening": "incomplete"}
    section = {"shape": "rectangle", "depth": 200, "width": 100}
    rig.add(Member, member="G", specified_transfer_strength=25, **section)
    assert rig.done.expected == approx(100 + 20_000 * 5 / 23_500)  # 5 MPa, and Ec = 4700 x 5.


def test_a_total_has_neither_the_set_nor_the_jacks_length():
    rig = Rig(anchor_set=6, jack={"length_in_jack": 900}).read("total", 100, 100)
    assert rig.done.expected == approx(100) and rig.flags == {}


def test_friction_acts_on_a_deflected_bed_strand():
    rig = Rig(**CURVED, type="pretensioned")
    rig.add(Bed, member="G", length=20, initial_pull=10)
    assert rig.plan.elongation("A") == approx(0.9 * EVEN)


def test_a_split_is_judged_by_the_forces_that_it_implies():
    # Forces 10% apart move the still point 4.77 m: 72.0 and 24.3 mm.
    lopsided = Rig(**CURVED, ends="both").mark(100, 72).mark(100, 24.3, end="B")
    assert lopsided.done.check("split").value == approx(10, abs=0.3)
    slippery = Rig(mu=0.05, segments=[{"length": 20, "angle": 0.2}], ends="both")
    assert slippery.mark(100, 70).mark(100, 29.8, end="B").flags == {}


def test_unlikely_plans_are_a_watch():
    assert "low_jacking" in words(Rig(jacking_force=89).plan_checks.values())
    drawn = {"mu": "", "wobble": "", "drawing_basis": "before"}
    assert "drawing_elongation" not in Rig(**drawn, drawing_elongation=105).plan_checks
    assert Rig(**drawn, drawing_elongation=106).plan_checks["drawing_elongation"].value == approx(6)


@pytest.mark.parametrize(
    ("certificate", "units"),
    [
        ({"points": [{"gauge": 10, "force": 40}]}, "si"),
        ({"gauge_slope": 0.26, "gauge_intercept": -1}, "si"),
        ({"gauge_slope": 0.25 * 4.4482216}, "us"),
        ({"gauge_slope": "0.25 MPa/kN"}, "us"),
    ],
)
def test_a_card_or_a_gauge_line_gives_the_force(certificate, units):
    rig = Rig({"units": units}, jack={"gauge_unit": "MPa", **certificate})
    assert (rig.jack.force(25), rig.jack.gauge(100)) == approx((100, 25))
    assert rig.jack.covers(25) and jack_checks(rig.jack, rig.rules) == []


def test_a_line_typed_the_wrong_way_round_shows_on_its_pulls():
    assert Rig(jack={"gauge_unit": "MPa", "slope": 0.25}).mark(400, 100).flags == {
        "ram_area": "watch"
    }


@pytest.mark.parametrize(("used", "flags"), [("g 17", {}), ("G-71", {"calibration": "incomplete"})])
def test_a_pull_must_be_read_on_the_calibrated_gauge(used, flags):
    assert Rig(jack={"gauge_number": "G-17"}).mark(100, 100, gauge_number=used).flags == flags
