"""One filling-in of the jack screen: its targets, its verdict so far, and saving it.

Typed text is keyed `A.0.gauge` for a row of readings, `A.draw_in` for one end, and `notes` for all.
"""

import re
import secrets
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from fieldkit.errors import Fault, FieldkitError, InputError, refuse
from fieldkit.project.change import REASON, Change
from fieldkit.project.entering.turns import Crew, Task
from fieldkit.project.job import Job
from fieldkit.project.judging import hold_point_passed
from fieldkit.rules.check import FAIL, INCOMPLETE, WATCH, Check
from fieldkit.schema.parsing import as_typed, parse
from fieldkit.schema.record import content
from fieldkit.stressing.jack import Jack, in_force
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.pull_checks import calibration_check
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round
from fieldkit.stressing.targets import Step, Target, Turn, target_for
from fieldkit.units.dates import parse_date

OF_ROW = ("gauge", "reading")
OF_END = ("draw_in", "seated_reading", "measured_set")
OF_ALL = ("coil", "reason", "notes")
ROWS = "rows"  # "stroke:planned stage" for each row, once the crew has added any.
_ROW = re.compile(r"(\d+):(\d*)")


class Verdicts(NamedTuple):
    round: Round | None = None
    readings: Mapping[str, Reading] = MappingProxyType({})
    finished: bool = False  # Every end that was begun has its final gauge.
    flag: Check | None = None  # The elongation that this pull answers for.

    @property
    def is_flagged(self) -> bool:
        """By its own readings, rather than by what is still to come or was known before."""
        gauge = (c for c in self.round.checks if c.id.startswith("jacking")) if self.round else ()
        return any(one and one.verdict in (WATCH, FAIL) for one in (self.flag, *gauge))


class Sitting:
    def __init__(self, job: Job, member: str, task: Task, crew: Crew) -> None:
        self.job, self.task, self.crew = job, task, crew
        self.review = job.review(member)
        self.file = self.review.file
        tendon = self.file.tendon(task.tendon)
        plan = self.file.plan_or_fault(tendon) if tendon else None
        if not (tendon and isinstance(plan, Plan)):
            raise FieldkitError(f"{task.tendon} cannot be pulled: {plan or 'it is not scheduled'}.")
        self.tendon, self.plan = tendon, plan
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
        jack = in_force(self.job.store.load(Jack, name), self.when)
        if not jack:
            raise FieldkitError(f"Jack {name} is not in the project.")
        return jack

    @cached_property
    def _others(self) -> list[Reading]:
        replaced = {reading.id for reading in self._old}
        own = self.file.of_tendon(Reading, self.tendon.tendon)
        return [reading for reading in own if reading.id not in replaced]

    @cached_property
    def holds(self) -> list[Check]:
        """What can be known before the pull."""
        turn, restress = self.task.turns[0], (self.task.number or 1) > 1
        jacks = {jack.jack: jack for jack in map(self.jack, self.ends)}.values()
        return [
            *self.file.holds(self.tendon, self.when, turn.stage, restress),
            *(calibration_check(jack, self.when, (), self.job.rules) for jack in jacks),
        ]

    @property
    def hold_point(self) -> Check | None:
        return hold_point_passed(self.holds)

    def target(self, end: str, typed: Mapping[str, str]) -> Target:
        """From the datum that was really read, and for the coil that was really used."""
        datum = self._gauge(end, 0, typed) if self.by_ram else None
        return self._target(end, typed.get("coil", "").strip(), datum)

    def _gauge(self, end: str, row: int, typed: Mapping[str, str]) -> float | None:
        key = _key(end, row, "gauge")
        reading = self._parsed(end, row, 1, {key: typed[key]}) if typed.get(key) else None
        return reading.gauge if isinstance(reading, Reading) else None

    def _target_for(
        self, end: str, coil: str, datum: float | None, final: float | None = None
    ) -> Target:
        turn, plan = self.task.turns[self.ends.index(end)], self.plan
        if coil:
            try:
                plan = plan_for(self.tendon, self.job.store, self.job.rules, coil)
            except InputError:
                plan = self.plan
        so_far = None if self.task.top_up is False else self._so_far(turn)
        if not so_far:  # Planned stages that were passed over did not happen.
            stages = tuple(stage for stage in self.tendon.stages if stage >= turn.stage)
            plan = replace(plan, tendon=plan.tendon.changed(stages=stages))
        done, method = so_far.outcomes if so_far else (), self.crew.method
        return target_for(plan, self.job.rules, self.jack(end), method, turn, done, datum, final)

    def _so_far(self, turn: Turn) -> Round | None:
        own = [one for one in self._others if not turn.strand or one.strand == turn.strand]
        if self._old:
            place = _place(self._old[0])
            own = [one for one in own if _place(one) < place]
        judged = self.file.judge(self.tendon, own)
        return judged.governing if judged else None

    def band(self, typed: Mapping[str, str]) -> Target:
        """For everything on the screen: with two ends, their sum."""
        first, *others = (self.target(end, typed) for end in self.ends)
        if not others:  # Once a good gauge is read, the band is the one that it will be judged by.
            end, coil = self.ends[0], typed.get("coil", "").strip()
            final = self._gauge(end, len(self._grid(typed)) - 1, typed)
            datum = self._gauge(end, 0, typed) if self.by_ram else None
            good = final is not None and first.gauge_band[0] <= final <= first.gauge_band[1]
            return self._target(end, coil, datum, final) if good else first
        more = sum(other.elongation for other in others)
        return first._replace(
            elongation=first.elongation + more,
            total=first.total + more,
            total_at_gauge=first.total_at_gauge + sum(other.steps[-1].travel for other in others),
            judged=True,
        )

    def _grid(self, typed: Mapping[str, str]) -> list[tuple[int, int | None]]:
        """Each row's stroke, and which of the planned stages it is, if it is one."""
        given = _ROW.findall(typed.get(ROWS, "")) if self.by_ram else []
        planned = range(len(self.target(self.ends[0], {}).steps))
        rows = [(int(stroke), int(stage) if stage else None) for stroke, stage in given]
        return rows or [(1, stage) for stage in planned]

    def strokes(self, typed: Mapping[str, str]) -> list[int]:
        return [stroke for stroke, _ in self._grid(typed)]

    def stops(self, end: str, typed: Mapping[str, str]) -> list[Step | None]:
        """Each row's target. The last row's is always the full force."""
        steps, stages = self.target(end, typed).steps, [stage for _, stage in self._grid(typed)]
        early = [None if at is None or at >= len(steps) - 1 else steps[at] for at in stages[:-1]]
        return [*early, steps[-1]]

    def final_keys(self, typed: Mapping[str, str], name: str) -> list[str]:
        """Of the ends that have their final gauge."""
        last = len(self._grid(typed)) - 1
        return [f"{end}.{last}.{name}" for end in self.ends if typed.get(f"{end}.{last}.gauge")]

    def with_rows(self, typed: Mapping[str, str], after: int, regrip: bool) -> dict[str, str]:
        """One more stage after a row, or a new stroke whose datum is that row's gauge."""
        grid = self._grid(typed)
        count = 2 if after == len(grid) - 1 else 1
        later = [(stroke + regrip, stage) for stroke, stage in grid[after + 1 :]]
        grid = [*grid[: after + 1], *[(grid[after][0] + regrip, None)] * count, *later]
        moved = {ROWS: " ".join(f"{stroke}:{'' if at is None else at}" for stroke, at in grid)}
        for key, text in typed.items():
            end, _, rest = key.partition(".")
            row, _, name = rest.partition(".")
            if name and int(row) > after:
                key = f"{end}.{int(row) + count}.{name}"
            moved.setdefault(key, text)
        for end in self.ends if regrip else ():
            moved[f"{end}.{after + 1}.gauge"] = typed.get(f"{end}.{after}.gauge", "")
        return moved

    def as_saved(self) -> dict[str, str]:
        """The text of the pull that is being corrected."""
        typed = {
            ROWS: " ".join(
                f"{one.stroke or 1}:{'' if at else 0}" for at, one in enumerate(self._old)
            )
        }
        for row, reading in enumerate(self._old):
            texts = as_typed(reading, self.job.rules.habits, self.job.store)
            names = (name for name in (*OF_ROW, *OF_END, *OF_ALL) if texts[name])
            typed |= {_key(reading.end, row, name): texts[name] for name in names}
        return typed

    def _parsed(
        self, end: str, row: int, stroke: int, typed: Mapping[str, str], final: bool = False
    ) -> Reading | list[Fault]:
        turn = self.task.turns[self.ends.index(end)]
        names = [*OF_ROW, *((*OF_END, *OF_ALL) if final else ())]
        texts = {name: typed.get(_key(end, row, name), "") for name in names}
        texts |= {"member": self.file.name, "tendon": self.tendon.tendon, "date": self.when}
        texts |= {"jack": self.jack(end).jack, "method": self.crew.method, "by": self.crew.by}
        try:
            reading = parse(Reading, texts, self.job.rules.habits, self.job.store)
        except InputError as error:
            return [fault._replace(field=_key(end, row, fault.field)) for fault in error.faults]
        return reading.changed(
            end=end,
            stage=turn.stage if turn.stage < 100 else None,
            strand=turn.strand,
            pull=self.task.number,
            top_up=self.task.top_up,
            stroke=stroke if stroke > 1 else None,
            sitting=self.token,
        )

    def _rows(self, typed: Mapping[str, str]) -> Iterator[tuple[str, Reading | list[Fault]]]:
        strokes = self.strokes(typed)
        for end in self.ends:
            for row, stroke in enumerate(strokes):
                if any(typed.get(_key(end, row, name), "").strip() for name in OF_ROW):
                    final = row == len(strokes) - 1
                    yield f"{end}.{row}", self._parsed(end, row, stroke, typed, final)

    def verdicts(self, typed: Mapping[str, str]) -> Verdicts:
        """Text that cannot be read gives no verdict, since leaving it out might give a pass."""
        rows = dict(self._rows(typed))
        readings = {key: one for key, one in rows.items() if isinstance(one, Reading)}
        if not rows or len(readings) < len(rows):
            return Verdicts()
        last = len(self.strokes(typed)) - 1
        finished = all(f"{one.end}.{last}" in readings for one in readings.values())
        done = alone = self._round_with(self._others, readings)
        if strand := self.task.turns[0].strand:
            alone = self._round_with(
                [one for one in self._others if one.strand == strand], readings
            )
        flags = (alone.check(id) for id in ("strand_elongation", "elongation", "first_end"))
        flag = next((one for one in flags if one and one.verdict != INCOMPLETE), None)
        return Verdicts(done, readings, finished, flag)

    def _round_with(self, others: list[Reading], readings: Mapping[str, Reading]) -> Round:
        judged, own = self.file.judge(self.tendon, [*others, *readings.values()]), readings.values()
        assert judged
        rounds = (judged.governing, *reversed(judged.earlier))
        return next(done for done in rounds if any(pull.last in own for pull in done.pulls))

    def faults(self, typed: Mapping[str, str]) -> list[Fault]:
        return [fault for _, one in self._rows(typed) if isinstance(one, list) for fault in one]

    def save(self, typed: Mapping[str, str]) -> Verdicts:
        if faults := self.faults(typed):
            raise InputError(faults)
        verdicts, last = self.verdicts(typed), len(self.strokes(typed)) - 1
        if not verdicts.readings:
            raise refuse(f"{self.ends[0]}.0.gauge", "is needed")
        if not verdicts.finished:
            begun = [end for end in self.ends if any(k[0] == end for k in verdicts.readings)]
            lacking = (end for end in begun if f"{end}.{last}" not in verdicts.readings)
            raise refuse(f"{next(lacking)}.{last}.gauge", "is needed: the highest gauge reached")
        if self.hold_point and not (self._old or typed.get("reason", "").strip()):
            raise refuse("reason", "is needed, because the pull goes past a hold point")
        _refuse_falling_gauge(verdicts.readings)
        change = Change(self.job)
        self._stage(change, verdicts.readings, typed.get(REASON, ""))
        change.save()
        self.is_saved = True
        return verdicts

    def _stage(self, change: Change, readings: Mapping[str, Reading], why: str) -> None:
        unmatched = dict(enumerate(self._old))
        for key, reading in readings.items():
            end, row = key.split(".")
            old = unmatched.pop(int(row), None)
            try:
                if old is None:
                    change.add(reading)
                elif content(old) != content(new := self._corrected(old, reading)):
                    change.correct(old, new, why)
            except InputError as error:
                placed = (f._replace(field=_key(end, int(row), f.field)) for f in error.faults)
                raise InputError(placed) from None
        if unmatched:
            change.void(unmatched.values(), why)

    def _corrected(self, old: Reading, new: Reading) -> Reading:
        """What reads as it did keeps its exact value, and each row keeps its own time."""
        habits, store = self.job.rules.habits, self.job.store
        was, now = as_typed(old, habits, store), as_typed(new, habits, store)
        same = [name for name in (*OF_ROW, *OF_END) if was[name] == now[name]]
        same += ["date"] * (self.when == self.task.replacing[0].date)
        same += ["stroke"] * ((old.stroke or 1) == (new.stroke or 1))
        return new.changed(**{name: getattr(old, name) for name in (*same, "top_up", "stage")})


def _key(end: str, row: int, name: str) -> str:
    return f"{end}.{row}.{name}" if name in OF_ROW else f"{end}.{name}" if name in OF_END else name


def _place(reading: Reading) -> tuple[int, float, str]:
    return reading.pull or 1, reading.stage or 100.0, reading.date


def _refuse_falling_gauge(readings: Mapping[str, Reading]) -> None:
    """Stages are judged in the order of their gauges, so one typed out of order is a slip."""
    for (_, low), (key, high) in pairwise(readings.items()):
        if (low.end, low.stroke) == (high.end, high.stroke) and high.gauge < low.gauge:
            raise refuse(f"{key}.gauge", f"is below the {low.gauge:g} of the row above")
