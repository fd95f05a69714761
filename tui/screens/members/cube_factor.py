"""The one question about the cube factor."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from fieldkit.changes.change import Change
from fieldkit.errors import refuse
from fieldkit.project.job import Job
from fieldkit.rules.settings import Settings
from fieldkit.schema.record import Field
from fieldkit.views.blocks import Block, Caution, Note
from tui.screens.base.busy import save_change
from tui.screens.base.form_screen import FormScreen


class CubeFactorForm(FormScreen):
    """The codes give their strengths for cylinders, and none gives a factor for cubes. The answer
    is a project setting, and holds for every member."""

    previewed = True

    def __init__(self) -> None:
        super().__init__("Cube factor")

    def fields(self) -> Sequence[Field]:
        help = "Cylinder strength over cube strength."
        return [replace(Settings.fields["cube_factor"], required=True, help=help)]

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        yield Caution("This job's cubes must be held against a strength for cylinders.")
        yield Note(
            "Give the factor from the contract, or from the engineer. It is asked once, for the "
            "whole project. Esc leaves it on the home screen for later."
        )

    def submit(self, typed: dict[str, str]) -> None:
        factor = self.parse_form(Settings, typed).cube_factor
        if factor is None:
            raise refuse("cube_factor", "is needed")

        def staged(job: Job) -> Change:
            change = Change(job)
            change.set_settings(job.rules.settings.changed(cube_factor=factor))
            return change

        def done() -> None:
            self.kit.back()
            self.kit.page.say(f"The cube factor is now {factor:g}.")

        save_change(self.kit, staged(self.job), staged, done)
