"""A group of a member's tendons that is stressed and approved together, such as a stage."""

from collections.abc import Iterable, Iterator, Sequence

from fieldkit.members.records import expected_camber_field
from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key, natural_order, same_name
from fieldkit.schema.record import Kind, Record, Role, record
from fieldkit.units import dimensions as d


def _strength(help: str, aliases: str, folded: bool = False) -> float | None:
    strength: float | None = f.number(
        d.STRENGTH, help, aliases=aliases, folded=folded, low=5, high=200
    )
    return strength


@record(
    Kind(
        "groups",
        "Tendon groups",
        "group",
        Role.CRITERIA,
        scope="member",
        key=("member", "group"),
        fills_in=True,
        named_in_member="group",
    )
)
class TendonGroup(Record):
    """A stage or a band of a member's tendons, with its own strength, age, order and approval."""

    member: str = f.member_name(creates=True)
    group: str = f.name("Such as Stage 1.", required=True, aliases="stage, band, name")
    strength: float | None = _strength(
        "Cylinder strength for its tendons, in place of the member's.",
        "transfer strength, specified strength, specified transfer strength, required strength",
    )
    minimum_age: float | None = f.number(
        d.DAYS, "Of the concrete, at the pull.", aliases="age, min age", positive=True, high=3650
    )
    after: str = f.group_name("The group that must be at its final force first.", creates=True)
    cube_strength: float | None = _strength(
        "If the drawings specify cubes instead.", "specified cube strength", folded=True
    )
    required_force: float | None = f.number(
        d.FORCE, "The total jacking force that the design needs of it.", folded=True, positive=True
    )
    expected_camber: float | None = expected_camber_field("From the zero, once it is stressed.")
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if same_name(self.after, self.group):
            yield "after", "a group cannot come after itself"

    @property
    def gives_strength(self) -> bool:
        return bool(self.strength or self.cube_strength)

    @property
    def has_criteria(self) -> bool:
        return bool(self.gives_strength or self.minimum_age or self.after or self.required_force)


def groups_before(group: TendonGroup, groups: Iterable[TendonGroup]) -> list[TendonGroup]:
    """Return the groups that a group comes after, nearest first. A circle ends with itself."""
    by_key = {name_key(one.group): one for one in groups}
    before: list[TendonGroup] = []
    while (found := by_key.get(name_key(group.after))) and found not in before:
        before.append(found)
        group = found
    return before


def in_sequence(groups: Sequence[TendonGroup]) -> list[TendonGroup]:
    """Sort a member's groups into the order of the work."""

    def place(group: TendonGroup) -> tuple[object, ...]:
        depth = len(groups_before(group, groups))
        return depth, group.minimum_age or 0.0, natural_order(group.group)

    return sorted(groups, key=place)
