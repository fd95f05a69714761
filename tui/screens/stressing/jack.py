"""The jack screen: one pull after another, with nothing half typed ever lost."""

from collections.abc import Iterator
from functools import partial

from fieldkit.forms import grid, turns
from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.forms.turns import Crew, PullTask
from tui.screens.base.list_screen import Menu, Option
from tui.screens.base.page import Shell
from tui.screens.stressing.crew import CrewForm, todays_crew
from tui.screens.stressing.drafts import Drafts
from tui.screens.stressing.pull_form import PullForm
from tui.widgets.keybar import Action


class JackScreen(PullForm):
    """Pull to the gauge target. Type what the gauge showed, Enter, the elongation, Enter. The
    verdict shows as you type, and saving opens the next tendon. What is half typed is kept, even
    if the battery dies. On a blank gauge, Space or + confirms the figure that is offered: the last
    tendon's, or the step's target.

    The large band is what the code allows. Under it stand the expected figure and the 5% band:
    outside that is a watch, so read it again. Save what you read, whatever it is. After a fail the
    screen stays on that tendon, and says what to do.

    A ram is read at each stage, datum first, and its band is for the movement since the datum.
    When the ram runs out, type its last reading and press F5 to re-grip. F6 adds a stage.
    Beside each row is the tendon's total, how far out it is, and the total run back to zero force.

    PgUp and PgDn go to other tendons. F2 lists them all, to restress one or to correct or move a
    pull. F7 corrects the pull just saved. F8 throws away what is typed, or with nothing typed,
    shows the member and its concrete. F9 changes the jack, method, end or date."""

    def __init__(self, member: str, task: PullTask, crew: Crew) -> None:
        super().__init__("At the jack", member)
        self._drafts = Drafts(self.session.memory)
        self._reason = ""
        self._last_saved: PullEntry | None = None
        self._turn_to(task, crew)

    def _turn_to(self, task: PullTask, crew: Crew) -> None:
        """Start the form on a pull, from its draft if it has one."""
        draft = self._drafts.of(self.member, task, crew)
        own = draft.restore_crew(crew) if draft else crew
        self.start_entry(task, own)
        self._crew = crew
        self.revealed = set()
        self.unfolded = False
        reason = self._reason if self.entry.hold_point else ""
        self.begin({"reason": reason, **(draft.typed if draft else {})}, ["reason"])
        if draft and own.values() != crew.values():
            self.say(f"This was typed on {draft.began}, and keeps its own jack and date.")

    def go_to(self, task: PullTask) -> None:
        """Open another pull, asking for its jack first if it is another sort of tendon."""
        file = self.job.review(self.member).file
        if crew := todays_crew(self.session, turns.tendon_of(file, task)):
            self._turn_to(turns.adapt_to_crew(file, crew, task), crew)
            self.refresh_page()
        else:
            self.kit.back(arriving=False)
            open_jack(self.kit, self.member, task)

    @property
    def _has_readings(self) -> bool:
        return grid.has_readings(self.form.values)

    @property
    def has_unsaved_text(self) -> bool:
        """Whether notes were typed with no readings. With readings, all is kept as a draft."""
        return not self._has_readings and bool(self.form.values.get("notes"))

    def own_actions(self) -> Iterator[Action]:
        yield from super().own_actions()
        yield Action("f2", "Tendons", self._list_tendons)
        if self._last_saved:
            yield Action("f7", "Correct", self._correct_last)
        if self._has_readings:
            yield Action(
                "f8", "Choices" if self.entry.saved_duplicate else "Clear", self._offer_clearing
            )
        else:
            yield Action("f8", "Member", partial(self.kit.routes.member, self.member))
        yield Action("f9", "Jack", self._change_crew)

    def refresh_page(self) -> None:
        """Catch up with what other screens saved, and put the cursor where typing stopped."""
        task = self.entry.task
        if self.is_stale:
            self.start_entry(task, self.entry.crew)
        if not self._has_readings:  # A screen opened from this one may have begun or made the pull.
            if self._drafts.of(self.member, task, self._crew):
                self._turn_to(task, self._crew)
            elif self.form.key and self.entry.saved_duplicate:
                self._advance()
                return
        fresh = not self.form.key
        super().refresh_page()
        if fresh:  # A draft goes on from where it stopped.
            keys = [key for key in self.form.keys if key not in self.carried]
            filled = [at for at, key in enumerate(keys) if self.form.values.get(key)]
            self.form.go(keys[min(filled[-1] + 1, len(keys) - 1)] if filled else keys[0])

    def changed(self) -> None:
        self._drafts.keep(self.entry, self.form.values)  # First, so that no fault can lose it.
        if self.entry.crew is not self._crew and not self._has_readings:
            self.start_entry(self.entry.task, self._crew)
        if self.session.memory.failed:
            self.show_error(
                "What is half typed cannot be kept on this disk: save each pull at once."
            )
        super().changed()

    def handle_input(self, key: str, typed: str) -> None:
        if key not in ("pageup", "pagedown"):
            super().handle_input(key, typed)
            return
        self.job.reload_if_changed()
        file = self.job.review(self.member).file
        step = 1 if key == "pagedown" else -1
        self.say("")
        self.go_to(turns.adjacent_task(file, self._crew, self.entry.task, step))

    def _offer_clearing(self) -> None:
        entry = self.entry
        options: list[Option] = [("Throw these readings away", "", partial(self._move_text, None))]
        if entry.saved_duplicate:
            number = entry.file.next_pull_number(entry.task.tendon)
            for top_up, how in ((False, "a restress from slack"), (True, "a top-up")):
                again = partial(self._move_text, entry.task._replace(number=number, top_up=top_up))
                options.append((f"Keep them as {how}", "The saved pull stays on record", again))
        self.kit.open_page(Menu(f"{entry.task.tendon}, {entry.task.describe()}", options))

    def _move_text(self, task: PullTask | None) -> None:
        entry = self.entry
        if task:
            moved = PullEntry(self.job, self.member, task, entry.crew)
            self._drafts.keep(moved, self.form.values)
        self._drafts.keep(entry, {})
        if task or not entry.saved_duplicate:
            self._turn_to(task or entry.task, self._crew)
        else:
            self._advance()

    def _change_crew(self) -> None:
        self.kit.open_page(CrewForm(self.entry.file, self.entry.tendon, self._with_crew))

    def _with_crew(self, crew: Crew) -> None:
        """Change the crew. Typed readings stay if they mean the same, or else become a draft."""
        before = self.entry
        typed = self.form.values
        task = turns.adapt_to_crew(before.file, crew, before.task)
        alike = (task, crew.method) == (before.task, before.crew.method)
        if alike:
            self._drafts.keep(PullEntry(self.job, self.member, task, crew), typed)
        self._turn_to(task, crew)
        if alike:
            self.form.values = typed

    def _list_tendons(self) -> None:
        self.kit.back(arriving=False)
        self.kit.routes.pick_tendon(self.member, self.entry.task.tendon)

    def _correct_last(self) -> None:
        assert self._last_saved
        entry = self._last_saved
        which = (self.member, entry.task.tendon, entry.token)
        self.kit.routes.correct_pull(*which)

    def after_saving(self, entry: PullEntry, saved: Verdicts) -> str:
        self._drafts.keep(entry, {})
        self._reason = self.form.values.get("reason") or self._reason
        self._last_saved = entry
        return self._advance()

    def _advance(self) -> str:
        """Go to the next pull. If there is none, return a message that says so."""
        file = self.job.review(self.member).file
        end = self._crew.end
        if following := turns.next_task(file, self._crew, self.entry.task):
            self.go_to(following)
            return ""
        group = self.entry.tendon.group
        self._list_tendons()
        where = f" at end {end}" if end else ""
        return f"{file.name} {group}".strip() + f" has nothing more to pull{where}."


def open_jack(app: Shell, member: str, task: PullTask) -> None:
    """Open the jack screen, after the crew's form on the day's first such pull."""
    assert app.session
    job = app.session.job

    def open_with(crew: Crew) -> None:
        app.open_page(
            JackScreen(member, turns.adapt_to_crew(job.review(member).file, crew, task), crew)
        )

    file = job.review(member).file
    tendon = turns.tendon_of(file, task)
    if crew := todays_crew(app.session, tendon):
        open_with(crew)
    else:
        app.open_page(CrewForm(file, tendon, open_with))
