"""What the head of a record claims: approval, open fails and corrections."""

import shutil

import pytest

from fieldkit.changes.change import Change
from fieldkit.export.member_record import member_record
from fieldkit.export.record_code import check_code, record_code
from fieldkit.project.job import Job
from fieldkit.strength.records import Specimen
from fieldkit.stressing.pulls import Reading
from tests.pdf.reading import printed
from tests.support import add, import_text

TEST = {"date": "2026-03-09", "specimen": "cylinder 150x300", "curing": "field"}


@pytest.fixture
def site(demo, tmp_path):
    """A copy of the demo to change."""
    with Job.open(shutil.copyfile(demo.path, tmp_path / "site.fieldkit")) as job:
        yield job


def status_of(job, member):
    return member_record(job, job.review(member)).status


def correct(job, record, **values):
    change = Change(job)
    change.correct(record, record.changed(**values), "From the book")
    change.save()


def test_a_sound_bed_is_released_and_not_held_for_approval(demo):
    assert status_of(demo, "Bed 1") == "Strands released (a bed needs no approval)"
    assert status_of(demo, "P1") == status_of(demo, "Bed 1")
    assert status_of(demo, "Bed 2") == "NOT APPROVED"


def test_a_precast_member_shows_the_fails_of_its_strands(site):
    final = max(site.store.load(Reading, "Bed 1"), key=lambda one: one.reading)
    correct(site, final, reading=final.reading - 30)
    (first,) = (page for page in printed(site, member="P1") if "Record of P1" in page)
    assert "NOT APPROVED, strands released" in first and "No fail" not in first
    assert "Open flags on Bed 1" in first and final.tendon in first


def test_a_beds_approval_does_not_cover_later_post_tensioning(site):
    add(site, "approvals", member="Bed 1", date="today", by="Engineer")
    assert status_of(site, "P1") == "Stressing approved, strands released"
    import_text(
        site,
        "tendons",
        "member,tendon,type,size,strands,jacking force (kN),mu,K (1/m),anchor set (mm),"
        "length (m),angle (rad)\nP1,C1,unbonded,12.7 strand,1,130,0.07,0.001,6,20,0.1\n",
    )
    assert status_of(site, "P1").startswith("NOT APPROVED")
    assert "NOT APPROVED" in check_code(site, record_code(site.review("P1"))).lines[0]


def test_a_fail_is_open_until_its_restress_is_done(site):
    decision = {"cause": "friction", "decision": "restress", "reason": "Short", "by": "Engineer"}
    add(site, "dispositions", member="G5", tendon="C2", date="today", **decision)
    assert status_of(site, "G5") == "NOT APPROVED, 1 fail open"


@pytest.mark.parametrize("member", ["G7", "X1"])  # Weak concrete, and a pull since restressed.
def test_a_page_with_a_fail_does_not_say_that_there_is_none(demo, member):
    first = printed(demo, member=member)[0]
    assert "FAIL" in first and "No fail" not in first


def test_filling_in_a_members_blank_is_no_correction(job):
    member = add(job, "members", member="L1")
    add(job, "strength", member="L1", strength="33", **TEST)
    code = record_code(job.review("L1"))
    correct(job, member, drawing="S-101")
    assert "Corrections" not in printed(job, member="L1")[0]
    assert not check_code(job, code).stands
    correct(job, job.review("L1").file.member, drawing="S-102")
    assert "S-101 → S-102" in printed(job, member="L1")[0]


def test_a_beds_code_covers_the_strengths_that_it_was_released_on(site):
    code = record_code(site.review("Bed 1"))
    strongest = max(site.store.load(Specimen, "P1"), key=lambda one: one.strength)
    correct(site, strongest, strength=strongest.strength - 1)
    stands, lines = check_code(site, code)
    assert not stands and "From the book" in " ".join(lines)


def test_a_move_is_listed_once_by_the_member_it_left_and_the_one_it_joined(job):
    for name in ("L1", "L2"):
        add(job, "members", member=name)
    correct(job, add(job, "strength", member="L1", strength="33", **TEST), member="L2")
    for name in ("L1", "L2"):
        assert "".join(printed(job, member=name)).count("L1 → L2") == 1
