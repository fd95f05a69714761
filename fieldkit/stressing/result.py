"""A tendon's pulls and events, as judged."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from fieldkit.mechanics.force import Curve
from fieldkit.rules.check import INCOMPLETE, Check, Verdict, worst
from fieldkit.schema.record import comparable_value, fingerprint
from fieldkit.stressing.expected import PullOutcome, deviation
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dimensions import PERCENT

_MEASUREMENTS = ("end", "gauge", "reading", "draw_in", "seated_reading", "measured_set", "strand")


@dataclass(frozen=True)
class Round:
    """One stressing of a tendon from slack: all its ends, stages, strands and top-ups."""

    pulls: Sequence[Pull]
    checks: Sequence[Check]
    outcomes: Sequence[PullOutcome] = ()
    expected: float | None = None
    at_required: float | None = None
    measured: float | None = None
    seated: Sequence[Curve] = ()  # One curve, or one for each strand pulled alone.
    complete: bool = False  # Every end and strand has been to the final force, and none is slack.
    plan: Plan | None = None  # Of the steel that each curve is for.
    holding: float = 1.0  # The share of that steel that is neither broken nor slack.
    slack: int = 0  # How many strands await a pull after a replacement or detensioning.
    is_let_down: bool = False  # It is temporary, and has been detensioned as planned.
    slipped: float = 0.0  # mm, already taken off `measured`.

    @property
    def verdict(self) -> Verdict:
        return worst(self.checks)

    @property
    def deviation(self) -> float | None:
        return deviation(self.measured, self.expected)

    @property
    def date(self) -> str:
        return max(pull.date for pull in self.pulls)

    def check(self, id: str) -> Check | None:
        return next((check for check in self.checks if check.id == id), None)

    @cached_property
    def basis(self) -> str:
        """Changes when a measurement does, and not when a plan, jack or setting does."""
        readings = (reading for pull in self.pulls for reading in pull.readings)
        measured = (
            [comparable_value(getattr(item, name)) for name in _MEASUREMENTS] for item in readings
        )
        return fingerprint(sorted(map(str, measured)))


@dataclass(frozen=True)
class StressingResult:
    """A tendon's state: the round that governs, and those that it superseded."""

    tendon: Tendon
    governing: Round
    earlier: Sequence[Round] = field(default_factory=list)

    @property
    def rounds(self) -> list[Round]:
        """The rounds of pulling, oldest first."""
        return [*self.earlier, self.governing]


def unjudged_round(pulls: Sequence[Pull], why: str) -> Round:
    return Round(pulls, [Check("elongation", INCOMPLETE, why, dimension=PERCENT)])
