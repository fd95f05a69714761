"""Deviations plotted by tendon, or gathered by what the pulls had in common."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean

from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.names import natural_order
from fieldkit.units.dimensions import PERCENT
from fieldkit.views.blocks import Column, Plot, Series, Table

GROUPINGS = ("tendon", "jack", "coil", "member")


def _group_deviations(pulls: Sequence[Neighbour], by: str) -> dict[str, list[float]]:
    groups: dict[str, list[float]] = defaultdict(list)
    for pull in pulls:
        name = f"{pull.member} {pull.tendon}" if by == "tendon" else getattr(pull, by) or "none"
        groups[name].append(pull.deviation)
    return {name: groups[name] for name in sorted(groups, key=natural_order)}


def deviation_plot(pulls: Sequence[Neighbour], by: str = "tendon") -> Plot:
    """Return a plot of the pulls' deviations, grouped by tendon, jack, coil or member."""
    groups = _group_deviations(pulls, by)
    span = (0.5, len(groups) + 0.5)
    series = [
        Series(f"{side:+g}%", [(x, side) for x in span], "limit")
        for flag in elongation_flags()
        for side in (flag, -flag)
    ]
    points = [(float(x), value) for x, values in enumerate(groups.values(), 1) for value in values]
    series.append(Series("deviation", points, "points"))
    return Plot(
        f"Deviation by {by}", Column(by), Column("deviation", PERCENT), series, ticks=list(groups)
    )


def bias_table(pulls: Sequence[Neighbour], by: str) -> Table:
    columns = [Column(by.capitalize()), Column("Tendons")]
    columns += [Column(label, PERCENT) for label in ("Mean", "Lowest", "Highest")]
    groups = _group_deviations(pulls, by).items()
    return Table(
        f"Deviation by {by}",
        columns,
        [[name, len(v), fmean(v), min(v), max(v)] for name, v in groups],
    )
