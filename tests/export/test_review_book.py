"""The engineer's workbook, and its formulas as LibreOffice works them."""

import random
import shutil
import subprocess

import pytest
from openpyxl import load_workbook

from fieldkit.export import export
from fieldkit.export.selection import Selection
from tests.store.helpers import SCHEDULE
from tests.support import import_text

HEADER = (
    "member,tendon,type,strands,area (mm2),E (MPa),fpu (MPa),jacking force (kN),"
    "jacking force B (kN),mu,K (1/m),wobble angle (rad/m),anchor set (mm),anchorage loss (%),"
    "other movement (mm),stages,ends,segment,length (m),angle (rad)\n"
)
ENDS = ("A", "B", "both", "A then B", "B then A")


def review_book(job, **selection):
    path = job.path.with_suffix(".xlsx")
    export(job, path, Selection.of(selection), review=True)
    return path


def rows_of(path, sheet, data_only=True):
    heading, *rows = load_workbook(path, data_only=data_only)[sheet].values
    return [dict(zip((one.split(" (")[0] for one in heading), row, strict=True)) for row in rows]


def recalculated(path):
    """openpyxl drops the stored values, so that LibreOffice has to work each formula."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    load_workbook(path).save(path)
    profile, folder = f"-env:UserInstallation={(path.parent / 'lo').as_uri()}", path.parent / "out"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True)
    return folder / path.name


def random_schedule(count, mu_added=0.0):
    chance, lines = random.Random(7), []
    for number in range(count):
        ends, pick = ENDS[number % len(ENDS)], chance.choice
        at_b = pick(("", 900, 1000)) if len(ends) > 1 else ""
        wobble = pick(("0,", "0.002,", ",0.005"))
        friction = f"{pick((0, 0.07, 0.25)) + mu_added},{wobble},{pick((0, 6, 10))}"
        extras = f"{pick(('', 2))},{pick(('', '', 3))},{pick(('', '', '50 100'))}"
        plan = f"bonded,7,98.7,195000,1860,950,{at_b},{friction},{extras},{ends}"
        for segment in range(1, chance.randint(2, 6)):
            path = f"{segment},{chance.uniform(4, 15):.2f},{pick((0, 0.05, 0.3))}"
            lines.append(f"G1,T{number},{plan},{path}\n")
    return HEADER + "".join(lines)


@pytest.mark.parametrize("units", ["si", "us", "mks"])
def test_the_formulas_give_the_programs_figure_and_follow_another_mu(new_job, units):
    job, other, per_mm = new_job(), new_job(), 1 / 25.4 if units == "us" else 1
    import_text(job, "tendons", random_schedule(150))
    import_text(other, "tendons", random_schedule(150, mu_added=0.05))
    path = review_book(job, units=units)
    for row in rows_of(path, "Calculation"):
        assert row["By formula"] == pytest.approx(row["By fieldkit, a value"], abs=0.1 * per_mm)
    book = load_workbook(path)
    for cell in book["Calculation"]["F"][1:]:
        cell.value += 0.05
    book.save(path)
    wanted = rows_of(review_book(other, units=units), "Calculation")
    assert [
        row["By formula"] for row in rows_of(recalculated(path), "Calculation")
    ] == pytest.approx([row["By fieldkit, a value"] for row in wanted], abs=0.1 * per_mm)


def test_the_demo_has_ten_sheets_at_most_and_its_stored_values_are_the_formulas(open_demo):
    with open_demo() as job:
        path = review_book(job)
    sheets = [sheet for sheet in load_workbook(path) if sheet.sheet_state == "visible"]
    assert sheets[0].title == "For the engineer" and len(sheets) <= 10
    assert all(sheet.max_row > 1 and (sheet.auto_filter.ref or sheet._charts) for sheet in sheets)
    stored = {name: rows_of(path, name) for name in ("Calculation", "Segments")}
    assert all(abs(row["Difference"] or 0) < 0.1 for row in stored["Calculation"])
    worked = recalculated(path)
    for name, rows in stored.items():
        for ours, theirs in zip(rows, rows_of(worked, name), strict=True):
            assert ours == pytest.approx(theirs, abs=1e-6)


def test_a_straight_strand_agrees_with_a_hand_calculation_and_a_name_stays_text(job):
    header = SCHEDULE.replace("\n", ",overstress (%)\n")
    plan = "unbonded,strand,1,100,200000,1860,140,0,0,6,A,20,0"
    import_text(job, "tendons", f"{header}=1+1,T1,{plan},\n=1+1,T2,{plan},103\n")
    book = review_book(job)
    plain, overstressed = rows_of(book, "Calculation")
    assert plain["By formula"] == pytest.approx(140)  # 140 kN x 20 m / 20,000 kN.
    assert overstressed["By formula"] is None and "overstress" in [*overstressed.values()][-1]
    assert load_workbook(book)["Calculation"]["A2"].data_type == "s"


def test_an_empty_project_has_one_sheet_that_says_nothing_waits(job):
    book = review_book(job)
    assert load_workbook(book).sheetnames == ["For the engineer"]
    assert (
        rows_of(book, "For the engineer")[0]["What is needed"] == "Nothing waits for the engineer."
    )
