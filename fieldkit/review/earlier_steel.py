"""What is still unsettled on the steel that a tendon follows: the group or the length before it.

`sequence_checks` asks only whether that steel was pulled. These checks need the engineer's answers.
"""

from collections.abc import Callable, Iterator
from typing import Protocol

from fieldkit.review.checked_parts import part_for_record
from fieldkit.review.decisions import Decisions
from fieldkit.review.events import event_check
from fieldkit.review.flags import Flag, stressing_flags
from fieldkit.review.member_file import MemberFile
from fieldkit.review.tendon_parts import part_for_round
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, Check, Verdict
from fieldkit.schema.names import join_names, name_key
from fieldkit.stressing.events import Event
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, is_no_later

# The checks that bear on the force in the steel.
_OF_FORCE = (
    "elongation",
    "implied_force",
    "strand_elongation",
    "strand_implied_force",
    "jacking_force",
    "slipped_out",
    "slip",
    "broken",
)


class MemberReview(Protocol):
    """What is read here of a member's review."""

    file: MemberFile

    @property
    def decisions(self) -> Decisions: ...
    @property
    def blocking_flags(self) -> list[Flag]: ...


ReviewOf = Callable[[str], MemberReview]


def earlier_steel_checks(
    file: MemberFile, tendon: Tendon, when: str, review_of: ReviewOf
) -> Iterator[Check]:
    """Yield a check for each thing on the earlier steel that holds a pull made at that time."""
    group = file.group(tendon.group)
    if group and group.after:
        due = _names_due_for_a_pull(file, group.after, when, review_of(file.name).decisions)
        if due:
            message = f"{group.group} waits for {group.after}: {join_names(due, 3)} must be redone."
            yield Check("earlier_steel", FAIL, message, HOLD_POINT, end="group")
    for review, earlier in _lengths_before(tendon, review_of):
        if review.file.shortfall(earlier, when) and earlier.key() == tendon.continued_key:
            return  # `sequence_checks` has failed that already.
        # It is one piece of steel, so what happens to an earlier length afterwards counts too.
        for time in (when,) if tendon.temporary else (when, END_OF_TIME):
            if trouble := _describe_trouble(review, earlier, time):
                verdict, told = trouble
                message = f"It carries on from {review.file.name} {earlier.tendon}, which {told}."
                yield Check("earlier_steel", verdict, message, HOLD_POINT, end="length")
                return


def _lengths_before(tendon: Tendon, review_of: ReviewOf) -> Iterator[tuple[MemberReview, Tendon]]:
    """Yield each length of steel that a tendon carries on from, the nearest first."""
    seen = {tendon.key()}
    while tendon.continues:
        review = review_of(tendon.continues)
        earlier = review.file.tendon(tendon.continues_tendon or tendon.tendon)
        if not earlier or earlier.key() in seen:
            return
        seen.add(earlier.key())
        yield review, earlier
        tendon = earlier


def _names_due_for_a_pull(
    file: MemberFile, group: str, when: str, decisions: Decisions
) -> list[str]:
    """Return a group's tendons whose restress or replacement had been ordered, and not done."""
    if not decisions.orders_any_work:
        return []
    return [
        tendon.tendon
        for tendon in file.tendons_in(group)
        if any(decisions.awaits_work(flag, when) for flag in _force_flags(file, tendon, when))
    ]


def _describe_trouble(
    review: MemberReview, tendon: Tendon, when: str
) -> tuple[Verdict, str] | None:
    """Return why a length could not be relied on at a time, as a clause."""
    decisions = review.decisions
    stressing = review.file.stressing_by(tendon, when)
    if not stressing or stressing.governing.is_let_down or not stressing.governing.complete:
        return FAIL, "has been let down"
    of_force = _force_flags(review.file, tendon, when)
    others = [flag for flag in review.blocking_flags if _is_bad_news(flag, tendon, when)]
    if any(decisions.awaits_work(flag, when) for flag in (*of_force, *others)):
        return FAIL, "must be redone"
    unanswered = (flag for flag in of_force if not decisions.current_disposition(flag))
    if others or any(map(decisions.needs_answer, unanswered)):
        return INCOMPLETE, "has a flag that the engineer must decide on first"
    return None


def _is_bad_news(flag: Flag, tendon: Tendon, when: str) -> bool:
    """Return whether a flag is a fail or a query on a tendon's work, or a fail of its concrete."""
    if flag.topic == "plan" or not flag.was_raised_by(when):
        return False
    if flag.tendons:
        return tendon.tendon in flag.tendons and (flag.verdict == FAIL or flag.query is not None)
    is_of_concrete = flag.topic in ("strength", "event") and flag.bears_on(name_key(tendon.group))
    return is_of_concrete and flag.verdict == FAIL


def _force_flags(file: MemberFile, tendon: Tendon, when: str) -> list[Flag]:
    """Return the flags on the force in a tendon, as it stood at a time."""
    stressing = file.stressing_by(tendon, when)
    if not stressing:
        return []
    parts = [part_for_round(stressing, stressing.governing)]
    for event in file.of_tendon(Event, tendon.tendon):
        if is_no_later(event.date, when):
            check = event_check(event, file.rules_for(tendon.tendon))
            parts.append(part_for_record(event, "event", [check]))
    of_force = [
        part._replace(checks=[check for check in part.checks if check.id in _OF_FORCE])
        for part in parts
    ]
    return stressing_flags(file.name, of_force)
