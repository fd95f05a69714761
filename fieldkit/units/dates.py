"""Dates as people spell them. A stored date is ISO text, with a time only if one was given."""

import calendar
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from fieldkit.errors import AmbiguousValue, UnreadableValue
from fieldkit.units.numbers import LONGEST_VALUE, normalise_text
from fieldkit.units.when import Order, When

DAY_FIRST = "day first"
MONTH_FIRST = "month first"

CLOCK_SLACK = timedelta(days=1)  # Laptops may be in different time zones.
END_OF_TIME = "9999-12-31"

_YEARS = range(1900, 2200)
_MONTHS = (
    "january february march april may june july august september october november december"
).split()
_BENGALI_MONTHS = "জানু ফেব্রু মার্চ এপ্রিল মে জুন জুলাই আগস্ট সেপ্টে অক্টো নভে ডিসে".split()
_WEEKDAY = re.compile(r"\b(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?\b")
_CLOCK = (
    r"(\d{1,2})(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?|(?:\.(\d\d))?(?= ?[ap]\.?m))"
    r" ?([ap]\.?m\.?)? ?(?:z|utc|[+-]\d\d:?\d\d)?$"
)
_PLAIN_CLOCK = re.compile(r"([01]\d|2[0-3]|[1-9](?=\.))\.?([0-5]\d)(?: ?hrs?)?")
_TIME = re.compile(r"(?:[ ,]+(?:at )?|(?<=\d)t)" + _CLOCK)
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d{1,2}) ?\2 ?(\d{1,4})\.?")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)
_SPREADSHEET_DAYS = re.compile(r"[2-7]\d{4}(?:[.,]\d+)?")


def today() -> date:
    return date.today()


def now() -> str:
    """Return the present minute, as stored text."""
    return parse_date("now")


def day_of(when: str) -> date:
    return When.of(when).day


def day_text(when: str) -> str:
    """Return a stored date without its time. A blank stays blank."""
    return when.partition(" ")[0]


def is_year(text: str) -> bool:
    """Say whether a text is a year alone, which is all that is known of many an old structure."""
    return re.fullmatch(r"1[0-9]{3}|2[01][0-9]{2}", text) is not None


def has_time(when: str) -> bool:
    return When.of(when).clock is not None


def moment_of(when: str) -> datetime:
    return When.of(when).moment


def day_number(when: str) -> float:
    """Return the day's ordinal, with the time as its fraction."""
    moment = moment_of(when)
    return moment.toordinal() + (moment.hour * 3600 + moment.minute * 60 + moment.second) / 86400


def format_moment(moment: datetime) -> str:
    """Return a spreadsheet's date as stored text. A spreadsheet writes no time as midnight."""
    return str(_without_midnight(moment))


def _without_midnight(moment: datetime) -> When:
    return When(moment.date(), None if moment.time() == time() else moment.time())


@lru_cache(maxsize=4096)  # A member's few dates are compared again and again.
def is_no_later(first: str, second: str) -> bool:
    """Say whether `first` may be at or before `second`. An unknown order counts as yes."""
    return When.of(first).order(When.of(second)) is not Order.AFTER


def is_after(first: str, second: str) -> bool:
    """Say whether `first` is known to come after `second`."""
    return not is_no_later(first, second)


def days_between(first: str, second: str) -> float:
    """Return the days from `first` to `second`, whole unless both have a time."""
    if has_time(first) and has_time(second):
        return (moment_of(second) - moment_of(first)) / timedelta(days=1)
    return (day_of(second) - day_of(first)).days


@lru_cache(maxsize=256)
def add_months(start: date, months: float) -> date:
    """Return the same day of a later month, or its last day. A part month is out of 30 days."""
    year, month = divmod(start.year * 12 + start.month - 1 + int(months), 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, min(start.day, last)) + timedelta(days=round(months % 1 * 30))


def detect_date_order(text: str) -> str:
    """Return the order of day and month that `text` proves, or ""."""
    match = _NUMERIC.match(normalise_text(text[:LONGEST_VALUE]))
    if not match or len(match[1]) > 2:
        return ""
    first = int(match[1])
    second = int(match[3])
    return DAY_FIRST if first > 12 >= second else MONTH_FIRST if second > 12 >= first else ""


def is_clock_time(text: str) -> bool:
    """Say whether `text` is a time of day with no date."""
    return re.match(_CLOCK, normalise_text(text[:LONGEST_VALUE]).lower()) is not None


def read_time_alone(text: str) -> str:
    """Return a time of day that has no date, or "". It may be written 9.10 or 0910 too."""
    if is_clock_time(text):
        return text
    plain = _PLAIN_CLOCK.fullmatch(normalise_text(text[:LONGEST_VALUE]))
    return f"{plain[1]}:{plain[2]}" if plain else ""


def parse_date(text: str, order: str = "") -> str:
    """Return a typed date as ISO text, or raise UnreadableValue. `order` settles 03/04/2026."""
    spelt = normalise_text(text[:LONGEST_VALUE]).lower()
    try:
        if len(text) > LONGEST_VALUE:
            raise ValueError
        when = _parse_when(spelt, order)
    except ValueError:
        raise UnreadableValue(
            f'"{text[:40]}" is not a date. Write it as 2026-03-10 or 10 Mar 2026, '
            "with 14:30 after it for a time"
        ) from None
    if when.day.year not in _YEARS:
        raise UnreadableValue(f'"{text}" is not a date between {_YEARS[0]} and {_YEARS[-1]}')
    return str(when)


def _parse_when(spelt: str, order: str) -> When:
    """Return the day and any time in tidied text. It may be a spreadsheet's day number."""
    if spelt == "now":
        return When(today(), datetime.now().time().replace(second=0, microsecond=0))
    clock = None
    if match := _TIME.search(spelt):
        clock = _parse_clock(match)
        spelt = spelt[: match.start()]
    if _SPREADSHEET_DAYS.fullmatch(spelt):
        seconds = round(float(spelt.replace(",", ".")) * 86400)
        moment = _SPREADSHEET_EPOCH + timedelta(seconds=seconds)
        return When(moment.date(), clock) if match else _without_midnight(moment)
    return When(_parse_day(_WEEKDAY.sub("", spelt).strip(" ,."), order), clock)


def _parse_clock(match: re.Match[str]) -> time:
    hour = int(match[1])
    minute = int(match[2] or match[4] or 0)
    if match[5] and hour <= 12:
        hour = hour % 12 + (12 if match[5].startswith("p") else 0)
    return time(hour, minute, int(match[3] or 0))


def _parse_day(spelt: str, order: str) -> date:
    """Return the day in tidied text, or raise ValueError. `order` settles 03/04/2026."""
    if spelt in ("today", "yesterday"):
        return today() if spelt == "today" else today() - timedelta(days=1)
    if re.fullmatch(r"\d{8}", spelt):
        return date.fromisoformat(spelt)
    if match := _NUMERIC.fullmatch(spelt):
        first = int(match[1])
        second = int(match[3])
        if len(match[1]) == 4:
            return date(first, second, int(match[4]))
        order = detect_date_order(spelt) or order
        if not order and first != second and max(first, second) <= 12:
            raise AmbiguousValue(
                f'"{spelt}" is ambiguous: it could be day first or month first. Write it as '
                "year-month-day, or set the date order"
            )
        day, month = (second, first) if order == MONTH_FIRST else (first, second)
        return date(_parse_year(match[4]), month, day)
    return _parse_named_month(spelt)


def _parse_named_month(spelt: str) -> date:
    """Return a day such as "10th March 2026", in English or Bengali, or raise ValueError."""
    spelt = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b|\bof\b", "", spelt)
    (word,) = re.findall(r"[^\d\s,./'-]+", spelt)
    (month,) = (
        number
        for number, (english, bengali) in enumerate(zip(_MONTHS, _BENGALI_MONTHS, strict=True), 1)
        if (len(word) > 2 and english.startswith(word)) or word.startswith(bengali)
    )
    day, year = re.findall(r"\d+", spelt)
    if len(day) == 4:
        day, year = year, day
    if len(day) > 2:
        raise ValueError
    return date(_parse_year(year), month, int(day))


def _parse_year(digits: str) -> int:
    """Return the full year. Two digits are read as at most ten years ahead of today."""
    if len(digits) == 4:
        return int(digits)
    if len(digits) != 2:
        raise ValueError
    latest = today().year + 10
    return latest - (latest - int(digits)) % 100


def is_in_future(when: str) -> bool:
    """Return whether a day has not come, in any laptop's time zone."""
    return is_after(when, (today() + CLOCK_SLACK).isoformat())
