"""The card for the day the laptop fails: targets and bands, with room to write."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, islice

from fieldkit.export.pull_form import jack_label
from fieldkit.export.target_working import gauge_band
from fieldkit.pages.findings import remarks
from fieldkit.pages.stages import stage_blocks
from fieldkit.project.jacks import current_jacks, is_suitable, jack_and_method
from fieldkit.review.gate import Work, is_free
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.check import WATCH, select_flagged
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.names import join_names
from fieldkit.stressing.jack import Jack, jack_checks
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pull_checks import calibration_check
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.targets import Target, Turn, gauge_target, planned_turns, target_for
from fieldkit.units import dimensions as d
from fieldkit.units.dates import now, today
from fieldkit.views.blocks import BoldText, Cell, Column, Note, Table
from fieldkit.workbook.model import Form, NewPage, PageSheet, Part, Signatures, TabGroup

_MOST_JACKS = 4
_MOST_STEPS_ACROSS = 5
_HOW_READ = {
    "ram": "Read the ram at each gauge. The elongation is the last reading less the first, less "
    "any draw-in at the dead end.",
    "mark": "The elongation is read from the paint mark after seating.",
}


def field_card(parts: Sequence[Part], project: str, rules: Rules) -> PageSheet:
    subtitle = f"Project: {project}     Rules: {rules.title}     From the plans as of {today()}"
    return PageSheet("Field card", TabGroup.RECORDS, "Field card", subtitle, parts)


def card_pages(review: Review, compact: bool = False, done_too: bool = False) -> Iterator[Part]:
    """Yield a page for each jack, of the member's tendons that are still to be stressed.

    If `compact`, only the likeliest jack has boxes to write in, and the others' targets follow.
    """
    file = review.file
    by_jack: dict[tuple[Jack | None, str], list[Plan]] = defaultdict(list)
    in_turn = set(file.tendons_in_turn(now()))
    for tendon in file.tendons:
        again = any(map(review.awaits_restress, review.flags_on(tendon.tendon)))
        if (done_too or again or (tendon in in_turn and not file.is_stressed(tendon))) and (
            plan := file.plan(tendon)
        ):
            crew = jack_and_method(file, plan)
            if compact:  # One list, in order, wherever one jack can pull them all.
                able = (one for one in by_jack if one[0] and is_suitable(one[0], plan.force))
                crew = next((one for one in able if one[1] == crew[1]), crew)
            by_jack[crew].append(plan)
    for (jack, method), plans in by_jack.items():
        drawing = f", drawing {file.member.drawing}" if file.member.drawing else ""
        title = file.name + drawing
        if jack:
            yield from _cards(review, plans, jack, method, title, compact)
        else:
            names = join_names((plan.tendon.tendon for plan in plans), 100)
            yield NewPage(title)
            yield Note(f"No jack in the project suits {names}. Add one to get gauge targets.")


def _cards(
    review: Review, plans: Sequence[Plan], likeliest: Jack, method: str, title: str, compact: bool
) -> Iterator[Part]:
    """Yield a card for each jack that suits. Jacks whose targets read alike share one."""
    file = review.file
    others = (
        jack
        for jack in current_jacks(file.source)
        if jack.jack != likeliest.jack and all(is_suitable(jack, plan.force) for plan in plans)
    )
    cards: list[tuple[list[Jack], list[Part]]] = []
    for jack in (likeliest, *islice(others, _MOST_JACKS - 1)):
        targets = list(_targets(plans, jack, method, file.rules))
        if twins := next((jacks for jacks, own in cards if own == targets), None):
            twins.append(jack)
        else:
            cards.append(([jack], targets))
    for jacks, targets in cards[:1] if compact else cards:
        named = (jack_label(jack, with_gauge=True) for jack in jacks)
        yield NewPage(title)
        yield Note(
            f"Only for jack {' or '.join(named)}, and for tendons pulled from "
            f"slack to the target gauge. {_HOW_READ[method]} Outside the limit, stop and find the "
            "cause. Nobody stands behind, over or under the jack."
        )
        if allowed := file.rules.setting("gauge_allowance"):
            yield Note(
                f"If the elongation is short at the target, the gauge may go on to the figure "
                f'after "short:" ({allowed.clause}). Stop once the target elongation is reached.'
            )
        yield from _readiness_notes(review, plans, jacks)
        yield from targets
        if compact:
            yield from _other_jacks(review, cards[1:])
        yield Signatures(("Crew", "Inspector"))


def _other_jacks(
    review: Review, cards: Sequence[tuple[Sequence[Jack], Sequence[Part]]]
) -> Iterator[Part]:
    """Yield the other cards' figures without their boxes, in one row for tendons that are alike."""
    tables: dict[tuple[Column, ...], dict[tuple[Cell, ...], list[str]]] = defaultdict(dict)
    notes: list[Note] = []
    for jacks, parts in cards:
        named = " or ".join(jack_label(jack, with_gauge=True) for jack in jacks)
        told = (
            *_jack_warnings(jacks, review.file.rules),
            *(p for p in parts if isinstance(p, Note)),
        )
        notes += (
            Note(f"With {join_names(j.jack for j in jacks)}: {n.text}", n.verdict) for n in told
        )
        for form in (part for part in parts if isinstance(part, Form)):
            table = form.table.at([at for at, one in enumerate(form.sources) if one != "write"])
            for tendon, *figures in table.rows:
                tables[tuple(table.columns)].setdefault((named, *figures), []).append(str(tendon))
    for columns, alike in tables.items():
        rows = [[jack, join_names(names, 1000), *rest] for (jack, *rest), names in alike.items()]
        title = "With another jack, use these figures instead, and circle its name"
        yield Table(title, [Column("Jack"), *columns], rows)
    yield from notes


def _jack_warnings(jacks: Sequence[Jack], rules: Rules) -> Iterator[Note]:
    checks = [calibration_check(jack, today().isoformat(), (), rules) for jack in jacks]
    checks += (check for jack in jacks for check in jack_checks(jack, rules))
    return (Note(check.message, check.verdict) for check in select_flagged(checks))


def _readiness_notes(
    review: Review, plans: Sequence[Plan], jacks: Sequence[Jack]
) -> Iterator[Part]:
    """Yield the hold points and warnings that the jack screen would show before the pull."""
    file = review.file
    day = today().isoformat()
    if not file.pretensioned:
        tendons = [plan.tendon for plan in plans]
        ready = max(review.clearance(Work.STRESS, tendons), key=lambda check: check.verdict)
        told = ready.message
        if not is_free([ready]):
            told = f"{file.name} may NOT be stressed yet. {told} ({ready.clause})"
        yield Note(f"As of {day}: {told}", ready.verdict)
    yield from stage_blocks(review)
    yield from _jack_warnings(jacks, file.rules)
    names = {plan.tendon.tendon for plan in plans}
    for flag in review.flags:
        own = [name for name in flag.tendons if name in names]
        if own and flag.topic == "plan" and review.state(flag) == OPEN:
            yield Note(f"{join_names(own, 12)}: {remarks(flag.checks)}", flag.verdict)


def _targets(plans: Sequence[Plan], jack: Jack, method: str, rules: Rules) -> Iterator[Part]:
    pulls: list[tuple[tuple[float, float], int, list[Cell]]] = []
    in_turns = any(plan.tendon.later_turns for plan in plans)
    warnings: dict[str, list[str]] = defaultdict(list)
    marks: dict[float, list[str]] = defaultdict(list)
    overstresses: dict[float, list[str]] = defaultdict(list)
    for plan in plans:
        for turn in planned_turns(plan):
            target = target_for(plan, rules, jack, method, turn)
            if target.overstress:
                overstresses[target.overstress].append(plan.tendon.tendon)
            place = (plan.tendon.turn(turn.stage) or math.inf) if in_turns else 0
            pulls.append(((place, turn.stage), len(target.steps), _row(plan, turn, target, rules)))
            warnings[target.warning].append(plan.tendon.tendon)
        if method == "mark" and plan.initial_force:
            marks[gauge_target(plan, rules, jack, plan.initial_force)].append(plan.tendon.tendon)
    for gauge, names in marks.items():
        yield Note(
            f"Mark {join_names(names, 12)} at the initial pull: {gauge:g} {jack.gauge_unit}."
        )
    for gauge, names in overstresses.items():
        pulled = f"Overstress {join_names(names, 12)} to {gauge:g} {jack.gauge_unit}"
        yield Note(f"{pulled}, then ease to the final gauge and seat.")
    for warning in filter(None, warnings):
        yield Note(f"{join_names(warnings[warning], 12)}: {warning}", WATCH)
    # The jack screen asks for the pulls in this order, so a filled card is typed in from the top.
    pulls.sort(key=lambda pull: pull[0])
    for stages, run in groupby(pulls, lambda pull: pull[1]):
        rows = [row for _, _, row in run]
        if stages <= _MOST_STEPS_ACROSS:
            yield _form(stages, jack.gauge_unit, rows, rules)
        else:
            yield from _forms_with_steps_down(stages, jack.gauge_unit, rows, rules)


def _forms_with_steps_down(
    stages: int, gauge_unit: str, rows: Sequence[Sequence[Cell]], rules: Rules
) -> Iterator[Form]:
    """Yield the pulls with a row for each step, for steps too many to go across the page."""
    unit = rules.show.unit(d.SHORT)
    for tendon, pulls in groupby(rows, lambda row: row[0]):
        own = list(pulls)
        columns = [(f"{tendon}: step", "")]
        for row in own:
            columns += [
                (f"End {row[1]}: gauge ({gauge_unit})", "target"),
                (f"Reading ({unit})", "write"),
            ]
        steps: list[list[Cell]] = []
        for step in range(stages - 1):
            cells = (cell for row in own for cell in (row[2 + 2 * step], None))
            steps.append([str(step + 1) if step else "datum", *cells, None])
        columns.append((f"Total ({unit})", "write"))
        table = Table("", [Column(label) for label, _ in columns], steps)
        yield Form(table, [source for _, source in columns], by_hand=True)
        finals = [[*row[:2], *row[2 * stages :]] for row in own]
        yield _form(stages, gauge_unit, finals, rules, with_steps=False)


def _form(
    stages: int,
    gauge_unit: str,
    rows: Sequence[Sequence[Cell]],
    rules: Rules,
    with_steps: bool = True,
) -> Form:
    unit = rules.show.unit(d.SHORT)
    write = "write"
    columns = [("Tendon", ""), ("End", "")]
    for stage in range(1, stages) if with_steps else ():
        name = "Datum" if stage == 1 else "Next"
        columns += (f"{name} gauge ({gauge_unit})", "target"), (f"Reading ({unit})", write)
    columns += [
        (f"Final gauge ({gauge_unit})", "target"),
        ("Gauge band", "allowed"),
        ("Gauge reached", write),
        *([(f"Reading ({unit})", write), (f"Draw-in ({unit})", write)] if stages > 1 else []),
        (f"Elongation ({unit})", write),
        (f"Target ({unit})", "target"),
        (f"Within {elongation_flags()[0]:g}% ({unit})", "pass"),
        (f"Limit ({unit})", "allowed"),
        ("Time", write),
    ]
    table = Table("", [Column(label) for label, _ in columns], rows)
    return Form(table, [source for _, source in columns], by_hand=True)


def _row(plan: Plan, turn: Turn, target: Target, rules: Rules) -> list[Cell]:
    before = [cell for step in target.steps[:-1] for cell in (step.gauge, None)]
    return [
        BoldText(plan.tendon.tendon),
        _describe_end(plan.tendon, turn.end)
        + (f" {turn.stage:g}%" if turn.stage < 100 else "")
        + (f", turn {plan.tendon.turn(turn.stage)}" if plan.tendon.later_turns else ""),
        *before,
        target.gauge,
        f"{gauge_band(target)}; short: {target.furthest:g}"
        if target.furthest
        else gauge_band(target),
        *[None] * (4 if before else 2),
        *_elongation_cells(target, rules),
        None,
    ]


def _describe_end(tendon: Tendon, end: str) -> str:
    """Return an end's label, saying whether it is pulled with the other, first or second."""
    ends = tendon.live_ends
    if len(ends) == 1:
        return end
    if tendon.ends == "both":
        return f"{end} with {'B' if end == 'A' else 'A'}"
    return f"{end} {'first' if end == ends[0] else 'second'}"


def _elongation_cells(target: Target, rules: Rules) -> list[Cell]:
    """Return a pull's target elongation, and the bands if it completes the tendon's total."""
    show = rules.show
    if rules.settings.hide_target:
        return ["hidden"] * 3
    # An inch tape is read in fractions, which only text can show as the crew will see them.
    own = show.tape(target.elongation) if show.system == "us" else round(target.elongation)
    if not target.judged:
        return [own, "see total", "see total"]
    total = "total " if target.so_far else ""
    bands = (show.narrow_to_tape(*target.total_band(inner)) for inner in (True, False))
    return [
        own,
        *(
            f"{total}{show.tape(low)} to {show.tape(high)}" if low <= high else "no tape mark"
            for low, high in bands
        ),
    ]
