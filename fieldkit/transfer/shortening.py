"""What steel loses when prestress shortens the concrete. Stresses are in MPa, forces in kN."""

from collections.abc import Iterable, Sequence
from functools import cached_property

from fieldkit.mechanics.section import Section
from fieldkit.members.concrete import MissingInput
from fieldkit.members.records import Member
from fieldkit.rules.check import Check
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.rules.unchecked import not_checked
from fieldkit.stressing.plan import Plan
from fieldkit.transfer.losses import ITEMISED, BnbcLosses
from fieldkit.transfer.prestress import STATIONS, Prestress, SeatedTendon
from fieldkit.units.dimensions import STRESS


def concrete_modulus(prestress: Prestress, rules: Rules) -> float:
    """Return Ec at transfer by the rule set's formula, or by BNBC's if that lacks an input."""
    try:
        return ITEMISED[rules.method("itemised_losses")](prestress, rules.show).concrete_modulus()
    except MissingInput:
        return BnbcLosses(prestress, rules.show).concrete_modulus()


def release_losses(prestress: Prestress, rules: Rules, along: float) -> list[float]:
    """Return the stress that each tendon loses at release, at a share of the member's length.

    The force before release acts on the transformed section, which solves the concrete's stress
    and the steel's loss together. Post-tensioned steel is stressed later, and loses nothing.
    """
    strands = [one for one in prestress.tendons if one.plan.tendon.pretensioned]
    if not strands:
        return [0.0] * len(prestress.tendons)
    concrete = prestress.section
    modulus = concrete_modulus(prestress, rules)
    force, height = prestress.resultant(along, strands)
    steel = [(one.area * one.plan.modulus / modulus, one.height(along)) for one in strands]
    section = _transform_section(concrete, steel)
    moment = prestress.moment(along)
    return [
        one.plan.modulus / modulus * section.stress(one.height(along), force, height, moment)
        if one.plan.tendon.pretensioned
        else 0.0
        for one in prestress.tendons
    ]


def _transform_section(concrete: Section, steel: Sequence[tuple[float, float]]) -> Section:
    """Add steel to a section, as (equivalent area of concrete, height)."""
    parts = [(concrete.area, concrete.centroid), *steel]
    area = sum(part for part, _ in parts)
    centroid = sum(part * height for part, height in parts) / area
    inertia = concrete.inertia + sum(part * (height - centroid) ** 2 for part, height in parts)
    return Section(area, inertia, centroid, concrete.depth)


def resultant_after_release(
    prestress: Prestress, rules: Rules, along: float
) -> tuple[float, float]:
    """Return the force on the concrete after elastic shortening, and its height in mm."""
    force, height = prestress.resultant(along)
    losses = zip(prestress.tendons, release_losses(prestress, rules, along), strict=True)
    lost = [(loss * one.area / 1000, one.height(along)) for one, loss in losses]
    left = force - sum(part for part, _ in lost)
    return left, (force * height - sum(part * level for part, level in lost)) / left


def loss_from_later_tendons(
    prestress: Prestress,
    rules: Rules,
    tendon: SeatedTendon,
    later: Sequence[tuple[SeatedTendon, float]],
) -> float:
    """Return Es/Ec times the mean concrete stress beside a tendon from those stressed after it.

    `later` pairs each of those with the share of its force that came after.
    """
    if not later:
        return 0.0
    section = prestress.section
    at_a, middle, at_b = (
        sum(
            section.stress(tendon.height(along), other.force(along) * share, other.height(along), 0)
            for other, share in later
        )
        for along in STATIONS.values()
    )
    return tendon.plan.modulus / concrete_modulus(prestress, rules) * (at_a + 4 * middle + at_b) / 6


class PlannedRelease:
    """A bed's planned strands in the members cast on it, for the steel's limit after transfer.

    `castings` pairs each member with its tested cylinder strength, or None before any test.
    """

    def __init__(
        self, plans: Iterable[Plan], castings: Iterable[tuple[Member, float | None]], rules: Rules
    ) -> None:
        self.rules = rules
        self.strands = [SeatedTendon(plan, [plan.stressed.seated], plan.force) for plan in plans]
        self.castings = [
            Prestress(member, self.strands, tested or member.specified_transfer_strength, "")
            for member, tested in castings
        ]

    @cached_property
    def _losses(self) -> tuple[dict[str, float], str]:
        """Return each strand's least loss in any member, and what was lacking at any station."""
        least: dict[str, float] = {}
        lack = ""
        for casting in self.castings:
            found = []
            for station, along in STATIONS.items():
                try:
                    found.append(release_losses(casting, self.rules, along))
                except MissingInput as lacking:
                    lack = f"elastic shortening of {casting.member.member} at {station} {lacking}"
            if not found:
                return {}, lack
            for strand, losses in zip(self.strands, zip(*found, strict=True), strict=True):
                name = strand.plan.tendon.tendon
                least[name] = min(*losses, least.get(name, losses[0]))
        return least, lack

    def correct_checks(self, plan: Plan, checks: Sequence[Check]) -> list[Check]:
        """Return a plan's checks, with a strand's `seated_stress` taken after elastic shortening.

        Without a section the stress before shortening stands, and a note says what is missing.
        """
        before = next((check for check in checks if check.id == "seated_stress"), None)
        if not (plan.tendon.pretensioned and before and before.value and before.limit):
            return list(checks)
        (losses, lack) = self._losses
        after = before
        if (loss := losses.get(plan.tendon.tendon)) is not None:
            after = self.rules.at_most(
                before.id,
                "Stress at transfer, after elastic shortening,",
                before.value - loss,
                Limit(before.limit, before.clause),
                STRESS,
                "the engineer must accept or revise the plan",
            )
        # A stress that passes before shortening needs no note of what shortening lacks.
        notes = [not_checked("shortening", lack, before.clause)] if lack and before.verdict else []
        return [*(after if check is before else check for check in checks), *notes]
