"""A member's place in its chain."""

from collections.abc import Sequence
from typing import NamedTuple

from fieldkit.review.flags import Flag
from fieldkit.review.gate import Work, is_free
from fieldkit.review.records import SEALED, TAILS_CUT
from fieldkit.review.review import Review
from fieldkit.rules.check import FAIL

LINKS = (
    "cast",
    "strong",
    "stressed",
    "approved",
    "tails cut",
    "grouted",
    "hardened",
    "sealed",
    "released",
)


# The step that a fail on each topic holds up.
_STEP_OF = {"strength": "strong", "grouting": "grouted", "release": "released"}
_STEP_OF_FINISHING = {TAILS_CUT: "tails cut", SEALED: "sealed"}


class ChainStep(NamedTuple):
    """One step of a member's chain, such as stressing, with how much of it is done."""

    name: str
    done: int
    of: int = 1
    failed: bool = False  # A fail on this step waits for the engineer, or for the work it needs.

    @property
    def complete(self) -> bool:
        return 0 < self.of <= self.done and not self.failed

    def __str__(self) -> str:
        if self.failed:
            return "✗"
        return "✓" if self.complete else f"{self.done}/{self.of}" if self.of > 1 else "·"


def _steps_failed_by(flag: Flag) -> set[str]:
    if flag.for_approval or flag.topic in _STEP_OF:
        return {_STEP_OF.get(flag.topic, "stressed")}
    if flag.tendons:
        return {"grouted"}
    return {_STEP_OF_FINISHING.get(check.end, "sealed") for check in flag.checks}


def chain_of(review: Review) -> list[ChainStep]:
    """Return the member's steps in order. None is ticked while it has an open fail."""
    fails = (f for f in review.flags if f.verdict == FAIL and review.is_unsettled(f))
    failed = {step for flag in fails for step in _steps_failed_by(flag)}
    if review.file.cast_on:
        bed = chain_of(review.of_bed)
        failed |= {link.name for link in bed if link.failed and link.name != "strong"}
    return [
        link._replace(failed=bool(link.done) and link.name in failed) for link in _links(review)
    ]


def _links(review: Review) -> list[ChainStep]:
    """Return the steps that this sort of member has, with how much of each is done."""
    file = review.file
    cast = _count_step("cast", [one.cast_by for one in file.pours])
    strong = _count_step("strong", [is_free([check]) for check in file.pour_strength_checks()])
    released = [ChainStep("released", bool(file.releases))] if file.has_strands else []
    if file.pretensioned:
        pulled = map((file.cast_on or file).is_stressed, file.strands)
        return [_count_step("stressed", [*pulled]), cast, strong, *released]
    if file.holders and not file.tendons:
        return [cast, strong]
    work = review.work
    ducts = [work.grouting_result(tendon) for tendon in file.bonded]
    hardened = [duct and duct.hardened for duct in ducts]
    groups = review.group_records
    to_finish = [one.tendons for one in groups if any(map(file.has_tail_to_cut, one.tendons))]
    later = [
        _count_step("tails cut", [work.tails_cut(tendons) for tendons in to_finish]),
        _count_step("grouted", ducts),
        _count_step("hardened", hardened),
        _count_step("sealed", [work.date_finished(SEALED, tendons) for tendons in to_finish]),
    ]
    return [
        cast,
        *released,
        strong,
        _count_step("stressed", [*map(file.is_stressed, file.tendons)]),
        _count_step("approved", [one.approval for one in groups] or [None]),
        *(step for step in later if step.of),
    ]


def _count_step(name: str, states: Sequence[object]) -> ChainStep:
    return ChainStep(name, sum(map(bool, states)), len(states))


_NEXT = {
    "cast": "cast",
    "strong": "await strength",
    "stressed": "stress",
    "approved": "approve",
    "tails cut": "cut tails",
    "grouted": "grout",
    "hardened": "await cubes",
    "sealed": "seal",
    "released": "release",
}


def next_step(review: Review, chain: list[ChainStep]) -> str:
    """Return what the member waits for next, in a word or two."""
    waiting = next((link for link in chain if not link.complete), None)
    if waiting and waiting.failed and waiting.done >= waiting.of:
        return "settle flags"
    if waiting and waiting.name != "cast" and (step := _next_step_of_groups(review)):
        return step
    return _NEXT[waiting.name] if waiting else "done"


def _next_step_of_groups(review: Review) -> str:
    """Return the first group's approval, grouting or stressing that is still to come."""
    file = review.file
    for record in review.group_records if file.groups else ():
        if file.unstressed_names(record.tendons):
            is_ready = is_free(review.clearance(Work.STRESS, record.tendons))
            return f"{'stress' if is_ready else 'wait for'} {record.name}".strip()
        if not record.approval:
            return f"approve {record.name}".strip()
        if any(one.takes_grout and not file.is_grouted(one) for one in record.tendons):
            return f"grout {record.name}".strip()
    return ""
