"""A member's judged records as rows, for the app's lists and the workbook's logs alike."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.pages.findings import flag_words, is_grouting_flag, remarks
from fieldkit.pages.recorded_verdicts import (
    recorded_grouting,
    recorded_stressing,
    recorded_target,
)
from fieldkit.project.jacks import jack_and_method
from fieldkit.project.job import Job
from fieldkit.project.judging import other_checks
from fieldkit.project.status import each_member
from fieldkit.review.flags import Flag
from fieldkit.review.progress import LINKS, chain_of, next_step
from fieldkit.review.review import APPROVED, OPEN, Review
from fieldkit.rules.check import worst
from fieldkit.rules.tables import elongation_flags
from fieldkit.rules.unchecked import shown_verdict
from fieldkit.schema.names import join_names
from fieldkit.strength.page import TEST_COLUMNS, strength_rows
from fieldkit.stressing.result import StressingResult
from fieldkit.stressing.targets import gauge_target
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Cell, Column, Table, columns_of, date_cell

Row = Sequence[Cell]

_PULL_TOPICS = ("stressing", "strength", "calibration", "checklist")


class Log(NamedTuple):
    """A table with rows for each member. Every row starts with the member's name."""

    title: str
    columns: Sequence[Column]
    rows: Callable[[Review], Iterator[Row]]
    is_by_tendon: bool = True  # The second column names tendons.

    @property
    def key_count(self) -> int:
        """How many of the first columns say what a row is about."""
        return 2 if self.is_by_tendon else 1

    def place(self, label: str) -> int:
        return [column.label for column in self.columns].index(label)

    def table(self, title: str, review: Review) -> Table:
        return Table(title, self.columns, list(self.rows(review)))

    def rows_by_member(self, job: Job, names: Iterable[str]) -> Iterator[list[Row]]:
        """Yield each member's rows, from the cache unless the member has changed."""
        return each_member(job, self.title, lambda review: list(self.rows(review)), names)


def neighbours_in(review: Review) -> list[Neighbour]:
    """Return the member's measured pulls, to compare other pulls with."""
    return [pull for one in review.file.stressings() if (pull := Neighbour.of(one.governing))]


def _states(review: Review, flags: Sequence[Flag]) -> str:
    return ", ".join(dict.fromkeys(review.state(flag) for flag in flags))


def _stressing_rows(review: Review) -> Iterator[Row]:
    """Yield a row of the stressing log for each tendon, from the round that governs."""
    file = review.file
    for stressing in file.stressings():
        name = stressing.tendon.tendon
        done = stressing.governing
        readings = [pull.last for pull in done.pulls]
        elongation = done.check("elongation")
        flags = [flag for flag in review.flags_on(name) if flag.topic in _PULL_TOPICS]
        yield (
            file.name,
            name,
            date_cell(day_text(done.date)),
            join_names(reading.jack for reading in readings),
            join_names(reading.method for reading in readings),
            max((outcome.jacked.force for outcome in done.outcomes), default=None),
            done.expected,
            done.measured,
            done.deviation,
            *flag_words(done),
            elongation.verdict if elongation else None,
            done.verdict,
            recorded_stressing(review, stressing, done),
            _states(review, flags),
            _stressing_remarks(review, stressing),
        )


def _stressing_remarks(review: Review, stressing: StressingResult) -> str:
    """Return a tendon's group, what happened to it, what did not pass, and the crew's notes."""
    done = stressing.governing
    told = []
    if stressing.tendon.group:
        told.append(f"{stressing.tendon.group}.")
    if done.is_let_down:
        told.append("Let down, as planned.")
    if stressing.earlier:
        told.append("Restressed.")
    told.append(remarks(review.standing_checks(done)))
    told.append(recorded_target(review, stressing, done))
    notes = dict.fromkeys(one.notes for pull in done.pulls for one in pull.readings)
    told += (f"Note: {note.removesuffix('.')}." for note in notes if note)
    return " ".join(filter(None, told))


STRESSING = Log(
    "Stressing log",
    (
        *columns_of("Member", "Tendon", "Date", "Jack", "Method"),
        Column("Gauge force", d.FORCE),
        Column("Expected", d.SHORT),
        Column("Measured", d.SHORT),
        Column("Deviation", d.PERCENT),
        *(Column(f"{flag:g}% flag") for flag in elongation_flags()),
        *columns_of("Elongation", "Verdict", "As recorded", "Disposition", "Remarks"),
    ),
    _stressing_rows,
)


def _schedule_rows(review: Review) -> Iterator[Row]:
    """Yield a row of the schedule for each tendon, with its targets."""
    file = review.file
    rules = review.file.rules
    for tendon in file.tendons:
        plan = file.plan(tendon)
        if not plan:
            known = (file.name, tendon.tendon, tendon.type, tendon.strands)
            blanks = [None] * (len(SCHEDULE.columns) - len(known) - 1)
            yield (*known, *blanks, str(file.plan_or_fault(tendon)))
            continue
        checks = file.plan_checks(plan)
        ends = tendon.live_ends
        jack, _ = jack_and_method(file, plan)
        gauge = gauge_target(plan, rules, jack, plan.force) if jack else None
        stood_in = f"E: {plan.modulus_source}." if plan.modulus_source != "schedule" else ""
        yield (
            file.name,
            tendon.tendon,
            tendon.type,
            tendon.strands,
            plan.length if plan.has_profile else tendon.length or None,
            tendon.ends,
            plan.force,
            plan.modulus,
            *(plan.elongation(end) if end in ends else None for end in "AB"),
            sum(map(plan.seated_elongation, ends)),
            plan.anchor_set,
            jack.jack if jack else None,
            gauge,
            jack.gauge_unit if jack else None,
            worst(checks),
            f"{remarks(checks)} {stood_in}".strip(),
        )


SCHEDULE: Log = Log(
    "Schedule",
    (
        *columns_of("Member", "Tendon", "Type", "Strands"),
        Column("Length", d.LENGTH),
        Column("Ends"),
        Column("Force", d.FORCE),
        Column("E", d.STRESS),
        Column("Elongation A", d.SHORT),
        Column("Elongation B", d.SHORT),
        Column("Seated total", d.SHORT),
        Column("Set", d.SHORT),
        *columns_of("Jack", "Gauge target", "Gauge unit", "Plan", "Remarks"),
    ),
    _schedule_rows,
)


def _grouting_rows(review: Review) -> Iterator[Row]:
    """Yield a row of the grouting log for each duct."""
    for duct in review.work.ducts:
        pressures = [one.peak_pressure for one in duct.records if one.peak_pressure is not None]
        flags = list(filter(is_grouting_flag, review.flags_on(duct.tendon.tendon)))
        yield (
            review.file.name,
            duct.tendon.tendon,
            date_cell(day_text(duct.date)),
            join_names(one.batch for one in duct.records),
            *map(duct.value, ("water_cement", "grout_temperature", "member_temperature")),
            max(pressures, default=None),
            duct.pumped,
            date_cell(duct.hardened) or "awaited",
            duct.verdict,
            recorded_grouting(review, duct),
            _states(review, flags),
            remarks(duct.checks),
        )


GROUTING = Log(
    "Grouting log",
    (
        *columns_of("Member", "Tendon", "Date", "Batch"),
        Column("Water/cement", d.PLAIN),
        Column("Grout", d.TEMPERATURE),
        Column("Concrete", d.TEMPERATURE),
        Column("Peak pressure", d.PRESSURE),
        Column("Pumped", d.VOLUME),
        *columns_of("Hardened", "Verdict", "As recorded", "Disposition", "Remarks"),
    ),
    _grouting_rows,
)


def _strength_rows(review: Review) -> Iterator[Row]:
    """Yield a row for each test. Only the last has the member's verdict of today."""
    file = review.file
    if rows := strength_rows(file.strength):
        check = file.strength_check()
        for row, test in zip(rows, file.strength.tests, strict=True):
            verdict = check.verdict if row is rows[-1] else None
            required = check.limit and check.limit / file.strength.factor(test)
            yield (file.name, *row[:-1], required, verdict, row[-1])


STRENGTH = Log(
    "Strength log",
    (
        Column("Member"),
        *TEST_COLUMNS[:-1],
        Column("Required", d.STRENGTH),
        Column("Member today"),
        TEST_COLUMNS[-1],
    ),
    _strength_rows,
    is_by_tendon=False,
)


def _flag_row(review: Review, flag: Flag) -> Row:
    """Return a flag's row, with the disposition or the approval that answered it."""
    decided = review.disposition(flag)
    state = review.state(flag)
    signed = decided or (review.approval_answering(flag) if state == APPROVED else None)
    return (
        flag.member,
        join_names(flag.tendons, 6),
        flag.topic,
        date_cell(day_text(flag.date)),
        flag.verdict,
        state,
        decided.cause if decided else None,
        decided.reason if decided else None,
        f"{signed.by}, {day_text(signed.date)}" if signed else None,
        flag.checks[0].clause,
        remarks(flag.checks),
    )


FLAGS = Log(
    "Flags",
    (
        *columns_of("Member", "Tendons", "Flag", "Date", "Verdict", "Disposition", "Cause"),
        *columns_of("Reason", "Decided by", "Clause", "Finding"),
    ),
    lambda review: (_flag_row(review, flag) for flag in review.flags),
)


def _other_rows(review: Review) -> Iterator[Row]:
    for tendon, when, check in other_checks(review):
        judged = check.label, shown_verdict(check), check.clause, check.message
        yield (review.file.name, tendon, date_cell(day_text(when)), *judged)


OTHER_CHECKS = Log(
    "Other checks",
    columns_of("Member", "Tendon", "Date", "Check", "Verdict", "Clause", "Finding"),
    _other_rows,
)


def _board_rows(review: Review) -> Iterator[Row]:
    """Yield a member's row of the board: each step of its chain, and what comes next."""
    chain = chain_of(review)
    links = {link.name: str(link) for link in chain}
    unsettled = sum(review.state(flag) == OPEN for flag in review.flags)
    yield (
        review.file.name,
        *map(links.get, LINKS),
        unsettled or None,
        next_step(review, chain),
        review.file.member.structure,
    )


BOARD = Log(
    "Board",
    columns_of("Member", *map(str.capitalize, LINKS), "Open flags", "Next", "Structure"),
    _board_rows,
    is_by_tendon=False,
)
