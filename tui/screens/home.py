"""The project's home screen: what is open, worst first."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fieldkit.maintenance.records import Structure
from fieldkit.project import status
from fieldkit.project.showing.digest import digest
from fieldkit.rules.open_item import OpenItem, Urgency
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Note, columns_of
from tui.screens.base.listing import Batch, Listing
from tui.screens.stressing.drafts import Drafts
from tui.widgets.keybar import Action
from tui.widgets.rows import Row


class Home(Listing):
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

    def arrive(self) -> None:
        assert self.kit.session
        shown = (today(), [draft[:2] for draft in Drafts(self.kit.session.memory).all()])
        if shown != self._shown:
            self.outdate()
        self._shown = shown
        super().arrive()
        if fault := self.kit.session.backup_fault:
            self.complain(fault)

    def corner(self) -> str:
        searching = self.rows.wanted or self.is_filling
        return super().corner() if searching else f"{self.job.name} · {self.rules_name}"

    @property
    def rules_name(self) -> str:
        settings = self.job.rules.settings
        return f"{settings.rules}, {settings.units}"

    def batches(self) -> Iterator[Batch]:
        job, items = self.job, list[OpenItem]()
        yield self._first_steps(), 0.0
        names = job.member_names()
        for at, name in enumerate(names):
            own = digest(job, name).items
            items += own
            yield map(self._row, status.condensed(own)), at / len(names)
        for item in status.project_items(job, job.store, today(), list(items)):
            items.append(item)
            yield (), 1.0
        yield (), 1.0
        items += status.conflict_items(job)
        yield (), 1.0
        ordered = status.condensed(status.worst_first(items))
        yield (), 1.0
        self.rows.clear(job.rules.show)
        yield self._first_steps(), 1.0
        for start in range(0, len(ordered), 200):
            yield map(self._row, ordered[start : start + 200]), 1.0

    def _row(self, item: OpenItem) -> Row:
        return Row((item.urgency, item.subject, item.message), item)

    def _first_steps(self) -> Iterator[Row]:
        assert self.kit.session
        app, store = self.kit, self.job.store
        for draft in Drafts(self.kit.session.memory).all():
            told = f"A pull is half typed ({draft.task.describe()}): Enter goes on with it."
            resume = app.opener("stressing.choosing.resume", draft)
            yield Row((Urgency.DUE, f"{draft.member} {draft.task.tendon}", told), resume)
        steps = []
        if not store.has_any(Tendon) and not store.has_any(Structure):
            steps += [
                (
                    "Add a tendon",
                    "Type one in, then copy it into a run.",
                    app.opener("adding.add", "tendons"),
                ),
                (
                    "Import tendons",
                    "From CSV or Excel.",
                    app.opener("importing.Import", Tendon),
                ),
                (
                    "Add a structure",
                    "To keep its maintenance file.",
                    app.opener("adding.add", "structures"),
                ),
            ]
        if not store.has_any(Jack) and (steps or store.has_any(Tendon)):
            steps.append(
                ("Add a jack", "With its gauge and calibration.", app.opener("adding.add", "jacks"))
            )
        yield from (Row(("START", label, note), run) for label, note, run in steps)

    def details(self, row: Row) -> Iterable[Block]:
        item = row.subject
        if not isinstance(item, OpenItem):
            return [Note("Enter opens this step. F1 explains any screen.")]
        return [Note(f"{item.subject}: {item.message}" + f" ({item.clause})" * bool(item.clause))]

    def choose(self, subject: Any) -> None:
        if isinstance(subject, OpenItem):
            self.kit.opener("adding.resolve", subject)()
        else:
            subject()

    def actions(self) -> Sequence[Action]:
        app = self.kit
        return [
            Action("f2", "Stress", app.opener("stressing.choosing.stress")),
            Action("f3", "Strength", app.opener("menus.open_menu", "Strength")),
            Action("f4", "Grout", app.opener("menus.open_menu", "Grout")),
            Action("f5", "Inspect", app.opener("menus.open_menu", "Inspect")),
            Action("f6", "Board", app.opener("judged_log.JudgedLog", "Board")),
            Action("f7", "Logs", app.opener("menus.open_menu", "Logs")),
            Action("f8", "Find", app.opener("find.Find")),
            Action("f9", "Export", app.opener("exporting.Export")),
            Action("f10", "Set-up", app.opener("menus.open_menu", "Set-up")),
            Action("ctrl+q", "Quit", self.quit_app),
            Action("escape", "", lambda: self.say("Ctrl+Q quits. F10 has Close the project.")),
        ]
