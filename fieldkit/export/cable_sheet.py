"""A cable's own sheet: its steel, the working, every reading, and their plot."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from fieldkit.export.checks import check_note
from fieldkit.export.elongation_working import elongation_steps
from fieldkit.export.pull_form import end_label
from fieldkit.pages.findings import checks_to_show
from fieldkit.review.review import Review
from fieldkit.rules.ruleset import Rules
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pull_checks import elongation_limit
from fieldkit.stressing.result import Round, StressingResult
from fieldkit.stressing.steel import Coil
from fieldkit.stressing.targets import gauge_target
from fieldkit.units import dimensions as d
from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import (
    Amount,
    Cell,
    Column,
    Facts,
    Note,
    Plot,
    Series,
    Table,
    Working,
    cell_text,
    date_cell,
)
from fieldkit.workbook.model import NewPage, Part

_MOST_IN_A_FLAT_DUCT = 5
_COLUMNS_OF_AN_END = 4

Fact = tuple[str, Cell]
Together = Sequence[PullOutcome]


def is_cable(stressing: StressingResult) -> bool:
    """Tell whether a tendon gets a sheet: several strands, pulled in one jack.

    A bed's strands and a slab's single strands do not, nor a flat duct read by paint mark.
    """
    return all(
        done.outcomes and all(map(_is_of_a_cable, done.outcomes)) for done in stressing.rounds
    )


def _is_of_a_cable(outcome: PullOutcome) -> bool:
    plan = outcome.plan
    if plan.bed or plan.strands == 1 or outcome.pull.last.strand:
        return False
    return outcome.jacked.by_ram or plan.strands > _MOST_IN_A_FLAT_DUCT


def cable_sheet(review: Review, stressing: StressingResult, done: Round) -> Iterator[Part]:
    """Yield the sheet for one round of a cable's stressing."""
    rules = review.file.rules
    tendon = stressing.tendon
    title = f"Cable {tendon.tendon}" + (f", {tendon.group}" if tendon.group else "")
    if done is not stressing.governing:
        title += ", before its restress"
    yield NewPage(title, may_follow=True, is_one_piece=True)
    yield Facts("", [*plan_facts(done.outcomes[0].plan, rules.show), *_pull_facts(done, rules)])
    yield Working("", elongation_steps(done, rules))
    yield from _verdict_notes(review, done)
    if turns := _group_by_turn(done):
        yield _readings_table(turns)
        yield _readings_plot(turns, rules)


def plan_facts(plan: Plan, show: Display) -> Iterator[Fact]:
    """Yield what the schedule and the certificates say of a tendon."""
    tendon = plan.tendon
    area = show.exact(tendon.nominal("area") or 0.0, d.AREA)
    yield "Steel", f"{tendon.strands} × {tendon.size or tendon.steel_form}, {area} each"
    if plan.known_length:
        yield "Length", Amount(plan.known_length, d.LENGTH)
    if len(tendon.live_ends) > 1:
        yield "Jacked at", "both ends together" if tendon.ends == "both" else tendon.ends
    forces = dict.fromkeys(show(plan.force_at(end), d.FORCE) for end in tendon.live_ends)
    yield "Force required", " and ".join(forces)
    if plan.has_profile and not plan.bed:
        friction = f"mu {format_significant(plan.mu)}, K {show.exact(plan.wobble, d.WOBBLE)}"
        yield "Friction", f"{friction}, {tendon.total_angle:.3f} rad"
    yield "Anchor set", Amount(plan.anchor_set, d.SHORT)
    coils = plan.threading.strands_by_coil
    for coil, strands in coils:
        count = f" × {strands}" if len(coils) > 1 else ""
        yield f"Coil {coil.coil}{count}", _describe_coil(coil, show)
    if not coils:
        yield "Coil", f"not named; E {show.exact(plan.modulus, d.STRESS)}"


def _describe_coil(coil: Coil, show: Display) -> str:
    told = (
        show.exact(coil.area, d.AREA) if coil.area else "",
        f"E {show(coil.modulus, d.STRESS)}" if coil.modulus else "",
        coil.certificate,
    )
    return ", ".join(filter(None, told))


def _pull_facts(done: Round, rules: Rules) -> Iterator[Fact]:
    """Yield when a round was stressed, then each end's jack, gauge target and measured set."""
    show = rules.show
    times = sorted({reading.date for pull in done.pulls for reading in pull.readings})
    span = dict.fromkeys(cell_text(date_cell(when), show) for when in (times[0], times[-1]))
    yield "Stressed", " to ".join(span)
    for outcome in done.outcomes:
        jack = outcome.jacked.jack
        target = gauge_target(outcome.plan, rules, jack, outcome.jacked.required)
        told = f"{jack.jack}, target {target:g} {jack.gauge_unit}"
        if outcome.measured_set is not None:
            told += f", set {show(outcome.measured_set, d.SHORT)}"
        yield f"End {end_label(outcome.pull)}", told


def _verdict_notes(review: Review, done: Round) -> Iterator[Note]:
    """Yield the verdict on the elongation, and on any check that did not pass."""
    checks = review.standing_checks(done)
    flagged = checks_to_show(checks)
    show = review.file.rules.show
    for check in checks:
        if check.id == "elongation" and done.expected and check.limit:
            ends = (done.expected * (1 + side * check.limit / 100) for side in (-1, 1))
            band = " to ".join(show(end, d.SHORT) for end in ends)
            yield check_note(check._replace(message=f"{check.message} Allowed: {band}."))
        elif check.id == "elongation" or check in flagged:
            yield check_note(check)


def _group_by_turn(done: Round) -> Sequence[Together]:
    """Group the ram pulls by stage, so that their ends can be set side by side."""
    turns: list[list[PullOutcome]] = []
    for outcome in done.outcomes:
        pull = outcome.pull
        if not (outcome.jacked.by_ram and pull.travel):
            continue
        others = [one.pull for one in turns[-1]] if turns else []
        if others and all(one.end != pull.end and one.stage == pull.stage for one in others):
            turns[-1].append(outcome)
        else:
            turns.append([outcome])
    return turns


def _readings_table(turns: Sequence[Together]) -> Table:
    """Return a row for each step, with the ends side by side."""
    units = {one.pull.end: one.jacked.jack.gauge_unit for turn in turns for one in turn}
    ends = sorted(units)
    columns = [Column("Step")]
    for end in ends:
        columns.append(Column(f"Gauge {end} ({units[end]})"))
        columns += (Column(f"{what} {end}", d.SHORT) for what in ("Ram", "Moved", "Expected"))
    rows: list[list[Cell]] = []
    blank: list[Cell] = [None] * _COLUMNS_OF_AN_END
    for number, turn in enumerate(turns, 1):
        by_end = {one.pull.end: _steps_of(one) for one in turn}
        sides = zip_longest(*(by_end.get(end, ()) for end in ends), fillvalue=blank)
        for step, side_by_side in enumerate(sides):
            label = str(step) if step else "datum"
            if len(turns) > 1 and not step:
                label = f"datum {number}"
            rows.append([label, *(cell for side in side_by_side for cell in side)])
    return Table("", columns, rows)


def _steps_of(outcome: PullOutcome) -> list[list[Cell]]:
    read = [one.reading for one in outcome.pull.readings if one.reading is not None]
    stages = zip(read, outcome.stages(), strict=True)
    return [[gauge, ram, moved, due] for ram, (gauge, moved, due) in stages]


def _readings_plot(turns: Sequence[Together], rules: Rules) -> Plot:
    """Plot the movement so far at all ends against the gauge, inside the band that is allowed."""
    first = turns[0][0]
    jack = first.jacked.jack
    limit = elongation_limit(first.plan, rules).value
    bands = []
    read = []
    moved_before = 0.0
    due_before = 0.0
    for run in (run for turn in turns for run in _runs_of(turn)):
        own = run[0].jacked.jack
        steps = []
        for stages in zip(*(one.stages() for one in run), strict=True):
            gauge = stages[0][0]
            if own.gauge_unit != jack.gauge_unit:
                gauge = jack.gauge(own.force(gauge))
            read.append((gauge, moved_before + sum(stage[1] for stage in stages)))
            steps.append((gauge, due_before + sum(stage[2] for stage in stages)))
        upper = [(gauge, due * (1 + limit / 100)) for gauge, due in steps]
        lower = [(gauge, due * (1 - limit / 100)) for gauge, due in reversed(steps)]
        bands.append(Series(f"±{limit:g}%", [*upper, *lower, upper[0]], "limit"))
        moved_before = read[-1][1] - sum(one.pull.given("draw_in") or 0.0 for one in run)
        due_before = steps[-1][1]
    title = "Moved, both ends" if len(turns[0]) > 1 else "Moved"
    across = Column(f"gauge ({jack.gauge_unit})")
    series = [*bands, Series("read", read, "points")]
    return Plot(title, across, Column("elongation", d.SHORT), series)


def _runs_of(turn: Together) -> list[Together]:
    """Return a turn's pulls one by one, unless they were made and read in step."""
    in_step = turn[0].partner and len({len(one.pull.travel) for one in turn}) == 1
    return [turn] if in_step else [[one] for one in turn]
