"""Each usual cause of a wrong elongation: how likely it makes the readings, and what to check.

A cause's `weight` is the likelihood of the readings under it, with the fault's size spread over
what is plausible. Its `sign` is what it would look like; causes of one sign cannot be told apart.
"""

from collections.abc import Iterator
from math import exp, pi, prod, sqrt
from statistics import median
from typing import NamedTuple

from fieldkit.diagnosis.evidence import SCATTER, Evidence, bell, neighbour_likelihood
from fieldkit.mechanics import force as curves
from fieldkit.mechanics.lines import root_between
from fieldkit.rules.tables import friction_guide
from fieldkit.schema.names import counted
from fieldkit.stressing.expected import follow
from fieldkit.stressing.plan_checks import duct_type
from fieldkit.stressing.schedule import STEEL
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base


class Sign(NamedTuple):
    """Neither field set: this tendon alone, and in proportion all the way up."""

    step: int = 0
    shared_with: frozenset[tuple[str, str]] = frozenset()


class Cause(NamedTuple):
    name: str
    sign: Sign
    weight: float
    evidence: str
    next_check: str


def _within_scatter(evidence: Evidence, share: float) -> bool:
    return abs(evidence.share - share) < 3 * (SCATTER + evidence.noise / evidence.expected)


def _own_tendon(evidence: Evidence) -> Iterator[Cause]:
    plan, show = evidence.plan, evidence.rules.show
    share, fit = evidence.best_size(evidence.line)
    ratio = 1 + evidence.share
    if ratio <= 0:
        return
    if plan.has_profile:
        told = f"About {show(plan.length * ratio, d.LENGTH)} would fit; the schedule has {show(plan.length, d.LENGTH)}."
    else:
        told = f"The drawing's elongation would need to be {evidence.share:+.0%}."
    yield Cause(
        "wrong length", Sign(), fit * bell(share, 0.2), told, "Tape the tendon against the drawing."
    )
    yield from _steel(evidence, fit * bell(share, 0.04))
    if plan.has_profile and not plan.tendon.pretensioned:
        yield from _friction(evidence, fit)
    if plan.has_profile and plan.tendon.type == "bonded" and ratio < 1:
        told = f"Only the first {show(_free_length(evidence), d.LENGTH)} or so from end {evidence.main.pull.end} moved."
        yield Cause(
            "blocked duct", Sign(), fit, told, "See whether the far end moves or lifts off."
        )
    for fewer in (1, 2, -1):
        left = plan.strands - fewer
        if left > 0 and plan.strands > 1 and _within_scatter(evidence, fewer / left):
            weight = evidence.fit(evidence.line, fewer / left) * (0.6 if fewer == 1 else 0.2)
            told = f"{left} strands in place of {plan.strands} would give {fewer / left:+.1%}."
            yield Cause(
                "strand missing or broken",
                Sign(),
                weight,
                told,
                "Count the strands that are gripped.",
            )


def _steel(evidence: Evidence, weight: float) -> Iterator[Cause]:
    plan, show, advice = (
        evidence.plan,
        evidence.rules.show,
        "Compare the coil's tag and certificate.",
    )
    if abs(evidence.share) < 0.15:
        told = f"E of {show(plan.modulus / (1 + evidence.share), d.STRESS)} would fit."
        yield Cause("wrong E or area", Sign(), weight / 2, told, advice)
    for name, size in STEEL["sizes"].items():
        share = plan.area / plan.strands / size["area"] - 1
        if (
            size["steel"] == plan.tendon.steel_form
            and abs(share) > 0.03
            and _within_scatter(evidence, share)
        ):
            weight = evidence.fit(evidence.line, share) / 8
            yield Cause(
                "wrong E or area", Sign(), weight, f"{name} would give {share:+.1%}.", advice
            )


def explaining_mu(evidence: Evidence) -> float | None:
    plan, pulls = evidence.plan, [outcome.jacked for outcome in evidence.outcomes]

    def surplus(mu: float) -> float:
        outcomes, _ = follow(plan.with_friction(mu, plan.wobble), pulls)
        return sum(outcome.expected for outcome in outcomes) - evidence.measured

    return root_between(surplus, 0.0, 1.5)


def _friction(evidence: Evidence, fit: float) -> Iterator[Cause]:
    plan, mu = evidence.plan, explaining_mu(evidence)
    if mu is None:
        return
    told = f"mu of {mu:.2f} would fit, against {plan.mu:g} planned"
    guide = friction_guide(evidence.rules.name, duct_type(plan), plan.tendon.steel_form)
    if guide and guide.mu:
        side = "within" if guide.mu[0] <= mu <= guide.mu[1] else "outside"
        told += f", {side} the guide of {guide.mu[0]:g} to {guide.mu[1]:g} ({guide.clause})"
    per_share = abs(mu - plan.mu) / max(abs(evidence.share), 0.01)
    weight = fit * bell(mu - plan.mu, max(plan.mu, 0.1)) * per_share
    yield Cause(
        "friction", Sign(), weight, f"{told}.", "Run a friction test, or lift off the far end."
    )


def _free_length(evidence: Evidence) -> float:
    plan, main = evidence.plan, evidence.main
    slack = curves.unstressed(plan.duct)
    pulled = curves.pull(slack if main.pull.end == "A" else curves.mirrored(slack), 1.0)
    moving = curves.area(pulled) * (1 + evidence.share)

    def surplus(x: float) -> float:
        return curves.area(curves.cut(pulled, curves.place_of(pulled, x))[0]) - moving

    return root_between(surplus, 0.0, plan.length) or 0.0


_SHARED = {
    "jack": ("jack bias", "Check the jack against a load cell or another gauge."),
    "coil": ("coil bias", "Check the coil's certificate for its E and area."),
    "member": ("member bias", "Check the member's lengths, profile and ducts against the drawing."),
}


def _shared(evidence: Evidence) -> Iterator[Cause]:
    plan, jack = evidence.plan, evidence.main.jacked.jack
    names = {
        "jack": jack.jack,
        "coil": plan.coil.coil if plan.coil else "",
        "member": plan.tendon.member,
    }
    for what, name in names.items():
        others = evidence.sharing(what, name)
        sign = Sign(shared_with=frozenset((other.member, other.tendon) for other in others))
        shares = [other.deviation / 100 for other in others]

        def weigh(bias: float, shares: list[float] = shares) -> float:
            agreement = prod(
                neighbour_likelihood(s - bias) / neighbour_likelihood(s) for s in shares
            )
            return evidence.fit(evidence.line, bias) * agreement

        bias = median([evidence.share, *shares])
        same_way = bias * evidence.share > 0 and abs(bias) > SCATTER
        if same_way and (others or what == "jack"):
            width = SCATTER * sqrt(2 * pi / (len(others) + 1))
            told = f"No other pull with {name} can vouch for it."
            if others:
                told = f"{counted(len(others), 'other pull')} with {what} {name}: median {median(shares):+.1%}."
            yield Cause(
                _SHARED[what][0],
                sign,
                weigh(bias) * bell(bias, 0.08) * width,
                told,
                _SHARED[what][1],
            )
        if what == "jack":
            dimension = d.gauge_dimension(jack.gauge_unit)
            for unit in d.GAUGE_UNITS:
                share = to_base(1, unit, dimension) - 1 if dimension.find(unit) else 0.0
                if share * evidence.share > 0 and _within_scatter(evidence, share):
                    told = f"A dial in {unit}, taken for {jack.gauge_unit}, gives {share:+.1%}."
                    yield Cause(
                        "wrong gauge unit",
                        sign,
                        weigh(share) / 4,
                        told,
                        "Read the unit on the dial.",
                    )


def _one_interval(evidence: Evidence) -> Iterator[Cause]:
    show, whole, plan = evidence.rules.show, evidence.expected, evidence.plan
    for index, point in list(enumerate(evidence.points))[1:]:
        size, fit = evidence.best_size(evidence.step(index))
        if size * evidence.share <= 0:
            continue
        sign, by_ram = Sign(step=index if evidence.staged else 0), point.outcome.jacked.by_ram
        where = f" on the way to gauge {point.gauge:g}" if evidence.staged else ""
        told = f"{show(abs(size), d.SHORT)} {'too much' if size > 0 else 'is missing'}{where}."
        fit_anywhere = fit / (len(evidence.points) - 1)
        if size < -0.05 * whole and by_ram:
            yield Cause(
                "missed stroke",
                sign,
                fit_anywhere / whole,
                told,
                "Measure the tail, and count the strokes.",
            )
        if (size > 0 or not by_ram) and abs(size) < 60:
            weight = fit_anywhere * exp(-abs(size) / 12) / 12
            yield Cause(
                "wedge slip", sign, weight, told, "Look at the paint marks and wedges at both ends."
            )
        if point.follows_datum:
            advice = (
                "Ask at what gauge the datum was read."
                if by_ram
                else "Check where and when it was marked."
            )
            yield Cause("wrong datum", sign, fit * bell(size, 0.15 * whole), told, advice)
        if size > 0 and plan.strands > 1 and evidence.staged and by_ram:
            yield _broke_at(evidence, index, told)


def _broke_at(evidence: Evidence, index: int, told: str) -> Cause:
    jacked = evidence.main.jacked
    below_datum = evidence.main.expected * jacked.datum / max(jacked.force - jacked.datum, 1e-9)
    after = zip(evidence.step(index), evidence.line, strict=True)
    shape = [
        gone * (expected + below_datum) / (evidence.plan.strands - 1) for gone, expected in after
    ]
    weight = evidence.fit(shape) / 2 / (len(evidence.points) - 1)
    return Cause(
        "strand missing or broken",
        Sign(step=index),
        weight,
        told,
        "Look for a loose or standing strand.",
    )


def _slips_of(typed: str) -> Iterator[tuple[str, float]]:
    """What may have been meant, and the chance of each such slip."""
    for place, digit in enumerate(typed):
        before, after = typed[:place], typed[place + 1 :]
        if digit.isdigit():
            yield from ((before + other + after, 0.015) for other in "0123456789" if other != digit)
            yield before + after or "0", 0.02
            yield from ((before + other + digit + after, 0.004) for other in "0123456789")
        if after:
            yield before + after[0] + digit + after[1:], 0.15
    yield from ((typed + other, 0.004) for other in "0123456789")


def _typing(evidence: Evidence) -> Iterator[Cause]:
    show, advice = evidence.rules.show, "Compare it with the field card, or read it again."
    for index, point in list(enumerate(evidence.points))[1:]:
        outcome, sign = point.outcome, Sign(step=index if evidence.staged else 0)
        is_last = index + 1 == len(evidence.points) or evidence.points[index + 1].follows_datum
        suspects = [(outcome.pull.last.reading, 1)] if is_last else []
        if point.follows_datum and outcome.jacked.by_ram:
            suspects.append((outcome.pull.readings[0].reading, -1))
        for reading, direction in suspects:
            typed = f"{abs(show.value(reading or 0.0, d.SHORT)):.5g}"
            weights: dict[str, float] = {}
            for meant, chance in _slips_of(typed) if typed.replace(".", "").isdigit() else ():
                error = (
                    to_base(float(typed) - float(f"0{meant}"), show.unit(d.SHORT), d.SHORT)
                    * direction
                )
                if error * evidence.share > 0:
                    weights[meant] = weights.get(meant, 0) + chance * evidence.fit(
                        evidence.step(index), error
                    )
            if weights:
                meant = max(weights, key=lambda text: weights[text])
                yield Cause(
                    "typing slip",
                    sign,
                    sum(weights.values()),
                    f"{typed} may be a slip for {meant}.",
                    advice,
                )
        gap = outcome.at_required - outcome.expected
        if is_last and abs(gap) > 0.05 * evidence.expected:
            told = f"The reading suits the target force, so gauge {point.gauge:g} may be mistyped."
            yield Cause("typing slip", sign, evidence.fit(evidence.step(index), gap), told, advice)


def possible_causes(evidence: Evidence) -> list[Cause]:
    return [
        *_own_tendon(evidence),
        *_shared(evidence),
        *_one_interval(evidence),
        *_typing(evidence),
    ]
