"""The jack screen."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from rich.text import Text
from textual.containers import Container
from textual.timer import Timer
from textual.widget import Widget

from fieldkit.errors import FieldkitError, refuse
from fieldkit.project import pages
from fieldkit.project.entering.sitting import Sitting, Verdicts
from fieldkit.project.entering.turns import Crew, Task, next_task, task_beside
from fieldkit.rules.check import WATCH, worst
from fieldkit.schema.fields import Field
from fieldkit.schema.names import listed
from fieldkit.stressing.pull_checks import signed
from fieldkit.stressing.pulls import Reading
from tui.screens.filling import Filling
from tui.screens.page import Reader
from tui.screens.record_form import WHY
from tui.screens.stressing import readings
from tui.screens.stressing.crew import CrewForm, todays_crew
from tui.screens.stressing.drafts import Drafts
from tui.screens.stressing.targets import target_lines
from tui.widgets.fields import field_lines
from tui.widgets.form import Line
from tui.widgets.keybar import Action
from tui.widgets.painted import Lines

if TYPE_CHECKING:
    from tui.app import FieldkitApp

# The likely cause is sought once typing has paused for this many seconds.
_PAUSE = 0.35


class AtTheJack(Filling):
    """Pull to the gauge target. Type what the gauge showed, Enter, the elongation, Enter. The
    verdict shows as you type, and saving opens the next tendon. What is half typed is kept, even
    if the battery dies.

    The large band is what the code allows. Under it stand the expected figure and the 5% band:
    outside that is a watch, so read it again. On a fail, stop: F3 gives the likely causes. Save
    what you read, whatever it is.

    A ram is read at each stage, datum first, and its band is for the movement since the datum.
    When the ram runs out, type its last reading and press F5 to re-grip. F6 adds a stage.

    PgUp and PgDn go to other tendons. F2 lists them all, to restress one or correct a pull. F7
    corrects the pull just saved. F9 changes the jack, the method, the end or the date."""

    def __init__(self, member: str, task: Task, crew: Crew) -> None:
        super().__init__("Correct a pull" if task.replacing else "At the jack")
        assert self.kit.session
        self._session, self._member = self.kit.session, member
        self._drafts = Drafts(self._session.memory)
        self._targets = Lines(self._target_lines, "targets")
        self._verdict = Lines(self._verdict_lines, "verdict")
        self._verdicts, self._likeliest, self._reason = Verdicts(), "", ""
        self._pause: Timer | None = None
        self._last_saved: tuple[Sitting, Verdicts] | None = None
        self._turn_to(task, crew)

    def _turn_to(self, task: Task, crew: Crew) -> None:
        self._crew, self.sitting = crew, Sitting(self.job, self._member, task, crew)
        self._seen_saves, self._unread_warned = self.job.saves, False
        self.revealed, self.unfolded = set(), False
        if task.replacing:
            self.begin(self.sitting.as_saved())
            return
        draft, began = self._drafts.of(self.sitting)
        self.begin({"reason": self._reason * bool(self.sitting.hold_point), **draft}, ["reason"])
        if began[:10] not in ("", self.sitting.when[:10]) and not crew.date:
            self.sitting = Sitting(self.job, self._member, task, crew.changed(date=began))
            self.say(f"This was typed on {began}, and is dated then. Empty it to start afresh.")

    def go_to(self, task: Task) -> None:
        """Another sort of tendon may need another jack."""
        file = self.job.review(self._member).file
        tendon = file.tendon(task.tendon)
        assert tendon
        if crew := todays_crew(self._session, tendon):
            self._turn_to(task, crew)
            self.arrive()
        else:
            self.kit.back(arriving=False)
            self.kit.go(CrewForm(file, tendon, partial(_open_with, self.kit, self._member, task)))

    def body(self) -> Iterable[Widget]:
        return [self._targets, Container(self.form, self._verdict, id="sides"), self.hint]

    def corner(self) -> str:
        crew = self.sitting.crew
        jacks = " + ".join(dict.fromkeys(self.sitting.jack_name(end) for end in self.sitting.ends))
        dated = f"dated {crew.date}" if crew.date else ""
        return " · ".join(filter(None, (f"jack {jacks}", crew.method, crew.by, dated)))

    def fields(self) -> Sequence[Field]:
        known, ends = Reading.fields, self.sitting.ends
        sets = [
            replace(known["measured_set"], name=f"{end}.measured_set", label=f"measured set {end}")
            for end in ends
        ]
        reason = replace(known["reason"], folded=not self.sitting.hold_point)
        why = [WHY] if self.sitting.task.replacing else []
        return [*sets, known["coil"], known["notes"], reason, *why]

    def lay_out(self) -> Sequence[Line]:
        sitting, typed = self.sitting, self.form.values
        self.revealed |= {key for key, text in typed.items() if text}
        self._verdicts = sitting.verdicts(typed)
        extra = [
            s for s in self.fields() if self.unfolded or not s.folded or s.name in self.revealed
        ]
        return [
            *(
                readings.ram_lines(sitting, typed, self._verdicts)
                if sitting.by_ram
                else readings.mark_lines(sitting)
            ),
            *field_lines(extra, typed, self.rules, self.job.store, True, readings.LABEL - 1),
        ]

    def _target_lines(self, width: int) -> Iterable[Text]:
        return target_lines(self.sitting, self.form.values, width)

    @property
    def _judged(self) -> tuple[Sitting, Verdicts]:
        """A flag on the pull just saved stays in view until the next one is begun."""
        last = self._last_saved
        if last and last[1].is_flagged and not any(map(self.form.values.get, self.form.keys[:1])):
            return last
        return self.sitting, self._verdicts

    def _verdict_lines(self, width: int) -> Iterator[Text]:
        tall = self._verdict.size.height >= 9
        return readings.verdict_lines(*self._judged, self._likeliest, width, tall)

    def own_actions(self) -> Iterator[Action]:
        if not self.sitting.task.replacing:
            yield Action("f2", "Tendons", self._list_tendons)
        if self._has_cause_to_seek:
            yield Action("f3", "Why?", self._explain)
        if self.sitting.by_ram:
            yield Action("f5", "Re-grip", partial(self._add_row, regrip=True))
            yield Action("f6", "Add stage", partial(self._add_row, regrip=False))
        if self._last_saved:
            yield Action("f7", f"Correct {self._last_saved[0].task.tendon[:8]}", self._correct_last)
        yield Action("f9", "Jack", self._change_crew)

    def arrive(self) -> None:
        if self._seen_saves != self.job.saves:  # What it was judged on may have changed.
            self._seen_saves = self.job.saves
            self._last_saved = self._last_saved and (self._last_saved[0], Verdicts())
            self.sitting = Sitting(self.job, self._member, self.sitting.task, self.sitting.crew)
        fresh = not self.form.key
        super().arrive()
        if fresh and not self.sitting.task.replacing:  # A draft goes on from where it stopped.
            keys = [key for key in self.form.keys if key not in self.carried]
            filled = [at for at, key in enumerate(keys) if self.form.values.get(key)]
            self.form.go(keys[min(filled[-1] + 1, len(keys) - 1)] if filled else keys[0])
        self._targets.repaint()

    def changed(self) -> None:
        self.form.rearrange()
        self._likeliest, self._unread_warned = "", False
        if not self.sitting.task.replacing:
            self._keep_draft()
        if self.form.key.endswith(("gauge", "coil")):
            self._targets.repaint()
        self._verdict.repaint()
        self.hint.repaint()
        if self._pause:
            self._pause.stop()
        self._pause = self.app.set_timer(_PAUSE, self._suggest) if self._has_cause_to_seek else None

    @property
    def _has_cause_to_seek(self) -> bool:
        sitting, verdicts = self._judged
        flag = verdicts.flag
        return bool(flag and flag.verdict and verdicts.finished and sitting.shows_target)

    def _keep_draft(self) -> None:
        if (
            not self._drafts.keep(self.sitting, self.form.values)
            and self.sitting.crew != self._crew
        ):
            self.sitting = Sitting(self.job, self._member, self.sitting.task, self._crew)
            self._targets.repaint()
        if self._session.memory.failed:
            self.complain("What is half typed cannot be kept on this disk: save each pull at once.")

    def _suggest(self) -> None:
        done = self._judged[1].round
        if done and self.app.screen is self:
            try:
                diagnosis = pages.diagnosis_of(self.job, self.sitting.review, done, widely=False)
            except FieldkitError as error:
                self.kit.report(error)
                return
            self._likeliest = listed(diagnosis.likeliest.split(", "), 3) if diagnosis else ""
            self._verdict.repaint()

    def _explain(self) -> None:
        sitting, verdicts = self._judged
        assert verdicts.round
        blocks = partial(pages.why_page, self.job, self.sitting.review, verdicts.round)
        self.kit.go(Reader(f"Why is {sitting.tendon.tendon} out?", blocks))

    def take(self, key: str, typed: str) -> None:
        self._unread_warned = False
        if key not in ("pageup", "pagedown"):
            super().take(key, typed)
        elif not self.sitting.task.replacing:
            sitting, step = self.sitting, 1 if key == "pagedown" else -1
            self.say("")
            self.go_to(task_beside(sitting.file, self._crew, sitting.task, step))

    def _add_row(self, regrip: bool) -> None:
        """After the last row that has a gauge."""
        sitting, typed = self.sitting, self.form.values
        rows = range(len(sitting.strokes(typed)))
        read = [r for r in rows if any(typed.get(f"{end}.{r}.gauge") for end in sitting.ends)]
        if regrip and not (read and read[-1]):
            self.complain("Type the gauge and reading at which the ram ran out, then press F5.")
            return
        after = read[-1] if regrip else min(max(read, default=0), rows[-2])
        self.form.values, self.form.errors = sitting.with_rows(typed, after, regrip), {}
        self.form.go(f"{sitting.ends[0]}.{after + 1}.{'reading' if regrip else 'gauge'}")
        self.changed()

    def _change_crew(self) -> None:
        sitting, given = self.sitting, None
        if sitting.task.replacing:
            given = {name: str(value) for name, value in sitting.crew.values().items()}
        self.kit.go(CrewForm(sitting.file, sitting.tendon, self._with_crew, given))

    def _with_crew(self, crew: Crew) -> None:
        sitting, typed = self.sitting, self.form.values
        task = sitting.task
        if not task.replacing and task.top_up is None:
            task = task_beside(sitting.file, crew, task, 0)
        self._turn_to(task, crew)
        if task.replacing and crew.method == sitting.crew.method:
            self.form.values = typed

    def _list_tendons(self) -> None:
        self.kit.back(arriving=False)
        self.kit.opener(
            "stressing.choosing.TendonsToPull", self._member, self.sitting.task.tendon
        )()

    def _correct_last(self) -> None:
        assert self._last_saved
        sitting = self._last_saved[0]
        which = (self._member, sitting.task.tendon, sitting.token)
        self.kit.opener("stressing.choosing.correct_a_pull", *which)()

    def submit(self, typed: dict[str, str]) -> None:
        self.job.catch_up()
        sitting = Sitting(self.job, self._member, self.sitting.task, self.sitting.crew)
        unread = [key for key in sitting.final_keys(typed, "reading") if not typed.get(key)]
        if unread and not sitting.faults(typed) and not self._unread_warned:
            self.refuse(refuse(unread[0], "is missing. F10 saves the pull as incomplete"))
            self._unread_warned = True
            return
        saved = sitting.save(typed)
        self._report(sitting, saved, typed.get("reason", ""))

    def _report(self, sitting: Sitting, saved: Verdicts, reason: str) -> None:
        assert saved.round
        name, task = sitting.tendon.tendon, sitting.task
        flag, problems = saved.flag, pages.telling(saved.round.checks)
        told = f"Saved {name}"
        if flag and flag.value is not None:
            told += f": elongation {signed(flag.value)}, {flag.verdict.word}"
        told += "."
        self._drafts.keep(sitting, {})
        self._reason, self._last_saved = reason or self._reason, (sitting, saved)
        file = self.job.review(self._member).file
        following = None if task.replacing else next_task(file, self._crew, task)
        if following:
            self.go_to(following)
        elif task.replacing:
            self.kit.back()
        else:
            self._list_tendons()
            told += f" {file.name} has nothing more to pull."
        if self.kit.page is not self or not saved.is_flagged:
            told += "".join(f" {one.message}" for one in problems[:1] if one.verdict > WATCH)
        self.kit.page.say(told, worst(saved.round.checks))

    @property
    def has_unsaved_text(self) -> bool:
        """A new pull's text is kept as a draft, so leaving loses nothing."""
        return bool(self.sitting.task.replacing) and super().has_unsaved_text


def _open_with(app: "FieldkitApp", member: str, task: Task, crew: Crew) -> None:
    assert app.job
    if task.top_up is None:
        task = task_beside(app.job.review(member).file, crew, task, 0)
    app.go(AtTheJack(member, task, crew))


def open_jack(app: "FieldkitApp", member: str, task: Task) -> None:
    """By way of the crew's form, if this is the day's first pull of such a tendon."""
    assert app.session
    file = app.session.job.review(member).file
    tendon = file.tendon(task.tendon)
    assert tendon
    if crew := todays_crew(app.session, tendon):
        _open_with(app, member, task, crew)
    else:
        app.go(CrewForm(file, tendon, partial(_open_with, app, member, task)))
