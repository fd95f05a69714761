"""Every stressing limit, on it and either side, in SI and US units and under each rule set."""

from decimal import Decimal

import pytest

from fieldkit.stressing.bed import Bed
from fieldkit.stressing.pull_checks import flags_raised, format_deviation
from tests.stressing.rig import CURVED, PLAIN_US, Rig

RULE_SETS = ("bnbc", "aci323", "aci423", "aashto")
HAIR = Decimal("0.00001")
# As typed: the jacking force, its elongation, and the force that breaks the steel.
FIGURES = {"si": (100, 100, 200), "us": (21, 6, Decimal("40.5"))}

every_rule_set = pytest.mark.parametrize("rules", RULE_SETS)
both_ways = pytest.mark.parametrize("way", [1, -1])


@pytest.fixture(params=FIGURES)
def units(request):
    return request.param


def rig(rules, units, settings=(), **typed):
    usual = PLAIN_US if units == "us" else {}
    return Rig({"rules": rules, "units": units, **dict(settings)}, **usual | typed)


def around(limit):
    """Just inside, exactly on it, and just outside."""
    return [Decimal(str(limit)) + step for step in (-HAIR, 0, HAIR)]


def off(value, percent):
    return str(value * (1 + Decimal(percent) / 100))


@every_rule_set
@both_ways
@pytest.mark.parametrize("type", ["bonded", "unbonded", "pretensioned"])
@pytest.mark.parametrize("check", ["elongation", "implied_force"])
def test_elongation(rules, units, way, type, check):
    force, stretch, _ = FIGURES[units]
    verdicts = [
        rig(rules, units, type=type).mark(force, off(stretch, way * percent)).verdict(check)
        for percent in (*around(5), *around(7))
    ]
    between = "fail" if rules == "aci323" or type == "pretensioned" else "watch"
    assert verdicts == ["pass", "pass", between, between, between, "fail"]


@pytest.mark.parametrize(
    ("rules", "post_tensioned", "pretensioned"),
    [
        ("bnbc", "BNBC 9.5.2.5.2", "BNBC 9.5.2.5.2"),
        ("aci323", "ACI 323 404.3.4", "ACI 323 404.2.2"),
        ("aci423", "ACI 423.3R 5.5", "BNBC 9.5.2.5.2"),
        ("aashto", "BNBC 9.5.2.5.2", "BNBC 9.5.2.5.2"),
    ],
)
def test_elongation_cites_its_own_code_or_else_bnbc(rules, post_tensioned, pretensioned):
    for type, clause in (("bonded", post_tensioned), ("pretensioned", pretensioned)):
        done = rig(rules, "si", type=type).mark(100, 100).done
        assert done.check("elongation").clause.startswith(clause)


def test_both_flags_show():
    assert [flags_raised(percent) for percent in (5, -5.01, 7.01)] == [
        {5: False, 7: False},
        {5: True, 7: False},
        {5: True, 7: True},
    ]


def test_a_near_miss_is_not_printed_as_the_limit():
    printed = [format_deviation(percent) for percent in (1.48, 7, 7.04, -7.003, -0.01)]
    assert printed == ["+1.5%", "+7.0%", "+7.04%", "-7.003%", "+0.0%"]


@pytest.mark.parametrize(("limit", "verdicts"), [(3, "pass pass fail"), (10, "watch watch fail")])
def test_an_override_moves_the_limit_and_cites_the_specification(limit, verdicts):
    rigs = [
        Rig(overrides={"elongation post tensioned": limit}).mark(100, off(100, percent))
        for percent in around(limit)
    ]
    assert [one.verdict("elongation") for one in rigs] == verdicts.split()
    assert rigs[0].done.check("elongation").clause == "project specification: Spec 4.2"


@both_ways
def test_the_short_tendon_allowance_turns_a_fail_into_a_watch(way):
    short = {"settings": {"short_tendon_allowance": 6}, "segments": [{"length": 8}]}  # 40 mm
    verdicts = [
        Rig(**short).mark(100, str(40 + way * mm)).verdict("elongation") for mm in around(6)
    ]
    assert verdicts == ["watch", "watch", "fail"]


@every_rule_set
@both_ways
def test_gauge_force_against_required(rules, units, way):
    force, stretch, _ = FIGURES[units]
    pulls = [rig(rules, units).mark(off(force, way * by), stretch) for by in around(5)]
    assert [pull.verdict("jacking_force") for pull in pulls] == ["pass", "pass", "fail"]
    assert pulls[0].done.check("jacking_force").clause == "project setting"


def test_the_tolerances_on_gauge_and_elongation_do_not_stack():
    assert Rig().mark(95, 90.25).flags == {"implied_force": "fail"}


# The least of each code's shares of fpu and of fpy, as a share of fpu.
JACKING = [
    ("bnbc", "low-relaxation", "0.80"),
    ("bnbc", "stress-relieved", "0.799"),  # 0.94 × 0.85
    ("bnbc", "deformed bar", "0.752"),  # 0.94 × 0.80
    ("aci423", "low-relaxation", "0.80"),
    ("aci423", "smooth bar", "0.799"),
    ("aci323", "low-relaxation", "0.80"),
    ("aci323", "deformed bar", "0.80"),
    ("aashto", "low-relaxation", "0.75"),
    ("aashto", "deformed bar", "0.75"),
]


def plan_verdicts(id, rules, units, share, settings=(), **typed):
    forces = (str(FIGURES[units][2] * one) for one in around(share))
    rigs = (rig(rules, units, settings, jacking_force=force, **typed) for force in forces)
    return [one.plan_checks[id].verdict.word for one in rigs]


@pytest.mark.parametrize(("rules", "grade", "share"), JACKING)
def test_jacking_stress_of_a_plan(rules, units, grade, share):
    verdicts = plan_verdicts("jacking_stress", rules, units, share, grade=grade)
    assert verdicts == ["pass", "pass", "fail"]


@pytest.mark.parametrize(("rules", "grade", "share"), JACKING)
def test_jacking_stress_at_the_gauge_is_a_watch_within_one_percent(rules, units, grade, share):
    limit = FIGURES[units][2] * Decimal(share)
    verdicts = [
        rig(rules, units, grade=grade).mark(off(limit, percent), 1).verdict("jacking_stress")
        for percent in (*around(0), *around(1))
    ]
    assert verdicts == ["pass", "pass", "watch", "watch", "watch", "fail"]


def test_or_within_one_division_of_the_dial():
    pulls = [Rig(jack={"division": 5}).mark(str(gauge), 160) for gauge in around(165)]
    assert [pull.verdict("jacking_stress") for pull in pulls] == ["watch", "watch", "fail"]


@pytest.mark.parametrize(
    ("rules", "typed", "share"),
    [
        ("aashto", {}, "0.81"),  # 0.90 fpy
        ("aashto", {"grade": "deformed bar"}, "0.75"),  # 0.90 fpy is less, and so is no relief.
        ("aashto", {"type": "pretensioned"}, "0.75"),
        ("bnbc", {}, "0.80"),
    ],
)
def test_long_frames(rules, units, typed, share):
    verdicts = plan_verdicts("jacking_stress", rules, units, share, {"long_frames": True}, **typed)
    assert verdicts == ["pass", "pass", "fail"]


@every_rule_set
def test_the_makers_limit(rules, units):
    limit = {"si": 1400, "us": 189}[units]
    verdicts = plan_verdicts("jacking_stress", rules, units, "0.70", makers_limit=limit)
    assert verdicts == ["pass", "pass", "fail"]


PRETENSIONED, RELIEVED = {"type": "pretensioned"}, {"grade": "stress-relieved"}


@pytest.mark.parametrize(
    ("id", "rules", "typed", "share"),
    [
        *(("anchorage_stress", rules, {}, "0.70") for rules in RULE_SETS),
        ("anchorage_stress", "aci323", PRETENSIONED, "0.70"),
        *(("seated_stress", rules, {}, "0.738") for rules in RULE_SETS[:3]),  # 0.82 × 0.90
        ("seated_stress", "bnbc", RELIEVED, "0.697"),  # 0.82 × 0.85
        ("seated_stress", "bnbc", {"fpy": "1850 MPa"}, "0.74"),
        ("seated_stress", "bnbc", PRETENSIONED, "0.738"),
        ("seated_stress", "aashto", {}, "0.747"),  # 0.83 × 0.90
        ("bed_stress", "aashto", PRETENSIONED, "0.75"),
        ("bed_stress", "aashto", PRETENSIONED | RELIEVED, "0.70"),
    ],
)
def test_stress_after_seating(id, rules, units, typed, share):
    assert plan_verdicts(id, rules, units, share, **typed) == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("rules", "ids"),
    [("bnbc", ["jacking_stress", "seated_stress"]), ("aashto", ["jacking_stress", "bed_stress"])],
)
def test_a_bed_has_only_its_own_limits(rules, ids):
    assert list(rig(rules, "si", **PRETENSIONED).plan_checks) == ids


def test_a_dead_anchorage_counts_when_the_set_leaves_it_the_highest():
    short = Rig(**CURVED | {"segments": [{"length": 4, "angle": 0.2}]}, anchor_set=6)
    seated = short.plan.stressed.seated
    assert seated[-1][3] > seated[0][2]
    assert short.plan_checks["anchorage_stress"].value == pytest.approx(seated[-1][3] * 10)


def test_a_plan_over_the_seating_limit_does_not_fail_the_crews_pull():
    over = Rig(jacking_force=150).mark(150, 150)
    assert (over.plan_checks["anchorage_stress"].verdict.word, over.flags) == ("fail", {})


def test_a_beds_corrected_force_must_keep_the_jacking_limit():
    def verdict(seating):
        bed = Rig(**PRETENSIONED, jacking_force=150)
        bed.add(Bed, member="G", length=20, live_end_seating=str(seating))  # 1 kN for each mm
        return bed.plan_checks["jacking_stress"].verdict.word

    assert [verdict(seating) for seating in around(10)] == ["pass", "pass", "fail"]


@every_rule_set
@pytest.mark.parametrize("unit", ["mm", "in"])
def test_measured_anchor_set(rules, units, unit):
    limit = {"mm": "12.7", "in": "0.5"}[unit]
    planned = {"anchor_set": "10.7 mm"}
    pulls = [
        rig(rules, units, **planned).mark(20, 1, measured_set=f"{one} {unit}")
        for one in around(limit)
    ]
    assert [pull.verdict("anchor_set") for pull in pulls] == ["pass", "pass", "watch"]


@every_rule_set
def test_an_unbonded_tendon_stressed_from_one_end(rules, units):
    limit = {"si": "30.48", "us": "100"}[units]
    profiles = [[{"length": str(length)}] for length in around(limit)]
    rigs = [rig(rules, units, type="unbonded", segments=profile) for profile in profiles]
    assert [one.plan_checks["one_end"].verdict.word for one in rigs] == ["pass", "pass", "watch"]
    two_ends = rig(rules, units, type="unbonded", segments=profiles[2], ends="both")
    assert "one_end" not in two_ends.plan_checks


@pytest.mark.parametrize(
    ("rules", "typed", "low", "high"),
    [
        ("bnbc", {}, "0.15", "0.25"),
        ("bnbc", {"type": "unbonded"}, "0.05", "0.15"),
        ("bnbc", {"steel": "bar"}, "0.08", "0.30"),
        ("aci323", {}, "0.15", "0.30"),
        ("aci423", {"type": "unbonded"}, "0.05", "0.25"),
        ("aashto", {"duct": "polyethylene"}, "0.23", "0.23"),
    ],
)
def test_mu_against_the_guide(rules, typed, low, high):
    values = (around(low)[0], low, high, around(high)[2])
    checks = [rig(rules, "si", mu=str(mu), **typed).plan_checks["friction_mu"] for mu in values]
    assert [check.verdict.word for check in checks] == ["watch", "pass", "pass", "watch"]


@pytest.mark.parametrize(
    ("wobble", "verdict"),
    [("0.0015", "watch"), ("0.0016", "pass"), ("0.002 /ft", "pass"), ("0.0068", "watch")],
)
def test_k_against_the_guide(wobble, verdict):
    assert Rig(wobble=wobble).plan_checks["friction_wobble"].verdict.word == verdict


@both_ways
def test_a_drawing_against_the_calculation(units, way):
    figures = [off(FIGURES[units][1], way * percent) for percent in around(5)]
    rigs = [rig("bnbc", units, drawing_elongation=f, drawing_basis="before") for f in figures]
    verdicts = [one.plan_checks["drawing_elongation"].verdict.word for one in rigs]
    assert verdicts == ["pass", "pass", "watch"]


@every_rule_set
@pytest.mark.parametrize(("months", "last_day"), [(6, "2026-08-0"), (3, "2026-05-0")])
def test_calibration_age(rules, months, last_day):
    days = ("2026-01-31", "2026-02-01", f"{last_day}1 23:59", f"{last_day}2")
    pulls = [rig(rules, "si", {"calibration_valid": months}).mark(100, 100, date=d) for d in days]
    assert [pull.verdict("calibration") for pull in pulls] == ["incomplete", "pass", "pass", "fail"]
