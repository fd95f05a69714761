"""Unsettled flags as the gate's checks."""

from collections.abc import Iterable, Sequence

from fieldkit.review.flags import Flag
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, Check
from fieldkit.schema.names import join_names


def held_by(id: str, flags: Sequence[Flag], message: str) -> list[Check]:
    """Return a check as bad as the worst of some flags, if there are any."""
    verdict = max([INCOMPLETE, *(flag.verdict for flag in flags)])
    return [Check(id, verdict, message, HOLD_POINT)] if flags else []


def open_flag_checks(id: str, unsettled: Iterable[Flag], when: str) -> list[Check]:
    """Return a check for those of the flags that had been raised by that time."""
    raised = [flag for flag in unsettled if flag.was_raised_by(when)]
    worst_flags = [flag for flag in raised if flag.verdict == FAIL] or raised
    names = (name for one in worst_flags for name in one.tendons or [f"{one.member} ({one.topic})"])
    what = "fail" if any(flag.verdict == FAIL for flag in raised) else "flag"
    message = f"A {what} is open on {join_names(names)}: the engineer must decide on it first."
    return held_by(id, raised, message)
