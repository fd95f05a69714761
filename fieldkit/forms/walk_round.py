"""An inspection's form: its checklist, and the open defects to look at again."""

from collections.abc import Mapping
from dataclasses import replace

from fieldkit.changes.change import Change
from fieldkit.errors import InputError, refuse
from fieldkit.forms.checklist_forms import DEFECT, ITEM, locate_faults
from fieldkit.maintenance import checklists
from fieldkit.maintenance.defects import Defect
from fieldkit.maintenance.records import CLEAR, FOUND, LISTS, MEASURES, NOTHING, SKIPPED, Finding
from fieldkit.project.job import Job
from fieldkit.project.structure_names import resolve_structure
from fieldkit.schema.parsing import parse
from fieldkit.schema.record import Field
from fieldkit.units.dates import day_text
from fieldkit.units.display import Display

STILL_THERE = "there"
GONE = "gone"
HEAD = ("structure", "inspection", "date", "by")  # What all of an inspection's findings share.
_ANSWERS: dict[str, tuple[str, ...]] = {CLEAR: ("ok", "none"), FOUND: (), SKIPPED: ()}


def item_fields(job: Job, typed: Mapping[str, str]) -> list[Field]:
    """Return a field for each item that this kind of inspection looks at on this structure."""
    kind = typed.get("inspection", "")
    structure = job.structure(resolve_structure(job.store, typed.get("structure", ""))).structure
    has_members = bool(structure.type and job.members_of(structure.structure))
    fields = []
    for item in checklists.list_items(kind, structure, has_members):
        source = "" if item in checklists.PARTS else f" ({LISTS['inspections'][kind]['clause']})"
        help = f"Clear: looked, and none found. Skipped: not looked at.{source}"
        fields.append(Field("choice", ITEM + item, item, help, required=True, choices=_ANSWERS))
    return fields


def items_found(job: Job, typed: Mapping[str, str]) -> list[str]:
    """Return the checklist's items that are marked as found."""
    return [item for item, answer in _read_answers(job, typed).items() if answer == FOUND]


def open_defects(job: Job, structure: str) -> list[Defect]:
    """Return the open defects of the structure that was typed, the most severe first."""
    if not structure.strip():
        return []
    return job.structure(resolve_structure(job.store, structure)).open_defects


def defect_fields(defect: Defect, show: Display) -> list[Field]:
    """Return a field for each size measured before, or one for whether it is still there.

    A field to rate it again comes last, and is folded away.
    """
    key = f"{DEFECT}{defect.name.replace('.', ',')}:"
    name = defect.description
    fields = []
    for measure, dimension in MEASURES.items():
        if measured := [one for one in defect.since_repair if getattr(one, measure) is not None]:
            spec = Finding.fields[measure]
            size = show.exact(max(defect.last_given(measure)), dimension)
            help = (
                f"{name}: {size} on {day_text(measured[-1].date)}. "
                f"Type {GONE} if it is gone, or leave it blank if it was not measured."
            )
            label = f"{name}, {spec.label.removeprefix('crack ')}"
            fields.append(replace(spec, name=key + measure, label=label, folded=False, help=help))
    if not fields:
        seen = day_text(defect.findings[-1].date)
        help = f"{name}: last seen on {seen}. Leave it blank if it was not looked at."
        fields.append(
            Field("choice", f"{key}state", name, help, choices={STILL_THERE: (), GONE: ()})
        )
    rating = replace(
        Finding.fields["severity"],
        name=f"{key}severity",
        label=f"{name}, severity",
        help=f"If blank, it stays {defect.severity or 'unrated'}.",
        folded=True,
    )
    return [*fields, rating]


def save_walk_round(job: Job, typed: Mapping[str, str]) -> list[Finding]:
    """Save the inspection, and a finding for each open defect seen again. Return them."""
    change = Change(job)
    head = {name: typed.get(name, "") for name in HEAD}
    answers = _read_answers(job, typed)
    defects = open_defects(job, head["structure"])
    seen = (_finding_seen_again(job, defect, typed) for defect in defects)
    again = [change.add(finding) for finding in seen if finding]
    found_nothing = not again and CLEAR in answers.values() and FOUND not in answers.values()
    texts = head | {
        "finding": NOTHING if found_nothing else "",
        "checklist": checklists.write_answers(answers),
        "notes": typed.get("notes", ""),
    }
    inspection = change.add(parse(Finding, texts, job.rules.parse_options))
    change.save()
    return [inspection, *again]


def _finding_seen_again(job: Job, defect: Defect, typed: Mapping[str, str]) -> Finding | None:
    """Return what the form says of an open defect, or None if it was not looked at."""
    fields = defect_fields(defect, job.rules.show)
    keys = {spec.name.rpartition(":")[2]: spec.name for spec in fields}
    said = {name: typed.get(key, "").strip() for name, key in keys.items()}
    if said.get("state") not in (None, "", STILL_THERE, GONE):
        raise refuse(keys["state"], f"is {STILL_THERE} or {GONE}")
    if GONE in map(str.casefold, said.values()):
        said = {"gone": "yes"}
    if not any(said.values()):
        return None
    head = {name: typed.get(name, "") for name in HEAD}
    try:
        return parse(Finding, head | defect.prefill | said, job.rules.parse_options)
    except InputError as error:
        raise locate_faults(error, keys) from None


def _read_answers(job: Job, typed: Mapping[str, str]) -> dict[str, str]:
    answers = {}
    for spec in item_fields(job, typed):
        answers[spec.label] = typed.get(spec.name, "").strip()
        if answers[spec.label] not in spec.choices:
            raise refuse(spec.name, f"is {CLEAR}, {FOUND} or {SKIPPED}. F5 marks the rest {CLEAR}")
    return answers
