"""Judges a pull that has rival readings by each set alone, so that no set hides another's fail."""

from collections.abc import Iterator

from fieldkit.review.checked_parts import CheckedPart, roots_of
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_work import MemberWork
from fieldkit.review.tendon_parts import part_for_round
from fieldkit.rules.check import FAIL
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import StressingResult

_OF_THE_READINGS = ("elongation", "strand_elongation", "implied_force", "strand_implied_force")


def judge_rival_readings(work: MemberWork) -> Iterator[CheckedPart]:
    """Yield a part for each set of rival readings that fails."""
    file = work.file
    for stressing in file.stressings():
        pulls = (pull for done in stressing.rounds for pull in done.pulls)
        rivals = roots_of(one for pull in pulls if pull.has_rival_readings for one in pull.readings)
        if not rivals:
            continue
        # The rival may be a whole save, or one row of it.
        sets = file.accounts.split_by_first_save(rivals) | {rivals - {root} for root in rivals}
        for kept in sorted(sets - {rivals}, key=sorted):
            yield from _failing_parts(file, stressing, kept, dropped=rivals - kept)


def _failing_parts(
    file: MemberFile, stressing: StressingResult, kept: frozenset[str], dropped: frozenset[str]
) -> Iterator[CheckedPart]:
    """Yield the rounds that rest on the kept readings, and fail once the others are dropped."""
    every = file.of_tendon(Reading, stressing.tendon.tendon)
    alone = file.judge(stressing.tendon, [one for one in every if one.root not in dropped])
    for part in (part_for_round(alone, done) for done in alone.rounds) if alone else ():
        fails = [
            check._replace(message=f"By one set of readings: {check.message}")
            for check in part.checks
            if check.verdict == FAIL and check.id in _OF_THE_READINGS
        ]
        if fails and not kept.isdisjoint(part.evidence):
            yield part._replace(checks=fails)
