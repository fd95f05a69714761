"""A structure's report to BNBC Part C: its condition first, then the findings and history."""

from collections.abc import Iterable, Sequence

from fieldkit.export.selection import ExportFilter
from fieldkit.export.structure_record import SIGNATURES, inspection_parts
from fieldkit.maintenance import condition, history
from fieldkit.maintenance.severity import severity_guide
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages.structure import charted_trends, defects_table
from fieldkit.pdf.model import Section
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.project.stock import assess_structure
from fieldkit.rules.open_item import OpenItem
from fieldkit.views.blocks import Note, Table, columns_of
from fieldkit.workbook.model import NewPage, Part

_OPEN_COLUMNS = columns_of("State", "Subject", "Due", "What is needed", "Clause")


def open_items_table(items: Iterable[OpenItem], has_subjects: bool = True) -> Table:
    """Return what is still open, worst first."""
    ordered = status.condense_items(status.sort_worst_first(items))
    rows = [
        (one.urgency, one.subject if has_subjects else "", one.due, one.message, one.clause)
        for one in ordered
    ]
    return Table("What is open", _OPEN_COLUMNS, rows).without_blanks()


def inspection_report(
    job: Job,
    file: StructureFile,
    selected: ExportFilter,
    construction: Sequence[history.HistoryLine] = (),
) -> Section:
    """Return a structure's report. The dates choose its inspections, and nothing else."""
    standing = assess_structure(job, file)
    parts: list[Part] = [
        NewPage("Condition"),
        condition.describe_condition(standing),
        *history.restriction_notes(file),
        NewPage("What changed since the last inspection"),
        *condition.changes_since_last(file),
        NewPage("Decision"),
        *condition.describe_decisions(file, standing),
        open_items_table(standing.items, has_subjects=False),
        NewPage("The structure"),
        history.particulars(file),
        defects_table(file),
    ]
    if any(defect.severity for defect in file.defects):
        parts.append(severity_guide(file.rules.settings))
    parts.append(NewPage("Inspections and their evaluation"))
    none = "within these dates" if file.inspections else "yet"
    inspections = inspection_parts(file, selected, job, newest_first=True)
    parts += inspections or [Note(f"No inspection is recorded {none}.")]
    if trends := charted_trends(file):
        parts += [NewPage("Trends"), *trends]
    parts += history.timeline(file, construction).without_blanks(), SIGNATURES
    subtitle = f"Maintenance record to BNBC 9.6, as of {file.as_of}."
    if selected.has_dates:
        subtitle += f" Inspections shown: {selected.selection.describe()}."
    return Section(f"Inspection report on {file.structure.full_name}", subtitle, parts)
