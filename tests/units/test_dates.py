from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fieldkit.errors import UnreadableValue
from fieldkit.units import dates
from fieldkit.units.dates import DAY_FIRST, MONTH_FIRST, add_months, is_no_later, parse_date
from fieldkit.units.when import Order, When


@pytest.fixture(autouse=True)
def fixed_day(monkeypatch):
    monkeypatch.setattr(dates, "today", lambda: date(2026, 3, 14))


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-13", "2026/3/13", "2026.03.13", "20260313", "13/03/2026", "3/13/2026"),
        *("13.03.26", "13. 3. 2026.", "13-Mar-26", "13 March 2026", "13MAR2026", "13 Mar '26"),
        *("১৩/০৩/২০২৬", "১৩ মার্চ ২০২৬", "46094", "Yesterday"),
        *("March 13th, 2026", "Friday, 13th of March 2026", "Fri. Mar. 13 2026", "2026 Mar 13"),
    ],
)
def test_one_day_as_people_spell_it(text):
    assert parse_date(text) == "2026-03-13"


@pytest.mark.parametrize(
    ("text", "clock"),
    [
        ("2026-03-13 14:30", "14:30"),
        ("2026-03-13T14:30:15.250Z", "14:30:15"),
        ("2026-03-13T14:30:00+06:00", "14:30"),
        ("13 Mar 2026, 2:30 PM", "14:30"),
        ("13/3/2026 2.30 p.m.", "14:30"),
        ("13/3/2026 at 2pm", "14:00"),
        ("13/3/2026 12:05 am", "00:05"),
        ("13/3/2026 12:05 pm", "12:05"),
        ("46094.75", "18:00"),
        ("46094 9:15", "09:15"),
    ],
)
def test_a_date_may_carry_a_time(text, clock):
    assert parse_date(text) == f"2026-03-13 {clock}"


def test_day_and_month_are_never_guessed():
    with pytest.raises(UnreadableValue, match="day first or month first"):
        parse_date("03/04/2026")
    assert parse_date("03/04/2026", DAY_FIRST) == "2026-04-03"
    assert parse_date("03/04/2026", MONTH_FIRST) == "2026-03-04"
    assert parse_date("04/04/2026") == "2026-04-04"


def test_a_two_digit_year_is_at_most_ten_years_ahead():
    assert [parse_date(f"13 Mar {year}")[:4] for year in (36, 37)] == ["2036", "1937"]


@pytest.mark.parametrize(
    "text",
    [
        *("", "2026-02-29", "31/04/2026", "13/13/2026", "March 2026", "13 Mar", "2026", "1-2"),
        *("13 Ma 2026", "2026-03-13 25:00", "09:00", "13 Mar 1026", "1" * 5000, "13/3/202"),
    ],
)
def test_what_is_not_a_date(text):
    with pytest.raises(UnreadableValue, match="not a date"):
        parse_date(text)


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [
        ("2026-01-31", 1, "2026-02-28"),
        ("2027-08-31", 6, "2028-02-29"),
        ("2028-02-29", 12, "2029-02-28"),
        ("2026-12-15", 1.5, "2027-01-30"),
    ],
)
def test_months_are_added_on_the_calendar(start, months, end):
    assert add_months(date.fromisoformat(start), months).isoformat() == end


def test_a_day_without_a_time_is_no_later_than_any_time_on_it():
    assert is_no_later("2026-03-13", "2026-03-13 08:00")
    assert is_no_later("2026-03-13 20:00", "2026-03-13")
    assert not is_no_later("2026-03-13 20:00", "2026-03-13 08:00")


PIECES = [*"0139/-.: ,T৩²\x00", "2026", "46094", "12", "mar", "pm", "th", "+06:00", "today", "মে"]


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(
    st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=100),
    st.sampled_from(["", DAY_FIRST, MONTH_FIRST]),
)
def test_any_text_is_a_date_or_is_refused(text, order):
    try:
        assert 1900 <= datetime.fromisoformat(parse_date(text, order)).year < 2200
    except UnreadableValue as error:
        assert str(error)


@settings(derandomize=True, max_examples=100, deadline=None, database=None)
@given(st.dates(date(1900, 1, 1), date(2199, 12, 31)))
def test_every_day_reads_back_in_each_order(day):
    assert parse_date(f"{day.day}/{day.month}/{day.year}", DAY_FIRST) == day.isoformat()
    assert parse_date(f"{day:%m-%d-%Y}", MONTH_FIRST) == day.isoformat()


@pytest.mark.parametrize("typed", ["2026-03-13 00:00:00", "13 Mar 2026 12:00 am"])
def test_midnight_is_a_time(typed):
    assert parse_date(typed) == "2026-03-13 00:00"


@pytest.mark.parametrize(
    "first, second, order",
    [
        ("2026-03-12 23:59", "2026-03-13", Order.BEFORE),
        ("2026-03-13 00:00", "2026-03-13 00:01", Order.BEFORE),
        ("2026-03-13 09:00", "2026-03-13 09:00:00", Order.SAME_TIME),
        ("2026-03-13 09:00", "2026-03-13", Order.UNKNOWN),
        ("2026-03-13", "2026-03-13", Order.UNKNOWN),
        ("2026-03-14", "2026-03-13 23:59", Order.AFTER),
    ],
)
def test_the_order_of_two_times_may_be_unknown(first, second, order):
    assert When.of(first).order(When.of(second)) is order
