"""Seeded odd plans and odd readings. Whatever can be typed is judged, explained and shown."""

import random
from collections import Counter
from contextlib import suppress
from math import isfinite

from fieldkit.diagnosis.ranking import diagnose, diagnosis_blocks
from fieldkit.errors import InputError
from fieldkit.rules.check import PASS
from fieldkit.stressing import working
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.schedule import ENDS
from fieldkit.stressing.targets import planned_turns
from tests.stressing.aiming import aim_after
from tests.stressing.rig import Rig

JACKS = (
    {},
    {"division": 2, "length_in_jack": 600},
    {"slope": 1, "intercept": -30},
    {"slope": 1, "intercept": 30},
    {"points": [{"gauge": 40, "force": 20}, {"gauge": 90, "force": 95}]},
)


def odd_rig(rng):
    pick = rng.choice
    profile = [
        {"length": pick((0, 0.01, 3, 20, 2000)), "angle": pick((0, 0.3, 0.3, 12))}
        for _ in range(pick((0, 1, 1, 3)))
    ]
    rig = Rig(
        jack=pick(JACKS),
        type=pick(("bonded", "unbonded", "pretensioned")),
        strands=pick((1, 1, 2)),
        ends=pick(("A", *ENDS)),
        mu=pick((0, 0.2, 1)),
        wobble=pick((0, 0.002, 0.05)),
        anchor_set=pick((0, 6, 50)),
        anchorage_loss=pick(("", 20)),
        stages=pick(("", "", "50", "5, 60")),
        drawing_elongation=pick(("", "", 0.1, 90)),
        drawing_basis=pick(("before", "after")),
        segments=profile,
    )
    if rig.tendon.pretensioned and rng.random() < 0.7:
        warming = {"strand_temperature": pick((-60, 20, 80)), "concrete_temperature": 20}
        rig.add(Bed, member="G", length=pick((0.5, 80)), initial_pull=pick((0, 20, 70)), **warming)
    return rig, rig.plan


def pull_as_told(rng, rig, plan):
    """To each target in turn, with a mistake now and then."""
    pick, method, done = rng.choice, rng.choice(("ram", "mark")), ()

    def sometimes(right, *wrong):
        return pick(wrong) if rng.random() < 0.08 else right

    turns = planned_turns(plan, by_strand=rng.random() < 0.3)
    for turn in [*turns, *rng.sample(turns, pick((0, 0, 1)))]:
        aim = aim_after(rig, method, turn, done)
        place = turn._asdict() | {"end": sometimes(turn.end, "A", "B"), "pull": sometimes("", 2, 3)}
        for step in aim.steps:
            reading = sometimes(step.travel, "", 0, 0.001, 0.7 * step.travel, 20_000)
            with suppress(InputError):
                gauge = sometimes(step.gauge, 0, 1, 60, 1e7)
                rig.read(method, gauge, reading, **place, stroke=sometimes("", 1, 2))
                done = rig.done.outcomes
    return done


def shown_in_full(rig, plan, done):
    working.plan_working(plan, rig.rules)
    working.force_plot(plan)
    for outcome in done.outcomes:
        working.pull_working(outcome, rig.rules)
        working.stage_table(outcome)
    if diagnosis := diagnose(done, [], rig.rules):
        diagnosis_blocks(diagnosis)
    checks = (*done.checks, *rig.plan_checks.values())
    return all(isfinite(check.value or 0) for check in checks)


def assert_nothing_is_missing(plan, done):
    assert done.complete and not any(pull.lacks for pull in done.pulls)
    assert abs(done.measured / done.expected - 1) < 0.0501
    assert abs(done.measured / done.at_required - 1) < 0.0501
    for end in plan.tendon.live_ends:
        highest = max(o.jacked.force / o.plan.force for o in done.outcomes if o.pull.end == end)
        assert abs(highest - 1) < 0.0501


def test_odd_input_is_judged_and_passes_only_with_everything_in_order(seeds=range(1200)):
    verdicts = Counter()
    for seed in seeds:
        rng = random.Random(seed)
        try:
            rig, plan = odd_rig(rng)
        except InputError:
            continue
        if pull_as_told(rng, rig, plan):
            done = rig.done
            assert shown_in_full(rig, plan, done), seed
            verdicts[done.verdict] += 1
            if done.verdict == PASS:
                assert_nothing_is_missing(plan, done)
    assert len(verdicts) == 4 and verdicts[PASS] > 20
