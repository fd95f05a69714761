"""Doubts an import whose revisions lift a hold that bad news had put on work still to be done.

Once the work is done, a replay keeps its flag. Before that there is only the gate's answer.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from fieldkit.changes.revising import overwritten_fields
from fieldkit.changes.staging import StagedProject
from fieldkit.review.gate import Work
from fieldkit.review.member_parts import faults_of_pour
from fieldkit.review.review import Review
from fieldkit.review.saved_doubts import DoubtCause, member_of
from fieldkit.rules.check import FAIL, INCOMPLETE, WATCH, Check
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record, Role, Source
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME

# The gate's checks that tell of bad news, each from this verdict up. The others only say "not yet".
_BAD_NEWS = {
    "strength": FAIL,
    "patch_strength": INCOMPLETE,
    "checklist": FAIL,
    "hazard": FAIL,
    "earlier_steel": INCOMPLETE,
}


class Hold(NamedTuple):
    """One piece of bad news that holds one tendon."""

    tendon: tuple[str, ...]  # Its key.
    check: str
    place: str


def doubt_lifted_holds(staged: StagedProject) -> None:
    """Save a doubt with each revision after which some bad news no longer holds the work."""
    for member, revisions in _overwriting_revisions(staged).items():
        before = dict(_find_holds(member, staged.job.store, staged))
        after = dict(_find_holds(member, staged, staged)) if before else {}
        lifted = [hold for hold in before if hold not in after]
        if not lifted:
            continue
        freed = {hold.tendon for hold in lifted}
        causes = [one for one in revisions if not isinstance(one, Tendon) or one.key() in freed]
        held_by = before[lifted[0]].removesuffix(".")
        staged.warn(f"This file lifts a hold, which makes a query for the engineer: {held_by}.")
        staged.doubt(causes, DoubtCause.LIFTED, f'an import lifted the hold "{held_by}"')


def _overwriting_revisions(staged: StagedProject) -> dict[str, list[Record]]:
    """Return the revisions that changed a value of a member's criteria, by the member's key."""
    stored = {one.root: one for one in staged.replaced if not staged.is_new(one)}
    revisions: dict[str, list[Record]] = defaultdict(list)
    for record in (one for one in staged.records if one.root in stored):
        is_of_plan = record.kind.role is Role.CRITERIA and member_of(record)
        if is_of_plan and _overwrites(stored[record.root], record):
            revisions[name_key(member_of(record))].append(record)
    return revisions


def _overwrites(old: Record, new: Record) -> bool:
    """Return whether a revision does more than fill in blanks. A blank yes-or-no means no."""
    ticks = (name for name, spec in new.fields.items() if spec.type == "flag")
    is_ticked = any(getattr(new, name) and not getattr(old, name) for name in ticks)
    return is_ticked or bool(overwritten_fields(old, new))


def _find_holds(member: str, source: Source, staged: StagedProject) -> Iterator[tuple[Hold, str]]:
    """Yield each hold on a member's tendons, or on those that stress it, with its message."""
    own = staged.job.review(member, source)
    holders = (staged.job.review(holder.name, source) for holder in own.file.holders)
    for review in (own, *holders):
        for tendon in review.file.tendons:
            for check in _bad_news_for(review, tendon):
                yield Hold(tendon.key(), check.id, check.end), check.message


def _bad_news_for(review: Review, tendon: Tendon) -> Iterator[Check]:
    """Yield the bad news that stands in the way of a tendon's pull or release, if that is due."""
    file = review.file
    if file.transfer_date if tendon.pretensioned else file.is_stressed(tendon):
        return
    work = Work.RELEASE if tendon.pretensioned else Work.STRESS
    checks = review.work.gate.checks(work, [tendon], END_OF_TIME)
    yield from (one for one in checks if one.id in _BAD_NEWS and one.verdict >= _BAD_NEWS[one.id])
    for pour in file.pours_of(tendon):
        for record, _, check in faults_of_pour(pour, END_OF_TIME):
            if check.verdict > WATCH:
                yield check._replace(end=record.root, message=f"{pour.name}: {check.message}")
