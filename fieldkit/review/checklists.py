"""A member's checklists, as flags and as hold points."""

from collections.abc import Iterable, Iterator

from fieldkit.review.records import CHECKLIST_OF, CHECKLISTS, ChecklistAnswer
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, WATCH, Check, Lack, doubt_checks
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import join_names
from fieldkit.schema.record import Source
from fieldkit.units.dates import is_no_later


def is_hold_point(checklist: str, rules: Rules) -> bool:
    return bool(getattr(rules.settings, CHECKLISTS[checklist]["setting"]))


def answer_check(answer: ChecklistAnswer, rules: Rules) -> Check:
    checklist = CHECKLIST_OF[answer.item]
    item = CHECKLISTS[checklist]["items"][answer.item]
    verdict = PASS if answer.answer != "no" else FAIL if is_hold_point(checklist, rules) else WATCH
    message = f"{item['ask']}: {answer.answer}."
    lack = Lack(f"{answer.item} (not applicable)") if answer.answer == "not applicable" else None
    return Check("checklist", verdict, message, item["clause"], end=answer.item, lack=lack)


def hidden_no_checks(answer: ChecklistAnswer, source: Source) -> list[Check]:
    """Return a check that holds the work while laptops dispute an item, if either says no."""
    if not answer.disputed:
        return []
    versions = source.versions(ChecklistAnswer, answer.member)
    replaced = {one.replaces for one in versions}
    rivals = (one for one in versions if one.item == answer.item and one.id not in replaced)
    return doubt_checks([answer]) if any(one.answer == "no" for one in rivals) else []


def unanswered_items(checklist: str, answers: Iterable[ChecklistAnswer]) -> list[str]:
    given = {one.item for one in answers if not one.disputed}
    return [item for item in CHECKLISTS[checklist]["items"] if item not in given]


def hold_checks(
    checklist: str, answers: Iterable[ChecklistAnswer], rules: Rules, when: str
) -> Iterator[Check]:
    """Yield a checklist's checks, if the project has made it a hold point."""
    if not is_hold_point(checklist, rules):
        return
    given = [
        one
        for one in answers
        if CHECKLIST_OF[one.item] == checklist and is_no_later(one.date, when)
    ]
    if refused := [one.item for one in given if one.answer == "no"]:
        verdict = FAIL
        state = f"says no to {join_names(refused)}"
    elif lacking := unanswered_items(checklist, given):
        verdict = INCOMPLETE
        state = f"has no answer for {join_names(lacking, 3)}"
    else:
        verdict = PASS
        state = "is complete"
    clause = rules.source_of(CHECKLISTS[checklist]["setting"])
    yield Check("checklist", verdict, f'The "{checklist}" checklist {state}.', clause)
