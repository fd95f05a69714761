"""Replaced and slipped steel at the jack, and what the engineer is shown afterwards."""

import shutil

from fieldkit.forms.band import band_of
from fieldkit.review.decision_records import Approval
from fieldkit.stressing.events import Event
from tests.app.driving import using
from tests.app.test_jack import PULL, TO_THE_JACK
from tests.review import work
from tests.store.test_upgrade import OLD
from tests.support import add
from tui.screens.record_form import RecordForm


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
        assert "expect 0; the total needs this" in user.text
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


async def test_a_slip_that_fails_its_tendon_says_so_at_once(slab):
    """134 mm less 15 is 11.2% short."""
    add(slab, "pulls", reading="134", date="yesterday", **PULL)
    async with using(slab) as user:
        given = {"member": "L1", "tendon": "S1", "event": "slip", "slip": "15", "by": "Crew"}
        user.app.open_page(RecordForm(Event, given))
        await user.settle()
        screen = await user.keys("<f10>")
        assert "-11.2%" in screen and "Hold this work" in screen


async def test_a_tendons_page_opens_on_its_break_and_approval_shows_the_notes(slab):
    for name in ("S1", "S2", "S3"):
        pull = PULL | {"tendon": name, "notes": "One wire snapped" * (name == "S1")}
        add(slab, "pulls", reading="134", date="yesterday", **pull)
    work.dispose(slab, "", "plan", member="L1")
    async with using(slab) as user:
        user.app.open_page(RecordForm(Approval, {"member": "L1"}))
        await user.settle()
        assert "settle first: L1 S1 (query)" in user.text
        work.dispose(slab, "S1", "query", member="L1")
        user.app.job.reload_if_changed()
        assert "Note, S1: One wire snapped." in await user.keys("\nE")
    add(slab, "events", member="L1", tendon="S1", event="broken", wires="1", date="today")
    async with using(slab) as user:
        screen = await user.find("L1 S1")
        assert screen.index("1 wire broken") < screen.index("PASS")


async def test_a_banner_names_what_failed_when_the_elongation_did_not(slab):
    """At 33.3 MPa, 4.9% low, 127 mm is due. 122 mm is 4.1% under that, and 9% under 134."""
    async with using(slab) as user:
        assert "FAIL Implied force. Elongation ✓" in await user.keys(f"{TO_THE_JACK}33.3\n122")
