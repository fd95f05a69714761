"""A grouting day's other readings: bags, ice, the outlet, the times, the yield and the cubes."""

import pytest

from fieldkit.project.judging import ask_gate
from fieldkit.project.status import status
from fieldkit.review.gate import is_free
from tests.review import work
from tests.review.work import approved_girder, duct, grout, verdicts
from tests.support import add, import_text

SHEET = """\
Grouting record,,,Bridge 4
Girder,Cable No.,Date,Batch No.,Cement (bags),Water (L),Ice (kg),Admixture,Dose (%),\
Calcium chloride,Time mixed,Start time,Finish time,Ambient temp (C),Grout temp (C),\
Concrete temp (C),Flow at inlet (s),Flow at outlet (s),Outlet density (kg/m3),Expansion (%),\
Water added,Blockage,Remarks
G1,C1,16 Mar 2026,1,4,72,12,Plasticiser,0.5,No,09:00,09:05,09:20,36,28,31,17,16,1950,1.5,No,No,
G1,C2,16 Mar 2026,1,4,72,12,Plasticiser,0.5,No,09:00,09:22,09:41,36,29,31,17,7,1950,1.5,No,Yes,\
Flushed
"""


def judged(job, name="C1"):
    return verdicts(duct(job, name).checks)


def specify(job, *rows):
    import_text(job, "specification", "\n".join(["rule,value,clause,at age", *rows]))


def test_a_sites_sheet_goes_in_with_every_column(new_job):
    job = approved_girder(new_job(least_flow_time="11", grout_working_time="30"), "C1", "C2")
    done = import_text(job, "grout", SHEET)
    assert "Ignored" not in " ".join(done.notes) and not done.faults
    first = duct(job, "C1")
    assert first.verdict.word == "pass"
    assert first.value("water_cement") == pytest.approx((72 + 12) / 200)
    assert first.value("working_time") == pytest.approx(20)
    assert (first.batches[0].admixture, first.batches[0].admixture_dose) == ("Plasticiser", "0.5 %")
    fails = {id for id, verdict in judged(job, "C2").items() if verdict == "fail"}
    assert fails == {"outlet_flow_time", "blocked", "working_time"}
    assert any("Note: Flushed" in check.message for check in duct(job, "C2").checks)


def test_a_sheet_that_was_imported_without_its_new_columns_is_filled_in(job):
    approved_girder(job)
    old = "member,tendon,date,cement,water,volume"
    import_text(job, "grout", f"{old}\nG1,C1,2026-03-16,200,84,50")
    again = import_text(job, "grout", f"{old},ice,concrete temp\nG1,C1,2026-03-16,200,84,50,16,20")
    assert (again.added, again.revised) == (0, 1)
    assert duct(job).value("water_cement") == pytest.approx(0.5)


@pytest.mark.parametrize(
    ("typed", "bag", "ratio"),
    [
        ({"cement": "4 bags"}, "50", 84 / 200),
        ({"cement": "", "bags": "4"}, "40", 84 / 160),
        ({"cement": "2000", "bags": "4"}, "50", 84 / 200),
        ({"cement": "4 bags", "ice": "8"}, "50", 92 / 200),
    ],
)
def test_bags_and_ice(new_job, typed, bag, ratio):
    job = approved_girder(new_job(bag_weight=bag))
    grout(job, **typed)
    assert duct(job).value("water_cement") == pytest.approx(ratio)


@pytest.mark.parametrize(
    ("settings", "typed", "id", "verdict"),
    [
        ({"most_expansion": "2"}, {"expansion": "2"}, "expansion", "pass"),
        ({"most_expansion": "2"}, {"expansion": "2.1"}, "expansion", "fail"),
        ({"most_expansion": "2"}, {}, "expansion", "incomplete"),
        ({"grout_density": "1900"}, {"outlet_density": "1899"}, "outlet_density", "fail"),
        ({"grout_density": "1900"}, {}, "outlet_density", None),
        ({"most_flow_time": "25"}, {"outlet_flow_time": "26"}, "outlet_flow_time", "fail"),
        ({}, {"admixture": "Calcium chloride"}, "calcium_chloride", "fail"),
        ({}, {"admixture": "Calcium chloride-free plasticiser"}, "calcium_chloride", "pass"),
        ({}, {"air_temperature": "0"}, "air_temperature", "watch"),
        ({}, {"started": "09:30", "finished": "09:10"}, "times", "incomplete"),
    ],
)
def test_readings_of_the_day(new_job, settings, typed, id, verdict):
    job = approved_girder(new_job(**settings))
    grout(job, **typed)
    assert judged(job).get(id) == verdict


def test_the_hold_is_asked_of_the_last_batch(new_job):
    job = approved_girder(new_job(grout_hold_pressure="0.5"), "C1", "C2")
    grout(job, "C1", batch="9")
    grout(job, "C1", batch="10", hold_pressure="0.5")
    grout(job, "C2", batch="9", hold_pressure="0.5")
    grout(job, "C2", batch="10")
    assert [judged(job, name)["hold_pressure"] for name in ("C1", "C2")] == ["pass", "incomplete"]


@pytest.mark.parametrize(("day", "verdict"), [("17", "pass"), ("20", "incomplete")])
def test_a_top_up_days_later_does_not_stand_for_the_first_hold(new_job, day, verdict):
    job = approved_girder(new_job(grout_hold_pressure="0.5"))
    grout(job, date="2026-03-16")
    grout(job, date=f"2026-03-{day}", hold_pressure="0.5")
    assert judged(job)["hold_pressure"] == verdict


@pytest.mark.parametrize(("broken", "is_met"), [("2026-03-16", False), ("2026-03-23", True)])
def test_cubes_dated_on_the_day_of_grouting_meet_no_age(job, broken, is_met):
    specify(approved_girder(job), "grout cube strength,17 MPa,Spec,7")
    grout(job, date="2026-03-16")
    for strength in ("30", "31", "32"):
        work.cube(job, strength, grouted="2026-03-16", date=broken)
    assert (judged(job).get("cube_strength") == "pass") == is_met


def test_a_batch_cannot_fill_more_than_it_makes_in_any_members(job):
    """200 kg at 3.15 kg/L and 84 L make 147.5 L. A tenth more is 162.2 L."""
    approved_girder(job)
    work.member(job, "G2")
    work.tendon(job, "C1", member="G2")
    grout(job, batch="1", volume="81")
    second = grout(job, member="G2", batch="1", volume="81")
    assert "grouting_flag" not in {item.id for item in status(job) if item.member == "G1"}
    work.correct(job, second, volume="82")
    (item,) = (one for one in status(job) if (one.member, one.id) == ("G1", "grouting_flag"))
    assert "163.0 L was pumped from batch 1, which makes only about 147.5 L" in item.message


@pytest.mark.parametrize(
    ("broken", "at_7", "at_28"),
    [
        ([("03-23", 19)] * 3, "pass", None),
        ([("03-24", 19)] * 3, "pass", None),
        ([("03-25", 19)] * 3, "incomplete", None),
        ([("03-23", 19)] * 2, "incomplete", None),
        ([("04-13", 33)] * 3, "incomplete", "pass"),
        ([("03-23", 19)] * 3 + [("04-13", 24)] * 3, "pass", "fail"),
        ([("03-23", 19)] * 3 + [("06-01", 12)], "fail", "fail"),
        ([("03-23", 31)] * 3, "pass", "pass"),
    ],
)
def test_cubes_at_each_age(job, broken, at_7, at_28):
    specify(job, "grout cube strength,17 MPa,S6,7", "grout cube strength,30 MPa,S6,28")
    grout(approved_girder(job))
    rows = (f"2026-03-16,2026-{day},field,{strength}" for day, strength in broken)
    import_text(job, "cubes", "\n".join(["grouted,date,curing,strength", *rows]))
    found = {one.end: one.verdict.word for one in duct(job).checks if one.id == "cube_strength"}
    assert (found.get("7 days"), found.get("28 days")) == (at_7, at_28)
    assert ("cube_strength_due" in work.item_ids(job, "2026-07-01")) == (at_28 is None)


@pytest.mark.parametrize(("unused", "is_query"), [("2", False), ("B1", True)])
def test_a_batch_that_was_thrown_away_is_no_query(job, unused, is_query):
    grout(approved_girder(job), batch="1")
    add(job, "batches", batch=unused, date="2026-03-16", cement="200", water="120")
    assert ("query_flag" in work.item_ids(job)) == is_query
    assert is_free(ask_gate(job, "G1", "seal"))


OWN_WORDS = """\
Grouting record
Cement: OPC 53,Bag weight: {bag} kg
Girder,Duct,Date,No. of bags,Water (ltr),Mixing time,Start,Time of completion,Grout temp (C),\
Structure temp (C),Flow cone (sec),Exit flow time,Grout consumed (ltr),Obstruction,CaCl2,Water added
G1,C1,16 Mar 2026,4,84,{mixed},09.05,0920,28,31,17,16,100,N,N,N
"""


@pytest.mark.parametrize(("bag", "is_free_to_seal"), [(50, True), (40, False)])
def test_a_sheet_in_its_own_words_is_read_and_its_bags_are_checked(new_job, bag, is_free_to_seal):
    job = approved_girder(new_job(least_flow_time="11", grout_working_time="30"))
    import_text(job, "grout", OWN_WORDS.format(bag=bag, mixed="9:00"))
    (record,) = duct(job).records
    assert (record.member_temperature, record.outlet_flow_time, record.volume) == (31, 16, 100)
    assert duct(job).value("working_time") == pytest.approx(20)
    assert is_free(ask_gate(job, "G1", "seal")) == is_free_to_seal


def test_a_cones_name_and_minutes_above_the_header_are_no_readings(job):
    text = "Flow cone: Marsh,Mixing time: 4 min\nGirder,Duct,Date\nG1,C1,16 Mar 2026"
    assert import_text(approved_girder(job), "grout", text).added == 1


def test_a_time_that_may_be_the_finish_is_not_dropped_silently(job):
    text = OWN_WORDS.format(bag=50, mixed="9:00").replace("Time of completion", "Till")
    done = import_text(approved_girder(job), "grout", text.replace("0920", "09:45"))
    assert any(note.startswith("Warning") and "Till" in note for note in done.notes)


def test_minutes_of_mixing_are_not_a_time_of_day(job):
    import_text(approved_girder(job), "grout", OWN_WORDS.format(bag=50, mixed="4"))
    assert not duct(job).batches[0].mixed


@pytest.mark.parametrize(
    ("times", "minutes"),
    [("23:45 23:50 00:05", 20), ("23:45 23:50 00:45", 60), ("23:55 00:05 00:20", 25)],
)
def test_pumping_may_run_past_midnight(new_job, times, minutes):
    job = approved_girder(new_job(grout_working_time="30"))
    grout(job, **dict(zip(("mixed", "started", "finished"), times.split(), strict=True)))
    assert duct(job).value("working_time") == pytest.approx(minutes)
    assert "times" not in judged(job)


@pytest.mark.parametrize(("held", "verdict"), [("1", "pass"), ("3", "watch")])
def test_a_hold_is_kept_to_the_peak_pressure(job, held, verdict):
    grout(approved_girder(job), hold_pressure=held)
    assert duct(job).verdict.word == verdict


@pytest.mark.parametrize(
    ("notes", "verdict"),
    [
        ("No grout came out at the far end", "incomplete"),
        ("Pump failed", "incomplete"),
        ("Duct half filled", "incomplete"),
        ("5 L extra water added", "incomplete"),
        ("No extra water added", "pass"),
        ("Duct full, no obstruction", "pass"),
    ],
)
def test_a_remark_of_a_bad_fill_is_a_query(job, notes, verdict):
    grout(approved_girder(job), notes=notes)
    assert is_free(ask_gate(job, "G1", "seal")) == (verdict == "pass")


@pytest.mark.parametrize(("cement", "water", "verdict"), [(50, 21, "watch"), (500, 210, None)])
def test_a_batch_cannot_fill_more_ducts_than_it_makes_unmeasured(job, cement, water, verdict):
    """The batches make 37 L and 369 L. Each duct holds about 100 L."""
    approved_girder(job, "C1", "C2", duct_bore="75")
    for name in ("C1", "C2"):
        grout(job, name, batch="1", cement=str(cement), water=str(water))
    assert judged(job).get("batch_yield") == verdict
