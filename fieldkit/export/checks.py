"""Checks as a printed record gives them: in full if they did not pass, and otherwise by name."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator

from fieldkit.rules.check import FAIL, Check
from fieldkit.rules.unchecked import describe_unchecked
from fieldkit.views.blocks import Block, Checks, Note


def check_note(check: Check, opening: str = "") -> Note:
    return Note(opening + _add_clause(check.message, check.clause), check.verdict)


def check_list(found: Iterable[tuple[str, Check]], told: Container[Check] = ()) -> Iterator[Block]:
    """Yield the worst result of each check that did not pass, from (tendon, check) pairs.

    Those in `told` are printed elsewhere. A check is named as passed only if it was made, and
    passed, on every tendon.
    """
    pairs = list(found)
    flagged = (pair for pair in pairs if pair[1].verdict and pair[1] not in told)
    yield Checks("Checks that did not pass, each where it was worst", governing_checks(flagged))
    checks = [check for _, check in pairs]
    not_passed = {check.id for check in checks if check.verdict or not check.was_made}
    if passed := name_checks(check for check in checks if check.id not in not_passed):
        yield Note(f"Passed: {passed}.")
    if unmade := describe_unchecked(checks):
        yield Note(unmade)


def name_checks(checks: Iterable[Check]) -> str:
    """Return each check's name once, with those of one clause together."""
    by_clause: dict[str, dict[str, None]] = defaultdict(dict)
    for check in checks:
        by_clause[check.clause][check.id.replace("_", " ")] = None
    return "; ".join(_add_clause(", ".join(names), clause) for clause, names in by_clause.items())


def _add_clause(text: str, clause: str) -> str:
    return f"{text} ({clause})" if clause else text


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
