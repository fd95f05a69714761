"""A member, and the temperatures read on it."""

from collections.abc import Iterator

from fieldkit.members.grades import add_column_unit, read_grade
from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, record
from fieldkit.units import dimensions as d


def _size(help: str = "") -> float | None:
    size: float | None = f.number(d.SHORT, help, folded=True, positive=True, high=100_000)
    return size


def expected_camber_field(when: str) -> float | None:
    help = f"The rise at midspan. {when}"
    camber: float | None = f.number(
        d.SHORT, help, folded=True, low=-1000, high=1000, aliases="design camber, camber, hog"
    )
    return camber


def _strength(help: str, aliases: str = "", folded: bool = True) -> float | None:
    strength: float | None = f.number(
        d.STRENGTH, help, aliases=aliases, folded=folded, sticky=True, low=5, high=200
    )
    return strength


@record(
    Kind(
        "members",
        "Members",
        "member",
        Role.CRITERIA,
        scope="member",
        key=("member",),
        fills_in=True,
    )
)
class Member(Record):
    """A girder, slab or pour, or a pretensioning bed."""

    shorthand = f.shorthand(
        like=f.name(
            "Copies that member's design and tendons. The name may then be a range: G2 to G20.",
            refers="members",
            aliases="same as",
            folded=True,
        ),
        quantity=f.text(
            "How many the name stands for, if it is a range.", aliases="qty", folded=True
        ),
    )

    member: str = f.name(
        "Unique in the project.", required=True, aliases="name, girder, beam, slab, pour, element"
    )
    structure: str = f.name(
        "The bridge or building. A new name creates it.",
        refers="structures",
        creates=True,
        sticky=True,
        aliases="bridge, building",
    )
    cast: str = f.when("When it was poured.", aliases="cast date, date cast, casting date, poured")
    specified_transfer_strength: float | None = _strength(
        "The cylinder strength that the drawings require before stressing.",
        "transfer strength, specified strength, required strength, f'ci, fci",
        folded=False,
    )
    drawing: str = f.text("Number and revision.", sticky=True, aliases="drawing no, dwg")

    specified_cube_strength: float | None = _strength("If the drawings specify cubes instead.")
    grade: str = f.text(
        "M45 is for cubes, C35/45 for both, and 35 MPa for cylinders.",
        folded=True,
        sticky=True,
        notation=add_column_unit,
        aliases="concrete grade, grade of concrete, concrete class, strength class",
    )
    first_stage_strength: float | None = _strength("Cylinder strength specified for a part force.")
    supplier_strength: float | None = _strength("The anchorage supplier's least cylinder strength.")
    oversized_anchorages: bool | None = f.flag("Sized to suit a lower strength.", folded=True)
    concrete: str = f.name("For maturity estimates.", refers="concretes", folded=True)
    required_force: float | None = f.number(
        d.FORCE, "The total jacking force the design needs, if not the schedule's.", folded=True
    )

    expected_camber: float | None = expected_camber_field("Once it is fully stressed.")

    shape: str = f.choice(("rectangle", "T", "I", "typed"), "For fibre stresses.", folded=True)
    depth: float | None = _size()
    width: float | None = _size("Of a rectangle, or of the web.")
    top_flange_width: float | None = _size()
    top_flange_thickness: float | None = _size()
    bottom_flange_width: float | None = _size()
    bottom_flange_thickness: float | None = _size()
    section_area: float | None = f.number(d.AREA, "If typed.", folded=True, positive=True)
    inertia: float | None = f.number(d.INERTIA, "If typed.", folded=True, positive=True, high=1e18)
    centroid_height: float | None = _size("Above the soffit, if typed.")
    span: float | None = f.number(
        d.LENGTH, "Simply supported.", folded=True, positive=True, high=500
    )
    density: float | None = f.number(
        d.DENSITY, "Of the concrete.", folded=True, low=1200, high=4000
    )
    use: str = f.choice(("beam", "slab"), "For lump-sum losses.", folded=True)
    lightweight: bool | None = f.flag("Lightweight aggregate concrete.", folded=True)
    segmental: bool | None = f.flag(folded=True)
    bonded_reinforcement: bool | None = f.flag("Provided for tension at transfer.", folded=True)
    added_moment: float | None = f.number(d.MOMENT, "Midspan, from later dead load.", folded=True)
    humidity: float | None = f.number(d.PERCENT, "Mean annual.", folded=True, high=100)
    shrinkage_strain: float | None = f.number(d.MICROSTRAIN, "Ultimate.", folded=True, high=2000)
    creep_coefficient: float | None = f.number(d.PLAIN, "Ultimate.", folded=True, high=10)
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        flanges = (self.top_flange_thickness or 0) + (self.bottom_flange_thickness or 0)
        if self.depth and flanges >= self.depth:
            yield "depth", "must be more than the flanges' thickness"
        if self.depth and (self.centroid_height or 0) >= self.depth:
            yield "centroid_height", "must be less than the depth"

    @property
    def specified_strengths(self) -> list[float]:
        """Every strength in MPa that is specified for its concrete."""
        given = (
            self.specified_transfer_strength,
            self.specified_cube_strength,
            self.supplier_strength,
            *(read_grade(self.grade) or ()),
        )
        return list(filter(None, given))


@record(
    Kind(
        "temperatures", "Member temperatures", "temperature reading", Role.EVIDENCE, scope="member"
    )
)
class Temperature(Record):
    """A member's temperature, while its concrete matures or its grout hardens."""

    member: str = f.member_name()
    date: str = f.event_date("Maturity needs the time too: type now, or 2026-03-10 14:30.")
    temperature: float = f.number(
        d.TEMPERATURE, required=True, low=-60, high=100, aliases="temp, member temperature"
    )
    by: str = f.person()
    notes: str = f.remarks()


@record(Kind("camber", "Camber readings", "camber reading", Role.EVIDENCE, scope="member"))
class Camber(Record):
    """A level at midspan. The last one before the first pull, or the release, is the zero."""

    member: str = f.member_name()
    date: str = f.event_date("On a day of stressing, give the time too.")
    camber: float = f.number(
        d.SHORT, "Upward at midspan.", required=True, low=-1000, high=1000, aliases="hog, hogging"
    )
    by: str = f.person()
    notes: str = f.remarks()
