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
from fieldkit.units.dimensions import SHORT


def band_of(entry: PullEntry, typed: Mapping[str, str]) -> Target:
    """Return the target for the tape, in mm: both ends summed, before draw-in is taken off."""
    # The size matters only to a restress that does not say whether it was a top-up.
    moved = sum(pull.measured or 0.0 for pull in entry.task.replacing)
    trial = [one for end in entry.ends for one in _readings_at_target(entry, end, typed, moved)]
    done, flag = entry.own_flag(trial)
    target = entry.target(entry.ends[0], typed)
    own = [outcome for outcome in done.outcomes if outcome.pull.last in trial]
    if not own:
        return target._replace(judged=False)
    draw_in = sum(one.draw_in or 0.0 for one in trial)
    judged = own if flag and flag.id == "first_end" else done.outcomes
    others = (outcome.pull for outcome in judged if outcome.pull.last not in trial)
    # The verdict goes by the gauge that was read, so the figure to expect follows it.
    as_read = _is_off_target(entry, typed)
    return target._replace(
        elongation=sum(one.expected if as_read else _expected(one) for one in own) + draw_in,
        total=sum(outcome.at_required for outcome in judged),
        total_at_gauge=sum(outcome.expected for outcome in judged),
        so_far=sum(pull.measured or 0.0 for pull in others) - draw_in - done.slipped,
        judged=flag is not None and flag.id != "past_total",
        coil=own[0].plan.threading.name,
    )


def _final_gauge(entry: PullEntry, end: str, typed: Mapping[str, str]) -> float:
    """Return the last gauge typed for an end if it is in range, or else the target."""
    target = entry.target(end, typed)
    text = typed.get(key_of(end, len(entry.rows(typed)) - 1, "gauge"), "")
    final = entry.value_of(end, "gauge", text) if text else None
    low, high = target.gauge_band
    is_in_range = final is not None and low <= final <= max(high, target.furthest or 0)
    return final if final is not None and is_in_range else target.gauge


def _is_off_target(entry: PullEntry, typed: Mapping[str, str]) -> bool:
    """Say whether a final gauge in range was typed that is not the target."""
    return any(
        _final_gauge(entry, end, typed) != entry.target(end, typed).gauge for end in entry.ends
    )


def _expected(outcome: PullOutcome) -> float:
    """Return a pull's expected mm. A later pull starts from the force that was really left."""
    if outcome.from_slack:
        return outcome.at_required
    return outcome.expected_at(outcome.jacked.required)


def _readings_at_target(
    entry: PullEntry, end: str, typed: Mapping[str, str], moved: float
) -> Iterator[Reading]:
    """Yield trial readings at the target gauge, or at the typed one if it is in range."""
    target = entry.target(end, typed)
    last = len(entry.rows(typed)) - 1

    def as_read(row: int, name: str) -> float | None:
        text = typed.get(key_of(end, row, name), "")
        return entry.value_of(end, name, text) if text else None

    final = _final_gauge(entry, end, typed)
    blank = entry.blank_reading(end).changed(coil=entry.coil_in(typed))
    if entry.by_ram:
        datum = as_read(0, "gauge")
        datum = datum if datum is not None and datum < final else target.steps[0].gauge
        yield blank.changed(gauge=datum, reading=0.0)
        peak = as_read(last - 1, "gauge")
        peak = peak if peak is not None and peak > final else target.overstress
        if target.overstress and peak and peak > final:
            yield blank.changed(gauge=peak)
            blank = blank.changed(eased=True)
    yield blank.changed(gauge=final, reading=moved, draw_in=as_read(last, "draw_in"))


def explain_expected(entry: PullEntry, typed: Mapping[str, str], band: Target) -> str:
    """Return one line that leads from the tendon's own elongation to what the tape should read."""
    show = entry.job.rules.show
    turn = entry.task.turns[0]
    end = entry.ends[0]
    plan = entry.plan
    target = entry.target(end, typed)
    method = entry.crew.method
    whole = show.tape(sum(map(plan.elongation, entry.ends)))
    expected = show.tape(band.elongation)
    if whole == expected:
        return ""
    is_later = bool(entry.task.top_up) or turn.stage > min(entry.tendon.stages or (100,))
    is_second_end = not is_later and band.so_far > 0
    datum = target.steps[0].share
    if method == "ram" and (gauge := entry.value_of(end, "gauge", typed.get(f"{end}.0.gauge", ""))):
        datum = entry.jack(end).force(gauge) / target.force * 100 if gauge < target.gauge else datum
    length = entry.jack(end).length_in_jack * len(entry.ends)
    in_jack = plan.stretch(plan.force_at(end) * turn.stage / 100 * (1 - datum / 100), length)
    steps = {
        f"its {turn.stage:g}% stage": turn.stage < 100,
        "less earlier pulls": is_later,
        f"less {datum:.0f}% before the datum": method == "ram" and not (is_later or is_second_end),
        "less the initial pull": method == "mark" and plan.initial_force,
        f"less {show.tape(plan.anchor_set * len(entry.ends))} of anchor set": method == "mark"
        and plan.anchor_set,
        f"plus {show.tape(in_jack)} in the jack": method == "ram" and in_jack >= show.tape_step / 2,
        "plus draw-in": any(
            entry.value_of(one, "draw_in", typed.get(f"{one}.draw_in", "")) for one in entry.ends
        ),
        "at the gauge read": _is_off_target(entry, typed),
        "with the bed's slips": plan.bed,
        f"with coil {band.coil}": band.coil != plan.threading.name,
    }
    told = ", ".join(step for step, applies in steps.items() if applies) or "as pulled so far"
    return f"Tendon {whole} {show.unit(SHORT)}, {told}: expect {expected}"
