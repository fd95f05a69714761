"""The form for a member's checklist, which saves several answers at once."""

from collections.abc import Mapping
from dataclasses import replace

from fieldkit.changes.change import REASON, Change
from fieldkit.errors import Fault, InputError, refuse
from fieldkit.project.job import Job
from fieldkit.review.records import CHECKLISTS, ChecklistAnswer
from fieldkit.schema.parsing import parse
from fieldkit.schema.record import Field

# Prefixes of the keys that a checklist's form adds, and an inspection's.
ITEM = "item "
DEFECT = "defect "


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
    change = Change(job)
    saved = []
    before = answers_given(job, typed.get("member", ""))
    for spec in checklist_fields(checklist):
        if not typed.get(spec.name, "").strip():
            continue
        texts = {**typed, "item": spec.label, "answer": typed[spec.name]}
        try:
            answer = parse(ChecklistAnswer, texts, job.rules.parse_options)
        except InputError as error:
            raise locate_faults(error, {"answer": spec.name}) from None
        if (old := before.get(spec.name)) is None:
            saved.append(change.add(answer))
        elif old.answer != answer.answer:
            saved.append(change.correct(old, answer, typed.get(REASON, "")))
    if not saved:
        raise refuse("", "No answer is new, so there is nothing to save.")
    change.save()
    return saved


def locate_faults(error: InputError, keys: Mapping[str, str]) -> InputError:
    """Return the error with each fault under the key that its field has in the form."""
    return InputError(Fault(keys.get(f.field, f.field), f.cause) for f in error.faults)
