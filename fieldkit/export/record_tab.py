"""A member's tab in the full workbook: its record, and after the signatures its calculations."""

from collections.abc import Iterator

from fieldkit.export.member_record import member_facts, member_record
from fieldkit.export.target_working import target_workings
from fieldkit.pages.camber import camber_blocks
from fieldkit.project.job import Job
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.strength.page import gain_plot
from fieldkit.transfer.page import transfer_blocks
from fieldkit.views.blocks import Plot
from fieldkit.workbook.model import NewPage, PageSheet, Part, TabGroup


def record_tab(job: Job, review: Review) -> PageSheet:
    """Return a member's sheet. Its heading repeats on every page, so a loose one can be placed."""
    file = review.file
    record = member_record(job, review)
    title = f"{record.title}     Record code: {record.code}     {record.status}"
    facts = member_facts(review, job.name)
    subtitle = "     ".join(f"{label}: {value}" for label, value in facts if value)
    parts = [*record.parts, *_annex(file)]
    return PageSheet(f"Record {file.name}", TabGroup.RECORDS, title, subtitle, parts)


def _annex(file: MemberFile) -> Iterator[Part]:
    """Yield what is worked out from the record, and is not signed for."""
    plots = [one for one in camber_blocks(file) if isinstance(one, Plot)]
    if gain := gain_plot(file.strength, (file.cast_on or file).tendons):
        plots.insert(0, gain)
    if plots:
        yield NewPage("Annex: charts", may_follow=True)
        yield from plots
    if workings := list(target_workings(file)):
        yield NewPage("Annex: the targets", may_follow=True)
        yield from workings
    member = file.member
    described = member.shape or member.use or any(tendon.plate_area for tendon in file.tendons)
    if described and (file.cast_on or file).stressings():
        yield NewPage("Annex: at transfer, and after", may_follow=True)
        yield from transfer_blocks(file.prestress(), file.rules)
