"""The jack screen. The figures are worked by hand in conftest.py."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from textual import events

from fieldkit.changes.change import Change
from fieldkit.stressing.pulls import Reading
from tests.app.driving import using
from tests.support import add
from tui.widgets.big import big

TO_THE_JACK = "<f2>\n\nCrew\n"


def readings(job, member, *names):
    job.reload_if_changed()
    return [tuple(getattr(one, name) for name in names) for one in job.store.load(Reading, member)]


def governing(job, member, tendon):
    job.reload_if_changed()
    file = job.review(member).file
    return file.stressing(file.tendon(tendon)).governing


def set_settings(job, **values):
    change = Change(job)
    change.set_settings(job.rules.settings.changed(**values))
    change.save()


def shows_large(user, text, **how):
    return all(any(row in line.ljust(200) for line in user.lines) for row in big(text, **how))


@pytest.mark.parametrize("size", [(80, 24), (140, 40)])
async def test_the_name_gauge_and_band_are_large(slab, size):
    async with using(slab, size) as user:
        assert "Concrete ✓ Test of 2020-01-09" in await user.keys(TO_THE_JACK)
        # 134 mm less and plus 7% is 124.6 to 143.4, rounded inward.
        for text in ("S1", "35", "125–143"):
            assert shows_large(user, text, double=size[0] > 100)


async def test_a_monostrand_costs_its_readings_and_two_other_keys(slab):
    async with using(slab) as user:
        await user.keys(TO_THE_JACK)
        assert "nothing more to pull" in await user.keys("35\n134\n35\n135\n35\n133\n")
    assert readings(slab, "L1", "tendon", "gauge", "reading", "by") == [
        ("S1", 35, 134, "Crew"),
        ("S2", 35, 135, "Crew"),
        ("S3", 35, 133, "Crew"),
    ]


@pytest.mark.parametrize(
    ("typed", "verdict"),
    [
        ("124", "✗ FAIL"),
        ("125", "! WATCH"),
        ("128", "✓ PASS"),
        ("143", "! WATCH"),
        ("144", "✗ FAIL"),
    ],
)
async def test_the_band_on_screen_agrees_with_the_verdict(slab, typed, verdict):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n{typed}")
        assert user.line_with("5% flag").startswith(verdict)


async def test_a_low_gauge_fails_the_record_though_the_elongation_passes(slab):
    async with using(slab) as user:
        # Half the force stretches it 70 mm, which is 64 mm after seating.
        await user.keys(f"{TO_THE_JACK}17.5\n64")
        assert user.line_with("5% flag").startswith("✗ FAIL Implied force. Elongation ✓ +0.0%")
        assert "PASS" not in user.text
        assert "Gauge: read its figure and unit again" in await user.keys("\n")


async def test_inches_are_typed_and_shown_as_fractions(slab):
    set_settings(slab, units="us")
    async with using(slab) as user:
        await user.keys(TO_THE_JACK)
        # 124.6 to 143.4 mm is 4.906 to 5.645 in.
        assert shows_large(user, "4 15/16–5 5/8", fractions=True)
        await user.keys("35\n5 1/4\n")
    assert readings(slab, "L1", "reading") == [(pytest.approx(133.35),)]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("35\n12 kN\n", "kN"), ("nan<tab>134\n", "nan"), ("<tab>134\n", "is needed")],
)
async def test_bad_text_stays_beside_its_cause_and_gives_no_verdict(slab, typed, cause):
    async with using(slab) as user:
        screen = await user.keys(TO_THE_JACK + typed)
        assert cause in screen.partition("✗")[2]
        assert "5% flag" not in screen
        assert typed.replace("<tab>", "\n").split("\n")[1] in user.line_with("Elongation (mm)")
    assert readings(slab, "L1") == []


async def test_enter_alone_never_saves_a_pull_with_no_elongation(slab):
    async with using(slab) as user:
        assert "F10 saves the pull as incomplete" in await user.keys(f"{TO_THE_JACK}35\n\n\n\n")
        assert readings(slab, "L1") == []
        assert "? INCOMPLETE Saved S1" in await user.keys("<f10>")


async def test_a_half_typed_pull_survives_quitting(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}<pagedown>35\n13")
    async with using(slab) as user:
        assert "half typed L1 S2" in user.text
        await user.keys("\n")
        assert user.line_with("Gauge (MPa)").endswith("35")
        assert "Saved S2" in await user.keys("<end>4\n")
        assert "half typed" not in await user.keys("<escape>")
    assert readings(slab, "L1", "tendon", "reading") == [("S2", 134)]


DIES_AT_THE_JACK = """
import asyncio, os, sys
from pathlib import Path
from tests.app.driving import using

async def main():
    async with using(Path(sys.argv[1])) as user:
        await user.keys(sys.argv[2])
        user.app.session.memory._writer.submit(os._exit, 9).result()

asyncio.run(main())
"""


async def test_a_half_typed_pull_survives_a_dead_battery(slab):
    typed = f"{TO_THE_JACK}35\n134\n35\n12"
    command = [sys.executable, "-c", DIES_AT_THE_JACK, str(slab.path), typed]
    assert subprocess.run(command, cwd=Path(__file__).parents[2], check=False).returncode == 9
    async with using(slab) as user:
        await user.keys("\n")
        assert user.line_with("Elongation (mm)").endswith("12")
    assert readings(slab, "L1", "tendon") == [("S1",)]


async def test_a_draft_from_another_day_keeps_its_date(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n134")
        notes = user.app.session.memory._path
    kept = json.loads(notes.read_text(encoding="utf-8"))
    next(value for key, value in kept.items() if key.startswith("draft"))[-2] = "2020-02-03 08:15"
    notes.write_text(json.dumps(kept), encoding="utf-8")
    async with using(slab) as user:
        assert "typed on 2020-02-03 08:15" in await user.keys("\n")
        await user.keys("\n")
    assert readings(slab, "L1", "date") == [("2020-02-03 08:15",)]


async def test_a_hidden_target_shows_only_once_the_pull_is_saved(slab):
    set_settings(slab, hide_target=True)
    async with using(slab) as user:
        screen = await user.keys(f"{TO_THE_JACK}35\n120")
        assert "hidden until it is saved" in screen
        assert not any(word in screen for word in ("134", "flag", "FAIL", "Why?"))
        assert "✗ FAIL -10.4%" in await user.keys("\n")


async def test_the_likely_cause_follows_a_flag(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n314")
        await user.wait_for("Likely:")
        assert "typing slip" in user.line_with("Likely:")
        assert "314 may be a slip for 134" in await user.keys("<f3>")


async def test_a_pull_past_a_hold_point_asks_for_its_reason_once(slab):
    add(slab, "members", member="L1", supplier_strength="40")
    async with using(slab) as user:
        assert "Not cleared to stress" in await user.keys(TO_THE_JACK)
        assert "goes past a hold point" in await user.keys("35\n134\n\n")
        await user.keys("Ordered by the engineer\n35\n134\n")
    assert readings(slab, "L1", "reason") == [("Ordered by the engineer",)] * 2
    assert governing(slab, "L1", "S2").check("strength").verdict.word == "fail"


async def test_a_tendon_out_of_turn_is_warned_of_before_the_pull(slab):
    change = Change(slab)
    for order, tendon in enumerate(slab.review("L1").file.tendons, 1):
        change.correct(tendon, tendon.changed(order=order), "")
    change.save()
    async with using(slab) as user:
        assert "Out of turn" not in await user.keys(TO_THE_JACK)
        assert "Out of turn: S1 should be stressed first" in await user.keys("<pagedown>")


async def test_a_restress_keeps_the_pull_before_it(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n100\n<f2><f2>S1\nrestress\nfrom\n")
        assert "pull 2" in user.text
        await user.keys("35\n134\n")
    assert readings(slab, "L1", "pull", "reading") == [(None, 100), (2, 134)]
    assert governing(slab, "L1", "S1").verdict.word == "pass"


async def test_a_ram_is_read_in_stages_over_two_strokes_with_draw_in(girder):
    job = girder()
    async with using(job) as user:
        # From the 20% datum: 0.3 x 195 = 58.5 mm at half force, and 156 mm at full force.
        await user.keys(f"{TO_THE_JACK}104\n20\n260\n80")
        assert "+2.6%" in user.line_with("50%  ")
        assert "5% flag" not in user.text
        assert "✓ PASS +0.0%" in await user.keys("<f5>10\n520\n109\n3")
        await user.keys("\n\n")
    assert readings(job, "G1", "stroke", "gauge", "reading") == [
        (None, 104, 20),
        (None, 260, 80),
        (2, 260, 10),
        (2, 520, 109),
    ]
    assert governing(job, "G1", "C1").measured == 156


async def test_a_stage_can_be_added_or_passed_over(girder):
    job = girder()
    async with using(job) as user:
        await user.keys(f"{TO_THE_JACK}104\n20<f6>208\n59\n\n\n520\n176<f10>")
    assert readings(job, "G1", "gauge", "reading") == [(104, 20), (208, 59), (520, 176)]


async def test_a_falling_gauge_is_refused_on_its_row(girder):
    job = girder()
    async with using(job) as user:
        assert "is below the 260 of the row above" in await user.keys(
            f"{TO_THE_JACK}104\n20\n260\n80\n52<tab>176<f10>"
        )
    assert readings(job, "G1") == []


async def test_a_correction_changes_only_the_row_that_was_wrong(girder):
    job = girder()
    async with using(job) as user:
        await user.keys(f"{TO_THE_JACK}104\n20\n260\n80\n520\n167<f10><f7>")
        assert "Saved C1: elongation +0.0%" in await user.keys("\n\n\n\n\n176\n\n\nMisread\n")
    job.reload_if_changed()
    ((before, after),) = job.store.corrections(Reading)
    assert (before.reading, after.reading, after.why) == (167, 176, "Misread")
    assert len(readings(job, "G1")) == 3


async def test_the_second_end_follows_the_first_and_the_total_governs(girder):
    job = girder("A then B")
    async with using(job) as user:
        screen = await user.keys(f"{TO_THE_JACK}104\n20\n\n\n520\n176")
        assert "End A 156.0 mm against 156.0 mm" in screen
        assert "PASS" not in screen
        # With no friction, the second end draws out only the first end's 6 mm of set.
        assert "end B 494–546 expect 6" in await user.keys("<f10>")
        assert "162.0 mm against 162.0 mm" in await user.keys("104\n5\n\n\n520\n11")
        assert "✓ PASS Saved C1" in await user.keys("<f10>")


async def test_two_jacks_stand_side_by_side_and_stages_go_round_the_member(girder):
    job = girder("both", "50/100")
    async with using(job) as user:
        assert "jack J1 + J2" in await user.keys(f"{TO_THE_JACK}J2\n")
        half = "52\n10\n52\n10\n\n\n\n\n260\n49\n260\n49<f10>"
        assert "Saved C1: elongation +0.0%" in await user.keys(half)
        assert shows_large(user, "C2") and "50% stage" in user.text
        await user.keys(half)
        assert shows_large(user, "C1") and shows_large(user, "520")
    assert set(readings(job, "G1", "end", "jack", "stage")) == {("A", "J1", 50), ("B", "J2", 50)}


async def test_a_crew_at_one_end_is_given_only_that_end(girder):
    job = girder("both")
    async with using(job) as user:
        await user.keys("<f2>J2\n\nCrew B\n<f4>B<f10>")
        await user.keys("104\n10\n\n\n520\n88<f10>")
        assert shows_large(user, "C2") and "end B" in user.text
    assert set(readings(job, "G1", "tendon", "end")) == {("C1", "B")}


async def test_strands_pulled_one_by_one_are_each_judged(girder):
    job = girder()
    add(job, "jacks", jack="M1", gauge_unit="MPa", ram_area="40", calibrated="yesterday")
    async with using(job) as user:
        assert "end A, strand 1" in await user.keys("<f2>M1\nmark\nCrew<f4>\ny<f10>")
        # 130 kN on one strand is 32.5 MPa, and 195 - 6 = 189 mm.
        assert "✗ FAIL -10.1%" in await user.keys("32.5\n170")
        assert "✗ FAIL Elongation ✓ +0.0%" in await user.keys("\n<f2>32.5\n189")
        assert "strand 2" in user.text
        await user.keys("\n" + "32.5\n189\n" * 10)
    done = governing(job, "G1", "C1")
    assert done.complete and done.verdict.word == "fail"
    assert done.measured == pytest.approx((170 + 11 * 189) / 12)


async def test_the_band_follows_the_gauge_that_was_read(slab):
    async with using(slab) as user:
        # At 34 MPa, 136 - 6 = 130 mm is expected, and 7% over that is 139.1 mm.
        await user.keys(f"{TO_THE_JACK}34\n")
        assert shows_large(user, "125–139")


PULL = {"member": "L1", "tendon": "S1", "jack": "M1", "method": "mark", "gauge": "35"}


async def test_the_next_tendons_readings_typed_blind_after_a_refusal_are_not_saved(slab):
    async with using(slab) as user:
        assert "Is gauge 120 what was read?" in await user.keys(f"{TO_THE_JACK}x5\n120\n35\n134\n")
    assert readings(slab, "L1") == []


async def test_the_next_gauge_typed_blind_is_not_taken_for_a_reason(slab):
    add(slab, "members", member="L1", supplier_strength="40")
    async with using(slab) as user:
        assert "in words" in await user.keys(f"{TO_THE_JACK}35\n134\n35\n133\n")
    assert readings(slab, "L1") == []


async def test_a_ram_with_no_datum_is_not_saved_by_enter_alone(girder):
    job = girder()
    async with using(job) as user:
        screen = await user.keys(f"{TO_THE_JACK}<down><down>520\n176\n\n\n")
        assert "F10 saves the pull as incomplete" in screen
        assert user.app.screen.form.key == "A.0.gauge"
    assert readings(job, "G1") == []


@pytest.mark.parametrize("date", ["today", "yesterday"])
async def test_a_pull_saved_meanwhile_is_never_doubled_or_restressed_unasked(slab, date):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n134")
        add(slab, "pulls", reading="100", date=date, by="Crew 2", **PULL)
        assert "saved meanwhile by Crew 2" in await user.keys("\n")
        assert readings(slab, "L1", "reading") == [(100,)]
        assert "pull 2" in await user.keys("<f8>slack\n")
        assert "✓ PASS Saved S1" in await user.keys("\n")
        assert "half typed" not in await user.keys("<escape>")
    assert readings(slab, "L1", "pull", "reading") == [(None, 100), (2, 134)]


async def test_a_pass_that_another_program_has_undone_is_shown_before_it_is_saved(slab):
    async with using(slab) as user:
        assert "✓ PASS +0.0%" in await user.keys(f"{TO_THE_JACK}35\n134")
        add(slab, "jacks", jack="M1", gauge_unit="MPa", ram_area="50", calibrated="today")
        screen = await user.keys("\n")
        assert "another program changed" in screen and "✗ FAIL" in screen
        assert shows_large(user, "28") and readings(slab, "L1") == []
        assert "Saved L1 S1" in await user.keys("\n")


async def test_each_draft_is_listed_and_keeps_the_jack_it_was_typed_with(slab):
    add(slab, "jacks", jack="M2", gauge_unit="MPa", ram_area="50", calibrated="yesterday")
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n134<pagedown><f9>M2<f10>28\n13<escape>")
        assert user.text.count("half typed") == 2
        assert "keeps its own jack" in await user.keys("<f2>")
        assert "jack M2" in await user.keys("\n")
        await user.keys("<end>5\n")
    assert readings(slab, "L1", "jack", "gauge", "reading") == [("M1", 35, 134), ("M2", 28, 135)]


async def test_a_jack_changed_in_mid_pull_keeps_the_text_and_is_judged_afresh(slab):
    add(slab, "jacks", jack="M2", gauge_unit="MPa", ram_area="50", calibrated="yesterday")
    async with using(slab) as user:
        assert "✗ FAIL" in await user.keys(f"{TO_THE_JACK}28\n134")
        assert "✓ PASS +0.0%" in await user.keys("<f9>M2<f10>")
        await user.keys("<f10>")
    assert readings(slab, "L1", "jack") == [("M2",)]


async def test_a_half_typed_restress_is_resumed_from_the_home_screen(slab):
    add(slab, "pulls", reading="100", date="yesterday", **PULL)
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}<f2>S1\nrestress\ntop\n35\n3")
    async with using(slab) as user:
        assert "end A, top-up" in await user.keys("\n")
        assert user.line_with("Elongation (mm)").endswith("3")
        await user.keys("<f8>\n")
        assert "half typed" not in await user.keys("<escape>")


async def test_a_draft_whose_tendon_was_voided_is_shown_before_it_is_dropped(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n13<escape>")
        await user.find("tendons")
        await user.keys("<f4>Not built\n<escape>")
        assert ": 35, 13" in await user.keys("\n")
        assert "half typed" not in await user.keys("<f10>")


async def test_a_correction_can_change_the_jack_the_date_and_the_method(girder):
    job = girder()
    async with using(job) as user:
        await user.keys(f"{TO_THE_JACK}104\n20\n\n\n520\n176<f10><f7><f9>J2\n\n\n2020-02-01\n")
        assert "Esc again" in await user.keys("<escape>")
        await user.keys("<up>Wrong jack<f10>")
        assert set(readings(job, "G1", "jack", "date")) == {("J2", "2020-02-01")}
        await user.keys("<f7><f9>\nmark<f10>")
        assert "Saved C1: elongation +0.0%" in await user.keys("520\n189\nIt was a mark\n")
    assert readings(job, "G1", "method", "reading") == [("mark", 189)]


async def test_a_pull_on_the_wrong_tendon_is_voided_from_the_list(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}35\n134\n<f2>S1\nvoid\n")
        assert "Voided S1, end A" in await user.keys("It was S2\n")
    assert readings(slab, "L1") == []


async def test_a_jack_too_small_for_the_cable_is_warned_of(girder):
    job = girder()
    add(job, "jacks", jack="M1", gauge_unit="MPa", ram_area="40", calibrated="yesterday")
    async with using(job) as user:
        assert "Is M1 the jack?" in await user.keys("<f2>M1\n\nCrew\n")


async def test_bengali_digits_and_a_paste_are_read(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}৩৫\n")
        user.app.post_message(events.Paste("13.4 cm\r\n"))
        assert "✓ PASS Saved S1" in await user.keys("\n")
    assert readings(slab, "L1", "gauge", "reading") == [(35, 134)]


async def test_a_top_up_may_have_a_band_that_starts_below_zero(slab):
    add(slab, "pulls", reading="134", date="yesterday", **PULL)
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}<f2>S1\nrestress\ntop\n")
        # It draws out the set and loses it again, and the total may be 9.4 mm either way.
        assert shows_large(user, "-9 to 9")


@pytest.mark.parametrize("name", ["কেবল-১", "North-web-continuity-tendon-0012"])
async def test_a_name_that_cannot_be_large_is_given_whole_on_its_own_line(slab, name):
    change, first = Change(slab), slab.review("L1").file.tendons[0]
    change.correct(first, first.changed(tendon=name, order=1), "As drawn")
    change.save()
    async with using(slab) as user:
        await user.keys(TO_THE_JACK)
        assert f"{name}, end A" in user.lines[1]
        assert shows_large(user, "35") and shows_large(user, "125–143")


async def test_overstress_is_never_pushed_off_a_small_screen(girder):
    async with using(girder()) as user:
        screen = await user.keys(f"{TO_THE_JACK}104\n20\n260\n80<f5>10\n700\n60")
        assert "✗ FAIL Jacking stress 1750 MPa" in screen


async def test_a_date_set_for_copying_up_paper_stays_in_view(slab):
    async with using(slab) as user:
        screen = await user.keys("<f2>\n\nCrew<f4>\n2099-01-01\n")
        assert "Dated 2099-01-01, which is in the future" in screen


async def test_a_jack_screen_underneath_takes_up_what_was_done_above_it(slab):
    async with using(slab) as user:
        await user.keys(f"{TO_THE_JACK}<f8><f2>35\n13<escape><escape>")
        assert user.line_with("Elongation (mm)").endswith("13")
        await user.keys("<f8>\n<f8><f2>35\n134\n<escape><escape>")
        assert shows_large(user, "S2") and "meanwhile" not in user.text


async def test_tonne_force_projects_read_the_same_tape(slab):
    set_settings(slab, units="mks")
    async with using(slab) as user:
        # 40 MPa on 40 cm2 is 160 kN, which is 16.3 tf.
        assert "Gauge force 16.3" in await user.keys(f"{TO_THE_JACK}40\n154")
        assert shows_large(user, "125–143")


async def test_a_touch_on_a_label_goes_to_its_field(slab):
    async with using(slab) as user:
        await user.keys(TO_THE_JACK)
        await user.pilot.click("#form", offset=(3, 1))
        await user.keys("134")
        assert user.line_with("Elongation (mm)").endswith("134")
