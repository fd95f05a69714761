"""A structure's open items: hazards, inspections, decisions and unfinished work."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta
from itertools import takewhile

from fieldkit.maintenance.checks import action_checks, find_unjudged_measure, plan_gaps
from fieldkit.maintenance.defects import Defect
from fieldkit.maintenance.hazards import open_hazards
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.prediction import Measurements, gather_measurements
from fieldkit.maintenance.records import (
    CLAUSES,
    DETAILED,
    EMERGENCY,
    LISTS,
    MEASURES,
    REMEDIAL,
    Action,
    rank_severity,
    to_list_name,
)
from fieldkit.maintenance.schedule import InspectionDue, is_in_service, list_inspections_due
from fieldkit.maintenance.severity import (
    OWNERS_GUIDE,
    can_answer,
    explain_unknown,
    find_severe_rating,
    is_severe,
    list_answers,
)
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.rules.check import INCOMPLETE, exceeds, select_flagged
from fieldkit.rules.open_item import URGENCY, OpenItem, Urgency
from fieldkit.schema.parsing import format_fields
from fieldkit.units.dates import day_of, day_text


def structure_items(file: StructureFile, being_built: bool) -> Iterator[OpenItem]:
    """Yield a structure's open items. One still being built needs no category or inspection."""
    if file.removed:
        return
    in_service = is_in_service(file, being_built)
    yield from _hazard_items(file)
    for defect in file.defects:
        yield from _severity_items(file, defect)
        yield from _missing_threshold_items(file, defect)
    if in_service or file.structure.category:
        yield from _maintenance_plan_items(file)
    for inspection_due in list_inspections_due(file, in_service):
        yield from _inspection_items(file, inspection_due)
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
    """Return an open item of a structure. `typed` is the text that its form opens with."""
    prefill = {"structure": file.name, **typed}
    subject = file.structure.full_name
    return OpenItem(id, urgency, subject, message, remedy, prefill, due, clause, file.name)


def _inspection_items(file: StructureFile, inspection: InspectionDue) -> Iterator[OpenItem]:
    """Yield an item for an inspection, unless it is due after the notice period."""
    kind, due, why = inspection
    if due and due - timedelta(days=file.rules.settings.notice) > file.as_of:
        return
    urgency = Urgency.OVERDUE if due and due < file.as_of else Urgency.DUE
    message = f"{kind.capitalize()} inspection due" + (f" {due}" if due else "") + f"{why}."
    clause = LISTS["inspections"][kind]["clause"]
    typed = {"inspection": kind}
    yield _item(file, f"{kind}_inspection_due", urgency, message, "inspections", clause, typed, due)


def _hazard_items(file: StructureFile) -> Iterator[OpenItem]:
    """Yield a call for emergency action on each hazard that is still open."""
    clause = CLAUSES["evaluation"]
    for defect, finding in open_hazards(file):
        message = f"Act at once: {defect.description} is a hazard to third parties."
        typed = {
            "name": "",
            "measure": EMERGENCY,
            "defects": defect.name,
            "plan": "",
            "started": "",
        }
        seen = day_of(finding.date)
        yield _item(
            file, "immediate_action", Urgency.DANGER, message, "actions", clause, typed, seen
        )


def _is_covered(actions: Iterable[Action], day: date) -> bool:
    """Say whether any of these actions had not ended before a day, nor failed its tests."""
    sound = (one for one in actions if not one.has_failed)
    return any(not one.finished or day_of(one.finished) >= day for one in sound)


def _severity_items(file: StructureFile, defect: Defect) -> Iterator[OpenItem]:
    """List an open defect that is rated severe or worse, or in words that cannot be ranked."""
    if not defect.is_open:
        return
    typed = {"name": "", "defects": defect.name}
    severe = find_severe_rating(defect, file.inspections)
    if severe and not _is_covered(list_answers(defect, severe), day_of(severe.date)):
        message = f"{defect.description} is rated {severe.severity}. Plan an action."
        if not is_severe(defect.severity):
            message += " Or evaluate the inspection that rated it lower."
        yield _item(file, "severe_defect", Urgency.FAILED, message, "actions", OWNERS_GUIDE, typed)
    if unknown := [word for word in defect.last_given("severity") if not rank_severity(word)]:
        message = f"{defect.description}: {explain_unknown(unknown[0])}"
        typed = defect.prefill | {"severity": ""}
        id = "severity_unknown"
        yield _item(file, id, Urgency.MISSING, message, "inspections", OWNERS_GUIDE, typed)


def _missing_threshold_items(file: StructureFile, defect: Defect) -> Iterator[OpenItem]:
    """List an open defect whose measurement nothing judges, and ask for the threshold."""
    name = find_unjudged_measure(defect.since_repair, file.structure)
    if not (name and defect.is_open):
        return
    read = (one for one in defect.since_repair if getattr(one, name))
    day, value = max((day_of(one.date), getattr(one, name)) for one in read)
    if _is_covered(defect.actions, day):
        return
    what = name.replace("_", " ")
    size = file.rules.show.exact(value, MEASURES[name])
    message = f"{defect.description}: {size}, and no {what} threshold to judge it by. Set one."
    clause = CLAUSES["threshold"]
    typed = {f"{name}_threshold": ""}
    yield _item(file, "threshold_missing", Urgency.MISSING, message, "structures", clause, typed)


def _threshold_items(file: StructureFile, track: Measurements) -> Iterator[OpenItem]:
    """Yield an item for a reading past its threshold, unless an action is dealing with it."""
    day, value = track.points[-1]
    if not (track.is_open and track.threshold is not None and track.past(value)):
        return
    still_past = takewhile(lambda point: track.past(point[1]), reversed(track.points))
    first_passed = date.fromordinal(int(min(day for day, _ in still_past))).isoformat()
    answers = [one for one in track.actions if can_answer(one, first_passed)]
    answers = [one for one in answers if not _has_worsened_since(one, track)]
    if _is_covered(answers, date.fromordinal(int(day))):
        return
    read = track.text(value, file.rules.show)
    threshold = track.text(track.threshold, file.rules.show)
    message = f"{track.title}: {read} is past the threshold of {threshold}. Plan an action."
    clause = CLAUSES["threshold"]
    typed = {"name": "", "defects": to_list_name(track.name)}
    yield _item(file, "threshold_passed", Urgency.WATCH, message, "actions", clause, typed)


def _has_worsened_since(action: Action, track: Measurements) -> bool:
    """Say whether the last reading is worse than any that an action was decided on."""
    decided = max(action.planned, action.started)
    if not decided or action.finished:
        return False
    sign = -1 if track.falling else 1
    seen = [sign * value for day, value in track.points if int(day) <= day_of(decided).toordinal()]
    _, latest = track.points[-1]
    return bool(seen) and exceeds(sign * latest, max(seen))


def _maintenance_plan_items(file: StructureFile) -> Iterator[OpenItem]:
    """Yield an item if a structure lacks its category, or an interval that this needs."""
    category = file.structure.category
    if category:
        needed = [f"{kind}_interval" for kind in LISTS["categories"][category]["intervals"]]
        lacking = [name for name in needed if not getattr(file.structure, name)]
        message = f"Category {category}: set its {' and '.join(lacking).replace('_', ' ')}."
    else:
        lacking = ["category"]
        message = "Choose its maintenance category, A to D."
    if lacking:
        id = "maintenance_plan_missing"
        typed = dict.fromkeys(lacking, "")
        yield _item(file, id, Urgency.MISSING, message, "structures", CLAUSES["category"], typed)


def _decision_items(file: StructureFile, inspection: Inspection) -> Iterator[OpenItem]:
    """Yield what an inspection still waits for: a description, an evaluation or a remedy."""
    day = inspection.day
    kind = inspection.kind
    if inspection.undescribed:
        message = f"{kind.capitalize()} inspection of {day} found {inspection.undescribed}."
        typed = {"date": day, "inspection": kind, "finding": ""}
        clause = LISTS["inspections"][kind]["clause"]
        yield _item(file, "finding_undescribed", Urgency.DUE, message, "inspections", clause, typed)
    if inspection.awaits_evaluation:
        question = f"a {DETAILED}" if kind in ("routine", "regular") else REMEDIAL
        changed = " has a new or worse finding" if inspection.is_reopened else ""
        message = f"{kind.capitalize()} inspection of {day}{changed}: decide on {question}."
        clause = CLAUSES["evaluation"]
        typed = {"inspected": day, "inspection": kind}
        yield _item(file, "evaluation_pending", Urgency.DUE, message, "evaluations", clause, typed)
    evaluation = inspection.evaluation
    if evaluation and evaluation.decision == REMEDIAL and not _is_remedy_planned(file, inspection):
        message = f"Plan the remedial action decided on {day_text(evaluation.date)}."
        names = ", ".join(defect.name for defect in file.defects_seen_at(inspection))
        typed = {"name": "", **({"defects": names} if names else {}), "planned": ""}
        clause = CLAUSES["remedy"]
        yield _item(file, "remedial_action_due", Urgency.DUE, message, "actions", clause, typed)


def _is_remedy_planned(file: StructureFile, inspection: Inspection) -> bool:
    """Say whether a remedy was planned. Emergency action and work on other defects do not count."""
    naming = [action for defect in file.defects_seen_at(inspection) for action in defect.actions]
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
        clause = LISTS["actions"][action.measure]["clause"]
        told = f"{action.name}: {message}"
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
