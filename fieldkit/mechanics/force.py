"""The force along a tendon, and the two things that change it: pulling and seating.

The force is piecewise exponential, so every integral is closed. Functions here work from the
curve's first piece; `mirror_curve` turns a curve round for the other end. An "area" is force times
length (kN m): divided by AE it is an elongation.
"""

from math import exp, expm1, log, sqrt

from fieldkit.mechanics.profile import Duct

# (length, friction exponent across it, force at its start, force at its end). The force falls
# or rises by the whole exponent, as friction resisted the last movement one way or the other.
Piece = tuple[float, float, float, float]
Curve = list[Piece]


class SlackError(ArithmeticError):
    """Seating would take up the whole elongation."""


def unstressed_curve(duct: Duct) -> Curve:
    return [(length, rise, 0.0, 0.0) for length, rise in duct]


def mirror_curve(curve: Curve) -> Curve:
    return [(length, rise, end, start) for length, rise, start, end in reversed(curve)]


def scale_curve(curve: Curve, factor: float) -> Curve:
    """Return the force in `factor` times as much steel at the same stress."""
    if factor == 1:
        return curve
    return [(length, rise, start * factor, end * factor) for length, rise, start, end in curve]


def _mean_of_decay(rise: float) -> float:
    return -expm1(-rise) / rise if rise else 1.0


def area(curve: Curve) -> float:
    total = 0.0
    for length, rise, start, end in curve:
        if start or end:
            total += length * (start if start > end else end) * _mean_of_decay(rise)
    return total


def _split(piece: Piece, share: float) -> tuple[Piece, Piece]:
    length, rise, start, end = piece
    middle = start * (end / start) ** share if start else 0.0
    rest = 1 - share
    return (length * share, rise * share, start, middle), (length * rest, rise * rest, middle, end)


def cut(curve: Curve, place: float) -> tuple[Curve, Curve]:
    """Return the curve on either side of a place, counted in pieces so that it can be in a kink."""
    index = min(int(place), len(curve) - 1)
    near, far = _split(curve[index], place - index)
    return [*curve[:index], near], [far, *curve[index + 1 :]]


def place_of(curve: Curve, x: float) -> float:
    for index, (length, *_) in enumerate(curve):
        if length and x <= length:
            return index + max(x, 0.0) / length
        x -= length
    return float(len(curve))


def area_to(curve: Curve, x: float) -> float:
    return area(cut(curve, place_of(curve, x))[0])


def force_at(curve: Curve, x: float) -> float:
    return cut(curve, place_of(curve, x))[1][0][2]


def force_at_end(curve: Curve, end: str) -> float:
    """Return the force in kN at anchorage A or B, outside any kink there."""
    return curve[0][2] if end == "A" else curve[-1][3]


def pull(curve: Curve, force: float) -> Curve:
    """Return the curve after pulling to P: max(F, P exp(-g)). BNBC 9.4.6.5(b)."""
    pulled: Curve = []
    for index, piece in enumerate(curve):
        length, rise, start, end = piece
        if force <= start:
            return pulled + curve[index:]
        beyond = force * exp(-rise)
        if end > start and beyond < end:
            near, far = _split(piece, min(log(force / start) / (2 * rise), 1.0))
            return [*pulled, (near[0], near[1], force, near[3]), far, *curve[index + 1 :]]
        pulled.append((length, rise, force, beyond))
        force = beyond
    return pulled


def ease(curve: Curve, force: float) -> Curve:
    """Let the jack back to `force`: F becomes min(F, P exp(+g))."""
    eased: Curve = []
    for index, piece in enumerate(curve):
        length, rise, start, end = piece
        if force >= start or force <= 0:
            return eased + curve[index:]
        beyond = force * exp(rise)
        if end < start and beyond > end:
            near, far = _split(piece, min(log(start / force) / (2 * rise), 1.0))
            return [*eased, (near[0], near[1], force, near[3]), far, *curve[index + 1 :]]
        eased.append((length, rise, force, beyond))
        force = beyond
    return eased


def seat(curve: Curve, loss: float) -> Curve:
    """Return the curve after seating: min(F, c exp(+g)), losing the area `loss`.

    BNBC 9.4.6.5(e).
    """
    if loss <= 0:
        return curve
    held = 0.0  # Area of the curve so far.
    reach = 0.0  # Area so far of a reverse curve whose force here is 1.
    for index, piece in enumerate(curve):
        length, rise, start, end = piece
        mean = length * _mean_of_decay(rise)
        next_held = held + max(start, end) * mean
        next_reach = reach * exp(-rise) + mean
        if end < start and next_held - end * next_reach >= loss:
            # The zone ends in this piece. The area lost is quadratic in the relative drop.
            wanted = max(loss - held + start * reach, 0.0) / start
            root = sqrt(max(reach * reach + (length / rise - reach) * wanted, 0.0))
            drop = wanted / (reach + root) if wanted else 0.0
            near, far = _split(piece, min(-log(max(1 - drop, end / start)) / rise, 1.0))
            return [*_reversed_friction([*curve[:index], near], near[3]), far, *curve[index + 1 :]]
        held = next_held
        reach = next_reach
    if held <= loss * (1 + 1e-12):
        raise SlackError
    return _reversed_friction(curve, (held - loss) / reach)


def _reversed_friction(zone: Curve, far_force: float) -> Curve:
    pieces = []
    for length, rise, _, _ in reversed(zone):
        near_force = far_force * exp(-rise)
        pieces.append((length, rise, near_force, far_force))
        far_force = near_force
    return pieces[::-1]


def set_zone(before: Curve, after: Curve) -> float:
    """Return how far from the first piece seating lowered the force, in m."""
    x = 0.0
    for length, _, start, end in after:
        middle = x + length / 2
        if length and (end < start or force_at(after, middle) >= force_at(before, middle)):
            break
        x += length
    return x
