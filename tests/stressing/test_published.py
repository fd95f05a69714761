"""Worked examples from outside. docs/method.md names the sources and tabulates the results."""

import pytest
from pytest import approx

from fieldkit.mechanics.force import force_at, set_zone
from tests.stressing.rig import Rig

# These sources mirror a straight friction line in place of the exponential.
FORCES, SET_LOSS = 0.011, 0.04
KSI, FOOT = 6.894757, 0.3048


def tendon(area, segments, **typed):
    """Each is typed as one element of the whole area, in SI units unless it says otherwise."""
    rows = [{"length": length, "angle": angle} for length, angle in segments]
    force = {"jacking_force": ""} if "jacking_stress" in typed else {}
    return Rig(area=area, segments=rows, **force | typed).plan


def set_loss(plan):
    return plan.force - plan.stressed.seated[0][2]


def set_length(plan):
    return set_zone(plan.stressed.peak, plan.stressed.seated)


def test_utm_example_4_3():
    steel = {"area": 2850, "modulus": 195_000, "jacking_stress": 1239, "jacking_force": ""}
    profile = [{"length": 20, "drape": "0.558 m"}]
    plan = Rig(**steel, segments=profile, mu=0.25, wobble=0.0017, anchor_set=5).plan
    seated = [force_at(plan.stressed.seated, x) for x in (0, 10, 20)]
    assert seated == approx([3111.9, 3270.1, 3214.8], rel=FORCES)
    assert set_loss(plan) == approx(419.3, rel=SET_LOSS)


def test_caltrans_appendix_e_example_2():
    steel = {"modulus": "28000 ksi", "jacking_stress": "202.5 ksi"}
    plan = tendon(100, [("144 ft", 0)], **steel, wobble="0.000369754 /ft", anchor_set="3/8 in")
    assert set_length(plan) / FOOT == approx(109.5, rel=SET_LOSS)
    assert plan.stress_of(set_loss(plan)) / KSI == approx(15.97, rel=SET_LOSS)


def test_cholfe_and_bonilha_slab():
    drops = ((2.8, 40), (3.5, 90), (0.7, 20), (0.9, 30), (4.5, 110), (3.6, 70))
    profile = [{"length": length, "half_drape": drop} for length, drop in drops]
    steel = {"strands": 3, "area": 140, "fpu": 2100, "jacking_stress": 1549.8, "jacking_force": ""}
    plan = Rig(**steel, segments=profile, mu=0.05, wobble=0.0005).plan
    assert plan.elongation("A") == approx(122.56, abs=0.05)


def test_cholfe_and_bonilha_two_millimetre_set():
    friction = {"mu": 0.2, "wobble": 0.002, "anchor_set": 2}
    plan = tendon(840, [(5.5, 0.3164087), (4, 0)], jacking_force=1177.68, **friction)
    peak, seated = plan.stressed.peak, plan.stressed.seated
    assert [force_at(peak, x) for x in (5.5, 9.5)] == approx([1093.37, 1084.66], abs=0.01)
    assert force_at(seated, set_length(plan)) == approx(1105.91, rel=FORCES)
    assert seated[0][2] == approx(1034.14, rel=FORCES)
    assert set_loss(plan) == approx(143.54, rel=SET_LOSS)


def test_nbr_6118_beam():
    friction = {"mu": 0.2, "wobble": 0.002, "anchor_set": 5}
    plan = tendon(1782, [(7.5, 0.1273077)] * 2, modulus=195_000, jacking_force=2498.72, **friction)
    assert force_at(plan.stressed.peak, 7.5) == approx(2399.636, abs=0.0005)
    assert force_at(plan.stressed.peak, 15) == approx(2304.48, abs=0.005)
    assert set_length(plan) == approx(11.468, rel=SET_LOSS)
    assert set_loss(plan) == approx(302.99, rel=SET_LOSS)


@pytest.mark.parametrize("wobble", ["0.01 rad/m", "0.572957795131 deg/m", "0.002", "0.0006096 /ft"])
def test_en_1992_formula_5_45_with_wobble_given_each_way(wobble):
    plan = tendon(1000, [(50, 0.1)], jacking_force=1000, mu=0.2, wobble=wobble)
    assert 1000 - force_at(plan.stressed.peak, 50) == approx(113.079563283, abs=5e-10)


def test_dywidag_stretch_in_the_jack():
    plan = tendon(1678.07, [(33.9, 0)], modulus=195_000, jacking_stress=1394.87)
    assert plan.stretch(plan.force, 590) == approx(4.2, abs=0.05)


def test_ese_2022_slip_with_no_friction():
    plan = tendon(100, [(30, 0)], modulus=210_000, jacking_stress=1000, anchor_set=5)
    assert set_loss(plan) / plan.force * 100 == approx(3.5)


def test_eng_tips_short_tendon():
    drawing = {"drawing_elongation": "2 3/4", "drawing_basis": "after seating", "segments": []}
    rig = Rig({"units": "us"}, **drawing, jacking_force="33", anchor_set="1/4").mark(33, "3")
    check = rig.done.check("elongation")
    assert (check.value, check.verdict.word) == (approx(9.1, abs=0.05), "fail")
    assert rig.done.expected * check.limit / 100 / 25.4 == approx(0.1925)
