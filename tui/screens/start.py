"""The first screen: recent projects, open, new, demo and the calculator."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fieldkit.errors import FileError, refuse
from fieldkit.project.entering.ranges import PlanRanges, set_ranges
from fieldkit.project.job import Job
from fieldkit.rules.settings import Settings
from fieldkit.schema.fields import Field
from fieldkit.version import __version__
from fieldkit.views.blocks import Column
from tui.screens.asking import AskForFile, Question
from tui.screens.busy import Busy
from tui.screens.files import path_of, short_path
from tui.screens.filling import Filling
from tui.screens.listing import Batch, Listing
from tui.widgets.keybar import Action
from tui.widgets.rows import Row


class Start(Listing):
    """A project is one file that holds a job's tendons, pulls, tests and inspections. Start a new
    one, or look round the demo: it is a fresh copy each time, so nothing can be spoilt."""

    def __init__(self) -> None:
        super().__init__("fieldkit", [Column(""), Column("")])

    def corner(self) -> str:
        return super().corner() or f"prestressed concrete records, {__version__}"

    def arrive(self) -> None:
        self.rows.place, self.rows.wanted = 0, ""
        self.refill()

    def batches(self) -> Iterator[Batch]:
        recent = self.kit.memory.texts("recent").items()
        rows = [Row((name, at), partial(self.kit.open_project, Path(at))) for at, name in recent]
        notes = (
            "Start a job, or the file of an existing structure",
            "A project file on this laptop or a USB stick",
            "A bridge and a slab in full swing, to try things on",
            "Elongation and gauge target for one tendon, with no project",
        )
        labels = ("New project", "Open a project", "Demo", "Calculator")
        runs = (action.run for action in self.actions())
        rows += [Row((label, note), run) for label, note, run in zip(labels, notes, runs)]  # noqa: B905
        yield rows, 1.0

    def choose(self, subject: Any) -> None:
        subject()

    def actions(self) -> Sequence[Action]:
        return [
            Action("f2", "New", lambda: self.kit.go(NewProject())),
            Action("f3", "Open", self._ask_for_project),
            Action("f4", "Demo", self.open_demo),
            Action("f5", "Calculator", self._calculate),
            Action("f10", "Quit", self.app.exit),
            Action("escape", "", lambda: self.say("F10 quits.")),
        ]

    def _ask_for_project(self) -> None:
        help = "A .fieldkit file. The arrows step through the folder, and F3 browses."
        self.kit.go(AskForFile("Open a project", help, self.kit.open_project, "Open"))

    def _calculate(self) -> None:
        from tui.screens.stressing.calculator import Calculator

        self.kit.go(Calculator())

    def open_demo(self) -> None:
        from fieldkit.project.demo import create_demo

        folder = TemporaryDirectory(prefix="fieldkit-", ignore_cleanup_errors=True)
        path = Path(folder.name, "fieldkit-demo.fieldkit")
        opened = partial(self.kit.open_project, path, folder)
        self.kit.go(
            Busy("Making the demo", lambda _: create_demo(path).close(), lambda _: opened())
        )


class NewProject(Filling):
    """The rule set is the code that records are judged by: bnbc is the Bangladesh National Building
    Code, aci323 and aci423 are ACI's recommendations, and aashto is the highway bridge code. All of
    this can be changed later, under Set-up."""

    saving = "Create"

    def __init__(self) -> None:
        super().__init__("New project", {"rules": "bnbc", "units": "si"})

    def _usual_file(self) -> str:
        words = re.sub(r'[\x00-\x20<>:"/\\|?*.]+', "-", self.form.values.get("name", "")).strip("-")
        return f"{words[:60].lower() or 'project'}.fieldkit"

    def fields(self) -> Sequence[Field]:
        known = Settings.fields
        where = f"If blank, {path_of(self._usual_file())}"
        name = replace(known["name"], required=True)
        return [name, known["rules"], known["units"], Field("file", "file", "file", where)]

    def submit(self, typed: dict[str, str]) -> None:
        if not typed.get("name", "").strip():
            raise refuse("name", "is needed")
        path = path_of(typed.get("file", "").strip() or self._usual_file())
        path = path if path.suffix == ".fieldkit" else Path(f"{path}.fieldkit")
        try:
            Job.create(path, {name: typed[name] for name in ("name", "rules", "units")}).close()
        except FileError as error:
            raise refuse("file", str(error).rstrip(".")) from None
        self.kit.open_project(path)
        self.kit.page.say(f"Created {short_path(path)}.")
        if why := self.job.rules.method("ask_at_setup"):
            heading = "The plans' tolerances"
            self.kit.go(Question(heading, PlanRanges, partial(set_ranges, self.job), help=why))
            self.kit.page.say(f"{why} Esc keeps the usual ones for now.")
