"""A flagged pull's readings and neighbours, and how well a supposed fault fits them."""

from collections.abc import Sequence
from math import exp, hypot, pi, sqrt
from statistics import fmean
from typing import NamedTuple

from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key
from fieldkit.stressing.expected import Outcome
from fieldkit.stressing.result import Round

# What sound work looks like. These shape the ranking only, and are not limits.
SCATTER = 0.02  # Of a good tendon's elongation about its expected value.
GAUGE_ERROR = 0.005  # Of full force, at each reading.
ODD_NEIGHBOURS = 0.1  # The share that have faults of their own.
ODD_SCATTER = 0.15


class Neighbour(NamedTuple):
    member: str
    tendon: str
    jack: str
    coil: str
    date: str
    deviation: float  # Percent.

    @classmethod
    def of(cls, stressed: Round) -> "Neighbour | None":
        if stressed.deviation is None:
            return None
        main = max(stressed.outcomes, key=lambda outcome: outcome.expected)
        tendon, coil = main.plan.tendon, main.plan.coil
        return cls(
            tendon.member,
            tendon.tendon,
            main.jacked.jack.jack,
            coil.coil if coil else "",
            stressed.date,
            stressed.deviation,
        )


class Point(NamedTuple):
    """A reading, with movement summed over the tendon's pulls."""

    expected: float
    measured: float
    gauge: float
    outcome: Outcome
    follows_datum: bool


def bell(value: float, spread: float) -> float:
    return exp(-((value / spread) ** 2) / 2) / (spread * sqrt(2 * pi))


def neighbour_likelihood(share: float) -> float:
    return (1 - ODD_NEIGHBOURS) * bell(share, SCATTER) + ODD_NEIGHBOURS * bell(share, ODD_SCATTER)


class Evidence:
    def __init__(
        self, outcomes: Sequence[Outcome], neighbours: Sequence[Neighbour], rules: Rules
    ) -> None:
        self.outcomes, self.neighbours, self.rules = outcomes, neighbours, rules
        self.main = max(outcomes, key=lambda outcome: outcome.expected)
        self.plan = self.main.plan
        self.points = _points(outcomes)
        self.expected, self.measured = self.points[-1].expected, self.points[-1].measured
        self.share = self.measured / self.expected - 1
        self.line = [point.expected for point in self.points]
        self.excess = [point.measured - point.expected for point in self.points]
        self.noise = hypot(rules.show.tape_step, GAUGE_ERROR * self.expected)

    @property
    def staged(self) -> bool:
        return len(self.points) > 2

    def sharing(self, what: str, name: str) -> list[Neighbour]:
        key = name_key(name)
        return [other for other in self.neighbours if key and name_key(getattr(other, what)) == key]

    def step(self, index: int) -> list[float]:
        """The shape of 1 mm gained between that reading and the one before."""
        return [float(place >= index) for place in range(len(self.points))]

    def _product(self, first: Sequence[float], second: Sequence[float]) -> float:
        """The inner product that allows for reading error, any zero, and ordinary scatter."""

        def centred(a: Sequence[float], b: Sequence[float]) -> float:
            return sum(x * y for x, y in zip(a, b, strict=True)) - len(a) * fmean(a) * fmean(b)

        slack = centred(self.line, self.line) + (self.noise / SCATTER) ** 2
        along = centred(first, self.line) * centred(second, self.line) / slack
        return (centred(first, second) - along) / self.noise**2

    def fit(self, shape: Sequence[float], size: float = 1.0) -> float:
        """The likelihood of the readings if a fault added `size` times `shape`. At best, 1."""
        left = [excess - size * part for excess, part in zip(self.excess, shape, strict=True)]
        misfit = max(self._product(left, left), 0.0)
        # Heavy tails: a real pull is never quite as tidy as the model of its errors.
        return float((1 + misfit / 8) ** -(4 + len(left) / 2))

    def best_size(self, shape: Sequence[float]) -> tuple[float, float]:
        """The size that fits best, and the likelihood summed over sizes near it."""
        weight = self._product(shape, shape)
        size = self._product(shape, self.excess) / weight
        return size, self.fit(shape, size) * sqrt(2 * pi / weight)


def _points(outcomes: Sequence[Outcome]) -> list[Point]:
    points = [Point(0.0, 0.0, outcomes[0].pull.readings[0].gauge, outcomes[0], False)]
    for outcome in outcomes:
        pull, start = outcome.pull, points[-1]
        draw_in = pull.given("draw_in") or 0.0
        between = outcome.stages()[1:-1] if outcome.jacked.by_ram else []
        stages = [
            (gauge, moved - draw_in, due)
            for gauge, moved, due in between
            if 0 < due < outcome.expected
        ]
        stages.append((pull.last.gauge, pull.measured or 0.0, outcome.expected))
        for gauge, moved, due in dict.fromkeys(stages):
            points.append(
                Point(
                    start.expected + due,
                    start.measured + moved,
                    gauge,
                    outcome,
                    points[-1] is start,
                )
            )
    return points
