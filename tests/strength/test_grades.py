"""Grades, lab-cured tests after stressing, and cube jobs. The member is cast on 1 March."""

import pytest

from fieldkit.members.grades import read_grade
from fieldkit.pages import tables
from tests.review import work
from tests.review.work import break_specimens, flags, item_ids, items, set_settings
from tests.support import add, import_text

WATCHED = [("strength", "", "watch", "open")]


@pytest.mark.parametrize(
    ("text", "grade"),
    [
        ("M45", (None, 45)),
        ("m-50", (None, 50)),
        ("C35/45", (35, 45)),
        ("35 MPa", (35, None)),
        ("5,000 psi", (pytest.approx(34.47, abs=0.01), None)),
        ("45", None),
        ("Class A", None),
    ],
)
def test_a_grade_is_read_as_drawings_write_it(text, grade):
    assert read_grade(text) == grade


@pytest.mark.parametrize(
    ("grade", "factor", "specimen", "strength", "day", "expected"),
    [
        ("M45", "", "cube 150", "44", "29", WATCHED),
        ("M45", "", "cube 150", "45", "29", []),
        ("M45", "", "cube 150", "44", "28", []),  # 27 days old.
        ("C35/45", "", "cylinder", "36", "29", []),
        ("C35/45", "", "cube 150", "44", "29", WATCHED),
        ("M45", "0.8", "cylinder", "36", "29", []),
        ("M45", "0.8", "cylinder", "35", "29", WATCHED),
        ("40 MPa", "0.8", "cube 150", "49", "29", WATCHED),
        ("40 MPa", "", "cube 150", "39", "29", WATCHED),  # Under it at any factor.
        ("Class A", "", "cube 150", "60", "29", WATCHED),
    ],
)
def test_a_test_under_the_grade_is_a_watch(job, grade, factor, specimen, strength, day, expected):
    work.member(job, grade=grade)
    set_settings(job, cube_factor=factor)
    break_specimens(job, *[strength] * 3, specimen=specimen, curing="lab", date=f"2026-03-{day}")
    assert flags(job) == expected


def test_a_grade_takes_its_columns_unit(job):
    import_text(job, "members", "member,grade (psi)\nG1,5000\n")
    assert work.stored(job, "members")[0].grade == "5000 psi"


def test_lowering_the_grade_clears_no_watch(job):
    member = work.member(job, grade="M45")
    break_specimens(job, "41", "41", "41", specimen="cube", curing="lab", date="2026-03-29")
    work.correct(job, member, grade="M40")
    assert flags(job) == WATCHED


@pytest.mark.parametrize(
    ("strength", "day", "expected"), [("29", "15", WATCHED), ("31", "15", []), ("20", "08", [])]
)
def test_a_weak_lab_test_after_the_stressing_is_a_watch(job, strength, day, expected):
    work.approved_girder(job)
    break_specimens(job, strength, strength, curing="lab", date=f"2026-03-{day}")
    assert flags(job) == expected
    assert job.review("G1").approval


def cube_girders(job, strength, *names):
    work.jack(job)
    for name in names:
        work.member(job, name, specified_transfer_strength=None, specified_cube_strength="36")
        work.tendon(job, member=name)
        break_specimens(job, *[strength] * 3, member=name, specimen="cube 150")
    return job


def test_a_cube_job_is_told_of_in_cubes(job):
    set_settings(cube_girders(job, "33", "G1"), cube_factor="0.8")
    assert "cubes 33.0 MPa is under the required 36 MPa" in work.gate(job).message
    log = tables.STRENGTH.table("", job.review("G1")).select_columns(("Mean", "Required"))
    assert list(log.rows[0]) == pytest.approx([33, 36])
    (waiting,) = items(job, id="awaiting_strength")
    assert (waiting.reached, waiting.required) == pytest.approx((33, 36))


def test_the_cube_factor_is_asked_for_once_and_its_answer_leaves_no_flag(job):
    for name in ("G1", "G2", "G3"):
        work.pull(cube_girders(job, "40", name), member=name)
    assert item_ids(job) == ["awaiting_approval", "cube_factor_needed"]
    assert len(items(job, id="cube_factor_needed")) == 1
    add(job, "specification", rule="cube factor", value="0.8")
    assert (item_ids(job), flags(job)) == (["awaiting_approval"], [])
