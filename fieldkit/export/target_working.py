"""The working behind each target: in full for like tendons, and as a table for many."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from fieldkit.export.pull_form import end_label, rounds_of
from fieldkit.review.member_file import MemberFile
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.result import Round
from fieldkit.stressing.targets import Target, Turn, target_for
from fieldkit.stressing.working import plan_working
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Amount, Cell, Column, Step, Table, Working
from fieldkit.workbook.model import Part

_MOST_IN_FULL = 3


def gauge_band(target: Target) -> str:
    low, high = target.gauge_band
    return f"{low:g} to {high:g}" if low <= high else "none"


def _gauge_step(outcome: PullOutcome, rules: Rules) -> Step:
    """Return the step of the working that turns a pull's force into its gauge target."""
    jack = outcome.jacked.jack
    pull = outcome.pull
    show = rules.show
    turn = Turn(pull.end, pull.stage, pull.last.strand)
    target = target_for(outcome.plan, rules, jack, "mark", turn)
    by = f"on {jack.jack}, by its {jack.calibration_form}"
    if jack.calibration_form == "ram area" and jack.ram_area:
        by = f"/ ({show.exact(jack.ram_area, d.RAM_AREA)} × {jack.efficiency:g}%) on {jack.jack}"
    working = f"{show(target.force, d.FORCE)} {by}, rounded down; band {gauge_band(target)}"
    gauge = Amount(target.gauge, d.gauge_dimension(jack.gauge_unit))
    return Step(f"Gauge target {end_label(pull)}", working, gauge)


def target_workings(file: MemberFile) -> Iterator[Part]:
    """Yield one working for each group of like tendons. Of many groups, one is given in full."""
    rules = file.rules
    alike: dict[tuple[Step, ...], list[Round]] = defaultdict(list)
    for _, done in rounds_of(file):
        if done.outcomes:
            alike[tuple(plan_working(done.outcomes[0].plan, rules).steps)].append(done)
    is_tabled = len(alike) > _MOST_IN_FULL
    for steps, group in islice(alike.items(), 1 if is_tabled else None):
        pulls = {(one.pull.end, one.pull.stage): one for one in group[0].outcomes}
        gauges = (_gauge_step(one, rules) for one in pulls.values())
        yield Working(f"Targets for {_names(group)}", [*steps, *gauges])
    if is_tabled:
        yield from _working_tables((group, steps) for steps, group in alike.items())


def _names(rounds: Sequence[Round]) -> str:
    return join_names((done.outcomes[0].plan.tendon.tendon for done in rounds), 12)


def _working_tables(groups: Iterable[tuple[Sequence[Round], Sequence[Step]]]) -> Iterator[Table]:
    """Yield tables of each working's inputs, and of the result of each of its steps."""
    by_columns: dict[tuple[Column, ...], list[list[Cell]]] = defaultdict(list)
    for group, steps in groups:
        plan = group[0].outcomes[0].plan
        results = ((step.label, step.result) for step in steps)
        figures = [("Tendons", _names(group)), *_inputs(plan), *results]
        columns = tuple(
            Column(label, cell.dimension if isinstance(cell, Amount) else None)
            for label, cell in figures
        )
        by_columns[columns].append([c.value if isinstance(c, Amount) else c for _, c in figures])
    for columns, rows in by_columns.items():
        yield Table("The same working for each tendon", columns, rows)


def _inputs(plan: Plan) -> Iterator[tuple[str, Cell]]:
    yield "Force", Amount(plan.design_force, d.FORCE)
    if plan.has_profile:
        yield "Length", Amount(plan.length, d.LENGTH)
    if plan.has_profile and not plan.bed:
        yield "Angle (rad)", Amount(plan.tendon.total_angle, d.PLAIN)
        yield from (("mu", Amount(plan.mu, d.MU)), ("K", Amount(plan.wobble, d.WOBBLE)))
