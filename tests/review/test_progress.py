"""Members taken along their whole chains."""

import pytest

from fieldkit.project.judging import checks_of
from fieldkit.review.progress import chain_of, next_step
from tests.review import work
from tests.review.work import (
    approve,
    break_specimens,
    finish,
    flags,
    gate,
    item_ids,
    pull,
    verdicts,
)
from tests.support import add


def place(job, member="G1"):
    return next_step(job.review(member), chain_of(job.review(member))), item_ids(job)


def test_a_bonded_member(job):
    work.jack(job)
    work.tendon(job)
    assert place(job) == ("cast", ["unstressed"])
    work.member(job)
    assert place(job) == ("await strength", ["awaiting_strength", "unstressed"])
    break_specimens(job, "33", "35")
    assert place(job) == ("stress", ["unstressed"])
    pull(job)
    assert place(job) == ("approve", ["awaiting_approval"])
    approve(job)
    assert place(job) == ("cut tails", ["grouting_due", "tails_uncut"])
    finish(job, "tails cut", "2026-03-12")
    assert place(job) == ("grout", ["grouting_due", "unsealed"])
    work.grout(job)
    assert place(job) == ("await cubes", ["cubes_awaited", "unsealed"])
    work.cube(job)
    assert place(job) == ("seal", ["unsealed"])
    finish(job, "sealed", "2026-03-20")
    assert place(job) == ("done", [])
    assert flags(job) == []


def test_an_unbonded_member_takes_no_grout(job):
    work.approved_girder(job, type="unbonded")
    finish(job, "tails cut", "2026-03-12")
    assert place(job) == ("seal", ["unsealed"])
    finish(job, "sealed", "2026-03-13")
    assert (place(job), flags(job)) == (("done", []), [])
    work.grout(job)
    assert flags(job) == [("grouting", "C1", "fail", "open")]


def stress_bed(job, **typed):
    for name in ("T1", "T2"):
        pull(job, name, "120", "Bed", **{"date": "2026-02-27"} | typed)


def cast(job, *names, strength="33"):
    for name in names:
        work.member(job, name)
        break_specimens(job, strength, strength, member=name)


def release(job, **typed):
    usual = {"member": "Bed", "date": "2026-03-10", "as_planned": "yes"}
    return verdicts(
        sorted(checks_of(job, add(job, "releases", **usual | typed)), key=lambda c: c.verdict)
    )


def test_a_pretensioned_bed(job):
    work.bed(job)
    assert place(job, "Bed") == ("stress", ["unstressed"])
    stress_bed(job)
    assert "strength" not in work.pull_checks(job, "T1", "Bed")
    assert place(job, "Bed") == ("cast", [])
    cast(job, "P1")
    cast(job, "P2", strength="29")
    assert place(job, "Bed") == ("await strength", ["awaiting_strength"])
    assert gate(job, "release", "P1").message.startswith("P2: ")
    break_specimens(job, "31", "31", member="P2", date="2026-03-10")
    assert place(job, "Bed") == ("release", ["release_due"])
    assert release(job) == {"strength": "pass", "cutting": "pass"}
    assert place(job, "Bed") == place(job, "P1") == ("done", [])


@pytest.mark.parametrize(
    ("planned", "released", "id", "verdict"),
    [
        ({}, {"date": "2026-03-08"}, "strength", "incomplete"),
        ({}, {"date": "2026-02-26"}, "stressed", "fail"),
        ({}, {"as_planned": "no"}, "cutting", "fail"),
        ({}, {"cutting_sequence": "T2, T1"}, "cutting", "fail"),
        ({}, {"cutting_points": "End A only"}, "cutting", "fail"),
        ({"cutting_points": None}, {}, "cutting", "fail"),
        ({"cutting_sequence": None}, {}, "cutting", "fail"),
    ],
)
def test_a_wrong_release_is_recorded_and_flagged(job, planned, released, id, verdict):
    stress_bed(work.bed(job, **planned))
    cast(job, "P1", "P2")
    assert release(job, **released)[id] == verdict
    assert flags(job, "Bed") == [("release", "", verdict, "open")]


def test_a_cutting_plan_written_afterwards_does_not_clear_the_flag(job):
    stress_bed(work.bed(job, cutting_points=None))
    cast(job, "P1", "P2")
    release(job)
    add(job, "beds", member="Bed", length="20", cutting_points="Both ends")
    assert flags(job, "Bed") == [("release", "", "fail", "open")]


def test_strong_concrete_does_not_free_slack_strands(job):
    cast(work.bed(job), "P1", "P2")
    assert gate(job, "release", "P1").id == "stressed"
    assert "release_due" not in item_ids(job)


def test_a_strand_pulled_after_casting_is_flagged(job):
    cast(work.bed(job), "P1")
    stress_bed(job, date="2026-03-02")
    assert work.pull_checks(job, "T1", "Bed")["cast"].verdict.word == "watch"


def test_a_pretensioned_girder_that_is_post_tensioned_too_still_needs_approval(job):
    stress_bed(work.bed(job, casts=["G1"]))
    work.member(job, specified_transfer_strength="20")
    work.tendon(job, strands="4")
    break_specimens(job, "22", "22")
    assert release(job)["strength"] == "pass"
    assert gate(job).limit == 28
    break_specimens(job, "30", "30", date="2026-03-10")
    pull(job, gauge="480")
    assert place(job) == ("approve", ["awaiting_approval"])
    finish(job, "tails cut", "2026-03-12")
    assert flags(job) == [("hold point", "", "incomplete", "open")]
