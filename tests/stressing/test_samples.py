"""The sample files. Their figures come from a separate 20,000-cell model."""

import pytest
from pytest import approx

from fieldkit.rules.check import PASS
from tests.stressing.rig import words
from tests.support import import_samples

PLANS = [
    ("G1", "C1", {"A": 265.90}, 1451.9, 1446.0),
    ("G1", "C2", {"A": 265.90, "B": 10.02}, 1451.9, 1490.9),
    ("G1", "C3", {"A": 116.98, "B": 158.94}, 1451.9, 1490.9),
    ("G1", "C4", {"A": 68.28, "B": 7.85}, 1547.7, 1453.7),
    *(("L2", name, {"A": 165.26}, 123.3, 125.3) for name in ("S1", "S2", "S3")),
    ("L2", "S4", {"A": 43.06}, 117.3, 120.5),
]
PULLS = [
    ("G1", "C1", [1648.2], 214.81, 218, 1.48, "pass"),
    ("G1", "C3", [1650.1, 1650.1], 227.60, 229, 0.61, "pass"),
    ("L2", "S1", [140.0], 159.26, 161, 1.09, "pass"),
    ("L2", "S2", [140.0], 159.26, 150, -5.82, "watch"),
    ("L2", "S3", [140.0], 159.26, 146, -8.33, "fail"),
]
KINDS = ("tendons", "jacks", "members", "strength", "pulls")


@pytest.fixture
def stressed(new_job):
    return import_samples(new_job(), KINDS)


def pull_of(job, member, tendon):
    file = job.review(member).file
    stressing = file.stressing(file.tendon(tendon))
    return stressing and stressing.governing


def test_elongations_and_seated_forces(stressed):
    for member, name, elongations, at_a, at_b in PLANS:
        file = stressed.review(member).file
        plan = file.plan(file.tendon(name))
        found = {end: plan.elongation(end) for end in plan.tendon.live_ends}
        assert found == approx(elongations, abs=0.01)
        seated = plan.stressed.seated
        assert (seated[0][2], seated[-1][3]) == approx((at_a, at_b), abs=0.06)


def test_pulls(stressed):
    for member, name, forces, expected, measured, deviation, verdict in PULLS:
        done = pull_of(stressed, member, name)
        assert [outcome.jacked.force for outcome in done.outcomes] == approx(forces, abs=0.05)
        assert (done.expected, done.measured) == approx((expected, measured), abs=0.006)
        assert done.deviation == approx(deviation, abs=0.006)
        assert done.check("elongation").verdict.word == verdict


def test_good_work_passes_and_work_without_field_cured_strength_does_not(stressed):
    assert pull_of(stressed, "G1", "C1").verdict == pull_of(stressed, "G1", "C3").verdict == PASS
    assert words(pull_of(stressed, "L2", "S1").checks) == {"strength": "incomplete"}
    assert pull_of(stressed, "G1", "C2") is None


def test_the_watch_is_a_fail_under_aci_323(new_job):
    job = import_samples(new_job(rules="aci323"), KINDS)
    assert pull_of(job, "L2", "S2").check("elongation").verdict.word == "fail"
