"""Figures so far out that they are more likely a slip of the finger than a reading.

A form asks about each once, and saves it if the person insists. Nothing here is a limit, and no
verdict depends on it.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress

from fieldkit.errors import FieldkitError
from fieldkit.forms.band import band_of
from fieldkit.forms.checklist_forms import DEFECT
from fieldkit.forms.grid import key_of
from fieldkit.forms.pull_entry import PullEntry
from fieldkit.grouting.records import Grouting
from fieldkit.maintenance.records import Finding
from fieldkit.rules.check import Check
from fieldkit.schema.names import same_name
from fieldkit.schema.parsing import ParseOptions, parse_value, part_key
from fieldkit.schema.record import Fields, Record, Source
from fieldkit.strength.records import Specimen
from fieldkit.stressing.odd_points import TIMES_OUT, find_odd_points
from fieldkit.stressing.pulls import Pull, Reading
from fieldkit.units.dates import day_text

# The usual span of each figure in base units, by the name of its field.
_USUAL = {
    "strength": (5, 100),
    "temperature": (-25, 80),
    "grout_temperature": (3, 50),
    "mixing_temperature": (3, 50),
    "member_temperature": (-25, 60),
    "peak_pressure": (0.1, 3),
    "hold_pressure": (0.1, 3),
    "volume": (1, 5000),
    "slip": (0, 50),
    "crack_width": (0, 10),
    "anchor_set": (0, 25),
    "mu": (0, 0.6),
    "specified_transfer_strength": (10, 80),
}
_USUAL_WATER_CEMENT = (0.2, 1.0)


def _is_far_from(value: float, expected: float) -> bool:
    return not expected / TIMES_OUT <= value <= expected * TIMES_OUT


def unlikely_fields(record: Fields, checks: Iterable[Check]) -> Iterator[str]:
    """Yield the name of each field of a record whose figure is unlikely."""
    values = record.values()
    for name, (low, high) in _USUAL.items():
        if name in values and not low <= values[name] <= high:
            yield name
    low, high = _USUAL["strength"]
    if isinstance(record, Specimen) and not (record.strength or low <= record.result <= high):
        yield "load"
    yield from (part_key("points", *place) for place in find_odd_points(record))
    for check in checks:
        if check.value is None:
            continue
        low, high = _USUAL_WATER_CEMENT
        if check.id == "water_cement" and not low <= check.value <= high:
            yield from ("cement", "water")
        elif check.id == "lift_off" and _is_far_from(1 + check.value / 100, 1):
            yield "gauge"


def unlikely_defects(typed: Mapping[str, str], options: ParseOptions) -> Iterator[str]:
    """Yield the key of each unlikely size that an inspection gives for a known defect."""
    for key, text in typed.items():
        name = key.rpartition(":")[2]
        if key.startswith(DEFECT) and name in _USUAL and text.strip():
            with suppress(ValueError, FieldkitError):  # Saving says what is wrong with it.
                low, high = _USUAL[name]
                if not low <= parse_value(Finding.fields[name], text, options) <= high:
                    yield key


def repeats_a_duct(record: Record, source: Source) -> bool:
    """Return whether a duct already has a record from this batch and day."""
    if not isinstance(record, Grouting):
        return False
    return any(
        same_name(one.tendon, record.tendon)
        and same_name(one.batch, record.batch)
        and day_text(one.date) == day_text(record.date)
        for one in source.load(Grouting, record.member)
    )


def unlikely_readings(entry: PullEntry, typed: Mapping[str, str]) -> list[str]:
    """Return the keys of a pull's unlikely gauges or, if they are sound, its unlikely readings."""
    verdicts = entry.verdicts(typed)
    last = len(entry.rows(typed)) - 1
    gauges = []
    for place, reading in verdicts.readings.items():
        target = entry.target(reading.end, typed).gauge
        # An early stage is meant to be low.
        is_judged = place.endswith(f".{last}") or reading.gauge > target
        if target and is_judged and _is_far_from(reading.gauge, target):
            gauges.append(f"{place}.gauge")
    if gauges or not verdicts.round:
        return gauges
    band = band_of(entry, typed)
    places = {reading: place for place, reading in verdicts.readings.items()}
    own = [one for one in verdicts.round.outcomes if one.pull.last in places]
    whole = _blur(entry, band.total)
    keys = []
    for outcome in own:
        for reading, moved in _movements(outcome.pull, entry.by_ram):
            if reading in places and not -whole / TIMES_OUT <= moved <= whole * TIMES_OUT:
                keys.append(f"{places[reading]}.reading")
    # A second end or a top-up may barely move, so only a pull from slack can be too short.
    from_slack = (one.pull.measured for one in own if one.from_slack)
    measured = [length for length in from_slack if length is not None]
    if not keys and measured and sum(measured) < _blur(entry, band.elongation) / TIMES_OUT:
        return [key_of(one.pull.end, last, "reading") for one in own]
    return keys


def _movements(pull: Pull, by_ram: bool) -> Iterator[tuple[Reading, float]]:
    """Yield each reading of a pull with how far the steel had moved by then."""
    read = (one for one in pull.readings if one.reading is not None)
    for reading, (_, travel) in zip(read, pull.travel, strict=True):
        yield reading, travel if by_ram else reading.reading or 0.0


def _blur(entry: PullEntry, length: float) -> float:
    """Round a hidden target to a power of two, so that trying figures cannot find it."""
    return length if entry.shows_target or length <= 0 else 2.0 ** round(math.log2(length))
