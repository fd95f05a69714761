"""Worked examples from outside. Most are in data/examples.toml, with their sources."""

import pytest
from pytest import approx

from fieldkit.mechanics.force import force_at
from fieldkit.stressing.examples import work_examples
from tests.stressing.rig import Rig


@pytest.mark.parametrize("figure", [*work_examples()], ids=lambda one: f"{one.source}: {one.name}")
def test_a_published_figure(figure):
    assert figure.worked == approx(figure.published, rel=figure.tolerance)


@pytest.mark.parametrize("wobble", ["0.01 rad/m", "0.572957795131 deg/m", "0.002", "0.0006096 /ft"])
def test_en_1992_formula_5_45_with_wobble_given_each_way(wobble):
    path = [{"length": 50, "angle": 0.1}]
    plan = Rig(area=1000, segments=path, jacking_force=1000, mu=0.2, wobble=wobble).plan
    assert 1000 - force_at(plan.stressed.peak, 50) == approx(113.079563283, abs=5e-10)


def test_eng_tips_short_tendon():
    drawing = {"drawing_elongation": "2 3/4", "drawing_basis": "after seating", "segments": []}
    rig = Rig({"units": "us"}, **drawing, jacking_force="33", anchor_set="1/4").mark(33, "3")
    check = rig.done.check("elongation")
    assert (check.value, check.verdict.word) == (approx(9.1, abs=0.05), "fail")
    assert rig.done.expected * check.limit / 100 / 25.4 == approx(0.1925)
