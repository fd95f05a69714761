"""The stock's order, filter, costs and dates, and what is done for many structures at once."""

from datetime import date, timedelta

import pytest

from fieldkit.changes.stock_work import evaluate_clean
from fieldkit.maintenance.standing import end_of_next_month
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages import stock_costs
from fieldkit.pages.dashboard import Dashboard
from fieldkit.pages.reports import report, status_table
from fieldkit.pages.stock import due_table, read_stock
from fieldkit.pages.stock_filter import StockFilter
from fieldkit.project import status
from fieldkit.project.job import Job
from fieldkit.units.dates import today
from tests.maintenance.upkeep import act, crack, inspect, repair, structure
from tests.store.helpers import copy_of, correct, one, void
from tests.support import add, import_text

FINDINGS = "structure,date,kind,finding,location,severity,estimated cost,crack width,hazard\n"


def ago(days):
    return str(today() - timedelta(days))


def ranked(job):
    return [entry["structure"] for entry in report(job, "stock")]


def test_each_reason_outranks_all_that_follow_it(job):
    plans = "structure,category,routine interval,crack width threshold\n"
    plans += "".join(f"S{n},{category},12,0.3\n" for n, category in enumerate("CCACBBCCC", 1))
    import_text(job, "structures", plans)
    rows = [
        f"S9,{ago(9)},routine,spalling,path,minor,,,yes",
        f"S8,{ago(9)},routine,rust stain,web,critical,,,",
        f"S7,{ago(9)},routine,crack,web,moderate,,0.4,",
        f"S3,{ago(9)},routine,crack,web,moderate,,0.2,",
        f"S6,{ago(400)},routine,none,,,,,",
        f"S5,{ago(9)},routine,none,,,,,",
        f"S4,{ago(900)},routine,none,,,,,",
        f"S2,{ago(9)},routine,leakage,joint,,,,",
        f"S1,{ago(9)},routine,none,,,,,",
    ]
    import_text(job, "inspections", FINDINGS + "\n".join(rows))
    assert ranked(job) == "S9 S8 S7 S3 S6 S5 S4 S2 S1".split()
    assert [entry["reason"] for entry in report(job, "stock")[:3]] == [
        "1 hazard, 1 minor defect, category C",
        "1 critical defect, category C",
        "1 moderate defect, 1 past threshold, category C",
    ]


def test_a_structures_entry(job):
    structure(job, routine_interval="12")
    crack(job, "routine", "2021-01-10", severity="critical", estimated_cost="900")
    for day, cost in (("2021-01-10", "40"), ("2021-02-10", "50")):
        inspect(job, "routine", day, finding="leakage", severity="minor", estimated_cost=cost)
    inspect(job, "routine", "2021-03-01", checklist="cracks: skipped")
    keys = "rank hazards worst_severity open_defects estimated_cost last_inspection next_inspection"

    def entry():
        return [report(job, "stock")[0][key] for key in keys.split()]

    assert entry() == [1, 0, "critical", 2, 950, "2021-02-10", "2022-02-10"]
    repair(job)
    assert entry() == [1, 0, "minor", 1, 50, "2021-02-10", "2021-04-10"]


def test_a_voided_structure_is_gone_and_a_removed_one_comes_last(job):
    structure(job)
    act(job, "removal", plan="Demolish", started="2021-01-01", finished="2021-02-01")
    structure(job, "Culvert", category="C")
    void(job, add(job, "structures", structure="Slip"))
    assert ranked(job) == ["Culvert", "Bridge"]


@pytest.fixture
def roads(job):
    text = """structure,road,chainage,routine interval,zone,Flood
Mill,N1,10.5,12,North East,0
Ford,N1,9,12,North,0
Lock,N102,1,12,South,1
Quay,Route 1,2,12,South,0
Weir,Route 10,2,12,South,0
Dock,N2,5,12,South,0"""
    import_text(job, "structures", text)
    rows = [
        f"Mill,{ago(350)},routine,crack,web,severe,900,,",
        f"Mill,{ago(350)},routine,leakage,joint,minor,,,",
        f"Ford,{ago(500)},routine,spalling,pier,minor,60,,",
        f"Lock,{ago(360)},routine,spalling,pier,,7,,",
        f"Dock,{ago(380)},routine,none,,,,,",
        f"Quay,{ago(200)},routine,none,,,,,",
    ]
    import_text(job, "inspections", FINDINGS + "\n".join(rows))
    return read_stock(job)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("n1", "Ford Mill"),
        ("n10", "Lock"),
        ("road:n", "Dock Ford Lock Mill"),
        ("Route 1", "Quay"),
        ("route 1, south", "Quay"),
        ("north", "Ford Mill"),
        ("zone:north", "Ford"),
        ("Zone: north east", "Mill"),
        ("south pier", "Lock"),
        ("flood", ""),
        ("flood:1", "Lock"),
        ("severity:minor", "Ford"),
        ("n1 due:soon", "Ford Mill"),
        ("[/x] (", ""),
    ],
)
def test_the_filter(roads, typed, expected):
    places = StockFilter(today(), roads).select(typed)
    assert sorted(roads[at].name for at in places) == expected.split()


def test_next_months_inspections_run_along_each_road(roads):
    assert [row[2] for row in due_table(roads, today()).rows] == ["Ford", "Mill", "Dock", "Lock"]
    assert end_of_next_month(date(2023, 12, 31)) == date(2024, 1, 31)
    assert end_of_next_month(date(2024, 1, 1)) == date(2024, 2, 29)


def test_the_cost_of_what_is_open(roads):
    told = "4 open defects on 3 structures, estimated at 967, besides 1 not costed."
    assert stock_costs.describe_cost(roads).text == told
    assert stock_costs.cost_by_severity(roads).rows == [
        ["severe", 1, 1, None, "900"],
        ["minor", 2, 2, 1, "60"],
        ["not rated", 1, 1, None, "7"],
    ]
    assert stock_costs.cost_by_particular(roads, "road").rows == [
        ["N1", 2, 3, 1, "960"],
        ["N102", 1, 1, None, "7"],
    ]
    assert not stock_costs.cost_by_severity([]).rows


def test_only_clean_inspections_are_evaluated_in_one_step(job):
    unclean = {
        "Cracked": {"finding": "crack"},
        "Remarked": {"notes": "Three strands have rusted through"},
        "Hollow": {"tapping": "hollow"},
        "Unseen": {"checklist": "cracks: clear; scour: skipped"},
        "Undescribed": {"checklist": "cracks: found"},
        "Known": {},
    }
    for name, typed in {"Clean": {}, "Ticked": {"checklist": "cracks: clear"}, **unclean}.items():
        inspect(structure(job, name), "routine", "2021-01-10", structure=name, **typed)
    inspect(job, "initial", "2020-01-15", structure="Known", finding="spalling")
    assert evaluate_clean(job, job.structure_names(), "Clean", "2021-01-09", "Engineer") == 0
    assert evaluate_clean(job, job.structure_names(), "Clean", "2021-01-11", "Engineer") == 2
    waiting = {item.structure for item in status.status(job) if item.id == "evaluation_pending"}
    assert waiting == unclean.keys()


@pytest.fixture
def thirty(job):
    rows = "".join(f"B{n},1985\n" for n in range(30))
    import_text(job, "structures", "structure,completed\n" + rows)
    return job


def tasks_of(job):
    board = Dashboard()
    steps = len(list(board.gather(job)))
    return [(task.item.subject, task.headline, task.size) for task in board.tasks], steps


def test_what_a_whole_register_lacks_is_one_line(thirty):
    import_text(thirty, "inspections", FINDINGS + f"B7,{ago(9)},routine,rust stain,G2,critical,,,")
    assert tasks_of(thirty)[0] == [
        ("B7", "severe or critical defect", 1),
        ("30 structures", "maintenance plan to set", 30),
        ("30 structures", "initial inspection", 30),
        ("B7", "inspection to evaluate", 1),
    ]
    items = status.status(thirty)
    assert (len(items), len(status_table(items).rows)) == (62, 4)


def test_the_home_screen_is_recalled_until_the_file_changes(thirty):
    first, _ = tasks_of(thirty)
    assert tasks_of(thirty) == (first, 0)
    with copy_of(thirty, "other") as other:
        add(other, "structures", structure="New")
    thirty.close()
    other.path.replace(thirty.path)
    with Job.open(thirty.path) as swapped:
        assert tasks_of(swapped)[0][0] == ("31 structures", "maintenance plan to set", 31)


def test_only_the_structures_that_changed_are_judged_again(thirty, monkeypatch):
    status.status(thirty)
    inspect(thirty, "routine", ago(1), structure="B3")
    add(thirty, "incidents", incident="flood", date=ago(1), structures="B5, B6")
    judged = []
    begin = StructureFile.__init__
    monkeypatch.setattr(
        StructureFile, "__init__", lambda *given: judged.append(given[1]) or begin(*given)
    )
    items = status.status(thirty)
    assert judged == ["b3", "b5", "b6"]
    assert [one.structure for one in items if one.id.startswith("extraordinary")] == ["B5", "B6"]


def test_the_cache_agrees_with_fresh_judging_on_any_day_and_after_any_change(job, monkeypatch):
    def check_each_day():
        for day in (date(2020, 12, 10) + timedelta(days) for days in range(0, 130)):
            monkeypatch.setattr(status, "today", lambda day=day: day)
            fresh = status.gather_items(job, day, afresh_under=job.rules)
            assert status.status(job) == status.sort_worst_first(i for b in fresh for i in b.items)

    crack(structure(job, routine_interval="12"), "initial", "2020-01-15", severity="severe")
    repair(job)
    flood = add(job, "incidents", incident="flood", date="2020-06-01", structures="Bridge")
    check_each_day()
    void(job, flood)
    correct(job, one(job, "structures"), structure="Viaduct")
    check_each_day()
