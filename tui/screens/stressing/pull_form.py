"""One pull on the screen: its targets, its readings and their verdict."""

from asyncio import TimerHandle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from rich.text import Text
from textual.containers import Container
from textual.widget import Widget

from fieldkit.changes.change import REASON
from fieldkit.errors import FieldkitError, refuse
from fieldkit.forms import grid
from fieldkit.forms.band import band_of
from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.forms.turns import Crew, PullTask
from fieldkit.forms.unlikely import unlikely_readings
from fieldkit.pages.tendon import diagnosis_of, why_page
from fieldkit.rules.check import INCOMPLETE, QUERY, worst
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Field
from fieldkit.stressing.pulls import Reading
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ReadingScreen
from tui.screens.stressing import readings
from tui.screens.stressing.failed_pull import FailedPull
from tui.screens.stressing.targets import target_lines
from tui.widgets.fields import field_lines
from tui.widgets.form import Line
from tui.widgets.keybar import Action
from tui.widgets.text_widget import Lines

# The likely cause is sought once typing has paused for this many seconds.
_PAUSE = 0.35
_LINES_AROUND_GRID = 19
# Each fills a blank gauge field and goes on. Enter does not, since a glove may press it twice.
_CONFIRMING_KEYS = (" ", "+", "=")


class PullForm(FormScreen):
    """The targets, readings and verdict of one pull, for the jack screen and corrections."""

    def __init__(self, heading: str, member: str) -> None:
        super().__init__(heading)
        self.member = member
        self._targets = Lines(self._target_lines, "targets")
        self._verdict = Lines(self._verdict_lines, "verdict")
        self._verdicts = Verdicts()
        self._likeliest = ""
        self._unread_warned = False
        self._pause: TimerHandle | None = None
        self._last_typed: Mapping[str, str] = {}

    def start_entry(self, task: PullTask, crew: Crew) -> None:
        self.entry = PullEntry(self.job, self.member, task, crew)
        self._seen_saves = self.job.saves
        self._targets.repaint()

    @property
    def is_stale(self) -> bool:
        """Whether the project has been saved to since this pull's targets were worked out."""
        return self._seen_saves != self.job.saves

    def body(self) -> Iterable[Widget]:
        return [self._targets, Container(self.form, self._verdict, id="sides"), self.hint]

    def corner_text(self) -> str:
        crew = self.entry.crew
        jacks = " + ".join(dict.fromkeys(self.entry.jack_name(end) for end in self.entry.ends))
        dated = f"dated {crew.date}" if crew.date else ""
        return " · ".join(filter(None, (f"jack {jacks}", crew.method, dated, crew.by)))

    def fields(self) -> Sequence[Field]:
        known = Reading.fields
        ends = self.entry.ends
        sets = [
            replace(known["measured_set"], name=f"{end}.measured_set", label=f"measured set {end}")
            for end in ends
        ]
        reason = replace(known["reason"], folded=not self.entry.hold_point)
        return [*sets, known["coil"], known["notes"], reason]

    def lay_out(self) -> Sequence[Line]:
        """Judge what is typed, and return the lines of readings with any other fields in use."""
        entry = self.entry
        typed = self.form.values
        self.revealed |= {key for key, text in typed.items() if text}
        self._verdicts = Verdicts()  # None is better than a stale one, if judging fails.
        self._verdicts = entry.verdicts(typed)
        extra = [
            s for s in self.fields() if self.unfolded or not s.folded or s.name in self.revealed
        ]
        if entry.by_ram:
            read = list(readings.ram_lines(entry, typed, self._verdicts))
        else:
            read = list(readings.mark_lines(entry, self._gauges_to_confirm()))

        def lines_of(specs: Sequence[Field]) -> list[Line]:
            needed = {REASON, "reason"} if entry.hold_point else {REASON}
            store = self.job.store
            return field_lines(specs, typed, self.rules, store, True, readings.LABEL - 1, needed)

        # A reason carried from the last pull stands above the readings, out of Enter's way.
        above = [spec for spec in extra if spec.name in self.carried]
        self.form.has_heading = entry.by_ram and not above
        return lines_of(above) + read + lines_of([spec for spec in extra if spec not in above])

    def fault_in(self, key: str) -> str:
        """Let a blank by on a ram, where a stage or the other end may not have been read."""
        entry = self.entry
        typed = self.form.values
        if not typed.get(key):
            is_only_gauge = key.endswith(".gauge") and not entry.by_ram and len(entry.ends) == 1
            return "is needed" if is_only_gauge else ""
        return next((fault.cause for fault in entry.faults(typed) if fault.field == key), "")

    def unlikely_keys(self, typed: dict[str, str]) -> Iterable[str]:
        return unlikely_readings(self.entry, typed)

    def _target_lines(self, width: int) -> Iterable[Text]:
        typed = self.form.values
        is_cramped = len(self.entry.rows(typed)) + _LINES_AROUND_GRID > self.app.size.height
        return target_lines(self.entry, typed, width, is_cramped and grid.has_readings(typed))

    def _verdict_lines(self, width: int) -> Iterator[Text]:
        tall = self._verdict.size.height >= 11
        return readings.verdict_lines(self.entry, self._verdicts, self._likeliest, width, tall)

    def own_actions(self) -> Iterator[Action]:
        if self._needs_diagnosis:
            yield Action("f3", "Why?", self._explain)
        if self.entry.by_ram:
            yield Action("f5", "Re-grip", partial(self._add_row, regrip=True))
            yield Action("f6", "Add stage", partial(self._add_row, regrip=False))

    def refresh_page(self) -> None:
        if self.is_stale:
            self.start_entry(self.entry.task, self.entry.crew)
        super().refresh_page()
        self._targets.repaint()

    def changed(self) -> None:
        """Repaint after a key. Likely causes are worked out once the typing pauses."""
        self._likeliest = ""
        self._unread_warned = False
        self._verdict.repaint()
        self.form.rearrange()
        if self.form.key.endswith(("gauge", "coil", "draw_in")):
            self._targets.repaint()
        self.hint.repaint()
        if self._pause:
            self._pause.cancel()
        self._pause = self.run_later(_PAUSE, self._suggest) if self._needs_diagnosis else None

    def _gauges_to_confirm(self) -> dict[str, str]:
        return self.entry.gauges_to_confirm(self.form.values, self._last_typed)

    def handle_input(self, key: str, typed: str) -> None:
        self._unread_warned = False
        if typed in _CONFIRMING_KEYS and (gauge := self._gauges_to_confirm().get(self.form.key)):
            self.form.put(gauge)
            self.changed()
            key = "enter"
            typed = ""
        super().handle_input(key, typed)
        if typed and self._verdicts.finished and self._verdicts.flag and not self.form.errors:
            self.say("")  # The last pull's verdict must not stand beside this one's.

    @property
    def _needs_diagnosis(self) -> bool:
        entry = self.entry
        verdicts = self._verdicts
        flag = verdicts.flag
        return bool(flag and flag.verdict and verdicts.finished and entry.shows_target)

    def _suggest(self) -> None:
        done = self._verdicts.round
        if done:
            try:
                diagnosis = diagnosis_of(self.job, self.entry.review, done, widely=False)
            except FieldkitError as error:
                self.kit.report(error)
                return
            self._likeliest = join_names(diagnosis.likeliest, 3) if diagnosis else ""
            self._verdict.repaint()

    def _explain(self) -> None:
        entry = self.entry
        verdicts = self._verdicts
        assert verdicts.round
        blocks = partial(why_page, self.job, self.entry.review, verdicts.round)
        self.kit.open_page(ReadingScreen(f"Why is {entry.tendon.tendon} out?", blocks))

    def _add_row(self, regrip: bool) -> None:
        """Add a stage or a new stroke after the last row that has a gauge."""
        ends = self.entry.ends
        typed = self.form.values
        rows = self.entry.rows(typed)
        read = [r for r in range(len(rows)) if any(typed.get(f"{end}.{r}.gauge") for end in ends)]
        if regrip and not (read and read[-1]):
            self.show_error("Type the gauge and reading at which the ram ran out, then press F5.")
            return
        after = read[-1] if regrip else max(min(max(read, default=0), len(rows) - 2), 0)
        self.form.begin(grid.insert_rows(rows, ends, typed, after, regrip))
        self.form.go(grid.key_of(ends[0], after + 1, "reading" if regrip else "gauge"))
        self.changed()

    def _figures(self) -> object:
        entry = self.entry
        typed = self.form.values
        verdicts = self._verdicts
        gauges = [entry.target(end, typed).gauge for end in entry.ends]
        return gauges, band_of(entry, typed), verdicts.round and verdicts.round.verdict

    def submit(self, typed: dict[str, str]) -> None:
        """Save the pull and give its verdict. A missing reading is pointed out once first."""
        seen = self._figures()
        self.job.reload_if_changed()
        if self.is_stale:
            PullForm.refresh_page(self)
            if self._figures() != seen and not self.entry.saved_duplicate:
                raise FieldkitError("Not saved: another program changed these figures. Look again.")
        entry = PullEntry(self.job, self.member, self.entry.task, self.entry.crew)
        if (unread := entry.first_missing_key(typed)) and not self._unread_warned:
            self.refuse(refuse(unread, "is missing. F10 saves the pull as incomplete"))
            self._unread_warned = True
            return
        fails = entry.new_fails(entry.verdicts(typed))
        saved = entry.save(typed)
        assert saved.round
        self._last_typed = typed
        ending = self.after_saving(entry, saved)
        told = readings.saved_message(entry, saved, self.kit.page is self)
        self.kit.page.say(f"{told} {ending}".strip(), worst(saved.round.checks))
        if typed.get("notes") and (query := self._query_on(entry.tendon.tendon)):
            self.kit.page.say(f"{told} {query}", INCOMPLETE)
        if fails:
            self.kit.open_page(FailedPull(entry, saved, fails))

    def _query_on(self, tendon: str) -> str:
        """Return the first open query on a tendon, such as a note of a broken wire, or ""."""
        review = self.job.review(self.member)
        queries = filter(review.is_unsettled, review.flags_on(tendon, QUERY))
        return next((flag.message for flag in queries), "")

    def after_saving(self, entry: PullEntry, saved: Verdicts) -> str:
        """Move on from a saved pull, and return anything more to tell the crew."""
        raise NotImplementedError
