"""A member's groups, and how its tendons are tied to other members. A plain one has neither."""

from collections import defaultdict
from collections.abc import Iterator

from fieldkit.members.groups import TendonGroup
from fieldkit.review.group_record import GroupRecord
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.schema.names import join_names, same_name
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_text
from fieldkit.units.dimensions import STRENGTH
from fieldkit.units.display import Display
from fieldkit.views.blocks import Block, Cell, Note, Table, columns_of

_COLUMNS = columns_of("Group", "Tendons", "Needs", "Stressed", "Approved")


def stage_blocks(review: Review) -> Iterator[Block]:
    """Yield the table of groups, and a note on each tie to another member."""
    file = review.file
    if file.groups:
        yield Table("Groups", _COLUMNS, [_group_row(review, one) for one in review.group_records])
    names_by_tie: dict[str, list[str]] = defaultdict(list)
    for tendon in file.tendons:
        for tie in describe_ties(file, tendon):
            names_by_tie[tie].append(tendon.tendon)
    yield from (Note(f"{join_names(names, 8)}: {tie}.") for tie, names in names_by_tie.items())
    if holders := [one.name for one in file.holders if not one.bed]:
        yield Note(f"Tendons of {join_names(holders, 8)} run through it.")


def describe_ties(file: MemberFile, tendon: Tendon) -> Iterator[str]:
    """Yield each way in which a tendon is more than a plain one, in a few words."""
    if tendon.through:
        yield f"through {join_names(tendon.through, 8)}"
    if tendon.continues:
        is_named_alike = same_name(tendon.continues_tendon or tendon.tendon, tendon.tendon)
        name = "" if is_named_alike else f" {tendon.continues_tendon}"
        yield f"carries on from {tendon.continues}{name}"
    if following := file.continued_by(tendon):
        yield f"continued in {following.member}"
    if tendon.temporary:
        stressing = file.stressing(tendon)
        yield (
            "temporary, let down" if stressing and stressing.governing.is_let_down else "temporary"
        )


def describe_needs(group: TendonGroup | None, show: Display) -> str:
    """Return what a group waits for, as the drawing gives it."""
    if not group:
        return ""
    needs = (
        group.strength and show.exact(group.strength, STRENGTH),
        group.cube_strength and f"cubes {show.exact(group.cube_strength, STRENGTH)}",
        group.minimum_age and f"{group.minimum_age:g} days",
        group.after and f"after {group.after}",
    )
    return ", ".join(need for need in needs if need)


def _group_row(review: Review, record: GroupRecord) -> list[Cell]:
    """Return a group's row: its tendons, what it needs, and when it was stressed and approved."""
    file = review.file
    group = file.group(record.name)
    needs = describe_needs(group, file.rules.show)
    if not (group and group.gives_strength) and file.is_pour:
        own = file.member.specified_transfer_strength or file.member.specified_cube_strength
        strength = file.rules.show.exact(own, STRENGTH) if own else ""
        needs = ", ".join(filter(None, (strength, needs)))
    stressings = list(filter(None, map(file.stressing, record.tendons)))
    done = sum(one.governing.complete for one in stressings)
    stressed = f"{done} of {len(record.tendons)}"
    if done == len(record.tendons):
        stressed = day_text(max(one.governing.date for one in stressings))
    approved = day_text(record.approval.date) if record.approval else "no"
    tendons = join_names(tendon.tendon for tendon in record.tendons)
    return [record.name or "No group", tendons, needs, stressed, approved]
