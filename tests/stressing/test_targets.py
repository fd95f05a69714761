"""What the jack screen shows before a pull must agree with the verdict that follows it."""

import pytest
from pytest import approx

from fieldkit.stressing.bed import Bed
from fieldkit.stressing.targets import Turn, planned_turns
from tests.stressing.aiming import aim_after
from tests.stressing.rig import CURVED, Rig

# 100 kN is 343.4 bar, so the target is rounded down by 1%.
DIAL = {"gauge_unit": "bar", "ram_area": "29.12 cm2", "division": 5, "length_in_jack": "500 mm"}
TENDONS = {
    "one end": {},
    "in sequence": {"ends": "A then B"},
    "from B first": {"ends": "B then A"},
    "together": {"ends": "both"},
    "staged": {"stages": "50", "ends": "A then B"},
    "staged together": {"stages": "50", "ends": "both"},
    "scaled to a drawing": {"drawing_elongation": "93 mm", "drawing_basis": "before"},
    "drawing alone": {
        "drawing_elongation": "93 mm",
        "drawing_basis": "after",
        "segments": [],
        "ends": "A then B",
    },
    "on a bed": {"type": "pretensioned"},
}


def new_rig(name, settings=None):
    rig = Rig(settings, jack=DIAL, **CURVED | {"anchor_set": "6 mm"} | TENDONS[name])
    if name == "on a bed":
        rig.add(Bed, member="G", length="30 m", initial_pull="15 kN", dead_end_seating="3 mm")
    return rig


def target(rig, method="mark", turn=None, done=(), **read):
    return aim_after(rig, method, turn or Turn("A"), done, **read)


def log(rig, method, turn, aim, measured, gauge=None):
    place = {"end": turn.end, "stage": turn.stage}
    if method == "mark":
        return rig.mark(gauge or aim.gauge, f"{measured:.9f} mm", **place)
    stages = (aim.steps[0].gauge, "50 mm"), (gauge or aim.gauge, f"{50 + measured:.9f} mm")
    return rig.ram(*stages, **place)


def at_the_last_turn(name, method, settings=None):
    """The pulls before it are made to their targets, and read a little long."""
    rig, done = new_rig(name, settings), ()
    *earlier, last = planned_turns(rig.plan)
    for turn in earlier:
        aim = target(rig, method, turn, done)
        done = log(rig, method, turn, aim, aim.elongation + 1).done.outcomes
    return rig, last, done


@pytest.mark.parametrize("name", TENDONS)
@pytest.mark.parametrize("method", ["ram", "mark"])
@pytest.mark.parametrize("settings", [{}, {"units": "us", "rules": "aci323"}])
@pytest.mark.parametrize("gauge", [None, 335, 352])
def test_a_tape_mark_inside_a_band_is_allowed_and_the_next_outside_is_not(
    name, method, settings, gauge
):
    rig, turn, done = at_the_last_turn(name, method, settings)
    aim, show = target(rig, method, turn, done, final_gauge=gauge), rig.rules.show
    assert aim.judged and not aim.warning

    def worst(measured):
        fresh = log(at_the_last_turn(name, method, settings)[0], method, turn, aim, measured, gauge)
        return {fresh.verdict("elongation"), fresh.verdict("implied_force")}

    low, high = show.narrow_to_tape(*aim.band(inner=True))
    assert worst(low) == worst(high) == {"pass"}
    assert worst(low - show.tape_step) != {"pass"} != worst(high + show.tape_step)
    low, high = show.narrow_to_tape(*aim.band())
    assert "fail" not in worst(low) | worst(high)
    assert "fail" in worst(low - show.tape_step) & worst(high + show.tape_step)


def test_a_band_by_hand():
    aim = target(Rig(anchor_set=6))
    assert (aim.gauge, aim.gauge_band, aim.elongation) == (100, (95, 105), approx(94))
    assert (*aim.band(inner=True), *aim.band()) == approx((89.3, 98.7, 87.42, 100.58))


@pytest.mark.parametrize("force", [100, 155, 160])
@pytest.mark.parametrize(("dial", "step"), [(DIAL, 5), (DIAL | {"division": ""}, 1)])
def test_the_gauge_band_passes_and_the_next_mark_outside_does_not(force, dial, step):
    def passes(gauge):
        flags = Rig(jack=dial, jacking_force=force).mark(gauge, 1).flags
        return not flags.keys() & {"jacking_force", "jacking_stress"}

    aim = target(Rig(jack=dial, jacking_force=force))
    low, high = aim.gauge_band
    assert low <= aim.gauge <= high and aim.gauge <= force / 0.2912
    gauges = (low - step, low, aim.gauge, high, high + step)
    assert [passes(gauge) for gauge in gauges] == [False, True, True, True, False]


@pytest.mark.parametrize(("division", "gauge"), [("", 343), (5, 340), (10, 340), (50, 343)])
def test_a_target_rounds_down_but_never_by_much(division, gauge):
    assert target(Rig(jack=DIAL | {"division": division})).gauge == gauge


def test_a_plan_far_over_the_jacking_limit_has_no_band():
    aim = target(Rig(jacking_force=180))
    assert aim.gauge == 160 and aim.gauge_band[0] > aim.gauge_band[1]
    assert "ask the engineer" in aim.warning


def test_a_target_beyond_the_calibration_table_says_so():
    points = [{"gauge": 10, "force": 10}, {"gauge": 90, "force": 90}]
    assert "Gauge 100 is outside" in target(Rig(jack={"points": points})).warning


def test_a_rams_steps_run_from_the_datum_that_was_read():
    assert target(Rig(), "ram").steps == [(20, 20, 0), approx((50, 50, 30)), approx((100, 100, 80))]
    assert target(Rig(), "ram", datum_gauge=10).elongation == approx(90)


def test_a_beds_datum_is_its_initial_pull():
    rig = Rig(type="pretensioned")
    rig.add(Bed, member="G", length=20, initial_pull=60)
    assert target(rig, "ram").steps == [(60, 60, 0), approx((100, 100, 40))]


@pytest.mark.parametrize("name", TENDONS)
@pytest.mark.parametrize("method", ["ram", "mark"])
def test_a_field_cards_turns_add_up_to_its_total(name, method):
    rig = new_rig(name)
    aims = [target(rig, method, turn) for turn in planned_turns(rig.plan)]
    assert sum(aim.elongation for aim in aims) == approx(aims[-1].total)


@pytest.mark.parametrize(
    ("name", "judged"), [("in sequence", True), ("together", False), ("drawing alone", False)]
)
def test_only_a_first_end_with_a_profile_is_judged_alone(name, judged):
    assert target(new_rig(name)).judged is judged


def test_one_strand_has_its_share_of_the_force_whatever_the_others_did():
    rig = Rig(strands=2, jacking_force=200).mark(100, 90, strand=1)
    assert planned_turns(rig.plan, by_strand=True) == [Turn("A", 100, 1), Turn("A", 100, 2)]
    aim = target(rig, turn=Turn("A", strand=2), done=rig.done.outcomes)
    assert (aim.gauge, aim.elongation, aim.so_far) == approx((100, 100, 0))


def test_a_top_up_aims_at_what_is_left():
    rig = Rig(anchor_set=6).mark(90, 82)
    aim = target(rig, done=rig.done.outcomes)
    assert (aim.elongation, *aim.band(inner=True)) == approx((10, 89.3 - 82, 98.7 - 82))
