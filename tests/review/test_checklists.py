import pytest

from tests.review import work
from tests.review.work import answer_checklist, flags, gate, girder, pull


def test_a_checklist_is_no_hold_point_unless_the_project_says_so(job):
    pull(girder(job))
    assert "checklist" not in work.pull_checks(job)
    assert flags(job) == []


@pytest.mark.parametrize(("hold", "verdict"), [("no", "watch"), ("yes", "fail")])
def test_a_no_is_a_flag(new_job, hold, verdict):
    job = girder(new_job(hold_before_stressing=hold))
    answer_checklist(job, "before stressing", "2026-03-09", no=["shoring"])
    assert flags(job) == [("checklist", "", verdict, "open")]


@pytest.mark.parametrize(
    ("answered", "no", "verdict"),
    [
        ("2026-03-10", [], "pass"),
        ("2026-03-11", [], "incomplete"),
        ("2026-03-09", ["shoring"], "fail"),
    ],
)
def test_the_hold_point_before_stressing(new_job, answered, no, verdict):
    job = girder(new_job(hold_before_stressing="yes"))
    assert gate(job).verdict.word == "incomplete"
    answer_checklist(job, "before stressing", answered, no)
    assert gate(job).verdict.word == ("fail" if no else "pass")
    pull(job)
    assert work.pull_checks(job)["checklist"].verdict.word == verdict


def test_changing_a_no_to_yes_does_not_excuse_a_pull_made_past_it(new_job):
    job = girder(new_job(hold_before_stressing="yes"))
    answers = answer_checklist(job, "before stressing", "2026-03-09", no=["shoring"])
    pull(job)
    work.correct(job, answers["shoring"], answer="yes")
    assert flags(job) == [("checklist", "C1", "fail", "open")]


def test_not_applicable_is_an_answer(new_job):
    job = girder(new_job(hold_before_stressing="yes"))
    answers = answer_checklist(job, "before stressing", "2026-03-09")
    work.correct(job, answers["shoring"], answer="n/a")
    assert gate(job).verdict.word == "pass"


@pytest.mark.parametrize(("answered", "held"), [("2026-03-01", False), ("2026-03-02", True)])
def test_the_hold_point_before_the_pour(new_job, answered, held):
    job = girder(new_job(hold_before_pour="yes"))
    answer_checklist(job, "before the pour", answered)
    assert flags(job) == [("checklist", "", "incomplete", "open")] * held


def test_leaving_out_the_casting_date_does_not_skip_that_hold_point(new_job):
    job = new_job(hold_before_pour="yes")
    work.member(job, cast=None)
    assert flags(job) == []
    work.break_specimens(job, "33", "33")
    assert flags(job) == [("checklist", "", "incomplete", "open")]


def test_the_hold_point_at_sealing(new_job):
    job = work.approved_girder(new_job(hold_sealing="yes"), type="unbonded")
    work.finish(job, "sealed", "2026-03-20")
    assert flags(job) == [("hold point", "", "incomplete", "open")]
    answer_checklist(job, "sealing", "2026-03-20")
    assert flags(job) == []
