"""The stock's screens, and a folder of photos."""

import pytest

from fieldkit.project.status import status
from tests.app.driving import using
from tests.maintenance.upkeep import crack, inspect, structure
from tests.pdf.reading import pages_of
from tests.store.helpers import live, picture
from tests.support import import_text


@pytest.fixture
def stock(job):
    roads = ("N1", "N102", "R7")
    rows = "".join(f"{500 + n},Bridge {n},{roads[n % 3]},{30 - n},1985,12\n" for n in range(30))
    import_text(job, "structures", "Bridge No,name,road,km,year built,routine interval\n" + rows)
    rows = "".join(f"{500 + n},2021-02-01,routine,none,,\n" for n in range(6))
    rows += "509,2021-02-01,routine,spalling,critical,9000\n"
    import_text(job, "inspections", "structure,date,kind,finding,severity,estimated cost\n" + rows)
    return job


def structures_with(job, id):
    return [item.structure for item in status(job) if item.id == id]


async def test_a_flood_on_one_road_and_the_round_that_follows(stock, tmp_path):
    async with using(stock) as user:
        await user.keys("<f6>")
        assert user.line_with("›").startswith("› 1 509 Bridge 9 N1 1 critical defect")
        assert "10 of 30" in await user.keys("n1")
        assert "estimated at 9,000" in await user.keys("<f4>")
        assert "Incident on 10 structures" in await user.keys("<escape><f5>")
        assert "due on 10 structures" in await user.keys("flood<f10>")
        await user.keys("<f3>")
        assert user.line_with("›").startswith("› N1 3 527 Bridge 27")
        assert "Exported" in await user.keys("<f9><f10>")
        await user.keys("\n")
        assert "Saved the extraordinary inspection of 527" in await user.keys("<f5><f10>")
        assert user.line_with("›").startswith("› N1 6 524")
    assert len(pages_of(next(tmp_path.glob("*walk.pdf")))) == 10
    assert structures_with(stock, "extraordinary_inspection_due") == [
        str(500 + n) for n in range(0, 27, 3)
    ]


async def test_the_engineer_evaluates_all_clean_inspections_in_one_step(stock):
    async with using(stock) as user:
        await user.keys("<f6>")
        assert "1 inspection must be read one by one" in await user.keys("<f7>")
        assert "Evaluated 6 clean inspections" in await user.keys("\n\nEngineer\n")
        assert "No clean inspection" in await user.keys("<f7>")
    assert structures_with(stock, "evaluation_pending") == ["509"]


async def test_a_line_for_many_structures_opens_them_in_the_stock(stock):
    async with using(stock) as user:
        await user.keys("initial 529")
        assert user.line_with("›") == "› › DUE 30 structures initial inspection"
        await user.keys("\n")
        assert "30 of 30" in user.text
        assert "Bridge 9" in await user.keys("\n")


async def test_a_folder_of_photos_is_given_its_defects_by_key(job, tmp_path):
    crack(structure(job), "routine", "2021-02-01", defect="D10")
    inspect(job, "routine", "2021-02-01", finding="spalling", location="pier")
    for number, colour in enumerate(("red", "green", "blue", "black", "white"), 1):
        picture(tmp_path / "day" / f"{number}.png", colour)
    async with using(job) as user:
        for told in ("Attached 4 photos.", "Attached 0 photos."):
            await user.find("Bridge")
            await user.keys("<f8>folder\n")
            assert "[1] D10: crack at web" in await user.keys("day<f10>")
            await user.keys("1 <delete>20")
            assert "Throw away" in await user.keys("<escape>")
            assert told in await user.keys("<f10>")
            await user.keys("<escape>")
    job.reload_if_changed()
    assert [(one.file, one.defect, one.date) for one in live(job, "attachments")] == [
        ("1.png", "D10", "2021-02-01"),
        ("2.png", "D10", "2021-02-01"),
        ("4.png", "spalling at pier", "2021-02-01"),
        ("5.png", "", "2021-02-01"),
    ]


async def test_a_part_that_is_found_leads_to_its_finding_with_the_guide_in_view(job):
    structure(job, routine_interval="12")
    async with using(job) as user:
        await user.open_item("routine")
        user.app.screen.form.values["item bearings"] = "found"
        assert "Now each finding: bearings" in await user.keys("<f5><f10>")
        assert "Steel is being lost" in await user.keys("\nrust\npier 1\n\n\n\n")
        assert "Rated severe" in await user.keys("sev\n900<f10>")
    job.reload_if_changed()
    assert [one.description for one in job.structure("Bridge").defects] == [
        "rust stain at pier 1 (bearing)"
    ]


async def test_skipping_every_item_leaves_the_inspection_due(job):
    structure(job, routine_interval="12")
    async with using(job) as user:
        await user.open_item("routine")
        user.app.screen.fill_blanks("item ", "skipped")
        assert "still to be made" in await user.keys("<f10>")
    assert structures_with(job, "routine_inspection_due") == ["Bridge"]
