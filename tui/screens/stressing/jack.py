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
from fieldkit.project.entering import grid, turns
from fieldkit.project.entering.band import band_of
from fieldkit.project.entering.sitting import Sitting, Verdicts
from fieldkit.project.entering.turns import Crew, Task
from fieldkit.rules.check import worst
from fieldkit.schema.fields import Field
from fieldkit.schema.names import listed
from fieldkit.stressing.pulls import Reading
from tui.screens.filling import Filling
from tui.screens.listing import Menu, Option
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
    corrects the pull just saved. F8 throws away what is typed, or with nothing typed, shows the
    member and its concrete. F9 changes the jack, the method, the end or the date."""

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
        draft = None if task.replacing else self._drafts.of(self._member, task, crew)
        own = draft.crew_beside(crew) if draft else crew
        self._crew, self.sitting = crew, Sitting(self.job, self._member, task, own)
        self._seen_saves, self._unread_warned = self.job.saves, False
        self.revealed, self.unfolded = set(), False
        if task.replacing:
            self.begin(self.sitting.as_saved())
            return
        reason = self._reason * bool(self.sitting.hold_point)
        self.begin({"reason": reason, **(draft.typed if draft else {})}, ["reason"])
        if draft and own.values() != crew.values():
            self.say(f"This was typed on {draft.began}, and keeps its own jack and date.")

    def go_to(self, task: Task) -> None:
        """Another sort of tendon may need another jack."""
        file = self.job.review(self._member).file
        if crew := todays_crew(self._session, turns.tendon_of(file, task)):
            self._turn_to(turns.as_made_by(file, crew, task), crew)
            self.arrive()
        else:
            self.kit.back(arriving=False)
            open_jack(self.kit, self._member, task)

    def body(self) -> Iterable[Widget]:
        return [self._targets, Container(self.form, self._verdict, id="sides"), self.hint]

    def corner(self) -> str:
        crew = self.sitting.crew
        jacks = " + ".join(dict.fromkeys(self.sitting.jack_name(end) for end in self.sitting.ends))
        dated = f"dated {crew.date}" if crew.date else ""
        return " · ".join(filter(None, (f"jack {jacks}", crew.method, dated, crew.by)))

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
        self._verdicts = Verdicts()  # None is better than a stale one, if judging fails.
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

    def fault_in(self, key: str) -> str:
        """A blank is let by, since a stage or the other end may not have been read."""
        sitting, typed = self.sitting, self.form.values
        if not typed.get(key):
            final = grid.key_of(sitting.ends[0], len(sitting.rows(typed)) - 1, "gauge")
            return "is needed" if key == final and len(sitting.ends) == 1 else ""
        return next((fault.cause for fault in sitting.faults(typed) if fault.field == key), "")

    def refuse(self, error: FieldkitError, advice: str = "") -> None:
        """The next tendon's readings, typed without looking up, must not replace these."""
        super().refuse(error, advice)
        self.form.editing.touched = True
        self.form.repaint()

    def _target_lines(self, width: int) -> Iterable[Text]:
        return target_lines(self.sitting, self.form.values, width)

    @property
    def _judged(self) -> tuple[Sitting, Verdicts]:
        """A flag on the pull just saved stays in view until the next one is begun."""
        last = self._last_saved
        if last and last[1].is_flagged and not grid.has_readings(self.form.values):
            return last
        return self.sitting, self._verdicts

    def _verdict_lines(self, width: int) -> Iterator[Text]:
        tall = self._verdict.size.height >= 9
        return readings.verdict_lines(*self._judged, self._likeliest, width, tall)

    def own_actions(self) -> Iterator[Action]:
        sitting = self.sitting
        if not sitting.task.replacing:
            yield Action("f2", "Tendons", self._list_tendons)
            if grid.has_readings(self.form.values):
                yield Action("f8", "Choices" if sitting.rival else "Clear", self._offer_clearing)
            else:
                yield Action(
                    "f8", "Member", self.kit.opener("members.member.MemberPage", self._member)
                )
        if self._has_cause_to_seek:
            yield Action("f3", "Why?", self._explain)
        if sitting.by_ram:
            yield Action("f5", "Re-grip", partial(self._add_row, regrip=True))
            yield Action("f6", "Add stage", partial(self._add_row, regrip=False))
        if self._last_saved:
            yield Action("f7", "Correct", self._correct_last)
        yield Action("f9", "Jack", self._change_crew)

    def arrive(self) -> None:
        if self._seen_saves != self.job.saves:  # What it was judged on may have changed.
            self.sitting = Sitting(self.job, self._member, self.sitting.task, self.sitting.crew)
            self._seen_saves = self.job.saves
            self._last_saved = self._last_saved and (self._last_saved[0], Verdicts())
        fresh = not self.form.key
        super().arrive()
        if fresh and not self.sitting.task.replacing:  # A draft goes on from where it stopped.
            keys = [key for key in self.form.keys if key not in self.carried]
            filled = [at for at, key in enumerate(keys) if self.form.values.get(key)]
            self.form.go(keys[min(filled[-1] + 1, len(keys) - 1)] if filled else keys[0])
        self._targets.repaint()

    def changed(self) -> None:
        if not self.sitting.task.replacing:  # First, so that no fault below can lose the text.
            self._keep_draft()
        self._likeliest, self._unread_warned = "", False
        self._verdict.repaint()
        self.form.rearrange()
        if self.form.key.endswith(("gauge", "coil", "draw_in")):
            self._targets.repaint()
        self.hint.repaint()
        if self._pause:
            self._pause.stop()
        self._pause = self.app.set_timer(_PAUSE, self._suggest) if self._has_cause_to_seek else None

    def _keep_draft(self) -> None:
        self._drafts.keep(self.sitting, self.form.values)
        if self.sitting.crew is not self._crew and not grid.has_readings(self.form.values):
            self.sitting = Sitting(self.job, self._member, self.sitting.task, self._crew)
            self._targets.repaint()
        if self._session.memory.failed:
            self.complain("What is half typed cannot be kept on this disk: save each pull at once.")

    @property
    def _has_cause_to_seek(self) -> bool:
        sitting, verdicts = self._judged
        flag = verdicts.flag
        return bool(flag and flag.verdict and verdicts.finished and sitting.shows_target)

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
            self.job.catch_up()
            file, step = self.job.review(self._member).file, 1 if key == "pagedown" else -1
            self.say("")
            self.go_to(turns.task_beside(file, self._crew, self.sitting.task, step))

    def _add_row(self, regrip: bool) -> None:
        """After the last row that has a gauge."""
        ends, typed = self.sitting.ends, self.form.values
        rows = self.sitting.rows(typed)
        read = [r for r in range(len(rows)) if any(typed.get(f"{end}.{r}.gauge") for end in ends)]
        if regrip and not (read and read[-1]):
            self.complain("Type the gauge and reading at which the ram ran out, then press F5.")
            return
        after = read[-1] if regrip else max(min(max(read, default=0), len(rows) - 2), 0)
        self.form.begin(grid.with_rows(rows, ends, typed, after, regrip))
        self.form.go(grid.key_of(ends[0], after + 1, "reading" if regrip else "gauge"))
        self.changed()

    def _offer_clearing(self) -> None:
        sitting = self.sitting
        options: list[Option] = [("Throw these readings away", "", partial(self._move_text, None))]
        for top_up, how in ((False, "a restress from slack"), (True, "a top-up")):
            if sitting.rival:
                number = turns.next_number(sitting.file, sitting.tendon)
                again = partial(
                    self._move_text, sitting.task._replace(number=number, top_up=top_up)
                )
                options.append((f"Keep them as {how}", "The saved pull stays on record", again))
        self.kit.go(Menu(f"{sitting.task.tendon}, {sitting.task.describe()}", options))

    def _move_text(self, task: Task | None) -> None:
        sitting = self.sitting
        if task:
            moved = Sitting(self.job, self._member, task, sitting.crew)
            self._drafts.keep(moved, self.form.values)
        self._drafts.keep(sitting, {})
        if task or not sitting.rival:
            self._turn_to(task or sitting.task, self._crew)
        else:
            self._go_on()

    def _change_crew(self) -> None:
        sitting = self.sitting
        given = sitting.crew if sitting.task.replacing else None
        self.kit.go(CrewForm(sitting.file, sitting.tendon, self._with_crew, given))

    def _with_crew(self, crew: Crew) -> None:
        """What is typed stays, if it still means the same. If not, it waits as a draft."""
        before, typed = self.sitting, self.form.values
        task = turns.as_made_by(before.file, crew, before.task)
        alike = (task, crew.method) == (before.task, before.crew.method)
        if alike and not task.replacing:
            self._drafts.keep(Sitting(self.job, self._member, task, crew), typed)
        self._turn_to(task, crew)
        if alike:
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

    def _figures(self) -> object:
        sitting, typed, verdicts = self.sitting, self.form.values, self._verdicts
        gauges = [sitting.target(end, typed).gauge for end in sitting.ends]
        return gauges, band_of(sitting, typed), verdicts.round and verdicts.round.verdict

    def submit(self, typed: dict[str, str]) -> None:
        seen = self._figures()
        self.job.catch_up()
        if self._seen_saves != self.job.saves:
            self.arrive()
            if self._figures() != seen and not self.sitting.rival:
                raise FieldkitError("Not saved: another program changed these figures. Look again.")
        sitting = Sitting(self.job, self._member, self.sitting.task, self.sitting.crew)
        if (unread := sitting.unread(typed)) and not self._unread_warned:
            self.refuse(refuse(unread, "is missing. F10 saves the pull as incomplete"))
            self._unread_warned = True
            return
        saved = sitting.save(typed)
        assert saved.round
        self._drafts.keep(sitting, {})
        self._reason, self._last_saved = typed.get("reason") or self._reason, (sitting, saved)
        ending = self._go_on()
        told = readings.saved_message(sitting, saved, self.kit.page is self)
        self.kit.page.say(f"{told} {ending}".strip(), worst(saved.round.checks))

    def _go_on(self) -> str:
        """To the next pull. If there is none, what to say about that."""
        file, task, end = self.job.review(self._member).file, self.sitting.task, self._crew.end
        if task.replacing:
            self.kit.back()
        elif following := turns.next_task(file, self._crew, task):
            self.go_to(following)
        else:
            self._list_tendons()
            return f"{file.name} has nothing more to pull{f' at end {end}' * bool(end)}."
        return ""

    @property
    def has_unsaved_text(self) -> bool:
        """A new pull's text is kept as a draft, so leaving loses nothing."""
        if not self.sitting.task.replacing:
            return False
        saved_by = turns.crew_of(self.sitting.task.replacing[0])
        return super().has_unsaved_text or saved_by.values() != self._crew.values()


def open_jack(app: "FieldkitApp", member: str, task: Task) -> None:
    """By way of the crew's form, if this is the day's first pull of such a tendon."""
    assert app.session
    job = app.session.job

    def open_with(crew: Crew) -> None:
        app.go(AtTheJack(member, turns.as_made_by(job.review(member).file, crew, task), crew))

    file = job.review(member).file
    tendon = turns.tendon_of(file, task)
    if crew := todays_crew(app.session, tendon):
        open_with(crew)
    else:
        app.go(CrewForm(file, tendon, open_with))
