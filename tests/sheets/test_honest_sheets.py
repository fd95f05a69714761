"""A plan, a limit or an instruction passes in silence, and trouble that resembles it does not."""

import pytest

import fieldkit
from tests.sheets.test_doubtful_layouts import ENDS
from tests.sheets.test_dropped_figures import GROUT, POINTS, PULLS, STAGES, with_column


@pytest.mark.parametrize(
    ("label", "value", "expected"),
    [
        ("Slip considered", "6 mm", "read"),
        ("Slip not more than (mm)", 6, "read"),
        ("Wedge slip (as per drawing)", "6 mm", "read"),
        ("Issue slip no.", 4471, "read"),
        ("Max. pressure (+5%) (MPa)", 31.5, "read"),
        ("Wedges seated evenly with no slippage?", "Yes", "read"),
        ("Slip within permissible limit", "Yes", "read"),
        ("Restress required (Yes/No)", "No", "read"),
        ("No. of broken wires", "No", "read"),
        ("Wedges seated evenly with no slippage?", "No", "queried"),
        ("Slip within limit (Y/N)", "N", "queried"),
        ("Slip not within limit", "Y", "queried"),
        ("Restress required (Y/N)", "Y", "queried"),
        ("Slip by the foreman's tape", 25, "queried"),
        ("Slip after 24 hrs (mm)", 25, "queried"),
        ("Slip at end B", 25, "queried"),
        ("Broken strand no.", 3, "queried"),
        ("Any broken strands?", "Yes", "queried"),
    ],
)
def test_only_what_was_observed_is_queried(sheet, label, value, expected):
    line = f"{label}:,{value}\n"
    for text in (with_column(label, value), PULLS + line + STAGES, f"{PULLS}{STAGES}\n{line}"):
        assert sheet("pulls", text).outcome == expected, text


@pytest.mark.parametrize(
    ("remark", "expected"),
    [
        ("Slip to be checked after 24 hours.", "read"),
        ("Slip within limit", "read"),
        ("Slip checked, OK", "read"),
        ("0 broken wires", "read"),
        ("Location: Slip road 2", "read"),
        ("Legend: B = Broken strand, S = Slipped", "read"),
        ("10 broken wires", "queried"),
        ("Slip checked, not OK", "queried"),
        ("Slip not within limit", "queried"),
        ("1 wire broken within limit", "queried"),
        ("1 strand broken, OK", "queried"),
        ("1 strand broken to be replaced", "queried"),
    ],
)
def test_a_remark_that_reports_nothing_gets_no_warning(sheet, remark, expected):
    for text in (with_column("Remarks", f'"{remark}"'), f'{PULLS}{STAGES}\n"{remark}"\n'):
        assert sheet("pulls", text).outcome == expected, text


def test_an_elongation_as_per_the_drawing_is_not_the_reading(sheet):
    text = f"{PULLS}Cable,Pressure (MPa),Elongation (as per drawing) (mm)\nC1,30,184\n"
    assert sheet("pulls", text).faults


def test_a_legends_letter_in_a_row_is_warned_of(sheet):
    text = with_column("Remarks", "B") + '\n"Legend: B = Broken strand, S = Slipped"\n'
    assert 'cell D3 says "B"' in sheet("pulls", text).notes


def test_a_row_of_slips_is_queried_by_its_label(sheet):
    text = PULLS + STAGES + ",Slip at locking,,{}\n"
    found = sheet("pulls", text.format(6))
    assert found.outcome == "queried" and 'row 5 has "6" for "Slip at locking"' in found.notes
    assert sheet("pulls", text.format(6), skip_rows={5}).column("reading") == [37, 184]
    assert sheet("pulls", text.format(0)).column("reading") == [37, 184]


@pytest.mark.parametrize(("net", "expected"), [(189, "read"), (170, "queried")])
def test_a_net_elongation_may_be_the_sum_of_both_ends(sheet, net, expected):
    head = "Cable,End,Gauge (MPa),Elongation (mm),Net elongation (mm)\n"
    assert sheet("pulls", f"{PULLS}{head}C1,A,30,95,{net}\n,B,30,94,\n").outcome == expected


@pytest.mark.parametrize(
    ("ends", "jacks"), [("End A,,End B", ["J1", "J2"]), ("End B,,End A", ["J2", "J1"])]
)
def test_facts_under_the_names_of_the_ends_are_each_that_ends(sheet, ends, jacks):
    top = f"Girder:,G1,Date:,2026-03-25,Method:,total\n{ends}\nJack No.:,J1,Jack No.:,J2\n"
    assert sheet("pulls", top + ENDS.format("End A", "End B")).column("jack") == jacks


@pytest.mark.parametrize(
    "footer", ["Master proving ring:,PR-3,Calibrated on:", "Load cell used\nDate of calibration:"]
)
def test_the_reference_has_a_calibration_date_of_its_own(sheet, footer):
    text = f"Jack:,J9,{{}}:,2026-02-13\n{POINTS}\n{footer},2025-11-01\n"
    assert sheet("jacks", text.format("Date of calibration")).column("calibrated") == ["2026-02-13"]
    assert sheet("jacks", text.format("Date")).faults


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("Approved W/C ratio:,0.42", "read"),
        ("W/C ratio (trial mix):,0.42", "read"),
        ("W/C ratio:,1:2.5", "read"),
        ("W/C ratio:,1:2", "queried"),
        ("W/C ratio by the foreman:,0.5", "queried"),
    ],
)
def test_only_the_ratio_that_was_used_must_agree(sheet, line, expected):
    text = f"{GROUT}{line}\nCable,Cement (kg),Water (L)\nC1,100,40\n"
    assert sheet("grout", text).outcome == expected


def test_water_may_include_its_ice(sheet):
    text = GROUT + "Cable,Cement (kg),Water incl. ice (L),{}\nC1,100,40,10\n"
    found = sheet("grout", text.format("Ice (kg)"))
    assert (found.column("water"), found.column("ice"), found.outcome) == ([40], [None], "read")
    assert sheet("grout", text.format("Water (L)")).outcome == "queried"


@pytest.mark.parametrize(
    ("line", "is_cube"),
    [
        ("Cube size:,150 x 150 x 150 mm", True),
        ("Cube size:,150 mm", True),
        ("Specimen size:,150mm x 150mm x 150mm", True),
        ("Specimen size:,150 mm", False),
        ("Cylinder size:,150 mm", False),
    ],
)
def test_a_cubes_size_names_the_specimen(sheet, line, is_cube):
    found = sheet(
        "strength", f"{line},Curing:,field\nGirder,Test date,Strength\nG1,2026-03-09,36\n"
    )
    assert found.column("specimen") == ["cube 150"] if is_cube else found.faults


def test_readings_in_another_unit_than_their_series_are_refused(tmp_path):
    def load(kind, text):
        (tmp_path / "file.csv").write_text(text, encoding="utf-8")
        project.import_file(kind, tmp_path / "file.csv")

    readings = "structure,series,date,value ({})\nBr,sag,2026-04-01,1.2\n"
    with fieldkit.Project.create(tmp_path / "a.fieldkit", rules="bnbc") as project:
        load("structures", "structure,category\nBr,A\n")
        load("series", "structure,series,unit,threshold\nBr,sag,mm,20\n")
        with pytest.raises(fieldkit.FieldkitError, match="is kept in mm"):
            load("monitoring", readings.format("in"))
        load("monitoring", readings.format("millimetres"))
