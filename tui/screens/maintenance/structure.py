"""A structure's page, its trends and its history."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from fieldkit.maintenance import history
from fieldkit.pages.structure import construction_entries, defects_table, trend_blocks
from fieldkit.project.kinds import KINDS
from fieldkit.project.status import sort_worst_first
from fieldkit.project.stock import assess_structure
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.record import Record
from fieldkit.views.blocks import Block, Note, Table, columns_of
from tui.screens.base.list_screen import Batch, ListScreen, Menu, Option, in_batches
from tui.screens.base.page import ReadingScreen
from tui.screens.maintenance.photos import PhotoFolder
from tui.screens.maintenance.walk_round import FindingForm
from tui.screens.record_page import correct
from tui.screens.record_routes import add, resolve
from tui.widgets.keybar import Action
from tui.widgets.rows import Row


class StructurePage(ReadingScreen):
    """One structure: what is due, any restriction in force, its plan and its defects. F3 goes to
    what is due. F5 plots each defect and monitored series against its threshold, and F6 tells its
    whole life in order. F8 attaches photos, and F9 prints its report or its sheet to carry."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._structure = name

    def _due(self) -> list[OpenItem]:
        return sort_worst_first(
            assess_structure(self.job, self.job.structure(self._structure)).items
        )

    def blocks(self) -> Iterator[Block]:
        file = self.job.structure(self._structure)
        yield from history.restriction_notes(file)
        yield Table("", columns_of("Open", ""), [(one.urgency, one.message) for one in self._due()])
        yield defects_table(file)
        yield history.particulars(file)

    def _add(self, kind: str) -> None:
        add(self.kit, kind, {"structure": self._structure})

    def actions(self) -> Sequence[Action]:
        app = self.kit
        name = self._structure
        printed = {"write": "inspection", "structure": name}
        return [
            Action("f2", "Inspect", partial(self._add, "inspections")),
            Action("f3", "Due", self._list_due),
            Action("f4", "Action", partial(self._add, "actions")),
            Action("f5", "Trends", lambda: app.open_page(Trends(name))),
            Action("f6", "History", lambda: app.open_page(History(name))),
            Action("f7", "Plan", self._change),
            Action("f8", "More", lambda: app.open_page(Menu(name, self._more()))),
            Action("f9", "Print", partial(app.routes.export, "", printed)),
        ]

    def _list_due(self) -> None:
        due = (
            (one.urgency.mark, one.message, partial(resolve, self.kit, one)) for one in self._due()
        )
        self.kit.open_page(Menu(f"Due on {self._structure}", due, "Nothing is due."))

    def _change(self) -> None:
        def renamed(saved: Record) -> None:
            self.heading = self._structure = saved.describe()

        correct(self.kit, self.job.structure(self._structure).structure, renamed)

    def _attach_folder(self) -> None:
        given = {"structure": self._structure}
        inspections = self.job.structure(self._structure).inspections
        form = PhotoFolder(given | ({"date": inspections[-1].day} if inspections else {}))
        self.kit.open_page(form)

    def _more(self) -> Iterator[Option]:
        """Yield the options of the More menu."""
        given = {"structure": self._structure}
        yield "Add a finding", "To an inspection", lambda: self.kit.open_page(FindingForm(given))
        yield "Attach a photo", "Or a document", partial(self._add, "attachments")
        yield "Attach a folder of photos", "And give each its defect", self._attach_folder
        yield "Evaluate an inspection", "", partial(self._add, "evaluations")
        yield "Log a monitoring reading", "", partial(self._add, "monitoring")
        for cls in KINDS.values():
            if cls.kind.scope == "structure" and cls.kind.name != "structures":
                yield (
                    cls.kind.title,
                    "As entered: add, correct or void",
                    partial(self.kit.routes.record_log, cls, self._structure),
                )


class Trends(ReadingScreen):
    """Each measured defect and monitored series, with its threshold, its rate, and the date on
    which the trend reaches the threshold. F2 changes between a straight line and the square root of
    time, which suits damage that slows as it goes. Too few readings give no prediction."""

    def __init__(self, name: str) -> None:
        super().__init__(f"Trends of {name}")
        self._structure = name
        self._rooted = False

    def blocks(self) -> Iterable[Block]:
        blocks = list(trend_blocks(self.job.structure(self._structure), self._rooted))
        return blocks or [Note("No defect has been measured, and nothing is monitored.")]

    def actions(self) -> Sequence[Action]:
        return [Action("f2", "Linear" if self._rooted else "Square root of time", self._switch)]

    def _switch(self) -> None:
        self._rooted = not self._rooted
        self.pane.renew()


class History(ListScreen):
    """The structure's life in order, from the flags of its construction to today. Type to search.
    Enter shows a line whole. The workbook has the same history as a sheet to print."""

    detailed = True

    def __init__(self, name: str) -> None:
        columns = history.TIMELINE_COLUMNS
        super().__init__(f"History of {name}", columns, "Nothing has been recorded yet.")
        self._structure = name

    def batches(self) -> Iterator[Batch]:
        job = self.job
        built: list[history.HistoryLine] = []
        members = job.members_of(self._structure)
        for at, member in enumerate(members):
            built += construction_entries(job.review(member, job.store))
            yield (), at / len(members)
        rows = history.timeline(job.structure(self._structure), built).rows
        yield from in_batches(Row(cells, cells[-1]) for cells in rows)

    def details(self, row: Row) -> Iterator[Block]:
        yield Note(row.subject)

    def choose(self, subject: Any) -> None:
        self.kit.open_page(ReadingScreen(self.heading, lambda: [Note(subject)]))
