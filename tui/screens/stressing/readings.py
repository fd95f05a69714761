"""The middle of the jack screen: where the readings are typed, and the verdict on them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from rich.text import Text

from fieldkit.forms.going_on import describe_going_on
from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.forms.running_total import RunningTotal, running_totals
from fieldkit.pages.findings import checks_to_show
from fieldkit.rules.check import FAIL, PASS, WATCH
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.record import Field
from fieldkit.stressing.pull_checks import flags_raised, format_deviation
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dimensions import SHORT
from fieldkit.units.display import Display, format_significant
from tui.widgets.form import Line, Slot
from tui.widgets.text_widget import caution_text, fit_text, plain, verdict_text
from tui.widgets.tolerance_bar import tolerance_lines

LABEL = 23
# The widths of the grid's columns. With two jacks they fill a line of 80.
_ROW_NAME = 8
_AIM = 7
_PAIRED_FIELD = 7
_SINGLE_FIELD = 16
_TOTALS = {"Total": 9, "Out by": 8, "From 0": 8}


def _spec(name: str, help: str = "", label: str = "") -> Field:
    spec = Reading.fields[name]
    return replace(spec, help=help or spec.help, label=label or spec.label)


_GAUGE = _spec("gauge", "What the gauge really showed, even if it is not the target.")
_STEP_GAUGE = _spec("gauge", "What the gauge showed. Space confirms that it showed the target.")
_MARK = _spec("reading", "From the paint mark, after seating.", "elongation")
_TOTAL = _spec("reading", "From zero, before seating, without the jack's length.", "elongation")
_RAM = _spec("reading", "Piston travel or tail length. Leave a stage blank if it was not read.")
_AFTER = {
    "draw_in": _spec("draw_in", "Wedge movement at the dead end, if it was measured."),
    "seated_reading": _spec("seated_reading", "It gives the measured anchor set.", "seated tail"),
}


def mark_lines(entry: PullEntry, offered: Mapping[str, str]) -> Iterator[Line]:
    """Yield a gauge and an elongation field for each end, with the gauge that Space confirms."""
    unit = entry.job.rules.show.unit(SHORT)
    spec = _TOTAL if entry.crew.method == "total" else _MARK
    for end in entry.ends:
        side = f" {end}" if len(entry.ends) > 1 else ""
        gauge = f"Gauge{side} ({entry.jack(end).gauge_unit})*"
        key = f"{end}.0.gauge"
        offer = [plain(f" Space: {offered[key]}", "faint")] if key in offered else []
        yield [fit_text(plain(gauge, "bold"), LABEL), Slot(key, _GAUGE, 14), *offer]
        label = plain(f"Elongation{side} ({unit})*", "bold")
        yield [fit_text(label, LABEL), Slot(f"{end}.0.reading", spec, 14)]


def ram_lines(entry: PullEntry, typed: Mapping[str, str], verdicts: Verdicts) -> Iterator[Line]:
    """Yield a row of fields for each stage, with two jacks side by side and then their total."""
    ends = entry.ends
    width = _PAIRED_FIELD if len(ends) > 1 else _SINGLE_FIELD
    yield _ram_heading(entry, width)
    stops = {end: entry.stops(end, typed) for end in ends}
    totals = running_totals(entry, verdicts)
    for row, name in enumerate(_row_names(entry, typed)):
        line: list[Text | Slot] = [fit_text(plain(name), _ROW_NAME)]
        for end in ends:
            stop = stops[end][row]
            line += [fit_text(plain(format_significant(stop.gauge) if stop else "", "bold"), _AIM)]
            line += [Slot(f"{end}.{row}.gauge", _STEP_GAUGE, width), Text(" ")]
            line += [Slot(f"{end}.{row}.reading", _RAM, width), Text(" ")]
        keys = (f"{end}.{row}" for end in ends)
        if any(typed.get(f"{key}.reading") and not typed.get(f"{key}.gauge") for key in keys):
            line.append(plain("its gauge is needed", "fail"))
        elif row in totals:
            total = totals[row] if entry.shows_target else totals[row]._replace(expected=0.0)
            line += map(fit_text, _total_cells(total, entry.job.rules.show), _TOTALS.values())
        elif not row:
            line.append(plain("datum", "faint"))
        yield line
    for name, spec in _AFTER.items():
        if name == "seated_reading" or entry.tendon.ends != "both":
            line = [fit_text(plain(spec.label.capitalize()), _ROW_NAME + _AIM + width + 1)]
            for end in ends:
                line += [Slot(f"{end}.{name}", spec, width), Text(" " * (_AIM + width + 2))]
            yield line[:-1]


def _ram_heading(entry: PullEntry, width: int) -> Line:
    """Return the headings of the columns of gauges, readings and totals."""
    unit = entry.job.rules.show.unit(SHORT)
    cells = [("", _ROW_NAME)]
    for end in entry.ends:
        gauge_unit = entry.jack(end).gauge_unit
        labels = ("Target", f"Gauge ({gauge_unit})", f"Reading ({unit})")
        if len(entry.ends) > 1:
            labels = (f"Jack {end}", gauge_unit, unit)
        cells += zip(labels, (_AIM, width + 1, width + 1), strict=True)
    cells += _TOTALS.items()
    return [fit_text(plain(word, "bold"), size) for word, size in cells]


def _row_names(entry: PullEntry, typed: Mapping[str, str]) -> Iterator[str]:
    """Yield each row's share of the force, or what else it is. A star marks one that is needed."""
    strokes = [row.stroke for row in entry.rows(typed)]
    last = len(strokes) - 1
    stops = zip(*(entry.stops(end, typed) for end in entry.ends), strict=True)
    for row, of_ends in enumerate(stops):
        stop = next(filter(None, of_ends), None)
        if row == last and entry.target(entry.ends[0], typed).overstress:
            yield "eased*"
        elif row and strokes[row] > strokes[row - 1]:
            yield "re-grip*"
        else:
            yield (f"{stop.share:.0f}%" if stop else "stage") + "*" * (row in (0, last))


def _total_cells(total: RunningTotal, show: Display) -> list[Text]:
    """Return a row's total, its deviation and its zero-corrected figure."""
    percent = "" if total.deviation is None else format_deviation(total.deviation)
    corrected = "" if total.zero_corrected is None else show.tape(total.zero_corrected)
    return [
        plain(show.tape(total.moved), "bold"),
        plain(f"{percent}!", "watch") if total.is_out else plain(percent),
        plain(corrected),
    ]


def verdict_lines(
    entry: PullEntry, verdicts: Verdicts, likeliest: str, width: int, tall: bool
) -> Iterator[Text]:
    """Yield the verdict on what is typed, and any check that did not pass."""
    done = verdicts.round
    flag = verdicts.flag
    if not done:
        return
    known = {(check.id, check.verdict) for check in entry.holds}
    checks = [one for one in checks_to_show(done.checks) if (one.id, one.verdict) not in known]
    if not verdicts.finished:
        urgent = ("jacking_stress", "past_total") if entry.shows_target else ("jacking_stress",)
        checks = [one for one in checks if one.id in urgent]
    elif not (entry.shows_target and flag):
        if entry.shows_target:
            yield from _unjudged_ends(entry, verdicts)
        checks = [one for one in checks if one.id != "first_end" and one.end in entry.ends]
    else:
        checks = [one for one in checks if one.message != flag.message]
        # A small screen may cut the last lines off, and overstressed steel is the most urgent.
        checks.sort(key=lambda one: (one.id, one.verdict) != ("jacking_stress", FAIL))
        yield from banner_lines(entry, verdicts, width, tall)
        if advice := describe_going_on(entry, verdicts):
            yield caution_text(advice)
        yield from (verdict_text(check.verdict, check.message) for check in checks)
        if likeliest and flag.verdict >= WATCH:
            yield Text.assemble(("Likely: ", "bold"), plain(f"{likeliest}. F3 says why."))
        yield plain(flag.message, "faint")
        return
    yield from (verdict_text(check.verdict, check.message) for check in checks)


def _unjudged_ends(entry: PullEntry, verdicts: Verdicts) -> Iterator[Text]:
    """Yield each end's movement, for a pull whose total cannot be judged yet."""
    assert verdicts.round
    show = entry.job.rules.show
    for outcome in verdicts.round.outcomes:
        pull = outcome.pull
        if pull.last in verdicts.readings.values() and pull.measured is not None:
            moved = show(pull.measured, SHORT)
            due = show(outcome.expected, SHORT)
            yield plain(f"End {pull.end} {moved} against {due} expected. Only the total is judged.")
    if not verdicts.round.outcomes:
        yield from (verdict_text(check.verdict, check.message) for check in verdicts.round.checks)


def saved_message(entry: PullEntry, saved: Verdicts, at_the_jack: bool) -> str:
    """Return what to say of a pull just saved. The record's verdict is put before it."""
    assert saved.round
    flag = saved.flag
    told = f"Saved {entry.tendon.tendon}"
    if flag and flag.value is not None:
        told += f": elongation {format_deviation(flag.value)}"
        told += f", {flag.verdict.word}" * (flag.verdict not in (PASS, saved.round.verdict))
    if flag and flag.verdict == WATCH:
        return f"{told}. Read it again."
    # What stands under the next tendon's targets need not be said twice.
    known = {check.message for check in (*(entry.holds if at_the_jack else ()), flag) if check}
    problems = [one.message for one in checks_to_show(saved.round.checks) if one.verdict > WATCH]
    return " ".join([f"{told}.", *[one for one in problems if one not in known][:1]])


def banner_lines(entry: PullEntry, verdicts: Verdicts, width: int, tall: bool) -> Iterator[Text]:
    """Yield the whole record's verdict with the elongation's flags, then the tolerance bar."""
    done = verdicts.round
    flag = verdicts.flag
    assert done
    verdict = done.verdict
    words = list[str]()
    if flag and flag.value is not None:
        limit = flag.limit or elongation_flags()[-1]
        words.append(format_deviation(flag.value, limit))
        words += [
            f"{size:g}% flag: {'OVER' if raised else 'within'}"
            for size, raised in flags_raised(flag.value).items()
        ]
    role = beside = f"{verdict.word}.banner"
    told = "  ".join(words)
    mark = f" {verdict.mark}  "
    if flag and flag.verdict != verdict:  # It has its own colour, but never the word PASS.
        own = flag.verdict.mark if flag.verdict else "✓"
        told = f"Elongation {own} {told}"
        beside = flag.verdict.word
        cause = next(one.label for one in done.checks if one.verdict == verdict)
        if len(f"{mark} {cause}. {told}") <= width:
            told = f"{cause}. {told}"
    for left, flags in (("", ""), (mark, told), ("", "")) if tall else ((mark, told),):
        rest = fit_text(plain(f" {flags}"), width - len(mark))
        yield Text.assemble((left.ljust(len(mark)), role), Text.assemble(rest, style=beside))
    if flag and flag.value is not None:
        yield from tolerance_lines(flag.value, limit, _describe_reading(entry, verdicts), width)


def _describe_reading(entry: PullEntry, verdicts: Verdicts) -> str:
    """Return the marker's label, such as "147 mm, 9.3% short"."""
    done = verdicts.round
    flag = verdicts.flag
    show = entry.job.rules.show
    assert done and flag and flag.value is not None
    own = (pull for pull in done.pulls if pull.last in verdicts.readings.values())
    moved = f"{show.tape(sum(pull.measured or 0.0 for pull in own))} {show.unit(SHORT)}"
    size = format_deviation(flag.value, flag.limit or elongation_flags()[-1]).lstrip("+-")
    side = "short" if flag.value < 0 else "long"
    is_part = flag.id == "elongation" and len(done.pulls) > len(entry.ends)
    return f"{moved}, {'total ' * is_part}{size} {side}" if abs(flag.value) >= 0.05 else moved
