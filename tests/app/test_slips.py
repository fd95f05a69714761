"""An ordinary slip must not become a record, and a mistake must be cheap to put right."""

import shutil

import pytest
from textual import events
from textual._xterm_parser import XTermParser

from fieldkit.grouting.records import Grouting
from fieldkit.project.kinds import KINDS
from fieldkit.stressing.events import Event
from fieldkit.stressing.pulls import Reading
from tests.app.conftest import GIRDER
from tests.app.driving import using
from tests.app.test_jack import PULL, TO_THE_JACK, governing, readings, set_settings
from tests.app.test_staged_walks import fill
from tests.support import add, import_text
from tui.screens.record_form import RecordForm


async def send(user, sequence):
    """As a terminal sends it, through Textual's own parser."""
    for event in XTermParser().feed(sequence):
        user.app.post_message(event)
    await user.settle()


async def test_the_keypad_a_joiner_and_double_spaces_all_arrive(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n")
        await send(user, "\x1b[57412u12\x1b[57409;129u5\x1b[57410u")
        assert user.line_with("Elongation (mm)").endswith("-12.5/")
        await user.keys("<ctrl+u>134<f4><down><down><down>")
        await send(user, "র\u200dয")
        user.app.post_message(events.Paste("two  spaces\r\n"))
        assert "Saved S1" in await user.keys("<f10>")
    assert readings(slab, "L1", "notes") == [("র\u200dযtwo  spaces",)]


async def test_enter_on_an_empty_gauge_leaves_each_reading_on_its_own_row(girder):
    job = girder()
    async with using(job) as user:
        await user.keys(f"{TO_THE_JACK}\n20\n\n80\n\n176\n")
        for row, reading in (("20%* ", "20"), ("50%  ", "80"), ("100%* ", "176")):
            assert user.line_with(row).endswith(f"{reading} its gauge is needed")
        screen = await user.keys("<f10>")
        assert "gauge: is needed" in screen and "PASS" not in screen
    assert readings(job, "G1") == []


async def test_an_unlikely_figure_is_asked_about_once_and_cannot_be_typed_past(slab):
    async with using(slab) as user:
        screen = await user.keys(f"{TO_THE_JACK}35\n1334\n35\n135\n")
        assert "Is elongation 1334 what was read?" in screen and "134" not in screen
        assert readings(slab, "L1") == []
        assert "✓ PASS Saved S1" in await user.keys("<f2>134\n")
        assert "Is gauge 350 what was read?" in await user.keys("350\n134\n")
        assert "Is elongation 13 what" in await user.keys("<f2>35\n13\n<f10>")
        assert "What to do now" in await user.keys("<f5>")
    assert readings(slab, "L1", "gauge", "reading") == [(35, 134), (35, 13)]


@pytest.mark.parametrize(("reading", "is_asked"), [("380", False), ("390", True), ("70", False)])
async def test_the_question_does_not_give_away_a_hidden_target(slab, reading, is_asked):
    """Three times the target is 402 mm, but the question comes at three times 128."""
    set_settings(slab, hide_target=True)
    async with using(slab) as user:
        assert ("what was read?" in await user.keys(f"{TO_THE_JACK}35\n{reading}\n")) == is_asked


async def test_a_stage_a_cylinder_and_a_lift_off_are_asked_about_too(girder):
    async with using(girder()) as user:
        screen = await user.keys(f"{TO_THE_JACK}104\n20\n260\n800\n520\n176<f10>")
        assert "Is reading 800 what" in screen
        await user.keys("<f2>80<f10><escape><f3>\nG1\n\ncyl\nf\n\n")
        assert "Is strength 135 what" in await user.keys("135\n")
        await user.keys("<f2>35\n<escape>")
        await user.find("new lift")
        assert "Is gauge 48 what" in await user.keys("G1\n\nJ1\n\nC1\n\n48\n2<f10>")


async def test_a_ducts_measurements_are_not_carried_and_enter_skips_no_field(girder):
    job = girder()
    for name in ("C1", "C2"):
        pull = PULL | {"member": "G1", "tendon": name, "jack": "J1", "gauge": "520"}
        add(job, "pulls", reading="189", date="yesterday", **pull)
    add(job, "approvals", member="G1", date="yesterday", by="Engineer")
    async with using(job) as user:
        await user.keys("<f4>\nG1\n\nSite\n\n200\n84\n\nn\n\n24\n18\n0.6\nn<f4>")
        await fill(user, volume=110)
        assert "about 37 of 147 L left" in user.text
        assert user.line_with("Grout temperature").endswith("*")
        assert "? INCOMPLETE Still to read" in user.text
        assert "Enter confirms C2" in user.text and "←→" not in user.text
        await user.keys("<right>")
        assert user.app.screen.form.values["tendon"] == "C2"
        assert "←→ 24" in await user.keys("\n")
        await user.keys("<right>\n19\n0.7\n112\nn\n")
    job.reload_if_changed()
    ducts = job.store.load(Grouting)
    assert [(one.grout_temperature, one.peak_pressure, one.volume) for one in ducts] == [
        (24, 0.6, 110),
        (24, 0.7, 112),
    ]


async def test_a_letter_that_could_be_several_choices_picks_none(job):
    async with using(job) as user:
        await user.keys("\nL1\nS1\nu\n12.7\n1\n140\n0\n0\n6\n")
        for label in ("Size*", "Jacking force (kN)*", "Anchor set (mm)*", "Segment 1*"):
            assert label in user.text
        assert "could be B, B then A or both" in await user.keys("b\n")
        assert "could be B," in await user.keys("<tab>20<f10>")
        await user.keys("bo\n")
        assert user.line_with("Ends").endswith("both")


async def test_a_pull_is_moved_and_two_are_swapped_with_a_reason(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n134\n35\n130\n<f2>S1\nmove\n")
        assert "already has such a pull" in await user.keys("S2\nSkipped one\n")
        assert "S3 is now ✓ PASS. S1 is now not stressed." in await user.keys("S3<f10>")
        assert "Swapped." in await user.keys("S2\nswap\nS3\nTags mixed\n")
    assert sorted(readings(slab, "L1", "tendon", "reading")) == [("S2", 134), ("S3", 130)]
    assert {new.why for _, new in slab.store.corrections(Reading)} == {"Skipped one", "Tags mixed"}


async def test_a_ram_pull_moves_whole_to_another_member(girder):
    job = girder()
    import_text(job, "tendons", GIRDER.format(ends="A", stages="").replace("G1", "G2"))
    async with using(job) as user:
        await user.keys("<f2>G1\nJ1\nram\nCrew\n104\n20\n260\n80\n520\n176<f10>")
        assert "Moved." in await user.keys("<f2>C1\nmove\n<up>G2\nC2\nWrong girder\n")
    assert readings(job, "G1") == [] and governing(job, "G2", "C2").measured == 156


async def test_esc_and_quit_ask_before_losing_the_calculators_figures():
    async with using() as user:
        assert "Throw away what you typed?" in await user.keys("<f5>\n\n12.7<escape>")
        assert "Throw away" not in await user.keys("\n")
        assert "Throw away what you typed?" in await user.keys("<f1><ctrl+q>")
        assert "New project" in await user.keys("<escape><escape><escape>")


async def test_the_file_picker_outlives_the_stick(job, tmp_path):
    (tmp_path / "stick" / "sheets").mkdir(parents=True)
    async with using(job) as user:
        await user.find("merge another")
        assert "sheets" in await user.keys("<f3>stick\n")
        shutil.rmtree(tmp_path / "stick")
        assert "This folder cannot be read" in await user.keys("sheets\n")
        assert "Merge" in await user.keys("<escape>")


async def test_a_date_or_number_that_needs_a_setting_asks_for_it_once(slab):
    async with using(slab) as user:
        assert "1 December or 12 January?" in await user.keys("<f3>\nL1\n01/12/2020\n")
        assert "1250 or 1.25?" in await user.keys("<f2>\ncyl\nf\n\n1,250\n")
        assert "Saved specimen L1 2020-12-01" in await user.keys("<f2><ctrl+u>35\n")
        assert "2020-12-02" in await user.keys("<up><up><up><up>02/12/2020\n\n\n\n36\n")


async def test_events_carry_the_time_of_day(slab):
    async with using(slab) as user:
        await user.find("new event")
        assert "Saved event" in await user.keys("L1\n\nslip\n\nS1\n0<f10>")
        assert user.line_with("Date*").endswith("now")
    slab.reload_if_changed()
    assert len(slab.store.load(Event)[0].date) == len("2026-03-10 14:30")


async def test_the_engineer_sees_a_fail_that_was_moved_and_cannot_decide_by_one_letter(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n120\n<f6>\nS2\nWrong tag\n<escape>")
        assert "-10.4%, over 7%" in await user.open_item("S2 elongation")
        assert "could be restress or replace" in await user.keys("fric\nr\n")
        await user.keys("<escape><escape><escape><f6>\n")
        assert "Wrong tag" in await user.whole_page()


async def test_a_known_crack_typed_a_hundred_times_too_wide_is_asked_about(demo):
    async with using(demo) as user:
        await user.keys("<f5>\nOld\n<right>\n\n\n\nf\n<f5>35\n")
        assert "width 35 what was read?" in await user.keys("<f10>")


async def test_a_duct_grouted_twice_from_one_batch_is_asked_about(samples):
    done = samples.store.load(KINDS["grout"])[0]
    typed = {name: getattr(done, name) for name in ("member", "tendon", "date", "batch")}
    async with using(samples) as user:
        user.app.routes.ducts(typed | {"by": "Inspector"})
        await user.settle()
        assert "already grouted from this batch" in await user.keys("<f10>")
        assert "already grouted" not in await user.keys("<f10>")


async def open_as_typed(user, kind, typed):
    """Open a form whose figures count as typed, and not as filled in beforehand."""
    user.app.open_page(RecordForm(KINDS[kind], typed))
    await user.settle()
    user.app.screen.begin({})
    user.app.screen.form.values |= typed
    user.app.screen.form.rearrange()


@pytest.mark.parametrize(("force", "is_asked"), [("895", True), ("985", False)])
async def test_a_bend_in_a_jacks_table_is_asked_about(job, force, is_asked):
    typed = {"jack": "J", "gauge_unit": "bar", "calibrated": "yesterday"}
    for at, point in enumerate(("490", force, "1478", "1970")):
        typed |= {f"points.{at}.gauge": f"{at + 1}00", f"points.{at}.force": point}
    async with using(job) as user:
        await open_as_typed(user, "jacks", typed)
        assert ("force 895, force 1478 what was read?" in await user.keys("<f10>")) == is_asked
    assert len(job.store.load(KINDS["jacks"])) == (not is_asked)


async def test_a_spike_in_typed_ordinates_is_asked_about(job):
    typed = {"member": "G1", "tendon": "C1", "type": "bonded", "size": "12.7 strand"}
    typed |= {"strands": "12", "jacking_force": "1600", "mu": "0.2", "wobble": "0.002"}
    typed |= {"anchor_set": "6", "symmetric": "yes"}
    for at, height in enumerate(("1100", "4250", "200")):
        typed |= {f"points.{at}.x": f"{at}0", f"points.{at}.height": height}
    async with using(job) as user:
        await open_as_typed(user, "tendons", typed)
        assert "Is height 4250 what was read?" in await user.keys("<f10>")
    assert not job.store.load(KINDS["tendons"])
