"""The table of steel sizes, and a coil's certificate."""

from collections.abc import Iterator
from typing import NamedTuple

from fieldkit.datafiles import load_data_table
from fieldkit.schema import fields as f
from fieldkit.schema.counted_names import stored_counts
from fieldkit.schema.record import Kind, Record, Role, Source, record
from fieldkit.schema.source import find
from fieldkit.units import dimensions as d

STEEL = load_data_table("steel")


def area_field(help: str, folded: bool = False) -> float | None:
    aliases = "strand area, area per strand, steel area, aps, actual area"
    area: float | None = f.number(d.AREA, help, low=3, high=10_000, aliases=aliases, folded=folded)
    return area


def modulus_field(help: str, folded: bool = False) -> float | None:
    aliases = "modulus, modulus of elasticity, elastic modulus, Es, Ep, actual E"
    modulus: float | None = f.number(
        d.STRESS, help, label="E", low=140_000, high=230_000, aliases=aliases, folded=folded
    )
    return modulus


def coil_field(help: str) -> str:
    coil: str = f.name(help, refers="coils", takes_counts=True, folded=True, aliases="reel")
    return coil


@record(Kind("coils", "Coils", "coil", Role.CRITERIA, scope="coil", key=("coil",), fills_in=True))
class Coil(Record):
    """A coil's mill certificate, which replaces the nominal E and area."""

    coil: str = f.name(required=True, aliases="coil no, reel, reel no, name")
    area: float | None = area_field("Of one strand, from the certificate.")
    modulus: float | None = modulus_field("From the certificate.")
    certificate: str = f.text("Its number, and the mill.", aliases="heat, heat no")
    notes: str = f.remarks()

    def faults(self) -> Iterator[tuple[str, str]]:
        if self.area is None and self.modulus is None:
            yield "modulus", "give the certificate's E, its area, or both"


class Threading(NamedTuple):
    """The coils that a tendon's strands were cut from."""

    name: str = ""  # As it was given, such as "K1 x7, K2 x5".
    strands_by_coil: tuple[tuple[Coil, int], ...] = ()
    unknown: tuple[str, ...] = ()  # The coils that have no certificate in the project.

    @property
    def coils(self) -> list[Coil]:
        return [coil for coil, _ in self.strands_by_coil]

    def area_and_modulus(self, area: float, modulus: float) -> tuple[float, float]:
        """Return a mean strand's area and E, given those to use where a certificate has none.

        The strands stretch together, so their stiffnesses are summed.
        """
        steel = [
            (n, coil.area or area, coil.modulus or modulus) for coil, n in self.strands_by_coil
        ]
        if len(steel) < 2:
            return steel[0][1:] if steel else (area, modulus)
        total_area = sum(count * own_area for count, own_area, _ in steel)
        stiffness = sum(count * own_area * own_modulus for count, own_area, own_modulus in steel)
        return total_area / sum(count for count, _, _ in steel), stiffness / total_area


def find_threading(source: Source, name: str) -> Threading:
    """Look up the coil or coils that a tendon or a pull names."""
    if not name:
        return Threading()
    if coil := find(source, Coil, name):
        return Threading(coil.coil, ((coil, 1),))
    found = [(one, find(source, Coil, one), count) for one, count in stored_counts(name)]
    unknown = tuple(one for one, coil, _ in found if not coil) if found else (name,)
    known = tuple((coil, count) for _, coil, count in found if coil)
    return Threading(name, () if unknown else known, unknown)
