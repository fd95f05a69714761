"""A structure's open items: hazards, inspections, decisions and unfinished work."""

from collections.abc import Iterator, Mapping
from datetime import date, timedelta

from fieldkit.maintenance.checks import action_checks, find_unjudged_measure, plan_gaps
from fieldkit.maintenance.prediction import Measurements, gather_measurements
from fieldkit.maintenance.records import (
    CLAUSES,
    DETAILED,
    EMERGENCY,
    LISTS,
    MEASURES,
    REMEDIAL,
    Action,
    Finding,
    to_list_name,
)
from fieldkit.maintenance.structure_file import Defect, Inspection, StructureFile
from fieldkit.rules.check import INCOMPLETE, select_flagged
from fieldkit.rules.open_item import URGENCY, OpenItem, Urgency
from fieldkit.schema.parsing import format_fields
from fieldkit.units.dates import add_months, day_of, day_text, is_no_later


def structure_items(file: StructureFile, being_built: bool) -> Iterator[OpenItem]:
    """Yield a structure's open items. One still being built needs no category or inspection."""
    if file.removed:
        return
    in_service = bool(file.structure.completed or file.inspections or not being_built)
    for defect in file.defects:
        yield from _hazard_items(file, defect)
        yield from _missing_threshold_items(file, defect)
    if in_service or file.structure.category:
        yield from _maintenance_plan_items(file)
    if in_service:
        yield from _inspections_due(file)
    yield from _incident_items(file)
    for inspection in file.inspections:
        yield from _decision_items(file, inspection)
    for action in file.actions_so_far:
        yield from _action_items(file, action)
    for track in gather_measurements(file):
        yield from _threshold_items(file, track)


def _item(
    file: StructureFile,
    id: str,
    urgency: Urgency,
    message: str,
    remedy: str,
    clause: str,
    typed: Mapping[str, str],
    due: date | None = None,
) -> OpenItem:
    prefill = {"structure": file.name, **typed}
    return OpenItem(id, urgency, file.name, message, remedy, prefill, due, clause, file.name)


def _inspection_item(
    file: StructureFile, kind: str, due: date | None, why: str = ""
) -> Iterator[OpenItem]:
    """Yield an item for an inspection, unless it is due after the notice period."""
    if due and due - timedelta(days=file.rules.settings.notice) > file.as_of:
        return
    urgency = Urgency.OVERDUE if due and due < file.as_of else Urgency.DUE
    message = f"{kind.capitalize()} inspection due" + (f" {due}" if due else "") + f"{why}."
    clause, typed = LISTS["inspections"][kind]["clause"], {"inspection": kind}
    yield _item(file, f"{kind}_inspection_due", urgency, message, "inspections", clause, typed, due)


def _hazard_items(file: StructureFile, defect: Defect) -> Iterator[OpenItem]:
    waiting = [
        one for one in defect.findings if one.hazard and not _is_made_safe(file, defect, one)
    ]
    if not waiting:
        return
    message = f"Act at once: {defect.label} is a hazard to third parties."
    typed = {"name": "", "measure": EMERGENCY, "defects": defect.label, "plan": "", "started": ""}
    clause, seen = CLAUSES["evaluation"], day_of(waiting[0].date)
    yield _item(file, "immediate_action", Urgency.DANGER, message, "actions", clause, typed, seen)


def _is_made_safe(file: StructureFile, defect: Defect, hazard: Finding) -> bool:
    """Say whether work or a usage restriction has dealt with a hazard since it was seen.

    A restriction counts only if it stays in force for as long as the hazard lasts.
    """
    answers = {one.hazard for one in defect.latest} - {None}
    over = not defect.is_open or answers == {False}
    whole_structure = (
        a for a in file.actions_so_far if not a.defects and a.measure in (EMERGENCY, "removal")
    )
    return any(
        action.is_works or (action.measure == "usage restriction" and (over or not action.finished))
        for action in (*file.actions_on(defect.label), *whole_structure)
        if action.started and is_no_later(hazard.date, action.started)
    )


def _is_covered_by_action(file: StructureFile, label: str, day: int) -> bool:
    """Say whether an action names a defect or series, and had not ended before that ordinal day."""
    actions = file.actions_on(label)
    return any(not one.finished or day_of(one.finished).toordinal() >= day for one in actions)


def _missing_threshold_items(file: StructureFile, defect: Defect) -> Iterator[OpenItem]:
    """List an open defect whose measurement nothing judges, and ask for the threshold."""
    name = find_unjudged_measure(defect.since_repair, file.structure)
    if not (name and defect.is_open):
        return
    read = (one for one in defect.since_repair if getattr(one, name))
    day, value = max((day_of(one.date), getattr(one, name)) for one in read)
    if not _is_covered_by_action(file, defect.label, day.toordinal()):
        what, size = name.replace("_", " "), file.rules.show.exact(value, MEASURES[name])
        message = f"{defect.label}: {size}, and no {what} threshold to judge it by. Set one."
        clause, typed = CLAUSES["threshold"], {f"{name}_threshold": ""}
        yield _item(
            file, "threshold_missing", Urgency.MISSING, message, "structures", clause, typed
        )


def _threshold_items(file: StructureFile, track: Measurements) -> Iterator[OpenItem]:
    """Yield an item for a reading past its threshold, unless an action is dealing with it."""
    day, value = track.points[-1]
    if not (track.is_open and track.threshold is not None and track.past(value)):
        return
    label = to_list_name(track.name)
    if _is_covered_by_action(file, label, int(day)):
        return
    read, threshold = (track.text(one, file.rules.show) for one in (value, track.threshold))
    message = f"{track.name}: {read} is past the threshold of {threshold}. Plan an action."
    clause, typed = CLAUSES["threshold"], {"name": "", "defects": label}
    yield _item(file, "threshold_passed", Urgency.WATCH, message, "actions", clause, typed)


def _maintenance_plan_items(file: StructureFile) -> Iterator[OpenItem]:
    category = file.structure.category
    if category:
        needed = [f"{kind}_interval" for kind in LISTS["categories"][category]["intervals"]]
        lacking = [name for name in needed if not getattr(file.structure, name)]
        message = f"Category {category}: set its {' and '.join(lacking).replace('_', ' ')}."
    else:
        lacking, message = ["category"], "Choose its maintenance category, A to D."
    if lacking:
        id, typed = "maintenance_plan_missing", dict.fromkeys(lacking, "")
        yield _item(file, id, Urgency.MISSING, message, "structures", CLAUSES["category"], typed)


def next_due(file: StructureFile, kind: str) -> date | None:
    """Return when the next routine or regular inspection is due, or None if none is.

    The interval runs from the last inspection of that kind, or else from the initial one.
    """
    intensified = (
        a.interval for a in file.in_force("intensified inspection") if a.shortens == kind
    )
    interval = min(
        filter(None, (getattr(file.structure, f"{kind}_interval"), *intensified)), default=None
    )
    first = min((one.day for one in file.inspections if one.kind == "initial"), default="")
    start = file.last_inspected(kind) or first
    if file.structure.category == "D" or not (interval and start):
        return None
    return add_months(day_of(start), interval)


def _inspected_since(file: StructureFile, kind: str, when: str) -> bool:
    own = (finding for one in file.inspections if one.kind == kind for finding in one.findings)
    return any(is_no_later(when, finding.date) for finding in own)


def _inspections_due(file: StructureFile) -> Iterator[OpenItem]:
    completed = file.structure.completed
    works = (action for action in file.actions_so_far if action.is_works and action.finished)
    if not file.last_inspected("initial"):
        yield from _inspection_item(file, "initial", day_of(completed) if completed else None)
    elif unseen := [one for one in works if not _inspected_since(file, "initial", one.finished)]:
        action = min(unseen, key=lambda action: action.finished)
        yield from _inspection_item(
            file, "initial", day_of(action.finished), f", after {action.name}"
        )
    for kind in ("routine", "regular"):
        if due := next_due(file, kind):
            yield from _inspection_item(file, kind, due)


def _incident_items(file: StructureFile) -> Iterator[OpenItem]:
    for incident in file.incidents:
        if not _inspected_since(file, "extraordinary", incident.date):
            why = f", after the {incident.incident}"
            yield from _inspection_item(file, "extraordinary", day_of(incident.date), why)


def _decision_items(file: StructureFile, inspection: Inspection) -> Iterator[OpenItem]:
    day, kind, evaluation = inspection.day, inspection.kind, inspection.evaluation
    if inspection.undescribed:
        message = f"{kind.capitalize()} inspection of {day} found {inspection.undescribed}."
        typed = {"date": day, "inspection": kind, "finding": ""}
        clause = LISTS["inspections"][kind]["clause"]
        yield _item(file, "finding_undescribed", Urgency.DUE, message, "inspections", clause, typed)
    if inspection.awaits_evaluation:
        question = f"a {DETAILED}" if kind in ("routine", "regular") else REMEDIAL
        changed = " has a new or worse finding" if inspection.is_reopened else ""
        message = f"{kind.capitalize()} inspection of {day}{changed}: decide on {question}."
        clause, typed = CLAUSES["evaluation"], {"inspected": day, "inspection": kind}
        yield _item(file, "evaluation_pending", Urgency.DUE, message, "evaluations", clause, typed)
    if evaluation and evaluation.decision == DETAILED:
        detailed = (one for one in file.inspections if one.kind == "detailed")
        if not any(one.day >= day and one is not inspection for one in detailed):
            yield from _inspection_item(
                file, "detailed", None, f", as decided on {day_text(evaluation.date)}"
            )
    elif (
        evaluation and evaluation.decision == REMEDIAL and not _is_remedy_planned(file, inspection)
    ):
        message = f"Plan the remedial action decided on {day_text(evaluation.date)}."
        defects = ", ".join(dict.fromkeys(finding.label for finding in inspection.defects))
        typed = {"name": "", **({"defects": defects} if defects else {}), "planned": ""}
        clause = CLAUSES["remedy"]
        yield _item(file, "remedial_action_due", Urgency.DUE, message, "actions", clause, typed)


def _is_remedy_planned(file: StructureFile, inspection: Inspection) -> bool:
    """Say whether a remedy was planned. Emergency action and work on other defects do not count."""
    naming = [action for one in inspection.defects for action in file.actions_on(one.label)]
    return any(
        day_text(max(action.planned, action.started)) >= inspection.day
        for action in file.actions_so_far
        if action.measure != EMERGENCY
        and (action in naming or not action.defects or not inspection.defects)
    )


def _action_items(file: StructureFile, action: Action) -> Iterator[OpenItem]:
    """Yield items for an action's unanswered flags and its unfinished work."""

    def item(id: str, urgency: Urgency, message: str, *wanted: str) -> OpenItem:
        known = {
            name: text
            for name, text in format_fields(action, file.rules.parse_options).items()
            if text
        }
        clause, told = LISTS["actions"][action.measure]["clause"], f"{action.name}: {message}"
        typed = known | dict.fromkeys(wanted, "")
        return _item(file, f"action_{id}", urgency, told, "actions", clause, typed)

    for check in select_flagged(action_checks(action)):
        if check.id == "plan" and not action.plan_accepted:
            late = day_text(action.planned) > day_text(action.started)
            wanted = ["plan_accepted"] if late else plan_gaps(action)
            message = f"{check.message} Record the plan, or who accepts the work."
            yield item(check.id, URGENCY[check.verdict], message, *wanted)
        elif check.id == "quality_tests" and not action.made_good:
            field = "tests_passed" if check.verdict == INCOMPLETE else "made_good"
            yield item(check.id, URGENCY[check.verdict], check.message, field)
    if not action.started:
        yield item("unfinished", Urgency.TO_DO, "Not begun yet.", "started")
    elif action.is_works and not action.finished:
        yield item("unfinished", Urgency.TO_DO, "Not finished yet.", "finished")
