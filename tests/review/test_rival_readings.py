"""Two laptops' readings of one pull hide no fail.

The tendons are those of `work`: 112 mm passes and 100 mm fails.
"""

import pytest

from fieldkit.project.merging import merge
from fieldkit.project.withdrawn import withdrawn_fails
from tests.review import work
from tests.review.test_stages import free
from tests.review.work import SHORT, dispose, flags, pull, stored
from tests.store.helpers import copy_of
from tests.support import import_text


def doubled_pull(job, reading, decision=""):
    """C1 was read as short on this laptop, and as `reading` on another."""
    with copy_of(work.girder(job), "other") as other:
        pull(job, reading=SHORT)
        if decision:
            dispose(job, decision=decision)
        pull(other, reading=reading)
        merge(job, [other.path])
    return job


def test_a_second_set_of_readings_hides_neither_a_fail_nor_its_order(job):
    assert flags(doubled_pull(job, work.GOOD, "replace")) == [
        ("stressing", "C1", "fail", "replace due"),
        ("stressing", "C1", "incomplete", "open"),
    ]


def test_voiding_the_failing_set_of_a_doubled_pull_is_listed(job):
    (short,) = (one for one in stored(doubled_pull(job, work.GOOD), "pulls") if one.reading < 105)
    work.void(job, short)
    (listed,) = withdrawn_fails(job, "G1")
    assert "100.0 mm" in listed.message
    assert free(job, "approve")


def test_each_failing_set_of_a_doubled_pull_has_its_flag(job):
    verdicts = [verdict for _, _, verdict, _ in flags(doubled_pull(job, "101"))]
    assert verdicts == ["fail", "fail", "incomplete"]


@pytest.mark.parametrize("finals", [("110", "121"), ("121", "110")])
def test_two_laptops_ram_sheets_that_share_a_datum_hide_no_fail(job, finals):
    """From a datum at a fifth of the force the ram should move 94.1 mm. 83 mm is 12% short."""
    sheet = "member,tendon,date,jack,method,gauge,reading\n"
    row = "G1,C1,2026-03-10,J,ram,{},{}\n"
    with copy_of(work.girder(job), "other") as other:
        for laptop, final in zip((job, other), finals, strict=True):
            import_text(laptop, "pulls", sheet + row.format(24, 27) + row.format(120, final))
        merge(job, [other.path])
    assert [verdict for _, _, verdict, _ in flags(job)] == ["fail", "incomplete"]
