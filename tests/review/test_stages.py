"""Groups, tendons through several pours, lengths that carry on, and temporary tendons.

The tendons are those of `work`: 112 mm passes and 100 mm fails. The member is cast on 1 March.
"""

import pytest

from fieldkit.errors import InputError
from fieldkit.forms import turns
from fieldkit.project.judging import ask_gate
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.gate import is_free
from tests.review import work
from tests.review.work import (
    SHORT,
    break_specimens,
    correct,
    dispose,
    flags,
    item_ids,
    items,
    pull,
    pull_checks,
    stored,
)
from tests.support import add, import_text


def two_stages(job, **typed):
    """C1 at 10 days and 35 MPa, then C2 at 28 days and the member's 45."""
    work.member(job, specified_transfer_strength="45", **typed)
    work.jack(job)
    add(job, "groups", member="G1", group="Stage 1", strength="35", minimum_age="10")
    add(job, "groups", member="G1", group="Stage 2", minimum_age="28", after="Stage 1")
    work.tendon(job, "C1", group="Stage 1")
    work.tendon(job, "C2", group="Stage 2")
    break_specimens(job, "37", "37", date="2026-03-10")
    return job


def approve(job, group, date, member="G1"):
    return add(job, "approvals", member=member, group=group, date=date, by="Engineer")


def first_stage_done(job, **typed):
    pull(two_stages(job, **typed), date="2026-03-11")
    approve(job, "Stage 1", "2026-03-12")
    return job


def both_stressed(job, reading=work.GOOD, **typed):
    break_specimens(first_stage_done(job, **typed), "48", "48", date="2026-03-29")
    pull(job, "C2", reading, date="2026-03-30")
    return job


def free(job, what, member="G1", **which):
    return is_free(ask_gate(job, member, what, **which))


def failing(job, name="C1", member="G1"):
    return {id for id, check in pull_checks(job, name, member).items() if check.verdict}


@pytest.mark.parametrize(("day", "fails"), [("10", {"minimum_age"}), ("11", set())])
def test_the_age_is_met_on_its_day(job, day, fails):
    pull(two_stages(job), date=f"2026-03-{day}")
    assert failing(job) == fails


def test_an_age_needs_a_casting_date_and_clears_when_it_comes(job):
    pull(two_stages(job, cast=None), date="2026-03-11")
    assert pull_checks(job)["minimum_age"].verdict.word == "incomplete"
    add(job, "members", member="G1", cast=work.CAST)
    assert flags(job) == []


def test_a_casting_dated_a_year_early_does_not_meet_the_age(job):
    pull(two_stages(job, cast="2025-03-01"), date="2026-03-10")
    assert failing(job) == {"minimum_age"}


@pytest.mark.parametrize(("group", "tested", "needed"), [("50", 48, 50), ("10", 15, 17)])
def test_a_groups_strength_replaces_the_members_down_to_the_codes_floor(job, group, tested, needed):
    work.girder(job, strong=False, group="Early")
    add(job, "groups", member="G1", group="Early", strength=group)
    break_specimens(job, str(tested), str(tested))
    pull(job)
    check = pull_checks(job)["strength"]
    assert (check.verdict.word, check.limit) == ("fail", pytest.approx(needed, abs=0.3))


def test_a_groups_cube_strength_counts_cubes(job):
    work.girder(job, strong=False, group="Early")
    add(job, "groups", member="G1", group="Early", cube_strength="40")
    break_specimens(job, "38", "38", "38", specimen="cube 150")
    pull(job)
    assert (pull_checks(job)["strength"].verdict.word, pull_checks(job)["strength"].limit) == (
        "fail",
        40,
    )


@pytest.mark.parametrize("first", [None, {"date": "2026-03-31"}, {"gauge": "60", "reading": "53"}])
def test_a_group_waits_for_the_final_force_of_the_one_before(job, first):
    break_specimens(two_stages(job), "48", "48", date="2026-03-29")
    if first:
        pull(job, **{"date": "2026-03-29"} | first)
    pull(job, "C2", date="2026-03-30")
    assert failing(job, "C2") == {"earlier_group"}


def test_taking_a_tendon_out_of_the_earlier_group_clears_no_flag(job):
    break_specimens(two_stages(job), "48", "48", date="2026-03-29")
    work.tendon(job, "C3", group="Stage 1")
    pull(job, date="2026-03-29")
    pull(job, "C2", date="2026-03-30")
    correct(job, next(one for one in stored(job, "tendons") if one.tendon == "C3"), group="Stage 2")
    assert flags(job) == [("stressing", "C2", "fail", "open")]


def test_groups_cannot_wait_for_each_other(job):
    with pytest.raises(InputError, match="Stage 2 already comes after Stage 1"):
        add(two_stages(job), "groups", member="G1", group="Stage 1", after="Stage 2")


@pytest.mark.parametrize(
    ("later", "flagged"), [("40", []), ("30", [("strength", "", "fail", "open")])]
)
def test_a_later_test_is_held_against_what_the_stressed_tendons_needed(job, later, flagged):
    break_specimens(first_stage_done(job), later, later, date="2026-03-15")
    assert flags(job) == flagged


def test_a_test_too_weak_for_the_second_stage_leaves_the_first_approved(job):
    break_specimens(both_stressed(job), "42", "42", date="2026-04-02")
    assert free(job, "grout", group="Stage 1")
    assert not free(job, "approve", group="Stage 2")


def test_an_approval_frees_its_own_group_alone(job):
    both_stressed(job)
    assert [free(job, "cut", group=name) for name in ("Stage 1", "Stage 2", "")] == [
        True,
        False,
        False,
    ]
    assert job.review("G1").approval is None
    assert [item.subject for item in items(job, "2026-04-01", "awaiting_approval")] == [
        "G1 Stage 2"
    ]
    approve(job, "Stage 2", "2026-03-31")
    assert job.review("G1").approval.date == "2026-03-31"


def test_a_fail_in_the_second_stage_does_not_reopen_the_first(job):
    work.grout(first_stage_done(job), date="2026-03-13")
    work.event(job, "void", tendon="C2", date="2026-03-14")
    pull(job, "C2", SHORT, date="2026-03-15")
    assert job.review("G1").group_record("Stage 1").approval
    assert work.duct(job).verdict.word == "pass"


def test_an_approval_of_the_whole_member_is_one_of_each_group(job):
    both_stressed(job)
    work.approve(job, "2026-03-31")
    pull(job, "C2", date="2026-04-01", pull="2", top_up="no")
    approved = [bool(record.approval) for record in job.review("G1").group_records]
    assert approved == [True, False]


def test_the_members_total_holds_the_last_approval_and_reopens_no_other(job):
    both_stressed(job, required_force="300")  # Two tendons give 240 kN.
    assert free(job, "grout", group="Stage 1")
    assert not free(job, "approve", group="Stage 2")


def test_a_band_has_its_own_required_force(job):
    work.girder(job, "C1", "C2", group="Band A")
    add(job, "groups", member="G1", group="Band A", required_force="270")
    for name in ("C1", "C2"):
        pull(job, name)
    (flag,) = job.review("G1").flags
    assert flag.checks[0].value == pytest.approx((240 * 112 / 111.6 / 270 - 1) * 100, abs=0.1)


def test_transfer_is_judged_at_the_end_of_each_group_on_that_days_strength(job):
    """On 75 x 75 mm one tendon gives 19 MPa, and two 39. The limit is 0.6 of the strength."""
    section = {"shape": "rectangle", "depth": "75", "width": "75", "span": "0.5", "density": "2400"}
    two_stages(job, **section)
    for tendon in stored(job, "tendons"):
        correct(job, tendon, end_height="37.5", midspan_height="37.5")
    pull(job, date="2026-03-11")
    approve(job, "Stage 1", "2026-03-12")
    break_specimens(job, "48", "48", date="2026-03-29")
    pull(job, "C2", date="2026-03-30")
    review = job.review("G1")
    (flag,) = (one for one in review.flags if one.topic == "transfer")
    assert flag.message.startswith("Stage 2: ")
    assert review.group_record("Stage 1").approval


def test_tails_are_cut_group_by_group(job):
    first_stage_done(job)
    add(job, "finishing", member="G1", group="Stage 1", step="cut", date="2026-03-13")
    assert flags(job) == []
    work.finish(job, "cut", "2026-03-14")
    assert flags(job) == [("hold point", "", "fail", "open")]


def test_the_jack_is_offered_the_group_whose_turn_it_is_and_stops_at_its_end(job):
    two_stages(job)
    first = turns.next_task(job.review("G1").file, None)
    assert first.tendon == "C1"
    pull(job, date="2026-03-11")
    assert turns.next_task(job.review("G1").file, None, after=first) is None
    assert turns.next_task(job.review("G1").file, None).tendon == "C2"


def test_like_copies_the_groups(job):
    import_text(two_stages(job), "members", "member,like\nG2,G1\n")
    copied = [(one.group, one.strength, one.after) for one in job.review("G2").file.groups]
    assert copied == [("Stage 1", 35, ""), ("Stage 2", None, "Stage 1")]


def test_a_renamed_group_keeps_its_tendons_and_its_approval(job):
    first_stage_done(job)
    correct(job, job.review("G1").file.groups[0], group="First")
    review = job.review("G1")
    assert [group.after for group in review.file.groups] == ["", "First"]
    assert review.group_record("First").approval


@pytest.mark.parametrize("spelt", ["Stage2", "Stg 2", "2"])
def test_a_misspelt_group_is_a_query(job, spelt):
    work.tendon(two_stages(job), "C3", group=spelt)
    assert flags(job) == [("query", "", "incomplete", "open")]


def cantilever(job, **typed):
    work.jack(job)
    for name in ("S1", "S2", "S3"):
        work.member(job, name)
        break_specimens(job, "33", "35", member=name)
    work.tendon(job, through="S1 to S3", **typed)
    return job


def test_a_holder_needs_no_concrete_and_its_segments_no_approval(job):
    pull(cantilever(job))
    work.approve(job)
    assert item_ids(job) == ["grouting_due", "tails_uncut"]


def test_a_segment_is_judged_by_its_own_strength_and_not_its_neighbours(job):
    cantilever(job)
    work.member(job, "S4", specified_transfer_strength="40")
    break_specimens(job, "42", "42", member="S4")
    work.tendon(job, member="S4", through="S1-S4")
    pull(job, member="S4")
    assert flags(job, "S4") == []


def test_a_groups_age_is_asked_of_every_segment(job):
    cantilever(job, group="Top")
    add(job, "groups", member="G1", group="Top", minimum_age="7")
    correct(job, job.review("S3").file.member, cast="2026-03-05")
    pull(job)
    (flag,) = job.review("G1").flags
    assert flag.message == "S3 is 5 days old, and Top needs 7: wait."


def test_a_segments_later_weak_test_holds_the_tendon_through_it(job):
    pull(cantilever(job))
    weak = break_specimens(job, "20", "20", member="S2", date="2026-03-12")
    assert job.review("G1").flags[0].message.startswith("S2: ")
    for specimen in weak:
        work.void(job, specimen)
    assert [one.message[:3] for one in withdrawn_fails(job, "G1")][:1] == ["S2:"]


def test_a_segments_patch_hazard_and_frost_count(job):
    cantilever(job)
    add(job, "events", member="S2", event="void", date="2026-03-09")
    add(job, "members", member="S1", structure="Bridge")
    danger = {"inspection": "routine", "finding": "spalling", "location": "web", "hazard": "yes"}
    add(job, "inspections", structure="Bridge", member="S1", date="2026-03-09", **danger)
    pull(job)
    assert failing(job) == {"patch_strength", "hazard"}
    work.grout(job)
    add(job, "temperatures", member="S3", date="2026-03-17 04:00", temperature="-2")
    assert work.verdicts(work.duct(job).checks)["member_temperature"] == "fail"


def test_no_change_to_the_relation_or_to_a_segment_clears_a_flag(job):
    cantilever(job)
    correct(job, job.review("S3").file.member, specified_transfer_strength="40")
    pull(job)
    correct(job, stored(job, "tendons")[0], through="S1, S2")
    correct(job, job.review("S3").file.member, specified_transfer_strength="30")
    assert flags(job) == [("strength", "C1", "fail", "open")]


def test_a_segment_that_was_mended_before_the_pull_leaves_no_flag(job):
    cantilever(job)
    for strength in ("40", "30"):
        correct(job, job.review("S3").file.member, specified_transfer_strength=strength)
    pull(job)
    assert flags(job) == []


def jointed_slab(job):
    work.girder(job, "C1", "C2")
    work.member(job, "G2")
    break_specimens(job, "33", "35", member="G2")
    work.tendon(job, "D1", "G2", continues="G1", continues_tendon="C1")
    return job


def test_a_length_waits_for_the_one_that_it_carries_on_from(job):
    assert not free(jointed_slab(job), "stress", "G2")
    pull(job)
    assert free(job, "stress", "G2")
    correct(job, job.review("G1").file.tendon("C1"), tendon="C7")
    pull(job, "D1", member="G2")
    assert flags(job, "G2") == []


def test_a_length_that_is_not_in_the_schedule_fails_the_pull(job):
    pull(work.girder(job, continues="G0"))
    assert pull_checks(job)["earlier_length"].message.endswith("which is not in the schedule.")


def test_a_continued_tail_is_not_for_cutting_and_the_approval_says_so(job):
    for name in ("C1", "C2"):
        pull(jointed_slab(job) if name == "C1" else job, name)
    notes = import_text(job, "approvals", "member,date,by\nG1,2026-03-11,Engineer\n").notes
    assert notes == ["Do not cut C1 (continued in G2)."]
    assert [free(job, "cut", tendon=name) for name in ("C1", "C2", "")] == [False, True, True]


def test_like_will_not_copy_a_tie_to_another_member(job):
    with pytest.raises(AssertionError, match="runs through or continues other members"):
        import_text(jointed_slab(job), "members", "member,like\nG3,G2\n")


def with_bar(job):
    work.tendon(work.girder(job), "B1", temporary="yes")
    for name in ("C1", "B1"):
        pull(job, name)
    work.approve(job)
    return job


def test_a_temporary_tendon_is_listed_until_it_is_let_down_and_never_grouted(job):
    with_bar(job)
    assert [item.id for item in items(job) if item.tendon == "B1"] == ["temporary_stressed"]
    assert not free(job, "grout", tendon="B1")
    work.event(job, "detensioned", "B1")
    assert not [item for item in items(job) if item.tendon == "B1"]
    assert job.review("G1").approval
    assert turns.next_task(job.review("G1").file, None) is None


def test_letting_a_bar_down_does_not_take_its_fail_away(job):
    work.tendon(work.girder(job), "B1", temporary="yes")
    pull(job, "B1", SHORT)
    work.event(job, "detensioned", "B1")
    assert flags(job) == [("stressing", "B1", "fail", "open")]
    dispose(job, "B1")
    assert flags(job) == [("stressing", "B1", "fail", "accept")]


def test_calling_slack_steel_temporary_afterwards_clears_no_fail(job):
    pull(work.girder(job))
    work.event(job, "detensioned")
    correct(job, stored(job, "tendons")[0], temporary="yes")
    assert not free(job, "approve")


def test_a_temporary_tendon_is_no_part_of_the_members_force(job):
    correct(job, with_bar(job).review("G1").file.member, required_force="200")
    assert flags(job) == [("member force", "", "fail", "open")]


def test_a_plan_over_the_jacking_limit_is_not_cleared_until_it_is_answered(job):
    """170 kN on 100 mm² is 1,700 MPa, or 91% of the breaking load."""
    work.girder(job, jacking_force="170 kN")
    assert not free(job, "stress")
    dispose(job, topic="plan")
    assert free(job, "stress")
