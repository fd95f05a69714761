"""What a member's stressing record holds, each part with its checks."""

from collections.abc import Iterable, Iterator, Sequence

from fieldkit.chain import checklists
from fieldkit.chain.events import broken_steel_checks, event_check
from fieldkit.chain.friction_tests import friction_check
from fieldkit.chain.kept import Judged
from fieldkit.chain.liftoffs import liftoff_checks
from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.member_force import member_force_checks
from fieldkit.chain.records import (
    BEFORE_POUR,
    ChecklistAnswer,
    Event,
    FrictionTest,
    KeptVerdict,
    LiftOff,
)
from fieldkit.errors import InputError
from fieldkit.rules.check import INCOMPLETE, Check, conflict_checks
from fieldkit.schema.record import fingerprint
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon
from fieldkit.transfer.page import transfer_checks


def judged_plan(file: MemberFile, tendon: Tendon) -> Judged:
    """Its owner is the steel and not the tendon, so that one answer holds for all like it."""
    plan = file.plan_or_fault(tendon)
    if isinstance(plan, InputError):
        unworkable = Check("plan", INCOMPLETE, f"Correct the plan. {plan}.")
        return Judged(tendon.tendon, "plan", tendon.id, tendon.id, [unworkable])
    steel = f"{tendon.type} {plan.fpu:.0f} {plan.stress_of(plan.force):.0f}"
    return Judged(tendon.tendon, "plan", steel, steel, plan_checks(plan, file.rules))


def judged_round(tendon: Tendon, done: Round) -> Judged:
    owner = f"{tendon.root} {done.basis} {done.pulls[0].last.pull}"
    return Judged(
        tendon.tendon, "stressing", done.basis, owner, done.checks, done.date, done.expected
    )


def judged_tests(file: MemberFile) -> Iterator[Judged]:
    """Events, lift-offs, friction tests, broken steel and the hold point before the pour."""
    events = file.records(Event)
    for event in events:
        yield _one(event, "event", [event_check(event, file.rules)])
    for lift in file.records(LiftOff):
        yield _one(lift, "lift-off", liftoff_checks(file, lift))
    for test in file.records(FrictionTest):
        yield _one(test, "friction test", [friction_check(file, test)])
    if checks := list(broken_steel_checks(file)):
        steel = [event for event in events if event.strands or event.wires]
        basis = fingerprint(sorted(event.id for event in steel))
        yield Judged("", "broken steel", basis, "", checks, steel[-1].date)
    if cast := file.cast_by:
        held = checklists.hold_checks(BEFORE_POUR, file.records(ChecklistAnswer), file.rules, cast)
        checks = [check._replace(end=BEFORE_POUR) for check in held]
        yield Judged("", "checklist", BEFORE_POUR, BEFORE_POUR, checks, cast)


def judged_totals(file: MemberFile) -> Iterator[Judged]:
    """What all its tendons do to the member, where it has the inputs or once had them."""
    once = {one.topic for one in file.of_tendon(KeptVerdict, "")}
    if file.member.shape or any(tendon.plate_area for tendon in file.tendons) or "transfer" in once:
        tested = (one.id for test in file.strength.tests for one in test.specimens)
        checks = list(transfer_checks(file.prestress(), file.rules))
        yield Judged("", "transfer", _basis(file, tested), "", checks)
    if file.member.required_force or "member force" in once:
        events = (event.id for event in file.records(Event))
        yield Judged("", "member force", _basis(file, events), "", member_force_checks(file))


def _basis(file: MemberFile, other_evidence: Iterable[str]) -> str:
    pulled = (stressing.governing.basis for stressing in file.stressings())
    return fingerprint(sorted((*pulled, *other_evidence)))


def _one(record: Event | LiftOff | FrictionTest, topic: str, checks: Sequence[Check]) -> Judged:
    checks = [*checks, *conflict_checks([record])]
    return Judged(record.tendon, topic, record.id, record.root, checks, record.date)
