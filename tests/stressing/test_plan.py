from math import hypot, radians

import pytest
from pytest import approx

from fieldkit.errors import InputError
from fieldkit.stressing import working
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.steel import Coil
from tests.stressing.rig import CURVED, Rig

KSI = 6.894757


@pytest.mark.parametrize(
    ("segment", "angle"),
    [
        ({"angle": "9 deg"}, radians(9)),
        ({"drape": 500}, 8 * 0.5 / 20),
        ({"half_drape": 500}, 2 * 0.5 / 20),
        ({"radius": 80}, 0.25),
        ({"angle": 0.3, "plan_angle": 0.4}, 0.5),
        ({"drape": 500, "plan_radius": 200}, hypot(0.2, 0.1)),
        ({"length": 0, "angle": 0.1}, 0.1),
    ],
)
def test_each_way_of_giving_a_segment(segment, angle):
    plan = Rig(mu=0.2, segments=[{"length": 5}, {"length": 20} | segment]).plan
    assert plan.exponent == approx(0.2 * angle)


@pytest.mark.parametrize(
    ("rules", "typed", "modulus"),
    [
        ("bnbc", {}, 195_000),
        ("bnbc", {"steel": "wire"}, 200_000),
        ("bnbc", {"steel": "bar"}, 205_000),
        ("aci323", {}, 27_000 * KSI),
        ("aci323", {"wires_per_strand": 19}, 25_000 * KSI),
        ("aci323", {"steel": "wire"}, 29_000 * KSI),
        ("aci323", {"steel": "bar"}, 27_000 * KSI),
        ("aci423", {}, 28_000 * KSI),
        ("aci423", {"steel": "wire"}, 29_000 * KSI),
        ("aci423", {"steel": "bar"}, 30_000 * KSI),
        ("aashto", {}, 28_000 * KSI),
        ("aashto", {"steel": "bar"}, 205_000),
    ],
)
def test_the_tables_modulus_stands_in_and_the_plan_says_so(rules, typed, modulus):
    plan = Rig({"rules": rules}, modulus="", **typed).plan
    assert plan.modulus == approx(modulus) and plan.modulus_source != "schedule"


def test_a_size_fills_in_the_steel():
    plan = Rig(size="0.6 in strand", area="", fpu="", strands=4).plan
    assert (plan.area, plan.fpu, plan.fpy) == approx((560, 1860, 1674))


def test_a_coil_changes_the_stiffness_but_not_the_force_of_a_jacking_stress():
    rig = Rig(jacking_force="", jacking_stress=1200, coil="K")
    rig.add(Coil, coil="K", area=102, modulus=196_000)
    assert (rig.plan.force, rig.plan.stiffness) == approx((120, 102 * 196))


@pytest.mark.parametrize(
    ("rules", "duct", "mu", "wobble"),
    [("bnbc", "metal", 0.20, 0.0041), ("aci323", "galvanized", 0.20, 0.0010 / 0.3048)],
)
def test_a_duct_type_fills_in_friction(rules, duct, mu, wobble):
    plan = Rig({"rules": rules}, duct=duct, mu="", wobble="").plan
    assert (plan.mu, plan.wobble) == approx((mu, wobble)) and plan.friction_source != "schedule"


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"anchor_set": 6, "segments": [{"length": 1.2}]}, "anchor_set"),
        ({"anchor_set": 6, "stages": "5"}, "anchor_set"),
        ({"anchor_set": ""}, "anchor_set"),
        ({"jacking_force": 201}, "jacking_force"),
        ({"jacking_force": ""}, "jacking_force"),
        ({"jacking_stress": 1100}, "jacking_stress"),
        ({"fpy": 2100}, "fpy"),
        ({"mu": ""}, "mu"),
        ({"wobble": ""}, "wobble"),
        ({"settings": {"rules": "aashto"}, "duct": "metal", "mu": ""}, "mu"),
        ({"mu": 1, "segments": [{"length": 2000, "radius": 0.1}]}, "mu"),
        ({"segments": []}, "segments.0.length"),
        ({"segments": [{"length": 0, "angle": 0.1}]}, "segments"),
        ({"segments": [{"length": 9, "angle": 0.1, "drape": 50}]}, "segments.0.drape"),
        ({"drawing_elongation": 100}, "drawing_basis"),
        ({"type": "pretensioned", "ends": "both"}, "ends"),
    ],
)
def test_a_plan_that_cannot_be_carried_out_names_its_field(typed, field):
    with pytest.raises(InputError) as refusal:
        _ = Rig(**typed).plan
    assert [fault.field for fault in refusal.value.faults] == [field]


@pytest.mark.parametrize("profile", [CURVED, {"segments": []}])
@pytest.mark.parametrize(("basis", "before_seating"), [("before", 90), ("after", 96)])
def test_the_drawings_elongation_is_the_target(profile, basis, before_seating):
    def rig():
        made = Rig(**profile, drawing_elongation=90, drawing_basis=basis, anchor_set=6, coil="K")
        made.add(Coil, coil="K", modulus=192_000)
        return made

    target = before_seating * 200 / 192
    assert rig().mark(100, 90).done.expected == approx(target - 6)
    assert rig().mark(97, 90).done.expected == approx(0.97 * target - 6)
    assert rig().ram((20, 0), (100, 75)).done.expected == approx(0.8 * target)


@pytest.mark.parametrize("profile", [CURVED, {"segments": []}])
@pytest.mark.parametrize("ends", ["both", "A then B"])
def test_a_drawings_figure_for_two_ends_is_their_total(profile, ends):
    rig = Rig(**profile, ends=ends, drawing_elongation=84, drawing_basis="after", anchor_set=6)
    assert rig.mark(100, 80).mark(100, 4, end="B").done.expected == approx(84)


def results(steps):
    return {step.label: getattr(step.result, "value", step.result) for step in steps.steps}


def test_the_working_shows_its_numbers():
    rig = Rig(**CURVED, anchor_set=6)
    shown = working.plan_working(rig.plan, rig.rules)
    assert shown.steps[2].working == "0.002 1/m × 20.00 m + 0.2 × 0.8000 rad"
    wanted = {"AE": 20_000, "Force at the far end": 81.87, "Seated elongation A": 84.63}
    assert {label: results(shown)[label] for label in wanted} == approx(wanted, abs=0.01)


def test_a_first_ends_set_zone_is_its_own_though_the_second_end_changes_it():
    # With no friction, each set costs 6 kN over the whole length.
    rig = Rig(anchor_set=6, ends="A then B")
    steps = {step.label: step for step in working.plan_working(rig.plan, rig.rules).steps}
    assert all(steps[f"Seated force {end}"].working.endswith("over 20.00 m") for end in "AB")
    rig = Rig(**CURVED, anchor_set=6, ends="A then B")
    steps = {step.label: step for step in working.plan_working(rig.plan, rig.rules).steps}
    # A's zone ends where 100 × (1 − exp(−0.01 x))² / 0.01 = 120 kN·m, at 11.60 m.
    assert "over 11.60 m, leaves 79.3 kN until" in steps["Seated force A"].working


def test_each_bed_correction_has_a_line_of_its_own():
    rig = Rig(type="pretensioned")
    rig.add(Bed, member="G", length=100, initial_pull=20, splice_slip=4, shortening=6)
    lines = list(results(working.plan_working(rig.plan, rig.rules)).items())[2:]
    assert dict(lines) == approx(
        {
            "Basic elongation": 400,
            "Dead-end seating": 0,
            "Splice slip": 4,
            "Live-end seating": 0,
            "Bed shortening": 3,
            "Temperature": 0,
            "Force to pull": 100.6,
            "Elongation to read": 407,
            "Seated elongation A": 407,
        }
    )


def test_the_force_plot_runs_from_end_to_end():
    before, after = working.force_plot(Rig(**CURVED, anchor_set=1).plan).series
    assert (*before.points[0], *before.points[-1]) == approx((0, 100, 20, 81.87), abs=0.01)
    assert after.points[0][1] < 100 and after.points[-1] == approx(before.points[-1])


def test_a_rams_working_and_running_deviation():
    rig = Rig().ram((20, 10), (60, 52)).read("ram", 100, 92, draw_in=2, seated_reading=86)
    (outcome,) = rig.done.outcomes
    assert list(results(working.pull_working(outcome, rig.rules)).values()) == approx(
        [100, 80, 80, 100, 6]
    )
    assert [row[3] for row in working.stage_table(outcome).rows] == [None, approx(5), approx(2.5)]
    upper, lower, _ = working.stage_plot(outcome, rig.rules).series
    assert (upper.points[-1][1], lower.points[-1][1]) == approx((85.6, 74.4))


@pytest.mark.parametrize(
    ("strands", "area", "doubted"), [(12, 1184.4, True), (12, 165, False), (1, 1184.4, False)]
)
def test_a_whole_tendons_area_given_for_one_strand_is_a_watch(strands, area, doubted):
    assert ("area" in Rig(strands=strands, area=area, jacking_force=1600).plan_checks) == doubted


def told(rig):
    steps = working.pull_working(rig.done.outcomes[-1], rig.rules).steps
    return next(step.working for step in steps if step.label == "Expected")


def test_a_pulls_expected_figure_can_be_worked_again_from_the_plans():
    by_ram = Rig(jack={"length_in_jack": 500}).ram((20, 0), (98, 80))
    assert told(by_ram) == "100.0 mm × (98.0 − 20.0) / 100.0 + 2.0 mm in the jack"
    assert told(Rig(anchor_set=6).mark(98, 92)) == "100.0 mm × 98.0 / 100.0 − 6.0 mm set"
    assert told(Rig(anchor_set=6).mark(100, 92)) == "100.0 mm − 6.0 mm set"
    second = Rig(anchor_set=6, ends="A then B").mark(100, 94).mark(98, 0, end="B")
    assert told(second) == "4.0 mm by the model − 6.0 mm set"


def test_an_end_pulled_with_the_other_is_worked_to_the_still_point():
    # g = 0.01 x. The curves meet (0.2 + ln(98 / 100)) / 0.02 = 8.990 m from B, where the mean is
    # 98 (1 − exp(−0.0899)) / 0.0899 = 93.72 kN. At equal datums: 10 m, and 20 × 0.9516 = 19.03 kN.
    rig = Rig(ends="both", **CURVED).ram((20, 0), (100, 42)).ram((20, 0), (98, 33), end="B")
    assert told(rig) == (
        "mean force × length to the still point, "
        "(93.7 kN × 8.990 m − 19.0 kN × 10.000 m at the datum) / AE + 0.0 mm in the jack"
    )
    by_hand = (93.72 * 8.990 - 19.03 * 10) / 20
    assert rig.done.outcomes[-1].expected == approx(by_hand, abs=0.01)


@pytest.mark.parametrize(
    ("read", "seating", "expected"),
    [({}, " + 3.0 mm dead-end seating", 78 + 2 + 3 - 6), ({"draw_in": 4}, "", 78 + 2 - 6)],
)
def test_a_beds_expected_figure_has_its_numbers_put_in(read, seating, expected):
    rig = Rig(type="pretensioned", anchor_set=6)
    rig.add(Bed, member="G", length=20, initial_pull=20, dead_end_seating=3, splice_slip=2)
    rig.mark(98, 77, **read)
    stretch = "(98.0 kN − 20.0 kN) × 20.00 m / AE"
    assert told(rig) == f"{stretch} + 2.0 mm splice slip{seating} − 6.0 mm set"
    assert rig.done.expected == approx(expected)


@pytest.mark.parametrize(("size", "area"), [("0.6 strand", 140), ("1/2 strand", 98.7)])
def test_a_size_in_inches_needs_no_unit(size, area):
    assert Rig(size=size, area="").plan.area == area
