"""What someone filling in a form needs to see beside it."""

from collections.abc import Iterator, Mapping
from functools import partial

from fieldkit.forms.pending_record import PendingRecord
from fieldkit.maintenance.prediction import gather_measurements
from fieldkit.maintenance.records import Action, Attachment, Evaluation, MonitorReading
from fieldkit.pages.findings import checks_to_show
from fieldkit.pages.member import approval_notes, gate_answer
from fieldkit.pages.remarks import site_notes
from fieldkit.pages.structure import labelled_defect_notes
from fieldkit.pages.tendon import diagnosis_of
from fieldkit.project.job import Job
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.checked_parts import group_keys
from fieldkit.review.decision_records import Approval, Disposition
from fieldkit.review.records import Finishing, Release
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.check import INCOMPLETE, PASS, WATCH, select_flagged
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import format_count, join_names, same_name
from fieldkit.schema.record import Record
from fieldkit.strength.page import strength_rows
from fieldkit.strength.records import Specimen
from fieldkit.stressing.plan import Plan, plan_for
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dimensions import ANGLE, LENGTH, SHORT, STRENGTH
from fieldkit.views.blocks import Block, Caution, Checks, Note
from fieldkit.views.records import describe_fields


def form_context_blocks(
    job: Job, cls: type[Record], typed: Mapping[str, str], trial: PendingRecord | None
) -> Iterator[Block]:
    """Yield the verdict on what is typed so far, and the evidence behind the form."""
    member = typed.get("member", "").strip()
    if trial:
        yield from _verdict_so_far(job, member, trial)
    if member:
        yield from _evidence_of_member(job, cls, typed, is_valid=bool(trial))
    if not (structure := typed.get("structure")):
        return
    if cls is Evaluation:
        yield from _findings(job, typed)
    elif cls in (Action, Attachment):
        yield from labelled_defect_notes(job.structure(structure))
    elif cls is MonitorReading:
        yield from _series_so_far(job, typed, trial)


def _verdict_so_far(job: Job, member: str, trial: PendingRecord) -> Iterator[Block]:
    """Yield a half-typed record's warnings, what it works out to, and its checks."""
    staged = trial.change.staged
    yield from map(Caution, staged.warnings)
    if trial.others:
        yield Note(f"{trial.record.describe()} and {trial.others} more like it.")
    if isinstance(trial.record, Tendon):
        yield elongation_note(plan_for(trial.record, staged, job.rules), job.rules)
    if isinstance(trial.record, Specimen):
        yield _test_so_far(trial.record, job.review(member, staged))
    checks = trial.checks()
    flagged = select_flagged(checks)
    yield Checks("", flagged or checks)
    if flagged and (passed := len(checks) - len(flagged)):
        yield Note(f"{format_count(passed, 'other check')} passed.")


def _evidence_of_member(
    job: Job, cls: type[Record], typed: Mapping[str, str], is_valid: bool
) -> Iterator[Block]:
    """Yield what this kind of form needs of its member. A valid record's verdict says some."""
    member = typed["member"].strip()
    review = job.review(member)
    if cls is Specimen and not is_valid:
        yield gate_answer(review)
    elif cls is Disposition:
        yield from _flags_to_answer(job, review, typed.get("tendon", ""), typed.get("topic", ""))
    elif cls is Approval:
        yield from _approval_blocks(review, typed.get("group", "").strip())
        if not is_valid:
            yield from (Caution(str(one)) for one in withdrawn_fails(job, member))
    elif cls is Finishing and not is_valid and not review.file.pretensioned:
        yield from approval_notes(review)
    elif cls is Release and (bed := review.file.bed):
        yield Note(f"Planned points: {bed.cutting_points or 'none set'}.")
        yield Note(f"Planned sequence: {', '.join(bed.cutting_sequence) or 'none set'}.")
        if not is_valid:
            yield from (Caution(str(one)) for one in withdrawn_fails(job, member))


def _test_so_far(specimen: Specimen, review: Review) -> Note:
    file = review.file
    evidence = file.patches if specimen.patch else file.strength
    rows = zip(evidence.tests, strength_rows(evidence), strict=True)
    test, row = next(
        (test, row) for test, row in rows if specimen.id in (s.id for s in test.specimens)
    )
    mean = file.rules.show(test.mean, STRENGTH)
    return Note(f"This test: {len(test.specimens)} so far, mean {mean}. Counts: {row[-1]}.")


def elongation_note(plan: Plan, rules: Rules) -> Note:
    """Return a line with each end's elongation and, for ordinates, the curve's length."""
    ends = (
        f"end {end} {rules.show(plan.elongation(end), SHORT)} "
        f"({rules.show(plan.seated_elongation(end), SHORT)} seated)"
        for end in plan.tendon.live_ends
    )
    found = ""
    if plan.tendon.points:
        length = rules.show(plan.tendon.length, LENGTH)
        angle = plan.tendon.total_angle
        found = f" The curve is {length} long and turns {rules.show(angle, ANGLE)}."
    return Note(f"Elongation: {', '.join(ends)}.{found}")


def _flags_to_answer(job: Job, review: Review, tendon: str, topic: str) -> Iterator[Block]:
    flags = review.flags_on(tendon, topic) or review.flags_on(tendon)
    for flag in [flag for flag in flags if review.state(flag) == OPEN] or flags:
        checks = checks_to_show(flag.checks)
        yield Checks("" if len(flag.tendons) == 1 and tendon else flag.subject, checks)
    found = review.file.tendon(tendon)
    stressing = review.file.stressing(found) if found and topic in ("", "stressing") else None
    diagnosis = diagnosis_of(job, review, stressing.governing) if stressing else None
    if diagnosis and diagnosis.likeliest:
        yield Note(f"Likeliest: {', '.join(diagnosis.likeliest)}.")


def _approval_blocks(review: Review, group: str) -> Iterator[Block]:
    """Yield why a group cannot be approved, or else what its approval would cover."""
    tendons = review.file.tendons_in(group)
    if obstacle := review.obstacle_to_approving(tendons):
        yield Note(f"Cannot be approved yet, {obstacle}.", INCOMPLETE)
        return
    groups = group_keys(tendons)
    flags = [flag for flag in review.stressing_flags if any(map(flag.bears_on, groups))]
    stressed = f"{format_count(len(tendons), 'tendon')} stressed"
    if answered := [f"{flag.subject} ({flag.topic})" for flag in flags if flag.verdict > WATCH]:
        yield Caution(f"{stressed}. Did not pass, but settled: {join_names(answered, 6)}.")
    else:
        yield Note(f"{stressed}, no fail left open.", PASS)
    if watched := [flag.subject for flag in flags if review.state(flag) == OPEN]:
        yield Caution(f"Approval also answers the watch on {join_names(watched, 6)}.")
    for flag in (one for one in review.flags if not one.for_approval):
        if review.state(flag) == OPEN and flag.topic in ("strength", "camber"):
            yield Caution(f"Still to be answered by itself: {flag.message}")
    readings = [one for tendon in tendons for one in review.file.of_tendon(Reading, tendon.tendon)]
    yield from map(Caution, site_notes(readings))


def _series_so_far(
    job: Job, typed: Mapping[str, str], trial: PendingRecord | None
) -> Iterator[Block]:
    """Yield a series' last reading and threshold, which also show the series' unit."""
    for track in gather_measurements(job.structure(typed["structure"])):
        if track.points and same_name(track.name, typed.get("series", "")):
            text = partial(track.text, show=job.rules.show)
            limit = "" if track.threshold is None else f" Threshold {text(track.threshold)}."
            yield Note(f"Last read: {text(track.points[-1][1])}.{limit}")
            reading = trial.record if trial else None
            if isinstance(reading, MonitorReading) and track.past(reading.value):
                yield Note("This reading is past the threshold.", WATCH)


def _findings(job: Job, typed: Mapping[str, str]) -> Iterator[Block]:
    """Yield the defects of the inspection that is being evaluated."""
    for inspection in job.structure(typed["structure"]).inspections:
        kind = typed.get("inspection") or inspection.kind
        if inspection.day == typed.get("inspected") and same_name(kind, inspection.kind):
            said = ("structure", "date", "inspection", "by", "checklist")
            yield from (
                Note(describe_fields(one, job.rules.show, said)) for one in inspection.defects
            )
            if not inspection.defects:
                found = inspection.undescribed or "nothing"
                yield Note(f"The {inspection.kind} inspection found {found}.")
