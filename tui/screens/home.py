"""The project's home screen: what is open, worst first."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from typing import Any

from fieldkit.maintenance.records import Structure
from fieldkit.project import status
from fieldkit.rules.open_item import OpenItem, Urgency
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Note, columns_of
from tui.screens.base.list_screen import Batch, ListScreen, in_batches
from tui.screens.stressing.drafts import Drafts
from tui.widgets.keybar import Action
from tui.widgets.rows import Row


class Home(ListScreen):
    """Everything that waits for someone, worst first. Enter opens the screen that resolves it. Type
    a member's name, or any word, to search.

    The crew works under F2. An inspector logs cylinders under F3, grout under F4, and a structure's
    inspections under F5. F6 shows each member's place in its chain, and F7 has every log, with the
    flags for the engineer. F9 writes the workbook. Tendons, jacks and settings are under F10.

    F8 lists all that the app can do: type a word to find it, or the name of a member, tendon
    or structure."""

    detailed = True

    def __init__(self) -> None:
        columns = columns_of("", "What", "Waiting for")
        super().__init__("Open items", columns, "Nothing is open.")
        self._shown: object = None

    def refresh_page(self) -> None:
        shown = (today(), [draft[:2] for draft in Drafts(self.session.memory).all()])
        if shown != self._shown:
            self.mark_stale()
        self._shown = shown
        super().refresh_page()
        if fault := self.session.backup_fault:
            self.show_error(fault)

    def corner_text(self) -> str:
        if self.rows.wanted or self.is_loading:
            return super().corner_text()
        settings = self.job.rules.settings
        return f"{self.job.name} · {settings.rules}, {settings.units}"

    def batches(self) -> Iterator[Batch]:
        job, items = self.job, list[OpenItem]()
        yield self._first_steps(), 0.0
        for found, done, total, _ in status.gather_items(job):
            items += found
            yield map(self._row, status.condense_items(found)), done / (total or 1)
        ordered = status.condense_items(status.sort_worst_first(items))
        yield (), 1.0
        self.rows.clear(job.rules.show)
        yield self._first_steps(), 1.0
        yield from in_batches(map(self._row, ordered))

    def _row(self, item: OpenItem) -> Row:
        return Row((item.urgency, item.subject, item.message), item)

    def _first_steps(self) -> Iterator[Row]:
        store = self.job.store
        for draft in Drafts(self.session.memory).all():
            told = f"A pull is half typed ({draft.task.describe()}): Enter goes on with it."
            resume = partial(self.kit.routes.resume_pull, draft)
            yield Row((Urgency.DUE, f"{draft.member} {draft.task.tendon}", told), resume)

        def adding(label: str, note: str, kind: str) -> Row:
            return Row(("START", label, note), partial(self.kit.routes.add_record, kind))

        is_empty = not (store.has_any(Tendon) or store.has_any(Structure))
        if is_empty:
            yield adding("Add a tendon", "Type one in, then copy it into a run.", "tendons")
            importing = partial(self.kit.routes.import_file, Tendon)
            yield Row(("START", "Import tendons", "From CSV or Excel."), importing)
            yield adding("Add a structure", "To keep its maintenance file.", "structures")
        if not store.has_any(Jack) and (is_empty or store.has_any(Tendon)):
            yield adding("Add a jack", "With its gauge and calibration.", "jacks")

    def details(self, row: Row) -> Iterable[Block]:
        item = row.subject
        if not isinstance(item, OpenItem):
            return [Note("Enter opens this step. F1 explains any screen.")]
        clause = f" ({item.clause})" if item.clause else ""
        return [Note(f"{item.subject}: {item.message}{clause}")]

    def choose(self, subject: Any) -> None:
        if isinstance(subject, OpenItem):
            self.kit.routes.resolve_item(subject)
        else:
            subject()

    def actions(self) -> Sequence[Action]:
        app = self.kit
        return [
            Action("f2", "Stress", app.routes.stress),
            Action("f3", "Strength", partial(app.routes.menu, "Strength")),
            Action("f4", "Grout", partial(app.routes.menu, "Grout")),
            Action("f5", "Inspect", partial(app.routes.menu, "Inspect")),
            Action("f6", "Board", partial(app.routes.verdict_log, "Board")),
            Action("f7", "Logs", partial(app.routes.menu, "Logs")),
            Action("f8", "Find", app.routes.find),
            Action("f9", "Export", app.routes.export),
            Action("f10", "Set-up", partial(app.routes.menu, "Set-up")),
            Action("ctrl+q", "Quit", self.quit_app),
            Action("escape", "", lambda: self.say("Ctrl+Q quits. F10 has Close the project.")),
        ]
