"""A structure's key facts, and its history as a timeline."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from fieldkit.maintenance.checks import action_checks
from fieldkit.maintenance.due import next_due
from fieldkit.maintenance.records import (
    LISTS,
    Action,
    Attachment,
    Evaluation,
    Finding,
)
from fieldkit.maintenance.structure_file import Inspection, StructureFile
from fieldkit.rules.check import FAIL, WATCH, Verdict, select_flagged
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Record
from fieldkit.units.dates import day_text
from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import Block, Cell, Facts, Note, Table, columns_of, date_cell
from fieldkit.views.records import describe_fields, facts_of

TIMELINE_COLUMNS = columns_of("Date", "What", "Flag", "Record")


class Entry(NamedTuple):
    """One line of a structure's timeline."""

    date: str
    what: str
    text: str
    verdict: Verdict | None = None


def structure_facts(file: StructureFile) -> list[Block]:
    """Return the restrictions in force, then the structure's details and next inspections."""
    structure = file.structure
    items: list[tuple[str, Cell]] = facts_of(structure, file.source, ("structure", "category"))
    if structure.category:
        category = LISTS["categories"][structure.category]
        items.insert(
            0, ("Category", f"{structure.category}, {category['name']}: {category['guidance']}")
        )
    items += [
        (f"Next {kind}", due) for kind in ("routine", "regular") if (due := next_due(file, kind))
    ]
    restrictions = [
        Note(f"Restriction in force since {day_text(action.started)}: {action.plan}", WATCH)
        for action in file.in_force("usage restriction")
    ]
    return [*restrictions, Facts("", items)]


def timeline(file: StructureFile, construction: Iterable[Entry]) -> Table:
    """Return the structure's history in date order, including the `construction` entries."""
    entries = [*construction]
    if file.structure.completed:
        entries.append(Entry(file.structure.completed, "completed", "Construction was completed."))
    entries += [
        Entry(i.date, i.incident, i.notes or "It affected this structure.") for i in file.incidents
    ]
    for inspection in file.inspections:
        entries += _inspection_entries(inspection, file)
    for decided in file.records(Evaluation):
        day = day_text(decided.inspected)
        text = f"On the inspection of {day}: {decided.decision}. {decided.reason}"
        entries.append(Entry(decided.date, "evaluation", _add_author(text, decided)))
    entries += _monitoring_entries(file)
    for action in file.actions:
        entries += _action_entries(action, file.rules.show)
    for item in file.records(Attachment):
        text = ", ".join(filter(None, (item.file, item.caption, item.defect)))
        entries.append(Entry(item.date, "attached", text))
    # Stable, so a day keeps its natural order. A proposal has no date yet, and comes last.
    entries.sort(key=lambda entry: (entry.what.endswith("proposed"), day_text(entry.date)))
    rows = [[date_cell(day_text(one.date)), one.what, one.verdict, one.text] for one in entries]
    return Table("History", TIMELINE_COLUMNS, rows)


def finding_details(finding: Finding, show: Display) -> str:
    """Describe a finding's measurements and notes, without what or where it is."""
    left_out = (
        "structure",
        "date",
        "inspection",
        "by",
        "checklist",
        "finding",
        "location",
        "hazard",
    )
    return describe_fields(finding, show, left_out)


def finding_text(finding: Finding, show: Display) -> str:
    """Describe a finding in full: what, where, any hazard, and its details."""
    hazard = "HAZARD to third parties" if finding.hazard else ""
    what = " at ".join(filter(None, (finding.finding, finding.location)))
    return "; ".join(filter(None, (what, hazard, finding_details(finding, show))))


def _add_author(text: str, record: Record) -> str:
    by = getattr(record, "by", "")
    return f"{text} ({by})" if by else text


def _inspection_entries(inspection: Inspection, file: StructureFile) -> Iterator[Entry]:
    day, what = inspection.day, f"{inspection.kind} inspection"
    general = [item for item in inspection.findings if not item.is_defect]
    told = (
        text
        for item in general
        for text in (item.location, item.checklist, finding_details(item, file.rules.show))
    )
    remarks = [text for text in told if text]
    if remarks or not inspection.defects:
        found = f"Found {inspection.undescribed}" if inspection.undescribed else ""
        opening = [] if inspection.defects else [found or "No defect recorded"]
        yield Entry(day, what, _add_author(". ".join([*opening, *remarks]), inspection.findings[0]))
    for finding in inspection.defects:
        text = _add_author(finding_text(finding, file.rules.show), finding)
        yield Entry(day, what, text, FAIL if finding.hazard else None)


def _monitoring_entries(file: StructureFile) -> Iterator[Entry]:
    """Yield each series' first and last reading. The others appear only on its plot."""
    for series, own in file.monitored_series():
        for at in sorted({0, len(own) - 1}):
            read = f"{format_significant(own[at].value)} {series.unit}".strip()
            text = f"{series.series}: {read}, reading {at + 1} of {len(own)}."
            yield Entry(own[at].date, "monitoring", text)


def _action_entries(action: Action, show: Display) -> Iterator[Entry]:
    name = action.name + (f", for {join_names(action.defects, 20)}" if action.defects else "")
    outcome = ("execution", "test_results", "tests_passed", "made_good")
    known = ("structure", "name", "measure", "defects", "planned", "started", "finished", "by")
    plan = describe_fields(action, show, (*known, *outcome))
    flags = {check.id: check for check in select_flagged(action_checks(action))}
    if not (action.planned or action.started):
        yield Entry("", f"{action.measure} proposed", f"{name}: {plan}")
    if action.planned:
        yield Entry(action.planned, f"{action.measure} planned", f"{name}: {plan}")
    if action.started:
        flag = flags.get("plan")
        text = ". ".join(
            filter(None, (name, "" if action.planned else plan, flag and flag.message))
        )
        yield Entry(action.started, f"{action.measure} begun", text, flag.verdict if flag else None)
    if action.finished:
        flag = flags.get("quality_tests")
        told = describe_fields(
            action, show, [field for field in action.fields if field not in outcome]
        )
        text = _add_author(". ".join(filter(None, (name, told))), action)
        ending = "finished" if action.is_works else "ended"
        yield Entry(
            action.finished, f"{action.measure} {ending}", text, flag.verdict if flag else None
        )
