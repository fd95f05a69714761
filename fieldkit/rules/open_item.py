"""Something that waits for someone."""

from collections.abc import Mapping
from datetime import date
from enum import IntEnum
from typing import Any, NamedTuple

from fieldkit.rules.check import FAIL, INCOMPLETE, WATCH, Verdict


class Urgency(IntEnum):
    """How pressing an open item is, worst first."""

    DANGER = 0
    FAILED = 1
    OVERDUE = 2
    MISSING = 3
    WATCH = 4
    DUE = 5
    TO_DO = 6

    @property
    def mark(self) -> str:
        """A symbol and a word. An item that comes from a verdict has that verdict's word."""
        marks = FAIL.mark, "! OVERDUE", INCOMPLETE.mark, WATCH.mark
        return ("✗ DANGER", *marks, "› DUE", "· TO DO")[self]

    @property
    def verdict(self) -> Verdict | None:
        """The verdict whose colour it is shown in."""
        return (FAIL, FAIL, WATCH, INCOMPLETE, WATCH, None, None)[self]


URGENCY = {FAIL: Urgency.FAILED, INCOMPLETE: Urgency.MISSING, WATCH: Urgency.WATCH}
QUERIES = "queries"  # The remedy of a query: its record is corrected, or it is accepted.


class OpenItem(NamedTuple):
    """One thing that someone must do or decide.

    `remedy` is the kind of record that resolves it, and `prefill` that record's known text.
    A field whose prefill is empty must be typed to resolve the item.
    """

    id: str
    urgency: Urgency
    subject: str
    message: str
    remedy: str
    prefill: Mapping[str, str] = {}
    due: date | None = None
    clause: str = ""
    structure: str = ""
    member: str = ""
    tendon: str = ""
    question: str = ""  # Items that share one are listed once.
    group: str = ""
    trade: str = ""  # Of the record that a query is about.
    reached: float | None = None  # The strength so far in MPa, if that is what it waits for.
    required: float | None = None

    def as_json(self) -> dict[str, Any]:
        told = {
            "id": self.id,
            "subject": self.subject,
            "due": self.due.isoformat() if self.due else None,
            "clause": self.clause,
            "message": self.message,
        }
        for place in ("structure", "member", "group", "tendon"):
            if name := getattr(self, place):
                told[place] = name
        return told
