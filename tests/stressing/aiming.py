"""A target that follows the pulls really made, as the jack screen's does, with no project file."""

from collections import namedtuple

from fieldkit.stressing.expected import simulate_pulls
from fieldkit.stressing.targets import planned_pull, planned_turns, target_for

Stop = namedtuple("Stop", "share gauge travel")


def aim_after(rig, method, turn, done=(), datum_gauge=None, final_gauge=None):
    """`done` is the round so far. The gauges replace their targets once they have been read."""
    jack, plan = rig.jack, rig.plan
    target = target_for(plan, rig.rules, jack, method, turn)
    if turn.strand and plan.strands > 1:
        plan, done = plan.one_strand(), [o for o in done if o.pull.last.strand == turn.strand]
    turns = planned_turns(plan)
    assumed = turns[: turns.index(turn)] if turn in turns and not done else []
    *before, jacked = (planned_pull(plan, rig.rules, jack, method, one) for one in (*assumed, turn))
    if datum_gauge is not None:
        jacked = jacked._replace(datum=jack.force(datum_gauge))
    if final_gauge is not None:
        jacked = jacked._replace(force=jack.force(final_gauge))
    outcomes, _ = simulate_pulls(plan, [*(outcome.jacked for outcome in done), *before, jacked])
    *earlier, own = outcomes
    stops = [Stop(*step, own.expected_at(jack.force(step.gauge))) for step in target.steps]
    if not done and datum_gauge is None and final_gauge is None:
        return target._replace(steps=stops)
    return target._replace(
        steps=stops,
        elongation=own.expected_at(jacked.required) if done else own.at_required,
        total=sum(outcome.at_required for outcome in outcomes),
        total_at_gauge=sum(outcome.expected for outcome in outcomes),
        so_far=sum(o.expected if o.pull.measured is None else o.pull.measured for o in earlier),
    )
