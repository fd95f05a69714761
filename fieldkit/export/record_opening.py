"""What a record's reader must not miss: what to decide, and what was answered or changed."""

from collections.abc import Iterator

from fieldkit.export.record_corrections import corrections_table
from fieldkit.pages.findings import flag_table, withdrawn_table
from fieldkit.pages.member import approval_notes, gate_answer, needs_approval, review_with_bed
from fieldkit.pages.stages import stage_blocks
from fieldkit.project.job import Job
from fieldkit.review.flags import Flag
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.check import FAIL
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Override, changes_the_rules
from fieldkit.schema.names import join_names
from fieldkit.units import dimensions as d
from fieldkit.views.blocks import Note, Table
from fieldkit.views.records import field_text
from fieldkit.workbook.model import NewPage, Part


def matters_to_decide(review: Review) -> Iterator[Part]:
    """Yield the open flags, on the member and on its bed, and how its approval stands."""
    file = review.file
    yield NewPage("To decide", may_follow=True)
    yield from (Note(check.message, check.verdict) for check in review.shared.loss_checks())
    tables = _flag_tables(review, "Open flags", are_open=True)
    yield from tables
    if not tables:
        yield Note("No flag is open.")
    if file.cast_on:
        yield Note(f"Cast on {file.cast_on.name}, whose record holds its strands.")
    if file.has_strands:
        days = join_names(release.date for release in file.releases)
        yield Note(f"Released on {days}." if days else "Not released.")
    if needs_approval(file) or review.approval:
        yield from approval_notes(review)
    yield from stage_blocks(review)


def matters_settled(job: Job, review: Review) -> Iterator[Part]:
    """Yield the flags that were answered, the fails that were withdrawn, and the corrections."""
    file = review.file
    tables = [
        *_flag_tables(review, "Flags answered", are_open=False),
        withdrawn_table(job, file.name).without_blanks(),
        corrections_table(job, review).without_blanks(),
    ]
    yield from (table for table in tables if table.rows)
    # A restressed pull and concrete that is still weak print as fails, though no flag fails.
    verdicts = [done.verdict for one in file.stressings() for done in one.rounds]
    verdicts += (flag.verdict for one in review_with_bed(review) for flag in one.flags)
    if not any(table.rows for table in tables) and FAIL not in (
        *verdicts,
        gate_answer(review).verdict,
    ):
        yield Note("No fail, disposition or correction is on record.")


def _is_open(review: Review, flag: Flag) -> bool:
    return review.state(flag) == OPEN or review.is_unsettled(flag)


def _flag_tables(review: Review, title: str, are_open: bool) -> list[Table]:
    """Return a table of the member's open or answered flags, and one of its bed's."""
    tables = []
    for one in review_with_bed(review):
        flags = [flag for flag in one.flags if _is_open(one, flag) == are_open]
        whose = "" if one is review else f" on {one.file.name}"
        if flags:
            tables.append(flag_table(one, flags)._replace(title=title + whose).without_blanks())
    return tables


def describe_overrides(job: Job, rules: Rules) -> Iterator[Note]:
    """Yield each limit that the project sets in place of the code's, by name."""
    overrides = []
    for one in rules.overrides:
        value = field_text(one, Override.fields["value"], rules.show, job.store)
        overrides.append(f"{one.limit} {value} ({one.reason})")
    if overrides:
        yield Note(f"Overrides of {rules.title}: {'; '.join(sorted(overrides))}.")
    specified = []
    for rule in filter(changes_the_rules, rules.specification):
        told = f"{rule.rule} {rule.value}"
        if rule.up_to_length:
            told += f" up to {rules.show.exact(rule.up_to_length, d.LENGTH)}"
        if rule.at_age:
            told += f" at {rule.at_age:g} days"
        specified.append(f"{told} ({rule.citation})")
    if specified:
        yield Note(f"Set by the specification: {'; '.join(sorted(specified))}.")
