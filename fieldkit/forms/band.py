"""The elongation band at the jack.

It is found by having the pull judged before it is made, so the band on the screen and the verdict
on the saved record cannot part ways.
"""

from collections.abc import Iterator, Mapping

from fieldkit.forms.grid import key_of
from fieldkit.forms.pull_entry import PullEntry
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.targets import Target


def band_of(sitting: PullEntry, typed: Mapping[str, str]) -> Target:
    """For what the tape reads: with two ends, their sum, and before draw-in is taken off."""
    # The size matters only to a restress that does not say whether it was a top-up.
    moved = sum(pull.measured or 0.0 for pull in sitting.task.replacing)
    trial = [one for end in sitting.ends for one in _readings_at_target(sitting, end, typed, moved)]
    done, flag = sitting.own_flag(trial)
    target = sitting.target(sitting.ends[0], typed)
    own = [outcome for outcome in done.outcomes if outcome.pull.last in trial]
    if not own:
        return target._replace(judged=False)
    draw_in = sum(one.draw_in or 0.0 for one in trial)
    judged = own if flag and flag.id == "first_end" else done.outcomes
    others = (outcome.pull for outcome in judged if outcome.pull.last not in trial)
    return target._replace(
        elongation=sum(map(_expected, own)) + draw_in,
        total=sum(outcome.at_required for outcome in judged),
        total_at_gauge=sum(outcome.expected for outcome in judged),
        so_far=sum(pull.measured or 0.0 for pull in others) - draw_in - done.slipped,
        judged=flag is not None,
    )


def _expected(outcome: PullOutcome) -> float:
    """A later pull starts from the force that the earlier ones really left."""
    if outcome.from_slack:
        return outcome.at_required
    return outcome.expected_at(outcome.jacked.required)


def _readings_at_target(
    sitting: PullEntry, end: str, typed: Mapping[str, str], moved: float
) -> Iterator[Reading]:
    """At the target gauge, or once a good gauge has been read, at that one."""
    target, last = sitting.target(end, typed), len(sitting.rows(typed)) - 1

    def as_read(row: int, name: str) -> float | None:
        text = typed.get(key_of(end, row, name), "")
        return sitting.value_of(end, name, text) if text else None

    final, (low, high) = as_read(last, "gauge"), target.gauge_band
    final = final if final is not None and low <= final <= high else target.gauge
    blank = sitting.blank_reading(end).changed(coil=sitting.coil_in(typed))
    if sitting.by_ram:
        datum = as_read(0, "gauge")
        datum = datum if datum is not None and datum < final else target.steps[0].gauge
        yield blank.changed(gauge=datum, reading=0.0)
        peak = as_read(last - 1, "gauge")
        peak = peak if peak is not None and peak > final else target.overstress
        if target.overstress and peak and peak > final:
            yield blank.changed(gauge=peak)
            blank = blank.changed(eased=True)
    yield blank.changed(gauge=final, reading=moved, draw_in=as_read(last, "draw_in"))
