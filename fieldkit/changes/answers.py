"""An engineer's approval or disposition, bound to exactly what it answers."""

from fieldkit.changes.staging import StagedProject
from fieldkit.errors import refuse
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.review.flags import Flag
from fieldkit.review.review import OPEN, Review
from fieldkit.schema.names import join_names, same_name
from fieldkit.schema.record import Record
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dates import END_OF_TIME, day_text, is_no_later

# Flags that each have a cause of their own, so that one disposition cannot answer several tendons.
_ANSWERED_SINGLY = ("stressing", "event", "lift-off", "friction test")


def bind_approval(approval: Approval, before: Record | None, staged: StagedProject) -> Record:
    review = staged.job.review(approval.member, staged)
    if isinstance(before, Approval) and same_name(before.member, approval.member):
        # Correcting an approval must not stretch it over what has changed since.
        basis, signed = before.basis, day_text(before.date)
    else:
        if review.approval_obstacle:
            raise refuse("member", f"cannot be approved yet, {review.approval_obstacle}")
        basis, signed = review.basis, END_OF_TIME
        staged.warnings += map(str, withdrawn_fails(staged.job, approval.member))
    days = (day_text(reading.date) for reading in staged.load(Reading, approval.member))
    pulled = max((day for day in days if day <= signed), default="")
    if day_text(approval.date) < pulled:
        raise refuse("date", f"is before the last pull that it approves, on {pulled}")
    for flag in review.stressing_flags:
        answered = min((day_text(one.date) for one in review.dispositions(flag)), default="")
        was_needed = day_text(flag.date) <= day_text(approval.date) and review.needs_answer(flag)
        if was_needed and day_text(approval.date) < answered <= signed:
            cause = f"is before the disposition of {flag.subject} ({flag.topic}), on {answered}"
            raise refuse("date", cause)
    return approval.changed(basis=basis)


def bind_disposition(decided: Disposition, before: Record | None, staged: StagedProject) -> Record:
    place = ("member", "tendon", "topic")
    if isinstance(before, Disposition) and all(
        getattr(before, name) == getattr(decided, name) for name in place
    ):
        return decided.changed(covers=before.covers, pulls=before.pulls, turn=before.turn)
    review = staged.job.review(decided.member, staged)
    flags = _flags_answered(review, decided, staged)
    tendons = {name for flag in flags for name in flag.tendons}
    if len(tendons) > 1 and decided.topic in _ANSWERED_SINGLY:
        raise refuse("tendon", f"is needed: each of {join_names(sorted(tendons))} has its own flag")
    return decided.changed(
        covers=tuple(sorted({token for flag in flags for token in flag.answers})),
        pulls=len(review.decisions.restresses(*tendons)) if len(tendons) == 1 else None,
        turn=_choose_turn(review, decided, flags, staged),
    )


def _choose_turn(
    review: Review, decided: Disposition, flags: list[Flag], staged: StagedProject
) -> int:
    """Return the next turn or, for a file's row, one before any decision with a later date."""
    others = (one for flag in flags for one in review.dispositions(flag))
    later = [one for one in others if not is_no_later(one.date, decided.date)]
    if not (later and staged.imported_from):
        return review.decisions.next_turn
    staged.warn(f"The decision of {later[-1].date} to {later[-1].decision} is later, and stands.")
    return min(one.turn or 0 for one in later) - 1


def _flags_answered(review: Review, decided: Disposition, staged: StagedProject) -> list[Flag]:
    """Return the flag that the form was opened on, else those open, those with work due, or all."""
    own = [
        flag for flag in review.single_flags if not decided.tendon or decided.tendon in flag.tendons
    ]
    flags = [flag for flag in own if flag.topic == decided.topic]
    if not flags:
        subject = f"{decided.member} {decided.tendon}".strip()
        others = join_names(flag.topic for flag in own)
        cause = f"{subject} has no {decided.topic} flag"
        raise refuse("topic", f"{cause}. It has: {others}" if others else cause)
    flags = _flags_known_by_then(review, decided, flags, staged)
    for opened in review.flags if decided.covers else ():
        meant = [flag for flag in flags if flag.tokens <= opened.tokens]
        if meant and decided.covers == (opened.digest,):
            return meant
    unanswered = [flag for flag in flags if review.state(flag) == OPEN]
    flags = unanswered or [flag for flag in flags if review.decisions.awaits_work(flag)] or flags
    if decided.topic in _ANSWERED_SINGLY and not decided.tendon:
        return [flag for flag in flags if not flag.tendons] or flags
    return flags


def _flags_known_by_then(
    review: Review, decided: Disposition, flags: list[Flag], staged: StagedProject
) -> list[Flag]:
    """Return the flags whose work was done by a disposition's date.

    If none was, the date is taken for a slip, unless it could be meant for an earlier pull.
    """
    day = day_text(decided.date)
    if known := [flag for flag in flags if day_text(flag.date) <= day]:
        return known
    cause = f"is before the work that it answers, on {day_text(min(flag.date for flag in flags))}"
    pulled = (name for flag in flags if flag.of_pull for name in flag.tendons)
    if any(
        day_text(one.date) <= day for name in pulled for one in review.file.of_tendon(Reading, name)
    ):
        raise refuse("date", cause)
    staged.warn(f"The {decided.subject} {cause}: check its date.")
    return flags
