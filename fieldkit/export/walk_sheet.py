"""The sheet that an inspector carries: the checklist, last time's defects, and room to write."""

from fieldkit.maintenance import history
from fieldkit.maintenance.checklists import list_items
from fieldkit.maintenance.condition import describe_sizes
from fieldkit.maintenance.records import SEVERITIES
from fieldkit.maintenance.severity import explain_severity
from fieldkit.maintenance.standing import Standing, end_of_next_month
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pdf.model import Section
from fieldkit.project.job import Job
from fieldkit.project.stock import assess_structure
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Cell, Facts, Note, Table, columns_of
from fieldkit.views.records import capitalise_label, facts_of
from fieldkit.workbook.model import Form, Part, Signatures

_PARTICULARS = ("road", "chainage", "latitude", "longitude", "location", "type", "length", "spans")
_THRESHOLDS = ("crack_width_threshold", "crack_length_threshold", "extent_threshold")
_BOXES = ("Clear", "Found", "Skipped")
_ROWS_TO_A_PAGE = 13  # Of old and new defects together.
_FEWEST_BLANK_ROWS = 4


def walk_sheet(job: Job, file: StructureFile) -> Section:
    """Return one structure's sheet, for the inspections that are due or else a routine one."""
    standing = assess_structure(job, file)
    kinds = _kinds_to_make(standing, file)
    has_members = bool(job.members_of(file.name))
    items = [item for kind in kinds for item in list_items(kind, file.structure, has_members)]
    guide = (
        f"{one.capitalize()}: {explain_severity(one, file.rules.settings)}" for one in SEVERITIES
    )
    parts: list[Part] = [
        *history.restriction_notes(file),
        _particulars(file, standing),
        _checklist(list(dict.fromkeys(items))),
        _open_defects(file),
        _new_findings(max(_ROWS_TO_A_PAGE - len(standing.defects), _FEWEST_BLANK_ROWS)),
        Note(f"Guide to severity, which is not the code's. {' '.join(guide)}"),
        Signatures(("Inspector",)),
    ]
    subtitle = f"For its {' and '.join(kinds)} inspection. Records as of {file.as_of}."
    return Section(f"Inspection sheet for {file.structure.full_name}", subtitle, parts)


def _kinds_to_make(standing: Standing, file: StructureFile) -> list[str]:
    owed = standing.due_by(end_of_next_month(file.as_of))
    if not owed and not standing.last_inspection:
        return ["initial"]
    return list(dict.fromkeys(one.kind for one in owed)) or ["routine"]


def _particulars(file: StructureFile, standing: Standing) -> Facts:
    others = file.structure.fields.keys() - {*_PARTICULARS, *_THRESHOLDS}
    items = facts_of(file.structure, file.source, leaving_out=others)
    items.append(("Last inspected", standing.last_inspection or "never"))
    return Facts("", items)


def _checklist(items: list[str]) -> Form:
    """Return the items in two columns, each with its three boxes."""
    half = (len(items) + 1) // 2
    labels = [*map(capitalise_label, items), ""]
    boxes = [""] * len(_BOXES)
    rows: list[list[Cell]] = [[labels[at], *boxes, labels[at + half], *boxes] for at in range(half)]
    return Form(Table("Checklist", columns_of("Item", *_BOXES) * 2, rows), (), by_hand=True)


def _open_defects(file: StructureFile) -> Form:
    rows: list[list[Cell]] = []
    for defect in file.open_defects:
        hazard = "HAZARD" if any(defect.last_given("hazard")) else ""
        state = (hazard, defect.severity, describe_sizes(defect, file.rules.show))
        last = ", ".join(filter(None, (day_text(defect.findings[-1].date), *state)))
        rows.append([defect.description, last, "", "", "", ""])
    columns = columns_of("Defect", "Last time", "Size now", "Severity", "Gone", "Photo")
    return Form(Table("Open defects", columns, rows), (), by_hand=True)


def _new_findings(count: int) -> Form:
    columns = columns_of(
        "Finding, element and place", "Size", "Severity", "Hazard", "Cost", "Photo"
    )
    rows = [[""] * len(columns)] * count
    return Form(Table("New findings", columns, rows), (), by_hand=True)
