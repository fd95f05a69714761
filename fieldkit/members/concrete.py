"""A member's section and its concrete's modulus. Each names the input that it lacks."""

from math import sqrt
from typing import TypeVar

from fieldkit.datafiles import load_data_table
from fieldkit.mechanics.section import Section, stack_rectangles
from fieldkit.members.records import Member
from fieldkit.units import dimensions as d
from fieldkit.units.convert import from_base, to_base

T = TypeVar("T")


class MissingInput(Exception):
    """A tool cannot give a number without this input."""

    def __str__(self) -> str:
        return f"needs {self.args[0]}"


def require_input(value: T | None, what: str) -> T:
    if value is None or value == "":
        raise MissingInput(what)
    return value


def require_figure(member: Member, name: str) -> float:
    value: float = require_input(getattr(member, name), f"the member's {name.replace('_', ' ')}")
    return value


def build_section(member: Member) -> Section:
    """Return a member's section, from typed properties or its flanges and web."""

    def given(name: str) -> float:
        return require_figure(member, name)

    shape = require_input(member.shape, "the member's shape")
    if shape == "typed":
        return Section(*map(given, ("section_area", "inertia", "centroid_height", "depth")))
    top = []
    bottom = []
    if shape != "rectangle":
        top = [(given("top_flange_width"), given("top_flange_thickness"))]
    if shape == "I":
        bottom = [(given("bottom_flange_width"), given("bottom_flange_thickness"))]
    web = given("depth") - sum(height for _, height in top + bottom)
    return stack_rectangles([*bottom, (given("width"), web), *top])


def concrete_modulus(method: str, member: Member, strength: float) -> float:
    """Return Ec in MPa at a cylinder strength, by a method in data/methods.toml."""
    constants = load_data_table("methods")["itemised"][method]
    factor = constants["concrete_modulus"]
    if method == "bnbc":  # 9.4.2.1(b)
        if member.lightweight:
            density = require_figure(member, "density")
            factor = constants["concrete_modulus_by_density"] * density**1.5
        return float(factor * sqrt(strength))
    if member.lightweight:
        clause = "ACI 323 203.2" if method == "aci323" else "AASHTO 9.16.2.1"
        raise MissingInput(f"normal-weight concrete: {clause} leaves lightweight to tests")
    if method == "aci323":
        return float(to_base(factor[0], "psi", d.STRESS) + factor[1] * strength)
    weight = from_base(require_figure(member, "density"), "lb/ft³", d.DENSITY)
    psi = factor * weight**1.5 * sqrt(from_base(strength, "psi", d.STRESS))
    return to_base(psi, "psi", d.STRESS)
