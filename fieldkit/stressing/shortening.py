"""How much a member shortens beside a tendon while that tendon is pulled."""

from typing import NamedTuple

from fieldkit.members.concrete import MissingInput, build_section, concrete_modulus, require_input
from fieldkit.members.records import Member
from fieldkit.rules.ruleset import Rules
from fieldkit.stressing.schedule import Tendon

_STATIONS = 20


class Shortening(NamedTuple):
    stress_per_force: float = 0.0  # The mean beside the tendon, in MPa for each kN.
    modulus: float = 1.0  # Ec, in MPa.
    lacks: str = ""  # Why it cannot be worked out, though the project counts it.


def find_shortening(tendon: Tendon, member: Member | None, rules: Rules) -> Shortening:
    """Return the concrete's stress and modulus, from which the member's shortening follows.

    Ec is taken at the specified transfer strength, so that the target is known before a test.
    """
    try:
        member = require_input(member, "a member with a section")
        section = build_section(member)
        by_cubes = (member.specified_cube_strength or 0) * (rules.settings.cube_factor or 0)
        specified = member.specified_transfer_strength or by_cubes or None
        strength = require_input(specified, "the member's specified transfer strength")
        modulus = concrete_modulus(rules.method("itemised_losses"), member, strength)
        heights = [
            require_input(
                tendon.height_at((step + 0.5) / _STATIONS), "the tendon's heights above the soffit"
            )
            for step in range(_STATIONS)
        ]
        if max(heights) > section.depth:
            raise MissingInput("tendon heights within the member's depth")
    except MissingInput as lacking:
        return Shortening(lacks=str(lacking))
    stresses = (section.stress(height, 1.0, height, 0.0) for height in heights)
    return Shortening(sum(stresses) / _STATIONS, modulus)
