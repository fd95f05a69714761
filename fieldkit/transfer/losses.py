"""Losses of prestress after seating, by each code's own method. Stresses are in MPa."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from math import log10
from typing import Any, NamedTuple

from fieldkit.datafiles import load_data_table
from fieldkit.mechanics.lines import interpolate_within
from fieldkit.members.concrete import MissingInput, concrete_modulus, require_input
from fieldkit.transfer.prestress import Prestress
from fieldkit.units import dimensions as d
from fieldkit.units.convert import to_base
from fieldkit.units.display import Display


class Loss(NamedTuple):
    """One loss of steel stress in MPa, with its working and clause."""

    stress: float
    working: str
    clause: str


class ItemisedLosses(ABC):
    """A code's method for the four separate losses.

    Each loss raises MissingInput by itself, so that the others can still be shown.
    """

    name = ""

    def __init__(self, prestress: Prestress, show: Display) -> None:
        self.prestress = prestress
        self.show = show
        self.constants: dict[str, Any] = load_data_table("methods")["itemised"][self.name]

    @property
    def steel_modulus(self) -> float:
        return self.prestress.steel.modulus

    def items(self) -> dict[str, Callable[[], Loss]]:
        return {
            "Elastic shortening": self.elastic,
            "Shrinkage": self.shrinkage,
            "Creep": self.creep,
            "Relaxation": self.relaxation,
        }

    def concrete_modulus(self) -> float:
        """Return Ec in MPa, at the strength tested at transfer."""
        return concrete_modulus(self.name, self.prestress.member, self.prestress.strength)

    @abstractmethod
    def elastic(self) -> Loss: ...

    @abstractmethod
    def shrinkage(self) -> Loss: ...

    @abstractmethod
    def creep(self) -> Loss: ...

    @abstractmethod
    def relaxation(self) -> Loss: ...

    def _require_normal_weight(self, clause: str) -> None:
        if self.prestress.member.lightweight:
            raise MissingInput(f"normal-weight concrete: {clause} leaves lightweight to tests")

    def _modular_ratio_loss(self, factor: float, concrete: float, clause: str) -> Loss:
        """Return `factor` × Es/Ec × a concrete stress, as a loss."""
        ratio = self.steel_modulus / self.concrete_modulus()
        working = (
            f"{factor:.3g} × Es/Ec {ratio:.2f} × concrete stress {self.show(concrete, d.FIBRE)}"
        )
        return Loss(max(factor * ratio * concrete, 0.0), working, clause)

    def _shortening(self, clause: str) -> Loss:
        prestress = self.prestress
        if prestress.pretensioned:
            return self._modular_ratio_loss(1, prestress.concrete_stress_at_steel(0.5), clause)
        if sum(len(tendon.curves) for tendon in prestress.tendons) == 1:
            return Loss(0.0, "one tendon, stressed at once", clause)
        return self._modular_ratio_loss(0.5, prestress.mean_concrete_stress_at_steel(), clause)

    def _strain_loss(self, strain: float, clause: str) -> Loss:
        working = f"strain {strain:.6f} × {self.show(self.steel_modulus, d.STRESS)}"
        return Loss(strain * self.steel_modulus, working, clause)

    def _tested_relaxation(self, clause: str) -> Loss:
        percent = require_input(
            self.prestress.steel.tendon.relaxation, "the steel's relaxation, by test"
        )
        initial = self.prestress.steel_stress()
        return Loss(
            initial * percent / 100, f"{percent:g}% × {self.show(initial, d.STRESS)}", clause
        )


class BnbcLosses(ItemisedLosses):
    """The losses of BNBC 9.4.6."""

    name = "bnbc"

    def elastic(self) -> Loss:
        return self._shortening("BNBC 9.4.6.3")

    def shrinkage(self) -> Loss:
        """Return the shrinkage loss. BNBC gives no strain for pretensioning, so it is an input."""
        prestress = self.prestress
        if prestress.pretensioned or prestress.member.shrinkage_strain is not None:
            return self._strain_loss(
                prestress.require_field("shrinkage_strain") / 1e6, "BNBC 9.4.6.8"
            )
        return self._strain_loss(
            self.constants["shrinkage_post_tensioned"] / log10(prestress.age + 2), "BNBC 9.4.6.8"
        )

    def creep(self) -> Loss:
        """Return the loss to creep, with the member's coefficient or the code's for its age."""
        prestress = self.prestress
        coefficient = self.prestress.member.creep_coefficient
        if coefficient is None:
            if prestress.age < self.constants["creep"][0][0]:
                raise MissingInput("the member's creep coefficient: table 9.4.4 starts at 7 days")
            coefficient = interpolate_within(self.constants["creep"], prestress.age)
            coefficient *= 1 if prestress.pretensioned else self.constants["creep_post_tensioned"]
        concrete = prestress.mean_concrete_stress_at_steel(prestress.member.added_moment or 0.0)
        return self._modular_ratio_loss(coefficient, concrete, "BNBC 9.4.6.7")

    def relaxation(self) -> Loss:
        """Return the relaxation loss by test, or for normal-relaxation steel by table 9.4.3."""
        plan = self.prestress.steel
        if plan.tendon.relaxation is not None or plan.tendon.steel_grade == "low-relaxation":
            return self._tested_relaxation("BNBC 9.4.6.6")
        share = self.prestress.steel_stress() / plan.fpu
        return Loss(
            interpolate_within(self.constants["relaxation"], share),
            f"at {share:.3f} fpu",
            "BNBC table 9.4.3",
        )

    def by_age(self, days: float) -> float:
        """Return all the losses up to an age, with the member's mean elastic shortening."""
        return self.elastic().stress + self.slow_by_age(days)

    def slow_by_age(self, days: float) -> float:
        """Return the creep, shrinkage and relaxation up to an age.

        Creep and shrinkage are interpolated in the code's table. Relaxation grows with log time.
        """
        progress = interpolate_within(self.constants["progress"], days)
        relaxed = min(log10(max(days * 24, 1.0)) / log10(self.constants["relaxation_hours"]), 1.0)
        slow = self.creep().stress + self.shrinkage().stress
        return progress * slow + relaxed * self.relaxation().stress


class Aci323Losses(ItemisedLosses):
    """ACI 323 method 1. It gives only ranges for long-term losses, so the project sets them."""

    name = "aci323"

    def elastic(self) -> Loss:
        return self._shortening("ACI 323 208.2.2")

    def shrinkage(self) -> Loss:
        return self._strain_loss(
            self.prestress.require_field("shrinkage_strain") / 1e6, "ACI 323 208.2.3"
        )

    def creep(self) -> Loss:
        """Return the loss to creep. Unbonded steel feels the mean stress, not that at midspan."""
        prestress = self.prestress
        added = self.prestress.member.added_moment or 0.0
        unbonded = prestress.steel.tendon.type == "unbonded"
        concrete = (
            prestress.mean_concrete_stress_at_steel(added)
            if unbonded
            else prestress.concrete_stress_at_steel(0.5, added)
        )
        return self._modular_ratio_loss(
            prestress.require_field("creep_coefficient"), concrete, "ACI 323 208.2.4"
        )

    def relaxation(self) -> Loss:
        return self._tested_relaxation("ACI 323 208.2.5")


class AashtoLosses(ItemisedLosses):
    """The losses of AASHTO 9.16.2.1, whose constants are in psi."""

    name = "aashto"

    def elastic(self) -> Loss:
        return self._modular_ratio_loss(self._shortening_share, self._fcir(), "AASHTO 9.16.2.1.2")

    @property
    def _shortening_share(self) -> float:
        return 1 if self.prestress.pretensioned else 0.5

    def _fcir(self) -> float:
        """Return the concrete stress at the steel, in MPa, after elastic shortening."""
        prestress = self.prestress
        force, height = prestress.resultant(0.5)
        per_stress = prestress.section.stress(height, force, height, 0.0) / prestress.steel_stress()
        ratio = self._shortening_share * self.steel_modulus / self.concrete_modulus()
        return prestress.concrete_stress_at_steel(0.5) / (1 + ratio * per_stress)

    def shrinkage(self) -> Loss:
        """Return the loss to shrinkage, which falls as the humidity rises."""
        self._require_normal_weight("AASHTO 9.16.2.1")
        constant, per_percent = self.constants["shrinkage"]
        humidity = self.prestress.require_field("humidity")
        factor = 1 if self.prestress.pretensioned else self.constants["shrinkage_post_tensioned"]
        stress = to_base(factor * (constant - per_percent * humidity), "psi", d.STRESS)
        return Loss(
            stress,
            f"{factor:g} × ({constant} − {per_percent} × {humidity:g}) psi",
            "AASHTO 9.16.2.1.1",
        )

    def creep(self) -> Loss:
        """Return the loss to creep, from the concrete's stress at the steel."""
        prestress = self.prestress
        (early, late) = self.constants["creep"]
        fcir = self._fcir()
        added = prestress.member.added_moment or 0.0
        fcds = prestress.concrete_stress_at_steel(0.5) - prestress.concrete_stress_at_steel(
            0.5, added
        )
        working = f"{early} × {self.show(fcir, d.FIBRE)} − {late} × {self.show(fcds, d.FIBRE)}"
        return Loss(max(early * fcir - late * fcds, 0.0), working, "AASHTO 9.16.2.1.3")

    def relaxation(self) -> Loss:
        """Return the loss to relaxation: a constant, less a share of each other loss."""
        prestress = self.prestress
        psi, *shares = self.constants["relaxation"][steel_class(prestress)]
        below = self.constants["friction_below"] * prestress.steel.fpu - prestress.steel_stress()
        others = (
            0.0 if prestress.pretensioned else max(below, 0.0),
            self.elastic().stress,
            self.shrinkage().stress + self.creep().stress,
        )
        terms = list(zip(shares, others, strict=True))
        constant = to_base(psi, "psi", d.STRESS)
        working = self.show(constant, d.STRESS) + "".join(
            f" − {a:g} × {self.show.number(b, d.STRESS)}" for a, b in terms
        )
        return Loss(max(constant - sum(a * b for a, b in terms), 0.0), working, "AASHTO 9.16.2.1.4")


ITEMISED: dict[str, type[ItemisedLosses]] = {
    "bnbc": BnbcLosses,
    "aci323": Aci323Losses,
    "aashto": AashtoLosses,
}


def steel_class(prestress: Prestress) -> str:
    """Return the name under which the codes' tables list the member's steel."""
    tendon = prestress.steel.tendon
    if tendon.steel_form != "strand":
        return tendon.steel_form
    return "low-relaxation" if tendon.steel_grade == "low-relaxation" else "stress-relieved"


def lump_sum(prestress: Prestress, method: str) -> Loss:
    """Return the total long-term loss from a code's lump-sum table."""
    table = load_data_table("methods")["lump_sum"][method]
    member = prestress.member
    if any("use" in row for row in table["rows"]):
        require_input(member.use, "the member's use, beam or slab")
    case = {
        "pretensioned": prestress.pretensioned,
        "lightweight": bool(member.lightweight),
        "steel": steel_class(prestress),
        "use": member.use,
    }
    for row in table["rows"]:
        if all(row.get(key, value) == value for key, value in case.items()):
            working = f"{row['loss']:,} psi for life, without friction"
            return Loss(to_base(row["loss"], "psi", d.STRESS), working, table["clause"])
    raise MissingInput(f"a case that {table['clause']} lists")
