"""Which sections each kind of PDF has."""

from collections.abc import Iterator
from pathlib import Path

from fieldkit.errors import FieldkitError, FileError
from fieldkit.export.selection import ExportFilter, Selection
from fieldkit.export.signed_record import has_work, signed_record
from fieldkit.files import read_bytes
from fieldkit.pdf.model import Document, Section
from fieldkit.pdf.writer import write_pdf
from fieldkit.progress import Progress, track_progress
from fieldkit.project.attachments import LARGEST_ATTACHMENT, make_thumbnail
from fieldkit.project.job import Job
from fieldkit.review.review import Review
from fieldkit.rules.ruleset import Rules
from fieldkit.units.dates import today
from fieldkit.version import __version__

TEMPLATES_FOLDER = "fieldkit-templates"


def export_document(
    job: Job, path: Path, kind: str, selection: Selection, progress: Progress
) -> list[str]:
    """Write one kind of PDF, and return any warnings."""
    job.reload_if_changed()
    rules = Rules.of(job.store, selection.units)
    builder = _Sections(job, ExportFilter(job, selection), rules, progress)
    build, lacking = {
        "record": (builder.records, "no member has any work recorded"),
    }[kind]
    if not (sections := list(build())):
        raise FieldkitError(f"There is nothing to print for {selection.describe()}: {lacking}.")
    footer = f"Exported {today()} by fieldkit {__version__}"
    paper = selection.paper or rules.settings.paper
    document = Document(
        kind, job.name, footer, paper, rules.show, sections, kind == "card", kind == "handover"
    )
    logo, warnings = _read_logo(job)
    progress("Setting pages", 0, 1)
    return warnings + write_pdf(document, path, job.path.parent / TEMPLATES_FOLDER, logo)


def _read_logo(job: Job) -> tuple[bytes | None, list[str]]:
    """Return the firm's logo as a JPEG, or else a warning if one is set and cannot be read."""
    if not (typed := job.rules.settings.logo):
        return None, []
    path = job.path.parent / typed.strip('"').replace("\\", "/")
    try:
        logo = make_thumbnail(read_bytes(path, LARGEST_ATTACHMENT))
    except FileError as error:
        return None, [f"The logo was left out. {error}"]
    return logo, [] if logo else [f"The logo was left out: {path} is not a PNG or JPEG picture."]


class _Sections:
    """Builds the sections of each kind of document, for the selected part of a project."""

    def __init__(self, job: Job, selected: ExportFilter, rules: Rules, progress: Progress) -> None:
        self.job, self.selected, self.rules, self.progress = job, selected, rules, progress

    def _reviews(self) -> Iterator[Review]:
        for name in track_progress(self.selected.members, "Judging members", self.progress):
            yield self.job.review(name, rules=self.rules)

    def _has_record(self, review: Review) -> bool:
        is_wanted = has_work(review) or self.selected.selection.member
        return bool(is_wanted) and self.selected.was_worked_on(review.file)

    def records(self) -> Iterator[Section]:
        return (signed_record(self.job, one) for one in self._reviews() if self._has_record(one))
