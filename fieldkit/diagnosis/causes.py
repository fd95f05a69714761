"""What a suggested cause is made of, and what to check next for each."""

from typing import NamedTuple

NEXT_CHECKS = {
    "wrong length": "Tape the tendon against the drawing.",
    "wrong E or area": "Compare the coil's tag and certificate.",
    "friction": "Run a friction test, or lift off the far end.",
    "blocked duct": "See whether the far end moves or lifts off.",
    "strand missing or broken": "Count the strands gripped, and look for a loose one.",
    "jack bias": "Check the jack against a load cell or another gauge.",
    "coil bias": "Check the coil's certificate for its E and area.",
    "member bias": "Check the member's lengths, profile and ducts against the drawing.",
    "wrong gauge unit": "Read the unit on the dial.",
    "missed stroke": "Measure the tail, and count the strokes.",
    "wedge slip": "Look at the paint marks and wedges at both ends.",
    "wrong datum": "Ask at what gauge the datum was read or the mark made.",
    "typing slip": "Compare it with the field card, or read it again.",
}


class Symptom(NamedTuple):
    """What a fault would look like. Causes of one sign cannot be told apart by the readings.

    With neither field set: this tendon alone, and in proportion all the way up.
    """

    step: int = 0  # The reading at which the movement jumps.
    shared_with: frozenset[tuple[str, str]] = frozenset()


class Cause(NamedTuple):
    name: str
    sign: Symptom
    weight: float  # The likelihood of the readings, over the plausible sizes of this fault.
    evidence: str

    @property
    def next_check(self) -> str:
        return NEXT_CHECKS[self.name]
