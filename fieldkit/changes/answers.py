"""An engineer's approval or disposition, bound to exactly what it answers."""

from fieldkit.changes.staging import StagedProject
from fieldkit.errors import refuse
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.flags import Flag
from fieldkit.review.records import Approval, Disposition
from fieldkit.review.review import OPEN, Review
from fieldkit.schema.names import join_names, same_name
from fieldkit.schema.record import Record
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dates import END_OF_TIME

# Flags that each have a cause of their own, so that one disposition cannot answer several tendons.
_ANSWERED_SINGLY = ("stressing", "event", "lift-off", "friction test")


def bind_approval(approval: Approval, before: Record | None, staged: StagedProject) -> Record:
    if isinstance(before, Approval) and same_name(before.member, approval.member):
        # Correcting an approval must not stretch it over what has changed since.
        basis, signed = before.basis, before.date[:10]
    else:
        review = staged.job.review(approval.member, staged)
        if review.approval_obstacle:
            raise refuse("member", f"cannot be approved yet, {review.approval_obstacle}")
        basis, signed = review.basis, END_OF_TIME
        staged.warnings += map(str, withdrawn_fails(staged.job, approval.member))
    days = (reading.date[:10] for reading in staged.load(Reading, approval.member))
    pulled = max((day for day in days if day <= signed), default="")
    if approval.date[:10] < pulled:
        raise refuse("date", f"is before the last pull that it approves, on {pulled}")
    return approval.changed(basis=basis)


def bind_disposition(decided: Disposition, before: Record | None, staged: StagedProject) -> Record:
    place = ("member", "tendon", "topic")
    if isinstance(before, Disposition) and all(
        getattr(before, name) == getattr(decided, name) for name in place
    ):
        return decided.changed(covers=before.covers, pulls=before.pulls, turn=before.turn)
    review = staged.job.review(decided.member, staged)
    flags = _flags_answered(review, decided)
    tendons = {name for flag in flags for name in flag.tendons}
    if len(tendons) > 1 and decided.topic in _ANSWERED_SINGLY:
        raise refuse("tendon", f"is needed: each of {join_names(sorted(tendons))} has its own flag")
    return decided.changed(
        covers=tuple(sorted({token for flag in flags for token in flag.answers})),
        pulls=len(review.decisions.restresses(*tendons)) if len(tendons) == 1 else None,
        turn=review.decisions.next_turn,
    )


def _flags_answered(review: Review, decided: Disposition) -> list[Flag]:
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
    for opened in review.flags if decided.covers else ():
        meant = [flag for flag in flags if flag.tokens <= opened.tokens]
        if meant and decided.covers == (opened.digest,):
            return meant
    unanswered = [flag for flag in flags if review.state(flag) == OPEN]
    flags = unanswered or [flag for flag in flags if review.decisions.awaits_work(flag)] or flags
    if decided.topic in _ANSWERED_SINGLY and not decided.tendon:
        return [flag for flag in flags if not flag.tendons] or flags
    return flags
