"""A member's record cut down to the pages that an engineer signs, with the exceptions first."""

from collections.abc import Iterator

from fieldkit.diagnosis.bias import deviation_plot
from fieldkit.export import grouting_record, strength_record, stressing_record
from fieldkit.export.checks import check_list
from fieldkit.export.member_record import record_subtitle
from fieldkit.export.pull_form import jack_table, jacks_used, pull_form
from fieldkit.export.record_code import corrections_shown, record_code, record_scopes
from fieldkit.members.records import Camber
from fieldkit.pages import corrections
from fieldkit.pages.camber import camber_blocks
from fieldkit.pages.findings import flag_table, withdrawn_table
from fieldkit.pages.member import (
    approval_notes,
    gate_answer,
    needs_approval,
    record_status,
    review_with_bed,
)
from fieldkit.pages.stages import stage_blocks
from fieldkit.pages.tables import neighbours_in
from fieldkit.pdf.model import Section
from fieldkit.project.job import Job
from fieldkit.review.flags import Flag
from fieldkit.review.member_force import implied_total
from fieldkit.review.review import Review
from fieldkit.rules.check import FAIL
from fieldkit.schema.names import join_names, name_key
from fieldkit.units.display import Display
from fieldkit.views.blocks import Note, Table, cell_text
from fieldkit.workbook.model import NewPage, Part, Signatures

_CHANGE_COLUMNS = ("Entered", "Record", "Subject", "Action", "By", "Change", "Reason")
_ALWAYS_IN_ROWS = ("End", "Final", "Expected", "Measured", "Deviation", "Verdict")
_LONGEST_SHARED = 30
_MOST_COLUMNS = 9


def has_work(review: Review) -> bool:
    """Tell whether anything has been recorded that a record would show."""
    file = review.file
    tested = file.strength.tests or file.strength.estimates or file.records(Camber)
    return bool(file.stressings() or tested or review.work.ducts or review.flags)


def signed_record(job: Job, review: Review) -> Section:
    """Return a member's stressing, strength and grouting record."""
    file = review.file
    code = record_code(review)
    parts = [
        *_exceptions(job, review),
        *_stressing(review),
        *camber_blocks(file),
        *_strength(review),
        *_grouting(review),
        Note(f"Signed for the record of {file.name} with the code {code}."),
        Signatures(),
    ]
    status = record_status(review)
    return Section(f"Record of {file.name}", record_subtitle(file, job.name), parts, status, code)


def _exceptions(job: Job, review: Review) -> Iterator[Part]:
    """Yield what must be on the first page, then the lesser flags that nobody has answered."""
    file = review.file
    yield from (Note(check.message, check.verdict) for check in review.shared.loss_checks())
    if file.cast_on:
        yield Note(f"Cast on {file.cast_on.name}, whose record holds its strands.")
    if file.has_strands:
        days = join_names(release.date for release in file.releases)
        yield Note(f"Released on {days}." if days else "Not released.")
    if needs_approval(file) or review.approval:
        yield from approval_notes(review)
    yield from stage_blocks(review)
    grave = _grave_flags(review)
    on_bed = (
        flag_table(bed, _grave_flags(bed))._replace(
            title=f"Fails and dispositions on {bed.file.name}"
        )
        for bed in review_with_bed(review)[1:]
    )
    tables = (
        flag_table(review, grave)._replace(title="Fails and dispositions"),
        *on_bed,
        withdrawn_table(job, file.name),
        _corrections(job, review),
    )
    yield from (table.without_blanks() for table in tables)
    # A restressed pull and concrete that is still weak print as fails, though no flag fails.
    verdicts = [done.verdict for one in file.stressings() for done in one.rounds]
    if not any(table.rows for table in tables) and FAIL not in (
        *verdicts,
        gate_answer(review).verdict,
    ):
        yield Note("No fail, disposition or correction is on record.")
    lesser = flag_table(review, (one for one in review.flags if one not in grave))
    yield lesser._replace(title="Other flags").without_blanks()


def _grave_flags(review: Review) -> list[Flag]:
    return [one for one in review.flags if one.verdict == FAIL or review.disposition(one)]


def _corrections(job: Job, review: Review) -> Table:
    store = job.store
    changes = list(corrections_shown(review))
    for cls, scope in record_scopes(review.file):
        for after in (one for one in store.versions(cls, scope) if one.replaces):
            # A move between two of its own days of grouting is listed under the day that it left.
            if after.scope() != name_key(scope) or cls.kind.scope == "member":
                history = map(store.names.apply_renames, store.history(after))
                earlier = (one for one in history if one.id == after.replaces)
                changes += ((one, after) for one in earlier if one.scope() != after.scope())
    rows = [corrections.version_row(job, *change, review.file.rules.show) for change in changes]
    table = Table("Corrections", corrections.COLUMNS, sorted(rows, key=lambda row: str(row[0])))
    return table.select_columns(_CHANGE_COLUMNS)


def _condense(table: Table, show: Display) -> Iterator[Part]:
    """Yield a wide table with the columns that read the same in every row said once, below."""
    shared: dict[int, str] = {}
    table = table.without_blanks()
    summing = [row for row in table.rows if row[1:2] in (["total"], ["mean"])]
    is_wide = len(table.rows) > 1 and len(table.columns) > _MOST_COLUMNS
    for at, column in enumerate(table.columns if is_wide else ()):
        rows = (row for row in table.rows if row[at] is not None or row not in summing)
        texts = {cell_text(row[at], show, column.dimension) for row in rows}
        if len(texts) == 1 and not column.label.startswith(_ALWAYS_IN_ROWS) and at:
            shared[at] = texts.pop()
    shared = {at: text for at, text in shared.items() if len(text) <= _LONGEST_SHARED}
    yield table.at([at for at in range(len(table.columns)) if at not in shared])
    if shared:
        told = (f"{show.heading(*table.columns[at])}: {text}" for at, text in shared.items())
        yield Note(f"In every row above. {'; '.join(told)}.")


def _stressing(review: Review) -> Iterator[Part]:
    file = review.file
    if not file.stressings():
        if file.tendons:
            yield from (NewPage("Stressing"), Note("No tendon has been stressed."))
        yield stressing_record.other_checks_list(review)
        return
    yield from (NewPage("Stressing"), jack_table(jacks_used(file)))
    yield from _condense(pull_form(review).table, file.rules.show)
    yield stressing_record.reading_note(review)
    if pulls := neighbours_in(review):
        yield deviation_plot([pull._replace(member="") for pull in pulls])
    yield implied_total(file)
    yield from check_list(stressing_record.current_checks(file))
    yield stressing_record.other_checks_list(review)


def _strength(review: Review) -> Iterator[Part]:
    evidence = list(strength_record.strength_evidence(review))
    if evidence:
        yield NewPage("Strength")
    yield from (one.without_blanks() if isinstance(one, Table) else one for one in evidence)


def _grouting(review: Review) -> Iterator[Part]:
    if review.work.ducts:
        yield NewPage("Grouting")
        for part in grouting_record.grouting_evidence(review):
            yield from (
                _condense(part, review.file.rules.show) if isinstance(part, Table) else [part]
            )
        yield from grouting_record.duct_checks(review)
    elif review.file.bonded:
        yield from (NewPage("Grouting"), Note("No duct has been grouted."))
