"""No flag goes away without a disposition, unless its reading was wrong or its evidence came."""

import pytest

from fieldkit.pages.reports import report
from tests.review import work
from tests.review.work import (
    SHORT,
    correct,
    dispose,
    flags,
    girder,
    override,
    pull,
    set_settings,
    stored,
)
from tests.support import add


def open_flags(job):
    return [(topic, verdict) for topic, _, verdict, state in flags(job) if state == "open"]


def lift_off(job, gauge):
    add(job, "liftoffs", member="G1", tendon="C1", date=work.PULLED, jack="J", gauge=gauge)


def on_a_small_plate(job):
    """120 kN on 2,000 mm² is 60 MPa, on concrete of 34 MPa."""
    correct(job, stored(job, "tendons")[0], plate_area="2000", support_area="2000")
    pull(job)


def short_of_its_design(job):
    work.member(job, required_force="140")
    pull(job)


# settings, what raises the flag, what would clear it, the flag
CLEARED = {
    "plan": (
        {},
        lambda job: pull(job, reading=SHORT),
        lambda job: correct(job, stored(job, "tendons")[0], modulus="222 GPa"),
        ("stressing", "fail"),
    ),
    "stress after seating, by a limit": (
        {},
        lambda job: (override(job, "anchorage fpu", "0.55"), pull(job)),
        lambda job: work.void(job, stored(job, "overrides")[0]),
        ("plan", "fail"),
    ),
    "stress after seating, by the plan": (
        {},
        lambda job: (correct(job, stored(job, "tendons")[0], fpu="1600"), pull(job)),
        lambda job: correct(job, stored(job, "tendons")[0], fpu="1860"),
        ("plan", "fail"),
    ),
    "a larger plate": (
        {},
        on_a_small_plate,
        lambda job: correct(job, stored(job, "tendons")[0], plate_area="9000", support_area="9000"),
        ("transfer", "fail"),
    ),
    "no plate": (
        {},
        on_a_small_plate,
        lambda job: correct(job, stored(job, "tendons")[0], plate_area="", support_area=""),
        ("transfer", "fail"),
    ),
    "member force": (
        {},
        short_of_its_design,
        lambda job: correct(job, stored(job, "members")[0], required_force=""),
        ("member force", "fail"),
    ),
    "override": (
        {},
        lambda job: pull(job, reading=SHORT),
        lambda job: override(job, "elongation post tensioned", "12"),
        ("stressing", "fail"),
    ),
    "calibration": (
        {},
        lambda job: pull(job, gauge="132"),
        lambda job: correct(job, stored(job, "jacks")[0], slope="0.909"),
        ("stressing", "fail"),
    ),
    "calibration period": (
        {"calibration_valid": "1"},
        pull,
        lambda job: set_settings(job, calibration_valid=""),
        ("calibration", "fail"),
    ),
    "specified strength": (
        {},
        lambda job: (work.break_specimens(job, "25", "25", date=work.PULLED), pull(job)),
        lambda job: correct(job, stored(job, "members")[0], specified_transfer_strength="20"),
        ("strength", "fail"),
    ),
    "hold point": (
        {"hold_before_stressing": "yes"},
        pull,
        lambda job: set_settings(job, hold_before_stressing="no"),
        ("checklist", "incomplete"),
    ),
    "hold point before the pour": (
        {"hold_before_pour": "yes"},
        pull,
        lambda job: set_settings(job, hold_before_pour="no"),
        ("checklist", "incomplete"),
    ),
    "slip": (
        {"slip_allowed": "1"},
        lambda job: work.event(job, "slip", slip="3"),
        lambda job: set_settings(job, slip_allowed="5"),
        ("event", "fail"),
    ),
    "lift-off": (
        {},
        lambda job: (pull(job), lift_off(job, "100")),
        lambda job: set_settings(job, liftoff_tolerance="20"),
        ("lift-off", "fail"),
    ),
    "broken steel": (
        {},
        lambda job: (work.event(job, "broken", wires="1"), dispose(job, topic="event")),
        lambda job: override(job, "broken steel", "20"),
        ("broken steel", "fail"),
    ),
}
CLEARED_AFTER_APPROVAL = {
    "water": (
        {},
        lambda job: work.grout(job, water="94"),
        lambda job: override(job, "water cement", "0.5"),
        ("grouting", "fail"),
    ),
    "corrected batch": (
        {},
        lambda job: (
            work.grout(job, batch="1"),
            correct(job, stored(job, "batches")[0], water="94"),
        ),
        lambda job: override(job, "water cement", "0.5"),
        ("grouting", "fail"),
    ),
    "frost": (
        {},
        lambda job: (
            work.grout(job),
            add(job, "temperatures", member="G1", date="2026-03-17", temperature="0"),
        ),
        lambda job: override(job, "member temperature", "-5"),
        ("grouting", "fail"),
    ),
    "cube strength": (
        {"grout_cube_strength": "30", "grout_cube_age": "3"},
        lambda job: (work.grout(job), work.cube(job)),
        lambda job: set_settings(job, grout_cube_strength="15"),
        ("grouting", "fail"),
    ),
    "required reading": (
        {"grout_hold_time": "60"},
        work.grout,
        lambda job: set_settings(job, grout_hold_time=""),
        ("grouting", "incomplete"),
    ),
    "sealing": (
        {"hold_sealing": "yes"},
        lambda job: (work.grout(job), work.finish(job, "sealed", "2026-03-20")),
        lambda job: set_settings(job, hold_sealing="no"),
        ("hold point", "incomplete"),
    ),
}


@pytest.mark.parametrize("case", [*CLEARED, *CLEARED_AFTER_APPROVAL])
def test_a_flag_cleared_by_a_change_stays_open_until_it_has_a_disposition(new_job, case):
    settings, raise_it, clear_it, flag = (CLEARED | CLEARED_AFTER_APPROVAL)[case]
    job = (girder if case in CLEARED else work.approved_girder)(new_job(**settings))
    raise_it(job)
    assert open_flags(job) == [flag]
    clear_it(job)
    assert open_flags(job) == [flag]
    assert "Before a later change cleared it" in job.review("G1").flags_on("", flag[0])[0].message
    dispose(job, "", flag[0])
    assert open_flags(job) == []


def test_the_report_gives_todays_verdict_and_the_recorded_one(job):
    for step in CLEARED["plan"][1:3]:
        step(girder(job) if not stored(job, "members") else job)
    (entry,) = report(job, "pulls")
    assert (entry["verdict"], entry["recorded_verdict"]) == ("pass", "fail")
    assert entry["recorded_expected_mm"] == pytest.approx(111.63, abs=0.01)


def test_a_disposition_survives_the_change_that_clears_its_flag(job):
    pull(girder(job), reading=SHORT)
    dispose(job)
    CLEARED["plan"][2](job)
    assert flags(job) == [("stressing", "C1", "fail", "accept")]


def test_a_cleared_flag_outlives_the_second_end(new_job):
    job = girder(new_job(calibration_valid="1"), ends="both")
    pull(job, end="A", reading="53")
    set_settings(job, calibration_valid="6")
    pull(job, end="B", reading="53")
    assert open_flags(job) == [("calibration", "fail")]


def test_a_cleared_flag_outlives_a_trifling_correction(job):
    reading = pull(girder(job), reading=SHORT)
    CLEARED["plan"][2](job)
    correct(job, reading, reading="100.1")
    assert open_flags(job) == [("stressing", "fail")]


def test_a_cleared_flag_outlives_a_second_batch(job):
    work.grout(work.approved_girder(job), batch="1", water="94")
    override(job, "water cement", "0.5")
    work.grout(job, batch="2")
    assert open_flags(job) == [("grouting", "fail")]


def test_correcting_a_wrong_reading_clears_its_flag(job):
    correct(job, pull(girder(job), reading=SHORT), reading="112")
    assert flags(job) == []


def test_earlier_evidence_that_is_entered_late_clears_a_flag_but_a_later_test_does_not(job):
    pull(girder(job, strong=False))
    work.break_specimens(job, "40", "40", date="2026-03-11")
    assert open_flags(job) == [("strength", "incomplete")]
    work.break_specimens(job, "33", "33", date="2026-03-09")
    assert flags(job) == []


def test_a_restress_leaves_the_failed_pull_as_a_watch(job):
    pull(girder(job), reading=SHORT)
    pull(job, pull="2")
    assert open_flags(job) == [("stressing", "watch")]


def test_a_top_up_leaves_the_failed_pull_as_a_watch(job):
    pull(girder(job), gauge="108", reading=SHORT)
    assert open_flags(job) == [("stressing", "fail")]
    pull(job, pull="2", reading="12", top_up="yes")
    assert max(check.verdict for check in work.pull_checks(job).values()).word == "pass"
    assert open_flags(job) == [("stressing", "watch")]


def test_a_restress_does_not_undo_an_overstress_or_weak_concrete(job):
    pull(girder(job), gauge="160", reading="151", date="2026-03-05")
    pull(job, pull="2")
    assert open_flags(job) == [("strength", "incomplete"), ("stressing", "fail")]


def test_counting_other_evidence_afterwards_leaves_a_watch(job):
    work.break_specimens(girder(job, strong=False), "50", "50", "50", specimen="cube 150")
    pull(job)
    set_settings(job, notice="10")
    assert open_flags(job) == [("strength", "incomplete")]
    set_settings(job, cube_factor="0.8")
    assert work.pull_checks(job)["strength"].verdict.word == "pass"
    assert open_flags(job) == [("strength", "watch")]


def test_a_plan_revised_before_any_pull_leaves_no_flag(job):
    girder(job, fpu="1600")
    assert open_flags(job) == [("plan", "fail")]
    correct(job, stored(job, "tendons")[0], fpu="1860")
    pull(job)
    assert open_flags(job) == []


def test_a_plan_flag_that_was_accepted_stays_accepted_when_the_plan_is_revised(job):
    pull(girder(job, fpu="1600"))
    dispose(job, topic="plan")
    correct(job, stored(job, "tendons")[0], fpu="1860")
    assert flags(job) == [("plan", "C1", "fail", "accept")]


def test_a_cleared_transfer_flag_outlives_later_tests(job):
    on_a_small_plate(girder(job))
    correct(job, stored(job, "tendons")[0], plate_area="9000", support_area="9000")
    work.break_specimens(job, "45", "45", date="2026-03-29")
    assert open_flags(job) == [("transfer", "fail")]


def test_a_transfer_flag_clears_when_a_test_made_before_the_pull_comes_in(job):
    girder(job, plate_area="4000", support_area="4000")
    pull(job)
    assert open_flags(job) == [("transfer", "fail")]
    work.break_specimens(job, "60", "60", date=work.PULLED)
    assert open_flags(job) == []
