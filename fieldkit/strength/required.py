"""The strength that a member needs before it takes prestress."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fieldkit.members.groups import TendonGroup
from fieldkit.members.records import Member
from fieldkit.rules.check import exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
from fieldkit.schema.names import name_key
from fieldkit.stressing.schedule import Tendon

_SPECIFIED = ("specified_transfer_strength", "specified_cube_strength")


class RequiredStrength(NamedTuple):
    """The strengths, in MPa, that a member's specimens must reach."""

    cylinder: Limit | None  # None when nothing is specified: the minimum alone is no pass.
    cube: Limit | None  # For cubes that the project has no factor to convert.
    unconverted_floor: Limit | None  # A cylinder strength that such cubes cannot prove.


def required_strength(
    member: Member,
    tendons: Sequence[Tendon],
    rules: Rules,
    share: float = 100.0,
    holder: Member | None = None,
    groups: Sequence[TendonGroup] = (),
) -> RequiredStrength:
    """Return the strength for stressing these tendons to `share` percent of their final force.

    A group's strength replaces the member's for its tendons. Otherwise a strength that is specified
    for their `holder`, such as a bed, binds the member too.
    """
    by_name = {name_key(group.group): group for group in groups if group.gives_strength}
    by_group: dict[TendonGroup | None, list[Tendon]] = defaultdict(list)
    for tendon in tendons:
        by_group[by_name.get(name_key(tendon.group))].append(tendon)
    required = [
        _required_of(specifier, own, rules, share)
        for group, own in (by_group or {None: []}).items()
        for specifier in _specifiers(member, holder, group)
    ]
    return required[0] if len(required) == 1 else _strictest(required)


def _specifiers(member: Member, holder: Member | None, group: TendonGroup | None) -> list[Member]:
    """Return the member with each specified strength that binds it."""
    if holder and (holder.supplier_strength or 0) > (member.supplier_strength or 0):
        member = member.changed(supplier_strength=holder.supplier_strength)
    if group:
        strengths = group.strength, group.cube_strength
        return [member.changed(**dict(zip(_SPECIFIED, strengths, strict=True)))]
    if not (holder and _specifies_strength(holder)):
        return [member]
    if not _specifies_strength(member):
        return [member.changed(**{name: getattr(holder, name) for name in _SPECIFIED})]
    return [member, holder]


def _strictest(required: Sequence[RequiredStrength]) -> RequiredStrength:
    """Return the highest of several required strengths, or none if any of them is unknown."""
    if not all(one.cylinder or one.cube for one in required):
        return RequiredStrength(None, None, None)
    # Cubes cannot prove a cylinder strength that only some of them ask for, so it is a floor.
    floors = [one.unconverted_floor if one.cube else one.cylinder for one in required]
    cubes = [one.cube for one in required]
    return RequiredStrength(
        _highest(one.cylinder for one in required),
        _highest(cubes + floors) if any(cubes) else None,
        _highest(floors),
    )


def _specifies_strength(member: Member) -> bool:
    return any(getattr(member, name) for name in _SPECIFIED)


def _highest(limits: Iterable[Limit | None]) -> Limit | None:
    return max(filter(None, limits), default=None)


def _required_of(
    member: Member, tendons: Sequence[Tendon], rules: Rules, share: float
) -> RequiredStrength:
    """Return the strength needed to pull tendons to a share of their force, with its floors."""
    clause = rules.clause("strength")
    factor = rules.settings.cube_factor
    part_force = not exceeds(share, rules.limit("strength_floor_waiver").value)
    first_stage = share < 100 and all(
        not exceeds(share, tendon.stages[0]) if len(tendon.stages) > 1 else part_force
        for tendon in tendons
    )
    specified = member.specified_transfer_strength
    if first_stage and member.first_stage_strength:
        specified = member.first_stage_strength
    elif member.specified_cube_strength and factor:
        specified = max(specified or 0.0, member.specified_cube_strength * factor)
    floors = [] if part_force or member.oversized_anchorages else _floors(tendons, rules)
    if member.supplier_strength:
        floors.append(
            Limit(member.supplier_strength, f"anchorage supplier, {rules.clause('supplier')}")
        )
    base = Limit(specified, clause) if specified else None
    if not base and not member.specified_cube_strength:
        base = rules.optional_limit("strength_unspecified")
    cube = None
    if member.specified_cube_strength and not factor:
        cube = max([Limit(member.specified_cube_strength, clause), *floors])
    return RequiredStrength(max([base, *floors]) if base else None, cube, max(floors, default=None))


def _floors(tendons: Sequence[Tendon], rules: Rules) -> list[Limit]:
    """Return the code's minimum strengths for the anchorages of these tendons."""
    names = {
        "single" if tendon.strands == 1 or tendon.steel_form == "bar" else "multistrand"
        for tendon in tendons
        if not tendon.pretensioned
    }
    return [limit for name in names if (limit := rules.optional_limit(f"strength_floor_{name}"))]
