"""Every judgement is a Check. Screens, JSON and the workbook show them; none computes one."""

from collections.abc import Iterable
from enum import IntEnum
from math import inf
from typing import Any, NamedTuple

from fieldkit.schema.record import Record
from fieldkit.units.dimensions import PLAIN, STRENGTH, Dimension

# Cited where no clause applies.
PROJECT_SETTING = "project setting"
HOLD_POINT = "hold point"
QUERY = "query"


class Verdict(IntEnum):
    """A check's result. They sort from best to worst."""

    PASS = 0
    WATCH = 1
    INCOMPLETE = 2
    FAIL = 3

    @property
    def word(self) -> str:
        return self.name.lower()

    @property
    def mark(self) -> str:
        """A symbol and a word, so that colour is never the only sign."""
        return f"{'✓!?✗'[self]} {self.name}"


PASS, WATCH, INCOMPLETE, FAIL = Verdict


class Lack(NamedTuple):
    """What an optional check lacked, so that it was not made."""

    told: str
    is_limit: bool = False  # `told` then names the reading that the project sets no limit for.


class Check(NamedTuple):
    """One judgement, with its clause.

    `value` and `limit` are in the dimension's base unit; `message` is in the project's.
    """

    id: str
    verdict: Verdict
    message: str
    clause: str = ""
    value: float | None = None
    limit: float | None = None
    dimension: Dimension = PLAIN
    end: str = ""
    lack: Lack | None = None
    date: str = ""  # Of the reading that it judges, where that may be later than the work.
    query: str = ""  # The token of the open query that alone keeps it from passing.
    is_earlier: bool = False  # It was made before some later work, and its message says so.
    cube_factor: float = 1.0  # What turned cubes into `value` and `limit`, which are for cylinders.
    is_unrecorded: bool = False  # It is incomplete only for want of its reading.
    lacks_cube_factor: bool = False  # It would pass or fail outright, if the project had one.
    end_key: str = ""  # What an answer holds in place of `end`, if that is a name that may change.
    basis: str = ""  # A digest of the bad news that it passes on. An answer covers no other.
    readings: tuple[str, ...] = ()  # A key for each that fails, where `value` is only the worst.

    @property
    def value_as_read(self) -> float | None:
        return None if self.value is None else self.value / self.cube_factor

    @property
    def limit_as_read(self) -> float | None:
        """The limit in the reading's own terms: for cubes, a cube strength."""
        return None if self.limit is None else self.limit / self.cube_factor

    @property
    def label(self) -> str:
        return f"{self.id[:1].upper()}{self.id[1:].replace('_', ' ')} {self.end}".strip()

    @property
    def was_made(self) -> bool:
        """False for a note that an optional check lacked an input or a limit."""
        return self.lack is None

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            **({"end": self.end} if self.end else {}),
            "verdict": self.verdict.word,
            **({} if self.was_made else {"checked": False}),
            "value": self.value,
            "limit": self.limit,
            "unit": self.dimension.base,
            "clause": self.clause,
            "message": self.message,
        }


def worst(checks: Iterable[Check]) -> Verdict:
    """Return the worst verdict. With no checks it is incomplete, never a pass."""
    return max((check.verdict for check in checks), default=INCOMPLETE)


def select_flagged(checks: Iterable[Check]) -> list[Check]:
    """Return the checks that did not pass, worst first."""
    return sorted([check for check in checks if check.verdict], key=lambda check: -check.verdict)


def worst_of_each(found: Iterable[Check]) -> list[Check]:
    """Return one check for each id and end: the worst, and of equals the weakest or the largest."""
    kept: dict[tuple[str, str], Check] = {}
    for check in found:
        rival = kept.setdefault((check.id, check.end), check)
        if rival is not check and _severity(check) > _severity(rival):
            kept[check.id, check.end] = check
    return list(kept.values())


def _severity(check: Check) -> tuple[Verdict, float]:
    if check.verdict and check.dimension is STRENGTH:
        return check.verdict, -(inf if check.value is None else check.value)
    return check.verdict, abs(check.value or 0)


def exceeds(value: float, limit: float) -> bool:
    """Return whether a value is over a limit by more than the noise of unit conversion."""
    return not (value <= limit or value <= limit + 1e-9 * max(abs(limit), 1.0))


def doubt_checks(evidence: Iterable[Record | None]) -> list[Check]:
    """Return a check that keeps a judgement from passing while any of its records is in doubt."""
    doubt = None
    for record in evidence:
        if record and record.disputed:
            message = f"Rival versions of {record.subject}: choose one."
            return [Check("conflict", INCOMPLETE, message)]
        doubt = doubt or (record.doubt if record else None)
    return [Check(QUERY, INCOMPLETE, doubt.message, query=doubt.token)] if doubt else []
