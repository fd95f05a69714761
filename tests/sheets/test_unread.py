"""What was not read is asked about if it could bear on a verdict, and a good sheet asks nothing."""

import pytest

from tests.sheets.test_dropped_figures import PULLS, STAGES, TIDY, with_column

CUBES = "member,date,specimen,curing,strength,{}\n"
CUBE = "G1,2026-03-09,cube 150,field,{},{}\n"


@pytest.mark.parametrize(
    ("header", "cell", "outcome"),
    [
        ("Pull-back (mm)", 12, "watched"),
        ("Correction", "-4 mm", "watched"),
        ("", 12, "watched"),
        ("Result", "REJECTED", "watched"),
        ("Accepted (Y/N)", "N", "watched"),
        ("Observation", "concrete cracked at the anchor", "queried"),
        ("Observation", "wire snapped", "queried"),
        ("Pull-back (mm)", 0, "read"),
        ("Result", "OK", "read"),
        ("Observation", "no cracks", "read"),
        ("Accepted (Y/N)", "Y", "read"),
        ("Sl. No.", 17, "read"),
        ("S/N", 17, "read"),
        ("Reel #", 88123, "read"),
        ("Color Code", "RED", "read"),
        ("Witnessed on", "26/03/2026", "read"),
        ("Witnessed on", "26.03.2026", "read"),
        ("Witnessed on", "2026-03-26", "read"),
        ("Start", "10:30", "read"),
        ("Ambient temp (°C)", 31, "read"),
        ("Calculated Elongation", 180, "read"),
        ("% Diff", 2.2, "read"),
        ("Signature", "A. K.", "read"),
    ],
)
def test_an_unread_column(sheet, header, cell, outcome):
    for text in (with_column(header, cell), TIDY.format(header, cell)):
        assert sheet("pulls", text).outcome == outcome, text


@pytest.mark.parametrize(
    ("line", "outcome"),
    [
        ("Correction to all readings:,-12 mm", "watched"),
        ("Stressed by:,Crew 1,Date:,2026-03-25", "read"),
        ("Inspector's licence no.:,4471", "read"),
        ("Design elongation:,180", "read"),
        ("Page:,1", "read"),
        ("Note: tolerance is 7% as in clause 5.2", "read"),
    ],
)
def test_a_line_below_the_table(sheet, line, outcome):
    assert sheet("pulls", f"{PULLS}{STAGES}\n{line}\n").outcome == outcome


@pytest.mark.parametrize(
    ("answer", "outcome"), [("Yes", "read"), ("2 bar", "read"), ("No", "queried")]
)
def test_a_test_for_leaks_is_no_leak(sheet, answer, outcome):
    text = f"member,tendon,date,cement,water,Leak test\nG1,C1,2026-03-28,100,40,{answer}"
    assert sheet("grout", text).outcome == outcome


def test_a_confirmed_column_is_still_searched_for_trouble(sheet):
    assert sheet("pulls", with_column("Loss", 12), confirmed={"loss"}).outcome == "read"
    assert (
        sheet("pulls", with_column("Loss", "wire broke"), confirmed={"loss"}).outcome == "queried"
    )


def test_trouble_is_found_in_any_kind_and_a_broken_cylinder_is_none(sheet):
    text = CUBES.format("Seen") + CUBE.format(30, "{}")
    assert sheet("strength", text.format("blow-out at anchor")).outcome == "queried"
    assert sheet("strength", text.format("broken at 7 days")).outcome == "read"


@pytest.mark.parametrize(
    ("header", "labels", "tests"),
    [
        ("Set #", "1122", ["", "", "2", "2"]),
        ("Set No.", "A B ", ["", "", "2", "2"]),
        ("Truck", "7799", ["", "", "2", "2"]),
        ("Set #", "1111", [""] * 4),
        ("Sample No.", "1234", [""] * 4),
        ("Sample No.", "1212", [""] * 4),
    ],
)
def test_sets_of_specimens_are_separate_tests(sheet, header, labels, tests):
    rows = (CUBE.format(mpa, label) for mpa, label in zip((33, 32, 26, 27), labels, strict=True))
    found = sheet("strength", CUBES.format(header) + "".join(rows))
    assert found.column("test") == tests and found.outcome == "read"


def test_a_column_of_units_serves_any_reading(sheet):
    text = CUBES.format("Unit") + CUBE.format(300, "kg/cm2") + CUBE.format(30, "MPa")
    assert sheet("strength", text).column("strength") == pytest.approx([29.41995, 30])


def test_a_design_value_above_the_header_gives_the_unit(sheet):
    text = f"{PULLS}Design elongation (in):,7.25\nCable,Gauge,Elongation\nC1,35,7\n"
    assert sheet("pulls", text).column("reading") == pytest.approx([177.8])


def test_a_stage_may_say_what_it_is_a_share_of(sheet):
    headers = "Gauge @ {0}% Jacking Force (psi),Tail Length @ {0}% Gauge (in)"
    text = f"{PULLS}Cable,{headers.format(20)},{headers.format(100)}\nC1,1400,4,7000,13\n"
    assert sheet("pulls", text).column("reading") == pytest.approx([101.6, 330.2])


@pytest.mark.parametrize(("stated", "outcome"), [(144, "read"), (100, "queried")])
def test_a_measured_elongation_beside_its_tails_is_checked_against_them(sheet, stated, outcome):
    head = "Cable,Gauge (20%),Tail (20%),Gauge (100%),Tail (100%),Measured Elongation\n"
    assert sheet("pulls", f"{PULLS}{head}C1,6,25,30,169,{stated}\n").outcome == outcome


def test_a_row_with_nothing_in_the_columns_that_are_read_is_noted(sheet):
    assert "are blank: row 3" in sheet("members", "Road,member\nR1,G1\nR7,\n").notes
