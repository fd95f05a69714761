"""Approval, and the work that waits for it."""

import pytest

from fieldkit.errors import InputError
from tests.review import work
from tests.review.work import (
    SHORT,
    WATCHED,
    approve,
    approved_girder,
    correct,
    dispose,
    duct,
    flags,
    girder,
    grout,
    pull,
    stored,
    verdicts,
)


def is_approved(job):
    return job.review("G1").approval is not None


def test_approval_waits_for_every_tendon_and_every_flag(job):
    pull(girder(job, "C1", "C2"), "C1", SHORT)
    with pytest.raises(InputError, match="not fully stressed: C2"):
        approve(job)
    pull(job, "C2")
    with pytest.raises(InputError, match=r"settle first: G1 C1 \(stressing\)"):
        approve(job)
    dispose(job)
    approve(job)
    assert is_approved(job)


@pytest.mark.parametrize(
    "typed",
    [{"reading": None}, {"date": "2026-03-05"}, {"stage": "50", "gauge": "60", "reading": "53"}],
)
def test_missing_evidence_blocks_approval(job, typed):
    pull(girder(job), **typed)
    with pytest.raises(InputError):
        approve(job)


def test_approval_answers_a_watch_and_leaves_it_visible(job):
    pull(girder(job), reading=WATCHED)
    assert flags(job) == [("stressing", "C1", "watch", "open")]
    approve(job)
    assert flags(job) == [("stressing", "C1", "watch", "approved")]


CHANGES = {
    "a reading": lambda job: correct(job, stored(job, "pulls")[0], reading="113"),
    "a restress": lambda job: pull(job, pull="2", date="2026-03-12"),
    "the plan": lambda job: correct(job, stored(job, "tendons")[0], modulus="198 GPa"),
    "the type": lambda job: correct(job, stored(job, "tendons")[0], type="unbonded"),
    "a calibration": lambda job: correct(job, stored(job, "jacks")[0], slope="1.01"),
    "another tendon": lambda job: work.tendon(job, "C2"),
    "a specimen": lambda job: work.void(job, stored(job, "strength")[0]),
    "the strength": lambda job: correct(
        job, stored(job, "members")[0], specified_transfer_strength="40"
    ),
    "a limit": lambda job: work.override(job, "elongation post tensioned", "0.1"),
    "slip": lambda job: work.event(job, "slip", slip="2"),
    "a broken wire": lambda job: work.event(job, "broken", wires="1"),
    "a hold point": lambda job: work.set_settings(job, hold_before_stressing="yes"),
}
NO_CHANGES = {
    "a name": lambda job: correct(job, stored(job, "tendons")[0], tendon="C9"),
    "the units": lambda job: work.set_settings(job, units="us"),
    "no slip": lambda job: work.event(job, "slip", slip="0"),
    "a later test": lambda job: work.break_specimens(job, "45", "45", date="2026-03-29"),
    "a recalibration": lambda job: work.jack(job, calibrated="2026-04-01", slope="1.02"),
    "bad grout": lambda job: grout(job, water="99"),
    "bad sealing": lambda job: work.answer_checklist(
        job, "sealing", "2026-03-20", no=["ends protected"]
    ),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_to_what_was_approved_reopens_it(job, change):
    CHANGES[change](approved_girder(job))
    assert not is_approved(job)
    assert "tails_uncut" not in work.item_ids(job)


@pytest.mark.parametrize("change", NO_CHANGES)
def test_other_changes_leave_it_standing(job, change):
    NO_CHANGES[change](approved_girder(job))
    assert is_approved(job)


def test_voiding_a_disposition_reopens_it(job):
    pull(girder(job), reading=SHORT)
    decided = dispose(job)
    approve(job)
    work.void(job, decided)
    assert not is_approved(job)


def test_correcting_an_old_approval_does_not_renew_it(job):
    CHANGES["a reading"](approved_girder(job))
    correct(job, stored(job, "approvals")[0], notes="Seen again")
    assert not is_approved(job)
    approve(job, "2026-03-12")
    assert is_approved(job)


def hold(job):
    return {id: word for id, word in verdicts(duct(job).checks).items() if word != "pass"}


def test_grouting_an_unstressed_tendon_fails_even_once_it_is_stressed(job):
    grout(girder(job))
    assert hold(job) == {"stressed": "fail"}
    pull(job, date="2026-03-17")
    assert hold(job) == {"stressed": "fail"}


@pytest.mark.parametrize(("reading", "verdict"), [(work.GOOD, "watch"), (SHORT, "fail")])
def test_a_later_approval_does_not_excuse_early_grouting(job, reading, verdict):
    pull(girder(job), reading=reading)
    grout(job)
    assert hold(job) == {"approval": "fail" if reading == SHORT else "incomplete"}
    if reading == SHORT:
        dispose(job, date="2026-03-18")
    approve(job, "2026-03-18")
    assert hold(job) == {"approval": verdict}
    assert ("hold point", "C1", verdict, "open") in flags(job)


def test_an_earlier_approval_that_is_entered_late_clears_the_hold(job):
    pull(girder(job))
    grout(job)
    approve(job)
    assert (hold(job), flags(job)) == ({}, [])


def test_an_approval_that_a_restress_overtook_frees_nothing(job):
    pull(approved_girder(job), pull="2", date="2026-03-13")
    grout(job)
    approve(job, "2026-03-18")
    assert hold(job) == {"approval": "watch"}


def test_grouting_under_a_good_approval_survives_a_later_event(job):
    grout(approved_girder(job))
    work.event(job, "slip", date="2026-03-18", slip="1")
    approve(job, "2026-03-19")
    assert hold(job) == {}


def test_tails_cut_before_stressing_stay_failed(job):
    work.finish(girder(job), "tails cut", "2026-03-09")
    pull(job)
    approve(job)
    assert flags(job) == [("hold point", "", "fail", "open")]


def test_sealing_an_empty_duct_is_a_watch_until_it_is_grouted(job):
    work.finish(approved_girder(job), "sealed", "2026-03-12")
    assert flags(job) == [("hold point", "", "watch", "open")]
    grout(job)
    assert flags(job) == []
