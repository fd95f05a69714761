"""Each step that reads a site's own sheet, and each doubt that it refuses."""

import random
from datetime import datetime

import pytest
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils.datetime import MAC_EPOCH

from fieldkit.changes.importing import import_file
from fieldkit.errors import FileError
from fieldkit.forms.import_choices import parse_column_choice
from fieldkit.forms.import_kind import propose_kind
from fieldkit.project.kinds import KINDS
from fieldkit.sheets.layout import ImportOptions
from tests.sheets.reading import read
from tests.sheets.site_forms import MAKERS, save
from tests.sheets.test_limits import FILES
from tests.support import SAMPLE_ORDER, SAMPLES, import_text

FACTS = "Girder:,G1,Date:,2026-03-25,Jack:,J1,Method:,mark\n"
CUBES = ["member", "date", "specimen", "curing", "strength"]
CUBE = ["G1", datetime(2026, 3, 9), "cube 150", "field"]


def restyled(path, tabs, change):
    book = load_workbook(save(tabs, path))
    change(book)
    book.save(path)
    return path


def write_marked_workbook(path):
    """files/marked.xls and files/marked.ods are this workbook, saved again by LibreOffice."""

    def change(book):
        sheet = book["Cubes"]
        sheet["E2"].number_format = '0 "kg/cm2"'
        for cell in sheet[3]:
            cell.font = Font(strike=True)
        sheet.row_dimensions[4].hidden = True
        book["Old"].sheet_state, book.active = "hidden", 1

    tabs = {"Old": [CUBES, [*CUBE, 9]], "Cubes": [CUBES, *([*CUBE, n] for n in (300, 31, 32, 33))]}
    return restyled(path, tabs, change)


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_a_workbook_is_read_as_it_is_seen(tmp_path, suffix):
    path = FILES / f"marked.{suffix}"
    path = write_marked_workbook(tmp_path / "a.xlsx") if suffix == "xlsx" else path
    found = read("strength", path)
    assert found.column("strength") == pytest.approx([300 * 0.0980665, 33])
    assert "struck out (--keep-rows reads them): row 3" in found.notes
    assert "hidden (--keep-rows reads them): row 4" in found.notes
    kept = read("strength", path, keep_rows={3, 4}, skip_rows={2})
    assert kept.column("strength") == [31, 32, 33]
    assert read("strength", path, sheet="Old").column("strength") == [9]


@pytest.mark.parametrize("is_whole_cell", [True, False])
def test_one_struck_value_is_refused_by_its_cell(tmp_path, is_whole_cell):
    def change(book):
        if is_whole_cell:
            book.active["E2"].font = Font(strike=True)
        else:
            book.active["E2"] = CellRichText(TextBlock(InlineFont(strike=True), "1"), "35")

    path = restyled(tmp_path / "a.xlsx", {"A": [CUBES, [*CUBE, 30]]}, change)
    assert "cell E2 is struck out" in read("strength", path).faults[0]


def test_rows_behind_a_filter_are_read_with_a_note(tmp_path):
    def change(book):
        book.active.auto_filter.ref = "A1:E3"
        book.active.auto_filter.add_filter_column(4, ["35"])
        book.active.row_dimensions[2].hidden = True

    found = read(
        "strength", restyled(tmp_path / "a.xlsx", {"A": [CUBES, [*CUBE, 20], [*CUBE, 35]]}, change)
    )
    assert found.column("strength") == [20, 35]
    assert "a filter hides them" in found.notes


def test_dates_that_count_from_1904(tmp_path):
    def change(book):
        book.epoch = MAC_EPOCH

    day = (datetime(2026, 3, 9) - datetime(1904, 1, 1)).days
    rows = [["member", "cast"], ["G1", datetime(2026, 3, 9)], ["G2", day]]
    found = read("members", restyled(tmp_path / "a.xlsx", {"A": rows}, change))
    assert found.column("cast") == ["2026-03-09"] * 2


def test_a_tidy_table_keeps_its_records_whatever_is_written_round_it(sheet):
    table = "member,date,specimen,curing,strength{}\nG1,2026-03-09,cube 150,field,30{}"
    dressed = "Inspector:,A,Age:,7,Test:,T1\n" + table.format(",Technician,Peak load", ",B,675")
    found = sheet("strength", dressed)
    assert found.said() == sheet("strength", table.format("", "")).said()
    assert 'Ignored "Inspector: A"' in found.notes


@pytest.mark.parametrize(
    ("table", "readings"),
    [
        ("Tendon,Gauge,Elongation,Min,Max,Actual\nT1,35,129,120,138,100", [100]),
        ("Tendon,Gauge,Elongation,,\n,,Calc.,Actual,% Diff\nT1,35,129,100,-22", [100]),
        ("Tendon,Gauge,Design,Measured\n,,Elongation,Elongation\nT1,35,129,100", [100]),
        ("Tendon,Gauge,Elongation\n(1),(2),(3)\nT1,35,100", None),
        ("Tendon,Gauge,Elongation,Calc. Elongation\nT1,35,100,99\nT2,,,99\nT3,35,98,99", [100, 98]),
        ("Tendon,Gauge,End A (mm),End B (cm)\nT1,35,100,2", [100, 20]),
        ("Tendon,Gauge,Elongation\nT1,35,100\nGirder:,G2\nT1,35,90", None),
        ("Tendon,Gauge,Elongation\nT1,35,100\nGIRDER G2\nT1,35,90", None),
        ("Tendon,Gauge,Elongation,Min,Max,Found (mm)\nT1,35,129,120,138,100", None),
        ("Tendon,Gauge,Elongation,Elongation as found (mm)\nT1,35,129,100", None),
        ("Status,Tendon,Gauge,Elongation\nNote: ok,T1,35,129\nrequired again,T2,35,9", [129, 9]),
        ("Tendon,Gauge,Total Elongation\nT1,35,100", None),
        ("Tendon,Gauge,Elongation,\n,,North,South\nT1,35,100,20", None),
        ("Tendon,Gauge (20%),Gauge (100%),Elongation\nT1,7,35,100", None),
        ("Tendon,Gauge End A,Gauge End B,Elongation\nT1,35,35,100", None),
    ],
)
def test_the_measured_elongation_is_read_or_the_sheet_is_refused(sheet, table, readings):
    found = sheet("pulls", FACTS + table)
    assert found.faults if readings is None else found.column("reading") == readings


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Date,Test Date,Strength", "2026-03-01,2026-03-29,41"),
        ("Date (cast),Date (tested),Strength", "2026-03-01,2026-03-29,41"),
        ("Date of,,Strength\n,Casting,Testing,", "2026-03-01,2026-03-29,41"),
    ],
)
def test_the_test_date_wins_over_the_casting_date(sheet, columns, cells):
    fixed = {"specimen": "cube 150", "curing": "field"}
    found = sheet("strength", f"Pour,{columns}\nG1,{cells}", fixed=fixed)
    assert found.column("date") == ["2026-03-29"]


def test_a_bare_date_is_refused_beside_what_may_be_the_test_date(sheet):
    text = "Pour,Date,Date of 7 day test,Strength\nG1,2026-03-01,2026-03-08,30"
    found = sheet("strength", text, fixed={"specimen": "cube 150", "curing": "field"})
    assert "may be the real date" in found.faults[0]


def test_a_line_printed_for_a_duct_is_not_its_grouting(sheet):
    text = "Girder:,G1,Date:,2026-03-25\nCable,Cement (kg),Water (L)\nC1,200,84\nC2,,\nC3,200,85"
    assert sheet("grout", text).column("tendon") == ["C1", "C3"]


@pytest.mark.parametrize("label", ["After locking", "AFTER\xa0LOCK-OFF", "Seated."])
def test_a_row_after_locking_is_the_seated_reading(sheet, label):
    facts = FACTS.replace("Method:,mark", "Cable:,C1")
    found = sheet("pulls", f"{facts}Stage,Gauge,Tail (cm)\n20%,7,2\n100%,35,12\n{label},0,11.4")
    assert found.column("seated_reading") == [None, pytest.approx(114)]


def test_a_user_names_the_ends_that_are_not_understood(sheet):
    picks = {"north": "reading end B (cm)", "columnd": "reading, end A"}
    columns = {key: parse_column_choice(KINDS["pulls"], pick) for key, pick in picks.items()}
    found = sheet("pulls", FACTS + "Tendon,Gauge,North,South (mm)\nT1,35,2,100", columns=columns)
    assert (found.column("end"), found.column("reading")) == (["A", "B"], [100, 20])


def test_a_fault_in_a_fact_is_told_once_at_its_own_row(sheet):
    text = FACTS.replace("2026-03-25", "soon") + "Tendon,Gauge,Elongation\nT1,35,9\nT2,35,9"
    (fault,) = sheet("pulls", text).faults
    assert fault.startswith('row 1, column "Date": "soon" is not a date')
    assert sheet("pulls", text, fixed={"date": "2026-03-26"}).column("date") == ["2026-03-26"] * 2


def test_a_station_that_is_not_understood_is_not_dropped_from_the_profile(sheet):
    found = sheet("tendons", "Cable,0,,Mid,,30,\n,Y,Z,Y,Z,Y,Z\nC1,900,0,200,0,900,0")
    assert any('"Mid" is not understood' in fault for fault in found.faults)


def test_a_first_pull_is_at_the_end_that_is_stressed_first(samples, tmp_path):
    schedule = "member,tendon,type,size,strands,jacking force,mu,K,anchor set,length,ends\n"
    import_text(
        samples, "tendons", schedule + "L2,R1,unbonded,12.7 strand,1,140,0.07,0.003,6,40,B then A"
    )
    head = "Pour:,L2,Date:,2026-03-25,Jack:,M20,Method:,mark\nTendon,Gauge,1st Pull,2nd Pull\n"
    pulled = import_text(samples, "pulls", head + "R1,35,240,20\nS4,35,37,0").records
    assert [(one.end, one.reading) for one in pulled] == [("B", 240), ("A", 20), ("A", 37)]
    (tmp_path / "again.csv").write_text(head + "S4,35,37,5", encoding="utf-8")
    faults = import_file(samples, KINDS["pulls"], tmp_path / "again.csv").faults
    assert (faults[-1].label, faults[-1].cause[:19]) == ("2nd Pull", "S4 has one live end")


def test_tabs_are_read_together_only_if_each_has_its_own_subject(tmp_path):
    def tab(cable, *rows):
        return [FACTS.strip().split(","), ["Cable:", cable], ["Gauge", "Elongation"], *rows]

    path, first = tmp_path / "a.xlsx", tab("C1", [35, 100])
    found = read("pulls", save({"Blank": tab(None), "1": first, "2": tab("C2", [35, "x"])}, path))
    assert [one.tendon for one in found.records] == ["C1"]
    assert found.faults == ['row 4, column "Elongation": "x" is not a number (in the sheet "2")']
    for other in (tab("C1", [35, 90]), tab(None, [35, 90])[1:]):
        with pytest.raises(FileError, match="--sheet"):
            read("pulls", save({"1": first, "2": other}, path))


def test_the_kind_is_proposed_from_the_headers(tmp_path):
    def proposed(path):
        return propose_kind(KINDS.values(), path, ImportOptions()).kind.name

    assert [proposed(SAMPLES / f"{kind}.csv") for kind in SAMPLE_ORDER] == list(SAMPLE_ORDER)
    for maker in MAKERS:
        form = maker(random.Random(1))
        assert proposed(save(form.tabs, tmp_path / "a.xlsx")) == form.kind


@pytest.mark.parametrize(
    ("table", "mm"),
    [
        ("Cable,Gauge,Calc. Elong. (in),Elong.\nC1,35,7 1/4,7\n", 177.8),
        ("All elongations are in cm.\nCable,Gauge,Elongation\nC1,35,19.8\n", 198),
        ("Cable,Gauge,Elongation\nC1,35,19.8\n\nNote: extension measured in cm\n", 198),
        ("All elongations are in cm\nCable,Gauge,Elongation (mm)\nC1,35,198\n", 198),
        ("Cable,Gauge,Elongation,Remarks\nC1,35,198,old elongation in cm\n", 198),
    ],
)
def test_a_bare_reading_takes_the_unit_that_the_sheet_states(sheet, table, mm):
    assert sheet("pulls", FACTS + table).column("reading") == pytest.approx([mm])


def test_two_stated_units_are_a_doubt(sheet):
    table = "Cable,Gauge,Calc. Elong. (in),Calc. Elong. (mm),Elong.\nC1,35,7,178,7\n"
    assert "speaks of in and mm" in sheet("pulls", FACTS + table).faults[0]


def test_each_stages_gain_is_not_taken_for_the_rams_reading(sheet):
    head = FACTS.replace("mark", "ram") + "Cable,Pressure,Elongation,Cumulative elongation\n"
    gains = head + "C1,7,0,0\n,14,40,40\n,21,41,81\n,35,82,163\n"
    assert '--column "column D=reading"' in sheet("pulls", gains).faults[0]
    settled = sheet("pulls", gains, columns={"columnd": "reading"})
    assert settled.column("reading") == [0, 40, 81, 163]
    travel = head + "C1,7,20,0\n,14,60,40\n,21,101,81\n"
    assert sheet("pulls", travel).column("reading") == [20, 60, 101]


def test_an_applied_pressure_is_read_beside_the_required_one(sheet):
    table = "Cable,Gauge Pressure,,Elongation,\n,Required,Applied,Design,Actual\nC1,35,34,202,198\n"
    assert sheet("pulls", FACTS + table).column("gauge") == [34]


def test_min_after_a_time_is_minutes(sheet):
    table = "Girder:,G1,Date:,2026-03-28\nDuct No,Holding time (min)\nC1,2\n"
    assert sheet("grout", table).column("hold_time") == [120]


@pytest.mark.parametrize(
    "label", ["Specified", "Reqd. at transfer", "f'ci", "Characteristic strength"]
)
def test_a_specified_strength_below_the_cubes_is_not_a_specimen(sheet, label):
    head = "Specimen:,cube 150,Curing:,field\nGirder,Test date,Cube No,Strength\n"
    found = sheet("strength", f"{head}G1,2026-03-20,1,30\n,,2,31\n,,{label},45\n")
    assert found.column("strength") == [30, 31]


def test_a_row_of_design_values_is_not_a_pull(sheet):
    head = FACTS + "Cable,Item,Gauge,Elongation\n"
    found = sheet("pulls", head + "C1,Design,35,202\n,Actual,35,180\nC2,Design,35,202\n")
    assert (found.column("tendon"), found.column("reading")) == (["C1"], [180])
    alone = head + "C1,As per drawing,35,202\n"
    assert "--skip-rows 3 or --keep-rows 3" in sheet("pulls", alone).faults[0]
    assert sheet("pulls", alone, keep_rows={3}).column("reading") == [202]


def test_two_jacks_side_by_side_are_not_averaged(sheet):
    table = "Gauge (bar),Load (kN) Jack 1,Load (kN) Jack 2\n100,550,530\n200,1100,1070\n"
    found = sheet("jacks", "Jack No.:,J1\n" + table)
    assert found.faults and not found.records


def test_a_remark_on_temperatures_gives_the_grouts_unit(sheet):
    table = "Girder:,G1,Date:,2026-03-28\nAll temperatures in °F\nDuct No,Grout temp\nC1,50\n"
    assert sheet("grout", table).column("grout_temperature") == pytest.approx([10])
