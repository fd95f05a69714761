"""What cannot be true of a record, given the rest of the project. All else is recorded."""

from collections.abc import Sequence
from functools import singledispatch
from typing import cast

from fieldkit.changes.answers import bind_approval, bind_disposition
from fieldkit.changes.staging import StagedProject
from fieldkit.errors import refuse
from fieldkit.grouting.records import BATCH_FIELDS, Batch, Cube, Grouting
from fieldkit.grouting.result import batch_of
from fieldkit.maintenance.checks import check_defect_names
from fieldkit.maintenance.evaluated import note_findings, note_findings_before
from fieldkit.maintenance.records import (
    Action,
    Attachment,
    Evaluation,
    Finding,
    MonitoredSeries,
    MonitorReading,
)
from fieldkit.members.grades import read_grade
from fieldkit.members.groups import TendonGroup, groups_before
from fieldkit.members.records import Member
from fieldkit.project.attachments import PHOTOS_ARE_REDUCED, attach_file, locate_file
from fieldkit.project.withdrawn import withdrawn_fails
from fieldkit.review.pours import links_of
from fieldkit.review.records import LiftOff, Release
from fieldkit.review.saved_doubts import DoubtCause
from fieldkit.rules.settings import Override
from fieldkit.schema.counted_names import read_counts
from fieldkit.schema.names import join_names, name_key, same_name
from fieldkit.schema.record import REVISION, R, Record
from fieldkit.sheets.columns.units import is_same_unit
from fieldkit.strength.records import Specimen
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.events import Event, wires_in_one
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.plan import plan_for
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.steel import Coil
from fieldkit.units.dates import day_text, has_time, is_no_later

_AT_AN_END = (Reading, LiftOff)


def fill_implied_values(record: R, staged: StagedProject) -> tuple[R, Sequence[Record]]:
    """Return the record with its obvious blanks filled in, and any record that it implies."""
    if isinstance(record, _AT_AN_END) and not record.end:
        ends = _tendon(record, staged).live_ends
        if len(ends) > 1:
            raise refuse("end", f"is needed: {record.tendon} is stressed from both ends")
        record = cast(R, record.changed(end=ends[0]))
    if isinstance(record, Tendon | Reading) and record.coil:
        record = cast(R, record.changed(coil=_checked_coils(record, staged)))
    if isinstance(record, Tendon) and record.continues and not record.continues_tendon:
        # Spelt out, so that either tendon can be renamed.
        return cast(R, record.changed(continues_tendon=record.tendon)), ()
    if isinstance(record, MonitorReading):
        series = staged.find_by_key(
            MonitoredSeries(structure=record.structure, series=record.series)
        )
        return cast(R, record.changed(given_unit=series.unit if series else "")), ()
    if isinstance(record, Reading) and _is_easing(record, staged):
        return cast(R, record.changed(eased=True)), ()
    if isinstance(record, Grouting) and record.batch:
        # The amounts belong to the batch, so that one correction reaches all its ducts.
        own = {name: value for name, value in vars(record).items() if name not in BATCH_FIELDS}
        return cast(R, Grouting.of(own)), [record.own_batch()]
    if isinstance(record, Batch) and has_time(record.date):
        # A batch is known by its day, so a time beside that is when it was mixed.
        return cast(
            R, record.changed(date=day_text(record.date), mixed=record.mixed or record.date)
        ), ()
    return record, ()


def _checked_coils(record: Tendon | Reading, staged: StagedProject) -> str:
    """Return a record's coils as they are stored. Raise InputError if the counts do not add up."""
    counts = read_counts(record.coil)
    if not counts or staged.find_by_name(Coil, record.coil):
        return record.coil
    strands = (record if isinstance(record, Tendon) else _tendon(record, staged)).strands
    total = sum(count for _, count in counts)
    if total != strands or not all(count for _, count in counts):
        raise refuse("coil", f"counts {total} strands, and {record.tendon} has {strands}")
    return counts[0][0] if len(counts) == 1 else record.coil


def _is_easing(reading: Reading, staged: StagedProject) -> bool:
    """Tell whether a file's row is the fall from a planned overstress. A form says so itself."""
    if reading.eased is not None or not (
        staged.imported_from and _tendon(reading, staged).overstress
    ):
        return False
    rising = [
        other
        for other in staged.same_pull(reading)
        if not other.eased and (other.stroke or 1) == (reading.stroke or 1)
    ]
    read_again = any(
        (other.gauge, other.reading) == (reading.gauge, reading.reading)
        and not staged.is_new(other)
        for other in rising
    )
    return not read_again and any(other.gauge > reading.gauge for other in rising)


def validate_against_project(record: R, before: R | None, staged: StagedProject) -> R:
    """Return the record as it is to be stored. Raise InputError if the project contradicts it."""
    return cast(R, _validate(record, before, staged) or record)


def _tendon(record: Reading | LiftOff | Event, staged: StagedProject) -> Tendon:
    tendon = staged.find_by_name(Tendon, record.tendon, record.member)
    assert tendon, "references are resolved first"
    return tendon


@singledispatch
def _validate(record: Record, before: Record | None, staged: StagedProject) -> Record | None:
    return None


_validate.register(bind_approval)
_validate.register(bind_disposition)


@_validate.register
def _validate_tendon(tendon: Tendon, before: Record | None, staged: StagedProject) -> None:
    plan_for(tendon, staged, staged.job.rules)
    for link in links_of(tendon):
        staged.stage_once(link)


@_validate.register
def _validate_group(group: TendonGroup, before: Record | None, staged: StagedProject) -> None:
    others = [one for one in staged.load(TendonGroup, group.member) if one.root != group.root]
    if group in groups_before(group, [*others, group]):
        raise refuse("after", f"{group.after} already comes after {group.group}")


@_validate.register
def _validate_jack(jack: Jack, before: Record | None, staged: StagedProject) -> None:
    if (
        isinstance(before, Jack)
        and jack.action == REVISION
        and jack.gauge_unit != before.gauge_unit
    ):
        staged.warn(
            f"Jack {jack.jack}'s readings on record stay in {before.gauge_unit}. If that unit was "
            "a slip, undo this import and correct the jack with a reason."
        )


@_validate.register
def _validate_override(override: Override, before: Record | None, staged: StagedProject) -> None:
    if rule := staged.job.rules.specified.get(override.limit_name):
        staged.warn(f"{rule.citation} sets {rule.rule}, and wins over this override.")


@_validate.register
def _validate_series(series: MonitoredSeries, before: Record | None, staged: StagedProject) -> None:
    """Doubt an import that changes a series' unit but not its threshold or bare readings."""
    if not (isinstance(before, MonitoredSeries) and series.action == REVISION):
        return
    if not before.unit or is_same_unit(before.unit, series.unit):
        return
    readings = staged.load(MonitorReading, series.structure)
    has_bare = any(same_name(one.series, series.series) and not one.given_unit for one in readings)
    if has_bare or (series.threshold is not None and series.threshold == before.threshold):
        what = "earlier readings" if has_bare else "threshold"
        told = f"its unit went from {before.unit} to {series.unit}, and its {what} did not"
        staged.doubt([series], DoubtCause.OVERWRITTEN, told)


@_validate.register
def _validate_member(member: Member, before: Record | None, staged: StagedProject) -> None:
    """Refuse an import that moves a member to another structure, or a casting after a test."""
    was = before.structure if isinstance(before, Member) else ""
    if staged.imported_from and was and not same_name(was, member.structure):
        raise refuse(
            "structure",
            f"{member.member} belongs to {was}, and a member's name is unique in the project",
        )
    if member.grade and not read_grade(member.grade):
        staged.warn(f'Grade "{member.grade}" is not checked: write M45, C35/45 or 35 MPa.')
    for specimen in staged.load(Specimen, member.member):
        if not is_no_later(member.cast, specimen.date):
            raise refuse("cast", f"is after a specimen that was broken on {specimen.date}")


@_validate.register
def _validate_specimen(specimen: Specimen, before: Record | None, staged: StagedProject) -> None:
    member = staged.find_by_name(Member, specimen.member)
    if member and not is_no_later(member.cast, specimen.date):
        raise refuse("date", f"is before {member.member} was cast, on {member.cast}")
    if member and specimen.is_dated_at_casting(member.cast):
        cause = f"is the day that {member.member} was cast, which its age contradicts"
        raise refuse("date", f"{cause}. Give the day that it was broken")


@_validate.register
def _validate_bed(bed: Bed, before: Record | None, staged: StagedProject) -> None:
    casts = set(map(name_key, bed.casts))
    if name_key(bed.member) in casts:
        raise refuse("casts", "a bed cannot be one of its own members")
    for other in staged.load(Bed):
        twice = [name for name in other.casts if name_key(name) in casts]
        if twice and other.root != bed.root:
            raise refuse("casts", f"{join_names(twice)} is already cast on {other.member}")


@_validate.register
def _validate_reading(reading: Reading, before: Record | None, staged: StagedProject) -> None:
    """Refuse a reading that cannot belong to the pull that its end and day put it in."""
    strands = _tendon(reading, staged).strands
    if (reading.strand or 0) > strands:
        raise refuse("strand", f"{reading.tendon} has only {strands}")
    # Stages are put in order by their gauge, so a correction cannot disorder them.
    others = [] if before else staged.same_pull(reading)
    again = "Give a restress its pull number, or correct the earlier reading"
    for other in others:
        if other.sitting != reading.sitting and (other.sitting or staged.imported_from):
            raise refuse("gauge", f"end {reading.end} already has a pull on that day. {again}")
        for name in ("jack", "method"):
            if not same_name(getattr(other, name), getattr(reading, name)):
                raise refuse(name, f"differs from this pull's earlier reading. {again}")
        if other.eased:
            raise refuse("gauge", f"follows the easing, and the gauge may fall only once. {again}")
        if reading.eased:
            continue
        if reading.method != "ram":
            cause = f"is a second {reading.method} reading for this end and day"
            raise refuse("reading", f"{cause}. {again}")
        if (other.stroke or 1) == (reading.stroke or 1):
            if reading.gauge < other.gauge:
                advice = "Number a new stroke, or give a restress its pull number"
                raise refuse("gauge", f"falls from {other.gauge:g}. {advice}")
            if reading.gauge == other.gauge and not staged.is_new(other):
                raise refuse("gauge", f"was already read in this pull. {again}")
    if stored := {other.root for other in others if not staged.is_new(other)}:
        # A sheet that has grown repeats all of a pull's rows. One that was edited repeats some.
        lacking = stored.difference(one.root for one in staged.seen_again)
        if lacking and lacking != stored:
            raise refuse("gauge", f"takes the place of a reading that is on record. {again}")


@_validate.register
def _validate_event(event: Event, before: Record | None, staged: StagedProject) -> None:
    if event.strands or event.wires:
        tendon = _tendon(event, staged)
        whole = {"strands": tendon.strands, "wires": tendon.strands * wires_in_one(tendon)}
        for name, count in whole.items():
            if (getattr(event, name) or 0) > count:
                raise refuse(name, f"{event.tendon} has only {count}")


@_validate.register
def _validate_grouting(grouting: Grouting, before: Record | None, staged: StagedProject) -> None:
    mixed = batch_of(grouting, staged).mixed
    if not is_no_later(mixed, grouting.date):
        raise refuse("date", f"is before batch {grouting.batch} was mixed, at {mixed}")


@_validate.register
def _validate_cube(cube: Cube, before: Record | None, staged: StagedProject) -> None:
    """Warn if the cube's grout is not recorded.

    It may be on another laptop, so this is no fault.
    """
    day = day_text(cube.grouted)
    if cube.is_dated_at_grouting:
        staged.warn(f"A cube broken on {day}, the day of grouting, cannot excuse a later frost.")
    if not (cube.member or cube.batch or staged.scopes_on_day(Grouting, day)):
        staged.warn(f"No duct was grouted on {day}: check the cube's dates.")
    elif cube.member and all(
        day_text(one.date) != day for one in staged.load(Grouting, cube.member)
    ):
        staged.warn(f"{cube.member} has no duct grouted on {day}: check the cube's dates.")
    elif cube.batch and not staged.find_by_key(Batch(batch=cube.batch, date=day)):
        staged.warn(f"There is no batch {cube.batch} on {day}: check the cube's batch and dates.")


@_validate.register
def _validate_release(release: Release, before: Record | None, staged: StagedProject) -> None:
    file = staged.job.review(release.member, staged).file
    if file.cast_on:
        raise refuse("member", f"{release.member} is released with its bed, {file.cast_on.name}")
    if not file.has_strands:
        raise refuse("member", f"{release.member} is not pretensioned")
    # A bed needs no approval, which is where these are otherwise shown.
    staged.warnings += map(str, withdrawn_fails(staged.job, release.member))


@_validate.register
def _validate_evaluation(
    evaluation: Evaluation, before: Record | None, staged: StagedProject
) -> Record:
    """Return an evaluation tied to one inspection, and note the findings that it saw."""
    file = staged.job.structure(evaluation.structure, source=staged)
    day = day_text(evaluation.inspected)
    kinds = [
        one.kind
        for one in file.inspections
        if one.day == day and evaluation.inspection in ("", one.kind)
    ]
    if not kinds:
        wanted = f"{evaluation.inspection} inspection".strip()
        raise refuse("inspected", f"{file.name} has no {wanted} on {day}")
    kinds = [kind for kind in kinds if kind != "initial"] or kinds
    if len(kinds) > 1:
        raise refuse("inspection", f"is needed: that day had {' and '.join(kinds)} inspections")
    evaluation = evaluation.changed(inspection=kinds[0])
    # Correcting an evaluation must not stretch it over what was found since.
    if not (isinstance(before, Evaluation) and before.subject_key == evaluation.subject_key):
        for note in note_findings(evaluation, staged):
            staged.stage(note, None)
    return evaluation


@_validate.register
def _validate_finding(finding: Finding, before: Record | None, staged: StagedProject) -> None:
    for note in note_findings_before(finding, staged):
        staged.stage(note, None)


@_validate.register
def _validate_action(action: Action, before: Record | None, staged: StagedProject) -> None:
    """Warn of failed tests that are changed with no repair, and of unknown defects."""
    had_failed = isinstance(before, Action) and before.tests_passed is False
    if had_failed and action.tests_passed is not False and not action.made_good:
        staged.warn(f'The tests of {action.name} had failed: say under "made good" what was done.')
        if action.action == REVISION:
            staged.doubt([action], DoubtCause.OVERWRITTEN, "its tests had failed before an import")
    if not (action.defects or action.measure == "removal"):
        return
    file = staged.job.structure(action.structure, source=staged)
    for doubt in check_defect_names(action, file):
        staged.warn(doubt)


@_validate.register
def _validate_attachment(
    attachment: Attachment, before: Record | None, staged: StagedProject
) -> Record:
    """Return an attachment with its file read in, unless it keeps the file that it had."""
    if isinstance(before, Attachment) and before.file == attachment.file:
        return attachment
    path = locate_file(attachment.file, staged.imported_from)
    keep_originals = staged.job.rules.settings.keep_originals
    attachment = attach_file(attachment, path, staged.job.store, staged.files, keep_originals)
    if attachment.original:
        staged.warn(PHOTOS_ARE_REDUCED)
    return attachment
