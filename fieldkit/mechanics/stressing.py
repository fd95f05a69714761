"""Any stressing order, as a sequence of pulls and seatings."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from math import inf, log
from typing import NamedTuple

from fieldkit.mechanics import force as curves
from fieldkit.mechanics.force import Curve, SlackError, area, area_to, cut, mirror_curve
from fieldkit.mechanics.profile import Duct

# The jack force at each end that is pulled in one operation.
Jacking = Mapping[str, float]


class StressedTendon(NamedTuple):
    """The elongations of a stressing order, and the highest and the seated force that it gives."""

    elongations: list[dict[str, float]]  # For each operation and end, before seating.
    peak: Curve
    seated: Curve


def stress(
    duct: Duct,
    stiffness: float,
    anchor_set: float,
    order: Iterable[Jacking],
    peaks: Sequence[Jacking] = (),
) -> StressedTendon:
    """Pull and seat in turn. `stiffness` is AE in kN. `peaks` are the overstresses, if any."""
    peak = seated = curves.unstressed_curve(duct)
    elongations = []
    for index, jacking in enumerate(order):
        highest = peaks[index] if peaks else None
        pulled, moved = pull_ends(seated, jacking, stiffness, highest)
        is_highest = peak is seated and not highest
        peak = pulled if is_highest else _at_ends(curves.pull, peak, highest or jacking)
        seated = list(seat_ends(pulled, jacking, anchor_set, stiffness))
        elongations.append(moved)
    return StressedTendon(elongations, peak, seated)


def _at_ends(move: Callable[[Curve, float], Curve], curve: Curve, jacking: Jacking) -> Curve:
    for end, force in jacking.items():
        curve = move(curve, force) if end == "A" else mirror_curve(move(mirror_curve(curve), force))
    return curve


def pull_ends(
    curve: Curve, jacking: Jacking, stiffness: float, peaks: Jacking | None = None
) -> tuple[Curve, dict[str, float]]:
    """Return the force after pulling, and each end's elongation in mm.

    A jack with a higher force in `peaks` goes to that first, and eases back.
    """
    over = {end: peak for end, peak in peaks.items() if peak > jacking[end]} if peaks else {}
    highest = {**jacking, **over} if over else jacking
    pulled = _at_ends(curves.pull, curve, highest)
    if over:
        pulled = _at_ends(curves.ease, pulled, {end: jacking[end] for end in over})
    held = area(curve)
    total = (area(pulled) - held) / stiffness * 1000
    if len(jacking) == 1:
        return pulled, dict.fromkeys(jacking, total)
    x = still_point(curve, highest["A"], highest["B"])
    at_a = (area_to(pulled, x) - (held and area_to(curve, x))) / stiffness * 1000
    return pulled, {"A": at_a, "B": total - at_a}


def still_point(curve: Curve, force_a: float, force_b: float) -> float:
    """Return where two jacks' friction curves meet, in m. On a frictionless stretch, its middle."""
    whole = sum(piece[1] for piece in curve)
    lead = log(force_a / force_b) if force_a > 0 and force_b > 0 else (inf if force_a > 0 else -inf)
    meeting = (whole + lead) / 2
    return (_distance_to(curve, meeting - 1e-12) + _distance_to(curve, meeting + 1e-12)) / 2


def _distance_to(curve: Curve, exponent: float) -> float:
    x = 0.0
    for length, rise, _, _ in curve:
        if exponent < rise:
            return x + (length * exponent / rise if exponent > 0 else 0.0)
        x = x + length
        exponent = exponent - rise
    return x


def seat_ends(curve: Curve, ends: Iterable[str], anchor_set: float, stiffness: float) -> Curve:
    loss = anchor_set / 1000 * stiffness
    ends = list(ends)
    if ends == ["A"]:
        return curves.seat(curve, loss)
    if ends == ["B"]:
        return mirror_curve(curves.seat(mirror_curve(curve), loss))
    return _seat_together(curve, loss) if loss else curve


def _seat_together(curve: Curve, loss: float) -> Curve:
    """Seat both ends at once, by finding the point between them that has no jump in force."""
    if area(curve) <= 2 * loss * (1 + 1e-12):
        raise SlackError
    low = 0.0
    high = float(len(curve))
    for _ in range(60):
        place = (low + high) / 2
        near, far = cut(curve, place)
        side_a = _seat_side(near, loss)
        side_b = _seat_side(mirror_curve(far), loss)
        jump = (side_a[-1][3] if side_a else 0.0) - (side_b[-1][3] if side_b else 0.0)
        if side_a and side_b and abs(jump) <= 1e-10 * side_a[-1][3]:
            break
        low, high = (place, high) if jump < 0 else (low, place)
    if not (side_a and side_b):
        raise SlackError
    return side_a + mirror_curve(side_b)


def _seat_side(side: Curve, loss: float) -> Curve:
    try:
        return curves.seat(side, loss)
    except SlackError:
        return []


def stations(stressed: StressedTendon, between: int = 0) -> list[tuple[float, float, float]]:
    """Return (x, peak force, seated force) wherever either curve bends, on both sides of a kink."""
    peak = _corners(stressed.peak)
    seated = _corners(stressed.seated)
    length = max(seated)
    even = {round(length * step / between, 9) for step in range(1, between)}
    rows = []
    for x in sorted(peak.keys() | seated.keys() | even):
        highs = peak.get(x) or [curves.force_at(stressed.peak, x)]
        lows = seated.get(x) or [curves.force_at(stressed.seated, x)]
        rows.append((x, highs[0], lows[0]))
        if abs(highs[0] - highs[-1]) + abs(lows[0] - lows[-1]) > 1e-6:
            rows.append((x, highs[-1], lows[-1]))
    return rows


def _corners(curve: Curve) -> dict[float, list[float]]:
    x = 0.0
    corners = {0.0: [curve[0][2]]}
    for length, _, _, end in curve:
        x += length
        corners.setdefault(round(x, 9), []).append(end)
    return corners
