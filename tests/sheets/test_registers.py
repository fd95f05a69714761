"""Dates, means and spare columns of registers, stressing records and certificates."""

import pytest

CUBES = "Specimen:,cube 150,Curing:,field\n"
PULL = "member,tendon,date,jack,method,gauge,reading,{}\nG1,C1,2026-03-25,J1,mark,40,120,{}\n"
FORM = "Girder:,G1\n" + PULL.replace("member", "Sl").replace("G1", "1")
JACK = "Jack:,J1,Calibration date:,2026-03-01\n"


def days(found):
    return [str(day)[:10] for day in found.column("date")]


def test_casting_plus_age_wins_over_a_bare_date(sheet):
    text = "Date:,2026-04-20,Date of casting:,2026-03-02\nMember,Age,Strength\nG1,7,30\nG1,28,45\n"
    assert days(sheet("strength", CUBES + text)) == ["2026-03-09", "2026-03-30"]


def test_ages_side_by_side_at_a_location(sheet):
    text = "Location,Date cast,7-day strength (MPa),28 days (MPa)\nG1,2026-03-02,30,45\n"
    found = sheet("strength", CUBES + text)
    assert days(found) == ["2026-03-09", "2026-03-30"]
    assert found.column("member") == ["G1", "G1"]
    assert sheet("strength", CUBES + text.replace("Date cast", "Test date")).faults


def test_an_unlabelled_mean_is_no_specimen(sheet):
    head = CUBES + "Test date:,2026-03-09\nMember,Sl,Strength\n"
    found = sheet("strength", head + "G1,1,40\n,2,41\n,3,44\n,,41.7\n")
    assert len(found.said()) == 3 and "mean of the specimens" in found.notes
    assert len(sheet("strength", head + "G1,1,40\n,2,42\n,3,41\n").said()) == 3
    assert len(sheet("strength", head + "G1,,40\nG2,,42\n,,41\n").said()) == 3
    unnumbered = head + "G1,,40\n,,41\n,,44\n,,41.7\n"
    assert "--skip-rows 7" in sheet("strength", unnumbered).faults[0]
    assert len(sheet("strength", unnumbered, keep_rows={7}).said()) == 4


@pytest.mark.parametrize("header", ["Slip (mm)", "Restress elongation"])
def test_figures_that_could_hide_a_fail_are_not_ignored(sheet, header):
    assert sheet("pulls", FORM.format(header, 9)).outcome == "queried"
    assert sheet("pulls", FORM.format(header, 0)).outcome == "read"
    assert sheet("pulls", FORM.format(header, 9), columns={"columnh": "(ignore)"}).outcome == "read"


def test_a_tidy_table_with_such_a_column_still_imports(sheet):
    assert sheet("pulls", PULL.format("Slip (mm)", 9)).said()


def test_the_rising_run_is_read(sheet):
    both = "Gauge (MPa),Increasing load (kN),Decreasing load (kN)\n10,300,320\n20,600,630\n"
    rising = "Gauge (MPa),Load (kN)\n10,300\n20,600\n"
    assert sheet("jacks", JACK + both).said() == sheet("jacks", JACK + rising).said()


def test_two_jacks_on_a_certificate_are_named(sheet):
    text = JACK + "Gauge (MPa),Jack 1 (kN),Jack 2 (kN)\n10,300,320\n20,600,630\n"
    assert "several jacks" in " ".join(sheet("jacks", text).faults)
    assert sheet("jacks", text, columns={"columnb": "force, (kN)"}).said()
