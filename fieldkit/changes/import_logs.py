"""Checks a logger's file against the project: its dates, its series and its unit."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from fieldkit.changes.import_doubts import Placed
from fieldkit.grouting.records import Grouting
from fieldkit.maintenance.records import MonitoredSeries, MonitorReading
from fieldkit.members.records import Member, Temperature
from fieldkit.schema.names import same_name
from fieldkit.schema.record import Source
from fieldkit.sheets.columns.headers import is_unit
from fieldkit.sheets.columns.units import is_same_unit
from fieldkit.sheets.layout import ImportOptions, SheetDoubt, SheetLayout, Weight
from fieldkit.units.dates import day_of, day_text, moment_of

_ADVICE = "Check the logger's clock, and give --date-order if the dates were misread"
# How far a member's temperatures may lie from its casting or a grouting.
_NEAR_BEFORE = timedelta(days=31)
_NEAR_AFTER = timedelta(days=365)
_CLOCK_CHANGE = timedelta(hours=1)  # At the end of summer time.


def is_near_member(source: Source, member: str, day: date) -> bool:
    """Return whether a day is near a member's casting, or the grouting of one of its ducts."""
    known = _find_days_of(source, member)
    return any(one - _NEAR_BEFORE <= day <= one + _NEAR_AFTER for one in known)


def _find_days_of(source: Source, member: str) -> list[date]:
    """Return a member's casting and then its groutings, or nothing if its casting is unknown."""
    cast = [one.cast for one in source.load(Member, member) if one.cast]
    grouted = [one.date for one in source.load(Grouting, member)]
    return [day_of(when) for when in (*cast, *grouted)] if cast else []


def doubt_dates(layout: SheetLayout, placed: Sequence[Placed], source: Source) -> None:
    """Doubt temperatures far from their member's casting, and a logger's dates out of order."""
    by_member: dict[str, list[tuple[int, str]]] = defaultdict(list)
    for rows, record in placed:
        if isinstance(record, Temperature):
            by_member[record.member].append((rows[0], day_text(record.date)))
    for member, days in by_member.items():
        _doubt_far_days(layout, member, days, source)
    has_one_subject = not any(match.field.type == "name" for match in layout.columns.values())
    if has_one_subject and (step := _find_step_back(placed)):
        number, earlier, later = step
        finding = f"is dated {later}, out of order after {earlier}"
        layout.doubts.append(SheetDoubt(f"row {number}", finding, "", _ADVICE))


def _doubt_far_days(
    layout: SheetLayout, member: str, days: Sequence[tuple[int, str]], source: Source
) -> None:
    """Doubt the rows that are dated far from a member's casting. `days` has each row's day."""
    known_days = _find_days_of(source, member)
    if not known_days:
        return
    distinct = {day for _, day in days}
    far_days = {day for day in distinct if not is_near_member(source, member, day_of(day))}
    far = [(number, day) for number, day in days if day in far_days]
    if far:
        first_row, first_day = far[0]
        finding = f"is dated {first_day}, far from the casting of {member} on {known_days[0]}"
        rows = [number for number, _ in far]
        doubt = SheetDoubt(f"row {first_row}", finding, "", _ADVICE, rows, Weight.MISDATES)
        layout.doubts.append(doubt)


def _find_step_back(placed: Sequence[Placed]) -> tuple[int, str, str] | None:
    """Return the row and the two dates where a log first runs against its own direction."""
    dated = [
        (rows[0], one.date) for rows, one in placed if isinstance(one, Temperature | MonitorReading)
    ]
    steps = [
        (moment_of(later) - moment_of(earlier), number, earlier, later)
        for (_, earlier), (number, later) in pairwise(dated)
    ]
    forward = [step for step in steps if step[0] > timedelta()]
    backward = [step for step in steps if step[0] < timedelta()]
    for gap, number, earlier, later in min(backward, forward, key=len):  # It may be newest first.
        if abs(gap) > _CLOCK_CHANGE:
            return number, earlier, later
    return None


def with_structure_of_series(options: ImportOptions, source: Source) -> ImportOptions | None:
    """Return the options with the structure of their series, if just one structure has it."""
    name = options.fixed.get("series", "")
    owners = [one.structure for one in source.load(MonitoredSeries) if same_name(one.series, name)]
    if len(owners) != 1:
        return None
    return replace(options, fixed={**options.fixed, "structure": owners[0]})


def refuse_other_unit(
    layout: SheetLayout, reading: MonitorReading, unit: str, source: Source
) -> None:
    """Refuse a file's unit that is not its series', since a reading is a bare number."""
    for series in source.load(MonitoredSeries, reading.structure) if is_unit(unit) else ():
        is_comparable = same_name(series.series, reading.series) and is_unit(series.unit)
        if is_comparable and not is_same_unit(unit, series.unit):
            cause = (
                f"has the unit {unit}, and the series {series.series} is kept in {series.unit}. "
                f"Give its values in {series.unit}"
            )
            layout.refuse("value", cause)
