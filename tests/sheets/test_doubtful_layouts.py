"""Layouts in which one value could serve twice, or words elsewhere change what a column means."""

import pytest
from openpyxl import load_workbook

from tests.sheets.reading import read
from tests.sheets.site_forms import save

PULLS = "Girder:,G1,Date:,2026-03-25,Method:,total\n"
ENDS = "Cable,{},,{},\n,Pressure,Elongation (mm),Pressure,Elongation (mm)\nC1,30,95,31,94\n"
CUBES = "Specimen:,cube 150,Curing:,field\n"
STEEL = {"member": "G1", "type": "bonded", "size": "12.7 strand", "strands": "12", "mu": "0.2"}
STEEL |= {"jacking_force": "1500", "wobble": "0.002", "anchor_set": "6"}


def test_two_values_for_one_fact_are_refused(sheet):
    table = ENDS.format("End A", "End B")
    assert '--set "jack=' in sheet("pulls", f"{PULLS}Jack No:,J1,J3\n{table}").faults[0]
    assert sheet("pulls", f"{PULLS}Jack No:,J1,250 t\n{table}").column("jack") == ["J1", "J1"]


def test_a_record_is_not_joined_to_headers_that_start_with_an_ordinal(sheet):
    head = "Stage,1st Pull Gauge,1st Pull Elongation in cm,2nd Pull Gauge,2nd Pull Elongation in cm"
    text = f"{PULLS}Jack:,J1,Cable:,C1\n\nSl,{head},Remarks\n1,0%,0,2,0,2\n2,100%,30,12,30,13\n"
    assert sheet("pulls", text.replace("total", "ram")).column("reading") == [20, 20, 120, 130]


def test_a_header_names_the_jack_at_its_end(sheet):
    found = sheet("pulls", f"{PULLS}Jack No:,J1\n" + ENDS.format("End A", "End B (Jack J3)"))
    assert found.column("jack") == ["J1", "J3"]


def test_ends_under_unknown_labels_are_asked_for(sheet):
    text = f"{PULLS}Jack No:,J1\n" + ENDS.format("North", "South")
    assert '"North" is not known as an end' in sheet("pulls", text).faults[0]
    picks = ("gauge,end B", "reading,end B", "gauge,end A", "reading,end A")
    columns = {f"column{letter}": pick for letter, pick in zip("bcde", picks, strict=True)}
    assert sheet("pulls", text, columns=columns).column("reading") == [94, 95]


@pytest.mark.parametrize(("cells", "is_refused"), [("D3:D4", True), ("C3:C4", False)])
def test_only_a_gauge_may_be_merged_over_both_ends(tmp_path, cells, is_refused):
    facts = [*PULLS.strip().split(","), "Jack:", "J1"]
    rows = [
        facts,
        ["Cable", "End", "Pressure", "Elongation"],
        ["C1", "A", 30, 95],
        ["C1", "B", 30, 94],
    ]
    book = load_workbook(path := save({"A": rows}, tmp_path / "a.xlsx"))
    book.active.merge_cells(cells)
    book.save(path)
    found = read("pulls", path)
    if is_refused:
        assert "cell D3 is merged" in found.faults[0]
    else:
        assert found.column("gauge") == [30, 30] and "Repeated a merged cell" in found.notes


def test_a_tabs_title_names_its_tendon(tmp_path):
    facts = [*PULLS.strip().split(","), "Jack:", "J1"]
    rows = [facts, ["Pressure", "Elongation"], [30, 184]]
    found = read("pulls", save({"C1": rows, "Cable 2": rows}, tmp_path / "a.xlsx"))
    assert found.column("tendon") == ["C1", "2"]
    assert read("pulls", save({"Sheet1": rows}, tmp_path / "a.xlsx")).faults


def test_cubes_are_not_read_as_cylinders(sheet):
    table = "Girder,Test date,Cube 1 (MPa),Cube 2 (MPa)\nG1,2026-03-09,32,33\n"
    found = sheet("strength", CUBES.replace("cube 150", "cylinder") + table)
    assert "speaks of a cube" in found.faults[0]


def test_specimens_with_no_unit_are_strengths_unless_the_sheet_says_otherwise(sheet):
    table = "Girder,Test date,Cube 1,Cube 2,{}\nG1,2026-03-09,70,72,71\n"
    assert sheet("strength", CUBES + table.format("Average")).column("strength") == [70, 72]
    assert sheet("strength", CUBES + table.format("Average load")).column("load") == [70, 72]
    assert sheet("strength", f"{CUBES}Register,,Weight\n" + table.format("Mean")).faults
    assert sheet("strength", CUBES + table.format("Cube 1")).faults


def test_each_row_of_specimens_is_a_test(sheet):
    table = "Girder,Test date,Cube 1 (MPa),Cube 2 (MPa)\nG1,2026-03-09,34,35\nG2,2026-03-09,31,32\n"
    before = sheet("strength", CUBES + table)
    found = sheet("strength", CUBES + table + "G1,2026-03-09,27,28\n")
    assert found.column("test") == ["", "", "", "", "2", "2"]
    assert found.said()[:4] == before.said()


def test_a_pour_date_and_an_age_give_the_test_date(sheet):
    found = sheet("strength", CUBES + "Girder,Date of Pour,Age,Strength\nG1,2026-03-01,28,45\n")
    assert found.column("date") == ["2026-03-29"]


def test_runs_too_large_to_average_are_refused(sheet):
    text = "Jack:,J9\nGauge (MPa),Run 1 (kN),Run 2 (kN)\n10,1e308,1e308\n"
    assert any("cannot be averaged" in fault for fault in sheet("jacks", text).faults)


def test_two_gauges_are_not_averaged(sheet):
    text = "Jack:,J9\nLoad (kN),Gauge 1 (MPa),Gauge 2 (MPa)\n500,10,11\n1000,20,22\n"
    assert "one of several gauges" in sheet("jacks", text).faults[0]
    (points,) = sheet("jacks", text, columns={"columnc": "gauge"}).column("points")
    assert [point.gauge for point in points] == [11, 22]


@pytest.mark.parametrize(
    "text",
    [
        "All dimensions are in metres\nCable,X,Y\nC1,0,1.1\n,30,0.2\n",
        "All dimensions are in cm\nCable,X,Y\nC1,0,110\n,3000,20\n",
        "Cable,X (m),Y\nC1,0,110\n,30,20\n\nNote: all ordinates are in cm\n",
        "Cable,0,,3000,\n,Y,Z,Y,Z\nC1,110,0,20,0\n\nNote: all dimensions in cm\n",
    ],
)
def test_a_remark_gives_the_unit_of_ordinates(sheet, text):
    (points,) = sheet("tendons", text, fixed=STEEL).column("points")
    assert [n for point in points for n in (point.x, point.height)] == pytest.approx(
        [0, 1100, 30, 200]
    )


def test_a_tidy_schedule_keeps_its_lengths_and_gets_a_warning(sheet):
    found = sheet("tendons", "All dimensions are in mm\ntendon,length\nC1,30\n", fixed=STEEL)
    assert found.column("segments")[0][0].length == 30 and found.notes.startswith("Warning")


@pytest.mark.parametrize(
    ("origin", "is_refused"),
    [("mid span", True), ("centre line", True), ("centre of bearing", False)],
)
def test_stations_from_the_middle_are_refused(sheet, origin, is_refused):
    text = f"Ordinates (mm) at distance from {origin} (m)\nCable,0,,15,\n,Y,Z,Y,Z\nC1,200,0,900,0\n"
    assert bool(sheet("tendons", text, fixed=STEEL).faults) == is_refused


def test_a_remark_gives_the_unit_of_a_tidy_tables_gauge(sheet):
    table = "member,tendon,date,jack,method,gauge,reading\nG1,C1,2026-03-25,J1,total,306,184\n"
    assert (
        'Took kg/cm2, from row 1, for "gauge"'
        in sheet("pulls", "Pressure in kg/cm2\n" + table).notes
    )


def test_a_bare_temperature_takes_the_scale_of_the_others(sheet):
    text = "Girder:,G1,Date:,2026-03-28\nCable,Grout Temp (°F),Concrete Temp\nC1,70,50\n"
    assert sheet("grout", text).column("member_temperature") == pytest.approx([10])


def test_the_waters_temperature_is_not_its_amount(sheet):
    head = "Cable,Water (L),Temperature (°C),,,\n,,Air,Water,Grout,Concrete\n"
    (duct,) = sheet("grout", f"Girder:,G1,Date:,2026-03-28\n{head}C1,40,36,12,33,20\n").records
    assert (duct.water, duct.grout_temperature, duct.member_temperature) == (40, 33, 20)
