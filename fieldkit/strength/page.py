"""A member's strength evidence, as a table and a plot."""

from collections.abc import Sequence

from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.stressing.schedule import Tendon
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_number, days_between
from fieldkit.views.blocks import (
    Amount,
    Block,
    Cell,
    Column,
    Note,
    Plot,
    Series,
    Step,
    Working,
    date_cell,
)

TEST_COLUMNS = (
    Column("Broken"),
    Column("Age", d.DAYS),
    Column("Specimens"),
    Column("Curing"),
    Column("Mean", d.STRENGTH),
    Column("Counts"),
)


def strength_rows(evidence: StrengthEvidence) -> list[list[Cell]]:
    """Return a row of TEST_COLUMNS for each test."""
    cast = evidence.member.cast
    return [
        [
            date_cell(test.date),
            days_between(cast, test.date) if cast else test.last.age,
            f"{len(test.specimens)} × {test.last.specimen}",
            test.last.curing,
            test.mean,
            f"no: {objection}" if (objection := evidence.why_not_counted(test)) else "yes",
        ]
        for test in evidence.tests
    ]


def gain_plot(evidence: StrengthEvidence, tendons: Sequence[Tendon]) -> Plot | None:
    """Plot tests, estimates and the required strength against age. Return None with no data."""
    member = evidence.member
    start = day_number(member.cast) if member.cast else 0.0
    counted = list[tuple[float, float]]()
    uncounted = list[tuple[float, float]]()
    shown = evidence.shown_factor
    for test in evidence.tests:
        points = uncounted if evidence.why_not_counted(test) else counted
        points.append((day_number(test.date) - start, test.mean * evidence.factor(test) / shown))
    estimated = [
        (day_number(e.date) - start, e.strength / shown) for e in evidence.estimates if e.strength
    ]
    series = [
        Series("counts", counted, "points"),
        Series("does not count", uncounted, "points"),
        Series("estimate", estimated[:: len(estimated) // 200 + 1]),
    ]
    series = [one for one in series if one.points]
    if not series:
        return None
    required = evidence.required(tendons)
    if limit := required.cylinder or required.cube:
        ages = [age for one in series for age, _ in one.points]
        span = (0.0 if member.cast else min(ages) - 1, max(ages) + 1)
        series.insert(0, Series("required", [(age, limit.value / shown) for age in span], "limit"))
    across = Column("age", d.DAYS) if member.cast else Column("date")
    return Plot(
        f"Strength gain, {member.member}",
        across,
        Column("strength" if shown == 1 else "cube strength", d.STRENGTH),
        series,
        not member.cast,
    )


def maturity_blocks(evidence: StrengthEvidence) -> list[Block]:
    """Return the working of the latest maturity estimate, and any probe faults."""
    member = evidence.member
    rules = evidence.rules
    faults: list[Block] = [Note(check.message, check.verdict) for check in evidence.log_checks()]
    if not member.concrete:
        return faults
    if not evidence.estimates:
        lacking = "two timed temperature readings" if member.cast else "the casting date"
        return [Note(f"A maturity estimate needs {lacking}."), *faults]
    last = evidence.estimates[-1]
    counted = "counts, by project setting" if rules.settings.allow_estimates else "does not count"
    strength = Amount(last.strength, d.STRENGTH) if last.strength else "below the calibration"
    steps = [
        Step(
            "Maturity",
            f"Σ (temperature − datum) × hours, to {last.date}",
            Amount(last.maturity, d.MATURITY),
        ),
        Step(
            "Estimated strength",
            f"from the curve of {member.concrete}; {counted}",
            strength,
            rules.clause("estimate"),
        ),
    ]
    return [Working("Maturity estimate (not a test)", steps), *faults]
