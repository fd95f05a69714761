"""What a member's stressing record holds besides its plan, each with its checks."""

from collections.abc import Iterator, Sequence

from fieldkit.chain import checklists, settling
from fieldkit.chain.kept import Judged
from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import BEFORE_POUR, ChecklistAnswer, Event, FrictionTest, LiftOff
from fieldkit.rules.check import Check, conflict_checks
from fieldkit.schema.record import fingerprint
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon


def judged_round(tendon: Tendon, done: Round) -> Judged:
    owner = f"{tendon.root} {done.basis} {done.pulls[0].last.pull}"
    return Judged(
        tendon.tendon, "stressing", done.basis, owner, done.checks, done.date, done.expected
    )


def judged_tests(file: MemberFile) -> Iterator[Judged]:
    """Events, lift-offs, friction tests, broken steel and the hold point before the pour."""
    events = file.records(Event)
    for event in events:
        yield _one(event, "event", [settling.event_check(event, file.rules)])
    for lift in file.records(LiftOff):
        yield _one(lift, "lift-off", settling.liftoff_checks(file, lift))
    for test in file.records(FrictionTest):
        yield _one(test, "friction test", [settling.friction_check(file, test)])
    if checks := list(settling.broken_steel_checks(file)):
        steel = [event for event in events if event.strands or event.wires]
        basis = fingerprint(sorted(event.id for event in steel))
        yield Judged("", "broken steel", basis, "", checks, steel[-1].date)
    if cast := file.cast_by:
        held = checklists.hold_checks(BEFORE_POUR, file.records(ChecklistAnswer), file.rules, cast)
        checks = [check._replace(end=BEFORE_POUR) for check in held]
        yield Judged("", "checklist", BEFORE_POUR, BEFORE_POUR, checks, cast)


def _one(record: Event | LiftOff | FrictionTest, topic: str, checks: Sequence[Check]) -> Judged:
    checks = [*checks, *conflict_checks([record])]
    return Judged(record.tendon, topic, record.id, record.root, checks, record.date)
