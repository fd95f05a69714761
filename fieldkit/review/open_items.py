"""What a member is waiting for."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from fieldkit.grouting.records import Grouting
from fieldkit.grouting.result import GroutingResult
from fieldkit.review import checklists
from fieldkit.review.decision_records import ACCEPT, Disposition
from fieldkit.review.decisions import can_be_closed_by_pull, predates
from fieldkit.review.flags import Flag
from fieldkit.review.gate import Work, describe_kept_tails, is_free
from fieldkit.review.group_record import GroupRecord
from fieldkit.review.member_file import MemberFile
from fieldkit.review.query import UNSCHEDULED, Query
from fieldkit.review.records import (
    BEFORE_POUR,
    BEFORE_STRESSING,
    CHECKLISTS,
    SEALED,
    SEALING,
    TAILS_CUT,
    ChecklistAnswer,
)
from fieldkit.review.registry import trade_of
from fieldkit.review.review import OPEN, Review
from fieldkit.review.sequence_checks import (
    earlier_group_checks,
    earlier_length_checks,
    first_day_due,
)
from fieldkit.review.slip_readings import SLIP_CHECK, slip_due
from fieldkit.rules.check import FAIL, HOLD_POINT, INCOMPLETE, PROJECT_SETTING, WATCH, Check
from fieldkit.rules.open_item import QUERIES, URGENCY, OpenItem, Urgency
from fieldkit.schema.names import join_names
from fieldkit.stressing.events import DETENSIONED, REPLACED
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import CLOCK_SLACK, END_OF_TIME, day_of, day_text
from fieldkit.units.dimensions import STRENGTH

SLIP_CHECK_DUE = "slip_check_due"
CUBE_FACTOR_NEEDED = OpenItem(
    "cube_factor_needed",
    Urgency.WATCH,
    "Concrete",
    "Cubes and cylinder strengths must be compared: set the project's cube factor.",
    "settings",
    {"setting": "cube_factor"},
    clause=PROJECT_SETTING,
    question="cube factor",
)


def member_items(review: Review, as_of: date) -> Iterator[OpenItem]:
    """Yield everything that a member waits for on a day."""
    file = review.file
    waiting = _OpenItemFinder(review, review.file, as_of)
    for flag in review.flags:
        yield from waiting.for_flag(flag)
    for tendon in file.tendons:
        yield from waiting.for_tendon(tendon)
    yield from waiting.for_strength()
    yield from waiting.for_checklists()
    yield from waiting.for_release()
    for record in review.group_records:
        yield from waiting.for_approval(record)
        yield from waiting.for_finishing(record)


@dataclass(frozen=True)
class _OpenItemFinder:
    review: Review
    file: MemberFile
    as_of: date

    def item(
        self,
        id: str,
        urgency: Urgency,
        message: str,
        remedy: str,
        tendon: str = "",
        clause: str = "",
        due: date | None = None,
        **prefill: str,
    ) -> OpenItem:
        """Return an item of this member. `remedy` is the kind of record that resolves it."""
        name = self.file.name
        structure = self.file.member.structure
        typed = {"member": name, **({"tendon": tendon} if tendon else {}), **prefill}
        subject = f"{name} {tendon}".strip()
        return OpenItem(
            id, urgency, subject, message, remedy, typed, due, clause, structure, name, tendon
        )

    def group_item(
        self, record: GroupRecord, id: str, urgency: Urgency, message: str, remedy: str, **more: Any
    ) -> OpenItem:
        item = self.item(id, urgency, message, remedy, **more)
        if not record.name:
            return item
        prefill = {**item.prefill, "group": record.name}
        subject = f"{item.subject} {record.name}"
        return item._replace(subject=subject, group=record.name, prefill=prefill)

    def flag_item(
        self, flag: Flag, id: str, urgency: Urgency, message: str, **prefill: str
    ) -> OpenItem:
        tendon = flag.tendons[0] if len(flag.tendons) == 1 else ""
        item = self.item(id, urgency, message, "dispositions", tendon, flag.checks[0].clause)
        # Like tendons in other members raise the same question, which is asked once.
        question = flag.design_token or (message if flag.topic == "plan" else "")
        return item._replace(
            subject=flag.subject, prefill={**flag.prefill, **prefill}, question=question
        )

    def for_flag(self, flag: Flag) -> Iterator[OpenItem]:
        """Yield what a flag waits for: an answer, or the work that its answer ordered."""
        decided = self.review.disposition(flag)
        if self.review.state(flag) == OPEN:
            yield from self._for_open_flag(flag)
        elif decided and self.review.decisions.awaits_work(flag):
            yield from self._for_ordered_work(flag, decided)

    def _for_open_flag(self, flag: Flag) -> Iterator[OpenItem]:
        """Yield the item for a flag that nobody has answered."""
        urgency = URGENCY[flag.verdict]
        if flag.query:
            yield as_query_item(
                self.flag_item(flag, "query_flag", urgency, flag.message), flag.query
            )
        elif slips := list(self._for_slips(flag)):
            yield from slips
        elif _only_lacks_cube_factor(flag):
            yield CUBE_FACTOR_NEEDED
        else:
            message = _message_with_context(flag)
            if early := [one for one in self.review.dispositions(flag) if predates(one, flag)]:
                message += f" The acceptance of {early[-1].date} is dated before this reading."
            yield self.flag_item(flag, _item_id_of(flag), urgency, message)

    def _for_ordered_work(self, flag: Flag, decided: Disposition) -> Iterator[OpenItem]:
        """Yield the restress, replacement or other work that a disposition ordered."""
        told = f"{decided.decision.capitalize()}, as decided on {day_text(decided.date)}"
        overdue = Urgency.OVERDUE
        if not can_be_closed_by_pull(flag):
            message = f"{told}, then accept the {flag.topic} flag. {decided.reason}"
            yield self.flag_item(
                flag, "work_due", overdue, message, cause=decided.cause, decision=ACCEPT
            )
            return
        for tendon in flag.tendons:
            message = f"{told}: {decided.reason}"
            if self.review.decisions.awaits_replacement(flag):
                message += " Record the replacement, then pull it."
                yield self.item("restress_due", overdue, message, "events", tendon, event=REPLACED)
            else:
                number = str(self.file.next_pull_number(tendon))
                yield self.item("restress_due", overdue, message, "pulls", tendon, pull=number)

    def _for_slips(self, flag: Flag) -> Iterator[OpenItem]:
        """Yield an item for each reading that a slip check waits for."""
        for tendon in map(self.file.tendon, flag.tendons if flag.topic == SLIP_CHECK else ()):
            if not (tendon and (due := slip_due(self.file, tendon))):
                continue
            urgency = Urgency.TO_DO if self.as_of < due.day else Urgency.DUE
            urgency = Urgency.OVERDUE if due.day < self.as_of else urgency
            message = f"Read its slip from {due}. It may be 0."
            clause = flag.checks[0].clause
            item = self.item(SLIP_CHECK_DUE, urgency, message, "events", tendon.tendon, clause)
            yield item._replace(group=tendon.group, due=due.day)

    def for_tendon(self, tendon: Tendon) -> Iterator[OpenItem]:
        """Yield a tendon's next work: its stressing, its letting down, or its grouting."""
        stressing = self.file.stressing(tendon)
        if not (stressing and stressing.governing.complete):
            slack = stressing.governing.check("slack") if stressing else None
            begun = slack.message if slack else "Stressing is not finished."
            message = begun if stressing else f"Not stressed. {self._wait_of(tendon)}".strip()
            item = self.item("unstressed", Urgency.TO_DO, message, "pulls", tendon.tendon)
            yield item._replace(group=tendon.group, due=first_day_due(self.file, tendon))
        elif tendon.temporary and not stressing.governing.is_let_down:
            message = "It is temporary, and still stressed. Record it when it is let down."
            yield self.item(
                "temporary_stressed",
                Urgency.TO_DO,
                message,
                "events",
                tendon.tendon,
                event=DETENSIONED,
            )
        if tendon.takes_grout:
            if duct := self.review.work.grouting_result(tendon):
                yield from self._for_cubes(duct)
                yield from self._for_vents(duct)
            else:
                yield from self._for_grout(tendon)

    def _wait_of(self, tendon: Tendon) -> str:
        """Return what other steel a tendon waits for, or ""."""
        checks = (
            *earlier_group_checks(self.file, tendon, END_OF_TIME),
            *earlier_length_checks(self.file, tendon, END_OF_TIME),
        )
        return " ".join(check.message for check in checks if check.verdict)

    def _for_grout(self, tendon: Tendon) -> Iterator[OpenItem]:
        """Yield an empty duct's grouting, once it is approved or overdue."""
        due = self.file.grout_due(tendon)
        approved = self.review.approval_for(tendon)
        if due and due < self.as_of:
            id = "grouting_overdue"
            urgency = Urgency.OVERDUE
            message = f"Grouting was due on {due}" + ("." if approved else ": get approval first.")
        elif approved:
            id = "grouting_due"
            urgency = Urgency.DUE
            message = f"Grout by {due}." if due else "Ready to grout."
        else:
            return
        clause = self.file.rules_for(tendon.tendon).source_of("days_to_grout")
        yield self.item(id, urgency, message, "grout", tendon.tendon, clause, due)

    def _for_cubes(self, duct: GroutingResult) -> Iterator[OpenItem]:
        """Yield the wait for a duct's grout to harden, and for its next cubes to be broken."""
        rules = self.file.rules
        name = duct.tendon.tendon
        limit = rules.limit("grout_hardened")
        if soft := next((one.grouting for one in duct.cubes if not one.hardened), None):
            needed = rules.show.exact(limit.value, STRENGTH)
            message = f"Keep it warm until field-cured cubes reach {needed}."
            item = self.item("cubes_awaited", Urgency.TO_DO, message, "cubes", name, limit.clause)
            yield item._replace(prefill={**_cube_prefill(soft), "curing": "field"})
        awaited = [(one.grouting, rule) for one in duct.cubes if (rule := one.next_rule)]
        if awaited:
            grouting, rule = min(awaited, key=lambda pair: pair[1].age)
            due = day_of(grouting.date) + timedelta(days=rule.age)
            urgency = Urgency.OVERDUE if due < self.as_of else Urgency.TO_DO
            message = f"Break the {rule.age:g}-day grout cubes on {due}."
            clause = rule.age_clause
            item = self.item("cube_strength_due", urgency, message, "cubes", name, clause, due)
            yield item._replace(prefill=_cube_prefill(grouting))

    def _for_vents(self, duct: GroutingResult) -> Iterator[OpenItem]:
        """Yield the next step on a void that nobody has accepted, or a look that the rules want."""
        name = duct.tendon.tendon
        vents = duct.vents
        flags = self.review.flags_on(name, "grouting") if vents.open_faults else ()
        if any(map(self.review.is_unsettled, flags)):
            places = join_names(fault.place or "its vent" for fault in vents.open_faults)
            if vents.awaits_regrouting:
                message = f"Grout it again, to fill it at {places}."
                yield self.item("regrouting_due", Urgency.DUE, message, "grout", name)
            else:
                message = f"It was grouted again: see that it is full at {places}."
                yield self.item("vent_check_due", Urgency.DUE, message, "vents", name)
        elif self.file.rules.settings.vent_check and not vents.was_checked_by(END_OF_TIME):
            message = "Check its caps and vents before sealing."
            clause = self.file.rules.source_of("vent_check")
            yield self.item("vent_check_due", Urgency.TO_DO, message, "vents", name, clause)

    def for_strength(self) -> Iterator[OpenItem]:
        """Yield an item for each pour that is cast, and too weak for the tendons that are next."""
        file = self.file
        if file.has_strands and not file.releases and file.is_pour and file.cast_by:
            yield from self._for_pour(file, file.strength_check())
            return
        in_turn = file.tendons_in_turn(self.as_of.isoformat())
        waiting = [one for one in in_turn if not (one.pretensioned or file.is_stressed(one))]
        # There is nothing to test for before the concrete is old enough.
        waiting = [one for one in waiting if (first_day_due(file, one) or self.as_of) <= self.as_of]
        for pour in (one for one in file.pours if one.cast_by):
            if tendons := [one for one in waiting if pour in file.pours_of(one)]:
                yield from self._for_pour(pour, file.strength_in(pour, tendons, END_OF_TIME))

    def _for_pour(self, pour: MemberFile, check: Check) -> Iterator[OpenItem]:
        """Yield the wait for one pour's strength, if its check does not free the work."""
        if check.lacks_cube_factor:
            yield CUBE_FACTOR_NEEDED
        if is_free([check]):
            return
        is_unspecified = check.limit is None
        wanted = {"specified_transfer_strength": ""} if is_unspecified else {"curing": "field"}
        yield OpenItem(
            "awaiting_strength",
            URGENCY[check.verdict],
            pour.name,
            check.message,
            "members" if is_unspecified else "strength",
            {"member": pour.name, **wanted},
            clause=check.clause,
            structure=pour.member.structure,
            member=pour.name,
            question=f"{pour.name} {check.message}",
            reached=check.value_as_read,
            required=check.limit_as_read,
        )

    def for_checklists(self) -> Iterator[OpenItem]:
        """Yield an item for each checklist that is a hold point for work still to come."""
        file = self.file
        review = self.review
        is_concrete = file.is_pour and (file.tendons or file.holders)
        ahead = {
            BEFORE_POUR: is_concrete and not file.cast_by,
            BEFORE_STRESSING: (file.has_strands or all(one.cast_by for one in file.pours))
            and file.unstressed_names(file.tendons),
            SEALING: any(self._awaits_sealing(one.tendons) for one in review.group_records),
        }
        for name, is_ahead in ahead.items():
            held = is_ahead and checklists.is_hold_point(name, file.rules)
            if held and (
                lacking := checklists.unanswered_items(name, file.records(ChecklistAnswer))
            ):
                message = f'Answer the "{name}" checklist: {join_names(lacking, 3)}.'
                yield self.item(
                    "checklist_due",
                    Urgency.DUE,
                    message,
                    "checklists",
                    clause=file.rules.source_of(CHECKLISTS[name]["setting"]),
                    item=lacking[0],
                )

    def for_release(self) -> Iterator[OpenItem]:
        file = self.file
        if file.cast_on or not file.strands or file.releases:
            return
        checks = self.review.clearance(Work.RELEASE)
        if is_free(check for check in checks if check.id in ("strength", "stressed")):
            first = "settle its flags, then " if self.review.blocking_flags else ""
            message = f"Strong enough: {first}release the strands."
            clause = file.rules.clause("release")
            yield self.item("release_due", Urgency.DUE, message, "releases", clause=clause)

    def for_approval(self, record: GroupRecord) -> Iterator[OpenItem]:
        """Yield the wait for a group's approval, once all its tendons are stressed."""
        if self.file.pretensioned or record.approval or self.file.unstressed_names(record.tendons):
            return
        opening = "Changed since it was approved" if record.approvals else "Stressed"
        first = (
            "settle its flags, then " if self.review.obstacle_to_approving(record.tendons) else ""
        )
        message = f"{opening}: {first}get the engineer's approval."
        yield self.group_item(
            record, "awaiting_approval", Urgency.DUE, message, "approvals", clause=HOLD_POINT
        )

    def for_finishing(self, record: GroupRecord) -> Iterator[OpenItem]:
        """Yield the cutting of an approved group's tails, and then its sealing."""
        file = self.file
        work = self.review.work
        tendons = record.tendons
        if file.pretensioned or not any(map(file.has_tail_to_cut, tendons)):
            return
        if record.approval and not work.tails_cut(tendons):
            repaired = join_names(work.pulled_since_cutting(tendons))
            tails = f"the new tails of {repaired}" if repaired else "tails"
            message = f"Approved: {tails} may be cut. {describe_kept_tails(file, tendons)}".strip()
            yield self.group_item(
                record, "tails_uncut", Urgency.TO_DO, message, "finishing", step=TAILS_CUT
            )
        if self._awaits_sealing(tendons):
            is_empty = any(one.takes_grout and not file.is_grouted(one) for one in tendons)
            message = "Seal the anchorages" + (" after grouting." if is_empty else ".")
            clause = file.rules.clause("sealing")
            yield self.group_item(
                record, "unsealed", Urgency.TO_DO, message, "finishing", clause=clause, step=SEALED
            )

    def _awaits_sealing(self, tendons: Sequence[Tendon]) -> bool:
        work = self.review.work
        return bool(work.tails_cut(tendons)) and not work.date_finished(SEALED, tendons)


def _item_id_of(flag: Flag) -> str:
    """Return the id of an open flag's item, such as "lift_off_flag". Scripts rely on these."""
    if (flag.topic, flag.verdict) == ("stressing", FAIL):
        return "out_of_tolerance"
    return f"{flag.topic.replace(' ', '_').replace('-', '_')}_flag"


def _only_lacks_cube_factor(flag: Flag) -> bool:
    return flag.verdict == WATCH and all(check.lacks_cube_factor for check in flag.checks)


def _message_with_context(flag: Flag) -> str:
    """Return a check's message, with the context that a list of open items needs."""
    first = flag.checks[0]
    if flag.topic == "plan" and first.id != "plan":
        return f"Plan: {first.message}"
    if flag.topic == "strength" and flag.verdict > WATCH and flag.tendons:
        return f"Stressed past the hold point. {first.message}"
    if flag.topic == "hold point" and not first.end:
        return f"Grouted past the hold point. {first.message}"
    if flag.topic == "grouting" and flag.verdict == INCOMPLETE:
        return f"{first.message} Correct it in the grout log, or accept it."
    return first.message


def _cube_prefill(grouting: Grouting) -> dict[str, str]:
    """Return a cube form's text. It names the batch or member, so it covers no other grout."""
    own = {"batch": grouting.batch} if grouting.batch else {"member": grouting.member}
    return {"grouted": day_text(grouting.date), **own}


def as_query_item(item: OpenItem, query: Query) -> OpenItem:
    """Return an open item as a query's: for the record's own trade, and leading to the record."""
    return item._replace(
        id=UNSCHEDULED if query.rule == UNSCHEDULED else item.id,
        remedy=QUERIES,
        prefill={
            **item.prefill,
            "record": query.record.id,
            "adds": query.remedy,
            "doubt": query.saved_as,
            "field": "date" if query.is_misdated else query.rule,
        },
        question=query.token,
        trade=trade_of(type(query.record)) if query.verdict > WATCH else "Review",
    )


def due_dates(review: Review, items: Iterable[OpenItem]) -> list[date]:
    """Return the days whose passing changes a member's open items."""
    file = review.file
    grouting = (file.grout_due(tendon) for tendon in file.bonded if not file.is_grouted(tendon))
    due = (item.due for item in items)
    return sorted({*filter(None, (*grouting, *due)), *days_that_change_verdicts(review)})


def days_that_change_verdicts(review: Review) -> list[date]:
    """Return the days after which a group is old enough, or a date is no longer in the future."""
    file = review.file
    old_enough = {first_day_due(file, tendon) for tendon in file.tendons} if file.groups else ()
    queries = (query for own in file.source.queries.values() for query in own if query.is_misdated)
    believed = {day_of(getattr(query.record, "date", "")) - CLOCK_SLACK for query in queries}
    days = {*filter(None, old_enough), *believed}
    return sorted(days | {day - timedelta(days=1) for day in days})
