"""Friction tests against the plan, and mu and K fitted from several."""

import math
from collections.abc import Iterable, Sequence

from fieldkit.mechanics import friction_fit
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import FrictionTest
from fieldkit.rules.check import INCOMPLETE, PASS, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import friction_guide
from fieldkit.rules.unchecked import NOT_CHECKED
from fieldkit.schema.names import format_count
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import duct_type, jacking_limit
from fieldkit.stressing.pull_checks import format_deviation
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Amount, Block, Note, Step, Working


def _to_measurement(plan: Plan, test: FrictionTest) -> friction_fit.FrictionMeasurement:
    """Return a test as a measurement of the duct alone, without the live anchorage's loss."""
    live = test.live_force * (1 - (plan.tendon.anchorage_loss or 0.0) / 100)
    exponent = friction_fit.exponent(live, test.dead_force)
    return friction_fit.FrictionMeasurement(plan.tendon.length, plan.tendon.total_angle, exponent)


def friction_check(file: MemberFile, test: FrictionTest) -> Check:
    """Judge the mu of a curved tendon's test, or the K of a straight one's, against the plan."""
    tendon = file.tendon(test.tendon)
    rules = file.rules
    plan = file.plan(tendon) if tendon else None
    clause = rules.clause("friction")
    if not (plan and plan.has_profile and plan.tendon.length):
        return Check(
            "friction_test", INCOMPLETE, "A friction test needs the tendon's profile.", clause
        )
    trial = _to_measurement(plan, test)
    guide = friction_guide(rules.name, duct_type(plan), plan.tendon.steel_form)
    if trial.angle:
        name = "mu"
        dimension = d.MU
        bounds = guide and guide.mu
        value = (trial.exponent - plan.wobble * trial.length) / trial.angle
    else:
        name = "K"
        dimension = d.WOBBLE
        bounds = guide and guide.wobble
        value = trial.exponent / trial.length
    planned = plan.wobble * trial.length + plan.mu * trial.angle
    percent = math.expm1(planned - trial.exponent) * 100
    tolerance = rules.settings.force_tolerance
    verdict = WATCH
    finding = f"the dead end got {format_deviation(percent, tolerance)} on the plan"
    if guide and bounds and (exceeds(bounds[0], value) or exceeds(value, bounds[1])):
        finding = "outside the guide range: tell the engineer"
        clause = guide.clause
    elif exceeds(abs(percent), tolerance):
        finding = f"{finding}, over {tolerance:g}%: tell the engineer"
        clause = rules.source_of("force_tolerance")
    else:
        verdict = PASS
    working = f"KL + mu α = ln(live / dead) = {trial.exponent:.3f}, against {planned:.3f} planned."
    if not bounds:
        working += f" {NOT_CHECKED}no guide gives a range of {name} for this duct and steel."
    message = f"Tested {name} {rules.show(value, dimension)}, {finding}. {working}"
    return Check("friction_test", verdict, message, clause, value, None, dimension)


def overstress_checks(file: MemberFile, test: FrictionTest) -> list[Check]:
    """Return a fail if a test took the steel past the jacking limit, and past its plan."""
    tendon = file.tendon(test.tendon)
    plan = file.plan(tendon) if tendon else None
    if not (plan and exceeds(test.live_force, plan.highest_force)):
        return []
    stress = plan.stress_of(test.live_force)
    limit = jacking_limit(plan, file.rules)
    what = "The test's jacking stress"
    check = file.rules.at_most("jacking_stress", what, stress, limit, d.STRESS, "tell the engineer")
    return [check] if check.verdict else []


def friction_fits(files: Iterable[MemberFile], rules: Rules) -> list[Block]:
    """Return a fit of mu and K for each type of duct and steel."""
    trials: dict[str, list[friction_fit.FrictionMeasurement]] = {}
    for file in files:
        for test in file.records(FrictionTest):
            tendon = file.tendon(test.tendon)
            if tendon and tendon.length and (plan := file.plan(tendon)):
                name = f"{tendon.steel_form} in {duct_type(plan)} duct"
                trials.setdefault(name, []).append(_to_measurement(plan, test))
    return [_fit_block(f"Friction of {name}", own, rules) for name, own in trials.items()]


def _fit_block(
    title: str, trials: Sequence[friction_fit.FrictionMeasurement], rules: Rules
) -> Block:
    """Return the mu and K that best fit several tests, or a note of why none do."""
    fitted = friction_fit.fit(trials)
    if fitted is None:
        return Note(
            f"{title}: mu and K need tests on tendons with different curvature for their length."
        )
    if min(fitted) < 0:
        return Note(f"{title}: the tests disagree, and fit no positive mu and K.")
    working = f"least squares on {format_count(len(trials), 'test')}"
    clause = rules.clause("friction")
    return Working(
        title,
        [
            Step("mu", working, Amount(fitted[0], d.MU), clause),
            Step("K", working, Amount(fitted[1], d.WOBBLE), clause),
        ],
    )
