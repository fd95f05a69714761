"""The engineer's workbook: at most twelve sheets, whatever the size of the job, and none empty."""

from collections import defaultdict
from collections.abc import Iterator

from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.export.analysis import deviation_charts
from fieldkit.export.calculation_sheets import CalculationSheets
from fieldkit.export.changes import corrections_sheet
from fieldkit.export.record_sheets import sheets_of_kind
from fieldkit.export.reply_sheet import ReplySheet
from fieldkit.export.row_links import RowIndex
from fieldkit.export.selection import ExportFilter
from fieldkit.maintenance.records import Finding
from fieldkit.pages import grout_tables, tables
from fieldkit.progress import Progress
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.views.blocks import Table
from fieldkit.workbook.model import ListSheet, PageSheet, Sheet, TabGroup

_LOGS = (tables.FLAGS, tables.STRESSING, tables.STRENGTH, tables.GROUTING)
_GROUT_LOGS = (grout_tables.READINGS, grout_tables.CUBES, grout_tables.VENTS)


def review_sheets(
    job: Job, selected: ExportFilter, rules: Rules, progress: Progress
) -> Iterator[Sheet]:
    """Yield the sheets. The first tab comes last, once the rows that it links to are known."""
    rows: dict[str, list[tables.Row]] = defaultdict(list)
    items: list[OpenItem] = []
    pulls: list[Neighbour] = []
    calculation = CalculationSheets(rules.show)
    places = RowIndex()
    reply = ReplySheet(job, rules)
    for own, done, total, review, _ in status.gather_items(job, None, selected.members, rules):
        items += own if review else filter(selected.includes_item, own)
        if not review:
            reply.add_others([item for item in own if selected.includes_item(item)])
        else:
            reply.add_member(review, own)
            progress("Judging", done, total)
            for log in (*_LOGS, *_GROUT_LOGS):
                rows[log.title] += selected.rows_of(log, review)
            pulls += (
                one for one in tables.neighbours_in(review) if selected.includes_date(one.date)
            )
            calculation.add_member(review.file)

    lists = [
        ListSheet(log.title, TabGroup.LOGS, Table("", log.columns, rows[log.title]), log.key_count)
        for log in _LOGS
    ]
    readings, *afterwards = (
        Table(log.title, log.columns, rows[log.title]).without_blanks() for log in _GROUT_LOGS
    )
    lists.append(ListSheet(readings.title, TabGroup.LOGS, readings._replace(title=""), keys=2))
    lists += sheets_of_kind(Finding, job, selected, rules.show)
    lists += corrections_sheet(job, selected, rules.show), *calculation.sheets()
    if charts := list(deviation_charts(pulls)):
        about = "Measured against expected elongation, by tendon, jack, coil and member."
        yield PageSheet("Charts", TabGroup.RECORDS, "Elongation deviations", about, charts)
    for sheet in (one for one in lists if one.table.rows):
        places.index_sheet(sheet)
        yield sheet._replace(may_split=False)
    if filled := [table for table in afterwards if table.rows]:
        about = "What was found of the grout once it had set."
        yield PageSheet("Cubes and vents", TabGroup.LOGS, "Grout cubes and vents", about, filled)
    yield reply.sheet(status.condense_items(status.sort_worst_first(items)), places)
