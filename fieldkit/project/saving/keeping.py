"""Judges new records as they are saved, so that each keeps the verdict it was given."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from fieldkit.chain.judged import judged_plan, judged_round, judged_tests, judged_totals
from fieldkit.chain.kept import Judged, cleared_checks, keep
from fieldkit.chain.member_file import MemberFile
from fieldkit.chain.records import Event, Finishing, FrictionTest, KeptVerdict, LiftOff, Release
from fieldkit.chain.review import Review
from fieldkit.grouting.records import Batch, Cube, Grouting
from fieldkit.members.records import Member, Temperature
from fieldkit.progress import Progress, tracked
from fieldkit.project.job import Job
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, flagged
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import changes_the_rules
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record
from fieldkit.schema.source import Source
from fieldkit.strength.records import Specimen
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon

_TESTS, _STEPS = (Event, LiftOff, FrictionTest, Member), (Finishing, Release)
_TOTALLED = (Reading, Specimen, Event)
_JUDGED = (*_TOTALLED, Grouting, Temperature, LiftOff, FrictionTest, *_STEPS)


def verdicts_to_keep(
    job: Job, source: Source, records: Sequence[Record], progress: Progress
) -> Iterator[KeptVerdict]:
    if any(map(changes_the_rules, records)):
        yield from _excused_by_new_rules(job, source, progress)
    kinds = (*_JUDGED, Member) if job.rules.settings.hold_before_pour else _JUDGED
    by_member: dict[str, list[Record]] = defaultdict(list)
    for record in (*records, *_ducts_affected(job, source, records)):
        if isinstance(record, kinds):
            by_member[record.scope()].append(record)
    for member in tracked(by_member, "Judging", progress):
        review, own = job.review(member, source), by_member[member]
        file, judged = review.file, list(_judged(review, own))
        corrected = any(record.replaces for record in own)
        for one in judged:
            known = one.topic == "stressing" and file.kept(one.tendon, one.topic, one.basis)
            if one.checks and (corrected or not known):
                yield keep(file.name, one)
        yield from _plan_flags(file, _tendons(file, own, Reading))
        if any(_has_kept_flag(file, one) for one in judged):
            yield from _carried_over(job.review(member), file, judged, own)


def _excused_by_new_rules(job: Job, source: Source, progress: Progress) -> Iterator[KeptVerdict]:
    """Late evidence clears a missing strength. New rules on what counts leave it a watch."""
    rules = Rules.of(source)
    sql = "SELECT DISTINCT scope FROM verdicts WHERE verdict != 'pass' AND checks LIKE ?"
    members = [name for (name,) in job.store.query(sql, ['%strength","%","incomplete"%'])]
    for member in tracked(members, "Judging", progress):
        before, after = (
            [*_rounds(review.file, review.file.tendons), *review.judged_steps()]
            for review in (job.review(member), job.review(member, source, rules))
        )
        now = {(one.owner, c.id, c.end): c.verdict for one in after for c in one.checks}
        for old in before:
            excused = [
                check._replace(verdict=WATCH)
                for check in old.checks
                if check.id.endswith("strength")
                and check.verdict == INCOMPLETE
                and now.get((old.owner, check.id, check.end)) == PASS
            ]
            if excused:
                yield keep(job.review(member).file.name, old._replace(checks=excused))


def _ducts_affected(job: Job, source: Source, records: Sequence[Record]) -> list[Grouting]:
    """A batch's amounts and its cubes are judged with the ducts that it filled."""
    cubes_judged = job.rules.settings.grout_cube_strength is not None
    days = {
        one.scope()
        for one in records
        if (isinstance(one, Batch) and one.replaces) or (isinstance(one, Cube) and cubes_judged)
    }
    return [one for one in source.load(Grouting) if one.date[:10] in days] if days else []


def _tendons(
    file: MemberFile, records: Iterable[Record], cls: type[Reading | Grouting]
) -> list[Tendon]:
    names = sorted({name_key(one.tendon) for one in records if isinstance(one, cls)})
    return [tendon for name in names if (tendon := file.tendon(name))]


def _rounds(file: MemberFile, tendons: Iterable[Tendon]) -> Iterator[Judged]:
    for tendon in tendons:
        if stressing := file.stressing(tendon):
            yield from (judged_round(tendon, done) for done in stressing.rounds)


def _judged(review: Review, records: Sequence[Record]) -> Iterator[Judged]:
    """All that these records of one member bear on."""
    file, kinds = review.file, {type(record) for record in records}
    yield from _rounds(file, _tendons(file, records, Reading))
    yield from review.judged_ducts(_tendons(file, records, Grouting))
    if Temperature in kinds:
        for duct in review.judged_ducts():
            if any((c.id, c.verdict) == ("member_temperature", FAIL) for c in duct.checks):
                yield duct
    if kinds.intersection(_TESTS):
        yield from judged_tests(file)
    if kinds.intersection(_TOTALLED):
        yield from judged_totals(file)
    if kinds.intersection(_STEPS):
        yield from review.judged_steps()


def _plan_flags(file: MemberFile, pulled: Iterable[Tendon]) -> Iterator[KeptVerdict]:
    for tendon in filter(file.plan, pulled):
        judged = judged_plan(file, tendon)
        if checks := flagged(judged.checks):
            yield keep(file.name, judged._replace(checks=checks))


def _has_kept_flag(file: MemberFile, judged: Judged) -> bool:
    kept = file.of_tendon(KeptVerdict, judged.tendon)
    return any(one.topic == judged.topic and one.verdict != "pass" for one in kept)


def _carried_over(
    before: Review, file: MemberFile, judged: Sequence[Judged], records: Sequence[Record]
) -> Iterator[KeptVerdict]:
    """A flag that a change of plan or setting cleared outlives the readings it was kept under."""
    for old in _judged(before, records):
        heirs = [one for one in judged if (one.tendon, one.topic) == (old.tendon, old.topic)]
        cleared = cleared_checks(before.file.kept(old.tendon, old.topic, old.basis), old.checks)
        if cleared and heirs and all(one.basis != old.basis for one in heirs):
            heir = next((one for one in heirs if one.owner == old.owner), heirs[-1])
            yield keep(file.name, heir._replace(checks=cleared))


def stressing_verdicts(review: Review, tendons: Iterable[str]) -> Iterator[KeptVerdict]:
    """For the rounds that a merge has made of two laptops' pulls."""
    file = review.file
    for judged in _rounds(file, filter(None, map(file.tendon, sorted(tendons)))):
        if not file.kept(judged.tendon, judged.topic, judged.basis):
            yield keep(file.name, judged)
