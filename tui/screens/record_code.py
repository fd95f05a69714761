"""Checking the code on a printed record."""

from collections.abc import Sequence

from fieldkit.errors import refuse
from fieldkit.export.record_code import CodeAnswer, check_code
from fieldkit.rules.check import FAIL, PASS
from fieldkit.schema.record import Field
from fieldkit.views.blocks import Note
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen

_CODE = Field("text", "code", "record code", "At the foot of each page.", required=True)


class RecordCodeForm(FormScreen):
    """Type the code from a printed record to learn whether that record still stands. If it does
    not, the answer lists what has changed since it was printed."""

    saving = "Check"
    warns_on_leaving = False

    def __init__(self) -> None:
        super().__init__("Verify a printed record")

    def fields(self) -> Sequence[Field]:
        return [_CODE]

    def submit(self, typed: dict[str, str]) -> None:
        """Check the code, and show whether its record still stands."""
        if not (code := typed.get("code", "").strip()):
            raise refuse("code", "is needed")

        def show(answer: CodeAnswer) -> None:
            first, *details = answer.lines
            notes = [Note(first, PASS if answer.stands else FAIL), *map(Note, details)]
            self.kit.open_page(ReadingScreen(f"Record code {code}", lambda: notes))

        work = on_own_connection(self.job, lambda job, _: check_code(job, code))
        self.kit.open_page(ProgressScreen("Checking the code", work, show))
