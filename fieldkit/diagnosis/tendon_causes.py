"""Causes in the tendon itself, which change its movement all the way up."""

from collections.abc import Iterator
from math import log

from fieldkit.diagnosis.causes import Cause, Symptom
from fieldkit.diagnosis.evidence import Evidence, gaussian_weight, points_of
from fieldkit.mechanics import force as curves
from fieldkit.mechanics.lines import root_between
from fieldkit.rules.tables import friction_guide
from fieldkit.stressing.expected import PullOutcome, simulate_pulls
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import duct_type
from fieldkit.stressing.steel import STEEL
from fieldkit.units import dimensions as d

# How far each is out when it is the fault, as a standard deviation.
_LENGTH_ERROR = 0.2  # A share.
_MODULUS_ERROR = 0.04  # A share.
_FRICTION_ERROR = 0.6  # The logarithm of the friction exponent's ratio to the plan's.
_MOST_MU = 1.0
_MOST_WOBBLE = 0.05


def causes(evidence: Evidence) -> Iterator[Cause]:
    """Yield the causes that lie in this tendon: its duct, length, steel and friction."""
    plan = evidence.plan
    share, fit = evidence.best_size(evidence.line)
    in_a_duct = plan.has_profile and not plan.tendon.pretensioned
    # Pulled from both ends, each side of a blockage still stretches and the total hardly changes.
    if in_a_duct and evidence.share < 0 and len({o.pull.end for o in evidence.outcomes}) == 1:
        free = evidence.rules.show(_free_length(evidence), d.LENGTH)
        end = evidence.main.pull.end
        told = f"Only the first {free} or so from end {end} moved."
        yield Cause("blocked duct", Symptom(), fit, told)
    if evidence.share <= -1:
        return
    yield Cause(
        "wrong length",
        Symptom(),
        fit * gaussian_weight(share, _LENGTH_ERROR),
        _describe_length(evidence),
    )
    yield from _steel_causes(evidence, fit * gaussian_weight(share, _MODULUS_ERROR))
    yield from _strand_count_causes(evidence)
    if in_a_duct:
        yield from _friction_causes(evidence)


def _stretch_ratio(evidence: Evidence) -> float:
    """Return measured over expected stretch, without the set or the strand in the jack."""
    stretch = sum(outcome.expected - outcome.beyond_tendon for outcome in evidence.outcomes)
    return max(1 + evidence.excess[-1] / stretch, 0.0) if stretch > 0 else 0.0


def _describe_length(evidence: Evidence) -> str:
    plan = evidence.plan
    ratio = _stretch_ratio(evidence)
    if not plan.has_profile:
        return f"The drawing's elongation would need to be {ratio - 1:+.0%}."
    fitting, planned = (evidence.rules.show(plan.length * by, d.LENGTH) for by in (ratio, 1))
    return f"About {fitting} would fit; the schedule has {planned}."


def _free_length(evidence: Evidence) -> float:
    plan = evidence.plan
    slack = curves.unstressed_curve(plan.duct)
    pulled = curves.pull(
        slack if evidence.main.pull.end == "A" else curves.mirror_curve(slack), 1.0
    )
    moving = curves.area(pulled) * _stretch_ratio(evidence)
    return root_between(lambda x: curves.area_to(pulled, x) - moving, 0.0, plan.length) or 0.0


def _steel_causes(evidence: Evidence, weight: float) -> Iterator[Cause]:
    """Yield a wrong modulus or strand size as a cause, if one would fit the deviation."""
    plan = evidence.plan
    if abs(evidence.share) < 0.15:
        modulus = evidence.rules.show(plan.modulus / (1 + evidence.share), d.STRESS)
        yield Cause("wrong E or area", Symptom(), weight / 2, f"E of {modulus} would fit.")
    for name, size in STEEL["sizes"].items():
        share = plan.area / plan.strands / size["area"] - 1
        if (
            size["steel"] == plan.tendon.steel_form
            and abs(share) > 0.03
            and evidence.explains_deviation(share)
        ):
            weight = evidence.fit(evidence.line, share) / 8
            yield Cause("wrong E or area", Symptom(), weight, f"{name} would give {share:+.1%}.")


def _strand_count_causes(evidence: Evidence) -> Iterator[Cause]:
    planned = evidence.plan.strands
    for fewer, chance in ((1, 0.6), (2, 0.2), (-1, 0.2)) if planned > 1 else ():
        left = planned - fewer
        if left > 0 and evidence.explains_deviation(fewer / left):
            weight = chance * evidence.fit(evidence.line, fewer / left)
            count = f"{left} in place of {planned}" if fewer > 0 else f"One more than {planned}"
            told = f"{count} would give {fewer / left:+.1%}."
            yield Cause("strand missing or broken", Symptom(), weight, told)


def _friction_causes(evidence: Evidence) -> Iterator[Cause]:
    """Yield the mu that explains the total or, for a tendon too straight for that, the K."""
    plan = evidence.plan

    def pulled(supposed: Plan) -> list[PullOutcome]:
        return simulate_pulls(supposed, [outcome.jacked for outcome in evidence.outcomes])[0]

    def surplus(mu: float, wobble: float) -> float:
        return sum(o.expected for o in pulled(plan.with_friction(mu, wobble))) - evidence.measured

    if (mu := root_between(lambda mu: surplus(mu, plan.wobble), 0.0, _MOST_MU)) is not None:
        supposed = plan.with_friction(mu, plan.wobble)
    elif (wobble := root_between(lambda k: surplus(plan.mu, k), 0.0, _MOST_WOBBLE)) is not None:
        supposed = plan.with_friction(plan.mu, wobble)
    else:
        return
    # More friction moves a first end less and a second end more, so the shape is the model's.
    points = zip(points_of(pulled(supposed), like=evidence.outcomes), evidence.line, strict=True)
    shape = [point.expected - line for point, line in points]
    size, fit = evidence.best_size(shape)
    change = log(max(supposed.exponent, 0.01) / max(plan.exponent, 0.01))
    weight = fit * gaussian_weight(size * change, _FRICTION_ERROR) * abs(change)
    yield Cause(
        "friction", Symptom(), weight, _describe_friction(evidence, supposed, mu is not None)
    )


def _describe_friction(evidence: Evidence, supposed: Plan, by_mu: bool) -> str:
    """Return a sentence with the mu or K that would fit, beside the plan's and the guide's."""
    plan = evidence.plan
    show = evidence.rules.show
    label, name, dimension = ("mu", "mu", d.MU) if by_mu else ("K", "wobble", d.WOBBLE)
    value = getattr(supposed, name)
    planned = show.exact(getattr(plan, name), dimension)
    told = f"{label} of {show(value, dimension, -1)} would fit, against {planned} planned"
    guide = friction_guide(evidence.rules.name, duct_type(plan), plan.tendon.steel_form)
    if guide and (bounds := getattr(guide, name)):
        side = "within" if bounds[0] <= value <= bounds[1] else "outside"
        low, high = (show.exact(bound, dimension) for bound in bounds)
        told += f", {side} the guide of {low} to {high} ({guide.clause})"
    return f"{told}."
