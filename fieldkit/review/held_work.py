"""The bad news that holds work which is still to be done.

It raises no flag, so no replay keeps it. An import, a merge and an undo look at what they lift.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fieldkit.review.earlier_steel import EARLIER_STEEL
from fieldkit.review.gate import Work
from fieldkit.review.member_parts import faults_of_pour
from fieldkit.review.review import Review
from fieldkit.rules.check import FAIL, INCOMPLETE, WATCH, Check
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME

# The gate's checks that tell of bad news, each from this verdict up. The others only say "not yet".
_BAD_NEWS = {
    "strength": FAIL,
    "patch_strength": INCOMPLETE,
    "checklist": FAIL,
    "hazard": INCOMPLETE,
    EARLIER_STEEL: INCOMPLETE,
}


class Hold(NamedTuple):
    """One piece of bad news that holds one tendon."""

    tendon: str  # Its root.
    check: str
    place: str


def find_holds(review: Review) -> dict[Hold, str]:
    """Return each hold on a member's tendons, with its message."""
    file = review.file
    strands = [] if file.transfer_date else [one for one in file.tendons if one.pretensioned]
    due = [(Work.STRESS, [one]) for one in file.post_tensioned if not file.is_stressed(one)]
    due += [(Work.RELEASE, strands)] if strands else []
    return {
        Hold(tendon.root, check.id, check.end): check.message
        for work, tendons in due
        for check in _bad_news_for(review, work, tendons)
        for tendon in tendons
    }


def _bad_news_for(review: Review, work: Work, tendons: Sequence[Tendon]) -> Iterator[Check]:
    """Yield the bad news that holds some work on tendons which all stress the same pours."""
    checks = review.work.gate.checks(work, tendons, END_OF_TIME)
    yield from (one for one in checks if one.id in _BAD_NEWS and one.verdict >= _BAD_NEWS[one.id])
    for pour in review.file.pours_of(tendons[0]):
        for record, _, check in faults_of_pour(pour, END_OF_TIME):
            if check.verdict > WATCH:
                yield check._replace(end=record.root, message=f"{pour.name}: {check.message}")
