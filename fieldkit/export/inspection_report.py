"""A structure's report to BNBC Part C: what is due, findings, photos, trends and history."""

from collections.abc import Iterable, Sequence

from fieldkit.export.selection import ExportFilter
from fieldkit.export.structure_record import SIGNATURES, inspection_parts
from fieldkit.maintenance import history
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages.structure import structure_blocks, trend_blocks
from fieldkit.pdf.model import Section
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.review.structure_replay import standing_structure_items
from fieldkit.rules.open_item import OpenItem
from fieldkit.views.blocks import Note, Table, columns_of
from fieldkit.workbook.model import NewPage, Part


def open_items_table(items: Iterable[OpenItem]) -> Table:
    """Return what is still open, worst first."""
    ordered = status.condense_items(status.sort_worst_first(items))
    rows = [(one.urgency, one.subject, one.due, one.message, one.clause) for one in ordered]
    columns = columns_of("State", "Subject", "Due", "What is needed", "Clause")
    return Table("What is open", columns, rows).without_blanks()


def inspection_report(
    job: Job,
    file: StructureFile,
    selected: ExportFilter,
    construction: Sequence[history.Entry] = (),
) -> Section:
    """Return a structure's report. The dates choose its inspections, and nothing else."""
    items = standing_structure_items(file, bool(job.members_of(file.name)))
    parts: list[Part] = [*structure_blocks(file), open_items_table(items)]
    parts.append(NewPage("Inspections and their evaluation"))
    none = "within these dates" if file.inspections else "yet"
    parts += inspection_parts(file, selected, job) or [Note(f"No inspection is recorded {none}.")]
    if trends := list(trend_blocks(file, rooted=False)):
        parts += [NewPage("Trends"), *trends]
    parts += history.timeline(file, construction).without_blanks(), SIGNATURES
    subtitle = f"Maintenance record to BNBC 9.6, as of {file.as_of}."
    if selected.has_dates:
        subtitle += f" Inspections shown: {selected.selection.describe()}."
    return Section(f"Inspection report on {file.name}", subtitle, parts)
