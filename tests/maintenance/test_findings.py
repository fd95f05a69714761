"""No finding is hidden by another, by an earlier decision, or by a missing threshold."""

import pytest

from fieldkit.maintenance.records import EvaluatedFindings
from fieldkit.project.judging import checks_of
from tests.maintenance.upkeep import act, crack, due, evaluate, inspect, structure
from tests.review.work import correct, items, stored
from tests.support import add, import_text

SEEN, TODAY = "2021-02-01", "2021-06-01"


@pytest.mark.parametrize("hours", [("09:00", "10:00"), ("10:00", "09:00"), ("", "")])
def test_the_worst_reading_of_a_day_governs(job, hours):
    structure(job, crack_width_threshold="0.3")
    crack(job, "routine", f"{SEEN} {hours[0]}", "0.7")
    crack(job, "routine", f"{SEEN} {hours[1]}", "0.1", gone="yes")
    (item,) = items(job, TODAY, "threshold_passed")
    assert "0.7 mm" in item.message and item.prefill["defects"] == "crack at web"


@pytest.mark.parametrize(("worse", "bad"), [("rising", "12"), ("falling", "8")])
def test_of_a_series_readings_at_one_time_the_worst_governs(job, worse, bad):
    structure(job)
    add(job, "series", structure="Bridge", series="Sag", threshold="10", worse=worse)
    for value in ("10", bad, "10", "10"):
        add(job, "monitoring", structure="Bridge", series="Sag", date=SEEN, value=value)
    assert "threshold_passed" in due(job, TODAY)


def test_a_defect_at_the_initial_inspection_awaits_evaluation(job):
    structure(job)
    assert due(job, TODAY) == {}
    inspect(job, "initial", "2020-01-15", finding="construction defect", location="duct")
    assert list(due(job, TODAY)) == ["evaluation_pending"]
    evaluate(job, "2020-01-15")
    assert due(job, TODAY) == {}


def test_a_finding_after_a_removal_shows_that_the_structure_stands(job):
    structure(job)
    act(job, "removal", plan="Take it down", started="2020-05-01", finished="2020-05-02")
    assert due(job, TODAY) == {}
    crack(job, "routine", SEEN, hazard="yes")
    assert "immediate_action" in due(job, TODAY)


def test_a_width_with_no_threshold_is_listed_and_asks_for_one(job):
    finding = crack(structure(job), "routine", SEEN, "3", crack_length="2")
    (item,) = items(job, TODAY, "threshold_missing")
    assert "3 mm" in item.message
    assert (item.remedy, item.prefill["crack_width_threshold"]) == ("structures", "")
    assert [check.verdict.word for check in checks_of(job, finding)] == ["watch"]
    import_text(job, "structures", "structure,crack width threshold\nBridge,0.3")
    assert set(due(job, TODAY)) == {"threshold_passed", "evaluation_pending"}


def evaluated_crack(job, decision="none"):
    structure(job, crack_width_threshold="1")
    return crack(job, "routine", SEEN, "0.2", rust="slight"), evaluate(job, SEEN, decision)


@pytest.mark.parametrize(
    ("typed", "reopens"),
    [
        ({"crack_width": "0.4"}, True),
        ({"rust": "severe"}, True),
        ({"hazard": "yes"}, True),
        ({"tests": "Cores show chloride"}, True),
        ({"crack_width": "0.1"}, False),
        ({"notes": "North face"}, False),
    ],
)
def test_only_a_correction_for_the_worse_reopens_an_evaluation(job, typed, reopens):
    finding, _ = evaluated_crack(job)
    correct(job, finding, **typed)
    assert ("evaluation_pending" in due(job, TODAY)) == reopens


def test_a_new_finding_reopens_an_evaluation_until_a_new_one_is_made(job):
    _, evaluation = evaluated_crack(job, "remedial")
    inspect(job, "routine", SEEN, location="deck")
    assert list(due(job, TODAY)) == ["remedial_action_due"]
    inspect(job, "routine", SEEN, finding="spalling", location="pier")
    correct(job, evaluation, reason="Reworded")
    assert set(due(job, TODAY)) == {"evaluation_pending", "remedial_action_due"}
    evaluate(job, SEEN, "remedial")
    assert list(due(job, TODAY)) == ["remedial_action_due"]


def test_an_imported_evaluation_has_one_id_whatever_it_saw(new_job):
    sheet = f"structure,inspected,decision,reason,date,by\nBridge,{SEEN},none,Seen,{SEEN},Engineer"
    jobs = [structure(new_job()) for _ in range(2)]
    for job, width in zip(jobs, ("0.1", "0.2"), strict=True):
        crack(job, "routine", SEEN, width)
        import_text(job, "evaluations", sheet)
    assert len({stored(job, "evaluations")[0].id for job in jobs}) == 1
    crack(job, "routine", SEEN, "0.5")
    import_text(job, "evaluations", sheet)
    assert "evaluation_pending" in due(job, TODAY)


def test_an_evaluation_with_no_note_counts_until_a_finding_is_added(job, new_job):
    """A format 1 file has evaluations and no notes."""
    evaluated_crack(job)
    old = new_job()
    kinds = ("structures", "inspections", "evaluations")
    old.store.append([record for kind in kinds for record in stored(job, kind)], old.user)
    assert not old.store.load(EvaluatedFindings) and due(old, TODAY) == {}
    inspect(old, "routine", SEEN, finding="spalling", location="pier")
    assert list(due(old, TODAY)) == ["evaluation_pending"]
