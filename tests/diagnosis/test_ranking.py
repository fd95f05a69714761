"""Faults planted by hand, in a tendon that stretches 1 mm for each kN of its 100."""

from math import exp, log

import pytest
from pytest import approx

from fieldkit.diagnosis.bias import bias_table, deviation_plot
from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.diagnosis.ranking import diagnose, diagnosis_blocks
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.steel import Coil
from tests.diagnosis.simulator import FAULTS
from tests.diagnosis.trial import scores
from tests.stressing.rig import CURVED, Rig

GAUGES = (20, 40, 60, 80, 100)


def staged(rig, moved, **typed):
    """`moved` gives the ram's travel at a gauge."""
    return rig.ram(*((gauge, 10 + moved(gauge)) for gauge in GAUGES), **typed)


def why(rig, *neighbours):
    return diagnose(rig.done, neighbours, rig.rules)


def first_group(rig, *neighbours):
    return {cause.name: cause.evidence for cause in why(rig, *neighbours).groups[0].causes}


def others(deviation, member="H", jack="X", coil=""):
    names = (f"{member}{jack}{coil}{number}" for number in range(4))
    return [Neighbour(member, name, jack, coil, "2026-03-10", deviation) for name in names]


@pytest.mark.parametrize("fault", FAULTS)
def test_a_simulated_fault_is_in_the_first_three_groups_nine_times_in_ten(fault):
    assert sum(score.found for score in scores(fault, "ram", neighbours=10, pulls=20)) >= 18


@pytest.mark.parametrize(("gauge", "reading"), [(100, 96), (100, ""), (90, 90), (0, 5)])
def test_there_is_nothing_to_explain_without_a_flagged_deviation(gauge, reading):
    assert why(Rig().mark(gauge, reading)) is None


def test_a_short_straight_line_cannot_tell_a_blockage_from_a_wrong_length():
    rig = staged(Rig(anchor_set=6), lambda gauge: 0.75 * gauge)
    found, (group, *_) = first_group(rig), why(rig).groups
    assert "first 15.00 m or so from end A" in found["blocked duct"]
    assert "About 15.00 m would fit" in found["wrong length"]
    assert "Lift off" in group.to_separate and "keep to a straight line" in why(rig).line


@pytest.mark.parametrize("type", ["bonded", "unbonded"])
def test_a_blockage_is_placed_from_the_end_pulled_allowing_for_friction_and_set(type):
    rig = Rig(**CURVED, type=type, ends="B", anchor_set=6)
    rig.mark(100, 100 * (1 - exp(-0.08)) / 0.2 - 6, end="B")
    assert "first 8.00 m or so from end B" in first_group(rig)["blocked duct"]


def test_a_tendon_that_did_not_move_is_blocked_at_its_mouth():
    assert "first 0.00 m" in first_group(Rig(anchor_set=6).mark(100, -6))["blocked duct"]


def test_the_mu_that_would_explain_it_is_set_against_the_guide():
    rig = staged(Rig(**CURVED), lambda gauge: gauge * (1 - exp(-0.4)) / 0.4)  # 0.04 + 0.45 × 0.8
    told = "mu of 0.45 would fit, against 0.2 planned, outside the guide of 0.15 to 0.25"
    assert first_group(rig)["friction"].startswith(told)


def test_a_straight_tendons_friction_is_given_as_k():
    rig = staged(Rig(mu=0.2, wobble=0.004), lambda gauge: gauge * (1 - exp(-0.24)) / 0.24)
    assert first_group(rig)["friction"].startswith("K of 0.0120 1/m would fit")


def test_high_friction_is_recognised_across_two_ends():
    def mean(exponent):
        return (1 - exp(-exponent)) / exponent

    def second_end(gauge):  # The curves meet where B's exponent is `reach`, of 0.6 in all.
        reach = max((0.6 + log(gauge / 100)) / 2, 0)
        return (gauge * (1 - exp(-reach)) - 100 * exp(-0.6) * (exp(reach) - 1)) / 0.6

    rig = staged(Rig(**CURVED, ends="A then B"), lambda gauge: gauge * mean(0.6))
    found = first_group(staged(rig, second_end, end="B"))
    assert next(iter(found)) == "friction" and "mu of 0.70" in found["friction"]


def test_a_flagged_first_end_is_explained_alone_when_the_total_passes():
    rig = Rig(**CURVED, ends="A then B").mark(100, 50).mark(100, 45, end="B")
    assert rig.flags == {"first_end": "watch"} and "blocked duct" in first_group(rig)


def test_a_leading_jack_is_not_taken_for_a_jump():
    rig = staged(Rig(ends="both"), lambda gauge: 0.42 * gauge + 8 * (gauge > 50))
    staged(rig, lambda gauge: 0.42 * gauge - 8 * (gauge > 50), end="B")
    assert "keep to a straight line" in why(rig).line
    assert "wrong length" in first_group(rig) and "blocked duct" not in first_group(rig)


def test_a_missing_strand():
    rig = staged(Rig(strands=5, area=20), lambda gauge: 1.25 * gauge)
    assert first_group(rig)["strand missing or broken"] == "4 in place of 5 would give +25.0%."


def test_the_wrong_size_of_strand():
    rig = staged(Rig(area=140), lambda gauge: gauge / 0.987)
    assert "strand would give +4" in first_group(rig)["wrong E or area"]


@pytest.mark.parametrize(
    ("jump", "after", "cause"),
    [(-15, 60, "missed stroke"), (12, 80, "wedge slip"), (10, 20, "wrong datum")],
)
def test_a_jump_is_placed_between_two_readings(jump, after, cause):
    rig = staged(Rig(), lambda gauge: gauge + jump * (gauge > after))
    between = f"between gauge {after} and gauge {after + 20}, by {jump:.1f} mm."
    assert cause in first_group(rig) and why(rig).line.endswith(between)


@pytest.mark.parametrize(
    ("settings", "reading", "told"),
    [({}, 195, "195 may be a slip for 159."), ({"units": "us"}, 62, "62 may be a slip for 6.2.")],
)
def test_a_typing_slip(settings, reading, told):
    rig = Rig(settings, jack={"gauge_unit": "kN"}, segments=[{"length": "31.7 m"}])
    assert first_group(rig.mark(100, reading))["typing slip"] == told


def test_a_mistyped_gauge():
    assert "gauge 70 may be mistyped" in first_group(Rig().mark(70, 100))["typing slip"]


def test_a_dial_in_another_unit():
    rig = Rig(jack={"gauge_unit": "MPa", "ram_area": 10})
    found = first_group(staged(rig, lambda gauge: gauge / 14.5 / 10))
    assert "A dial in psi, taken for MPa" in found["wrong gauge unit"]


@pytest.mark.parametrize(("what", "name"), [("jack", "j"), ("coil", "K"), ("member", "G")])
def test_a_bias_is_laid_on_what_the_other_short_pulls_share(what, name):
    rig = Rig(coil="K")
    rig.add(Coil, coil="K", modulus=200_000)
    neighbours = [*others(-8.5, **{what: name}), *others(0.5)]
    found = first_group(staged(rig, lambda gauge: 0.91 * gauge), *neighbours)
    assert list(found) == [f"{what} bias"] and "4 other pulls" in found[f"{what} bias"]


def test_good_pulls_clear_a_jack_and_a_wild_one_does_not_upset_the_ranking():
    rig = staged(Rig(), lambda gauge: 0.91 * gauge)
    wild = Neighbour("H", "W", "J", "", "2026-03-10", 9000)
    assert "jack bias" in first_group(rig)
    assert "jack bias" not in first_group(rig, *others(0.5, jack="J"), wild)


def test_the_worst_strand_is_the_one_explained():
    rig = Rig(strands=2, jacking_force=200).mark(100, 99, strand=1).mark(100, 50, strand=2)
    assert "first 10.00 m" in first_group(rig)["blocked duct"]


def test_the_page_says_they_are_suggestions_and_what_to_check():
    note, table, *_ = diagnosis_blocks(why(Rig().mark(100, 50)))
    assert "suggestions" in note.text and "9.5.2.5.2" in note.text
    assert "far end moves" in dict(table.rows)["blocked duct"]


def test_deviations_are_gathered_by_what_they_share():
    pulls = [*others(-6, jack="J10"), *others(1, jack="J2")[:2], *others(4, jack="J2")[:1]]
    assert bias_table(pulls, "jack").rows == [["J2", 3, approx(2), 1, 4], ["J10", 4, -6, -6, -6]]
    plot = deviation_plot(pulls, "jack")
    assert plot.ticks == ["J2", "J10"] and plot.series[-1].points[2:4] == [(1, 4), (2, -6)]
    assert {series.points[0][1] for series in plot.series[:-1]} == {5, -5, 7, -7}


def in_sequence(first=lambda gauge, due: due, second=lambda gauge, due: due, **tendon):
    """A then B, with an exponent of 0.6 and no set. Each function spoils that end's travel."""
    rig = Rig(**CURVED | {"mu": 0.7}, ends="A then B", **tendon)

    def at_b(gauge):  # The curves meet where B's exponent is `reach`.
        reach = max((0.6 + log(gauge / 100)) / 2, 0)
        return (gauge * (1 - exp(-reach)) - 100 * exp(-0.6) * (exp(reach) - 1)) / 0.6

    staged(rig, lambda gauge: first(gauge, gauge * (1 - exp(-0.6)) / 0.6))
    return staged(rig, lambda gauge: second(gauge, at_b(gauge)), end="B")


def test_a_sound_tendon_pulled_in_sequence_has_nothing_to_explain():
    assert in_sequence().done.deviation == approx(0, abs=1e-6) and why(in_sequence()) is None


@pytest.mark.parametrize(
    ("spoilt", "cause", "where"),
    [
        ({"first": lambda gauge, due: due - 12 * (gauge > 60)}, "missed stroke", "80 at end A"),
        ({"first": lambda gauge, due: due + 12 * (gauge > 20)}, "wrong datum", "40 at end A"),
        ({"second": lambda gauge, due: due + 12 * (gauge > 80)}, "wedge slip", "100 at end B"),
    ],
)
def test_a_jump_is_placed_at_its_own_end(spoilt, cause, where):
    rig = in_sequence(**spoilt)
    assert cause in first_group(rig)
    assert why(rig).groups[0].pattern == f"A jump on the way to gauge {where}"


def test_a_missing_strand_shows_at_both_ends_of_a_sequence():
    def longer(gauge, due):
        return 1.25 * due

    found = first_group(in_sequence(longer, longer, strands=5, area=20))
    assert found["strand missing or broken"] == "4 in place of 5 would give +25.0%."


def test_a_first_end_is_explained_before_the_jack_is_moved():
    rig = staged(Rig(ends="B then A", anchor_set=6), lambda gauge: gauge / 2, end="B")
    assert "first 10.00 m or so from end B" in first_group(rig)["blocked duct"]


def test_a_stroke_missed_at_one_of_two_jacks_is_found_in_their_sum():
    rig = staged(Rig(ends="both"), lambda gauge: gauge / 2)
    staged(rig, lambda gauge: gauge / 2 - 15 * (gauge > 60), end="B")
    assert "missed stroke" in first_group(rig)
    assert why(rig).line.endswith("between gauge 60 and gauge 80, by -15.0 mm.")


def test_two_jacks_read_at_different_steps_are_summed_at_the_end():
    rig = staged(Rig(ends="both"), lambda gauge: 0.375 * gauge).ram((20, 0), (100, 30), end="B")
    assert "About 15.00 m would fit" in first_group(rig)["wrong length"]
    assert "too few stage readings" in why(rig).line


def test_a_bias_in_the_second_of_two_jacks_is_not_overlooked():
    rig = Rig(**CURVED, ends="both")
    rig.add(Jack, jack="K", gauge_unit="kN", calibrated="2026-02-01")
    rig.mark(100, 52).mark(100, 35, end="B", jack="K")
    found = first_group(rig, *others(-16, jack="K"), *others(0.5, jack="J"))
    assert "4 other pulls with jack K" in found["jack bias"]
