"""The records that say what is to be stressed: tendons, their coils, and beds."""

import math
from collections.abc import Iterator

from fieldkit.datafiles import data_table
from fieldkit.mechanics.profile import half_parabola_angle, parabola_angle
from fieldkit.schema import fields as f
from fieldkit.schema.record import Fields, Kind, Record, Role, declared, record
from fieldkit.units import dimensions as d

STEEL = data_table("steel")
ENDS = {
    "A": ("one end", "single", "end A"),
    "B": ("end B",),
    "A then B": ("A>B", "A->B"),
    "B then A": ("B>A", "B->A"),
    "both": ("both ends", "together", "both together", "A and B", "A+B", "A&B"),
}
DUCTS = ("metal", "galvanized", "polyethylene", "steel pipe", "greased", "mastic")


@declared
class Segment(Fields):
    """A length of tendon with its angle change spread evenly. Zero length is a kink."""

    length: float = f.number(
        d.LENGTH, required=True, high=2000, aliases="tendon length, cable length"
    )
    angle: float | None = f.number(
        d.ANGLE,
        "Vertical angle change. Type 9 deg for degrees.",
        high=4 * math.pi,
        aliases="alpha, α, theta, angle change, angular change, deviation angle",
    )
    drape: float | None = f.number(d.SHORT, "Of a whole parabola.", high=50_000, aliases="sag")
    half_drape: float | None = f.number(d.SHORT, "Of a parabola from its vertex.", high=50_000)
    radius: float | None = f.number(d.LENGTH, "Of a vertical circular curve.", low=0.1)
    plan_angle: float | None = f.number(d.ANGLE, "Angle change in plan.", high=4 * math.pi)
    plan_radius: float | None = f.number(d.LENGTH, "Of a curve in plan.", low=0.1)

    def faults(self) -> Iterator[tuple[str, str]]:
        vertical = [
            name for name in ("angle", "drape", "half_drape", "radius") if getattr(self, name)
        ]
        if len(vertical) > 1:
            yield vertical[1], "give one of angle, drape, half drape and radius"
        elif self.plan_angle and self.plan_radius:
            yield "plan_radius", "give the plan angle or the plan radius"
        elif not self.length and (self.drape or self.half_drape or not self.total_angle):
            yield "length", "can be zero only at a kink, which needs an angle"
        elif max(self.drape or 0, self.half_drape or 0) / 1000 > self.length:
            yield vertical[0], "is more than the segment's length"

    @property
    def total_angle(self) -> float:
        if self.drape:
            vertical = parabola_angle(self.length, self.drape / 1000)
        elif self.half_drape:
            vertical = half_parabola_angle(self.length, self.half_drape / 1000)
        else:
            vertical = self.length / self.radius if self.radius else self.angle or 0.0
        plan = self.length / self.plan_radius if self.plan_radius else self.plan_angle or 0.0
        return math.hypot(vertical, plan)


def _area(help: str, folded: bool = False) -> float | None:
    aliases = "strand area, area per strand, steel area, aps, actual area"
    area: float | None = f.number(d.AREA, help, low=3, high=10_000, aliases=aliases, folded=folded)
    return area


def _modulus(help: str, folded: bool = False) -> float | None:
    aliases = "modulus, modulus of elasticity, elastic modulus, Es, Ep, actual E"
    modulus: float | None = f.number(
        d.STRESS, help, label="E", low=140_000, high=230_000, aliases=aliases, folded=folded
    )
    return modulus


@record(
    Kind("tendons", "Tendons", "tendon", Role.CRITERIA, scope="member", key=("member", "tendon"))
)
class Tendon(Record):
    """One tendon of the schedule: its steel, force, friction and profile."""

    member: str = f.member_name(creates=True)
    tendon: str = f.tendon_name(known=False)
    type: str = f.choice(
        {
            "bonded": ("grouted",),
            "unbonded": ("ungrouted",),
            "pretensioned": ("pretension", "pretensioning"),
        },
        required=True,
        aliases="tendon type, bond",
    )
    size: str = f.choice(
        {name: size.get("also", ()) for name, size in STEEL["sizes"].items()},
        "Fills in area and fpu. Or leave it blank and type those under More.",
    )
    strands: int = f.count(
        "Strands, wires or bars in the tendon.",
        required=True,
        high=500,
        aliases="no of strands, number of strands, strand count, wires, bars",
    )
    jacking_force: float | None = f.number(
        d.FORCE,
        "For the whole tendon.",
        low=0.1,
        high=100_000,
        aliases="force, jack force, Pj, stressing force, jacking load, required force",
    )
    mu: float | None = f.number(
        d.MU,
        "Curvature friction. Or pick a duct type under More.",
        high=1,
        aliases="μ, friction, friction coefficient, curvature coefficient",
    )
    wobble: float | None = f.number(
        d.WOBBLE,
        "Wobble. Typed in rad/m or deg/m, it is multiplied by mu.",
        label="K",
        high=0.05,
        sibling="wobble_angle",
        aliases="wobble coefficient",
    )
    anchor_set: float | None = f.number(
        d.SHORT,
        "Wedge draw-in at lock-off.",
        high=50,
        aliases="set, wedge set, seating, seating loss, anchorage set, anchorage slip, draw-in",
    )
    ends: str = f.choice(ENDS, default="A", aliases="stressed from, stressing ends, jacking end")
    segments: tuple[Segment, ...] = f.parts(
        Segment, "The profile from end A.", label="segment", aliases="seg, segment no"
    )

    steel: str = f.choice(
        {"strand": ("strands",), "wire": ("wires",), "bar": ("bars",)},
        "Strand, if blank.",
        folded=True,
        aliases="steel type",
    )
    area: float | None = _area("Of one strand, wire or bar.", folded=True)
    modulus: float | None = _modulus("If blank, the rule set's table value.", folded=True)
    fpu: float | None = f.number(
        d.STRESS, folded=True, low=600, high=2600, aliases="uts, tensile strength, fpk"
    )
    jacking_stress: float | None = f.number(
        d.STRESS, "In place of the jacking force.", folded=True, low=10, high=2600, aliases="fpj"
    )
    coil: str = f.name(
        "Its certificate replaces E and area.", refers="coils", folded=True, aliases="reel"
    )
    duct: str = f.choice(
        DUCTS, "Fills in a blank mu or K from the code's table.", folded=True, aliases="duct type"
    )
    duct_bore: float | None = f.number(
        d.SHORT, "Inside diameter.", folded=True, low=5, high=400, aliases="duct diameter"
    )
    drawing_elongation: float | None = f.number(
        d.SHORT,
        "For the whole tendon. It becomes the target, and the profile is optional.",
        folded=True,
        low=0.1,
        high=20_000,
        aliases="design elongation, elongation, extension, theoretical elongation",
    )
    drawing_basis: str = f.choice(
        {"before seating": ("before",), "after seating": ("after",)},
        "What the drawing's elongation is.",
        folded=True,
    )
    stages: tuple[float, ...] = f.shares("Locked off in stages, such as 50, 100.", folded=True)
    order: int | None = f.count(
        "Its turn in the member's stressing.", folded=True, aliases="sequence"
    )
    grade: str = f.choice(
        list(STEEL["yield_ratio"]), "Sets fpy.", folded=True, aliases="relaxation class"
    )
    fpy: float | None = f.number(d.STRESS, "If not by grade.", folded=True, low=400, high=2600)
    makers_limit: float | None = f.number(
        d.STRESS, "Highest jacking stress.", label="maker's limit", folded=True, low=100, high=2600
    )
    diameter: float | None = f.number(d.SHORT, "Of one element.", folded=True, low=2, high=120)
    wires_per_strand: int | None = f.count("Seven, if blank.", folded=True, high=61)
    relaxation: float | None = f.number(d.PERCENT, "At 1000 hours, by test.", folded=True, high=20)
    wobble_angle: float | None = f.number(
        d.WOBBLE_ANGLE, "Eurocode k: K = mu k.", folded=True, high=0.2
    )
    anchorage_loss: float | None = f.number(
        d.PERCENT, "Friction in the anchorage.", folded=True, high=20
    )
    installed: str = f.when("When the steel went into the duct.", folded=True)
    end_height: float | None = f.number(d.SHORT, "Above the soffit.", folded=True, high=100_000)
    midspan_height: float | None = f.number(d.SHORT, "Above the soffit.", folded=True, high=100_000)
    plate_area: float | None = f.number(d.AREA, "Of the bearing plate.", folded=True, positive=True)
    plate_opening: float | None = f.number(d.AREA, "Of the holes in it.", folded=True)
    support_area: float | None = f.number(
        d.AREA, "Largest concrete area concentric with the plate.", folded=True, positive=True
    )
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.jacking_force is None and self.jacking_stress is None:
            yield "jacking_force", "is needed, or a jacking stress"
        for name in ("area", "fpu"):
            if not self.size and getattr(self, name) is None:
                yield name, "is needed, or a size from the table"
        if self.size and self.steel and self.steel != STEEL["sizes"][self.size]["steel"]:
            yield "steel", f"does not match the size {self.size}"
        if self.wobble is not None and self.wobble_angle is not None:
            yield "wobble_angle", "give K or the wobble angle, not both"
        if self.drawing_elongation and not self.drawing_basis:
            yield "drawing_basis", "say whether the drawing's elongation is before or after seating"
        if self.segments and self.length < 0.01:
            yield "segments", "the tendon has no length"
        if self.plate_area and (self.plate_opening or 0) >= self.plate_area:
            yield "plate_opening", "must be less than the plate area"
        if self.plate_area and self.support_area and self.support_area < self.plate_area:
            yield "support_area", "cannot be less than the plate area"
        if self.pretensioned and self.ends not in ("A", "B"):
            yield "ends", "a pretensioned strand is pulled from one end"
        if not self.pretensioned and self.anchor_set is None:
            yield "anchor_set", "is needed: type 0 if there is none"

    @property
    def pretensioned(self) -> bool:
        return self.type == "pretensioned"

    @property
    def length(self) -> float:
        return sum(segment.length for segment in self.segments)

    @property
    def total_angle(self) -> float:
        return sum(segment.total_angle for segment in self.segments)

    @property
    def live_ends(self) -> tuple[str, ...]:
        """In the order they are pulled."""
        return ("A", "B") if self.ends == "both" else tuple(self.ends.split(" then "))

    def nominal(self, name: str) -> float | None:
        """A typed area, fpu or diameter, else the size's."""
        value: float | None = getattr(self, name) or STEEL["sizes"].get(self.size, {}).get(name)
        return value

    @property
    def nominal_area(self) -> float:
        """Of all its strands."""
        return (self.nominal("area") or 0.0) * self.strands

    @property
    def steel_form(self) -> str:
        return str(self.steel or STEEL["sizes"].get(self.size, {}).get("steel", "strand"))

    @property
    def steel_grade(self) -> str:
        return str(self.grade or STEEL["usual_grade"][self.steel_form])


@record(Kind("coils", "Coils", "coil", Role.CRITERIA, scope="coil", key=("coil",), fills_in=True))
class Coil(Record):
    """A coil's mill certificate, which replaces the nominal E and area."""

    coil: str = f.name(required=True, aliases="coil no, reel, reel no, name")
    area: float | None = _area("Of one strand, from the certificate.")
    modulus: float | None = _modulus("From the certificate.")
    certificate: str = f.text("Its number, and the mill.", aliases="heat, heat no")
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.area is None and self.modulus is None:
            yield "modulus", "give the certificate's E, its area, or both"


@record(
    Kind(
        "beds",
        "Pretensioning beds",
        "bed",
        Role.CRITERIA,
        scope="member",
        key=("member",),
        fills_in=True,
    )
)
class Bed(Record):
    """One set-up of a pretensioning bed. Its strands are tendons that name it as their member."""

    member: str = f.name(
        "Give each set-up its own name.", refers="members", creates=True, label="bed", required=True
    )
    casts: tuple[str, ...] = f.names(
        "The members cast on it, separated by commas.",
        refers="members",
        creates=True,
        aliases="members",
    )
    length: float = f.number(d.LENGTH, "Between grips.", required=True, low=0.5, high=1000)
    initial_pull: float = f.number(d.FORCE, "For each strand, before it is marked.", default=0.0)
    pulled: str = f.choice(("singly", "together"), default="singly")
    dead_end_seating: float = f.number(d.SHORT, label="dead-end seating", default=0.0, high=50)
    splice_slip: float = f.number(d.SHORT, "All splices in a strand.", default=0.0, high=100)
    live_end_seating: float | None = f.number(
        d.SHORT, "If blank, each strand's anchor set.", label="live-end seating", high=50
    )
    shortening: float = f.number(
        d.SHORT, "Of the bed or its abutments, under all strands.", default=0.0, high=200
    )
    strand_temperature: float | None = f.number(d.TEMPERATURE, "When pulled.", low=-60, high=80)
    concrete_temperature: float | None = f.number(d.TEMPERATURE, "When placed.", low=-10, high=90)
    self_stressing: bool | None = f.flag(
        "The form holds the force, so temperature is not corrected.", label="self-stressing"
    )
    cutting_points: str = f.text("Where the strands are to be cut at release.")
    cutting_sequence: tuple[str, ...] = f.names("Strands in cutting order, separated by commas.")
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if (self.strand_temperature is None) != (self.concrete_temperature is None):
            yield "concrete_temperature", "give both temperatures or neither"
