"""Events, lift-offs, friction tests and the member's force, against hand calculations."""

import math

import pytest

from fieldkit.project.judging import checks_of
from fieldkit.review.events import broken_steel_checks
from fieldkit.review.friction_tests import friction_fits
from fieldkit.views.blocks import Note
from tests.review import work
from tests.review.work import event, flags, gate, girder, pull
from tests.support import add

# The 6 mm set reaches the far end, so the force is c × exp(Kx), and it holds the 111.63 mm left.
SEATED = 0.111632 * 20000 * 0.002 / (math.exp(0.04) - 1)


def first_check(job, kind, **typed):
    usual = {"member": "G1", "tendon": "C1", "date": work.PULLED}
    return checks_of(job, add(job, kind, **usual | typed))[0]


@pytest.mark.parametrize(
    ("settings", "slip", "verdict"),
    [
        ({}, "0", "pass"),
        ({}, "0.5", "watch"),
        ({"slip_allowed": "2"}, "2", "pass"),
        ({"slip_allowed": "2"}, "2.1", "fail"),
        ({"units": "us", "slip_allowed": "1/16 in"}, "1/16", "pass"),
        ({"units": "us", "slip_allowed": "1/16 in"}, "1/8", "fail"),
    ],
)
def test_slip(new_job, settings, slip, verdict):
    job = girder(new_job(**settings), strong=False)
    assert first_check(job, "events", event="slip", slip=slip).verdict.word == verdict


def broken(job):
    (check,) = broken_steel_checks(job.review("G1").file)
    return check.verdict.word, pytest.approx(check.value)


def test_broken_steel_on_and_either_side_of_two_percent_with_replacements(job):
    girder(job, "C1", "C2", strands="25", strong=False)  # 50 strands, 350 wires.
    event(job, "broken", wires="6")
    assert broken(job) == ("pass", 600 / 350)
    event(job, "broken", "C2", wires="1")
    assert broken(job) == ("pass", 2)
    event(job, "broken", "C2", wires="1", date="2026-03-13")
    assert broken(job) == ("fail", 800 / 350)
    event(job, "replaced", "C2", strands="1", date="2026-03-14")
    assert broken(job) == ("pass", 600 / 350)
    assert {topic for topic, *_ in flags(job)} == {"event"}


def test_broken_steel_is_weighed_by_force(job):
    girder(job, strands="10", strong=False)
    work.tendon(job, "C2", strands="10", jacking_force="600")
    event(job, "broken", "C2", strands="1")
    assert broken(job) == ("fail", 60 / 1800 * 100)


@pytest.mark.parametrize(
    ("tested", "strength", "verdict"),
    [
        (None, "", "incomplete"),
        ("11", "40", "incomplete"),
        ("14", "29", "fail"),
        ("14", "30", "pass"),
    ],
)
def test_a_patch_must_reach_strength_before_the_restress(job, tested, strength, verdict):
    pull(girder(job))
    event(job, "blow-out")
    if tested:
        work.break_specimens(job, strength, strength, patch="yes", date=f"2026-03-{tested}")
    assert gate(job).verdict.word == verdict
    work.dispose(job, topic="event", decision="restress", date="2026-03-12")
    assert ("event", "C1", "fail", "restress due") in flags(job)
    pull(job, pull="2", date="2026-03-15")
    assert work.pull_checks(job)["patch_strength"].verdict.word == verdict
    assert ("event", "C1", "fail", "restress") in flags(job)


@pytest.mark.parametrize(
    ("off", "verdict"), [(-5.05, "fail"), (-4.95, "pass"), (4.95, "pass"), (5.05, "fail")]
)
def test_a_lift_off_on_the_day_is_held_against_the_seated_force(job, off, verdict):
    pull(girder(job))
    check = first_check(job, "liftoffs", jack="J", gauge=f"{SEATED * (1 + off / 100):.4f}")
    assert (check.verdict.word, check.value) == (verdict, pytest.approx(off, abs=0.01))
    assert check.clause == "project setting"


def test_a_later_lift_off_needs_the_losses_so_far(job):
    pull(girder(job))
    later = {"jack": "J", "gauge": f"{SEATED * 0.92:.4f}", "date": "2026-04-10"}
    lacking = first_check(job, "liftoffs", **later)
    assert (lacking.verdict.word, lacking.value) == ("incomplete", None)
    assert "losses so far" in lacking.message
    assert first_check(job, "liftoffs", losses="8", **later).value == pytest.approx(0, abs=0.01)


def test_a_lift_off_needs_a_pull_before_it(job):
    pull(girder(job), date="2026-03-11")
    assert first_check(job, "liftoffs", jack="J", gauge="110").verdict.word == "incomplete"


def test_a_lift_off_keeps_its_verdict_after_a_top_up(job):
    pull(girder(job))
    test = add(job, "liftoffs", member="G1", tendon="C1", date=work.PULLED, jack="J", gauge="95")
    pull(job, pull="2", reading="1", top_up="yes", date="2026-03-12")
    assert checks_of(job, test)[0].value == pytest.approx((95 / SEATED - 1) * 100, abs=0.01)


def test_lifting_one_strand(job):
    girder(job, "C1", "C2", strands="4")
    pull(job, gauge="480")
    pull(job, "C2", strand="1")
    lifted = {"jack": "J", "gauge": f"{SEATED:.4f}"}
    for name in ("C1", "C2"):
        check = first_check(job, "liftoffs", tendon=name, one_strand="yes", **lifted)
        assert check.value == pytest.approx(0, abs=0.01)
    assert first_check(job, "liftoffs", tendon="C2", **lifted).verdict.word == "incomplete"


def friction_test(job, name, angle, mu, wobble=0.002, **typed):
    work.tendon(job, name, segments=[{"length": "20", "angle": str(angle)}], **typed)
    dead = 100 * math.exp(-wobble * 20 - mu * angle)
    return first_check(job, "friction", tendon=name, live_force="100", dead_force=f"{dead:.10f}")


@pytest.mark.parametrize(
    ("angle", "mu", "verdict", "cited"),
    [
        (0.3, 0.25, "pass", "BNBC 9.4.6.5"),
        (0.3, 0.26, "watch", "table 9.4.2"),
        (0.3, 0.14, "watch", "table 9.4.2"),
        (
            1.0,
            0.25,
            "watch",
            "project setting",
        ),  # In the guide, but 9.5% less than planned arrives.
    ],
)
def test_a_friction_test_gives_mu(job, angle, mu, verdict, cited):
    check = friction_test(job, "C1", angle, mu)
    assert (check.verdict.word, check.value) == (verdict, pytest.approx(mu))
    assert cited in check.clause


def test_a_duct_with_no_guide_is_still_held_against_its_plan(job):
    assert friction_test(job, "C1", 0.3, 0.9, duct="polyethylene").verdict.word == "watch"


def test_a_straight_tendon_gives_k(job):
    assert friction_test(job, "C1", 0, 0, wobble=0.003).value == pytest.approx(0.003)


def test_mu_and_k_are_fitted_only_where_the_tests_can_part_them(job):
    def fitted():
        return friction_fits([job.review("G1").file], job.rules)[0]

    friction_test(job, "C1", 0.3, 0.22, 0.003)
    friction_test(job, "C2", 0.3, 0.22, 0.003)
    assert isinstance(fitted(), Note)
    friction_test(job, "C3", 0.9, 0.22, 0.003)
    assert [step.result.value for step in fitted().steps] == pytest.approx([0.22, 0.003])


def test_a_tendon_out_of_turn_is_a_watch(job):
    girder(job, order="1")
    work.tendon(job, "C2", order="2")
    pull(job, "C2")
    pull(job, "C1", date="2026-03-11")
    assert [work.pull_checks(job, name)["order"].verdict.word for name in ("C1", "C2")] == [
        "pass",
        "watch",
    ]
