"""The crew's own procedure, by keys. The figures are worked by hand in conftest.py."""

import pytest

from fieldkit.project.job import Job
from fieldkit.stressing.events import Event
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon
from tests.app.conftest import SLAB
from tests.app.driving import using
from tests.app.test_jack import TO_THE_JACK, governing, readings, set_settings
from tests.review import work
from tests.support import add, import_text

TWO_JACKS = "<f2>J1\nram\nCrew\nJ2\n"
STEPS = (60, 120, 180, 240, 300, 360, 420, 480, 520)


def stored(job, cls, member=None):
    job.reload_if_changed()
    return list(job.store.load(cls, member))


async def test_each_of_a_slabs_150_tendons_costs_its_reading_and_two_keys(slab):
    header, row = SLAB.splitlines()[:2]
    import_text(slab, "tendons", f"{header},quantity\n{row.replace('S1', 'S4-S150')},147\n")
    async with using(slab) as user:
        await user.keys(TO_THE_JACK)
        before = user.key_count
        assert "nothing more to pull" in await user.keys(" 134\n 135\n" * 75)
        assert user.key_count - before == 150 * (len("134") + 2)
    assert readings(slab, "L1", "gauge") == [(35,)] * 150


async def test_the_gauge_that_is_repeated_is_the_last_one_if_that_was_in_range(slab):
    async with using(slab) as user:
        await user.keys(TO_THE_JACK)
        assert "is needed" in await user.keys("\n")
        assert "Space: 35.5" in await user.keys("35.5\n135\n")
        await user.keys("31\n118\n<f2>")
        assert "Space: 35 " in user.text


async def test_a_two_jack_cable_in_nine_steps_takes_under_100_keys(girder):
    job = girder(ends="both")
    set_settings(job, ram_steps="every 60 bar")
    async with using(job) as user:
        await user.keys(TWO_JACKS)
        before = user.key_count
        for gauge in STEPS:  # Each end moves 97.5 mm in 520 bar, from a tail of 20.
            await user.keys(f" {20 + 97.5 * gauge / 520:.0f}\n" * 2)
        assert "Saved C1" in await user.keys("<f10>")
        assert user.key_count - before <= 100
    assert sorted(readings(job, "G1", "gauge")) == sorted([(gauge,) for gauge in STEPS] * 2)
    assert governing(job, "G1", "C1").verdict.word == "pass"


async def test_the_total_is_judged_and_an_earlier_row_never_changes(girder):
    """From 104 to 260 bar the cable stretches 195 x 156 / 520 = 58.5 mm in all."""
    async with using(girder(ends="both")) as user:
        await user.keys(TWO_JACKS + " 20\n 20\n 43\n 55\n")
        row = user.line_with("50%")
        assert row.endswith("58 -0.9% 97")
        await user.keys("530\n95\n505\n100")
        assert user.line_with("50%") == row


async def test_a_first_end_past_the_whole_cable_says_so_before_the_last_row(girder):
    async with using(girder(ends="A then B")) as user:
        typed = await user.keys("<f2>J1\nram\nCrew<f10> 20\n 210")
        assert "expected of the whole tendon" in typed


async def test_a_short_elongation_is_told_how_far_it_may_go(slab):
    set_settings(slab, gauge_allowance=5.0)
    async with using(slab) as user:
        short = await user.keys(TO_THE_JACK + " 121")
        assert "may go on to 36.7" in short
        assert "at a reading of 134 mm" in short
        assert "! WATCH" in await user.keys("<up>36.5\n128")


async def test_a_rejected_value_is_replaced_by_the_next_typing(slab):
    async with using(slab) as user:
        assert "✗ gauge" in await user.keys(TO_THE_JACK + "3x5\n")
        await user.keys("35\n134\n")
    assert readings(slab, "L1", "gauge") == [(35,)]


async def test_a_members_slips_go_in_on_one_screen(girder):
    job = girder(ends="both")
    set_settings(job, slip_check_after=24.0)
    for tendon in ("C1", "C2"):
        for end in "AB":
            typed = {"end": end, "jack": "J1", "gauge": "520", "method": "total"}
            work.pull(job, tendon, "97", date="yesterday", **typed)
    async with using(job) as user:
        assert "End B (mm)" in await user.open_item("slip")
        assert "Saved 3 slip readings" in await user.keys("0\n0\n3\n\n")
        assert "C2 A: Slip" in user.text
    slips = sorted((one.tendon, one.end, one.slip) for one in stored(job, Event))
    assert slips == [("C1", "A", 0), ("C1", "B", 0), ("C2", "A", 3)]


async def test_a_threading_list_gives_the_coils_once(girder):
    job = girder()
    for name in ("K1", "K2"):
        add(job, "coils", coil=name, modulus="195 GPa")
    async with using(job) as user:
        assert "No coil is named" in await user.keys("<f2>J1\ntotal\nCrew<f10>")
        assert "counts 11 strands" in await user.keys("<f2><f6>K1 x7, K2 x4<f10>")
        await user.keys("K1 x7, K2 x5<f5><f10>")
        assert "expect 200" in await user.keys("\n")
    assert {one.coil for one in stored(job, Tendon)} == {"K1 x7, K2 x5"}


async def test_a_cables_name_fills_in_its_strands(job):
    async with using(job) as user:
        await user.keys("tendon\nG1\nC1\nbon\n12T13\n")
        assert user.line_with("Size").endswith("12.7 strand")
        assert user.line_with("Strands*").endswith("12")


async def test_the_cube_factor_is_asked_for_when_it_is_first_needed(job):
    work.girder(job, strong=False)
    work.break_specimens(job, "40", "40", specimen="cube 150", date="today")
    async with using(job) as user:
        asked = await user.keys("<f3>\nG1\n\ncube 150\nfield\n\n40\n")
        assert "It is asked once" in asked
        assert "The cube factor is now 0.8" in await user.keys("0.8\n")


@pytest.mark.parametrize(("answer", "forces"), [("<f5>", [120, 125, 125]), ("<f6>", [125] * 3)])
async def test_a_revised_drawing_goes_to_the_like_members_after_a_preview(job, answer, forces):
    import_text(work.girder(job), "members", "member,like\nG2 to G4,G1\n")
    work.tendon(job, member="P1", jacking_force="100")
    work.pull(job, member="G2")
    work.correct(job, stored(job, Tendon, "G1")[0], jacking_force="125")
    async with using(job) as user:
        assert "G2, G3, G4" in await user.keys("<f6>G1\n<f8>revised\n")
        preview = await user.keys("\nRevision B\n")
        assert "Already stressed: G2 C1" in preview
        assert "C1 G3, G4 jacking force: 120 kN → 125 kN" in preview
        await user.keys(answer)
    revised = [stored(job, Tendon, name)[0].jacking_force for name in ("G2", "G3", "G4", "P1")]
    assert revised == [*forces, 100]


async def test_jacks_and_the_specification_come_from_another_project(job, tmp_path):
    other = Job.create(tmp_path / "last job.fieldkit", {})
    work.pull(work.girder(other))
    add(other, "specification", rule="gauge allowance", value="5%", clause="Spec 9")
    other.close()
    async with using(job) as user:
        preview = await user.keys("<f10>bring\nlast job.fieldkit<f10>")
        assert "Specification gauge allowance" in preview
        assert "Brought them" in await user.keys("<f10>")
    assert [one.jack for one in stored(job, Jack)] == ["J"]
    assert (job.rules.settings.gauge_allowance, job.member_names()) == (5, [])
