"""What is still unsettled on the steel that a tendon follows: the group or the lengths before it.

`sequence_checks` asks only whether that steel was pulled. These checks need the engineer's answers.
There is one for each piece of bad news, so that accepting one does not accept the next.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

from fieldkit.review.checked_parts import part_for_record
from fieldkit.review.decisions import Decisions
from fieldkit.review.events import event_check
from fieldkit.review.flags import Flag, stressing_flags
from fieldkit.review.gate import Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.tendon_parts import part_for_round
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, QUERY, Check, Verdict
from fieldkit.schema.names import name_key
from fieldkit.schema.record import fingerprint
from fieldkit.stressing.events import Event
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, is_no_later

EARLIER_STEEL = "earlier_steel"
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
# The topics whose flags are bad news even when incomplete. The others may only await a paper.
_FINDINGS = ("event", "lift-off", "friction test", QUERY)


class MemberReview(Protocol):
    """What is read here of a member's review."""

    file: MemberFile

    @property
    def decisions(self) -> Decisions: ...
    @property
    def stressing_flags(self) -> list[Flag]: ...
    @property
    def blocking_flags(self) -> list[Flag]: ...


ReviewOf = Callable[[str], MemberReview]


class PastAnswers(NamedTuple):
    """The answers for a replay: only the steel that a tendon followed under earlier criteria."""

    file: MemberFile
    review_of: ReviewOf

    def approval_checks(self, tendons: Sequence[Tendon], when: str) -> list[Check]:
        return []

    def earlier_steel_checks(self, tendon: Tendon, when: str) -> list[Check]:
        return list(earlier_steel_checks(self.file, tendon, when, self.review_of))

    def flag_checks(self, work: Work, tendons: Sequence[Tendon], when: str) -> list[Check]:
        return []


class _Trouble(NamedTuple):
    """One reason why a tendon cannot be relied on."""

    verdict: Verdict
    told: str  # A clause, to follow the tendon's name.
    basis: str


def earlier_steel_checks(
    file: MemberFile, tendon: Tendon, when: str, review_of: ReviewOf
) -> Iterator[Check]:
    """Yield a check for each thing on the earlier steel that holds a pull made at that time."""
    yield from _earlier_group_checks(file, tendon, when, review_of)
    yield from _earlier_length_checks(tendon, when, review_of)


def _earlier_group_checks(
    file: MemberFile, tendon: Tendon, when: str, review_of: ReviewOf
) -> Iterator[Check]:
    """Yield a fail for each restress or replacement that was due in the group before."""
    group = file.group(tendon.group)
    if not (group and group.after):
        return
    review = review_of(file.name)
    if not review.decisions.orders_any_work:
        return
    for earlier in file.tendons_in(group.after):
        own = [flag for flag in review.stressing_flags if earlier.tendon in flag.tendons]
        flags = _with_force_flags(own, file, earlier, when)
        for flag in (one for one in flags if review.decisions.awaits_work(one, when)):
            message = f"{group.group} waits for {group.after}: {earlier.tendon} must be redone."
            yield Check(EARLIER_STEEL, FAIL, message, HOLD_POINT, end="group", basis=flag.digest)


def _earlier_length_checks(tendon: Tendon, when: str, review_of: ReviewOf) -> Iterator[Check]:
    """Yield a check for each trouble with the lengths that a tendon carries on from."""
    # It is one piece of steel, so what happens to an earlier length afterwards counts too.
    times = (when,) if tendon.temporary else (when, END_OF_TIME)
    for review, earlier in _lengths_before(tendon, review_of):
        if earlier.key() == tendon.continued_key and review.file.shortfall(earlier, when):
            return  # `sequence_checks` has failed that already.
        troubles = {one for time in times for one in _find_troubles(review, earlier, time)}
        for verdict, told, basis in sorted(troubles, reverse=True):
            message = f"It carries on from {review.file.name} {earlier.tendon}, which {told}."
            yield Check(EARLIER_STEEL, verdict, message, HOLD_POINT, end="length", basis=basis)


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


def _find_troubles(review: MemberReview, tendon: Tendon, when: str) -> Iterator[_Trouble]:
    """Yield each reason why a length could not be relied on at a time."""
    file = review.file
    decisions = review.decisions
    stressing = file.stressing_by(tendon, when)
    if not stressing or stressing.governing.is_let_down or not stressing.governing.complete:
        repairs = (one.root for one in file.repairs(tendon) if is_no_later(one.date, when))
        yield _Trouble(FAIL, "has been let down", fingerprint(tendon.root, sorted(repairs)))
        return
    bad_news = [flag for flag in review.blocking_flags if _is_bad_news(flag, tendon, when)]
    for flag in _with_force_flags(bad_news, file, tendon, when):
        is_unanswered = decisions.needs_answer(flag) and not decisions.current_disposition(flag)
        if decisions.awaits_work(flag, when):
            yield _Trouble(FAIL, "must be redone", flag.digest)
        elif is_unanswered:
            told = f"has a flag ({flag.topic}) that the engineer must decide on first"
            yield _Trouble(INCOMPLETE, told, flag.digest)


def _is_bad_news(flag: Flag, tendon: Tendon, when: str) -> bool:
    """Return whether a flag is a fail of a tendon, or a finding or query on it or its concrete."""
    if flag.topic == "plan" or not flag.was_raised_by(when):
        return False
    if not flag.tendons:
        return flag.topic in (*_FINDINGS, "strength") and flag.bears_on(name_key(tendon.group))
    return tendon.tendon in flag.tendons and (flag.verdict == FAIL or flag.topic in _FINDINGS)


def _with_force_flags(flags: list[Flag], file: MemberFile, tendon: Tendon, when: str) -> list[Flag]:
    """Return some flags, and any others that stood on the force in a tendon at a time."""
    stressing = file.stressing_by(tendon, when)
    if not stressing:
        return flags
    parts = [part_for_round(stressing, stressing.governing)]
    for event in file.of_tendon(Event, tendon.tendon):
        if is_no_later(event.date, when):
            check = event_check(event, file.rules_for(tendon.tendon))
            parts.append(part_for_record(event, "event", [check]))
    of_force = [
        part._replace(checks=[check for check in part.checks if check.id in _OF_FORCE])
        for part in parts
    ]
    known = {token for flag in flags for token in flag.tokens}
    return [*flags, *(one for one in stressing_flags(file.name, of_force) if one.tokens - known)]
