"""An import warns of a point that is probably mistyped, and of no ordinary drawing."""

import pytest

from fieldkit.api import calc
from tests.support import import_text

HEADER = "member,tendon,type,size,strands,force,mu,K,anchor set,symmetric,curve,x (m),height (mm)"


def ordinates(heights, symmetric="no", curve=""):
    plan = f"G1,C1,bonded,12.7 strand,12,1600,0.2,0.002,6,{symmetric},{curve}"
    rows = (f"{',' * 10 if at else plan},{at * 5},{y}" for at, y in enumerate(heights.split()))
    return "\n".join([HEADER, *rows])


def warnings_of(result):
    return [note.rpartition(": ")[2] for note in result.notes if "may be mistyped" in note]


@pytest.mark.parametrize(
    ("heights", "symmetric", "row"),
    [
        ("1100 -425 200", "yes", 3),
        ("1100 4250 200", "yes", 3),
        ('1100 425" 200', "yes", 3),
        ("1100 706 425 2560 200 256 425 706 1100", "no", 5),
        ("1100 706 425 256 2000 256 425 706 1100", "no", 6),
        ("1100 70 425 256 200", "yes", 3),
    ],
)
def test_a_slip_in_one_ordinate(job, heights, symmetric, row):
    result = import_text(job, "tendons", ordinates(heights, symmetric))
    assert warnings_of(result) == [f"see row {row}."] and result.notes[0].startswith("Warning")


@pytest.mark.parametrize(
    ("heights", "symmetric", "curve"),
    [
        ("1100 425 200", "yes", ""),
        ("1100 200 1100", "no", ""),
        ("1100 200 200 200", "yes", ""),
        ("1100 1050 600 200", "yes", ""),
        ("100 -300 -400", "yes", ""),
        ("600 300 200 500 1000 500 200 300 600", "no", ""),
        ("700 150 1250 150 700", "no", ""),
        ("700 150 1250", "yes", ""),
        ("700 150 1250 700", "no", ""),
        ("700 150 1100 1250", "yes", ""),
        ("400 100 700 450 400", "no", ""),
        ("600 150 1000 150 600", "no", "high and low"),
        ("600 150 1000 150 600", "no", "corners"),
    ],
)
def test_ordinary_profiles(job, heights, symmetric, curve):
    assert not warnings_of(import_text(job, "tendons", ordinates(heights, symmetric, curve)))


def test_the_calculator_warns_too(tmp_path):
    path = tmp_path / "schedule.csv"
    path.write_text(ordinates("1100 -425 200", "yes"), encoding="utf-8")
    with pytest.warns(UserWarning) as told:
        calc(path)
    assert any("may be mistyped: see row 3" in str(one.message) for one in told)


@pytest.mark.parametrize(("force", "told"), [(1800, ["see rows 2, 3, 4."]), (1995, [])])
def test_a_bend_in_a_jacks_table(job, force, told):
    text = f"jack,gauge unit,point,gauge,force\nJ,MPa,1,5,250\n,,2,20,1005\n,,3,40,{force}"
    assert warnings_of(import_text(job, "jacks", text)) == told
