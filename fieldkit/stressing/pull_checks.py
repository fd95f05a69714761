"""The checks on a pull and on a tendon's total elongation."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, pairwise, product

from fieldkit.mechanics.lines import root_between
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit, elongation_flags
from fieldkit.schema.names import name_key
from fieldkit.stressing.expected import (
    MeasuredPull,
    PullOutcome,
    deviation,
    expected_at_other_end,
    other_end,
)
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import jacking_limit
from fieldkit.stressing.pulls import Pull, Reading
from fieldkit.units.dates import day_of, day_text, is_no_later
from fieldkit.units.dimensions import FORCE, PERCENT, SHORT, STRESS

# What a gauge with no stated division is taken to resolve.
GAUGE_RESOLUTION = 0.01
_HALF_A_DIGIT = [0.5 * 10**-decimals for decimals in range(4)]


def elongation_limit(plan: Plan, rules: Rules) -> Limit:
    return rules.for_length(plan.known_length).limit(
        f"elongation_{'pretensioned' if plan.tendon.pretensioned else 'post_tensioned'}"
    )


def flags_raised(percent: float) -> dict[float, bool]:
    return {flag: exceeds(abs(percent), flag) for flag in elongation_flags()}


def format_deviation(percent: float, *limits: float) -> str:
    """Format a deviation, with enough decimals to show which side of a limit it is on."""
    decimals = 1
    size = abs(percent)
    for limit in (*limits, *elongation_flags()):
        while decimals < 4 and 1e-7 < abs(size - limit) <= _HALF_A_DIGIT[decimals]:
            decimals += 1
    return f"{round(percent, decimals) + 0.0:+.{decimals}f}%"


def elongation_check(
    id: str,
    what: str,
    measured: float,
    expected: float,
    plan: Plan,
    rules: Rules,
    basis: str = "",
    advice: str = "Stop and find the cause",
) -> Check:
    """Judge a measured elongation on both flags. `advice` ends the message of a fail."""
    show = rules.show
    limit = elongation_limit(plan, rules)
    inner = elongation_flags()[0]
    told = f"{what} {show(measured, SHORT)} against {show(expected, SHORT)} expected{basis}"
    percent = deviation(measured, expected)
    if percent is None:
        message = f"{told}: this gauge is too low to stretch the tendon. Check the reading."
        return Check(id, FAIL, message, limit.clause, None, limit.value, PERCENT)
    allowance = rules.settings.short_tendon_allowance
    clause = limit.clause
    if not exceeds(abs(percent), min(inner, limit.value)):
        verdict = PASS
        standing = f"within {min(inner, limit.value):g}%."
    elif not exceeds(abs(percent), limit.value):
        verdict = WATCH
        standing = f"over {inner:g}% but within {limit.value:g}%. Read it again."
    elif allowance is not None and not exceeds(abs(measured - expected), allowance):
        verdict = WATCH
        clause = rules.source_of("short_tendon_allowance")
        standing = f"over {limit.value:g}% but within the {show.exact(allowance, SHORT)} allowance."
    else:
        verdict = FAIL
        standing = f"over {limit.value:g}%. {advice}."
    message = f"{told}: {format_deviation(percent, limit.value)}, {standing}"
    return Check(id, verdict, message, clause, percent, limit.value, PERCENT)


def first_end_check(outcome: PullOutcome, measured: float, rules: Rules) -> Check:
    """Judge the first of two ends. The total governs, so it is at worst a watch."""
    end = outcome.pull.end
    advice = "Stop and find the cause before moving the jack"
    check = elongation_check(
        "first_end", f"End {end}", measured, outcome.expected, outcome.plan, rules, advice=advice
    )
    return check._replace(verdict=WATCH if check.verdict == FAIL else PASS, end=end)


def past_total_checks(outcomes: Sequence[PullOutcome], rules: Rules) -> Iterator[Check]:
    """Flag ends that have already moved more than the whole tendon should, with one to come."""
    if any(outcome.pull.measured is None for outcome in outcomes):
        return
    moved = sum(outcome.pull.measured or 0.0 for outcome in outcomes)
    so_far = sum(max(outcome.expected, outcome.at_required) for outcome in outcomes)
    if not exceeds(moved, so_far):
        return
    whole = so_far + max(expected_at_other_end(outcomes), 0.0)
    if exceeds(moved, whole):
        last = outcomes[-1]
        what = f"Before end {other_end(last.pull.end)} is read,"
        basis = " of the whole tendon"
        check = elongation_check("past_total", what, moved, whole, last.plan, rules, basis)
        if check.verdict:
            yield check


def apply_gauge_allowance(
    found: Sequence[Check], outcomes: Sequence[PullOutcome], rules: Rules
) -> list[Check]:
    """Return the checks, with a watch for what fails only because the crew went on as allowed.

    A contract may let the gauge pass its target until a short elongation is made up.
    """
    allowed = rules.setting("gauge_allowance")
    by_id = {check.id: check for check in found}
    if not (allowed and "implied_force" in by_id and by_id["implied_force"].verdict <= WATCH):
        return list(found)
    most_over = max((one.jacked.force / one.jacked.required - 1) * 100 for one in outcomes)
    is_short = (by_id["elongation"].value or 0) < 0
    if not is_short or exceeds(most_over, allowed.value):
        return list(found)

    def soften(check: Check) -> Check:
        is_high_gauge = check.id == "jacking_force" and (check.value or 0) > 0
        is_excused = is_high_gauge or check is by_id["elongation"]
        if check.verdict != FAIL or not is_excused:
            return check
        what = "Gauge force" if is_high_gauge else "Elongation for the gauge"
        message = (
            f"{what} {format_deviation(check.value or 0)}: the gauge went on within the "
            f"{allowed.value:g}% allowed, and the elongation is now "
            f"{format_deviation(by_id['implied_force'].value or 0)} of its target."
        )
        return check._replace(verdict=WATCH, message=message, clause=allowed.clause)

    return [soften(check) for check in found]


def force_check(jacked: MeasuredPull, rules: Rules) -> Check:
    return _force_check(jacked.force, jacked.required, jacked.pull.end, rules)


@lru_cache(maxsize=256)  # Like tendons are pulled to the same gauge.
def _force_check(force: float, required: float, end: str, rules: Rules) -> Check:
    """Check that the gauge's force at one end is within the tolerance of that required."""
    percent = (force / required - 1) * 100
    limit = rules.settings.force_tolerance
    outside = exceeds(abs(percent), limit)
    advice = "Pull to the target." if percent < 0 else "Tell the engineer."
    standing = f"over {limit:g}%. {advice}" if outside else f"within {limit:g}%."
    message = (
        f"Gauge force {rules.show(force, FORCE)} against {rules.show(required, FORCE)} required: "
        f"{format_deviation(percent, limit)}, {standing}"
    )
    verdict = FAIL if outside else PASS
    clause = rules.source_of("force_tolerance")
    return Check("jacking_force", verdict, message, clause, percent, limit, PERCENT, end)


def force_checks(outcomes: Sequence[PullOutcome], rules: Rules) -> Iterator[Check]:
    """Yield the checks on each end's jacking force.

    A top-up makes good a low force at its end, but cannot take back a high one.
    """
    latest = {(outcome.pull.end, outcome.pull.stage): outcome for outcome in outcomes}
    for outcome in outcomes:
        check = force_check(outcome.jacked, rules)
        too_high = check.verdict and outcome.jacked.force > outcome.jacked.required
        if too_high or latest[outcome.pull.end, outcome.pull.stage] is outcome:
            yield check


def split_checks(outcomes: Sequence[PullOutcome], rules: Rules) -> Iterator[Check]:
    """Flag two jacks that shared the elongation as forces beyond the tolerance would.

    Comparing forces, and not elongations, spares a slippery tendon, whose split means little.
    """
    pair = [one for one in outcomes if one.partner and one.from_slack and one.plan.has_profile]
    read = [one.pull.measured for one in pair if one.pull.measured is not None]
    if len(pair) != 2 or len(read) != 2 or sum(read) <= 0:
        return
    first = pair[0]
    share = read[0] / sum(read)
    limit = rules.settings.force_tolerance
    tape = rules.show.tape_step / sum(read)
    widest = 1 + limit / 100
    as_gauged = first.expected / (sum(one.expected for one in pair) or 1.0)
    if (
        abs(share - as_gauged) <= tape
        or first.share_at(1 / widest) - tape <= share <= first.share_at(widest) + tape
    ):
        return
    ratio = root_between(lambda ratio: first.share_at(ratio) - share, 0.5, 2.0)
    percent = (max(ratio, 1 / ratio) - 1) * 100 if ratio else None
    stronger, weaker = (one.pull.end for one in (pair if share > first.share_at(1) else pair[::-1]))
    apart = f"{percent:.0f}%" if percent else "far"
    shared = " and ".join(rules.show(value, SHORT) for value in read)
    message = (
        f"The ends read {shared}, as if jack {stronger} pulled {apart} harder against jack "
        f"{weaker} than their gauges show: check both jacks, and whether one led."
    )
    yield Check(
        "split", WATCH, message, rules.source_of("force_tolerance"), percent, limit, PERCENT
    )


def stage_checks(plan: Plan, pulls: Sequence[Pull]) -> Iterator[Check]:
    reached = max(pull.stage for pull in pulls)
    if reached < 100:
        message = f"Stressed to the {reached:g}% stage: the full force is still to come."
        yield Check("final_stage", INCOMPLETE, message, "the schedule", reached, 100.0, PERCENT)
    done = {(pull.end, pull.stage) for pull in pulls}
    for stage, end in product(plan.tendon.stages, plan.tendon.live_ends):
        if stage < reached and (end, stage) not in done:
            message = f"End {end} has no pull at the planned {stage:g}% stage: tell the engineer."
            yield Check("stages", WATCH, message, "the schedule", end=end)


def stage_total_checks(outcomes: Sequence[PullOutcome], rules: Rules) -> Iterator[Check]:
    """Raise a watch where the running total was beyond the limit at an earlier lock-off."""
    for stage in sorted({outcome.pull.stage for outcome in outcomes})[:-1]:
        so_far = [outcome for outcome in outcomes if outcome.pull.stage <= stage]
        plan = so_far[0].plan
        ends = {one.pull.end for one in so_far if one.pull.stage == stage}
        if ends < set(plan.tendon.live_ends) or any(one.pull.lacks for one in so_far):
            continue
        measured = sum(outcome.pull.measured or 0.0 for outcome in so_far)
        expected = sum(one.expected for one in so_far)
        what = f"At the {stage:g}% lock-off,"
        check = elongation_check(
            "stage_total", what, measured, expected, plan, rules, advice="Tell the engineer"
        )
        if check.verdict == FAIL:
            yield check._replace(verdict=WATCH, end=f"{stage:g}%")


def coverage_checks(outcome: PullOutcome, rules: Rules) -> Iterator[Check]:
    """Yield a watch wherever a ram's readings leave part of the pull unmeasured."""
    jacked = outcome.jacked
    pull = outcome.pull
    highest = rules.setting("highest_datum")
    if not jacked.by_ram or pull.lacks:
        return
    if highest and outcome.from_slack and jacked.force:
        share = jacked.datum / jacked.force * 100
        advice = "most of the elongation was not read"
        check = rules.at_most("datum", "A datum at", share, highest, PERCENT, advice, WATCH)
        if check.verdict:
            yield check._replace(end=pull.end)
    for before, after in pairwise(pull.readings):
        if message := _unread_between(before, after, outcome, rules):
            yield Check("strokes", WATCH, message, end=pull.end)


def _unread_between(before: Reading, after: Reading, outcome: PullOutcome, rules: Rules) -> str:
    """Return why the movement between two ram readings is not known, or "" if it is."""
    if (after.stroke or 1) > (before.stroke or 1):
        if exceeds(after.gauge - before.gauge, GAUGE_RESOLUTION * outcome.pull.last.gauge):
            return (
                f"Stroke {after.stroke} starts at gauge {after.gauge:g}, and the one before ended "
                f"at {before.gauge:g}: the movement between them was not read."
            )
    elif before.reading is not None and after.reading is not None and not after.eased:
        misread = max(outcome.expected * elongation_flags()[0] / 100, 2 * rules.show.tape_step)
        if exceeds(fall := before.reading - after.reading, misread):
            return (
                f"The reading falls by {rules.show(fall, SHORT)} at gauge {after.gauge:g}: "
                "correct it, or number the new stroke."
            )
    return ""


def stress_check(jacked: MeasuredPull, plan: Plan, rules: Rules) -> Check:
    """Check the highest jacking stress. Over by less than the gauge can show is a watch."""
    limit = jacking_limit(plan, rules)
    jack = jacked.jack
    gauge = max(reading.gauge for reading in jacked.pull.readings)
    stress = plan.stress_of(jack.force(gauge))
    if jack.division:
        unresolved = not exceeds(plan.stress_of(jack.force(gauge - jack.division)), limit.value)
    else:
        unresolved = not exceeds(stress, limit.value * (1 + GAUGE_RESOLUTION))
    advice = (
        "by less than the gauge resolves. Go no higher"
        if unresolved
        else "stop, and tell the engineer"
    )
    beyond = WATCH if unresolved else FAIL
    check = rules.at_most("jacking_stress", "Jacking stress", stress, limit, STRESS, advice, beyond)
    return check._replace(end=jacked.pull.end)


def calibration_check(jack: Jack, when: str, gauges: Sequence[float], rules: Rules) -> Check:
    """Check a jack's calibration on a date.

    The last of `gauges` gives the force that matters most.
    """
    clause = rules.clause("calibration")
    if not jack.calibrated or not is_no_later(jack.calibrated, when):
        message = (
            f"Jack {jack.jack} has no calibration dated by {day_text(when)}: add its certificate."
        )
        return Check("calibration", INCOMPLETE, message, clause)
    expires = jack.expires(rules)
    validity = jack.expiry_clause(rules)
    if expires and day_of(when) > expires:
        message = f"Jack {jack.jack}'s calibration ran out on {expires}: recalibrate it."
        return Check("calibration", FAIL, message, validity)
    for gauge in reversed(gauges):
        if gauge and not jack.covers(gauge):
            message = (
                f"Gauge {gauge:g} is outside jack {jack.jack}'s calibration table, so its force "
                "is extrapolated: extend the calibration."
            )
            return Check(
                "calibration", INCOMPLETE if gauge == gauges[-1] else WATCH, message, clause
            )
    message = f"Jack {jack.jack} was calibrated on {day_text(jack.calibrated)}."
    return Check("calibration", PASS, message, validity if expires else clause)


def gauge_number_checks(jacked: MeasuredPull, rules: Rules) -> Iterator[Check]:
    """Yield a check for a pull that was read on another gauge than its jack's.

    A jack is calibrated with its gauge, so a pull read on another has no known force.
    """
    jack = jacked.jack

    def serial(number: str) -> str:
        return "".join(filter(str.isalnum, name_key(number)))

    for used in (reading.gauge_number for reading in jacked.pull.readings):
        if used and serial(used) and serial(jack.gauge_number) not in ("", serial(used)):
            message = (
                f"Read on gauge {used}, but jack {jack.jack} was calibrated with gauge "
                f"{jack.gauge_number}: add that pair's certificate, or correct the number."
            )
            yield Check("calibration", INCOMPLETE, message, rules.clause("calibration"))


def excess_set(outcome: PullOutcome, rules: Rules) -> float:
    """Return the measured set over the plan's in mm, if that is beyond the tolerance."""
    excess = (outcome.measured_set or 0.0) - outcome.plan.anchor_set
    return excess if exceeds(excess, rules.settings.set_tolerance or 0.0) else 0.0


def set_checks(outcome: PullOutcome, rules: Rules) -> Iterator[Check]:
    """Judge a measured anchor set against the plan's. It fails if it spoils the elongation."""
    measured = outcome.measured_set
    tolerance = rules.settings.set_tolerance
    if measured is None or tolerance is None:
        return
    clause = rules.source_of("set_tolerance")
    if measured < -tolerance:
        message = (
            f"Measured anchor set {rules.show(measured, SHORT)} is negative: read the tail again."
        )
        check = Check("anchor_set", WATCH, message, clause, measured, 0.0, SHORT)
    else:
        limit = Limit(outcome.plan.anchor_set + tolerance, clause)
        what = "Measured anchor set"
        advice = "check the wedges"
        plan = outcome.plan
        beyond = WATCH
        allowed = elongation_limit(plan, rules).value / 100 * plan.model_total
        if exceeds(measured, limit.value + allowed):
            advice = "it took more than the elongation may lack, so pull it again"
            beyond = FAIL
        check = rules.at_most("anchor_set", what, measured, limit, SHORT, advice, beyond)
    yield check._replace(end=outcome.pull.end)


def repeat_checks(pulls: Sequence[Pull]) -> Iterator[Check]:
    """Doubt an unmarked top-up that repeats an earlier pull, as a redated row of a sheet does."""
    for first, then in combinations(pulls, 2):
        is_marked = then.last.pull != first.last.pull or then.given("top_up")
        figures = [[(one.gauge, one.reading) for one in pull.readings] for pull in (first, then)]
        is_alike = (first.end, first.stage, figures[0]) == (then.end, then.stage, figures[1])
        if is_alike and then.measured and not is_marked and first.last.strand == then.last.strand:
            message = (
                f"End {then.end} has the same readings on {day_text(first.date)} and "
                f"{day_text(then.date)}: void one, or mark the later as a top-up."
            )
            yield Check("repeated_pull", INCOMPLETE, message, end=then.end)
