"""Corrections and voidings, all on one sheet."""

from fieldkit.export.selection import ExportFilter
from fieldkit.pages import corrections
from fieldkit.project.job import Job
from fieldkit.units.display import Display
from fieldkit.views.blocks import Table
from fieldkit.workbook.model import ListSheet, TabGroup

CORRECTIONS = "Corrections"


def corrections_sheet(job: Job, selected: ExportFilter, show: Display) -> ListSheet:
    """Return every change to the selected records, oldest first."""
    rows = []
    for before, after in corrections.all_corrections(job):
        versions = map(job.store.names.apply_renames, (before, after))
        if any(map(selected.includes_record, versions)):
            rows.append(corrections.version_row(job, before, after, show))
    rows.sort(key=lambda row: str(row[0]))
    return ListSheet(CORRECTIONS, TabGroup.LOGS, Table("", corrections.COLUMNS, rows))
