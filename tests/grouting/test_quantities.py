import pytest

from fieldkit.grouting.quantities import BatchQuestion, batch_answer
from fieldkit.schema.parsing import parse
from fieldkit.views.blocks import Note, cell_text
from tests.review import work


def calculated(job, **typed):
    question = parse(BatchQuestion, typed, job.rules.parse_options)
    tendons = job.review("G1").file.tendons if question.member else []
    working, *notes = batch_answer(question, tendons, job.rules)
    assert all(isinstance(note, Note) for note in notes)
    return {step.label: cell_text(step.result, job.rules.show) for step in working.steps}, notes


def test_the_most_water_for_four_bags(job):
    assert calculated(job, bags="4") == ({"Most water": "90.0 L"}, [])


def test_the_most_water_is_rounded_down(new_job):
    # 0.45 × 94 lb = 42.3 lb = 5.069 gal.
    steps, _ = calculated(new_job(units="us"), bags="1", bag_weight="94")
    assert steps["Most water"] == "5.00 gal"


def test_an_override_sets_the_most_water(job):
    work.override(job, "water cement", "0.40")
    assert calculated(job, bags="4", ratio="0.38")[0] == {"Most water": "80.0 L", "Water": "76.0 L"}


@pytest.mark.parametrize(("waste", "volume", "bags"), [("0", "62.5 L", "2"), ("20", "75.0 L", "3")])
def test_a_members_volume_and_bags(job, waste, volume, bags):
    # Each duct holds (π × 25² − 400) mm² × 20 m = 31.27 L. A bag gives 50 / 3.15 + 20 = 35.87 L.
    work.girder(job, "C1", "C2", strands="4", duct_bore="50")
    steps, _ = calculated(job, member="G1", ratio="0.4", waste=waste)
    assert steps == {"Grout volume": volume, "Grout from a bag": "35.9 L", "Bags needed": bags}


def test_a_missing_bore_is_named_and_gives_no_number(job):
    work.girder(job, strands="4")
    steps, (note,) = calculated(job, member="G1")
    assert not steps
    assert "duct bore" in note.text
    assert calculated(job, member="G1", duct_bore="50")[0]["Grout volume"] == "31.3 L"


def test_a_ratio_over_the_limit_is_flagged(job):
    steps, (note,) = calculated(job, bags="4", ratio="0.5")
    assert (steps, note.verdict.word) == ({"Most water": "90.0 L"}, "fail")
