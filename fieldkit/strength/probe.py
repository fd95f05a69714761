"""A member's temperature log, with the readings that only a faulty probe could give marked."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from fieldkit.members.records import Temperature
from fieldkit.rules.check import INCOMPLETE, PROJECT_SETTING, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Settings
from fieldkit.schema.names import format_count
from fieldkit.units.dates import days_between
from fieldkit.units.dimensions import TEMPERATURE

_PROBES_APART = 1.0  # °C. A log that swings back and forth by more has two probes in it.
_QUICKEST_SWING = 2.0  # Hours. Concrete does not warm and cool again within this.
_FEWEST_STUCK = 6  # Readings. A few like figures, written by hand, are no stuck probe.


class LogEntry(NamedTuple):
    date: str
    hour: float  # Since the first entry.
    degrees: float  # °C.
    faulty: bool = False
    stuck: bool = False  # It is faulty since the probe had long kept this one figure.


def screen_log(
    readings: Iterable[Temperature], settings: Settings, counts: bool = False
) -> list[LogEntry]:
    """Return timed readings in order, with the faulty ones marked.

    Of several probes the coldest governs, since it shows the weakest concrete. A stuck probe is
    looked for only in a log that `counts` as evidence of strength.
    """
    coldest: dict[str, float] = {}
    for reading in readings:
        coldest[reading.date] = min(reading.temperature, coldest.get(reading.date, float("inf")))
    dates = sorted(coldest)
    if not dates:
        return []
    log = [LogEntry(date, days_between(dates[0], date) * 24, coldest[date]) for date in dates]
    too_hot = {entry for entry in log if _is_too_hot(entry, settings)}
    warmer = _find_warmer_probe([entry for entry in log if entry not in too_hot], settings)
    log = [entry for entry in log if entry not in warmer]
    sound = set(_find_sound_entries(log, settings))
    stuck = sound.intersection(_find_stuck_entries(log, settings) if counts else ())
    return [
        entry._replace(faulty=entry in stuck or entry not in sound, stuck=entry in stuck)
        for entry in log
    ]


def _is_too_hot(entry: LogEntry, settings: Settings) -> bool:
    return settings.probe_ceiling is not None and not exceeds(settings.probe_ceiling, entry.degrees)


def _find_warmer_probe(log: Sequence[LogEntry], settings: Settings) -> set[LogEntry]:
    """Return the readings of a warmer probe that are interleaved with a colder one's."""
    warmer = set()
    for before, entry, after in zip(log, log[1:], log[2:], strict=False):
        rise = entry.degrees - max(before.degrees, after.degrees)
        if rise > _PROBES_APART and after.hour - before.hour <= _QUICKEST_SWING:
            warmer.add(entry)
    if len(warmer) == 1:  # One leap alone is a fault, and not a second probe.
        warmer.clear()
    # A probe that is read less often shows as dips, and all between two dips is the other's.
    dips = [at for at in range(len(log)) if _is_dip(log, at)]
    for first, second in pairwise(dips):
        if log[second].hour - log[first].hour <= settings.maturity_gap:
            warmer.update(log[first + 1 : second])
    # The warmer probe may also have been read just before the other's first, or after its last.
    ends = ((log[0], log[1], log[2]), (log[-1], log[-2], log[-3])) if len(log) > 2 else ()
    for end, cold, inner in ends:
        if inner in warmer and cold not in warmer and end.degrees - cold.degrees > _PROBES_APART:
            warmer.add(end)
    return warmer


def _is_dip(log: Sequence[LogEntry], at: int) -> bool:
    neighbours = [*log[max(at - 1, 0) : at], *log[at + 1 : at + 2]]
    return all(other.degrees - log[at].degrees > _PROBES_APART for other in neighbours)


def _find_stuck_entries(log: Sequence[LogEntry], settings: Settings) -> Iterator[LogEntry]:
    """Yield all but the first reading of each long run of one figure."""
    for _, alike in groupby(log, key=lambda entry: entry.degrees):
        run = list(alike)
        hours = run[-1].hour - run[0].hour
        if settings.probe_stuck and len(run) >= _FEWEST_STUCK and hours > settings.probe_stuck:
            yield from run[1:]


def _find_sound_entries(log: Sequence[LogEntry], settings: Settings) -> list[LogEntry]:
    """Return the readings that are neither too hot nor a sudden jump.

    After a jump, the probe is trusted again only when it is back near its last sound reading.
    """
    leap = settings.probe_leap
    possible = [entry for entry in log if not _is_too_hot(entry, settings)]
    if leap is None:
        return possible
    sound = possible[:1]
    for previous, entry in pairwise(possible):
        last = sound[-1]
        hours = entry.hour - previous.hour
        has_leapt = previous is not last and hours <= settings.maturity_gap
        if not exceeds(
            abs(entry.degrees - last.degrees), leap * (1 if has_leapt else max(hours, 1))
        ):
            sound.append(entry)
        elif entry.degrees < last.degrees and all(one.degrees == last.degrees for one in sound):
            sound = [entry]  # It was stuck from the start.
    return sound


def check_log(log: Sequence[LogEntry], rules: Rules) -> list[Check]:
    """Return a check for a stuck probe, and one for all the other faulty readings."""
    stuck = [entry for entry in log if entry.stuck]
    faulty = [entry for entry in log if entry.faulty and not entry.stuck]
    return [*_stuck_checks(stuck, rules), *_fault_checks(faulty, rules)]


def _stuck_checks(stuck: Sequence[LogEntry], rules: Rules) -> list[Check]:
    if not stuck:
        return []
    degrees = stuck[0].degrees
    message = (
        f"The probe kept reading {rules.show(degrees, TEMPERATURE)} from {stuck[0].date}, so it "
        "may be stuck and earns no maturity from then: break field-cured specimens."
    )
    clause = rules.source_of("probe_stuck")
    return [Check("stuck_probe", INCOMPLETE, message, clause, degrees, None, TEMPERATURE)]


def _fault_checks(faulty: Sequence[LogEntry], rules: Rules) -> list[Check]:
    """Return a watch for the readings that concrete could not have given, if there are any."""
    if not faulty:
        return []
    first = faulty[0]
    message = (
        f"The probe read {rules.show(first.degrees, TEMPERATURE)} at {first.date}: too hot or too "
        f"sudden for concrete. No maturity is counted for {format_count(len(faulty), 'reading')}: "
        "check the probe."
    )
    return [
        Check("temperature_log", WATCH, message, PROJECT_SETTING, first.degrees, None, TEMPERATURE)
    ]
