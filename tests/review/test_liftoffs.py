"""The elastic loss that a lift-off expects, by hand.

Frictionless 120 kN tendons lie at the centroid of a 200 × 200 section, so each adds 3 MPa. With
Ec = 4700 √34, a later tendon takes 3 × 200,000 / Ec MPa from each 100 mm² strand before it.
"""

from math import sqrt

import pytest

from fieldkit.project.judging import checks_of
from tests.review import work
from tests.support import add

EACH = 3 * 200_000 / (4700 * sqrt(34)) / 10  # kN
NAMES = ("C1", "C2", "C3")


def beam(job, ordered=False, shape="rectangle", **typed):
    work.member(job, shape=shape, width="200", depth="200")
    work.jack(job)
    work.break_specimens(job, "34", "34")
    steel = {"wobble": "0 /m", "anchor_set": "0", "end_height": "100", "midspan_height": "100"}
    for turn, name in enumerate(NAMES, 1):
        work.tendon(job, name, order=str(turn) if ordered else None, **steel, **typed)
    return job


def lift(job, name, time):
    when = f"{work.PULLED} {time}".strip()
    test = add(job, "liftoffs", member="G1", tendon=name, date=when, jack="J", gauge="120")
    return checks_of(job, test)


def lost(job, name, time="18:00"):
    """In units of one later tendon's effect."""
    return (120 - 120 / (1 + lift(job, name, time)[0].value / 100)) / EACH


def test_times_overrule_the_schedules_order(job):
    beam(job, ordered=True)
    for name, hour in zip(NAMES, (11, 10, 9), strict=True):
        work.pull(job, name, "120", date=f"{work.PULLED} {hour}:00")
    assert [lost(job, name) for name in NAMES] == pytest.approx([0, 1, 2], abs=1e-6)
    assert lost(job, "C3", "10:30") == pytest.approx(1)
    assert lost(job, "C3", "") == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("ordered", "losses"), [(True, [2, 1, 0]), (False, [1, 1, 1])])
def test_without_times_the_order_governs_or_else_half_count(job, ordered, losses):
    beam(job, ordered)
    for name in NAMES:
        work.pull(job, name, "120")
    assert [lost(job, name) for name in NAMES] == pytest.approx(losses, abs=1e-6)


def test_a_stage_locked_off_earlier_takes_nothing(job):
    beam(job, ordered=True, stages="50, 100")
    for stage, gauge in (("50", "60"), ("100", "120")):
        for name in NAMES:
            work.pull(job, name, "60", stage=stage, gauge=gauge)
    assert lost(job, "C1") == pytest.approx(1)


def test_on_the_day_a_missing_section_is_told_and_is_no_flag(job):
    beam(job, ordered=True, shape=None)
    for name in NAMES:
        work.pull(job, name, "120")
    checks = lift(job, "C1", "18:00")
    assert not any(check.verdict for check in checks)
    assert "needs the member's shape" in checks[-1].message
