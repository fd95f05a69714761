import math

import pytest

from fieldkit.pages.reports import report
from fieldkit.project.judging import checks_of
from tests.review import work
from tests.review.work import approved_girder, cube, duct, grout, verdicts
from tests.support import add, import_text

REQUIRED = [
    "water_cement",
    "grout_temperature",
    "member_temperature",
    "calcium_chloride",
    "added_water",
]


def judged(job, name="C1"):
    return verdicts(duct(job, name).checks)


def test_samples(samples):
    c1, c3 = ({c["id"]: c for c in entry["checks"]} for entry in report(samples, "grout"))
    assert [c1[id]["verdict"] for id in REQUIRED] == ["pass"] * 5
    assert (c1["water_cement"]["value"], c1["grout_temperature"]["value"]) == (0.45, 32)
    assert [c3[id]["verdict"] for id in REQUIRED] == ["fail", "fail", "pass", "pass", "pass"]


def test_ordinary_good_work_passes(job):
    grout(approved_girder(job))
    assert judged(job) == dict.fromkeys([*REQUIRED, "approval"], "pass")


# settings, the check, its field, then readings that pass, are on the limit, and fail
LIMITS = [
    ({}, "water_cement", "water", "89.9 L", "90 L", "90.1 L"),
    ({}, "grout_temperature", "grout_temperature", "31.9", "32", "32.1"),
    ({}, "grout_temperature", "mixing_temperature", "31.9", "32", "32.1"),
    ({}, "peak_pressure", "peak_pressure", "0.99", "10 bar", "1.01"),
    ({"grout_hold_pressure": "0.5"}, "hold_pressure", "hold_pressure", "0.51", "0.5", "0.49"),
    ({"grout_hold_time": "1 min"}, "hold_time", "hold_time", "61", "60", "59"),
    ({"least_flow_time": "11"}, "flow_time", "flow_time", "12", "11", "10"),
    ({"least_flow_time": "11", "most_flow_time": "30"}, "flow_time", "flow_time", "29", "30", "31"),
    ({"grout_bleed": "2"}, "bleed", "bleed", "1.9", "2", "2.1"),
    ({"rules": "aci323"}, "bleed", "bleed", "0", "0", "0.1"),
    ({"grout_density": "1900"}, "density", "density", "1901", "1.9 kg/L", "1899"),
    (
        {"grout_working_time": "30"},
        "working_time",
        "mixed",
        *(f"2026-03-16 09:{m}" for m in (31, 30, 29)),
    ),
    ({"units": "us"}, "grout_temperature", "grout_temperature", "89.5", "89.6", "89.7"),
    ({"units": "us"}, "peak_pressure", "peak_pressure", "145", "145.03773773", "146"),
    (
        {"units": "us", "grout_hold_pressure": "75 psi"},
        "hold_pressure",
        "hold_pressure",
        "76",
        "75",
        "74",
    ),
    ({"units": "us", "grout_density": "118 pcf"}, "density", "density", "119", "118", "117"),
]


@pytest.mark.parametrize(("settings", "id", "field", "inside", "on", "beyond"), LIMITS)
def test_on_and_either_side_of_each_limit(new_job, settings, id, field, inside, on, beyond):
    job = work.girder(new_job(**settings), "C1", "C2", "C3", strong=False)
    for name, typed in (("C1", inside), ("C2", on), ("C3", beyond)):
        grout(job, name, date="2026-03-16 10:00", **{field: typed})
    assert [judged(job, name)[id] for name in ("C1", "C2", "C3")] == ["pass", "pass", "fail"]


@pytest.mark.parametrize(
    ("water", "verdict"),
    # 0.45 × 188 lb is 84.6 lb, which is 38.37 kg or 10.137 US gallons.
    [
        ("84.5 lb", "pass"),
        ("84.6 lb", "pass"),
        ("84.7 lb", "fail"),
        ("10.13", "pass"),
        ("10.14", "fail"),
    ],
)
def test_water_in_us_units(new_job, water, verdict):
    job = work.girder(new_job(units="us"), strong=False)
    grout(job, cement="188", water=water)
    assert judged(job)["water_cement"] == verdict


@pytest.mark.parametrize(("units", "readings"), [("si", "1.9 2 2.1"), ("us", "35.5 35.6 35.7")])
def test_the_member_must_be_above_two_degrees(new_job, units, readings):
    job, names = work.girder(new_job(units=units), "C1", "C2", "C3"), ("C1", "C2", "C3")
    for name, reading in zip(names, readings.split(), strict=True):
        grout(job, name, member_temperature=reading)
    assert [judged(job, name)["member_temperature"] for name in names] == ["fail", "fail", "pass"]


@pytest.mark.parametrize("field", ["cement", "water", *REQUIRED[1:]])
def test_a_missing_reading_is_incomplete(job, field):
    grout(approved_girder(job), mixing_temperature="20", **{field: None})
    assert judged(job)[field if field in REQUIRED else "water_cement"] == "incomplete"
    assert duct(job).verdict.word == "incomplete"


def test_a_limit_that_the_project_sets_requires_its_reading(new_job):
    settings = {"grout_hold_pressure": "0.5", "grout_hold_time": "60", "most_flow_time": "30"}
    job = new_job(**settings, grout_bleed="2", grout_density="1900", grout_working_time="30")
    grout(approved_girder(job))
    lacking = {id for id, verdict in judged(job).items() if verdict == "incomplete"}
    assert lacking == {
        "hold_pressure",
        "hold_time",
        "flow_time",
        "bleed",
        "density",
        "working_time",
    }


@pytest.mark.parametrize(
    ("field", "bad", "id", "verdict"),
    [
        ("calcium_chloride", "yes", "calcium_chloride", "fail"),
        ("added_water", "yes", "added_water", "fail"),
        ("passage", "no", "passage", "fail"),
        ("drained", "no", "drained", "fail"),
        ("steady_flow", "no", "steady_flow", "fail"),
        ("screened", "no", "mixing", "fail"),
        ("leaks", "yes", "leaks", "watch"),
        ("segregated", "yes", "segregation", "watch"),
    ],
)
def test_answers(job, field, bad, id, verdict):
    work.girder(job, "C1", "C2", strong=False)
    grout(job, "C1", **{field: bad})
    grout(job, "C2", **{field: "no" if bad == "yes" else "yes"})
    assert (judged(job, "C1")[id], judged(job, "C2")[id]) == (verdict, "pass")


# Twice the area of four 100 mm² strands is a bore of √(3200 / π) mm.
BORE = math.sqrt(3200 / math.pi)


@pytest.mark.parametrize(
    ("rules", "steel", "bores"),
    [
        ("bnbc", {"strands": "4"}, (BORE - 0.01, BORE, BORE + 0.01)),
        ("bnbc", {"diameter": "12.7"}, (18.6, 18.7, 18.8)),
        ("aashto", {"strands": "4"}, ("1.256 in", f"{BORE / 25.4} in", "1.257 in")),
        ("aashto", {"diameter": "0.5 in"}, ("0.74 in", "3/4 in", "0.76 in")),
        ("aci323", {"diameter": "0.5 in"}, ("0.74 in", "3/4 in", "0.76 in")),
    ],
)
def test_duct_size(new_job, rules, steel, bores):
    job, found = new_job(rules=rules), []
    for name, bore in zip(("C1", "C2", "C3"), bores, strict=True):
        work.tendon(job, name, duct_bore=str(bore), **steel)
        grout(job, name)
        found.append(judged(job, name)["duct_size"])
    assert found == ["fail", "pass", "pass"]


def test_a_bore_with_no_steel_diameter_does_not_pass(job):
    grout(approved_girder(job, duct_bore="20"))
    assert judged(job)["duct_size"] == "watch"


@pytest.mark.parametrize(
    ("setting", "second", "verdict"),
    [
        ("watch", "11.2", "watch"),
        ("watch", "11.3", "pass"),
        ("fail", "11.2", "fail"),
        ("not checked", "1", None),
    ],
)
def test_the_volume_of_all_batches_against_theory(new_job, setting, second, verdict):
    # (π × 25² − 400) mm² × 20 m = 31.27 L.
    job = work.girder(new_job(grout_volume_short=setting), strands="4", duct_bore="50")
    grout(job, batch="1", volume="20")
    grout(job, batch="2", volume=second)
    assert judged(job).get("volume") == verdict


def test_a_duct_takes_its_worst_batch(job):
    grout(approved_girder(job), batch="1")
    grout(job, batch="2", water="95")
    assert duct(job).value("water_cement") == 0.475


def test_a_batch_is_typed_once_and_corrected_once(job):
    approved_girder(job, "C1", "C2")
    grout(job, "C1", batch="1", water="94")
    grout(job, "C2", batch="1", cement=None, water=None, calcium_chloride=None)
    assert [duct(job, name).verdict.word for name in ("C1", "C2")] == ["fail", "fail"]
    work.correct(job, work.stored(job, "batches")[0], water="84")
    assert [duct(job, name).verdict.word for name in ("C1", "C2")] == ["pass", "pass"]
    assert work.flags(job) == []


def test_a_batch_recorded_with_its_time_can_fill_a_duct(job):
    approved_girder(job)
    batch = add(job, "batches", batch="1", date="2026-03-16 09:00", cement="200", water="84")
    grout(job, batch="1", date="2026-03-16 09:10")
    assert (batch.date, batch.mixed) == ("2026-03-16", "2026-03-16 09:00")
    assert duct(job).verdict.word == "pass"


def test_imported_rows_without_a_batch_are_each_their_own(job):
    approved_girder(job, "C1", "C2")
    import_text(
        job, "grout", "member,tendon,date,cement,water\nG1,C1,2026-03-16,200,84\nG1,C2,2026-03-16,,"
    )
    assert [judged(job, name)["water_cement"] for name in ("C1", "C2")] == ["pass", "incomplete"]


@pytest.mark.parametrize(
    ("rules", "of_mix", "of_batch", "id", "verdict"),
    [
        ("bnbc", {"basis": "experience"}, {}, "mix", "pass"),
        ("bnbc", {"basis": ""}, {}, "mix", "incomplete"),
        ("aci323", {"basis": "experience"}, {}, "mix", "fail"),
        ("aci323", {}, {}, "mix", "pass"),
        ("aci323", {}, {"segregated": "yes"}, "segregation", "fail"),
        ("bnbc", {"calcium_chloride": "yes"}, {}, "calcium_chloride", "fail"),
        ("bnbc", {}, {"cement_type": "CEM II"}, "cement_type", "fail"),
        ("bnbc", {}, {"cement_type": "cem i"}, "cement_type", "pass"),
        ("bnbc", {}, {"water": "88"}, "mix_water", "watch"),
        ("bnbc", {}, {"water": "84.5"}, "mix_water", None),
    ],
)
def test_a_batch_against_its_mix(new_job, rules, of_mix, of_batch, id, verdict):
    job = work.girder(new_job(rules=rules), strong=False)
    usual = {"cement": "100", "water": "42", "cement_type": "CEM I", "basis": "trial"}
    add(job, "mixes", mix="M", **usual | of_mix)
    grout(job, mix="M", **of_batch)
    assert judged(job).get(id) == verdict


@pytest.mark.parametrize(
    ("typed", "hardened"),
    [
        ({"strength": "5.49 MPa"}, False),
        ({"strength": "5.5 MPa"}, True),
        ({"strength": "797 psi"}, False),
        ({"strength": "798 psi"}, True),
        ({"curing": "lab"}, False),
        ({"grouted": "2026-03-15"}, False),
        ({"batch": "2"}, False),
        ({"batch": "1", "member": "G1"}, True),
    ],
)
def test_which_cubes_end_frost_protection(job, typed, hardened):
    grout(approved_girder(job), batch="1")
    cube(job, **typed)
    assert bool(duct(job).hardened) == hardened
    assert ("cubes_awaited" not in work.item_ids(job)) == hardened
    assert duct(job).verdict.word == "pass"


def test_every_batch_must_harden_on_its_own_cubes(job):
    grout(approved_girder(job), batch="1")
    grout(job, batch="2")
    cube(job)
    cube(job, "4", batch="2")
    assert not duct(job).hardened
    cube(job, "9", batch="2", date="2026-03-20")
    assert duct(job).hardened == "2026-03-20"


@pytest.mark.parametrize(
    ("day", "verdict"), [("15", "pass"), ("17", "fail"), ("19", "fail"), ("20", "pass")]
)
def test_frost_counts_from_grouting_until_hardened(job, day, verdict):
    grout(approved_girder(job))
    cube(job)
    reading = add(job, "temperatures", member="G1", date=f"2026-03-{day}", temperature="-1")
    assert judged(job)["member_temperature"] == verdict
    assert [check.verdict.word for check in checks_of(job, reading)] == ["fail"] * (
        verdict == "fail"
    )


@pytest.mark.parametrize(
    ("day", "strength", "verdict"),
    [("19", "16", None), ("19", "17", "pass"), ("23", "17", "pass"), ("23", "16.9", "fail")],
)
def test_the_projects_cube_strength_at_an_age(new_job, day, strength, verdict):
    job = approved_girder(new_job(grout_cube_strength="17", grout_cube_age="7"))
    grout(job)
    for _ in range(3):
        cube(job, strength, date=f"2026-03-{day}")
    assert judged(job).get("cube_strength") == verdict
    assert ("cube_strength_due" in work.item_ids(job, "2026-03-30")) == (verdict is None)
