"""Every kind of record that a site enters, with its checks and the work that its flags hold.

Every list of kinds comes from here and from each class's `Kind`. A member's evidence that has
checks and says no more is judged record by record, and its flags hold the approval.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

from fieldkit.grouting import records as grouting
from fieldkit.grouting.batch_checks import mix_checks
from fieldkit.maintenance import records as maintenance
from fieldkit.maintenance.checks import action_checks
from fieldkit.members.groups import TendonGroup
from fieldkit.members.records import Camber, Member, Temperature
from fieldkit.review import checklists, member_parts, record_checks, tendon_parts
from fieldkit.review.camber import camber_checks
from fieldkit.review.checked_parts import CheckedPart, group_keys, part_for_record
from fieldkit.review.events import event_check
from fieldkit.review.flags import SHARED_TOPICS
from fieldkit.review.friction_tests import friction_check, overstress_checks
from fieldkit.review.gate import Work
from fieldkit.review.liftoffs import liftoff_checks
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_work import MemberWork
from fieldkit.review.records import (
    BEFORE_POUR,
    BEFORE_STRESSING,
    SEALING,
    ChecklistAnswer,
    Finishing,
    FrictionTest,
    LiftOff,
    Release,
)
from fieldkit.review.rival_readings import judge_rival_readings
from fieldkit.review.slip_readings import SLIP_CHECK, judge_slip_readings
from fieldkit.rules.check import HOLD_POINT, QUERY, Check
from fieldkit.rules.settings import Override
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.record import Record, Role, cache_per_class
from fieldkit.strength.records import Concrete, Specimen
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.events import Event
from fieldkit.stressing.jack import Jack, jack_checks
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.steel import Coil

Checks = Callable[[MemberWork, Any], list[Check]]
Judge = Callable[[MemberWork], Iterable[CheckedPart]]


class Judgement(NamedTuple):
    """How records raise flags."""

    topic: str
    judge: Judge | None = None  # With none, each record is judged alone by its checks.
    holds: Work | None = Work.APPROVE  # The first work that waits for the flags to be settled.


class Registration(NamedTuple):
    """One kind of record. Its role and scope are in its class's `Kind`."""

    cls: type[Record]
    checks: Checks | None = None
    judgements: Sequence[Judgement] = ()
    judged_with: type[Record] | None = None  # It raises no flag itself, since that kind's do.
    is_log: bool = False  # Its rows are many, and mean something only with other evidence.
    has_own_section: bool = False  # If not, a member's record lists its checks among the others.


def _judge_checklists(*names: str) -> Judge:
    return partial(tendon_parts.judge_checklist_answers, checklist_names=names)


# By trade, in an order in which they can be imported.
REGISTRY: dict[str, list[Registration]] = {
    "Set-up": [
        Registration(SpecifiedRule),
        Registration(Override),
        Registration(Coil),
        Registration(Concrete),
        Registration(Member, record_checks.check_strength, judged_with=Reading),
        Registration(Bed),
        Registration(TendonGroup),
        Registration(
            Tendon,
            record_checks.check_plan,
            [Judgement("plan", tendon_parts.judge_plans)],
            has_own_section=True,
        ),
        Registration(
            Jack, lambda work, jack: list(jack_checks(jack, work.file.rules)), judged_with=Reading
        ),
    ],
    "Strength": [
        Registration(
            Specimen,
            record_checks.check_strength,
            [
                Judgement("strength", member_parts.judge_later_tests),
                Judgement("strength", member_parts.judge_concrete_quality, holds=None),
            ],
            has_own_section=True,
        ),
        Registration(
            Temperature,
            record_checks.check_temperature,
            [Judgement("temperatures", member_parts.judge_temperature_log)],
            is_log=True,
            has_own_section=True,
        ),
        Registration(
            ChecklistAnswer,
            lambda work, answer: [checklists.answer_check(answer, work.file.rules)],
            [
                Judgement("checklist", member_parts.judge_pour_checklist),
                Judgement("checklist", _judge_checklists(BEFORE_POUR, BEFORE_STRESSING)),
                Judgement("checklist", _judge_checklists(SEALING), holds=None),
            ],
        ),
    ],
    "Stressing": [
        Registration(
            Reading,
            record_checks.check_pull,
            [
                Judgement("stressing", tendon_parts.judge_pulls),
                Judgement("stressing", judge_rival_readings),
                Judgement(HOLD_POINT, tendon_parts.judge_earlier_steel),
                Judgement("stressing", member_parts.judge_elongations_together),
                Judgement("transfer", member_parts.judge_transfer),
                Judgement("member force", member_parts.judge_member_force),
            ],
            has_own_section=True,
        ),
        Registration(
            Event,
            lambda work, event: [event_check(event, work.file.rules_for(event.tendon))],
            [
                Judgement("event"),
                Judgement("event", member_parts.judge_pours),
                Judgement(SLIP_CHECK, judge_slip_readings),
                Judgement("broken steel", member_parts.judge_broken_steel),
            ],
        ),
        Registration(
            LiftOff, lambda work, test: liftoff_checks(work.file, test), [Judgement("lift-off")]
        ),
        Registration(
            FrictionTest,
            lambda work, test: [
                friction_check(work.file, test),
                *overstress_checks(work.file, test),
            ],
        ),
        Registration(
            Camber, camber_checks, [Judgement("camber", holds=None)], has_own_section=True
        ),
        Registration(Release, MemberWork.release_checks, [Judgement("release", holds=None)]),
    ],
    "Review": [
        Registration(
            Finishing,
            MemberWork.finishing_checks,
            [Judgement(HOLD_POINT, tendon_parts.judge_finishing, holds=None)],
        ),
    ],
    "Grouting": [
        Registration(
            grouting.Mix,
            lambda work, mix: mix_checks(mix, work.file.rules),
            judged_with=grouting.Grouting,
        ),
        Registration(grouting.Batch, record_checks.check_batch, judged_with=grouting.Grouting),
        Registration(
            grouting.Grouting,
            record_checks.check_duct,
            [Judgement("grouting", tendon_parts.judge_ducts, holds=Work.SEAL)],
            has_own_section=True,
        ),
        Registration(grouting.Cube, record_checks.check_cube, judged_with=grouting.Grouting),
        Registration(grouting.VentCheck, record_checks.check_vent, judged_with=grouting.Grouting),
    ],
    "Maintenance": [
        Registration(maintenance.Structure),
        Registration(maintenance.Finding, record_checks.check_finding),
        Registration(maintenance.Attachment),
        Registration(maintenance.MonitoredSeries),
        Registration(maintenance.MonitorReading, is_log=True),
        Registration(maintenance.Evaluation),
        Registration(maintenance.Action, lambda _, action: action_checks(action)),
        Registration(maintenance.Incident),
    ],
}
REGISTERED = {entry.cls: entry for entries in REGISTRY.values() for entry in entries}


def judgements_of(entry: Registration) -> Sequence[Judgement]:
    """Return how a kind raises flags. A member's kind that has checks always raises them."""
    is_unjudged = not (entry.judgements or entry.judged_with)
    if entry.checks and is_unjudged and entry.cls.kind.scope == "member":
        return [Judgement(entry.cls.kind.singular)]
    return entry.judgements


@cache_per_class
def first_work_held(cls: type[Record]) -> Work | None:
    """Return the first work that waits for a doubt about a record of this kind."""
    entry = REGISTERED.get(cls)
    if entry and entry.judged_with:
        entry = REGISTERED[entry.judged_with]
    judgements = judgements_of(entry) if entry else ()
    return judgements[0].holds if judgements else Work.APPROVE


def trade_of(cls: type[Record]) -> str:
    """Return the trade that a kind belongs to. The engineer's own records are the review."""
    own = (trade for trade, entries in REGISTRY.items() if REGISTERED.get(cls) in entries)
    return next(own, "Review")


def kinds_with(role: Role, scope: str) -> list[type[Record]]:
    """Return the kinds that play a role, and are fetched by a member or by a structure."""
    return [cls for cls in REGISTERED if (cls.kind.role, cls.kind.scope) == (role, scope)]


def kinds_listed_together() -> list[type[Record]]:
    """Return a member's judged kinds that have no section of their own in its record."""
    return [
        cls
        for cls, entry in REGISTERED.items()
        if cls.kind.scope == "member" and judgements_of(entry) and not entry.has_own_section
    ]


def list_topics() -> list[str]:
    """Return the name of each kind of flag."""
    topics = (one.topic for entry in REGISTERED.values() for one in judgements_of(entry))
    return sorted({*topics, *SHARED_TOPICS, QUERY})


def check_record(work: MemberWork, record: Record) -> list[Check]:
    """Return a record's checks. `work` is its member's, or any member's if it has none."""
    entry = REGISTERED.get(type(record))
    return entry.checks(work, record) if entry and entry.checks else []


def judge_parts(work: MemberWork, holds: Work | None) -> list[CheckedPart]:
    """Return the parts of a member's record whose flags hold that work first."""
    parts: list[CheckedPart] = []
    for entry in REGISTERED.values():
        for judgement in judgements_of(entry):
            if judgement.holds is not holds:
                continue
            if judgement.judge:
                parts += judgement.judge(work)
                continue
            for record in work.file.records(entry.cls):
                parts.append(part_for_record(record, judgement.topic, check_record(work, record)))
    return [_in_its_group(work.file, part) for part in parts] if work.file.groups else parts


def _in_its_group(file: MemberFile, part: CheckedPart) -> CheckedPart:
    tendon = file.tendon(part.tendon)
    return part._replace(groups=group_keys([tendon])) if tendon else part
