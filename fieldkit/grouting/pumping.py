"""The checks on what was seen and read while a duct was pumped."""

from collections.abc import Iterator

from fieldkit.grouting import batch_checks as checks
from fieldkit.grouting.records import Batch, Grouting
from fieldkit.grouting.vents import with_note
from fieldkit.rules.check import INCOMPLETE, WATCH, Check, exceeds
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.unchecked import no_limit_set
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text, days_between, has_time, is_after

_LONGEST_NIGHT_WORK = 4  # Hours. Times further apart are more likely mistyped.
_OBSERVED = {
    "added_water": (
        "No water was added later.",
        "Water was added to revive it: discard the grout.",
    ),
    "passage": ("The duct passed its test.", "The duct is blocked: clear it."),
    "drained": ("The duct was dry.", "Water stood in the duct: look for frost cracks."),
    "steady_flow": ("Steady flow at the outlet.", "No steady flow at the outlet: keep pumping."),
}


def pumping_checks(grouting: Grouting, batch: Batch, rules: Rules) -> Iterator[Check]:
    """Yield the checks on one batch going into one duct, without those on the hold."""
    yield from _observed_checks(grouting, rules)
    yield checks.grout_temperature_check(grouting.grout_temperature, rules)
    yield from _peak_pressure_checks(grouting, rules)
    yield from _working_time_checks(grouting, batch, rules)
    yield from checks.outlet_checks(grouting, rules)


def _observed_checks(grouting: Grouting, rules: Rules) -> Iterator[Check]:
    """Yield a check for each yes-or-no question that the inspector answered."""
    if grouting.added_water is None:
        clause = rules.clause("added_water")
        yield checks.not_recorded_check("added_water", "whether water was added later", clause)
    good = {
        "added_water": checks.negate(grouting.added_water),
        "passage": grouting.passage,
        "drained": grouting.drained,
        "steady_flow": grouting.steady_flow,
    }
    for id, (if_good, if_bad) in _OBSERVED.items():
        yield from checks.yes_no_checks(id, good[id], rules.clause(id), if_good, if_bad)
    texts = ("No leaks.", "Grout leaked: check that the duct is full.")
    yield from checks.yes_no_checks("leaks", checks.negate(grouting.leaks), "", *texts, WATCH)
    texts = ("No blockage.", with_note("The duct blocked: it may not be full.", grouting))
    yield from checks.yes_no_checks("blocked", checks.negate(grouting.blocked), "", *texts)


def _peak_pressure_checks(grouting: Grouting, rules: Rules) -> Iterator[Check]:
    """Judge the peak pressure if it was read. Its limit is a default, so does not require that."""
    peak = grouting.peak_pressure
    limit = rules.setting("grout_peak_pressure")
    if peak is not None and limit:
        advice = "stop, and look for a blockage or a burst"
        yield rules.at_most("peak_pressure", "Peak pressure", peak, limit, d.PRESSURE, advice)
    elif peak is not None:
        yield no_limit_set("peak_pressure", "peak pressure")
    held = grouting.hold_pressure
    if held and limit and exceeds(held, max(limit.value, peak or 0.0)):
        advice = "check the figure and its unit"
        yield rules.at_most(
            "peak_pressure", "Hold pressure", held, limit, d.PRESSURE, advice, WATCH
        )


def hold_checks(grouting: Grouting, is_last: bool, rules: Rules) -> Iterator[Check]:
    """Judge the hold. It is asked of a filling's last batch, and judged on others if given."""
    for id, dimension in (("hold_pressure", d.PRESSURE), ("hold_time", d.SECONDS)):
        value = getattr(grouting, id)
        what = id.replace("_", " ")
        if is_last or value:
            yield from checks.setting_checks(
                id, what, value, dimension, "hold again", rules, least=f"grout_{id}"
            )


def minutes_since_mixing(batch: Batch, when: str) -> float | None:
    """Return a batch's age at a time, or None if the times do not give it."""
    if not (has_time(batch.mixed) and has_time(when)) or _is_out_of_order(batch.mixed, when):
        return None
    return (days_between(batch.mixed, when) + _passes_midnight(batch.mixed, when)) * 1440


def _passes_midnight(first: str, second: str) -> bool:
    """Say whether two times under one date, such as 23:50 and 00:05, have midnight between."""
    is_one_day = day_text(first) == day_text(second)
    return is_one_day and -days_between(first, second) * 24 > 24 - _LONGEST_NIGHT_WORK


def _is_out_of_order(first: str, second: str) -> bool:
    return is_after(first, second) and not _passes_midnight(first, second)


def _working_time_checks(grouting: Grouting, batch: Batch, rules: Rules) -> Iterator[Check]:
    """Judge the time from mixing to the end of pumping or, if that is not given, to its start."""
    began = grouting.began
    ended = grouting.finished if has_time(grouting.finished) else max(began, grouting.date)
    is_misplaced = grouting.started and day_text(grouting.started) != day_text(grouting.date)
    if is_misplaced or _is_out_of_order(began, ended) or _is_out_of_order(batch.mixed, began):
        message = "The times of mixing, starting and finishing are out of order."
        yield Check("times", INCOMPLETE, message)
    minutes = minutes_since_mixing(batch, began if _is_out_of_order(began, ended) else ended)
    what = "time from mixing to " + ("finishing" if has_time(grouting.finished) else "pumping")
    advice = "mix a new batch"
    yield from checks.setting_checks(
        "working_time", what, minutes, d.MINUTES, advice, rules, most="grout_working_time"
    )
