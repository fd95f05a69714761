"""A member's checklist, answered in one go."""

from collections.abc import Container, Iterable, Sequence
from functools import partial

from fieldkit.forms import checklist_forms
from fieldkit.review.checklists import answer_check
from fieldkit.review.records import CHECKLISTS, ChecklistAnswer
from fieldkit.rules.check import select_flagged, worst
from fieldkit.schema.names import format_count, name_key
from fieldkit.schema.record import Field
from fieldkit.units.dates import today
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.list_screen import Menu
from tui.screens.base.page import Shell
from tui.screens.record_form import WHY
from tui.widgets.keybar import Action


def choose_checklist(app: Shell, member: str, item: str = "") -> None:
    """Open the checklist that has an item or, with none, a menu of them all."""

    def open_one(name: str) -> None:
        app.open_page(Checklist(name, member))

    holding = [name for name, own in CHECKLISTS.items() if item in own["items"]]
    if holding:
        open_one(holding[0])
        return
    options = (
        (name.capitalize(), ", ".join(own["items"]), partial(open_one, name))
        for name, own in CHECKLISTS.items()
    )
    app.open_page(Menu(f"Checklists {member}".strip(), options))


class Checklist(FormScreen):
    """Answer y, n, or na for not applicable. The whole question and its clause stand at the foot of
    the screen. A no is a flag for the engineer. An item left blank stays unanswered."""

    def __init__(self, checklist: str, member: str) -> None:
        super().__init__(f"Checklist: {checklist}")
        self._checklist = checklist
        self._answers_of = ""
        self._before = dict[str, str]()
        given = {"member": member, "date": today().isoformat(), "by": self.kit.name_of("inspector")}
        self.begin(given, ["member", "by"])

    def fields(self) -> Sequence[Field]:
        """Return the checklist's fields. Naming a member fills in the answers that it has."""
        known = ChecklistAnswer.fields
        typed = self.form.values
        items = checklist_forms.checklist_fields(self._checklist)
        if name_key(typed.get("member", "")) != self._answers_of:
            self._answers_of = name_key(typed.get("member", ""))
            given = checklist_forms.answers_given(self.job, self._answers_of)
            own = {key: text for key, text in typed.items() if text != self._before.get(key)}
            self._before = {s.name: given[s.name].answer for s in items if s.name in given}
            self.form.values = typed = self._before | own
        differs = any(typed.get(key) not in ("", was) for key, was in self._before.items())
        fields = [known["member"], known["date"], known["by"], *items, known["notes"]]
        return [*fields, WHY] if differs else fields

    def needed(self) -> Container[str]:
        return {WHY.name}

    def own_actions(self) -> Iterable[Action]:
        return [Action("f5", "Rest yes", self._rest_yes)]

    def _rest_yes(self) -> None:
        self.fill_blanks(checklist_forms.ITEM, "yes")

    def submit(self, typed: dict[str, str]) -> None:
        self.kit.remember_user(typed.get("by", ""), "inspector")
        saved = checklist_forms.save_checklist(self.job, self._checklist, typed)
        checks = [answer_check(answer, self.job.rules) for answer in saved]
        told = f"Saved {format_count(len(saved), 'answer')} for {saved[0].member}."
        self.kit.back()
        self.kit.page.say(
            " ".join([told, *(c.message for c in select_flagged(checks)[:1])]), worst(checks)
        )
