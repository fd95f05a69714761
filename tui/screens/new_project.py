"""Starting a project."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from fieldkit.errors import FileError, refuse
from fieldkit.files import PROJECT_SUFFIX
from fieldkit.forms.ranges import PlanRanges, set_ranges
from fieldkit.project.job import Job
from fieldkit.rules.settings import Settings
from fieldkit.schema.record import Field
from tui.screens.base.files import path_of, short_path
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.prompts import QuestionScreen


class NewProject(FormScreen):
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
        """Create and open the project, and ask for any tolerances that its rules leave open."""
        if not typed.get("name", "").strip():
            raise refuse("name", "is needed")
        path = path_of(typed.get("file", "").strip() or self._usual_file())
        path = path if path.suffix == PROJECT_SUFFIX else Path(f"{path}{PROJECT_SUFFIX}")
        try:
            Job.create(path, {name: typed[name] for name in ("name", "rules", "units")}).close()
        except FileError as error:
            raise refuse("file", str(error).rstrip(".")) from None
        self.kit.open_project(path)
        self.kit.page.say(f"Created {short_path(path)}.")
        if why := self.job.rules.method("ask_at_setup"):
            heading = "The plans' tolerances"
            self.kit.open_page(
                QuestionScreen(heading, PlanRanges, partial(set_ranges, self.job), help=why)
            )
            self.kit.page.say(f"{why} Esc keeps the usual ones for now.")
