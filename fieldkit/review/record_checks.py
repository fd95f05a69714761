"""The one table from a kind of record to its checks."""

from collections.abc import Callable
from typing import Any

from fieldkit.grouting.batch_checks import batch_checks, mix_checks
from fieldkit.grouting.cubes import field_cube_check
from fieldkit.grouting.records import Batch, Cube, Grouting, Mix
from fieldkit.grouting.result import duct_size_checks, is_hardening, member_temperature_check
from fieldkit.maintenance.checks import action_checks, finding_checks
from fieldkit.maintenance.records import Action, Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.members.records import Member, Temperature
from fieldkit.review import checklists
from fieldkit.review.events import event_check
from fieldkit.review.friction_tests import friction_check
from fieldkit.review.later_work import LaterWork
from fieldkit.review.liftoffs import liftoff_checks
from fieldkit.review.records import ChecklistAnswer, Finishing, FrictionTest, LiftOff, Release
from fieldkit.rules.check import Check, worst_of_each
from fieldkit.schema.record import Record
from fieldkit.schema.source import find
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import Event
from fieldkit.stressing.jack import Jack, jack_checks
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import today


def _check_plan(work: LaterWork, record: Tendon) -> list[Check]:
    file, tendon = work.file, work.file.tendon(record.tendon)
    plan = file.plan(tendon) if tendon else None
    return [*file.plan_checks(plan), *duct_size_checks(plan.tendon, file.rules)] if plan else []


def _check_pull(work: LaterWork, reading: Reading) -> list[Check]:
    """Return the checks of the first round that has this reading."""
    tendon = work.file.tendon(reading.tendon)
    if not (tendon and (stressing := work.file.stressing(tendon))):
        return []
    own = (
        done
        for done in stressing.rounds
        if any(one.id == reading.id for pull in done.pulls for one in pull.readings)
    )
    return list(next(own, stressing.governing).checks)


def _check_duct(work: LaterWork, grouting: Grouting) -> list[Check]:
    tendon = work.file.tendon(grouting.tendon)
    fillings = work.grouting_results(tendon) if tendon else []
    own = (duct for duct in fillings if any(one.id == grouting.id for one in duct.records))
    return list(next(own, fillings[-1]).checks) if fillings else []


def _check_strength(work: LaterWork, record: Specimen | Member) -> list[Check]:
    file = work.file
    if isinstance(record, Specimen) and record.patch:
        return [file.patches.check(file.post_tensioned)]
    return [file.strength_check()] if file.strength.tests else []


def _check_temperature(work: LaterWork, reading: Temperature) -> list[Check]:
    """Return a temperature's checks. It is judged only while some duct's grout is hardening."""
    ducts = (one for tendon in work.file.tendons for one in work.grouting_results(tendon))
    if any(is_hardening(one.records[0].date, one.frost_proof, reading.date) for one in ducts):
        return [member_temperature_check(reading.temperature, reading.date, work.file.rules)]
    return []


def _check_batch(work: LaterWork, batch: Batch) -> list[Check]:
    mix = find(work.file.source, Mix, batch.mix)
    return worst_of_each(batch_checks(batch, mix, work.file.rules))


def _check_cube(work: LaterWork, cube: Cube) -> list[Check]:
    return [field_cube_check(cube, work.file.rules)] if cube.curing == "field" else []


def _check_finding(work: LaterWork, finding: Finding) -> list[Check]:
    structure = StructureFile(finding.structure, work.file.source, work.file.rules, today())
    return list(finding_checks(finding, structure))


_CHECKS_OF_KIND: dict[type[Record], Callable[[LaterWork, Any], list[Check]]] = {
    Member: _check_strength,
    Specimen: _check_strength,
    Temperature: _check_temperature,
    ChecklistAnswer: lambda work, answer: [checklists.answer_check(answer, work.file.rules)],
    Tendon: _check_plan,
    Jack: lambda work, jack: list(jack_checks(jack, work.file.rules)),
    Reading: _check_pull,
    Event: lambda work, event: [event_check(event, work.file.rules_for(event.tendon))],
    LiftOff: lambda work, test: liftoff_checks(work.file, test),
    FrictionTest: lambda work, test: [friction_check(work.file, test)],
    Release: LaterWork.release_checks,
    Finishing: LaterWork.finishing_checks,
    Mix: lambda work, mix: mix_checks(mix, work.file.rules),
    Batch: _check_batch,
    Grouting: _check_duct,
    Cube: _check_cube,
    Finding: _check_finding,
    Action: lambda _, action: action_checks(action),
}


def check_record(work: LaterWork, record: Record) -> list[Check]:
    """Return a record's checks. `work` is its member's, or any member's if it has none."""
    check = _CHECKS_OF_KIND.get(type(record))
    return check(work, record) if check else []
