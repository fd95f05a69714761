import math

import pytest

from fieldkit.pages.reports import report
from fieldkit.strength.page import gain_plot, maturity_blocks
from tests.review import work
from tests.review.work import break_specimens, member, pull, pull_checks, tendon
from tests.support import add, import_text

PSI = 0.006894757293168


def answer(job, **when):
    return job.review("G1").file.strength_check(**when)


def test_samples(samples):
    g1, l2 = report(samples, "strength")
    assert (g1["member"], g1["verdict"]) == ("G1", "pass")
    assert (g1["checks"][0]["value"], g1["checks"][0]["limit"]) == pytest.approx((33.7, 32))
    assert (l2["member"], l2["verdict"]) == ("L2", "incomplete")
    assert "lab-cured" in l2["checks"][0]["message"]
    assert pull_checks(samples, "C1")["strength"].verdict.word == "pass"
    assert pull_checks(samples, "S1", "L2")["strength"].verdict.word == "incomplete"
    assert ("strength", "S1 S2 S3", "incomplete", "open") in work.flags(samples, "L2")


# rule set, specified (MPa), the tendon, the member, required (MPa), cited
REQUIRED = [
    ("bnbc", 32, {"strands": "4"}, {}, 32, "BNBC 9.4.3.2"),
    ("bnbc", 20, {"strands": "4"}, {}, 28, "BNBC 9.4.3.2"),
    ("bnbc", 20, {"strands": "4", "steel": "wire"}, {}, 28, "BNBC 9.4.3.2"),
    ("bnbc", 15, {}, {}, 17, "BNBC 9.4.3.2"),
    ("bnbc", 15, {"steel": "bar"}, {}, 17, "BNBC 9.4.3.2"),
    ("bnbc", 15, {"type": "pretensioned"}, {}, 15, "BNBC 9.4.3.2"),
    ("bnbc", 20, {"strands": "4"}, {"oversized_anchorages": "yes"}, 20, "BNBC 9.4.3.2"),
    ("bnbc", 20, {}, {"supplier_strength": "24 MPa"}, 24, "AASHTO 9.21.2.3.2"),
    ("aci323", 20, {"strands": "4"}, {}, 28, "BNBC 9.4.3.2"),
    ("aci423", 15, {}, {}, 15, "ACI 423.3R 5.5"),
    ("aashto", 20, {"strands": "4"}, {}, 20, "AASHTO 9.21.3.2.3"),
    ("aashto", None, {"strands": "4"}, {}, 4000 * PSI, "9.23"),
]


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(("rules", "specified", "steel", "concrete", "needed", "cited"), REQUIRED)
def test_on_and_either_side_of_the_required_strength(
    new_job, units, rules, specified, steel, concrete, needed, cited
):
    job = new_job(rules=rules, units=units)
    member(job, specified_transfer_strength=specified and f"{specified} MPa", **concrete)
    tendon(job, **steel)
    limit, step = (needed / PSI, 1) if units == "us" else (needed, 0.01)
    for day, (off, verdict) in enumerate([(-step, "fail"), (0, "pass"), (step, "pass")], 3):
        break_specimens(job, *[f"{limit + off:.9f}"] * 2, date=f"2026-03-0{day}")
        check = answer(job)
        assert (check.verdict.word, check.limit) == (verdict, pytest.approx(needed))
        assert cited in check.clause
        assert ("psi" if units == "us" else "MPa") in check.message


@pytest.mark.parametrize("rules", ["bnbc", "aci323", "aci423"])
def test_a_floor_alone_passes_nothing(new_job, rules):
    job = new_job(rules=rules)
    member(job, specified_transfer_strength=None, supplier_strength="20")
    tendon(job)
    break_specimens(job, "60", "60")
    assert answer(job).verdict.word == "incomplete"


@pytest.mark.parametrize(
    ("specimen", "count", "verdict"),
    [
        ("cylinder 150x300", 1, "incomplete"),
        ("cylinder 150x300", 2, "pass"),
        ("cylinder 6x12", 2, "pass"),
        ("cylinder 100x200", 2, "incomplete"),
        ("cylinder 100x200", 3, "pass"),
        ("cylinder 4x8", 2, "incomplete"),
        ("cylinder", 2, "incomplete"),
        ("cube 150", 3, "incomplete"),
    ],
)
def test_what_makes_a_test(job, specimen, count, verdict):
    member(job)
    break_specimens(job, *["40"] * count, specimen=specimen)
    assert answer(job).verdict.word == verdict


@pytest.mark.parametrize(
    ("specimen", "load", "strength"),
    [
        ("cylinder 150x300", "600 kN", 600e3 / (math.pi * 75**2)),
        ("cylinder 6x12", "113100 lbf", 113100 / (math.pi * 9) * PSI),
        ("cube 150", "900 kN", 40),
    ],
)
def test_a_failure_load_gives_the_strength(job, specimen, load, strength):
    member(job)
    (broken,) = break_specimens(job, "", specimen=specimen, load=load)
    assert broken.result == pytest.approx(strength)


@pytest.mark.parametrize(("cubes", "verdict"), [("37.4", "fail"), ("37.5", "pass")])
def test_cubes_count_by_the_projects_factor(new_job, cubes, verdict):
    job = new_job(cube_factor="0.8")
    member(job)
    break_specimens(job, cubes, cubes, specimen="cube 150")
    assert answer(job).verdict.word == "incomplete"
    break_specimens(job, cubes, specimen="cube 150")
    assert answer(job).verdict.word == verdict
    assert "30 MPa in cylinders, at 0.8" in answer(job).message


@pytest.mark.parametrize(
    ("rules", "cubes", "verdict"),
    [("aci423", "35", "pass"), ("aci423", "34.9", "fail"), ("bnbc", "35", "watch")],
)
def test_a_cube_specification_cannot_prove_a_cylinder_floor(new_job, rules, cubes, verdict):
    job = new_job(rules=rules)
    member(job, specified_transfer_strength=None, specified_cube_strength="35")
    tendon(job)
    break_specimens(job, cubes, cubes, cubes, specimen="cube 150")
    assert answer(job).verdict.word == verdict


def test_cylinders_cannot_meet_a_cube_specification(job):
    member(job, specified_transfer_strength=None, specified_cube_strength="35")
    break_specimens(job, "50", "50")
    assert answer(job).verdict.word == "incomplete"


@pytest.mark.parametrize(("low", "verdict"), [("26.9", "fail"), ("27", "pass")])
def test_lowest_specimen_setting(new_job, low, verdict):
    job = new_job(lowest_specimen="90", specimen_spread="25")
    member(job)
    break_specimens(job, low, "40")
    assert answer(job).verdict.word == verdict


def test_the_latest_test_governs_even_when_it_is_lower(job):
    member(job)
    break_specimens(job, "35", "35", date="2026-03-08")
    break_specimens(job, "29", "29", date="2026-03-09")
    assert answer(job).verdict.word == "fail"
    assert answer(job, when="2026-03-08").verdict.word == "pass"


def test_of_unordered_tests_the_worst_governs(job):
    member(job)
    break_specimens(job, "29", "29", test="a")
    break_specimens(job, "35", "35", test="b")
    assert answer(job).value == 29


def test_two_cylinders_of_one_day_are_a_test_however_far_apart_their_times(job):
    member(job)
    break_specimens(job, "29", date="2026-03-09 08:00")
    break_specimens(job, "33", date="2026-03-09 11:00")
    assert (answer(job).value, answer(job).verdict.word) == (31, "pass")
    assert answer(job, when="2026-03-09 10:00").verdict.word == "incomplete"


def test_timed_tests_of_one_day_are_in_order(job):
    member(job)
    break_specimens(job, "29", "29", date="2026-03-09 08:00")
    break_specimens(job, "31", "31", date="2026-03-09 16:00")
    assert [answer(job, when=f"2026-03-09 {hour}:00").value for hour in (12, 17)] == [29, 31]


@pytest.mark.parametrize(
    ("tested", "pulled", "verdict", "unordered"),
    [
        ("2026-03-11", "2026-03-10", "incomplete", False),
        ("2026-03-10", "2026-03-10", "pass", True),
        ("2026-03-10 09:00", "2026-03-10", "pass", True),
        ("2026-03-10 09:00", "2026-03-10 10:00", "pass", False),
        ("2026-03-10 11:00", "2026-03-10 10:00", "incomplete", False),
    ],
)
def test_a_pull_is_judged_on_the_evidence_of_its_date(job, tested, pulled, verdict, unordered):
    work.girder(job, strong=False)
    break_specimens(job, "35", "35", date=tested)
    pull(job, date=pulled)
    check = pull_checks(job)["strength"]
    assert (check.verdict.word, "order is unknown" in check.message) == (verdict, unordered)


@pytest.mark.parametrize(
    ("stage", "gauge", "verdict"),
    [("50", "240", "pass"), ("51", "244.8", "fail"), ("50", "300", "fail")],
)
def test_the_floor_is_waived_up_to_half_the_force_actually_pulled(job, stage, gauge, verdict):
    member(job, specified_transfer_strength="20")
    work.jack(job)
    tendon(job, strands="4")
    break_specimens(job, "22", "22")
    pull(job, reading="53", stage=stage, gauge=gauge)
    assert pull_checks(job)["strength"].verdict.word == verdict


@pytest.mark.parametrize(("stages", "first_stage"), [("40, 100", 40), (None, 50), ("100", 50)])
def test_a_first_stage_strength_holds_only_for_the_first_stage(job, stages, first_stage):
    member(job, first_stage_strength="15")
    tendon(job, strands="4", stages=stages)
    assert [answer(job, share=share).limit for share in (first_stage, 60, 100)] == [15, 30, 30]


def test_a_patch_says_nothing_of_the_member(job):
    member(job)
    break_specimens(job, "50", "50", patch="yes")
    assert answer(job).verdict.word == "incomplete"


def test_gain_is_plotted_against_the_requirement(job):
    member(job)
    break_specimens(job, "20", "22", date="2026-03-04")
    break_specimens(job, "40", "40", date="2026-03-08", curing="lab")
    plot = gain_plot(job.review("G1").file.strength, [])
    assert {series.label: list(series.points) for series in plot.series} == {
        "required": [(0, 30), (8, 30)],
        "counts": [(3, 21)],
        "does not count": [(7, 40)],
    }


def maturing(job, hours=range(0, 49, 6)):
    """At 40 °C over a datum of −10, maturity is 50 °C·h an hour. Each doubling adds 10 MPa."""
    points = [{"maturity": "500", "strength": "20"}, {"maturity": "4000", "strength": "50"}]
    add(job, "concretes", concrete="C45", datum_temperature="-10", points=points)
    member(job, concrete="C45", cast="2026-03-01 00:30")
    # It wavers about 40, as a probe that is not stuck does.
    rows = (
        f"G1,2026-03-{1 + hour // 24:02} {hour % 24:02}:30,{40 + (-1) ** (hour // 6) / 10}"
        for hour in hours
    )
    import_text(job, "temperatures", "\n".join(["member,date,temperature", *rows]))
    return job


def test_maturity_by_hand_is_an_estimate_that_does_not_count_unasked(job):
    evidence = maturing(job).review("G1").file.strength
    last = evidence.estimates[-1]
    assert (last.maturity, last.strength) == pytest.approx((2400, 20 + 10 * math.log2(4.8)))
    assert "not a test" in maturity_blocks(evidence)[0].title
    assert answer(job).verdict.word == "incomplete"


@pytest.mark.parametrize(
    ("when", "verdict"),
    [
        ("2026-03-01 07:00", "incomplete"),  # 300 °C·h is below the calibration.
        ("2026-03-01 19:00", "fail"),  # 900 °C·h gives 28.5 MPa.
        ("2026-03-02 01:00", "pass"),  # 1200 °C·h gives 32.6 MPa.
        ("2026-03-02", "watch"),  # Not at the start of that day.
        ("2026-03-03", "pass"),
    ],
)
def test_an_allowed_estimate_counts_from_the_time_it_was_reached(new_job, when, verdict):
    job = maturing(new_job(allow_estimates="yes"))
    assert answer(job, when=when).verdict.word == verdict


def test_a_gap_in_the_log_earns_no_maturity(job):
    evidence = maturing(job, [0, 6, 30, 36]).review("G1").file.strength
    assert evidence.estimates[-1].maturity == 600


@pytest.mark.parametrize(("tested", "verdict"), [("15", "fail"), ("25", "pass")])
def test_an_estimate_loses_what_it_overstated_a_test_by(new_job, tested, verdict):
    # The estimate is 32.6 MPa at the test and 42.6 MPa a day later: a gain of 10 MPa.
    job = maturing(new_job(allow_estimates="yes"))
    break_specimens(job, tested, tested, date="2026-03-02 00:30")
    check = answer(job)
    assert (check.verdict.word, check.value) == (
        verdict,
        pytest.approx(15 if verdict == "fail" else 35),
    )


def test_a_lone_weak_specimen_after_a_passing_test_holds_the_work(job):
    work.girder(job)
    break_specimens(job, "20 MPa", date="2026-03-10")
    assert answer(job).verdict.word == "incomplete"
    assert answer(job).message.endswith("too few for a test: 20.0 MPa. Break more.")
    assert "too few" not in answer(job, when="2026-03-09").message
