"""A tendon's pulls, judged."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from statistics import fmean

from fieldkit.errors import InputError, refuse
from fieldkit.mechanics.force import Curve
from fieldkit.rules.check import INCOMPLETE, Check, Verdict, conflict_checks, worst, worst_of_each
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import listed
from fieldkit.schema.record import comparable, fingerprint
from fieldkit.schema.source import Source
from fieldkit.stressing import pull_checks as checks
from fieldkit.stressing.expected import Jacked, Outcome, deviation, follow
from fieldkit.stressing.jack import Jack, in_force, jack_checks
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.plan_checks import shortening_checks
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.stressing.rounds import in_order, rounds_of
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dimensions import PERCENT

# The checks that come from outside stressing, such as the concrete's strength on the day.
HoldChecks = Callable[[Tendon, Jacked], Iterable[Check]]

_OF_THE_TOTAL = ("elongation", "implied_force")
_MEASUREMENTS = ("end", "gauge", "reading", "draw_in", "seated_reading", "measured_set", "strand")


@dataclass(frozen=True)
class Round:
    """One stressing of a tendon from slack: all its ends, stages, strands and top-ups."""

    pulls: Sequence[Pull]
    checks: Sequence[Check]
    outcomes: Sequence[Outcome] = ()
    expected: float | None = None
    at_required: float | None = None
    measured: float | None = None
    seated: Sequence[Curve] = ()  # One curve, or one for each strand pulled alone.
    complete: bool = False  # Every end and strand has been to the final force.

    @property
    def verdict(self) -> Verdict:
        return worst(self.checks)

    @property
    def deviation(self) -> float | None:
        return deviation(self.measured, self.expected)

    @property
    def date(self) -> str:
        return max(pull.date for pull in self.pulls)

    def check(self, id: str) -> Check | None:
        return next((check for check in self.checks if check.id == id), None)

    @cached_property
    def basis(self) -> str:
        """Changes when a measurement does, and not when a plan, jack or setting does."""
        readings = (reading for pull in self.pulls for reading in pull.readings)
        measured = (
            [comparable(getattr(item, name)) for name in _MEASUREMENTS] for item in readings
        )
        return fingerprint(sorted(map(str, measured)))


@dataclass(frozen=True)
class Stressing:
    tendon: Tendon
    governing: Round
    earlier: Sequence[Round] = field(default_factory=list)

    @property
    def rounds(self) -> list[Round]:
        """Oldest first."""
        return [*self.earlier, self.governing]


def judge_stressing(
    plan: Plan, readings: Sequence[Reading], source: Source, rules: Rules, holds: HoldChecks
) -> Stressing:
    judge = _Judge(plan, source, rules.for_length(plan.known_length), holds)
    pulls = in_order(plan, pulls_of(readings))
    whole = [
        judge.round(plan, run)
        for run in rounds_of(plan, [p for p in pulls if not judge.is_strand(p)])
    ]
    latest, superseded = [], []
    for strand in sorted({pull.last.strand or 0 for pull in pulls if judge.is_strand(pull)}):
        own = [pull for pull in pulls if pull.last.strand == strand]
        rounds = [judge.round(plan.one_strand(), run) for run in rounds_of(plan.one_strand(), own)]
        latest.append(rounds[-1])
        superseded += rounds[:-1]
    by_strand = [judge.mean_of(latest)] if latest else []
    rounds = superseded + (whole + by_strand if judge.is_strand(pulls[-1]) else by_strand + whole)
    return Stressing(plan.tendon, rounds[-1], rounds[:-1])


def unjudged(pulls: Sequence[Pull], why: str) -> Round:
    return Round(pulls, [Check("elongation", INCOMPLETE, why, dimension=PERCENT)])


def _still_awaited(end: str, tendon: Tendon, pulls: Sequence[Pull]) -> str:
    if all(pull.end not in tendon.live_ends for pull in pulls):
        return f"Pulled at end {pulls[0].end}, but planned from end {end}: correct one of them."
    number = max(pull.last.pull or 1 for pull in pulls)
    absent = f"has no pull numbered {number}" if number > 1 else "has not been pulled"
    return f"End {end} {absent} yet: the total governs."


@dataclass(frozen=True)
class _Judge:
    plan: Plan
    source: Source
    rules: Rules
    holds: HoldChecks

    def is_strand(self, pull: Pull) -> bool:
        return bool(pull.last.strand) and self.plan.strands > 1

    def round(self, plan: Plan, pulls: Sequence[Pull]) -> Round:
        calibrations = [self.source.load(Jack, pull.last.jack) for pull in pulls]
        try:
            plan = self._with_coil_used(plan, pulls)
        except InputError as error:
            return unjudged(pulls, f"Correct the coil. {error}.")
        jacked = []
        for pull, own in zip(pulls, calibrations, strict=True):
            jack = in_force(own, pull.date)
            if not jack:
                return unjudged(pulls, f"Jack {pull.last.jack} is not in the project: add it.")
            jacked.append(Jacked.of(pull, jack, plan))
        outcomes, seated = follow(plan, jacked)
        stage = max(pull.stage for pull in pulls)
        pulled = {pull.end for pull in pulls if pull.stage == stage}
        awaited = [end for end in plan.tendon.live_ends if end not in pulled]
        lacks = [f"End {pull.end}: {pull.lacks}." for pull in pulls if pull.lacks]
        lacks += [_still_awaited(end, plan.tendon, pulls) for end in awaited]
        expected = None if awaited else sum(outcome.expected for outcome in outcomes)
        at_required = None if awaited else sum(outcome.at_required for outcome in outcomes)
        measured = None if lacks else sum(pull.measured or 0.0 for pull in pulls)
        evidence = chain(
            (plan.tendon, plan.coil, plan.bed, self.rules.disputed),
            *(pull.readings for pull in pulls),
            *calibrations,
        )
        found = [
            *self._total_checks(plan, measured, expected, at_required, lacks),
            *self._pull_checks(plan, outcomes, awaited),
            *checks.stage_checks(plan, pulls),
            *conflict_checks(evidence),
        ]
        return Round(
            pulls,
            worst_of_each(found),
            outcomes,
            expected,
            at_required,
            measured,
            [seated],
            complete=stage == 100 and not awaited,
        )

    def _with_coil_used(self, plan: Plan, pulls: Sequence[Pull]) -> Plan:
        if coil := next(filter(None, (pull.given("coil") for pull in reversed(pulls))), ""):
            used = plan_for(plan.tendon, self.source, self.rules, coil)
            plan = used if plan.strands == used.strands else used.one_strand()
        # A merge can bring in the voiding of a coil. The table's E must not quietly stand in.
        if (named := coil or plan.tendon.coil) and not plan.coil:
            raise refuse("coil", f"{named} has no certificate in the project")
        return plan

    def _total_checks(
        self,
        plan: Plan,
        measured: float | None,
        expected: float | None,
        at_required: float | None,
        lacks: Sequence[str],
        what: str = "Elongation",
    ) -> Iterator[Check]:
        if measured is None or expected is None or at_required is None:
            limit = checks.elongation_limit(plan, self.rules)
            yield Check(
                "elongation", INCOMPLETE, lacks[0], limit.clause, None, limit.value, PERCENT
            )
            return
        check = checks.elongation_check("elongation", what, measured, expected, plan, self.rules)
        if plan.tendon.pretensioned and not plan.bed:
            check = check._replace(
                message=f"{check.message} It has no bed, so no corrections apply."
            )
        yield check
        basis = " at the required force"
        yield checks.elongation_check(
            "implied_force", what, measured, at_required, plan, self.rules, basis
        )

    def _pull_checks(
        self, plan: Plan, outcomes: Sequence[Outcome], awaited: Sequence[str]
    ) -> Iterator[Check]:
        first = outcomes[0]
        if plan.judges_first_end and first.pull.measured is not None:
            yield checks.first_end_check(first, first.pull.measured, self.rules)
        yield from checks.force_checks(outcomes, self.rules)
        yield from checks.split_checks(outcomes, self.rules)
        yield from shortening_checks(plan, self.rules)
        for end in awaited:
            message = f"End {end} has no gauge reading yet."
            yield Check("jacking_force", INCOMPLETE, message, dimension=PERCENT, end=end)
        for outcome in outcomes:
            yield checks.stress_check(outcome.jacked, plan, self.rules)
            yield from checks.coverage_checks(outcome, self.rules)
            yield from checks.set_checks(outcome, self.rules)
            gauges = [reading.gauge for reading in outcome.pull.readings]
            yield checks.calibration_check(
                outcome.jacked.jack, outcome.pull.date, gauges, self.rules
            )
            yield from checks.gauge_number_checks(outcome.jacked, self.rules)
            yield from jack_checks(outcome.jacked.jack, self.rules)
            yield from self.holds(plan.tendon, outcome.jacked)

    def mean_of(self, strands: Sequence[Round]) -> Round:
        """Strands pulled one by one: each is judged, and so is their mean."""
        found = []
        for strand in strands:
            name = f"Strand {strand.pulls[0].last.strand}: "
            for check in strand.checks:
                id = f"strand_{check.id}" if check.id in _OF_THE_TOTAL else check.id
                found.append(check._replace(id=id, message=name + check.message))
        done = {strand.pulls[0].last.strand for strand in strands if strand.measured is not None}
        left = [str(number) for number in range(1, self.plan.strands + 1) if number not in done]
        measured, expected, at_required = (
            None if left else fmean(getattr(strand, name) for strand in strands)
            for name in ("measured", "expected", "at_required")
        )
        lacks = [f"Strands still to measure: {listed(left)}."]
        means = self._total_checks(
            self.plan, measured, expected, at_required, lacks, "Mean elongation"
        )
        return Round(
            [pull for strand in strands for pull in strand.pulls],
            worst_of_each([*means, *found]),
            [outcome for strand in strands for outcome in strand.outcomes],
            expected,
            at_required,
            measured,
            [curve for strand in strands for curve in strand.seated],
            len(strands) >= self.plan.strands and all(strand.complete for strand in strands),
        )
