"""The app on a laptop that it has not met: the doctor, the old console, and its own errors."""

import os
import subprocess
import sys
from pathlib import Path

from fieldkit.changes.change import Change
from tests.app.driving import using
from tests.store.helpers import live


def crash_report():
    (report,) = Path(os.environ["FIELDKIT_HOME"]).glob("error-*.txt")
    return report.read_text(encoding="utf-8")


async def test_the_doctor_tells_a_keypad_that_drops_its_point(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    async with using() as user:
        await user.keys("<f6><subtract>125<divide>8\n")
        await user.wait_for("published examples agree")
        assert "FAIL" in user.line_with('"-125/8" arrived')
        assert user.text.count("FAIL") == 1


async def test_the_old_console_is_sent_only_what_its_code_page_has(demo, monkeypatch):
    monkeypatch.setenv("FIELDKIT_SYMBOLS", "plain")
    async with using(demo, (140, 40)) as user:
        for keys in ("", "<f8>G1\n", "<escape><f8>G1 C1\n", "<escape><f2>L2\n"):
            await user.keys(keys)
            strips = user.app.screen._compositor.render_strips()
            sent = "".join(strip.text for strip in strips)
            assert sent == sent.encode("cp437", "replace").decode("cp437")


async def test_an_error_in_saving_keeps_the_form_and_writes_a_report(slab, monkeypatch):
    async with using(slab, reports_crashes=True) as user:
        with monkeypatch.context() as patch:
            patch.setattr(Change, "save", lambda *_: 1 / 0)
            assert "error of its own" in await user.keys("<f2>\n\nCrew\n35\n134\n")
        await user.keys("<f10>")
    slab.reload_if_changed()
    assert [one.reading for one in live(slab, "pulls")] == [134]
    assert "134" in crash_report() and "ZeroDivisionError" in crash_report()


async def test_an_error_in_a_timer_stops_the_app_with_what_was_typed_in_a_report(slab):
    async with using(slab, reports_crashes=True) as user:
        await user.keys("<f2>\n\nCrew\n35\n134")
        user.app.screen.set_timer(0.01, lambda: 1 / 0)
        await user.pilot.pause(0.3)
    assert user.app.return_code == 3
    assert "134" in crash_report()


def test_plotext_is_imported_before_the_app_takes_the_console():
    script = "import sys, tui.app; sys.exit('plotext' not in sys.modules)"
    assert not subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[2]
    ).returncode
