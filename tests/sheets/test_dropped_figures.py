"""What could change a verdict is read or doubted, wherever it stands in a sheet."""

import pytest

PULLS = "Girder:,G1,Date:,2026-03-25,Jack:,J1,Method:,ram\n"
STAGES = "Cable,Stage,Pressure (MPa),Elongation (mm)\nC1,20%,6,37\n,100%,30,184\n"
TIDY = "member,tendon,date,jack,method,gauge,reading,{}\nG1,C1,2026-03-25,J1,total,30,184,{}\n"
GROUT = "Girder:,G1,Date:,2026-03-28\n"
POINTS = "Pressure (MPa),Load (kN)\n10,500\n30,1500\n"


def with_column(header, cell):
    return f"{PULLS}Cable,Pressure (MPa),Tail (mm),{header}\nC1,30,184,{cell}\n"


@pytest.mark.parametrize("line", ["Slip: {} mm\n", "Slip:,{},mm\n", "Slip,{}\n"])
@pytest.mark.parametrize("is_above", [True, False])
def test_a_slip_above_or_below_the_table_is_queried(sheet, line, is_above):
    text = PULLS + (line + STAGES if is_above else STAGES + "\n" + line)
    found = sheet("pulls", text.format(25))
    assert found.outcome == "queried" and found.notes.count("Warning") == 1
    assert '--column "Slip="' in found.notes
    ignored = sheet("pulls", text.format(25), columns={"slip": "(ignore)"})
    assert ignored.column("reading") == [37, 184] and ignored.outcome == "read"
    for nothing in ("0", "nil", "0.0"):
        found = sheet("pulls", text.format(nothing))
        assert found.said() and "Warning" not in found.notes


@pytest.mark.parametrize(
    "line", ["Permissible slip: 6 mm", "Max slip:,6", "Slip No.:,1041", "Max pressure:,45", "Slip:"]
)
def test_a_limit_or_a_blank_above_the_table_is_no_trouble(sheet, line):
    found = sheet("pulls", f"{PULLS}{line}\n{STAGES}")
    assert found.column("reading") == [37, 184] and found.outcome == "read"


@pytest.mark.parametrize(
    ("header", "bad", "good"),
    [
        ("No. of broken wires", 7, "nil"),
        ("Strand slipped", "yes", "no"),
        ("Initial Mark (mm)", 55, 0),
        ("Net Elong (cm)", 16, 18.4),
        ("Max Pressure Reached (bar)", 370, 300),
    ],
)
def test_a_column_that_could_change_a_verdict_is_queried(sheet, header, bad, good):
    found = sheet("pulls", with_column(header, bad))
    assert found.outcome == "queried" and f'--column "{header}="' in found.notes
    sound = sheet("pulls", with_column(header, good))
    assert sound.column("reading") == [184] and sound.outcome == "read"
    ignored = sheet("pulls", with_column(header, bad), columns={"columnd": "(ignore)"})
    assert ignored.said() and ignored.outcome == "read"


def test_a_slip_on_a_line_with_no_reading_is_queried(sheet):
    assert sheet("pulls", with_column("Slip", "") + "C1,,,25\n").outcome == "queried"


def test_two_marks_beside_their_difference_are_no_trouble(sheet):
    text = with_column("Initial Reading (mm),Final Reading (mm)", "50,234")
    found = sheet("pulls", text)
    assert found.column("reading") == [184] and found.outcome == "read"


def test_a_tidy_table_keeps_its_records_and_gets_a_warning(sheet):
    plain = sheet("pulls", TIDY.format("", "")).said()
    outcomes = {"Broken wires": "queried", "Wedge draw-in": "watched", "Net elongation": "watched"}
    for header, outcome in outcomes.items():
        found = sheet("pulls", TIDY.format(header, 7))
        assert found.said() == plain and found.notes.startswith("Warning: cell H2")
        assert found.outcome == outcome


def test_the_wedges_draw_in_is_the_measured_set(sheet):
    assert sheet("pulls", with_column("Wedge draw-in (mm)", 25)).column("measured_set") == [25]
    dead = sheet("pulls", with_column("Wedge draw-in (dead end) (mm)", 6))
    assert (dead.column("draw_in"), dead.column("measured_set")) == ([6], [None])


def test_trouble_in_words_below_the_table_is_warned_of(sheet):
    assert (
        'row 6 has "two" for "Wires broken"'
        in sheet("pulls", f"{PULLS}{STAGES}\nWires broken:,two").notes
    )


@pytest.mark.parametrize(("net", "is_read"), [(144, True), (180, True), (138, True), (126, False)])
def test_a_net_elongation_may_be_from_the_first_stage_or_from_zero(sheet, net, is_read):
    head = "Cable,Gauge (20%),Tail (20%),Gauge (100%),Tail (100%),Anchor set,Net Elong (mm)\n"
    found = sheet("pulls", f"{PULLS}{head}C1,6,25,30,169,6,{net}\n")
    assert found.outcome == ("read" if is_read else "queried")


def test_a_row_max_above_every_gauge_is_queried(sheet):
    text = PULLS + STAGES + ",Max,36,221\n"
    found = sheet("pulls", text)
    assert found.outcome == "queried" and 'row 5 has "36"' in found.notes
    assert sheet("pulls", text, keep_rows={5}).column("gauge") == [6, 30, 36]
    for sound in (text + ",Min,28,170\n", text.replace("36", "30")):
        found = sheet("pulls", sound)
        assert found.column("gauge") == [6, 30] and found.outcome == "read"


def test_a_maximum_beside_its_minimum_is_a_limit(sheet):
    assert sheet("pulls", with_column("Min Pressure,Max Pressure", "28,32")).outcome == "read"


@pytest.mark.parametrize(
    ("remark", "is_trouble"),
    [
        ("1 strand broken", True),
        ("slip 0.5 mm", True),
        ("strand no. 3 snapped at 10:00 and not replaced", True),
        ("no slip but wire broke", True),
        ("no slip", False),
        ("Slip: nil", False),
        ("slip 0 mm", False),
        ("OK", False),
    ],
)
def test_a_remark_of_trouble_asks_for_an_event(sheet, remark, is_trouble):
    footer = f"{PULLS}{STAGES}\nNote: {remark}\n"
    for text in (with_column("Remarks", remark), TIDY.format("Status", remark), footer):
        found = sheet("pulls", text)
        assert found.said()
        assert (found.notes.startswith("Warning") and "as an event" in found.notes) == is_trouble


def test_a_remark_that_contradicts_the_curing_is_queried(sheet):
    text = "Specimen:,cube 150,Curing:,{}\nGirder,Test date,Strength,Remarks\nG1,2026-03-09,36,{}\n"
    found = sheet("strength", text.format("field", "Lab cured"))
    assert found.outcome == "queried" and "contradicts the row's curing" in found.notes
    assert sheet("strength", text.format("lab", "lab cured")).column("curing") == ["lab"]
    assert sheet("strength", text.format("field", "sent to lab")).column("curing") == ["field"]


@pytest.mark.parametrize(
    ("columns", "cells", "fault"),
    [
        ("Cement (kg),Water (L),Ice blocks", "100,40,10", "Count it in the water"),
        ("Cement (kg),Water (L),Ice (kg),W/C", "100,40,10,0.5", ""),
        ("Bags,Water (L),W/C", "4,84,0.42", ""),
        ("Cement (bags),Water (L),W/C", "4,84,0.52", "do not bear out"),
        ("Cement (kg),Water (L),Ice (kg)", "100,40,0", ""),
        ("Cement (kg),Water (L),W/C ratio", "100,40,0.52", "do not bear out"),
        ("Cement (lb),Water (gal),W/C ratio", "94,4.5,0.40", ""),
        ("Cement (kg),Water (L),Max W/C", "100,40,0.45", ""),
        ("Grout temp,Water/cement ratio", "25,0.52", "do not bear out"),
    ],
)
def test_all_of_a_grouts_water_is_counted(sheet, columns, cells, fault):
    found = sheet("grout", f"{GROUT}Cable,{columns}\nC1,{cells}\n")
    assert found.outcome == ("queried" if fault else "read") and fault in found.notes


def test_a_jacks_efficiency_is_read_and_so_is_its_expiry(sheet):
    found = sheet(
        "jacks", "Jack,Unit,Ram area,Jack efficiency,Valid upto\nJ9,bar,500,92%,2026-03-01"
    )
    assert found.column("efficiency") == [92]
    assert found.column("valid_until") == ["2026-03-01"] and found.outcome == "read"
    tidy = "Jack,Unit,Ram area\nJ9,bar,500\n"
    assert sheet("jacks", f"Valid upto:,2026-03-01\n{tidy}").column("valid_until") == ["2026-03-01"]
    for label in ("Valid upto", "Due date"):
        assert sheet("jacks", f"Jack:,J9\n{POINTS}\n{label}:,2026-03-01\n").outcome == "queried"
    below = "Jack:,J9\nUnit,Ram area\nbar,500\n\nJack efficiency:,92%\n"
    found = sheet("jacks", below)
    assert found.outcome == "queried" and '--set "efficiency=' in found.notes


def test_a_calibration_date_below_must_agree_with_the_date_on_top(sheet):
    text = "Jack:,J9,Date:,2026-02-13\n" + POINTS + "\n{}\n"
    (fault,) = sheet("jacks", text.format("Date of calibration:,2025-06-01")).faults
    assert '--set "calibrated=' in fault
    for footer in ("Date of calibration:,13.02.2026", "Name:,A. Khan,Date:,2026-02-20"):
        assert sheet("jacks", text.format(footer)).column("calibrated") == ["2026-02-13"]


def test_an_anchorage_slip_is_the_designs_on_top_and_the_measured_set_in_a_column(sheet):
    found = sheet("pulls", f"{PULLS}Anchorage slip:,6 mm\n{STAGES}")
    assert found.column("reading") == [37, 184] and found.outcome == "read"
    assert sheet("pulls", with_column("Anchorage slip (mm)", 7)).column("measured_set") == [7]
