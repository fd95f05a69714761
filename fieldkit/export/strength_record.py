"""A member's printed strength record."""

from collections.abc import Iterator

from fieldkit.export.checks import check_note, governing_checks
from fieldkit.pages.findings import flag_table
from fieldkit.pages.member import gate_answer, next_work
from fieldkit.review.gate import Work
from fieldkit.review.review import Review
from fieldkit.rules.check import Check
from fieldkit.schema.names import join_names
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.strength.page import TEST_COLUMNS, gain_plot, maturity_blocks, strength_rows
from fieldkit.strength.records import Specimen
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Amount, Cell, Column, Facts, Note, Table, date_cell
from fieldkit.workbook.model import NewPage, Part, Signatures


def strength_record(review: Review, changed: Table) -> Iterator[Part]:
    file = review.file
    if not (evidence := list(strength_evidence(review))):
        return
    yield from (NewPage("Strength record"), *evidence)
    if plot := gain_plot(file.strength, (file.cast_on or file).tendons):
        yield plot
    yield flag_table(review, (flag for flag in review.flags if flag.topic == "strength"))
    yield from (changed, Signatures())


def strength_evidence(review: Review) -> Iterator[Part]:
    """Yield the verdicts on the concrete, and the tests behind them."""
    file = review.file
    others = [pour for pour in file.pours if pour is not file and not file.bed]
    if not (others or file.strength.tests or file.strength.estimates or file.patches.tests):
        return
    required = file.strength_check().limit_as_read
    facts: list[tuple[str, Cell]] = [
        ("Cast", date_cell(file.member.cast) or "not recorded"),
        ("Required", Amount(required, d.STRENGTH) if required else "not known"),
        ("Tested by", join_names(filter(None, (one.by for one in file.records(Specimen))))),
    ]
    if file.has_concrete:
        yield Facts("", facts)
    yield from _strength_notes(review)
    yield from (
        _test_table("Strength tests", file.strength),
        _test_table("Patch tests", file.patches),
    )
    yield from maturity_blocks(file.strength)
    for pour in others:
        cast = f", cast {day_text(pour.member.cast)}" if pour.member.cast else ""
        yield _test_table(f"Strength tests of {pour.name}{cast}", file.evidence_in(pour))


def _strength_notes(review: Review) -> Iterator[Note]:
    """Yield the verdict on the strength at transfer, then today's if it differs."""
    then = list(_at_transfer(review))
    yield from (check_note(check, opening) for opening, check in then)
    today = review.file.strength_check()
    if not review.file.has_concrete and not next_work(review.file):
        return
    if next_work(review.file):
        yield gate_answer(review)
    elif not any((today.value, today.verdict) == (one.value, one.verdict) for _, one in then):
        yield check_note(today, "Today: ")


def _at_transfer(review: Review) -> Iterator[tuple[str, Check]]:
    file = review.file
    for release in file.releases:
        checks = review.work.gate.checks(Work.RELEASE, file.strands, release.date)
        own = (check for check in checks if check.end == file.name)
        yield from (("On the day of release, ", check) for check in own)
    pulled = governing_checks(
        (one.tendon.tendon, check)
        for one in file.stressings()
        for done in one.rounds
        for check in done.checks
        if check.id == "strength"
    )
    yield from (("On the day of stressing ", check) for check in pulled)


def _test_table(title: str, evidence: StrengthEvidence) -> Table:
    """Return the table of tests, with each specimen's result before their mean."""
    show = evidence.rules.show
    at = [column.label for column in TEST_COLUMNS].index("Mean")
    rows = strength_rows(evidence)
    columns = list(TEST_COLUMNS)
    columns.insert(at, Column(show.heading("Each", d.STRENGTH)))
    for row, test in zip(rows, evidence.tests, strict=True):
        row.insert(at, ", ".join(show.number(one.result, d.STRENGTH) for one in test.specimens))
    return Table(title, columns, rows)
