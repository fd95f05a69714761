"""When something happened: a day, a time if one was given, and an order that may be unknown."""

from datetime import date, datetime, time
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple


class Order(Enum):
    """How one `When` stands to another."""

    BEFORE = auto()
    SAME_TIME = auto()
    AFTER = auto()
    UNKNOWN = auto()  # They share a day, and one of them has no time.


class When(NamedTuple):
    """A day and an optional time. Midnight is a time like any other.

    Records hold it as ISO text, since their ids depend on that text.
    """

    day: date
    clock: time | None = None

    @staticmethod
    @lru_cache(maxsize=4096)
    def of(stored: str) -> "When":
        """Read stored text. A blank comes before every date."""
        if not stored:
            return When(date.min)
        day, _, clock = stored.partition(" ")
        return When(date.fromisoformat(day), time.fromisoformat(clock) if clock else None)

    def __str__(self) -> str:
        if self.clock is None:
            return self.day.isoformat()
        return self.moment.isoformat(" ", "seconds" if self.clock.second else "minutes")

    @property
    def moment(self) -> datetime:
        """The day and time. With no time, the start of the day."""
        return datetime.combine(self.day, self.clock or time())

    def order(self, other: "When") -> Order:
        """Return whether this came before or after another, as far as can be known."""
        if self.day != other.day:
            return Order.BEFORE if self.day < other.day else Order.AFTER
        if self.clock is None or other.clock is None:
            return Order.UNKNOWN
        if self.clock == other.clock:
            return Order.SAME_TIME
        return Order.BEFORE if self.clock < other.clock else Order.AFTER
