"""The checks on any one record, saved or still being typed, and on a member's lesser ones."""

from collections.abc import Iterator

from fieldkit.chain import checklists
from fieldkit.chain.events import broken_steel_checks, event_check
from fieldkit.chain.friction_tests import friction_check
from fieldkit.chain.liftoffs import liftoff_checks
from fieldkit.chain.records import ChecklistAnswer, Finishing, FrictionTest, LiftOff, Release
from fieldkit.chain.review import Review
from fieldkit.grouting.batch_checks import batch_checks, mix_checks
from fieldkit.grouting.cubes import field_cube_check
from fieldkit.grouting.records import Batch, Cube, Grouting, Mix
from fieldkit.grouting.result import duct_size_checks, is_hardening, member_temperature_check
from fieldkit.maintenance.checks import action_checks, finding_checks
from fieldkit.maintenance.records import Action, Finding
from fieldkit.members.records import Member, Temperature
from fieldkit.project.job import Job
from fieldkit.rules.check import WATCH, Check, worst_of_each
from fieldkit.schema.names import natural_order
from fieldkit.schema.record import Record
from fieldkit.schema.source import Source, find
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import Event
from fieldkit.stressing.jack import Jack, jack_checks
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon

_HOLD_POINTS = (
    "strength",
    "patch_strength",
    "checklist",
    "approval",
    "stressed",
    "bonded",
    "hazard",
    "strand_flags",
    "release",
)


def hold_point_passed(checks: list[Check]) -> Check | None:
    """The hold point that this work went past, for which a screen asks a reason."""
    held = (check for check in checks if check.id in _HOLD_POINTS)
    return next((c for c in held if c.verdict > WATCH or (c.verdict and c.id == "approval")), None)


def checks_of(job: Job, record: Record, source: Source | None = None) -> list[Check]:
    """`source` must hold the record, if it is not saved yet."""
    rules = job.rules
    match record:
        case Jack():
            return jack_checks(record, rules)
        case Mix():
            return mix_checks(record, rules)
        case Batch():
            return worst_of_each(
                batch_checks(record, find(source or job.store, Mix, record.mix), rules)
            )
        case Cube(curing="field"):
            return [field_cube_check(record, rules)]
        case Action():
            return action_checks(record)
        case Finding():
            return list(finding_checks(record, job.structure(record.structure, source=source)))
        case ChecklistAnswer():
            return [checklists.answer_check(record, rules)]
    if record.kind.scope != "member":
        return []
    return _member_checks(job.review(record.scope(), source), record)


def _member_checks(review: Review, record: Record) -> list[Check]:
    file = review.file
    tendon = file.tendon(getattr(record, "tendon", ""))
    match record:
        case Tendon() if tendon and (plan := file.plan(tendon)):
            return [*file.plan_checks(plan), *duct_size_checks(tendon, file.rules)]
        case Reading() if tendon and (stressing := file.stressing(tendon)):
            rounds = stressing.rounds
            own = (
                done
                for done in rounds
                if any(r.id == record.id for pull in done.pulls for r in pull.readings)
            )
            return list(next(own, stressing.governing).checks)
        case Grouting() if tendon and (duct := review.grouted(tendon)):
            return list(duct.checks)
        case Specimen(patch=True):
            return [file.patches.check(file.post_tensioned)]
        case Specimen() | Member() if file.strength.tests:
            return [file.may_be_stressed()]
        case Temperature():
            return _temperature_checks(review, record)
        case Event():
            return [event_check(record, file.rules_for(record.tendon)), *broken_steel_checks(file)]
        case LiftOff():
            return liftoff_checks(file, record)
        case FrictionTest():
            return [friction_check(file, record)]
        case Release():
            return review.release_checks(record)
        case Finishing():
            return review.finishing_checks(record)
    return []


def _temperature_checks(review: Review, reading: Temperature) -> list[Check]:
    """A reading is judged only while some duct's grout is hardening."""
    ducts = review.ducts
    if any(is_hardening(duct.records[0].date, duct.hardened, reading.date) for duct in ducts):
        return [member_temperature_check(reading.temperature, reading.date, review.file.rules)]
    return []


def other_checks(review: Review) -> list[tuple[str, str, Check]]:
    """(tendon, date, check) for everything that is neither a plan, a pull nor a duct, by date."""
    return sorted(_other_checks(review), key=lambda one: (one[1][:10], natural_order(one[0])))


def _other_checks(review: Review) -> Iterator[tuple[str, str, Check]]:
    file = review.file
    for answer in file.records(ChecklistAnswer):
        yield "", answer.date, checklists.answer_check(answer, file.rules)
    for event in file.records(Event):
        yield event.tendon, event.date, event_check(event, file.rules_for(event.tendon))
    for check in broken_steel_checks(file):
        yield "", "", check
    for lift in file.records(LiftOff):
        for check in liftoff_checks(file, lift):
            yield lift.tendon, lift.date, check
    for test in file.records(FrictionTest):
        yield test.tendon, test.date, friction_check(file, test)
    for release in file.records(Release):
        for check in review.release_checks(release):
            yield "", release.date, check
    for step in file.records(Finishing):
        done = f"{step.step.capitalize()} on {step.date[:10]}."
        for check in review.finishing_checks(step):
            yield "", step.date, check._replace(message=f"{done} {check.message}")
