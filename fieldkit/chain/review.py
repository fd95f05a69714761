"""The engineer's side of a member: its flags, their dispositions, approval, and what that frees."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property

from fieldkit.chain import checklists
from fieldkit.chain.decisions import Decisions, mended_by_a_pull
from fieldkit.chain.flags import (
    SHARED_TOPICS,
    Flag,
    answer_flags,
    joined,
    raised,
    stressing_flags,
    with_kept,
)
from fieldkit.chain.kept import Judged
from fieldkit.chain.member_file import HOLD_POINT, MemberFile
from fieldkit.chain.records import (
    SEALED,
    SEALING,
    TAILS_CUT,
    Approval,
    ChecklistAnswer,
    Disposition,
    Finishing,
    Release,
)
from fieldkit.chain.release import release_checks, released_check
from fieldkit.grouting.records import Grouting
from fieldkit.grouting.result import Grouted, judge_grouting
from fieldkit.rules.check import FAIL, PASS, WATCH, Check, conflict_checks
from fieldkit.schema.names import listed, name_key
from fieldkit.schema.record import fingerprint
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import no_later

OPEN, APPROVED = "open", "approved"


class Review:
    def __init__(self, file: MemberFile, plan_dispositions: Sequence[Disposition] = ()) -> None:
        self.file, self._plan_dispositions = file, plan_dispositions
        self._grouted: dict[Tendon, Grouted | None] = {}

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions(self.file, self._plan_dispositions)

    @cached_property
    def stressing_flags(self) -> list[Flag]:
        return stressing_flags(self.file)

    @cached_property
    def single_flags(self) -> list[Flag]:
        """Every flag, before those that tendons share are joined."""
        file = self.file
        judged = (*self.judged_ducts(), *self.judged_steps())
        later = (flag for one in judged for flag in raised(file.name, with_kept(file, one)))
        return [*self.stressing_flags, *later, *answer_flags(file, [SEALING])]

    @cached_property
    def flags(self) -> list[Flag]:
        """Worst first. Tendons share a flag as long as they share its answer."""
        groups: dict[object, list[Flag]] = defaultdict(list)
        for at, flag in enumerate(self.single_flags):
            shared = flag.topic in SHARED_TOPICS
            key = (flag.topic, self.state(flag), self.disposition(flag)) if shared else at
            groups[key].append(flag)
        flags = (joined(group) if len(group) > 1 else group[0] for group in groups.values())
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
        return self.decisions.bearing_on(flag)

    def disposition(self, flag: Flag) -> Disposition | None:
        return self.decisions.standing(flag)

    def awaits_restress(self, flag: Flag) -> bool:
        return mended_by_a_pull(flag) and self.decisions.awaits_work(flag)

    def state(self, flag: Flag) -> str:
        """Open, or how it was answered. Approval answers a watch on the stressing."""
        if decided := self.disposition(flag):
            return decided.decision + (" due" if self.decisions.awaits_work(flag) else "")
        return APPROVED if flag.for_approval and flag.verdict == WATCH and self.approval else OPEN

    def _unsettled(self, flag: Flag, when: str = "") -> bool:
        """Today, or by the dates of its dispositions at an earlier time."""
        if self.decisions.awaits_work(flag) or any(c.id == "conflict" for c in flag.checks):
            return True
        decided = self.dispositions(flag)[0] if self.disposition(flag) else None
        return flag.verdict > WATCH and not (decided and (not when or no_later(decided.date, when)))

    @cached_property
    def blocking_flags(self) -> list[Flag]:
        return [flag for flag in self.stressing_flags if self._unsettled(flag)]

    @cached_property
    def obstacle(self) -> str:
        """Why the member cannot be approved yet, if it cannot."""
        file = self.file
        if not file.tendons:
            return f"{file.name} has no tendons"
        if unstressed := file.unstressed(file.tendons):
            return f"not fully stressed: {listed(unstressed)}"
        flags = (f"{flag.subject} ({flag.topic})" for flag in self.blocking_flags)
        return f"flags to settle first: {listed(flags, 3)}" if self.blocking_flags else ""

    @cached_property
    def basis(self) -> str:
        """Changes with any reading, target or flag of the stressing record, but not with a name."""
        file, pulls = self.file, []
        for stressing in file.stressings():
            tendon, done = stressing.tendon, stressing.governing
            readings = sorted(reading.id for reading in file.of_tendon(Reading, tendon.tendon))
            forces = (
                force for one in done.outcomes for force in (one.jacked.force, one.jacked.required)
            )
            figures = [
                f"{figure or 0:.1f}" for figure in (done.expected, done.at_required, *forces)
            ]
            pulls.append((readings, tendon.type, tendon.strands, figures))
        tokens = {token for flag in self.stressing_flags for token in flag.tokens}
        return fingerprint(len(file.tendons), sorted(pulls), sorted(tokens))

    @cached_property
    def _approvals(self) -> list[Approval]:
        return [one for one in self.file.records(Approval) if not one.disputed]

    @cached_property
    def approval(self) -> Approval | None:
        """The approval that stands today."""
        standing = [one for one in self._approvals if one.basis == self.basis]
        return standing[-1] if standing and not self.obstacle else None

    @cached_property
    def _dates_of_record(self) -> set[str]:
        pulled = {reading.date for reading in self.file.source.load(Reading, self.file.name)}
        return pulled | {flag.date for flag in self.stressing_flags}

    def _approved_by(self, when: str) -> Approval | None:
        """The approval that freed work at that time: nothing happened between the two."""
        given = [one for one in self._approvals if no_later(one.date, when)]
        if not (given and self.approval):
            return None
        since = (day for day in self._dates_of_record if not no_later(day, given[-1].date))
        overtaken = given[-1].basis != self.basis and any(no_later(day, when) for day in since)
        return None if overtaken else given[-1]

    def approval_check(self, when: str, tendon: str = "") -> Check:
        if approval := self._approved_by(when):
            message = f"Stressing was approved on {approval.date[:10]}."
            return Check("approval", PASS, message, HOLD_POINT)
        if self.approval:
            message = f"Done before the stressing was approved, on {self.approval.date[:10]}"
        elif any(no_later(one.date, when) for one in self._approvals):
            message = "The stressing has changed since it was approved"
        else:
            message = "The stressing is not approved"
        unsettled = any(
            no_later(flag.date, when) and self._unsettled(flag, when)
            for flag in self.stressing_flags
            if flag.topic != "plan" and (not tendon or not flag.tendons or tendon in flag.tendons)
        )
        message += f"{', with flags open' if unsettled else ''}: tell the engineer."
        return Check("approval", FAIL if unsettled else WATCH, message, HOLD_POINT)

    def grouted(self, tendon: Tendon) -> Grouted | None:
        if tendon not in self._grouted:
            records = self.file.of_tendon(Grouting, tendon.tendon)
            self._grouted[tendon] = self.judge_grouting(tendon, records) if records else None
        return self._grouted[tendon]

    @property
    def ducts(self) -> list[Grouted]:
        """Those that have been grouted, in the tendons' order."""
        return [duct for tendon in self.file.tendons if (duct := self.grouted(tendon))]

    def judge_grouting(self, tendon: Tendon, records: Sequence[Grouting]) -> Grouted:
        file, when = self.file, min(record.date for record in records)
        holds = list(file.stressed_checks([tendon], when)) or [
            self.approval_check(when, tendon.tendon)
        ]
        if tendon.type != "bonded":
            message = f"{tendon.tendon} is {tendon.type}: it takes no grout."
            holds.insert(0, Check("bonded", FAIL, message, HOLD_POINT))
        return judge_grouting(tendon, records, file.source, file.rules, holds)

    def finishing_checks(self, step: Finishing) -> list[Check]:
        file, when = self.file, step.date
        checks = [released_check(file, when)] if file.has_strands else []
        if not file.pretensioned:
            checks += [self.approval_check(when), *file.stressed_checks(file.post_tensioned, when)]
        if step.step == SEALED:
            answers = file.records(ChecklistAnswer)
            checks += checklists.hold_checks(SEALING, answers, file.rules, when)
            if empty := self.ungrouted():
                checks.append(Check("grouted", WATCH, f"Not grouted: {listed(empty)}.", HOLD_POINT))
        return checks

    def ungrouted(self) -> list[str]:
        names = (tendon.tendon for tendon in self.file.bonded)
        return [name for name in names if not self.file.of_tendon(Grouting, name)]

    def finished(self, step: str) -> str:
        return next((one.date for one in self.file.records(Finishing) if one.step == step), "")

    @property
    def tails_cut(self) -> str:
        """Sealed anchorages imply it."""
        return self.finished(TAILS_CUT) or self.finished(SEALED)

    def judged_ducts(self, tendons: Sequence[Tendon] | None = None) -> Iterator[Judged]:
        for tendon in self.file.tendons if tendons is None else tendons:
            if duct := self.grouted(tendon):
                owner = " ".join(sorted(record.root for record in duct.records))
                yield Judged(tendon.tendon, "grouting", duct.basis(), owner, duct.checks, duct.date)

    def judged_steps(self) -> Iterator[Judged]:
        """Cutting tails, sealing and releasing."""
        for step in self.file.records(Finishing):
            checks = [
                check._replace(message=f"{step.step.capitalize()}: {check.message}", end=step.step)
                for check in (*self.finishing_checks(step), *conflict_checks([step]))
            ]
            yield Judged("", HOLD_POINT, step.id, step.root, checks, step.date)
        for release in self.file.records(Release):
            checks = release_checks(self.file, release)
            yield Judged("", "release", release.id, release.root, checks, release.date)
