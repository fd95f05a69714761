"""The late reading of slip that some contracts ask for on every tendon."""

from collections.abc import Iterator
from datetime import timedelta
from math import ceil

from fieldkit.review.checked_parts import CheckedPart, roots_of
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_work import MemberWork
from fieldkit.rules.check import INCOMPLETE, Check
from fieldkit.stressing.events import SLIP, Event
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, is_no_later
from fieldkit.units.when import When

SLIP_CHECK = "slip check"


def slip_due(file: MemberFile, tendon: Tendon, by: str = END_OF_TIME) -> When | None:
    """Return when a tendon's slip is to be read, or None if none was awaited by that time."""
    stressing = None if tendon.pretensioned else file.stressing(tendon)
    if not (stressing and stressing.governing.complete) or stressing.governing.is_let_down:
        return None
    if not (hours := file.rules.settings.slip_check_after):
        return None
    locked_off = When.of(stressing.governing.date)
    slips = (one for one in file.of_tendon(Event, tendon.tendon) if one.event == SLIP)
    read = (When.of(slip.date) for slip in slips if is_no_later(slip.date, by))
    if any(_is_late_enough(when, locked_off, hours) for when in read):
        return None
    if locked_off.clock is None:
        return When(locked_off.day + timedelta(days=ceil(hours / 24)))
    due = locked_off.moment + timedelta(hours=hours)
    return When(due.date(), due.time())


def _is_late_enough(read: When, locked_off: When, hours: float) -> bool:
    """Return whether the hours had passed. If either has no time, whole days are counted."""
    if read.clock is None or locked_off.clock is None:
        return (read.day - locked_off.day).days >= ceil(hours / 24)
    return read.moment - locked_off.moment >= timedelta(hours=hours)


def judge_slip_readings(work: MemberWork) -> Iterator[CheckedPart]:
    """Flag each stressed tendon whose slip is still to be read."""
    file = work.file
    for stressing in file.stressings():
        if due := slip_due(file, stressing.tendon):
            yield _part(file, stressing.tendon, stressing.governing, due)


def _part(file: MemberFile, tendon: Tendon, done: Round, due: When) -> CheckedPart:
    hours = file.rules.settings.slip_check_after
    message = f"Read the slip from {due}, which is {hours:g} h after lock-off. It may be 0."
    check = Check("slip_check", INCOMPLETE, message, file.rules.source_of("slip_check_after"))
    pulled = roots_of(file.of_tendon(Reading, tendon.tendon))
    key = f"{tendon.root} {done.basis}"
    return CheckedPart(tendon.tendon, SLIP_CHECK, key, [check], pulled, done.date)
