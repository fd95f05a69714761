"""The tables of a field card: a row for each pull, with its targets and boxes to write in."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from fieldkit.export.languages import Words
from fieldkit.export.target_working import gauge_band
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.names import join_names
from fieldkit.stressing.expected import other_end
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.targets import Target, Turn, planned_turns, target_for
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import BoldText, Cell, Column, Table
from fieldkit.workbook.model import WRITE, Form

_MOST_STEPS_IN_A_ROW = 5  # With the rest of the pull's figures.
_STEPS_IN_A_TABLE = 10
_PULLS_WITH_THEIR_STEPS = 4  # Few enough for both their tables to share a page.

# A column's heading, and the word under it that says what its cells are.
Heading = tuple[str, str]


class CardPull(NamedTuple):
    """One pull on a card."""

    plan: Plan
    turn: Turn
    jack: Jack
    target: Target


def list_pulls(
    plans: Sequence[Plan], jacks: Mapping[str, Jack], method: str, rules: Rules
) -> list[CardPull]:
    """Return the pulls with the jack at each end, in the order that the jack screen asks."""
    pulls = []
    for plan in plans:
        for turn in planned_turns(plan):
            jack = jacks[turn.end]
            target = target_for(plan, rules, jack, method, turn, jacks.get(other_end(turn.end)))
            pulls.append(CardPull(plan, turn, jack, target))
    in_turns = any(plan.tendon.later_turns for plan in plans)

    def place(pull: CardPull) -> tuple[float, float]:
        turn = pull.plan.tendon.turn(pull.turn.stage) or math.inf
        return turn if in_turns else 0, pull.turn.stage

    return sorted(pulls, key=place)


class CardTables:
    """Lays out one card's pulls."""

    def __init__(self, pulls: Sequence[CardPull], rules: Rules, words: Words) -> None:
        self._pulls = pulls
        self._rules = rules
        self._words = words
        self._unit = rules.show.unit(d.SHORT)
        self._names_jacks = len({pull.jack.jack for pull in pulls}) > 1
        units = {pull.jack.gauge_unit for pull in pulls}
        self._has_one_unit = len(units) == 1
        self._gauge_unit = units.pop() if self._has_one_unit else "jack's unit"

    def forms(self) -> Iterator[Form]:
        """Yield the tables to fill in. Steps too many for a pull's row get a table of their own."""
        if max(len(pull.target.steps) for pull in self._pulls) > _MOST_STEPS_IN_A_ROW:
            for first in range(0, len(self._pulls), _PULLS_WITH_THEIR_STEPS):
                pulls = self._pulls[first : first + _PULLS_WITH_THEIR_STEPS]
                yield from self._step_forms(pulls)
                yield self._form(pulls, steps=0)
            return
        for count, run in groupby(self._pulls, lambda pull: len(pull.target.steps)):
            yield self._form(list(run), steps=count - 1)

    def figures(self) -> list[list[Cell]]:
        """Return what the card tells the crew to reach, to compare with another jack's."""
        return [[pull.jack.gauge_unit, *self._figures_of(pull)] for pull in self._pulls]

    def _figures_of(self, pull: CardPull) -> list[Cell]:
        steps = ", ".join(f"{step.gauge:g}" for step in pull.target.steps)
        return [steps, _describe_band(pull.target), *self._elongation_cells(pull.target)]

    def table_without_boxes(self) -> Table:
        """Return the figures alone, in one row for tendons that are alike."""
        alike: dict[tuple[Cell, ...], list[str]] = defaultdict(list)
        for pull in self._pulls:
            jack = f"{pull.jack.jack}, {pull.jack.gauge_unit}"
            key = (jack, self._describe_turn(pull), *self._figures_of(pull))
            alike[key].append(pull.plan.tendon.tendon)
        rows = [[jack, join_names(names, 1000), *rest] for (jack, *rest), names in alike.items()]
        labels = [
            *map(self._words.heading, ("Jack", "Tendon", "End", "Gauge, in steps", "Gauge band")),
            *(label for label, _ in self._elongation_headings()),
        ]
        return Table("", [Column(label) for label in labels], rows)

    def _step_forms(self, pulls: Sequence[CardPull]) -> Iterator[Form]:
        """Yield tables with a box for each step before the last, which holds its gauge."""
        words = self._words
        most = max(len(pull.target.steps) for pull in pulls) - 1
        title = "Write the ram's reading ({unit}) beside each gauge ({gauge_unit})"
        title = words.beside(title, unit=self._unit, gauge_unit=self._gauge_unit)
        for first in range(0, most, _STEPS_IN_A_TABLE):
            steps = range(first, min(first + _STEPS_IN_A_TABLE, most))
            labels = (words.heading("Step {number}" if n else "Datum", number=n) for n in steps)
            headings = [*self._key_headings(), *((label, WRITE) for label in labels)]
            rows = []
            for pull in pulls:
                gauges = [f"{step.gauge:g}:" for step in pull.target.steps[:-1]]
                boxes = (gauges[at] if at < len(gauges) else "–" for at in steps)
                rows.append([*self._key_cells(pull), *boxes])
            yield _by_hand(title, headings, rows)

    def _form(self, pulls: Sequence[CardPull], steps: int) -> Form:
        """Return a row for each pull, with so many of its steps before the final gauge."""
        heading = self._words.heading
        reading = heading("Reading", self._unit), WRITE
        headings = self._key_headings()
        for step in range(steps):
            name = "Next gauge" if step else "Datum gauge"
            headings += [(heading(name, self._gauge_unit), "target"), reading]
        headings.append((heading("Final gauge", self._gauge_unit), "target"))
        headings.append((heading("Gauge band"), "allowed"))
        boxes = [(heading("Gauge reached"), WRITE)]
        if len(pulls[0].target.steps) > 1:
            boxes += [reading, (heading("Draw-in", self._unit), WRITE)]
        boxes.append((heading("Elongation", self._unit), WRITE))
        headings += [*boxes, *self._elongation_headings(), (heading("Time"), WRITE)]
        rows = []
        for pull in pulls:
            target = pull.target
            row = self._key_cells(pull)
            for gauge in (step.gauge for step in target.steps[:steps]):
                row += [gauge, None]
            row += [target.gauge, _describe_band(target)]
            row += [None] * len(boxes)
            rows.append([*row, *self._elongation_cells(target), None])
        return _by_hand("", headings, rows)

    def _key_headings(self) -> list[Heading]:
        names = ("Tendon", "End", "Jack") if self._names_jacks else ("Tendon", "End")
        return [(self._words.heading(name), "") for name in names]

    def _key_cells(self, pull: CardPull) -> list[Cell]:
        cells: list[Cell] = [BoldText(pull.plan.tendon.tendon), self._describe_turn(pull)]
        if self._names_jacks:
            unit = "" if self._has_one_unit else f", {pull.jack.gauge_unit}"
            cells.append(pull.jack.jack + unit)
        return cells

    def _describe_turn(self, pull: CardPull) -> str:
        """Return the end and stage, and whether it is pulled with the other, first or second."""
        tendon = pull.plan.tendon
        end, stage, _ = pull.turn
        if len(tendon.live_ends) == 1:
            phrase = "{end}"
        elif tendon.ends == "both":
            phrase = "{end} with {other}"
        else:
            phrase = "{end} first" if end == tendon.live_ends[0] else "{end} second"
        told = self._words.english(phrase, end=end, other=other_end(end))
        told += f" {stage:g}%" if stage < 100 else ""
        told += f", turn {tendon.turn(stage)}" if tendon.later_turns else ""
        return f"{told}\n{self._words.translated(phrase, end=end, other=other_end(end))}".strip()

    def _elongation_headings(self) -> list[Heading]:
        heading = self._words.heading
        within = heading("Within {percent}%", self._unit, percent=f"{elongation_flags()[0]:g}")
        return [
            (heading("Target", self._unit), "target"),
            (within, "pass"),
            (heading("Limit", self._unit), "allowed"),
        ]

    def _elongation_cells(self, target: Target) -> list[Cell]:
        """Return a pull's target elongation, and the bands if it completes the tendon's total."""
        show = self._rules.show
        above = self._words.above
        if self._rules.settings.hide_target:
            return [above("hidden")] * 3
        # An inch tape is read in fractions, which only text can show as the crew will see them.
        own = show.tape(target.elongation) if show.system == "us" else round(target.elongation)
        cells: list[Cell] = [own]
        for is_inner in (True, False):
            low, high = show.narrow_to_tape(*target.total_band(is_inner))
            band = f"{show.tape(low)} to {show.tape(high)}"
            if not target.judged:
                cells.append(above("see total"))
            elif low > high:
                cells.append(above("no tape mark"))
            else:
                cells.append(above("total {band}", band=band) if target.so_far else band)
        return cells


def _describe_band(target: Target) -> str:
    return gauge_band(target) + (f"; short: {target.furthest:g}" if target.furthest else "")


def _by_hand(title: str, headings: Sequence[Heading], rows: Sequence[Sequence[Cell]]) -> Form:
    table = Table(title, [Column(label) for label, _ in headings], rows)
    return Form(table, [source for _, source in headings], by_hand=True)
