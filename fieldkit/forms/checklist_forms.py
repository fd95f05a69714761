"""Forms that save several records at once: a member's checklist, and an inspection's walk-round."""

from collections.abc import Mapping
from dataclasses import replace

from fieldkit.changes.change import REASON, Change
from fieldkit.errors import Fault, InputError, refuse
from fieldkit.maintenance.defects import Defect
from fieldkit.maintenance.records import CLEAR, FOUND, LISTS, NOTHING, SKIPPED, Finding
from fieldkit.project.job import Job
from fieldkit.review.records import CHECKLISTS, ChecklistAnswer
from fieldkit.schema.parsing import parse
from fieldkit.schema.record import Field
from fieldkit.units.dates import day_text
from fieldkit.units.display import Display
from fieldkit.views.records import field_text

ITEM, DEFECT = "item ", "defect "  # Prefixes of the keys that these forms add.
STILL_THERE, GONE = "there", "gone"
_HEAD = ("structure", "date", "inspection", "by")
_FINDING_OF = {"free lime": "efflorescence", "hammer tapping": "hollow sound"}
_SIZES = ("crack_width", "crack_length", "extent")


def checklist_fields(checklist: str) -> list[Field]:
    answer = ChecklistAnswer.fields["answer"]
    return [
        replace(answer, name=ITEM + item, label=item, required=False, help=_question_text(asked))
        for item, asked in CHECKLISTS[checklist]["items"].items()
    ]


def _question_text(item: Mapping[str, str]) -> str:
    return " ".join(filter(None, (f"{item['ask']}.", item.get("help"), f"({item['clause']})")))


def answers_given(job: Job, member: str) -> dict[str, ChecklistAnswer]:
    return {ITEM + one.item: one for one in job.store.load(ChecklistAnswer, member)}


def save_checklist(job: Job, checklist: str, typed: Mapping[str, str]) -> list[ChecklistAnswer]:
    """Save the new answers and return them. A changed answer corrects the earlier one."""
    change, saved = Change(job), []
    before = answers_given(job, typed.get("member", ""))
    for spec in checklist_fields(checklist):
        if not typed.get(spec.name, "").strip():
            continue
        texts = {**typed, "item": spec.label, "answer": typed[spec.name]}
        try:
            answer = parse(ChecklistAnswer, texts, job.rules.parse_options)
        except InputError as error:
            raise _locate_faults(error, {"answer": spec.name}) from None
        if (old := before.get(spec.name)) is None:
            saved.append(change.add(answer))
        elif old.answer != answer.answer:
            saved.append(change.correct(old, answer, typed.get(REASON, "")))
    if not saved:
        raise refuse("", "No answer is new, so there is nothing to save.")
    change.save()
    return saved


def _locate_faults(error: InputError, keys: Mapping[str, str]) -> InputError:
    return InputError(Fault(keys.get(f.field, f.field), f.cause) for f in error.faults)


def walk_fields(kind: str) -> list[Field]:
    """Return a field for each item that this kind of inspection must look at."""
    own = LISTS["inspections"].get(kind, {})
    choices: dict[str, tuple[str, ...]] = {CLEAR: ("ok", "none"), FOUND: (), SKIPPED: ()}
    help = f"Clear: looked, and none found. Skipped: not looked at. ({own.get('clause')})"
    return [
        Field("choice", ITEM + item, item, help, required=True, choices=choices)
        for item in own.get("checklist", ())
    ]


def items_found(typed: Mapping[str, str]) -> list[str]:
    fields = walk_fields(typed.get("inspection", ""))
    return [spec.label for spec in fields if typed.get(spec.name, "").strip() == FOUND]


def finding_for(item: str) -> str:
    """Return the kind of finding that a checklist item looks for, or "" if several."""
    wanted = _FINDING_OF.get(item, item.removesuffix("s"))
    return wanted if wanted in LISTS["findings"] else ""


def open_defects(job: Job, structure: str) -> list[Defect]:
    defects = job.structure(structure).defects if structure.strip() else ()
    return [defect for defect in defects if defect.is_open]


def defect_fields(defect: Defect, show: Display) -> list[Field]:
    """Return a field for each size measured before, or one for whether it is still there."""
    last = defect.findings[-1]
    key, seen = f"{DEFECT}{last.label.replace('.', ',')}:", f"on {day_text(last.date)}"
    fields = [
        replace(
            spec,
            name=key + name,
            label=f"{last.label}, {spec.label.removeprefix('crack ')}",
            folded=False,
            help=f"{last.label}: {field_text(last, spec, show)} {seen}. "
            f"Type {GONE} if it is gone, or leave it blank if it was not measured.",
        )
        for name in _SIZES
        if getattr(last, name) is not None and (spec := Finding.fields[name])
    ]
    help = f"{last.label}: last seen {seen}. Leave it blank if it was not looked at."
    state = Field("choice", f"{key}state", last.label, help, choices={STILL_THERE: (), GONE: ()})
    return fields or [state]


def save_walk_round(job: Job, typed: Mapping[str, str]) -> list[Finding]:
    """Save the inspection, and a finding for each open defect seen again. Return them."""
    change, options = Change(job), job.rules.parse_options
    head = {name: typed.get(name, "") for name in _HEAD}
    answers = _walk_answers(typed)
    told = "; ".join(f"{item}: {answer}" for item, answer in answers.items())
    saved = []
    for defect in open_defects(job, head["structure"]):
        keys = {s.name.rpartition(":")[2]: s.name for s in defect_fields(defect, job.rules.show)}
        again = {name: typed.get(key, "").strip() for name, key in keys.items()}
        if again.get("state") not in (None, "", STILL_THERE, GONE):
            raise refuse(keys["state"], f"is {STILL_THERE} or {GONE}")
        if GONE in map(str.casefold, again.values()):
            again = {"gone": "yes"}
        if any(again.values()):
            texts = {**head, **defect.prefill, **again}
            try:
                saved.append(change.add(parse(Finding, texts, options)))
            except InputError as error:
                raise _locate_faults(error, keys) from None
    finding = "" if saved or FOUND in answers.values() else NOTHING
    texts = {**head, "finding": finding, "checklist": told, "notes": typed.get("notes", "")}
    saved.insert(0, change.add(parse(Finding, texts, options)))
    change.save()
    return saved


def _walk_answers(typed: Mapping[str, str]) -> dict[str, str]:
    answers = {}
    for spec in walk_fields(typed.get("inspection", "")):
        answers[spec.label] = typed.get(spec.name, "").strip()
        if answers[spec.label] not in spec.choices:
            raise refuse(spec.name, f"is {CLEAR}, {FOUND} or {SKIPPED}. F5 marks the rest {CLEAR}")
    return answers
