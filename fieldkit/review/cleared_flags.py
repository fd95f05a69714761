"""Keeps the flags that earlier criteria raised and today's do not."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from fieldkit.review.checked_parts import CheckedPart, group_keys
from fieldkit.review.member_file import MemberFile
from fieldkit.rules.check import (
    INCOMPLETE,
    PASS,
    QUERY,
    WATCH,
    Check,
    select_flagged,
    worst_of_each,
)

# Checks that only say a record has not come yet. They rightly clear when it does.
_AWAITING_RECORDS = (
    "approval",
    "stressed",
    "grouted",
    "release",
    "order",
    "conflict",
    QUERY,
    "final_stage",
    "plan",
)


def cleared_checks(then: Iterable[Check], today: Sequence[Check]) -> list[Check]:
    """Return the checks that were flagged then, and are judged better today or not at all.

    Supplying missing criteria, such as a certificate, completes a check. Evidence that fell short
    of a limit and counts only under new criteria is left as a watch.
    """
    now = {(check.id, check.end): check.verdict for check in today}
    cleared = []
    for check in then:
        current = now.get((check.id, check.end))
        only_asked = check.lacks_cube_factor and check.verdict == WATCH
        if not check.verdict or only_asked or check.id in _AWAITING_RECORDS:
            continue
        if current is not None and check.verdict == INCOMPLETE:
            if check.limit is not None and current < WATCH:
                cleared.append(check._replace(verdict=WATCH))
        elif current in (None, INCOMPLETE) or check.verdict > (current or PASS):
            cleared.append(check)
    return cleared


def add_cleared_flags(
    today: Sequence[CheckedPart], earlier: Iterable[CheckedPart], file: MemberFile
) -> list[CheckedPart]:
    """Return today's judgements, with whatever the earlier ones flagged and they do not."""
    parts = list(today)
    by_identity = {part.identity: part for part in today}
    # New criteria can change a plan's key, or how a tendon's pulls form rounds.
    latest = {(one.tendon, one.topic): one for one in today if one.topic == "plan" or one.done}
    cleared: dict[object, list[Check]] = defaultdict(list)
    flagged_then: dict[object, list[Check]] = defaultdict(list)
    for old in earlier:
        flagged_then[old.identity] += select_flagged(old.checks)
        successor = by_identity.get(old.identity) or latest.get((old.tendon, old.topic))
        checks_today = successor.checks if successor else ()
        if lost := cleared_checks(old.checks, checks_today):
            cleared[old.identity] += lost
            if old.identity not in by_identity:  # The part itself has gone, so it is put back.
                parts.append(old._replace(checks=(), groups=_groups_today(old, file)))
                by_identity[old.identity] = old._replace(checks=checks_today)
    for at, part in enumerate(parts):
        if part.identity in cleared:
            marked = map(_mark_cleared, worst_of_each(cleared[part.identity]))
            parts[at] = part._replace(checks=[*part.checks, *marked])
        if flagged_then.get(part.identity):
            parts[at] = parts[at]._replace(earlier_checks=flagged_then[part.identity])
    return parts


def _groups_today(old: CheckedPart, file: MemberFile) -> frozenset[str]:
    """Return the groups that an earlier part now bears on. If one of its own has gone, all."""
    if file.groups and (tendon := file.tendon(old.tendon)):
        return group_keys([tendon])
    return old.groups if old.groups <= file.tendons_by_group.keys() else frozenset()


def _mark_cleared(check: Check) -> Check:
    return check._replace(message=f"Before a later change cleared it: {check.message}")
