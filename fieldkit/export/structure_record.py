"""A structure's printed history, and its inspections with their photos."""

from collections.abc import Iterable, Iterator, Sequence

from fieldkit.export.selection import ExportFilter
from fieldkit.maintenance.history import Entry
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import Attachment, Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages.structure import structure_page, trend_blocks
from fieldkit.project.job import Job
from fieldkit.project.photos import is_photo, make_thumbnail
from fieldkit.rules.open_item import Urgency
from fieldkit.units.dates import day_text
from fieldkit.units.display import Display
from fieldkit.views.blocks import BoldText, Note, Step, Working, date_cell
from fieldkit.views.records import capitalise_label, describe_fields
from fieldkit.workbook.model import NewPage, PageSheet, Part, Photos, Signatures, TabGroup

SIGNATURES = Signatures(("Inspector", "Engineer", "Owner"))
_SAID_ELSEWHERE = ("structure", "date", "inspection", "by", "finding", "location", "hazard")


def _sheet(name: str, file: StructureFile, project: str, parts: Sequence[Part]) -> PageSheet:
    subtitle = f"Project: {project}     Maintenance record to BNBC 9.6, as of {file.as_of}"
    return PageSheet(f"{name} {file.name}", TabGroup.RECORDS, file.name, subtitle, parts)


def history_sheet(
    file: StructureFile, construction: Iterable[Entry], project: str
) -> tuple[PageSheet, str]:
    parts: list[Part] = [
        NewPage("Maintenance record"),
        *structure_page(file, construction),
        SIGNATURES,
    ]
    if trends := list(trend_blocks(file, rooted=False)):
        parts += [NewPage("Trends", may_follow=True), *trends]
    about = f"{file.name} from its construction on, with the trends of its defects."
    return _sheet("History", file, project, parts), about


def inspections_sheet(
    file: StructureFile, selected: ExportFilter, job: Job
) -> tuple[PageSheet, str]:
    """Return the sheet of a structure's inspections, and what it holds."""
    parts = inspection_parts(file, selected, job)
    parts = [NewPage("Inspections"), *parts, SIGNATURES] if parts else []
    about = f"What each inspection of {file.name} found and led to, with its photos."
    return _sheet("Inspections", file, job.name, parts), about


def inspection_parts(file: StructureFile, selected: ExportFilter, job: Job) -> list[Part]:
    """Return each inspection with the photos of its day. Those of other days come last."""
    attached = [item for item in file.records(Attachment) if selected.includes_record(item)]
    parts: list[Part] = []
    for inspection in file.inspections:
        if selected.includes_date(inspection.day):
            parts.append(_findings(inspection, file.rules.show))
            parts += _attachments(
                [one for one in attached if day_text(one.date) == inspection.day], job
            )
            attached = [one for one in attached if day_text(one.date) != inspection.day]
    if attached:
        parts += [Note("Photos and documents of other days:"), *_attachments(attached, job)]
    return parts


def _findings(inspection: Inspection, show: Display) -> Working:
    def step(finding: Finding) -> Step:
        what = finding.finding if finding.is_defect else inspection.undescribed or "no defect"
        if finding.checklist and not finding.finding and inspection.defects:
            what = "walk-round"
        details = describe_fields(finding, show, _SAID_ELSEWHERE)
        text = ": ".join(filter(None, (finding.location, details)))
        hazard = BoldText("HAZARD to third parties") if finding.hazard else None
        return Step(capitalise_label(what), text, hazard, finding.by)

    steps = [step(finding) for finding in inspection.findings]
    if decided := inspection.evaluation:
        text = f"{capitalise_label(decided.decision)}. {decided.reason}"
        steps.append(Step("Evaluation", text, date_cell(day_text(decided.date)), decided.by))
    if inspection.awaits_evaluation:
        steps.append(Step("Evaluation", "Awaited.", Urgency.DUE))
    return Working(f"{inspection.day}: {inspection.kind} inspection", steps)


def _attachments(attached: Sequence[Attachment], job: Job) -> Iterator[Part]:
    pictures, others = [], []
    for item in attached:
        caption = ", ".join(
            filter(None, (day_text(item.date), item.defect, item.caption, item.file))
        )
        if is_photo(item.file) and (picture := make_thumbnail(job.store.file(item.digest) or b"")):
            pictures.append((picture, caption))
        else:
            others.append(caption)
    yield Photos(pictures)
    yield from (Note(f"In the project file: {caption}") for caption in others)
