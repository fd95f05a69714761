"""What the user is told when a file of an older format has been upgraded."""

from collections.abc import Iterator

from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project.job import Job
from fieldkit.review.decision_records import Approval
from fieldkit.review.flags import Flag
from fieldkit.review.records import KeptVerdict
from fieldkit.review.review import OPEN, Review
from fieldkit.review.stored_verdicts import flagged_checks
from fieldkit.schema.names import name_key
from fieldkit.units.dates import day_text

# Format 1 raised these without always storing a verdict, so finding none does not make them new.
_RAISED_UNSTORED = (
    "plan",
    "conflict",
    "approval",
    "checklist",
    "member_force",
    "jacking_stress",
    "anchorage_stress",
    "bed_stress",
    "seated_stress",
    "one_end",
    "area",
    "friction_mu",
    "friction_wobble",
    "drawing_elongation",
)


def upgrade_notes(job: Job, progress: Progress = ignore_progress) -> list[str]:
    """Return the new flags and the approvals that they reopen, if opening the file upgraded it."""
    backup = job.store.backup_before_upgrade
    if not backup:
        return []
    found = [
        line
        for name in track_progress(job.member_names(), "Judging", progress)
        for line in _member_notes(job, name)
    ]
    opening = (
        f"{job.path.name} was upgraded to the new format, which older versions cannot open. "
        f"Its old form is kept as {backup}."
    )
    return [opening, *(found or ["No member has a new flag."])]


def _member_notes(job: Job, member: str) -> Iterator[str]:
    """Yield what an upgrade changed for a member: new flags, and an approval that fell."""
    review = job.review(member)
    was_format_1 = job.store.upgraded_from == 1
    for flag in (one for one in review.flags if review.state(one) == OPEN):
        if flag.query or (was_format_1 and _is_new(review, flag)):
            yield f"New flag, {flag.subject}: {flag.message}"
    approvals = review.file.records(Approval)
    if approvals and not review.approval:
        why = review.approval_obstacle or "its stressing record is not the one that was approved"
        day = day_text(approvals[-1].date)
        is_new = was_format_1 or job.review_without_queries(member).approval
        state = "is reopened" if is_new else "does not stand"
        yield f"The approval of {review.file.name} on {day} {state}: {why}."


def _is_new(review: Review, flag: Flag) -> bool:
    """Return whether a flag has a check that format 1 did not store with its record."""
    tendons = set(map(name_key, flag.tendons or [""]))
    stored = {
        (check.id, check.verdict)
        for one in review.file.records(KeptVerdict)
        if name_key(one.tendon) in tendons
        for check in flagged_checks(one)
    }
    return any(
        (check.id, check.verdict) not in stored and check.id not in _RAISED_UNSTORED
        for check in flag.checks
    )
