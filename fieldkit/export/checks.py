"""Checks as a printed record gives them: many tendons' boiled down to one of each."""

from collections.abc import Iterable, Iterator

from fieldkit.rules.check import FAIL, Check
from fieldkit.rules.unchecked import describe_unchecked, shown_verdict
from fieldkit.views.blocks import Block, Checks, Note


def check_note(check: Check, opening: str = "") -> Note:
    return Note(opening + _add_clause(check.message, check), check.verdict)


def check_list(found: Iterable[tuple[str, Check]]) -> Iterator[Block]:
    """Yield each check's worst result, from (tendon, check) pairs.

    A pass with no figure to show is only named. A check that was not made on some tendon is not
    named as passed.
    """
    pairs = list(found)
    unmade = [check for _, check in pairs if shown_verdict(check) is None]
    checks = governing_checks(one for one in pairs if shown_verdict(one[1]) is not None)
    bare = [check for check in checks if not check.verdict and check.value is None]
    title = "Each check, on the tendon where it came out worst"
    yield Checks(title, [check for check in checks if check not in bare])
    unmade_ids = {check.id for check in unmade}
    if passed := [check for check in bare if check.id not in unmade_ids]:
        yield Note(f"Also passed: {'; '.join(_add_clause(c.label.lower(), c) for c in passed)}.")
    if unmade:
        yield Note(describe_unchecked(unmade))


def _add_clause(text: str, check: Check) -> str:
    return f"{text} ({check.clause})" if check.clause else text


def governing_checks(found: Iterable[tuple[str, Check]]) -> list[Check]:
    """Return each check's worst result, and of equals the one nearest its limit."""
    kept: dict[str, tuple[str, Check]] = {}
    for tendon, check in found:
        if check.id not in kept or _severity(check) > _severity(kept[check.id][1]):
            kept[check.id] = tendon, check
    return [c._replace(message=f"{tendon}: {c.message}", end="") for tendon, c in kept.values()]


def _severity(check: Check) -> tuple[int, float]:
    if check.value is None or check.limit is None:
        return check.verdict, 0.0
    beyond = abs(check.value) - abs(check.limit)
    # A watch may lie on either side of its limit: inside it, nearer is worse.
    broken = check.verdict is FAIL or (check.verdict and beyond > 0)
    return check.verdict, abs(beyond) if broken else -abs(beyond)
