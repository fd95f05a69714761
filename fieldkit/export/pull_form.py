"""The tables of a stressing record: its jacks, and a row for each pull."""

from collections.abc import Sequence

from fieldkit.export.target_working import end_label
from fieldkit.pages.findings import flag_words
from fieldkit.pages.recorded_verdicts import recorded_stressing
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.rules.tables import elongation_flags
from fieldkit.stressing.expected import PullOutcome
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.result import Round, StressingResult
from fieldkit.stressing.targets import gauge_target
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Cell, Column, Table, columns_of, date_cell
from fieldkit.workbook.model import Form

_GIVEN = "given"
_CALCULATED = "calculated"
_MEASURED = "measured"
# Each column's label, dimension and source. One that no pull fills in is left out.
_COLUMNS: tuple[tuple[str, d.Dimension | None, str], ...] = (
    *((label, None, "") for label in ("Tendon", "End", "Date", "Jack", "Coil")),
    ("Force", d.FORCE, _GIVEN),
    ("Target gauge", None, _CALCULATED),
    ("Datum gauge", None, _MEASURED),
    ("Datum reading", d.SHORT, _MEASURED),
    ("Highest gauge", None, _MEASURED),
    ("Final gauge", None, _MEASURED),
    ("Final reading", d.SHORT, _MEASURED),
    ("Strokes", None, _MEASURED),
    ("Re-grip adds", d.SHORT, _MEASURED),
    ("Draw-in", d.SHORT, _MEASURED),
    ("Slip", d.SHORT, _MEASURED),
    ("Anchor set", d.SHORT, _MEASURED),
    ("Expected", d.SHORT, _CALCULATED),
    ("Measured", d.SHORT, _MEASURED),
    ("Deviation", d.PERCENT, _CALCULATED),
    *((f"{flag:g}% flag", None, "") for flag in elongation_flags()),
    *((label, None, "") for label in ("Verdict", "As recorded", "Stands")),
)
_FLAG_LABELS = [label for label, _, _ in _COLUMNS if label.endswith("% flag")]


def rounds_of(file: MemberFile) -> list[tuple[StressingResult, Round]]:
    return [(one, done) for one in file.stressings() for done in one.rounds]


def jacks_used(file: MemberFile) -> list[Jack]:
    jacks = {outcome.jacked.jack for _, done in rounds_of(file) for outcome in done.outcomes}
    return sorted(jacks, key=Jack.key)


def jack_label(jack: Jack, with_gauge: bool = False) -> str:
    gauge = f"gauge {jack.gauge_number}, " if with_gauge and jack.gauge_number else ""
    return f"{jack.jack} ({gauge}calibrated {day_text(jack.calibrated) or 'on no known date'})"


def jack_table(jacks: Sequence[Jack]) -> Table:
    columns = columns_of("Jack", "Gauge", "Gauge unit", "Calibrated", "Certificate", "Force by")
    columns += Column("Ram area", d.RAM_AREA), Column("Efficiency", d.PERCENT)
    columns.append(Column("Strand in the jack", d.SHORT))
    return Table("", columns, [_jack_row(jack) for jack in jacks]).without_blanks()


def _jack_row(jack: Jack) -> list[Cell]:
    by_area = jack.calibration_form == "ram area"
    return [
        jack.jack,
        jack.gauge_number,
        jack.gauge_unit,
        date_cell(jack.calibrated) or "not recorded",
        jack.certificate,
        jack.calibration_form,
        jack.ram_area if by_area else None,
        jack.efficiency if by_area else None,
        jack.length_in_jack,
    ]


def pull_form(review: Review) -> Form:
    rows = [row for one, done in rounds_of(review.file) for row in _round_rows(review, one, done)]
    used = [column for column in _COLUMNS if any(row.get(column[0]) is not None for row in rows)]
    units = {jack.gauge_unit for jack in jacks_used(review.file)}
    unit = units.pop() if len(units) == 1 else "jack's unit"
    columns = [
        Column(f"{label} ({unit})" if label.endswith(" gauge") else label, dimension)
        for label, dimension, _ in used
    ]
    cells = [[row.get(label) for label, _, _ in used] for row in rows]
    return Form(Table("", columns, cells), [source for _, _, source in used])


def _round_rows(review: Review, stressing: StressingResult, done: Round) -> list[dict[str, Cell]]:
    """Return a row for each pull, and one for their total if there are several."""
    name: dict[str, Cell] = {"Tendon": stressing.tendon.tendon}
    rows = [
        name | _reading_cells(one.pull) | _verdict_cells(review.file, one) for one in done.outcomes
    ]
    rows = rows or [name | _reading_cells(pull) for pull in done.pulls]
    if len(rows) > 1:
        end = "mean" if len(done.seated) > 1 else "total"
        rows.append(name | {"End": end, "Expected": done.expected, "Measured": done.measured})
    if done.slipped:
        rows[-1] |= {"Slip": done.slipped, "Measured": done.measured}
    rows[-1] |= zip(_FLAG_LABELS, flag_words(done), strict=True)
    rows[-1] |= {
        "Deviation": done.deviation,
        "Verdict": done.verdict,
        "As recorded": recorded_stressing(review, stressing, done),
    }
    if stressing.earlier:
        rows[-1]["Stands"] = "yes" if done is stressing.governing else "restressed"
    return rows


def _reading_cells(pull: Pull) -> dict[str, Cell]:
    first = pull.readings[0]
    last = pull.last
    strokes = len({reading.stroke or 1 for reading in pull.readings})
    regripped = None
    if strokes > 1 and not pull.lacks:
        regripped = pull.travel[-1][1] - ((last.reading or 0.0) - (first.reading or 0.0))
    datum = (
        {"Datum gauge": first.gauge, "Datum reading": first.reading}
        if last.method == "ram" and first is not last
        else {}
    )
    return {
        "End": end_label(pull),
        "Date": date_cell(day_text(pull.date)),
        "Jack": last.jack,
        **datum,
        "Highest gauge": max(one.gauge for one in pull.readings) if last.eased else None,
        "Final gauge": last.gauge,
        "Final reading": last.reading,
        "Strokes": strokes if strokes > 1 else None,
        "Re-grip adds": regripped,
        "Draw-in": pull.given("draw_in"),
        "Measured": pull.measured,
    }


def _verdict_cells(file: MemberFile, outcome: PullOutcome) -> dict[str, Cell]:
    plan = outcome.plan
    jacked = outcome.jacked
    return {
        "Coil": plan.threading.name or None,
        "Force": jacked.required,
        "Target gauge": gauge_target(plan, file.rules, jacked.jack, jacked.required),
        "Anchor set": outcome.measured_set,
        "Expected": outcome.expected,
    }
