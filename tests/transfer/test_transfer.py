"""A 300 × 600 beam with 900 kN at 200 mm below its centroid, worked by hand.

A = 180,000 mm², I = 5.4e9 mm⁴ and S = 18e6 mm³. The self-weight moment is 54 kN·m. Beside the
steel the prestress gives 5 + 6.667 MPa, less 2 MPa at midspan: 9.667 there, and a mean of 10.333.
The steel has 750 mm² at 1200 MPa, and E = 200 GPa. The concrete has 25 MPa at 28 days.
"""

from math import log10, sqrt

import pytest
from pytest import approx

from fieldkit.members.concrete import MissingInput
from fieldkit.members.records import Member
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.transfer.losses import BnbcLosses, lump_sum
from fieldkit.transfer.page import (
    itemised_losses,
    lump_sum_losses,
    transfer_blocks,
    transfer_checks,
)
from fieldkit.transfer.prestress import Prestress, SeatedTendon
from fieldkit.transfer.shortening import PlannedRelease
from fieldkit.transfer.stresses import bearing_stresses, fibre_stresses
from fieldkit.views.blocks import Note
from tests.stressing.rig import Rig

PSI = 0.006894757293
BEAM = {
    "member": "G",
    "cast": "2026-02-10",
    "shape": "rectangle",
    "width": 300.0,
    "depth": 600.0,
    "density": 2400.0,
    "span": sqrt(54 * 8 / (0.18 * 2.4 * 9.80665)),
    "humidity": 70.0,
    "use": "beam",
}
PLATE = {"plate_area": 30_000, "support_area": 60_000, "plate_opening": 5000}
AT_MIDSPAN, MEAN = 29 / 3, 31 / 3
PRETENSIONED = {"type": "pretensioned"}


def locked_off(force=450, **typed):
    steel = {"area": force / 1.2, "jacking_force": force, "end_height": 100, "midspan_height": 100}
    return SeatedTendon.of(Rig(**steel | typed).mark(force, 120).done)


def beam(member=(), strength=25.0, tendons=None, **typed):
    tendons = [locked_off(**typed), locked_off(**typed)] if tendons is None else tendons
    return Prestress(Member.of(BEAM | dict(member)), tendons, strength, "2026-03-10")


def rules(name):
    return Rig({"rules": name}).rules


def results(tool, prestress, rule_set):
    steps, _ = tool(prestress, rules(rule_set))
    return {s.label: s.result.value if s.result else s.working for s in steps}


def fibre_checks(prestress, rule_set="bnbc"):
    return {check.end: check for check in fibre_stresses(prestress, rules(rule_set))[1]}


def test_fibre_stresses():
    steps, _ = fibre_stresses(beam(), rules("bnbc"))
    fibres = [step for step in steps if "fibre" in step.label]
    assert [step.result.value for step in fibres] == approx([-5, 15, -2, 12, -5, 15])
    assert fibres[2].working == "P/A, Pe/S, M/S: 5.00 − 10.00 + 3.00"


def test_only_the_forces_locked_off_so_far_count():
    half = beam(tendons=[locked_off()])
    assert fibre_checks(half)["midspan, bottom"].value == approx(2.5 + 5 - 3)


def test_friction_and_seating_reach_the_concrete():
    # With no friction a 6 mm set costs 5% of 120 mm. A 10% anchorage loss stays outside it.
    assert beam(anchor_set=6).resultant(0.5) == approx((855, 100))
    assert beam(anchorage_loss=10).resultant(1.0) == approx((810, 100))


def test_one_strand_of_several_has_its_own_area():
    rig = Rig(strands=4, jacking_force=400, midspan_height=100).mark(100, 100, strand=1)
    assert beam(tendons=[SeatedTendon.of(rig.done)]).steel_stress() == approx(1000)


def test_a_beds_allowances_are_spent_before_transfer():
    rig = Rig(**PRETENSIONED, strands=2, jacking_force=200, midspan_height=100)
    rig.add(Bed, member="G", length=20, shortening=4, live_end_seating=5)  # 1 kN for each mm
    rig.mark(107, 102, strand=1).mark(107, 102, strand=2)
    assert beam(tendons=[SeatedTendon.of(rig.done)]).resultant(0.0) == approx((200, 100))


FLANGES = {"top_flange_width": 900.0, "top_flange_thickness": 100.0}


@pytest.mark.parametrize(
    ("shape", "area", "centroid"),
    [
        ({"shape": "T", **FLANGES}, 240_000, (150 * 250 + 90 * 550) / 240),
        (
            {"shape": "I", **FLANGES, "bottom_flange_width": 900, "bottom_flange_thickness": 100},
            300_000,
            300,
        ),
        ({"shape": "typed", "section_area": 2e5, "inertia": 6e9, "centroid_height": 280}, 2e5, 280),
    ],
)
def test_shapes(shape, area, centroid):
    assert (beam(shape).section.area, beam(shape).section.centroid) == approx((area, centroid))


REINFORCED, SEGMENTAL = {"bonded_reinforcement": True}, {"segmental": True}


@pytest.mark.parametrize(
    ("rule_set", "where", "member", "typed", "limit"),
    [
        ("bnbc", "midspan, bottom", {}, {}, 0.60 * 25),
        ("bnbc", "end A, bottom", {}, {}, 0.70 * 25),
        ("bnbc", "midspan, top", {}, {}, 0.25 * 5),
        ("bnbc", "end B, top", {}, {}, 0.50 * 5),
        ("aci423", "end A, bottom", {}, {}, 0.70 * 25),
        ("aashto", "end A, bottom", {}, {}, 0.55 * 25),
        ("aashto", "midspan, bottom", {}, PRETENSIONED, 0.60 * 25),
        ("aashto", "end A, top", REINFORCED, {}, 7.5 * sqrt(25 / PSI) * PSI),
        ("aci323", "end A, top", {}, {}, 3 * sqrt(25 / PSI) * PSI),
        ("aci323", "midspan, top", SEGMENTAL, {}, 0),
        ("aci323", "midspan, top", SEGMENTAL | REINFORCED, {}, 3 * sqrt(25 / PSI) * PSI),
    ],
)
def test_fibre_limits(rule_set, where, member, typed, limit):
    assert fibre_checks(beam(member, **typed), rule_set)[where].limit == approx(limit, abs=0.001)


def test_aashto_caps_unreinforced_tension_at_200_psi():
    assert fibre_checks(beam(strength=50.0), "aashto")["end A, top"].limit == approx(200 * PSI)


@pytest.mark.parametrize(("where", "needed"), [("midspan, bottom", 20), ("midspan, top", 64)])
def test_a_fibre_on_its_limit_passes(where, needed):
    checks = [fibre_checks(beam(strength=needed + by))[where] for by in (0.001, 0, -0.001)]
    assert [check.verdict.word for check in checks] == ["pass", "pass", "fail"]


def test_bonded_reinforcement_carries_tension_except_past_a_ceiling():
    assert fibre_checks(beam(REINFORCED))["end A, top"].verdict.word == "pass"
    assert fibre_checks(beam(REINFORCED), "aashto")["end A, top"].verdict.word == "fail"


@pytest.mark.parametrize(
    ("rule_set", "member", "support", "stress", "limit"),
    [
        ("bnbc", {}, 60_000, 18, 0.6 * 25 * 2 ** (1 / 3)),
        ("aci323", {}, 240_000, 18, 25),
        ("aashto", {}, 60_000, 1.2 * 18, 0.85 * 0.7 * 25 * sqrt(2)),
        ("aashto", {}, 480_000, 1.2 * 18, 0.85 * 2.25 * 25),
        ("aashto", {"lightweight": True}, 120_000, 1.2 * 18, 0.70 * 0.7 * 25 * 2),
    ],
)
def test_bearing(rule_set, member, support, stress, limit):
    prestress = beam(member, **PLATE | {"support_area": support})
    check = {c.id: c for c in bearing_stresses(prestress, rules(rule_set))[1]}["bearing_stress"]
    assert (check.value, check.limit) == approx((stress, limit))
    assert check.verdict.word == ("fail" if stress > limit else "pass")


@pytest.mark.parametrize(
    ("strength", "limit", "verdict"), [(25.0, 3000 * PSI, "pass"), (18.0, 16.2, "watch")]
)
def test_aashto_bearing_after_seating(strength, limit, verdict):
    prestress = beam(strength=strength, anchor_set=6, **PLATE)
    check = {c.id: c for c in bearing_stresses(prestress, rules("aashto"))[1]}["service_bearing"]
    assert (check.value, check.limit, check.verdict.word) == (approx(17.1), approx(limit), verdict)


def test_a_tendon_with_no_plate_does_not_hide_an_overstressed_one():
    tendons = [locked_off(tendon="T"), locked_off(600, **PLATE), locked_off(**PLATE)]
    prestress = beam({"shape": ""}, tendons=tendons)
    fibres, check, others = transfer_checks(prestress, rules("bnbc"))
    assert (check.value, check.verdict.word) == (approx(24), "fail")
    assert fibres.message == "Not checked: fibre stress needs the member's shape."
    assert others.message == "Not checked: bearing needs the plate area of T."
    assert not (fibres.verdict or others.verdict)


@pytest.mark.parametrize(
    ("changes", "unmade", "named", "verdict"),
    [
        ({"member": {"span": None}}, ["midspan"], "the member's span", "pass"),
        ({"member": {"density": None}}, ["midspan"], "the member's density", "pass"),
        ({"end_height": ""}, ["end A", "end B"], "the end height of T", "pass"),
        ({"midspan_height": 700}, ["midspan"], "tendon heights within", "watch"),
    ],
)
def test_a_missing_input_stops_only_the_stations_that_need_it(changes, unmade, named, verdict):
    checks = fibre_checks(beam(**changes))
    for station, bottom in {"end A": 15, "midspan": 12, "end B": 15}.items():
        if station in unmade:
            note = checks[station]
            assert note.message.startswith("Not checked: ") and named in note.message
            assert (note.value, note.verdict.word) == (None, verdict)
        else:
            assert checks[f"{station}, bottom"].value == approx(bottom)


def test_seated_bearing_does_not_wait_for_a_support_area():
    _, checks = bearing_stresses(beam(plate_area=25_000), rules("aashto"))
    assert {check.id: check.value for check in checks} == {
        "service_bearing": approx(18),
        "bearing_stress": None,
    }


def shortened_by_iteration(self_weight):
    """The steel's loss, found by repeating until it agrees with the concrete beside it."""
    loss = 0.0
    for _ in range(50):
        loss = RATIO * ((5 + 20 / 3) * (1 - loss / 1200) - self_weight)
    return loss


def test_pretensioned_fibre_stresses_follow_elastic_shortening():
    checks = fibre_checks(beam(**PRETENSIONED))
    at_end, at_middle = (1 - shortened_by_iteration(relief) / 1200 for relief in (0, 2))
    assert checks["end A, bottom"].value == approx(15 * at_end)
    assert checks["midspan, bottom"].value == approx(15 * at_middle - 3)


def planned_checks(*members, tested=25.0):
    """One strand at 1200 MPa, whose limit after transfer is 0.74 × 1600 = 1184 MPa."""
    plan = locked_off(900, fpu=1600, **PRETENSIONED).plan
    castings = [(Member.of(BEAM | member), tested) for member in members]
    release = PlannedRelease([plan], castings, rules("bnbc"))
    return {c.id: c for c in release.correct_checks(plan, plan_checks(plan, rules("bnbc")))}


def test_a_strands_limit_after_transfer_is_judged_where_it_loses_least():
    for checks in (
        planned_checks({}),
        planned_checks({"span": 1.0}, {}),
        planned_checks({"specified_transfer_strength": 25.0}, tested=None),
    ):
        check = checks["seated_stress"]
        assert (check.value, check.verdict.word) == (
            approx(1200 - shortened_by_iteration(2)),
            "pass",
        )


def test_a_member_with_no_section_leaves_the_strand_unshortened():
    checks = planned_checks({}, {"shape": ""})
    assert (checks["seated_stress"].value, checks["seated_stress"].verdict.word) == (
        approx(1200),
        "fail",
    )
    assert "needs the member's shape" in checks["shortening"].message


def losses(elastic, shrinkage, creep, relaxation):
    return approx(
        {
            "Stress after seating": 1200,
            "Elastic shortening": elastic,
            "Shrinkage": shrinkage,
            "Creep": creep,
            "Relaxation": relaxation,
            "Effective prestress": 1200 - elastic - shrinkage - creep - relaxation,
        },
        abs=0.01,
    )


RATIO = 200_000 / (4700 * 5)
BNBC_POST = 0.5 * RATIO * MEAN, 0.0002 / log10(30) * 200_000, 0.8 * 1.6 * RATIO * MEAN, 35


@pytest.mark.parametrize("rule_set", ["bnbc", "aci423"])
def test_bnbc_losses_post_tensioned(rule_set):
    assert results(itemised_losses, beam(grade="stress-relieved"), rule_set) == losses(*BNBC_POST)


def test_bnbc_losses_pretensioned():
    # The added moment takes 1 MPa off at midspan, and two thirds of that off the mean.
    prestress = beam({"shrinkage_strain": 300, "added_moment": 27}, **PRETENSIONED, relaxation=2.5)
    wanted = losses(RATIO * AT_MIDSPAN, 60, 1.6 * RATIO * (MEAN - 2 / 3), 30)
    assert results(itemised_losses, prestress, "bnbc") == wanted


@pytest.mark.parametrize(
    ("fpu", "loss"), [(2400, 0), (1200 / 0.65, 52.5), (1200 / 0.7, 70), (1500, 90)]
)
def test_bnbc_table_9_4_3(fpu, loss):
    found = results(itemised_losses, beam(grade="stress-relieved", fpu=fpu), "bnbc")
    assert found["Relaxation"] == approx(loss)


@pytest.mark.parametrize(("cast", "coefficient"), [("2026-03-03", 2.2), ("2025-03-10", 1.1)])
def test_bnbc_table_9_4_4(cast, coefficient):
    creep = results(itemised_losses, beam({"cast": cast}), "bnbc")["Creep"]
    assert creep == approx(0.8 * coefficient * RATIO * MEAN)


def test_bnbc_modulus_of_lightweight_concrete():
    method = BnbcLosses(beam({"lightweight": True, "density": 1600}), rules("bnbc").show)
    assert method.concrete_modulus() == approx(0.043 * 64_000 * 5)


def test_a_single_tendon_loses_nothing_to_elastic_shortening():
    found = results(itemised_losses, beam(tendons=[locked_off(900)]), "bnbc")
    assert found["Elastic shortening"] == 0


@pytest.mark.parametrize(
    ("days", "slow", "relaxed"),
    [
        (0, 0, 0),
        (10 / 24, 1 / 144, 1 / 3),
        (30, 0.5, log10(720) / 3),
        (182, 0.75, 1),
        (999, 0.75, 1),
    ],
)
def test_losses_up_to_an_age(days, slow, relaxed):
    elastic, shrinkage, creep, relaxation = BNBC_POST
    lost = BnbcLosses(beam(grade="stress-relieved"), rules("bnbc").show).by_age(days)
    assert lost == approx(elastic + slow * (shrinkage + creep) + relaxed * relaxation)


@pytest.mark.parametrize(
    ("type", "shortened", "creeping"),
    [
        ("bonded", MEAN / 2, AT_MIDSPAN),
        ("unbonded", MEAN / 2, MEAN),
        ("pretensioned", *[AT_MIDSPAN] * 2),
    ],
)
def test_aci_323_losses(type, shortened, creeping):
    ratio = 200_000 / (1_800_000 * PSI + 500 * 25)
    prestress = beam({"shrinkage_strain": 250, "creep_coefficient": 2}, type=type, relaxation=4)
    wanted = losses(ratio * shortened, 50, 2 * ratio * creeping, 48)
    assert results(itemised_losses, prestress, "aci323") == wanted


@pytest.mark.parametrize(
    ("typed", "share", "dry", "relaxation"),
    [
        ({}, 0.5, 0.8, (5000, 0.07, 0.1, 0.05)),
        ({"grade": "stress-relieved"}, 0.5, 0.8, (20_000, 0.3, 0.4, 0.2)),
        ({"steel": "wire"}, 0.5, 0.8, (18_000, 0.3, 0.4, 0.2)),
        ({"steel": "bar"}, 0.5, 0.8, (3000, 0, 0, 0)),
        (PRETENSIONED, 1, 1, (5000, 0, 0.1, 0.05)),
        (PRETENSIONED | {"grade": "stress-relieved"}, 1, 1, (20_000, 0, 0.4, 0.2)),
    ],
)
def test_aashto_losses(typed, share, dry, relaxation):
    modulus = 33 * (2400 / 16.018463) ** 1.5 * sqrt(25 / PSI) * PSI
    elastic = 0.0
    for _ in range(20):  # fcir is under the force that elastic shortening leaves.
        fcir = (5 + 20 / 3) * (1 - elastic / 1200) - 2
        elastic = share * 200_000 / modulus * fcir
    shrinkage, creep = dry * (17_000 - 150 * 70) * PSI, 12 * fcir - 7 * 1
    psi, per_friction, per_elastic, per_slow = relaxation
    relief = (
        per_friction * (0.7 * 1800 - 1200) + per_elastic * elastic + per_slow * (shrinkage + creep)
    )
    found = results(itemised_losses, beam({"added_moment": 27}, fpu=1800, **typed), "aashto")
    assert found == losses(elastic, shrinkage, creep, psi * PSI - relief)


RELIEVED, LIGHT, SLAB = {"grade": "stress-relieved"}, {"lightweight": True}, {"use": "slab"}


@pytest.mark.parametrize(
    ("method", "member", "typed", "ksi"),
    [
        ("aci323", {}, {}, 25),
        ("aci323", {}, PRETENSIONED, 35),
        ("aci423", SLAB, {}, 15),
        ("aci423", {}, {}, 20),
        ("aci423", SLAB, RELIEVED, 30),
        ("aci423", {}, {"steel": "wire"}, 35),
        ("aci423", SLAB, {"steel": "bar"}, 20),
        ("aci423", {}, {"steel": "bar"}, 25),
        ("aashto", {}, PRETENSIONED | RELIEVED, 45),
        ("aashto", LIGHT, PRETENSIONED | RELIEVED, 50),
        ("aashto", {}, PRETENSIONED, 35),
        ("aashto", LIGHT, PRETENSIONED, 40),
        ("aashto", {}, RELIEVED, 32),
        ("aashto", LIGHT, {"steel": "wire"}, 40),
        ("aashto", {}, {}, 20),
        ("aashto", LIGHT, {}, 30),
        ("aashto", {}, {"steel": "bar"}, 22),
    ],
)
def test_lump_sums(method, member, typed, ksi):
    found = results(lump_sum_losses, beam(member, **typed), method)
    assert found["Effective prestress"] == approx(1200 - ksi * 1000 * PSI)


@pytest.mark.parametrize(
    ("method", "member", "typed"),
    [("aci323", LIGHT, {}), ("aci423", LIGHT, {}), ("aci423", {}, PRETENSIONED)],
)
def test_a_case_that_a_table_does_not_list_gets_no_lump_sum(method, member, typed):
    with pytest.raises(MissingInput, match="a case that"):
        lump_sum(beam(member, **typed), method)


@pytest.mark.parametrize(
    ("rule_set", "ksi", "share"), [("aci323", 25, 0.60), ("aashto", 20, 0.80 * 0.90)]
)
def test_effective_stress_on_its_limit_and_either_side(rule_set, ksi, share):
    fpu = (1200 - ksi * 1000 * PSI) / share
    checks = [lump_sum_losses(beam(fpu=fpu + by), rules(rule_set))[1][0] for by in (0.01, 0, -0.01)]
    assert [check.verdict.word for check in checks] == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("rule_set", "member", "typed", "item", "named"),
    [
        ("bnbc", {}, {}, "Relaxation", "the steel's relaxation"),
        ("bnbc", {}, PRETENSIONED | RELIEVED, "Shrinkage", "shrinkage strain"),
        ("bnbc", {"cast": "2026-03-06"}, RELIEVED, "Creep", "creep coefficient"),
        ("bnbc", {"cast": ""}, RELIEVED, "Shrinkage", "the casting date"),
        ("aci323", {}, {}, "Creep", "creep coefficient"),
        ("aci323", LIGHT, {}, "Elastic shortening", "normal-weight"),
        ("aashto", {"humidity": None}, {}, "Relaxation", "humidity"),
        ("aashto", LIGHT, {}, "Shrinkage", "normal-weight"),
    ],
)
def test_a_loss_that_lacks_an_input_names_it_and_no_total_is_given(
    rule_set, member, typed, item, named
):
    found = results(itemised_losses, beam(member, **typed), rule_set)
    assert named in found[item] and "Effective prestress" not in found


NO_PROFILE = {"segments": [], "drawing_elongation": 120, "drawing_basis": "before"}


@pytest.mark.parametrize(
    ("changes", "tool", "named"),
    [
        ({"member": {"shape": ""}}, "Fibre", "the member's shape"),
        ({"member": {"shape": "T"}}, "Fibre", "the member's top flange width"),
        ({"strength": None}, "Fibre", "a field-cured cylinder strength"),
        (NO_PROFILE, "Fibre", "a profile for T"),
        ({}, "Anchor", "the plate area of T"),
        ({"plate_area": 30_000}, "Anchor", "the support area of T"),
        ({"member": {"use": ""}}, "Losses, lump", "the member's use"),
        *(({"tendons": []}, tool, "a stressed tendon") for tool in ("Fibre", "Anchor", "Losses")),
    ],
)
def test_a_tool_that_lacks_an_input_names_it_and_gives_no_number(changes, tool, named):
    blocks = transfer_blocks(beam(**changes), rules("aci423"))
    own = [block for block in blocks if block[0].startswith(tool)]
    assert own and all(isinstance(b, Note) and f"needs {named}" in b.text for b in own)


def test_mixed_steels_get_no_single_loss():
    mixed = beam(tendons=[locked_off(), locked_off(steel="bar")])
    with pytest.raises(MissingInput, match="one form and grade"):
        itemised_losses(mixed, rules("bnbc"))
