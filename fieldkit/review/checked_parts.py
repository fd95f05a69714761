"""The parts of a member's record, each with its checks."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.errors import InputError
from fieldkit.members.records import Temperature
from fieldkit.review import checklists
from fieldkit.review.events import broken_steel_checks
from fieldkit.review.later_work import LaterWork
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_force import copied_reading_checks, mean_checks, member_force_checks
from fieldkit.review.record_checks import check_record
from fieldkit.review.records import (
    BEFORE_POUR,
    CHECKLIST_OF,
    SEALING,
    ChecklistAnswer,
    Finishing,
    FrictionTest,
    KeptVerdict,
    LiftOff,
    Release,
)
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, Check, conflict_checks, worst_of_each
from fieldkit.schema.record import Record, fingerprint
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import Event
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon
from fieldkit.transfer.page import transfer_checks
from fieldkit.units.dates import day_text


class CheckedPart(NamedTuple):
    """One part of a member's record, such as a pull or a duct, and the checks on it."""

    tendon: str
    topic: str
    owner: str  # Changes when there are new readings for the engineer to answer.
    checks: Sequence[Check]
    evidence: frozenset[str] = frozenset()  # The roots of the records that it rests on.
    date: str = ""
    basis: str = ""  # What format 1 stored its verdict under.
    done: Round | None = None  # If it is a tendon's pulls.
    superseded: bool = False  # Its pull has been made again.
    item: str = ""  # If it is a checklist's answer.

    @property
    def identity(self) -> tuple[str, ...]:
        """What it has in common with the same part under other criteria."""
        return self.tendon, self.topic, self.owner, self.item


def roots_of(records: Iterable[Record]) -> frozenset[str]:
    return frozenset(record.root for record in records)


def judge_stressing_record(work: LaterWork) -> list[CheckedPart]:
    """Return all that bears on approving the member's stressing."""
    file = work.file
    return [
        *(judge_plan(file, tendon) for tendon in file.tendons),
        *_judge_pulls(file),
        *_judge_each(work, Event, "event"),
        *_judge_each(work, LiftOff, "lift-off"),
        *_judge_each(work, FrictionTest, "friction test"),
        *_judge_member(file),
        *(one for one in _judge_answers(work) if CHECKLIST_OF[one.item] != SEALING),
    ]


def judge_later_work(work: LaterWork) -> Iterator[CheckedPart]:
    """Yield the ducts, the finishing steps and any release."""
    for duct in (one for tendon in work.file.tendons for one in work.grouting_results(tendon)):
        roots, name = roots_of(duct.records), duct.tendon.tendon
        owner = " ".join(sorted(roots))
        yield CheckedPart(name, "grouting", owner, duct.checks, roots, duct.date, duct.basis())
    steps = zip(work.file.records(Finishing), _judge_each(work, Finishing, HOLD_POINT), strict=True)
    for step, judged in steps:
        name = step.step.capitalize()
        named = [c._replace(message=f"{name}: {c.message}", end=step.step) for c in judged.checks]
        yield judged._replace(checks=named)
    yield from _judge_each(work, Release, "release")
    yield from (one for one in _judge_answers(work) if CHECKLIST_OF[one.item] == SEALING)


def judge_plan(file: MemberFile, tendon: Tendon) -> CheckedPart:
    """Judge a tendon's plan. Its owner is the steel, so that one answer holds for all like it."""
    plan, pulled = file.plan_or_fault(tendon), roots_of(file.of_tendon(Reading, tendon.tendon))
    if isinstance(plan, InputError):
        unworkable = Check("plan", INCOMPLETE, f"Correct the plan. {plan}.")
        return CheckedPart(tendon.tendon, "plan", tendon.id, [unworkable], pulled)
    steel = f"{tendon.type} {plan.fpu:.0f} {plan.stress_of(plan.force):.0f}"
    return CheckedPart(tendon.tendon, "plan", steel, file.plan_checks(plan), pulled)


def round_owner(tendon: Tendon, done: Round) -> str:
    return f"{tendon.root} {done.basis} {done.pulls[0].last.pull}"


def _judge_pulls(file: MemberFile) -> Iterator[CheckedPart]:
    for stressing in file.stressings():
        for done in stressing.rounds:
            yield CheckedPart(
                stressing.tendon.tendon,
                "stressing",
                round_owner(stressing.tendon, done),
                done.checks,
                roots_of(reading for pull in done.pulls for reading in pull.readings),
                done.date,
                done.basis,
                done,
                superseded=done is not stressing.governing,
            )


def _judge_each(work: LaterWork, cls: type[Record], topic: str) -> Iterator[CheckedPart]:
    """Judge the records of a kind that each stand alone."""
    for one in work.file.records(cls):
        checks = worst_of_each([*check_record(work, one), *conflict_checks([one])])
        tendon, when = getattr(one, "tendon", ""), getattr(one, "date", "")
        yield CheckedPart(tendon, topic, one.root, checks, roots_of([one]), when, one.id)


def _judge_member(file: MemberFile) -> Iterator[CheckedPart]:
    """Judge the member as a whole: its casting, and what all its tendons do to it."""
    events, specimens = file.records(Event), file.records(Specimen)
    pulled = roots_of(
        one
        for owner in (file.cast_on, file)
        if owner
        for one in owner.source.load(Reading, owner.name)
    )
    if steel := [event for event in events if event.event in ("broken", "replaced")]:
        basis, checks = fingerprint(sorted(one.id for one in steel)), broken_steel_checks(file)
        yield CheckedPart("", "broken steel", "", [*checks], roots_of(steel), steel[-1].date, basis)
    if cast := file.cast_by:
        held = checklists.hold_checks(BEFORE_POUR, file.records(ChecklistAnswer), file.rules, cast)
        checks = (check._replace(end=BEFORE_POUR) for check in held)
        proof = pulled | roots_of((file.member, *specimens))
        yield CheckedPart("", "checklist", BEFORE_POUR, [*checks], proof, cast, BEFORE_POUR)
    has_inputs = file.member.shape or any(tendon.plate_area for tendon in file.tendons)
    stresses = _transfer_checks(file) if has_inputs else []
    tested = (one for one in specimens if not one.patch)
    yield CheckedPart("", "transfer", "", stresses, pulled, basis=_total_basis(file, tested))
    force = member_force_checks(file)
    yield CheckedPart("", "member force", "", force, pulled, basis=_total_basis(file, events))
    weak = _later_strength_checks(file)
    yield CheckedPart(
        "", "strength", "later", weak, roots_of(specimens), weak[0].end if weak else ""
    )
    if file.source.load(Temperature, file.name):
        yield CheckedPart(
            "", "temperatures", "", file.strength.log_checks(), pulled | roots_of(specimens)
        )
    yield CheckedPart("", "stressing", "mean", mean_checks(file), pulled)
    yield CheckedPart("", "stressing", "copied", copied_reading_checks(file), pulled)


def _pull_dates(file: MemberFile) -> dict[float, set[str]]:
    """Return the dates of the post-tensioning pulls, by the share of the force reached."""
    dates: dict[float, set[str]] = defaultdict(set)
    for tendon in file.post_tensioned:
        for reading in file.of_tendon(Reading, tendon.tendon):
            dates[reading.stage or 100.0].add(reading.date)
    return dates


def _transfer_checks(file: MemberFile) -> list[Check]:
    """Judge the stresses now, and on each earlier day of stressing, on weaker concrete."""
    now = [*transfer_checks(file.prestress(), file.rules)]
    days = sorted({day_text(when) for dates in _pull_dates(file).values() for when in dates})
    repairs = (one for one in file.records(Event) if one.changes_steel or one.slip)
    then = (
        check._replace(message=f"On {day}: {check.message}")
        for day in (days if any(repairs) else days[:-1])
        for check in transfer_checks(file.prestress(day), file.rules)
    )
    verdicts = {(check.id, check.end): check.verdict for check in now}
    worse = (c for c in then if c.verdict == FAIL and verdicts.get((c.id, c.end)) != FAIL)
    return worst_of_each([*now, *worse])


def _later_strength_checks(file: MemberFile) -> list[Check]:
    """Fail each weak test that was broken after the concrete took its prestress."""
    strength, checks = file.strength, list[Check]()
    if file.transfer_date and file in file.castings:
        checks += strength.later_checks(file.strands, file.transfer_date)
    by_stage = _pull_dates(file) if strength.tests else {}
    for share, dates in by_stage.items():
        checks += strength.later_checks(file.post_tensioned, min(dates), share)
    if checks:  # A test that governed some pull is judged with that pull.
        pulled = {when for dates in by_stage.values() for when in dates}
        governed = {test.date for when in pulled for test in strength.latest(when)}
        checks = [check for check in checks if check.end not in governed]
    return worst_of_each(checks)


def _total_basis(file: MemberFile, other_evidence: Iterable[Record]) -> str:
    if not file.of_tendon(KeptVerdict, ""):
        return ""
    pulled = (stressing.governing.basis for stressing in file.stressings())
    return fingerprint(sorted((*pulled, *(record.id for record in other_evidence))))


def _judge_answers(work: LaterWork) -> Iterator[CheckedPart]:
    for answer in work.file.records(ChecklistAnswer):
        checks = check_record(work, answer)
        yield CheckedPart("", "checklist", "", checks, date=answer.date, item=answer.item)
