"""Folds a tendon's pulls and events into judged rounds, the last of which is its state."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from statistics import fmean
from typing import NamedTuple

from fieldkit.errors import InputError, refuse
from fieldkit.mechanics.force import scale_curve
from fieldkit.rules.check import FAIL, INCOMPLETE, WATCH, Check, doubt_checks, worst_of_each
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Source
from fieldkit.stressing import pull_checks as checks
from fieldkit.stressing.coil_checks import coil_checks, new_steel_checks
from fieldkit.stressing.events import Event
from fieldkit.stressing.expected import MeasuredPull, PullOutcome, simulate_pulls
from fieldkit.stressing.jack import Jack, calibration_in_force, jack_checks
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.plan_checks import shortening_checks
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.result import Round, StressingResult, unjudged_round
from fieldkit.stressing.rounds import rounds_of, sort_pulls
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.state import Slip, Timeline, after_slips, slipped_out_checks
from fieldkit.units.dimensions import PERCENT, SHORT

# The checks that come from outside stressing, such as the concrete's strength on the day.
HoldChecks = Callable[[Tendon, MeasuredPull], Iterable[Check]]

_OF_THE_TOTAL = ("elongation", "implied_force")


def judge_stressing(
    plan: Plan,
    pulls: Sequence[Pull],
    events: Sequence[Event],
    source: Source,
    rules: Rules,
    holds: HoldChecks,
) -> StressingResult:
    """Return a tendon's rounds. The governing one has the force that every event has left."""
    pulls = sort_pulls(plan, pulls)
    timeline = Timeline(plan.tendon, pulls, events)
    judge = _Judge(plan, source, rules.for_length(plan.known_length), holds, timeline)
    if any(map(judge.strand_of, pulls)):
        rounds, beginnings = judge.rounds_by_strand(pulls)
    else:
        runs = rounds_of(plan, pulls, timeline.was_let_down)
        rounds = judge.rounds(runs)
        beginnings = [run[0] for run in runs]
    *earlier, governing = rounds
    if events:
        governing = _remove_lost_steel(governing, timeline, beginnings, plan.strands)
    return StressingResult(plan.tendon, governing, earlier)


def _remove_lost_steel(
    done: Round, timeline: Timeline, beginnings: Sequence[Pull], strands: int
) -> Round:
    """Take away the force of the steel that is broken or slack."""
    slack = timeline.slack(beginnings)
    if done.complete and slack == strands and timeline.ends_as_planned:
        order_checks = worst_of_each(timeline.order_checks(beginnings))
        checks = [*done.checks, *order_checks]
        return replace(done, checks=checks, seated=[], holding=0.0, is_let_down=True)
    holding = max(1 - (timeline.broken + slack) / strands, 0.0)
    found = [*timeline.order_checks(beginnings), *([timeline.slack_check(slack)] if slack else [])]
    return replace(
        done,
        checks=[*done.checks, *worst_of_each(found)],
        seated=[scale_curve(curve, holding) for curve in done.seated if holding],
        holding=holding,
        slack=slack,
        complete=done.complete and not slack,
    )


def _describe_awaited(end: str, tendon: Tendon, pulls: Sequence[Pull]) -> str:
    if all(pull.end not in tendon.live_ends for pull in pulls):
        return f"Pulled at end {pulls[0].end}, but planned from end {end}: correct one of them."
    number = max(pull.last.pull or 1 for pull in pulls)
    absent = f"has no pull numbered {number}" if number > 1 else "has not been pulled"
    return f"End {end} {absent} yet: the total governs."


def _is_too_long(check: Check | None) -> bool:
    return bool(check and check.verdict in (WATCH, FAIL) and (check.value or 0) > 0)


def _keep_overstretch_flags(
    found: Sequence[Check], earlier: Check | None, when: str
) -> list[Check]:
    """Return the checks, keeping an earlier flag for too much elongation.

    Steel that stretched too far is not made right by a later slip or top-up.
    """
    if not (earlier and _is_too_long(earlier)):
        return list(found)
    if not earlier.is_earlier:
        earlier = earlier._replace(message=f"{when}: {earlier.message}", is_earlier=True)
    return [
        earlier if check.id == "elongation" and check.verdict < earlier.verdict else check
        for check in found
    ]


class _Judge(NamedTuple):
    plan: Plan
    source: Source
    rules: Rules
    holds: HoldChecks
    timeline: Timeline

    def strand_of(self, pull: Pull) -> int | None:
        return pull.last.strand if self.plan.strands > 1 else None

    def rounds(self, runs: Sequence[Sequence[Pull]], strand: int | None = None) -> list[Round]:
        """Judge the runs of the whole tendon, or of one strand, in turn."""
        judged: list[Round] = []
        for run, following in zip(runs, [*runs[1:], ()], strict=True):
            until = next((pull for pull in following if pull not in run), None)
            done = self._round(run, strand, self.timeline.slips(run, until, strand))
            if judged and judged[-1].pulls[0] is run[0]:
                before = judged[-1].check("elongation")
                kept = _keep_overstretch_flags(done.checks, before, "Before the top-up")
                done = replace(done, checks=kept)
            judged.append(done)
        return judged

    def rounds_by_strand(self, pulls: Sequence[Pull]) -> tuple[list[Round], list[Pull]]:
        """Return the rounds of a tendon with some strands pulled alone, and their first pulls.

        A strand's history is its own pulls and every pull of the whole tendon.
        """
        whole = [pull for pull in pulls if not self.strand_of(pull)]
        own = {strand for pull in pulls if (strand := self.strand_of(pull))}
        strands = sorted(own.union(range(1, self.plan.strands + 1) if whole else ()))
        earlier: dict[tuple[Pull, ...], Round] = {}
        # By the pull of the whole tendon that overtook them, or None for those that stand.
        together: dict[Pull | None, dict[int, Round]] = defaultdict(dict)
        beginnings: list[Pull] = []
        for strand in strands:
            history = [pull for pull in pulls if self.strand_of(pull) in (None, strand)]
            runs = rounds_of(self.plan.one_strand(), history, self.timeline.was_let_down)
            beginnings += (run[0] for run in runs)
            for done, following in zip(self.rounds(runs, strand), [*runs[1:], ()], strict=True):
                until = next((pull for pull in following if pull not in done.pulls), None)
                if until and not any(map(self.strand_of, done.pulls)):
                    (earlier[tuple(done.pulls)],) = self.rounds([done.pulls])
                elif until and self.strand_of(until):
                    earlier[tuple(done.pulls)] = done
                else:
                    together[until][strand] = done
        last = together.pop(None)
        rounds = [*earlier.values(), *map(self._mean_of, together.values())]
        if any(self.strand_of(pull) for done in last.values() for pull in done.pulls):
            return [*rounds, self._mean_of(last)], beginnings
        runs = rounds_of(self.plan, whole, self.timeline.was_let_down)
        return [*rounds, self.rounds(runs)[-1]], beginnings

    def _round(self, pulls: Sequence[Pull], strand: int | None, slips: Sequence[Slip]) -> Round:
        """Judge the pulls that stress a tendon, or one strand of it, from slack to lock-off."""
        coils = self._coils_named(pulls)
        try:
            whole = self._with_coil(coils[0] if coils else "")
        except InputError as error:
            return unjudged_round(pulls, f"Correct the coil. {error}.")
        plan = whole.one_strand() if strand else whole
        plans = {
            pull: plan if self.strand_of(pull) else self._intact(whole, pull) for pull in pulls
        }
        calibrations = [self.source.load(Jack, pull.last.jack) for pull in pulls]
        jacked = []
        for pull, own in zip(pulls, calibrations, strict=True):
            jack = calibration_in_force(own, pull.date)
            if not jack:
                return unjudged_round(
                    pulls, f"Jack {pull.last.jack} is not in the project: add it."
                )
            jacked.append(MeasuredPull.of(pull, jack, plans[pull]))
        outcomes, seated = simulate_pulls(plan, jacked, plans)

        stage = max(pull.stage for pull in pulls)
        pulled = {pull.end for pull in pulls if pull.stage == stage}
        awaited = [end for end in plan.tendon.live_ends if end not in pulled]
        lacks = [f"End {pull.end}: {pull.lacks}." for pull in pulls if pull.lacks]
        lacks += [_describe_awaited(end, plan.tendon, pulls) for end in awaited]
        expected = None if awaited else sum(outcome.expected for outcome in outcomes)
        at_required = None if awaited else sum(outcome.at_required for outcome in outcomes)
        slipped = sum(slip.length for slip in slips)
        measured = None if lacks else sum(pull.measured or 0.0 for pull in pulls) - slipped

        found = self._totals_after_slips(plan, measured, expected, at_required, lacks, slips)
        if measured and expected and not coils and self.timeline.follows_replacement(pulls[-1]):
            found += new_steel_checks(whole, measured, expected, self.source, self.rules)
        found += self._pull_checks(plan, outcomes, awaited)
        found += checks.stage_checks(plan, pulls)
        found += checks.repeat_checks(pulls)
        found += coil_checks(whole, coils, self.source, self.rules)
        found += checks.stage_total_checks(outcomes, self.rules)
        found += slipped_out_checks(plan, seated, slips, self.rules)
        criteria = (plan.tendon, *plan.threading.coils, plan.bed, self.rules.disputed)
        found += doubt_checks(chain(criteria, *(pull.readings for pull in pulls), *calibrations))
        return Round(
            pulls,
            worst_of_each(checks.apply_gauge_allowance(found, outcomes, self.rules)),
            outcomes,
            expected,
            at_required,
            measured,
            [after_slips(plan, seated, [*self._excess_sets(outcomes), *slips])],
            complete=stage == 100 and not awaited,
            plan=plan,
            slipped=slipped,
        )

    def _totals_after_slips(
        self,
        plan: Plan,
        measured: float | None,
        expected: float | None,
        at_required: float | None,
        lacks: Sequence[str],
        slips: Sequence[Slip],
    ) -> list[Check]:
        """Judge the elongation that is left after any slips. A slip excuses no overstretch."""
        what = "Elongation"
        if slips:
            what += f", less {self.rules.show(sum(slip.length for slip in slips), SHORT)} of slip,"
        totals = list(self._total_checks(plan, measured, expected, at_required, lacks, what))
        since_lock_off = sum(slip.length for slip in slips if slip.is_final)
        if measured is None or not since_lock_off:
            return totals
        at_lock_off = self._total_checks(plan, measured + since_lock_off, expected, at_required, ())
        return list(_keep_overstretch_flags(totals, next(at_lock_off), "Before the slip"))

    def _excess_sets(self, outcomes: Sequence[PullOutcome]) -> Iterator[Slip]:
        """Yield a slip for each anchor set beyond the tolerance, since it takes force out."""
        for end, outcome in {one.pull.end: one for one in outcomes}.items():
            if excess := checks.excess_set(outcome, self.rules):
                yield Slip(excess, end, is_final=True)

    def _intact(self, plan: Plan, pull: Pull) -> Plan:
        """Return the plan with only the steel that was unbroken at a pull."""
        share = self.timeline.intact_share(pull)
        return replace(plan, area=plan.area * share) if share < 1 else plan

    def _coils_named(self, pulls: Sequence[Pull]) -> list[str]:
        """Return each coil that these pulls, or earlier ones of their steel, name: latest first."""
        history = (pulls[-1], *self.timeline.earlier_pulls_of_same_steel(pulls[-1]))
        return list(dict.fromkeys(filter(None, (pull.given("coil") for pull in history))))

    def _with_coil(self, coil: str) -> Plan:
        plan = plan_for(self.plan.tendon, self.source, self.rules, coil) if coil else self.plan
        # A merge can bring in the voiding of a coil. The table's E must not quietly stand in.
        if unknown := plan.threading.unknown:
            raise refuse("coil", f"{unknown[0]} has no certificate in the project")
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
        """Yield the checks on the whole elongation: for the gauge read, and for the force due."""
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
        self, plan: Plan, outcomes: Sequence[PullOutcome], awaited: Sequence[str]
    ) -> Iterator[Check]:
        """Yield the checks on each pull's force, stress, set, jack and hold points."""
        first = outcomes[0]
        if plan.judges_first_end and first.pull.measured is not None:
            yield checks.first_end_check(first, first.pull.measured, self.rules)
        yield from checks.force_checks(outcomes, self.rules)
        yield from checks.split_checks(outcomes, self.rules)
        yield from shortening_checks(plan, self.rules)
        if len(awaited) == 1 and len(plan.tendon.live_ends) > 1:
            yield from checks.past_total_checks(outcomes, self.rules)
        for end in awaited:
            message = f"End {end} has no gauge reading yet."
            yield Check("jacking_force", INCOMPLETE, message, dimension=PERCENT, end=end)
        for outcome in outcomes:
            yield checks.stress_check(outcome.jacked, outcome.plan, self.rules)
            yield from checks.coverage_checks(outcome, self.rules)
            yield from checks.set_checks(outcome, self.rules)
            gauges = [reading.gauge for reading in outcome.pull.readings]
            yield checks.calibration_check(
                outcome.jacked.jack, outcome.pull.date, gauges, self.rules
            )
            yield from checks.gauge_number_checks(outcome.jacked, self.rules)
            yield from jack_checks(outcome.jacked.jack, self.rules)
            yield from self.holds(plan.tendon, outcome.jacked)

    def _mean_of(self, by_number: dict[int, Round]) -> Round:
        """Join the rounds of strands pulled one by one. Each is judged, and so is their mean."""
        strands = list(by_number.values())
        found = []
        for number, strand in by_number.items():
            for check in strand.checks:
                id = f"strand_{check.id}" if check.id in _OF_THE_TOTAL else check.id
                found.append(check._replace(id=id, message=f"Strand {number}: {check.message}"))
        done = {number for number, strand in by_number.items() if strand.measured is not None}
        left = [str(number) for number in range(1, self.plan.strands + 1) if number not in done]
        measured, expected, at_required = (
            None if left else fmean(getattr(strand, name) for strand in strands)
            for name in ("measured", "expected", "at_required")
        )
        lacks = [f"Strands still to measure: {join_names(left)}."]
        means = self._total_checks(
            self.plan, measured, expected, at_required, lacks, "Mean elongation"
        )
        # A pull of the whole tendon is in every strand's round.
        outcomes = {outcome.pull: outcome for strand in strands for outcome in strand.outcomes}
        allowed = checks.apply_gauge_allowance(list(means), list(outcomes.values()), self.rules)
        return Round(
            list(dict.fromkeys(pull for strand in strands for pull in strand.pulls)),
            worst_of_each([*allowed, *found]),
            list(outcomes.values()),
            expected,
            at_required,
            measured,
            [curve for strand in strands for curve in strand.seated],
            len(strands) >= self.plan.strands and all(strand.complete for strand in strands),
            next(filter(None, (strand.plan for strand in strands)), None),
            slipped=fmean(strand.slipped for strand in strands),
        )
