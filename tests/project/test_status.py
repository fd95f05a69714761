"""Each open item: when it is listed, and that the form it opens really resolves it."""

import re
import shutil
from pathlib import Path

import pytest

from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.merging import merge
from fieldkit.project.status import condense_items
from fieldkit.rules.open_item import QUERIES
from tests.maintenance.upkeep import act, crack, evaluate, inspect, repair, structure
from tests.review import work
from tests.review.work import (
    SHORT,
    WATCHED,
    approved_girder,
    dispose,
    event,
    finish,
    gate,
    girder,
    grout,
    items,
    pull,
)
from tests.support import add

DAY = "2026-08-20"
DECIDED = {"cause": "friction", "decision": "accept", "reason": "Checked", "by": "Engineer"}
PULL = {"jack": "J", "method": "mark", "gauge": "120", "reading": "112"}
CYLINDER = {"specimen": "cylinder 150x300", "strength": "40"}
TENDON = {
    "type": "unbonded",
    "size": "",
    "strands": "1",
    "area": "100",
    "fpu": "1860",
    "jacking_force": "120",
}


def ready_bed(job):
    work.bed(job, casts=["G1"])
    for name in ("T1", "T2"):
        pull(job, name, "120", "Bed", date="2026-02-27")
    work.member(job)
    work.break_specimens(job, "33", "33")
    return job


def on_two_laptops(job, here, there):
    path = shutil.copy(job.path, job.path.with_name("other.fieldkit"))
    with Job.open(path) as other:
        there(other)
    here(job)
    merge(job, [path])


def of_c1(job, kind, **typed):
    return add(job, kind, member="G1", tendon="C1", date=work.PULLED, **typed)


def cracked(job, kind="initial", **typed):
    crack(structure(job, crack_width_threshold="0.3"), kind, "2021-01-10", **typed)
    return job


# The item's id (and a word to tell its cases apart), what opens it, and what is left to type.
CASES = {
    "unstressed": (girder, [PULL]),
    "out_of_tolerance": (lambda job: pull(girder(job), reading=SHORT), [DECIDED]),
    "stressing_flag": (lambda job: pull(girder(job), reading=WATCHED), [DECIDED]),
    "plan_flag": (lambda job: girder(job, "C1", "C2", jacking_force="145"), [DECIDED]),
    "strength_flag": (
        lambda job: (pull(girder(job, "C1", "C2", strong=False)), pull(job, "C2")),
        [DECIDED],
    ),
    "calibration_flag": (lambda job: pull(girder(job), date="2026-08-02"), [DECIDED]),
    "checklist_flag": (
        lambda job: work.answer_checklist(girder(job), "sealing", DAY, no=["ends protected"]),
        [DECIDED],
    ),
    "hold_point_flag": (
        lambda job: (pull(girder(job)), grout(job), finish(job, "cut", DAY)),
        [DECIDED],
    ),
    "grouting_flag": (lambda job: grout(approved_girder(job), water="99"), [DECIDED]),
    "event_flag": (lambda job: event(girder(job), "void", tendon=""), [DECIDED]),
    "broken_steel_flag": (lambda job: event(girder(job), "broken", wires="1"), [DECIDED]),
    "lift_off_flag": (
        lambda job: (pull(girder(job)), of_c1(job, "liftoffs", jack="J", gauge="90")),
        [DECIDED],
    ),
    "friction_test_flag": (
        lambda job: of_c1(girder(job), "friction", live_force="100", dead_force="70"),
        [DECIDED],
    ),
    "transfer_flag": (
        lambda job: pull(girder(job, plate_area="1000", support_area="1000")),
        [DECIDED],
    ),
    "release_flag": (
        lambda job: add(ready_bed(job), "releases", member="Bed", date=DAY, as_planned="no"),
        [DECIDED],
    ),
    "restress_due": (
        lambda job: (pull(girder(job), reading=SHORT), dispose(job, decision="restress")),
        [PULL],
    ),
    "work_due": (
        lambda job: (
            grout(approved_girder(job), water="99"),
            dispose(job, "C1", "grouting", "replace"),
        ),
        [{"reason": "Regrouted", "by": "Engineer"}],
    ),
    "awaiting_strength": (lambda job: girder(job, strong=False), [CYLINDER, CYLINDER]),
    "awaiting_strength unspecified": (
        lambda job: (
            work.member(job, specified_transfer_strength=None),
            work.tendon(job),
            work.break_specimens(job, "33", "33"),
        ),
        [{"specified_transfer_strength": "30"}],
    ),
    "checklist_due": (
        lambda job: work.set_settings(girder(job), hold_before_stressing="yes"),
        [{"answer": "yes"}] * 3,
    ),
    "awaiting_approval": (lambda job: pull(girder(job)), [{"by": "Engineer"}]),
    "tails_uncut": (approved_girder, [{}]),
    "grouting_due": (lambda job: work.set_settings(approved_girder(job), days_to_grout=""), [{}]),
    "grouting_overdue": (approved_girder, [{}]),
    "cubes_awaited": (
        lambda job: (grout(approved_girder(job), batch="1"), grout(job, date="2026-03-17")),
        [{"strength": "9"}] * 2,
    ),
    "cube_strength_due": (
        lambda job: (
            work.set_settings(job, grout_cube_strength="17", grout_cube_age="7"),
            grout(approved_girder(job)),
        ),
        [{"strength": "30", "curing": "lab"}],
    ),
    "unsealed": (lambda job: finish(approved_girder(job), "cut", DAY), [{}]),
    "release_due": (ready_bed, [{"as_planned": "yes"}]),
    "calibration_due": (girder, [{"calibrated": DAY}]),
    "calibration_due undated": (
        lambda job: work.jack(job, gauge_unit="bar", ram_area="40", calibrated=None),
        [{"calibrated": DAY}],
    ),
    "unscheduled": (
        lambda job: on_two_laptops(
            girder(job), lambda job: work.void(job, work.stored(job, "tendons")[0]), pull
        ),
        [TENDON | {"anchor_set": "6", "duct": "greased", "segments": [{"length": "20"}]}],
    ),
    "maintenance_plan_missing": (
        lambda job: structure(job, regular_interval=None),
        [{"regular_interval": "60"}],
    ),
    "initial_inspection_due": (lambda job: structure(job, inspected=None), [{}]),
    "initial_inspection_due again": (lambda job: repair(cracked(job)), [{}]),
    "routine_inspection_due": (lambda job: structure(job, routine_interval="12"), [{}]),
    "regular_inspection_due": (lambda job: structure(job, regular_interval="12"), [{}]),
    "detailed_inspection_due": (
        lambda job: evaluate(cracked(job, "routine"), "2021-01-10", "detailed"),
        [{}],
    ),
    "extraordinary_inspection_due": (
        lambda job: add(
            structure(job), "incidents", incident="fire", date=DAY, structures="Bridge"
        ),
        [{}],
    ),
    "evaluation_pending": (
        lambda job: inspect(structure(job), "routine", DAY),
        [{"decision": "none", "reason": "Sound", "by": "Engineer"}],
    ),
    "immediate_action": (
        lambda job: cracked(job, hazard="yes"),
        [{"name": "Nets", "plan": "Nets", "started": DAY}],
    ),
    "threshold_passed": (
        lambda job: cracked(job, width="0.4"),
        [{"name": "Inject", "measure": "repair"}],
    ),
    "remedial_action_due": (
        lambda job: evaluate(cracked(job, "detailed"), "2021-01-10", "remedial"),
        [{"name": "Inject", "measure": "repair", "planned": DAY}],
    ),
    "action_plan": (lambda job: repair(cracked(job), materials=None), [{"materials": "Epoxy"}]),
    "action_plan late": (
        lambda job: repair(cracked(job), planned="2021-04-05"),
        [{"plan_accepted": "Engineer"}],
    ),
    "action_quality_tests": (
        lambda job: repair(cracked(job), tests_passed=None),
        [{"tests_passed": "yes"}],
    ),
    "action_quality_tests failed": (
        lambda job: repair(cracked(job), tests_passed="no"),
        [{"made_good": "Redone"}],
    ),
    "action_unfinished": (lambda job: repair(cracked(job), finished=None), [{"finished": DAY}]),
    "action_unfinished restriction": (
        lambda job: act(structure(job), "usage restriction", plan="10 t"),
        [{"started": DAY}],
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_form_that_an_item_opens_resolves_it(job, case):
    id, (open_it, forms) = case.split()[0], CASES[case]
    open_it(job)
    for typed in forms:
        (item,) = items(job, DAY, id)
        if item.remedy == QUERIES:  # It opens the record, whose form offers to add what it lacks.
            place = {"member": item.member, "tendon": "C1"}
            item = item._replace(remedy=item.prefill["adds"], prefill=place)
        fields = KINDS[item.remedy].fields
        assert item.prefill.keys() <= fields.keys()
        assert {name for name, text in item.prefill.items() if not text} <= typed.keys()
        assert len(item.message) <= 160  # Two lines of the smallest screen.
        add(job, item.remedy, **{"date": DAY, **item.prefill, **typed})
    assert items(job, DAY, id) == []


def test_the_docs_list_every_id():
    docs = Path(__file__).parents[2] / "docs"
    text = "".join(
        (docs / page).read_text(encoding="utf-8") for page in ("limits.md", "maintenance.md")
    )
    assert {case.split()[0] for case in CASES} | {"conflict"} <= set(re.findall(r"`(\w+)`", text))


def test_rival_corrections_are_listed_and_nothing_passes_on_them(job):
    def corrected_to(strength):
        return lambda job: work.correct(
            job, min(work.stored(job, "strength"), key=lambda one: one.strength), strength=strength
        )

    on_two_laptops(approved_girder(job), corrected_to("34"), corrected_to("32"))
    assert [item.remedy for item in items(job, DAY, "conflict")] == ["conflicts"]
    assert gate(job).verdict.word == "incomplete"
    assert job.review("G1").approval is None


def test_a_disposition_with_a_rival_version_settles_nothing(job):
    def corrected(**typed):
        return lambda job: work.correct(job, work.stored(job, "dispositions")[0], **typed)

    pull(girder(job), reading=SHORT)
    dispose(job)
    on_two_laptops(job, corrected(reason="Lift-off"), corrected(decision="replace"))
    assert "out_of_tolerance" in work.item_ids(job)


def test_samples(samples):
    found = items(samples, "2026-03-20")
    assert [item.subject for item in found if item.id == "unstressed"] == [
        "G1 C2",
        "G1 C4",
        "L2 S4",
    ]
    assert [item.subject for item in found if item.id == "out_of_tolerance"] == ["L2 S3"]
    assert [item.urgency for item in found] == sorted(item.urgency for item in found)
    assert items(samples, "2026-11-10")[0].id == "immediate_action"
    lines = [item.message for item in condense_items(found) if item.id == "unstressed"]
    assert lines == ["2 tendons to stress: C2, C4.", "Not stressed."]


@pytest.mark.parametrize(
    ("settings", "due", "next_day"),
    [
        ({}, "2026-03-24", "2026-03-25"),
        ({"days_to_grout": "21"}, "2026-03-31", "2026-04-01"),
        ({"days_to_grout_from": "installing"}, "2026-03-16", "2026-03-17"),
    ],
)
def test_grouting_is_overdue_the_day_after_it_is_due_approved_or_not(
    new_job, settings, due, next_day
):
    job = girder(new_job(**settings), installed="2026-03-02")
    pull(job)
    pull(
        job, pull="2", top_up="yes", reading="0", date="2026-03-12"
    )  # This does not restart the clock.
    assert not items(job, due, "grouting_overdue")
    (item,) = items(job, next_day, "grouting_overdue")
    assert item.as_json() == {
        "id": "grouting_overdue",
        "subject": "G1 C1",
        "due": due,
        "clause": "project setting",
        "message": f"Grouting was due on {due}: get approval first.",
        "member": "G1",
        "tendon": "C1",
    }


def test_a_calibration_is_listed_from_thirty_days_before_while_there_is_stressing_to_do(job):
    work.jack(girder(job), calibrated="2026-09-01")
    days = ("07-01", "07-02", "08-01", "08-02", "09-01")
    listed = [
        [item.urgency.name for item in items(job, f"2026-{day}", "calibration_due")] for day in days
    ]
    assert listed == [[], ["DUE"], ["DUE"], ["OVERDUE"], []]
    pull(job)
    assert not items(job, "2026-08-02", "calibration_due")


def test_as_of_leaves_out_what_happened_later(job):
    approved_girder(job)
    assert work.item_ids(job, "2026-03-08") == ["awaiting_strength", "unstressed"]
    assert work.item_ids(job, "2026-03-10") == ["awaiting_approval"]
