"""A seeded sample of the slips that `tests.benchmarks.slips` makes in full."""

import random

import pytest

from tests.benchmarks.slips import every_slip, is_caught, is_held
from tests.review.failed_jobs import CUBE, GROUTED, fill

SAMPLE = random.Random(1).sample([slip for slip in every_slip() if not slip.is_believable], 40)


def test_a_job_with_no_fail_is_not_held(job):
    assert not is_held(fill(job, [*GROUTED, CUBE]), "approve")


@pytest.mark.parametrize("slip", SAMPLE, ids=lambda slip: " ".join(map(str, slip)))
def test_one_slip_does_not_hide_a_fail(job, slip):
    assert is_caught(job, slip)
