"""Checking the laptop from the app."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fieldkit.rules.check import Check
from fieldkit.schema.record import Field
from fieldkit.views.blocks import Checks
from tui.checkup import KEYPAD_FIGURE, check_keypad, run_checks
from tui.screens.base.busy import ProgressScreen
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen

_HELP = f"Type {KEYPAD_FIGURE} on the numeric keypad, or on the main keys if there is none."
_KEYPAD = Field("text", "keypad", f"type {KEYPAD_FIGURE}", _HELP, required=True)


class Doctor(FormScreen):
    """Checks this laptop before a job: the keypad, the published examples, a project, a workbook
    and a PDF, the locks and any sync in the project's folder, the clock, the free space and the
    window. It changes no project."""

    saving = "Check"

    def __init__(self) -> None:
        super().__init__("Check this laptop")

    def fields(self) -> Sequence[Field]:
        return [_KEYPAD]

    def submit(self, typed: dict[str, str]) -> None:
        """Run the checks on this laptop, and show them worst first."""
        app = self.kit
        keypad = check_keypad(typed.get("keypad", "").strip())

        def show(checks: list[Check]) -> None:
            worst_first = sorted([keypad, *checks], key=lambda one: -one.verdict)
            app.back_then(
                lambda: app.open_page(
                    ReadingScreen(self.heading, lambda: [Checks("", worst_first)])
                )
            )

        place = app.job.path if app.job else Path.cwd()
        app.open_page(ProgressScreen("Checking", partial(run_checks, place, self.app.size), show))
