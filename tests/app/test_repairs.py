"""Replaced and slipped steel at the jack, and what the engineer is shown afterwards."""

import shutil

from fieldkit.forms.band import band_of
from tests.app.driving import using
from tests.review import work
from tests.store.test_upgrade import OLD
from tests.support import add


def pull_slab(job, reading="134"):
    for name in ("S1", "S2", "S3"):
        typed = {"jack": "M1", "method": "mark", "gauge": "35", "date": "yesterday"}
        add(job, "pulls", member="L1", tendon=name, reading=reading, **typed)
    work.dispose(job, "", "plan", member="L1")


async def test_a_replaced_strand_comes_up_at_the_jack_again(slab):
    pull_slab(slab)
    add(slab, "events", member="L1", tendon="S2", event="replaced", strands="1", date="today 00:00")
    async with using(slab) as user:
        assert "must be pulled from slack" in user.text
        assert "pull 2" in await user.keys("<f2><f10>")
        assert "Saved S2" in await user.keys("35\n135\n")
    slab.reload_if_changed()
    assert not slab.review("L1").approval_obstacle


async def test_the_band_of_a_top_up_has_the_slip_put_back(slab):
    """134 mm less 20 of slip leaves 114, and 7% either side of 134 is 124.6 to 143.4."""
    pull_slab(slab)
    add(slab, "events", member="L1", tendon="S1", event="slip", slip="20", date="today 00:00")
    async with using(slab) as user:
        await user.keys("<f2>S1\nrestress\ntop\n<f10>")
        target = user.app.screen.entry
        assert [round(end, 1) for end in band_of(target, {}).band()] == [10.6, 29.4]
        assert "PASS" in await user.keys("35\n20")


async def test_the_approval_form_shows_a_fail_that_was_corrected(slab):
    pull_slab(slab)
    slab.user = "Foreman"
    for reading in ("110", "133"):
        work.correct(slab, work.stored(slab, "pulls")[-1], "Misread the tape", reading=reading)
    async with using(slab) as user:
        shown = await user.open_item("approval")
        assert "S3 failed before its pull reading was corrected by Foreman" in shown
        assert "Misread the tape" in shown


async def test_opening_a_format_1_file_shows_its_new_flags(tmp_path):
    async with using(shutil.copyfile(OLD, tmp_path / "old.fieldkit")) as user:
        assert "New flag, Slipped C1" in user.text
        assert "The approval of Weak on 2026-03-12 is reopened" in await user.whole_page()
