"""Checks a logger's file against the project: its dates, its series and its unit."""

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
    advice = "Check the logger's clock, and give --date-order if the dates were misread"
    readings = [(rows[0], one) for rows, one in placed if isinstance(one, Temperature)]
    days = {(one.member, day_of(one.date)) for _, one in readings}
    for member in {member for member, _ in days if _find_days_of(source, member)}:
        far = {day for own, day in days if own == member and not is_near_member(source, own, day)}
        rows = [(n, one) for n, one in readings if one.member == member and day_of(one.date) in far]
        if rows:
            number, first = rows[0]
            cast = _find_days_of(source, member)[0]
            finding = f"is dated {day_text(first.date)}, far from the casting of {member} on {cast}"
            numbers = [n for n, _ in rows]
            doubt = SheetDoubt(
                f"row {number}", finding, "", advice, numbers, Weight.CHANGES_VERDICT
            )
            layout.doubts.append(doubt)
    has_one_subject = not any(match.field.type == "name" for match in layout.columns.values())
    if has_one_subject and (step := _find_step_back(placed)):
        number, earlier, later = step
        finding = f"is dated {later}, out of order after {earlier}"
        layout.doubts.append(SheetDoubt(f"row {number}", finding, "", advice))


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
