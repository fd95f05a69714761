"""The form for a day's grouting, one duct after another."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from rich.text import Text

from fieldkit.errors import refuse
from fieldkit.forms import duct_entry, pending_record
from fieldkit.forms.pending_record import PendingRecord
from fieldkit.forms.suggestions import Suggestions
from fieldkit.forms.unlikely import repeats_a_duct
from fieldkit.grouting.records import BATCH_FIELDS, Batch, Grouting
from fieldkit.grouting.result import batch_of
from fieldkit.rules.check import INCOMPLETE, PASS, Check, select_flagged
from fieldkit.schema.names import format_count, join_names
from fieldkit.schema.record import Field, Record
from fieldkit.units.dates import day_text, has_time, now, today
from fieldkit.views.blocks import Block, Caution, Checks, Note
from tui.screens.base.busy import save_change
from tui.screens.record_form import RecordForm
from tui.widgets.form import Line, Slot
from tui.widgets.keybar import Action
from tui.widgets.text_widget import fit_text, plain

_STEP_WIDTH = 5
_CLOCK_TICK = 20.0  # Seconds between updates of the minutes left.
_TIMES = ("mixed", "started", "finished")
_OF_A_FULL_DUCT = ("volume", "hold_pressure", "hold_time")
_STEP_OF = {name: step for step, names in duct_entry.STEPS.items() for name in names}


class DuctForm(RecordForm):
    """Type each figure and Enter. The form asks for what this project's rules need, in the order of
    the work. F4 shows every other field, and one that you fill in stays for the next duct.

    F5 starts a new batch, with the last one's amounts. If a batch runs out part-way through a duct,
    F6 saves that much and goes on in the same duct with a new one. F7 records a blockage.

    A measurement is never carried over. The right arrow repeats the last duct's, or fills in the
    time now. To leave a needed reading blank, pass it with the down arrow."""

    def __init__(self, given: Mapping[str, str] | None = None) -> None:
        super().__init__(Grouting, self._with_usual_names(given or {}))
        self.heading = "Grout ducts"
        self._in_use = duct_entry.fields_last_used(self.job)
        self._last_batch: dict[str, str] = {}  # The text of the batch that was typed last.
        self._ran_out = False

    def _with_usual_names(self, given: Mapping[str, str]) -> dict[str, str]:
        """Return the given text with the next duct, and today's last batch."""
        of_today = duct_entry.batches_of_day(self.job, "today")
        usual = {"batch": of_today[-1].batch if of_today else "1"}
        if member := given.get("member"):
            usual["tendon"] = duct_entry.next_duct(self.job, member)
        return {**usual, **given}

    def begin(
        self, values: Mapping[str, str], carried: Iterable[str] = (), passed: Container[str] = ()
    ) -> None:
        """Start a duct. Its tendon is only a guess, so the cursor stops there."""
        kept = set(carried) - {"tendon"}
        if not self.last_saved:  # The day and the batch are guesses too, at first.
            kept &= {"member"}
        super().begin(values, kept, passed)

    def on_mount(self) -> None:
        self.set_interval(_CLOCK_TICK, self.preview.renew)

    def needed(self) -> Container[str]:
        return {"reason", *duct_entry.required_readings(self.rules)}

    def fields(self) -> Sequence[Field]:
        """Return the fields in the order of the work. Those that are not needed are folded."""
        values = self.form.values
        batch = duct_entry.find_batch(self.job, values)
        shown = duct_entry.required_readings(self.rules)
        optional = {*self._in_use, *duct_entry.fields_of_this_duct(self.job, values), "ice"}
        shown |= optional.difference(BATCH_FIELDS) if batch else optional
        shown |= {*duct_entry.STEPS[""], "tendon"}
        left_out = duct_entry.fields_on_record(batch) | {"bags"}  # Cement takes "4 bags".
        return [
            replace(Grouting.fields[name], folded=name not in shown)
            for name in _STEP_OF
            if name not in left_out or values.get(name)
        ]

    def lay_out(self) -> Sequence[Line]:
        """Return the form's lines, with each step's name beside its first field."""
        lines: list[Line] = []
        named = {""}
        for line in super().lay_out():
            keys = [piece.key for piece in line if isinstance(piece, Slot)]
            step = _STEP_OF[keys[0]] if keys else ""
            label = Text() if step in named else plain(step, "heading")
            named.add(step)
            lines.append([fit_text(label, _STEP_WIDTH), *line])
        return lines

    def offers(self, spec: Field) -> Suggestions:
        """Offer the time now, or the last measurement, for the right arrow to confirm."""
        if spec.name in _TIMES:
            return Suggestions(spec, [now().partition(" ")[2]] if self._is_today else [])
        if spec.type == "number" and not spec.sticky:
            last = self._last_typed.get(spec.name) or self._last_batch.get(spec.name)
            return Suggestions(spec, [last] if last else [])
        # That same key, pressed one field early, must not move the record to another duct.
        is_in_run = spec.name == "tendon" and bool(self._last_typed)
        return super().offers(spec)._replace(by_arrows=not is_in_run)

    @property
    def _is_today(self) -> bool:
        typed = self.form.values.get("date", "").strip().lower()
        return typed in ("today", "now") or day_text(typed) == today().isoformat()

    def fault_in(self, key: str) -> str:
        is_blank = not self.form.values.get(key, "").strip()
        is_timed_by_date = key == "started" and ":" in self.form.values.get("date", "")
        if is_blank and key in duct_entry.required_readings(self.rules) and not is_timed_by_date:
            return "is needed. The down arrow leaves it blank"
        if key == "tendon" and not is_blank:
            file = self.job.review(self.form.values.get("member", "").strip()).file
            return "" if file.tendon(self.form.values[key]) else "is not one of this member's"
        return super().fault_in(key)

    def key_after(self, key: str) -> str:
        values = self.form.values
        if key == "member" and values.get(key) and not values.get("tendon"):
            values["tendon"] = duct_entry.next_duct(self.job, values[key])
            self.changed()
        if key == "member" and self.last_saved:  # The day and the batch go on as they were.
            return next(name for name in self.form.keys if name not in duct_entry.STEPS[""])
        return super().key_after(key)

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        """Yield what the batch has left, and the verdict on what is typed so far."""
        trial = pending_record.stage_if_valid(self.job, Grouting, typed, None)
        if not (trial and isinstance(trial.record, Grouting)):
            return
        duct = trial.record
        staged = trial.change.staged
        when = max(duct.began, duct.finished)
        if self._is_today and not has_time(when):
            when = now()
        if duct.batch:
            yield from duct_entry.describe_batch(batch_of(duct, staged), when, staged, self.rules)
        yield from map(Caution, staged.warnings)
        yield from self._verdict_so_far(trial.checks(), typed)

    def _verdict_so_far(self, checks: list[Check], typed: dict[str, str]) -> Iterator[Block]:
        """Yield what did not pass. Readings that are still to come take one line in all."""
        required = duct_entry.required_readings(self.rules)
        blank = [
            slot.spec.label
            for slot in self.form.slots
            if slot.key in required and not typed.get(slot.key, "").strip()
        ]
        flagged = [one for one in select_flagged(checks) if not (blank and one.is_unrecorded)]
        yield Checks("", flagged)
        if blank:
            yield Note(f"Still to read: {join_names(blank, 3)}.", INCOMPLETE)
        elif not flagged:
            made = [check for check in checks if check.was_made]
            yield Note(f"All {format_count(len(made), 'check')} pass.", PASS)

    def own_actions(self) -> Iterator[Action]:
        yield Action("f5", "New batch", self._ask_for_new_batch)
        yield Action("f6", "Ran out", self._save_part)
        yield Action("f7", "Blocked", self._note_blockage)

    def _ask_for_new_batch(self) -> None:
        """Start a new batch. One that was tested and never pumped is saved first."""
        self.form.settle()
        typed = dict(self.form.values)
        tested = [name for name in ("mixed", *duct_entry.STEPS["Test"]) if typed.get(name)]
        if not (tested and typed.get("batch")):
            self._start_batch()
            return
        own = {name: text for name, text in typed.items() if name in Batch.fields}

        def saved() -> None:
            self._last_batch = typed
            self._start_batch()
            self.say(f"Saved batch {typed['batch']}, which went into no duct.")

        change = pending_record.stage_record(self.job, Batch, own, None).change
        save_change(
            self.kit,
            change,
            lambda job: pending_record.stage_record(job, Batch, own, None).change,
            saved,
            typed.get("by", ""),
        )

    def _start_batch(self) -> None:
        """Put the next batch's name in the form, with the amounts that were set up for the last."""
        values = self.form.values
        set_up = self._last_batch or self._text_of_last_batch()
        for name in BATCH_FIELDS:
            is_set_up = Grouting.fields[name].sticky
            values[name] = (values.get(name) or set_up.get(name, "")) if is_set_up else ""
        values["batch"] = duct_entry.next_batch_name(self.job, values.get("date", ""))
        self.form.errors = {}
        self.form.rearrange()
        self.form.go(next(key for key in self.form.keys if key in BATCH_FIELDS))
        self.changed()

    def _text_of_last_batch(self) -> dict[str, str]:
        for batch in self.job.store.latest(Batch, 1):
            text = pending_record.to_form_text(batch, self.job)
            bags = text.pop("bags")
            return text | ({"cement": f"{bags} bags"} if bags else {})
        return {}

    def _save_part(self) -> None:
        """Save what has gone into this duct so far, and go on in it with a new batch."""
        self._ran_out = True
        self.save()

    def press(self, key: str, typed: str = "") -> None:
        self._ran_out = False
        super().press(key, typed)

    def _note_blockage(self) -> None:
        self.form.settle()
        self.form.values["blocked"] = "yes"
        self.revealed.add("notes")
        self.form.rearrange()
        self.changed()
        self.say("Marked as blocked. Give its readings, and say under Notes what was done.")

    def submit(self, typed: dict[str, str]) -> None:
        tried = pending_record.stage_record(self.job, Grouting, typed, None)
        repeat = "tendon", typed.get("tendon", "")
        if repeats_a_duct(tried.record, self.job.store) and repeat not in self._confirmed:
            self._confirmed.add(repeat)
            raise refuse("tendon", "is already grouted from this batch. F10 again adds to it")
        super().submit(typed)

    def checks_to_report(self, tried: PendingRecord) -> list[Check]:
        """Return the duct's checks. Some are not yet due if another batch is to follow."""
        not_due = _OF_A_FULL_DUCT if self._ran_out else ()
        return [check for check in tried.checks() if check.id not in not_due]

    def begin_next(self, saved: Record, typed: dict[str, str]) -> str:
        """Start the next duct of this member or of the next, in the same batch."""
        assert isinstance(saved, Grouting)
        member = saved.member
        tendon = saved.tendon if self._ran_out else duct_entry.next_duct(self.job, member)
        if not tendon and (member := duct_entry.next_member_to_grout(self.job, member)):
            tendon = duct_entry.next_duct(self.job, member)
        if not tendon:
            return ""
        self._last_typed = typed
        if typed.get("water"):
            self._last_batch = typed
        self._in_use = duct_entry.fields_last_used(self.job)
        self.revealed.clear()
        self.unfolded = False
        kept = {"date": day_text(saved.date), "by": saved.by, "batch": saved.batch}
        if not saved.batch:  # With no batch to hold them, each duct has its own amounts.
            kept |= {
                name: typed.get(name, "") for name in BATCH_FIELDS if saved.fields[name].sticky
            }
        if member == saved.member:
            kept |= {"member": member, "reason": saved.reason}
        self.begin({**kept, "member": member, "tendon": tendon}, kept, passed=kept)
        self.refresh_page()
        if self._ran_out:
            self._start_batch()
            return f"Mix the next batch for {tendon}."
        return f"Enter confirms {tendon if member == saved.member else member} as the next."
