"""What is still unsettled on the steel that a tendon follows: the group or the length before it.

`sequence_checks` asks only whether that steel was pulled. These checks need the engineer's answers.
"""

from collections.abc import Callable, Iterator

from fieldkit.review.checked_parts import part_for_record
from fieldkit.review.decisions import Decisions
from fieldkit.review.events import event_check
from fieldkit.review.flags import Flag, stressing_flags
from fieldkit.review.member_file import MemberFile
from fieldkit.review.tendon_parts import part_for_round
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, Check, Verdict
from fieldkit.schema.names import join_names
from fieldkit.stressing.events import Event
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, is_no_later

# The checks that bear on the force in the steel.
_OF_FORCE = (
    "elongation",
    "implied_force",
    "strand_elongation",
    "strand_implied_force",
    "jacking_force",
    "slipped_out",
    "slip",
    "broken",
)

DecisionsOf = Callable[[MemberFile], Decisions]


def earlier_steel_checks(
    file: MemberFile, tendon: Tendon, when: str, decisions_of: DecisionsOf
) -> Iterator[Check]:
    """Yield a check for each thing on the earlier steel that holds a pull made at that time."""
    group = file.group(tendon.group)
    if group and group.after:
        due = _names_due_for_a_pull(file, group.after, when, decisions_of(file))
        if due:
            message = f"{group.group} waits for {group.after}: {join_names(due, 3)} must be redone."
            yield Check("earlier_steel", FAIL, message, HOLD_POINT, end="group")
    if not tendon.continues:
        return
    other = file.relative(tendon.continues)
    earlier = other.tendon(tendon.continues_tendon or tendon.tendon)
    if not earlier or other.shortfall(earlier, when):
        return
    # It is one piece of steel, so what happens to the first length afterwards counts too.
    for time in (when,) if tendon.temporary else (when, END_OF_TIME):
        if trouble := _describe_trouble(other, earlier, time, decisions_of(other)):
            verdict, told = trouble
            message = f"It carries on from {other.name} {earlier.tendon}, which {told}."
            yield Check("earlier_steel", verdict, message, HOLD_POINT, end="length")
            return


def _names_due_for_a_pull(
    file: MemberFile, group: str, when: str, decisions: Decisions
) -> list[str]:
    """Return a group's tendons whose restress or replacement had been ordered, and not done."""
    if not decisions.orders_any_work:
        return []
    return [
        tendon.tendon
        for tendon in file.tendons_in(group)
        if any(decisions.awaits_work(flag, when) for flag in _force_flags(file, tendon, when))
    ]


def _describe_trouble(
    file: MemberFile, tendon: Tendon, when: str, decisions: Decisions
) -> tuple[Verdict, str] | None:
    """Return why a length's force could not be relied on at a time, as a clause."""
    stressing = file.stressing_by(tendon, when)
    if not stressing or stressing.governing.is_let_down or not stressing.governing.complete:
        return FAIL, "has been let down"
    flags = _force_flags(file, tendon, when)
    if any(decisions.awaits_work(flag, when) for flag in flags):
        return FAIL, "must be redone"
    if any(decisions.needs_answer(one) and not decisions.current_disposition(one) for one in flags):
        return INCOMPLETE, "has a flag that the engineer must decide on first"
    return None


def _force_flags(file: MemberFile, tendon: Tendon, when: str) -> list[Flag]:
    """Return the flags on the force in a tendon, as it stood at a time."""
    stressing = file.stressing_by(tendon, when)
    if not stressing:
        return []
    parts = [part_for_round(stressing, stressing.governing)]
    for event in file.of_tendon(Event, tendon.tendon):
        if is_no_later(event.date, when):
            check = event_check(event, file.rules_for(tendon.tendon))
            parts.append(part_for_record(event, "event", [check]))
    of_force = [
        part._replace(checks=[check for check in part.checks if check.id in _OF_FORCE])
        for part in parts
    ]
    return stressing_flags(file.name, of_force)
