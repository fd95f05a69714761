"""A tendon waits for what is unsettled in the stage or the lengths before it.

The tendons are those of `work`: 112 mm passes and 100 mm fails.
"""

import pytest

from fieldkit.project.withdrawn import withdrawn_fails
from tests.review import work
from tests.review.test_stages import free, jointed_slab, two_stages
from tests.review.work import SHORT, break_specimens, correct, dispose, flags, pull, stored
from tests.support import add


@pytest.mark.parametrize(("decision", "is_free"), [("accept", True), ("restress", False)])
def test_a_stage_waits_for_the_restress_that_was_ordered_in_the_one_before(job, decision, is_free):
    pull(two_stages(job), reading=SHORT, date="2026-03-11")
    dispose(job, decision=decision)
    break_specimens(job, "48", "48", date="2026-03-29")
    assert free(job, "stress", group="Stage 2") == is_free
    pull(job, "C2", date="2026-03-30")
    assert free(job, "approve", group="Stage 2") == is_free


def test_a_restress_that_was_done_frees_the_next_stage(job):
    pull(two_stages(job), reading=SHORT, date="2026-03-11")
    dispose(job, decision="restress")
    pull(job, date="2026-03-12", pull="2", top_up="no")
    break_specimens(job, "48", "48", date="2026-03-29")
    pull(job, "C2", date="2026-03-30")
    assert free(job, "approve", group="Stage 2")


@pytest.mark.parametrize(("decision", "is_free"), [("accept", True), ("restress", False)])
def test_a_length_waits_for_the_answer_to_a_fail_on_the_one_before(job, decision, is_free):
    pull(jointed_slab(job), reading=SHORT)
    assert not free(job, "stress", "G2")
    pull(job, "D1", member="G2", date="2026-03-14")
    assert flags(job, "G2") == [("hold point", "D1", "incomplete", "open")]
    dispose(job, decision=decision)
    assert free(job, "approve", "G2") == is_free


@pytest.mark.parametrize("what", ["detensioned", "broken"])
def test_losing_the_first_length_reopens_the_second(job, what):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    work.approve(job, member="G2")
    assert free(job, "grout", "G2")
    work.event(job, what, strands="1")
    assert not free(job, "grout", "G2")


BAD_NEWS = {
    "remark": lambda job: correct(job, stored(job, "pulls", "G1")[0], notes="One strand broke"),
    "lift-off": lambda job: add(
        job, "liftoffs", member="G1", tendon="C1", date=work.PULLED, jack="J", gauge="60"
    ),
    "unjudged lift-off": lambda job: add(
        job, "liftoffs", member="G1", tendon="C1", date="2026-03-12", jack="J", gauge="60"
    ),
    "one weak cylinder": lambda job: break_specimens(job, "20", date="2026-03-11"),
    "weak test": lambda job: break_specimens(job, "20", "20", date="2026-03-11"),
    "break": lambda job: work.event(job, "broken", strands="1"),
}


@pytest.mark.parametrize("news", BAD_NEWS)
@pytest.mark.parametrize("member", ["G2", "G3"])
def test_bad_news_on_one_length_holds_each_that_follows(job, news, member):
    pull(jointed_slab(job))
    work.member(job, "G3")
    break_specimens(job, "33", "35", member="G3")
    work.tendon(job, "D1", "G3", continues="G2")
    pull(job, "D1", member="G2")
    assert free(job, "stress", member)
    BAD_NEWS[news](job)
    assert not free(job, "stress", member)


@pytest.mark.parametrize("news", ["remark", "weak test", "break"])
def test_accepting_one_trouble_on_an_earlier_length_does_not_accept_the_next(job, news):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    BAD_NEWS["lift-off"](job)
    dispose(job, "D1", "hold point", member="G2", date="2026-03-20")
    assert free(job, "approve", "G2")
    BAD_NEWS[news](job)
    assert not free(job, "approve", "G2")


def test_cutting_the_tie_to_a_broken_length_after_the_pull_keeps_the_flag(job):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    BAD_NEWS["break"](job)
    correct(job, job.review("G2").file.tendon("D1"), continues="", continues_tendon="")
    (flag,) = job.review("G2").blocking_flags
    assert flag.message.startswith("Before a later change cleared it: It carries on from G1 C1")


def test_a_break_that_was_voided_is_listed_on_the_length_that_follows(job):
    pull(jointed_slab(job))
    pull(job, "D1", member="G2")
    work.void(job, BAD_NEWS["break"](job))
    (listed,) = withdrawn_fails(job, "G2")
    assert "It carries on from G1 C1" in listed.message


def test_a_stage_waits_for_the_restress_that_a_lift_off_called_for(job):
    pull(two_stages(job), date="2026-03-11")
    add(job, "liftoffs", member="G1", tendon="C1", date="2026-03-11", jack="J", gauge="60")
    dispose(job, topic="lift-off", decision="restress")
    break_specimens(job, "48", "48", date="2026-03-29")
    assert not free(job, "stress", group="Stage 2")
    pull(job, date="2026-03-12", pull="2", top_up="no")
    assert free(job, "stress", group="Stage 2")


def test_a_fail_on_the_tendon_beside_the_first_length_holds_nothing(job):
    pull(jointed_slab(job))
    pull(job, "C2", SHORT)
    assert free(job, "stress", "G2")


def test_two_members_may_each_continue_a_tendon_of_the_other(job):
    work.tendon(jointed_slab(job), "D2", "G2")
    work.tendon(job, "C3", continues="G2", continues_tendon="D2")
    for member, name in (("G1", "C1"), ("G2", "D2"), ("G1", "C3"), ("G2", "D1")):
        pull(job, name, member=member)
    assert flags(job) == flags(job, "G2") == []


def test_two_tendons_cannot_both_continue_one_length_unasked(job):
    work.tendon(jointed_slab(job), "D2", "G2", continues="G1", continues_tendon="C1")
    assert [flag[:2] for flag in flags(job, "G2")] == [("query", "D1"), ("query", "D2")]
