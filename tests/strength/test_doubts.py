"""Evidence of strength that looks sound and is not."""

from datetime import datetime, timedelta

import pytest

from fieldkit.members.records import Member
from fieldkit.strength.evidence import StrengthEvidence
from fieldkit.units import dimensions as d
from fieldkit.units.quantities import parse_quantity
from tests.review import work
from tests.review.work import break_specimens, member
from tests.support import add, import_text


def evidence(job, **bed):
    own = job.review("G1").file.member
    return StrengthEvidence(
        own, job.store, job.rules, lambda test, _: [test], holder=Member(member="Bed", **bed)
    )


@pytest.mark.parametrize(
    ("results", "verdict"),
    [
        (("27", "37"), "watch"),  # 15.6% from the mean of 32.
        (("27.2", "36.8"), "pass"),  # 15% exactly.
        (("30", "50"), "pass"),  # Wide apart, but neither is weak.
        (("20", "36"), "fail"),
    ],
)
def test_a_wide_spread_is_a_watch_while_a_specimen_is_weak(job, results, verdict):
    member(job)
    break_specimens(job, *results)
    assert evidence(job).check([]).verdict.word == verdict


@pytest.mark.parametrize(
    ("own", "bed", "needed"), [(None, 35, 35), ("30", 35, 35), ("40", 35, 40), ("30", None, 30)]
)
def test_the_higher_of_a_beds_strength_and_its_members_governs(job, own, bed, needed):
    member(job, specified_transfer_strength=own)
    break_specimens(job, "33", "33")
    check = evidence(job, specified_transfer_strength=bed).check([])
    assert (check.limit, check.verdict.word) == (needed, "fail" if needed > 33 else "pass")


@pytest.mark.parametrize(("cubes", "verdict"), [("33", "fail"), ("45", "watch")])
def test_a_members_cubes_do_not_prove_its_beds_cylinder_strength(job, cubes, verdict):
    member(job, specified_transfer_strength=None, specified_cube_strength="30")
    break_specimens(job, *[cubes] * 3, specimen="cube 150")
    assert evidence(job, specified_transfer_strength=38).check([]).verdict.word == verdict


def test_each_weak_test_after_the_stressing_fails_whatever_follows_it(job):
    member(job)
    for day, result in (("05", "20"), ("09", "33"), ("12", "24"), ("14", "36")):
        break_specimens(job, result, result, date=f"2026-03-{day}")
    break_specimens(job, "10", "10", date="2026-03-13", curing="lab")
    (check,) = evidence(job).later_checks([], work.PULLED)
    assert (check.value, check.limit, check.verdict.word) == (24, 30, "fail")


def logged(job, degrees, minutes=60):
    points = [{"maturity": "100", "strength": "10"}, {"maturity": "4000", "strength": "50"}]
    add(job, "concretes", concrete="C45", datum_temperature="0", points=points)
    member(job, concrete="C45")
    start = datetime(2026, 3, 1, 9, 1)
    rows = (f"G1,{start + timedelta(minutes=minutes * n)},{one}" for n, one in enumerate(degrees))
    import_text(job, "temperatures", "\n".join(["member,date,temperature", *rows]))
    return evidence(job)


@pytest.mark.parametrize(
    ("degrees", "earned"),
    [
        ([10, 10, 10, 85, 85, 85, 85, 10, 10], 30),
        ([10, 10, 70, 71, 69, 70, 72, 10, 10], 20),  # Time alone does not make a leap believable.
        ([10, 10, 60, 10, 10], 20),
        ([70, 70, 70, 10, 10, 10], 20),
        ([60, 60, 85, 85, 60, 60], 120),
        ([20, 21, -40, -40, 20, 20], 40.5),
        ([85, 85, 85], 0),
    ],
)
def test_a_faulty_probe_earns_no_maturity_and_is_a_watch(job, degrees, earned):
    found = logged(job, degrees)
    assert found.estimates[-1].maturity == pytest.approx(earned)
    assert [check.verdict.word for check in found.log_checks()] == ["watch"]


@pytest.mark.parametrize(
    ("degrees", "minutes"),
    [([15, 15, 48, 80, 80, 80, 80, 50, 20], 60), ([15, 70, 70, 20], 180), ([2, 24, 25, 24], 1)],
)
def test_steam_curing_and_placing_the_probe_are_no_fault(job, degrees, minutes):
    assert logged(job, degrees, minutes).log_checks() == []


def test_of_two_probes_the_colder_counts(job):
    logged(job, [20, 20, 20])
    rows = (f"G1,2026-03-01 {hour}:01,65" for hour in ("09", "10", "11"))
    import_text(job, "temperatures", "\n".join(["member,date,temperature", *rows]))
    assert evidence(job).estimates[-1].maturity == pytest.approx(40)
    assert evidence(job).log_checks() == []


@pytest.mark.parametrize(
    "text", ["1200 °C-Hrs", "2160 °F-Hrs", "2160 deg F hours", "50 °C·days", "90 °F-days", "1200"]
)
def test_maturity_is_a_span_of_temperature(text):
    assert parse_quantity(text, d.MATURITY, "us") == pytest.approx(1200)


def test_a_change_of_temperature_has_no_offset():
    assert parse_quantity("72 °F", d.TEMPERATURE_CHANGE) == pytest.approx(40)
