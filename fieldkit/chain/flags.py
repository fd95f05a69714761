"""Checks that did not pass, gathered into the flags that an engineer answers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.chain import checklists, settling
from fieldkit.chain.kept import cleared_checks
from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import ChecklistAnswer, Event, FrictionTest, LiftOff
from fieldkit.rules.check import (
    FAIL,
    INCOMPLETE,
    WATCH,
    Check,
    Verdict,
    flagged,
    worst,
    worst_of_each,
)
from fieldkit.schema.names import listed
from fieldkit.schema.record import fingerprint
from fieldkit.stressing.plan import Plan
from fieldkit.stressing.plan_checks import plan_checks
from fieldkit.stressing.result import Round, Stressing
from fieldkit.transfer.page import transfer_checks

# Checks that one cause trips on many tendons at once. They make one flag for the member.
_COMMON = {
    "strength": "strength",
    "calibration": "calibration",
    "checklist": "hold point",
    "approval": "hold point",
}
# What a restress does not undo.
_LASTING = ("jacking_stress", "strength", "patch_strength")
# What is missing only because the stressing is still under way.
_UNDER_WAY = ("elongation", "strand_elongation", "jacking_force", "final_stage")


class Flag(NamedTuple):
    member: str
    tendons: tuple[str, ...]
    topic: str
    checks: Sequence[Check]
    tokens: frozenset[
        str
    ]  # One for each check and its value. A disposition lists those it answers.
    verdict: Verdict
    date: str = ""

    @property
    def subject(self) -> str:
        return f"{self.member} {listed(self.tendons, 3)}".strip()

    @property
    def message(self) -> str:
        return self.checks[0].message


def _token(owner: str, check: Check) -> str:
    value = None if check.value is None else f"{round(check.value, 6):.4g}"
    return fingerprint(owner, check.id, check.end, check.verdict.word, value)[:12]


def raised(
    member: str, tendon: str, topic: str, owner: str, checks: Iterable[Check], date: str = ""
) -> Iterator[Flag]:
    """`owner` identifies the readings behind the checks, so that new readings raise a new flag."""
    by_topic: dict[str, list[Check]] = defaultdict(list)
    for check in flagged(checks):
        by_topic[_COMMON.get(check.id, topic) if tendon else topic].append(check)
    for own_topic, own in by_topic.items():
        tokens = frozenset(_token(owner, check) for check in own)
        yield Flag(member, (tendon,) if tendon else (), own_topic, own, tokens, worst(own), date)


def joined(flags: Sequence[Flag]) -> Flag:
    checks = flagged(worst_of_each(check for flag in flags for check in flag.checks))
    return flags[0]._replace(
        tendons=tuple(dict.fromkeys(name for flag in flags for name in flag.tendons)),
        checks=checks,
        tokens=frozenset().union(*(flag.tokens for flag in flags)),
        verdict=max(flag.verdict for flag in flags),
    )


def gathered(flags: Iterable[Flag]) -> list[Flag]:
    alone: list[Flag] = []
    common: dict[str, list[Flag]] = defaultdict(list)
    for flag in flags:
        (common[flag.topic] if flag.topic in _COMMON.values() else alone).append(flag)
    return alone + [joined(group) for group in common.values()]


def stressing_flags(file: MemberFile) -> list[Flag]:
    """All that bears on approving the member's stressing."""
    flags = [*_plan_flags(file)]
    for stressing in file.stressings():
        flags += _pull_flags(file, stressing)
    return gathered([*flags, *_member_flags(file)])


def _plan_flags(file: MemberFile) -> Iterator[Flag]:
    """Like tendons share a flag. Its tokens name no tendon, so they hold in other members too."""
    alike: dict[object, list[Flag]] = defaultdict(list)
    for tendon in file.tendons:
        plan = file.plan_or_fault(tendon)
        if isinstance(plan, Plan):
            checks, steel = (
                plan_checks(plan, file.rules),
                f"{tendon.type} {plan.fpu:.0f} {plan.stress_of(plan.force):.0f}",
            )
        else:
            checks, steel = [Check("plan", INCOMPLETE, f"Correct the plan. {plan}.")], tendon.id
        for flag in raised(file.name, tendon.tendon, "plan", steel, checks):
            alike[steel, frozenset((check.id, check.verdict) for check in flag.checks)].append(flag)
    return map(joined, alike.values())


def standing_checks(file: MemberFile, stressing: Stressing, done: Round) -> list[Check]:
    """Today's checks, and those that a change of plan, calibration or setting has cleared."""
    kept = file.kept(stressing.tendon.tendon, "stressing", done.basis)
    return [*done.checks, *cleared_checks(kept, done.checks)]


def _pull_flags(file: MemberFile, stressing: Stressing) -> Iterator[Flag]:
    tendon = stressing.tendon
    for done in (*stressing.earlier, stressing.governing):
        checks = flagged(standing_checks(file, stressing, done))
        superseded = done is not stressing.governing
        if superseded:
            kept = (check for check in checks if check.verdict == FAIL or check.id in _LASTING)
            checks = [
                check._replace(message=f"Before the restress: {check.message}") for check in kept
            ]
        elif not done.complete:
            checks = [c for c in checks if not (c.verdict == INCOMPLETE and c.id in _UNDER_WAY)]
        owner = f"{tendon.root} {done.basis} {done.pulls[0].last.pull}"
        for flag in raised(file.name, tendon.tendon, "stressing", owner, checks, done.date):
            undone = superseded and not any(check.id in _LASTING for check in flag.checks)
            yield flag._replace(verdict=WATCH) if undone else flag


def _member_flags(file: MemberFile) -> Iterator[Flag]:
    name, rules = file.name, file.rules
    for event in file.records(Event):
        yield from raised(
            name,
            event.tendon,
            "event",
            event.root,
            [settling.event_check(event, rules)],
            event.date,
        )
    for lift in file.records(LiftOff):
        yield from raised(
            name, lift.tendon, "lift-off", lift.root, settling.liftoff_checks(file, lift), lift.date
        )
    for test in file.records(FrictionTest):
        yield from raised(
            name,
            test.tendon,
            "friction test",
            test.root,
            [settling.friction_check(file, test)],
            test.date,
        )
    yield from raised(name, "", "broken steel", "", settling.broken_steel_checks(file))
    answers = file.records(ChecklistAnswer)
    yield from raised(
        name, "", "checklist", "", (checklists.answer_check(one, rules) for one in answers)
    )
    if file.member.cast:
        pour = checklists.hold_checks("before the pour", answers, rules, file.member.cast)
        yield from raised(name, "", "hold point", "pour", pour, file.member.cast)
    if file.member.shape or any(tendon.plate_area for tendon in file.tendons):
        yield from raised(name, "", "transfer", "", transfer_checks(file.prestress(), rules))
