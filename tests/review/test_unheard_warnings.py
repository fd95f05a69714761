"""A warning holds the work wherever it was written, and leaves a trace when it is struck out."""

import shutil

import pytest

import fieldkit
from fieldkit.changes.undo import undo_latest
from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from tests.review import work
from tests.review.test_stages import free, two_stages
from tests.review.work import break_specimens, correct, flags, pull, stored
from tests.store.helpers import copy_of
from tests.support import add, import_text

QUERIED = [("query", "", "incomplete", "open")]


@pytest.mark.parametrize(
    ("notes", "is_approved"),
    [
        ("NOT approved, restress C1", False),
        ("Rejected", False),
        ("Approved. The rejected pull was redone, and no strand is broken", True),
    ],
)
def test_an_approval_that_says_it_is_none_frees_nothing(job, notes, is_approved):
    pull(work.girder(job))
    add(job, "approvals", member="G1", date=work.APPROVED, by="Engineer", notes=notes)
    assert free(job, "cut") == is_approved


@pytest.mark.parametrize(
    ("notes", "is_queried"),
    [
        ("Gauge faulty", True),
        ("Leaks, do not use", True),
        ("Replaces the faulty gauge", False),
        ("Do not use over 500 bar", False),
    ],
)
def test_a_pull_with_a_condemned_jack_is_not_approved(job, notes, is_queried):
    work.girder(job)
    work.jack(job, jack="J2", notes=notes)
    pull(job, jack="J2")
    assert free(job, "approve") != is_queried


@pytest.mark.parametrize(("notes", "is_free"), [("Crumbled", False), ("Broke cleanly", True)])
def test_a_cube_that_had_not_set_holds_the_sealing(job, notes, is_free):
    work.approved_girder(job)
    work.grout(job)
    work.cube(job, notes=notes)
    assert free(job, "seal") == is_free


@pytest.mark.parametrize(("notes", "is_free"), [("Cracks in the web", False), ("No cracks", True)])
def test_cracks_seen_while_levelling_hold_the_approval(job, notes, is_free):
    pull(work.girder(job))
    add(job, "camber", member="G1", date="2026-03-11", camber="20", notes=notes)
    assert free(job, "approve") == is_free


@pytest.mark.parametrize(("typed", "listed"), [({"notes": "ok"}, 1), ({"reading": "113"}, 0)])
def test_a_remark_of_a_break_that_is_struck_out_is_listed(job, typed, listed):
    pull(work.girder(job), notes="2 strands broken")
    correct(job, stored(job, "pulls")[0], **typed)
    told = [str(one) for one in withdrawn_fails(job, "G1")]
    assert ["2 strands broken" in one for one in told] == [True] * listed


@pytest.mark.parametrize(("age", "expected"), [("14", QUERIED), ("28", []), ("36", [])])
def test_a_specimen_too_young_for_a_stage_doubts_the_casting_date(job, age, expected):
    """1 March to 10 April is 40 days, and Stage 2 needs 28."""
    break_specimens(two_stages(job), "48", "49", date="2026-04-10", age=age)
    assert flags(job) == expected


@pytest.mark.parametrize(("force", "is_free"), [("120", True), ("180", False)])
def test_a_friction_test_past_the_jacking_limit_holds_the_approval(job, force, is_free):
    """180 kN is over 90% of the strand's breaking load."""
    pull(work.girder(job))
    forces = {"live_force": force, "dead_force": str(0.95 * float(force))}
    add(job, "friction", member="G1", tendon="C1", date=work.TESTED, **forces)
    assert free(job, "approve") == is_free


@pytest.mark.parametrize(
    ("typed", "is_free"), [({"date": "2026-03-03 03:00"}, True), ({"temperature": "21"}, False)]
)
def test_a_logs_wrong_year_is_settled_by_correcting_it(job, typed, is_free):
    pull(work.girder(job))
    import_text(job, "temperatures", "member,date,temperature (C)\nG1,2025-03-03 03:00,20\n")
    correct(job, stored(job, "temperatures")[0], **typed)
    assert free(job, "approve") == is_free


@pytest.mark.parametrize("answers", [("no", "yes"), ("yes", "no"), ("yes", "not applicable")])
def test_one_laptops_yes_does_not_hide_anothers_no(job, tmp_path, answers):
    pull(work.girder(job))
    paths = [shutil.copyfile(job.path, tmp_path / f"{name}.fieldkit") for name in "ab"]
    item = {"member": "G1", "item": "no voids", "date": "2026-03-05"}
    for path, answer in zip(paths, answers, strict=True):
        with fieldkit.Project(path) as laptop:
            laptop.add("checklists", item | {"answer": answer})
    with fieldkit.Project(paths[0]) as laptop:
        laptop.merge(paths[1])
        verdicts = {check["verdict"] for check in laptop.clearance("G1", "approve")}
    assert ("incomplete" in verdicts) == ("no" in answers)


@pytest.mark.parametrize(
    ("finding", "notes", "is_queried"),
    [
        ("none", "Three strands corroded through", True),
        ("none", "Checked for cracks, nothing found", False),
        ("none", "No strand is corroded", False),
        ("corrosion", "Three strands corroded through", False),
    ],
)
def test_damage_noted_beside_a_finding_of_none_is_a_query(job, finding, notes, is_queried):
    add(job, "structures", structure="Br", category="B")
    seen = {"date": "2026-03-02", "inspection": "routine", "finding": finding, "notes": notes}
    add(job, "inspections", structure="Br", **seen)
    assert any("says" in item.message for item in work.items(job)) == is_queried


def grouted_to_27_mpa(job):
    work.set_settings(work.approved_girder(job), grout_cube_strength="27", grout_cube_age="7")
    work.grout(job)
    return job


def break_cubes(job, strength, date, **typed):
    for _ in range(3):
        work.cube(job, strength, date=date, **typed)


def test_an_acceptance_does_not_cover_weak_cubes_that_are_broken_after_it(job):
    break_cubes(grouted_to_27_mpa(job), "24", "2026-03-23")
    work.dispose(job, topic="grouting")
    assert free(job, "seal")
    break_cubes(job, "25", "2026-04-13")
    assert not free(job, "seal")


@pytest.mark.parametrize("month", ["2026-02", "2025-03", "2026-12"])
def test_weak_cubes_that_name_the_member_hold_its_sealing_from_a_mistyped_day(job, month):
    break_cubes(grouted_to_27_mpa(job), "15", f"{month}-23", grouted=f"{month}-16", member="G1")
    assert work.gate(job, "seal").id == "stray_cube"


@pytest.mark.parametrize(("strength", "is_free"), [("15", False), ("35", True)])
def test_a_weak_cube_dated_on_the_day_of_grouting_is_a_query(job, strength, is_free):
    break_cubes(grouted_to_27_mpa(job), strength, work.GROUTED)
    assert free(job, "seal") == is_free


def test_frost_with_a_wrong_year_still_holds_the_sealing(job):
    work.grout(work.approved_girder(job))
    work.cube(job)
    add(job, "temperatures", member="G1", date="2062-03-17", temperature="-4")
    assert not free(job, "seal")


PULL_SHEET = (
    "member,tendon,date,jack,method,gauge,reading,notes\nG1,C1,2026-03-10,J,mark,120,112,{}\n"
)


@pytest.mark.parametrize("remark", ["1 strand broken", "Wedge slipped", "Blow-out", "Gauge faulty"])
def test_a_laptop_with_the_same_row_and_no_remark_silences_nothing(job, remark):
    with copy_of(work.girder(job), "office") as office:
        import_text(job, "pulls", PULL_SHEET.format(remark))
        import_text(office, "pulls", PULL_SHEET.format(""))
        merge(job, [office.path])
    assert flags(job) == [("query", "C1", "incomplete", "open")]
    work.dispose(job, topic="query")
    assert free(job, "approve")


def test_undoing_the_import_that_brought_a_remark_is_listed(job):
    work.girder(job)
    for remark in ("", "1 strand broken"):
        import_text(job, "pulls", PULL_SHEET.format(remark))
    undo_latest(job, "The wrong file")
    (listed,) = withdrawn_fails(job, "G1")
    assert "1 strand broken" in listed.message


def test_an_acceptance_does_not_cover_a_frost_that_is_entered_after_it(job):
    work.grout(work.approved_girder(job))
    add(job, "temperatures", member="G1", date="2026-03-17", temperature="-4")
    work.dispose(job, topic="grouting", date="2026-03-25")
    add(job, "temperatures", member="G1", date="2026-03-18", temperature="9")
    assert free(job, "seal")
    add(job, "temperatures", member="G1", date="2026-03-19", temperature="-3")
    assert not free(job, "seal")
    work.dispose(job, topic="grouting", date="2026-03-25")
    assert free(job, "seal")


def test_an_acceptance_does_not_cover_weak_cubes_that_are_entered_after_it(job):
    break_cubes(grouted_to_27_mpa(job), "20", "2026-03-23")
    work.dispose(job, topic="grouting", date="2026-03-25")
    break_cubes(job, "22", "2026-03-23", curing="lab")
    assert not free(job, "seal")


CYLINDER_SHEET = "member,date,specimen,curing,strength\n"


def import_cylinders(job, day, *strengths):
    rows = (f"G1,{day},cylinder 150x300,field,{strength}\n" for strength in strengths)
    import_text(job, "strength", CYLINDER_SHEET + "".join(rows))


@pytest.mark.parametrize(("first", "second"), [(28, 12), (12, 28)])
def test_accepting_one_weak_test_does_not_accept_another_of_that_day(job, first, second):
    pull(work.girder(job))
    import_cylinders(job, "2026-03-12", first, first)
    work.dispose(job, "", "strength")
    assert free(job, "approve")
    import_cylinders(job, "2026-03-12", second, second)
    (flag,) = job.review("G1").blocking_flags
    assert "12.0 MPa" in flag.message


@pytest.mark.parametrize(("strength", "is_free"), [(12, False), (33, True)])
def test_accepting_the_lack_of_a_test_does_not_accept_a_weak_specimen(job, strength, is_free):
    pull(work.girder(job, strong=False))
    work.dispose(job, topic="strength")
    import_cylinders(job, work.TESTED, strength)
    assert free(job, "approve") == is_free


@pytest.mark.parametrize(
    ("notes", "is_queried"), [("Strand 7, end B", True), ("Strand 3, as seen", False), ("", False)]
)
def test_a_like_event_in_other_words_may_be_a_second_one(job, notes, is_queried):
    pull(work.girder(job, strands="12"), gauge="1440")
    sheet = 'member,tendon,date,event,wires,notes\nG1,C1,2026-03-11,broken,1,"{}"\n'
    for said in ("Strand 3", notes):
        import_text(job, "events", sheet.format(said))
    assert len(stored(job, "events")) == 1
    assert any(flag[0] == "query" for flag in flags(job)) == is_queried
