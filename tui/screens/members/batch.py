"""The grout batch calculator."""

from collections.abc import Iterable, Sequence

from fieldkit.errors import InputError
from fieldkit.grouting.quantities import BatchQuestion, batch_answer
from fieldkit.schema.record import Field
from fieldkit.views.blocks import Block, Note
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen


class Calculator(FormScreen):
    """Type the bags in a batch for the most water that they may take. Name a member, or one of its
    tendons, for the volume and the bags that its ducts need. Nothing here is saved."""

    previewed = True
    saving = "Working"

    def __init__(self) -> None:
        super().__init__("Batch calculator")

    def fields(self) -> Sequence[Field]:
        return list(BatchQuestion.fields.values())

    def _answer(self, typed: dict[str, str]) -> list[Block]:
        asked = self.parse_form(BatchQuestion, typed)
        bonded = self.job.review(asked.member).file.bonded if asked.member else []
        return batch_answer(asked, bonded, self.rules)

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        try:
            return self._answer(typed)
        except InputError as error:
            return [Note(f"No answer yet. {error.faults[0]}.")]

    def submit(self, typed: dict[str, str]) -> None:
        answer = self._answer(typed)
        self.kit.open_page(ReadingScreen(self.heading, lambda: answer))
