"""What the crew should see before a pull: the gauge to reach and the elongation to read."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import elongation_flags
from fieldkit.stressing.expected import Jacked, Outcome, follow
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import jacking_limit
from fieldkit.stressing.pull_checks import elongation_limit
from fieldkit.stressing.pulls import Pull, Reading
from fieldkit.units.display import round_down, round_up


class Turn(NamedTuple):
    """One pull of a tendon's stressing."""

    end: str
    stage: float = 100.0
    strand: int | None = None


class Step(NamedTuple):
    share: float
    gauge: float
    travel: float  # Expected since the datum.


class Target(NamedTuple):
    force: float
    gauge: float
    gauge_band: tuple[float, float]
    steps: Sequence[Step]
    elongation: float
    limit: float
    total: float  # Expected of the whole tendon once this pull is in.
    so_far: float  # Of that total, from its earlier pulls.

    def total_band(self, inner: bool = False) -> tuple[float, float]:
        """At the limit, or with `inner` at the first flag. Not yet rounded to the tape."""
        share = (min(self.limit, elongation_flags()[0]) if inner else self.limit) / 100
        return self.total * (1 - share), self.total * (1 + share)

    def band(self, inner: bool = False) -> tuple[float, float]:
        """What this pull may read and keep the total within tolerance."""
        low, high = self.total_band(inner)
        return low - self.so_far, high - self.so_far


def gauge_target(plan: Plan, rules: Rules, jack: Jack, force: float) -> float:
    """Rounded down, and never past the jacking limit."""
    gauge = jack.gauge(min(force, jacking_limit(plan, rules).value * plan.area / 1000))
    return round(max(round_down(gauge, jack.step(jack.gauge(plan.force))), 0.0), 6)


def planned_turns(plan: Plan, by_strand: bool = False) -> list[Turn]:
    strands = range(1, plan.strands + 1) if by_strand and plan.strands > 1 else (None,)
    return [
        Turn(end, stage, strand)
        for stage in plan.tendon.stages or (100.0,)
        for end in plan.tendon.live_ends
        for strand in strands
    ]


def target_for(
    plan: Plan,
    rules: Rules,
    jack: Jack,
    method: str,
    turn: Turn,
    done: Sequence[Outcome] = (),
    datum_gauge: float | None = None,
) -> Target:
    """`done` is this round so far. With none, the planned pulls before `turn` are assumed."""
    plan = plan.one_strand() if turn.strand and plan.strands > 1 else plan
    required = plan.force * turn.stage / 100
    gauge_for = partial(gauge_target, plan, rules, jack)
    shares = rules.settings.ram_steps if method == "ram" else (100.0,)
    gauges = [gauge_for(required * share / 100) for share in shares]
    if method == "ram" and plan.initial_force:
        later = [(share, gauge) for share, gauge in zip(shares[1:], gauges[1:], strict=True)]
        later = [
            (share, gauge) for share, gauge in later if share / 100 > plan.initial_force / required
        ]
        shares = (plan.initial_force / required * 100, *(share for share, _ in later))
        gauges = [gauge_for(plan.initial_force), *(gauge for _, gauge in later)]
    datum = jack.force(gauges[0] if datum_gauge is None else datum_gauge)

    def as_planned(turn: Turn, datum: float) -> Jacked:
        pull = Pull((Reading.of({"end": turn.end, "stage": turn.stage, "method": method}),))
        force = plan.force * turn.stage / 100
        return Jacked(pull, jack, force, datum if method == "ram" else plan.initial_force, force)

    turns, whole_turn = planned_turns(plan), turn._replace(strand=None)
    skipped = turns[: turns.index(whole_turn)] if whole_turn in turns and not done else []
    before = [outcome.jacked for outcome in done] + [as_planned(t, 0.0) for t in skipped]
    outcomes, _ = follow(plan, [*before, as_planned(turn, datum)])
    own = outcomes[-1]
    total = sum(outcome.at_required for outcome in outcomes)
    so_far = sum(
        o.at_required if o.pull.measured is None else o.pull.measured for o in outcomes[:-1]
    )
    limit, tolerance = elongation_limit(plan, rules).value, rules.settings.force_tolerance / 100

    low = round(
        round_up(jack.gauge(required * (1 - tolerance)), jack.step(jack.gauge(plan.force))), 6
    )
    return Target(
        force=required,
        gauge=gauges[-1],
        gauge_band=(min(low, gauges[-1]), gauge_for(required * (1 + tolerance))),
        steps=[
            Step(share, gauge, own.expected_at(jack.force(gauge)))
            for share, gauge in zip(shares, gauges, strict=True)
        ],
        elongation=own.at_required,
        limit=limit,
        total=total,
        so_far=so_far,
    )
