"""The whole stock by rank, and what is done with a selection of it."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Any

from fieldkit.maintenance.records import Structure
from fieldkit.maintenance.standing import Standing, end_of_next_month
from fieldkit.pages import stock, stock_costs
from fieldkit.pages.stock_filter import DUE_SOON, StockFilter
from fieldkit.project.structure_names import has_few_structures
from fieldkit.schema.names import format_count
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Cell, Note, columns_of
from tui.screens.base.list_screen import PAUSE, Batch, ListScreen, Menu, in_batches
from tui.screens.base.page import ReadingScreen
from tui.screens.maintenance.selection_forms import ask_for_incident, ask_to_evaluate_clean
from tui.screens.maintenance.structure import StructurePage
from tui.widgets.keybar import Action
from tui.widgets.rows import Row, Rows, SearchableRow

_COLUMNS = columns_of("Rank", "Structure", "Road", "Reason")
_WIDE_COLUMNS = [
    *columns_of("Rank", "Structure", "Road", "Chainage", "Next"),
    stock.COST,
    _COLUMNS[-1],
]
_WIDE = 120


class _StockRows(Rows):
    """Rows that a `StockFilter` picks. Each row's subject is its place in that filter."""

    def use_index(self, index: StockFilter) -> None:
        self.index = index
        # Each batch of rows asks again while the list fills.
        self._select = lru_cache(maxsize=1)(lambda wanted: set(index.select(wanted)))

    def filter_rows(self, rows: list[SearchableRow]) -> list[SearchableRow]:
        if not (rows and self.wanted.strip()):
            return list(rows)
        places = self._select(self.wanted)
        return [one for one in rows if one.row.subject in places]

    def search(self, wanted: str) -> None:
        super().search(wanted)
        self.place = 0


class Stock(ListScreen):
    """Every structure, in the order in which it needs you: by hazards, then worst severity,
    thresholds passed, category and days overdue. The reason is beside each. Enter opens one.

    Type to filter, by any word of a name, defect or detail. A road's name picks that road alone.
    To look in one column only, type it first: zone:dhaka, condition:d, severity:critical.

    The keys act on all that the filter shows. F3 lists next month's inspections along each road,
    and F4 the cost of what is open. F5 records a flood or other incident on every one. F7 evaluates
    the clean inspections in one step, and F9 prints or exports. F6 imports a register."""

    detailed = True

    def __init__(self, wanted: str = "") -> None:
        """Open the stock, with a filter already typed if one is `wanted`."""
        self._is_wide = self.app.size.width >= _WIDE
        columns = _WIDE_COLUMNS if self._is_wide else _COLUMNS
        super().__init__("Stock", columns, "There is no structure yet. F6 imports a register.")
        self.rows: _StockRows = _StockRows(columns, self._clicked)
        self.rows.wanted = f"{wanted}, " if wanted else ""

    def batches(self) -> Iterator[Batch]:
        """Rank the structures, index them for the filter, and then yield their rows."""
        self.rows.if_empty = "Ranking the structures."
        if not has_few_structures(self.job.store):
            yield PAUSE, 0.0  # Going through a big stock begins with a long step.
        ranked: list[Standing] = []
        for share in stock.survey_stock(self.job, ranked):
            yield (), 0.6 * share
        # A filter's meaning depends on every road, so all are indexed before any is listed.
        index = StockFilter(today())
        for standing in ranked:
            index.add(standing)
            yield (), 0.6 + 0.2 * len(index.standings) / len(ranked)
        self.rows.use_index(index)
        rows = (Row(self._cells(at + 1, one), at) for at, one in enumerate(ranked))
        yield from in_batches(rows, 0.9)

    def _cells(self, rank: int, standing: Standing) -> list[Cell]:
        structure = standing.structure
        cells: list[Cell] = [str(rank), structure.full_name, structure.road]
        if self._is_wide:
            cells += structure.chainage, standing.next_date, standing.estimated_cost or None
        return [*cells, standing.explain_rank(today())]

    def _standing(self, place: int) -> Standing:
        return self.rows.index.standings[place]

    def _selection(self) -> list[Standing]:
        return [self._standing(one.row.subject) for one in self.rows.matching]

    def details(self, row: Row) -> Iterator[Block]:
        standing = self._standing(row.subject)
        yield Note(stock.summarise_standing(standing, today()))
        if standing.defects:
            yield Note(f"Worst defect: {standing.defects[0].description}.")
        particulars = stock.list_particulars(standing)
        yield Note("; ".join(f"{label}: {value}" for label, value in particulars.items()))

    def choose(self, subject: Any) -> None:
        self.kit.open_page(StructurePage(self._standing(subject).name))

    def actions(self) -> Sequence[Action]:
        app = self.kit
        importing = Action("f6", "Import", partial(app.routes.import_file, Structure))
        # Half a list must never be taken for the selection.
        if self.is_loading or not self.rows.current:
            return [importing]
        wanted = self.rows.wanted.strip()
        inspected = {"structure": self._standing(self.subject).name}
        return [
            Action("f2", "Inspect", partial(app.routes.add_record, "inspections", inspected)),
            Action("f3", "Due", lambda: app.open_page(NextMonth(self._selection(), wanted))),
            Action("f4", "Cost", lambda: app.open_page(Costs(self._selection()))),
            Action("f5", "Incident", lambda: ask_for_incident(app, self._selection())),
            importing,
            Action("f7", "Evaluate", lambda: ask_to_evaluate_clean(app, self._selection())),
            Action(
                "f9",
                "Print",
                partial(app.routes.export, "", {"write": "stock", "matching": wanted}),
            ),
        ]


class NextMonth(ListScreen):
    """The inspections that are overdue or fall due by the end of next month, in order of road and
    chainage. Enter records one. F9 prints a sheet to carry for each.

    An old structure's initial inspection has no date, and is not here."""

    def __init__(self, standings: Sequence[Standing], wanted: str) -> None:
        heading = f"To inspect by {end_of_next_month(today())}"
        super().__init__(heading, stock.DUE_COLUMNS, "No inspection is due by then.")
        self._standings = standings
        self._wanted = wanted
        self._saves_when_opened = self.job.saves

    def batches(self) -> Iterator[Batch]:
        standings = self._standings
        if self.job.saves != self._saves_when_opened:
            fresh: list[Standing] = []
            for share in stock.survey_stock(self.job, fresh):
                yield (), share
            names = {one.name for one in standings}
            standings = [one for one in fresh if one.name in names]
        yield from in_batches(Row(cells, one) for one, cells in stock.due_rows(standings, today()))

    def choose(self, subject: Any) -> None:
        first = subject.due_by(end_of_next_month(today()))[0]
        given = {"structure": subject.name, "inspection": first.kind}
        self.kit.routes.add_record("inspections", given)

    def actions(self) -> Sequence[Action]:
        chosen = {"write": "walk", "matching": f"{self._wanted}, {DUE_SOON}".lstrip(", ")}
        printing = Action("f9", "Sheets to carry", partial(self.kit.routes.export, "", chosen))
        return [printing] if self.rows.total else []


class Costs(ReadingScreen):
    """The inspectors' estimates for the open defects of the structures that the stock showed. A
    defect counts once, at its latest estimate. F2 adds them up by another column."""

    def __init__(self, standings: Sequence[Standing]) -> None:
        super().__init__(f"Cost of what is open on {format_count(len(standings), 'structure')}")
        self._standings = standings
        self._label = "road"

    def blocks(self) -> Iterator[Block]:
        yield stock_costs.describe_cost(self._standings)
        yield stock_costs.cost_by_severity(self._standings)
        yield stock_costs.cost_by_particular(self._standings, self._label)

    def actions(self) -> Sequence[Action]:
        return [Action("f2", "Add up by", self._choose_label)]

    def _choose_label(self) -> None:
        labels = dict.fromkeys(
            label for one in self._standings for label in stock.list_particulars(one)
        )
        options = ((label, "", partial(setattr, self, "_label", label)) for label in labels)
        self.kit.open_page(Menu("Add up by", options, "These structures have no details."))
