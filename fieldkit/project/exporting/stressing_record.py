"""A member's printed stressing record: a row for each pull to sign, then what stands behind it."""

from collections.abc import Iterator, Sequence

from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import Release
from fieldkit.chain.review import Review
from fieldkit.chain.settling import implied_total
from fieldkit.diagnosis.bias import deviation_plot
from fieldkit.project import pages, tables
from fieldkit.project.exporting.closest import closest_calls
from fieldkit.project.exporting.target_working import end_label, working_pages
from fieldkit.project.status import neighbours_in
from fieldkit.rules.check import Check
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.names import listed
from fieldkit.stressing.expected import Outcome
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.pulls import Pull
from fieldkit.stressing.result import Round, Stressing
from fieldkit.stressing.targets import gauge_target
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Cell, Checks, Column, Facts, Note, Table, dated
from fieldkit.views.records import facts_of
from fieldkit.workbook.model import Form, NewPage, Part, Signatures

_GIVEN, _CALCULATED, _MEASURED = "given", "calculated", "measured"
# Each column's label, dimension and source. One that no pull fills in is left out.
_COLUMNS: tuple[tuple[str, d.Dimension | None, str], ...] = (
    *((label, None, "") for label in ("Tendon", "End", "Date", "Jack", "Coil")),
    ("Force", d.FORCE, _GIVEN),
    ("Target gauge", None, _CALCULATED),
    ("Datum gauge", None, _MEASURED),
    ("Datum reading", d.SHORT, _MEASURED),
    ("Final gauge", None, _MEASURED),
    ("Final reading", d.SHORT, _MEASURED),
    ("Draw-in", d.SHORT, _MEASURED),
    ("Anchor set", d.SHORT, _MEASURED),
    ("Expected", d.SHORT, _CALCULATED),
    ("Net", d.SHORT, _MEASURED),
    ("Deviation", d.PERCENT, _CALCULATED),
    *((f"{flag:g}% flag", None, "") for flag in elongation_flags()),
    *((label, None, "") for label in ("Verdict", "As recorded", "Stands")),
)
_FLAG_LABELS = [label for label, _, _ in _COLUMNS if label.endswith("% flag")]


def rounds_of(file: MemberFile) -> list[tuple[Stressing, Round]]:
    return [(one, done) for one in file.stressings() for done in (*one.earlier, one.governing)]


def jacks_used(file: MemberFile) -> list[Jack]:
    jacks = {outcome.jacked.jack for _, done in rounds_of(file) for outcome in done.outcomes}
    return sorted(jacks, key=Jack.key)


def worst_checks(file: MemberFile) -> Checks:
    """Of the pulls that stand, and their plans."""
    found: list[tuple[str, Check]] = []
    for stressing in file.stressings():
        plan = file.plan(stressing.tendon)
        checks = (*stressing.governing.checks, *(plan_checks(plan, file.rules) if plan else ()))
        found += ((stressing.tendon.tendon, check) for check in checks)
    return closest_calls(found)


def stressing_record(review: Review) -> Iterator[Part]:
    file = review.file
    if not file.stressings():
        return
    yield NewPage("Stressing record")
    yield _jack_table(jacks_used(file))
    yield _pull_form(review)
    yield Note(_remarks(review))
    yield pages.flag_table(review, (flag for flag in review.flags if flag.topic != "grouting"))
    if file.pretensioned:
        days = listed(release.date for release in file.records(Release))
        yield Note(f"Released on {days}." if days else "Not released.")
    else:
        yield pages.approval_note(review)
    yield Signatures()

    yield NewPage("Stressing record: the checks")
    if len(pulls := neighbours_in(review)) > 1:
        yield deviation_plot([pull._replace(member="") for pull in pulls])
    yield implied_total(file)
    yield worst_checks(file)
    others = (
        check._replace(end=f"{tendon} {check.end}".strip())
        for tendon, _, check in tables.other_checks(review)
    )
    yield Checks("Checklists, tests and events", list(others))
    if file.bed:
        yield Facts("Bed", facts_of(file.bed, file.source, ("member",)))
    yield from working_pages(file, rounds_of(file))


def _remarks(review: Review) -> str:
    file = review.file
    told = [
        "Expected is the elongation at the gauge's force: from the datum on a ram, or after "
        "seating from a mark. Net is the same as read, less draw-in. A tendon's total governs."
    ]
    checks = (done.check("elongation") for _, done in rounds_of(file))
    if limits := listed(f"{c.limit:g}% ({c.clause})" for c in checks if c and c.limit):
        told.append(f"The limit is {limits}.")
    pulls = [pull for _, done in rounds_of(file) for pull in done.pulls]
    if by := listed(filter(None, (pull.given("by") for pull in pulls))):
        told.append(f"Recorded by {by}.")
    for stressing, done in rounds_of(file):
        if then := tables.recorded_target(review, stressing, done):
            told.append(f"{stressing.tendon.tendon}: {then}")
    if waiting := [tendon.tendon for tendon in file.tendons if not file.is_stressed(tendon)]:
        told.append(f"\nNot fully stressed: {listed(waiting, 100)}.")
    if reasons := listed(filter(None, (pull.given("reason") for pull in pulls)), 20):
        told.append(f"\nReasons given for passing a hold point: {reasons}")
    return " ".join(told)


def _jack_table(jacks: Sequence[Jack]) -> Table:
    columns = [
        *map(Column, ("Jack", "Gauge", "Gauge unit", "Calibrated", "Certificate", "Force by"))
    ]
    columns += Column("Ram area", d.RAM_AREA), Column("Efficiency", d.PERCENT)
    rows: list[list[Cell]] = [
        [
            *(jack.jack, jack.gauge_number, jack.gauge_unit),
            *(dated(jack.calibrated) or "not recorded", jack.certificate, jack.calibration_form),
            *(
                (jack.ram_area, jack.efficiency)
                if jack.calibration_form == "ram area"
                else [None] * 2
            ),
            jack.length_in_jack,
        ]
        for jack in jacks
    ]
    return Table("", [*columns, Column("Strand in the jack", d.SHORT)], rows).without_blanks()


def _pull_form(review: Review) -> Form:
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


def _round_rows(review: Review, stressing: Stressing, done: Round) -> list[dict[str, Cell]]:
    """A row for each pull, and one for their total if there are several."""
    name: dict[str, Cell] = {"Tendon": stressing.tendon.tendon}
    rows = [name | _as_read(one.pull) | _as_judged(review.file, one) for one in done.outcomes]
    rows = rows or [name | _as_read(pull) for pull in done.pulls]
    if len(rows) > 1:
        end = "mean" if len(done.seated) > 1 else "total"
        rows.append(name | {"End": end, "Expected": done.expected, "Net": done.measured})
    rows[-1] |= zip(_FLAG_LABELS, tables.flag_words(done), strict=True)
    rows[-1] |= {
        "Deviation": done.deviation,
        "Verdict": done.verdict,
        "As recorded": tables.recorded_stressing(review, stressing, done),
    }
    if stressing.earlier:
        rows[-1]["Stands"] = "yes" if done is stressing.governing else "restressed"
    return rows


def _as_read(pull: Pull) -> dict[str, Cell]:
    first, last = pull.readings[0], pull.last
    datum = (
        {"Datum gauge": first.gauge, "Datum reading": first.reading} if first is not last else {}
    )
    return {
        "End": end_label(pull),
        "Date": dated(pull.date[:10]),
        "Jack": last.jack,
        **datum,
        "Final gauge": last.gauge,
        "Final reading": last.reading,
        "Draw-in": pull.given("draw_in"),
        "Net": pull.measured,
    }


def _as_judged(file: MemberFile, outcome: Outcome) -> dict[str, Cell]:
    plan, jacked = outcome.plan, outcome.jacked
    return {
        "Coil": plan.coil.coil if plan.coil else None,
        "Force": jacked.required,
        "Target gauge": gauge_target(plan, file.rules, jacked.jack, jacked.required),
        "Anchor set": outcome.measured_set,
        "Expected": outcome.expected,
    }
