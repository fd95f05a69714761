from datetime import date, timedelta

import pytest

from tests.maintenance.upkeep import act, crack, due, evaluate, inspect, repair, structure
from tests.review import work
from tests.review.work import items
from tests.support import add


def test_samples(samples):
    def listed(name, day="2026-11-10"):
        return {item.id: item.due for item in items(samples, day) if item.subject.startswith(name)}

    assert set(listed("River Bridge")) == {
        "evaluation_pending",
        "immediate_action",
        "threshold_missing",
    }
    assert listed("Depot") == {"initial_inspection_due": date(2026, 6, 1)}
    assert listed("River Bridge", "2027-04-02")["routine_inspection_due"] == date(2027, 5, 2)


@pytest.mark.parametrize(
    ("last", "interval", "expected"),
    [
        ("2023-01-31", "1", "2023-02-28"),
        ("2024-01-31", "1", "2024-02-29"),
        ("2023-08-31", "6", "2024-02-29"),
        ("2024-02-29", "12", "2025-02-28"),
        ("2024-02-29", "4 years", "2028-02-29"),
        ("2024-03-31", "1", "2024-04-30"),
        ("2024-12-31", "2", "2025-02-28"),
        ("2096-02-29", "48", "2100-02-28"),
        ("2024-02-20", "0.5", "2024-03-06"),
    ],
)
@pytest.mark.parametrize("kind", ["routine", "regular"])
def test_due_dates_across_month_ends_and_leap_years(job, kind, last, interval, expected):
    structure(job, inspected=last, **{f"{kind}_interval": interval})
    assert due(job, expected) == {f"{kind}_inspection_due": expected}


def test_an_inspection_is_listed_from_thirty_days_before_and_overdue_the_day_after(job):
    structure(job, routine_interval="12")
    days = (str(date(2021, 1, 15) + timedelta(offset)) for offset in (-31, -30, 0, 1))
    assert [[item.urgency.name for item in items(job, day)] for day in days] == [
        [],
        ["DUE"],
        ["DUE"],
        ["OVERDUE"],
    ]


def test_each_kind_counts_from_its_own_last(job):
    structure(job, routine_interval="6", regular_interval="24")
    inspect(job, "routine", "2021-09-30")
    evaluate(job, "2021-09-30")
    assert due(job, "2022-04-01") == {
        "routine_inspection_due": "2022-03-30",
        "regular_inspection_due": "2022-01-15",
    }


@pytest.mark.parametrize(
    ("category", "lacking"),
    [
        ("A", ["routine_interval", "regular_interval"]),
        ("corrective", ["routine_interval", "regular_interval"]),
        ("C", ["routine_interval"]),
        ("D", []),
        (None, ["category"]),
    ],
)
def test_a_category_that_needs_intervals_and_has_none_is_open(job, category, lacking):
    structure(job, category=category, routine_interval=None, regular_interval=None)
    found = items(job, "2020-02-01", "maintenance_plan_missing")
    assert [name for item in found for name, text in item.prefill.items() if not text] == lacking


def test_category_d_has_only_initial_and_extraordinary_inspections(job):
    structure(job, inspected=None, category="D", routine_interval=None, regular_interval=None)
    assert due(job, "2030-01-01") == {"initial_inspection_due": "2020-01-01"}
    inspect(job, "initial", "2020-01-15")
    add(job, "incidents", incident="flood", date="2025-07-01", structures="Bridge")
    assert due(job, "2030-01-01") == {"extraordinary_inspection_due": "2025-07-01"}


def test_category_d_keeps_to_an_interval_that_its_owner_gives(job):
    structure(job, category="D", routine_interval="6", regular_interval=None)
    assert due(job, "2020-08-01") == {"routine_inspection_due": "2020-07-15"}


def test_a_structure_being_built_awaits_no_inspection(job):
    work.member(job, structure="Bridge")
    assert due(job, "2026-03-20") == {}
    add(job, "structures", structure="Bridge", category="C")
    assert due(job, "2026-03-20") == {"maintenance_plan_missing": None}


def test_one_incident_makes_an_inspection_due_on_each_structure_it_reached(job):
    for name in ("Bridge", "Depot", "Silo"):
        structure(job, name)
    inspect(job, "extraordinary", "2021-05-01 10:00")
    add(
        job, "incidents", incident="earthquake", date="2021-05-01 18:00", structures="Bridge, Depot"
    )

    def waiting(day):
        return [item.subject for item in items(job, day, "extraordinary_inspection_due")]

    assert (waiting("2021-04-30"), waiting("2021-05-02")) == ([], ["Bridge", "Depot"])
    inspect(job, "routine", "2021-05-02", structure="Depot")
    inspect(job, "extraordinary", "2021-05-02")
    assert waiting("2021-05-02") == ["Depot"]


def test_a_crack_from_its_finding_to_the_new_initial_inspection(job):
    def state():
        (defect,) = job.structure("Bridge", date(2021, 6, 1)).defects
        return list(due(job, "2021-06-01")), defect.is_open

    crack(structure(job, crack_width_threshold="1"), "routine", "2021-01-10")
    assert state() == (["evaluation_pending"], True)
    evaluate(job, "2021-01-10", "detailed")
    assert state() == (["detailed_inspection_due"], True)
    (defect,) = job.structure("Bridge").defects
    add(
        job,
        "inspections",
        **defect.prefill,
        inspection="detailed",
        date="2021-02-01",
        crack_width="0.3",
    )
    assert state() == (["evaluation_pending"], True)
    evaluate(job, "2021-02-01", "remedial")
    assert state() == (["remedial_action_due"], True)
    repair(job, started=None, finished=None, tests_passed=None)
    assert state() == (["action_unfinished"], True)
    repair(job)
    assert state() == (["initial_inspection_due"], False)
    inspect(job, "initial", "2021-04-10")
    assert state() == ([], False)
    crack(job, "initial", "2021-04-10")
    assert state() == (["evaluation_pending"], True)


@pytest.mark.parametrize(
    ("kind", "question"),
    [
        ("routine", "detailed"),
        ("regular", "detailed"),
        ("detailed", "remedial"),
        ("extraordinary", "remedial"),
    ],
)
def test_what_each_inspection_awaits(job, kind, question):
    inspect(structure(job), kind, "2021-01-10")
    (item,) = items(job, "2021-01-11")
    assert f"{question} " in item.message.partition("decide")[2]


def test_of_one_days_decisions_the_one_that_asks_for_most_stands(job):
    crack(structure(job, crack_width_threshold="1"), "routine", "2021-01-10")
    for decision in ("none", "detailed", "none"):
        evaluate(job, "2021-01-10", decision)
    assert list(due(job, "2021-01-11")) == ["detailed_inspection_due"]


def test_neither_making_safe_nor_other_work_is_the_remedy_decided_on(job):
    inspect(structure(job), "initial", "2020-01-15", finding="spalling")
    crack(job, "detailed", "2021-01-10")
    evaluate(job, "2021-01-10", "remedial")
    act(job, "emergency action", "Fence", plan="Fence", started="2021-01-10")
    repair(job, defects="spalling")
    assert "remedial_action_due" in due(job, "2021-06-01")


@pytest.mark.parametrize("category", "ABCD")
def test_a_hazard_demands_action_at_once_in_every_category(job, category):
    crack(structure(job, category=category), "routine", "2021-01-10", hazard="yes")
    evaluate(job, "2021-01-10")
    crack(job, "routine", "2021-02-10", hazard="no")
    first = items(job, "2021-03-01")[0]
    assert (first.id, first.urgency.name, first.due) == (
        "immediate_action",
        "DANGER",
        date(2021, 1, 10),
    )


@pytest.mark.parametrize(
    ("measure", "typed", "safe"),
    [
        ("emergency action", {}, True),
        ("emergency action", {"defects": None}, True),
        ("emergency action", {"started": None}, False),
        ("emergency action", {"started": "2021-01-09"}, False),
        ("emergency action", {"started": "2021-06-01"}, False),
        ("usage restriction", {}, True),
        ("usage restriction", {"defects": None}, False),
        ("usage restriction", {"finished": "2021-02-01"}, False),
        ("intensified inspection", {}, False),
    ],
)
def test_what_answers_a_hazard(job, measure, typed, safe):
    crack(structure(job), "routine", "2021-01-10", hazard="yes")
    act(
        job,
        measure,
        **{"defects": "crack at web", "plan": "Close the path", "started": "2021-01-10"} | typed,
    )
    assert ("immediate_action" not in due(job, "2021-03-01")) == safe


@pytest.mark.parametrize(
    "typed",
    [
        {"planned": None},
        {"planned": "2021-04-02"},
        {"method": None},
        {"materials": None},
        {"tests_planned": None},
    ],
)
def test_work_begun_without_a_plan_stays_flagged_until_it_is_accepted(job, typed):
    crack(structure(job), "initial", "2020-01-15")
    evaluate(job, "2020-01-15")
    repair(job, **typed)
    inspect(job, "initial", "2021-04-11")
    assert list(due(job, "2021-06-01")) == ["action_plan"]
    act(job, "repair", plan_accepted="The engineer: the cores were sound.")
    assert due(job, "2021-06-01") == {}


def test_strengthening_needs_its_investigation_and_calculations(job):
    plan = {"method": "external prestressing", "materials": "Strand", "tests_planned": "Lift-off"}
    act(structure(job), "strengthening", planned="2021-01-01", started="2021-02-01", **plan)
    (item,) = items(job, "2021-03-01", "action_plan")
    assert "investigation, calculations" in item.message


@pytest.mark.parametrize(
    ("passed", "urgency", "still_open"), [("no", "FAILED", True), (None, "MISSING", False)]
)
def test_quality_tests(job, passed, urgency, still_open):
    crack(structure(job), "initial", "2020-01-15")
    repair(job, tests_passed=passed)
    (item,) = items(job, "2021-06-01", "action_quality_tests")
    assert (item.urgency.name, job.structure("Bridge").defects[0].is_open) == (urgency, still_open)


def test_an_action_is_seen_as_it_stood_on_the_day(job):
    crack(structure(job, crack_width_threshold="1"), "initial", "2020-01-15")
    evaluate(job, "2020-01-15")
    repair(job)
    told = [
        [item.message for item in items(job, f"2021-{day}")] for day in ("02-01", "03-15", "04-05")
    ]
    assert told == [[], ["Work: Not begun yet."], ["Work: Not finished yet."]]


def test_intensified_inspection_shortens_the_interval_while_in_force(job):
    structure(job, routine_interval="24")
    act(job, "intensified inspection", interval="3", started="2020-02-01", finished="2020-12-01")
    assert due(job, "2020-06-01") == {"routine_inspection_due": "2020-04-15"}
    assert due(job, "2020-12-01") == {}


def test_nothing_is_due_on_a_structure_that_was_removed(job):
    structure(job, routine_interval="6")
    act(job, "removal", plan="Demolish", started="2021-01-01", finished="2021-02-01")
    assert "routine_inspection_due" in due(job, "2021-01-31")
    assert due(job, "2021-02-01") == {}


@pytest.mark.parametrize(
    ("units", "width", "past"),
    [("si", "0.254", False), ("si", "0.255", True), ("us", "0.010", False), ("us", "0.011", True)],
)
def test_the_owners_threshold(new_job, units, width, past):
    job = structure(new_job(units=units), crack_width_threshold="0.254 mm")
    crack(job, "initial", "2020-01-15", width)
    assert ("threshold_passed" in due(job, "2020-02-01")) == past


def test_a_series_still_past_its_threshold_after_the_work_is_listed_again(job):
    add(
        structure(job),
        "series",
        structure="Bridge",
        series="force",
        threshold="90",
        worse="falling",
    )
    add(job, "monitoring", structure="Bridge", series="force", date="2021-01-01", value="89")
    assert "threshold_passed" in due(job, "2021-02-01")
    repair(job, defects="force")
    assert "threshold_passed" not in due(job, "2021-06-01")
    add(job, "monitoring", structure="Bridge", series="force", date="2021-05-01", value="88")
    assert "threshold_passed" in due(job, "2021-06-01")


@pytest.mark.parametrize(("started", "is_listed"), [("2020-06-01", True), ("2021-01-05", False)])
def test_watching_a_series_answers_only_a_passing_that_came_before(job, started, is_listed):
    add(structure(job), "series", structure="Bridge", series="sag", threshold="20")
    act(job, "intensified inspection", defects="sag", started=started, interval="1")
    for day in ("2021-01-01", "2021-01-20"):
        add(job, "monitoring", structure="Bridge", series="sag", date=day, value="30")
    assert ("threshold_passed" in due(job, "2021-02-01")) == is_listed


@pytest.mark.parametrize(("width", "is_listed"), [("0.9", False), ("0.8", False), ("3", True)])
def test_a_crack_that_grows_under_an_unfinished_repair_is_listed_again(job, width, is_listed):
    crack(structure(job, crack_width_threshold="0.3"), "routine", "2021-01-15", "0.9")
    act(job, "repair", defects="crack at web", started="2021-02-01")
    assert "threshold_passed" not in due(job, "2021-03-01")
    crack(job, "routine", "2021-11-12", width)
    assert ("threshold_passed" in due(job, "2021-12-01")) == is_listed
