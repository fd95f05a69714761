"""Verdicts while typing, and the hold points that ask for a reason."""

import pytest

from fieldkit.changes.change import Change
from fieldkit.project.judging import checks_of, hold_point_passed
from fieldkit.project.kinds import KINDS
from fieldkit.schema.parsing import parse
from tests.maintenance.upkeep import structure
from tests.review import work

C1 = {"member": "G1", "tendon": "C1", "date": "2026-03-16"}
PULL = {**C1, "jack": "J", "method": "mark", "gauge": "120", "reading": "112"}


def while_typing(job, kind, **typed):
    change = Change(job)
    record = change.add(parse(KINDS[kind], typed, job.rules.parse_options, change.staged))
    return checks_of(job, record, change.staged)


@pytest.mark.parametrize(
    ("kind", "typed", "id", "verdict"),
    [
        ("grout", {**C1, "cement": "200", "water": "94"}, "water_cement", "fail"),
        ("grout", {**C1, "batch": "1", "cement": "200", "water": "90"}, "water_cement", "pass"),
        (
            "batches",
            {"batch": "1", "date": "2026-03-16", "mixing_temperature": "33"},
            "grout_temperature",
            "fail",
        ),
        ("mixes", {"mix": "M", "cement": "100", "water": "46"}, "water_cement", "fail"),
        (
            "cubes",
            {"grouted": "2026-03-16", "date": "2026-03-17", "curing": "field", "strength": "5"},
            "grout_hardened",
            "watch",
        ),
        (
            "strength",
            {**C1, "specimen": "cube", "curing": "lab", "strength": "50"},
            "strength",
            "incomplete",
        ),
        ("checklists", {**C1, "item": "shoring", "answer": "no"}, "checklist", "watch"),
        ("inspections", {"finding": "crack", "crack_width": "0.4"}, "crack_width", "watch"),
        ("inspections", {"finding": "spalling", "hazard": "yes"}, "hazard", "fail"),
    ],
)
def test_a_record_is_judged_before_it_is_saved(job, kind, typed, id, verdict):
    structure(work.girder(job, strong=False), inspected=None, crack_width_threshold="0.3")
    typed = {"structure": "Bridge", "inspection": "routine", "date": "2026-03-16"} | typed
    assert work.verdicts(while_typing(job, kind, **typed))[id] == verdict
    assert not work.stored(job, kind)


@pytest.mark.parametrize(
    ("ready", "kind", "typed", "held"),
    [
        (lambda job: work.girder(job, strong=False), "pulls", PULL, "strength"),
        (work.girder, "pulls", PULL | {"reading": "90"}, None),
        (work.girder, "grout", C1, "stressed"),
        (lambda job: work.pull(work.girder(job)), "grout", C1, "approval"),
        (lambda job: work.pull(work.girder(job)), "finishing", C1 | {"step": "cut"}, "approval"),
        (lambda job: work.approved_girder(job, type="unbonded"), "grout", C1, "bonded"),
        (work.approved_girder, "grout", C1, None),
    ],
)
def test_only_a_hold_point_asks_for_a_reason(job, ready, kind, typed, held):
    ready(job)
    passed = hold_point_passed(while_typing(job, kind, **typed))
    assert (passed and passed.id) == held


def test_an_inspector_types_what_is_measured_again_and_not_what_is_set_up():
    fields = KINDS["grout"].fields.values()
    again = [spec.name for spec in fields if not (spec.sticky or spec.folded)]
    assert {"grout_temperature", "member_temperature", "peak_pressure", "volume"} <= set(again)
    assert not {"member", "date", "batch", "by"} & set(again)
