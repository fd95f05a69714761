"""The list sheets. Figures for the samples come from a numerical model of the tendon."""

from datetime import datetime

import pytest

from fieldkit.changes.change import Change
from fieldkit.errors import FileError
from fieldkit.export import export
from fieldkit.project.kinds import KINDS
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from tests.support import add, import_text
from tests.workbook.reading import exported, line_of, lines, listed_rows, onward, row_of, text_of


@pytest.mark.parametrize(
    ("tendon", "expected", "measured", "deviation", "flags", "verdict"),
    [
        ("C1", 214.81, 218, 1.48, ("within", "within"), "✓ PASS"),
        ("C3", 227.60, 229, 0.61, ("within", "within"), "✓ PASS"),
        ("S2", 159.26, 150, -5.82, ("OVER", "within"), "! WATCH"),
        ("S3", 159.26, 146, -8.33, ("OVER", "OVER"), "✗ FAIL"),
    ],
)
def test_the_stressing_log(sample_book, tendon, expected, measured, deviation, flags, verdict):
    row = row_of(sample_book["Stressing log"], Tendon=tendon)
    figures = row["Expected (mm)"], row["Measured (mm)"], row["Deviation (%)"]
    assert figures == pytest.approx((expected, measured, deviation), abs=0.02)
    assert (row["5% flag"], row["7% flag"], row["Elongation"]) == (*flags, verdict)
    assert row["Date"] == datetime(2026, 3, 10 if tendon[0] == "C" else 12)


def test_the_schedule_has_targets(sample_book):
    row = row_of(sample_book["Schedule"], Tendon="C2")
    elongations = row["Elongation A (mm)"], row["Elongation B (mm)"]
    assert elongations == pytest.approx((265.90, 10.02), abs=0.05)
    # 140 kN on a 40 cm² ram is 35 MPa.
    row = row_of(sample_book["Schedule"], Tendon="S4")
    assert (row["Jack"], row["Gauge target"], row["Gauge unit"]) == ("M20", 35, "MPa")


def test_the_strength_and_grouting_logs(sample_book):
    tests = [row for row in listed_rows(sample_book["Strength log"]) if row["Member today"]]
    assert [(row["Member"], row["Member today"]) for row in tests] == [
        ("G1", "✓ PASS"),
        ("L2", "? INCOMPLETE"),
    ]
    assert (tests[0]["Mean (MPa)"], tests[0]["Required (MPa)"]) == pytest.approx(
        (33.7, 32), abs=0.05
    )
    duct = row_of(sample_book["Grouting log"], Tendon="C1")
    assert (duct["Water/cement"], duct["Grout (°C)"]) == (0.45, 32)
    assert row_of(sample_book["Grouting log"], Tendon="C3")["Verdict"] == "✗ FAIL"


def test_every_reading_is_there_in_its_own_gauge_unit(samples):
    rows = listed_rows(exported(samples, units="us")["Pull readings"])
    assert len(rows) == 10
    last = [row for row in rows if row["Jack"] == "J251"][-1]
    assert (last["Gauge"], last["Gauge unit"]) == (336.75, "bar")
    assert last["Reading (in)"] == pytest.approx(140 / 25.4)


def test_segments_are_rows_of_numbers(sample_book):
    rows = [row for row in listed_rows(sample_book["Tendon segments"]) if row["Tendon"] == "C4"]
    told = [(row["Segment"], row["Length (m)"], row["Angle (rad)"]) for row in rows]
    assert told == [(1, 3, 0.2), (2, 7, 0.02)]


def test_a_calibrations_points_say_which_calibration_they_are_of(job):
    points = "J1,bar,1,100,480,2026-02-01\nJ1,,2,400,1950,\n"
    import_text(job, "jacks", "jack,gauge unit,point,gauge,force (kN),calibrated\n" + points)
    row = row_of(exported(job)["Jack points"], Point=2)
    assert list(row.values()) == ["J1", datetime(2026, 2, 1), 2, 400, "bar", 1950]


@pytest.mark.parametrize(
    ("units", "force", "kilonewtons", "length", "millimetres"),
    [("us", "kip", 4.448222, "in", 25.4), ("mks", "tf", 9.80665, "mm", 1)],
)
def test_another_unit_system_reaches_figures_and_sentences(
    samples, units, force, kilonewtons, length, millimetres
):
    workbook = exported(samples, units=units)
    row = row_of(workbook["Stressing log"], Tendon="S3")
    assert row[f"Gauge force ({force})"] == pytest.approx(140 / kilonewtons)
    assert row[f"Measured ({length})"] == pytest.approx(146 / millimetres)
    assert not [sheet.title for sheet in workbook if " kN" in text_of(lines(sheet))]
    assert samples.rules.settings.units == "si"


def test_corrections_and_voidings_are_listed(samples):
    readings = {one.tendon: one for one in samples.store.load(Reading, "L2")}
    change = Change(samples)
    change.correct(readings["S3"], readings["S3"].changed(reading=164.0), "=digits swapped")
    change.void([readings["S2"]], "Wrong tendon")
    change.save()
    workbook = exported(samples)
    corrected = row_of(workbook["Corrections"], Reason="=digits swapped")
    assert "146 mm → 164 mm" in corrected["Change"]
    assert isinstance(corrected["Entered"], datetime)
    assert "150 mm" in row_of(workbook["Corrections"], Action="void")["Change"]
    standing = [row["Reading (mm)"] for row in listed_rows(workbook["Pull readings"])]
    assert standing[-2:] == [161, 164]


def test_a_verdict_changed_by_a_new_plan_is_shown_beside_the_one_given(samples):
    tendon = next(one for one in samples.store.load(Tendon, "L2") if one.tendon == "S3")
    change = Change(samples)
    change.correct(tendon, tendon.changed(modulus=205_000.0), "Certificate")
    change.save()
    workbook = exported(samples)
    row = row_of(workbook["Stressing log"], Tendon="S3")
    # 165.26 × 195 / 205 − 6 = 151.2 mm expected, so 146 is 3.4% short.
    assert row["Expected (mm)"] == pytest.approx(151.2, abs=0.05)
    assert (row["Elongation"], row["As recorded"]) == ("✓ PASS", "✗ FAIL")
    assert "open" in row["Disposition"]
    assert "When it was recorded, 159.3 mm was expected." in row["Remarks"]
    signed = onward(workbook["Record L2"], "Stressing")
    assert line_of(signed, "S3", "A")[-1] == "✗ FAIL"
    assert "S3: When it was recorded, 159.3 mm was expected." in text_of(signed)


def test_awkward_names_and_notes_stay_text_on_every_sheet(new_job):
    job, name = new_job(name="=1+1 & co"), "=A1/'x'"
    add(job, "jacks", jack="#N/A", gauge_unit="MPa", ram_area="40", calibrated="2026-02-01")
    import_text(
        job,
        "tendons",
        "member,tendon,type,size,strands,jacking force,mu,K,anchor set,length,angle\n"
        + "".join(
            f"{name},{t},unbonded,12.7 strand,1,140,0.07,0.0033,6,24,0.45\n" for t in ("007", "NA")
        ),
    )
    pull = {"jack": "#N/A", "method": "mark", "gauge": "35", "reading": "140", "by": "@crew"}
    add(job, "pulls", member=name, tendon="007", date="2026-03-12", notes="=1+1", **pull)
    workbook = exported(job)
    assert "Record =A1--x-" in workbook.sheetnames
    kinds = {cell.data_type for sheet in workbook for row in sheet.iter_rows() for cell in row}
    assert kinds == {"s", "n", "d"}
    row = row_of(workbook["Pull readings"], Tendon="007")
    assert (row["Member"], row["Jack"], row["Notes"]) == (name, "#N/A", "=1+1")


def test_the_longest_names_make_a_workbook_that_excel_accepts(new_job):
    job, stem = new_job(name="R&D " * 25), "সেতু [north] 🌉 & 'south' " * 3 + "x" * 20
    add(job, "jacks", jack=stem, gauge_unit="MPa", ram_area="40", calibrated="2026-02-01")
    plan = {"type": "unbonded", "size": "12.7 strand", "strands": "1", "jacking_force": "140"}
    plan |= {"drawing_basis": "before seating", "anchor_set": "6"}
    for name in (f"{stem} 1", f"{stem} 2", f"{stem[:50]}y{stem[50:]} 2", "History"):
        add(job, "structures", structure=name, category="A")
        add(job, "members", member=name, structure=name, drawing="sheet\n" * 1500)
        add(job, "tendons", member=name, tendon=stem, drawing_elongation="160", **plan)
        pull = {"jack": stem, "method": "mark", "gauge": "35", "reading": "120"}
        add(job, "pulls", member=name, tendon=stem, date="2026-03-12", notes="so " * 3000, **pull)
    workbook = exported(job)
    records = [name for name in workbook.sheetnames if name.startswith("Record")]
    assert sorted(name.split()[-1] for name in records) == ["(2)", "1", "2", "History"]
    assert max(workbook[name].row_dimensions[2].height for name in records) < 100


def test_an_empty_project(job):
    workbook = exported(job)
    assert workbook.sheetnames == ["Summary", "Contents", "Corrections", "Settings"]
    assert "No work has been recorded yet." in text_of(lines(workbook["Summary"]))


def test_sheets_of_records_can_go_on_to_a_second():
    assert max(len(f"{cls.kind.title} (2)") for cls in KINDS.values()) <= 31


@pytest.mark.parametrize("name", ["book.csv", "book", "job1.fieldkit"])
def test_only_a_workbook_is_written(job, name):
    with pytest.raises(FileError, match=r"\.xlsx"):
        export(job, job.path.with_name(name))


def test_progress_is_told(samples):
    told = []
    export(samples, samples.path.with_suffix(".xlsx"), progress=lambda *step: told.append(step))
    assert ("Writing members", 1, 2) in told
    assert told[-1][0] == "Saving"
