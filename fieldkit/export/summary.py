"""The workbook's first page: what is done, what is flagged, and what waits for the engineer."""

from collections.abc import Iterator, Mapping, Sequence

from fieldkit.export.selection import Selection
from fieldkit.export.stock import STOCK_SHEET
from fieldkit.export.tally import Tally
from fieldkit.maintenance.standing import Standing
from fieldkit.pages.stock_costs import describe_cost
from fieldkit.project.job import Job
from fieldkit.rules.open_item import OpenItem, Urgency
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Override, changes_the_rules
from fieldkit.schema.names import format_count
from fieldkit.units.dates import today
from fieldkit.views.blocks import Cell, Link, Note, Table, columns_of
from fieldkit.views.records import field_text
from fieldkit.workbook.model import ListSheet, PageSheet, Part, TabGroup

Linked = tuple[OpenItem, Cell]

OPEN_ITEMS = "Open items"
_FLAGGED = "flagged"
_ENGINEER = "engineer"
_SITE = "site"
# Each list's title, and what stands for it when it is empty.
_LISTS = {
    _FLAGGED: ("What is flagged", "No flag is open."),
    _ENGINEER: ("What waits for the engineer", "No approval or decision is waiting."),
    _SITE: ("What waits on site", ""),
}
_ROWS_ON_THE_PAGE = 17  # Of the three lists together.
_STRUCTURES_ON_THE_PAGE = 3
_ROWS_AROUND_THE_STOCK = 4  # Its title, headings and cost.
_ENGINEERS_RECORDS = ("approvals", "evaluations", "actions")
_KEY = (
    "A watch needs a second look, an incomplete lacks evidence, and a fail broke a limit. An "
    "answered flag keeps its verdict. The pages to sign are on the green tabs."
)


def summary_sheet(
    job: Job, rules: Rules, selection: Selection, tally: Tally, items: Sequence[Linked]
) -> PageSheet:
    """Return the workbook's first page: progress, the neediest structures and what is open."""
    done = tally.table()
    parts: list[Part] = [done if done.rows else Note("No work has been recorded yet.")]
    lists = {name: [one for one in items if _list_of(one[0]) == name] for name in _LISTS}
    neediest = _neediest_structures(tally.stock)
    rows_left = _ROWS_ON_THE_PAGE
    if neediest.rows:
        parts += neediest, describe_cost(tally.stock)
        rows_left -= len(neediest.rows) + _ROWS_AROUND_THE_STOCK
    room = _share_out_rows({name: len(own) for name, own in lists.items()}, rows_left)
    parts += (part for name in _LISTS for part in _short_list(name, lists[name], room[name]))
    told = "; ".join(_override(one, job, rules) for one in job.store.load(Override))
    overridden = f"Limits that the project sets in place of the code's: {told}.\n" if told else ""
    if count := sum(map(changes_the_rules, rules.specification)):
        specified = format_count(count, "rule")
        overridden += f"The project's specification sets {specified}: see the sheet Settings.\n"
    parts.append(Note(overridden + _KEY))
    subtitle = (
        f"Summary of {selection.describe()}, as it stands on {today()}. Rules: {rules.title}."
    )
    return PageSheet("Summary", TabGroup.OVERVIEW, job.name, subtitle, parts)


def _neediest_structures(ranked: Sequence[Standing]) -> Table:
    """Return the first few structures that have an open defect, each with its worst."""
    affected = [(rank, one) for rank, one in enumerate(ranked, 1) if one.defects]
    rows: list[list[Cell]] = [
        [
            rank,
            Link(one.structure.full_name, STOCK_SHEET, rank + 1),
            one.explain_rank(today()),
            one.defects[0].description,
        ]
        for rank, one in affected[:_STRUCTURES_ON_THE_PAGE]
    ]
    columns = columns_of("Rank", "Structure", "Reason", "Worst defect")
    return Table(f"Structures with open defects ({len(affected)})", columns, rows)


def _override(override: Override, job: Job, rules: Rules) -> str:
    value = field_text(override, Override.fields["value"], rules.show, job.store)
    return f"{override.limit} {value} ({override.reason})"


def _list_of(item: OpenItem) -> str:
    if item.id == "awaiting_strength":  # Young concrete fails, and needs only time.
        return _SITE
    if item.remedy == "dispositions" or item.id == "threshold_passed":
        return _FLAGGED
    if item.urgency <= Urgency.FAILED:
        return _FLAGGED
    return _ENGINEER if item.remedy in _ENGINEERS_RECORDS else _SITE


def waits_on_site(item: OpenItem) -> bool:
    """Return whether an item needs work on site, and no decision from the engineer."""
    return _list_of(item) == _SITE


def _share_out_rows(wanted: Mapping[str, int], rows: int) -> dict[str, int]:
    """Return how many rows each list gets on the page. The site's gets half as many."""
    given = dict.fromkeys(wanted, 0)
    turns = (_FLAGGED, _ENGINEER, _SITE, _FLAGGED, _ENGINEER) * _ROWS_ON_THE_PAGE
    for name in turns:
        if given[name] < wanted[name] and sum(given.values()) < rows:
            given[name] += 1
    return given


def _short_list(name: str, items: Sequence[Linked], most: int) -> Iterator[Part]:
    """Yield one of the summary's lists, cut to `most` rows with a link to the rest."""
    title, if_empty = _LISTS[name]
    shown = items if len(items) <= most else items[: most - 1]
    # The clause of a later edition, in brackets, is left to the row that the item links to.
    rows: list[list[Cell]] = [
        [item.urgency, link, item.message, item.clause.split(" [")[0]] for item, link in shown
    ]
    if left := len(items) - len(shown):
        more = Link(f"{left} more", OPEN_ITEMS, 1)
        rows.append([None, more, f"The sheet {OPEN_ITEMS} lists them all.", None])
    if rows:
        columns = columns_of("State", "Subject", "What is needed", "Clause")
        yield Table(f"{title} ({len(items)})", columns, rows)
    elif if_empty:
        yield Note(if_empty)


def open_items_sheet(items: Sequence[Linked]) -> ListSheet:
    columns = columns_of("Subject", "State", "List", "Due", "Clause", "What is needed")
    rows: list[list[Cell]] = [
        [link, item.urgency, _list_of(item), item.due, item.clause, item.message]
        for item, link in items
    ]
    return ListSheet(OPEN_ITEMS, TabGroup.OVERVIEW, Table("", columns, rows))
