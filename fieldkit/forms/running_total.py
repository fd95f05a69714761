"""The tendon's total at each row of ram readings. A row's figures use no later row."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.stressing.expected import PullOutcome, deviation
from fieldkit.stressing.pull_checks import flags_raised
from fieldkit.stressing.pulls import Reading


class RunningTotal(NamedTuple):
    """All the ends' movement since their datums, in mm."""

    moved: float
    expected: float  # At the gauges that were read.
    zero_corrected: float | None  # Run back in a straight line to no force, as site forms do.
    resolution: float  # What the rounding of the readings alone could add or take away.

    @property
    def deviation(self) -> float | None:
        return deviation(self.moved, self.expected)

    @property
    def is_out(self) -> bool:
        """Whether it is past the first flag, by more than the tape can be read to."""
        is_flagged = any(flags_raised(self.deviation or 0.0).values())
        return is_flagged and abs(self.moved - self.expected) > self.resolution


def running_totals(entry: PullEntry, verdicts: Verdicts) -> dict[int, RunningTotal]:
    """Return the total at each row that every jack has been read at, by the row's number."""
    outcomes = verdicts.round.outcomes if verdicts.round else ()
    typed = set(verdicts.readings.values())
    own = {one.pull.end: one for one in outcomes if one.pull.last in typed}
    if len(own) < len(entry.ends):
        return {}
    first = min(map(outcomes.index, own.values()))
    earlier = () if entry.task.turns[0].strand else outcomes[:first]
    totals = {}
    for row in sorted({int(key.split(".")[1]) for key in verdicts.readings}):
        found = (verdicts.readings.get(f"{end}.{row}") for end in entry.ends)
        read = [one for one in found if one and one.reading is not None]
        if len(read) == len(entry.ends) and (total := _total_at(entry, read, own, earlier)):
            totals[row] = total
    return totals


def _total_at(
    entry: PullEntry,
    row: Sequence[Reading],
    own: Mapping[str, PullOutcome],
    earlier: Sequence[PullOutcome],
) -> RunningTotal | None:
    forces = {one.end: own[one.end].jacked.jack.force(one.gauge) for one in row}
    force = sum(forces.values())
    datum = sum(outcome.jacked.datum for outcome in own.values())
    if force <= datum or any(outcome.pull.measured is None for outcome in earlier):
        return None
    moved = sum(_movement_at(reading, own[reading.end]) for reading in row)
    leading = own[row[0].end]
    return RunningTotal(
        moved + sum(outcome.pull.measured or 0.0 for outcome in earlier),
        leading.expected_together(forces) + sum(outcome.expected for outcome in earlier),
        moved * force / (force - datum) if leading.from_slack else None,
        entry.job.rules.show.tape_step * (len(row) + len(earlier)),
    )


def _movement_at(reading: Reading, outcome: PullOutcome) -> float:
    read = [one for one in outcome.pull.readings if one.reading is not None]
    return outcome.pull.travel[read.index(reading)][1]
