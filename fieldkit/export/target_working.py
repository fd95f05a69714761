"""The working behind each target: a page for a cable, and one for all the other tendons."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from fieldkit.export.checks import check_note
from fieldkit.pages.findings import checks_to_show
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.rules.check import Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.result import Round, StressingResult
from fieldkit.stressing.targets import Target, Turn, target_for
from fieldkit.stressing.working import plan_working, pull_working
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Amount, Cell, Column, Facts, Note, Step, Table, Working, date_cell
from fieldkit.views.records import facts_of
from fieldkit.workbook.model import NewPage, Part

_MOST_IN_FULL = 3


def end_label(pull: Pull) -> str:
    strand = f" #{pull.last.strand}" if pull.last.strand else ""
    return pull.end + strand + (f" {pull.stage:g}%" if pull.stage < 100 else "")


def gauge_band(target: Target) -> str:
    low, high = target.gauge_band
    return f"{low:g} to {high:g}" if low <= high else "none"


def working_pages(
    review: Review, rounds: Sequence[tuple[StressingResult, Round]]
) -> Iterator[Part]:
    file = review.file
    judged = [(one, done) for one, done in rounds if done.outcomes]
    if singles := [done for _, done in judged if not _is_cable(done)]:
        yield NewPage("Stressing record: the working", may_follow=True)
        if file.bed:
            yield Facts("Bed", facts_of(file.bed, file.source, ("member",)))
        yield from _shared_workings(singles, file.rules)
    first_with: dict[tuple[Step, ...], str] = {}
    for stressing, done in judged:
        if _is_cable(done):
            earlier = "" if done is stressing.governing else ", before its restress"
            name = f"cable {stressing.tendon.tendon}{earlier}"
            steps = tuple(plan_working(done.outcomes[0].plan, file.rules).steps)
            if (first := first_with.setdefault(steps, name)) != name:
                steps = (Step("Plan", f"the same working as {first}"),)
            yield NewPage(f"Stressing record: {name}", may_follow=True)
            yield from _cable(file, done, steps)
            yield from _verdict_notes(review.standing_checks(done), done, file.rules)


def _is_cable(done: Round) -> bool:
    """Return whether several strands were pulled in one jack and read in stages."""
    return not done.outcomes[0].plan.bed and any(
        one.plan.strands > 1 and one.jacked.by_ram and not one.pull.last.strand
        for one in done.outcomes
    )


def _gauge_step(outcome: PullOutcome, rules: Rules) -> Step:
    jack = outcome.jacked.jack
    pull = outcome.pull
    show = rules.show
    turn = Turn(pull.end, pull.stage, pull.last.strand)
    target = target_for(outcome.plan, rules, jack, "mark", turn)
    by = f"on {jack.jack}, by its {jack.calibration_form}"
    if jack.calibration_form == "ram area" and jack.ram_area:
        by = f"/ ({show.exact(jack.ram_area, d.RAM_AREA)} × {jack.efficiency:g}%) on {jack.jack}"
    working = f"{show(target.force, d.FORCE)} {by}, rounded down; band {gauge_band(target)}"
    return Step("Gauge target", working, Amount(target.gauge, d.gauge_dimension(jack.gauge_unit)))


def _pull_steps(done: Round, rules: Rules, as_read: bool) -> list[Step]:
    """Return the working of each pull. Of strands pulled one by one, only the first's."""
    strand = done.outcomes[0].pull.last.strand
    steps = []
    for outcome in done.outcomes:
        if outcome.pull.last.strand == strand:
            own = list(pull_working(outcome, rules).steps)
            expected = next(at for at, step in enumerate(own) if step.label == "Expected")
            own = [_gauge_step(outcome, rules), *(own if as_read else own[: expected + 1])]
            own = [step for step in own if step.working != "as typed"]  # It is in its row.
            steps += [s._replace(label=f"{s.label} {end_label(outcome.pull)}") for s in own]
    return steps


def _shared_workings(rounds: Sequence[Round], rules: Rules) -> Iterator[Part]:
    """Yield one working for each group of like tendons. Of many groups, one is given in full."""
    alike: dict[tuple[tuple[Step, ...], tuple[object, ...]], list[Round]] = defaultdict(list)
    for done in rounds:
        pulls = ((end_label(o.pull), o.jacked.jack, o.jacked.by_ram) for o in done.outcomes)
        alike[tuple(plan_working(done.outcomes[0].plan, rules).steps), tuple(pulls)].append(done)
    groups = list(alike.values())
    for group in groups if len(groups) <= _MOST_IN_FULL else groups[:1]:
        first = group[0].outcomes[0].plan
        title = f"Targets for {_names(group)}"
        title += f", with the pull of {first.tendon.tendon}" if len(group) > 1 else ""
        steps = [*plan_working(first, rules).steps, *_pull_steps(group[0], rules, as_read=False)]
        yield Working(title, steps)
    if len(groups) > _MOST_IN_FULL:
        yield from _working_tables((group, steps) for (steps, _), group in alike.items())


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


def _cable(file: MemberFile, done: Round, planned: Sequence[Step]) -> Iterator[Part]:
    plan = done.outcomes[0].plan
    rules = file.rules
    times = sorted(reading.date for pull in done.pulls for reading in pull.readings)
    facts: list[tuple[str, Cell]] = [
        ("Cast", date_cell(file.member.cast) or "not recorded"),
        ("Stressing began", date_cell(times[0])),
        ("Stressing ended", date_cell(times[-1])),
        ("Steel", f"{plan.tendon.strands} × {plan.tendon.size or plan.tendon.steel_form}"),
        ("Coil", plan.threading.name or "not named"),
        ("Jacked at", plan.tendon.ends),
    ]
    yield Facts("", facts)
    yield Working("", [*planned, *_pull_steps(done, rules, as_read=True)])
    yield from map(_stage_table, _group_by_stage(done))


def _verdict_notes(checks: Sequence[Check], done: Round, rules: Rules) -> Iterator[Note]:
    """Yield the verdicts on strength and elongation, and on any check that did not pass."""
    told = checks_to_show(checks)
    for check in checks:
        if check.id == "elongation" and done.expected and check.limit:
            ends = (done.expected * (1 + side * check.limit / 100) for side in (-1, 1))
            band = " to ".join(rules.show(end, d.SHORT) for end in ends)
            yield check_note(check._replace(message=f"{check.message} Allowed: {band}."))
        elif check.id in ("strength", "elongation") or check in told:
            yield check_note(check)


def _group_by_stage(done: Round) -> list[list[PullOutcome]]:
    """Group the ram pulls by stage and strand, so that their ends can be set side by side."""
    together: dict[object, list[PullOutcome]] = defaultdict(list)
    for outcome in done.outcomes:
        pull = outcome.pull
        if outcome.jacked.by_ram and pull.travel:
            together[pull.stage, pull.last.strand, pull.last.pull].append(outcome)
    return list(together.values())


def _stage_table(outcomes: Sequence[PullOutcome]) -> Table:
    columns: list[Column] = []
    sides: list[list[list[Cell]]] = []
    for outcome in outcomes:
        end = end_label(outcome.pull)
        unit = outcome.jacked.jack.gauge_unit
        columns.append(Column(f"Gauge {end} ({unit})"))
        columns += (Column(f"{what} {end}", d.SHORT) for what in ("Ram", "Moved", "Expected"))
        read = [one.reading for one in outcome.pull.readings if one.reading is not None]
        stages = zip(read, outcome.stages(), strict=True)
        sides.append([[gauge, ram, moved, due] for ram, (gauge, moved, due) in stages])
    blank: list[Cell] = [None] * 4
    rows = [[cell for side in row for cell in side] for row in zip_longest(*sides, fillvalue=blank)]
    if len(outcomes) > 1:
        columns.append(Column("Moved in all", d.SHORT))
        for at, row in enumerate(rows):
            travels = (outcome.pull.travel for outcome in outcomes)
            row.append(sum(travel[min(at, len(travel) - 1)][1] for travel in travels))
    return Table("", columns, rows)
