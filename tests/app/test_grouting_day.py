"""A hot day of twelve ducts from five batches, then a void, its regrouting and the sealing."""

from fieldkit.grouting.records import Batch, Grouting, VentCheck
from fieldkit.review.records import Finishing
from tests.app.driving import keys_in, using
from tests.review import work
from tests.support import add

DUCTS = [f"C{number}" for number in range(1, 13)]
RULES = {
    "grout_working_time": "30",
    "least_flow_time": "11",
    "grout_hold_pressure": "0.5",
    "grout_hold_time": "60",
    "vent_check": "yes",
}
# The inspector's sheet. A batch has its time of mixing and its flow time.
BATCHES = {"C1": "9:00 17", "C4": "9:30 16", "C6": "10:00 18", "C9": "10:30 17", "C11": "11:00 15"}
STARTS = "9:05 9:12 9:20 9:35 9:42 10:05 10:12 10:20 10:35 10:42 11:05 11:12".split()


def figures(*texts):
    return "".join(f"{text}\n" for text in texts)


def pumping(start):
    """The start, the grout's and the member's temperatures, the peak, and no water added."""
    return figures(start, "29", "33", "0.6", "n")


HOLD = figures("0.5", "60")


def hot_job(new_job):
    job = work.approved_girder(new_job(**RULES), *DUCTS)
    add(job, "finishing", member="G1", step="cut", date="2026-03-15")
    return job


async def log_the_day(user):
    """Type the sheet, and return the keys that each duct took beyond its own figures."""
    spare_keys = {}
    await user.keys("<f4>\nG1\n2026-03-16\nInspector\n\n")
    for duct, start in zip(DUCTS, STARTS, strict=True):
        before = user.key_count
        written = pumping(start) + HOLD
        if duct in BATCHES:
            tests = figures(*BATCHES[duct].split())
            amounts = figures("4 bags", "72", "12", "n") if duct == "C1" else "<f5>\n\n\n\n"
            await user.keys(amounts + tests)
            written += tests + (amounts if duct == "C1" else "")
        assert user.line_with("Tendon*").endswith(duct)
        await user.keys("\n" + pumping(start))
        if duct == "C7":
            screen = await user.keys(f"{HOLD[:-1]}<f7>\nFlushed, then pumped from end B\n")
            assert "The duct blocked" in screen
            await user.keys("<f2>")
            continue
        assert f"PASS Saved grouted duct G1 {duct}" in await user.keys(HOLD)
        spare_keys[duct] = user.key_count - before - len(keys_in(written))
    return spare_keys


async def test_a_hot_day_a_void_its_regrouting_and_the_sealing(new_job):
    job = hot_job(new_job)
    async with using(job) as user:
        spare_keys = await log_the_day(user)
        # Enter confirms the tendon. A new batch adds F5, and Enter on four carried amounts.
        assert spare_keys == {one: 6 if one in [*BATCHES][1:] else 1 for one in spare_keys}
        assert user.key_count <= 580
        await user.keys("<escape>")

        await user.open_item("caps and vents")
        await user.keys("<up><up>2026-03-18\n\n" + "<space>" * 4 + "v\n250\nAt the crest\n")
        screen = await user.keys("<space>" * 19 + "\n")
        assert "C3: Void of 250 mm at cap A on 2026-03-18. Note: At the crest." in screen
        await user.keys("<escape>")

        await user.open_item("void: grout")
        await user.keys("2026-03-19\n\n\n" + figures("1 bag", "18", "3", "n", "8:00", "17", ""))
        assert "Grouted again on 2026-03-19" in await user.keys(pumping("8:05") + HOLD)

        await user.open_item("caps and vents")
        assert "void on 2026-03-18, regrouted" in user.line_with("C3 cap A")
        assert "PASS Saved 1 vent check" in await user.keys("<space><f10>")

        await user.open_item("to seal")
        assert "A fail is open on C7" in await user.keys("<f10>")
        await user.keys("<escape><escape>")
        work.dispose(job, "C7", "grouting")
        await user.open_item("to seal")
        assert "PASS Saved finishing step" in await user.keys("<f10>")
    job.reload_if_changed()
    counts = [len(job.store.load(cls)) for cls in (Grouting, Batch, VentCheck, Finishing)]
    assert counts == [13, 6, 25, 2]


async def test_nothing_measured_is_carried_and_a_batch_may_run_out_in_a_duct(new_job):
    job = hot_job(new_job)
    async with using(job) as user:
        await user.keys("<f4>\nG1\n2026-03-16\n\n\n" + figures("200", "84", "", "n", "9:00", "17"))
        # 200 kg at 3.15 kg/L and 84 L make 147 L.
        assert "Batch 1: 18 min left, about 147 of 147 L left" in await user.keys("\n9:12")
        await user.keys("\n" + figures("29", "33", "0.6", "n") + HOLD)
        assert "started: is needed" in (await user.keys("\n\n")).lower()
        assert "PASS Saved grouted duct G1 C2" in await user.keys(pumping("9:20") + "<f6>")
        await user.keys("\n\n\n\n" + figures("9:25", "16"))
        assert user.line_with("Tendon*").endswith("C2") and user.line_with("Batch ").endswith("2")
        assert "PASS Saved grouted duct G1 C2" in await user.keys("\n" + pumping("9:30") + HOLD)

        assert "FAIL Flow time 7 s" in await user.keys("<f5>\n\n\n\n9:40\n7")
        assert "Saved batch 3, which went into no duct" in await user.keys("<f5>")
    job.reload_if_changed()
    assert [one.batch for one in work.duct(job, "C2").records] == ["1", "2"]
    assert not job.review("G1").flags_on("", "grouting")


async def test_space_never_turns_a_void_into_full(job):
    work.grout(work.approved_girder(job, "C1", "C2"))
    async with using(job) as user:
        await user.find("check caps")
        await user.keys("G1\n\n\nv300\n\n<space><up><space><f10>")
    job.reload_if_changed()
    found = {one.place: (one.found, one.length) for one in job.store.load(VentCheck)}
    assert found["cap A"] == ("void", 300)
