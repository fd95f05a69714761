"""What is recorded for many at once: an incident, clean inspections' evaluations, and photos."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from fieldkit.changes.change import Change
from fieldkit.maintenance.records import NO_ACTION, Attachment, Evaluation, Incident
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project.attachments import digest_of, read_attached_file
from fieldkit.project.job import Job
from fieldkit.project.stock import StockSurvey
from fieldkit.units.dates import is_no_later


def record_incident(job: Job, incident: Incident, structures: Sequence[str]) -> None:
    """Save an incident that reached all these structures."""
    change = Change(job)
    change.add(incident.changed(structures=tuple(structures)))
    change.save()


def evaluate_clean(
    job: Job,
    structures: Sequence[str],
    reason: str,
    date: str,
    by: str,
    progress: Progress = ignore_progress,
) -> int:
    """Decide on no further action for each clean inspection made by `date`. Return how many.

    The structures are judged afresh, since a finding may have come in while their list was open.
    """
    change = Change(job)
    decided = Evaluation(decision=NO_ACTION, reason=reason, date=date, by=by)
    survey = StockSurvey(job, None, names=structures)
    for standing in track_progress(survey, "Evaluating", progress, len(survey)):
        for day, kind in standing.clean_inspections:
            if is_no_later(day, date):
                change.add(decided.changed(structure=standing.name, inspected=day, inspection=kind))
    change.save(progress)
    return change.counts.total()


def attach_photos(
    job: Job, usual: Attachment, defects: Mapping[Path, str], progress: Progress = ignore_progress
) -> tuple[int, list[str]]:
    """Attach each photo to its defect, or to none if that is blank. Return the count and any notes.

    `usual` has what they all share. A photo that the structure has already is left out.
    """
    change = Change(job)
    known = {one.digest_as_given for one in job.store.load(Attachment, usual.structure)}
    for path, defect in track_progress(defects.items(), "Copying photos", progress):
        digest = digest_of(read_attached_file(path))
        if digest in known:
            change.staged.warn("Photos that were attached already are left as they were.")
        else:
            known.add(digest)
            change.add(usual.changed(file=str(path), defect=defect))
    change.save(progress)
    return change.counts.total(), change.staged.warnings
