"""The checks on releasing a pretensioning bed."""

from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import Release
from fieldkit.rules.check import FAIL, PASS, Check
from fieldkit.schema.names import listed, name_key, same_name


def release_checks(file: MemberFile, release: Release) -> list[Check]:
    checks = [
        check._replace(end=casting.name)
        for casting in file.castings
        for check in [casting.may_be_stressed(release.date)]
    ]
    if slack := [tendon.tendon for tendon in file.tendons if not file.is_stressed(tendon)]:
        checks.append(
            Check("stressed", FAIL, f"No pull is recorded for {listed(slack)}.", "hold point")
        )
    return [*checks, _cutting_check(file, release)]


def _cutting_check(file: MemberFile, release: Release) -> Check:
    bed, clause = file.bed, file.rules.clause("cutting_points")
    if not (bed and bed.cutting_points and bed.cutting_sequence):
        message = "Cutting points and sequence must be set on the bed beforehand."
        return Check("cutting", FAIL, message, clause)
    planned, cut = (
        [name_key(name) for name in names]
        for names in (bed.cutting_sequence, release.cutting_sequence)
    )
    moved = release.cutting_points and not same_name(release.cutting_points, bed.cutting_points)
    if not release.as_planned or moved or (cut and cut != planned):
        plan = f"{bed.cutting_points}; {listed(bed.cutting_sequence, 8)}"
        return Check(
            "cutting",
            FAIL,
            f"The cutting departed from the plan ({plan}): tell the engineer.",
            clause,
        )
    return Check("cutting", PASS, "Cut at the planned points, in the planned sequence.", clause)
