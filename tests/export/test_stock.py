"""The stock, a structure's report and its sheet to carry, on paper and in the workbook."""

import pytest
from click.testing import CliRunner
from PIL import Image
from pypdf import PdfReader

from fieldkit.errors import FieldkitError
from fieldkit.export import stock
from tests.maintenance.upkeep import crack, evaluate, inspect, repair, structure
from tests.pdf.reading import printed
from tests.support import add, import_text
from tests.workbook.reading import exported
from tui.commands import main


@pytest.fixture
def thirty(job):
    rows = "".join(f"B{n},R{n % 3},{30 - n},1985,Zone {n % 2}\n" for n in range(30))
    import_text(job, "structures", "structure,road,chainage,completed,zone\n" + rows)
    found = {"finding": "strands corroded", "location": "G2", "severity": "critical"}
    inspect(job, "routine", "2021-02-01", structure="B17", estimated_cost="90000", **found)
    return job


def sheets_of(job, **selection):
    book = exported(job, **selection)
    return {sheet.title: list(sheet.iter_rows(values_only=True)) for sheet in book}


def test_a_stocks_workbook_is_one_table_and_its_summary_names_the_worst(thirty):
    sheets = sheets_of(thirty)
    header, first, *rest = sheets["Stock"]
    row = dict(zip(header, first, strict=True))
    assert (row["Structure"], row["Estimated cost"], row["Zone"]) == ("B17", 90000, "Zone 1")
    assert len(rest) == 29 and not [name for name in sheets if "B1" in name]
    assert "strands corroded at G2 is rated critical" in str(sheets["Summary"])
    assert "No flag is open" not in str(sheets["Summary"])
    assert "History B17" in sheets_of(thirty, structure="B17")


def test_an_unrated_defect_is_on_the_summary_too(job):
    inspect(structure(job), "routine", "2021-02-01", finding="strands corroded")
    evaluate(job, "2021-02-01")
    assert "strands corroded" in str(sheets_of(job)["Summary"])


def test_the_stock_is_printed_by_rank_with_its_reasons(thirty, monkeypatch):
    text = " ".join(printed(thirty, "stock"))
    assert all(f" B{n} " in text for n in range(30))
    assert text.index("B17") < text.index("1 critical defect") < text.index("B0")
    monkeypatch.setattr(stock, "MOST_PRINTED_ROWS", 5)
    assert "the first 5 of 30" in printed(thirty, "stock")[0]


def test_the_commands_give_the_stock_and_a_roads_sheets_in_order(thirty):
    def run(command, *words):
        return CliRunner().invoke(main, [command, str(thirty.path), *map(str, words)])

    assert run("report", "stock").output.splitlines()[1].split()[:2] == ["1", "B17"]
    pdf = thirty.path.with_name("walk.pdf")
    assert run("export", pdf, "--document", "walk", "--matching", "r1 zone:zone").exit_code == 0
    assert [one.title.split()[-1] for one in PdfReader(pdf).outline if hasattr(one, "title")] == [
        f"B{n}" for n in range(28, 0, -3)
    ]
    assert "no structure matches" in run("export", pdf, "--matching", "nowhere").output


def test_a_big_stocks_sheets_are_those_that_are_due(thirty, monkeypatch):
    add(thirty, "incidents", incident="flood", date="2021-03-01", structures="B4")
    (page,) = printed(thirty, "walk")
    assert "sheet for B4" in page and "Extent of damage" in page
    monkeypatch.setattr(stock, "MOST_PRINTED_STRUCTURES", 9)
    with pytest.raises(FieldkitError, match="10 sheets"):
        printed(thirty, "walk", matching="R1")


def test_the_sheet_to_carry_has_the_checklist_and_only_open_defects(job):
    structure(job, routine_interval="12")
    crack(job, "routine", "2021-01-10", "0.24", defect="D10", severity="moderate")
    inspect(job, "routine", "2021-01-10", finding="leakage", location="north joint")
    repair(job, defects="leakage at north joint")
    (page,) = printed(job, "walk")
    assert "D10: crack at web 2021-01-10, moderate, width 0.24 mm" in page
    assert "north joint" not in page and "not the code's" in page.replace("’", "'")
    assert all(item in page for item in ("Bearings", "Drains", "Scour", "Anchorages"))


def test_the_report_opens_with_the_condition_the_changes_and_the_decision(job):
    structure(job)
    crack(job, "routine", "2021-01-10", "0.2")
    for finding in ("leakage", "scaling", "peeling"):
        inspect(job, "routine", "2021-01-10", finding=finding)
    repair(job, defects="scaling")
    crack(job, "routine", "2022-01-10", "0.5", severity="severe", estimated_cost="7000")
    inspect(job, "routine", "2022-01-10", finding="spalling")
    inspect(job, "routine", "2022-01-10", finding="peeling", gone="yes")
    evaluate(job, "2022-01-10", "detailed")
    text = " ".join(printed(job, "inspection"))
    opening = [
        "3 open defects: 1 severe, 2 not rated. Estimated cost 7,000",
        "worse width 0.2 mm severe, width 0.5 mm crack at web",
        "new spalling",
        "not seen again leakage",
        "repaired scaling",
        "gone peeling",
        "inspection of 2022-01-10: detailed inspection. Judged",
        "What is open",
    ]
    places = [text.index(words) for words in opening]
    assert places == sorted(places)
    assert "Trends" not in text and "No defect" not in text
    crack(job, "routine", "2023-01-10", "0.6")
    assert "Trends" in " ".join(printed(job, "inspection"))


def test_no_defect_is_never_printed_while_one_is_open(job):
    crack(structure(job), "routine", "2021-01-10")
    inspect(job, "routine", "2022-01-10")
    for text in (" ".join(printed(job, "inspection")), str(sheets_of(job))):
        assert "no defect" not in text.lower() and "1 open defect not seen again" in text


def test_each_photo_stands_by_its_finding(job):
    structure(job)
    for label in ("D1", "D2", "D3"):
        inspect(
            job, "routine", "2021-01-10", finding="spalling", location=f"{label} side", defect=label
        )
    for name, label, day in (("b.jfif", "D1", "12"), ("a.jpg", "D2", "10"), ("c.png", "", "10")):
        file = job.path.with_name(name)
        Image.new("RGB", (60, 40), (ord(name[0]), 0, 0)).save(file)
        add(
            job,
            "attachments",
            structure="Bridge",
            date=f"2021-01-{day}",
            file=str(file),
            defect=label,
        )
    text = " ".join(printed(job, "inspection")).partition("their evaluation")[2]
    places = [text.index(words) for words in ("D1:", "b.jfif", "D2:", "a.jpg", "D3:", "c.png")]
    assert places == sorted(places)
    assert (
        sum(len(page.images) for page in PdfReader(job.path.with_name("inspection.pdf")).pages) == 3
    )
