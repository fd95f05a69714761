"""Slips, breaks, replacements and detensioning, as every check and list of work sees them.

A strand draws 117.6 mm, or 111.6 mm after its 6 mm set. See `work`.
"""

import pytest

from fieldkit.errors import InputError
from fieldkit.review.progress import chain_of
from tests.review import work
from tests.review.work import approve, event, flags, girder, item_ids, pull, pull_checks
from tests.support import add


def midspan_force(job):
    return sum(one.force(0.5) for one in job.review("G1").file.prestress().tendons)


def restress(job, date, **typed):
    return pull(job, date=date, **{"pull": "2", "top_up": "no"} | typed)


@pytest.mark.parametrize("what", ["replaced", "detensioned"])
def test_slack_steel_has_no_force_and_awaits_a_pull(job, what):
    pull(girder(job))
    event(job, what, strands="1")
    assert midspan_force(job) == 0
    assert "unstressed" in item_ids(job)
    with pytest.raises(InputError, match="not fully stressed"):
        approve(job, "2026-03-13")
    restress(job, "2026-03-13", top_up=None)
    approve(job, "2026-03-14")
    assert flags(job) == []


def test_a_top_up_does_not_stress_one_new_strand_but_its_own_pull_does(job):
    pull(girder(job, strands="4"), gauge="480")
    event(job, "replaced", strands="1")
    restress(job, "2026-03-13", gauge="480", reading="0", top_up="yes")
    assert pull_checks(job)["slack"].message.startswith("1 strand must be pulled from slack")
    restress(job, "2026-03-14", pull="3", strand="2")
    assert "unstressed" not in item_ids(job) and flags(job) == []


def test_an_untimed_replacement_on_the_day_of_the_only_pull_is_taken_as_after_it(job):
    pull(girder(job))
    event(job, "replaced", date=work.PULLED, strands="1")
    assert "give both their times" in pull_checks(job)["slack"].message


def test_an_untimed_restress_follows_that_days_replacement_and_says_so(job):
    pull(girder(job))
    event(job, "replaced", strands="1")
    restress(job, "2026-03-12")
    assert work.verdicts(pull_checks(job).values())["event_order"] == "watch"


def test_a_break_takes_its_share_of_the_force_and_needs_a_disposition(job):
    pull(girder(job, strands="60"), gauge="7200")
    whole = midspan_force(job)
    event(job, "broken", strands="1")  # 1.7%, within the code's 2%.
    assert midspan_force(job) == pytest.approx(whole * 59 / 60)
    with pytest.raises(InputError, match="flags to settle"):
        approve(job, "2026-03-13")
    work.dispose(job, topic="event")
    assert approve(job, "2026-03-13")


def test_a_break_after_that_days_replacement_is_still_broken(job):
    pull(girder(job))
    event(job, "replaced", date="2026-03-12 09:00", strands="1")
    event(job, "broken", date="2026-03-12 15:00", strands="1")
    assert ("broken steel", "", "fail", "open") in flags(job)


def test_a_restress_with_a_broken_strand_loads_the_others_more(job):
    """480 kN on three strands is 1,600 MPa, over 0.80 fpu, and draws 156.9 − 6 mm."""
    pull(girder(job, strands="4"), gauge="480")
    event(job, "broken", strands="1")
    restress(job, "2026-03-13", gauge="480", reading="151")
    checks = pull_checks(job)
    assert (checks["jacking_stress"].value, checks["jacking_stress"].verdict.word) == (1600, "fail")
    assert checks["elongation"].value == pytest.approx(0.1, abs=0.1)


@pytest.mark.parametrize(("strands", "measured"), [(None, 92), ("1", 107)])
def test_a_slip_comes_off_the_total_by_its_share_and_takes_force_out(job, strands, measured):
    pull(girder(job, strands="4"), gauge="480")
    event(job, "slip", slip="20", strands=strands)
    file = job.review("G1").file
    assert file.stressing(file.tendon("C1")).governing.measured == measured
    # What is left stretches the steel by 111.6 mm less the slip, and AE / L is 4 kN/mm.
    assert midspan_force(job) == pytest.approx((111.63 - (112 - measured)) * 4, rel=0.002)


def test_a_top_up_puts_a_slip_back(job):
    pull(girder(job))
    event(job, "slip", slip="20")
    assert pull_checks(job)["elongation"].verdict.word == "fail"
    restress(job, "2026-03-13", reading="20", top_up="yes")
    assert pull_checks(job)["elongation"].verdict.word == "pass"


def test_a_slip_read_again_at_the_same_end_is_not_counted_twice(job):
    pull(girder(job))
    event(job, "slip", slip="4", end="A")
    event(job, "slip", date="2026-03-13", slip="5", end="A")
    assert pull_checks(job)["elongation"].value == pytest.approx((107 / 111.63 - 1) * 100, abs=0.01)


@pytest.mark.parametrize(
    "later",
    [
        lambda job: event(job, "slip", slip="11"),
        lambda job: restress(job, "2026-03-13", reading="-6", top_up="yes"),
    ],
)
def test_nothing_later_clears_an_elongation_that_was_too_long(job, later):
    pull(girder(job), reading="123")  # +10.2%
    later(job)
    assert pull_checks(job)["elongation"].verdict.word == "fail"


def test_a_whole_top_up_adds_to_strands_that_were_pulled_alone(job):
    girder(job, strands="3")
    for strand in "123":
        pull(job, strand=strand)
    restress(job, "2026-03-11", gauge="360", reading="1", top_up="yes")
    assert flags(job) == []
    assert pull_checks(job)["elongation"].value == pytest.approx(1.2, abs=0.1)


def test_a_failed_stage_stays_a_watch_in_a_good_total(job):
    girder(job, stages="50, 100")
    pull(job, gauge="60", reading="42", stage="50")  # 52.8 mm expected.
    pull(job, reading="70", stage="100", date="2026-03-11")
    found = work.verdicts(pull_checks(job).values())
    assert (found["elongation"], found["stage_total"]) == ("pass", "watch")


def finished_then_cut(job):
    work.approved_girder(job, "C1", "C2", type="unbonded")
    work.finish(job, "cut", "2026-03-12")
    work.finish(job, "sealed", "2026-03-13")
    event(job, "broken", "C2", "2026-05-01", strands="1")
    event(job, "replaced", "C2", "2026-05-02", strands="1")


def test_a_repair_starts_the_chain_again_and_leaves_the_earlier_work_alone(job):
    finished_then_cut(job)
    assert [flag for flag in flags(job) if flag[0] == "hold point"] == []
    steps = [
        ("unstressed", lambda: restress(job, "2026-05-03", name="C2")),
        ("awaiting_approval", lambda: approve(job, "2026-05-04")),
        ("tails_uncut", lambda: work.finish(job, "cut", "2026-05-05")),
        ("unsealed", lambda: work.finish(job, "sealed", "2026-05-06")),
    ]
    for waiting, step in steps:
        assert waiting in item_ids(job, "2026-06-01")
        step()
    assert item_ids(job, "2026-06-01") == []


def test_one_tendons_repair_does_not_hold_up_the_grouting_of_another(job):
    work.approved_girder(job, "C1", "C2")
    event(job, "detensioned", "C2")
    for name in ("C1", "C2"):
        work.grout(job, name)
    assert [work.duct(job, name).verdict.word for name in ("C1", "C2")] == ["pass", "fail"]


def test_a_replaced_tendon_is_grouted_again_and_a_grouted_one_is_not_pulled(job):
    work.grout(work.approved_girder(job, "C1", "C2"))
    work.grout(job, "C2")
    event(job, "replaced", "C2", "2026-03-17", strands="1")
    for name in ("C1", "C2"):
        restress(job, "2026-03-18", name=name)
    assert job.review("G1").file.ungrouted_names() == ["C2"]
    assert ["bonded" in pull_checks(job, name) for name in ("C1", "C2")] == [True, False]


def test_the_board_does_not_tick_a_step_with_an_open_fail(job):
    def marks():
        return {link.name: str(link) for link in chain_of(job.review("G1"))}

    pull(girder(job), reading=work.SHORT)
    assert marks()["stressed"] == "✗"
    work.dispose(job)
    approve(job)
    work.grout(job, water="100")
    assert (marks()["stressed"], marks()["grouted"]) == ("✓", "✗")


def test_a_pull_past_an_open_hazard_on_its_member_fails(job):
    work.member(girder(job), structure="Bridge")
    danger = {"inspection": "extraordinary", "finding": "crack", "hazard": "yes", "member": "G1"}
    add(job, "inspections", structure="Bridge", date="2026-03-09", **danger)
    pull(job)
    assert pull_checks(job)["hazard"].verdict.word == "fail"


@pytest.mark.parametrize(
    "happened",
    [
        ["11 broken", "12 replaced", "12 15:00 broken"],
        ["11 broken", "12 replaced", "12 broken"],
        ["12 09:00 replaced", "12 broken"],
        ["12 17:00 detensioned"],
        ["11 detensioned", "12 detensioned"],
    ],
)
def test_an_event_that_may_have_followed_the_restress_stops_approval(job, happened):
    pull(girder(job))
    for when, _, what in (one.rpartition(" ") for one in happened):
        event(job, what, date=f"2026-03-{when}", strands="1")
    restress(job, "2026-03-12")
    assert job.review("G1").approval_obstacle


def test_a_decision_to_replace_is_not_met_by_pulling_the_old_steel_again(job):
    pull(girder(job), reading=work.SHORT)
    work.dispose(job, decision="replace")
    restress(job, "2026-03-12")
    assert [item.remedy for item in work.items(job, id="restress_due")] == ["events"]
    event(job, "replaced", date="2026-03-13", strands="1")
    restress(job, "2026-03-14", pull="3")
    assert approve(job, "2026-03-15")


def test_one_strand_of_many_that_slipped_right_out_fails(job):
    pull(girder(job, strands="30"), gauge="3600")
    event(job, "slip", slip="112", strands="1")
    found = work.verdicts(pull_checks(job).values())
    assert (found["elongation"], found["slipped_out"]) == ("pass", "fail")


@pytest.mark.parametrize(("measured", "verdict"), [(10, "watch"), (60, "fail")])
def test_an_excess_of_anchor_set_takes_force_out(job, measured, verdict):
    pull(girder(job), method="total", reading="118", measured_set=str(measured))
    assert pull_checks(job)["anchor_set"].verdict.word == verdict
    assert midspan_force(job) == pytest.approx(117.63 - measured, rel=0.003)


def test_a_restress_after_sealing_leaves_a_tail_to_cut(job):
    work.finish(work.approved_girder(job, type="unbonded"), "sealed", "2026-03-13")
    restress(job, "2026-03-15")
    approve(job, "2026-03-16")
    assert item_ids(job) == ["tails_uncut"]
