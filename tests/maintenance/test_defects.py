"""A defect's identity, severity and cost, and the wrong passes that they close."""

from datetime import date

import pytest

from fieldkit.changes.undo import undo_latest
from fieldkit.maintenance.checklists import list_items
from fieldkit.maintenance.history import timeline
from fieldkit.maintenance.records import Structure
from fieldkit.maintenance.severity import explain_severity
from fieldkit.store.entries import Entry
from tests.maintenance.upkeep import act, crack, due, evaluate, inspect, repair, structure
from tests.review.work import correct, items, stored
from tests.store.helpers import set_setting
from tests.support import add, import_text

SEEN, LATER, TODAY = "2021-02-01", "2021-03-01", "2021-06-01"
ALL_SKIPPED = "cracks: skipped; spalling: Skipped"


def messages(job, id):
    return [item.message for item in items(job, TODAY, id)]


def spall(job, day=SEEN, **typed):
    return inspect(job, "routine", day, **{"finding": "spalling", "location": "pier"} | typed)


@pytest.mark.parametrize("field", ["member", "element"])
@pytest.mark.parametrize("label", ["", "D1"])
def test_a_narrow_crack_in_one_girder_hides_no_wide_one_in_another(job, field, label):
    structure(job, crack_width_threshold="0.3")
    crack(job, "routine", SEEN, "0.9", defect=label, **{field: "G1"})
    crack(job, "routine", LATER, "0.1", defect=label, **{field: "G2"})
    (told,) = messages(job, "threshold_passed")
    assert "crack at web (G1): 0.9 mm" in told


def test_a_label_may_leave_out_its_member_if_only_one_fits(job):
    crack(structure(job), "routine", SEEN, defect="D1", member="G1")
    inspect(job, "routine", LATER, finding="crack", defect="D1", element="girder")
    inspect(job, "routine", LATER, finding="crack", defect="D1", member="G1", element="girder")
    (defect,) = job.structure("Bridge").defects
    assert defect.description == "D1: crack at web (G1 girder)"


def test_a_repair_closes_only_the_girder_that_it_can_mean(job):
    def still_open():
        return [one.name for one in job.structure("Bridge").open_defects]

    crack(structure(job), "routine", SEEN, member="G1")
    crack(job, "routine", SEEN, member="G2")
    header = "structure,name,kind,defects,started,finished\n"
    result = import_text(job, "actions", f"{header}Bridge,Seal,repair,crack at web,{LATER},{LATER}")
    assert "answers none" in result.notes[-1] and len(still_open()) == 2
    repair(job, defects="crack at web (G2)")
    assert still_open() == ["crack at web (G1)"]


def test_an_old_repair_keeps_its_defect_when_another_girder_cracks(job):
    crack(structure(job), "routine", SEEN, member="G1")
    repair(job)
    crack(job, "routine", "2021-05-01", member="G2")
    assert [one.is_open for one in job.structure("Bridge").defects] == [False, True]


def test_a_label_never_stands_without_its_finding_and_place(job):
    structure(job, crack_width_threshold="0.1")
    crack(job, "routine", SEEN, defect="D10", hazard="yes", severity="severe")
    inspect(job, "routine", LATER, finding="crack", defect="D10", crack_width="0.3")
    told = [item.message for item in items(job, TODAY)]
    repair(job, defects="D10")
    told += [row[-1] for row in timeline(job.structure("Bridge"), ()).rows]
    labelled = [text for text in told if "D10" in text]
    assert len(labelled) == 8 and all("D10: crack at web" in text for text in labelled)


def two_hazards(job):
    spall(structure(job), hazard="yes")
    inspect(job, "routine", SEEN, finding="other", location="railing", hazard="yes")


def barrier(job, name, started, defects=None):
    act(job, "emergency action", name, plan="Fence it", started=started, defects=defects)


def test_one_barrier_answers_neither_of_two_hazards(job):
    two_hazards(job)
    barrier(job, "Barrier", SEEN)
    assert len(messages(job, "immediate_action")) == 2
    barrier(job, "Net", LATER, "spalling at pier")
    assert len(messages(job, "immediate_action")) == 1


@pytest.mark.parametrize(("started", "left"), [(SEEN, 1), (LATER, 0)])
def test_a_barrier_answers_the_only_hazard_that_is_left(job, started, left):
    two_hazards(job)
    barrier(job, "Net", SEEN, "spalling at pier")
    barrier(job, "Barrier", started)
    assert len(messages(job, "immediate_action")) == left


def test_a_later_hazard_does_not_reopen_one_that_was_answered(job):
    spall(structure(job), hazard="yes")
    barrier(job, "Barrier", SEEN)
    spall(job, LATER, location="deck", hazard="yes")
    (told,) = messages(job, "immediate_action")
    assert "deck" in told


@pytest.mark.parametrize(
    ("severity", "is_listed"),
    [("minor", False), ("moderate", False), ("severe", True), ("Critical", True), ("high", True)],
)
def test_a_severe_defect_is_listed_until_an_action_names_it(job, severity, is_listed):
    spall(structure(job), severity=severity)
    evaluate(job, SEEN)
    act(job, "functional improvement", "Paint", planned=LATER)
    assert bool(messages(job, "severe_defect")) == is_listed
    act(job, "repair", defects="spalling at pier", planned=LATER)
    assert not messages(job, "severe_defect")


def test_a_severe_defect_found_again_after_its_repair_is_listed_again(job):
    spall(structure(job), severity="severe")
    repair(job, defects="spalling at pier")
    spall(job, "2021-05-01")
    assert not messages(job, "severe_defect")
    spall(job, "2021-05-02", severity="critical")
    assert "rated critical" in messages(job, "severe_defect")[0]


def test_a_rating_and_a_cost_stand_until_others_are_given(job):
    spall(structure(job), severity="critical", estimated_cost="Tk 9,000.50")
    spall(job, LATER)
    (defect,) = job.structure("Bridge").defects
    assert (defect.severity, defect.estimated_cost) == ("critical", 9000.5)
    spall(job, "2021-04-01", severity="minor", estimated_cost="400")
    (defect,) = job.structure("Bridge").defects
    assert (defect.severity, defect.estimated_cost) == ("minor", 400)
    assert messages(job, "severe_defect")
    evaluate(job, "2021-04-01")
    assert not messages(job, "severe_defect")


@pytest.mark.parametrize(
    ("finding", "severity", "count"),
    [("", "minor", 1), ("none", "critical", 1), ("none", "low", 0), ("none", "nil", 0)],
)
def test_a_rating_with_no_finding_is_not_lost(job, finding, severity, count):
    spall(structure(job), finding=finding, severity=severity)
    assert [one.name for one in job.structure("Bridge").open_defects] == ["defect at pier"] * count


def test_a_worse_rating_reopens_the_evaluation(job):
    finding = spall(structure(job))
    evaluate(job, SEEN)
    correct(job, finding, severity="moderate")
    assert "evaluation_pending" in due(job, TODAY)


def test_a_file_with_its_own_words_for_severity_and_cost_still_goes_in(job):
    text = f"structure,date,kind,finding,severity,estimated cost\nBridge,{SEEN},routine,crack,4,TBD"
    assert "no cost" in import_text(structure(job), "inspections", text).notes[-1]
    assert '"4" is not one of' in messages(job, "severity_unknown")[0]


def test_a_file_that_gains_severities_fills_in_its_findings(job):
    def sheet(columns="", first="", second=""):
        row = f"Bridge,{SEEN},routine,crack"
        text = f"structure,date,kind,finding{columns}\n{row}{first}\n{row}{second}"
        result = import_text(job, "inspections", text)
        return result.added, result.revised, result.skipped

    structure(job, inspected=None)
    rated = (",element,severity", ",G1,critical", ",G2,minor")
    counts = [sheet(), sheet(*rated), sheet(*rated), sheet()]
    assert counts == [(2, 0, 0), (0, 2, 0), (0, 0, 2), (0, 0, 2)]
    assert sheet(",element,severity", ",G3,severe", ",G4,minor") == (2, 0, 0)
    assert len(stored(job, "inspections")) == 4 and len(messages(job, "severe_defect")) == 2


def test_undoing_a_severe_defect_says_so(job):
    text = f"structure,date,kind,finding,severity\nBridge,{SEEN},routine,crack,critical"
    import_text(structure(job), "inspections", text)
    assert "rated critical" in undo_latest(job, "Wrong file").fails[0]


def test_the_owner_may_replace_the_guide(job):
    set_setting(job, severe_means="Close a lane.")
    assert explain_severity("severe", job.rules.settings) == "Close a lane."
    assert "Watch it" in explain_severity("minor", job.rules.settings)


@pytest.mark.parametrize("finding", ["none", ""])
def test_a_visit_with_every_item_skipped_is_no_inspection(job, finding):
    structure(job, routine_interval="12")
    add(job, "incidents", incident="flood", date=SEEN, structures="Bridge")
    for kind in ("routine", "extraordinary"):
        inspect(job, kind, SEEN, finding=finding, checklist=ALL_SKIPPED)
    expected = {"routine_inspection_due": "2021-01-15", "extraordinary_inspection_due": SEEN}
    assert due(job, TODAY) == expected
    assert "Not an inspection" in timeline(job.structure("Bridge"), ()).rows[-1][-1]


def test_one_item_looked_at_makes_an_inspection(job):
    structure(job, routine_interval="12")
    inspect(job, "routine", SEEN, checklist="cracks: clear; spalling: skipped")
    assert list(due(job, TODAY)) == ["evaluation_pending"]


def test_a_part_that_was_found_needs_its_own_finding(job):
    inspect(structure(job), "routine", SEEN, finding="", checklist="bearings: found")
    spall(job)
    assert "bearings, not yet described" in messages(job, "finding_undescribed")[0]
    spall(job, element="bearing")
    assert not messages(job, "finding_undescribed")


@pytest.mark.parametrize(
    ("type", "last"),
    [
        ("", "bearings joints drains railings scour anchorages"),
        ("PC Girder Bridge", "bearings joints drains railings scour anchorages"),
        ("Box Culvert", "bearings joints drains railings scour"),
        ("post-tensioned building", "anchorages"),
    ],
)
def test_the_checklist_has_the_parts_that_the_structure_has(type, last):
    assert list_items("routine", Structure(type=type), has_members=False)[6:] == last.split()


@pytest.mark.parametrize(
    ("completed", "age", "expected"),
    [
        ("2010-02-28", 10, None),
        ("2010-03-01", 10, "2010-03-01"),
        ("2009", 10, None),
        ("2010", 10, "2010-12-31"),
        ("2009", 20, "2009-12-31"),
    ],
)
def test_an_old_structure_has_no_date_for_its_initial_inspection(
    job, monkeypatch, completed, age, expected
):
    monkeypatch.setattr(Entry, "now", lambda by="": Entry("2020-03-01 09:00:00+06:00", "A", by))
    set_setting(job, old_structure_age=age)
    structure(job, completed=completed, inspected=None)
    assert due(job, str(date(2040, 1, 1))) == {"initial_inspection_due": expected}


def test_work_on_an_old_structure_gives_its_initial_inspection_a_date(job):
    crack(structure(job, completed="1985", inspected=None), "routine", SEEN)
    repair(job)
    assert due(job, TODAY)["initial_inspection_due"] == "2021-04-10"


@pytest.mark.parametrize(
    ("finding", "location", "count"),
    [
        ("crack", "pier 2", 2),
        ("crack", "north web, span 2", 2),
        ("leakage", "north joint", 2),
        ("crack", "Span 1, web, north face", 1),
        ("crack", "web, 2.5 m from the bearing", 1),
        ("spalling", "north web", 1),
        ("crack", "", 1),
    ],
)
def test_a_label_used_again_in_another_place_hides_nothing(job, finding, location, count):
    structure(job, crack_width_threshold="0.3")
    first = {"finding": "crack", "location": "north web, span 1", "crack_width": "0.9"}
    inspect(job, "routine", SEEN, defect="D1", **first)
    inspect(
        job, "routine", LATER, defect="D1", finding=finding, location=location, crack_width="0.1"
    )
    assert len({one.name for one in job.structure("Bridge").defects}) == count
    assert len(messages(job, "threshold_passed")) == count - 1


def test_an_action_tells_two_defects_of_one_label_apart_by_their_place(job):
    spall(structure(job), defect="D1", hazard="yes")
    spall(job, defect="D1", location="railing", hazard="yes")
    barrier(job, "Barrier", LATER, "D1")
    assert len(messages(job, "immediate_action")) == 2
    barrier(job, "Net", LATER, "D1 at pier")
    (told,) = messages(job, "immediate_action")
    assert "railing" in told


@pytest.mark.parametrize(("made_good", "count"), [(None, 1), ("Done again, and sound", 0)])
def test_work_that_failed_its_tests_answers_nothing(job, made_good, count):
    structure(job, crack_width_threshold="0.3")
    crack(job, "routine", SEEN, "0.9", hazard="yes", severity="critical")
    repair(job, tests_passed="no", made_good=made_good)
    for id in ("immediate_action", "severe_defect", "threshold_passed"):
        assert len(messages(job, id)) == count


@pytest.mark.parametrize(
    ("measure", "started", "finished", "is_listed"),
    [
        ("intensified inspection", SEEN, None, True),
        ("intensified inspection", LATER, None, False),
        ("usage restriction", LATER, "2021-05-01", True),
        ("repair", SEEN, None, False),
    ],
)
def test_a_watch_on_a_minor_defect_does_not_answer_it_once_critical(
    job, measure, started, finished, is_listed
):
    spall(structure(job), severity="minor")
    act(job, measure, defects="spalling at pier", plan="Do it", started=started, finished=finished)
    spall(job, LATER, severity="critical")
    spall(job, "2021-04-01", severity="critical")
    assert bool(messages(job, "severe_defect")) == is_listed


@pytest.mark.parametrize(
    ("finding", "expected"),
    [("Nil", "2022-02-01"), ("No defects.", "2022-02-01"), ("Not inspected", "2021-01-15")],
)
def test_a_finding_may_say_in_its_own_words_that_there_is_none(job, finding, expected):
    inspect(structure(job, routine_interval="12"), "routine", SEEN, finding=finding)
    assert not job.structure("Bridge").defects
    assert due(job, "2022-02-01")["routine_inspection_due"] == expected


def test_a_removal_that_names_no_defect_says_what_it_means(job):
    text = f"structure,name,kind,plan,started\nBridge,Loose cover,removal,Break out,{LATER}"
    assert "whole structure" in import_text(structure(job), "actions", text).notes[-1]


def test_a_hazard_in_a_column_that_was_not_read_stays_on_record(job):
    text = f"structure,date,kind,finding,Danger to public\nBridge,{SEEN},routine,spalling,Yes"
    import_text(structure(job), "inspections", text)
    assert "Danger to public" in messages(job, "query_flag")[0]
