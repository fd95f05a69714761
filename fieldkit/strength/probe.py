"""A member's temperature log, with the readings that only a faulty probe could give marked."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from fieldkit.members.records import Temperature
from fieldkit.rules.check import PROJECT_SETTING, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Settings
from fieldkit.schema.names import format_count
from fieldkit.units.dates import days_between
from fieldkit.units.dimensions import TEMPERATURE


class LogEntry(NamedTuple):
    date: str
    hour: float  # Since the first entry.
    degrees: float  # °C.
    faulty: bool = False


def screen_log(readings: Iterable[Temperature], settings: Settings) -> list[LogEntry]:
    """Return timed readings in order, with the faulty ones marked.

    Of several probes read at one time the coldest governs, since it shows the weakest concrete.
    """
    coldest: dict[str, float] = {}
    for reading in readings:
        coldest[reading.date] = min(reading.temperature, coldest.get(reading.date, float("inf")))
    dates = sorted(coldest)
    log = [LogEntry(date, days_between(dates[0], date) * 24, coldest[date]) for date in dates]
    sound = set(_find_sound_entries(log, settings))
    return [entry._replace(faulty=entry not in sound) for entry in log]


def _find_sound_entries(log: Sequence[LogEntry], settings: Settings) -> list[LogEntry]:
    """Return the readings that are neither too hot nor a sudden jump.

    After a jump, the probe is trusted again only when it is back near its last sound reading.
    """
    ceiling, leap = settings.probe_ceiling, settings.probe_leap
    possible = [entry for entry in log if ceiling is None or exceeds(ceiling, entry.degrees)]
    if leap is None:
        return possible
    sound = possible[:1]
    for previous, entry in pairwise(possible):
        last, hours = sound[-1], entry.hour - previous.hour
        has_leapt = previous is not last and hours <= settings.maturity_gap
        if not exceeds(
            abs(entry.degrees - last.degrees), leap * (1 if has_leapt else max(hours, 1))
        ):
            sound.append(entry)
        elif entry.degrees < last.degrees and all(one.degrees == last.degrees for one in sound):
            sound = [entry]  # It was stuck from the start.
    return sound


def check_log(log: Sequence[LogEntry], rules: Rules) -> list[Check]:
    """Return one watch for all the faulty readings, or nothing if there are none."""
    faulty = [entry for entry in log if entry.faulty]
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
