"""No import, merge or undo frees work that bad news holds, without the engineer being told."""

import pytest

from fieldkit.changes.undo import undo_latest
from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from tests.review import work
from tests.review.test_faults_of_pours import ready_bed
from tests.review.test_related_work import SCHEDULE
from tests.review.test_stages import cantilever, free, jointed_slab
from tests.review.work import break_specimens, correct, dispose, flags
from tests.store.helpers import copy_of
from tests.support import add, import_text

MEMBER = "member,specified transfer strength"
TENDON = "G1,C1,bonded,12.7 strand,1,120,0.15,0.002,6,20"
BED_OF_ONE = "bed,casts,length,cutting points,cutting sequence\nBed,P1,20,Both ends,T1; T2"


def weak_girder(job):
    break_specimens(work.girder(job, strong=False), "22", "22")
    return job


def weak_plank(job):
    work.member(ready_bed(job, "P2"), "P2", cast="2026-03-11")
    break_specimens(job, "22", "22", member="P2", date="2026-03-14")
    return job


def weak_segment(job):
    break_specimens(cantilever(job), "22", "22", member="S2", date=work.PULLED)
    return job


def holed_segment(job):
    add(cantilever(job), "events", member="S2", event="void", date=work.TESTED)
    return job


def holed_plank(job):
    work.member(ready_bed(job, "P2"), "P2", cast="2026-03-11")
    break_specimens(job, "35", "35", member="P2", date="2026-03-14")
    add(job, "events", member="P2", event="void", date="2026-03-13")
    return job


def broken_length(job):
    work.pull(jointed_slab(job))
    work.event(job, "broken", strands="1")
    return job


def cable_under_the_floor(job):
    work.girder(job, strong=False, strands="12")
    correct(job, job.review("G1").file.member, specified_transfer_strength="20")
    break_specimens(job, "22", "22")
    return job


@pytest.mark.parametrize(
    ("make", "held", "kind", "text"),
    [
        (weak_girder, ("stress", "G1"), "members", f"{MEMBER}\nG1,20"),
        (weak_plank, ("release", "Bed"), "members", f"{MEMBER}\nP2,20"),
        (weak_plank, ("release", "Bed"), "beds", BED_OF_ONE),
        (holed_plank, ("release", "Bed"), "beds", BED_OF_ONE),
        (weak_segment, ("stress", "G1"), "members", f"{MEMBER}\nS2,20"),
        (weak_segment, ("stress", "G1"), "tendons", f"{SCHEDULE},through\n{TENDON},S1"),
        (holed_segment, ("stress", "G1"), "tendons", f"{SCHEDULE},through\n{TENDON},S1"),
        (broken_length, ("stress", "G2"), "tendons", f"{SCHEDULE},continues\nG2,D1{TENDON[5:]},"),
        (cable_under_the_floor, ("stress", "G1"), "members", "member,oversized anchorages\nG1,yes"),
    ],
)
def test_an_import_that_lifts_a_hold_is_a_query(job, make, held, kind, text):
    assert not free(make(job), *held)
    result = import_text(job, kind, text + "\n")
    assert any("lifted the hold" in note for note in result.notes)
    assert not free(job, *held)
    dispose(job, "", "query", member=held[1], date="2026-03-14")
    assert free(job, *held)


def test_a_correction_with_its_reason_needs_no_answer_and_is_listed(job):
    correct(weak_girder(job), job.review("G1").file.member, specified_transfer_strength="20")
    assert free(job, "stress")
    work.pull(job)
    (listed,) = withdrawn_fails(job, "G1")
    assert (listed.record, listed.how_withdrawn) == ("member", "corrected")


@pytest.mark.parametrize(("through", "count"), [("S1", 1), ("S1 to S3", 0), (None, 0)])
def test_a_tendon_voided_and_given_again_without_its_weak_segment_is_listed(job, through, count):
    work.void(weak_segment(job), job.review("G1").file.tendon("C1"))
    if through:
        work.tendon(job, through=through)
    assert len(list(withdrawn_fails(job, "G1"))) == count


@pytest.mark.parametrize(("make", "strength"), [(work.girder, 25), (weak_girder, 25)])
def test_a_revision_that_clears_no_fail_is_no_query(job, make, strength):
    import_text(make(job), "members", f"{MEMBER}\nG1,{strength}\n")
    assert flags(job) == []


def test_giving_a_stage_its_strength_is_no_query(job):
    weak_girder(job)
    import_text(job, "tendons", f"{SCHEDULE},group\n{TENDON},First\n")
    import_text(job, "groups", "member,group,strength\nG1,First,20\n")
    assert free(job, "stress")
    (listed,) = withdrawn_fails(job, "G1")
    assert "under the required 30 MPa" in listed.message


def test_correcting_something_else_does_not_settle_the_query(job):
    import_text(weak_girder(job), "members", f"{MEMBER}\nG1,20\n")
    correct(job, job.review("G1").file.member, member="G9")
    assert not free(job, "stress", "G9")


@pytest.mark.parametrize("reviser_merges", [True, False])
@pytest.mark.parametrize(
    ("kind", "text"),
    [("members", f"{MEMBER}\nS2,20\n"), ("tendons", f"{SCHEDULE},through\n{TENDON},S1\n")],
)
def test_a_revision_made_without_sight_of_a_weak_test_is_a_query(job, kind, text, reviser_merges):
    with copy_of(cantilever(job), "office") as office:
        import_text(office, kind, text)
        break_specimens(job, "22", "22", member="S2", date=work.PULLED)
        first, second = (office, job) if reviser_merges else (job, office)
        merge(first, [second.path])
        merge(second, [first.path])
        assert flags(first) == flags(second)
        assert [flag[0] for flag in flags(first)] == ["query"]
        assert not free(first, "stress")


def test_a_correction_that_saw_the_weak_test_merges_without_a_query(job):
    with copy_of(weak_girder(job), "office") as office:
        correct(office, office.review("G1").file.member, specified_transfer_strength="20")
        merge(job, [office.path])
    assert free(job, "stress")


def test_a_merge_that_brings_a_good_test_with_its_revision_raises_no_query(job):
    with copy_of(work.girder(job, strong=False), "office") as office:
        import_text(office, "members", f"{MEMBER}\nG1,20\n")
        break_specimens(office, "35", "35", date=work.PULLED)
        break_specimens(job, "22", "22")
        merge(job, [office.path])
    assert free(job, "stress")


def test_an_undo_that_lifts_a_hold_is_listed_at_the_approval(job):
    work.girder(job)
    break_specimens(job, "22", "22", member=work.member(job, "S2").member)
    import_text(job, "tendons", f"{SCHEDULE},through\n{TENDON},G1; S2\n")
    undo_latest(job, "The wrong file")
    (listed,) = withdrawn_fails(job, "G1")
    assert listed.message.startswith("S2: Test of 2026-03-09: 22.0 MPa is under")


def test_undoing_a_schedule_lists_no_hold_on_its_own_tendons(job):
    break_specimens(job, "22", "22", member=work.member(job).member)
    import_text(job, "tendons", f"{SCHEDULE}\n{TENDON}\n")
    assert undo_latest(job, "The wrong file").fails == []
