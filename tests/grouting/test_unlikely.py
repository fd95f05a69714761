"""Grouting figures that cannot be what was meant, and checks that could not be made."""

from datetime import date

import pytest

from fieldkit.grouting.result import judge_grouting
from tests.review import work
from tests.review.work import approved_girder, cube, duct, grout
from tests.support import add


def checks(job):
    return {check.id: check for check in duct(job).checks}


@pytest.mark.parametrize(("water", "verdict"), [("49.9 L", "watch"), ("50 L", "pass")])
def test_grout_too_dry_to_pump(job, water, verdict):
    grout(approved_girder(job), water=water)
    assert checks(job)["water_cement"].verdict.word == verdict


@pytest.mark.parametrize(("volume", "verdict"), [("62.5", "pass"), ("62.6", "watch")])
def test_over_twice_the_ducts_volume(job, volume, verdict):
    # (π × 25² − 400) mm² × 20 m = 31.27 L.
    grout(approved_girder(job, strands="4", duct_bore="50"), volume=volume)
    assert checks(job)["volume"].verdict.word == verdict


def test_a_flat_duct_is_judged_by_its_own_area(job):
    # 51 × 19 + π × 9.5² = 1,252.5 mm². Less 400 mm² of steel, 20 m holds 17.05 L.
    approved_girder(job, strands="4", duct_width="70", duct_height="19")
    grout(job, volume="17")
    assert checks(job)["duct_size"].value == pytest.approx(1252.5 / 400, abs=0.001)
    assert checks(job)["volume"].limit == pytest.approx(17.05, abs=0.01)


@pytest.mark.parametrize(("strands", "least"), [("4", 8.0), ("1", 2.69)])
def test_with_no_bore_the_volume_must_fill_the_smallest_duct_allowed(job, strands, least):
    # Twice 400 mm² leaves 8 L in 20 m. One 11.28 mm element in a 17.28 mm bore leaves 2.69 L.
    grout(approved_girder(job, strands=strands), volume="0.5")
    check = checks(job)["volume"]
    assert (check.verdict.word, check.limit) == ("watch", pytest.approx(least, abs=0.01))


def test_a_reading_that_cannot_be_judged_says_so_and_is_no_flag(job):
    add(job, "mixes", mix="A", cement="100", water="42", cement_type="OPC", basis="trial")
    grout(approved_girder(job), volume="30", flow_time="90", mix="A")
    notes = {id: one.message for id, one in checks(job).items() if "Not checked" in one.message}
    assert notes == {
        "volume": "Not checked: the volume needs the tendon's duct bore.",
        "flow_time": "Not checked: the project sets no limit for the flow time.",
        "cement_type": "Not checked: the batch has no cement type.",
    }
    unmade = {id for id, one in checks(job).items() if one.as_json().get("checked") is False}
    assert unmade == notes.keys()
    assert duct(job).verdict.word == "pass"


def test_a_batch_with_no_volume_does_not_make_the_duct_short(job):
    grout(approved_girder(job, strands="4", duct_bore="50"), batch="1", volume="20")
    grout(job, batch="2")
    assert checks(job)["volume"].message.startswith("Not checked")


@pytest.mark.parametrize(("due", "late"), [(16, []), (13, [(3, "watch")])])
def test_a_duct_grouted_after_it_was_due_says_so(job, due, late):
    record = grout(approved_girder(job))
    own = duct(job)
    judged = judge_grouting(
        own.tendon, [record], own.vents, job.store, job.rules, [], date(2026, 3, due)
    )
    assert [(c.value, c.verdict.word) for c in judged.checks if c.id == "grouted_late"] == late


def test_an_early_pass_does_not_hide_weak_cubes_at_the_specified_age(new_job):
    job = new_job(grout_cube_strength="30", grout_cube_age="28")
    grout(approved_girder(job))
    cube(job, "31 MPa", date="2026-03-23")
    cube(job, "22 MPa", date="2026-04-13")
    assert checks(job)["cube_strength"].verdict.word == "fail"


def test_soft_cubes_after_hard_ones_keep_the_duct_protected(job):
    grout(approved_girder(job))
    cube(job, "6 MPa", date="2026-03-18")
    cube(job, "3 MPa", date="2026-03-19")
    assert "cubes_awaited" in work.item_ids(job)
    cube(job, "9 MPa", date="2026-03-20")
    assert duct(job).hardened == "2026-03-20"
