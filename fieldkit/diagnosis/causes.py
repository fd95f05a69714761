"""What a suggested cause is made of, and what to check next for each."""

from typing import NamedTuple

# For each cause, its title and what to check: when the pull is short, then when it is long.
_TAPE = "Tape the tendon against the drawing."
_TAG = "Compare the coil's tag and certificate."
_JACK = "Check the jack against a load cell or another gauge."
_DIAL = "Read the unit on the dial."
_COIL = "Check the coil's certificate for its E and area."
_MEMBER = "Check the member's lengths, profile and ducts against the drawing."
_DATUM = "Ask at what gauge the datum was read or the mark made."
_FRICTION = "Run a friction test, or lift off the far end."
_WORDING = {
    "wrong length": (("tendon shorter than drawn", _TAPE), ("tendon longer than drawn", _TAPE)),
    "wrong E or area": (("steel stiffer or thicker", _TAG), ("steel softer or thinner", _TAG)),
    "friction": (("high friction", _FRICTION), ("low friction", _FRICTION)),
    "blocked duct": (("blocked duct", "See whether the far end moves or lifts off."),),
    "strand missing or broken": (
        ("one strand too many", "Count the strands gripped, against the drawing."),
        ("strand missing or broken", "Count the strands gripped, and look for a loose one."),
    ),
    "jack bias": (("gauge reads high", _JACK), ("gauge reads low", _JACK)),
    "coil bias": (("stiff coil", _COIL), ("soft coil", _COIL)),
    "member bias": (("whole member short", _MEMBER), ("whole member long", _MEMBER)),
    "wrong gauge unit": (("dial in a smaller unit", _DIAL), ("dial in a larger unit", _DIAL)),
    "missed stroke": (("missed stroke", "Measure the tail, and count the strokes."),),
    "wedge slip": (
        ("live-end wedges slipped", "Look at the paint mark and wedges at the jack."),
        ("wedges slipped in the pull", "Look at the paint marks and wedges at both ends."),
    ),
    "wrong datum": (("datum taken late", _DATUM), ("datum taken early", _DATUM)),
    "typing slip": (("typing slip", "Compare it with the field card, or read it again."),),
}


class Symptom(NamedTuple):
    """The pattern that a fault leaves in the readings. Causes that share one rank together.

    With neither field set, the fault is this tendon's alone and grows with the gauge.
    """

    step: int = 0  # The reading at which the movement jumps.
    shared_with: frozenset[tuple[str, str]] = frozenset()


class Cause(NamedTuple):
    """One possible cause of a flagged elongation, and how well it fits."""

    name: str
    sign: Symptom
    weight: float  # The likelihood of the readings, over the plausible sizes of this fault.
    evidence: str
    is_long: bool = False  # The pull moved more than was expected.

    @property
    def title(self) -> str:
        """Its name in the direction that fits the pull, such as "high friction"."""
        return _WORDING[self.name][-1 if self.is_long else 0][0]

    @property
    def next_check(self) -> str:
        return _WORDING[self.name][-1 if self.is_long else 0][1]
