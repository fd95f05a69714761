"""The middle of the jack screen: where the readings are typed, and the verdict on them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from rich.text import Text

from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.pages.findings import checks_to_show
from fieldkit.rules.check import FAIL, PASS, WATCH
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.record import Field
from fieldkit.stressing.expected import deviation
from fieldkit.stressing.pull_checks import flags_raised, format_deviation
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dimensions import SHORT
from fieldkit.units.display import format_significant
from tui.widgets.form import Line, Slot
from tui.widgets.text_widget import fit_text, plain, verdict_text
from tui.widgets.tolerance_bar import tolerance_lines

LABEL = 23


def _spec(name: str, help: str = "", label: str = "") -> Field:
    spec = Reading.fields[name]
    return replace(spec, help=help or spec.help, label=label or spec.label)


_GAUGE = _spec("gauge", "What the gauge really showed, even if it is not the target.")
_MARK = _spec("reading", "From the paint mark, after seating.", "elongation")
_TOTAL = _spec("reading", "From zero, before seating, without the jack's length.", "elongation")
_RAM = _spec("reading", "Piston travel or tail length. Leave a stage blank if it was not read.")
_AFTER = {
    "draw_in": _spec("draw_in", "Wedge movement at the dead end, if it was measured."),
    "seated_reading": _spec("seated_reading", "It gives the measured anchor set.", "seated tail"),
}


def mark_lines(entry: PullEntry) -> Iterator[Line]:
    """Yield a gauge and an elongation field for each end."""
    unit = entry.job.rules.show.unit(SHORT)
    spec = _TOTAL if entry.crew.method == "total" else _MARK
    for end in entry.ends:
        side = f" {end}" if len(entry.ends) > 1 else ""
        gauge = f"Gauge{side} ({entry.jack(end).gauge_unit})*"
        yield [fit_text(plain(gauge, "bold"), LABEL), Slot(f"{end}.0.gauge", _GAUGE, 14)]
        label = plain(f"Elongation{side} ({unit})*", "bold")
        yield [fit_text(label, LABEL), Slot(f"{end}.0.reading", spec, 14)]


def ram_lines(entry: PullEntry, typed: Mapping[str, str], verdicts: Verdicts) -> Iterator[Line]:
    """Yield a row of fields for each stage, with two jacks side by side."""
    show, ends = entry.job.rules.show, entry.ends
    strokes = [row.stroke for row in entry.rows(typed)]
    paired = len(ends) > 1
    target_width, width, running_width = (7, 9, 8) if paired else (8, 16, 28)
    heading = [fit_text(Text(), 8)]
    for end in ends:
        unit, side = entry.jack(end).gauge_unit, f"{end} " if paired else ""
        labels = (f"{side}{unit}", f"{side}{show.unit(SHORT)}")
        labels = labels if paired else (f"Gauge ({unit})", f"Reading ({labels[1]})")
        sizes = (target_width, width + 1, width + 1, running_width)
        words = zip(("Target", *labels, "So far"), sizes, strict=True)
        heading += [fit_text(plain(word, "bold"), size) for word, size in words]
    yield heading
    stops = {end: entry.stops(end, typed) for end in ends}
    running = _running_deviations(entry, verdicts, brief=paired)
    for row, stroke in enumerate(strokes):
        stop, regripped = stops[ends[0]][row], row and stroke > strokes[row - 1]
        name = "re-grip" if regripped else f"{stop.share:.0f}%" if stop else "stage"
        if row == len(strokes) - 1 and entry.target(ends[0], typed).overstress:
            name = "eased"
        is_needed = row in (0, len(strokes) - 1) or regripped
        line: list[Text | Slot] = [fit_text(plain(name + "*" * bool(is_needed)), 8)]
        for end in ends:
            own = stops[end][row]
            line += [
                fit_text(plain(format_significant(own.gauge) if own else "", "bold"), target_width)
            ]
            line += [Slot(f"{end}.{row}.gauge", _GAUGE, width), Text(" ")]
            line += [Slot(f"{end}.{row}.reading", _RAM, width), Text(" ")]
            so_far = running.get(f"{end}.{row}", Text("" if row else "datum", "faint"))
            if typed.get(f"{end}.{row}.reading") and not typed.get(f"{end}.{row}.gauge"):
                so_far = plain("gauge?" if paired else "its gauge is needed", "fail")
            line.append(fit_text(so_far, running_width))
        yield line
    for name, spec in _AFTER.items():
        if name == "seated_reading" or entry.tendon.ends != "both":
            line = [fit_text(plain(spec.label.capitalize()), 8 + target_width + width + 1)]
            for end in ends:
                line += [Slot(f"{end}.{name}", spec, width)]
                line += [Text(" " * (running_width + target_width + width + 2))]
            yield line[:-1]


def _running_deviations(entry: PullEntry, verdicts: Verdicts, brief: bool) -> dict[str, Text]:
    """Return each stage's movement against what its gauge should give, by row."""
    show, found = entry.job.rules.show, {}
    keys = {reading: key for key, reading in verdicts.readings.items()}
    for outcome in verdicts.round.outcomes if verdicts.round and entry.shows_target else ():
        read = [one for one in outcome.pull.readings if one.reading is not None]
        for reading, (_, moved, due) in zip(read, outcome.stages(), strict=False):
            if reading in keys and due > 0:
                # A second end may barely move, so a percentage of it would only alarm.
                percent = deviation(moved, due) if outcome.from_slack else None
                over = percent is not None and any(flags_raised(percent).values())
                told = "" if percent is None else format_deviation(percent) + ("!" if over else "")
                amounts = f"{show.tape(moved)} of {show.tape(due)}"
                told = (told or amounts) if brief else f"{amounts}  {told}"
                found[keys[reading]] = plain(told, "watch" if over else "")
    return found


def verdict_lines(
    entry: PullEntry, verdicts: Verdicts, likeliest: str, width: int, tall: bool
) -> Iterator[Text]:
    """Yield the verdict on what is typed, and any check that did not pass."""
    done, flag = verdicts.round, verdicts.flag
    if not done:
        return
    known = {(check.id, check.verdict) for check in entry.holds}
    checks = [one for one in checks_to_show(done.checks) if (one.id, one.verdict) not in known]
    if not verdicts.finished:
        checks = [one for one in checks if one.id == "jacking_stress"]
    elif not (entry.shows_target and flag):
        if entry.shows_target:
            yield from _unjudged_ends(entry, verdicts)
        checks = [one for one in checks if one.end and one.id != "first_end"]
        checks = [one for one in checks if one.end in entry.ends]
    else:
        checks = [one for one in checks if one.message != flag.message]
        # A small screen may cut the last lines off, and overstressed steel is the most urgent.
        checks.sort(key=lambda one: (one.id, one.verdict) != ("jacking_stress", FAIL))
        yield from banner_lines(entry, verdicts, width, tall)
        yield from (verdict_text(check.verdict, check.message) for check in checks)
        if likeliest and flag.verdict >= WATCH:
            yield Text.assemble(("Likely: ", "bold"), plain(f"{likeliest}. F3 says why."))
        yield plain(flag.message, "faint")
        return
    yield from (verdict_text(check.verdict, check.message) for check in checks)


def _unjudged_ends(entry: PullEntry, verdicts: Verdicts) -> Iterator[Text]:
    assert verdicts.round
    show = entry.job.rules.show
    for outcome in verdicts.round.outcomes:
        pull = outcome.pull
        if pull.last in verdicts.readings.values() and pull.measured is not None:
            moved, due = show(pull.measured, SHORT), show(outcome.expected, SHORT)
            yield plain(f"End {pull.end} {moved} against {due} expected. Only the total is judged.")
    if not verdicts.round.outcomes:
        yield from (verdict_text(check.verdict, check.message) for check in verdicts.round.checks)


def saved_message(entry: PullEntry, saved: Verdicts, at_the_jack: bool) -> str:
    """Return what to say of a pull just saved. The record's verdict is put before it."""
    assert saved.round
    flag, told = saved.flag, f"Saved {entry.tendon.tendon}"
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
    done, flag = verdicts.round, verdicts.flag
    assert done
    verdict, words = done.verdict, list[str]()
    if flag and flag.value is not None:
        limit = flag.limit or elongation_flags()[-1]
        words.append(format_deviation(flag.value, limit))
        words += [
            f"{size:g}% flag: {'OVER' if raised else 'within'}"
            for size, raised in flags_raised(flag.value).items()
        ]
    role = beside = f"{verdict.word}.banner"
    told, mark = "  ".join(words), f" {verdict.mark}  "
    if flag and flag.verdict != verdict:  # It has its own colour, but never the word PASS.
        own = flag.verdict.mark if flag.verdict else "✓"
        told, beside = f"Elongation {own} {told}", flag.verdict.word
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
    done, flag, show = verdicts.round, verdicts.flag, entry.job.rules.show
    assert done and flag and flag.value is not None
    own = (pull for pull in done.pulls if pull.last in verdicts.readings.values())
    moved = f"{show.tape(sum(pull.measured or 0.0 for pull in own))} {show.unit(SHORT)}"
    size = format_deviation(flag.value, flag.limit or elongation_flags()[-1]).lstrip("+-")
    side = "short" if flag.value < 0 else "long"
    is_part = flag.id == "elongation" and len(done.pulls) > len(entry.ends)
    return f"{moved}, {'total ' * is_part}{size} {side}" if abs(flag.value) >= 0.05 else moved
