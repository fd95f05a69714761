"""The pages that are printed: signed records, the field card and a structure's file."""

from datetime import datetime

import pytest
from PIL import Image

from fieldkit.changes.change import Change
from fieldkit.export.checks import governing_checks
from fieldkit.rules.check import FAIL, PASS, WATCH, Check
from fieldkit.strength.records import Specimen
from fieldkit.stressing.pulls import Reading
from tests.support import add, import_samples, import_text
from tests.workbook.reading import (
    charted,
    exported,
    exported_sheet,
    line_of,
    lines,
    onward,
    page,
    pages,
    text_of,
)

TENDON = "member,tendon,type,size,strands,jacking force,mu,K,anchor set,length,angle"


def test_each_record_is_headed_and_signed(sample_book):
    sheet = sample_book["Record G1"]
    for fact in ("Project: Bypass", "Drawing: not given", "BNBC"):
        assert fact in sheet["A2"].value
    assert "NOT APPROVED" in sheet["A1"].value
    assert datetime(2026, 2, 1) in line_of(lines(sheet), "J251")
    order = ["To decide", "Stressing", "Strength", "Cable C1", "Cable C3", "Checks", "Grouting"]
    order += ["☐ Approved", "Contractor", "Annex: charts"]
    assert [line[0] for line in lines(sheet) if line and line[0] in order] == order


def test_a_cable_has_one_line_and_a_sheet_with_its_readings(sample_book):
    own = onward(sample_book["Record G1"], "Stressing")
    row = line_of(own, "C1", datetime(2026, 3, 10), "A")
    assert row[3:7] == pytest.approx([1650, 214.81, 218, 1.48], abs=0.02)
    row = line_of(own, "C3", datetime(2026, 3, 10))
    assert row[4:7] == pytest.approx([227.60, 229, 0.61], abs=0.02)
    assert "Not fully stressed: C2, C4." in text_of(own)
    own = page(sample_book["Record G1"], "Cable C1")
    assert "J250, target 343 kgf/cm²" in text_of(own) and line_of(own, "datum")[1:3] == [70, 20]
    assert line_of(own, "Measured")[1:] == ["(243.0 − 20.0) − 5.0 draw-in at A", 218]


def test_a_cables_page_has_its_working_and_both_jacks_side_by_side(sample_book):
    own = page(sample_book["Record G1"], "Cable C3")
    last = next(line for line in own if line[1:2] == [343.4])
    assert [*last[2:4], *last[5:8]] == [119, 104, 336.75, 140, 125]
    assert line_of(own, "Measured")[-1] == 229
    # 227.60 × 0.93 and × 1.07.
    assert "Allowed: 211.7 mm to 243.5 mm" in text_of(own)
    annex = onward(sample_book["Record G1"], "Targets for C3")
    assert line_of(annex, "AE")[2] == pytest.approx(12 * 98.7 * 195)
    assert line_of(annex, "Elongation B")[2] == pytest.approx(158.94, abs=0.05)
    assert "1650.0 kN / (500 cm² × 98%)" in line_of(annex, "Gauge target B")[1]


def test_the_charts_have_their_limits(sample_book):
    cable, _, gain = sample_book["Record G1"]._charts
    (_, band), (_, read) = charted(sample_book, cable)
    assert read == [0, 111, 223] and band[2:4] == pytest.approx(
        [214.81 * 1.07, 214.81 * 0.93], abs=0.02
    )
    deviations = sample_book["Deviations"]._charts[0]
    *limits, (_, points) = charted(sample_book, deviations)
    assert sorted(values[0] for _, values in limits) == [-7, -5, 5, 7]
    assert points[1:-1] == pytest.approx([1.48, 0.61, 1.09, -5.82, -8.33], abs=0.02)
    assert charted(sample_book, gain)[0] == ("required", [32, 32])


def test_the_strength_record_says_what_stood_on_the_day_of_stressing(samples):
    late = {"date": "2026-03-20", "specimen": "cylinder 150x300", "curing": "field"}
    for strength in ("30", "31"):
        add(samples, "strength", member="L2", strength=strength, **late)
    sheet = exported_sheet(samples, "Record L2")
    own = page(sheet, "Strength")
    assert line_of(own, "? INCOMPLETE")[1].startswith("On the day of stressing")
    assert "30.5 MPa" in line_of(own, "✓ PASS")[1]
    assert line_of(own, datetime(2026, 3, 20))[4:] == ["30.0, 31.0", 30.5, "yes"]
    assert line_of(page(sheet, "To decide"), "S1, S2, S3")[1:4] == [
        "strength",
        "? INCOMPLETE",
        "open",
    ]


def test_the_grouting_record_names_what_was_not_grouted(sample_book):
    own = onward(sample_book["Record G1"], "Grouting")
    assert "Not grouted: C2, C4." in text_of(own)
    assert line_of(own, "C3")[-1] == "✗ FAIL"
    assert any(0.45 in line and line[-1] == "C1" for line in own)
    assert line_of(page(sample_book["Record G1"], "To decide"), "C1, C3")[1] == "hold point"
    assert "hold point" not in text_of(page(sample_book["Record G1"], "Cable C1"))


def test_a_pass_is_only_named(sample_book):
    own = onward(sample_book["Record G1"], "Grouting")
    assert line_of(own, "Water cement")[2] == line_of(own, "Grout temperature")[2] == "✗ FAIL"
    (passed,) = (line[0] for line in own if str(line[0]).startswith("Passed: "))
    assert "calcium chloride (BNBC" in passed and "water cement" not in passed


def pulled(job, strands, force, readings, names=("C1",), member="B1"):
    """The record of like straight tendons, each with these jack, method, gauge, reading, stroke."""
    plan = f"bonded,12.7 strand,{strands},{force},0,0,6,24,0"
    import_text(job, "tendons", "\n".join([TENDON, *(f"{member},{n},{plan}" for n in names)]))
    rows = (f"{member},{name},2026-03-12,{reading}" for name in names for reading in readings)
    header = "member,tendon,date,jack,method,gauge,reading,stroke"
    import_text(job, "pulls", "\n".join([header, *rows]))
    return exported_sheet(job, f"Record {member}", member=member)


def test_a_cables_page_shows_a_failure_that_its_elongation_hides(samples):
    # 171 of 343 is half the force. From 68, it adds 495 kN: × 24.6 m / 230,958 kN is 53 mm.
    sheet = pulled(samples, 12, 1650, ["J250,ram,68,20,", "J250,ram,171,73,"])
    own = page(sheet, "Cable C1")
    assert line_of(own, "✓ PASS")[1].startswith("Elongation 53.0 mm")
    assert any(line[0] == "✗ FAIL" and "1650.0 kN required" in line[1] for line in own)


def test_like_cables_share_their_targets_and_each_adds_up_its_strokes(samples):
    strokes = ["J250,ram,68,20,1", "J250,ram,200,88,1", "J250,ram,200,10,2", "J250,ram,343,83,2"]
    own = lines(pulled(samples, 12, 1650, strokes, ("C1", "C2")))
    assert [line[0] for line in own if line].count("AE") == 1
    assert line_of(own, "Targets for C1, C2")
    measured = line_of(own[own.index(["Cable C2"]) :], "Measured")
    assert measured[1:] == ["(88.0 − 20.0) + (83.0 − 10.0) at A", 141]


def test_a_slab_of_flat_ducts_has_a_chart_and_no_page_for_each(samples):
    sheet = pulled(samples, 4, 560, ["J250,mark,116,168,"], [f"F{n}" for n in range(20)])
    assert len(pages(sheet)) <= 4
    assert sheet._charts[0].series[-1].val.numRef.numCache.ptCount == 20 + 2
    assert "Targets for F0, F1" in text_of(lines(sheet))


def test_the_page_to_sign_shows_what_was_changed_and_noted(samples):
    reading = next(one for one in samples.store.load(Reading, "L2") if one.tendon == "S3")
    change = Change(samples)
    change.correct(reading, reading.changed(reading=159.0, notes="Mark smudged"), "Read again")
    change.void(samples.store.load(Specimen, "L2")[:1], "Dropped")
    change.save()
    workbook = exported(samples, until="2026-03-31")
    signed = text_of(lines(workbook["Record L2"])).partition("Signed for")[0]
    assert "146 mm → 159 mm" in signed and "Note, S3: Mark smudged." in signed
    assert signed.count("Dropped") == 1
    assert "Read again" not in text_of(lines(workbook["Record G1"]))


def test_many_different_strands_share_one_table_of_working(samples):
    tendons = "".join(f"L3,T{n},unbonded,12.7 strand,1,140,0,0,6,{n},0\n" for n in range(10, 20))
    import_text(samples, "tendons", f"{TENDON}\n{tendons}")
    pulls = "".join(f"L3,T{n},2026-03-12,M20,mark,35,{7 * n}\n" for n in range(10, 20))
    import_text(samples, "pulls", "member,tendon,date,jack,method,gauge,reading\n" + pulls)
    own = onward(exported_sheet(samples, "Record L3"), "Annex: the targets")
    stiffness = line_of(own, "AE")[2]
    for length in range(10, 20):  # With no friction it is PL / AE, less the set.
        assert line_of(own, f"T{length}")[-1] == pytest.approx(140_000 * length / stiffness - 6)


def test_strands_pulled_singly_have_a_row_each_and_a_mean(samples):
    import_text(
        samples, "tendons", f"{TENDON}\nB1,F1,bonded,12.7 strand,2,280,0.2,0.002,6,24,0.3\n"
    )
    pulls = "".join(f"B1,F1,2026-03-12,M20,mark,35,{mm},{n}\n" for n, mm in ((1, 158), (2, 162)))
    import_text(samples, "pulls", "member,tendon,date,jack,method,gauge,reading,strand\n" + pulls)
    own = page(exported_sheet(samples, "Record B1"), "Stressing")
    assert [line[1] for line in own if line[0] == "F1"][:3] == ["A #1", "A #2", "mean"]
    assert line_of(own, "F1", "mean")[3] == 160


def test_a_restress_leaves_the_pull_before_it_on_the_record(samples):
    again = {"date": "2026-03-13", "jack": "M20", "method": "mark", "gauge": "35", "pull": "2"}
    add(samples, "pulls", member="L2", tendon="S3", reading="158", **again)
    own = page(exported_sheet(samples, "Record L2"), "Stressing")
    before, after = (line for line in own if line[:2] == ["S3", "A"])
    assert (before[-2:], after[-1]) == (["✗ FAIL", "restressed"], "yes")


def card(sheet, member, jack):
    return next(
        own
        for own in pages(sheet)
        if own[0] == [member] and own[1][0].startswith(f"Only for jack {jack} ")
    )


def test_the_field_card_has_what_is_still_to_stress(sample_book):
    own = card(sample_book["Field card"], "L2", "M20")
    # 43.06 − 6 = 37.06 mm: ±5% is 35.2 to 38.9, and ±7% is 34.5 to 39.7.
    # 35 MPa ±5% is 33.25 to 36.75.
    row = line_of(own, "S4")
    assert (row[2], row[4:]) == (35, [37, "36 to 38", "35 to 39"])
    assert 33.25 <= float(row[3].split()[0]) < 35 < float(row[3].split()[-1]) <= 36.75
    assert not [line for line in own if line[0] in ("S1", "S2", "S3")]
    assert line_of(own, "? INCOMPLETE")


@pytest.mark.parametrize(("jack", "gauge"), [("J250", 343), ("J251", 336)])
def test_each_jack_that_suits_has_its_own_card(sample_book, jack, gauge):
    """1650 kN on 500 cm² at 98% is 336.7 bar, or 343.4 kgf/cm²."""
    own = card(sample_book["Field card"], "G1", jack)
    first, second = line_of(own, "C2", "A first"), line_of(own, "C2", "B second")
    assert first[2].startswith(jack) and not second[2].startswith(jack)
    assert gauge <= first[5] < gauge + 1
    low, high = map(int, second[-1].removeprefix("total ").split(" to "))
    total = first[-3] + second[-3]
    assert (low, high) == pytest.approx((total * 0.93, total * 1.07), abs=2)


def test_the_card_warns_of_a_lapsed_calibration_and_a_failed_plan(samples):
    add(samples, "jacks", jack="J9", gauge_unit="bar", ram_area="450", calibrated="2020-01-15")
    own = card(exported_sheet(samples, "Field card"), "G1", "J9")
    *calibrations, plan = (line[1] for line in own if line[0] == "✗ FAIL")
    assert "J9's calibration ran out on 2020-07-15" in calibrations[-1]
    assert plan.startswith("C4: Anchorage stress")
    assert "may be stressed" not in text_of(own)


def test_the_card_reads_as_an_inch_tape_does(samples):
    # 37.06 mm is 1.459 in. ±7% is 1.357 to 1.561 in, which holds the sixteenths 22 to 24.
    row = line_of(card(exported_sheet(samples, "Field card", units="us"), "L2", "M20"), "S4")
    assert (row[-3], row[-1]) == ("1 7/16", "1 3/8 to 1 1/2")


def test_the_card_hides_what_the_project_hides(new_job):
    sheet = exported_sheet(import_samples(new_job(hide_target="yes")), "Field card")
    assert line_of(card(sheet, "L2", "M20"), "S4")[-3:] == ["hidden"] * 3


def test_a_history_begins_with_construction(sample_book):
    own = lines(sample_book["History River Bridge"])
    assert len(pages(sample_book["History River Bridge"])) == 1
    told = [line[1] for line in own if line and isinstance(line[0], datetime)]
    assert told.index("cast") < told.index("grouting flag") < told.index("initial inspection")


def test_a_project_with_only_structures_shows_its_photos(job):
    import_samples(job, ("structures", "inspections"))
    photo, report = job.path.with_name("crack.png"), job.path.with_name("cores.pdf")
    Image.new("RGB", (1600, 1200), "grey").save(photo)
    report.write_bytes(b"%PDF-1.4")
    for file, day in ((photo, "2026-05-05"), (report, "2026-11-20")):
        add(job, "attachments", structure="River Bridge", date=day, file=str(file))
    workbook = exported(job)
    assert not {"Stressing log", "Schedule", "Board", "Field card"} & set(workbook.sheetnames)
    sheet = workbook["Inspections River Bridge"]
    own, (image,) = lines(sheet), sheet._images
    titles = [
        own.index([title])
        for title in ("2026-05-05: initial inspection", "2026-11-02: routine inspection")
    ]
    assert titles[0] < image.anchor._from.row < titles[1]
    assert "HAZARD to third parties" in line_of(own, "Spalling")
    assert "cores.pdf" in text_of(own)


@pytest.mark.parametrize(
    ("results", "worst"),
    [
        ([(PASS, 1.0), (PASS, -4.0), (PASS, 3.0)], "1"),
        ([(PASS, 30.0), (PASS, 8.0)], "1"),  # Against a least value, the lowest.
        ([(WATCH, 5.5), (WATCH, -6.5), (PASS, 4.9)], "1"),
        ([(FAIL, 8.0), (FAIL, -12.0), (WATCH, 6.9)], "1"),
    ],
)
def test_the_result_shown_is_the_one_with_least_to_spare(results, worst):
    found = ((str(at), Check("x", v, "", "", value, 7.0)) for at, (v, value) in enumerate(results))
    assert [check.message for check in governing_checks(found)] == [f"{worst}: "]
