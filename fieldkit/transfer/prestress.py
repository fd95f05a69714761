"""The inputs that the transfer tools share, each named when it is lacking."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from fieldkit.mechanics.force import Curve, force_at
from fieldkit.mechanics.section import Section, stacked
from fieldkit.members.records import Member
from fieldkit.stressing.plan import Plan
from fieldkit.units.dates import days_between

T = TypeVar("T")
STATIONS = {"end A": 0.0, "midspan": 0.5, "end B": 1.0}


class Lacking(Exception):
    """A tool cannot give a number without this input."""

    def __str__(self) -> str:
        return f"needs {self.args[0]}"


def need(value: T | None, what: str) -> T:
    if value is None or value == "":
        raise Lacking(what)
    return value


class LockedOff(NamedTuple):
    plan: Plan
    curves: Sequence[Curve]
    peak: float  # The highest jacking force that its anchorage has carried.

    def force(self, along: float) -> float:
        """At a share of its length. A bed's allowances for shortening and warming are spent."""
        if not self.plan.has_profile:
            raise Lacking(f"a profile for {self.plan.tendon.tendon}")
        spent = sum(c.force for c in self.plan.corrections if c.name != "live-end seating")
        x = along * self.plan.length
        forces = (c[0][2] if along == 0 else force_at(c, x) for c in self.curves)
        return sum(forces) - spent

    def height(self, along: float) -> float:
        tendon = self.plan.tendon
        if along == 0.5:
            return need(tendon.midspan_height, f"the midspan height of {tendon.tendon}")
        straight = tendon.midspan_height if tendon.pretensioned else None
        height = straight if tendon.end_height is None else tendon.end_height
        return need(height, f"the end height of {tendon.tendon}")


@dataclass(frozen=True)
class Prestress:
    member: Member
    tendons: Sequence[LockedOff]
    tested: float | None  # Cylinder strength at transfer.
    transferred: str

    @property
    def plan(self) -> Plan:
        """The first tendon's, which stands for the member's steel."""
        return need(self.tendons[0] if self.tendons else None, "a stressed tendon").plan

    @property
    def pretensioned(self) -> bool:
        return self.plan.tendon.pretensioned

    @property
    def strength(self) -> float:
        return need(self.tested, "a field-cured cylinder strength at transfer")

    @property
    def age(self) -> float:
        return max(days_between(need(self.member.cast, "the casting date"), self.transferred), 0.0)

    def given(self, name: str) -> float:
        value: float = need(getattr(self.member, name), f"the member's {name.replace('_', ' ')}")
        return value

    @cached_property
    def section(self) -> Section:
        shape, given = need(self.member.shape, "the member's shape"), self.given
        if shape == "typed":
            return Section(
                given("section_area"), given("inertia"), given("centroid_height"), given("depth")
            )
        top = [(given("top_flange_width"), given("top_flange_thickness"))] if shape in "TI" else []
        bottom = (
            [(given("bottom_flange_width"), given("bottom_flange_thickness"))]
            if shape == "I"
            else []
        )
        web = given("depth") - sum(height for _, height in top + bottom)
        return stacked([*bottom, (given("width"), web), *top])

    def resultant(self, along: float) -> tuple[float, float]:
        """The force, and its height above the soffit."""
        forces = [(tendon.force(along), tendon.height(along)) for tendon in self.tendons]
        total = sum(force for force, _ in forces)
        if total <= 0:
            raise Lacking("a stressed tendon")
        if max(height for _, height in forces) > self.section.depth:
            raise Lacking("tendon heights within the member's depth")
        return total, sum(force * height for force, height in forces) / total

    def moment(self, along: float) -> float:
        """From self-weight."""
        if along != 0.5:
            return 0.0
        return self.section.self_weight_moment(self.given("span"), self.given("density"))

    def steel_stress(self) -> float:
        """The mean at midspan, after seating."""
        areas = (
            t.plan.area * (len(t.curves) / t.plan.strands if len(t.curves) > 1 else 1)
            for t in self.tendons
        )
        return sum(tendon.force(0.5) for tendon in self.tendons) / sum(areas) * 1000

    def beside_steel(self, along: float, added_moment: float = 0.0) -> float:
        """Concrete stress at the height of the resultant."""
        force, height = self.resultant(along)
        moment = self.moment(along) + (added_moment if along == 0.5 else 0.0)
        return self.section.stress(height, force, height, moment)

    def mean_beside_steel(self, added_moment: float = 0.0) -> float:
        """Along the member, by Simpson's rule on its ends and middle."""
        a, middle, b = (self.beside_steel(along, added_moment) for along in STATIONS.values())
        return (a + 4 * middle + b) / 6
