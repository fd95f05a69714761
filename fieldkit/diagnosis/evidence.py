"""A flagged pull's readings and neighbours, and how well a supposed fault fits them."""

from collections.abc import Callable, Sequence
from math import exp, hypot, pi, sqrt
from operator import mul
from typing import NamedTuple

from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import name_key
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.result import Round

# What sound work looks like. These shape the ranking only, and are not limits.
SCATTER = 0.02  # Of a good tendon's elongation about its expected value.
GAUGE_ERROR = 0.005  # Of full force, at each reading.


class Neighbour(NamedTuple):
    """Another tendon's pull, to compare a flagged one with."""

    member: str
    tendon: str
    jack: str
    coil: str
    date: str
    deviation: float  # Percent.

    @classmethod
    def of(cls, stressed: Round) -> "Neighbour | None":
        """Return what other pulls may be compared with, or None if nothing was measured."""
        if stressed.deviation is None:
            return None
        main = max(stressed.outcomes, key=lambda outcome: outcome.expected)
        tendon = main.plan.tendon
        return cls(
            tendon.member,
            tendon.tendon,
            main.jacked.jack.jack,
            main.plan.threading.name,
            stressed.date,
            stressed.deviation,
        )


class Point(NamedTuple):
    """A reading, with movement summed over the tendon's pulls."""

    expected: float
    measured: float
    gauge: float
    outcomes: Sequence[PullOutcome]  # Its pull, or the two that were made together.
    follows_datum: bool


def gaussian_weight(value: float, spread: float) -> float:
    return exp(-((value / spread) ** 2) / 2) / (spread * sqrt(2 * pi))


class Evidence:
    """A flagged pull's readings in mm, and the means to weigh a supposed fault against them."""

    def __init__(
        self, outcomes: Sequence[PullOutcome], neighbours: Sequence[Neighbour], rules: Rules
    ) -> None:
        self.outcomes = outcomes
        self.neighbours = neighbours
        self.rules = rules
        self.main = max(outcomes, key=lambda outcome: outcome.expected)
        self.plan = self.main.plan
        self.points = points_of(outcomes)
        self.expected = self.points[-1].expected
        self.measured = self.points[-1].measured
        self.share = self.measured / self.expected - 1
        self.line = [point.expected for point in self.points]
        self.excess = [point.measured - point.expected for point in self.points]
        self.noise = hypot(rules.show.tape_step, GAUGE_ERROR * self.expected)

    @property
    def staged(self) -> bool:
        return len(self.points) > 2

    def explains_deviation(self, share: float) -> bool:
        """Return whether a fault of this share of the elongation would account for it."""
        scatter = SCATTER * max(1 + share, 1.0) + self.noise / self.expected
        return abs(self.share - share) < 3 * scatter

    def place(self, index: int) -> str:
        point = self.points[index]
        one_of_two = len(point.outcomes) == 1 and len(self.plan.tendon.live_ends) == 2
        end = f" at end {point.outcomes[0].pull.end}" if one_of_two else ""
        return f"gauge {point.gauge:g}{end}"

    def neighbours_sharing(self, what: str, name: str) -> list[Neighbour]:
        key = name_key(name)
        return [other for other in self.neighbours if key and name_key(getattr(other, what)) == key]

    def step(self, index: int) -> list[float]:
        """Return the change in each reading if 1 mm were gained just before this one."""
        return [float(place >= index) for place in range(len(self.points))]

    def _product(self, first: Sequence[float], second: Sequence[float]) -> float:
        """Return an inner product that allows for reading error, any zero, and usual scatter."""
        slack = _centred_product(self.line, self.line) + (self.noise / SCATTER) ** 2
        along = _centred_product(first, self.line) * _centred_product(second, self.line) / slack
        return (_centred_product(first, second) - along) / self.noise**2

    def likelihood_function(self, shape: Sequence[float]) -> Callable[[float], float]:
        """Return the likelihood, at most 1, as a function of a fault's size in `shape`."""
        whole = self._product(self.excess, self.excess)
        weight = self._product(shape, shape)
        shared = self._product(shape, self.excess)

        def fit(size: float) -> float:
            misfit = max(whole - 2 * size * shared + size**2 * weight, 0.0)
            # Heavy tails: a real pull is never quite as tidy as the model of its errors.
            return float((1 + misfit / 8) ** -(4 + len(shape) / 2))

        return fit

    def fit(self, shape: Sequence[float], size: float = 1.0) -> float:
        return self.likelihood_function(shape)(size)

    def best_size(self, shape: Sequence[float]) -> tuple[float, float]:
        """Return the size that fits best, and the likelihood summed over sizes near it."""
        weight = self._product(shape, shape)
        if weight <= 0:
            return 0.0, 0.0
        size = self._product(shape, self.excess) / weight
        return size, self.fit(shape, size) * sqrt(2 * pi / weight)


def _centred_product(first: Sequence[float], second: Sequence[float]) -> float:
    return float(sum(map(mul, first, second)) - sum(first) * sum(second) / len(first))


def points_of(outcomes: Sequence[PullOutcome], like: Sequence[PullOutcome] = ()) -> list[Point]:
    """Return the running totals at each reading. Two jacks that pull together are summed.

    `like` is the same pulls under another plan, whose choice of readings is kept.
    """
    points = [Point(0.0, 0.0, outcomes[0].pull.readings[0].gauge, outcomes[:1], False)]
    pairs = list(zip(outcomes, like or outcomes, strict=True))
    while pairs:
        partner = pairs[0][0].partner
        count = 2 if len(pairs) > 1 and partner is pairs[1][0].jacked else 1
        together = pairs[:count]
        pairs = pairs[count:]
        ends = [_stages(*pair) for pair in together]
        if len(ends[0]) != len(ends[-1]):
            ends = [stages[-1:] for stages in ends]
        start = points[-1]
        pulls = [outcome for outcome, _ in together]
        for row in zip(*ends, strict=True):
            gauges, moved, due = zip(*row, strict=True)
            sums = start.expected + sum(due), start.measured + sum(moved)
            points.append(Point(*sums, gauges[0], pulls, points[-1] is start))
    return points


def _stages(outcome: PullOutcome, like: PullOutcome) -> list[tuple[float, float, float]]:
    """Return (gauge, measured mm, expected mm) at each gauge that should have moved the tendon."""
    pull = outcome.pull
    draw_in = outcome.pull.given("draw_in") or 0.0
    last = pull.last.gauge, pull.measured or 0.0, outcome.expected
    if not outcome.jacked.by_ram:
        return [last]
    force = outcome.jacked.jack.force
    travel = dict(pull.travel[1:-1])
    gauges = (gauge for gauge in travel if 0 < like.expected_at(force(gauge)) < like.expected)
    return [*((at, travel[at] - draw_in, outcome.expected_at(force(at))) for at in gauges), last]
