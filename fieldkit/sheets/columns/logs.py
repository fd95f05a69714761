"""Finds a logger's columns: its probes, the channel of a series, and the time of day."""

import re

from fieldkit.sheets.columns.facts import UNIT_WORDS
from fieldkit.sheets.columns.headers import BY_LABEL, BY_SYNONYM, CHOSEN, Match, header_key
from fieldkit.sheets.columns.matching import Matches, most_exact
from fieldkit.sheets.columns.units import find_temperature_scale
from fieldkit.sheets.columns.vocabulary import WORDS, words_of
from fieldkit.sheets.columns.wording import TIME_ZONE
from fieldkit.sheets.files.grid import cell_at
from fieldkit.sheets.layout import AS_CHOSEN, TIME, SheetLayout
from fieldkit.units.dates import is_clock_time

_PROBE_WORDS = words_of(WORDS["logs"]["probe"])
_DERIVED_WORDS = words_of(" ".join(WORDS["never_read"].values())) - _PROBE_WORDS
_SAMPLING_WORDS = words_of(WORDS["logs"]["sampling"])


def add_probes(layout: SheetLayout, matches: Matches) -> Matches:
    """Return the matches with one for each probe of a temperature log. Each gives a reading."""
    spec = layout.cls.fields["temperature"]
    named = {at: match for at, match in matches.items() if match.field is spec}
    probes = {at: match for at, match in named.items() if match.rank == CHOSEN}
    if not probes:
        probes = {at: named[at] for at in most_exact(named)} if named else {}
        for at in _find_other_probes(layout, matches, is_named=bool(named)):
            scale = find_temperature_scale(layout.headers[at])
            probes[at] = Match(spec, scale, BY_SYNONYM, is_declared=False)
            layout.not_read.pop(at, None)
    if len(probes) > 1:
        probes = {at: match._replace(step=str(at + 1)) for at, match in probes.items()}
    return {**matches, **probes}


def _find_other_probes(layout: SheetLayout, matches: Matches, is_named: bool) -> list[int]:
    """Return the unmatched columns that are probes. If one `is_named`, only the plainest count."""
    other_words = words_of(f"{layout.vocabulary.other} {layout.vocabulary.harmless}")
    probes: list[int] = []
    sampled: list[int] = []  # Such as "Temp_C_Avg", which beside probes would be their mean.
    for at, header in enumerate(layout.headers):
        words = words_of(re.sub(r"\d", " ", header[:200]))
        is_taken = at in matches or layout.not_read.get(at) == AS_CHOSEN
        if is_taken or words & other_words or not re.search(r"\d", str(layout.cells_below(at))):
            continue
        has_unit_beside = words_of(str(cell_at(layout.headers, at + 1))) & UNIT_WORDS
        unit = str(layout.cell(layout.first_row + 1, at + 1 if has_unit_beside else at))
        is_temperature = "temperature" in words or find_temperature_scale(f"{header} ({unit})")
        is_plain = header[:1].isalpha() and words <= _PROBE_WORDS and words != {"no"}
        is_bare_channel = is_plain and not unit.strip("%").isalpha()
        if words & _DERIVED_WORDS:
            if is_temperature and words & _DERIVED_WORDS <= _SAMPLING_WORDS:
                sampled.append(at)
        elif (is_temperature and is_plain) if is_named else (is_temperature or is_bare_channel):
            probes.append(at)
    return probes if probes or is_named else sampled


def match_channel(layout: SheetLayout) -> None:
    """Take the column that is headed with the series' own name for its values."""
    # A channel such as "Gap_Lower" is no limit.
    layout.not_read = {at: w for at, w in layout.not_read.items() if w not in WORDS["never_read"]}
    series = header_key(layout.options.fixed.get("series", ""))
    for at, header in layout.unknown.items():
        label, _, unit = header.partition("(")
        if series and series in map(header_key, (header, label)) and not layout.gives("value"):
            layout.columns[at] = Match(layout.cls.fields["value"], unit.strip(") "), BY_LABEL)


def match_time_column(layout: SheetLayout) -> None:
    """Find a column headed "Time". Times of day join the date, and whole dates serve as it."""
    date = layout.cls.fields.get("date")
    if not date or (layout.gives("date") and not layout.header_of("date")):
        return
    for at, header in layout.unread.items():
        label = TIME_ZONE.sub("", header)
        if layout.vocabulary.logged:
            label = re.sub(WORDS["logs"]["about_time"], "", label, flags=re.IGNORECASE)
        if header_key(label) != "time" or layout.not_read.get(at) == AS_CHOSEN:
            continue
        cells = layout.cells_below(at)
        clocks = {cell for cell in cells if is_clock_time(str(cell))}
        may_hold_others = layout.vocabulary.logged or not layout.is_tidy
        if not (clocks or layout.header_of("date")):
            layout.columns[at] = Match(date, rank=BY_SYNONYM, is_declared=False)
        elif clocks and (clocks == cells or may_hold_others) and layout.header_of("date"):
            layout.companions[at] = TIME
            layout.not_read.pop(at, None)
