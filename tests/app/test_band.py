"""What the jack screen shows before a pull is what the saved record is then judged by."""

from itertools import product
from random import Random

import pytest

from fieldkit.forms import turns
from fieldkit.forms.band import band_of
from fieldkit.forms.pull_entry import PullEntry
from fieldkit.forms.turns import Crew, Restress
from fieldkit.rules.check import FAIL, PASS
from fieldkit.stressing.pulls import Reading, pulls_of
from tests.app.conftest import make_strong
from tests.support import add

CURVED = {"mu": "0.25", "wobble": "0.003", "segments": [{"length": "45", "angle": "0.6"}]}
DRAWING_ONLY = {"drawing_elongation": "270", "drawing_basis": "before seating"}
JACKS = {
    "area": {"gauge_unit": "bar", "ram_area": "70", "length_in_jack": "600"},
    "cell": {"gauge_unit": "kN"},
    "table": {
        "gauge_unit": "MPa",
        "points": [{"gauge": g, "force": f} for g, f in (("2", "9"), ("20", "140"), ("50", "330"))],
    },
}


def prepare(job, jack, **tendon):
    steel = {"strands": "2", "area": "100", "modulus": "200000", "fpu": "1860", "anchor_set": "6"}
    typed = {"type": "bonded", "jacking_force": "260", **steel, **tendon}
    add(job, "tendons", member="G1", tendon="C1", **typed)
    add(job, "jacks", jack="J1", calibrated="yesterday", **JACKS[jack])
    add(job, "coils", coil="R1", modulus="185000")
    make_strong(job, "G1")


def aimed(sitting, tape, extra):
    """Each stage at its target, with the tape's total shared among the ends."""
    typed = dict(extra)
    for end in sitting.ends:
        stops = sitting.stops(end, typed)
        if sitting.by_ram:
            typed |= {f"{end}.0.gauge": f"{stops[0].gauge}", f"{end}.0.reading": "100"}
        last = f"{end}.{len(stops) - 1}"
        reading = tape / len(sitting.ends) + 100 * sitting.by_ram
        typed |= {f"{last}.gauge": f"{stops[-1].gauge}", f"{last}.reading": f"{reading:.4f}"}
    return typed


def fails(sitting, typed):
    verdicts = sitting.verdicts(typed)
    done, flag = sitting.own_flag(list(verdicts.readings.values()))
    if flag.id == "first_end":  # An end by itself is never worse than a watch.
        return flag.verdict != PASS
    return any(c.verdict == FAIL for c in done.checks if c.id.endswith(("elongation", "d_force")))


def pull(job, task, crew, chance):
    """Tries either side of each edge of the band, then saves a reading near the expected one."""
    sitting, extra = PullEntry(job, "G1", task, crew), {}
    if task.replacing:
        extra = {"why": "Misread", "rows": sitting.saved_text()["rows"]}
    if chance.random() < 0.3:
        extra["coil"] = "R1"
    if sitting.by_ram and sitting.tendon.ends != "both" and chance.random() < 0.3:
        extra[f"{sitting.ends[0]}.draw_in"] = "3"
    band = band_of(sitting, extra)
    low, high = band.band()
    if band.judged and low < high and low > 1:
        for tape, out in ((low + 0.02, False), (high - 0.02, False), (high + 1.5, True)):
            assert fails(sitting, aimed(sitting, tape, extra)) == out, (task, tape, low, high)
        assert fails(sitting, aimed(sitting, low - min(low, 1.5), extra)), (task, low)
    typed = aimed(sitting, max(band.elongation, 0) * chance.uniform(0.97, 1.03), extra)
    shown = sitting.verdicts(typed)
    assert (shown.flag is not None) == band.judged, task
    sitting.save(typed)
    file = job.review("G1").file
    stored = file.stressing(file.tendons[0])
    saved = [one.checks for one in (stored.governing, *stored.earlier)]
    assert [c.message for c in shown.round.checks] in [[c.message for c in one] for one in saved]
    return band


CASES = list(
    product(("A", "A then B", "B then A", "both"), ("", "50/100"), ("ram", "mark"), (False, True))
)


@pytest.mark.parametrize(("ends", "stages", "method", "by_strand"), CASES)
def test_the_band_is_the_saved_records_through_restresses_and_corrections(
    job, ends, stages, method, by_strand
):
    chance = Random(f"{ends}{stages}{method}{by_strand}")
    profile = CURVED if chance.random() < 0.7 else DRAWING_ONLY
    prepare(job, chance.choice(list(JACKS)), ends=ends, stages=stages, **profile)
    crew = Crew(jack="J1", method=method, by_strand=by_strand)

    def finish():
        while task := turns.next_task(job.review("G1").file, crew):
            pull(job, task, crew, chance)

    finish()
    for how in chance.sample(["top-up", "from slack"], 2):
        file = job.review("G1").file
        asked = Restress(how=how, strand=2 if by_strand else None)
        pull(job, turns.restress_task(file, file.tendons[0], asked, crew), crew, chance)
        finish()
    file = job.review("G1").file
    assert file.stressing(file.tendons[0]).governing.complete
    for old in chance.sample(pulls_of(file.of_tendon(Reading, "C1")), 2):
        pull(job, turns.correction_task(file.tendons[0], old), turns.crew_of(old), chance)


def test_the_second_stage_of_the_first_end_does_not_borrow_the_first_stages_pass(job):
    prepare(job, "area", ends="A then B", stages="50/100", **CURVED)
    crew, chance = Crew(jack="J1", method="mark"), Random(0)
    for _ in range(2):
        pull(job, turns.next_task(job.review("G1").file, crew), crew, chance)
    sitting = PullEntry(job, "G1", turns.next_task(job.review("G1").file, crew), crew)
    assert sitting.task.describe() == "end A"
    assert sitting.verdicts(aimed(sitting, 5, {})).flag is None


def test_a_restress_goes_back_only_to_the_stage_that_was_reached(job):
    prepare(job, "area", stages="50/100", **CURVED)
    crew = Crew(jack="J1", method="mark")
    pull(job, turns.next_task(job.review("G1").file, crew), crew, Random(0))
    file = job.review("G1").file
    task = turns.restress_task(file, file.tendons[0], Restress(how="from slack"), crew)
    # Half of 260 kN on 70 cm2 is 185.7 bar.
    assert PullEntry(job, "G1", task, crew).target("A", {}).gauge == 185


@pytest.mark.parametrize(("method", "by_strand"), [*product(("ram", "mark"), (False, True))])
def test_a_beds_band_has_its_corrections_in_it(job, method, by_strand):
    bed = {"initial_pull": "15", "dead_end_seating": "3", "splice_slip": "2", "shortening": "4"}
    add(job, "beds", member="G1", length="60", **bed)
    prepare(job, "cell", type="pretensioned")
    crew, chance = Crew(jack="J1", method=method, by_strand=by_strand), Random(method)
    while task := turns.next_task(job.review("G1").file, crew):
        band = pull(job, task, crew, chance)
    assert band.judged and band.limit == 5
