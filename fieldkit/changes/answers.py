"""An engineer's approval or disposition, bound to exactly what it answers."""

from collections.abc import Collection, Sequence

from fieldkit.changes.staging import StagedProject
from fieldkit.errors import refuse
from fieldkit.project.questions import MARK_LENGTH
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.checked_parts import group_keys
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.review.flags import Flag
from fieldkit.review.gate import describe_kept_tails
from fieldkit.review.review import OPEN, Review
from fieldkit.review.saved_doubts import DoubtCause
from fieldkit.review.slip_readings import slip_due
from fieldkit.rules.check import QUERY
from fieldkit.schema.names import join_names, same_name
from fieldkit.schema.record import Record
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, day_text, is_after, is_no_later

# Flags that each have a cause of their own, so that one disposition cannot answer several tendons.
_ANSWERED_SINGLY = ("stressing", "event", "lift-off", "friction test", QUERY)


def bind_approval(approval: Approval, before: Record | None, staged: StagedProject) -> Record:
    """Return the approval with a digest of what it approves, or refuse it."""
    review = staged.review(approval.member)
    tendons = review.file.tendons_in(approval.group)
    is_correction = isinstance(before, Approval) and all(
        same_name(getattr(before, name), getattr(approval, name)) for name in ("member", "group")
    )
    if isinstance(before, Approval) and is_correction:
        # Correcting an approval must not stretch it over what has changed since.
        _refuse_early_date(approval, review, tendons, day_text(before.date))
        return approval.changed(basis=before.basis)
    if obstacle := review.obstacle_to_approving(tendons):
        raise refuse("group" if approval.group else "member", f"cannot be approved yet, {obstacle}")
    _refuse_early_date(approval, review, tendons, END_OF_TIME)
    staged.warnings += map(str, withdrawn_fails(staged.job, approval.member))
    if kept := describe_kept_tails(review.file, tendons):
        staged.warnings.append(kept)
    return approval.changed(basis=review.basis_of(tendons))


def _refuse_early_date(
    approval: Approval, review: Review, tendons: Sequence[Tendon], signed: str
) -> None:
    """Refuse a date on which the work that was on record when it was `signed` was not ready."""
    readings = (one for tendon in tendons for one in review.file.of_tendon(Reading, tendon.tendon))
    for pulled in sorted((one.date for one in readings), reverse=True):
        if is_no_later(pulled, signed) and is_after(pulled, approval.date):
            raise refuse("date", f"is before the last pull that it approves, on {pulled}")
    for tendon in tendons:
        is_read = not slip_due(review.file, tendon, signed)
        if is_read and slip_due(review.file, tendon, approval.date):
            raise refuse("date", f"is before the slip of {tendon.tendon} was read")
    groups = group_keys(tendons)
    for flag in review.stressing_flags:
        decided = review.disposition(flag)
        if not (decided and any(map(flag.bears_on, groups)) and is_no_later(decided.date, signed)):
            continue
        if is_no_later(flag.date, approval.date) and review.is_unsettled(flag, approval.date):
            cause = f"is before the disposition of {flag.subject} ({flag.topic}), on {decided.date}"
            raise refuse("date", cause)


def bind_disposition(decided: Disposition, before: Record | None, staged: StagedProject) -> Record:
    """Return the disposition with the checks that it answers, and the answers that it saw."""
    place = ("member", "tendon", "topic")
    if isinstance(before, Disposition) and all(
        getattr(before, name) == getattr(decided, name) for name in place
    ):
        bound = (name for name, spec in before.fields.items() if spec.hidden)
        return decided.changed(**{name: getattr(before, name) for name in bound})
    review = staged.review(decided.member)
    flags = _flags_answered(review, decided, staged)
    tendons = {name for flag in flags for name in flag.tendons}
    if len(tendons) > 1 and len(flags) > 1 and decided.topic in _ANSWERED_SINGLY:
        raise refuse("tendon", f"is needed: each of {join_names(sorted(tendons))} has its own flag")
    decided = decided.changed(
        covers=tuple(sorted({token for flag in flags for token in flag.answers})),
        pulls=len(review.decisions.restresses(*tendons)) if len(tendons) == 1 else None,
    )
    given = (one for flag in flags for one in review.decisions.ever_given_for(flag))
    seen = {one for one in given if one.root != decided.root}
    return _place_among(seen, decided, review.decisions.next_turn, staged)


def _place_among(
    seen: Collection[Disposition], decided: Disposition, next_turn: int, staged: StagedProject
) -> Disposition:
    """Return a disposition that overrules those on record. A file's row yields to a later one."""
    is_imported = bool(staged.imported_from)
    later = [one for one in seen if is_imported and is_after(one.date, decided.date)]
    for one in sorted(later, key=lambda one: one.date)[-1:]:
        staged.warn(f"The decision of {one.date} to {one.decision} is later, and stands.")
        if one.decision != decided.decision and not staged.is_new(one):
            told = (
                f"an older decision, of {decided.date} to {decided.decision}, was imported after it"
            )
            staged.doubt([one], DoubtCause.OLDER, told)
    unseen = [one for one in seen if _answer_one_row(one, decided)]
    for one in (one for one in unseen if one.decision != decided.decision):
        told = f"{one.by} has answered that row with {one.decision} already."
        staged.warn(f"{told} The stricter stands: change it in the app.")
    return decided.changed(
        turn=min(one.turn or 0 for one in later) - 1 if later else next_turn,
        overrules=tuple(sorted(one.root for one in seen if one not in (*later, *unseen))),
        yields_to=tuple(sorted(one.root for one in later)),
        by_sight=True,
    )


def _answer_one_row(stored: Disposition, decided: Disposition) -> bool:
    """Return whether both answer one row of a review workbook, so that neither saw the other."""
    return stored.id[:MARK_LENGTH] == decided.id[:MARK_LENGTH]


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
    if known := [flag for flag in flags if is_no_later(flag.last_reading, decided.date)]:
        return known
    cause = f"is before the work that it answers, on {min(flag.last_reading for flag in flags)}"
    pulled = (name for flag in flags if flag.of_pull for name in flag.tendons)
    readings = (one for name in pulled for one in review.file.of_tendon(Reading, name))
    if any(is_no_later(one.date, decided.date) for one in readings):
        raise refuse("date", cause)
    staged.warn(f"The {decided.subject} {cause}: check its date. Until then it accepts nothing.")
    return flags
