"""Each way of measuring and each order of pulls. The plain tendon stretches 1 mm for each kN."""

from math import exp, log

import pytest
from pytest import approx

from fieldkit.stressing.bed import Bed
from fieldkit.stressing.steel import Coil
from tests.stressing.rig import CURVED, Rig, words

# The curved tendon's exponent is 0.2, spread evenly.
ONE_END = 100 * (1 - exp(-0.2)) / 0.2
TWO_ENDS = 100 * (1 - exp(-0.1)) / 0.1
THREE_STRANDS = {"strands": 3, "jacking_force": 300}


def figures(rig):
    return approx((rig.done.expected, rig.done.measured))


def test_a_mark_is_read_after_seating():
    rig = Rig(anchor_set=6, jack={"length_in_jack": 500}).mark(100, 95)
    assert figures(rig) == (94, 95) and rig.flags == {}


def test_expected_is_at_the_force_that_the_gauge_showed():
    done = Rig().mark(97, 97).done
    assert (done.expected, done.at_required, done.deviation) == approx((97, 100, 0))


def test_a_ram_is_read_from_its_datum_with_the_stretch_in_the_jack():
    rig = Rig(anchor_set=6, jack={"length_in_jack": 500}).ram((20, 10), (50, 41), (100, 93))
    (outcome,) = rig.done.outcomes
    assert figures(rig) == (80 + 2, 83)  # 80 kN × 500 mm / 20,000 kN in the jack
    assert outcome.stages() == [(20, 0, 0), approx((50, 31, 30.75)), approx((100, 83, 82))]
    assert outcome.zero_corrected == approx(83 / 0.8)


def test_draw_in_at_the_dead_end_is_taken_off():
    assert figures(Rig().ram((20, 10)).read("ram", 100, 95, draw_in=5)) == (80, 80)


def test_strokes_are_summed():
    rig = Rig().ram((20, 10), (60, 50)).ram((60, 5), (90, 36), stroke=2)
    assert figures(rig.ram((90, 0), (100, 10), stroke=3)) == (80, 81)


@pytest.mark.parametrize(("gauge", "flags"), [(20, {}), (61, {}), (63, {"strokes": "watch"})])
def test_movement_that_was_not_read_between_strokes_is_flagged(gauge, flags):
    assert Rig().ram((20, 10), (60, 50)).ram((gauge, 0), (100, 40), stroke=2).flags == flags


@pytest.mark.parametrize(("datum", "flags"), [(60, {}), (60.1, {"datum": "watch"})])
def test_a_datum_that_leaves_most_of_the_pull_unread_is_flagged(datum, flags):
    assert Rig().ram((datum, datum), (100, 100)).flags == flags
    assert Rig().mark(90, 90).ram((datum, 0), (100, 10), pull=2).flags == {}


def test_measured_set_is_the_tails_difference_less_the_stretch_in_the_jack():
    rig = Rig(anchor_set=6, jack={"length_in_jack": 600}).ram((20, 110))
    rig.read("ram", 100, 192, seated_reading=180)
    assert rig.done.outcomes[0].measured_set == approx(12 - 3)
    assert rig.flags == {"anchor_set": "watch"}


def test_a_tail_that_grew_on_seating_is_read_again():
    rig = Rig().ram((20, 110)).read("ram", 100, 190, seated_reading=196)
    assert "negative" in rig.done.check("anchor_set").message


GOOD_RAM = ((20, 10), (100, 90))
LACKING = {
    "no elongation was read": lambda rig: rig.mark(100, ""),
    "no elongation was read at the final": lambda rig: rig.ram((20, 10), (98, 88), (100, "")),
    "needs a datum": lambda rig: rig.ram((100, 100)),
    "needs a datum reading": lambda rig: rig.ram((20, ""), (50, 40), (100, 90)),
    "each ram stroke needs": lambda rig: rig.ram((20, 10), (98, 88)).ram((100, 2), stroke=2),
    "stroke 1 has no": lambda rig: rig.ram((60, 0), (100, 40), stroke=2),
    "stroke 2 has no": lambda rig: rig.ram((20, 0), (60, 40)).ram((62, 0), (100, 38), stroke=3),
    "two mark readings": lambda rig: rig.mark(100, 100).mark(100, 101),
    "two sets": lambda rig: rig.mark(100, 100, sitting="a").mark(100, 100, sitting="b"),
    "two sets of readings": lambda rig: rig.ram(*GOOD_RAM).mark(100, 100),
    "Jack X is not in": lambda rig: rig.mark(100, 100, jack="X"),
    "K9 has no certificate": lambda rig: rig.mark(100, 100, coil="K9"),
    "Pulled at end B, but planned from end A": lambda rig: rig.mark(100, 100, end="B"),
}


@pytest.mark.parametrize("why", LACKING)
def test_missing_evidence_is_incomplete_and_says_what_is_missing(why):
    done = LACKING[why](Rig()).done
    check = done.check("elongation")
    assert (done.verdict.word, check.verdict.word, done.measured) == (*["incomplete"] * 2, None)
    assert why in check.message


def test_the_schedules_coil_must_be_there_too():
    assert Rig(coil="K9").mark(100, 100).flags == {"elongation": "incomplete"}


@pytest.mark.parametrize(
    "stages", [((0, 0), (0, 0)), ((100, 10), (100, 10)), ((20, 90), (100, 10))]
)
def test_a_ram_that_shows_no_stretch_fails(stages):
    assert Rig().ram(*stages).verdict("elongation") == "fail"


def test_the_coil_named_at_the_jack_replaces_the_schedules():
    rig = Rig(coil="K1")
    rig.add(Coil, coil="K1", modulus=160_000)
    rig.add(Coil, coil="K2", area=125)
    assert rig.plan.elongation("A") == approx(125)
    assert rig.mark(100, 80, coil="K2").done.expected == approx(80)


@pytest.mark.parametrize("ends", ["A then B", "B then A", "both"])
def test_a_total_is_incomplete_until_both_ends_are_in(ends):
    first, second = ("B", "A") if ends[0] == "B" else ("A", "B")
    moved = TWO_ENDS / 2 if ends == "both" else ONE_END
    rig = Rig(**CURVED, ends=ends).mark(100, moved, end=first)
    assert rig.flags == {"elongation": "incomplete", f"jacking_force {second}": "incomplete"}
    assert not rig.done.complete and rig.done.outcomes[0].expected == approx(moved)
    rig.mark(100, TWO_ENDS - moved, end=second)
    assert figures(rig) == (TWO_ENDS, TWO_ENDS) and rig.flags == {} and rig.done.complete


def test_jacks_that_pull_together_are_judged_on_their_total_and_a_lopsided_pair_is_a_watch():
    assert Rig(**CURVED, ends="both").mark(100, 70).mark(100, 25, end="B").flags == {
        "split": "watch"
    }


def test_a_second_end_may_read_below_zero():
    rig = Rig(ends="A then B", anchor_set=6).mark(100, 94).mark(100, -1, end="B")
    assert figures(rig) == (94, 93) and rig.flags == {}


@pytest.mark.parametrize(("percent", "verdict"), [(-7, "pass"), (-7.01, "watch"), (40, "watch")])
def test_a_first_end_out_of_tolerance_stops_the_crew(percent, verdict):
    rig = Rig(**CURVED, ends="A then B").mark(100, ONE_END * (1 + percent / 100))
    assert rig.verdict("first_end") == verdict


def test_a_first_end_pulled_to_half_force_fails_though_the_total_passes():
    rig = Rig(**CURVED, ends="A then B").mark(50, ONE_END / 2).mark(100, ONE_END / 2, end="B")
    assert (rig.verdict("elongation"), rig.verdict("jacking_force A")) == ("pass", "fail")


def test_unequal_jacks_meet_nearer_the_weaker():
    rig = Rig(**CURVED, ends="both").mark(100, 50).mark(96, 40, end="B")
    meeting = (0.2 + log(100 / 96)) / 2
    sides = [100 * (1 - exp(-meeting)) / 0.2, 96 * (1 - exp(meeting - 0.2)) / 0.2]
    assert [outcome.expected for outcome in rig.done.outcomes] == approx(sides)


def test_each_stage_is_read_from_a_fresh_mark():
    rig = Rig(stages="50, 100", anchor_set=6).mark(50, 44, stage=50)
    assert rig.flags == {"final_stage": "incomplete"} and not rig.done.complete
    rig.mark(100, 50, date="2026-03-17")  # From 44 kN to 100, less the set.
    assert figures(rig) == (94, 94) and rig.flags == {} and not rig.stressing.earlier


def test_a_planned_stage_with_no_pull_is_flagged():
    assert Rig(stages="50, 100").ram((50, 0), (100, 50)).flags == {"stages": "watch"}


def test_the_second_end_is_awaited_at_each_stage():
    rig = Rig(ends="A then B", stages="50").mark(50, 50, stage=50).mark(50, 0, stage=50, end="B")
    assert rig.mark(100, 50).verdict("elongation") == "incomplete"


@pytest.mark.parametrize("told", [{"pull": 2}, {"date": "2026-03-11"}])
def test_a_restress_from_slack_governs_and_keeps_the_pull_before_it(told):
    stressing = Rig().mark(100, 90).mark(100, 99, **told).stressing
    rounds = [
        (done.measured, done.verdict.word) for done in (*stressing.earlier, stressing.governing)
    ]
    assert rounds == [(90, "fail"), (99, "pass")]


def test_a_bad_restress_replaces_a_pass():
    assert Rig().mark(100, 100).mark(100, 60, pull=2).verdict("elongation") == "fail"
    assert Rig().mark(100, 100).mark(100, "", pull=2).verdict("elongation") == "incomplete"


def test_a_top_up_adds_to_the_total_and_keeps_the_verdict_before_it():
    rig = Rig(anchor_set=6).mark(90, 84).mark(100, 10, pull=2)
    assert figures(rig) == (94, 94) and rig.flags == {}
    (before,) = rig.stressing.earlier
    assert words(before.checks) == {"implied_force": "fail", "jacking_force": "fail"}


def test_a_top_up_cannot_take_back_too_much_force():
    rig = Rig().mark(106, 104).mark(100, 0, pull=2)
    assert rig.flags == {"jacking_force": "fail"}


def test_a_restress_may_say_which_it_was():
    assert Rig().mark(60, 60).mark(100, 40, pull=2, top_up="yes").done.measured == 100
    assert Rig().mark(100, 100).mark(100, 2, pull=2, top_up="no").done.measured == 2


def test_a_two_end_tendon_that_was_let_down_needs_both_ends_again():
    rig = Rig(**CURVED, ends="A then B").mark(100, ONE_END)
    assert rig.mark(100, 5, end="B", pull=2, top_up="no").verdict("elongation") == "incomplete"
    rig = Rig(**CURVED, ends="A then B").mark(100, ONE_END).mark(100, 5, end="B")
    assert rig.mark(100, ONE_END, pull=2).verdict("elongation") == "incomplete"


def test_a_sheet_may_number_the_second_end_as_the_second_pull():
    rig = Rig(**CURVED, ends="A then B").mark(100, ONE_END, pull=1).mark(100, 5, end="B", pull=2)
    assert rig.flags == {} and not rig.stressing.earlier


def test_a_top_up_at_one_end_does_not_raise_the_force_at_the_other():
    rig = Rig(**CURVED, ends="both").mark(90, 43).mark(90, 43, end="B").mark(100, 7, pull=2)
    (seated,) = rig.done.seated
    assert (seated[0][2], seated[-1][3]) == approx((100, 90))
    assert rig.verdict("jacking_force B") == "fail"
    assert len(rig.mark(100, 2, end="B", pull=2).stressing.earlier) == 1


def by_strand(*readings):
    rig = Rig(**THREE_STRANDS)
    for strand, reading in enumerate(readings, 1):
        rig.mark(100, reading, strand=strand)
    return rig


def test_strands_pulled_one_by_one_are_judged_on_their_mean():
    rig = by_strand(98, 100, 105)
    assert figures(rig) == (100, 101) and rig.flags == {} and rig.done.complete


def test_and_each_on_its_own():
    rig = by_strand(104, 92, 104)
    assert rig.flags == {"strand_elongation": "fail", "strand_implied_force": "fail"}
    assert rig.done.check("strand_elongation").message.startswith("Strand 2:")
    assert rig.mark(100, 99, strand=2, pull=2).flags == {} and len(rig.stressing.earlier) == 1


@pytest.mark.parametrize("readings", [(100, 100), (100, 100, "")])
def test_a_strand_that_was_not_measured_leaves_the_tendon_incomplete(readings):
    check = by_strand(*readings).done.check("elongation")
    assert (check.verdict.word, check.message) == ("incomplete", "Strands still to measure: 3.")


def test_one_strand_pulled_again_is_judged_alone_and_the_rest_keep_their_pull():
    rig = Rig(**THREE_STRANDS).mark(300, 85).mark(100, 100, strand=1, pull=2)
    assert rig.done.measured == 90
    assert (rig.flags["elongation"], rig.flags["strand_elongation"]) == ("fail", "fail")
    assert Rig(**THREE_STRANDS).mark(300, 100).mark(100, 100, strand=1, pull=2).flags == {}


def test_a_pretensioned_strand_with_no_bed_says_so():
    done = Rig(type="pretensioned", anchor_set="").ram(*GOOD_RAM).done
    assert done.expected == approx(80) and "no bed" in done.check("elongation").message


def on_a_bed(strands=1, **changes):
    """AE / L is 0.2 kN for each mm, so the 80 kN above the initial pull stretches it 400 mm."""
    rig = Rig(type="pretensioned", segments=[], strands=strands, jacking_force=100 * strands)
    slips = {"dead_end_seating": 3, "splice_slip": 4, "live_end_seating": 10, "shortening": 6}
    warming = {"strand_temperature": 15, "concrete_temperature": 25}
    rig.add(Bed, member="G", length=100, initial_pull=20, **slips | warming | changes)
    return rig


@pytest.mark.parametrize(
    ("changes", "stretched"),
    [
        ({}, 10 + 3 + 11.7),
        ({"pulled": "together"}, 10 + 11.7),
        ({"self_stressing": "yes"}, 10 + 3),
        ({"strand_temperature": 35}, 10 + 3 - 11.7),
    ],
)
def test_a_beds_force_and_elongation(changes, stretched):
    plan = on_a_bed(**changes).plan
    assert plan.force == approx(100 + 0.2 * stretched)
    assert plan.elongation("A") == approx(400 + 3 + 4 + stretched)
    assert plan.seated_elongation("A") == approx(400 + 3 + 4 + stretched - 10)


def test_a_pull_on_a_bed():
    assert figures(on_a_bed().mark(104.94, 420)) == (421.7, 420)
    assert figures(on_a_bed().ram((20, 0), (104.94, 430))) == (431.7, 430)
    assert on_a_bed().mark(104.94, 421.7 * 1.051).verdict("elongation") == "fail"


def test_dead_end_seating_that_was_measured_is_not_allowed_for_twice():
    assert figures(on_a_bed().mark(104.94, 424, draw_in=5)) == (418.7, 419)


def test_strands_on_a_bed_pulled_together_or_singly():
    assert on_a_bed(4, pulled="together").mark(4 * 104.34, 420).done.expected == approx(418.7)
    singly = on_a_bed(2).mark(104.94, 420, strand=1).mark(104.94, 424, strand=2)
    assert figures(singly) == (421.7, 422)


def test_a_stage_on_each_ram_reading_labels_the_steps_of_one_pull():
    rig = Rig()
    for stage, stroke, reading in ((20, 1, 10), (60, 1, 50), (60, 2, 5), (100, 2, 45)):
        rig.read("ram", stage, reading, stage=stage, stroke=stroke)
    assert (rig.done.expected, rig.done.measured, rig.flags) == (pytest.approx(80), 80, {})


def test_such_steps_that_stop_short_of_the_full_force_are_incomplete():
    rig = Rig().read("ram", 20, 10, stage=20).read("ram", 60, 50, stage=60)
    assert rig.flags == {"final_stage": "incomplete"}


@pytest.mark.parametrize(
    ("date", "number"), [("2026-03-11", 1), ("2026-03-11", ""), ("2026-03-10 11:00", "")]
)
def test_a_second_end_follows_the_restress_of_the_first(date, number):
    rig = Rig(anchor_set=6, ends="A then B").mark(100, 70, date="2026-03-10 09:00", pull=1)
    rig.mark(100, 94, date="2026-03-10 10:00", pull=2).mark(100, 0, end="B", date=date, pull=number)
    assert (rig.done.measured, rig.flags, len(rig.stressing.earlier)) == (94, {}, 1)


def test_a_second_end_that_may_have_come_before_the_restress_does_not_count():
    rig = Rig(anchor_set=6, ends="A then B").mark(100, 70).mark(100, 94, pull=2)
    check = rig.mark(100, 0, end="B").done.check("elongation")
    assert check.verdict.word == "incomplete" and "no pull numbered 2" in check.message


@pytest.mark.parametrize("order", [1, -1])
def test_a_numbered_pull_follows_an_unnumbered_one_in_any_order_of_entry(order):
    rig = Rig()
    for reading, number in [(70, ""), (99, 1)][::order]:
        rig.mark(100, reading, pull=number)
    assert rig.done.measured == 99


def test_a_zero_in_a_later_row_does_not_cancel_the_draw_in():
    rig = Rig().ram((20, 0), draw_in=0).ram((60, 48), draw_in=8).ram((100, 80), draw_in=0)
    assert (rig.done.measured, rig.verdict("elongation")) == (72, "fail")


@pytest.mark.parametrize(("third", "flags"), [(5, {"strokes": "watch"}), (37, {})])
def test_a_reading_that_falls_within_a_stroke_is_a_watch_though_the_total_agrees(third, flags):
    assert Rig().ram((20, 0), (60, 40), (61, third), (100, 80)).flags == flags


def test_jacks_that_pull_together_may_be_read_from_different_datums():
    """Each end draws half a millimetre for each kN: 45 mm from 10 kN, and 40 mm from 20 kN."""
    rig = Rig(mu=0.2, wobble=1e-6, ends="both").ram((10, 0), (100, 45))
    assert rig.ram((20, 0), (100, 40), end="B").done.expected == pytest.approx(85, abs=0.01)
