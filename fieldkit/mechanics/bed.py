"""What a pretensioning bed adds to a strand's pull, from first principles."""

from typing import NamedTuple

STEEL_EXPANSION = 11.7e-6  # Per °C.


class Correction(NamedTuple):
    name: str
    elongation: float  # mm, added to the reading before seating.
    force: float  # kN, added to the force to pull.


def corrections(
    length: float,
    stiffness: float,
    *,
    dead_end_seating: float = 0.0,
    splice_slip: float = 0.0,
    live_end_seating: float = 0.0,
    shortening: float = 0.0,
    warming: float = 0.0,
) -> list[Correction]:
    """Return the forces to add at the jack for a bed's losses, in kN.

    `shortening` is the bed's under strands pulled singly, of which each loses half on average.
    `warming` is how much warmer the concrete will be than the strand, on fixed abutments.
    """

    def stretched(name: str, elongation: float) -> Correction:
        return Correction(name, elongation, elongation / 1000 * stiffness / length)

    return [
        Correction("dead-end seating", dead_end_seating, 0.0),
        Correction("splice slip", splice_slip, 0.0),
        stretched("live-end seating", live_end_seating),
        stretched("bed shortening", shortening / 2),
        stretched("temperature", STEEL_EXPANSION * warming * length * 1000),
    ]
