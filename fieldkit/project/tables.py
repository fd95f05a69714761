"""A member's judged records as rows, for the app's lists and the workbook's logs alike."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.chain import checklists
from fieldkit.chain.events import broken_steel_checks, event_check
from fieldkit.chain.flags import Flag, standing_checks
from fieldkit.chain.friction_tests import friction_check
from fieldkit.chain.kept import as_recorded
from fieldkit.chain.liftoffs import liftoff_checks
from fieldkit.chain.progress import LINKS, chain_of, next_step
from fieldkit.chain.records import (
    ChecklistAnswer,
    Event,
    Finishing,
    FrictionTest,
    KeptVerdict,
    LiftOff,
    Release,
)
from fieldkit.chain.release import release_checks
from fieldkit.chain.review import OPEN, Review
from fieldkit.grouting.result import Grouted
from fieldkit.project.jacks import jack_and_method
from fieldkit.rules.check import PASS, Check, Verdict, flagged, worst
from fieldkit.rules.tables import elongation_flags
from fieldkit.schema.names import listed, natural_order
from fieldkit.strength.page import TEST_COLUMNS, strength_rows
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.pull_checks import flags_raised
from fieldkit.stressing.result import Round, Stressing
from fieldkit.stressing.targets import gauge_target
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Cell, Column, Loud, columns_of, dated

Row = Sequence[Cell]

_PULL_TOPICS = ("stressing", "strength", "calibration", "checklist")


class Log(NamedTuple):
    """Every row starts with its member."""

    title: str
    columns: Sequence[Column]
    rows: Callable[[Review], Iterator[Row]]

    def place(self, label: str) -> int:
        return [column.label for column in self.columns].index(label)


def remarks(checks: Sequence[Check]) -> str:
    """What did not pass. The implied force is told only when it is worse than the elongation."""
    elongation = next((check.verdict for check in checks if check.id == "elongation"), PASS)
    told = (
        c for c in flagged(checks) if not c.id.endswith("implied_force") or c.verdict > elongation
    )
    return " ".join(check.message for check in told)


def is_of_a_duct(flag: Flag) -> bool:
    return flag.topic == "grouting" or (flag.topic == "hold point" and bool(flag.tendons))


def flag_words(done: Round) -> list[Cell]:
    if done.deviation is None:
        return [None] * len(elongation_flags())
    return [
        Loud("OVER") if raised else "within" for raised in flags_raised(done.deviation).values()
    ]


def _states(review: Review, flags: Sequence[Flag]) -> str:
    return ", ".join(dict.fromkeys(review.state(flag) for flag in flags))


def _if_changed(kept: KeptVerdict | None, today: Verdict) -> Verdict | None:
    """The verdict that a record was given, where it differs from today's."""
    return Verdict[kept.verdict.upper()] if kept and kept.verdict != today.word else None


def kept_of(review: Review, stressing: Stressing, done: Round) -> KeptVerdict | None:
    return as_recorded(review.file.kept(stressing.tendon.tendon, "stressing", done.basis))


def recorded_stressing(review: Review, stressing: Stressing, done: Round) -> Verdict | None:
    return _if_changed(kept_of(review, stressing, done), done.verdict)


def recorded_grouting(review: Review, duct: Grouted) -> Verdict | None:
    kept = as_recorded(review.file.kept(duct.tendon.tendon, "grouting", duct.basis()))
    return _if_changed(kept, duct.verdict)


def recorded_target(review: Review, stressing: Stressing, done: Round) -> str:
    """A sentence, if the elongation expected has changed since the pull."""
    kept, show = kept_of(review, stressing, done), review.file.rules.show
    if not (kept and kept.expected and done.expected):
        return ""
    then, now = show(kept.expected, d.SHORT), show(done.expected, d.SHORT)
    return "" if then == now else f"When it was recorded, {then} was expected."


def _stressing_rows(review: Review) -> Iterator[Row]:
    file = review.file
    for stressing in file.stressings():
        name, done = stressing.tendon.tendon, stressing.governing
        readings = [pull.last for pull in done.pulls]
        elongation, checks = done.check("elongation"), standing_checks(file, stressing, done)
        own = [flag for flag in review.flags_on(name) if flag.topic in _PULL_TOPICS]
        restressed = "Restressed." if stressing.earlier else ""
        told = (restressed, remarks(checks), recorded_target(review, stressing, done))
        yield (
            file.name,
            name,
            dated(done.date[:10]),
            listed(reading.jack for reading in readings),
            listed(reading.method for reading in readings),
            max((outcome.jacked.force for outcome in done.outcomes), default=None),
            done.expected,
            done.measured,
            done.deviation,
            *flag_words(done),
            elongation.verdict if elongation else None,
            done.verdict,
            recorded_stressing(review, stressing, done),
            _states(review, own),
            " ".join(filter(None, told)),
        )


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
    file, rules = review.file, review.file.rules
    for tendon in file.tendons:
        plan = file.plan(tendon)
        if not plan:
            yield (
                file.name,
                tendon.tendon,
                tendon.type,
                tendon.strands,
                *[None] * 12,
                str(file.plan_or_fault(tendon)),
            )
            continue
        checks, ends = plan_checks(plan, rules), tendon.live_ends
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


SCHEDULE = Log(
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
    for duct in review.ducts:
        pressures = [one.peak_pressure for one in duct.records if one.peak_pressure is not None]
        volumes = [one.volume for one in duct.records if one.volume is not None]
        flags = list(filter(is_of_a_duct, review.flags_on(duct.tendon.tendon)))
        yield (
            review.file.name,
            duct.tendon.tendon,
            dated(duct.date[:10]),
            listed(one.batch for one in duct.records),
            *map(duct.value, ("water_cement", "grout_temperature", "member_temperature")),
            max(pressures, default=None),
            sum(volumes) if volumes else None,
            dated(duct.hardened) or "awaited",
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
    """The member's verdict stands by its last test only: beside a weak early one it misleads."""
    file = review.file
    if rows := strength_rows(file.strength):
        check = file.may_be_stressed()
        for row in rows:
            verdict = check.verdict if row is rows[-1] else None
            yield (file.name, *row[:-1], check.limit, verdict, row[-1])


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
)


def flag_row(review: Review, flag: Flag) -> Row:
    decided, approval = review.disposition(flag), review.approval
    state = review.state(flag)
    signed = decided or (approval if state == "approved" else None)
    return (
        flag.member,
        listed(flag.tendons, 6),
        flag.topic,
        dated(flag.date[:10]),
        flag.verdict,
        state,
        decided.cause if decided else None,
        decided.reason if decided else None,
        f"{signed.by}, {signed.date[:10]}" if signed else None,
        flag.checks[0].clause,
        remarks(flag.checks),
    )


FLAGS = Log(
    "Flags",
    (
        *columns_of("Member", "Tendons", "Flag", "Date", "Verdict", "Disposition", "Cause"),
        *columns_of("Reason", "Decided by", "Clause", "Finding"),
    ),
    lambda review: (flag_row(review, flag) for flag in review.flags),
)


def other_checks(review: Review) -> list[tuple[str, str, Check]]:
    """(tendon, date, check) for everything that is neither a plan, a pull nor a duct, by date."""
    return sorted(_other_checks(review), key=lambda one: (one[1][:10], natural_order(one[0])))


def _other_checks(review: Review) -> Iterator[tuple[str, str, Check]]:
    file = review.file
    yield from (
        ("", one.date, checklists.answer_check(one, file.rules))
        for one in file.records(ChecklistAnswer)
    )
    yield from ((one.tendon, one.date, event_check(one, file.rules)) for one in file.records(Event))
    yield from (("", "", check) for check in broken_steel_checks(file))
    for lift in file.records(LiftOff):
        yield from ((lift.tendon, lift.date, check) for check in liftoff_checks(file, lift))
    yield from (
        (one.tendon, one.date, friction_check(file, one)) for one in file.records(FrictionTest)
    )
    for release in file.records(Release):
        yield from (("", release.date, check) for check in release_checks(file, release))
    for step in file.records(Finishing):
        done = f"{step.step.capitalize()} on {step.date[:10]}."
        for check in review.finishing_checks(step):
            yield "", step.date, check._replace(message=f"{done} {check.message}")


def _other_rows(review: Review) -> Iterator[Row]:
    for tendon, when, check in other_checks(review):
        judged = check.label, check.verdict, check.clause, check.message
        yield (review.file.name, tendon, dated(when[:10]), *judged)


OTHER_CHECKS = Log(
    "Other checks",
    columns_of("Member", "Tendon", "Date", "Check", "Verdict", "Clause", "Finding"),
    _other_rows,
)


def _board_rows(review: Review) -> Iterator[Row]:
    chain = chain_of(review)
    links = {link.name: str(link) for link in chain}
    unsettled = sum(review.state(flag) == OPEN for flag in review.flags)
    yield (
        review.file.name,
        *map(links.get, LINKS),
        unsettled or None,
        next_step(chain),
        review.file.member.structure,
    )


BOARD = Log(
    "Board",
    columns_of("Member", *map(str.capitalize, LINKS), "Open flags", "Next", "Structure"),
    _board_rows,
)
