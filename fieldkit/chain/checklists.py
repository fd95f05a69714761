"""A member's checklists, as flags and as hold points."""

from collections.abc import Iterable, Iterator

from fieldkit.chain.records import CHECKLIST_OF, CHECKLISTS, ChecklistAnswer
from fieldkit.rules.check import FAIL, INCOMPLETE, PASS, PROJECT_SETTING, WATCH, Check
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.names import listed
from fieldkit.units.dates import no_later


def is_hold_point(checklist: str, rules: Rules) -> bool:
    return bool(getattr(rules.settings, CHECKLISTS[checklist]["setting"]))


def answer_check(answer: ChecklistAnswer, rules: Rules) -> Check:
    checklist = CHECKLIST_OF[answer.item]
    item = CHECKLISTS[checklist]["items"][answer.item]
    verdict = PASS if answer.answer != "no" else FAIL if is_hold_point(checklist, rules) else WATCH
    return Check(
        "checklist", verdict, f"{item['ask']}: {answer.answer}.", item["clause"], end=answer.item
    )


def hold_checks(
    checklist: str, answers: Iterable[ChecklistAnswer], rules: Rules, when: str
) -> Iterator[Check]:
    """Nothing, unless the project has made this checklist a hold point."""
    if not is_hold_point(checklist, rules):
        return
    given = {one.item: one.answer for one in answers if no_later(one.date, when)}
    items = CHECKLISTS[checklist]["items"]
    if refused := [item for item in items if given.get(item) == "no"]:
        verdict, state = FAIL, f"says no to {listed(refused)}"
    elif unanswered := [item for item in items if item not in given]:
        verdict, state = INCOMPLETE, f"has no answer for {listed(unanswered, 3)}"
    else:
        verdict, state = PASS, "is complete"
    yield Check("checklist", verdict, f"The checklist {checklist} {state}.", PROJECT_SETTING)
