"""Works out how a column's dates are written, and whether its midnights are times."""

import re
from collections.abc import Callable
from datetime import date, time, timedelta
from functools import partial
from itertools import pairwise

from fieldkit.errors import UnreadableValue
from fieldkit.schema.parsing import ParseOptions
from fieldkit.sheets.columns.headers import DATE_PATTERN, Match
from fieldkit.sheets.files.grid import RawCell
from fieldkit.sheets.layout import Row, SheetLayout
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST, day_text, detect_date_order, parse_date
from fieldkit.units.when import When

YEAR_FIRST = "year first"
# Given a member's name, returns whether a day is near the member's own dates.
IsNear = Callable[[str, date], bool]
_STARTS = {"d": DAY_FIRST, "m": MONTH_FIRST, r"yy\W": YEAR_FIRST}  # Of a pattern like yy/mm/dd.
_MIDNIGHT = time()
_LONGEST_STEP = timedelta(hours=12)  # Between a logger's last reading of a day and its next.
_DAY_NUMBER = re.compile(r"\d{5}([.,]0*)?")
_SHORT_YEAR = re.compile(r"\d\d([-/.])\d\d?\1\d\d?(?!\d)")


def find_date_order(
    layout: SheetLayout, match: Match, rows: list[Row], setting: str, is_near: IsNear
) -> str:
    """Return a column's order of day and month. Dates that start with the year are rewritten."""
    name = match.field.name
    distinct = list(dict.fromkeys(cells[name] for _, cells in rows if name in cells))
    texts = [cell for cell in distinct if isinstance(cell, str)]
    proved = set(map(detect_date_order, texts)) - {""}
    pattern = match.unit.lower() if DATE_PATTERN.fullmatch(match.unit) else ""
    stated = next((one for start, one in _STARTS.items() if re.match(start, pattern)), "")
    usual = min(proved, default="") or stated.replace(YEAR_FIRST, "") or setting
    order = usual
    if YEAR_FIRST in (stated, layout.options.date_order):
        order = YEAR_FIRST
    elif layout.vocabulary.logged and not (stated or layout.options.date_order):
        member = rows[0][1].get("member", layout.options.fixed.get("member")) if rows else ""
        order = _choose_order_of_log(layout, texts, usual, partial(is_near, str(member)))
        if order != usual:
            layout.notes.append(f"Read the dates {order}, as fits the log. See --date-order.")
    if order == YEAR_FIRST:
        _rewrite_cells(rows, name, {text: _with_century(text) for text in texts})
        return usual
    if len(proved) > 1:
        layout.refuse(name, "mixes day-first and month-first dates: write them as year-month-day")
    days = [cell for cell in distinct if isinstance(cell, date)]
    if proved and any(day.day != day.month for day in days) and all(day.day <= 12 for day in days):
        # A spreadsheet set to the other order converts the dates that it can, and leaves the rest.
        layout.notes.append(
            f'"{layout.header_of(name)}" has some dates as text: '
            "check that the spreadsheet has not swapped day and month in the others."
        )
    return order


def _choose_order_of_log(
    layout: SheetLayout, texts: list[str], usual: str, is_near: Callable[[date], bool]
) -> str:
    """Return the order in which a log runs on past midnight, or else starts near its member."""
    if not (texts and re.match(r"\d\d?\W\d", texts[0])):
        return usual
    midnights = [(one, then) for one, then in pairwise(texts) if day_text(one) != day_text(then)]
    telling = {texts[0]}.union(*midnights)
    scores = {}
    for order in (DAY_FIRST, MONTH_FIRST, YEAR_FIRST):
        moments = {text: when.moment for text in telling if (when := _read_when(text, order))}
        if len(moments) < len(telling):
            continue
        # Nobody reads concrete's temperature once a year, so those steps are days.
        is_curing = order == YEAR_FIRST and layout.vocabulary.across == "probe"
        longest = timedelta(days=7) if is_curing else _LONGEST_STEP
        steps = [abs(moments[later] - moments[earlier]) for earlier, later in midnights]
        short_steps = sum(timedelta() < step <= longest for step in steps)
        scores[order] = (short_steps, is_near(moments[texts[0]].date()))
    best = [order for order, own in scores.items() if own == max(scores.values()) and any(own)]
    is_undecided = usual in best or {DAY_FIRST, MONTH_FIRST} <= set(best)
    return best[0] if best and not is_undecided else usual


def _with_century(text: str) -> str:
    return f"20{text}" if _SHORT_YEAR.match(text) else text


def settle_dates(rows: list[Row], options: ParseOptions) -> None:
    """Write a spreadsheet's dates as text. Midnight is a time only beside other times."""
    for name, order in options.date_orders.items():
        distinct = dict.fromkeys(cells[name] for _, cells in rows if name in cells)
        clocks = (when.clock for cell in distinct if (when := _read_when(cell, order)))
        has_other_times = any(clock not in (None, _MIDNIGHT) for clock in clocks)
        rewritten: dict[RawCell, str] = {}
        for cell in distinct:
            # A spreadsheet's own date is the same with no time as at 00:00.
            is_native = isinstance(cell, date) or _DAY_NUMBER.fullmatch(str(cell))
            if (is_native or not has_other_times) and (when := _read_when(cell, order)):
                clock = when.clock or _MIDNIGHT if has_other_times else None
                rewritten[cell] = str(When(when.day, clock))
        _rewrite_cells(rows, name, rewritten)


def _rewrite_cells(rows: list[Row], name: str, rewritten: dict[RawCell, str]) -> None:
    for _, cells in rows:
        if cells.get(name) in rewritten:
            cells[name] = rewritten[cells[name]]


def _read_when(cell: RawCell, order: str) -> When | None:
    text = _with_century(str(cell)) if order == YEAR_FIRST else str(cell)
    try:
        return When.of(parse_date(text, order))
    except UnreadableValue:
        return None  # It gets a message of its own.
