"""The tests and sums that settle a flagged elongation."""

import math
from collections.abc import Iterable, Iterator, Sequence

from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import Event, FrictionTest, LiftOff
from fieldkit.mechanics import friction_fit
from fieldkit.mechanics.force import force_at_end
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, PROJECT_SETTING, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit, friction_guide
from fieldkit.schema.names import counted
from fieldkit.stressing.jack import Jack, in_force
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import duct_type
from fieldkit.stressing.pull_checks import calibration_check, signed
from fieldkit.stressing.schedule import Tendon
from fieldkit.transfer.losses import Bnbc
from fieldkit.transfer.prestress import Lacking, LockedOff, need
from fieldkit.units import dimensions as d
from fieldkit.units.dates import days_between
from fieldkit.views.blocks import Amount, Block, Note, Step, Working

_WIRES_IN_A_STRAND = 7


def event_check(event: Event, rules: Rules) -> Check:
    day = event.date[:10]
    if event.event == "slip":
        allowed = rules.setting("slip_allowed")
        limit, beyond = (allowed, FAIL) if allowed else (Limit(0.0, PROJECT_SETTING), WATCH)
        return rules.at_most(
            "slip",
            f"Slip on {day} of",
            event.slip or 0.0,
            limit,
            d.SHORT,
            "tell the engineer",
            beyond,
        )
    if event.needs_patch:
        message = f"A {event.event} on {day}: patch it, and test the patch before a restress."
        return Check("void", FAIL, message, rules.clause("patch"))
    steel = " and ".join(
        counted(n, what) for n, what in ((event.strands, "strand"), (event.wires, "wire")) if n
    )
    verdict, advice = (WATCH, ": tell the engineer") if event.event == "broken" else (PASS, "")
    message = f"{steel} {event.event} on {day}{advice}."
    return Check(event.event, verdict, message, rules.limit("broken_steel").clause)


def wires_in_one(tendon: Tendon) -> int:
    return (tendon.wires_per_strand or _WIRES_IN_A_STRAND) if tendon.steel_form == "strand" else 1


def broken_share(file: MemberFile, tendon: Tendon) -> float:
    """The share of a tendon's steel that is broken and not replaced."""
    broken, wires = 0.0, wires_in_one(tendon)
    for event in sorted(file.of_tendon(Event, tendon.tendon), key=lambda e: (e.date[:10], e.event)):
        amount = (event.strands or 0) + (event.wires or 0) / wires
        broken = max(broken + amount * {"broken": 1, "replaced": -1}.get(event.event, 0), 0.0)
    return min(broken / tendon.strands, 1.0)


def broken_steel_checks(file: MemberFile) -> Iterator[Check]:
    if not any(event.event == "broken" for event in file.records(Event)):
        return
    plans = [plan for tendon in file.tendons if (plan := file.plan(tendon))]
    lost = sum(plan.design_force * broken_share(file, plan.tendon) for plan in plans)
    percent = lost / (sum(plan.design_force for plan in plans) or 1.0) * 100
    what, limit = "Prestress lost to unreplaced broken steel", file.rules.limit("broken_steel")
    yield file.rules.at_most("broken_steel", what, percent, limit, d.PERCENT, "replace it")


def liftoff_checks(file: MemberFile, test: LiftOff) -> list[Check]:
    rules, tolerance = file.rules, file.rules.settings.liftoff_tolerance
    try:
        jack = need(in_force(file.source.load(Jack, test.jack), test.date), f"jack {test.jack}")
        seated, lost = _force_at_age(file, test)
    except Lacking as lacking:
        return [
            Check(
                "lift_off",
                INCOMPLETE,
                f"The force expected {lacking}.",
                PROJECT_SETTING,
                end=test.end,
            )
        ]
    force, expected = jack.force(test.gauge), seated - lost
    percent = (force / expected - 1) * 100
    outside = exceeds(abs(percent), tolerance)
    message = (
        f"Lift-off {rules.show(force, d.FORCE)} against {rules.show(expected, d.FORCE)} "
        f"({rules.show(seated, d.FORCE)} seated − {rules.show(lost, d.FORCE)} lost so far): "
        f"{signed(percent, tolerance)}, {'over' if outside else 'within'} {tolerance:g}%."
    ) + (" Tell the engineer." if outside else "")
    return [
        Check(
            "lift_off",
            FAIL if outside else PASS,
            message,
            PROJECT_SETTING,
            percent,
            tolerance,
            d.PERCENT,
            test.end,
        ),
        calibration_check(jack, test.date, [test.gauge], rules),
    ]


def _force_at_age(file: MemberFile, test: LiftOff) -> tuple[float, float]:
    """The seated force, and the losses up to the test. On the day of stressing there are none."""
    tendon = need(file.tendon(test.tendon), f"tendon {test.tendon}")
    plan = need(file.plan(tendon), "a workable plan")
    done = need(file.stressing_by(tendon, test.date), "a pull before it").governing
    if not plan.has_profile:
        raise Lacking("the tendon's profile")
    if not done.outcomes:
        raise Lacking("a pull that can be judged")
    if not test.one_strand and done.outcomes[0].plan.strands * len(done.seated) < tendon.strands:
        raise Lacking("every strand to be stressed")
    locked = LockedOff.of(done)
    share = 1 / (locked.plan.strands * len(locked.curves)) if test.one_strand else 1.0
    seated = sum(force_at_end(curve, test.end) for curve in done.seated) * share
    need(seated or None, "a pull that left some force")
    if test.losses is not None or test.date[:10] == done.date[:10]:
        return seated, seated * (test.losses or 0.0) / 100
    try:
        stress = Bnbc(file.prestress(test.date), file.rules.show).by_age(
            days_between(done.date, test.date)
        )
    except Lacking as lacking:
        raise Lacking(f"the losses so far, or to calculate them {lacking.args[0]}") from None
    return seated, stress * locked.area / 1000 * share


def _trial(plan: Plan, test: FrictionTest) -> friction_fit.Trial:
    """The loss in the live anchorage is taken out, leaving the duct's."""
    live = test.live_force * (1 - (plan.tendon.anchorage_loss or 0.0) / 100)
    angle = sum(segment.total_angle for segment in plan.tendon.segments)
    return friction_fit.Trial(
        plan.tendon.length, angle, friction_fit.exponent(live, test.dead_force)
    )


def friction_check(file: MemberFile, test: FrictionTest) -> Check:
    tendon, rules = file.tendon(test.tendon), file.rules
    plan, clause = file.plan(tendon) if tendon else None, rules.clause("friction")
    if not (plan and plan.has_profile and plan.tendon.segments):
        return Check(
            "friction_test", INCOMPLETE, "A friction test needs the tendon's profile.", clause
        )
    trial = _trial(plan, test)
    guide = friction_guide(rules.name, duct_type(plan), plan.tendon.steel_form)
    if trial.angle:
        name, dimension, bounds = "mu", d.MU, guide and guide.mu
        value = (trial.exponent - plan.wobble * trial.length) / trial.angle
    else:
        name, dimension, bounds = "K", d.WOBBLE, guide and guide.wobble
        value = trial.exponent / trial.length
    planned = plan.wobble * trial.length + plan.mu * trial.angle
    percent, tolerance = math.expm1(planned - trial.exponent) * 100, rules.settings.force_tolerance
    verdict, finding = WATCH, f"the dead end got {signed(percent, tolerance)} on the plan"
    if guide and bounds and (exceeds(bounds[0], value) or exceeds(value, bounds[1])):
        finding, clause = "outside the guide range: tell the engineer", guide.clause
    elif exceeds(abs(percent), tolerance):
        finding, clause = f"{finding}, over {tolerance:g}%: tell the engineer", PROJECT_SETTING
    else:
        verdict = PASS
    working = f"KL + mu α = ln(live / dead) = {trial.exponent:.3f}, against {planned:.3f} planned."
    message = f"Tested {name} {rules.show(value, dimension)}, {finding}. {working}"
    return Check("friction_test", verdict, message, clause, value, None, dimension)


def friction_fits(files: Iterable[MemberFile], rules: Rules) -> list[Block]:
    """One fit for each type of duct and steel."""
    trials: dict[str, list[friction_fit.Trial]] = {}
    for file in files:
        for test in file.records(FrictionTest):
            tendon = file.tendon(test.tendon)
            if tendon and tendon.segments and (plan := file.plan(tendon)):
                trials.setdefault(f"{tendon.steel_form} in {duct_type(plan)} duct", []).append(
                    _trial(plan, test)
                )
    return [_fitted(f"Friction of {name}", own, rules) for name, own in trials.items()]


def _fitted(title: str, trials: Sequence[friction_fit.Trial], rules: Rules) -> Block:
    fitted = friction_fit.fit(trials)
    if fitted is None:
        return Note(
            f"{title}: mu and K need tests on tendons with different curvature for their length."
        )
    if min(fitted) < 0:
        return Note(f"{title}: the tests disagree, and fit no positive mu and K.")
    working, clause = f"least squares on {counted(len(trials), 'test')}", rules.clause("friction")
    return Working(
        title,
        [
            Step("mu", working, Amount(fitted[0], d.MU), clause),
            Step("K", working, Amount(fitted[1], d.WOBBLE), clause),
        ],
    )
