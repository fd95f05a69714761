import math

import pytest

from fieldkit.errors import InputError
from fieldkit.rules.check import Check, Verdict, exceeds, worst
from fieldkit.rules.settings import parse_settings
from fieldkit.schema.parsing import ParseOptions
from tests.review import work


def test_verdicts_run_from_best_to_worst_and_nothing_checked_is_no_pass():
    assert [verdict.word for verdict in sorted(Verdict)] == ["pass", "watch", "incomplete", "fail"]
    assert worst([]) == Verdict.INCOMPLETE
    assert worst(Check("", verdict, "") for verdict in Verdict) == Verdict.FAIL


def test_on_a_limit_is_within_it_and_not_a_number_is_beyond_it():
    assert [exceeds(value, 0.3) for value in (0.1 + 0.2, 0.300001, math.nan)] == [False, True, True]


def test_an_override_replaces_the_limit_and_cites_the_specification(job):
    work.override(job, "water cement", "0.40")
    work.grout(work.girder(job), water="81")
    (check,) = (check for check in work.duct(job).checks if check.id == "water_cement")
    assert (check.verdict.word, check.limit) == ("fail", 0.4)
    assert check.clause == "project specification: Spec 5.2"


@pytest.mark.parametrize(
    ("limit", "typed", "value"),
    [
        ("grout temperature", "86", 30),
        ("member temperature", "23", -5),
        ("duct clearance", "3/8", 9.525),
        ("strength floor single", "20 MPa", 20),
        ("effective fpu", "0.6", 0.6),  # BNBC has none.
        ("transfer tension", "0", 0),
    ],
)
def test_an_override_is_typed_in_the_projects_units(new_job, limit, typed, value):
    job = new_job(units="us")
    work.override(job, limit, typed)
    assert job.rules.limit(limit.replace(" ", "_")).value == pytest.approx(value)


def test_voiding_an_override_brings_back_the_code(job):
    work.void(job, work.override(job, "broken steel", "1"))
    assert job.rules.limit("broken_steel") == (2, "BNBC 9.5.2.5.5 [2020: 9.20.7.4]")


@pytest.mark.parametrize(
    ("limit", "typed"),
    [
        ("jacking fpu", "80"),
        ("transfer compression ends", "70"),
        ("transfer compression pretensioned", "0"),
        ("water cement", "45"),
        ("water cement", "0"),
        ("broken steel", "-1"),
        ("strength floor waiver", "100"),
        ("large cylinders per test", "1.5"),
        ("grout temperature", "30 mm"),
    ],
)
def test_an_impossible_override_is_refused(job, limit, typed):
    with pytest.raises(InputError) as error:
        work.override(job, limit, typed)
    assert error.value.faults[0].field == "value"


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"grout_cube_strength": "17"}, "grout_cube_age"),
        ({"least_flow_time": "30", "most_flow_time": "11"}, "least_flow_time"),
        ({"cube_factor": "1.25"}, "cube_factor"),
        ({"ram_steps": "100"}, "ram_steps"),
        ({"rules": "eurocode"}, "rules"),
    ],
)
def test_impossible_settings_are_refused(typed, field):
    with pytest.raises(InputError) as error:
        parse_settings(typed, ParseOptions())
    assert error.value.faults[0].field == field


def test_an_emptied_setting_is_not_checked_but_a_needed_one_takes_its_default(job):
    work.set_settings(job, grout_peak_pressure="", force_tolerance="")
    work.grout(work.girder(job), peak_pressure="3")
    (peak,) = (check for check in work.duct(job).checks if check.id == "peak_pressure")
    assert peak.message.startswith("Not checked") and not peak.verdict
    assert (job.rules.settings.force_tolerance, job.rules.settings.days_to_grout) == (5, 14)
