"""Summaries of a stock's open defects and their cost."""

from collections.abc import Sequence
from typing import Any

from fieldkit.maintenance.records import SEVERITIES
from fieldkit.maintenance.standing import Standing
from fieldkit.pages.stock import COST, list_particulars
from fieldkit.schema.names import format_count
from fieldkit.views.blocks import Note, Table, columns_of
from fieldkit.views.records import capitalise_label

_UNRATED = "not rated"
_COUNTS = [*columns_of("Structures", "Open defects", "Not costed"), COST]


def describe_cost(standings: Sequence[Standing]) -> Note:
    """Return the cost of all that is open in a sentence, with what that figure leaves out."""
    affected = [one for one in standings if one.defects]
    if not affected:
        return Note("No open defect is on record.")
    costs = [defect.estimated_cost for one in affected for defect in one.defects]
    told = (
        f"{format_count(len(costs), 'open defect')} on {format_count(len(affected), 'structure')}"
    )
    if all(cost is None for cost in costs):
        return Note(f"{told}, with no estimate of cost.")
    lacking = f", besides {costs.count(None):,} not costed" if None in costs else ""
    return Note(f"{told}, estimated at {sum(filter(None, costs)):,.0f}{lacking}.")


def cost_by_severity(standings: Sequence[Standing]) -> Table:
    """Return the open defects and their cost for each severity, worst first."""
    totals = _sum_defects(standings, "", "severity")
    order = [one for one in (*reversed(SEVERITIES), _UNRATED) if one in totals.index]
    return _as_table("severity", totals.loc[order])


def cost_by_particular(standings: Sequence[Standing], label: str) -> Table:
    """Return the open defects and their cost for each road, say, the dearest first."""
    totals = _sum_defects(standings, label, "group")
    return _as_table(label, totals.sort_values(["cost", "defects"], ascending=False, kind="stable"))


def _sum_defects(standings: Sequence[Standing], label: str, by: str) -> Any:
    """Return a DataFrame of totals by "severity", or by "group": the particular under `label`."""
    import pandas  # It is slow to import, and only these summaries need it.

    rows = []
    for standing in (one for one in standings if one.defects):
        group = list_particulars(standing).get(label) or "not given"
        for defect in standing.defects:
            rows.append((standing.name, group, defect.severity or _UNRATED, defect.estimated_cost))
    defects = pandas.DataFrame(rows, columns=["structure", "group", "severity", "cost"])
    defects["cost"] = defects["cost"].astype(float)
    defects["is_uncosted"] = defects["cost"].isna()
    return defects.groupby(by).agg(
        structures=("structure", "nunique"),
        defects=("structure", "size"),
        uncosted=("is_uncosted", "sum"),
        cost=("cost", "sum"),
    )


def _money(cost: float) -> str:
    return f"{cost:,.0f}" if cost else ""


def _as_table(label: str, totals: Any) -> Table:
    rows = [
        [str(group), int(structures), int(defects), int(uncosted) or None, _money(cost)]
        for group, structures, defects, uncosted, cost in totals.itertuples()
    ]
    columns = [*columns_of(capitalise_label(label)), *_COUNTS]
    return Table(f"Open defects by {label}", columns, rows).without_blanks()
