"""The parts of a member's record that are about the member as a whole."""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from fieldkit.members.records import Temperature
from fieldkit.review import checklists
from fieldkit.review.checked_parts import CheckedPart, group_keys, part_for_record, roots_of
from fieldkit.review.events import broken_steel_checks, event_check
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_force import copied_reading_checks, mean_checks, member_force_checks
from fieldkit.review.member_work import MemberWork
from fieldkit.review.records import BEFORE_POUR, CHECKLIST_OF, SEALING, ChecklistAnswer, KeptVerdict
from fieldkit.rules.check import FAIL, Check, worst_of_each
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Record, fingerprint
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.strength.grade_checks import grade_checks
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import BROKEN, REPLACED, Event
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.transfer.page import transfer_checks
from fieldkit.units.dates import END_OF_TIME, day_text, is_no_later


def _pull_roots(file: MemberFile) -> frozenset[str]:
    """Return the roots of its own pulls and its bed's."""
    holders = filter(None, (file.cast_on, file))
    return roots_of(one for holder in holders for one in file.source.load(Reading, holder.name))


def _as_total(file: MemberFile, part: CheckedPart) -> CheckedPart:
    """Give a part that sums all the tendons to the group that completes it."""
    if not file.groups:
        return part
    pulled = sorted(file.stressings(), key=lambda one: one.rounds[0].date)
    return part._replace(groups=group_keys(one.tendon for one in pulled[-1:]), is_total=True)


def judge_broken_steel(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the share of the member's steel that is broken."""
    file = work.file
    if events := [one for one in file.records(Event) if one.event in (BROKEN, REPLACED)]:
        basis = fingerprint(sorted(one.id for one in events))
        checks = list(broken_steel_checks(file))
        part = CheckedPart("", "broken steel", "", checks, roots_of(events), events[-1].date, basis)
        broken = filter(None, (file.tendon(one.tendon) for one in events))
        yield part._replace(groups=group_keys(broken), is_total=True)


def judge_pour_checklist(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the casting against the checklist that comes before it."""
    file = work.file
    if cast := file.has_concrete and file.cast_by:
        held = checklists.hold_checks(BEFORE_POUR, file.records(ChecklistAnswer), file.rules, cast)
        checks = [check._replace(end=BEFORE_POUR) for check in held]
        proof = _pull_roots(file) | roots_of((file.member, *file.records(Specimen)))
        yield CheckedPart("", "checklist", BEFORE_POUR, checks, proof, cast, BEFORE_POUR)


def judge_transfer(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the concrete's stresses at transfer: at the end of each group, if there are several."""
    file = work.file
    has_inputs = file.member.shape or any(tendon.plate_area for tendon in file.tendons)
    basis = _total_basis(file, (one for one in file.records(Specimen) if not one.patch))
    part = CheckedPart("", "transfer", "", [], _pull_roots(file), basis=basis)
    if not (has_inputs and len(file.tendons_by_group) > 1):
        yield part._replace(
            checks=_transfer_checks(file, file.post_tensioned) if has_inputs else []
        )
        return
    for key, tendons in file.tendons_by_group.items():
        group = file.group(key)
        checks = _transfer_checks_of_group(file, tendons)
        if group:
            checks = [one._replace(message=f"{group.group}: {one.message}") for one in checks]
        answer_key = group.root if group else ""
        yield part._replace(checks=checks, disposition_key=answer_key, groups=frozenset([key]))


def judge_member_force(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the force that the elongations imply, for the member and for each group."""
    file = work.file
    basis = _total_basis(file, file.records(Event))
    part = CheckedPart("", "member force", "", [], _pull_roots(file), basis=basis)
    yield _as_total(file, part._replace(checks=member_force_checks(file)))
    for group in file.groups:
        checks = member_force_checks(file, group)
        key = frozenset([name_key(group.group)])
        yield part._replace(disposition_key=group.root, checks=checks, groups=key, basis=group.root)


def judge_elongations_together(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the mean of the elongations, and whether they seem copied from their targets."""
    file = work.file
    for key, checks in (("mean", mean_checks(file)), ("copied", copied_reading_checks(file))):
        yield _as_total(file, CheckedPart("", "stressing", key, checks, _pull_roots(file)))


def judge_later_tests(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the tests that were broken after the concrete took its prestress."""
    file = work.file
    evidence = roots_of(file.records(Specimen))
    if len(file.pours) > 1 or not file.is_pour:
        evidence |= _pull_roots(file)
    for key, tendons in (file.tendons_by_group or {"": []}).items():
        weak = worst_of_each([*_tests_since_release(file), *_tests_since_pulls(file, tendons)])
        group = file.group(key)
        answer_key = f"later {group.root}" if group else "later"
        part = CheckedPart("", "strength", answer_key, weak, evidence, weak[0].date if weak else "")
        yield part._replace(groups=frozenset([key]))


def judge_concrete_quality(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the tests against the grade, and the lab-cured ones against the transfer strength."""
    file = work.file
    checks = worst_of_each(
        [
            *grade_checks(file.strength),
            *_weak_lab_tests_since_release(file),
            *_weak_lab_tests_since_pulls(file),
        ]
    )
    if checks:
        tested = roots_of(one for pour in (file, *file.pours) for one in pour.records(Specimen))
        yield CheckedPart("", "strength", "quality", checks, tested, checks[0].date)


def _weak_lab_tests_since_release(file: MemberFile) -> Iterator[Check]:
    """Yield a watch for each weak lab-cured test broken after the member's strands were cut."""
    if file.transfer_date and file.is_pour:
        yield from file.strength.weak_lab_checks(file.strands, file.transfer_date, share=100.0)


def _weak_lab_tests_since_pulls(file: MemberFile) -> Iterator[Check]:
    """Yield a watch for each later lab-cured test that is under what a pull needed of its pour."""
    for pour in file.pours:
        evidence = file.evidence_in(pour)
        if all(test.last.curing != "lab" for test in evidence.tests):
            continue
        through_it = [one for one in file.post_tensioned if pour in file.pours_of(one)]
        for need in _group_by_need(file, through_it):
            first_pull = min(need.dates)
            for check in evidence.weak_lab_checks([need.tendon], first_pull, need.share):
                yield _name_pour(file, pour, check)


def _name_pour(file: MemberFile, pour: MemberFile, check: Check) -> Check:
    """Return a check on a pour's test, with the pour's name if that is another member."""
    if pour is file:
        return check
    return check._replace(
        end=f"{pour.name} {check.end}",
        end_key=f"{pour.member.root or pour.name} {check.end}",
        message=f"{pour.name}: {check.message}",
    )


def judge_pours(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge what was found wrong with the other members that its tendons stress."""
    file = work.file
    for pour in (one for one in file.pours if one is not file):
        groups = group_keys(one for one in file.tendons if pour in file.pours_of(one))
        for record, topic, check in faults_of_pour(pour, file.transfer_date or END_OF_TIME):
            named = check._replace(message=f"{pour.name}: {check.message}")
            part = part_for_record(record, topic, [named])
            yield part._replace(groups=groups, evidence=part.evidence | _transfer_roots(file))


def _transfer_roots(file: MemberFile) -> frozenset[str]:
    """Return the roots of the pulls and releases that put its force into its pours."""
    pulls = (
        one for tendon in file.post_tensioned for one in file.of_tendon(Reading, tendon.tendon)
    )
    return roots_of((*pulls, *file.releases))


def faults_of_pour(pour: MemberFile, released: str) -> Iterator[tuple[Record, str, Check]]:
    """Yield a pour's holes and failed checklist items. Those after a release are its own affair."""
    for event in pour.of_tendon(Event, ""):
        if is_no_later(event.date, released):
            yield event, "event", event_check(event, pour.rules)
    for answer in pour.records(ChecklistAnswer):
        check = checklists.answer_check(answer, pour.rules)
        is_of_concrete = CHECKLIST_OF[answer.item] != SEALING
        if check.verdict == FAIL and is_of_concrete and is_no_later(answer.date, released):
            yield answer, "checklist", check


def judge_temperature_log(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge whether concrete could have given the temperatures that were logged."""
    file = work.file
    others = (pour for pour in file.pours if pour is not file and not file.bed)
    for pour in (one for one in (file, *others) if file.source.load(Temperature, one.name)):
        evidence = _pull_roots(file) | roots_of(file.records(Specimen))
        checks = pour.strength.log_checks()
        if pour is not file:
            checks = [one._replace(message=f"{pour.name}: {one.message}") for one in checks]
        yield CheckedPart(
            "", "temperatures", "" if pour is file else pour.member.root, checks, evidence
        )


def _days_pulled(file: MemberFile, tendons: Iterable[Tendon]) -> list[str]:
    readings = (one for tendon in tendons for one in file.of_tendon(Reading, tendon.tendon))
    return sorted({day_text(reading.date) for reading in readings})


def _transfer_checks_of_group(file: MemberFile, tendons: Sequence[Tendon]) -> list[Check]:
    """Judge the stresses on the day that a group was last pulled, without the groups after it."""
    days = _days_pulled(file, tendons)
    if not days:
        return []
    following = file.tendons[file.tendons.index(tendons[-1]) + 1 :]
    later = {one for one in following if min(_days_pulled(file, [one]), default="") >= days[-1]}
    has_followers = any(file.of_tendon(Reading, one.tendon) for one in later)
    # The last group is judged as it is now, so that a later break or slip counts.
    return _transfer_checks(file, tendons, days[-1] if has_followers else END_OF_TIME, later)


def _transfer_checks(
    file: MemberFile,
    tendons: Sequence[Tendon],
    end: str = END_OF_TIME,
    without: Container[Tendon] = (),
) -> list[Check]:
    """Judge the stresses at the `end`, and on each earlier day of pulling, on weaker concrete."""
    at_end = [*transfer_checks(file.prestress(end, without), file.rules)]
    days = _days_pulled(file, tendons)
    has_repairs = any(one.changes_steel or one.slip for one in file.records(Event))
    earlier = (
        check._replace(message=f"On {day}: {check.message}")
        for day in (days if has_repairs else days[:-1])
        for check in transfer_checks(file.prestress(day, without), file.rules)
    )
    failed = {(check.id, check.end) for check in at_end if check.verdict == FAIL}
    worse = (one for one in earlier if one.verdict == FAIL and (one.id, one.end) not in failed)
    return worst_of_each([*at_end, *worse])


def _tests_since_release(file: MemberFile) -> list[Check]:
    if file.transfer_date and file.is_pour:
        return file.strength.later_checks(file.strands, file.transfer_date)
    return []


def _tests_since_pulls(file: MemberFile, tendons: Sequence[Tendon]) -> Iterator[Check]:
    """Hold each later test against what each stressed tendon needed of that pour."""
    for pour in file.pours:
        evidence = file.evidence_in(pour)
        own = [one for one in tendons if not one.pretensioned and pour in file.pours_of(one)]
        needs = _group_by_need(file, own) if evidence.tests else []
        for need in needs:
            for check in evidence.later_checks([need.tendon], min(need.dates), need.share):
                if not _governed_a_pull(evidence, needs, check):
                    yield _name_pour(file, pour, check)


class _Need(NamedTuple):
    """Pulls that needed the same strength, with one of their tendons."""

    tendon: Tendon
    share: float
    dates: set[str]


def _group_by_need(file: MemberFile, tendons: Iterable[Tendon]) -> list[_Need]:
    """Return the pulls by what they needed, the greatest need first."""
    needs: dict[object, _Need] = {}
    for tendon in tendons:
        for reading in file.of_tendon(Reading, tendon.tendon):
            share = reading.stage or 100.0
            key = share, tendon.strands == 1, tendon.steel_form, tendon.stages
            needs.setdefault(key, _Need(tendon, share, set())).dates.add(reading.date)
    return sorted(needs.values(), key=lambda need: (-need.share, need.tendon.strands == 1))


def _governed_a_pull(evidence: StrengthEvidence, needs: Iterable[_Need], weak: Check) -> bool:
    """Return whether a weak test is already flagged on a pull that it came before."""
    for need in needs:
        for when in need.dates:
            if any(test.date == weak.date for test in evidence.latest(when)):
                at_pull = evidence.check([need.tendon], when, need.share)
                if at_pull.verdict >= weak.verdict and (at_pull.limit or 0) >= (weak.limit or 0):
                    return True
    return False


def _total_basis(file: MemberFile, other_evidence: Iterable[Record]) -> str:
    if not file.of_tendon(KeptVerdict, ""):
        return ""
    pulled = (stressing.governing.basis for stressing in file.stressings())
    return fingerprint(sorted((*pulled, *(record.id for record in other_evidence))))
