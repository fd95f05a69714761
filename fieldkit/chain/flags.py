"""Checks that did not pass, gathered into the flags that an engineer answers."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from fieldkit.chain import checklists
from fieldkit.chain.judged import judged_plan, judged_round, judged_tests, judged_totals
from fieldkit.chain.kept import Judged, cleared_flags
from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import (
    BEFORE_POUR,
    BEFORE_STRESSING,
    CHECKLIST_OF,
    ChecklistAnswer,
    KeptVerdict,
)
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
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round, Stressing
from fieldkit.stressing.schedule import Tendon

# Checks that one cause trips on many tendons at once, and the topic that each then has.
_TOPIC_OF = {
    "strength": "strength",
    "calibration": "calibration",
    "checklist": "checklist",
    "approval": "hold point",
}
SHARED_TOPICS = frozenset(_TOPIC_OF.values())
# What a restress does not undo.
_LASTING = ("jacking_stress", "strength", "patch_strength", "checklist", "cast")
# What is missing only because the stressing is still under way.
_UNDER_WAY = ("elongation", "strand_elongation", "jacking_force", "final_stage")


class Flag(NamedTuple):
    """`tokens` has a digest of each check and its value. A disposition lists those it answers."""

    member: str
    tendons: tuple[str, ...]
    topic: str
    checks: Sequence[Check]
    tokens: frozenset[str]
    verdict: Verdict
    date: str = ""
    for_approval: bool = False  # It is part of the stressing record.
    of_pull: bool = False
    superseded: bool = False  # Its pull has been made again.

    @property
    def subject(self) -> str:
        return f"{self.member} {listed(self.tendons, 3)}".strip()

    @property
    def message(self) -> str:
        return self.checks[0].message

    @property
    def digest(self) -> str:
        return fingerprint(sorted(self.tokens))[:12]

    @property
    def prefill(self) -> dict[str, str]:
        """What a disposition says to answer this flag and no other."""
        named = self.tendons and self.topic not in SHARED_TOPICS
        tendon = {"tendon": self.tendons[0]} if named else {}
        return {"member": self.member, **tendon, "topic": self.topic, "covers": self.digest}


def _token(owner: str, check: Check) -> str:
    value = None if check.value is None else f"{round(check.value, 6) + 0.0:.4g}"
    return fingerprint(owner, check.id, check.end, check.verdict.word, value)[:12]


def raised(member: str, judged: Judged) -> Iterator[Flag]:
    by_topic: dict[str, list[Check]] = defaultdict(list)
    tendons = (judged.tendon,) if judged.tendon else ()
    for check in flagged(judged.checks):
        by_topic[_TOPIC_OF.get(check.id, judged.topic) if tendons else judged.topic].append(check)
    for topic, checks in by_topic.items():
        tokens = frozenset(_token(judged.owner, check) for check in checks)
        yield Flag(member, tendons, topic, checks, tokens, worst(checks), judged.date)


def with_kept(file: MemberFile, judged: Judged) -> Judged:
    kept = file.kept(judged.tendon, judged.topic, judged.basis)
    return judged._replace(checks=[*judged.checks, *cleared_flags(kept, judged.checks)])


def standing_checks(file: MemberFile, stressing: Stressing, done: Round) -> list[Check]:
    """Today's checks, and those that a change of plan, calibration or setting has cleared."""
    return list(with_kept(file, judged_round(stressing.tendon, done)).checks)


def joined(flags: Sequence[Flag]) -> Flag:
    return flags[0]._replace(
        tendons=tuple(dict.fromkeys(name for flag in flags for name in flag.tendons)),
        checks=flagged(worst_of_each(check for flag in flags for check in flag.checks)),
        tokens=frozenset().union(*(flag.tokens for flag in flags)),
        verdict=max(flag.verdict for flag in flags),
    )


def stressing_flags(file: MemberFile) -> list[Flag]:
    """All that bears on approving the member's stressing, tendon by tendon."""
    flags = [*_plan_flags(file)]
    for stressing in file.stressings():
        flags += (flag._replace(of_pull=True) for flag in _pull_flags(file, stressing))
    for judged in (*judged_tests(file), *judged_totals(file)):
        flags += raised(file.name, with_kept(file, judged))
    flags += answer_flags(file, (BEFORE_POUR, BEFORE_STRESSING))
    return [flag._replace(for_approval=True) for flag in flags]


def answer_flags(file: MemberFile, lists: Collection[str]) -> Iterator[Flag]:
    for answer in file.records(ChecklistAnswer):
        if CHECKLIST_OF[answer.item] in lists:
            checks = [checklists.answer_check(answer, file.rules)]
            yield from raised(file.name, Judged("", "checklist", "", "", checks, answer.date))


def _plan_flags(file: MemberFile) -> Iterator[Flag]:
    """Like tendons share a flag. Its tokens name no tendon, so they hold in other members too."""
    alike: dict[object, list[Flag]] = defaultdict(list)
    for tendon in file.tendons:
        for judged in _plans_of(file, tendon):
            for flag in raised(file.name, judged):
                faults = frozenset((check.id, check.verdict) for check in flag.checks)
                alike[judged.owner, faults].append(flag)
    return map(joined, alike.values())


def _plans_of(file: MemberFile, tendon: Tendon) -> Iterator[Judged]:
    """Revising a plan clears its flags only until the tendon has been pulled under it."""
    today = judged_plan(file, tendon)
    yield today
    if file.of_tendon(Reading, tendon.tendon):
        for kept in file.of_tendon(KeptVerdict, tendon.tendon):
            if kept.topic == "plan":
                yield today._replace(owner=kept.basis, checks=cleared_flags([kept], today.checks))


def _pull_flags(file: MemberFile, stressing: Stressing) -> Iterator[Flag]:
    tendon, governing = stressing.tendon, stressing.governing
    for done in stressing.earlier:
        judged = with_kept(file, judged_round(tendon, done))
        yield from _superseded(file.name, judged)
    judged = with_kept(file, judged_round(tendon, governing))
    if governing.outcomes and not governing.complete:
        checks = [c for c in judged.checks if not (c.verdict == INCOMPLETE and c.id in _UNDER_WAY)]
        judged = judged._replace(checks=checks)
    yield from raised(file.name, judged)


def _superseded(member: str, judged: Judged) -> Iterator[Flag]:
    """A failure that the later pull put right is left as a watch, for its cause to be given."""
    told = [
        check._replace(message=f"Before the restress: {check.message}")
        for check in judged.checks
        if check.verdict == FAIL or check.id in _LASTING
    ]
    for flag in raised(member, judged._replace(checks=told)):
        lasting = (check.verdict for check in flag.checks if check.id in _LASTING)
        yield flag._replace(verdict=max(lasting, default=WATCH), superseded=True)
