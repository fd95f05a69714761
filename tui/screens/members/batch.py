"""The grout batch calculator."""

from collections.abc import Iterable, Sequence

from fieldkit.errors import InputError
from fieldkit.grouting.quantities import BatchQuestion, batch_answer
from fieldkit.schema.fields import Field
from fieldkit.schema.names import same_name
from fieldkit.views.blocks import Block, Note
from tui.screens.base.filling import Filling
from tui.screens.base.page import Reader


class Calculator(Filling):
    """Type the bags in a batch for the most water that they may take. Name a member, or one of its
    tendons, for the volume and the bags that its ducts need. Nothing here is saved."""

    previewed = True
    saving = "Working"

    def __init__(self) -> None:
        super().__init__("Batch calculator")

    def fields(self) -> Sequence[Field]:
        return list(BatchQuestion.fields.values())

    def _answer(self, typed: dict[str, str]) -> list[Block]:
        asked = self.parsed(BatchQuestion, typed)
        if not (asked.bags or asked.member):
            return [Note("Type the number of bags, a member, or both.")]
        tendons = [
            one
            for one in (self.job.review(asked.member).file.tendons if asked.member else ())
            if one.type == "bonded" and (not asked.tendon or same_name(one.tendon, asked.tendon))
        ]
        return batch_answer(asked, tendons, self.rules)

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        try:
            return self._answer(typed)
        except InputError as error:
            return [Note(f"No answer yet. {error.faults[0]}.")]

    def submit(self, typed: dict[str, str]) -> None:
        answer = self._answer(typed)
        self.kit.go(Reader(self.heading, lambda: answer))

    @property
    def has_unsaved_text(self) -> bool:
        return False
