"""What a structure is waiting for."""

from collections.abc import Iterator
from datetime import date, timedelta

from fieldkit.maintenance.prediction import tracks
from fieldkit.maintenance.records import DETAILED, LISTS, REMEDIAL, Action, Finding
from fieldkit.maintenance.structure_file import Inspection, StructureFile, action_checks
from fieldkit.rules.check import FAIL, INCOMPLETE
from fieldkit.rules.open_item import OpenItem, Urgency
from fieldkit.units.dates import add_months, day_of

EVALUATION = "BNBC 9.6.7.3"
# Measures that protect people from every hazard, unless they name particular defects.
_BLANKET = ("emergency action", "usage restriction", "removal")


def structure_items(file: StructureFile, being_built: bool) -> Iterator[OpenItem]:
    if file.removed:
        return
    yield from _hazards(file)
    if file.structure.completed or file.inspections or not being_built:
        yield from _plan_gaps(file)
        yield from _inspections_due(file)
    yield from _incidents(file)
    for inspection in file.inspections:
        yield from _decisions(file, inspection)
    for action in file.actions:
        yield from _action_items(file, action)
    for track in tracks(file):
        if track.is_open and track.threshold is not None and track.past(track.points[-1][1]):
            read, threshold = (
                track.text(v, file.rules.show) for v in (track.points[-1][1], track.threshold)
            )
            message = f"{track.name}: {read} is past the owner's threshold of {threshold}."
            yield _item(file, "threshold_passed", Urgency.WATCH, message, "actions", "BNBC 9.6.7.2")


def _item(
    file: StructureFile,
    id: str,
    urgency: Urgency,
    message: str,
    remedy: str,
    clause: str,
    due: date | None = None,
    **prefill: str,
) -> OpenItem:
    prefill = {"structure": file.name, **prefill}
    return OpenItem(id, urgency, file.name, message, remedy, prefill, due, clause, file.name)


def _inspection_item(
    file: StructureFile, kind: str, due: date | None, why: str = ""
) -> Iterator[OpenItem]:
    if due and due - timedelta(days=file.rules.settings.notice) > file.as_of:
        return
    urgency = Urgency.OVERDUE if due and due < file.as_of else Urgency.DUE
    message = f"{kind.capitalize()} inspection due" + (f" {due}" if due else "") + f"{why}."
    clause = LISTS["inspections"][kind]["clause"]
    yield _item(
        file,
        f"{kind}_inspection_due",
        urgency,
        message,
        "inspections",
        clause,
        due,
        inspection=kind,
    )


def _hazards(file: StructureFile) -> Iterator[OpenItem]:
    for defect in file.defects:
        waiting = [item for item in defect.findings if item.hazard and not _made_safe(file, item)]
        if waiting:
            message = f"Hazard to third parties: {defect.label}. Act at once."
            yield _item(
                file,
                "immediate_action",
                Urgency.DANGER,
                message,
                "actions",
                EVALUATION,
                day_of(waiting[0].date),
                measure="emergency action",
                defects=defect.label,
            )


def _made_safe(file: StructureFile, hazard: Finding) -> bool:
    def deals_with_it(action: Action) -> bool:
        if action.defects:
            return (
                file.names_defect(action, hazard.label)
                and action.measure != "intensified inspection"
            )
        return action.measure in _BLANKET

    seen, today = hazard.date[:10], max(file.as_of.isoformat(), hazard.date[:10])
    return any(
        deals_with_it(action) and seen <= action.started[:10] <= today for action in file.actions
    )


def _plan_gaps(file: StructureFile) -> Iterator[OpenItem]:
    structure = file.structure
    if not structure.category:
        message = "Choose its maintenance category, A to D."
    else:
        needed = LISTS["categories"][structure.category]["intervals"]
        lacking = [kind for kind in needed if not getattr(structure, f"{kind}_interval")]
        message = (
            f"Category {structure.category} needs a {' and a '.join(lacking)} interval."
            if lacking
            else ""
        )
    if message:
        yield _item(
            file, "maintenance_plan_missing", Urgency.MISSING, message, "structures", "BNBC 9.6.2"
        )


def next_due(file: StructureFile, kind: str) -> date | None:
    """Of a routine or regular inspection: from the last of its kind, else from the initial one."""
    intensified = (
        a.interval for a in file.in_force("intensified inspection") if a.shortens == kind
    )
    interval = min(
        filter(None, (getattr(file.structure, f"{kind}_interval"), *intensified)), default=None
    )
    first = min((one.day for one in file.inspections if one.kind == "initial"), default="")
    start = file.last(kind) or first
    if file.structure.category == "D" or not (interval and start):
        return None
    return add_months(day_of(start), interval)


def _inspections_due(file: StructureFile) -> Iterator[OpenItem]:
    initial, completed = file.last("initial"), file.structure.completed
    if not initial:
        yield from _inspection_item(file, "initial", day_of(completed) if completed else None)
    elif finished := [a for a in file.actions if a.is_works and a.finished[:10] > initial]:
        action = min(finished, key=lambda action: action.finished)
        yield from _inspection_item(
            file, "initial", day_of(action.finished), f", after {action.name}"
        )
    for kind in ("routine", "regular"):
        if due := next_due(file, kind):
            yield from _inspection_item(file, kind, due)


def _incidents(file: StructureFile) -> Iterator[OpenItem]:
    for incident in file.incidents:
        if file.last("extraordinary") < incident.date[:10]:
            why = f", after the {incident.incident}"
            yield from _inspection_item(file, "extraordinary", day_of(incident.date), why)


def _decisions(file: StructureFile, inspection: Inspection) -> Iterator[OpenItem]:
    day, kind, evaluation = inspection.day, inspection.kind, inspection.evaluation
    if not evaluation and kind != "initial":
        question = DETAILED if kind in ("routine", "regular") else REMEDIAL
        message = f"{kind.capitalize()} inspection of {day}: decide on {question}."
        yield _item(
            file,
            "evaluation_pending",
            Urgency.DUE,
            message,
            "evaluations",
            EVALUATION,
            inspected=day,
            inspection=kind,
        )
    elif evaluation and evaluation.decision == DETAILED:
        later = (
            one for one in file.inspections if one.kind == "detailed" and one is not inspection
        )
        if not any(one.day >= day for one in later):
            yield from _inspection_item(
                file, "detailed", None, f", as decided on {evaluation.date[:10]}"
            )
    elif evaluation and evaluation.decision == REMEDIAL:
        lasting = (action for action in file.actions if action.measure != "emergency action")
        if not any(max(action.planned, action.started)[:10] >= day for action in lasting):
            message = f"Plan the remedial action decided on {evaluation.date[:10]}."
            defects = ", ".join(finding.label for finding in inspection.defects)
            yield _item(
                file,
                "remedial_action_due",
                Urgency.DUE,
                message,
                "actions",
                "BNBC 9.6.8.1",
                defects=defects,
            )


def _action_items(file: StructureFile, action: Action) -> Iterator[OpenItem]:
    clause = LISTS["actions"][action.measure]["clause"]
    # The history keeps the flag. It stops waiting once the work has been inspected.
    inspected = bool(action.finished) and file.last("initial") >= action.finished[:10]
    for check in action_checks(action):
        if check.verdict and not (check.id == "plan" and inspected):
            urgency = {FAIL: Urgency.FAILED, INCOMPLETE: Urgency.MISSING}.get(
                check.verdict, Urgency.WATCH
            )
            message = f"{action.name}: {check.message}"
            yield _item(
                file, f"action_{check.id}", urgency, message, "actions", clause, name=action.name
            )
    if not action.started or (action.is_works and not action.finished):
        message = f"{action.name} is {'not finished' if action.started else 'not begun'}."
        yield _item(
            file, "action_unfinished", Urgency.TO_DO, message, "actions", clause, name=action.name
        )
