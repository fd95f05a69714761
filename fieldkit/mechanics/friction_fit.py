"""mu and K from the force that reached the dead ends of several tendons."""

from collections.abc import Sequence
from math import log, sqrt
from typing import NamedTuple

# The sine of the angle between the lengths and the curvatures, taken as vectors. Below this a
# 1% error in a force swings mu and K by more than their own size.
LEAST_SEPARATION = 0.15


class FrictionMeasurement(NamedTuple):
    length: float
    angle: float
    exponent: float


def exponent(live_force: float, dead_force: float) -> float:
    return log(live_force / dead_force)


def fit(trials: Sequence[FrictionMeasurement]) -> tuple[float, float] | None:
    """Return (mu, K) by least squares, or None if the tendons are too alike to separate them."""
    aa = sum(trial.angle**2 for trial in trials)
    ll = sum(trial.length**2 for trial in trials)
    al = sum(trial.angle * trial.length for trial in trials)
    determinant = aa * ll - al**2
    if determinant <= 0 or sqrt(determinant / (aa * ll)) < LEAST_SEPARATION:
        return None
    ag = sum(trial.angle * trial.exponent for trial in trials)
    lg = sum(trial.length * trial.exponent for trial in trials)
    return (ag * ll - lg * al) / determinant, (lg * aa - ag * al) / determinant
