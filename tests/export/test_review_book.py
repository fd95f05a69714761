"""The engineer's workbook, and its formulas as LibreOffice works them."""

import random
import re
import shutil
import subprocess
from contextlib import closing
from itertools import chain, zip_longest

import pytest
from openpyxl import load_workbook
from openpyxl.formula.translate import Translator

from fieldkit.export import export
from fieldkit.export.selection import Selection
from fieldkit.project.job import Job
from fieldkit.units.dimensions import SYSTEMS
from tests.store.helpers import SCHEDULE
from tests.support import import_text
from tests.workbook.reading import LazyBook

HEADER = (
    "member,tendon,type,strands,area (mm2),E (MPa),fpu (MPa),jacking force (kN),"
    "jacking force B (kN),mu,K (1/m),wobble angle (rad/m),anchor set (mm),anchorage loss (%),"
    "other movement (mm),stages,ends,segment,length (m),angle (rad)\n"
)
TENDONS = 60
MU_ADDED = 0.05
WITH_FORMULAS = ("Calculation", "Segments")
ENDS = ("A", "B", "both", "A then B", "B then A")


def review_book(job, **selection):
    path = job.path.with_suffix(".xlsx")
    export(job, path, Selection.of(selection), review=True)
    return path


def rows_of(path, sheet):
    with closing(load_workbook(path, read_only=True, data_only=True)) as book:
        heading, *rows = book[sheet].values
    return [dict(zip_longest((one.split(" (")[0] for one in heading), row)) for row in rows]


def sort_rows(sheet, seed):
    """Put the rows in another order as Excel's sort does: a formula is copied to its new row."""
    rows = [[(cell.coordinate, cell.value) for cell in row] for row in sheet.iter_rows(min_row=2)]
    random.Random(seed).shuffle(rows)
    for cells, row in zip(sheet.iter_rows(min_row=2), rows, strict=True):
        for cell, (origin, value) in zip(cells, row, strict=True):
            is_formula = str(value).startswith("=")
            cell.value = (
                Translator(value, origin).translate_formula(cell.coordinate)
                if is_formula
                else value
            )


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


@pytest.fixture(scope="module")
def written(tmp_path_factory, open_demo):
    """A folder of review workbooks: the demo's, and a random schedule's in each unit system."""
    folder = tmp_path_factory.mktemp("review")
    with open_demo() as job:
        export(job, folder / "demo.xlsx", review=True)
    with Job.create(folder / "random.fieldkit", {}) as job:
        import_text(job, "tendons", random_schedule(TENDONS))
        for units in SYSTEMS:
            export(job, folder / f"{units}.xlsx", Selection(units=units), review=True)
    return folder


@pytest.fixture(scope="module")
def recalculated(written):
    """Those workbooks as LibreOffice works them, with more mu, and the demo's also sorted.

    openpyxl drops the stored values, so that each formula has to be worked.
    """
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    edited = written / "edited"
    edited.mkdir()
    for units in SYSTEMS:
        book = load_workbook(written / f"{units}.xlsx")
        for cell in book["Calculation"]["F"][1:]:
            cell.value += MU_ADDED
        book.save(edited / f"{units}.xlsx")
    book = load_workbook(written / "demo.xlsx")
    book.save(edited / "demo.xlsx")
    for name in WITH_FORMULAS:
        sort_rows(book[name], name)
    book.save(edited / "sorted.xlsx")
    profile = f"-env:UserInstallation={(written / 'lo').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        written / "out",
    ]
    subprocess.run([*command, *edited.iterdir()], check=True, capture_output=True)
    return written / "out"


@pytest.fixture(scope="module")
def with_more_mu(written):
    """The program's elongations in mm, for the random schedule with more mu."""
    with Job.create(written / "other.fieldkit", {}) as job:
        import_text(job, "tendons", random_schedule(TENDONS, MU_ADDED))
        file = job.review("G1").file
        return [sum(map(file.plan(one).elongation, one.live_ends)) for one in file.tendons]


@pytest.mark.parametrize("units", SYSTEMS)
def test_the_formulas_give_the_programs_figure_and_follow_another_mu(
    written, recalculated, with_more_mu, units
):
    per_mm = 1 / 25.4 if units == "us" else 1
    for row in rows_of(written / f"{units}.xlsx", "Calculation"):
        assert row["By formula"] == pytest.approx(row["By fieldkit, a value"], abs=0.1 * per_mm)
    worked = [row["By formula"] for row in rows_of(recalculated / f"{units}.xlsx", "Calculation")]
    assert worked == pytest.approx([mm * per_mm for mm in with_more_mu], abs=0.1 * per_mm)


def test_the_demo_has_twelve_sheets_at_most_and_its_stored_values_are_the_formulas(
    written, recalculated
):
    path = written / "demo.xlsx"
    sheets = [sheet for sheet in LazyBook(path) if sheet.sheet_state == "visible"]
    assert sheets[0].title == "For the engineer" and len(sheets) <= 12
    assert all(sheet.max_row > 1 for sheet in sheets)
    unfiltered = {sheet.title for sheet in sheets if not (sheet.auto_filter.ref or sheet._charts)}
    assert unfiltered <= {"Cubes and vents"}  # It has two tables.
    stored = {name: rows_of(path, name) for name in WITH_FORMULAS}
    assert all(abs(row["Difference"] or 0) < 0.1 for row in stored["Calculation"])
    for name, rows in stored.items():
        for ours, theirs in zip(rows, rows_of(recalculated / "demo.xlsx", name), strict=True):
            assert ours == pytest.approx(theirs, abs=1e-6)


def test_sorting_both_sheets_changes_no_elongation(written, recalculated):
    before, after = (
        {row["Tendon number"]: row["By formula"] for row in rows_of(path, "Calculation")}
        for path in (written / "demo.xlsx", recalculated / "sorted.xlsx")
    )
    assert list(before) != list(after) and after == pytest.approx(before, abs=1e-6)


def test_no_formula_on_any_sheet_names_a_cell_outside_its_own_row(written):
    formulas = [
        (cell.row, cell.value)
        for sheet in LazyBook(written / "demo.xlsx")
        if sheet.auto_filter.ref
        for cell in chain.from_iterable(sheet.iter_rows())
        if cell.data_type == "f"
    ]
    assert len(formulas) > 1000
    for row, formula in formulas:
        assert set(re.findall(r"(!?)\$?[A-Z]{1,2}(\$?\d+)", formula)) == {("", str(row))}, formula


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
