"""Records that arrive out of order, misdated, or again from a sheet that was edited."""

import pytest

from fieldkit.changes.importing import import_file
from fieldkit.errors import InputError
from fieldkit.export.pull_form import pull_table
from fieldkit.pages.reports import report
from fieldkit.pages.tables import GROUTING, STRESSING
from fieldkit.project.judging import checks_of
from fieldkit.project.kinds import KINDS
from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.gate import Work
from fieldkit.store.verify import verify
from tests.maintenance import upkeep
from tests.review import work
from tests.review.work import SHORT, WATCHED, approve, break_specimens, dispose, flags, girder, pull
from tests.support import add, import_text

DECIDED = "member,tendon,cause,reason,by,decision,date\n"
RAM = "member,tendon,date,jack,method,gauge,reading\nG1,C1,2026-03-10,J,ram,24,20\n"
BROKEN = "member,date,specimen,curing,strength"
CYLINDER = "\nG1,2026-03-09,cylinder 150x300,field,"


def decided(*rows):
    return DECIDED + "".join(f"G1,C1,friction,Checked,Engineer,{row}\n" for row in rows)


def strength(job):
    check = job.review("G1").file.strength_check()
    return check.verdict.word, check.value


def test_an_old_acceptance_does_not_close_a_later_restress(job):
    pull(girder(job), reading=SHORT)
    pull(job, reading="90", pull="2", date="2026-03-14")
    import_text(job, "dispositions", decided("accept,2026-03-11"))
    assert flags(job) == [
        ("stressing", "C1", "fail", "open"),
        ("stressing", "C1", "watch", "accept"),
    ]


def test_nor_when_the_pull_that_it_was_meant_for_has_no_flag_left(job):
    pull(girder(job), reading=WATCHED)
    pull(job, reading="90", pull="2", date="2026-03-14")
    with pytest.raises(InputError, match="before the work that it answers, on 2026-03-14"):
        dispose(job, date="2026-03-11")


def test_a_disposition_dated_before_any_work_is_warned_of(job):
    pull(girder(job), reading=SHORT)
    notes = import_text(job, "dispositions", decided("accept,2026-03-02")).notes
    assert any("on 2026-03-10: check its date" in note for note in notes)
    assert work.flags(job) == [("stressing", "C1", "fail", "open")]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("first", "last", "state"),
    [("accept", "replace", "replace due"), ("replace", "accept", "accept")],
)
def test_of_a_files_dispositions_the_latest_stands_in_any_order(job, order, first, last, state):
    pull(girder(job), reading=SHORT)
    rows = [f"{first},2026-03-11", f"{first},2026-03-12", f"{last},2026-03-15"]
    import_text(job, "dispositions", decided(*rows[::order]))
    assert flags(job) == [("stressing", "C1", "fail", state)]
    assert verify(job.path) == []


def test_an_approval_cannot_be_dated_before_a_disposition_that_it_needs(job):
    pull(girder(job), reading=SHORT)
    work.finish(job, "tails cut", "2026-03-12")
    dispose(job, date="2026-03-20")
    with pytest.raises(InputError, match=r"before the disposition of G1 C1 \(stressing\)"):
        approve(job, "2026-03-11")
    approve(job, "2026-03-20")
    assert ("hold point", "", "fail", "open") in flags(job)


def test_a_slip_dated_before_the_only_pull_still_comes_off(job):
    pull(girder(job))
    work.event(job, "slip", date="2026-03-09", slip="30")
    assert report(job, "pulls")[0]["measured_mm"] == pytest.approx(112 - 30)


def test_a_gauge_edited_in_the_sheet_is_not_one_more_stage(job, tmp_path):
    import_text(girder(job), "pulls", f"{RAM}G1,C1,2026-03-10,J,ram,108,114\n")
    edited = tmp_path / "edited.csv"
    edited.write_text(f"{RAM}G1,C1,2026-03-10,J,ram,120,114\n", encoding="utf-8")
    (fault,) = import_file(job, KINDS["pulls"], edited).faults
    assert "takes the place of a reading" in fault.cause
    assert report(job, "pulls")[0]["verdict"] == "fail"


@pytest.mark.parametrize("laptops", [1, 2])
def test_two_versions_of_a_test_are_not_averaged(new_job, laptops):
    """28 and 31 average 29.5. With 33 beside them the three would pass, at 30.7."""
    jobs = [girder(new_job(), strong=False) for _ in range(laptops)]
    import_text(jobs[0], "strength", f"{BROKEN}{CYLINDER}28{CYLINDER}31")
    import_text(jobs[-1], "strength", f"{BROKEN}{CYLINDER}28{CYLINDER}33")
    job = jobs[0]
    if laptops > 1:
        merge(job, [jobs[1].path])
    pull(job)
    assert strength(job) == ("fail", 29.5)
    work.void(job, next(one for one in work.stored(job, "strength") if one.strength == 31))
    assert strength(job) == ("pass", 30.5)
    assert [one.how_withdrawn for one in withdrawn_fails(job, "G1")] == ["voided"]


@pytest.mark.parametrize("again", [f"{CYLINDER}28{CYLINDER}31", ""])
def test_a_third_specimen_joins_its_test(job, again):
    import_text(girder(job, strong=False), "strength", f"{BROKEN}{CYLINDER}28{CYLINDER}31")
    import_text(job, "strength", f"{BROKEN}{again}{CYLINDER}34")
    assert strength(job) == ("pass", 31)


@pytest.mark.parametrize(("column", "cell"), [("age", "8"), ("load (kN)", "601")])
def test_a_specimen_with_a_column_added_is_not_a_second(job, column, cell):
    import_text(girder(job, strong=False), "strength", f"{BROKEN}{CYLINDER}34")
    import_text(job, "strength", f"{BROKEN},{column}{CYLINDER}34,{cell}")
    assert strength(job) == ("incomplete", None)


def test_a_28_day_result_is_not_evidence_on_the_casting_day(job):
    work.tendon(job)
    break_specimens(job, "45", "46", date=work.CAST, age="28")
    work.correct(
        job, work.stored(job, "members")[0], cast=work.CAST, specified_transfer_strength="30"
    )
    assert strength(job) == ("incomplete", None)
    with pytest.raises(InputError, match="which its age contradicts"):
        break_specimens(job, "47", date=work.CAST, age="28")


@pytest.mark.parametrize("date", ["2026-03-10", "2026-03-12"])
@pytest.mark.parametrize(("cubes", "verdicts"), [("15", ["watch"]), ("42", [])])
def test_cubes_that_do_not_count_are_a_watch_if_plainly_weak(job, date, cubes, verdicts):
    pull(girder(job))
    break_specimens(job, cubes, cubes, cubes, specimen="cube 150", date=date)
    assert [verdict for topic, _, verdict, _ in flags(job) if topic == "strength"] == verdicts


def test_a_printed_row_adds_up_after_a_regrip_and_a_slip(job):
    """(80 - 20) + (44 - 10) = 94 mm in two strokes, less 4 mm of slip."""
    girder(job)
    for stroke, gauge, reading in ((1, 24, 20), (1, 84, 80), (2, 84, 10), (2, 120, 44)):
        typed = {"stroke": str(stroke), "gauge": str(gauge), "notes": "Wedge cracked"}
        pull(job, reading=str(reading), method="ram", **typed)
    work.event(job, "slip", slip="4")
    review = job.review("G1")
    table = pull_table(review, review.file.stressings())
    labels = ("Datum reading", "Final reading", "Re-grip adds", "Slip", "Measured")
    assert list(table.select_columns(labels).rows[0]) == [20, 44, 70, 4, 90]
    assert next(STRESSING.rows(job.review("G1")))[-1].endswith("Note: Wedge cracked.")


def test_a_set_with_every_figure_changed_is_not_averaged_either(job):
    import_text(girder(job, strong=False), "strength", f"{BROKEN}{CYLINDER}28{CYLINDER}31")
    import_text(job, "strength", f"{BROKEN}{CYLINDER}34{CYLINDER}35")
    assert strength(job) == ("fail", 29.5)


def test_a_redated_second_end_is_not_a_top_up(job):
    """100 + 4 mm is short. Counted twice, the 4 mm would bring it within the limit."""
    pull(girder(job, ends="A then B"), reading="100", end="A")
    for date in ("2026-03-10", "2026-03-11"):
        pull(job, reading="4", end="B", date=date)
    assert work.pull_checks(job)["repeated_pull"].verdict.word == "incomplete"
    assert job.review("G1").approval_obstacle


def grouted(job, **typed):
    work.set_settings(job, grout_cube_strength="27", grout_cube_age="28")
    work.grout(work.approved_girder(job), **typed)
    return job


def test_strong_grout_cubes_do_not_average_out_a_weak_set(job):
    grouted(job)
    for result in ("21", "22", "23", "32", "33", "34"):
        work.cube(job, result, date="2026-04-13")
    assert work.duct(job).value("cube_strength") == 22


def test_cubes_dated_on_the_day_of_grouting_do_not_excuse_a_frost(job):
    frost = add(grouted(job), "temperatures", member="G1", date="2026-03-17", temperature="-5")
    text = f"grouted,date,curing,strength\n{work.GROUTED},{work.GROUTED},field,30\n"
    assert any(
        "cannot excuse a later frost" in note for note in import_text(job, "cubes", text).notes
    )
    assert work.verdicts(work.duct(job).checks)["member_temperature"] == "fail"
    assert work.verdicts(checks_of(job, frost)) == {"member_temperature": "fail"}


@pytest.mark.parametrize(("day", "is_told"), [("2026-03-15", True), (work.GROUTED, False)])
def test_cubes_of_a_day_with_no_grouting_are_warned_of(job, day, is_told):
    text = f"grouted,date,curing,strength\n{day},2026-04-13,lab,15\n"
    notes = import_text(grouted(job), "cubes", text).notes
    assert any("No duct was grouted" in note for note in notes) == is_told


def test_a_ducts_row_that_was_edited_does_not_double_its_volume(job):
    work.approved_girder(job, duct_bore="60")
    for degrees in ("25", "26"):
        work.grout(job, batch="1", volume="30", grout_temperature=degrees)
    assert work.duct(job).value("volume") == 30
    (row,) = GROUTING.rows(job.review("G1"))
    assert row[GROUTING.place("Pumped")] == 30


def test_frozen_grout_is_a_watch(job):
    grouted(job, grout_temperature="-5")
    assert work.verdicts(work.duct(job).checks)["grout_temperature"] == "watch"


def test_a_fail_is_shown_after_its_record_is_moved_to_another_member(job):
    work.member(girder(job, strong=False), "G2")
    weak, _, _ = break_specimens(job, "20", "33", "34")
    pull(job)
    work.correct(job, weak, "Wrong girder", member="G2")
    assert strength(job) == ("pass", 33.5)
    (fail,) = withdrawn_fails(job, "G1")
    assert "29.0 MPa" in fail.message and fail.why == "Wrong girder"


@pytest.mark.parametrize(("date", "verdict"), [(work.TESTED, "fail"), ("2026-03-05", "pass")])
def test_weak_cylinders_under_the_beds_name_hold_its_members(job, date, verdict):
    work.member(job, "P1")
    work.bed(job, ["P1"])
    break_specimens(job, "34", "34", member="P1")
    break_specimens(job, "20", "20", member="Bed", date=date)
    assert job.review("Bed").clearance(Work.RELEASE)[0].verdict.word == verdict


@pytest.mark.parametrize("laptops", [1, 2])
def test_a_later_evaluation_overrules_only_one_that_it_knew_of(new_job, laptops):
    jobs = [upkeep.structure(new_job()) for _ in range(laptops)]
    for one in jobs:
        upkeep.inspect(one, "detailed", "2026-03-01")
    upkeep.evaluate(jobs[0], "2026-03-01", "remedial", date="2026-03-02")
    upkeep.evaluate(jobs[-1], "2026-03-01", "none", date="2026-03-03")
    if laptops > 1:
        merge(jobs[0], [jobs[1].path])
    assert ("remedial_action_due" in work.item_ids(jobs[0])) == (laptops > 1)
    upkeep.evaluate(jobs[0], "2026-03-01", "none", date="2026-03-04")
    assert "remedial_action_due" not in work.item_ids(jobs[0])


@pytest.mark.parametrize(
    ("value", "notes"), [("90", ["Took grout temperature 90 as 90 °C."]), ("90 F", [])]
)
def test_a_specified_figure_with_no_unit_is_noted(job, value, notes):
    text = f"rule,value,clause\ngrout temperature,{value},Spec 8\n"
    assert import_text(job, "specification", text).notes == notes
