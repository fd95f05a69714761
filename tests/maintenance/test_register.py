"""An owner's register goes in as it is."""

import pytest
from openpyxl import Workbook

from fieldkit import Project
from fieldkit.changes.importing import import_file
from fieldkit.maintenance.details import split_details
from fieldkit.maintenance.history import timeline
from fieldkit.maintenance.records import Structure
from fieldkit.pages.reports import report
from fieldkit.sheets.layout import ImportOptions
from tests.store.helpers import correct, live, one
from tests.support import add, import_text

REGISTER = """\
road,km,type,name,length,condition,structureNr,chainage,width,constructionYear,spans,zone,lat,lon
N1,1.8,Box Culvert,.,11.3,A,7861,1.8,19.5,2005,2,Dhaka,23.6987,90.4588
N1,4.9,Box Culvert,.,6.6,D,7862,4.9,35.4,2006,1,Dhaka,23.6946,90.4877
N1,8.9,PC Girder Bridge,Mill Bridge,394.2,A,9889,8.9,,,,Dhaka,23.7050,90.5232
R7,0.4,Slab Culvert,,3,C,2531,0.4,7.3,1885,1,Khulna,22.8,89.5
"""


def names(job):
    return job.structure_names()


def test_every_row_and_column_is_kept(job):
    import_text(job, "structures", REGISTER)
    assert names(job) == ["2531", "7861", "7862", "9889"]
    assert one(job, "structures", structure="7861").values() == {
        "structure": "7861",
        "completed": "2005",
        "road": "N1",
        "chainage": 1.8,
        "latitude": 23.6987,
        "longitude": 90.4588,
        "type": "Box Culvert",
        "length": 11.3,
        "width": 19.5,
        "spans": 2,
        "condition": "A",
        "details": "km: 1.8; zone: Dhaka",
    }
    assert one(job, "structures", structure="9889").title == "Mill Bridge"


def test_the_register_again_adds_nothing(job):
    import_text(job, "structures", REGISTER)
    import_text(job, "structures", "structure,category,district\n9889,A,North")
    again = import_text(job, "structures", REGISTER)
    assert (again.added, again.revised, again.skipped) == (0, 0, 4)
    details = split_details(one(job, "structures", structure="9889").details)
    assert details == {"km": "8.9", "zone": "Dhaka", "district": "North"}


def test_a_workbook_reads_as_its_csv_does(new_job, tmp_path):
    book = Workbook()
    for line in REGISTER.splitlines():
        book.active.append([float(c) if c[:1].isdigit() else c or None for c in line.split(",")])
    book.save(tmp_path / "register.xlsx")
    from_book, from_text = new_job(), new_job()
    assert not import_file(from_book, Structure, tmp_path / "register.xlsx").faults
    import_text(from_text, "structures", REGISTER)
    assert report(from_book, "structures") == report(from_text, "structures")


@pytest.mark.parametrize(
    "header", ["condition", "Condition category", "Category (condition)", "Bridge condition"]
)
def test_a_condition_letter_is_never_the_category(job, header):
    import_text(job, "structures", f"Bridge No,Bridge name,{header}\n51,Mill,D")
    (structure,) = live(job, "structures")
    assert (structure.structure, structure.title) == ("51", "Mill")
    assert (structure.condition, structure.category) == ("D", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,Structure No\nMill,51\nFord,52", ["51", "52"]),
        ("Bridge,Asset ID\nMill,B-1\nFord,B-2", ["B-1", "B-2"]),
        ("Road,Name,Structure No\nR1,Mill,51\nR7,,52\nR7,Ford,", ["51", "52", "Ford"]),
        ('Name,ID\nMill,"5,101"\nFord,5102.0\nWeir,-', ["5101", "5102", "Weir"]),
        ("No,Name\n1,Mill\n2,Ford", ["Ford", "Mill"]),  # It only counts the rows.
        ("No,Name\n1,Culvert\n2,Culvert", ["1", "2"]),
        ("Road,Bridge No,Name\nR1,1,Mill\nR2,1,Ford", ["Ford", "Mill"]),  # Each road starts at 1.
        ("structure,ID\nMill,51\nFord,52", ["Ford", "Mill"]),
    ],
)
def test_which_column_is_the_identity(job, text, expected):
    import_text(job, "structures", text)
    assert names(job) == expected


def test_the_user_may_choose_the_identity(job, tmp_path):
    (tmp_path / "list.csv").write_text("Name,Structure No\nMill,51", encoding="utf-8")
    chosen = ImportOptions(columns={"name": "structure, ()"})
    import_file(job, Structure, tmp_path / "list.csv", chosen)
    assert one(job, "structures", structure="Mill").details == "Structure No: 51"


def test_a_structure_that_is_known_by_name_keeps_it(job):
    add(job, "structures", structure="mill bridge", category="A")
    for _ in range(2):
        import_text(job, "structures", REGISTER)
    assert names(job) == ["2531", "7861", "7862", "mill bridge"]
    known = one(job, "structures", structure="mill bridge")
    assert (known.category, known.road) == ("A", "N1") and "structureNr: 9889" in known.details
    import_text(job, "structures", "name,structureNr,road\nMill Bridge,4444,Z9")
    assert one(job, "structures", structure="4444").road == "Z9"


def test_a_numbered_structure_answers_to_its_title(job, tmp_path):
    import_text(job, "structures", REGISTER)
    import_text(job, "structures", "name,category\nMill Bridge,B")
    import_text(
        job, "inspections", "structure,date,kind,finding\nmill bridge,2026-02-02,routine,none"
    )
    assert len(names(job)) == 4 and one(job, "structures", structure="9889").category == "B"
    assert live(job, "inspections")[0].structure == "9889"
    with Project(job.path) as project:
        project.export(tmp_path / "walk.pdf", document="walk", structure="Mill Bridge")


@pytest.mark.parametrize(
    ("header", "cell", "detail"),
    [
        ("length", "about 30", "length as written: about 30"),
        ("spans", "3 x 25", "spans as written: 3 x 25"),
        ("latitude", "#N/A", "latitude as written: #N/A"),
        ("latitude", "236.9", "latitude as written: 236.9"),
        ("year built", "unknown", "year built: unknown"),
        ("Width (lanes)", "2", "Width (lanes): 2"),
    ],
)
def test_an_odd_figure_is_kept_as_a_detail_and_refuses_nothing(job, header, cell, detail):
    import_text(job, "structures", f"structure,{header}\nMill,{cell}")
    assert live(job, "structures")[0].values() == {"structure": "Mill", "details": detail}


def test_a_second_column_for_a_field_is_a_detail(job):
    import_text(
        job, "structures", "structure,Length (ft),Length (m),chainage\nMill,100,30.5,12+300"
    )
    (mill,) = live(job, "structures")
    assert (mill.length, mill.details) == (pytest.approx(30.48), "Length (m): 30.5")
    assert mill.chainage == 12.3


def test_rows_that_cannot_be_told_apart_are_named(job):
    text = "name,road\nCulvert,N1\nCulvert,N2\n,N3"
    notes = " ".join(import_text(job, "structures", text).notes)
    assert "number them: row 3" in notes and "name or number: row 4" in notes
    assert live(job, "structures")[0].road == "N1"
    assert import_text(job, "structures", text).revised == 0


def test_a_year_stays_a_year(job):
    mill = add(job, "structures", structure="Mill", completed="1992")
    correct(job, mill, category="A")
    assert report(job, "structures")[0]["completed"] == "1992"
    assert timeline(job.structure("Mill"), ()).rows[0][0] == "1992"
