"""A structure's printed history, and its inspections with their photos."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from fieldkit.export.attachments import attachment_parts
from fieldkit.export.selection import ExportFilter
from fieldkit.maintenance import history
from fieldkit.maintenance.checklists import summarise_answers
from fieldkit.maintenance.defects import find_defect
from fieldkit.maintenance.history import HistoryLine
from fieldkit.maintenance.inspections import Inspection
from fieldkit.maintenance.records import Attachment, Finding
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages.structure import charted_trends, structure_page
from fieldkit.project.job import Job
from fieldkit.rules.open_item import Urgency
from fieldkit.units.dates import day_text, is_no_later
from fieldkit.views.blocks import BoldText, Note, Step, Working, date_cell
from fieldkit.views.records import capitalise_label
from fieldkit.workbook.model import NewPage, PageSheet, Part, Signatures, TabGroup

SIGNATURES = Signatures(("Inspector", "Engineer", "Owner"))

# Attachments by the finding that they show, or else by their day.
_Placed = Mapping[Finding | str, Sequence[Attachment]]


def _sheet(name: str, file: StructureFile, project: str, parts: Sequence[Part]) -> PageSheet:
    subtitle = f"Project: {project}     Maintenance record to BNBC 9.6, as of {file.as_of}"
    return PageSheet(
        f"{name} {file.name}", TabGroup.RECORDS, file.structure.full_name, subtitle, parts
    )


def history_sheet(
    file: StructureFile, construction: Iterable[HistoryLine], project: str
) -> tuple[PageSheet, str]:
    """Return a structure's maintenance record with its trends, and the sheet's description."""
    parts: list[Part] = [
        NewPage("Maintenance record"),
        *structure_page(file, construction),
        SIGNATURES,
    ]
    if trends := charted_trends(file):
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


def inspection_parts(
    file: StructureFile, selected: ExportFilter, job: Job, newest_first: bool = False
) -> list[Part]:
    """Return each inspection, with each photo below its finding.

    A photo of no defect follows the inspection of its day. Those of other days come last.
    """
    inspections = [one for one in file.inspections if selected.includes_date(one.day)]
    shown = {finding for one in inspections for finding in one.findings}
    placed: dict[Finding | str, list[Attachment]] = defaultdict(list)
    for item in filter(selected.includes_record, file.attachments):
        finding = _finding_shown(item, file)
        placed[finding if finding and finding in shown else day_text(item.date)].append(item)
    parts: list[Part] = []
    for inspection in reversed(inspections) if newest_first else inspections:
        parts += _findings_with_photos(inspection, placed, file, job)
        parts += _attachment_parts(placed.pop(inspection.day, ()), file, job)
    if others := [item for key, own in placed.items() if isinstance(key, str) for item in own]:
        parts += [
            Note("Photos and documents of other days:"),
            *_attachment_parts(others, file, job),
        ]
    return parts


def _finding_shown(item: Attachment, file: StructureFile) -> Finding | None:
    """Return the last finding of a photo's defect by its day, or else the first."""
    defect = find_defect(file.defects, item.defect, item.date) if item.defect else None
    if not defect:
        return None
    earlier = [one for one in defect.findings if is_no_later(day_text(one.date), item.date)]
    return earlier[-1] if earlier else defect.findings[0]


def _findings_with_photos(
    inspection: Inspection, placed: _Placed, file: StructureFile, job: Job
) -> Iterator[Part]:
    """Yield an inspection's findings and evaluation, broken wherever a finding has photos."""
    visit = f"{inspection.kind} inspection" if inspection.was_made else "visit"
    title = f"{inspection.day}: {visit}"
    steps = list(_general_steps(inspection, file))
    for finding in inspection.defects:
        if finding in placed and steps:
            yield Working(title, steps)
            title = ""
            steps = []
        steps.append(_defect_step(finding, file))
        if finding in placed:
            yield Working(title, steps)
            yield from _attachment_parts(placed[finding], file, job)
            title = ""
            steps = []
    yield Working(title, [*steps, *_evaluation_steps(inspection)])


def _general_steps(inspection: Inspection, file: StructureFile) -> Iterator[Step]:
    """Yield a line for each finding that is not of a defect, such as the checklist."""
    outcome = history.describe_outcome(inspection, file)
    for finding in inspection.findings:
        if not finding.is_defect:
            details = history.finding_details(finding, file.rules.show)
            answers = summarise_answers(finding.checklist)
            told = (outcome, finding.location, finding.part, answers, details)
            yield Step("Walk-round", ". ".join(filter(None, told)), None, finding.by)
            outcome = ""


def _defect_step(finding: Finding, file: StructureFile) -> Step:
    what = history.describe_finding(finding, file)
    details = history.finding_details(finding, file.rules.show)
    text = "; ".join(filter(None, (what, details)))
    hazard = BoldText("HAZARD to third parties") if finding.hazard else None
    return Step(capitalise_label(finding.what), text, hazard, finding.by)


def _evaluation_steps(inspection: Inspection) -> Iterator[Step]:
    if decided := inspection.evaluation:
        text = f"{capitalise_label(decided.decision)}. {decided.reason}"
        yield Step("Evaluation", text, date_cell(day_text(decided.date)), decided.by)
    if inspection.awaits_evaluation:
        yield Step("Evaluation", "Awaited.", Urgency.DUE)


def _attachment_parts(
    attached: Sequence[Attachment], file: StructureFile, job: Job
) -> Iterator[Part]:
    """Return a structure's attachments, each captioned with the defect that it shows."""
    shown = ((item, file.describe_defect(item.defect, item.date)) for item in attached)
    return attachment_parts(shown, job)
