"""The quick calculator."""

from collections.abc import Container, Iterable, Sequence
from dataclasses import replace

from fieldkit.errors import InputError
from fieldkit.forms import quick_calculator
from fieldkit.forms.pending_record import needed_fields
from fieldkit.pages.tendon import plan_page
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.record import Field
from fieldkit.stressing.schedule import Tendon
from fieldkit.views.blocks import Block
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen


class Calculator(FormScreen):
    """The elongation of one tendon, with friction and anchor set, and its gauge target. The answer
    shows as soon as there is enough to go on. F10 shows the working and the force along the
    tendon. Nothing here is saved."""

    previewed = True
    saving = "Working"

    def __init__(self) -> None:
        super().__init__("Calculator")
        settings = super().rules.settings
        self.begin({"units": settings.units, "type": "bonded"}, ["units"] if self.kit.job else [])
        self._own_rules = settings.rules

    @property
    def rules(self) -> Rules:
        try:
            return quick_calculator.rules_of(
                self._with_rules(self.form.settled_values() if self.form.key else self.form.values)
            )
        except InputError:
            return Rules()

    def _with_rules(self, typed: dict[str, str]) -> dict[str, str]:
        return {**typed, "rules": typed.get("rules") or self._own_rules}

    def fields(self) -> Sequence[Field]:
        return [
            replace(s, default=self._own_rules) if s.name == "rules" else s
            for s in quick_calculator.FIELDS
        ]

    def needed(self) -> Container[str]:
        return needed_fields(Tendon, self.form.values)

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        return quick_calculator.answer_so_far(self._with_rules(typed))

    def submit(self, typed: dict[str, str]) -> None:
        typed = self._with_rules(typed)
        answer = quick_calculator.quick_answer(typed)[:-1]
        rules = quick_calculator.rules_of(typed)
        blocks = [*answer, *plan_page(quick_calculator.quick_plan(typed), rules)]
        self.kit.open_page(ReadingScreen("Working", lambda: blocks, rules.show))
