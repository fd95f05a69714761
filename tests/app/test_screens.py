"""What holds on every screen, and the screens that belong to no one trade."""

import asyncio

import pytest

from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.stressing.schedule import Tendon
from tests.app.driving import using
from tests.support import add
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.list_screen import ListScreen, Menu
from tui.screens.home import Home

AWKWARD = "[/x] [kN] =1+1 'q\" \x1b[31m সেতু"


async def back_home(user):
    while not isinstance(user.app.screen, Home):
        await user.keys("<escape>")


def reads_well(user):
    return user.lines[0].strip() and "F1 Help" in user.text and "Traceback" not in user.text


@pytest.mark.parametrize("part", range(3))
@pytest.mark.parametrize("project", ["demo", "job"])
async def test_all_that_find_lists_opens_and_takes_enter(project, part, request):
    size = (80, 24) if project == "demo" else (140, 40)
    async with using(request.getfixturevalue(project), size) as user:
        await user.keys("<f8>")
        rows = (listed.texts for listed in user.app.screen.rows.matching)
        labels = [label for label, note in rows if note not in ("Structure", "Member", "Tendon")]
        await user.keys("<escape>")
        assert {f"New {cls.kind.singular}" for cls in KINDS.values()} <= set(labels)
        for at, label in list(enumerate(labels))[part::3]:
            if label.startswith("Import ") and at % 5 or label in ("Quit", "Close the project"):
                continue
            user.app.press("f8")
            user.app.screen.rows.place = at
            await user.keys("\n")
            assert reads_well(user), label
            page = user.app.screen
            assert len(page.help_text()) > 40, label
            if isinstance(page, ListScreen | FormScreen) and not isinstance(page, Menu | Home):
                await user.keys("\n" if isinstance(page, ListScreen) else "<f4><f10>")
                assert reads_well(user), label
            await back_home(user)


@pytest.mark.parametrize(
    "way", ["<f6>G5\n", "<f6>Bed 1\n", "<f6>P1\n", "<f7>\nG2 C2\n", "<f8>structures\nOld\n"]
)
async def test_every_key_of_a_page_works(demo, way):
    async with using(demo) as user:
        await user.keys(way)
        page = user.app.screen
        await user.whole_page()
        for action in page.all_actions()[:-1]:
            await user.keys(f"<{action.key}>")
            assert reads_well(user) and user.app.screen is not page, action.label
            while user.app.screen is not page:
                await user.keys("<escape>")


async def test_every_open_item_opens_a_screen(demo):
    async with using(demo) as user:
        await user.keys(":")  # Every task, and no heading.
        for at in range(user.app.screen.rows.total):
            await user.keys(
                ":" * (not user.app.screen.rows.wanted) + "<home>" + "<down>" * at + "\n"
            )
            assert isinstance(user.app.screen, FormScreen | Menu), user.text
            await back_home(user)


async def test_users_text_stays_text(job):
    name = AWKWARD.replace("\x1b", "")
    typed = {"type": "unbonded", "size": "12.7 strand", "strands": "1", "jacking_force": "140"}
    typed |= {"mu": "0", "wobble": "0", "anchor_set": "6", "segments": [{"length": "20"}]}
    add(job, "tendons", member=name, tendon="[b]1", notes=AWKWARD, **typed)
    add(job, "jacks", jack="[/j]", gauge_unit="MPa", ram_area="40")
    async with using(job) as user:
        assert "[/x] [kN] =1+1" in user.text
        assert "[b]1" in await user.keys("<f2>\n\n[/]\n")
        assert "Saved [b]1" in await user.keys("35\n140\n[/red]\n")
        await user.keys("<escape><f7>\n\n")
        page = await user.whole_page()
        assert "Past a hold point: [/red]" in page and "\ufffd[31m" in page and "\x1b" not in page


async def test_a_resize_in_mid_form_keeps_the_text_and_the_place(slab):
    async with using(slab) as user:
        await user.find("new tendon")
        await user.keys("L1\nS9\nunb")
        for size in ((140, 40), (40, 12), (12, 4), (80, 24)):
            await user.pilot.resize_terminal(*size)
            await user.settle()
        assert "Tendon* S9 Type* unbonded" in await user.keys("\n")


async def test_the_jack_screen_survives_a_tiny_window(slab):
    async with using(slab) as user:
        await user.keys("<f2>\n\nCrew\n35\n120")
        for size in ((50, 16), (12, 4), (80, 24)):
            await user.pilot.resize_terminal(*size)
            await user.settle()
        assert "✗ FAIL" in user.text


async def test_leaving_a_form_with_text_in_it_takes_a_second_press(slab):
    async with using(slab) as user:
        await user.find("new coil")
        assert "Esc again does" in await user.keys("R1<escape>")
        assert "Ctrl+Q again" in await user.keys("2<ctrl+q>")
        assert "Today" in await user.keys("<escape><escape>")


async def test_a_fault_in_a_folded_field_unfolds_it(slab):
    async with using(slab) as user:
        assert "Area" not in await user.find("new tendon")
        screen = await user.keys("L1\nS9\nunb\n\n1\n140\n0\n0\n6\n\n-20<f10>")
        assert "cannot be negative" in screen
        assert "area: is needed, or a size" in await user.keys("20<f10>")


async def test_the_theme_and_the_project_are_remembered(slab):
    async with using(slab) as user:
        assert user.app.theme == "daylight"
        await user.keys("<ctrl+t>")
    async with using() as user:
        assert user.app.theme == "dark"
        assert "Today" in await user.keys("\n")
        assert "New project" in await user.find("close")


async def test_the_mouse_presses_keys_and_opens_rows(slab):
    async with using(slab) as user:
        await user.pilot.click("#keys", offset=(user.lines[-2].index("Board"), 0))
        await user.settle()
        await user.pilot.click("#rows", offset=(3, 1))
        await user.settle()
        assert "Member L1" in user.text


async def test_the_demo_opens_and_leaves_nothing_behind(tmp_path):
    async with using(demo=True) as user:
        assert "FAIL" in user.text and "WATCH" in user.text
        path = user.app.job.path
    assert not path.parent.exists() and not list(tmp_path.iterdir())


async def test_the_calculator_needs_no_project():
    async with using() as user:
        # 30 kip x 1200 in / (0.153 in2 x 28,283 ksi, which is 195,000 MPa) = 8.32 in.
        screen = await user.keys("<f5>us\nunb\n0.5\n1\n30\n0\n0\n1/4\n\n100'\n\n\n\npsi\n6")
        assert "end A 8.32 in (8.07 in seated)" in screen
        assert "Gauge target: 5000 psi" in screen
        assert "force (kip)" in await user.keys("\n")


async def test_aashto_asks_for_the_plans_ranges(tmp_path):
    async with using() as user:
        assert "leaves the ranges" in await user.keys("\nViaduct\naashto\nus<f10>")
        await user.keys("3\n6\nSheet S-12\n")
    with Job.open(tmp_path / "viaduct.fieldkit") as job:
        assert job.rules.settings.force_tolerance == 3
        assert job.rules.limit("elongation_post_tensioned").value == 6


async def test_settings_and_limits_are_changed_in_the_app(slab):
    async with using(slab) as user:
        await user.find("settings")
        await user.keys("Depot\n\nus")
        while user.app.screen.form.key != "calibration_valid":
            await user.keys("<down>")
        assert "Depot · bnbc, us" in await user.keys("<delete><f10>")
        await user.find("limits")
        assert "reason: is needed" in await user.keys("elongation post\n6<f10>")
        assert "6% project specification: Clause 4" in await user.keys("Clause 4<f10>")
    slab.reload_if_changed()
    assert slab.rules.settings.calibration_valid is None


async def test_a_record_is_renamed_corrected_and_voided_from_its_log(slab):
    async with using(slab) as user:
        await user.find("tendons")
        assert "Tendon L1 N3" in await user.keys(
            "S3\n<f6><up>N3<shift+tab><shift+tab>Marked so<f10>"
        )
        assert "S3 → N3" in await user.keys("<f7>")
        assert "Voided tendon L1 S2" in await user.keys("<escape><escape>S2<f4>Not built\n")
        await back_home(user)
        assert "Not built" in await user.find("corrections")
        assert "was voided" in await user.keys("void\n")
    slab.reload_if_changed()
    assert {one.tendon for one in slab.store.load(Tendon)} == {"S1", "N3"}


@pytest.mark.parametrize(
    ("run", "told"),
    [
        ("S08\n11", "Added 4 tendons to L1: S08 to S11"),
        ("S2\nS9", "L1 already has a tendon S2"),
        ("S9\nS4", "must come after S9"),
        ("S4\nT9", "only in its number"),
        ("Edge\n9", "needs a number"),
    ],
)
async def test_a_numbered_run(slab, run, told):
    async with using(slab) as user:
        await user.find("tendons")
        assert told in await user.keys(f"<f5><up>{run}\n")


async def test_enter_stays_on_a_wrong_or_needed_field_and_ctrl_z_puts_it_back(slab):
    async with using(slab) as user:
        await user.find("log cyl")
        assert "member: is needed" in await user.keys("\n")
        assert '"cyl" is not a date' in await user.keys("L1\ncyl\n")
        assert "cyl" not in await user.keys("<ctrl+z>")
        await user.keys("\n")
        assert user.app.screen.form.key == "specimen"


@pytest.mark.parametrize(
    ("words", "heading"), [("G2 C2", "Tendon G2 C2"), ("G5", "Member G5"), ("old r", "Old River")]
)
async def test_find_opens_a_tendon_member_or_structure_by_name(demo, words, heading):
    async with using(demo) as user:
        assert (await user.find(words)).startswith(heading)


async def test_esc_pressed_too_often_ends_on_the_home_screen(slab):
    async with using(slab) as user:
        assert (await user.keys("<f6>\n" + "<escape>" * 5)).startswith("Today")


async def test_each_stress_at_transfer_says_where_it_is(demo):
    async with using(demo) as user:
        await user.keys("<f6>G5\n<f6>")
        assert "Midspan, bottom: Compression" in await user.whole_page()


async def test_the_flags_open_on_those_that_wait(demo):
    async with using(demo) as user:
        assert "accept" not in await user.keys("<f7>flags\n")
        assert "accept" in await user.keys("<f3>")


async def test_a_step_left_for_later_is_dropped_once_its_screen_has_gone(slab):
    taken = []
    async with using(slab) as user:
        await user.keys("<f6>")
        board = user.app.screen
        board.run_later(0, lambda: taken.append("in front"))
        await user.pilot.pause(0.05)
        await user.keys("\n")
        board.run_later(0, lambda: taken.append("covered"))
        await user.pilot.pause(0.05)
        user.app.screen.run_later(0.3, lambda: taken.append("after quitting"))
        user.app.exit()
    await asyncio.sleep(0.35)
    assert taken == ["in front"]


async def test_enter_typed_ahead_waits_for_its_line(demo, monkeypatch):
    monkeypatch.setattr(ListScreen._fill, "__defaults__", (0.0,))
    async with using(demo) as user:
        assert "Member X2" in await user.keys("<f6>X2\n")
