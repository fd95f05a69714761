"""The strength that a member needs before it takes prestress."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fieldkit.members.records import Member
from fieldkit.rules.check import exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.tables import Limit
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
) -> RequiredStrength:
    """Return the strength for stressing these tendons to `share` percent of their final force.

    A strength specified for the member's `holder` binds it too.
    """
    own = _required_of(member, tendons, rules, share)
    if not (holder and _specifies_strength(holder)):
        return own
    if not _specifies_strength(member):
        strengths = {name: getattr(holder, name) for name in _SPECIFIED}
        return _required_of(member.changed(**strengths), tendons, rules, share)
    both = own, _required_of(holder, tendons, rules, share)
    # Cubes cannot prove a cylinder strength that only one of the two asks for, so it is a floor.
    floors = [one.unconverted_floor if one.cube else one.cylinder for one in both]
    cubes = [one.cube for one in both]
    return RequiredStrength(
        _highest(one.cylinder for one in both),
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
    clause, factor = rules.clause("strength"), rules.settings.cube_factor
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
