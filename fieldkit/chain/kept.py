"""Verdicts as they were given, so that a later change cannot quietly clear a flag."""

import json
from collections.abc import Iterable, Sequence

from fieldkit.chain.records import KeptVerdict
from fieldkit.rules.check import FAIL, PASS, WATCH, Check, Verdict, worst, worst_of_each
from fieldkit.schema.record import content, fingerprint

# Flags that a missing record raises. They rightly clear when that record arrives.
_AWAITING_RECORDS = ("approval", "stressed", "order", "checklist")


def keep(
    member: str,
    tendon: str,
    topic: str,
    basis: str,
    checks: Sequence[Check],
    expected: float | None = None,
) -> KeptVerdict:
    rows = [
        [check.id, check.end, check.verdict.word, _rounded(check.value), _rounded(check.limit)]
        + ([check.clause, check.message] if check.verdict else [])
        for check in checks
    ]
    values = {
        "member": member,
        "tendon": tendon,
        "topic": topic,
        "basis": basis,
        "verdict": worst(checks).word,
        "expected": _rounded(expected),
        "checks": json.dumps(rows, ensure_ascii=False, separators=(",", ":")),
    }
    id = fingerprint(content(KeptVerdict.of(values)))
    return KeptVerdict.of({**values, "id": id, "root": id})


def _rounded(value: float | None) -> float | None:
    return None if value is None else round(value, 6)


def as_recorded(kept: Iterable[KeptVerdict]) -> KeptVerdict | None:
    """Of several verdicts on the same readings, the worst."""
    return max(kept, key=lambda one: (Verdict[one.verdict.upper()], one.id), default=None)


def cleared_checks(kept: Iterable[KeptVerdict], today: Sequence[Check]) -> list[Check]:
    """What was flagged when it was recorded, and is judged better today."""
    now = {(check.id, check.end): check.verdict for check in today}
    cleared = []
    for verdict in kept:
        for id, end, word, value, limit, *said in (
            json.loads(verdict.checks) if verdict.verdict != "pass" else ()
        ):
            then = Verdict[word.upper()]
            if (
                then in (WATCH, FAIL)
                and then > now.get((id, end), PASS)
                and id not in _AWAITING_RECORDS
            ):
                message = f"When recorded, before a later change: {said[1]}"
                cleared.append(Check(id, then, message, said[0], value, limit, end=end))
    return worst_of_each(cleared)
