"""The calculation that is submitted before stressing: a section for each distinct tendon."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from fieldkit.export.pull_form import jack_label
from fieldkit.export.target_working import gauge_band
from fieldkit.pdf.model import Section
from fieldkit.project.jacks import jack_and_method, jacks_by_end, lacks_second_jack
from fieldkit.review.member_file import MemberFile
from fieldkit.rules.check import INCOMPLETE, WATCH, worst
from fieldkit.schema.names import join_names
from fieldkit.schema.record import content
from fieldkit.stressing.expected import other_end
from fieldkit.stressing.path import Point, Segment
from fieldkit.stressing.path_view import plot_path
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.targets import planned_turns, target_for
from fieldkit.stressing.working import force_plot, plan_working
from fieldkit.units import dimensions as d
from fieldkit.units.display import Display
from fieldkit.views.blocks import Cell, Checks, Column, Facts, Note, Table, cell_text, columns_of
from fieldkit.views.records import facts_of, table_of
from fieldkit.workbook.model import Part, Signatures

_NOT_OF_THE_DESIGN = ("member", "tendon", "order", "later_turns", "notes", "installed", "by")
_SIGNATURES = Signatures(("Prepared by", "Checked by", "Engineer"))
_MOST_NAMED = 1000

Placed = tuple[MemberFile, Tendon]


def calculation_sections(files: Iterable[MemberFile]) -> Iterator[Section]:
    """Yield a section for each set of tendons whose design, working and checks are the same."""
    alike: dict[str, list[Placed]] = defaultdict(list)
    for file in files:
        for tendon in file.tendons:
            design = sorted(
                one for one in content(tendon).items() if one[0] not in _NOT_OF_THE_DESIGN
            )
            plan = file.plan(tendon)
            worked = plan and (plan_working(plan, file.rules), file.plan_checks(plan))
            alike[ascii((design, worked))].append((file, tendon))
    return map(_section, alike.values())


def _section(group: Sequence[Placed]) -> Section:
    """Return one calculation for a group of like tendons, naming all that it covers."""
    file, tendon = group[0]
    by_member: dict[str, list[str]] = defaultdict(list)
    for owner, one in group:
        by_member[owner.name].append(one.tendon)
    members: dict[str, list[str]] = defaultdict(list)
    for member, names in by_member.items():
        members[join_names(names, _MOST_NAMED)].append(member)
    covered = (f"{names} of {join_names(own, _MOST_NAMED)}" for names, own in members.items())
    drawings = join_names(filter(None, (owner.member.drawing for owner, _ in group)), 12)
    subtitle = f"For {'; '.join(covered)}. Drawing: {drawings or 'not given'}. "
    others = f" and {len(group) - 1} like it" if len(group) > 1 else ""
    parts: list[Part] = [Facts("", facts_of(tendon, file.source, _NOT_OF_THE_DESIGN))]
    if plan := file.plan(tendon):
        parts += _calculation(file, plan, group)
    else:
        parts.append(Note(str(file.plan_or_fault(tendon)), INCOMPLETE))
    verdict = worst(file.plan_checks(plan) if plan else ())
    return Section(
        f"Calculation for {file.name} {tendon.tendon}{others}",
        f"{subtitle}Rules: {file.rules.title}.",
        [*parts, _SIGNATURES],
        f"Plan: {verdict.name}" if verdict else "",
    )


def _calculation(file: MemberFile, plan: Plan, group: Sequence[Placed]) -> Iterator[Part]:
    """Yield a plan's profile, plots, working, gauge targets and checks."""
    tendon = plan.tendon
    show = file.rules.show
    if file.bed:
        yield Facts("Bed", facts_of(file.bed, file.source, ("member", "casts")))
    if tendon.points:
        yield _lay_across(table_of("Ordinates", Point, tendon.points, show), show)
    elif tendon.segments and not file.bed:
        yield _lay_across(table_of("Profile from end A", Segment, tendon.segments, show), show)
    yield from plot_path(tendon)
    if plan.has_profile and not plan.bed:
        yield force_plot(plan)
    yield plan_working(plan, file.rules)
    yield from _gauge_targets(plan, group)
    yield Checks("Checks on the plan", file.plan_checks(plan))


def _lay_across(table: Table, show: Display) -> Table:
    """Return a long, narrow table turned on its side, with its rows numbered."""
    rows = [
        [show.heading(*column), *(cell_text(row[at], show, column.dimension) for row in table.rows)]
        for at, column in enumerate(table.columns)
    ]
    numbers = (str(number + 1) for number in range(len(table.rows)))
    return Table(table.title, columns_of("Number", *numbers), rows)


def _gauge_targets(plan: Plan, group: Sequence[Placed]) -> Iterator[Part]:
    """Yield the targets at each end, on the jacks that are likely to pull these tendons."""
    rules = group[0][0].rules
    plans = ((file, file.plan(tendon)) for file, tendon in group)
    set_ups = (
        (jacks_by_end(file, own), jack_and_method(file, own)[1]) for file, own in plans if own
    )
    crews = {
        (*(jack.jack for jack in jacks.values()), how): (jacks, how)
        for jacks, how in set_ups
        if jacks
    }
    rows: list[list[Cell]] = []
    warnings = []
    for jacks, method in crews.values():
        if lacks_second_jack(plan, jacks):
            warnings.append("Both ends are pulled together, and only one jack suits. Add another.")
        for turn in planned_turns(plan):
            jack = jacks[turn.end]
            target = target_for(plan, rules, jack, method, turn, jacks.get(other_end(turn.end)))
            end = turn.end + (f" {turn.stage:g}%" if turn.stage < 100 else "")
            gauges = [f"{step.gauge:g}" for step in target.steps]
            if target.overstress:
                gauges.insert(-1, f"overstress {target.overstress:g}")
            steps = f"{', '.join(gauges)} {jack.gauge_unit}"
            band = gauge_band(target)
            rows.append(
                [jack_label(jack), end, method, target.force, steps, band, target.elongation]
            )
            warnings.append(target.warning)
    columns = [*columns_of("Jack", "End", "Read by"), Column("Force", d.FORCE)]
    columns += [*columns_of("Gauge, in steps", "Final band"), Column("To be read", d.SHORT)]
    yield Table("Gauge targets", columns, rows)
    yield from (Note(warning, WATCH) for warning in dict.fromkeys(warnings))
    if rows:
        yield Note("A ram is read from its first step, and a paint mark after seating.")
    else:
        yield Note("No jack in the project suits this force. Add one to get gauge targets.")
