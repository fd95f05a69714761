"""Nothing that a user types, and nothing that happens to the project's file, ends in a crash."""

import asyncio
import itertools
import sqlite3
import time
from contextlib import closing

import pytest

from fieldkit.store import database
from fieldkit.stressing.pulls import Reading
from tests.app.driving import using
from tests.app.monkey import let_loose
from tui.screens.home import Home


@pytest.mark.parametrize("project", ["demo", "job"])
async def test_random_keys(project, request):
    path = getattr(given := request.getfixturevalue(project), "path", given)
    assert len((await let_loose(path, seed=2, keys=600)).visited) > 5


WAYS = {
    "home": "",
    "jack": "<f2>G6\n<f10>10\n20",
    "member": "<f6>G2\n",
    "tendon": "<f7>\nG2 C2\n",
    "form": "<f4>\nG3\n",
    "structure": "<f8>structures\nOld\n",
}
KEYS = ["5", "\n", "<pagedown>", "<f10>", "<f1>", "<escape>", "<f2>", "<f6>", "<f8>", "\n"]


async def stumble_about(user):
    """All that the screen said on the way, with nothing read from the project still in memory."""
    user.app.job.store.clear_cache()
    user.app.job.invalidate()
    await user.pilot.resize_terminal(100, 30)
    await user.settle()
    seen = [user.text, *[await user.keys(key) for key in KEYS]]
    await user.keys("<escape>" * 12)
    assert isinstance(user.app.screen, Home)
    return " ".join(seen)


@pytest.mark.parametrize("way", WAYS)
async def test_a_project_damaged_while_open_gets_a_message(demo, way):
    async with using(demo) as user:
        await user.keys(WAYS[way])
        with demo.open("r+b") as file:
            file.write(b"\xff" * demo.stat().st_size)
        assert "damaged" in await stumble_about(user)
        assert "New project" in await user.find("close the project")


@pytest.mark.parametrize("way", WAYS)
async def test_a_project_locked_while_open_gets_a_message_and_recovers(demo, way, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0)
    async with using(demo) as user:
        await user.keys(WAYS[way])
        with closing(sqlite3.connect(demo, isolation_level=None)) as other:
            other.execute("BEGIN EXCLUSIVE")
            assert "another program is using it" in await stumble_about(user)
        screen = await user.keys("<f1><escape>")
        assert "✗ FAIL" in screen and "another program" not in screen


async def test_a_pull_waits_for_a_project_that_vanished(slab):
    async with using(slab) as user:
        await user.keys("<f2>\n\nCrew\n35\n134")
        try:
            away = slab.path.rename(slab.path.with_name("away"))
        except PermissionError:
            pytest.skip("This system does not let an open file be moved.")
        assert "no such file" in await user.keys("\n")
        assert user.line_with("Elongation (mm)").endswith("134")
        away.rename(slab.path)
        assert "Saved S1" in await user.keys("\n")
    slab.reload_if_changed()
    assert len(slab.store.load(Reading)) == 1


async def test_a_list_fills_on_a_laptop_that_stalls(slab, monkeypatch):
    stalls = itertools.count()
    monkeypatch.setattr("textual._time.get_time", lambda: time.monotonic() + next(stalls) * 0.005)
    monkeypatch.setattr("tui.screens.base.list_screen._SLICE", 0)
    async with asyncio.timeout(60), using(slab) as user:
        assert "3 tendons L1 to stress" in user.text
