"""Many tendons' checks, boiled down to one of each."""

from collections.abc import Iterable

from fieldkit.rules.check import FAIL, Check
from fieldkit.views.blocks import Checks


def closest_calls(found: Iterable[tuple[str, Check]]) -> Checks:
    """From (tendon, check): the worst verdict, and of equals the one with least to spare."""
    kept: dict[str, tuple[str, Check]] = {}
    for tendon, check in found:
        if check.id not in kept or _badness(check) > _badness(kept[check.id][1]):
            kept[check.id] = tendon, check
    named = [c._replace(message=f"{tendon}: {c.message}", end="") for tendon, c in kept.values()]
    return Checks("Each check, on the tendon where it came out worst", named)


def _badness(check: Check) -> tuple[int, float]:
    if check.value is None or check.limit is None:
        return check.verdict, 0.0
    distance = abs(abs(check.value) - abs(check.limit))
    over = abs(check.value) > abs(check.limit)
    # A watch may lie on either side of its limit: inside it, nearer is worse.
    return check.verdict, distance if check.verdict is FAIL or (
        check.verdict and over
    ) else -distance
