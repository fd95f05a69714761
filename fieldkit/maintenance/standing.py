"""How one structure stands, and its place in the order of a whole stock."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from fieldkit.maintenance.records import LISTS, Structure, rank_severity
from fieldkit.maintenance.schedule import InspectionDue, is_in_service, list_inspections_due
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.names import format_count, natural_order
from fieldkit.units.dates import add_months, day_of

# A stock of more than this is shown as one table, and not structure by structure.
FEW_STRUCTURES = 10
_CATEGORY_ORDER = [*LISTS["categories"], ""]
_ONE_DAY = timedelta(days=1)


class OpenDefect(NamedTuple):
    """What a stock's summaries need to know of a defect."""

    description: str
    severity: str  # Blank if it is not rated.
    estimated_cost: float | None


class Standing(NamedTuple):
    """One structure's row in the stock."""

    structure: Structure
    items: Sequence[OpenItem]
    defects: Sequence[OpenDefect] = ()  # The most severe first.
    inspections_due: Sequence[InspectionDue] = ()
    next_inspection: InspectionDue | None = None
    last_inspection: date | None = None
    clean_inspections: Sequence[tuple[str, str]] = ()  # The day and kind of each not yet evaluated.
    out_of_service: str = ""  # "removed" or "being built".

    @property
    def name(self) -> str:
        return self.structure.structure

    @property
    def hazards(self) -> int:
        return sum(item.id == "immediate_action" for item in self.items)

    @property
    def thresholds_passed(self) -> int:
        return sum(item.id == "threshold_passed" for item in self.items)

    @property
    def worst_severity(self) -> str:
        return self.defects[0].severity if self.defects else ""

    @property
    def estimated_cost(self) -> float:
        return sum((defect.estimated_cost or 0.0 for defect in self.defects), 0.0)

    @property
    def next_date(self) -> date | None:
        return self.next_inspection.due if self.next_inspection else None

    def days_overdue(self, day: date) -> int:
        return max((day - self.next_date).days, 0) if self.next_date else 0

    def due_by(self, last_day: date) -> list[InspectionDue]:
        """Return the inspections that fall due by a day. A detailed one is due once decided on."""
        return [
            one
            for one in self.inspections_due
            if (one.due <= last_day if one.due else one.kind == "detailed")
        ]

    def explain_rank(self, day: date) -> str:
        """Return what puts it where it is, in the order in which those things count."""
        if self.out_of_service and not self.items:
            return self.out_of_service
        reasons = []
        if self.hazards:
            reasons.append(format_count(self.hazards, "hazard"))
        if self.worst_severity:
            count = sum(one.severity == self.worst_severity for one in self.defects)
            reasons.append(format_count(count, f"{self.worst_severity} defect"))
        if self.thresholds_passed:
            reasons.append(f"{self.thresholds_passed} past threshold")
        if unrated := sum(not one.severity for one in self.defects):
            reasons.append(format_count(unrated, "unrated defect"))
        if self.structure.category:
            reasons.append(f"category {self.structure.category}")
        if late := self.days_overdue(day):
            reasons.append(f"{format_count(late, 'day')} overdue")
        if not self.last_inspection:
            reasons.append("never inspected")
        return ", ".join(reasons) or "no open defect"


def assess(file: StructureFile, items: Sequence[OpenItem], being_built: bool) -> Standing:
    """Return how a structure stands, given its open items."""
    made = file.inspections_made
    last = day_of(made[-1].day) if made else None
    if file.removed:
        return Standing(file.structure, items, last_inspection=last, out_of_service="removed")
    in_service = is_in_service(file, being_built)
    due = list_inspections_due(file, in_service)
    defects = [
        OpenDefect(
            one.description,
            one.severity if rank_severity(one.severity) else "",
            one.estimated_cost,
        )
        for one in file.open_defects
    ]
    clean = [(one.day, one.kind) for one in made if one.awaits_evaluation and one.is_clean]
    return Standing(
        file.structure,
        items,
        defects,
        due,
        _choose_next(due),
        last,
        clean_inspections=() if defects else clean,
        out_of_service="" if in_service else "being built",
    )


def _choose_next(owed: Sequence[InspectionDue]) -> InspectionDue | None:
    """Return the inspection with the earliest date.

    A first inspection that was never recorded gives way to the dates that later ones have set.
    """
    dated = [one for one in owed if one.due]
    if any(one.kind in ("routine", "regular") for one in dated):
        dated = [one for one in dated if one.kind != "initial" or one.why]
    return min(dated, key=lambda one: one.due or date.max, default=None)


def list_turning_days(file: StructureFile, standing: Standing) -> list[date]:
    """Return the days after which a structure stands otherwise, though nothing is saved."""
    notice = timedelta(days=file.rules.settings.notice)
    days: list[date] = []
    for due in filter(None, (one.due for one in standing.inspections_due)):
        days += due, due - notice - _ONE_DAY
    for action in file.actions:
        dates = filter(None, (action.planned, action.started, action.finished))
        days += (day_of(when) - _ONE_DAY for when in dates)
    return days


def rank_stock(standings: Iterable[Standing], day: date) -> list[Standing]:
    """Return the structures in the order in which they need their owner."""

    def need(one: Standing) -> tuple[object, ...]:
        return (
            -one.hazards,
            -rank_severity(one.worst_severity),
            -one.thresholds_passed,
            bool(one.out_of_service),
            _CATEGORY_ORDER.index(one.structure.category),
            -one.days_overdue(day),
            -len(one.defects),
            natural_order(one.name),
        )

    return sorted(standings, key=need)


def order_along_roads(standings: Iterable[Standing]) -> list[Standing]:
    """Return the structures by road and chainage. Those with neither come last."""

    def place(one: Standing) -> tuple[object, ...]:
        road = one.structure.road
        chainage = one.structure.chainage
        return not road, natural_order(road), chainage is None, chainage, natural_order(one.name)

    return sorted(standings, key=place)


def end_of_next_month(day: date) -> date:
    return add_months(day.replace(day=1), 2) - _ONE_DAY
