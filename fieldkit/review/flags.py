"""Checks that did not pass, gathered into the flags that an engineer answers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.review.checked_parts import CheckedPart
from fieldkit.review.query import Query
from fieldkit.rules.check import (
    FAIL,
    INCOMPLETE,
    WATCH,
    Check,
    Verdict,
    select_flagged,
    worst,
    worst_of_each,
)
from fieldkit.schema.names import join_names
from fieldkit.schema.record import fingerprint
from fieldkit.units.dates import is_no_later

# Checks that one cause trips on many tendons at once, and the topic that each then has.
_TOPIC_OF = {
    "strength": "strength",
    "minimum_age": "strength",
    "calibration": "calibration",
    "checklist": "checklist",
    "slip_check": "slip check",
    "approval": "hold point",
}
SHARED_TOPICS = frozenset(_TOPIC_OF.values())
# What a restress does not undo.
_LASTING = (
    "jacking_stress",
    "strength",
    "patch_strength",
    "checklist",
    "cast",
    "hazard",
    "minimum_age",
    "earlier_group",
    "earlier_length",
)
# What is missing only because the stressing is still under way.
_UNDER_WAY = ("elongation", "strand_elongation", "jacking_force", "final_stage", "slack")
# These follow from the steel and its jacking stress, so they are one question for the whole job.
_AFTER_SEATING = ("anchorage_stress", "seated_stress")


class Flag(NamedTuple):
    """Checks that one disposition answers. `tokens` has a digest of each check and its value."""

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
    design_token: str = ""  # Shared by like flags in every member. It answers them all.
    groups: frozenset[str] = frozenset()  # The keys of the groups that it is about. None is all.
    is_total: bool = False  # It sums all groups, so it holds any that is still to be approved.
    query: Query | None = None  # The first of its queries, if that is what it is.
    earlier_tokens: frozenset[str] = frozenset()  # Those that it had under earlier criteria.

    @property
    def last_reading(self) -> str:
        """The date of the last reading that it is about. An earlier answer did not see that."""
        return max([self.date, *(check.date for check in self.checks)])

    def was_raised_by(self, when: str) -> bool:
        """Return whether its worst reading had been taken by that time."""
        worst_checks = (check for check in self.checks if check.verdict == self.checks[0].verdict)
        return any(is_no_later(check.date or self.date, when) for check in worst_checks)

    def bears_on(self, group: str) -> bool:
        """Return whether it is part of the record of the group with this key."""
        return not self.groups or group in self.groups

    @property
    def subject(self) -> str:
        return f"{self.member} {join_names(self.tendons, 3)}".strip()

    @property
    def message(self) -> str:
        return self.checks[0].message

    @property
    def digest(self) -> str:
        return fingerprint(sorted(self.tokens))[:12]

    @property
    def answers(self) -> frozenset[str]:
        """What a disposition of it lists."""
        tokens = self.tokens | self.reading_tokens
        return tokens | {self.design_token} if self.design_token else tokens

    @property
    def reading_tokens(self) -> frozenset[str]:
        """A digest of each failing reading, where a check's value is only the worst of several."""
        readings = ((check.id, one) for check in self.checks for one in check.readings)
        return frozenset(fingerprint(*reading)[:12] for reading in readings)

    @property
    def prefill(self) -> dict[str, str]:
        """The text that a disposition needs to answer this flag and no other."""
        named = (
            len(self.tendons) == 1
            if self.query
            else self.tendons and self.topic not in SHARED_TOPICS
        )
        tendon = {"tendon": self.tendons[0]} if named else {}
        return {"member": self.member, **tendon, "topic": self.topic, "covers": self.digest}


def _token(owner: str, check: Check) -> str:
    """Return a digest of a check. Stored dispositions list these, so its form must not change."""
    value = None if check.value is None else f"{round(check.value, 6) + 0.0:.4g}"
    basis = [check.basis] if check.basis else []
    end = check.end_key or check.end
    return fingerprint(owner, check.id, end, check.verdict.word, value, *basis)[:12]


def raise_flags(member: str, judged: CheckedPart) -> Iterator[Flag]:
    """Yield a flag for each topic on which some check did not pass."""
    tendons = (judged.tendon,) if judged.tendon else ()
    by_topic: dict[str, list[Check]] = defaultdict(list)
    # A query has a flag of its own.
    for check in select_flagged(one for one in judged.checks if not one.query):
        by_topic[_topic_of(judged, check)].append(check)
    for topic, checks in by_topic.items():
        tokens = frozenset(_token(judged.disposition_key, check) for check in checks)
        earlier = (one for one in judged.earlier_checks if _topic_of(judged, one) == topic)
        yield Flag(
            member,
            tendons,
            topic,
            checks,
            tokens,
            worst(checks),
            judged.date,
            groups=judged.groups,
            is_total=judged.is_total,
            earlier_tokens=frozenset(_token(judged.disposition_key, one) for one in earlier),
        )


def _topic_of(judged: CheckedPart, check: Check) -> str:
    return _TOPIC_OF.get(check.id, judged.topic) if judged.tendon else judged.topic


def join_flags(flags: Sequence[Flag]) -> Flag:
    return flags[0]._replace(
        tendons=tuple(dict.fromkeys(name for flag in flags for name in flag.tendons)),
        checks=select_flagged(worst_of_each(check for flag in flags for check in flag.checks)),
        tokens=frozenset().union(*(flag.tokens for flag in flags)),
        earlier_tokens=frozenset().union(*(flag.earlier_tokens for flag in flags)),
        verdict=max(flag.verdict for flag in flags),
        groups=frozenset().union(*(flag.groups for flag in flags)),
    )


def stressing_flags(member: str, record: Sequence[CheckedPart]) -> list[Flag]:
    """Return the flags on a member's stressing record, tendon by tendon."""
    flags = [*_plan_flags(member, (one for one in record if one.topic == "plan"))]
    for judged in record:
        if judged.done:
            flags += (flag._replace(of_pull=True) for flag in _pull_flags(member, judged))
        elif judged.topic != "plan":
            flags += raise_flags(member, judged)
    return [flag._replace(for_approval=True) for flag in flags]


def _plan_flags(member: str, plans: Iterable[CheckedPart]) -> Iterator[Flag]:
    """Yield one flag for like tendons. Its tokens name no tendon, so they hold in other members."""
    alike: dict[object, list[Flag]] = defaultdict(list)
    for plan in (one for one in plans if any(check.verdict for check in one.checks)):
        of_design = [check for check in plan.checks if check.id in _AFTER_SEATING]
        for flag in raise_flags(member, plan._replace(checks=of_design)):
            token = fingerprint(plan.disposition_key, "after seating")[:12]
            alike[token, plan.groups].append(flag._replace(design_token=token))
        others = [check for check in plan.checks if check.id not in _AFTER_SEATING]
        for flag in raise_flags(member, plan._replace(checks=others)):
            faults = frozenset((check.id, check.verdict) for check in flag.checks)
            alike[plan.disposition_key, faults, plan.groups].append(flag)
    return map(join_flags, alike.values())


def _pull_flags(member: str, judged: CheckedPart) -> Iterator[Flag]:
    assert judged.done
    if judged.superseded:
        return _superseded_flags(member, judged)
    if judged.done.outcomes and not judged.done.complete:
        checks = [c for c in judged.checks if not (c.verdict == INCOMPLETE and c.id in _UNDER_WAY)]
        judged = judged._replace(checks=checks)
    return raise_flags(member, judged)


def _superseded_flags(member: str, judged: CheckedPart) -> Iterator[Flag]:
    """Yield a watch for each failure that a later pull put right, so that its cause is given."""
    told = [
        check._replace(message=f"Before the restress: {check.message}")
        for check in judged.checks
        if check.verdict == FAIL or check.id in _LASTING
    ]
    for flag in raise_flags(member, judged._replace(checks=told)):
        lasting = (check.verdict for check in flag.checks if check.id in _LASTING)
        yield flag._replace(verdict=max(lasting, default=WATCH), superseded=True)
