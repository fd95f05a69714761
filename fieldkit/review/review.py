"""The engineer's side of a member: its flags, their dispositions, approval, and what that frees."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from fieldkit.grouting.result import GroutingResult
from fieldkit.review import stored_verdicts
from fieldkit.review.checked_parts import CheckedPart, group_keys
from fieldkit.review.cleared_flags import add_cleared_flags
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.review.decisions import Decisions, can_be_closed_by_pull
from fieldkit.review.earlier_steel import PastAnswers, earlier_steel_checks
from fieldkit.review.flag_holds import held_by, open_flag_checks
from fieldkit.review.flags import SHARED_TOPICS, Flag, join_flags, raise_flags, stressing_flags
from fieldkit.review.gate import Answers, Work, is_free
from fieldkit.review.group_record import GroupRecord, digest_record
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_work import MemberWork
from fieldkit.review.query_flags import query_flags
from fieldkit.review.registry import judge_parts
from fieldkit.review.replay import Replay
from fieldkit.review.shared_answers import SharedAnswers
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, PASS, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.schema.record import Record, Role, Source
from fieldkit.stressing.events import Event
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import END_OF_TIME, day_text, is_after, is_in_future, is_no_later, now
from fieldkit.views.records import capitalise_label

OPEN = "open"
APPROVED = "approved"


class Review:
    """A member judged under today's criteria and every earlier set, with the engineer's answers."""

    def __init__(self, file: MemberFile, shared: SharedAnswers) -> None:
        self.file = file
        self.replay = Replay(file)
        self.shared = shared
        self._judged_ducts: dict[Tendon, list[GroutingResult]] = {}
        self._parts: dict[Work | None, list[CheckedPart]] = {}
        self._earlier_reviews: dict[object, Review] = {}
        self._reviews_alone: dict[str, Review] = {}

    @classmethod
    def of(cls, member: str, source: Source, rules: Rules, shared: SharedAnswers) -> "Review":
        """Return the review of a member's records in a source."""
        return cls(MemberFile(member, source, rules, shared.accepted_queries), shared)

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
        if tendons is None:
            tendons = file.tendons
        if work is Work.STRESS:
            tendons = [one for one in tendons if not file.is_stressed(one)] or tendons
        elif work is Work.GROUT:
            bonded = [one for one in tendons if one in file.bonded]
            tendons = [one for one in bonded if not file.is_grouted(one)] or bonded or tendons
        return self.work.gate.checks(work, tendons, now())

    @cached_property
    def decisions(self) -> Decisions:
        return Decisions(self.file, self.shared.dispositions)

    def parts(self, holds: Work | None) -> list[CheckedPart]:
        """Return the parts that hold that work first, with what earlier criteria flagged."""
        if holds not in self._parts:

            def judge_alone(file: MemberFile) -> list[CheckedPart]:
                return judge_parts(MemberWork(file, self._answers_under(file)), holds)

            today = judge_parts(self.work, holds)
            earlier = self.replay.earlier_parts(judge_alone)
            earlier += stored_verdicts.parts_of_format_1(self.file, today, judge_alone)
            self._parts[holds] = add_cleared_flags(today, earlier, self.file)
        return self._parts[holds]

    def _answers_under(self, past: MemberFile) -> Answers | None:
        return PastAnswers(past, self._review_alone)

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
        parts = self.stressing_record
        stressed = (past.file for past in self.replay.past_files if past.file.stressings())
        former_pours = sorted({pour.name for file in stressed for pour in file.pours})
        return [
            *stressing_flags(self.file.name, parts),
            *query_flags(self.file, Work.APPROVE, parts, former_pours),
        ]

    def _later_flags(self, holds: Work | None) -> list[Flag]:
        parts = self.parts(holds)
        raised = (flag for part in parts for flag in raise_flags(self.file.name, part))
        return [*raised, *query_flags(self.file, holds, parts)]

    @cached_property
    def _grouting_flags(self) -> list[Flag]:
        return self._later_flags(Work.SEAL)

    @cached_property
    def single_flags(self) -> list[Flag]:
        """Every flag, before those that tendons share are joined."""
        return [*self.stressing_flags, *self._grouting_flags, *self._later_flags(None)]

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
        if flag.for_approval and flag.verdict == WATCH and self.approval_answering(flag):
            return APPROVED
        return OPEN

    def approval_answering(self, flag: Flag) -> Approval | None:
        """Return the approval that settles a watch on the stressing, if one does.

        The repair of one tendon does not reopen the watches that were approved on the others.
        """
        for record in self.group_records:
            if not (flag.bears_on(record.key) and record.approvals):
                continue
            if record.approval and is_no_later(flag.last_reading, record.approval.date):
                return record.approval
            then = self._review_at(END_OF_TIME, record, ignore_repairs=True)
            before = then.group_record(record.name) if then else None
            if before and any(flag.tokens <= one.tokens for one in before.flags):
                return before.approval
        return None

    def is_unsettled(self, flag: Flag, when: str = END_OF_TIME) -> bool:
        """Tell whether a flag holds up the work: today, or by its dispositions' dates."""
        decisions = self.decisions
        if decisions.awaits_work(flag, when) or any(one.id == "conflict" for one in flag.checks):
            return True
        return self.needs_answer(flag) and not decisions.current_disposition(flag, when)

    def needs_answer(self, flag: Flag) -> bool:
        """Tell whether a flag needs a disposition before approval."""
        return self.decisions.needs_answer(flag)

    @cached_property
    def blocking_flags(self) -> list[Flag]:
        return [flag for flag in self.stressing_flags if self.is_unsettled(flag)]

    def flags_holding_approval(self, tendons: Sequence[Tendon]) -> list[Flag]:
        """Return the flags to settle before these tendons can be approved."""
        groups = group_keys(tendons)
        blocking = self.blocking_flags
        return [one for one in blocking if one.is_total or any(map(one.bears_on, groups))]

    def obstacle_to_approving(self, tendons: Sequence[Tendon]) -> str:
        """Return why these tendons cannot be approved, as a clause, or "" if they can."""
        checks = self.work.gate.checks(Work.APPROVE, tendons, END_OF_TIME)
        told = next((check.message for check in checks if not is_free([check])), "")
        return told[:1].lower() + told[1:].removesuffix(".")

    @property
    def approval_obstacle(self) -> str:
        """Why the whole member cannot be approved yet, if it cannot."""
        return self.obstacle_to_approving(self.file.tendons)

    @cached_property
    def group_records(self) -> list[GroupRecord]:
        """Each group's record, in the order of the work."""
        return [self._gather_record(own) for own in self.file.tendons_by_group.values()]

    def group_record(self, name: str) -> GroupRecord | None:
        return next((one for one in self.group_records if one.key == name_key(name)), None)

    def _gather_record(self, tendons: Sequence[Tendon]) -> GroupRecord:
        """Return a group's flags and approvals. An approval stands only if nothing has changed."""
        file = self.file
        name = tendons[0].group
        flags = [flag for flag in self.stressing_flags if flag.bears_on(name_key(name))]
        approvals = [
            one
            for one in file.records(Approval)
            if not one.disputed and (not one.group or same_name(one.group, name))
        ]
        if not approvals:
            return GroupRecord(name, tendons, flags, approvals, "", None)
        basis = digest_record(file, tendons, flags)
        # An approval of the whole member outlives the sorting of its tendons into groups.
        whole = digest_record(file, file.tendons, self.stressing_flags) if file.groups else basis
        standing = [one for one in approvals if {basis, whole} & set(one.basis.split())]
        is_held = any(map(self.is_unsettled, flags)) or file.unstressed_names(tendons)
        approval = standing[-1] if standing and not is_held else None
        return GroupRecord(name, tendons, flags, approvals, basis, approval)

    def basis_of(self, tendons: Sequence[Tendon]) -> str:
        """Return what an approval of these tendons holds: a digest for each of their groups."""
        groups = group_keys(tendons)
        records = (one for one in self.group_records if one.key in groups)
        return " ".join(digest_record(self.file, one.tendons, one.flags) for one in records)

    @property
    def approval(self) -> Approval | None:
        """The last approval, if every tendon's stands today."""
        approvals = [record.approval for record in self.group_records]
        standing = list(filter(None, approvals))
        is_whole = standing and len(standing) == len(approvals)
        return max(reversed(standing), key=lambda one: one.date) if is_whole else None

    def approval_for(self, tendon: Tendon, when: str = END_OF_TIME) -> Approval | None:
        """Return the approval that freed work on one tendon at that time."""
        record = self.group_record(tendon.group)
        return self._approval_freeing(record, [tendon], when) if record else None

    def _approval_freeing(
        self, record: GroupRecord, tendons: Sequence[Tendon], when: str
    ) -> Approval | None:
        """Return the approval that freed work at that time, on some of a group's tendons."""
        if approval := self._approval_not_overtaken(record, when):
            return approval
        then = self._review_at(when, record, ignore_repairs=True, except_on=tendons)
        before = then.group_record(record.name) if then else None
        return then._approval_not_overtaken(before, when) if then and before else None

    def _approval_not_overtaken(self, record: GroupRecord, when: str) -> Approval | None:
        """Return the last approval by then, if one stands today and nothing came between."""
        given = [one for one in record.approvals if is_no_later(one.date, when)]
        if not (given and record.approval):
            return None
        last = given[-1]
        if last.basis == record.approval.basis:
            return last
        readings = (self.file.of_tendon(Reading, tendon.tendon) for tendon in record.tendons)
        dates = {one.date for own in readings for one in own} | {
            one.date for one in record.flags if not one.query
        }
        is_overtaken = any(is_after(day, last.date) and is_no_later(day, when) for day in dates)
        return None if is_overtaken else last

    def _review_at(
        self,
        when: str,
        record: GroupRecord,
        ignore_repairs: bool,
        except_on: Sequence[Tendon] = (),
    ) -> "Review | None":
        """Return the review on the evidence of that time, if the group had been approved by then.

        With `ignore_repairs`, a tendon that was repaired since the approval is taken as it was.
        """
        approved = [one.date for one in record.approvals if is_no_later(one.date, when)]
        if not approved:
            return None
        events = self.file.records(Event) if ignore_repairs else ()
        repairs = (one for one in events if one.changes_steel and is_after(one.date, approved[-1]))
        repaired = frozenset(name_key(one.tendon) for one in repairs)
        repaired -= {name_key(tendon.tendon) for tendon in except_on}
        if when == END_OF_TIME and not repaired:
            return None

        def had_happened(evidence: Record) -> bool:
            is_repair = name_key(getattr(evidence, "tendon", "")) in repaired
            day = getattr(evidence, "date", "") if evidence.kind.role is Role.EVIDENCE else ""
            # A day that has not come is a slip, so that work may have been done at any time.
            return is_in_future(day) or is_no_later(day, approved[-1] if is_repair else when)

        key = when, repaired, approved[-1]
        if key not in self._earlier_reviews:
            then = self.file.keeping(had_happened)
            self._earlier_reviews[key] = Review(then, self.shared)
        return self._earlier_reviews[key]

    def approval_checks(self, tendons: Sequence[Tendon], when: str) -> list[Check]:
        """Return the worst of the checks that these tendons' groups were approved by then."""
        checks = [
            self._approval_check(record, own, when)
            for record in self.group_records
            if (own := [one for one in tendons if name_key(one.group) == record.key])
        ]
        lacking = Check("approval", INCOMPLETE, "It has no tendons to approve.", HOLD_POINT)
        return [max(reversed(checks), key=lambda check: check.verdict, default=lacking)]

    def _approval_check(self, record: GroupRecord, tendons: Sequence[Tendon], when: str) -> Check:
        """Check that a group had been approved when some later work was done on its tendons."""
        stressing = f"stressing of {record.name}" if record.name else "stressing"
        if approval := self._approval_freeing(record, tendons, when):
            message = f"{capitalise_label(stressing)} was approved on {day_text(approval.date)}."
            return Check("approval", PASS, message, HOLD_POINT)
        verdict = INCOMPLETE
        if record.approval:
            verdict = WATCH
            day = day_text(record.approval.date)
            message = f"Done before the {stressing} was approved, on {day}"
        elif any(is_no_later(one.date, when) for one in record.approvals):
            message = f"The {stressing} has changed since it was approved"
        else:
            message = f"The {stressing} is not approved"
        if unsettled := self._flags_unsettled_at(record, tendons, when):
            verdict = INCOMPLETE if all(flag.query for flag in unsettled) else FAIL
            message += ", with flags open"
        return Check("approval", verdict, f"{message}: tell the engineer.", HOLD_POINT)

    def _flags_unsettled_at(
        self, record: GroupRecord, tendons: Sequence[Tendon], when: str
    ) -> list[Flag]:
        """Return the flags on the work that stood unanswered at that time, for these tendons."""
        names = {tendon.tendon for tendon in tendons}
        own = (flag for flag in record.flags if not flag.tendons or names & set(flag.tendons))
        raised = (flag for flag in own if flag.topic != "plan" and is_no_later(flag.date, when))
        return [flag for flag in raised if self.is_unsettled(flag, when)]

    def earlier_steel_checks(self, tendon: Tendon, when: str) -> list[Check]:
        """Return the checks on the group or the length that a pull at that time follows."""
        return list(earlier_steel_checks(self.file, tendon, when, self._review_alone))

    def _review_alone(self, member: str) -> "Review":
        """Return the review of this member or a related one, without the steel that it follows."""
        key = name_key(member)
        if key not in self._reviews_alone:
            self._reviews_alone[key] = _ReviewAlone(self.file.relative(member), self.shared)
        return self._reviews_alone[key]

    def flag_checks(self, work: Work, tendons: Sequence[Tendon], when: str) -> list[Check]:
        """Return the checks for the unsettled flags and the lost records that hold this work."""
        return [*self._unsettled_checks(work, tendons, when), *self.shared.loss_checks(when)]

    def _unsettled_checks(self, work: Work, tendons: Sequence[Tendon], when: str) -> list[Check]:
        """Return a check that names the unsettled flags which hold this work, if there are any."""
        if work is Work.STRESS:
            return self._overstress_checks(tendons)
        if work is Work.APPROVE:
            flags = self.flags_holding_approval(tendons)
            names = [f"{flag.subject} ({flag.topic})" for flag in flags]
            return held_by("flags", flags, f"Flags to settle first: {join_names(names, 3)}.")
        if work is Work.RELEASE:
            bed = self.of_bed
            of_work = (one for one in bed.blocking_flags if one.topic not in ("plan", "transfer"))
            return open_flag_checks("strand_flags", of_work, when)
        if work is Work.SEAL:
            own = {tendon.tendon for tendon in tendons}
            unsettled = filter(self.is_unsettled, self._grouting_flags)
            of_ducts = (one for one in unsettled if not one.tendons or own & set(one.tendons))
            return open_flag_checks("grouting_flags", of_ducts, when)
        return []

    def _overstress_checks(self, tendons: Sequence[Tendon]) -> list[Check]:
        """Return the fail of a plan that would take the steel over its jacking limit."""
        for tendon in tendons:
            plan = self.file.plan(tendon)
            for check in self.file.plan_checks(plan) if plan else ():
                if check.id != "jacking_stress" or check.verdict != FAIL:
                    continue
                if any(map(self.is_unsettled, self.flags_on(tendon.tendon, "plan"))):
                    return [check._replace(message=f"{tendon.tendon}: {check.message}")]
        return []

    @property
    def of_bed(self) -> "Review":
        """The review of the bed that holds its strands, or else itself."""
        return self._review_of_bed or self

    @cached_property
    def _review_of_bed(self) -> "Review | None":
        return Review(self.file.cast_on, self.shared) if self.file.cast_on else None


class _ReviewAlone(Review):
    """A review that does not look back along the steel, so that two members cannot loop."""

    def _answers_under(self, past: MemberFile) -> None:
        return None

    def earlier_steel_checks(self, tendon: Tendon, when: str) -> list[Check]:
        return []
