"""The checks on releasing a pretensioning bed."""

from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import Release
from fieldkit.rules.check import FAIL, HOLD_POINT, PASS, Check, conflict_checks
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.units.dates import is_no_later


def release_checks(file: MemberFile, release: Release) -> list[Check]:
    conflicts = conflict_checks((release, file.bed))
    return [*file.release_holds(release.date), _cutting_check(file, release), *conflicts]


def released_check(file: MemberFile, when: str) -> Check:
    if any(is_no_later(release.date, when) for release in file.releases):
        return Check("release", PASS, "The strands had been released.", HOLD_POINT)
    return Check("release", FAIL, "The strands had not been released by then.", HOLD_POINT)


def _cutting_check(file: MemberFile, release: Release) -> Check:
    bed, clause = file.bed, file.rules.clause("cutting_points")
    if not (bed and bed.cutting_points and bed.cutting_sequence):
        message = "Cutting points and sequence must be set on the bed beforehand."
        return Check("cutting", FAIL, message, clause)
    cut, planned = ([*map(name_key, one.cutting_sequence)] for one in (release, bed))
    moved = release.cutting_points and not same_name(release.cutting_points, bed.cutting_points)
    if not release.as_planned or moved or (cut and cut != planned):
        plan = f"{bed.cutting_points}; {join_names(bed.cutting_sequence, 8)}"
        return Check(
            "cutting", FAIL, f"Not cut as planned: tell the engineer. Plan: {plan}.", clause
        )
    return Check("cutting", PASS, "Cut at the planned points, in the planned sequence.", clause)
