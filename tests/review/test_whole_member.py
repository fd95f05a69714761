"""Flags on a member as a whole, and evidence that arrives late or twice."""

import pytest

from fieldkit.errors import InputError, UnreadableValue
from fieldkit.pages.member import member_page
from fieldkit.pages.reports import report
from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.gate import Work
from fieldkit.schema.ranges import expand_names
from tests.review import work
from tests.review.work import approve, correct, flags, girder, item_ids, pull, stored
from tests.support import add, import_text

RAM = "member,tendon,date,jack,method,gauge,reading\nG1,C1,2026-03-10,J,ram,24,20\n"
CYLINDER = "member,date,specimen,curing,strength,notes\n"


def cylinders(job, *notes):
    rows = (f"G1,2026-03-09,cylinder 150x300,field,34,{note}\n" for note in notes)
    return import_text(job, "strength", CYLINDER + "".join(rows))


def test_weak_cylinders_broken_after_the_pull_stop_approval(job):
    pull(girder(job))
    work.break_specimens(job, "19", "19", date="2026-03-12")
    assert "strength_flag" in item_ids(job)
    with pytest.raises(InputError, match="strength"):
        approve(job, "2026-03-13")


def test_a_plate_is_judged_on_the_concrete_of_its_own_day(job):
    """120 kN on 4,000 mm² is 30 MPa: too much for 34 MPa concrete, and not for 60."""
    girder(job, "C1", "C2", plate_area="4000", support_area="4000")
    pull(job)
    work.break_specimens(job, "60", "60", date="2026-03-14")
    pull(job, "C2", date="2026-03-15")
    assert ("transfer", "", "fail", "open") in flags(job)


@pytest.mark.parametrize(
    ("last", "expected"), [("112", [("stressing", "", "watch", "open")]), ("114", [])]
)
def test_ten_readings_exactly_on_target_are_a_watch(job, last, expected):
    names = [f"C{number}" for number in range(10)]
    girder(job, *names)
    for name in names:
        pull(job, name, last if name == names[-1] else "112")
    assert flags(job) == expected


def test_a_release_fails_until_its_strands_fail_is_decided(job):
    work.bed(job, casts=["P1"])
    work.member(job, "P1", cast="2026-03-11")
    work.break_specimens(job, "35", "35", member="P1", date="2026-03-12")
    pull(job, "T1", "120", "Bed")
    pull(job, "T2", "100", "Bed")
    add(job, "releases", member="Bed", date="2026-03-13", as_planned="yes")
    assert report(job, "releases")[0]["verdict"] == "fail"
    work.dispose(job, "T2", member="Bed")
    assert report(job, "releases")[0]["verdict"] == "pass"


def test_stress_after_seating_is_one_question_for_like_steel_in_every_member(job):
    for member, length in (("G1", "20 m"), ("G2", "40 m")):
        work.tendon(job, member=member, fpu="1600", segments=[{"length": length}])
    assert len(work.items(job, id="plan_flag")) == 1
    work.dispose(job, topic="plan")
    assert work.items(job, id="plan_flag") == []


@pytest.mark.parametrize("other", ["120,100", "119,113"])
def test_two_laptops_accounts_of_one_pull_are_incomplete(new_job, other):
    ours, theirs = girder(new_job()), girder(new_job(), strong=False)
    import_text(ours, "pulls", f"{RAM}G1,C1,2026-03-10,J,ram,120,114\n")
    import_text(theirs, "pulls", f"{RAM}G1,C1,2026-03-10,J,ram,{other}\n")
    merge(ours, [theirs.path])
    assert report(ours, "pulls")[0]["verdict"] == "incomplete"


def test_a_sheet_that_has_grown_is_one_account(job):
    import_text(girder(job), "pulls", RAM)
    import_text(job, "pulls", f"{RAM}G1,C1,2026-03-10,J,ram,120,114\n")
    assert report(job, "pulls")[0]["verdict"] == "pass"


@pytest.mark.parametrize(
    ("first", "second", "specimens"),
    [([""], ["cone"], 1), (["a"], ["a", "b"], 2), (["a"], ["b", "a"], 2), (["", ""], ["x", ""], 2)],
)
@pytest.mark.parametrize("laptops", [1, 2])
def test_a_row_that_differs_only_in_its_notes_counts_once(
    new_job, laptops, first, second, specimens
):
    jobs = [girder(new_job(), strong=False) for _ in range(laptops)]
    cylinders(jobs[0], *first)
    cylinders(jobs[-1], *second)
    merge(jobs[0], [jobs[-1].path])
    assert len(jobs[0].review("G1").file.strength.tests[0].specimens) == specimens


def test_a_plan_that_arrives_by_merge_clears_no_flag_on_a_total_that_no_laptop_saw(new_job):
    end_a, end_b, office = (girder(new_job(), ends="both", strong=not n) for n in range(3))
    pull(end_a, end="A", reading="47")
    pull(end_b, end="B", reading="47")
    correct(office, stored(office, "tendons")[0], modulus="222 GPa")
    merge(office, [end_a.path, end_b.path])
    assert report(office, "pulls")[0]["verdict"] == "pass"
    assert flags(office) == [("stressing", "C1", "fail", "open")]


def test_a_flag_raised_by_one_edit_outlives_the_next(job):
    pull(girder(job))
    for force in ("140", "120"):
        correct(job, stored(job, "members")[0], required_force=force)
    assert flags(job) == [("member force", "", "fail", "open")]


def test_old_criteria_do_not_judge_later_work(job):
    girder(job, "C1", "C2")
    pull(job)
    work.override(job, "elongation post tensioned", "12")
    pull(job, "C2", work.SHORT)
    assert flags(job) == [("stressing", "C2", "watch", "open")]


def test_a_raised_threshold_keeps_the_crack_that_passed_the_old_one_and_no_other(job):
    def find_crack(location):
        seen = {"inspection": "routine", "finding": "crack", "date": "2026-03-01"}
        add(job, "inspections", structure="Bridge", location=location, crack_width="0.8", **seen)

    bridge = add(job, "structures", structure="Bridge", crack_width_threshold="0.3")
    find_crack("web")
    correct(job, bridge, crack_width_threshold="1")
    find_crack("soffit")
    (item,) = work.items(job, id="threshold_passed")
    assert item.prefill["defects"] == "crack at web"


@pytest.mark.parametrize("fate", ["corrected", "voided"])
def test_an_approval_shows_a_fail_that_was_corrected_or_voided(job, fate):
    job.user = "Foreman"
    reading = pull(girder(job), reading=work.SHORT)
    if fate == "voided":
        work.void(job, reading)
        pull(job)
    else:
        correct(job, reading, "Entered in error", reading="112")
    (fail,) = withdrawn_fails(job, "G1")
    assert (fail.tendon, fail.how_withdrawn, fail.by) == ("C1", fate, "Foreman")
    (note,) = import_text(job, "approvals", "member,date,by\nG1,2026-03-11,Engineer\n").notes
    assert all(words in note for words in ("Foreman", "Entered in error", "-10.4%"))
    assert report(job, "approvals")[0]["withdrawn_fails"] == [note]
    assert "Entered in error" in str(member_page(job, "G1"))


def test_a_correction_that_cleared_no_fail_is_not_shown(job):
    correct(job, pull(girder(job)), reading="111")
    assert list(withdrawn_fails(job, "G1")) == []


def test_a_cylinder_imported_again_with_its_testers_name_is_not_a_second(job):
    cylinders(girder(job, strong=False), "")
    signed = CYLINDER.replace("notes", "by") + "G1,2026-03-09,cylinder 150x300,field,34,Lab"
    assert import_text(job, "strength", signed).skipped == 1


def test_a_release_fails_with_broken_steel_undecided(job):
    work.bed(job, casts=["P1"])
    for strand in ("T1", "T2"):
        pull(job, strand, "120", "Bed")
    add(job, "events", member="Bed", tendon="T1", event="broken", strands="1", date="2026-03-11")
    (check,) = job.review("Bed").flag_checks(Work.RELEASE, [], "2026-03-13")
    assert "broken steel" in check.message


def test_heights_in_metres_read_as_millimetres_are_a_watch(job):
    points = [{"x": x, "height": height} for x, height in (("0", "1"), ("10", "0.2"), ("20", "1"))]
    work.tendon(job, segments=None, points=points)
    assert "check their unit" in work.items(job, id="plan_flag")[0].message


@pytest.mark.parametrize("names", ["1A-1D", "104-101"])
def test_a_range_that_cannot_be_counted_is_refused(names):
    with pytest.raises(UnreadableValue, match="not a rising range"):
        expand_names(names)
