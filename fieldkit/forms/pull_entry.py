"""One filling-in of the jack screen: its gauge targets, its verdict so far, and saving it."""

import secrets
from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from fieldkit.changes.change import REASON, Change
from fieldkit.errors import Fault, FieldkitError, InputError, refuse
from fieldkit.forms import grid
from fieldkit.forms.grid import OF_ALL, OF_END, OF_ROW, GridRow, key_of
from fieldkit.forms.turns import Crew, PullTask, find_saved_pull
from fieldkit.pages.findings import checks_to_show
from fieldkit.project.jacks import is_suitable
from fieldkit.project.job import Job
from fieldkit.project.judging import hold_point_passed
from fieldkit.review.gate import Work
from fieldkit.rules.check import FAIL, INCOMPLETE, Check
from fieldkit.schema.counted_names import read_counts, write_counts
from fieldkit.schema.names import tidy_name
from fieldkit.schema.parsing import format_fields, format_value, parse
from fieldkit.schema.record import Field, content
from fieldkit.stressing.jack import Jack, calibration_in_force, jack_checks
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.pull_checks import calibration_check
from fieldkit.stressing.pulls import Pull, Reading, pulls_of
from fieldkit.stressing.result import Round
from fieldkit.stressing.steel import find_threading
from fieldkit.stressing.targets import Step, Target, target_for
from fieldkit.units.dates import parse_date

_PLAIN_FIGURE = Field("number")


class Verdicts(NamedTuple):
    """The judgement of what is typed at the jack so far."""

    round: Round | None = None
    readings: Mapping[str, Reading] = MappingProxyType({})
    finished: bool = False  # Every end that was begun has its final gauge.
    flag: Check | None = None  # The elongation that this pull answers for.


class PullEntry:
    """One pull being typed: it turns the screen's text into readings, and judges them."""

    def __init__(self, job: Job, member: str, task: PullTask, crew: Crew) -> None:
        self.job = job
        self.task = task
        self.crew = crew
        self.review = job.review(member)
        self.file = self.review.file
        tendon = self.file.tendon(task.tendon)
        plan = self.file.plan_or_fault(tendon) if tendon else None
        if not (tendon and isinstance(plan, Plan)):
            raise FieldkitError(f"{task.tendon} cannot be pulled: {plan or 'it is not scheduled'}.")
        self.tendon = tendon
        self.plan = plan
        self.ends = [turn.end for turn in task.turns]
        self.by_ram = crew.method == "ram"
        self.is_saved = False
        self._old = [reading for pull in task.replacing for reading in pull.readings]
        self.token = self._old[0].sitting if self._old else secrets.token_hex(8)
        self._target = cache(self._target_for)

    @property
    def when(self) -> str:
        return self.crew.date or parse_date("now", "")

    @property
    def shows_target(self) -> bool:
        return self.is_saved or bool(self._old) or not self.job.rules.settings.hide_target

    def jack_name(self, end: str) -> str:
        paired = end == "B" and len(self.ends) > 1
        return (self.crew.second_jack if paired else "") or self.crew.jack

    def jack(self, end: str) -> Jack:
        name = self.jack_name(end)
        jack = calibration_in_force(self.job.store.load(Jack, name), self.when)
        if not jack:
            raise FieldkitError(f"Jack {name} is not in the project. F9 chooses another.")
        return jack

    @cached_property
    def _others(self) -> list[Reading]:
        replaced = {reading.id for reading in self._old}
        own = self.file.of_tendon(Reading, self.tendon.tendon)
        return [reading for reading in own if reading.id not in replaced]

    @cached_property
    def saved_duplicate(self) -> Pull | None:
        """This same pull, if a command or another laptop has saved it meanwhile."""
        return None if self._old else find_saved_pull(self.file, self.tendon, self.task)

    @cached_property
    def holds(self) -> list[Check]:
        """The checks that can be made before the pull: concrete, order and calibration."""
        turn = self.task.turns[0]
        restress = (self.task.number or 1) > 1
        jacks = {jack.jack: jack for jack in map(self.jack, self.ends)}.values()
        return [
            *self.file.holds.before_pull(self.tendon, self.when, turn.stage, restress),
            *self.review.earlier_steel_checks(self.tendon, self.when),
            *self.review.flag_checks(Work.STRESS, [self.tendon], self.when),
            *(calibration_check(jack, self.when, (), self.job.rules) for jack in jacks),
            *(check for jack in jacks for check in jack_checks(jack, self.job.rules)),
        ]

    @property
    def hold_point(self) -> Check | None:
        return hold_point_passed(self.holds)

    def coil_in(self, typed: Mapping[str, str]) -> str:
        """Return the typed coils, or "" until the text is the whole of known ones."""
        name = tidy_name(typed.get("coil", ""))
        name = write_counts(counts) if len(counts := read_counts(name)) > 1 else name
        return name if find_threading(self.job.store, name).coils else ""

    def gauges_to_confirm(
        self, typed: Mapping[str, str], last: Mapping[str, str]
    ) -> dict[str, str]:
        """Return the text that one key puts in each blank gauge field.

        That is the step's target. For a single reading it is the `last` tendon's, if that would do.
        """
        options = self.job.rules.parse_options
        offered = {}
        for end in self.ends:
            low, high = self.target(end, typed).gauge_band
            for row, stop in enumerate(self.stops(end, typed)):
                key = key_of(end, row, "gauge")
                if typed.get(key) or not stop:
                    continue
                before = None if self.by_ram else self.value_of(end, "gauge", last.get(key, ""))
                gauge = before if before and low <= before <= high else stop.gauge
                offered[key] = format_value(_PLAIN_FIGURE, gauge, options)
        return offered

    def target(self, end: str, typed: Mapping[str, str]) -> Target:
        """Return an end's gauge targets. `band.band_of` gives the elongation."""
        return self._target(end, self.coil_in(typed))

    def _target_for(self, end: str, coil: str) -> Target:
        """Return one end's target for a coil, with a warning if the jack seems the wrong one."""
        turn = self.task.turns[self.ends.index(end)]
        plan = self.plan
        jack = self.jack(end)
        if coil:
            try:
                plan = plan_for(self.tendon, self.job.store, self.job.rules, coil)
            except InputError:
                plan = self.plan
        target = target_for(plan, self.job.rules, jack, self.crew.method, turn)
        if target.warning or is_suitable(jack, target.force * 100 / turn.stage):
            return target
        return target._replace(warning=f"An unusual gauge for a pump. Is {jack.jack} the jack? F9")

    def rows(self, typed: Mapping[str, str]) -> list[GridRow]:
        # Two jacks keep pace, so a step that only one of them has is left out.
        planned = range(min(len(self.target(end, {}).steps) for end in self.ends))
        return (self.by_ram and grid.rows_in(typed)) or [GridRow(1, stage) for stage in planned]

    def stops(self, end: str, typed: Mapping[str, str]) -> list[Step | None]:
        """Return each row's target, or None for an added row. The last is the full force."""
        steps = self.target(end, typed).steps
        stages = [row.stage for row in self.rows(typed)]
        early = [None if at is None or at >= len(steps) - 1 else steps[at] for at in stages[:-1]]
        return [*early, steps[-1]]

    def saved_text(self) -> dict[str, str]:
        """Return the form's text for the pull that is being corrected."""
        rows = (GridRow(one.stroke or 1, None if at else 0) for at, one in enumerate(self._old))
        typed = {grid.ROWS: grid.rows_text(rows)}
        for row, reading in enumerate(self._old):
            texts = format_fields(reading, self.job.rules.parse_options, self.job.store)
            names = (name for name in (*OF_ROW, *OF_END, *OF_ALL) if texts[name])
            typed |= {key_of(reading.end, row, name): texts[name] for name in names}
        if self.crew.method != self._old[0].method:  # Its rows would mean something else.
            return {name: text for name, text in typed.items() if name in OF_ALL}
        return typed

    def _read(self, end: str, texts: Mapping[str, str]) -> Reading:
        """Return one row's text as a reading of this pull, or raise InputError."""
        known = {"member": self.file.name, "tendon": self.tendon.tendon, "date": self.when}
        known |= {"jack": self.jack(end).jack, "method": self.crew.method, "by": self.crew.by}
        turn = self.task.turns[self.ends.index(end)]
        return parse(
            Reading, {**texts, **known}, self.job.rules.parse_options, self.job.store
        ).changed(
            end=end,
            stage=turn.stage if turn.stage < 100 else None,
            strand=turn.strand,
            pull=self.task.number,
            top_up=self.task.top_up,
            sitting=self.token,
        )

    def blank_reading(self, end: str) -> Reading:
        return self._read(end, {"gauge": "0"})

    def value_of(self, end: str, name: str, text: str) -> float | None:
        try:
            value: float | None = getattr(self._read(end, {"gauge": "0", name: text}), name)
        except InputError:
            return None
        return value

    def _typed_rows(self, typed: Mapping[str, str]) -> Iterator[tuple[str, Reading | list[Fault]]]:
        """Yield the key of each row that has text, with its reading or else its faults."""
        rows = self.rows(typed)
        for end in self.ends:
            above: list[Reading] = []
            for row, (stroke, _) in enumerate(rows):
                if not any(typed.get(key_of(end, row, name), "").strip() for name in OF_ROW):
                    continue
                names = [*OF_ROW, *((*OF_END, *OF_ALL) if row == len(rows) - 1 else ())]
                texts = {name: typed.get(key_of(end, row, name), "") for name in names}
                try:
                    reading = self._read(end, texts).changed(stroke=stroke if stroke > 1 else None)
                except InputError as error:
                    yield f"{end}.{row}", _locate_faults(error, end, row)
                else:
                    eased = row == len(rows) - 1 and self._is_eased(reading, above)
                    yield f"{end}.{row}", reading.changed(eased=True) if eased else reading
                    above.append(reading)

    def _is_eased(self, final: Reading, above: Sequence[Reading]) -> bool:
        """Tell whether the final gauge is the fall from an overstress."""
        allowed = self.plan.overstress_at(self.task.turns[0].stage) > 1 or any(
            reading.eased for reading in self._old
        )
        return allowed and any(one.gauge > final.gauge for one in above)

    def verdicts(self, typed: Mapping[str, str]) -> Verdicts:
        """Judge the typed text. Any unreadable row gives no verdict, lest the rest should pass."""
        rows = dict(self._typed_rows(typed))
        readings = {key: one for key, one in rows.items() if isinstance(one, Reading)}
        if not rows or len(readings) < len(rows):
            return Verdicts()
        for fault in (falling := _falling_gauge(readings)):  # Most often it is only half typed.
            del readings[fault.field.removesuffix(".gauge")]
        last = len(self.rows(typed)) - 1
        own = list(readings.values())
        finished = not falling and all(f"{one.end}.{last}" in readings for one in own)
        done, flag = self.own_flag(own)
        if self.task.turns[0].strand:
            done = self._round_with(self._others, own)
        return Verdicts(done, readings, finished, flag)

    def own_flag(self, own: Sequence[Reading]) -> tuple[Round, Check | None]:
        """Return the round with these readings, and the elongation check that judges them."""
        strand = self.task.turns[0].strand
        done = self._round_with([r for r in self._others if not strand or r.strand == strand], own)
        ids = ["strand_elongation", "elongation"]
        if done.pulls[0].last in own:
            ids.append("first_end")
        ids.append("past_total")
        flags = (one for one in map(done.check, ids) if one and one.verdict != INCOMPLETE)
        return done, next(flags, None)

    def _round_with(self, others: Sequence[Reading], own: Sequence[Reading]) -> Round:
        judged = self.file.judge(self.tendon, [*others, *own])
        assert judged
        # A later top-up repeats this pull in a round of its own.
        return next(done for done in judged.rounds if any(pull.last in own for pull in done.pulls))

    def new_fails(self, verdicts: Verdicts) -> list[Check]:
        """Return the fails that these readings bring, without those known before the pull."""
        before = self.file.judge(self.tendon, self._others)
        known = {(one.id, one.message) for one in before.governing.checks} if before else set()
        held = {one.id for one in self.holds if one.verdict == FAIL}
        checks = verdicts.round.checks if verdicts.round else ()
        fails = [c for c in checks if c.id not in held and (c.id, c.message) not in known]
        flag = verdicts.flag
        fails = [one for one in checks_to_show(fails) if not flag or one.message != flag.message]
        return [one for one in (flag, *fails) if one and one.verdict == FAIL]

    def faults(self, typed: Mapping[str, str]) -> list[Fault]:
        rows = dict(self._typed_rows(typed))
        faults = [fault for one in rows.values() if isinstance(one, list) for fault in one]
        readings = {key: one for key, one in rows.items() if isinstance(one, Reading)}
        return faults or _falling_gauge(readings)

    def first_missing_key(self, typed: Mapping[str, str]) -> str:
        """Return the key of the first blank that the elongation needs, or ""."""
        verdicts = self.verdicts(typed)
        rows = self.rows(typed)
        lacking = [pull.end for pull in pulls_of(verdicts.readings.values()) if pull.lacks]
        if not (verdicts.finished and lacking):
            return ""
        strokes = [None, *(row.stroke for row in rows), None]
        bounds = (at for at in range(len(rows)) if len(set(strokes[at : at + 3])) > 1)
        keys = (key_of(lacking[0], at, name) for at in bounds for name in OF_ROW)
        return next((key for key in keys if not typed.get(key, "").strip()), "")

    def save(self, typed: Mapping[str, str]) -> Verdicts:
        """Save the pull and return its verdicts. Refuse it if a gauge or a reason is missing."""
        if self.saved_duplicate:
            raise FieldkitError("Not saved: this pull is on record already. F8 has the choices.")
        if faults := self.faults(typed):
            raise InputError(faults)
        verdicts = self.verdicts(typed)
        last = len(self.rows(typed)) - 1
        if not verdicts.readings:
            raise refuse(f"{self.ends[0]}.0.gauge", "is needed")
        for end in self.ends:
            begun = any(key.startswith(f"{end}.") and text.strip() for key, text in typed.items())
            if begun and f"{end}.{last}" not in verdicts.readings:
                raise refuse(f"{end}.{last}.gauge", "is needed: the highest gauge reached")
        # A bare number there is the next gauge, typed without looking up.
        if self.hold_point and not (self._old or any(map(str.isalpha, typed.get("reason", "")))):
            raise refuse("reason", "is needed, in words, because the pull goes past a hold point")
        change = Change(self.job)
        self._stage(change, verdicts.readings, typed.get(REASON, ""))
        change.save()
        self.is_saved = True
        return verdicts

    def _stage(self, change: Change, readings: Mapping[str, Reading], why: str) -> None:
        """Stage the readings. In a correction, each replaces the old one of its row."""
        unmatched = dict(enumerate(self._old))
        if self._old and self._old[0].method != self.crew.method:
            change.void(self._old, why)
            unmatched = {}
        for key, reading in readings.items():
            end, row = key.split(".")
            old = unmatched.pop(int(row), None)
            try:
                if old is None:
                    change.add(reading)
                elif content(old) != content(new := self._merge_correction(old, reading)):
                    change.correct(old, new, why)
            except InputError as error:
                raise InputError(_locate_faults(error, end, int(row))) from None
        if unmatched:
            change.void(unmatched.values(), why)

    def _merge_correction(self, old: Reading, new: Reading) -> Reading:
        """Keep the stored value of each unedited field, so that rounding cannot change it."""
        options = self.job.rules.parse_options
        store = self.job.store
        was = format_fields(old, options, store)
        now = format_fields(new, options, store)
        same = [name for name in (*OF_ROW, *OF_END) if was[name] == now[name]]
        if self.when == self.task.replacing[0].date:
            same.append("date")
        if (old.stroke or 1) == (new.stroke or 1):
            same.append("stroke")
        return new.changed(
            **{name: getattr(old, name) for name in (*same, "top_up", "stage", "gauge_number")}
        )


def _locate_faults(error: InputError, end: str, row: int) -> list[Fault]:
    return [fault._replace(field=key_of(end, row, fault.field)) for fault in error.faults]


def _falling_gauge(readings: Mapping[str, Reading]) -> list[Fault]:
    """Return a fault for each gauge below the one above, since stages are sorted by gauge."""
    return [
        Fault(f"{key}.gauge", f"is below the {low.gauge:g} of the row above")
        for (_, low), (key, high) in pairwise(readings.items())
        if (low.end, low.stroke) == (high.end, high.stroke)
        and high.gauge < low.gauge
        and not high.eased
    ]
