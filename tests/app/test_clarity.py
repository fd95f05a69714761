"""Each screen explains itself. The figures are worked by hand in conftest.py."""

from fieldkit.project.job import Job
from tests.app.driving import using
from tests.app.test_jack import PULL, TO_THE_JACK, readings, shows_large
from tests.review import work
from tests.support import add


def place_of(user, words):
    return next(at for at, line in enumerate(user.lines) if words in line)


async def test_a_fail_stays_on_screen_with_its_steps_in_order(slab):
    async with using(slab) as user:
        assert "That was not taken" in await user.keys(f"{TO_THE_JACK}35\n120\n35\n134\n")
        assert shows_large(user, "S1 FAIL") and "S2" not in user.text
        steps = [place_of(user, step) for step in ("1 Hold", "2 Do not cut", "3 Check", "4 Call")]
        assert steps == sorted(steps)
        assert "At the jack" in await user.keys("<f10><f2>")
        assert shows_large(user, "S2") and "% flag" not in user.text
    assert readings(slab, "L1", "tendon") == [("S1",)]


async def test_the_reading_stands_on_a_bar_under_the_bridge_from_the_tendons_figure(girder):
    async with using(girder()) as user:
        assert "Tendon 195 mm, less 20% before the datum: expect 156" in await user.keys(
            TO_THE_JACK
        )
        await user.keys("104\n20\n\n\n520\n167")
        bar, marker = user.lines[place_of(user, "│watch│") :][:2]
        assert " ".join(bar.split()) == "fail -7%│watch│-5% pass +5%│watch│+7% fail"
        assert marker.strip() == "▲ 147 mm, 5.8% short"
        assert bar.index("│") < marker.index("▲") < bar.index("│-5%")


async def test_a_short_pull_is_never_put_down_to_a_missing_strand(girder):
    async with using(girder()) as user:
        # Thirteen strands in place of twelve give 156 x 12/13 = 144 mm.
        screen = await user.keys(f"{TO_THE_JACK}104\n20\n260\n74\n520\n164<f10>")
        assert "One strand too many? Count the strands gripped" in screen
        await user.keys("<f3>")
        assert "missing or broken" not in await user.whole_page()


async def test_home_has_the_stops_then_each_role_then_the_chain(slab):
    add(slab, "pulls", reading="120", date="yesterday", **PULL)
    work.dispose(slab, "", "plan", member="L1")
    async with using(slab) as user:
        rows = [place_of(user, word) for word in ("STOP", "Crew", "Inspector", "Engineer", "█")]
        assert rows == sorted(rows)
        assert user.line_with("S1 ") == "› ✗ FAIL -10.4% L1 S1 elongation: to decide"
        assert "2 to stress" in user.line_with("Crew")
        assert "░ 1/3" in user.line_with("Stressed")
        screen = await user.keys("<down>\n")
        assert "2 tendons L1 to stress" in screen and "to decide" not in screen


async def test_home_follows_a_save_and_is_the_same_from_the_cache(demo):
    async with using(demo) as user:
        fresh = user.lines
    async with using(demo) as user:
        assert user.lines == fresh and "Reading" not in user.text
        with Job.open(demo) as other:
            add(other, "approvals", member="G4", date="today", by="Engineer")
        await user.keys("<f1><escape>")
        assert "8/16" in " ".join(fresh) and "9/16" in user.line_with("Approved")


async def test_an_empty_project_shows_three_steps(job):
    async with using(job) as user:
        for step in ("1 Add a tendon", "2 Add a jack", "3 Stress"):
            assert step in user.text


async def test_the_board_has_words_and_a_member_a_map(slab):
    add(slab, "pulls", reading="120", date="yesterday", **PULL)
    add(slab, "pulls", reading="134", date="yesterday", **PULL | {"tendon": "S2"})
    async with using(slab) as user:
        assert "Strong Stressed Approved Grouted Sealed" in await user.keys("<f6>")
        assert "✗ S1 ✓ S2 · S3 Key: ✗ FAIL ✓ PASS · not stressed" in await user.keys("\n")


async def test_weak_concrete_has_one_word_and_a_reminder_has_none(slab):
    add(slab, "members", member="L1", supplier_strength="40")
    async with using(slab) as user:
        assert user.line_with("needs 40 MPa").startswith("✗ FAIL 35.0 MPa L1")
        assert "✗ FAIL L1 may NOT be stressed" in await user.open_item("cylinders")
        screen = await user.keys("<escape><f2>")
        assert "Safety: nobody stands" in screen and "WATCH" not in screen


async def test_the_figure_to_expect_follows_the_gauge_that_was_read(girder):
    async with using(girder()) as user:
        await user.keys(TO_THE_JACK)
        # 195 mm at 520 on a straight-line jack, so 195 * (536 - 104) / 520 = 162 mm.
        assert "at the gauge read: expect 162" in await user.keys("104\n20\n\n\n536\n")
        assert "expect 156" not in user.text
