"""The checks on one record of each kind, as its form and its report show them."""

from fieldkit.grouting.batch_checks import batch_checks
from fieldkit.grouting.cubes import field_cube_check
from fieldkit.grouting.frost import is_hardening, member_temperature_check
from fieldkit.grouting.records import Batch, Cube, Grouting, Mix, VentCheck
from fieldkit.grouting.volumes import duct_size_checks
from fieldkit.maintenance.checks import finding_checks
from fieldkit.maintenance.records import Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.members.records import Member, Temperature
from fieldkit.review.member_work import MemberWork
from fieldkit.rules.check import Check, worst_of_each
from fieldkit.schema.source import find
from fieldkit.strength.records import Specimen
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import today


def check_plan(work: MemberWork, record: Tendon) -> list[Check]:
    file = work.file
    tendon = work.file.tendon(record.tendon)
    plan = file.plan(tendon) if tendon else None
    return [*file.plan_checks(plan), *duct_size_checks(plan.tendon, file.rules)] if plan else []


def check_pull(work: MemberWork, reading: Reading) -> list[Check]:
    """Return the checks of the first round that has this reading."""
    tendon = work.file.tendon(reading.tendon)
    if not (tendon and (stressing := work.file.stressing(tendon))):
        return []
    own = (
        done
        for done in stressing.rounds
        if any(one.id == reading.id for pull in done.pulls for one in pull.readings)
    )
    done = next(own, stressing.governing)
    return [*done.checks, *work.gate.earlier_steel_checks(tendon, done.date)]


def check_duct(work: MemberWork, grouting: Grouting) -> list[Check]:
    tendon = work.file.tendon(grouting.tendon)
    fillings = work.grouting_results(tendon) if tendon else []
    own = (duct for duct in fillings if any(one.id == grouting.id for one in duct.records))
    return list(next(own, fillings[-1]).checks) if fillings else []


def check_strength(work: MemberWork, record: Specimen | Member) -> list[Check]:
    file = work.file
    if isinstance(record, Specimen) and record.patch:
        return [file.patches.check(file.post_tensioned)]
    return [file.strength_check()] if file.strength.tests else []


def check_temperature(work: MemberWork, reading: Temperature) -> list[Check]:
    """Return a temperature's checks. It is judged only while some duct's grout is hardening."""
    ducts = (one for tendon in work.file.tendons for one in work.grouting_results(tendon))
    if any(is_hardening(one.records[0].date, one.frost_proof, reading.date) for one in ducts):
        return [member_temperature_check(reading.temperature, reading.date, work.file.rules)]
    return []


def check_batch(work: MemberWork, batch: Batch) -> list[Check]:
    mix = find(work.file.source, Mix, batch.mix)
    return worst_of_each(batch_checks(batch, mix, work.file.rules))


def check_cube(work: MemberWork, cube: Cube) -> list[Check]:
    return [field_cube_check(cube, work.file.rules)] if cube.curing == "field" else []


def check_vent(work: MemberWork, vent: VentCheck) -> list[Check]:
    """Return the checks on all the vents of that duct, since one finding may close another."""
    tendon = work.file.tendon(vent.tendon)
    return list(work.file.vents_of(tendon).checks(work.file.rules)) if tendon else []


def check_finding(work: MemberWork, finding: Finding) -> list[Check]:
    structure = StructureFile(finding.structure, work.file.source, work.file.rules, today())
    return list(finding_checks(finding, structure))
