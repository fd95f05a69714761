"""The table of steel sizes, and a coil's certificate."""

from collections.abc import Iterator

from fieldkit.datafiles import load_data_table
from fieldkit.schema import fields as f
from fieldkit.schema.record import Kind, Record, Role, record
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
