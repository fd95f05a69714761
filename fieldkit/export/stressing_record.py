"""The stressing in a member's record: a line for each cable, and one table for other tendons."""

from collections.abc import Iterator, Sequence

from fieldkit.diagnosis.bias import deviation_plot
from fieldkit.export.cable_sheet import is_cable, plan_facts
from fieldkit.export.condensed import condense
from fieldkit.export.elongation_working import elongation_steps
from fieldkit.export.pull_form import cable_lines, jack_table, jacks_used, pull_table, rounds_of
from fieldkit.pages.recorded_verdicts import recorded_target
from fieldkit.pages.remarks import site_remarks
from fieldkit.pages.tables import neighbours_in
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_force import implied_total
from fieldkit.review.review import Review
from fieldkit.rules.check import Check
from fieldkit.schema.names import join_names
from fieldkit.stressing.result import StressingResult
from fieldkit.views.blocks import Facts, Note, Working
from fieldkit.views.records import facts_of
from fieldkit.workbook.model import NewPage, Part

_CHARTED_FROM = 13  # Fewer tendons are read as quickly from their rows.
_HOW_READ = {
    "ram": "By ram, elongations run from the datum, and Measured is less any draw-in.",
    "mark": "By paint mark, elongations are after seating.",
    "total": "A total is from zero, before seating, without the jack's length.",
}


def stressing_summary(review: Review) -> Iterator[Part]:
    """Yield each tendon's result, the jacks, and the force that the elongations imply."""
    file = review.file
    if not file.tendons:
        return
    yield NewPage("Stressing", may_follow=True)
    if not file.stressings():
        yield Note("No tendon has been stressed.")
        return
    cables = [one for one in file.stressings() if is_cable(one)]
    others = [one for one in file.stressings() if not is_cable(one)]
    if cables:
        yield cable_lines(review, cables)
    if others:
        yield from condense(pull_table(review, others), file.rules.show)
    yield Note("\n".join(filter(None, (_how_to_read(file), " ".join(_remarks(review))))))
    yield jack_table(jacks_used(file))
    yield implied_total(file)
    if len(pulls := neighbours_in(review)) >= _CHARTED_FROM:
        yield deviation_plot([pull._replace(member="") for pull in pulls])
    yield from _worked_example(file, others)


def _worked_example(file: MemberFile, stressings: Sequence[StressingResult]) -> Iterator[Part]:
    """Yield the working for one row of the table: the one that is furthest out."""
    judged = [one for one in stressings if one.governing.outcomes]
    if not judged:
        return
    worked = max(judged, key=lambda one: abs(one.governing.deviation or 0.0))
    first = worked.governing.outcomes[0]
    name = worked.tendon.tendon
    if strand := first.pull.last.strand:
        name += f", strand {strand}"
    title = f"The working for {name}"
    if len(judged) > 1:
        title += ". The other rows are worked in the same way"
    facts = list(plan_facts(first.plan, file.rules.show))
    if file.bed:
        facts += facts_of(file.bed, file.source, ("member", "length"))
    yield Facts(title, facts)
    yield Working("", elongation_steps(worked.governing, file.rules))


def current_checks(file: MemberFile) -> Iterator[tuple[str, Check]]:
    """Yield (tendon, check) for each tendon's governing pulls and its plan."""
    for stressing in file.stressings():
        plan = file.plan(stressing.tendon)
        checks = (*stressing.governing.checks, *(file.plan_checks(plan) if plan else ()))
        yield from ((stressing.tendon.tendon, check) for check in checks)


def _how_to_read(file: MemberFile) -> str:
    rounds = [done for _, done in rounds_of(file)]
    methods = {pull.last.method for done in rounds for pull in done.pulls}
    told = ["Expected is at the gauge reached.", *map(_HOW_READ.__getitem__, sorted(methods))]
    if any(map(is_cable, file.stressings())):
        told[0] = "Each cable's sheet gives the working for Expected, at the gauge reached."
    checks = (done.check("elongation") for done in rounds)
    if limits := join_names(f"{c.limit:g}% ({c.clause})" for c in checks if c and c.limit):
        total = ", on a tendon's total" if any(len(done.pulls) > 1 for done in rounds) else ""
        told.append(f"The limit is {limits}{total}.")
    return " ".join(told)


def _remarks(review: Review) -> Iterator[str]:
    file = review.file
    if waiting := [tendon.tendon for tendon in file.tendons if not file.is_stressed(tendon)]:
        yield f"Not fully stressed: {join_names(waiting, 100)}."
    for stressing, done in rounds_of(file):
        if then := recorded_target(review, stressing, done):
            yield f"{stressing.tendon.tendon}: {then}"
    yield from site_remarks(
        [one for _, done in rounds_of(file) for pull in done.pulls for one in pull.readings]
    )
