"""A tendon of the schedule, which says what is to be stressed."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fieldkit.errors import InputError
from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key
from fieldkit.schema.parts import Parts
from fieldkit.schema.record import Kind, Record, Role, record
from fieldkit.stressing import notation
from fieldkit.stressing.path import (
    CURVES,
    Path,
    Point,
    Segment,
    measure_path,
    measure_segments,
    trace_path,
)
from fieldkit.stressing.steel import STEEL, area_field, coil_field, modulus_field
from fieldkit.units import dimensions as d

ENDS = {
    "A": ("one end", "single", "end A"),
    "B": ("end B",),
    "A then B": ("A>B", "A->B"),
    "B then A": ("B>A", "B->A"),
    "both": ("both ends", "together", "both together", "A and B", "A+B", "A&B"),
}
DUCTS = ("metal", "galvanized", "polyethylene", "steel pipe", "greased", "mastic")


def _share(label: str, help: str, aliases: str = "") -> float | None:
    share: float | None = f.number(
        d.PERCENT, help, label=label, aliases=aliases, folded=True, low=5, high=100, share=True
    )
    return share


@record(
    Kind(
        "tendons",
        "Tendons",
        "tendon",
        Role.CRITERIA,
        scope="member",
        key=("member", "tendon"),
        named_in_member="tendon",
        added_later=("coil", "installed"),
        kept_unless_given=("group", "through", "continues", "temporary"),
    )
)
class Tendon(Record):
    """One tendon of the schedule: its steel, force, friction and profile."""

    shorthand = f.shorthand(
        quantity=f.text(
            "How many the name stands for, if it is a range such as 101-112.",
            aliases="qty",
            folded=True,
        ),
        live_ends=f.choice(
            {"1": ("one", "1.0"), "2": ("two", "double", "2.0"), **ENDS},
            "1 is end A, and 2 is A then B.",
            aliases="no of live ends",
            folded=True,
        ),
    )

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
        "Fills in area and fpu, and 12T13 the strands too. Or type those under More.",
        notation=notation.read_cable_name,
        may_give="strands",
    )
    strands: int = f.count(
        "Strands, wires or bars in the tendon.",
        required=True,
        high=500,
        aliases="no of strands, number of strands, strand count, wires, bars",
    )
    jacking_force: float | None = f.number(
        d.FORCE,
        "For the whole tendon. Or a share of its breaking load, such as 75% UTS.",
        low=0.1,
        high=100_000,
        notation=notation.share_of_breaking_load("jacking_share"),
        aliases="force, jack force, Pj, stressing force, jacking load, required force",
    )
    mu: float | None = f.number(
        d.MU,
        "Curvature friction. Or pick a duct type under More.",
        high=1,
        unlikely_above=0.6,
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
        unlikely_above=25,
        aliases="set, wedge set, seating, seating loss, anchorage set, anchorage slip, draw-in",
    )
    ends: str = f.choice(ENDS, default="A", aliases="stressed from, stressing ends, jacking end")
    segments: Parts[Segment] | tuple[()] = f.parts(
        Segment,
        "The profile from end A. Leave it empty to give ordinates.",
        label="segment",
        aliases="seg, segment no",
    )
    points: Parts[Point] | tuple[()] = f.parts(
        Point,
        "The drawing's ordinates, typed or pasted. More shows offsets and radii.",
        label="point",
        aliases="point no",
        marker="x",
        instead_of="segments",
    )
    curve: str = f.choice(
        CURVES, "Between the points. Smooth, if blank.", aliases="curve type", describes="points"
    )
    symmetric: bool | None = f.flag(
        "The points end at the middle, and are mirrored.",
        aliases="symmetrical, mirrored",
        describes="points",
    )

    steel: str = f.choice(
        {"strand": ("strands",), "wire": ("wires",), "bar": ("bars",)},
        "Strand, if blank.",
        folded=True,
        aliases="steel type",
    )
    area: float | None = area_field("Of one strand, wire or bar.", folded=True)
    modulus: float | None = modulus_field("If blank, the rule set's table value.", folded=True)
    fpu: float | None = f.number(
        d.STRESS, folded=True, low=600, high=2600, aliases="uts, tensile strength, fpk"
    )
    jacking_stress: float | None = f.number(
        d.STRESS,
        "In place of the jacking force.",
        folded=True,
        low=10,
        high=2600,
        aliases="fpj",
        notation=notation.share_of_breaking_load("jacking_share"),
    )
    jacking_share: float | None = _share(
        "share of UTS", "In place of the jacking force.", "jacking share"
    )
    force_per_strand: float | None = f.number(
        d.FORCE,
        "In place of the jacking force.",
        folded=True,
        low=0.1,
        high=20_000,
        aliases="jacking force per strand, force each strand, strand force",
        notation=notation.share_of_breaking_load("jacking_share"),
    )
    jacking_force_b: float | None = f.number(
        d.FORCE,
        "End B's, for the whole tendon, if it differs.",
        label="jacking force B",
        folded=True,
        low=0.1,
        high=100_000,
        aliases="force B, jacking force end B",
        notation=notation.share_of_breaking_load("jacking_share_b"),
    )
    jacking_share_b: float | None = _share("share of UTS B", "In place of end B's force.")
    overstress: float | None = f.number(
        d.PERCENT,
        "Pull to this share of the force, such as 105, then ease to 100% and seat.",
        folded=True,
        low=100,
        high=125,
    )
    other_movement: float | None = f.number(
        d.SHORT,
        "Read at full force but not steel, such as a bracket's. For the whole tendon.",
        folded=True,
        high=200,
    )
    coil: str = coil_field("Its certificate replaces E and area. Several: K1 x7, K2 x5.")
    duct: str = f.choice(
        DUCTS, "Fills in a blank mu or K from the code's table.", folded=True, aliases="duct type"
    )
    duct_bore: float | None = f.number(
        d.SHORT,
        "Inside diameter, or 70x19 for a flat duct.",
        folded=True,
        low=5,
        high=400,
        aliases="duct diameter",
        notation=notation.read_flat_duct,
    )
    duct_width: float | None = f.number(
        d.SHORT, "Inside a flat duct.", label="flat duct width", folded=True, low=5, high=400
    )
    duct_height: float | None = f.number(
        d.SHORT, "Inside it.", label="flat duct height", folded=True, low=5, high=400
    )
    drawing_elongation: float | None = f.number(
        d.SHORT,
        "For the whole tendon. It becomes the target, and the profile is optional.",
        folded=True,
        low=0.1,
        high=20_000,
        aliases="design elongation, elongation, extension, theoretical elongation",
    )
    elongation_each_end: float | None = f.number(
        d.SHORT,
        "In place of the drawing elongation, which is twice this.",
        folded=True,
        low=0.1,
        high=10_000,
        aliases="elongation at each end, extension each end, extension at each end",
    )
    drawing_basis: str = f.choice(
        {"before seating": ("before",), "after seating": ("after",)},
        "What the drawing's elongation is.",
        folded=True,
    )
    group: str = f.group_name(
        "Its stage or band, if the member has several. A new name creates it.", True, folded=True
    )
    through: tuple[str, ...] = f.names(
        "The members whose concrete it stresses, such as S1 to S4. If blank, its own.",
        refers="members",
        creates=True,
        takes_ranges=True,
        folded=True,
        aliases="runs through, passes through",
    )
    continues: str = f.name(
        "The member whose tendon it carries on from, at a coupler or a joint.",
        refers="members",
        creates=True,
        folded=True,
        aliases="continues from, coupled to",
    )
    continues_tendon: str = f.name(
        "That tendon, if its name is not the same.",
        refers="tendons",
        within="continues",
        may_be_unknown=True,
        folded=True,
    )
    temporary: bool | None = f.flag("It is let down later, and never grouted.", folded=True)
    stages: tuple[float, ...] = f.shares("Locked off in stages, such as 50, 100.", folded=True)
    order: int | None = f.count(
        "Its turn in the member's stressing, or a turn for each stage: 1, 3.",
        folded=True,
        aliases="sequence",
        notation=notation.read_turns,
    )
    later_turns: str = f.text("Of its second and later stages.", folded=True)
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
        """Yield each way in which the tendon's figures are incomplete or contradict each other."""
        yield from self._force_faults()
        yield from self._path_faults()
        yield from self._drawing_faults()
        yield from self._turn_faults()
        yield from self._relation_faults()
        for name in ("area", "fpu"):
            if not self.size and getattr(self, name) is None:
                yield name, "is needed, or a size from the table"
        if self.size and self.steel and self.steel != STEEL["sizes"][self.size]["steel"]:
            yield "steel", f"does not match the size {self.size}"
        if self.wobble is not None and self.wobble_angle is not None:
            yield "wobble_angle", "give K or the wobble angle, not both"
        if self.duct_bore and (self.duct_width or self.duct_height):
            yield "duct_bore", "give a bore or a flat duct's sizes, not both"
        elif (self.duct_width is None) != (self.duct_height is None):
            yield "duct_height" if self.duct_width else "duct_width", "is needed for a flat duct"
        if self.plate_area and (self.plate_opening or 0) >= self.plate_area:
            yield "plate_opening", "must be less than the plate area"
        if self.plate_area and self.support_area and self.support_area < self.plate_area:
            yield "support_area", "cannot be less than the plate area"
        if self.pretensioned and self.ends not in ("A", "B"):
            yield "ends", "a pretensioned strand is pulled from one end"
        if not self.pretensioned and self.anchor_set is None:
            yield "anchor_set", "is needed: type 0 if there is none"

    def _force_faults(self) -> Iterator[tuple[str, str]]:
        if not self.stated_forces:
            yield "jacking_force", "is needed, or a jacking stress"
        at_b = [name for name in ("jacking_force_b", "jacking_share_b") if getattr(self, name)]
        if len(at_b) > 1:
            yield at_b[1], "give end B's force or its share, not both"
        elif at_b and len(self.live_ends) == 1:
            yield at_b[0], "needs a tendon that is stressed from both ends"

    def _path_faults(self) -> Iterator[tuple[str, str]]:
        """Yield the faults of its segments or ordinates, which are found by tracing the curve."""
        if self.segments and self.points:
            yield "segments.0.length", "give segments or ordinates, not both"
        elif self.segments and self.length < 0.01:
            yield "segments", "the tendon has no length"
        elif self.segments and self.symmetric:
            yield "symmetric", "mirrors ordinates only: give every segment"
        try:
            _ = self.points and self.pieces
        except InputError as error:
            yield from ((fault.field, fault.cause) for fault in error.faults)

    def _drawing_faults(self) -> Iterator[tuple[str, str]]:
        """Yield the faults of the drawing's elongation, as a total or for each end."""
        if self.drawing_total and not self.drawing_basis:
            yield "drawing_basis", "say whether the drawing's elongation is before or after seating"
        if not self.elongation_each_end:
            return
        if not self.drawing_elongation and len(self.live_ends) == 1:
            yield "elongation_each_end", "needs two live ends: for one, give the drawing elongation"
        elif not math.isclose(
            self.elongation_each_end * len(self.live_ends), self.drawing_total or 0, rel_tol=0.02
        ):
            yield "elongation_each_end", "does not add up to the drawing elongation: give one"

    def _turn_faults(self) -> Iterator[tuple[str, str]]:
        if not self.later_turns:
            return
        later = notation.split_turns(self.later_turns)
        if not self.order or not all(turn.isdecimal() and len(turn) < 7 for turn in later):
            yield "order", "give a whole number for each stage, such as 1, 3"
        elif len(self.turns) != len(self.stages):
            yield "order", f"has {len(self.turns)} turns: give as many stages, such as 50, 100"
        elif any(first >= second for first, second in pairwise(self.turns)):
            yield "order", "the turns must rise from stage to stage"

    def _relation_faults(self) -> Iterator[tuple[str, str]]:
        if self.continues_tendon and not self.continues:
            yield "continues", "is needed, unless the tendon that it continues is cleared too"
        if self.continues and self.key() == self.continued_key:
            yield "continues", "a tendon cannot carry on from itself"
        if self.pretensioned and self.through:
            yield "through", "a pretensioned strand runs through the members that its bed casts"

    @property
    def continued_key(self) -> tuple[str, str]:
        """The key of the length that it carries on from."""
        return name_key(self.continues), name_key(self.continues_tendon or self.tendon)

    @property
    def takes_grout(self) -> bool:
        return self.type == "bonded" and not self.temporary

    @property
    def pretensioned(self) -> bool:
        return self.type == "pretensioned"

    @property
    def path(self) -> Path | None:
        """The curve through its ordinates, if it has any."""
        return trace_path(self.points, self.curve, bool(self.symmetric)) if self.points else None

    @property
    def pieces(self) -> Sequence[tuple[float, float]]:
        """The length in m and angle in rad of each piece from end A, from segments or ordinates."""
        if self.points:
            return measure_path(self.points, self.curve, bool(self.symmetric))
        return measure_segments(self.segments) if self.segments else []

    @property
    def length(self) -> float:
        return sum([length for length, _ in self.pieces])

    @property
    def total_angle(self) -> float:
        return sum(angle for _, angle in self.pieces)

    @property
    def heights(self) -> list[float]:
        """The heights that its ordinates give, in mm."""
        column = self.points.column("height") if self.points else ()
        return [height for height in column if height is not None]

    def height_at(self, along: float) -> float | None:
        """Return the height above the soffit in mm, at a share of the way from end A.

        Typed end and midspan heights are joined by a parabola, and win over the ordinates.
        Ordinates that reach zero were not measured from the soffit, so they give no height.
        """
        end = self.end_height
        middle = self.midspan_height
        if end is not None and middle is not None:
            return middle + (end - middle) * (2 * along - 1) ** 2
        if (typed := {0.0: end, 0.5: middle, 1.0: end}.get(along)) is not None:
            return typed
        if min(self.heights, default=0) > 0 and (path := self.path):
            return path.height_at(along)
        return middle if self.pretensioned else None

    @property
    def stated_forces(self) -> dict[str, float]:
        """The jacking force in kN that each filled field gives. The first governs."""
        stress = self.jacking_stress
        each = self.force_per_strand
        share = self.jacking_share
        forces = {
            "jacking_force": self.jacking_force,
            "jacking_stress": stress and stress * (self.nominal_area / 1000),
            "force_per_strand": each and each * self.strands,
            "jacking_share": share and share * (self.breaking_load / 100),
        }
        return {name: force or 0.0 for name, force in forces.items() if getattr(self, name)}

    @property
    def force_b(self) -> float | None:
        """End B's jacking force in kN, if it has its own."""
        share = self.jacking_share_b
        return self.breaking_load * share / 100 if share else self.jacking_force_b

    @property
    def breaking_load(self) -> float:
        """The breaking load in kN, from the nominal area and fpu."""
        return self.nominal_area * (self.nominal("fpu") or 0.0) / 1000

    @property
    def drawing_total(self) -> float | None:
        """The drawing's elongation for the whole tendon, in mm."""
        each = self.elongation_each_end
        return self.drawing_elongation or (2 * each if each else None)

    @property
    def least_bore(self) -> float | None:
        """A round duct's bore or a flat duct's lesser size, in mm."""
        return self.duct_bore or min(self.duct_width or 0.0, self.duct_height or 0.0) or None

    @property
    def duct_area(self) -> float | None:
        """The area inside the duct in mm². A flat duct has round edges."""
        if not (bore := self.least_bore):
            return None
        flat = abs((self.duct_width or 0.0) - (self.duct_height or 0.0))
        return math.pi / 4 * bore**2 + flat * bore

    @property
    def turns(self) -> tuple[int, ...]:
        """Its turn in the member's stressing: none, one, or one for each stage."""
        later = map(int, notation.split_turns(self.later_turns))
        return (self.order, *later) if self.order else ()

    def turn(self, stage: float) -> int | None:
        """Return the turn in which it is pulled to `stage` percent of its force."""
        if not self.later_turns:
            return self.order
        planned = zip(self.stages, self.turns, strict=True)
        return next((turn for share, turn in planned if stage <= share), self.turns[-1])

    @property
    def live_ends(self) -> tuple[str, ...]:
        """The ends that are jacked, in the order they are pulled."""
        return ("A", "B") if self.ends == "both" else tuple(self.ends.split(" then "))

    def nominal(self, name: str) -> float | None:
        """Return the typed area, fpu or diameter, else that of the tendon's size."""
        value: float | None = getattr(self, name) or STEEL["sizes"].get(self.size, {}).get(name)
        return value

    @property
    def nominal_area(self) -> float:
        """The nominal area of all its strands, in mm²."""
        return (self.nominal("area") or 0.0) * self.strands

    @property
    def steel_form(self) -> str:
        return str(self.steel or STEEL["sizes"].get(self.size, {}).get("steel", "strand"))

    @property
    def steel_grade(self) -> str:
        return str(self.grade or STEEL["usual_grade"][self.steel_form])
