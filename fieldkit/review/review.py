"""The engineer's side of a member: its flags, their dispositions, approval, and what that frees."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property

from fieldkit.review import replay, stored_verdicts
from fieldkit.review.checked_parts import CheckedPart, judge_later_work, judge_stressing_record
from fieldkit.review.contexts import MemberContext
from fieldkit.review.decisions import Decisions, can_be_closed_by_pull
from fieldkit.review.flags import SHARED_TOPICS, Flag, join_flags, raise_flags, stressing_flags
from fieldkit.review.later_work import LaterWork
from fieldkit.review.member_file import MemberFile
from fieldkit.review.records import Approval, Disposition, KeptVerdict
from fieldkit.rules.check import FAIL, HOLD_POINT, PASS, WATCH, Check
from fieldkit.schema.names import join_names, name_key
from fieldkit.schema.record import Record, Role, fingerprint
from fieldkit.schema.source import FilteredSource
from fieldkit.stressing.events import Event
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round
from fieldkit.units.dates import END_OF_TIME, day_text, is_no_later

OPEN, APPROVED = "open", "approved"

Judge = Callable[[LaterWork], Iterable[CheckedPart]]


class Review(LaterWork):
    """A member judged under today's criteria and every earlier set, with the engineer's answers."""

    def __init__(self, file: MemberFile, plan_dispositions: Sequence[Disposition] = ()) -> None:
        super().__init__(file)
        self._plan_dispositions = plan_dispositions
        self._earlier_reviews: dict[object, Review] = {}

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions(self.file, self._plan_dispositions)

    @cached_property
    def past_files(self) -> list[replay.PastFile]:
        return replay.past_files(self.file)

    def _with_cleared_flags(self, today: Sequence[CheckedPart], judge: Judge) -> list[CheckedPart]:
        earlier = [
            one
            for past in self.past_files
            for one in past.filter_applicable(judge(LaterWork(past.file)))
        ]
        if any(one.verdict != "pass" for one in self.file.records(KeptVerdict)):
            earlier += stored_verdicts.restore_stored_checks(self.file, today)
            earlier += stored_verdicts.carry_flags_forward(self._cleared_in_format_1(judge), today)
        return replay.add_cleared_flags(today, earlier)

    def _cleared_in_format_1(self, judge: Judge) -> Iterator[CheckedPart]:
        """Yield what was cleared on format 1's evidence, before anything was added to it."""
        file = self.file
        contexts = file.records(MemberContext)
        added = {root for one in contexts for root in one.evidence}
        if added := added.difference(*(one.evidence for one in contexts if one.upgraded)):
            old = file.with_source(
                FilteredSource(file.source, lambda record: record.root not in added)
            )
            for judged in judge(LaterWork(old)):
                for stored in stored_verdicts.restore_stored_checks(old, [judged]):
                    yield judged._replace(
                        checks=replay.cleared_checks(stored.checks, judged.checks)
                    )

    @cached_property
    def stressing_record(self) -> list[CheckedPart]:
        return self._with_cleared_flags(judge_stressing_record(self), judge_stressing_record)

    @cached_property
    def _checks_of_rounds(self) -> dict[int, Sequence[Check]]:
        return {id(one.done): one.checks for one in self.stressing_record}

    def standing_checks(self, done: Round) -> list[Check]:
        """Return a round's checks, followed by those that a change of criteria has cleared."""
        return list(self._checks_of_rounds.get(id(done), done.checks))

    @cached_property
    def stressing_flags(self) -> list[Flag]:
        return stressing_flags(self.file.name, self.stressing_record)

    @cached_property
    def single_flags(self) -> list[Flag]:
        """Every flag, before those that tendons share are joined."""
        work = self._with_cleared_flags([*judge_later_work(self)], judge_later_work)
        later = (flag for one in work for flag in raise_flags(self.file.name, one))
        return [*self.stressing_flags, *later]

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
            then = file.with_source(FilteredSource(file.source, had_happened))
            self._earlier_reviews[when, repaired] = Review(then, self._plan_dispositions)
        return self._earlier_reviews[when, repaired]

    def approval_checks(self, when: str, tendon: str = "") -> list[Check]:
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

    def strand_flag_checks(self, when: str = END_OF_TIME) -> list[Check]:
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
