"""A structure's key facts, and its history as a timeline."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.maintenance.checklists import summarise_answers
from fieldkit.maintenance.checks import action_checks
from fieldkit.maintenance.details import split_details
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import (
    LISTS,
    Action,
    Attachment,
    Evaluation,
    Finding,
)
from fieldkit.maintenance.schedule import next_due
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.rules.check import FAIL, WATCH, Verdict, select_flagged
from fieldkit.schema.names import format_count, join_names
from fieldkit.schema.record import Record
from fieldkit.units.dates import day_text, is_year
from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import Block, Cell, Facts, Note, Table, columns_of, date_cell
from fieldkit.views.records import describe_fields, facts_of

TIMELINE_COLUMNS = columns_of("Date", "What", "Flag", "Record")
_SAID_ANOTHER_WAY = ("structure", "category", "condition", "details")
_NOT_DETAILS = "structure date inspection by finding location defect member element hazard".split()


class HistoryLine(NamedTuple):
    """One line of a structure's timeline."""

    date: str
    what: str
    text: str
    verdict: Verdict | None = None


def structure_facts(file: StructureFile) -> list[Block]:
    """Return the restrictions in force, then the structure's details and next inspections."""
    return [*restriction_notes(file), particulars(file)]


def particulars(file: StructureFile) -> Facts:
    """Return the structure's plan, its next inspections and its details."""
    structure = file.structure
    items: list[tuple[str, Cell]] = facts_of(structure, file.source, _SAID_ANOTHER_WAY)
    if structure.condition:
        items.append(("Owner's condition rating", structure.condition))
    if structure.category:
        category = LISTS["categories"][structure.category]
        items.insert(
            0, ("Category", f"{structure.category}, {category['name']}: {category['guidance']}")
        )
    items += [
        (f"Next {kind}", due) for kind in ("routine", "regular") if (due := next_due(file, kind))
    ]
    items += split_details(structure.details).items()
    return Facts("", items)


def restriction_notes(file: StructureFile) -> list[Note]:
    """Return a note of each usage restriction that is in force."""
    return [
        Note(f"Restriction in force since {day_text(action.started)}: {action.plan}", WATCH)
        for action in file.in_force("usage restriction")
    ]


def timeline(file: StructureFile, construction: Iterable[HistoryLine]) -> Table:
    """Return the structure's history in date order, including the `construction` entries."""
    entries = [*construction]
    if file.structure.completed:
        entries.append(
            HistoryLine(file.structure.completed, "completed", "Construction was completed.")
        )
    entries += [
        HistoryLine(i.date, i.incident, i.notes or "It affected this structure.")
        for i in file.incidents
    ]
    for inspection in file.inspections:
        entries += _inspection_entries(inspection, file)
    for decided in file.records(Evaluation):
        day = day_text(decided.inspected)
        text = f"On the inspection of {day}: {decided.decision}. {decided.reason}"
        entries.append(HistoryLine(decided.date, "evaluation", _add_author(text, decided)))
    entries += _monitoring_entries(file)
    for action in file.actions:
        entries += _action_entries(action, file)
    attached: dict[str, list[Attachment]] = defaultdict(list)
    for item in file.attachments:
        attached[day_text(item.date)].append(item)
    entries += (
        HistoryLine(day, "attached", _name_attachments(own, file)) for day, own in attached.items()
    )
    # Stable, so a day keeps its natural order. A proposal has no date yet, and comes last.
    entries.sort(key=lambda entry: (entry.what.endswith("proposed"), day_text(entry.date)))
    rows = [[_day_cell(one.date), one.what, one.verdict, one.text] for one in entries]
    return Table("History", TIMELINE_COLUMNS, rows)


def _day_cell(when: str) -> Cell:
    return when if is_year(when) else date_cell(day_text(when))


def _name_attachments(attached: Sequence[Attachment], file: StructureFile) -> str:
    """Return one attachment's name and subject, or the names of several."""
    if len(attached) > 1:
        return f"{len(attached)} files: {join_names(one.file for one in attached)}"
    (item,) = attached
    defect = file.describe_defect(item.defect, item.date)
    return ", ".join(filter(None, (item.file, item.caption, defect)))


def finding_details(finding: Finding, show: Display) -> str:
    """Describe a finding's measurements and notes, without what or where it is."""
    return describe_fields(finding, show, (*_NOT_DETAILS, "checklist"))


def describe_finding(finding: Finding, file: StructureFile) -> str:
    """Return what was found and where. A label with no place takes that of its defect."""
    if finding.defect and not finding.location:
        return file.describe_defect(finding.defect_name, finding.date)
    return finding.description


def describe_outcome(inspection: Inspection, file: StructureFile) -> str:
    """Say how a visit went, apart from its defects. Return "" if they say it all."""
    if inspection.undescribed:
        return f"Found {inspection.undescribed}"
    if not inspection.was_made:
        return "Not an inspection: every item was skipped"
    if inspection.defects:
        return ""
    then = (defect.as_it_stood(inspection.day) for defect in file.defects)
    if unseen := sum(defect.is_open for defect in then if defect):
        return f"Nothing new, with {format_count(unseen, 'open defect')} not seen again"
    return "Nothing found" if file.open_defects else "No defect recorded"


def _add_author(text: str, record: Record) -> str:
    by = getattr(record, "by", "")
    return f"{text} ({by})" if by else text


def _inspection_entries(inspection: Inspection, file: StructureFile) -> Iterator[HistoryLine]:
    """Yield a line of history for an inspection, and one for each defect that it found."""
    show = file.rules.show
    what = f"{inspection.kind} inspection" if inspection.was_made else "visit"
    remarks = [describe_outcome(inspection, file)]
    for finding in inspection.findings:
        if not finding.is_defect:
            remarks += finding.location, finding.part, summarise_answers(finding.checklist)
            remarks.append(finding_details(finding, show))
    if text := ". ".join(filter(None, remarks)):
        yield HistoryLine(inspection.day, what, _add_author(text, inspection.findings[0]))
    for finding in inspection.defects:
        hazard = "HAZARD to third parties" if finding.hazard else ""
        told = (describe_finding(finding, file), hazard, finding_details(finding, show))
        text = _add_author("; ".join(filter(None, told)), finding)
        yield HistoryLine(inspection.day, what, text, FAIL if finding.hazard else None)


def _monitoring_entries(file: StructureFile) -> Iterator[HistoryLine]:
    """Yield each series' first and last reading. The others appear only on its plot."""
    for series, own in file.monitored_series():
        for at in sorted({0, len(own) - 1}):
            read = f"{format_significant(own[at].value)} {series.unit}".strip()
            text = f"{series.series}: {read}, reading {at + 1} of {len(own)}."
            yield HistoryLine(own[at].date, "monitoring", text)


def _action_entries(action: Action, file: StructureFile) -> Iterator[HistoryLine]:
    """Yield a line of history for each stage that an action has reached."""
    show = file.rules.show
    name = action.name
    if defects := [file.describe_defect(one, action.first_date) for one in action.defects]:
        name += f", for {join_names(defects, 20)}"
    outcome_fields = ("execution", "test_results", "tests_passed", "made_good")
    known = ("structure", "name", "measure", "defects", "planned", "started", "finished", "by")
    plan = describe_fields(action, show, leaving_out=(*known, *outcome_fields))
    flags = {check.id: check for check in select_flagged(action_checks(action))}
    verdicts = {id: check.verdict for id, check in flags.items()}
    if not (action.planned or action.started):
        yield HistoryLine("", f"{action.measure} proposed", f"{name}: {plan}")
    if action.planned:
        yield HistoryLine(action.planned, f"{action.measure} planned", f"{name}: {plan}")
    if action.started:
        sentences = [name]
        if plan and not action.planned:
            sentences.append(plan)
        if "plan" in flags:
            sentences.append(flags["plan"].message)
        text = ". ".join(sentences)
        yield HistoryLine(action.started, f"{action.measure} begun", text, verdicts.get("plan"))
    if action.finished:
        outcome = describe_fields(action, show, leaving_out=action.fields.keys() - outcome_fields)
        text = _add_author(f"{name}. {outcome}" if outcome else name, action)
        what = f"{action.measure} {'finished' if action.is_works else 'ended'}"
        yield HistoryLine(action.finished, what, text, verdicts.get("quality_tests"))
