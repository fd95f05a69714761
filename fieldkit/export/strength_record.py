"""The concrete's strength, as a member's record gives it."""

from collections.abc import Iterator

from fieldkit.export.checks import check_note, governing_checks
from fieldkit.pages.member import gate_answer, next_work
from fieldkit.review.gate import Work
from fieldkit.review.member_file import MemberFile
from fieldkit.review.review import Review
from fieldkit.rules.check import Check
from fieldkit.schema.names import join_names
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.strength.page import TEST_COLUMNS, maturity_blocks, strength_rows
from fieldkit.strength.records import Specimen
from fieldkit.units import dimensions as d
from fieldkit.units.dates import day_text
from fieldkit.views.blocks import Cell, Column, Facts, Note, Table, date_cell
from fieldkit.workbook.model import Part


def strength_evidence(review: Review) -> Iterator[Part]:
    """Yield the verdicts on the concrete, and the tests behind them."""
    file = review.file
    others = [pour for pour in file.pours if pour is not file and not file.bed]
    if not (others or file.strength.tests or file.strength.estimates or file.patches.tests):
        return
    facts: list[tuple[str, Cell]] = [
        ("Cast", date_cell(file.member.cast) or "not recorded"),
        ("Required", _describe_required(file)),
        ("Grade", file.member.grade),
        ("Tested by", join_names(filter(None, (one.by for one in file.records(Specimen))))),
    ]
    if file.has_concrete:
        yield Facts("", [fact for fact in facts if fact[1]])
    yield from _strength_notes(review)
    yield from (
        _test_table("Strength tests", file.strength),
        _test_table("Patch tests", file.patches),
    )
    yield from maturity_blocks(file.strength)
    for pour in others:
        cast = f", cast {day_text(pour.member.cast)}" if pour.member.cast else ""
        yield _test_table(f"Strength tests of {pour.name}{cast}", file.evidence_in(pour))


def _describe_required(file: MemberFile) -> str:
    """Return the strength for stressing as the drawing gives it: cubes as cubes."""
    show = file.rules.show
    member = file.member
    given = {
        "cylinders": member.specified_transfer_strength,
        "cubes": member.specified_cube_strength,
    }
    told = [f"{show.exact(one, d.STRENGTH)} on {what}" for what, one in given.items() if one]
    if any(group.gives_strength for group in file.groups):
        return "as each group needs"
    if not told and (required := file.strength_check().limit_as_read):
        return show(required, d.STRENGTH)
    return " or ".join(told) or "not known"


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
    """Yield the strength checks made on the days of release or stressing, each with a lead-in."""
    file = review.file
    for release in file.releases:
        checks = review.work.gate.checks(Work.RELEASE, file.strands, release.date)
        own = (check for check in checks if check.end == file.name)
        yield from (("On the day of release, ", check) for check in own)
    for tendons in file.tendons_by_group.values():
        pulled = governing_checks(
            (one.tendon.tendon, check)
            for one in filter(None, map(file.stressing, tendons))
            for done in one.rounds
            for check in done.checks
            if check.id == "strength"
        )
        group = f"{tendons[0].group}, " if tendons[0].group else ""
        yield from ((f"On the day of stressing {group}", check) for check in pulled)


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
