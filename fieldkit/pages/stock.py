"""The stock of structures as tables and JSON: by rank, by what is due, and by cost."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from fieldkit.maintenance.details import split_details
from fieldkit.maintenance.severity import is_severe
from fieldkit.maintenance.standing import (
    Standing,
    end_of_next_month,
    order_along_roads,
    rank_stock,
)
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.project.stock import StockSurvey
from fieldkit.units.dates import today
from fieldkit.units.dimensions import Dimension, Unit
from fieldkit.views.blocks import BoldText, Cell, Column, Table, columns_of

# A whole number in the owner's currency, whatever that is.
MONEY = Dimension("cost", (Unit("", ""),), (("", 0),) * 3)
COST = Column("Estimated cost", MONEY)
HOW_IT_IS_RANKED = (
    "Ranked by hazards, then worst severity, thresholds passed, category and days overdue."
)
STOCK_COLUMNS = [
    *columns_of("Rank", "Structure", "Title", "Road", "Chainage", "Category"),
    *columns_of("Hazards", "Worst severity", "Open defects"),
    COST,
    *columns_of("Last inspection", "Next inspection", "Reason"),
]
DUE_COLUMNS = columns_of("Road", "Chainage", "Structure", "Due", "Inspection")


def survey_stock(job: Job, found: list[Standing]) -> Iterator[float]:
    """Fill `found` with the structures by rank, yielding the share done as it goes."""
    cache = status.open_cache(job)
    survey = StockSurvey(job, cache)
    try:
        for standing in survey:
            found.append(standing)
            yield len(found) / len(survey)
    finally:
        cache.write()
    found[:] = rank_stock(found, cache.day)


def read_stock(job: Job, progress: Progress = ignore_progress) -> list[Standing]:
    """Return every structure, by rank."""
    found: list[Standing] = []
    for share in survey_stock(job, found):
        progress("Judging", round(share * 100), 100)
    return found


def stock_json(job: Job, progress: Progress = ignore_progress) -> list[dict[str, Any]]:
    """Return an object for each structure, by rank."""
    day = today()
    ranked = enumerate(read_stock(job, progress), 1)
    return [_standing_json(rank, standing, day) for rank, standing in ranked]


def _standing_json(rank: int, standing: Standing, day: date) -> dict[str, Any]:
    structure = standing.structure
    return {
        "structure": standing.name,
        "rank": rank,
        "title": structure.title or None,
        "road": structure.road or None,
        "chainage": structure.chainage,
        "category": structure.category or None,
        "hazards": standing.hazards,
        "worst_severity": standing.worst_severity or None,
        "open_defects": len(standing.defects),
        "estimated_cost": standing.estimated_cost,
        "thresholds_passed": standing.thresholds_passed,
        "last_inspection": standing.last_inspection and standing.last_inspection.isoformat(),
        "next_inspection": standing.next_date and standing.next_date.isoformat(),
        "days_overdue": standing.days_overdue(day),
        "reason": standing.explain_rank(day),
    }


def severity_cell(severity: str) -> Cell:
    """Return a severity, in bold if it is severe or worse."""
    return BoldText(severity) if is_severe(severity) else severity


def stock_table(ranked: Iterable[Standing], day: date) -> Table:
    """Return a row for each structure, without the columns that none fills in."""
    rows = [
        [
            rank,
            one.name,
            one.structure.title,
            one.structure.road,
            one.structure.chainage,
            one.structure.category,
            one.hazards or None,
            severity_cell(one.worst_severity),
            len(one.defects) or None,
            one.estimated_cost or None,
            one.last_inspection,
            one.next_date,
            one.explain_rank(day),
        ]
        for rank, one in enumerate(ranked, 1)
    ]
    return Table("", STOCK_COLUMNS, rows).without_blanks()


def summarise_standing(standing: Standing, day: date) -> str:
    """Return a structure's reason, cost and dates as sentences."""
    sentences = [f"{standing.structure.full_name}: {standing.explain_rank(day)}"]
    if standing.estimated_cost:
        sentences.append(f"Cost {standing.estimated_cost:,.0f}")
    if standing.last_inspection:
        sentences.append(f"Inspected {standing.last_inspection}")
    if following := standing.next_inspection:
        sentences.append(f"Next: {following.kind}, {following.due}")
    return ". ".join(sentences) + "."


def list_particulars(standing: Standing) -> dict[str, str]:
    """Return what a structure may be filtered or grouped by, under each label."""
    structure = standing.structure
    names = ("road", "type", "category", "condition", "owner", "location")
    declared = {name: text for name in names if (text := getattr(structure, name))}
    return split_details(structure.details) | declared


def due_rows(standings: Iterable[Standing], day: date) -> Iterator[tuple[Standing, list[Cell]]]:
    """Yield each structure to inspect by the end of next month, along the roads, with its row."""
    last_day = end_of_next_month(day)
    for standing in order_along_roads(one for one in standings if one.due_by(last_day)):
        owed = standing.due_by(last_day)
        first = min(filter(None, (one.due for one in owed)), default=None)
        kinds = "; ".join(dict.fromkeys(one.kind + one.why for one in owed))
        structure = standing.structure
        yield standing, [structure.road, structure.chainage, structure.full_name, first, kinds]


def due_table(standings: Sequence[Standing], day: date) -> Table:
    """Return the inspections that are overdue, or due by the end of next month."""
    rows = [row for _, row in due_rows(standings, day)]
    return Table(f"To inspect by {end_of_next_month(day)}", DUE_COLUMNS, rows).without_blanks()
