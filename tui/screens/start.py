"""The first screen. It loads nothing of the library that it can do without, to show at once."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fieldkit.version import __version__
from fieldkit.views.blocks import columns_of
from tui.screens.base.list_screen import Batch, ListScreen
from tui.widgets.keybar import Action
from tui.widgets.rows import Row


class Start(ListScreen):
    """A project is one file that holds a job's tendons, pulls, tests and inspections. Start a new
    one, or look round the demo: it is a fresh copy each time, so nothing can be spoilt."""

    def __init__(self) -> None:
        super().__init__("fieldkit", columns_of("", ""))

    def corner_text(self) -> str:
        return super().corner_text() or f"prestressed concrete records, {__version__}"

    def refresh_page(self) -> None:
        self.rows.place = 0
        self.rows.wanted = ""
        self.refill()

    def batches(self) -> Iterator[Batch]:
        """Yield the recent projects, and then a row for each key."""
        recent = self.kit.memory.texts("recent").items()
        rows = [Row((name, at), partial(self.kit.open_project, Path(at))) for at, name in recent]
        notes = (
            "Start a job, or the file of an existing structure",
            "A project file on this laptop or a USB stick",
            "A bridge and a slab in full swing, to try things on",
            "Elongation and gauge target for one tendon, with no project",
            "Check that this laptop is fit for a job",
        )
        labels = ("New project", "Open a project", "Demo", "Calculator", "Doctor")
        runs = (action.run for action in self.actions())
        rows += [Row((label, note), run) for label, note, run in zip(labels, notes, runs)]  # noqa: B905
        yield rows, 1.0

    def choose(self, subject: Any) -> None:
        subject()

    def actions(self) -> Sequence[Action]:
        return [
            Action("f2", "New", self.kit.routes.new_project),
            Action("f3", "Open", self._ask_for_project),
            Action("f4", "Demo", self.open_demo),
            Action("f5", "Calculator", self.kit.routes.calculator),
            Action("f6", "Doctor", self.kit.routes.doctor),
            Action("f10", "Quit", self.app.exit),
            Action("escape", "", lambda: self.say("F10 quits.")),
        ]

    def _ask_for_project(self) -> None:
        from tui.screens.base.prompts import FilePrompt

        help = "A .fieldkit file. The arrows step through the folder, and F3 browses."
        self.kit.open_page(FilePrompt("Open a project", help, self.kit.open_project, "Open"))

    def open_demo(self) -> None:
        """Make the demo in a folder that goes when it is closed, and open it."""
        from fieldkit.changes.demo import create_demo
        from tui.screens.base.busy import ProgressScreen

        folder = TemporaryDirectory(prefix="fieldkit-", ignore_cleanup_errors=True)
        path = Path(folder.name, "fieldkit-demo.fieldkit")
        opened = partial(self.kit.open_project, path, folder)
        self.kit.open_page(
            ProgressScreen(
                "Making the demo", lambda _: create_demo(path).close(), lambda _: opened()
            )
        )
