"""The parts of a member's record that are each about one tendon or one record."""

from collections.abc import Container, Iterator

from fieldkit.errors import InputError
from fieldkit.review import checklists
from fieldkit.review.checked_parts import CheckedPart, part_for_record, roots_of
from fieldkit.review.member_work import MemberWork
from fieldkit.review.records import CHECKLIST_OF, ChecklistAnswer, Finishing
from fieldkit.rules.check import HOLD_POINT, INCOMPLETE, Check
from fieldkit.stressing.pulls import Reading
from fieldkit.stressing.result import Round, StressingResult


def judge_plans(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge each tendon's plan. Its key is the steel, so that one answer holds for all like it."""
    file = work.file
    for tendon in file.tendons:
        plan = file.plan_or_fault(tendon)
        pulled = roots_of(file.of_tendon(Reading, tendon.tendon))
        if isinstance(plan, InputError):
            unworkable = Check("plan", INCOMPLETE, f"Correct the plan. {plan}.")
            yield CheckedPart(tendon.tendon, "plan", tendon.id, [unworkable], pulled)
        else:
            steel = f"{tendon.type} {plan.fpu:.0f} {plan.stress_of(plan.force):.0f}"
            yield CheckedPart(tendon.tendon, "plan", steel, file.plan_checks(plan), pulled)


def judge_pulls(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge each round of each tendon's pulls."""
    for stressing in work.file.stressings():
        for done in stressing.rounds:
            yield part_for_round(stressing, done)


def part_for_round(stressing: StressingResult, done: Round) -> CheckedPart:
    """Return one round of a tendon's pulls as a part of the member's record."""
    return CheckedPart(
        stressing.tendon.tendon,
        "stressing",
        f"{stressing.tendon.root} {done.basis} {done.pulls[0].last.pull}",
        done.checks,
        roots_of(reading for pull in done.pulls for reading in pull.readings),
        done.date,
        done.basis,
        done,
        superseded=done is not stressing.governing,
    )


def judge_earlier_steel(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge each tendon's last pull by what was unsettled on the steel that it follows."""
    for stressing in work.file.stressings():
        done = stressing.governing
        if checks := work.gate.earlier_steel_checks(stressing.tendon, done.date):
            pulled = part_for_round(stressing, done)
            yield pulled._replace(topic=HOLD_POINT, checks=checks, basis="", done=None)


def judge_ducts(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge each filling of each duct."""
    for tendon in work.file.tendons:
        for duct in work.grouting_results(tendon):
            roots = roots_of(duct.records)
            key = " ".join(sorted(roots))
            roots |= roots_of(duct.vents.vents)
            yield CheckedPart(
                tendon.tendon, "grouting", key, duct.checks, roots, duct.date, duct.basis()
            )


def judge_finishing(work: MemberWork) -> Iterator[CheckedPart]:
    """Judge each cutting and sealing. Their checks say which step they are about."""
    for step in work.file.records(Finishing):
        part = part_for_record(step, HOLD_POINT, work.finishing_checks(step))
        named = [
            check._replace(message=f"{step.step.capitalize()}: {check.message}", end=step.step)
            for check in part.checks
        ]
        yield part._replace(checks=named)


def judge_checklist_answers(
    work: MemberWork, checklist_names: Container[str]
) -> Iterator[CheckedPart]:
    """Judge each answer to some of the checklists."""
    for answer in work.file.records(ChecklistAnswer):
        if CHECKLIST_OF[answer.item] in checklist_names:
            checks = [checklists.answer_check(answer, work.file.rules)]
            checks += checklists.hidden_no_checks(answer, work.file.source)
            yield CheckedPart("", "checklist", "", checks, date=answer.date, item=answer.item)
