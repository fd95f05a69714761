"""What a crew may do when the elongation is short at the target, if the contract allows more."""

from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.units.dimensions import SHORT
from fieldkit.units.display import format_significant


def describe_going_on(entry: PullEntry, verdicts: Verdicts) -> str:
    """Return how far the gauge may go and the reading to stop at, or "" if it may not go on."""
    done = verdicts.round
    implied = done.check("implied_force") if done else None
    if not (done and implied and implied.verdict and done.measured and done.at_required):
        return ""
    shortfall = done.at_required - done.measured
    own = [pull.last for pull in done.pulls if pull.last in verdicts.readings.values()]
    furthest = [entry.target(last.end, {}).furthest or 0.0 for last in own]
    has_room = any(last.gauge < gauge for last, gauge in zip(own, furthest, strict=True))
    if shortfall <= 0 or not (has_room and all(furthest)):
        return ""
    rules = entry.job.rules
    gauges = " / ".join(dict.fromkeys(map(format_significant, furthest)))
    stops = " / ".join(rules.show.tape((last.reading or 0) + shortfall / len(own)) for last in own)
    return (
        f"Short: the gauge may go on to {gauges} ({rules.source_of('gauge_allowance')}). Stop "
        f"there, or sooner at a reading of {stops} {rules.show.unit(SHORT)}. Then type both again."
    )
