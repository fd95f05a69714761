"""The parts of a member's record that are about the member as a whole."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from fieldkit.members.records import Temperature
from fieldkit.review import checklists
from fieldkit.review.checked_parts import CheckedPart, roots_of
from fieldkit.review.events import broken_steel_checks
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_force import copied_reading_checks, mean_checks, member_force_checks
from fieldkit.review.member_work import MemberWork
from fieldkit.review.records import BEFORE_POUR, ChecklistAnswer, KeptVerdict
from fieldkit.rules.check import FAIL, Check, worst_of_each
from fieldkit.schema.record import Record, fingerprint
from fieldkit.strength.records import Specimen
from fieldkit.stressing.events import BROKEN, REPLACED, Event
from fieldkit.stressing.pulls import Reading
from fieldkit.transfer.page import transfer_checks
from fieldkit.units.dates import day_text


def _pull_roots(file: MemberFile) -> frozenset[str]:
    """Return the roots of its own pulls and its bed's."""
    holders = filter(None, (file.cast_on, file))
    return roots_of(one for holder in holders for one in file.source.load(Reading, holder.name))


def judge_broken_steel(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the share of the member's steel that is broken."""
    file = work.file
    if events := [one for one in file.records(Event) if one.event in (BROKEN, REPLACED)]:
        basis = fingerprint(sorted(one.id for one in events))
        checks = list(broken_steel_checks(file))
        yield CheckedPart("", "broken steel", "", checks, roots_of(events), events[-1].date, basis)


def judge_pour_checklist(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the casting against the checklist that comes before it."""
    file = work.file
    if cast := file.cast_by:
        held = checklists.hold_checks(BEFORE_POUR, file.records(ChecklistAnswer), file.rules, cast)
        checks = [check._replace(end=BEFORE_POUR) for check in held]
        proof = _pull_roots(file) | roots_of((file.member, *file.records(Specimen)))
        yield CheckedPart("", "checklist", BEFORE_POUR, checks, proof, cast, BEFORE_POUR)


def judge_transfer(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the concrete's stresses at transfer."""
    file = work.file
    has_inputs = file.member.shape or any(tendon.plate_area for tendon in file.tendons)
    checks = _transfer_checks(file) if has_inputs else []
    basis = _total_basis(file, (one for one in file.records(Specimen) if not one.patch))
    yield CheckedPart("", "transfer", "", checks, _pull_roots(file), basis=basis)


def judge_member_force(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the force that all the elongations imply."""
    file = work.file
    basis = _total_basis(file, file.records(Event))
    checks = member_force_checks(file)
    yield CheckedPart("", "member force", "", checks, _pull_roots(file), basis=basis)


def judge_elongations_together(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the mean of the elongations, and whether they seem copied from their targets."""
    pulled = _pull_roots(work.file)
    yield CheckedPart("", "stressing", "mean", mean_checks(work.file), pulled)
    yield CheckedPart("", "stressing", "copied", copied_reading_checks(work.file), pulled)


def judge_later_tests(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge the tests that were broken after the concrete took its prestress."""
    weak = _later_strength_checks(work.file)
    specimens = roots_of(work.file.records(Specimen))
    yield CheckedPart("", "strength", "later", weak, specimens, weak[0].end if weak else "")


def judge_temperature_log(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge whether concrete could have given the temperatures that were logged."""
    file = work.file
    if file.source.load(Temperature, file.name):
        evidence = _pull_roots(file) | roots_of(file.records(Specimen))
        yield CheckedPart("", "temperatures", "", file.strength.log_checks(), evidence)


def _pull_dates(file: MemberFile) -> dict[float, set[str]]:
    """Return the dates of the post-tensioning pulls, by the share of the force reached."""
    dates: dict[float, set[str]] = defaultdict(set)
    for tendon in file.post_tensioned:
        for reading in file.of_tendon(Reading, tendon.tendon):
            dates[reading.stage or 100.0].add(reading.date)
    return dates


def _transfer_checks(file: MemberFile) -> list[Check]:
    """Judge the stresses now, and on each earlier day of stressing, on weaker concrete."""
    now = [*transfer_checks(file.prestress(), file.rules)]
    days = sorted({day_text(when) for dates in _pull_dates(file).values() for when in dates})
    repairs = (one for one in file.records(Event) if one.changes_steel or one.slip)
    then = (
        check._replace(message=f"On {day}: {check.message}")
        for day in (days if any(repairs) else days[:-1])
        for check in transfer_checks(file.prestress(day), file.rules)
    )
    verdicts = {(check.id, check.end): check.verdict for check in now}
    worse = (c for c in then if c.verdict == FAIL and verdicts.get((c.id, c.end)) != FAIL)
    return worst_of_each([*now, *worse])


def _later_strength_checks(file: MemberFile) -> list[Check]:
    """Fail each weak test that was broken after the concrete took its prestress."""
    strength, checks = file.strength, list[Check]()
    if file.transfer_date and file.is_pour:
        checks += strength.later_checks(file.strands, file.transfer_date)
    by_stage = _pull_dates(file) if strength.tests else {}
    for share, dates in by_stage.items():
        checks += strength.later_checks(file.post_tensioned, min(dates), share)
    if checks:  # A test that governed some pull is judged with that pull.
        pulled = {when for dates in by_stage.values() for when in dates}
        governed = {test.date for when in pulled for test in strength.latest(when)}
        checks = [check for check in checks if check.end not in governed]
    return worst_of_each(checks)


def _total_basis(file: MemberFile, other_evidence: Iterable[Record]) -> str:
    if not file.of_tendon(KeptVerdict, ""):
        return ""
    pulled = (stressing.governing.basis for stressing in file.stressings())
    return fingerprint(sorted((*pulled, *(record.id for record in other_evidence))))
