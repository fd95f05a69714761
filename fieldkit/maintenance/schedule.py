"""Which inspections a structure is owed, and when."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from fieldkit.maintenance.records import DETAILED
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.units.dates import add_months, day_of, day_text, is_no_later


class InspectionDue(NamedTuple):
    """An inspection that is owed, now or later."""

    kind: str
    due: date | None
    why: str = ""  # Words to follow its date, such as ", after the flood".


def is_in_service(file: StructureFile, being_built: bool) -> bool:
    """Say whether a structure is in use. One with members here, and no date, may not be yet."""
    return bool(file.structure.completed or file.inspections or not being_built)


def list_inspections_due(file: StructureFile, in_service: bool) -> list[InspectionDue]:
    """Return every inspection that is owed, however far ahead."""
    planned = [*_initial_due(file), *_periodic_due(file)] if in_service else []
    return [*planned, *_extraordinary_due(file), *_detailed_due(file)]


def next_due(file: StructureFile, kind: str) -> date | None:
    """Return when the next routine or regular inspection is due, or None if none is.

    The interval runs from the last inspection of that kind, or else from the initial one.
    """
    intensified = file.in_force("intensified inspection")
    intervals = [action.interval for action in intensified if action.shortens == kind]
    intervals.append(getattr(file.structure, f"{kind}_interval"))
    interval = min(filter(None, intervals), default=None)
    first = min((one.day for one in file.inspections_made if one.kind == "initial"), default="")
    start = file.last_inspected(kind) or first
    return add_months(day_of(start), interval) if interval and start else None


def _was_inspected_since(file: StructureFile, kind: str, when: str) -> bool:
    of_kind = (one for one in file.inspections_made if one.kind == kind)
    return any(is_no_later(when, finding.date) for one in of_kind for finding in one.findings)


def _initial_due(file: StructureFile) -> Iterator[InspectionDue]:
    """Yield the first inspection of all, or the one that finished work calls for."""
    works = (action for action in file.actions_so_far if action.is_works and action.finished)
    unseen = [one for one in works if not _was_inspected_since(file, "initial", one.finished)]
    is_first = not file.last_inspected("initial")
    if is_first and not file.was_old_when_entered:
        yield InspectionDue("initial", file.structure.completion_day)
    elif unseen:
        action = min(unseen, key=lambda action: action.finished)
        yield InspectionDue("initial", day_of(action.finished), f", after {action.name}")
    elif is_first:
        yield InspectionDue("initial", None)


def _periodic_due(file: StructureFile) -> Iterator[InspectionDue]:
    for kind in ("routine", "regular"):
        if due := next_due(file, kind):
            yield InspectionDue(kind, due)


def _extraordinary_due(file: StructureFile) -> Iterator[InspectionDue]:
    for incident in file.incidents:
        if not _was_inspected_since(file, "extraordinary", incident.date):
            why = f", after the {incident.incident}"
            yield InspectionDue("extraordinary", day_of(incident.date), why)


def _detailed_due(file: StructureFile) -> Iterator[InspectionDue]:
    detailed = [one for one in file.inspections_made if one.kind == "detailed"]
    for inspection in file.inspections:
        evaluation = inspection.evaluation
        is_done = any(one.day >= inspection.day and one is not inspection for one in detailed)
        if evaluation and evaluation.decision == DETAILED and not is_done:
            yield InspectionDue("detailed", None, f", as decided on {day_text(evaluation.date)}")
