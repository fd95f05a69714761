"""What the crew should see before a pull: the gauge to reach and the elongation to read."""

from collections.abc import Sequence
from math import ceil, inf
from typing import NamedTuple

from fieldkit.rules.check import exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import USUAL_RAM_STEPS
from fieldkit.rules.tables import elongation_flags
from fieldkit.stressing.expected import MeasuredPull, simulate_pulls
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import jacking_limit
from fieldkit.stressing.pull_checks import elongation_limit
from fieldkit.stressing.pulls import Pull, Reading
from fieldkit.units.display import round_down, round_up
from fieldkit.units.intervals import read_interval

_MOST_STEPS = 30


class Turn(NamedTuple):
    """One pull of a tendon's stressing."""

    end: str
    stage: float = 100.0
    strand: int | None = None


class Step(NamedTuple):
    share: float
    gauge: float


class Target(NamedTuple):
    force: float
    gauge: float
    gauge_band: tuple[float, float]  # Low is above high when no reading can pass.
    steps: Sequence[Step]
    elongation: float  # Of this pull, at the required force.
    limit: float
    total: float  # Expected of the whole tendon once this pull is in, at the required force.
    total_at_gauge: float  # The same at the gauge's force, which is rounded down.
    so_far: float  # Of that total, from its earlier pulls.
    judged: bool  # False for an end that is judged only once the other end is in.
    warning: str
    overstress: float | None = None  # The gauge to reach before easing back to `gauge`.
    furthest: float | None = None  # The gauge that the contract allows, if the elongation is short.
    coil: str = ""  # Whose certificate the elongation is worked out from.

    def total_band(self, inner: bool = False) -> tuple[float, float]:
        """Return the band for the total in mm, at the limit or with `inner` at the first flag.

        It is not yet rounded to the tape. It holds for both `elongation` and `implied_force`.
        """
        share = (min(self.limit, elongation_flags()[0]) if inner else self.limit) / 100
        least, most = sorted((self.total, self.total_at_gauge))
        if self.furthest and not inner:  # A higher gauge may make up for a short elongation.
            most = self.total
        return most * (1 - share), least * (1 + share)

    def band(self, inner: bool = False) -> tuple[float, float]:
        """Return the least and most mm that this pull may measure and keep the total within."""
        low, high = self.total_band(inner)
        return low - self.so_far, high - self.so_far


def gauge_target(plan: Plan, rules: Rules, jack: Jack, force: float) -> float:
    """Return the gauge reading for a force in kN, rounded down and within the jacking limit."""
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
    plan: Plan, rules: Rules, jack: Jack, method: str, turn: Turn, other_jack: Jack | None = None
) -> Target:
    """Return a pull's target, with the planned pulls before `turn` taken as made to theirs.

    `other_jack` is the one at the other end, if that is not the same.
    """
    if turn.strand and plan.strands > 1:
        plan = plan.one_strand()
    rules = rules.for_length(plan.known_length)
    over = plan.overstress_at(turn.stage)
    turns = planned_turns(plan)
    whole_turn = turn._replace(strand=None)
    before = turns[: turns.index(whole_turn)] if whole_turn in turns else []
    pulls = [
        planned_pull(plan, rules, jack if one.end == turn.end else other_jack or jack, method, one)
        for one in (*before, turn)
    ]
    outcomes, _ = simulate_pulls(plan, pulls)
    *earlier, own = outcomes
    if other_jack and plan.tendon.ends == "both" and turn.end == "A":
        partner = planned_pull(plan, rules, other_jack, method, whole_turn._replace(end="B"))
        *_, own, _ = simulate_pulls(plan, [*pulls, partner])[0]
    stops = _stops(plan, rules, jack, method, turn)
    gauge_band = _gauge_band(plan, rules, jack, own.jacked.required)
    ends_in = {outcome.pull.end for outcome in outcomes if outcome.pull.stage == turn.stage}
    first_end = not earlier and plan.judges_first_end
    return Target(
        force=own.jacked.required,
        gauge=stops[100.0],
        gauge_band=gauge_band,
        steps=[Step(share, gauge) for share, gauge in stops.items()],
        elongation=own.at_required,
        limit=elongation_limit(plan, rules).value,
        total=sum(outcome.at_required for outcome in outcomes),
        total_at_gauge=sum(outcome.expected for outcome in outcomes),
        so_far=sum(outcome.expected for outcome in earlier),
        judged=first_end or ends_in >= set(plan.tendon.live_ends),
        warning=_warning(jack, list(stops.values()), gauge_band),
        overstress=gauge_target(plan, rules, jack, own.jacked.required * over)
        if over > 1
        else None,
        coil=plan.threading.name,
        furthest=_furthest_gauge(plan, rules, jack, own.jacked.required, stops[100.0]),
    )


def _furthest_gauge(
    plan: Plan, rules: Rules, jack: Jack, required: float, target: float
) -> float | None:
    """Return the gauge at the end of the contract's allowance, if that is above the target."""
    allowance = rules.settings.gauge_allowance
    furthest = gauge_target(plan, rules, jack, required * (1 + allowance / 100)) if allowance else 0
    return furthest if furthest > target else None


def planned_pull(plan: Plan, rules: Rules, jack: Jack, method: str, turn: Turn) -> MeasuredPull:
    """Return a pull made to its target gauges, with nothing measured."""
    gauges = list(_stops(plan, rules, jack, method, turn).values())
    values = {"end": turn.end, "stage": turn.stage, "method": method}
    readings = [Reading.of({**values, "gauge": gauge}) for gauge in gauges]
    if gauges[-1] < max(gauges):
        readings[-1] = readings[-1].changed(eased=True)
    return MeasuredPull.of(Pull(tuple(readings)), jack, plan)


def _stops(plan: Plan, rules: Rules, jack: Jack, method: str, turn: Turn) -> dict[float, float]:
    """Return the gauge at each share of the pull where it is read.

    A bed's datum is its initial pull.
    """
    required = plan.force_at(turn.end) * turn.stage / 100
    steps = rules.settings.ram_steps if method == "ram" else (100.0,)
    round_stops = {}
    if isinstance(steps, str):
        round_stops = _round_stops(plan, rules, jack, steps, required)
        steps = (*round_stops, 100.0) if round_stops else USUAL_RAM_STEPS
    shares = steps
    if method == "ram" and 0 < plan.initial_force < required:
        datum = plan.initial_force / required * 100
        later = shares if round_stops else shares[1:]
        shares = (datum, *(share for share in later if share > datum))
    if method == "ram" and (over := plan.overstress_at(turn.stage)) > 1:
        shares = (*shares[:-1], over * 100, 100.0)
    return {
        share: round_stops.get(share) or gauge_target(plan, rules, jack, required * share / 100)
        for share in shares
    }


def _round_stops(
    plan: Plan, rules: Rules, jack: Jack, steps: str, required: float
) -> dict[float, float]:
    """Return the multiples of an interval below the target, each by its share of the force.

    There are none if the interval does not suit this gauge, or leaves the datum too high.
    """
    interval = read_interval(steps)
    size = interval.size_in(jack.gauge_unit) if interval else None
    target = gauge_target(plan, rules, jack, required)
    if not size or target / size > _MOST_STEPS:
        return {}
    tick = jack.step(jack.gauge(plan.force))
    multiples = (size * count for count in range(1, ceil(target / size)))
    if interval and interval.unit not in ("", jack.gauge_unit):
        multiples = (round(gauge / tick) * tick for gauge in multiples)
    gauges = [
        round(gauge, 6) for gauge in multiples if exceeds(target, gauge) and jack.force(gauge)
    ]
    stops = {jack.force(gauge) / required * 100: gauge for gauge in gauges}
    return stops if min(stops, default=inf) <= (rules.settings.highest_datum or 100) else {}


def _gauge_band(plan: Plan, rules: Rules, jack: Jack, required: float) -> tuple[float, float]:
    tolerance = rules.settings.force_tolerance / 100
    step = jack.step(jack.gauge(plan.force))
    low = round(round_up(jack.gauge(required * (1 - tolerance)), step), 6)
    return low, gauge_target(plan, rules, jack, required * (1 + tolerance))


def _warning(jack: Jack, gauges: Sequence[float], band: tuple[float, float]) -> str:
    if band[0] > band[1]:
        return "No gauge reading meets both the required force and its limits: ask the engineer."
    if outside := [gauge for gauge in gauges if gauge and not jack.covers(gauge)]:
        return f"Gauge {outside[-1]:g} is outside jack {jack.jack}'s calibration table."
    return ""
