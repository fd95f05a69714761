"""The engineer's side of a member: its flags, their dispositions, approval, and what that frees."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from fieldkit.grouting.result import GroutingResult
from fieldkit.review import stored_verdicts
from fieldkit.review.checked_parts import CheckedPart
from fieldkit.review.cleared_flags import add_cleared_flags
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.review.decisions import Decisions, can_be_closed_by_pull
from fieldkit.review.flags import SHARED_TOPICS, Flag, join_flags, raise_flags, stressing_flags
from fieldkit.review.gate import Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_work import MemberWork
from fieldkit.review.registry import judge_parts
from fieldkit.review.replay import Replay
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, PASS, WATCH, Check
from fieldkit.schema.names import join_names, name_key
from fieldkit.schema.record import Record, Role, fingerprint
from fieldkit.stressing.events import Event
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, day_text, is_no_later, now

OPEN, APPROVED = "open", "approved"


class Review:
    """A member judged under today's criteria and every earlier set, with the engineer's answers."""

    def __init__(self, file: MemberFile, plan_dispositions: Sequence[Disposition] = ()) -> None:
        self.file = file
        self.replay = Replay(file)
        self._plan_dispositions = plan_dispositions
        self._judged_ducts: dict[Tendon, list[GroutingResult]] = {}
        self._parts: dict[Work | None, list[CheckedPart]] = {}
        self._earlier_reviews: dict[object, Review] = {}

    @property
    def work(self) -> MemberWork:
        """Its gate, ducts and finishing. It refers back to the review, so it is not kept."""
        return MemberWork(self.file, self, self._judged_ducts)

    def clearance(self, work: Work, tendons: Sequence[Tendon] | None = None) -> list[Check]:
        """Return the gate's checks on doing some work now, to these tendons or else to all.

        Tendons that have had that work are left out, unless they all have.
        """
        file = self.file
        if tendons is None and file.pretensioned and file.cast_on and work is not Work.RELEASE:
            return self.of_bed.clearance(work) if work is Work.STRESS else self.clearance(work, ())
        tendons = file.tendons if tendons is None else tendons
        if work is Work.STRESS:
            tendons = [one for one in tendons if not file.is_stressed(one)] or tendons
        elif work is Work.GROUT:
            bonded = [one for one in tendons if one in file.bonded]
            tendons = [one for one in bonded if not file.is_grouted(one)] or bonded or tendons
        return self.work.gate.checks(work, tendons, now())

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions(self.file, self._plan_dispositions)

    def parts(self, holds: Work | None) -> list[CheckedPart]:
        """Return the parts that hold that work first, with what earlier criteria flagged."""
        if holds not in self._parts:

            def judge_alone(file: MemberFile) -> list[CheckedPart]:
                return judge_parts(MemberWork(file), holds)

            today = judge_parts(self.work, holds)
            earlier = self.replay.earlier_parts(judge_alone)
            earlier += stored_verdicts.parts_of_format_1(self.file, today, judge_alone)
            self._parts[holds] = add_cleared_flags(today, earlier)
        return self._parts[holds]

    @property
    def stressing_record(self) -> list[CheckedPart]:
        return self.parts(Work.APPROVE)

    @cached_property
    def _checks_of_rounds(self) -> dict[int, Sequence[Check]]:
        return {id(one.done): one.checks for one in self.stressing_record}

    def standing_checks(self, done: Round) -> list[Check]:
        """Return a round's checks, followed by those that a change of criteria has cleared."""
        return list(self._checks_of_rounds.get(id(done), done.checks))

    @cached_property
    def stressing_flags(self) -> list[Flag]:
        return stressing_flags(self.file.name, self.stressing_record)

    def _later_flags(self, holds: Work | None) -> list[Flag]:
        return [flag for part in self.parts(holds) for flag in raise_flags(self.file.name, part)]

    @cached_property
    def single_flags(self) -> list[Flag]:
        """Every flag, before those that tendons share are joined."""
        return [*self.stressing_flags, *self._later_flags(Work.SEAL), *self._later_flags(None)]

    @cached_property
    def flags(self) -> list[Flag]:
        """Every flag, worst first. Tendons share a flag as long as they share its answer."""
        groups: dict[object, list[Flag]] = defaultdict(list)
        for at, flag in enumerate(self.single_flags):
            shared = flag.topic in SHARED_TOPICS
            key = (flag.topic, self.state(flag), self.disposition(flag)) if shared else at
            groups[key].append(flag)
        flags = (join_flags(group) if len(group) > 1 else group[0] for group in groups.values())
        return sorted(flags, key=lambda flag: -flag.verdict)

    @cached_property
    def _flags_by_tendon(self) -> dict[str, list[Flag]]:
        by_tendon: dict[str, list[Flag]] = {"": self.flags}
        for flag in self.flags:
            for tendon in flag.tendons:
                by_tendon.setdefault(name_key(tendon), []).append(flag)
        return by_tendon

    def flags_on(self, tendon: str, topic: str = "") -> list[Flag]:
        """Return a tendon's flags or, with no tendon, all the member's."""
        flags = self._flags_by_tendon.get(name_key(tendon), [])
        return [flag for flag in flags if topic in ("", flag.topic)]

    def dispositions(self, flag: Flag) -> list[Disposition]:
        return self.decisions.dispositions_for(flag)

    def disposition(self, flag: Flag) -> Disposition | None:
        return self.decisions.current_disposition(flag)

    def awaits_restress(self, flag: Flag) -> bool:
        return can_be_closed_by_pull(flag) and self.decisions.awaits_work(flag)

    def state(self, flag: Flag) -> str:
        """Return "open", or how it was answered. Approval answers a watch on the stressing."""
        if decided := self.disposition(flag):
            return decided.decision + (" due" if self.decisions.awaits_work(flag) else "")
        if flag.for_approval and flag.verdict == WATCH and self._approval_answers(flag):
            return APPROVED
        return OPEN

    def _approval_answers(self, flag: Flag) -> bool:
        """Return whether an approval settles this flag.

        The repair of one tendon does not reopen the watches that were approved on the others.
        """
        if self.approval or not (then := self._as_last_approved(END_OF_TIME, but_for="")):
            return bool(self.approval)
        return bool(then.approval) and flag.tokens <= then._tokens

    def is_unsettled(self, flag: Flag, when: str = "") -> bool:
        """Tell whether a flag holds up the work: today, or by its dispositions' dates."""
        if self.decisions.awaits_work(flag) or any(c.id == "conflict" for c in flag.checks):
            return True
        decided = self.dispositions(flag)[0] if self.disposition(flag) else None
        is_answered = decided and (not when or is_no_later(decided.date, when))
        return self.needs_answer(flag) and not is_answered

    def needs_answer(self, flag: Flag) -> bool:
        """Tell whether a flag needs a disposition before approval."""
        return flag.verdict > WATCH or self.decisions.is_of_broken_steel(flag)

    @cached_property
    def blocking_flags(self) -> list[Flag]:
        return [flag for flag in self.stressing_flags if self.is_unsettled(flag)]

    @cached_property
    def approval_obstacle(self) -> str:
        """Why the member cannot be approved yet, if it cannot."""
        file = self.file
        if not file.tendons:
            return f"{file.name} has no tendons"
        if unstressed := file.unstressed_names(file.tendons):
            return f"not fully stressed: {join_names(unstressed)}"
        flags = (f"{flag.subject} ({flag.topic})" for flag in self.blocking_flags)
        return f"flags to settle first: {join_names(flags, 3)}" if self.blocking_flags else ""

    @cached_property
    def _tokens(self) -> set[str]:
        return {token for flag in self.stressing_flags for token in flag.tokens}

    @cached_property
    def basis(self) -> str:
        """A digest of the stressing record's readings, targets and flags, but not of its names."""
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
        return fingerprint(len(file.tendons), sorted(pulls), sorted(self._tokens))

    @cached_property
    def _approvals(self) -> list[Approval]:
        return [one for one in self.file.records(Approval) if not one.disputed]

    @cached_property
    def approval(self) -> Approval | None:
        """The approval that stands today."""
        standing = [one for one in self._approvals if one.basis == self.basis]
        return standing[-1] if standing and not self.approval_obstacle else None

    def approval_for(self, tendon: str, when: str = END_OF_TIME) -> Approval | None:
        """Return the approval that freed work at that time, on a tendon or else on the member."""
        if approval := self._approval_not_overtaken(when):
            return approval
        then = self._as_last_approved(when, tendon if tendon else None)
        return then._approval_not_overtaken(when) if then else None

    @cached_property
    def _dates_of_record(self) -> set[str]:
        pulled = {reading.date for reading in self.file.source.load(Reading, self.file.name)}
        return pulled | {flag.date for flag in self.stressing_flags}

    def _approval_not_overtaken(self, when: str) -> Approval | None:
        """Return the last approval by then, if one stands today and nothing came between."""
        given = [one for one in self._approvals if is_no_later(one.date, when)]
        if not (given and self.approval):
            return None
        since = (day for day in self._dates_of_record if not is_no_later(day, given[-1].date))
        overtaken = given[-1].basis != self.basis and any(is_no_later(day, when) for day in since)
        return None if overtaken else given[-1]

    def _as_last_approved(self, when: str, but_for: str | None) -> "Review | None":
        """Return the review of that time, without other tendons' repairs since the last approval.

        With `but_for` None, every repair up to that time is kept.
        """
        file = self.file
        approved = [one.date for one in self._approvals if is_no_later(one.date, when)]
        if not approved:
            return None
        repaired = frozenset(
            name_key(event.tendon)
            for event in file.records(Event)
            if but_for is not None
            and event.changes_steel
            and not is_no_later(event.date, approved[-1])
        ) - {name_key(but_for or "")}
        if when == END_OF_TIME and not repaired:
            return None

        def had_happened(record: Record) -> bool:
            is_repair = name_key(getattr(record, "tendon", "")) in repaired
            day = getattr(record, "date", "") if record.kind.role is Role.EVIDENCE else ""
            return is_no_later(day, approved[-1] if is_repair else when)

        if (when, repaired) not in self._earlier_reviews:
            then = file.keeping(had_happened)
            self._earlier_reviews[when, repaired] = Review(then, self._plan_dispositions)
        return self._earlier_reviews[when, repaired]

    def approval_checks(self, tendons: Sequence[Tendon], when: str) -> list[Check]:
        is_one_of_several = len(tendons) == 1 and len(self.file.tendons) > 1
        tendon = tendons[0].tendon if is_one_of_several else ""
        if approval := self.approval_for(tendon, when):
            message = f"Stressing was approved on {day_text(approval.date)}."
            return [Check("approval", PASS, message, HOLD_POINT)]
        if self.approval:
            message = f"Done before the stressing was approved, on {day_text(self.approval.date)}"
        elif any(is_no_later(one.date, when) for one in self._approvals):
            message = "The stressing has changed since it was approved"
        else:
            message = "The stressing is not approved"
        unsettled = any(
            is_no_later(flag.date, when) and self.is_unsettled(flag, when)
            for flag in self.stressing_flags
            if flag.topic != "plan" and (not tendon or not flag.tendons or tendon in flag.tendons)
        )
        message += f"{', with flags open' if unsettled else ''}: tell the engineer."
        return [Check("approval", FAIL if unsettled else WATCH, message, HOLD_POINT)]

    @property
    def of_bed(self) -> "Review":
        """The review of the bed that holds its strands, or else itself."""
        return self._review_of_bed or self

    @cached_property
    def _review_of_bed(self) -> "Review | None":
        return Review(self.file.cast_on, self._plan_dispositions) if self.file.cast_on else None

    def flag_checks(self, work: Work, tendons: Sequence[Tendon], when: str) -> list[Check]:
        if work is Work.APPROVE and self.blocking_flags:
            names = (f"{flag.subject} ({flag.topic})" for flag in self.blocking_flags)
            verdict = max(INCOMPLETE, *(flag.verdict for flag in self.blocking_flags))
            message = f"Flags to settle first: {join_names(names, 3)}."
            return [Check("flags", verdict, message, HOLD_POINT)]
        if work is not Work.RELEASE:
            return []
        bed = self.of_bed
        failed = [
            name
            for flag in bed.stressing_flags
            if flag.topic not in ("plan", "transfer") and is_no_later(flag.date, when)
            if flag.verdict == FAIL and bed.is_unsettled(flag)
            for name in flag.tendons or [f"{flag.member} ({flag.topic})"]
        ]
        message = f"A fail is open on {join_names(failed)}: the engineer must decide on it first."
        return [Check("strand_flags", FAIL, message, HOLD_POINT)] if failed else []
