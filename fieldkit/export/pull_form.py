"""The tables of a stressing record: its jacks, a line for each cable, and a row for each pull."""

from collections.abc import Sequence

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

_FLAG_LABELS = [f"{flag:g}% flag" for flag in elongation_flags()]
# A column that no row fills in is left out.
_COLUMNS = (
    *columns_of("Tendon", "End", "Group", "Date", "Jacked at", "Jack", "Coil"),
    Column("Force", d.FORCE),
    Column("Drawing", d.SHORT),
    *columns_of("Target gauge", "Datum gauge"),
    Column("Datum reading", d.SHORT),
    *columns_of("Highest gauge", "Final gauge"),
    Column("Final reading", d.SHORT),
    Column("Strokes"),
    *(Column(label, d.SHORT) for label in ("Re-grip adds", "Draw-in", "Slip", "Anchor set")),
    *(Column(label, d.SHORT) for label in ("Expected", "Measured")),
    Column("Deviation", d.PERCENT),
    *columns_of(*_FLAG_LABELS, "Verdict", "As recorded", "Stands"),
)

Row = dict[str, Cell]


def end_label(pull: Pull) -> str:
    """Return a pull's end, with its strand and its stage if it has them."""
    strand = f" #{pull.last.strand}" if pull.last.strand else ""
    return pull.end + strand + (f" {pull.stage:g}%" if pull.stage < 100 else "")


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


def cable_lines(review: Review, stressings: Sequence[StressingResult]) -> Table:
    """Return one line for each cable, and one more for each time that it was restressed."""
    rows = []
    for stressing in stressings:
        for done in stressing.rounds:
            row = _tendon_cells(stressing) | {
                "Date": date_cell(day_text(done.date)),
                "Jacked at": stressing.tendon.ends,
                "Force": done.outcomes[0].plan.force,
                "Expected": done.expected,
                "Measured": done.measured,
            }
            rows.append(row | _result_cells(review, stressing, done))
    return _table_of(review, rows)


def pull_table(review: Review, stressings: Sequence[StressingResult]) -> Table:
    """Return a row for each pull of these tendons."""
    rounds = ((one, done) for one in stressings for done in one.rounds)
    return _table_of(review, [row for pair in rounds for row in _round_rows(review, *pair)])


def _table_of(review: Review, rows: Sequence[Row]) -> Table:
    used = [one for one in _COLUMNS if any(row.get(one.label) is not None for row in rows)]
    units = {jack.gauge_unit for jack in jacks_used(review.file)}
    unit = units.pop() if len(units) == 1 else "jack's unit"
    columns = [
        Column(f"{label} ({unit})" if label.endswith(" gauge") else label, dimension)
        for label, dimension in used
    ]
    return Table("", columns, [[row.get(one.label) for one in used] for row in rows])


def _tendon_cells(stressing: StressingResult) -> Row:
    tendon = stressing.tendon
    return {"Tendon": tendon.tendon, "Group": tendon.group or None, "Drawing": tendon.drawing_total}


def _round_rows(review: Review, stressing: StressingResult, done: Round) -> list[Row]:
    """Return a row for each pull, and one for their total if there are several."""
    own = _tendon_cells(stressing)
    rows = [
        own | _reading_cells(one.pull) | _verdict_cells(review.file, one) for one in done.outcomes
    ]
    rows = rows or [own | _reading_cells(pull) for pull in done.pulls]
    if len(rows) > 1:
        rows = [row | {"Drawing": None} for row in rows]
        end = "mean" if len(done.seated) > 1 else "total"
        rows.append(own | {"End": end, "Expected": done.expected, "Measured": done.measured})
    if done.slipped:
        rows[-1] |= {"Slip": done.slipped, "Measured": done.measured}
    rows[-1] |= _result_cells(review, stressing, done)
    return rows


def _result_cells(review: Review, stressing: StressingResult, done: Round) -> Row:
    cells: Row = dict(zip(_FLAG_LABELS, flag_words(done), strict=True))
    cells["Deviation"] = done.deviation
    cells["Verdict"] = done.verdict
    cells["As recorded"] = recorded_stressing(review, stressing, done)
    if stressing.earlier:
        cells["Stands"] = "yes" if done is stressing.governing else "restressed"
    return cells


def _reading_cells(pull: Pull) -> dict[str, Cell]:
    """Return a pull's readings by column heading, with None for what does not apply."""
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
