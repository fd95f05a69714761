"""The checks on releasing a pretensioning bed."""

from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import Release
from fieldkit.rules.check import FAIL, HOLD_POINT, PASS, Check
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.units.dates import is_no_later


def released_check(file: MemberFile, when: str) -> Check:
    if any(is_no_later(release.date, when) for release in file.releases):
        return Check("release", PASS, "The strands had been released.", HOLD_POINT)
    return Check("release", FAIL, "The strands had not been released by then.", HOLD_POINT)


def cutting_plan_checks(file: MemberFile) -> list[Check]:
    """Return a fail if a bed has no plan for cutting its strands."""
    if file.bed and file.bed.cutting_points and file.bed.cutting_sequence:
        return []
    message = "Cutting points and sequence must be set on the bed beforehand."
    return [Check("cutting", FAIL, message, file.rules.clause("cutting_points"))]


def cutting_checks(file: MemberFile, release: Release) -> list[Check]:
    """Check that the strands were cut to the bed's plan, if it has one."""
    bed = file.bed
    if not bed or cutting_plan_checks(file):
        return []
    clause = file.rules.clause("cutting_points")
    sequence = [*map(name_key, release.cutting_sequence)]
    is_reordered = sequence and sequence != [*map(name_key, bed.cutting_sequence)]
    is_moved = release.cutting_points and not same_name(release.cutting_points, bed.cutting_points)
    if not release.as_planned or is_moved or is_reordered:
        plan = f"{bed.cutting_points}; {join_names(bed.cutting_sequence, 8)}"
        message = f"Not cut as planned: tell the engineer. Plan: {plan}."
        return [Check("cutting", FAIL, message, clause)]
    return [Check("cutting", PASS, "Cut at the planned points, in the planned sequence.", clause)]
