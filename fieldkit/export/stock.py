"""The stock on paper and in the workbook: its table, its costs, and the sheets to carry."""

from collections.abc import Iterator, Sequence
from datetime import date

from fieldkit.errors import FieldkitError
from fieldkit.export.selection import ExportFilter
from fieldkit.export.walk_sheet import walk_sheet
from fieldkit.maintenance.severity import severity_guide
from fieldkit.maintenance.standing import FEW_STRUCTURES, Standing, order_along_roads, rank_stock
from fieldkit.pages import stock, stock_costs
from fieldkit.pdf.model import Section
from fieldkit.progress import Progress, track_progress
from fieldkit.project.job import Job
from fieldkit.project.stock import StockSurvey
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import format_count
from fieldkit.units.dates import today
from fieldkit.views.blocks import Note, Table, columns_of
from fieldkit.views.records import capitalise_label
from fieldkit.workbook.model import ListSheet, NewPage, Part, Sheet, TabGroup

STOCK_SHEET = "Stock"
# Setting pages takes memory in proportion to their number, so a PDF has limits.
MOST_PRINTED_ROWS = 1000
MOST_PRINTED_STRUCTURES = 200
_PRINTED_ROADS = 15


def rank_afresh(
    job: Job, selected: ExportFilter, rules: Rules, progress: Progress
) -> list[Standing]:
    """Return the selected structures by rank, with nothing taken from the cache."""
    survey = StockSurvey(job, None, rules=rules, names=selected.structures)
    return rank_stock(track_progress(survey, "Judging structures", progress, len(survey)), today())


def stock_sheets(ranked: Sequence[Standing]) -> Iterator[tuple[Sheet, str]]:
    """Yield the stock and what is due, each as one table with what the contents say of it."""
    if all(one.out_of_service for one in ranked):
        return
    table = _add_particulars(stock.stock_table(ranked, today()), ranked)
    yield ListSheet(STOCK_SHEET, TabGroup.LOGS, table, keys=2), stock.HOW_IT_IS_RANKED
    due = stock.due_table(ranked, today())
    if due.rows and len(ranked) > FEW_STRUCTURES:
        about = f"{due.title}, in order of road and chainage."
        yield ListSheet("To inspect", TabGroup.LOGS, due._replace(title="")), about


def _add_particulars(table: Table, ranked: Sequence[Standing]) -> Table:
    """Return the table with a column for each further detail, so that Excel can filter by it."""
    particulars = [stock.list_particulars(one) for one in ranked]
    present = {column.label for column in table.columns}
    every = dict.fromkeys(label for own in particulars for label in own if own[label])
    labels = [label for label in every if capitalise_label(label) not in present]
    rows = [[*row, *map(own.get, labels)] for row, own in zip(table.rows, particulars, strict=True)]
    return Table("", [*table.columns, *columns_of(*map(capitalise_label, labels))], rows)


def stock_sections(
    job: Job, selected: ExportFilter, rules: Rules, progress: Progress
) -> Iterator[Section]:
    """Yield the stock by rank, then its costs and what is due."""
    ranked = rank_afresh(job, selected, rules, progress)
    if not ranked:
        return
    day = today()
    parts: list[Part] = [stock_costs.describe_cost(ranked)]
    parts += _cut_to_print(stock.stock_table(ranked, day))
    parts += _cost_parts(ranked, rules)
    parts += _due_parts(ranked, day)
    covered = f"{format_count(len(ranked), 'structure')} of {selected.selection.describe()}"
    yield Section("Stock of structures", f"{covered}, on {day}. {stock.HOW_IT_IS_RANKED}", parts)


def _cut_to_print(table: Table) -> list[Part]:
    """Return as much of a table as a PDF can hold, after a note if that is not all of it."""
    if len(table.rows) <= MOST_PRINTED_ROWS:
        return [table]
    told = (
        f"These are the first {MOST_PRINTED_ROWS:,} of {len(table.rows):,}. "
        "The workbook has them all, and a filter prints one road or district."
    )
    return [Note(told), table._replace(rows=table.rows[:MOST_PRINTED_ROWS])]


def _cost_parts(ranked: Sequence[Standing], rules: Rules) -> list[Part]:
    if not any(one.defects for one in ranked):
        return []
    parts: list[Part] = [NewPage("The cost of what is open"), stock_costs.cost_by_severity(ranked)]
    by_road = stock_costs.cost_by_particular(ranked, "road")
    if len(by_road.rows) > _PRINTED_ROADS:
        title = f"The {_PRINTED_ROADS} dearest of {len(by_road.rows)} roads"
        by_road = Table(title, by_road.columns, by_road.rows[:_PRINTED_ROADS])
    if len(by_road.rows) > 1:
        parts.append(by_road)
    return [*parts, severity_guide(rules.settings)]


def _due_parts(ranked: Sequence[Standing], day: date) -> list[Part]:
    due = stock.due_table(ranked, day)
    return [NewPage(due.title), *_cut_to_print(due._replace(title=""))] if due.rows else []


def walk_sections(
    job: Job, selected: ExportFilter, rules: Rules, progress: Progress
) -> Iterator[Section]:
    """Yield the sheets to carry, along the roads. Of a whole big stock, only those that are due."""
    ranked = rank_afresh(job, selected, rules, progress)
    ranked = [one for one in ranked if not one.out_of_service] or ranked
    if len(ranked) > FEW_STRUCTURES and not selected.selection.matching:
        ranked = [standing for standing, _ in stock.due_rows(ranked, today())] or ranked
    if len(ranked) > MOST_PRINTED_STRUCTURES:
        raise FieldkitError(
            f"That is {len(ranked):,} sheets, and one PDF holds {MOST_PRINTED_STRUCTURES}. Choose "
            "a road or district on the stock screen, or with --matching."
        )
    for standing in track_progress(order_along_roads(ranked), "Writing sheets", progress):
        yield walk_sheet(job, job.structure(standing.name, rules=rules))
