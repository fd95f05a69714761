"""One member from its casting to its sealed anchorages, each step opened from the home screen."""

from fieldkit.grouting.records import Grouting
from fieldkit.project.status import status
from tests.app.conftest import GIRDER
from tests.app.driving import using
from tests.app.test_staged_walks import fill
from tests.support import add, import_text


async def next_step(user):
    await user.keys("<f6>")
    step = user.line_with("G1")
    await user.keys("<escape>")
    return step


async def test_a_bonded_girder_goes_along_the_whole_chain(job):
    import_text(job, "tendons", GIRDER.format(ends="A", stages=""))
    add(job, "jacks", jack="J1", gauge_unit="bar", ram_area="300", calibrated="yesterday")
    async with using(job) as user:
        assert (await next_step(user)).endswith("cast")
        await user.keys("<f6>\n<f7>\n2020-01-01\n28<f10><escape><escape>")
        assert (await next_step(user)).endswith("await strength")

        assert "G1 may NOT be stressed yet" in await user.open_item("incomplete")
        assert "This test: 1 so far, mean 33.0 MPa" in await user.keys("\n150x300\n\nLab\n33")
        assert "G1 may be stressed" in await user.keys("\n34\n")
        await user.keys("<escape>")

        await user.open_item("to stress")
        await user.keys(
            "\n\nCrew\n104\n20\n\n\n520\n176<f10>104\n20\n\n\n520\n160<f10><f2><escape>"
        )
        assert "flags to settle first" in await user.open_item("approval")
        assert "cannot be approved yet" in await user.keys("\nEngineer\n")
        await user.keys("<escape><escape>")

        assert "-10.3%, over 7%" in await user.open_item("fail")
        await user.keys("fric\naccept\nLift-off was good\n\nEngineer\n")
        assert "but settled: G1 C2 (stressing)" in await user.open_item("approval")
        assert "Saved approval" in await user.keys("\nEngineer\n")

        await user.open_item("tails")
        assert "Saved finishing step" in await user.keys("<f10>")

        await user.open_item("to grout")
        assert "✗ FAIL Water/cement" in await user.keys("\n\n\n200\n120")
        await user.keys("<ctrl+u>84\n\nn\n\n24\n18\n0.6\nn\n")
        assert user.line_with("Tendon*").endswith("C2")
        await user.keys("\n24\n18\n0.7\nn\n")
        assert (await next_step(user)).endswith("await cubes")

        await user.open_item("cubes")
        assert "Saved grout cube" in await user.keys("\n\n\n\n\n12\n")
        await user.keys("<escape>")
        await user.open_item("seal")
        await user.keys("<f10>")
        assert (await next_step(user)).endswith("done")
    job.reload_if_changed()
    assert status(job) == []
    assert [duct.peak_pressure for duct in job.store.load(Grouting)] == [0.6, 0.7]


async def test_grouting_before_approval_asks_for_a_reason_and_stays_flagged(girder):
    job = girder()
    async with using(job) as user:
        screen = await user.keys("<f4>\nG1\n<f10>")
        assert "hold point reason: is needed" in screen
        assert "✗ FAIL Saved grouted duct G1 C1" in await user.keys("Rain was coming<f10>")


async def test_a_checklist_is_answered_in_one_go_and_a_no_is_a_flag(girder):
    async with using(girder()) as user:
        await user.find("answer a check")
        assert "no voids behind the bearing plates" in await user.keys("before str\nG1\n\nSite\n")
        assert "! WATCH Saved 3 answers" in await user.keys("n<f5><f10>")
        assert "1 of" in await user.keys("watch voids")
        await user.keys("<escape>")

        await user.find("answer a check")
        await user.keys("before str\nG1\n\n\n")
        assert user.line_with("No voids").endswith("no")
        assert "say why" in await user.keys("y<f10>")
        assert "✓ PASS Saved 1 answer" in await user.keys("Patched\n")


async def test_the_batch_calculator_answers_while_typing(girder):
    async with using(girder()) as user:
        await user.find("batch calc")
        limit = user.app.job.rules.limit("water_cement").value
        assert f"Most water {limit * 200:.1f} L" in await user.keys("4")
        # (pi/4 x 80^2 - 1200) mm2 x 30 m = 114.8 L in each duct.
        assert "Grout volume 114.8 L" in await user.keys("\n\nG1\nC1\n80")


async def test_a_beds_strands_are_pulled_like_a_slabs_and_released_once_strong(demo):
    async with using(demo) as user:
        screen = await user.keys("<f2>Bed 2\n\nmark\nCrew\n")
        assert "initial pull: 3.5 MPa" in screen  # 15 kN on 40 cm2, rounded down to the dial.
        assert "within 5%" in screen and "Not cleared" not in screen
        await user.keys("<escape>")
        await user.find("release a bed")
        screen = await user.keys("Bed 2\n\ny<f10>")
        assert "hold point reason: is needed" in screen


async def test_a_duct_with_a_missing_reading_is_completed_from_its_flag(demo):
    async with using(demo) as user:
        await user.open_item("G3 grout")
        await user.keys("\nInspector\n<f5>")
        assert "Saved grouted duct" in await fill(user, member_temperature=18, added_water="n")
        await user.keys("<escape>")
        assert "Not recorded" in await user.open_item("incomplete G3")
        await user.keys("<f5>")
        while user.app.screen.form.key != "grout_temperature":
            await user.keys("<down>")
        assert "Saved grouted duct G3 C1" in await user.keys("24<f10>Left out<f10>")
        assert "Not recorded" not in user.text
