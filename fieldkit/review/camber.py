"""A member's camber: its zero, and each rise against what the stressing so far should give."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from fieldkit.members.records import Camber
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_work import MemberWork
from fieldkit.rules.check import PASS, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.unchecked import no_limit_set, not_checked
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dates import day_of, day_text, is_after, is_no_later
from fieldkit.units.dimensions import SHORT


class Level(NamedTuple):
    """One camber reading, placed in the stressing."""

    reading: Camber
    when: str  # The stressing up to this time had been done.
    stage: str  # In words, such as "after Stage 1".
    rise: float | None = None  # In mm from the zero. A reading before any stressing has none.
    expected: float | None = None
    is_between: bool = False  # It was read while a group was only partly stressed.


def levels_of(file: MemberFile) -> list[Level]:
    """Return a member's camber readings, oldest first."""
    readings = file.records(Camber)
    if not readings:
        return []
    pulls = (
        one for tendon in file.post_tensioned for one in file.of_tendon(Reading, tendon.tendon)
    )
    work = sorted({one.date for one in pulls} | {one.date for one in file.releases})
    placed = sorted(
        ((_time_of(reading, readings, work), reading) for reading in readings),
        key=lambda pair: (pair[0], pair[1].date, pair[1].camber),
    )
    levels = []
    zero = 0.0
    for when, reading in placed:
        if not work or is_after(work[0], when):
            zero = reading.camber
            levels.append(Level(reading, when, "before stressing"))
        else:
            levels.append(
                _place_in_stressing(file, Level(reading, when, "", reading.camber - zero))
            )
    return levels


def _time_of(reading: Camber, readings: Sequence[Camber], work: Sequence[str]) -> str:
    """Return when a reading was taken.

    If several share a day with some stressing, in no known order, the lowest came before it.
    """

    def is_unordered(one: Camber) -> bool:
        return any(is_no_later(day, one.date) and is_no_later(one.date, day) for day in work)

    of_day = [one for one in readings if day_text(one.date) == day_text(reading.date)]
    is_lowest = reading is min(of_day, key=lambda one: one.camber)
    if len(of_day) > 1 and is_lowest and all(map(is_unordered, of_day)):
        return f"{day_of(reading.date) - timedelta(days=1)} 23:59:59"
    return reading.date


def _place_in_stressing(file: MemberFile, level: Level) -> Level:
    """Return a level with its stage, and with the camber that the drawings expect by then."""
    last_pulled: dict[str, str] = {}  # By group.
    for key, tendons in file.tendons_by_group.items():
        own = [tendon for tendon in tendons if not tendon.pretensioned]
        dates = (one.date for tendon in own for one in file.of_tendon(Reading, tendon.tendon))
        pulled_by_then = [date for date in dates if is_no_later(date, level.when)]
        if not pulled_by_then:
            continue
        if file.unstressed_names(own, level.when):
            return level._replace(stage="during stressing", is_between=True)
        last_pulled[key] = max(pulled_by_then)
    # Of groups that were finished together, the later in the order of work counts.
    group = file.group(max(reversed(last_pulled), key=last_pulled.__getitem__, default=""))
    expected = group.expected_camber if group else None
    if expected is None and not file.unstressed_names(file.post_tensioned, level.when):
        expected = file.member.expected_camber
    if group:
        return level._replace(stage=f"after {group.group}", expected=expected)
    stage = "after stressing" if last_pulled else "after release"
    return level._replace(stage=stage, expected=expected)


def level_check(level: Level, rules: Rules) -> Check | None:
    """Judge a rise. A reading before any stressing has no check."""
    if level.rise is None:
        return None
    if level.expected is None:
        lacking = "the stressing to be finished" if level.is_between else "an expected camber"
        return not_checked("camber", f"camber {level.stage} needs {lacking}")
    if not (tolerance := rules.setting("camber_tolerance")):
        return no_limit_set("camber", "camber")
    allowed = abs(level.expected) * tolerance.value / 100
    is_out = exceeds(abs(level.rise - level.expected), allowed)
    standing = "over {:g}% out: tell the engineer" if is_out else "within {:g}%"
    message = (
        f"Camber {level.stage}, on {day_text(level.reading.date)}: a rise of "
        f"{rules.show(level.rise, SHORT)} against {rules.show(level.expected, SHORT)} expected, "
        f"{standing.format(tolerance.value)}."
    )
    verdict = WATCH if is_out else PASS
    return Check("camber", verdict, message, tolerance.clause, level.rise, level.expected, SHORT)


def camber_checks(work: MemberWork, reading: Camber) -> list[Check]:
    """Return the check on one reading, if it has one."""
    own = (level for level in levels_of(work.file) if level.reading.id == reading.id)
    return [check for level in own if (check := level_check(level, work.file.rules))]
