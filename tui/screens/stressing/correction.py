"""Correcting a saved pull, on the screen where it was typed."""

from collections.abc import Iterator, Sequence

from fieldkit.forms import turns
from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.forms.turns import Crew
from fieldkit.schema.record import Field
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.schedule import Tendon
from tui.screens.record_form import WHY
from tui.screens.stressing.crew import CrewForm
from tui.screens.stressing.pull_form import PullForm
from tui.widgets.keybar import Action


class Correction(PullForm):
    """For a slip in typing: change what was wrong, and say why. The old readings stay on record.
    F9 corrects the jack, the method, the name or the date. If the tendon was pulled again, that is
    a restress and not a correction."""

    def __init__(self, member: str, tendon: Tendon, pull: Pull) -> None:
        super().__init__("Correct a pull", member)
        self._saved_by = turns.crew_of(pull)
        self.start_entry(turns.correction_task(tendon, pull), self._saved_by)
        self.begin(self.entry.saved_text())

    def fields(self) -> Sequence[Field]:
        return [*super().fields(), WHY]

    def own_actions(self) -> Iterator[Action]:
        yield from super().own_actions()
        yield Action("f9", "Jack", self._change_crew)

    def _change_crew(self) -> None:
        entry = self.entry
        self.kit.open_page(CrewForm(entry.file, entry.tendon, self._with_crew, entry.crew))

    def _with_crew(self, crew: Crew) -> None:
        method = self.entry.crew.method
        self.start_entry(self.entry.task, crew)
        if crew.method != method:
            self.begin(self.entry.saved_text())

    def after_saving(self, entry: PullEntry, saved: Verdicts) -> str:
        self.kit.back()
        return ""

    @property
    def has_unsaved_text(self) -> bool:
        return super().has_unsaved_text or self.entry.crew.values() != self._saved_by.values()
