"""A hole, a hazard or a weak test in a segment or a plank holds the steel that runs through it.

The tendons are those of `work`: 112 mm passes and 100 mm fails.
"""

import pytest

from fieldkit.project.withdrawn import withdrawn_fails
from tests.review import work
from tests.review.test_stages import cantilever, failing, free
from tests.review.work import break_specimens, correct, dispose, flags, pull
from tests.support import add, import_text


@pytest.mark.parametrize(("item", "holds"), [("tendon height", True), ("ends protected", False)])
def test_a_segments_no_at_a_hold_point_holds_the_approval(job, item, holds):
    pull(cantilever(job))
    work.set_settings(job, hold_before_pour="yes", hold_sealing="yes")
    add(job, "checklists", member="S2", item=item, answer="no", date=work.CAST)
    assert free(job, "approve") != holds


def test_a_segments_no_holds_the_pull_through_it(job):
    work.set_settings(cantilever(job), hold_before_stressing="yes")
    work.answer_checklist(job, "before stressing", work.TESTED)
    assert free(job, "stress")
    add(job, "checklists", member="S2", item="no voids", answer="no", date=work.TESTED)
    assert not free(job, "stress")


def test_a_query_on_a_segments_concrete_holds_the_approval(job):
    pull(cantilever(job))
    told = {"answer": "yes", "date": work.TESTED, "notes": "Honeycomb behind the plate"}
    add(job, "checklists", member="S2", item="no voids", **told)
    assert flags(job) == [("query", "", "incomplete", "open")]


def ready_bed(job, *others):
    work.member(work.bed(job, casts=["P1", *others]), "P1", cast="2026-03-11")
    for name in ("T1", "T2"):
        pull(job, name, "120", "Bed")
    break_specimens(job, "35", "35", member="P1", date="2026-03-14")
    return job


def test_a_hole_in_a_plank_holds_its_beds_release(job):
    assert free(ready_bed(job), "release", "Bed")
    add(job, "events", member="P1", event="void", date="2026-03-13")
    assert not free(job, "release", "Bed")


def test_a_hole_found_after_the_release_is_the_planks_alone(job):
    add(ready_bed(job), "releases", member="Bed", date="2026-03-15", as_planned="yes")
    add(job, "events", member="P1", event="void", date="2026-03-16")
    assert flags(job, "Bed") == []


@pytest.mark.parametrize(("structure", "fails"), [(None, {"hazard"}), ("Another", set())])
def test_a_hazard_counts_unless_the_member_is_of_another_structure(job, structure, fails):
    work.member(work.girder(job), structure=structure)
    add(job, "structures", structure="Bridge")
    danger = {"inspection": "routine", "finding": "spalling", "location": "web", "hazard": "yes"}
    add(job, "inspections", structure="Bridge", member="G1", date="2026-03-09", **danger)
    pull(job)
    assert failing(job) == fails


def hazard(job, member, date="2026-03-09"):
    add(job, "structures", structure="Bridge")
    danger = {"inspection": "routine", "finding": "spalling", "location": "web", "hazard": "yes"}
    return add(job, "inspections", structure="Bridge", member=member, date=date, **danger)


def test_a_hazard_with_a_wrong_year_still_holds_the_pull(job):
    hazard(work.girder(job), "G1", date="2062-03-09")
    assert work.gate(job).id == "hazard"


def test_a_hazard_on_a_plank_holds_its_beds_release(job):
    hazard(ready_bed(job), "P1")
    assert work.gate(job, "release", "Bed").id == "hazard"


def test_voiding_a_hazard_that_failed_a_pull_is_listed(job):
    finding = hazard(work.girder(job), "G1")
    pull(job)
    work.void(job, finding)
    (listed,) = withdrawn_fails(job, "G1")
    assert "has an open hazard" in listed.message


def test_a_hazard_follows_its_member_through_a_rename(job):
    hazard(cantilever(job), "S2")
    correct(job, job.review("S2").file.member, member="S2a")
    assert work.gate(job).id == "hazard"


@pytest.mark.parametrize("news", ["hole", "query"])
def test_dropping_a_segment_after_the_pull_keeps_its_bad_news(job, news):
    pull(cantilever(job))
    if news == "hole":
        add(job, "events", member="S2", event="blow-out", date="2026-03-12")
    else:
        break_specimens(job, "150", "150", member="S2", date="2026-03-12")
    correct(job, job.review("G1").file.tendon("C1"), through="S1")
    assert not free(job, "approve")


def test_a_decision_on_a_segments_hole_counts_for_the_tendon_through_it(job):
    pull(cantilever(job))
    add(job, "events", member="S2", event="blow-out", date="2026-03-12")
    dispose(job, "", "event")
    assert free(job, "approve")
    dispose(job, "", "event", "replace", member="S2")
    assert not free(job, "approve")


@pytest.mark.parametrize("tested", [work.PULLED, "2026-03-12"])
def test_renaming_a_segment_leaves_its_accepted_test_and_the_approval(job, tested):
    pull(cantilever(job))
    break_specimens(job, "20", "20", member="S2", date=tested)
    dispose(job, "", "strength")
    work.approve(job, "2026-03-12")
    correct(job, job.review("S2").file.member, member="S22")
    assert job.review("G1").approval


def test_a_release_tells_of_a_weak_test_that_was_voided(job):
    for specimen in break_specimens(ready_bed(job), "20", "20", member="P1", date="2026-03-15"):
        work.void(job, specimen)
    told = import_text(job, "releases", "member,date,as planned\nBed,2026-03-16,yes\n").notes
    assert any("20.0 MPa is under" in note and "was voided" in note for note in told)
