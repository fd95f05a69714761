"""Undo, salvage and a swapped file, as the app offers them."""

import shutil
import sys

import pytest

from fieldkit.project.kinds import STORED
from fieldkit.store.salvage import salvage
from tests.app.driving import using
from tests.store.helpers import copy_of, live, scribble_on
from tests.support import add, import_samples


async def test_an_import_is_undone_after_showing_the_fail_that_goes_with_it(job):
    import_samples(job, ["tendons", "jacks", "members", "strength", "pulls"])
    async with using(job) as user:
        preview = await user.find("undo")
        assert "Would undo the import of pulls.csv" in preview and "L2 S3" in preview
        assert "Undid the import" in await user.keys("<f10>The wrong day\n")
        assert "The wrong day" in await user.find("corrections")
    job.reload_if_changed()
    assert live(job, "pulls") == []


async def test_a_file_that_will_not_open_is_salvaged_and_its_loss_closed(samples):
    samples.close()
    scribble_on(samples.path, "grout")
    samples.path.write_bytes(bytes(4096) + samples.path.read_bytes()[4096:])
    async with using(samples) as user:
        assert "no sound backup" in user.text
        assert "Lost: grout" in await user.keys("<f2>")
        await user.open_item("Lost: grout")
        assert "Voided the notice" in await user.keys("Typed again from paper\n")
        assert "Nothing matches" in user.text


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not let an open file be replaced")
async def test_a_swapped_file_offers_the_merge_and_keeps_what_was_typed(slab):
    older = shutil.copyfile(slab.path, slab.path.with_name("older"))
    add(slab, "coils", coil="K1", area="98.7", E="195000")
    async with using(slab) as user:
        await user.keys("<f2>\n\nCrew\n35\n134")
        older.replace(slab.path)
        assert "another file has taken the place" in await user.keys("\n")
        await user.keys("\n")
        assert "134" in await user.keys("<f10>")
        await user.keys("<f10>")
    slab.reload_if_changed()
    assert len(live(slab, "coils")) == len(live(slab, "pulls")) == 1


async def test_a_conflicted_copy_is_merged_from_the_home_screen(slab):
    with copy_of(slab, f"{slab.path.stem} (1)") as copy:
        add(copy, "coils", coil="K1", area="98.7", E="195000")
    async with using(slab) as user:
        await user.open_item("conflicted copy")
        await user.keys("\n")
        assert "Nothing matches" in await user.keys("<f10>")


async def test_the_jack_screen_tells_of_lost_records_and_asks_for_a_reason(slab, tmp_path):
    add(slab, "coils", coil="K1", area="100")
    damaged = shutil.copyfile(slab.path, tmp_path / "damaged.fieldkit")
    scribble_on(damaged, "coils")
    salvage(damaged, tmp_path / "rescued.fieldkit", STORED)
    async with using(tmp_path / "rescued.fieldkit") as user:
        screen = await user.keys("<f2>\n\nCrew\n")
        assert "Records were lost" in screen and "Hold point reason" in screen
