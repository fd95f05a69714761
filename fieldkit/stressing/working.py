"""A plan's working with its numbers put in, and its force along the tendon."""

from collections.abc import Iterator
from math import exp, isclose

from fieldkit.mechanics import force as curves
from fieldkit.mechanics.stressing import pull_ends, stations, still_point
from fieldkit.rules.ruleset import Rules
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.expected import PullOutcome, deviation
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pull_checks import elongation_limit
from fieldkit.units import dimensions as d
from fieldkit.units.display import format_significant
from fieldkit.views.blocks import Amount, Column, Plot, Series, Step, Table, Working


def force_plot(plan: Plan) -> Plot:
    rows = stations(plan.stressed, between=24)
    series = [
        Series("before seating", [(x, peak) for x, peak, _ in rows]),
        Series("after seating", [(x, seated) for x, _, seated in rows]),
    ]
    return Plot(
        "Force along the tendon", Column("from end A", d.LENGTH), Column("force", d.FORCE), series
    )


def plan_working(plan: Plan, rules: Rules) -> Working:
    """Return the steps from a tendon's force and steel to each end's seated elongation."""
    show = rules.show
    each = show.exact(plan.area / plan.strands, d.AREA)
    steps = [
        *_force_steps(plan, rules),
        Step(
            "AE",
            f"{plan.strands} × {each} × {show.exact(plan.modulus, d.STRESS)}",
            Amount(plan.stiffness, d.FORCE),
            f"E: {plan.modulus_source}",
        ),
        Step(
            "Jacking stress",
            f"{show(plan.force, d.FORCE)} / {show(plan.area, d.AREA)} = "
            f"{plan.stress_of(plan.force) / plan.fpu:.3f} fpu",
            Amount(plan.stress_of(plan.force), d.STRESS),
        ),
    ]
    if plan.bed:
        steps += bed_steps(plan, rules)
    elif plan.has_profile:
        steps += _friction_steps(plan, rules)
    else:
        steps.append(Step("Stress after seating", "needs the profile, mu and K: not checked"))
    if plan.tendon.pretensioned and not plan.bed:
        steps.append(Step("Bed", "none is set up, so no corrections apply"))
    if drawn := plan.tendon.drawing_total:
        half = None if plan.tendon.drawing_elongation else plan.tendon.elongation_each_end
        given = f"2 × {show(half, d.SHORT)}" if half else show(drawn, d.SHORT)
        given += f" {plan.tendon.drawing_basis}"
        target = Amount(plan.model_total * plan.scale, d.SHORT)
        steps.append(
            Step("Drawing", f"{given}, taken before seating × design AE / actual AE", target)
        )
    steps += other_movement_steps(plan, rules)
    for end in plan.tendon.live_ends:
        less = plan.elongation(end) - plan.seated_elongation(end)
        working = f"{show(plan.elongation(end), d.SHORT)} − {show(less, d.SHORT)} set"
        steps.append(
            Step(f"Seated elongation {end}", working, Amount(plan.seated_elongation(end), d.SHORT))
        )
    return Working("Working", steps)


def _force_steps(plan: Plan, rules: Rules) -> Iterator[Step]:
    """Yield how each force follows from what the drawing says, where it does not give it."""
    show = rules.show
    tendon = plan.tendon
    given = next(iter(tendon.stated_forces))
    load = show(tendon.breaking_load, d.FORCE)
    force = Amount(plan.design_force, d.FORCE)
    if given == "jacking_share":
        yield Step("Jacking force", f"{tendon.jacking_share:g}% × {load} breaking load", force)
    elif given == "force_per_strand" and tendon.force_per_strand:
        each = show.exact(tendon.force_per_strand, d.FORCE)
        yield Step("Jacking force", f"{plan.strands} × {each}", force)
    if tendon.force_b:
        share = tendon.jacking_share_b
        working = f"{share:g}% × {load} breaking load" if share else "as scheduled"
        yield Step("Jacking force B", working, Amount(plan.force_at("B"), d.FORCE))
    if plan.overstress_at(100) > 1:
        working = f"{tendon.overstress:g}%, then eased to 100% against reverse friction"
        yield Step("Overstress", working, Amount(plan.highest_force, d.FORCE))


def other_movement_steps(plan: Plan, rules: Rules) -> Iterator[Step]:
    """Yield what the jack reads besides the steel's stretch, each as its own amount."""
    show = rules.show
    concrete = plan.shortening
    if concrete and not concrete.lacks:
        shortening = plan.steel_total * plan.scale * plan.concrete_share
        stress = shortening / (plan.length * 1000) * concrete.modulus
        working = (
            f"{show(plan.length, d.LENGTH)} × fc {show(stress, d.FIBRE)} / "
            f"Ec {show(concrete.modulus, d.STRESS)}"
        )
        clause = rules.for_length(plan.known_length).source_of("member_shortening")
        yield Step("Member shortening", working, Amount(shortening, d.SHORT), clause)
    if other := plan.tendon.other_movement:
        yield Step("Other movement", "as scheduled, at full force", Amount(other, d.SHORT))


def _friction_steps(plan: Plan, rules: Rules) -> Iterator[Step]:
    """Yield the steps from the curve and its friction to each pull's elongation."""
    show = rules.show
    tendon = plan.tendon
    clause = rules.clause("friction")
    angle = tendon.total_angle
    exponent = plan.exponent
    if tendon.points:
        working = f"{len(tendon.points)} ordinates, curve {tendon.curve or 'smooth'}"
        working += ", mirrored" if tendon.symmetric else ""
        yield Step(
            "Length of curve", f"{working}, in three dimensions", Amount(tendon.length, d.LENGTH)
        )
        yield Step("Angle α", "summed along that curve", Amount(angle, d.ANGLE))
    working = (
        f"{show.exact(plan.wobble, d.WOBBLE)} × {show(plan.length, d.LENGTH)} + "
        f"{format_significant(plan.mu)} × {angle:.4f} rad"
    )
    if tendon.anchorage_loss:
        working += f" + {tendon.anchorage_loss:g}% at each live anchorage"
    source = clause if plan.friction_source == "schedule" else f"mu, K: {plan.friction_source}"
    yield Step("KL + mu α", working, round(exponent, 4), source)
    far = Amount(plan.force * exp(-exponent), d.FORCE)
    yield Step(
        "Force at the far end", f"{show(plan.force, d.FORCE)} × exp(−{exponent:.4f})", far, clause
    )
    for jacking, moved in zip(plan.order(), plan.stressed.elongations, strict=True):
        for end, elongation in moved.items():
            mean = show(elongation / 1000 * plan.stiffness / plan.length, d.FORCE)
            working = f"mean rise {mean} × {show(plan.length, d.LENGTH)} / AE"
            stage = f" to {jacking[end] / plan.force_at(end):.0%}" if tendon.stages else ""
            yield Step(f"Elongation {end}{stage}", working, Amount(elongation, d.SHORT))
    yield from (_seating_step(plan, end, rules) for end in tendon.live_ends)


def _seating_step(plan: Plan, end: str, rules: Rules) -> Step:
    """Return the working of an end's last seating, which a later pull may partly undo."""
    order = plan.order()
    show = rules.show
    last = max(index for index, jacking in enumerate(order) if end in jacking)
    before = plan.simulate(order[:last]).seated
    after = (plan.stressed if order[last] is order[-1] else plan.simulate(order[: last + 1])).seated
    states = plan.pull(before, order[last], plan.peaks(order[last]))[0], after
    from_this_end = states if end == "A" else map(curves.mirror_curve, states)
    zone = show(curves.set_zone(*from_this_end), d.LENGTH)
    working = f"{show(plan.anchor_set, d.SHORT)} set, against reverse friction over {zone}"
    seated, final = (curves.force_at_end(one, end) for one in (after, plan.stressed.seated))
    if not isclose(seated, final):
        working += f", leaves {show(seated, d.FORCE)} until the other end is stressed"
    return Step(f"Seated force {end}", working, Amount(final, d.FORCE), rules.clause("seating"))


def bed_steps(plan: Plan, rules: Rules) -> Iterator[Step]:
    """Yield a bed's basic elongation and its corrections."""
    show = rules.show
    forces = f"({show(plan.design_force, d.FORCE)} − {show(plan.initial_force, d.FORCE)})"
    basic = plan.stretch(plan.design_force - plan.initial_force, plan.length * 1000)
    working = f"{forces} × {show(plan.length, d.LENGTH)} / AE"
    if plan.exponent:
        kept = curves.area(curves.pull(curves.unstressed_curve(plan.duct), 1.0)) / plan.length
        basic = basic * kept
        working = f"{working} × {kept:.4f} for friction at its deflections"
    yield Step("Basic elongation", working, Amount(basic, d.SHORT))
    for name, elongation, force in plan.corrections:
        working = f"adds {show(force, d.FORCE, 1)} to the pull" if force else "force unchanged"
        yield Step(name.capitalize(), working, Amount(elongation, d.SHORT))
    working = f"{show(plan.design_force, d.FORCE)} + corrections"
    yield Step("Force to pull", working, Amount(plan.force, d.FORCE))
    working = f"{show(basic, d.SHORT)} + corrections"
    yield Step("Elongation to read", working, Amount(plan.model_total, d.SHORT))


def pull_working(outcome: PullOutcome, rules: Rules) -> Working:
    """Return the steps from one pull's gauge and readings to its expected and measured figures."""
    show = rules.show
    jacked = outcome.jacked
    pull = outcome.pull
    plan = outcome.plan
    jack = jacked.jack
    gauge = f"{pull.last.gauge:g} {jack.gauge_unit} on {jack.jack}, by its {jack.calibration_form}"
    steps = [Step("Gauge force", gauge, Amount(jacked.force, d.FORCE), rules.clause("calibration"))]
    steps.append(
        Step("Expected", _expected_working(outcome, rules), Amount(outcome.expected, d.SHORT))
    )
    if pull.measured is not None:
        draw_in = pull.given("draw_in") or 0.0
        working = f"{show(pull.measured + draw_in, d.SHORT)} by {pull.last.method}"
        working += f" − {show(draw_in, d.SHORT)} draw-in" if draw_in else ""
        steps.append(Step("Measured", working, Amount(pull.measured, d.SHORT)))
    if outcome.zero_corrected is not None:
        force = show(jacked.force, d.FORCE)
        datum = show(jacked.datum, d.FORCE)
        working = f"measured × {force} / ({force} − {datum})"
        steps.append(Step("Zero-corrected", working, Amount(outcome.zero_corrected, d.SHORT)))
    if outcome.measured_set is not None:
        working = "as typed"
        if (seated := pull.given("seated_reading")) is not None and pull.last.reading is not None:
            in_jack = plan.stretch(jacked.force, jack.length_in_jack)
            tail, after, stretch = (show(x, d.SHORT) for x in (pull.last.reading, seated, in_jack))
            working = f"{tail} tail − {after} seated − {stretch} in the jack"
        steps.append(Step("Measured set", working, Amount(outcome.measured_set, d.SHORT)))
    return Working(f"Pull at {pull.describe()}", steps)


def _expected_working(outcome: PullOutcome, rules: Rules) -> str:
    """Return the working of the expected elongation, from the plan's where it can be."""
    show = rules.show
    jacked = outcome.jacked
    plan = outcome.plan
    stretch = outcome.expected - outcome.beyond_tendon
    planned = plan.elongation(outcome.pull.end)
    required = plan.force_at(outcome.pull.end)
    force, datum, full = (show.number(f, d.FORCE) for f in (jacked.force, jacked.datum, required))
    if isclose(stretch, planned):
        working = show(stretch, d.SHORT)
    elif isclose(stretch, planned * (jacked.force - jacked.datum) / required):
        rise = f"({force} − {datum})" if jacked.datum else force
        working = f"{show(planned, d.SHORT)} × {rise} / {full}"
    elif own := _direct_working(outcome, rules):
        working = own
    else:
        start = f" from the {show(jacked.datum, d.FORCE)} datum" if jacked.datum else ""
        working = f"{show(stretch, d.SHORT)}{start} by the model"
    if jacked.by_ram:
        return f"{working} + {show(outcome.beyond_tendon, d.SHORT)} in the jack"
    if outcome.pull.last.method == "total":
        return working
    return f"{working} − {show(plan.anchor_set, d.SHORT)} set"


def _direct_working(outcome: PullOutcome, rules: Rules) -> str:
    """Return the elongation's formula with its figures, or "" if no single formula gives it."""
    plan = outcome.plan
    if not outcome.from_slack or outcome.jacked.force <= outcome.jacked.datum:
        return ""
    if plan.gain != plan.scale or outcome.jacked.overstress > 1:
        return ""
    if plan.bed and not plan.exponent:
        working = _bed_working(outcome, plan.bed, rules)
    elif outcome.partner and plan.has_profile:
        working = _two_jack_working(outcome, rules)
    else:
        return ""
    return working if plan.scale == 1 else f"[{working}] × {plan.scale:.4f} for the drawing"


def _bed_working(outcome: PullOutcome, bed: Bed, rules: Rules) -> str:
    """Return the sum that gives a strand's expected elongation on a bed."""
    show = rules.show
    jacked = outcome.jacked
    rise = show(jacked.force, d.FORCE)
    if jacked.datum:
        rise = f"({rise} − {show(jacked.datum, d.FORCE)})"
    terms = [f"{rise} × {show(bed.length, d.LENGTH)} / AE"]
    if bed.splice_slip:
        terms.append(f"{show(bed.splice_slip, d.SHORT)} splice slip")
    if bed.dead_end_seating and outcome.pull.given("draw_in") is None:
        terms.append(f"{show(bed.dead_end_seating, d.SHORT)} dead-end seating")
    return " + ".join(terms)


def _two_jack_working(outcome: PullOutcome, rules: Rules) -> str:
    """Return the working for two jacks that pull together.

    Each jack stretches only its own side, whose length depends on both jacks' forces.
    """
    show = rules.show
    plan = outcome.plan
    end = outcome.pull.end

    def mean_by_length(jacking: dict[str, float]) -> str:
        from_a = still_point(outcome.before, jacking["A"], jacking["B"])
        length = from_a if end == "A" else plan.length - from_a
        moved = pull_ends(outcome.before, jacking, plan.stiffness)[1][end]
        mean = moved / 1000 * plan.stiffness / length if length > 1e-9 else 0.0
        return f"{show(mean, d.FORCE)} × {show(length, d.LENGTH, 1)}"

    final, at_datum = outcome.jackings()
    product = mean_by_length(final)
    if outcome.jacked.datum:
        product = f"({product} − {mean_by_length(at_datum)} at the datum)"
    return f"mean force × length to the still point, {product} / AE"


def stage_table(outcome: PullOutcome) -> Table:
    columns = [
        Column(f"Gauge ({outcome.jacked.jack.gauge_unit})"),
        Column("Movement", d.SHORT),
        Column("Expected", d.SHORT),
        Column("Running deviation", d.PERCENT),
    ]
    rows = [[gauge, moved, due, deviation(moved, due)] for gauge, moved, due in outcome.stages()]
    return Table("", columns, rows)


def stage_plot(outcome: PullOutcome, rules: Rules) -> Plot:
    """Return a pull's movement against its gauge, between the limits either side."""
    stages = outcome.stages()
    limit = elongation_limit(outcome.plan, rules).value
    series = [
        Series(
            f"{side:+g}%", [(gauge, due * (1 + side / 100)) for gauge, _, due in stages], "limit"
        )
        for side in (limit, -limit)
    ]
    series.append(Series("read", [(gauge, moved) for gauge, moved, _ in stages], "points"))
    gauge = Column(f"gauge ({outcome.jacked.jack.gauge_unit})")
    return Plot("Gauge against elongation", gauge, Column("movement", d.SHORT), series)
