"""What can be judged of a tendon before anyone pulls it."""

from collections.abc import Iterator
from functools import cache, lru_cache
from math import isclose, pi, sqrt

from fieldkit.mechanics.force import force_at_end
from fieldkit.rules.check import INCOMPLETE, PASS, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit, friction_guide
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.steel import STEEL
from fieldkit.units.dimensions import (
    AREA,
    FORCE,
    LENGTH,
    MU,
    PERCENT,
    SHORT,
    STRESS,
    SYSTEMS,
    WOBBLE,
)
from fieldkit.units.display import Display

_DECIDE = "the engineer must accept or revise the plan"
# A guide's K is converted between feet and metres and printed to two figures.
_CONVERTED_K = 0.02


def steel_limit(plan: Plan, rules: Rules, *names: str) -> Limit | None:
    """Return the least of some limits that are shares of fpu or fpy, as a stress."""
    return _least_limit(plan.fpu, plan.fpy, rules, names)


@lru_cache(maxsize=64)
def _least_limit(fpu: float, fpy: float, rules: Rules, names: tuple[str, ...]) -> Limit | None:
    limits = [
        Limit(limit.value * (fpy if name.endswith("fpy") else fpu), limit.clause)
        for name in names
        if (limit := rules.optional_limit(name))
    ]
    return min(limits, default=None)


def jacking_limit(plan: Plan, rules: Rules) -> Limit:
    rules = rules.for_length(plan.known_length)
    limit = steel_limit(plan, rules, "jacking_fpu", "jacking_fpy")
    assert limit, "every rule set limits the jacking stress"
    if rules.settings.long_frames and not plan.tendon.pretensioned:
        limit = max(limit, steel_limit(plan, rules, "long_frame_jacking_fpy") or limit)
    if plan.tendon.makers_limit and plan.tendon.makers_limit < limit.value:
        return Limit(plan.tendon.makers_limit, f"maker's limit, {limit.clause}")
    return limit


def plan_checks(plan: Plan, rules: Rules) -> list[Check]:
    """Return the checks that can be made on a tendon before it is pulled."""
    rules = rules.for_length(plan.known_length)
    checks = [_jacking_stress_check(plan, rules)]
    if plan.has_profile:
        checks += _seated_stress_checks(plan, rules)
        checks += _drawing_checks(plan, rules)
    if plan.has_profile and not plan.tendon.pretensioned:
        checks += _friction_checks(plan, rules)
    checks += _area_checks(plan, rules)
    checks += _unlikely_checks(plan, rules)
    checks += shortening_checks(plan, rules)
    tendon = plan.tendon
    if tendon.type == "unbonded" and len(tendon.live_ends) == 1 and tendon.length:
        limit = rules.limit("one_end_unbonded_length")
        advice = "friction needs special consideration"
        what = "Stressed from one end, its length of"
        checks.append(rules.at_most("one_end", what, tendon.length, limit, LENGTH, advice, WATCH))
    return checks


def _jacking_stress_check(plan: Plan, rules: Rules) -> Check:
    stress = plan.stress_of(plan.highest_force)
    limit = jacking_limit(plan, rules)
    what = "Planned jacking stress"
    check = rules.at_most("jacking_stress", what, stress, limit, STRESS, _DECIDE)
    if not (check.verdict and _is_limit_rounded(plan, limit.value)):
        return check
    message = f"{what} is on the limit of {rules.show(limit.value, STRESS)}, to three figures."
    return check._replace(verdict=PASS, message=message)


def _is_limit_rounded(plan: Plan, limit: float) -> bool:
    """Return whether the force is the limit as a drawing would print it, in any usual unit."""
    force_limit = limit * plan.area / 1000
    stated = (
        (plan.highest_force, force_limit, FORCE),
        (plan.highest_force / plan.strands, force_limit / plan.strands, FORCE),
        (plan.stress_of(plan.highest_force), limit, STRESS),
    )
    for planned, allowed, dimension in stated:
        for show in map(Display, SYSTEMS):
            rounded = _to_figures(show.value(allowed, dimension), 3)
            if isclose(show.value(planned, dimension), rounded, rel_tol=1e-9):
                return True
    return _is_limit_in_kips(plan, force_limit)


def _is_limit_in_kips(plan: Plan, force_limit: float) -> bool:
    """Return whether a strand's force in kips is within the limit as US tables round it.

    They call 1860 MPa 270 ksi, and take their share of a breaking load that is already rounded.
    """
    us = Display("us")
    grade = us.value(plan.fpu, STRESS)
    allowed = us.value(force_limit / plan.strands, FORCE) * _to_figures(grade, 3) / grade
    planned = us.value(plan.highest_force / plan.strands, FORCE)
    is_printed = isclose(planned, _to_figures(planned, 4), rel_tol=1e-9)
    return is_printed and not exceeds(planned, max(allowed, _to_figures(allowed, 3)))


def _to_figures(value: float, figures: int) -> float:
    return float(f"{value:.{figures}g}")


def shortening_checks(plan: Plan, rules: Rules) -> Iterator[Check]:
    """Yield a check if the project counts the member's shortening and it cannot be found."""
    if plan.shortening and plan.shortening.lacks:
        message = f"The member's shortening is left out of the target: it {plan.shortening.lacks}."
        yield Check("member_shortening", INCOMPLETE, message, rules.source_of("member_shortening"))


def _unlikely_checks(plan: Plan, rules: Rules) -> Iterator[Check]:
    """Yield a watch for each figure that is more likely mistyped than meant."""
    heights = plan.tendon.heights
    thickness = 2 * sqrt(plan.area / plan.strands / pi)
    if len(set(heights)) > 1 and max(map(abs, heights)) < thickness:
        message = "Every height is less than the steel's own thickness: check their unit."
        yield Check("ordinates", WATCH, message, "the schedule")
    tendon = plan.tendon
    share = plan.stress_of(plan.force * min(plan.ratio_b, 1.0)) / plan.fpu * 100
    if (lowest := rules.setting("lowest_jacking")) and exceeds(lowest.value, share):
        shown = rules.show.format_against(share, lowest.value, PERCENT)
        message = (
            f"Jacking stress, as a share of fpu, {shown} is under the usual {lowest.value:g}%: "
            "is the force for the whole tendon?"
        )
        yield Check("low_jacking", WATCH, message, lowest.clause, share, lowest.value, PERCENT)
    if tendon.pretensioned and tendon.total_angle and tendon.mu is None:
        message = "The strand is deflected but has no mu, so its friction is left out: give mu."
        yield Check("friction_mu", WATCH, message, rules.clause("friction"))
    if not plan.has_profile and tendon.length:
        # The stand-in duct is as long as a frictionless tendon with the drawing's elongation.
        strongest = max(plan.ratio_b, 1.0)
        over = (plan.length / (tendon.length * strongest) - 1) * 100
        if exceeds(over, limit := rules.settings.drawing_tolerance):
            most = rules.show(plan.stretch(plan.force * strongest, tendon.length * 1000), SHORT)
            message = (
                f"The drawing's elongation is {over:.0f}% over PL/AE, {most}, which is the most "
                "that this steel can give: check the elongation, the length and the force."
            )
            clause = rules.source_of("drawing_tolerance")
            yield Check("drawing_elongation", WATCH, message, clause, over, limit, PERCENT)


@cache
def _largest_area(form: str) -> float:
    return float(max(size["area"] for size in STEEL["sizes"].values() if size["steel"] == form))


def _area_checks(plan: Plan, rules: Rules) -> Iterator[Check]:
    """Yield a watch if the whole tendon's area seems to have been typed for one strand's."""
    form = plan.tendon.steel_form
    each = plan.area / plan.strands
    if plan.strands > 1 and each > 2 * _largest_area(form):
        message = (
            f"{rules.show(each, AREA)} is over twice the area of any {form} in the table: "
            f"give it for one {form}, not for all {plan.strands}."
        )
        yield Check("area", WATCH, message, "the schedule", each, None, AREA)


def _seated_stress_checks(plan: Plan, rules: Rules) -> Iterator[Check]:
    """Yield the checks on the steel's stress after seating, or at transfer on a bed."""
    seated = plan.stressed.seated
    at_anchorage = max(force_at_end(seated, "A"), force_at_end(seated, "B"))
    highest = max([force for piece in seated for force in piece[2:]])
    anchorage = "anchorage_stress", "Anchorage stress after seating", at_anchorage
    if plan.tendon.pretensioned:
        low_relaxation = plan.tendon.steel_grade == "low-relaxation"
        grade = "low_relaxation" if low_relaxation else "stress_relieved"
        in_bed = plan.design_force if plan.bed else highest
        unshortened = "Stress at transfer, before elastic shortening,"
        judged = [
            (*anchorage, ["bed_anchorage_fpu"]),
            ("seated_stress", unshortened, in_bed, ["transferred_fpu", "transferred_fpy"]),
            ("bed_stress", "Stress before transfer", in_bed, [f"before_transfer_{grade}_fpu"]),
        ]
    else:
        seating = "Highest stress after seating"
        judged = [
            (*anchorage, ["anchorage_fpu"]),
            ("seated_stress", seating, highest, ["seated_fpu", "seated_fpy"]),
        ]
    for id, what, force, names in judged:
        if limit := steel_limit(plan, rules, *names):
            yield rules.at_most(id, what, plan.stress_of(force), limit, STRESS, _DECIDE)


def _drawing_checks(plan: Plan, rules: Rules) -> Iterator[Check]:
    """Yield a check of the drawing's elongation against the calculated one, if it gives one."""
    if not plan.tendon.drawing_total:
        return
    difference = (plan.scale - 1) * 100
    limit = rules.settings.drawing_tolerance
    apart = exceeds(abs(difference), limit)
    message = (
        f"The drawing's elongation is {difference:+.1f}% from the calculated "
        f"{rules.show(plan.model_total, SHORT)} before seating"
    ) + (": check the drawing for a typo." if apart else ".")
    verdict = WATCH if apart else PASS
    clause = rules.source_of("drawing_tolerance")
    yield Check("drawing_elongation", verdict, message, clause, difference, limit, PERCENT)


def duct_type(plan: Plan) -> str:
    return plan.tendon.duct or ("metal" if plan.tendon.type == "bonded" else "greased")


def _friction_checks(plan: Plan, rules: Rules) -> list[Check]:
    return _compare_with_guide(plan.mu, plan.wobble, duct_type(plan), plan.tendon.steel_form, rules)


@lru_cache(maxsize=64)
def _compare_with_guide(
    mu: float, wobble: float, duct: str, steel: str, rules: Rules
) -> list[Check]:
    """Return a check each on mu and K, against the guide's range for this duct and steel."""
    guide = friction_guide(rules.name, duct, steel)
    checks = list[Check]()
    if not guide:
        return checks
    coefficients = (
        ("mu", "mu", mu, guide.mu, MU),
        ("wobble", "K", wobble, guide.wobble, WOBBLE),
    )
    for id, name, value, bounds, dimension in coefficients:
        if bounds:
            low, high = bounds
            margin = _CONVERTED_K if dimension is WOBBLE else 0.0
            outside = exceeds(low * (1 - margin), value) or exceeds(value, high * (1 + margin))
            shown = [rules.show.exact(number, dimension) for number in (value, low, high)]
            span = shown[1] if low == high else f"{shown[1]} to {shown[2]}"
            message = f"{name} {shown[0]} is {'outside' if outside else 'within'} the guide, {span}"
            message += ": confirm it with the supplier." if outside else "."
            verdict = WATCH if outside else PASS
            nearest = low if value < low else high
            checks.append(
                Check(f"friction_{id}", verdict, message, guide.clause, value, nearest, dimension)
            )
    return checks
