"""Corrections and voidings: all of them on one sheet, and a reading's on the page to be signed."""

from collections import defaultdict

from fieldkit.export.selection import ExportFilter
from fieldkit.pages import corrections
from fieldkit.pages.findings import withdrawn_table
from fieldkit.project.job import Job
from fieldkit.review.member_file import MemberFile
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record
from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Table
from fieldkit.workbook.model import ListSheet, TabGroup

CORRECTIONS = "Corrections"
_ON_A_RECORD = ("Entered", "Subject", "Action", "By", "Change", "Reason")


class Changes:
    def __init__(self, job: Job, selected: ExportFilter, show: Display) -> None:
        self._job = job
        self._selected: list[list[Cell]] = []
        self._by_scope: dict[tuple[type[Record], str], list[list[Cell]]] = defaultdict(list)
        for before, after in corrections.all_corrections(job):
            row = corrections.version_row(job, before, after, show)
            versions = [job.store.names.apply_renames(one) for one in (before, after)]
            if any(map(selected.includes_record, versions)):
                self._selected.append(row)
            for scope in {one.scope() for one in versions}:
                self._by_scope[type(after), scope].append(row)

    def sheet(self) -> ListSheet:
        return ListSheet(CORRECTIONS, TabGroup.LOGS, _in_order("", self._selected))

    def withdrawn(self, file: MemberFile) -> Table:
        return withdrawn_table(self._job, file.name)

    def table_for(self, cls: type[Record], file: MemberFile) -> Table:
        rows = self._by_scope.get((cls, name_key(file.name)), [])
        return _in_order("Changed after it was first entered", rows).select_columns(_ON_A_RECORD)


def _in_order(title: str, rows: list[list[Cell]]) -> Table:
    return Table(title, corrections.COLUMNS, sorted(rows, key=lambda row: str(row[0])))
