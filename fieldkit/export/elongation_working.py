"""The way from a drawing's elongation to the figure judged, in steps to check by hand.

Each step corrects the one above by a proportion or a sum. The figure judged comes from the friction
model, so whatever the steps miss is given a line of its own.
"""

from collections.abc import Iterator, Sequence
from math import isclose

from fieldkit.export.pull_form import end_label
from fieldkit.mechanics.force import unstressed_curve
from fieldkit.rules.ruleset import Rules
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.plan import Plan, table_modulus
from fieldkit.stressing.result import Round
from fieldkit.stressing.working import bed_steps, other_movement_steps, pull_working
from fieldkit.units import dimensions as d
from fieldkit.units.display import Display, format_significant
from fieldkit.views.blocks import Amount, Step

_TOO_SMALL_TO_SHOW = 0.05  # mm


def elongation_steps(done: Round, rules: Rules) -> list[Step]:
    """Return the working of a round that has been judged. Of single strands, the first's."""
    strand = done.outcomes[0].pull.last.strand
    outcomes = [one for one in done.outcomes if one.pull.last.strand == strand]
    is_whole = len(outcomes) == len(done.outcomes)
    working = _Working(outcomes, rules)
    if outcomes[0].plan.bed:
        working.add_bed()
    else:
        working.add_full_force()
        if done.expected is not None:
            working.add_pulls()
    steps = [*_force_steps(outcomes, rules.show), *working.steps]
    if is_whole:
        steps += _measured_steps(done, rules.show)
    return steps


def _force_steps(outcomes: Sequence[PullOutcome], show: Display) -> Iterator[Step]:
    """Yield how each pull's gauge readings become forces."""
    for outcome in outcomes:
        jacked = outcome.jacked
        jack = jacked.jack
        working = f"{outcome.pull.last.gauge:g} {jack.gauge_unit}"
        if jack.calibration_form == "ram area" and jack.ram_area:
            working += f" × {show.exact(jack.ram_area, d.RAM_AREA)} × {jack.efficiency:g}%"
        else:
            working += f" by the {jack.calibration_form}"
        working += f" of {jack.jack}"
        if jacked.by_ram:
            datum = outcome.pull.readings[0].gauge
            working += f"; the datum, {datum:g}, gives {show(jacked.datum, d.FORCE)}"
        yield Step(f"Force at {end_label(outcome.pull)}", working, Amount(jacked.force, d.FORCE))


def _measured_steps(done: Round, show: Display) -> Iterator[Step]:
    """Yield the measured elongation from its readings, and its deviation."""
    if done.measured is None:
        return
    working = " + ".join(_describe_reading(one, show) for one in done.outcomes)
    if done.slipped:
        working += f" − {show.number(done.slipped, d.SHORT)} slip"
    yield Step("Measured", working, Amount(done.measured, d.SHORT))
    if done.deviation is not None and done.expected:
        measured = show.number(done.measured, d.SHORT)
        expected = show.number(done.expected, d.SHORT)
        working = f"({measured} − {expected}) / {expected}"
        yield Step("Deviation", working, Amount(done.deviation, d.PERCENT))


def _describe_reading(outcome: PullOutcome, show: Display) -> str:
    """Return the arithmetic of what was measured at one end, such as "(152 − 21) at A"."""
    pull = outcome.pull
    if outcome.jacked.by_ram:
        strokes: dict[int, list[str]] = {}
        for one in pull.readings:
            if one.reading is not None:
                strokes.setdefault(one.stroke or 1, []).append(show.number(one.reading, d.SHORT))
        told = " + ".join(f"({own[-1]} − {own[0]})" for own in strokes.values())
    else:
        told = show.number(pull.last.reading or 0.0, d.SHORT)
    if draw_in := pull.given("draw_in"):
        told += f" − {show.number(draw_in, d.SHORT)} draw-in"
    return f"{told} at {end_label(pull)}"


class _Working:
    """Collects the steps, and keeps the elongation that they have come to, in mm."""

    def __init__(self, outcomes: Sequence[PullOutcome], rules: Rules) -> None:
        self._outcomes = outcomes
        self._plan = outcomes[0].plan
        self._rules = rules
        self._show = rules.show
        self._total = 0.0
        self.steps: list[Step] = []

    def _mm(self, length: float) -> str:
        return self._show.number(length, d.SHORT)

    def _start(self, label: str, working: str, total: float) -> None:
        self._total = total
        self.steps.append(Step(label, working, Amount(total, d.SHORT)))

    def _correct(self, label: str, working: str, total: float) -> None:
        """Add a step whose working carries on from the last result."""
        self._start(label, f"{self._mm(self._total)} {working}", total)

    def _sum_forces(self, forces: Sequence[float]) -> str:
        told = " + ".join(self._show.number(force, d.FORCE) for force in forces)
        return f"({told})" if len(forces) > 1 else told

    def add_bed(self) -> None:
        """Add a bed's corrections, which change the force to pull and so are no running total."""
        if self._plan.tendon.drawing_total:
            self._add_drawing()
        self.steps.append(Step("AE", self._steel(), Amount(self._plan.stiffness, d.FORCE)))
        self.steps += bed_steps(self._plan, self._rules)
        for outcome in self._outcomes:
            expected = pull_working(outcome, self._rules).steps[1]
            self.steps.append(expected)

    def add_full_force(self) -> None:
        """Add the steps to the whole tendon's elongation at its required force."""
        if self._plan.tendon.drawing_total:
            self._add_drawing()
        else:
            self._add_calculated()
        for step in other_movement_steps(self._plan, self._rules):
            assert isinstance(step.result, Amount)
            added = step.result.value
            self._correct(step.label, f"+ {self._mm(added)} ({step.working})", self._total + added)

    def _steel(self) -> str:
        plan = self._plan
        return f"{plan.strands} × {self._strand(plan.area / plan.strands, plan.modulus)}"

    def _strand(self, area: float, modulus: float) -> str:
        stress = format_significant(self._show.value(modulus, d.STRESS))
        return f"{self._show.exact(area, d.AREA)} × {stress} {self._show.unit(d.STRESS)}"

    def _add_drawing(self) -> None:
        """Start from the drawing's elongation, and correct it for seating and for the coil."""
        plan = self._plan
        tendon = plan.tendon
        told = f"the whole elongation, {tendon.drawing_basis}"
        if each := tendon.elongation_each_end:
            told = f"2 × {self._mm(each)} at each end, {tendon.drawing_basis}"
        self._start("Drawing", told, tendon.drawing_total or 0.0)
        if tendon.drawing_basis == "after seating":
            ends = len(tendon.live_ends)
            working = f"+ {ends} × {self._mm(plan.anchor_set)} anchor set"
            self._correct("Before seating", working, self._total + ends * plan.anchor_set)
        area = tendon.nominal("area") or 0.0
        modulus = tendon.modulus or table_modulus(tendon, self._rules).value
        ratio = area * modulus / (plan.area / plan.strands * plan.modulus)
        if not isclose(ratio, 1):
            design = self._strand(area, modulus)
            actual = self._strand(plan.area / plan.strands, plan.modulus)
            working = f"× ({design}) design / ({actual}) actual"
            self._correct("For the coil", working, self._total * ratio)

    def _add_calculated(self) -> None:
        """Add the elongation from the profile, for a tendon whose drawing gives none."""
        plan = self._plan
        drawn_back = plan.anchor_set if plan.judges_first_end else 0.0
        mean = (plan.model_total - drawn_back) / 1000 * plan.stiffness / plan.length
        working = (
            f"{self._show(mean, d.FORCE)} mean force after friction × "
            f"{self._show.exact(plan.length, d.LENGTH)} / ({self._steel()})"
        )
        if drawn_back:
            working += f" + {self._mm(drawn_back)} set of the first end"
        self._start("Calculated", working, plan.model_total)

    def add_pulls(self) -> None:
        """Add the steps from the required force to what these pulls should have read."""
        at_full_force = self._total
        self._add_force_reached()
        self._take_off_datum(at_full_force)
        self._add_sets_drawn_back()
        self._add_strand_in_jacks()
        self._take_off_seating()
        expected = sum(outcome.expected for outcome in self._outcomes)
        if abs(rest := expected - self._total) >= _TOO_SMALL_TO_SHOW:
            sign = "+" if rest > 0 else "−"
            working = f"{sign} {self._mm(abs(rest))}, since friction is not quite in proportion"
            if abs(rest) > 0.01 * expected:
                working = f"{sign} {self._mm(abs(rest))}, by following each pull along the duct"
            self._correct("Friction", working, expected)
        else:  # Or the last two lines could round different ways.
            self.steps[-1] = self.steps[-1]._replace(result=Amount(expected, d.SHORT))
        self._start("Expected", "the figure judged", expected)

    def _add_force_reached(self) -> None:
        reached = {one.pull.end: one.jacked.force for one in self._outcomes}
        required = [self._plan.force_at(end) for end in reached]
        ratio = sum(reached.values()) / sum(required)
        if not isclose(ratio, 1):
            working = f"× {self._sum_forces([*reached.values()])} reached"
            working += f" / {self._sum_forces(required)} required"
            self._correct("For the force", working, self._total * ratio)

    def _take_off_datum(self, at_full_force: float) -> None:
        """Take off the stretch before the first reading. Later pulls start on a tight tendon."""
        plan = self._plan
        first = [one for one in self._outcomes if one.from_slack]
        datums = [one.jacked.datum for one in first]
        if not any(datums):
            return
        jacking = {one.pull.end: plan.force_at(one.pull.end) for one in first}
        whole = at_full_force
        whose = ""
        if len(first) < len(plan.tendon.live_ends) or plan.tendon.overstress:
            whole = _stretch_from_slack(plan, jacking)
            whose = f", as {self._mm(whole)} is from {' and '.join(jacking)} alone at full force"
        required = [*jacking.values()]
        working = f"− {self._mm(whole)} × {self._sum_forces(datums)} at the datum"
        working += f" / {self._sum_forces(required)} required"
        unread = whole * sum(datums) / sum(required)
        self._correct("Below the datum", working + whose, self._total - unread)

    def _add_sets_drawn_back(self) -> None:
        again = len(self._outcomes) - len({one.pull.end for one in self._outcomes})
        if again and (each := self._plan.anchor_set):
            working = f"+ {again} × {self._mm(each)} anchor set, drawn back by each later pull"
            self._correct("Pulled again", working, self._total + again * each)

    def _add_strand_in_jacks(self) -> None:
        """Add the stretch of the strand inside the jacks, which a ram's travel includes."""
        rams = [one for one in self._outcomes if one.jacked.by_ram and one.beyond_tendon]
        if not rams:
            return
        rises = [one.jacked.force - one.jacked.datum for one in rams]
        lengths = [one.jacked.jack.length_in_jack for one in rams]
        show = self._show
        if len(set(lengths)) == 1:
            rise = f"{self._sum_forces(rises)} {show.unit(d.FORCE)}"
            product = f"{rise} past the datum × {show(lengths[0], d.SHORT)}"
        else:
            terms = (
                f"{show(force, d.FORCE)} × {show(length, d.SHORT)}"
                for force, length in zip(rises, lengths, strict=True)
            )
            product = f"({' + '.join(terms)})"
        working = f"+ {product} / ({self._steel()})"
        added = sum(one.beyond_tendon for one in rams)
        self._correct("Strand in the jack", working, self._total + added)

    def _take_off_seating(self) -> None:
        marks = sum(one.pull.last.method == "mark" for one in self._outcomes)
        if marks and (each := self._plan.anchor_set):
            times = f"{marks} × " if marks > 1 else ""
            working = f"− {times}{self._mm(each)} anchor set, as a mark is read after seating"
            self._correct("Seating", working, self._total - marks * each)


def _stretch_from_slack(plan: Plan, jacking: dict[str, float]) -> float:
    """Return the mm that jacks with these forces draw out of a slack tendon."""
    _, moved = plan.pull(unstressed_curve(plan.duct), jacking)
    return sum(moved.values()) * plan.gain
