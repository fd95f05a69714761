"""The inputs that the transfer tools share, each named when it is lacking."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from fieldkit.mechanics.force import Curve, force_at, force_at_end
from fieldkit.mechanics.section import Section
from fieldkit.members.concrete import MissingInput, build_section, require_figure, require_input
from fieldkit.members.records import Member
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.result import Round
from fieldkit.units.dates import days_between

STATIONS = {"end A": 0.0, "midspan": 0.5, "end B": 1.0}


class ContradictoryInput(MissingInput):
    """The inputs are there, but cannot all be true."""


class SeatedTendon(NamedTuple):
    plan: Plan  # Of the whole tendon, or of one strand if they were pulled one by one.
    curves: Sequence[Curve]  # One for each.
    peak: float  # The highest jacking force that its anchorage has carried.

    @classmethod
    def of(cls, done: Round) -> "SeatedTendon":
        assert done.plan
        stress = max(
            one.jacked.force * one.jacked.overstress / one.plan.area for one in done.outcomes
        )
        peak = stress * done.plan.area * max(len(done.seated), 1)
        is_whole = done.holding in (0, 1)
        plan = done.plan if is_whole else replace(done.plan, area=done.plan.area * done.holding)
        return cls(plan, done.seated, peak)

    @property
    def area(self) -> float:
        return self.plan.area * len(self.curves)

    def force(self, along: float) -> float:
        """Return the force in kN at a share of the length.

        At a share of its length. A bed's allowances for shortening and warming are spent.
        """
        if not self.plan.has_profile:
            raise MissingInput(f"a profile for {self.plan.tendon.tendon}")
        spent = sum(c.force for c in self.plan.corrections if c.name != "live-end seating")
        x = along * self.plan.length
        end = {0.0: "A", 1.0: "B"}.get(along)
        forces = (force_at_end(one, end) if end else force_at(one, x) for one in self.curves)
        return sum(force - spent for force in forces)

    def height(self, along: float) -> float:
        tendon = self.plan.tendon
        place = "midspan" if along == 0.5 else "end"
        return require_input(tendon.height_at(along), f"the {place} height of {tendon.tendon}")


@dataclass(frozen=True)
class Prestress:
    member: Member
    tendons: Sequence[SeatedTendon]
    tested: float | None  # Cylinder strength at transfer.
    transferred: str

    @property
    def plan(self) -> Plan:
        return require_input(self.tendons[0] if self.tendons else None, "a stressed tendon").plan

    @property
    def steel(self) -> Plan:
        """The plan that stands for all the member's steel in a loss calculation."""
        tendons = (locked.plan.tendon for locked in self.tendons)
        if len({(t.pretensioned, t.steel_form, t.steel_grade) for t in tendons}) > 1:
            raise MissingInput("one form and grade of steel, all stressed the same way")
        return self.plan

    @property
    def pretensioned(self) -> bool:
        return self.plan.tendon.pretensioned

    @property
    def strength(self) -> float:
        return require_input(self.tested, "a field-cured cylinder strength at transfer")

    @property
    def age(self) -> float:
        return max(
            days_between(require_input(self.member.cast, "the casting date"), self.transferred), 0.0
        )

    def require_field(self, name: str) -> float:
        return require_figure(self.member, name)

    @cached_property
    def section(self) -> Section:
        return build_section(self.member)

    def resultant(self, along: float, only: Sequence[SeatedTendon] = ()) -> tuple[float, float]:
        """Return the force of all tendons, or of `only` some, and its height above the soffit."""
        forces = [(tendon.force(along), tendon.height(along)) for tendon in only or self.tendons]
        total = sum(force for force, _ in forces)
        if total <= 0:
            raise MissingInput("a stressed tendon")
        if max(height for _, height in forces) > self.section.depth:
            raise ContradictoryInput("tendon heights within the member's depth")
        return total, sum(force * height for force, height in forces) / total

    def moment(self, along: float) -> float:
        """Return the moment from self-weight at a share of the span."""
        if along != 0.5:
            return 0.0
        return self.section.self_weight_moment(
            self.require_field("span"), self.require_field("density")
        )

    def steel_stress(self) -> float:
        """Return the mean stress in the steel at midspan after seating, in MPa."""
        area = sum(tendon.area for tendon in self.tendons)
        return sum(tendon.force(0.5) for tendon in self.tendons) / area * 1000

    def concrete_stress_at_steel(self, along: float, added_moment: float = 0.0) -> float:
        """Return the concrete's stress in MPa at the height of the steel's resultant."""
        force, height = self.resultant(along)
        moment = self.moment(along) + (added_moment if along == 0.5 else 0.0)
        return self.section.stress(height, force, height, moment)

    def mean_concrete_stress_at_steel(self, added_moment: float = 0.0) -> float:
        """Return the mean along the member in MPa, by Simpson's rule on its ends and middle."""
        a, middle, b = (
            self.concrete_stress_at_steel(along, added_moment) for along in STATIONS.values()
        )
        return (a + 4 * middle + b) / 6
