"""What each pull should have read, found by following the pulls through the model in turn."""

from collections.abc import Mapping, Sequence
from math import isclose
from typing import NamedTuple

from fieldkit.mechanics.force import Curve, SlackError, area, scale_curve, unstressed_curve
from fieldkit.mechanics.stressing import seat_ends
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pulls import Pull

# Two jacks' datums that differ by more than this share were not read at the same moment.
_READ_TOGETHER = 0.2


class MeasuredPull(NamedTuple):
    """A pull with its gauge turned into force."""

    pull: Pull
    jack: Jack
    force: float
    datum: float
    required: float
    overstress: float = 1.0  # Its highest force over `force`, to which it was eased.

    @classmethod
    def of(cls, pull: Pull, jack: Jack, plan: Plan) -> "MeasuredPull":
        """Work out a pull's forces and movement.

        A single reading cannot show an overstress, so it is taken as made to the plan.
        """
        method = pull.last.method
        force = jack.force(pull.last.gauge)
        datums = {"ram": jack.force(pull.readings[0].gauge), "mark": plan.initial_force}
        overstress = 1.0 if method == "ram" else plan.overstress_at(pull.stage)
        if pull.last.eased and force and len(pull.readings) > 1:
            overstress = jack.force(max(reading.gauge for reading in pull.readings)) / force
        required = plan.force_at(pull.end) * pull.stage / 100
        return cls(pull, jack, force, datums.get(method, 0.0), required, overstress)

    def scaled(self, factor: float) -> "MeasuredPull":
        """Return this pull with its forces multiplied by `factor`."""
        return self._replace(force=self.force * factor, datum=self.datum * factor)

    @property
    def by_ram(self) -> bool:
        return self.pull.last.method == "ram"


def deviation(measured: float | None, expected: float | None) -> float | None:
    """Return the deviation in percent, or None if nothing was expected."""
    if measured is None or expected is None or expected <= 1e-9:
        return None
    return (measured - expected) / expected * 100


class PullOutcome(NamedTuple):
    """One pull against the model, at the gauge's force and at the required force."""

    jacked: MeasuredPull
    expected: float
    at_required: float
    plan: Plan
    before: Curve
    partner: MeasuredPull | None

    @property
    def pull(self) -> Pull:
        return self.jacked.pull

    @property
    def from_slack(self) -> bool:
        return not area(self.before)

    @property
    def beyond_tendon(self) -> float:
        return _beyond_tendon(self.plan, self.jacked, self.jacked.force)

    def expected_at(self, force: float) -> float:
        """Part of the way up, with a jack at the other end keeping pace."""
        forces = {self.pull.end: force}
        if self.partner:
            share = force / self.jacked.force if self.jacked.force else 0.0
            forces[self.partner.pull.end] = self.partner.force * share
        if force <= self.jacked.datum:
            return 0.0
        return _readings(self.plan, self.before, self._step, forces)[1][self.pull.end]

    def expected_together(self, forces: dict[str, float]) -> float:
        """Return the mm that the jacks with these forces should have read in all."""
        if self.partner and self.partner.pull.end not in forces:  # Another crew reads it.
            return self.expected_at(forces[self.pull.end])
        step = self._step
        peaks = _peaks(step) if self.pull.last.eased and forces == self.jackings()[0] else None
        return sum(_readings(self.plan, self.before, step, forces, peaks)[1].values())

    def share_at(self, ratio: float) -> float:
        """Return this end's share of both jacks' readings, were its force `ratio` times higher."""
        assert self.partner
        step = [self.jacked.scaled(ratio**0.5), self.partner.scaled(ratio**-0.5)]
        forces = {jacked.pull.end: jacked.force for jacked in step}
        readings = _readings(self.plan, self.before, step, forces, _peaks(step))[1]
        return readings[self.pull.end] / (sum(readings.values()) or 1.0)

    def jackings(self) -> tuple[dict[str, float], dict[str, float]]:
        """Return the force at each jack: at the end of this pull, and when its datum was read."""
        final = {jacked.pull.end: jacked.force for jacked in self._step}
        return final, _at_datum(self.jacked, self._step)

    @property
    def _step(self) -> list[MeasuredPull]:
        return [self.jacked, self.partner] if self.partner else [self.jacked]

    def stages(self) -> list[tuple[float, float, float]]:
        """Return (gauge, movement since the datum, movement expected) at each reading of a ram."""
        force = self.jacked.jack.force
        rows = [(gauge, moved, self.expected_at(force(gauge))) for gauge, moved in self.pull.travel]
        if rows and self.pull.last.eased and self.pull.last.reading is not None:
            rows[-1] = (*rows[-1][:2], self.expected)
        return rows

    @property
    def zero_corrected(self) -> float | None:
        """A ram's measurement run back in a straight line to zero force."""
        force = self.jacked.force
        datum = self.jacked.datum
        measured = self.pull.measured
        if measured is None or not self.jacked.by_ram or not self.from_slack or force <= datum:
            return None
        return measured * force / (force - datum)

    @property
    def measured_set(self) -> float | None:
        """The anchor set in mm: the tail's drop on seating, less the stretch in the jack."""
        seated = self.pull.given("seated_reading")
        full = self.pull.last.reading
        if seated is None or full is None:
            typed: float | None = self.pull.given("measured_set")
            return typed
        in_jack = self.plan.stretch(self.jacked.force, self.jacked.jack.length_in_jack)
        return full - float(seated) - in_jack


def simulate_pulls(
    steel: Plan, pulls: Sequence[MeasuredPull], plans: Mapping[Pull, Plan] | None = None
) -> tuple[list[PullOutcome], Curve]:
    """Return the outcome of each pull, in order from slack, and the force left in `steel`.

    `plans` has the steel that each pull stretched, where that is more or fewer strands.
    """
    plan = steel
    outcomes = []
    actual = planned = unstressed_curve(plan.duct)
    steps = _steps(steel, pulls)
    for step in steps:
        last = plan
        plan = plans[step[0].pull] if plans else steel
        if plan is not last:
            actual, planned = (scale_curve(one, plan.area / last.area) for one in (actual, planned))
        jacks = step
        if plan.tendon.ends == "both" and not _other_end_is_in(step[0], pulls):
            jacks = [step[0], _assume_other_jack(plan, step[0])]
        forces = {jacked.pull.end: jacked.force for jacked in jacks}
        required = {jacked.pull.end: jacked.required for jacked in jacks}
        pulled, expected = _readings(plan, actual, jacks, forces, _peaks(jacks))
        as_planned, at_required = _readings(plan, planned, jacks, required, plan.peaks(required))
        for jacked in step:
            end = jacked.pull.end
            partner = next((other for other in jacks if other is not jacked), None)
            outcomes.append(
                PullOutcome(jacked, expected[end], at_required[end], plan, actual, partner)
            )
        actual = _seated(plan, pulled, forces)
        if step is not steps[-1]:
            planned = _seated(plan, as_planned, required)
    return outcomes, scale_curve(actual, steel.area / plan.area)


def other_end(end: str) -> str:
    return "B" if end == "A" else "A"


def expected_at_other_end(outcomes: Sequence[PullOutcome]) -> float:
    """Return the mm that the end still to come should read, if it is pulled like the last."""
    last = outcomes[-1]
    pulls = [outcome.jacked for outcome in outcomes]
    if last.jacked.force < last.jacked.required:
        pulls[-1] = last.jacked._replace(force=last.jacked.required)
    with_both, _ = simulate_pulls(last.plan, [*pulls, _assume_other_jack(last.plan, pulls[-1])])
    return with_both[-1].expected


def _peaks(step: Sequence[MeasuredPull]) -> dict[str, float]:
    return {jacked.pull.end: jacked.force * jacked.overstress for jacked in step}


def _other_end_is_in(jacked: MeasuredPull, pulls: Sequence[MeasuredPull]) -> bool:
    own = jacked.pull
    return any(other.pull.end != own.end and other.pull.stage == own.stage for other in pulls)


def _assume_other_jack(plan: Plan, jacked: MeasuredPull) -> MeasuredPull:
    """Return a stand-in for the other end's pull, until its readings arrive."""
    other = other_end(jacked.pull.end)
    ratio = plan.force_at(other) / plan.force_at(jacked.pull.end)
    pull = Pull((jacked.pull.last.changed(end=other),))
    return jacked.scaled(ratio)._replace(pull=pull, required=jacked.required * ratio)


def _steps(plan: Plan, pulls: Sequence[MeasuredPull]) -> list[list[MeasuredPull]]:
    """Group the pulls that were made at the same moment."""
    steps: list[list[MeasuredPull]] = []
    for jacked in pulls:
        waiting = steps[-1][0].pull if steps and len(steps[-1]) == 1 else None
        pairs = waiting and waiting.end != jacked.pull.end and waiting.stage == jacked.pull.stage
        if pairs and plan.tendon.ends == "both":
            steps[-1].append(jacked)
        else:
            steps.append([jacked])
    return steps


def _readings(
    plan: Plan,
    before: Curve,
    step: Sequence[MeasuredPull],
    forces: dict[str, float],
    peaks: dict[str, float] | None = None,
) -> tuple[Curve, dict[str, float]]:
    """Return the force after a step, and what each of its jacks should read in mm."""
    pulled, moved = plan.pull(before, forces, peaks)
    readings = {}
    for jacked in step:
        end = jacked.pull.end
        unread = plan.pull(before, _at_datum(jacked, step))[1][end] if jacked.datum else 0.0
        reading = (moved[end] - unread) * plan.gain + _beyond_tendon(plan, jacked, forces[end])
        if plan.bed and not area(before):
            measured_apart = jacked.pull.given("draw_in") is not None
            slips = plan.bed.splice_slip + (0.0 if measured_apart else plan.bed.dead_end_seating)
            reading += slips * plan.scale
        readings[end] = reading
    return pulled, readings


def _at_datum(jacked: MeasuredPull, step: Sequence[MeasuredPull]) -> dict[str, float]:
    """Return each jack's force when this one's datum was read.

    Jacks that pull together keep pace.
    """
    forces = {}
    for other in step:
        in_step = jacked.datum * (other.required / jacked.required)
        together = isclose(other.datum, in_step, rel_tol=_READ_TOGETHER)
        forces[other.pull.end] = other.datum if together else in_step
    return forces


def _beyond_tendon(plan: Plan, jacked: MeasuredPull, force: float) -> float:
    """Return what a reading includes besides the tendon's own stretch, in mm.

    A ram also reads the stretch inside the jack, a mark loses the set, and a total neither.
    """
    if jacked.by_ram:
        return plan.stretch(force - jacked.datum, jacked.jack.length_in_jack)
    return -plan.anchor_set if jacked.pull.last.method == "mark" else 0.0


def _seated(plan: Plan, pulled: Curve, ends: dict[str, float]) -> Curve:
    try:
        return seat_ends(pulled, ends, plan.anchor_set, plan.stiffness)
    except SlackError:
        return unstressed_curve(plan.duct)
