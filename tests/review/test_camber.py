"""Camber. The member is stressed on 10 March, as in `work`."""

from math import sqrt

import pytest

from fieldkit.pages.camber import camber_blocks
from fieldkit.review.camber import levels_of
from fieldkit.transfer.elastic_camber import elastic_camber
from tests.review import test_stages, work
from tests.review.work import flags, pull, set_settings
from tests.support import add

WATCHED = [("camber", "", "watch", "open")]


def level(job, *readings):
    for day, camber in readings:
        add(job, "camber", member="G1", date=f"2026-03-{day}", camber=str(camber))


def stressed(job, tolerance="25"):
    pull(work.girder(job))
    add(job, "members", member="G1", expected_camber="20")
    set_settings(job, camber_tolerance=tolerance)
    return job


@pytest.mark.parametrize(
    ("readings", "rise", "expected"),
    [
        ([("11", 25)], 25, []),
        ([("11", 26)], 26, WATCHED),
        ([("05", 9), ("09", 5), ("11", 20)], 15, []),
        ([("09", 8), ("11", 22)], 14, WATCHED),
        ([("10", 28), ("10", 8)], 20, []),  # On the day, the lower came first.
    ],
)
def test_the_rise_is_from_the_last_reading_before_the_first_pull(job, readings, rise, expected):
    level(stressed(job), *readings)
    assert levels_of(job.review("G1").file)[-1].rise == rise
    assert flags(job) == expected


def test_with_no_tolerance_the_record_says_that_it_was_not_checked(job):
    level(stressed(job, tolerance=""), ("11", 2))
    assert flags(job) == []
    assert "sets no limit for the camber" in camber_blocks(job.review("G1").file)[1].text


def test_a_later_reading_is_flagged_and_leaves_the_approval_standing(job):
    work.approve(stressed(job))
    level(job, ("15", 5))
    assert flags(job) == WATCHED
    assert job.review("G1").approval


def test_each_stage_is_judged_against_its_own_figure(job):
    test_stages.both_stressed(job, expected_camber="30")
    add(job, "groups", member="G1", group="Stage 1", expected_camber="12")
    set_settings(job, camber_tolerance="25")
    level(job, ("09", 1), ("12", 13), ("30", 14), ("30", 20))
    found = [(one.stage, one.rise, one.expected) for one in levels_of(job.review("G1").file)]
    assert found[1:] == [
        ("after Stage 1", 12, 12),
        ("after Stage 1", 13, 12),
        ("after Stage 2", 19, 30),
    ]
    assert flags(job) == WATCHED


@pytest.mark.parametrize(("end_height", "coefficient"), [("300", 5 / 48), ("100", 1 / 8)])
def test_the_elastic_camber_is_that_of_the_closed_form_beam(job, end_height, coefficient):
    """A parabola lifts 5PeL²/48EI, and a straight tendon PeL²/8EI. The weight sags 5wL⁴/384EI."""
    work.member(job, shape="rectangle", depth="600", width="300", span="12", density="2400")
    work.jack(job)
    lossless = {"mu": "0", "wobble": "0", "anchor_set": "0", "segments": [{"length": "12"}]}
    work.tendon(job, strands="8", end_height=end_height, midspan_height="100", **lossless)
    work.break_specimens(job, "36", "36")
    pull(job, gauge="960", reading="72")
    camber = elastic_camber(job.review("G1").file.prestress(), job.rules)
    rigidity = 4700 * sqrt(36) * 300 * 600**3 / 12
    weight = 0.3 * 0.6 * 2400 * 9.80665 / 1000
    assert camber.lift == pytest.approx(coefficient * 960e3 * 200 * 12000**2 / rigidity, rel=1e-6)
    assert camber.sag == pytest.approx(5 * weight * 12000**4 / (384 * rigidity), rel=1e-6)
