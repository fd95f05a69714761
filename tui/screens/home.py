"""The project's home screen: what must stop, each person's work, and how far the job has come."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle, islice
from typing import Any

from rich.text import Text
from textual.widget import Widget

from fieldkit.errors import FieldkitError
from fieldkit.maintenance.records import Structure
from fieldkit.members.records import Member
from fieldkit.pages.dashboard import CREW, ROLES, Dashboard, Task, summarise_tasks
from fieldkit.project.structure_names import has_few_structures
from fieldkit.rules.open_item import Urgency
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import today
from fieldkit.views.blocks import Block, Note, columns_of
from tui.screens.base.list_screen import PAUSE, Batch, ListScreen
from tui.screens.stressing.drafts import Drafts
from tui.widgets.keybar import Action
from tui.widgets.progress_bars import progress_lines
from tui.widgets.rows import Row
from tui.widgets.text_widget import Lines

_STOP = "STOP"
_FIRST_STEPS = "Three steps to a first pull"


def _count_lines(tasks: Iterable[Task]) -> int:
    """Count tasks, with one that stands for many structures as all of its items."""
    return sum(task.size if task.stock_filter else 1 for task in tasks)


class Home(ListScreen):
    """Dangers and fails come first, then the work of the crew, the inspector and the engineer.
    Enter on a line opens the screen that resolves it, and on a heading lists all of that work. Type
    a member's name, or any word, to search everything that is open.

    The crew works under F2. An inspector logs cylinders under F3, grout under F4, and a structure's
    inspections under F5. F6 shows each member's place in its chain, or with no members, the stock
    of structures. F7 has every log, with the flags for the engineer. F9 writes the workbook.
    Tendons, jacks and settings are under F10.

    F8 lists all that the app can do: type a word to find it, or the name of a member, tendon
    or structure."""

    detailed = True

    def __init__(self) -> None:
        super().__init__("Today", columns_of("", "", "", ""), "Nothing is open.")
        self._board = Dashboard()
        self._own_rows = list[Row]()
        self._bars = Lines(self._progress_lines, "steps")
        self._shown: object = None
        self._is_searching = False

    def body(self) -> Iterable[Widget]:
        return [self.rows, self._bars, *list(super().body())[1:]]

    def _progress_lines(self, width: int) -> Iterable[Text]:
        return progress_lines(self._board.steps, width)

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
        """Gather the project's tasks, yielding only the progress, and then list them."""
        self._board = Dashboard()
        self._own_rows = [*self._draft_rows()]
        board = Dashboard()
        self.rows.if_empty = "Checking the records. The keys below work meanwhile."
        for step, share in enumerate(board.gather(self.job)):
            if step == 0 and not has_few_structures(self.job.store):
                yield PAUSE, share  # Going through a big stock begins with a long step.
            yield (), share
        self._board = board
        self._bars.repaint()
        self._list_rows()

    def _list_rows(self) -> None:
        """Show the overview or, during a search, every task. Only then are all the rows made."""
        rows = self.rows
        tasks = self._board.tasks
        self._is_searching = bool(rows.wanted)
        rows.clear(self.show)
        if self._is_searching:
            rows.extend([*self._first_steps()[1:], *self._own_rows, *map(self._row, tasks)])
            rows.search(rows.wanted)
        else:
            listed = [*self._first_steps(), *self._overview(tasks)]
            rows.extend(listed)
            # A half-typed pull is taken up first, though a stop stands above it.
            places = [at for at, row in enumerate(listed) if not row.is_heading]
            rows.place = min(places, key=lambda at: listed[at] not in self._own_rows, default=0)
        self.renew_details()

    def _overview(self, tasks: Sequence[Task]) -> Iterator[Row]:
        """Yield a heading for the stops and for each role, with as many tasks as there is room."""
        if not (tasks or self._own_rows):
            return
        groups = {_STOP: [task for task in tasks if task.is_stop]}
        groups |= {role: [task for task in tasks if task.role == role] for role in ROLES}
        waiting = {
            name: [task for task in own if name == _STOP or not task.is_stop]
            for name, own in groups.items()
        }
        room = self._room() - len(groups) + (not groups[_STOP]) - len(self._own_rows)
        shown = dict.fromkeys(groups, 0)
        for name in islice(cycle([_STOP, *groups]), 5 * max(room, 1)):
            if shown[name] < len(waiting[name]) and sum(shown.values()) < max(room, 1):
                shown[name] += 1
        for name, own in groups.items():
            if name == _STOP and not own:
                continue
            count = _count_lines(own)
            told = f"{count:,} to deal with first" if name == _STOP else summarise_tasks(own)
            hidden = waiting[name][shown[name] :]
            more = _count_lines(hidden)
            cells = (name, told or "nothing waits", f"{more:,} more" if more else "", "")
            yield Row(cells, partial(self._search, name), is_heading=True, is_alarm=name == _STOP)
            yield from self._own_rows if name == CREW else ()
            yield from map(self._row, waiting[name][: shown[name]])

    def _room(self) -> int:
        """Return the lines that are left for rows, below any first steps."""
        width, height = self.app.size
        bars = len(list(self._progress_lines(width - 2)))
        return height - bars - len(self._first_steps()) - (7 if width < 120 else 8)

    def _row(self, task: Task) -> Row:
        item = task.item
        keywords = f"{task.role}: {f'{_STOP}: ' * task.is_stop}{item.message} {task.keywords}"
        cells = (item.urgency, task.lead(today()), item.subject, task.headline)
        return Row(cells, task, keywords)

    def _draft_rows(self) -> Iterator[Row]:
        for draft in Drafts(self.session.memory).all():
            told = f"finish the pull ({draft.task.describe()})"
            cells = (Urgency.DUE, "half typed", f"{draft.member} {draft.task.tendon}", told)
            yield Row(cells, partial(self.kit.routes.resume_pull, draft), f"{CREW}:")

    def _first_steps(self) -> list[Row]:
        """Return the steps to a first pull, while the project lacks tendons or a jack."""
        store = self.job.store
        routes = self.kit.routes
        has_tendons = store.has_any(Tendon)
        has_jack = store.has_any(Jack)
        if (has_tendons and has_jack) or (store.has_any(Structure) and not has_tendons):
            return []
        tendon, jack, structure = (
            partial(routes.add_record, kind) for kind in ("tendons", "jacks", "structures")
        )
        steps = [
            ("1", "Add a tendon", "then copy it into a run", tendon),
            ("or", "Import tendons", "from CSV or Excel", partial(routes.import_file, Tendon)),
            ("2", "Add a jack", "with its gauge and calibration", jack),
            ("3", "Stress", "F2 goes to the jack", routes.stress),
        ]
        done = {"1": has_tendons, "or": has_tendons, "2": has_jack}
        rows = [Row((_FIRST_STEPS, "", "", ""), tendon, is_heading=True)]
        rows += (Row((n, "", label, note), run) for n, label, note, run in steps if not done.get(n))
        if not has_tendons:
            rows.append(Row(("For a structure in service", "", "", ""), structure, is_heading=True))
            rows.append(Row(("", "", "Add a structure", "to keep its inspections"), structure))
            register = partial(routes.import_file, Structure)
            rows.append(Row(("or", "", "Import a register", "of all your structures"), register))
        return rows

    def _search(self, name: str) -> None:
        self.rows.search(f"{name}:")

    def press(self, key: str, typed: str = "") -> None:
        super().press(key, typed)
        if self._is_searching != bool(self.rows.wanted) and not self.is_loading:
            self._list_rows()
            self.repaint_frame()

    def on_resize(self) -> None:
        if self.kit.job and not (self.is_loading or self._is_searching):
            with suppress(FieldkitError):  # The next key reports it.
                self._list_rows()

    def details(self, row: Row) -> Iterable[Block]:
        if isinstance(row.subject, Task):
            item = row.subject.item
            clause = f" ({item.clause})" if item.clause else ""
            return [Note(f"{item.subject}: {item.message}{clause}")]
        if row.is_heading and row.cells[1]:
            return [Note(f"{row.cells[0]}: {row.cells[1]}. Enter lists them all.")]
        return [Note("Enter opens this step. F1 explains any screen.")]

    def choose(self, subject: Any) -> None:
        if not isinstance(subject, Task):
            subject()
        elif subject.stock_filter:
            self.kit.routes.stock(subject.stock_filter)
        else:
            self.kit.routes.resolve_item(subject.item)

    def _board_or_stock(self) -> Action:
        """Return F6, which shows the stock in a project that has only structures."""
        routes = self.kit.routes
        with suppress(FieldkitError):  # The other keys must work if the file cannot be read.
            if self.job.store.has_any(Structure) and not self.job.store.has_any(Member):
                return Action("f6", "Stock", routes.stock)
        return Action("f6", "Board", partial(routes.verdict_log, "Board"))

    def actions(self) -> Sequence[Action]:
        app = self.kit
        return [
            Action("f2", "Stress", app.routes.stress),
            Action("f3", "Strength", partial(app.routes.menu, "Strength")),
            Action("f4", "Grout", partial(app.routes.menu, "Grout")),
            Action("f5", "Inspect", partial(app.routes.menu, "Inspect")),
            self._board_or_stock(),
            Action("f7", "Logs", partial(app.routes.menu, "Logs")),
            Action("f8", "Find", app.routes.find),
            Action("f9", "Export", app.routes.export),
            Action("f10", "Set-up", partial(app.routes.menu, "Set-up")),
            Action("ctrl+q", "Quit", self.quit_app),
            Action("escape", "", lambda: self.say("Ctrl+Q quits. F10 has Close the project.")),
        ]
