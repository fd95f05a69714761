"""The parts of a member's record, in order. The PDF and the workbook both draw this one list."""

import math
from collections.abc import Iterator

from fieldkit.export import grouting_record
from fieldkit.export.attachments import attachment_parts
from fieldkit.export.cable_sheet import cable_sheet, is_cable
from fieldkit.export.checks import check_list
from fieldkit.export.condensed import condense
from fieldkit.export.other_checks import other_check_blocks
from fieldkit.export.record_code import record_code
from fieldkit.export.record_opening import describe_overrides, matters_settled, matters_to_decide
from fieldkit.export.strength_record import strength_evidence
from fieldkit.export.stressing_record import current_checks, stressing_summary
from fieldkit.export.title_block import title_block
from fieldkit.members.records import Camber
from fieldkit.pages.camber import camber_blocks
from fieldkit.pages.member import record_status
from fieldkit.pdf.model import Section
from fieldkit.project.job import Job
from fieldkit.project.member_attachments import attachments_of_member
from fieldkit.review.review import Review
from fieldkit.rules.settings import changes_the_rules
from fieldkit.schema.names import format_count
from fieldkit.views.blocks import Note, Plot, Table, is_empty
from fieldkit.workbook.cells import shorten_name
from fieldkit.workbook.model import NewPage, Part, Signatures

_LONGEST_DRAWING = 100
_PAGES_BESIDES_SHEETS = 2
_DECISION = Signatures(choices=("Approved", "Approved with comments", "Rejected"))


def has_work(review: Review) -> bool:
    """Tell whether anything has been recorded that a record would show."""
    file = review.file
    tested = file.strength.tests or file.strength.estimates or file.patches.tests
    return bool(
        file.stressings() or tested or file.records(Camber) or review.work.ducts or review.flags
    )


def member_record(job: Job, review: Review) -> Section:
    """Return a member's record: what to decide, the evidence, and a place to sign."""
    file = review.file
    code = record_code(review)
    attached = attachments_of_member(job.store, file.name)
    parts = [
        title_block(file.rules, *member_facts(review, job.name)),
        *matters_to_decide(review),
        *_results(job, review),
        *_concrete(review),
        *_cable_sheets(review),
        *_checks(job, review),
        *_grouting(review),
        *attachment_parts(((one, one.tendon) for one in attached), job),
        Note(f"Signed for the record of {file.name} with the code {code}."),
        _DECISION,
    ]
    sheets = sum(isinstance(part, NewPage) and part.is_one_piece for part in parts)
    pages = _PAGES_BESIDES_SHEETS + math.ceil(sheets / 2)
    return Section(f"Record of {file.name}", "", parts, record_status(review), code, pages)


def member_facts(review: Review, project: str) -> list[tuple[str, str]]:
    """Return what places a member's record, besides the parties to the contract."""
    member = review.file.member
    rules = review.file.rules
    in_force = [rules.title]
    if any(map(changes_the_rules, rules.specification)):
        in_force.append("the specification")
    if rules.overrides:
        in_force.append(format_count(len(rules.overrides), "override"))
    return [
        ("Project", project),
        ("Structure", member.structure),
        ("Drawing", shorten_name(member.drawing, _LONGEST_DRAWING) or "not given"),
        ("Rules", ", ".join(in_force)),
    ]


def _results(job: Job, review: Review) -> Iterator[Part]:
    """Yield the stressing and what was settled. A slab's long table must not bury the second."""
    if all(map(is_cable, review.file.stressings())):
        yield from stressing_summary(review)
        yield from matters_settled(job, review)
    else:
        yield from matters_settled(job, review)
        yield from stressing_summary(review)


def _concrete(review: Review) -> Iterator[Part]:
    evidence = list(strength_evidence(review))
    if evidence:
        yield NewPage("Strength", may_follow=True)
    yield from (one.without_blanks() if isinstance(one, Table) else one for one in evidence)
    yield from (block for block in camber_blocks(review.file) if not isinstance(block, Plot))


def _cable_sheets(review: Review) -> Iterator[Part]:
    for stressing in filter(is_cable, review.file.stressings()):
        for done in stressing.rounds:
            yield from cable_sheet(review, stressing, done)


def _checks(job: Job, review: Review) -> Iterator[Part]:
    """Yield the checks that no flag has told of, and the limits that the project set itself."""
    told = {check for flag in review.flags for check in flag.checks}
    blocks = [
        *check_list(current_checks(review.file), told),
        *other_check_blocks(review, told),
        *describe_overrides(job, review.file.rules),
    ]
    # The title also ends the last cable's sheet.
    if review.file.stressings() or not all(map(is_empty, blocks)):
        yield NewPage("Checks", may_follow=True)
    yield from blocks


def _grouting(review: Review) -> Iterator[Part]:
    if review.work.ducts:
        yield NewPage("Grouting", may_follow=True)
        for part in grouting_record.grouting_evidence(review):
            if isinstance(part, Table):
                yield from condense(part, review.file.rules.show)
            else:
                yield part
        yield from grouting_record.duct_checks(review)
    elif review.file.bonded:
        yield Note("No duct has been grouted.")
