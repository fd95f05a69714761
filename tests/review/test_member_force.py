"""Each tendon carries 120 kN × reading / 111.632 mm."""

import pytest

from fieldkit.review.member_force import implied_total
from fieldkit.views.blocks import Note
from tests.review import work
from tests.review.work import event, flags, girder, pull

EXPECTED = 111.631682543


def shown(job, member="G1"):
    implied, required, judged = implied_total(job.review(member).file).steps
    return implied.result.value, required.result.value, judged.result.word


def own_flags(job, member="G1"):
    return [flag[2:] for flag in flags(job, member) if flag[0] == "member force"]


def test_it_is_summed_as_the_tendons_come_in_less_broken_steel(job):
    work.member(job, required_force="235")
    girder(job, "C1", "C2")
    assert isinstance(implied_total(job.review("G1").file), Note)
    pull(job, "C1", "100")
    assert shown(job) == (pytest.approx(120 * 100 / EXPECTED), 120, "incomplete")
    assert own_flags(job) == []
    pull(job, "C2", "115")
    assert shown(job) == (pytest.approx(120 * 215 / EXPECTED), 235, "pass")
    event(job, "broken", "C2", wires="1")
    assert shown(job) == (pytest.approx(120 * (100 + 115 * 6 / 7) / EXPECTED), 235, "fail")


@pytest.mark.parametrize(
    ("rules", "share", "verdict"),
    [
        ("bnbc", 1.2, "pass"),
        ("bnbc", 0.9501, "pass"),
        ("bnbc", 0.9499, "watch"),
        ("bnbc", 0.9301, "watch"),
        ("bnbc", 0.9299, "fail"),
        ("aci323", 0.9499, "fail"),
    ],
)
def test_passing_tendons_can_fall_short_of_the_force_the_design_states(
    new_job, rules, share, verdict
):
    job = new_job(rules=rules)
    work.member(job, required_force=str(120 / share))
    pull(girder(job), reading=str(EXPECTED))
    assert shown(job)[2] == verdict
    assert own_flags(job) == ([] if verdict == "pass" else [(verdict, "open")])


def test_a_shortfall_holds_back_approval_until_it_is_answered(job):
    work.member(job, required_force="140")
    pull(girder(job))
    assert "member force" in job.review("G1").approval_obstacle
    assert "member_force_flag" in work.item_ids(job)
    work.dispose(job, "", "member force")
    assert not job.review("G1").approval_obstacle


def test_against_the_schedule_the_tendons_own_flags_are_enough(job):
    pull(girder(job), reading=work.SHORT)
    assert shown(job)[2] == "fail" and own_flags(job) == []


def test_a_member_cast_on_a_bed_takes_the_beds_strands(job):
    work.member(work.bed(job), "P1", required_force="255")
    for strand in ("T1", "T2"):
        pull(job, strand, "120", "Bed", date="2026-02-27")
    assert shown(job, "P1") == (pytest.approx(240), 255, "fail")  # −5.9%, and the limit is 5%.
