"""What is found at the caps and vents, and what closes a void."""

import pytest
from PIL import Image

from fieldkit.export.member_record import member_record
from fieldkit.project.judging import ask_gate, checks_of
from fieldkit.review.gate import is_free
from fieldkit.workbook.model import Photos
from tests.review import work
from tests.review.work import approved_girder, duct, grout
from tests.support import add


def vent(job, day, found="full", place="cap A", **typed):
    place = {"member": "G1", "tendon": "C1", "place": place}
    return add(job, "vents", date=f"2026-03-{day}", found=found, **place | typed)


def may_seal(job):
    return is_free(ask_gate(job, "G1", "seal"))


@pytest.fixture
def grouted(job):
    grout(approved_girder(job))
    return job


@pytest.mark.parametrize("found", ["void", "soft grout", "water"])
def test_a_fault_fails_the_duct_with_its_note_and_leaves_the_approval(grouted, found):
    vent(grouted, "18", found, length="300", notes="Probed with a wire")
    (flag,) = grouted.review("G1").flags
    assert flag.verdict.word == "fail" and not may_seal(grouted)
    assert "of 300 mm at cap A on 2026-03-18. Note: Probed with a wire." in flag.message
    assert grouted.review("G1").approval


@pytest.mark.parametrize(
    ("regrouted", "seen", "place", "is_closed"),
    [
        ("19", "20", "Cap-a", True),
        ("18 10:00", "18 16:00", "cap A", True),
        ("", "20", "cap A", False),
        ("19", "20", "cap B", False),
        ("21", "20", "cap A", False),
        ("17", "20", "cap A", False),
        ("18", "20", "cap A", False),
        ("19", "19", "cap A", False),
    ],
)
def test_a_void_is_open_until_it_is_regrouted_and_then_seen_full(
    grouted, regrouted, seen, place, is_closed
):
    vent(grouted, "18 09:00", "void")
    if regrouted:
        grout(grouted, date=f"2026-03-{regrouted}")
    vent(grouted, seen, place=place)
    assert may_seal(grouted) == is_closed
    assert duct(grouted).verdict.word == ("pass" if is_closed else "fail")


def test_the_home_screen_leads_from_a_void_to_its_regrouting_and_back_to_the_vent(grouted):
    vent(grouted, "18", "void")
    assert "regrouting_due" in work.item_ids(grouted)
    grout(grouted, date="2026-03-19")
    assert {"regrouting_due", "vent_check_due"} & {*work.item_ids(grouted)} == {"vent_check_due"}


def test_accepting_one_void_does_not_accept_a_second_of_that_day(grouted):
    vent(grouted, "18", "void")
    work.dispose(grouted, topic="grouting")
    vent(grouted, "18", place="cap B")
    assert may_seal(grouted)
    vent(grouted, "18", "water")
    assert not may_seal(grouted)


def test_sealing_over_a_void_stays_failed_once_the_void_is_filled(grouted):
    vent(grouted, "18", "void")
    sealing = add(grouted, "finishing", member="G1", step="sealed", date="2026-03-19")
    grout(grouted, date="2026-03-20")
    vent(grouted, "21")
    assert not is_free(checks_of(grouted, sealing))


def test_a_vent_check_may_be_needed_after_the_last_grouting(grouted):
    work.set_settings(grouted, vent_check="yes")
    assert not may_seal(grouted) and "vent_check_due" in work.item_ids(grouted)
    vent(grouted, "18")
    assert may_seal(grouted)
    grout(grouted, date="2026-03-19")
    assert not may_seal(grouted)


@pytest.mark.parametrize("found", ["full", "void"])
def test_a_vent_of_a_duct_with_no_grout_is_a_query(job, found):
    vent(approved_girder(job), "18", found)
    assert "query_flag" in work.item_ids(job) and not may_seal(job)


@pytest.mark.parametrize("typed", [{"notes": "Small void behind the cap"}, {"length": "40"}])
def test_full_does_not_pass_if_the_rest_of_the_row_says_otherwise(grouted, typed):
    vent(grouted, "18", **typed)
    assert not may_seal(grouted)


def test_a_regrouting_that_took_no_grout_fills_no_void(grouted):
    vent(grouted, "18", "void")
    grout(grouted, date="2026-03-19", volume="0")
    vent(grouted, "20")
    assert not may_seal(grouted)


def test_full_with_a_remark_of_soft_grout_holds_the_sealing(grouted):
    vent(grouted, "18", notes="Soft grout under the cap")
    assert not may_seal(grouted)


def test_the_record_prints_the_vents_and_a_ducts_photo_and_report(grouted, tmp_path):
    vent(grouted, "18", "void", notes="Probed")
    Image.new("RGB", (40, 30), "grey").save(tmp_path / "cap.png")
    (tmp_path / "lab.txt").write_text("19 MPa", encoding="utf-8")
    for name in ("cap.png", "lab.txt"):
        file = str(tmp_path / name)
        add(grouted, "attachments", member="G1", tendon="C1", date="2026-03-18", file=file)
    parts = member_record(grouted, grouted.review("G1")).parts
    (photos,) = (part for part in parts if isinstance(part, Photos))
    assert [caption for _, caption in photos.pictures] == ["2026-03-18, C1, cap.png"]
    assert "not printed: 2026-03-18, C1, lab.txt" in repr(parts) and "Not filled" in repr(parts)


def test_two_voids_at_unnamed_places_each_need_a_place_seen_full(grouted):
    vent(grouted, "18", "void", place="", length="100")
    vent(grouted, "18", "void", place="", length="250")
    grout(grouted, date="2026-03-19")
    vent(grouted, "20 09:00", place="")
    assert not may_seal(grouted)
    vent(grouted, "20 09:10", place="")
    assert may_seal(grouted)


@pytest.mark.parametrize(
    ("strength", "mistyped", "is_free"),
    [
        ("9", {"grouted": "2026-03-17"}, False),
        ("9", {"batch": "99"}, False),
        ("25", {"grouted": "2026-03-17"}, True),
    ],
)
def test_a_weak_cube_that_matches_no_duct_holds_the_sealing(new_job, strength, mistyped, is_free):
    job = approved_girder(new_job(grout_cube_strength="17", grout_cube_age="7"))
    grout(job, date="2026-03-16", batch="1")
    work.cube(job, strength, **{"grouted": "2026-03-16", "date": "2026-03-23"} | mistyped)
    assert may_seal(job) == is_free
