"""Records that arrive out of order, misdated, or again from a sheet that was edited."""

import pytest

from fieldkit.changes.importing import import_file
from fieldkit.errors import InputError
from fieldkit.export.pull_form import pull_form
from fieldkit.pages.reports import report
from fieldkit.pages.tables import STRESSING
from fieldkit.project.kinds import KINDS
from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.store.verify import verify
from tests.review import work
from tests.review.work import SHORT, WATCHED, approve, break_specimens, dispose, flags, girder, pull
from tests.support import import_text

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
    table = pull_form(job.review("G1")).table
    labels = ("Datum reading", "Final reading", "Re-grip adds", "Slip", "Measured")
    assert list(table.select_columns(labels).rows[0]) == [20, 44, 70, 4, 90]
    assert next(STRESSING.rows(job.review("G1")))[-1].endswith("Note: Wedge cracked.")
