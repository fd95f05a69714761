import pytest

from fieldkit.errors import InputError
from fieldkit.export.selection import Selection
from fieldkit.schema.parsing import parse
from tests.support import add
from tests.workbook.reading import exported, line_of, lines, listed_rows, page, text_of


def column(workbook, sheet, label):
    return {row[label] for row in listed_rows(workbook[sheet])}


def records(workbook):
    return [name for name in workbook.sheetnames if name.startswith(("Record ", "History "))]


@pytest.fixture
def busy(samples):
    cube = {"grouted": "2026-03-16", "date": "2026-03-27", "curing": "field", "strength": "20"}
    add(samples, "cubes", member="G1", **cube)
    add(samples, "incidents", incident="flood", date="2026-08-01", structures="River Bridge")
    return samples


@pytest.mark.parametrize(
    ("selection", "sheets"),
    [({"member": "l2 "}, ["Record L2"]), ({"structure": "depot"}, ["Record L2", "History Depot"])],
)
def test_one_member_or_structure_tells_of_no_other(busy, selection, sheets):
    workbook = exported(busy, **selection)
    assert records(workbook) == sheets
    told = " ".join(text_of(lines(sheet)) for sheet in workbook)
    assert "S3" in told
    assert not [other for other in ("G1", "River Bridge", "flood") if other in told]


def test_a_structure_takes_its_incidents_and_inspections(busy):
    workbook = exported(busy, structure="River Bridge")
    assert line_of(lines(workbook["Other records"]), "flood")[-1] == "River Bridge"
    assert column(workbook, "Stressing log", "Member") == {"G1"}
    assert "Inspections River Bridge" in workbook.sheetnames


def test_a_date_range_takes_both_its_ends(samples):
    workbook = exported(samples, since="2026-03-12", until="2026-03-12")
    assert column(workbook, "Stressing log", "Tendon") == {"S1", "S2", "S3"}
    assert column(workbook, "Pull readings", "Member") == {"L2"}
    assert "Record G1" not in workbook.sheetnames
    assert "from 2026-03-12, to 2026-03-12" in workbook["Summary"]["A2"].value


def test_work_is_judged_on_evidence_from_outside_the_range(samples):
    workbook = exported(samples, since="2026-03-10", until="2026-03-10")
    assert column(workbook, "Stressing log", "Verdict") == {"✓ PASS"}
    assert line_of(page(workbook["Record G1"], "Strength"), "✓ PASS")


def test_an_open_flag_is_listed_whatever_the_range(samples):
    workbook = exported(samples, since="2026-04-01")
    assert "S3" in column(workbook, "Flags", "Tendons")
    assert not listed_rows(workbook["Stressing log"])


def test_every_page_of_a_part_says_that_it_is_one(samples):
    footers = {sheet.oddFooter.left.text for sheet in exported(samples, until="2026-03-11")}
    assert [footer.split(": ")[1] for footer in footers] == ["to 2026-03-11"]


def test_the_paper_is_the_projects_unless_another_is_asked_for(new_job):
    job = new_job(paper="Letter")
    assert {sheet.page_setup.paperSize for sheet in exported(job)} == {1}
    assert {sheet.page_setup.paperSize for sheet in exported(job, paper="A4")} == {9}


@pytest.mark.parametrize(
    "selection", [{"member": "G9"}, {"structure": "Quay"}, {"structure": "Depot", "member": "G1"}]
)
def test_what_is_not_there_is_refused_and_nothing_is_written(samples, selection):
    with pytest.raises(InputError, match="there is no"):
        exported(samples, **selection)
    assert not samples.path.with_suffix(".xlsx").exists()


def test_a_range_that_runs_backwards_is_refused(job):
    with pytest.raises(InputError, match="before the first day"):
        parse(Selection, {"since": "2026-03-12", "until": "2026-03-11"}, job.rules.parse_options)
