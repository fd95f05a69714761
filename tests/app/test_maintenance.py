"""A structure in service, with no tendons."""

from PIL import Image

from fieldkit.maintenance.history import timeline
from fieldkit.maintenance.records import Finding
from fieldkit.project.status import status
from fieldkit.units.dates import today
from tests.app.driving import using
from tests.support import add


def in_service(job):
    plan = {"category": "A", "routine_interval": "12", "regular_interval": "600"}
    add(
        job,
        "structures",
        structure="Bridge",
        completed="2015-01-01",
        crack_width_threshold="0.3",
        **plan,
    )
    add(job, "inspections", structure="Bridge", date="2015-01-05", inspection="initial")
    return job


async def test_one_crack_from_routine_inspection_to_the_initial_one_after_its_repair(job):
    async with using(in_service(job)) as user:
        assert "Rust stains" in await user.open_item("routine")
        assert "Now each finding: cracks" in await user.keys(
            "2020-03-01\nInspector\nfound<f5><f10>"
        )
        assert "Saved finding" in await user.keys("web of G1\n0.2\nn\n\nmod\n500\n\n")
        await user.keys("<escape>")

        assert "crack width 0.2 mm" in await user.open_item("decide")
        await user.keys("det\nIt may be growing\n2020-03-02\nEngineer\n")

        await user.open_item("detailed inspection due")
        assert "0.2 mm on 2020-03-01" in await user.keys("2020-06-01<f5>")
        assert "with 1 defect seen again" in await user.keys("0.4<f10>")

        await user.open_item("decide")
        await user.keys("rem\nPast the threshold\n2020-06-02<f10>")
        assert "crack at web of G1" in await user.open_item("plan the remedial")
        await user.keys("Inject\nrepair\n\n2020-06-10\nSeal it\nepoxy\nResin\nCores<f10>")

        await user.open_item("not begun")
        await user.keys("2020-07-01\n2020-06-20")
        assert "finished: is before it began" in await user.keys("<f10>")
        await user.keys("2020-07-03<f10>")
        await user.open_item("tests")
        await user.keys("y<f10>")

        assert "after Inject" in await user.keys("initial")
        assert "Saved the initial inspection" in await user.keys("\n2020-07-10<f5><f10>")
        assert "Nothing matches" in user.text

        await user.keys("<escape>")
        await user.find("structures")
        assert "closed crack at web of G1" in await user.keys("\n")
        history = await user.keys("<f6>")
        story = (
            "routine inspection",
            "detailed inspection",
            "repair finished",
            "2020-07-10 initial",
        )
        assert [history.rindex(step) for step in story] == sorted(map(history.rindex, story))


async def test_a_walk_round_that_finds_nothing_takes_three_keys(job):
    async with using(in_service(job)) as user:
        await user.keys("routine")
        assert "Saved the routine inspection" in await user.keys("\n<f5><f10>")
    job.reload_if_changed()
    assert job.store.load(Finding)[-1].checklist.startswith("cracks: clear; spalling: clear")


async def test_an_item_is_never_taken_as_clear_unasked(job):
    async with using(in_service(job)) as user:
        await user.open_item("routine")
        assert "cracks: is clear, found or skipped" in await user.keys("<f10>")


async def test_a_hazard_leads_the_home_screen_and_a_photo_travels_with_it(job, tmp_path):
    Image.new("RGB", (40, 30)).save(tmp_path / "spall.png")
    (tmp_path / "torn.png").write_bytes(b"not a picture")
    async with using(in_service(job)) as user:
        await user.find("add a finding")
        screen = await user.keys("Bridge\n\nroutine\nInspector\nspall\nsoffit\n-1<tab>y<f10>")
        assert "cannot be negative" in screen and "soffit" in screen
        await user.keys("<ctrl+u><f10>")
        assert "cannot be read as a picture" in await user.keys("<f5>torn.png<f10>")
        assert "Saved attachment" in await user.keys("sp<right><f10>")
        await user.keys("<escape>")
        assert "DANGER" in user.lines[2]

        await user.find("photos and doc")
        assert "Saved a copy" in await user.keys("\n<f3>copy.png\n")
    assert (tmp_path / "copy.png").read_bytes() == (tmp_path / "spall.png").read_bytes()


async def test_trends_say_which_was_used(demo):
    async with using(demo) as user:
        await user.find("structures")
        assert "linear" in await user.keys("Old\n<f5>")
        await user.keys("<f2>")
        assert "square root" in user.line_with("→ date") + user.line_with("● read")


async def test_a_monitoring_reading_is_typed_beside_its_unit_and_threshold(job):
    series = {"structure": "Bridge", "series": "sag"}
    add(in_service(job), "series", unit="mm", threshold="20", **series)
    add(job, "monitoring", date="2020-01-01", value="12", **series)
    async with using(job) as user:
        await user.find("log a monitoring")
        assert "Last read: 12 mm. Threshold 20 mm." in await user.keys("B\nsag\n")
        assert "past the threshold" in await user.keys("\nInspector\n21")


async def test_cracks_found_and_not_described_stay_open(job):
    add(job, "structures", structure="Bridge", category="B")
    async with using(job) as user:
        await user.keys("<f5>\n")
        user.app.screen.form.values |= {"inspection": "routine", "item cracks": "found"}
        await user.keys("<f5><f10><escape>")
    (found,) = (item for item in status(job, today()) if item.id == "finding_undescribed")
    assert "found cracks, not yet described" in found.message
    assert "No defect" not in str(timeline(job.structure("Bridge"), ()).rows)
    async with using(job) as user:
        assert "New finding" in await user.open_item("described")
        await user.keys("Inspector\ncrack<f10>")
    job.reload_if_changed()
    assert "finding_undescribed" not in [item.id for item in status(job, today())]
