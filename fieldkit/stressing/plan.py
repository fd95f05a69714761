"""A tendon's schedule entry worked into numbers: steel, friction, force and elongation."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from fieldkit.errors import refuse
from fieldkit.mechanics import bed as bed_mechanics
from fieldkit.mechanics import profile
from fieldkit.mechanics.force import Curve, SlackError, unstressed_curve
from fieldkit.mechanics.stressing import Jacking, StressedTendon, pull_ends, stress
from fieldkit.members.records import Member
from fieldkit.rules.check import exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit, friction_guide
from fieldkit.schema.record import Source
from fieldkit.schema.source import find
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.shortening import Shortening, find_shortening
from fieldkit.stressing.steel import STEEL, Threading, find_threading
from fieldkit.units.dimensions import FORCE, SHORT, STRESS

# As an exponent. It leaves a twenty-thousandth of the jack's force.
_MOST_FRICTION = 10


@dataclass(frozen=True)
class Plan:
    """A tendon's figures, in kN, mm², MPa and mm. Its duct's lengths are in m."""

    tendon: Tendon
    threading: Threading
    bed: Bed | None
    strands: int
    area: float  # Of all its strands.
    modulus: float
    modulus_source: str
    fpu: float
    fpy: float
    design_force: float
    anchor_set: float
    mu: float = 0.0
    wobble: float = 0.0
    friction_source: str = "schedule"
    duct: profile.Duct = ()
    has_profile: bool = True  # If not, `duct` is a frictionless stand-in for the drawing's figure.
    scale: float = 1.0  # The drawing's elongation over the model's.
    ratio_b: float = 1.0  # End B's jacking force over end A's.
    shortening: Shortening | None = None  # The member's, if the project counts it.
    # A datum's pull, for one, is asked for at each end, and at the gauge's and the required force.
    _pulls: dict[object, tuple[Curve, dict[str, float]]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )

    @property
    def stiffness(self) -> float:
        """AE, in kN."""
        return self.area * self.modulus / 1000

    @property
    def length(self) -> float:
        return sum(length for length, _ in self.duct)

    @cached_property
    def known_length(self) -> float:
        """The length in m that limits are chosen by.

        Zero if only a drawing's elongation is known.
        """
        return self.bed.length if self.bed else self.tendon.length

    @property
    def exponent(self) -> float:
        """The friction exponent, from end to end."""
        return sum(rise for _, rise in self.duct)

    @property
    def judges_first_end(self) -> bool:
        """Whether the first of two ends in sequence has its own expected elongation.

        A drawing's figure alone does not say how the ends share it.
        """
        return " then " in self.tendon.ends and self.has_profile

    @cached_property
    def corrections(self) -> list[bed_mechanics.Correction]:
        """The bed's effects on the force and the elongation. A tendon with no bed has none."""
        bed = self.bed
        if not bed:
            return []
        warming = (bed.concrete_temperature or 0.0) - (bed.strand_temperature or 0.0)
        return bed_mechanics.corrections(
            bed.length,
            self.stiffness,
            dead_end_seating=bed.dead_end_seating,
            splice_slip=bed.splice_slip,
            live_end_seating=self.anchor_set,
            shortening=bed.shortening if bed.pulled == "singly" else 0.0,
            warming=0.0 if bed.self_stressing else warming,
        )

    @property
    def force(self) -> float:
        """What the jack must pull."""
        return self.design_force + (sum(one.force for one in self.corrections) if self.bed else 0)

    def force_at(self, end: str) -> float:
        """Return what the jack at that end must hold at lock-off, in kN."""
        return self.force * self.ratio_b if end == "B" else self.force

    def overstress_at(self, stage: float) -> float:
        """Return a pull's highest force over its force at lock-off. Only the last stage has one."""
        return (self.tendon.overstress or 100.0) / 100 if stage == 100 else 1.0

    @property
    def highest_force(self) -> float:
        """The most force at either jack in kN, during any overstress."""
        return self.force * max(self.ratio_b, 1.0) * self.overstress_at(100)

    @property
    def initial_force(self) -> float:
        """The force at which a paint mark is made."""
        return self.bed.initial_pull * self.strands if self.bed else 0.0

    def stress_of(self, force: float) -> float:
        return force / self.area * 1000

    def stretch(self, force: float, length: float) -> float:
        """Return the stretch in mm of a free length in mm, under a force in kN."""
        return force * length / self.stiffness

    def order(self, stages: tuple[float, ...] = ()) -> list[dict[str, float]]:
        """Return the force at each jack, for each planned pull in turn."""
        ends = self.tendon.live_ends
        steps = [ends] if self.tendon.ends == "both" else [(end,) for end in ends]
        shares = stages or self.tendon.stages or (100.0,)
        return [
            {end: self.force_at(end) * share / 100 for end in step}
            for share in shares
            for step in steps
        ]

    def peaks(self, jacking: Jacking) -> dict[str, float]:
        """Return the overstress that a planned pull goes to first. Most have none."""
        over = self.overstress_at(100)
        full = (end for end in jacking if not exceeds(self.force_at(end), jacking[end]))
        return {end: jacking[end] * over for end in full} if over > 1 and self.has_profile else {}

    def pull(
        self, before: Curve, jacking: Jacking, peaks: Jacking | None = None
    ) -> tuple[Curve, dict[str, float]]:
        """Return the force after a pull, and the steel that each end draws out, in mm."""
        if not self.has_profile:
            return pull_ends(before, self._level_forces(jacking), self.stiffness)
        over = {end: peak for end, peak in peaks.items() if peak > jacking[end]} if peaks else {}
        key = (tuple(before), tuple(jacking.items()), tuple(over.items()))
        if key not in self._pulls:
            self._pulls[key] = pull_ends(before, jacking, self.stiffness, over)
        return self._pulls[key]

    def _level_forces(self, jacking: Jacking) -> Jacking:
        """Return one force for both jacks, from the mean of their shares.

        With no friction the stronger jack would take it all, so each counts by its share.
        """
        shares = [force / self.force_at(end) for end, force in jacking.items()]
        return dict.fromkeys(jacking, self.force * sum(shares) / len(shares))

    def simulate(self, order: list[dict[str, float]]) -> StressedTendon:
        """Return the result of those planned pulls, from slack."""
        if not self.has_profile:
            return stress(
                self.duct, self.stiffness, self.anchor_set, map(self._level_forces, order)
            )
        peaks = [self.peaks(jacking) for jacking in order] if self.tendon.overstress else ()
        return stress(self.duct, self.stiffness, self.anchor_set, order, peaks)

    @cached_property
    def stressed(self) -> StressedTendon:
        return self.simulate(self.order())

    @property
    def steel_total(self) -> float:
        """The steel that the model draws out at all ends over all stages, in mm."""
        return sum(sum(step.values()) for step in self.stressed.elongations)

    @property
    def concrete_share(self) -> float:
        """The member's shortening for each mm that the steel stretches."""
        concrete = self.shortening
        if not concrete:
            return 0.0
        return self.stiffness * concrete.stress_per_force / concrete.modulus

    @property
    def factor(self) -> float:
        """What the drawing's elongation and the member's shortening multiply the stretch by."""
        return self.scale * (1 + self.concrete_share)

    @property
    def added_movement(self) -> float:
        """What all the ends read besides `steel_total` times `factor`, in mm."""
        each_end = self._bed_slips * self.scale - self._before_mark * self.gain
        return (self.tendon.other_movement or 0.0) + each_end * len(self.tendon.live_ends)

    @cached_property
    def gain(self) -> float:
        """The movement read for each mm that the model's steel stretches."""
        other = self.tendon.other_movement
        return self.factor + (other / self.steel_total if other else 0.0)

    def elongation(self, end: str) -> float:
        """Return the mm at an end over all stages, before seating, without the jack's strand."""
        moved = sum(step.get(end, 0.0) for step in self.stressed.elongations)
        return (moved - self._before_mark) * self.gain + self._bed_slips * self.scale

    def seated_elongation(self, end: str) -> float:
        seatings = sum(end in step for step in self.stressed.elongations)
        return self.elongation(end) - seatings * self.anchor_set

    @property
    def _bed_slips(self) -> float:
        return self.bed.dead_end_seating + self.bed.splice_slip if self.bed else 0.0

    @property
    def _before_mark(self) -> float:
        if not self.initial_force:
            return 0.0
        end = self.tendon.live_ends[0]
        return self.pull(unstressed_curve(self.duct), {end: self.initial_force})[1][end]

    @property
    def model_total(self) -> float:
        """The whole tendon's calculated elongation in one stage, which a drawing also gives."""
        steps = self.simulate(self.order((100.0,))).elongations
        return sum(sum(step.values()) for step in steps) - self._before_mark + self._bed_slips

    def one_strand(self) -> "Plan":
        count = self.strands
        return replace(
            self, strands=1, area=self.area / count, design_force=self.design_force / count
        )

    @property
    def pieces(self) -> Sequence[tuple[float, float]]:
        """The length in m and angle in rad of each segment from end A."""
        tendon = self.tendon
        bed = self.bed
        if not bed:
            return tendon.pieces
        if not tendon.total_angle:
            return [(bed.length, 0.0)]
        spread = bed.length / (tendon.length or 1.0)  # The bed's length governs.
        return [(length * spread, angle) for length, angle in tendon.pieces]

    def with_friction(self, mu: float, wobble: float, source: str = "") -> "Plan":
        loss = (self.tendon.anchorage_loss or 0.0) / 100
        duct = profile.duct(self.pieces, mu, wobble, loss, self.tendon.live_ends)
        source = source or self.friction_source
        return replace(self, mu=mu, wobble=wobble, duct=duct, friction_source=source)


def plan_for(tendon: Tendon, source: Source, rules: Rules, coil_used: str = "") -> Plan:
    """Work out a tendon's plan. Raise InputError, naming the field, if it cannot be carried out."""
    bed = find(source, Bed, tendon.member) if tendon.pretensioned else None
    rules = rules.for_length(bed.length if bed else tendon.length)
    steel = _steel(tendon, find_threading(source, coil_used or tendon.coil), bed, rules)
    _refuse_impossible_force(steel, rules)
    if rules.settings.member_shortening and not tendon.pretensioned:
        member = find(source, Member, tendon.member)
        steel = replace(steel, shortening=find_shortening(tendon, member, rules))
    in_duct = _with_duct(steel, rules)
    if in_duct.exponent > _MOST_FRICTION:
        raise refuse("mu", "friction would leave no force at the far end: check mu, K and angles")
    try:
        plan = _with_drawing(in_duct, rules)
        _ = plan.stressed
    except SlackError:
        raise refuse(
            "anchor_set",
            f"{rules.show.exact(steel.anchor_set, SHORT)} would take up the whole elongation "
            "and leave the tendon slack: check the set, the length and the force",
        ) from None
    return plan


def table_modulus(tendon: Tendon, rules: Rules) -> Limit:
    large = tendon.steel_form == "strand" and (tendon.wires_per_strand or 0) > 7
    return rules.limit("modulus_large_strand" if large else f"modulus_{tendon.steel_form}")


def _steel(tendon: Tendon, threading: Threading, bed: Bed | None, rules: Rules) -> Plan:
    """Start a plan with the tendon's steel and force. A coil's certificate replaces the nominal."""
    fpu = tendon.nominal("fpu") or 0.0
    nominal, source = (
        (tendon.modulus, "schedule") if tendon.modulus else table_modulus(tendon, rules)
    )
    area, modulus = threading.area_and_modulus(tendon.nominal("area") or 0.0, nominal)
    if any(coil.modulus for coil in threading.coils):
        source = f"certificate of coil {threading.name}"
    (_, force), *others = tendon.stated_forces.items()
    for name, other in others:
        if abs(other / force - 1) > 0.01:
            given = rules.show(other, FORCE)
            raise refuse(name, f"gives {given}, which is not the jacking force: give one")
    seating = bed.live_end_seating if bed else None
    return Plan(
        tendon=tendon,
        threading=threading,
        bed=bed,
        strands=tendon.strands,
        area=area * tendon.strands,
        modulus=modulus,
        modulus_source=source,
        fpu=fpu,
        fpy=tendon.fpy or fpu * STEEL["yield_ratio"][tendon.steel_grade],
        design_force=force,
        ratio_b=(tendon.force_b or force) / force,
        anchor_set=seating if seating is not None else tendon.anchor_set or 0.0,
    )


def _refuse_impossible_force(plan: Plan, rules: Rules) -> None:
    """Refuse a force that would break the steel, or is no more than the bed's initial pull."""
    stated = next(iter(plan.tendon.stated_forces))
    if exceeds(plan.fpy, plan.fpu):
        raise refuse("fpy", "cannot be more than fpu")
    at_b = plan.design_force * plan.ratio_b
    overstressed = max(plan.design_force, at_b) * plan.overstress_at(100)
    forces = (stated, plan.design_force), ("jacking_force_b", at_b), ("overstress", overstressed)
    for name, force in forces:
        if exceeds(plan.stress_of(force), plan.fpu):
            stress = rules.show(plan.stress_of(force), STRESS)
            raise refuse(name, f"{stress} would break the steel: check the force, strands and area")
    if plan.initial_force >= min(plan.force, plan.design_force):
        raise refuse(stated, "must be more than the bed's initial pull")


def _with_duct(plan: Plan, rules: Rules) -> Plan:
    """Return the plan with its friction: the schedule's, or else the guide's for its duct."""
    tendon = plan.tendon
    if plan.bed and not tendon.total_angle:
        return replace(plan, duct=tuple(plan.pieces))
    guide = friction_guide(rules.name, tendon.duct, tendon.steel_form)
    mu = tendon.mu if tendon.mu is not None else guide.design_mu if guide else None
    wobble = tendon.wobble if tendon.wobble is not None else guide.design_wobble if guide else None
    if tendon.wobble_angle is not None and mu is not None:
        wobble = mu * tendon.wobble_angle
    has_length = bool(tendon.segments or tendon.points)
    if has_length and tendon.pretensioned:
        return plan.with_friction(tendon.mu or 0.0, tendon.wobble or 0.0)
    if has_length and mu is not None and wobble is not None:
        typed = tendon.mu is not None and (tendon.wobble, tendon.wobble_angle) != (None, None)
        source = guide.clause if guide and not typed else "schedule"
        return plan.with_friction(mu, wobble, source)
    if tendon.drawing_total:
        return replace(plan, has_profile=False)
    if not has_length:
        other = "a bed" if tendon.pretensioned else "the drawing's elongation"
        raise refuse("segments.0.length", f"a length is needed, or {other}")
    lacking = f"the table has none for {tendon.steel_form} in a {tendon.duct} duct"
    raise refuse(
        "mu" if mu is None else "wobble",
        f"is needed: {lacking}" if tendon.duct else "is needed, or a duct type",
    )


def _with_drawing(plan: Plan, rules: Rules) -> Plan:
    """Return the plan scaled to the drawing's elongation, corrected for the steel in use."""
    tendon = plan.tendon
    if not (drawn := tendon.drawing_total):
        return plan
    sets = len(tendon.live_ends) if tendon.drawing_basis == "after seating" else 0
    design_modulus = tendon.modulus or table_modulus(tendon, rules).value
    design_stiffness = tendon.nominal_area * design_modulus / 1000
    target = (drawn + sets * plan.anchor_set) * design_stiffness / plan.stiffness
    if plan.has_profile:
        return replace(plan, scale=target / plan.model_total)
    # With no friction, the second end of a sequence draws out just the first end's set.
    first_end = target - (plan.anchor_set if " then " in tendon.ends else 0.0)
    if first_end <= 0:
        raise SlackError
    return replace(plan, duct=((first_end / 1000 * plan.stiffness / plan.force, 0.0),))
