"""Dispositions, and the work that they call for."""

import shutil

import pytest

from fieldkit.errors import InputError
from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from tests.review import work
from tests.review.work import SHORT, approve, dispose, flags, girder, item_ids, pull


def test_accepting_closes_a_flag_and_leaves_it_visible(job):
    pull(girder(job), reading=SHORT)
    dispose(job)
    assert flags(job) == [("stressing", "C1", "fail", "accept")]
    assert work.pull_checks(job)["elongation"].verdict.word == "fail"
    assert "out_of_tolerance" not in item_ids(job)


def test_a_new_reading_is_not_covered_by_an_old_disposition(job):
    reading = pull(girder(job), reading=SHORT)
    dispose(job)
    work.correct(job, reading, reading="90")
    assert flags(job) == [("stressing", "C1", "fail", "open")]


@pytest.mark.parametrize("decision", ["restress", "replace"])
def test_a_restress_is_due_until_that_tendon_is_pulled_again(job, decision):
    pull(girder(job, "C1", "C2"), reading=SHORT)
    dispose(job, decision=decision)
    pull(job, "C2", date="2026-03-12")
    assert flags(job) == [("stressing", "C1", "fail", f"{decision} due")]
    with pytest.raises(InputError, match="settle first"):
        approve(job, "2026-03-13")
    if decision == "replace":
        work.event(job, "replaced", date="2026-03-11", strands="1")
    pull(job, pull="2", date="2026-03-12")
    assert flags(job) == [("stressing", "C1", "watch", decision)]
    approve(job, "2026-03-13")


def test_a_restress_that_fails_too_raises_its_own_flag(job):
    pull(girder(job), reading=SHORT)
    dispose(job, decision="restress", date=work.PULLED)
    pull(job, reading="99", pull="2")
    assert ("stressing", "C1", "fail", "open") in flags(job)
    dispose(job, decision="restress", date=work.PULLED)
    assert ("stressing", "C1", "fail", "restress due") in flags(job)


def test_a_decision_entered_after_its_restress_is_not_left_due(job):
    pull(girder(job), reading=SHORT)
    pull(job, pull="2", date="2026-03-12")
    dispose(job, decision="restress")
    assert flags(job) == [("stressing", "C1", "watch", "restress")]


def test_a_shared_flag_needs_every_tendon_restressed(job):
    girder(job, "C1", "C2", "C3")
    for name in ("C1", "C2"):
        pull(job, name, date="2026-03-05")
    dispose(job, "", "strength", "restress")
    pull(job, "C3", date="2026-03-12")
    pull(job, "C1", pull="2", date="2026-03-12")
    assert [item.tendon for item in work.items(job, id="restress_due")] == ["C2"]


def test_a_shared_flag_may_be_answered_for_one_tendon_or_for_all(job):
    girder(job, "C1", "C2", "C3", strong=False)
    for name in ("C1", "C2", "C3"):
        pull(job, name)
    dispose(job, "C1", "strength")
    assert flags(job) == [
        ("strength", "C1", "incomplete", "accept"),
        ("strength", "C2 C3", "incomplete", "open"),
    ]
    dispose(job, "", "strength")
    assert {state for *_, state in flags(job)} == {"accept"}


def test_one_disposition_cannot_accept_several_failed_pulls(job):
    girder(job, "C1", "C2")
    pull(job, "C1", SHORT)
    pull(job, "C2", SHORT)
    with pytest.raises(InputError, match="tendon: is needed"):
        dispose(job, "")


def test_work_that_leaves_no_record_is_due_until_it_is_accepted(job):
    work.grout(work.approved_girder(job, "C1", "C2"), water="99")
    dispose(job, topic="grouting", decision="replace")
    pull(job, pull="2", date="2026-03-12")
    assert ("grouting", "C1", "fail", "replace due") in flags(job)
    dispose(job, topic="grouting", date="2026-03-01")  # It cannot have seen the grouting.
    assert ("grouting", "C1", "fail", "replace due") in flags(job)
    dispose(job, topic="grouting", date="2026-03-16")
    assert ("grouting", "C1", "fail", "accept") in flags(job)


def test_a_second_bad_batch_is_a_new_flag(job):
    work.grout(work.approved_girder(job), batch="1", water="99")
    dispose(job, topic="grouting")
    work.grout(job, batch="2", water="95")
    assert flags(job) == [("grouting", "C1", "fail", "open")]


def test_a_plan_flag_is_answered_once_for_all_like_tendons(job):
    # 145 kN on 100 mm² is 0.78 fpu, and still over 0.70 fpu after seating.
    girder(job, "C1", "C2", jacking_force="145")
    work.tendon(job, "C1", "G2", jacking_force="145")
    work.tendon(job, "C2", "G2", jacking_force="148")
    assert len(work.items(job, id="plan_flag")) == 2
    dispose(job, topic="plan", date="2026-03-11")
    assert flags(job) == [("plan", "C1 C2", "fail", "accept")]
    assert flags(job, "G2") == [("plan", "C1", "fail", "accept"), ("plan", "C2", "fail", "open")]
    assert len(work.items(job, "2026-03-10", "plan_flag")) == 2
    pull(job, gauge="145", reading="136")
    assert max(check.verdict for check in work.pull_checks(job).values()).word == "pass"


def test_of_two_laptops_decisions_the_stricter_stands(job):
    pull(girder(job), reading=SHORT)
    path = shutil.copy(job.path, job.path.with_name("other.fieldkit"))
    with Job.open(path) as other:
        dispose(other, date="2026-03-15")
    dispose(job, decision="restress")
    merge(job, [path])
    assert flags(job) == [("stressing", "C1", "fail", "restress due")]


def test_a_form_opened_on_one_flag_answers_no_other(job):
    girder(job)
    work.event(job, "slip", slip="2")
    work.event(job, "void", date="2026-03-13")
    (slip,) = (flag for flag in job.review("G1").flags if flag.verdict.word == "watch")
    dispose(job, **slip.prefill)
    assert flags(job) == [("event", "C1", "fail", "open"), ("event", "C1", "watch", "accept")]
