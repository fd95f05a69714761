"""The engineer's workbook: at most ten sheets, whatever the size of the job, and none empty."""

from collections.abc import Iterator, Sequence

from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.export.analysis import deviation_charts
from fieldkit.export.calculation_sheets import CalculationSheets
from fieldkit.export.changes import Changes
from fieldkit.export.record_sheets import sheets_of_kind
from fieldkit.export.row_links import RowIndex
from fieldkit.export.selection import ExportFilter
from fieldkit.export.summary import waits_on_site
from fieldkit.maintenance.records import Finding
from fieldkit.pages import tables
from fieldkit.progress import Progress
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.views.blocks import Cell, Table, columns_of
from fieldkit.workbook.model import ListSheet, PageSheet, Sheet, TabGroup

_LOGS = (tables.FLAGS, tables.STRESSING, tables.STRENGTH, tables.GROUTING)
_WAITING = columns_of("Subject", "Waits for", "State", "Due", "What is needed", "Clause")


def review_sheets(
    job: Job, selected: ExportFilter, rules: Rules, progress: Progress
) -> Iterator[Sheet]:
    """Yield the sheets. The first tab comes last, once the rows that it links to are known."""
    rows: dict[str, list[tables.Row]] = {log.title: [] for log in _LOGS}
    items: list[OpenItem] = []
    pulls: list[Neighbour] = []
    calculation, places = CalculationSheets(rules.show), RowIndex()
    for own, done, total, review, _ in status.gather_items(job, None, selected.members, rules):
        items += own if review else filter(selected.includes_item, own)
        if review:
            progress("Judging", done, total)
            for log in _LOGS:
                rows[log.title] += selected.rows_of(log, review)
            pulls += (
                one for one in tables.neighbours_in(review) if selected.includes_date(one.date)
            )
            calculation.add_member(review.file)

    lists = [
        ListSheet(log.title, TabGroup.LOGS, Table("", log.columns, rows[log.title]), log.key_count)
        for log in _LOGS
    ]
    lists += sheets_of_kind(Finding, job, selected, rules.show)
    lists += Changes(job, selected, rules.show).sheet(), *calculation.sheets()
    if charts := list(deviation_charts(pulls)):
        about = "Measured against expected elongation, by tendon, jack, coil and member."
        yield PageSheet("Charts", TabGroup.RECORDS, "Elongation deviations", about, charts)
    for sheet in (one for one in lists if one.table.rows):
        places.index_sheet(sheet)
        yield sheet._replace(may_split=False)
    yield _waiting_sheet(status.condense_items(status.sort_worst_first(items)), places)


def _waiting_sheet(items: Sequence[OpenItem], places: RowIndex) -> ListSheet:
    rows: list[list[Cell]] = [
        [
            places.link(item),
            "the site" if waits_on_site(item) else "the engineer",
            item.urgency,
            item.due,
            item.message,
            item.clause,
        ]
        for item in sorted(items, key=waits_on_site)
    ]
    if all(map(waits_on_site, items)):
        rows.insert(0, [None, "the engineer", None, None, "Nothing waits for the engineer.", None])
    return ListSheet("For the engineer", TabGroup.OVERVIEW, Table("", _WAITING, rows))
