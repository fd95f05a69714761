"""Verdicts as they were given, so that a later change cannot quietly clear a flag."""

import json
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from fieldkit.chain.records import KeptVerdict
from fieldkit.rules.check import INCOMPLETE, Check, Verdict, worst, worst_of_each
from fieldkit.schema.record import content, fingerprint

# Flags that only say a record has not come yet. They rightly clear when it does.
_AWAITING_RECORDS = (
    "approval",
    "stressed",
    "grouted",
    "release",
    "order",
    "conflict",
    "final_stage",
)


class Judged(NamedTuple):
    """Some readings, and today's checks on them."""

    tendon: str
    topic: str
    basis: str  # Changes when the readings do. Verdicts are kept under it.
    owner: str  # Changes when there are new readings for the engineer to answer.
    checks: Sequence[Check]
    date: str = ""
    expected: float | None = None


def keep(member: str, judged: Judged) -> KeptVerdict:
    rows = [
        [check.id, check.end, check.verdict.word, _rounded(check.value), _rounded(check.limit)]
        + ([check.clause, check.message] if check.verdict else [])
        for check in judged.checks
    ]
    values = {
        "member": member,
        "tendon": judged.tendon,
        "topic": judged.topic,
        "basis": judged.basis,
        "verdict": worst(judged.checks).word,
        "expected": _rounded(judged.expected),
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
    """What was flagged when it was recorded, and is judged better today or not at all.

    Evidence that arrives late completes a check. Dropping the requirement does not.
    """
    now = {(check.id, check.end): check.verdict for check in today}
    cleared = []
    for one in (one for one in kept if one.verdict != "pass"):
        for id, end, word, value, limit, *said in json.loads(one.checks):
            then, current = Verdict[word.upper()], now.get((id, end))
            better = current is None or (then > current and then != INCOMPLETE)
            if then and better and id not in _AWAITING_RECORDS:
                cleared.append(Check(id, then, said[1], said[0], value, limit, end=end))
    return worst_of_each(cleared)


def cleared_flags(kept: Iterable[KeptVerdict], today: Sequence[Check]) -> list[Check]:
    """The cleared checks, worded to stand beside today's."""
    return [
        check._replace(message=f"When recorded: {check.message} A later change cleared it.")
        for check in cleared_checks(kept, today)
    ]
