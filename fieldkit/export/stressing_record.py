"""A member's printed stressing record: a row for each pull to sign, then what stands behind it."""

from collections.abc import Iterator, Sequence

from fieldkit.diagnosis.bias import deviation_plot
from fieldkit.export.checks import check_list
from fieldkit.export.pull_form import jack_table, jacks_used, pull_form, rounds_of
from fieldkit.export.target_working import working_pages
from fieldkit.pages.findings import flag_table, is_grouting_flag
from fieldkit.pages.member import approval_notes
from fieldkit.pages.recorded_verdicts import recorded_target
from fieldkit.pages.remarks import site_remarks
from fieldkit.pages.stages import stage_blocks
from fieldkit.pages.tables import neighbours_in
from fieldkit.project.judging import other_checks
from fieldkit.review.member_file import MemberFile
from fieldkit.review.member_force import implied_total
from fieldkit.review.records import Release
from fieldkit.review.review import Review
from fieldkit.rules.check import Check
from fieldkit.schema.names import join_names
from fieldkit.views.blocks import Checks, Note, Table
from fieldkit.workbook.model import NewPage, Part, Signatures

_CHARTED_FROM = 13  # Fewer tendons are read as quickly from their rows.
_HOW_READ = {
    "ram": "By ram, elongations run from the datum, and Measured is less any draw-in.",
    "mark": "By paint mark, elongations are after seating.",
    "total": "A total is from zero, before seating, without the jack's length.",
}


def stressing_record(review: Review, changed: Sequence[Table]) -> Iterator[Part]:
    file = review.file
    if not file.stressings():
        return
    yield from (NewPage("Stressing record"), jack_table(jacks_used(file)), pull_form(review))
    yield reading_note(review)
    yield from stage_blocks(review)
    yield flag_table(review, (flag for flag in review.flags if not is_grouting_flag(flag)))
    yield from changed
    if file.pretensioned:
        days = join_names(release.date for release in file.records(Release))
        yield Note(f"Released on {days}." if days else "Not released.")
    else:
        yield from approval_notes(review)
    yield Signatures()
    yield NewPage("Stressing record: the checks", may_follow=True)
    yield from _checks(review)
    yield from working_pages(review, rounds_of(file))


def _checks(review: Review) -> Iterator[Part]:
    file = review.file
    if len(pulls := neighbours_in(review)) >= _CHARTED_FROM:
        yield deviation_plot([pull._replace(member="") for pull in pulls])
    yield implied_total(file)
    yield from check_list(current_checks(file))
    yield other_checks_list(review)


def reading_note(review: Review) -> Note:
    """Return how to read the table of pulls, and what the site wrote beside them."""
    return Note("\n".join(filter(None, (_how_to_read(review.file), " ".join(_remarks(review))))))


def other_checks_list(review: Review) -> Checks:
    """Return the checks on the member's checklists, tests and events."""
    others = (
        check._replace(end=f"{tendon} {check.end}".strip())
        for tendon, _, check in other_checks(review)
    )
    return Checks("Checklists, tests and events", list(others))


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
