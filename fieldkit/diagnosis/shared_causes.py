"""Causes that other pulls would show too: in a jack or its gauge, a coil or a member."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import pi, prod, sqrt
from statistics import median

from fieldkit.diagnosis.causes import Cause, Symptom
from fieldkit.diagnosis.evidence import SCATTER, Evidence, Neighbour, gaussian_weight
from fieldkit.schema.names import format_count
from fieldkit.stressing.jack import Jack
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base

_BIAS = 0.08  # The standard deviation of a shared fault's size.
_ODD_NEIGHBOURS = 0.1  # The share with faults of their own.
_ODD_SCATTER = 0.15  # How far out those are.


def causes(evidence: Evidence) -> Iterator[Cause]:
    plan = evidence.plan
    parts = _parts_by_jack(evidence)
    for jack, part in parts.items():
        yield from _bias_causes(evidence, "jack", jack.jack, part)
    yield from _bias_causes(evidence, "coil", plan.threading.name)
    yield from _bias_causes(evidence, "member", plan.tendon.member)
    for jack, part in parts.items():
        yield from _wrong_unit_causes(evidence, jack, part)


def _parts_by_jack(evidence: Evidence) -> dict[Jack, float]:
    """Return the share of the elongation that each jack draws."""
    drawn: dict[Jack, float] = defaultdict(float)
    for outcome in evidence.outcomes:
        drawn[outcome.jacked.jack] += max(outcome.expected, 0.0)
    return {jack: own / sum(drawn.values()) for jack, own in drawn.items() if own}


def _wrong_unit_causes(evidence: Evidence, jack: Jack, part: float) -> Iterator[Cause]:
    others = evidence.neighbours_sharing("jack", jack.jack)
    dimension = d.gauge_dimension(jack.gauge_unit)
    for unit in filter(dimension.find, d.GAUGE_UNITS):
        share = to_base(1, unit, dimension) - 1
        if share * evidence.share > 0 and evidence.explains_deviation(share * part):
            told = f"A dial in {unit}, taken for {jack.gauge_unit}, gives {share:+.1%}."
            weight = _likelihood(evidence, others, share, part) / 4
            yield Cause("wrong gauge unit", _sign(others), weight, told)


def _bias_causes(evidence: Evidence, what: str, name: str, part: float = 1.0) -> Iterator[Cause]:
    """Yield a bias of one jack, coil or member as a cause, if its other pulls agree."""
    others = evidence.neighbours_sharing(what, name)
    shares = [other.deviation / 100 for other in others]
    bias = median([evidence.share / part, *shares])
    # Alone, a bad coil or member is already offered as a wrong E, length or friction.
    if bias * evidence.share <= 0 or abs(bias) <= SCATTER or not (others or what == "jack"):
        return
    told = f"No other pull with {name} can vouch for it."
    if others:
        pulls = format_count(len(others), "other pull")
        told = f"{pulls} with {what} {name}: median {median(shares):+.1%}."
    width = SCATTER * sqrt(2 * pi / (len(others) + 1))
    weight = _likelihood(evidence, others, bias, part) * gaussian_weight(bias, _BIAS) * width
    yield Cause(f"{what} bias", _sign(others), weight, told)


def _sign(others: Sequence[Neighbour]) -> Symptom:
    return Symptom(shared_with=frozenset((other.member, other.tendon) for other in others))


def _likelihood(evidence: Evidence, others: Sequence[Neighbour], bias: float, part: float) -> float:
    """Return this pull's likelihood under a bias, times how well the bias fits the others."""
    shares = (other.deviation / 100 for other in others)
    agreement = prod(
        _ordinary_likelihood(share - bias) / _ordinary_likelihood(share) for share in shares
    )
    return evidence.fit(evidence.line, bias * part) * min(agreement, 1e250)


def _ordinary_likelihood(share: float) -> float:
    """Return the likelihood of a neighbour's deviation, which is never zero."""
    odd = _ODD_SCATTER / pi / (_ODD_SCATTER**2 + share**2)
    return (1 - _ODD_NEIGHBOURS) * gaussian_weight(share, SCATTER) + _ODD_NEIGHBOURS * odd
