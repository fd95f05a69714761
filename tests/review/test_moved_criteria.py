"""Criteria that a correction moves to another member or structure still bind the earlier work."""

import pytest

from fieldkit.changes.change import Change
from fieldkit.review.records import BEFORE_STRESSING, CHECKLISTS
from tests.review import work
from tests.review.work import correct, flags, pull
from tests.support import add


def test_a_beds_fails_outlast_its_move(job):
    work.member(work.bed(job, splice_slip="15"), "Other")
    pull(job, "T1", "120", "Bed", date="2026-02-27")  # 135 mm is due, so this is 11% short.
    (bed,), change = work.stored(job, "beds"), Change(job)
    change.correct(bed, bed.changed(member="Other"), "The wrong set-up")
    change.save()
    assert "bed Bed do not follow" in change.staged.warnings[0]
    assert ("stressing", "T1", "fail", "open") in flags(job, "Bed")


@pytest.mark.parametrize("is_read_first", [True, False])
def test_a_threshold_binds_only_what_was_read_before_its_move(job, is_read_first):
    def read():
        add(job, "monitoring", structure="A", series="Sag", date="2026-03-01", value="15")

    for name in "AB":
        add(job, "structures", structure=name)
    series = add(job, "series", structure="A", series="Sag", unit="mm", threshold="10")
    if is_read_first:
        read()
    correct(job, series, structure="B")
    if not is_read_first:
        read()
    assert len(work.items(job, id="threshold_passed")) == is_read_first


@pytest.mark.parametrize("moves_back", [False, True])
def test_a_pull_past_a_hold_point_stays_flagged_when_the_answer_is_moved(job, moves_back):
    work.set_settings(job, hold_before_stressing="yes")
    work.member(work.girder(job), "G2")
    first, *_ = CHECKLISTS[BEFORE_STRESSING]["items"]
    answer = work.answer_checklist(job, BEFORE_STRESSING, "2026-03-09", no=[first])[first]
    pull(job)
    worst = max(flag.verdict for flag in job.review("G1").flags)
    assert worst.word == "fail"
    moved = correct(job, answer, member="G2", answer="yes")
    if moves_back:
        correct(job, moved, member="G1")
    assert max(flag.verdict for flag in job.review("G1").flags) == worst
