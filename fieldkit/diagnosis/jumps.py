"""Causes that put the whole error between two readings."""

from collections import defaultdict
from collections.abc import Iterator
from math import exp

from fieldkit.diagnosis.causes import Cause, Symptom
from fieldkit.diagnosis.evidence import Evidence, gaussian_weight
from fieldkit.units.convert import to_base
from fieldkit.units.dimensions import SHORT

_USUAL_SLIP = 12.0  # mm
_MOST_SLIP = 60.0  # mm
_DATUM_ERROR = 0.15  # A standard deviation, as a share of the elongation.
_DIGITS = "0123456789"


def causes(evidence: Evidence) -> Iterator[Cause]:
    for index in range(1, len(evidence.points)):
        sign = Symptom(step=index if evidence.staged else 0)
        yield from _jack_causes(evidence, index, sign)
        yield from _typing_causes(evidence, index, sign)


def _jack_causes(evidence: Evidence, index: int, sign: Symptom) -> Iterator[Cause]:
    """Yield the mishaps at the jack that would explain a jump at one reading."""
    point = evidence.points[index]
    whole = evidence.expected
    size, fit = evidence.best_size(evidence.step(index))
    if size * evidence.share <= 0:
        return
    by_ram = point.outcomes[0].jacked.by_ram
    intervals = len(evidence.points) - 1
    told = f"{evidence.rules.show(abs(size), SHORT)} {'too much' if size > 0 else 'is missing'}"
    told += f" on the way to {evidence.place(index)}." if evidence.staged else "."
    if size < -0.05 * whole:
        yield Cause("missed stroke", sign, fit / intervals / whole, told)
    # A mark is read after seating, so wedges that slip at the live end shorten it.
    if (size > 0 or not by_ram) and abs(size) < _MOST_SLIP:
        chance = exp(-abs(size) / _USUAL_SLIP) / _USUAL_SLIP
        yield Cause("wedge slip", sign, fit / intervals * chance, told)
    if point.follows_datum:
        yield Cause("wrong datum", sign, fit * gaussian_weight(size, _DATUM_ERROR * whole), told)
    if size > 0 and evidence.plan.strands > 1 and evidence.staged and by_ram:
        weight = evidence.fit(_broken_strand(evidence, index)) / 2 / intervals
        yield Cause("strand missing or broken", sign, weight, told)


def _broken_strand(evidence: Evidence, index: int) -> list[float]:
    """Return the extra mm at each reading if one strand broke before this one."""
    jacked = evidence.main.jacked
    below_datum = evidence.main.expected * jacked.datum / max(jacked.force - jacked.datum, 1e-9)
    after = zip(evidence.step(index), evidence.line, strict=True)
    return [gone * (line + below_datum) / (evidence.plan.strands - 1) for gone, line in after]


def _typing_causes(evidence: Evidence, index: int, sign: Symptom) -> Iterator[Cause]:
    """Yield typing slips in a pull's first and last readings, which alone give its total."""
    point = evidence.points[index]
    following = evidence.points[index + 1 : index + 2]
    is_last = not following or following[0].follows_datum
    for outcome in point.outcomes:
        if point.follows_datum and outcome.jacked.by_ram:
            yield from _digit_causes(evidence, index, sign, outcome.pull.readings[0].reading, -1)
        if not is_last:
            continue
        yield from _digit_causes(evidence, index, sign, outcome.pull.last.reading, 1)
        gap = outcome.at_required - outcome.expected
        gauge = outcome.pull.last.gauge
        if abs(gap) > 0.05 * evidence.expected and evidence.explains_deviation(
            gap / evidence.expected
        ):
            told = f"The reading suits the target force, so gauge {gauge:g} may be mistyped."
            yield Cause("typing slip", sign, evidence.fit(evidence.step(index), gap), told)


def _digit_causes(
    evidence: Evidence, index: int, sign: Symptom, reading: float | None, direction: int
) -> Iterator[Cause]:
    """Yield a typing slip as a cause, if a likely misreading would explain a jump."""
    show = evidence.rules.show
    fit = evidence.likelihood_function(evidence.step(index))
    typed = f"{abs(show.value(reading or 0.0, SHORT)):.5g}"
    per_unit = to_base(1, show.unit(SHORT), SHORT) * direction
    weights: dict[str, float] = defaultdict(float)
    for meant, chance in _likely_typos(typed) if "e" not in typed else ():
        error = (float(typed) - float(f"0{meant}")) * per_unit
        if error * evidence.share > 0:
            weights[meant] += chance * fit(error)
    if weights:
        meant = max(weights, key=weights.__getitem__)
        told = f"{typed} may be a slip for {float(f'0{meant}'):g}."
        yield Cause("typing slip", sign, sum(weights.values()), told)


def _likely_typos(typed: str) -> Iterator[tuple[str, float]]:
    """Yield each figure that may have been meant, with the chance of that slip."""
    for place, digit in enumerate(typed):
        before = typed[:place]
        after = typed[place + 1 :]
        yield before + after, 0.02
        if digit.isdigit():
            yield from ((before + other + after, 0.015) for other in _DIGITS if other != digit)
        if place and "." not in typed:
            yield f"{before}.{digit}{after}", 0.05
        if after:
            yield before + after[0] + digit + after[1:], 0.15
        yield from ((before + other + digit + after, 0.004) for other in _DIGITS)
    yield from ((typed + other, 0.004) for other in _DIGITS)
