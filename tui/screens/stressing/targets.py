"""The head of the jack screen: the tendon, its gauge target and its elongation band."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from fieldkit.forms.band import band_of, explain_expected
from fieldkit.forms.pull_entry import PullEntry
from fieldkit.rules.check import PASS, select_flagged
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.names import name_key
from fieldkit.stressing.steel import Coil
from fieldkit.stressing.targets import Target, gauge_target
from fieldkit.units.dates import day_text, today
from fieldkit.units.dimensions import SHORT
from fieldkit.units.display import Display, format_significant
from tui.widgets.big import big, can_be_big, small
from tui.widgets.text_widget import caution_text, fit_text, plain, verdict_text

_GAP = 4
_LONGEST_ABOVE = 28
_WIDE = 100


class _Panel(NamedTuple):
    above: str
    figure: str
    below: str
    role: str = "bold"
    fractions: bool = False
    below_role: str = ""


def target_lines(
    entry: PullEntry, typed: Mapping[str, str], width: int, is_brief: bool
) -> Iterator[Text]:
    """Yield the large figures, then the notes to read before pulling. `is_brief` keeps warnings."""
    targets = [entry.target(end, typed) for end in entry.ends]
    band = band_of(entry, typed)
    panels = [_name(entry), _gauge(entry, targets), _band(entry, band)]
    yield from _head_lines(entry, panels, width)
    if entry.shows_target and not is_brief and (bridge := explain_expected(entry, typed, band)):
        yield plain(bridge)
    if not (band.coil or is_brief) and entry.job.store.has_any(Coil):
        yield fit_text(plain("No coil is named, so E and area are nominal. F4 names one."), width)
    if rival := entry.saved_duplicate:
        by = f" by {rival.last.by}" if rival.last.by else ""
        yield caution_text(f"This pull was saved meanwhile{by}, dated {rival.date}.")
    strong = [one for one in entry.holds if one.id == "strength" and one.verdict == PASS]
    for at, check in enumerate(select_flagged(entry.holds) or ([] if is_brief else strong[:1])):
        opening = "Not cleared to stress. " if check == entry.hold_point else ""
        # Strong concrete is not given the word PASS, which here would read as the pull's.
        line = plain(f"Concrete ✓ {check.message}", "faint")
        if check.verdict:
            line = verdict_text(check.verdict, opening + check.message)
        yield line if check.verdict and not at else fit_text(line, width)
    if entry.plan.initial_force and entry.crew.method == "mark":
        jack = entry.jack(entry.ends[0])
        plan = entry.plan.one_strand() if entry.task.turns[0].strand else entry.plan
        gauge = format_significant(gauge_target(plan, entry.job.rules, jack, plan.initial_force))
        yield plain(f"Make the mark at the initial pull: {gauge} {jack.gauge_unit}.")
    peaks = dict.fromkeys(
        format_significant(target.overstress) for target in targets if target.overstress
    )
    if peaks and not entry.by_ram:
        yield plain(f"Overstress to {' / '.join(peaks)}, then ease to the gauge above and seat.")
    if (date := entry.crew.date) and not entry.task.replacing:
        when = "in the future" if day_text(date) > today().isoformat() else "not now"
        yield caution_text(f"Dated {date}, which is {when}. F9 changes that.")
    for warning in dict.fromkeys(target.warning for target in targets if target.warning):
        yield caution_text(warning)


def _name(entry: PullEntry) -> _Panel:
    """Return the tendon's panel. If it has several pulls, this one's end or stage stands out."""
    task = entry.task
    name = entry.tendon.tendon
    tendons = entry.file.tendons_by_group[name_key(entry.tendon.group)]
    whose = f"{entry.file.name} {entry.tendon.group}".strip()
    place = f"{whose}, {tendons.index(entry.tendon) + 1} of {len(tendons)}"
    one_of_two = len(task.turns) < len(entry.tendon.live_ends)
    usual = task.describe() == f"end {entry.ends[0]}" and not one_of_two
    figure = f"{name} {entry.ends[0]}" if one_of_two and len(name) <= 3 else name
    return _Panel(place, figure, task.describe(), "heading", below_role="" if usual else "chosen")


def _gauge(entry: PullEntry, targets: Sequence[Target]) -> _Panel:
    """Return the gauge target's panel, with a figure for each jack if they differ."""
    units = dict.fromkeys(entry.jack(end).gauge_unit for end in entry.ends)
    gauges = dict.fromkeys(format_significant(target.gauge) for target in targets)
    bands = dict.fromkeys(
        "–".join(map(format_significant, target.gauge_band)) for target in targets
    )
    possible = all(low <= high for low, high in (target.gauge_band for target in targets))
    which = "GAUGE" if len(gauges) == 1 else "GAUGE A / B"
    below = " / ".join(bands) if possible else ""
    return _Panel(f"{which} {' / '.join(units)}", "/".join(gauges), below)


def _band(entry: PullEntry, target: Target) -> _Panel:
    """Return the panel that shows the elongation to expect, and the range that passes."""
    show = entry.job.rules.show
    what = "A + B" if len(entry.ends) > 1 else "MOVEMENT" if entry.by_ram else "ELONGATION"
    heading = f"{what} {show.unit(SHORT)}"
    if not entry.shows_target:
        return _Panel(heading, "?", "hidden until it is saved")
    expected = show.tape(target.elongation)
    if not target.judged:
        return _Panel(heading, expected, "expected; the total is judged", fractions=True)
    inner = elongation_flags()[0]
    below = f"expect {expected}"
    low, high = target.band()
    if not low <= target.elongation <= high:
        below += "; the total needs this"
    elif inner < target.limit:
        below += f", {inner:g}%: {_format_band(target.band(inner=True), show, entry.by_ram)}"
    return _Panel(
        f"{heading}, within {target.limit:g}%",
        _format_band(target.band(), show, entry.by_ram),
        below,
        fractions=True,
    )


def _format_band(band: tuple[float, float], show: Display, by_ram: bool) -> str:
    """Return a band in tape marks, or in decimals if it is too narrow to hold one."""
    if band[1] < 0 and by_ram:
        return "none"  # The pulls before this one have already passed the total's band.
    band = (max(band[0], 0.0), band[1]) if by_ram else band
    (low, high) = show.narrow_to_tape(*band)
    between = " to " if band[0] < 0 else "–"
    if low <= high:
        return show.tape(low) + between + show.tape(high)
    return between.join(show.number(side, SHORT) for side in band)


def _head_lines(entry: PullEntry, panels: Sequence[_Panel], width: int) -> Iterator[Text]:
    """Yield the panels as large as they fit.

    A name that cannot be drawn large gets its own line, since terminals disagree on its width.
    """
    name, *figures = panels
    sizes = (True, False) if width >= _WIDE else (False,)
    for double in sizes if can_be_big(name.figure) else ():
        drawn = [big(one.figure, double, one.fractions) for one in panels]
        if sum(map(_width_of, panels, drawn)) + 2 * _GAP <= width:
            yield from _side_by_side(panels, drawn, width)
            return
    told = plain(f" {entry.tendon.tendon}, {name.below} ", "chosen")
    yield fit_text(Text.assemble(told, " ", plain(name.above)), max(width, told.cell_len))
    for small_ones in range(len(figures) + 1):
        drawn = [
            small(one.figure) if at < small_ones else big(one.figure, False, one.fractions)
            for at, one in enumerate(figures)
        ]
        if sum(cell_len(rows[0]) for rows in drawn) + _GAP <= width:
            break
    yield from _side_by_side(figures, drawn, width)


def _width_of(panel: _Panel, drawn: Sequence[str]) -> int:
    return max(
        cell_len(drawn[0]), min(cell_len(panel.above), _LONGEST_ABOVE), cell_len(panel.below)
    )


def _side_by_side(
    panels: Sequence[_Panel], figures: Sequence[Sequence[str]], width: int
) -> Iterator[Text]:
    """Yield the lines of several panels across the screen, each with its large figure."""
    widths = list(map(_width_of, panels, figures))
    gap = Text(" " * max(min((width - sum(widths)) // (len(panels) - 1), 4 * _GAP), 1))
    columns = [
        [
            plain(panel.above, "bold"),
            *(plain(row, panel.role) for row in figure),
            plain(panel.below, panel.below_role),
        ]
        for panel, figure in zip(panels, figures, strict=True)
    ]
    for row in zip(*columns, strict=True):
        line = gap.join(map(fit_text, row, widths))
        line.truncate(width)
        yield line
