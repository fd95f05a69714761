"""Round steps, the gauge allowance and the late slip reading. The tendons are those of `work`."""

import pytest

from fieldkit.errors import InputError
from fieldkit.stressing.targets import Turn, target_for
from tests.review import work
from tests.review.work import flags, items, pull, pull_checks, set_settings
from tests.support import add


def target(job, **jack):
    file = job.review("G1").file
    made = work.jack(job, jack="P", **jack)
    return target_for(file.plan(file.tendons[0]), job.rules, made, "ram", Turn("A"))


@pytest.mark.parametrize(
    ("steps", "jack", "gauges"),
    [
        # 120 kN on 50 cm² is 24 MPa, 240 bar or 244.7 kgf/cm².
        ("every 50 kgf/cm2", {"gauge_unit": "kgf/cm2"}, [50, 100, 150, 200, 244]),
        ("Every 60", {"gauge_unit": "bar"}, [60, 120, 180, 240]),
        ("every 5 MPa", {"gauge_unit": "bar"}, [50, 100, 150, 200, 240]),
        ("every 50 kN", {"gauge_unit": "kN", "ram_area": None}, [50, 100, 120]),
        # These do not suit, so the usual 20, 50 and 100% stand in.
        ("every 50 bar", {"gauge_unit": "kN", "ram_area": None}, [24, 60, 120]),
        ("every 200 bar", {"gauge_unit": "bar"}, [48, 120, 240]),
        ("every 1 bar", {"gauge_unit": "bar"}, [48, 120, 240]),
    ],
)
def test_round_steps_are_the_multiples_below_the_target(job, steps, jack, gauges):
    add(work.girder(job), "specification", rule="ram steps", value=steps)
    assert [step.gauge for step in target(job, **{"ram_area": "50"} | jack).steps] == gauges


@pytest.mark.parametrize("steps", ["every", "every 0 bar", "every 50 mm"])
def test_an_interval_must_be_a_pressure_or_a_force(job, steps):
    with pytest.raises(InputError):
        set_settings(job, ram_steps=steps)


@pytest.mark.parametrize(
    ("allowed", "gauge", "reading", "verdict"),
    [
        ("5", "125", "106", "watch"),  # −9.0% for the gauge, and −5.0% of the target.
        ("", "125", "106", "fail"),
        ("3", "125", "106", "fail"),
        ("5", "125", "103", "fail"),  # −7.7% of the target.
        ("7", "128", "110", "watch"),  # The contract's share wins over the force tolerance,
        ("7", "128", "120", "fail"),  # but not for a tendon that was never short.
    ],
)
def test_a_gauge_within_the_allowance_is_a_watch(job, allowed, gauge, reading, verdict):
    set_settings(work.girder(job), gauge_allowance=allowed)
    pull(job, gauge=gauge, reading=reading)
    assert flags(job) == [("stressing", "C1", verdict, "open")]


def test_the_allowance_stops_at_the_jacking_limit(job):
    set_settings(work.girder(job, jacking_force="147"), gauge_allowance="5")
    assert target(job, gauge_unit="kN").furthest == 148.8  # 0.8 x 186 kN.
    pull(job, gauge="153", reading="134")
    assert pull_checks(job)["jacking_stress"].verdict.word == "fail"


@pytest.mark.parametrize(("reading", "verdict"), [("120", None), ("132", "watch"), ("140", "fail")])
def test_a_first_end_past_the_whole_elongation_says_so_at_once(job, reading, verdict):
    drawing = {"drawing_elongation": "124", "drawing_basis": "before", "segments": None}
    work.girder(job, ends="A then B", **drawing)
    pull(job, reading=reading, end="A", method="total")
    assert work.verdicts(pull_checks(job).values()).get("past_total") == verdict


def awaiting_slip(job, pulled="2026-03-10 09:00"):
    set_settings(work.girder(job), slip_check_after="24")
    pull(job, date=pulled)
    return job


@pytest.mark.parametrize(
    ("pulled", "read", "is_enough"),
    [
        ("2026-03-10 09:00", "2026-03-11 09:00", True),
        ("2026-03-10 09:00", "2026-03-11 08:59", False),
        ("2026-03-10 09:00", "2026-03-11", True),
        ("2026-03-10", "2026-03-10 23:00", False),
    ],
)
def test_the_slip_is_read_late_enough_or_approval_waits(job, pulled, read, is_enough):
    work.event(awaiting_slip(job, pulled), "slip", slip="0", date=read)
    assert (not job.review("G1").approval_obstacle) == is_enough
    assert bool(items(job, id="slip_check_due")) != is_enough


@pytest.mark.parametrize(("day", "urgency"), [("10", "TO_DO"), ("11", "DUE"), ("12", "OVERDUE")])
def test_the_slip_is_listed_with_its_day(job, day, urgency):
    (item,) = items(awaiting_slip(job), f"2026-03-{day}", "slip_check_due")
    assert (item.tendon, item.urgency.name, str(item.due)) == ("C1", urgency, "2026-03-11")


def test_a_restress_needs_a_new_slip_reading(job):
    work.event(awaiting_slip(job), "slip", slip="0")
    pull(job, date="2026-03-13", pull="2", top_up="no")
    assert items(job, id="slip_check_due")


def test_only_the_engineer_waives_a_slip_that_was_never_read(job):
    set_settings(awaiting_slip(job), slip_check_after="")
    assert job.review("G1").approval_obstacle
    work.dispose(job, topic="slip check")
    assert not job.review("G1").approval_obstacle
