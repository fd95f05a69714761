"""The engineer's side of a member: its flags, their dispositions, approval, and what that frees."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from fieldkit.chain import checklists
from fieldkit.chain.flags import Flag, gathered, raised, stressing_flags
from fieldkit.chain.kept import cleared_checks
from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import (
    ACCEPT,
    SEALED,
    TAILS_CUT,
    Approval,
    ChecklistAnswer,
    Disposition,
    Finishing,
    Release,
)
from fieldkit.chain.release import release_checks
from fieldkit.grouting.records import Grouting
from fieldkit.grouting.result import Grouted, judge_grouting
from fieldkit.rules.check import FAIL, PASS, WATCH, Check
from fieldkit.schema.names import listed, name_key
from fieldkit.schema.record import fingerprint
from fieldkit.stressing.pulls import Reading, pulls_of
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import no_later

HOLD_POINT = "hold point"
OPEN, APPROVED = "open", "approved"


class Review:
    def __init__(self, file: MemberFile, plan_dispositions: Sequence[Disposition] = ()) -> None:
        """`plan_dispositions` are the whole project's, since like tendons need only one."""
        self.file = file
        own = {one.id: one for one in (*plan_dispositions, *file.records(Disposition))}
        self._dispositions = sorted(own.values(), key=lambda one: (one.turn or 0, one.date, one.id))

    @cached_property
    def stressing_flags(self) -> list[Flag]:
        return stressing_flags(self.file)

    @cached_property
    def flags(self) -> list[Flag]:
        """Worst first."""
        flags = [*self.stressing_flags, *gathered(self._later_flags())]
        return sorted(flags, key=lambda flag: -flag.verdict)

    @cached_property
    def _flags_by_tendon(self) -> dict[str, list[Flag]]:
        by_tendon: dict[str, list[Flag]] = {"": self.flags}
        for flag in self.flags:
            for tendon in flag.tendons:
                by_tendon.setdefault(name_key(tendon), []).append(flag)
        return by_tendon

    def flags_on(self, tendon: str, topic: str = "") -> list[Flag]:
        """With no tendon, all the member's."""
        flags = self._flags_by_tendon.get(name_key(tendon), [])
        return [flag for flag in flags if topic in ("", flag.topic)]

    def dispositions(self, flag: Flag) -> list[Disposition]:
        return [one for one in self._dispositions if not flag.tokens.isdisjoint(one.covers)]

    def disposition(self, flag: Flag) -> Disposition | None:
        """The latest that bears on it, once every check of the flag has been answered."""
        bearing = self.dispositions(flag)
        answered = {token for one in bearing for token in one.covers}
        return bearing[-1] if flag.tokens <= answered else None

    def pull_count(self, tendon: str) -> int:
        file = self.file
        names = [tendon] if tendon else [one.tendon for one in file.tendons]
        return sum(len(pulls_of(file.of_tendon(Reading, name))) for name in names)

    def awaits_restress(self, flag: Flag) -> bool:
        decided = self.disposition(flag)
        if not decided or decided.decision == ACCEPT:
            return False
        return self.pull_count(decided.tendon) <= (decided.pulls or 0)

    def state(self, flag: Flag) -> str:
        """Open, or how it was answered. Approval answers a watch on the stressing."""
        if decided := self.disposition(flag):
            return f"{decided.decision} due" if self.awaits_restress(flag) else decided.decision
        watched = flag.verdict == WATCH and any(flag is own for own in self.stressing_flags)
        return APPROVED if watched and self.approval else OPEN

    @cached_property
    def blocking_flags(self) -> list[Flag]:
        return [
            flag
            for flag in self.stressing_flags
            if self.awaits_restress(flag) or (flag.verdict > WATCH and not self.disposition(flag))
        ]

    @cached_property
    def obstacle(self) -> str:
        """Why the member cannot be approved yet, if it cannot."""
        file = self.file
        if not file.tendons:
            return f"{file.name} has no tendons"
        if unstressed := [tendon.tendon for tendon in file.tendons if not file.is_stressed(tendon)]:
            return f"not fully stressed: {listed(unstressed)}"
        flags = (f"{flag.subject} ({flag.topic})" for flag in self.blocking_flags)
        return f"flags to settle first: {listed(flags, 3)}" if self.blocking_flags else ""

    @cached_property
    def basis(self) -> str:
        """Changes with any reading, target or flag of the stressing record, but not with a name."""
        pulls = [
            (
                sorted(r.id for r in self.file.of_tendon(Reading, one.tendon.tendon)),
                f"{one.governing.at_required or 0:.1f}",
            )
            for one in self.file.stressings()
        ]
        tokens = {token for flag in self.stressing_flags for token in flag.tokens}
        return fingerprint(len(self.file.tendons), sorted(pulls), sorted(tokens))

    @cached_property
    def approval(self) -> Approval | None:
        """The approval that stands today."""
        approvals = self.file.records(Approval)
        standing = [one for one in approvals if one.basis == self.basis]
        return standing[-1] if standing and not self.obstacle else None

    def approval_check(self, when: str, tendon: str = "") -> Check:
        earlier = [one for one in self.file.records(Approval) if no_later(one.date, when)]
        if earlier and self.approval:
            return Check(
                "approval", PASS, f"Stressing was approved on {earlier[-1].date[:10]}.", HOLD_POINT
            )
        state = "changed after it was approved" if earlier else "was not yet approved"
        unsettled = any(
            not tendon or tendon in flag.tendons
            for flag in self.blocking_flags
            if flag.topic != "plan"
        )
        if unsettled:
            return Check(
                "approval", FAIL, f"The stressing {state}, and has open flags.", HOLD_POINT
            )
        return Check(
            "approval", WATCH, f"The stressing {state}: get the engineer's approval.", HOLD_POINT
        )

    def grouted(self, tendon: Tendon) -> Grouted | None:
        return self._grouted.get(tendon)

    @cached_property
    def _grouted(self) -> dict[Tendon, Grouted]:
        ducts = (
            (tendon, self.file.of_tendon(Grouting, tendon.tendon)) for tendon in self.file.tendons
        )
        return {
            tendon: self.judge_grouting(tendon, records) for tendon, records in ducts if records
        }

    def judge_grouting(self, tendon: Tendon, records: Sequence[Grouting]) -> Grouted:
        when = min(record.date for record in records)
        holds = self._grouting_holds(tendon, when)
        return judge_grouting(tendon, records, self.file.source, self.file.rules, holds)

    def _grouting_holds(self, tendon: Tendon, when: str) -> Iterator[Check]:
        stressing = self.file.stressing(tendon)
        if tendon.type != "bonded":
            yield Check(
                "bonded", FAIL, f"{tendon.tendon} is {tendon.type}: it takes no grout.", HOLD_POINT
            )
        if stressing and stressing.governing.complete and no_later(stressing.governing.date, when):
            yield self.approval_check(when, tendon.tendon)
        else:
            yield Check(
                "stressed", FAIL, f"{tendon.tendon} was not fully stressed by then.", HOLD_POINT
            )

    def finishing_checks(self, step: Finishing) -> list[Check]:
        file = self.file
        if file.pretensioned:
            releases = (file.cast_on or file).records(Release)
            done = any(no_later(release.date, step.date) for release in releases)
            checks = [
                Check(
                    "release",
                    PASS if done else FAIL,
                    "Released." if done else "Not yet released.",
                    HOLD_POINT,
                )
            ]
        else:
            checks = [self.approval_check(step.date)]
            unstressed = [tendon.tendon for tendon in file.tendons if not file.is_stressed(tendon)]
            if unstressed:
                checks.append(
                    Check(
                        "stressed", FAIL, f"Not fully stressed: {listed(unstressed)}.", HOLD_POINT
                    )
                )
        if step.step == SEALED:
            checks += checklists.hold_checks(
                "sealing", file.records(ChecklistAnswer), file.rules, step.date
            )
            if empty := [
                t.tendon for t in file.tendons if t.type == "bonded" and not self.grouted(t)
            ]:
                checks.append(Check("grouted", WATCH, f"Not grouted: {listed(empty)}.", HOLD_POINT))
        return checks

    def finished(self, step: str) -> str:
        return next((one.date for one in self.file.records(Finishing) if one.step == step), "")

    @property
    def tails_cut(self) -> str:
        """Sealed anchorages imply it."""
        return self.finished(TAILS_CUT) or self.finished(SEALED)

    def _later_flags(self) -> Iterator[Flag]:
        file = self.file

        def standing(
            tendon: str, topic: str, basis: str, checks: Sequence[Check]
        ) -> Iterable[Check]:
            return (*checks, *cleared_checks(file.kept(tendon, topic, basis), checks))

        for tendon, duct in self._grouted.items():
            checks = standing(tendon.tendon, "grouting", duct.basis(), duct.checks)
            yield from raised(file.name, tendon.tendon, "grouting", tendon.root, checks, duct.date)
        for step in file.records(Finishing):
            told = (
                c._replace(message=f"{step.step.capitalize()}: {c.message}")
                for c in self.finishing_checks(step)
            )
            yield from raised(file.name, "", HOLD_POINT, step.root, told, step.date)
        for release in file.records(Release):
            checks = standing("", "release", release.id, release_checks(file, release))
            yield from raised(file.name, "", "release", release.root, checks, release.date)
