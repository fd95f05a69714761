"""Something about a record that the program cannot place, and that a person must settle."""

from typing import NamedTuple

from fieldkit.rules.check import INCOMPLETE, QUERY, Verdict
from fieldkit.schema.record import Record, fingerprint

UNSCHEDULED = "unscheduled"


class Query(NamedTuple):
    """One doubt about one record. Correcting the record settles it, and so does accepting it."""

    record: Record
    rule: str  # The key of the rule that raised it.
    doubt: str  # What is doubted, to follow the record's name.
    advice: str  # What would settle it.
    verdict: Verdict = INCOMPLETE
    remedy: str = ""  # A kind of record whose adding would settle it.
    saved_as: str = ""  # The id of the saved doubt that it comes from.
    is_misdated: bool = False  # The record's own date cannot be relied on.
    tells_of_trouble: bool = False  # To strike out the remark is to withdraw bad news.

    @property
    def token(self) -> str:
        """A digest of it, for a disposition to list. Its form must not change."""
        return fingerprint(QUERY, self.saved_as or self.record.id, self.rule)[:12]

    def sentence(self, others: int = 0) -> str:
        """Return what is doubted and what would settle it. `others` have the same doubt."""
        more = f" (and {others} more)" if others else ""
        return f"The {self.record.subject}{more} {self.doubt}: {self.advice}."
