"""What must hold for every kind that is judged. A new kind fails here until it has a case."""

import pytest

from fieldkit.project.judging import ask_gate
from fieldkit.project.kinds import KINDS
from fieldkit.review.gate import is_free
from fieldkit.review.registry import REGISTERED, trade_of
from fieldkit.schema.record import Role
from tests.pdf.reading import printed
from tests.review.failed_jobs import CASES, enter, fill, flags_of, row
from tests.workbook.reading import exported_sheet, lines, text_of


def test_every_kind_that_a_member_is_judged_on_has_a_case():
    of_members = (cls for cls in KINDS.values() if trade_of(cls) != "Maintenance")
    judged = {
        cls.kind.name
        for cls in of_members
        if cls.kind.role is Role.EVIDENCE or (cls in REGISTERED and REGISTERED[cls].checks)
    }
    assert judged == set(CASES)


def accept(job, flag, **typed):
    named = {name: text for name, text in flag.prefill.items() if name != "covers"}
    answer = {"cause": "other", "decision": "accept", "reason": "Seen", "by": "Engineer"}
    return enter(job, row("dispositions", **named, **answer | {"date": "2026-03-24"} | typed))


def printed_record(job):
    """The text of the record of G1: in the PDF, and in the workbook."""
    yield " ".join(printed(job, member="G1"))
    yield text_of(lines(exported_sheet(job, "Record G1", member="G1")))


@pytest.mark.parametrize("kind", CASES)
def test_a_bad_record_is_flagged_printed_held_and_answered(job, kind):
    case = CASES[kind]
    flag, *_ = flags_of(fill(job, case.rows), case)
    for text in printed_record(job):
        assert "".join(flag.message.split()) in "".join(text.split())
    if case.holds:
        assert not is_free(ask_gate(job, "G1", case.holds))

    if case.easing:
        assert enter(job, case.easing)
    (*_, flag) = flags_of(job, case)
    assert job.review("G1").state(flag) == "open"

    for flag in job.review("G1").flags:
        assert accept(job, flag)
    review = job.review("G1")
    assert {review.state(flag) for flag in review.flags} == {"accept"}
    if case.holds:
        assert is_free(ask_gate(job, "G1", case.holds))
