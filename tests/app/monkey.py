"""Random keys, text, clicks and sizes through the real app.

A long run: `python -m tests.app.monkey FIRST_SEED LAST_SEED BURSTS`. It works in a scratch folder.
"""

import asyncio
import os
import shutil
import sys
import traceback
from contextlib import chdir
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from textual import events

from fieldkit.changes.demo import create_demo
from fieldkit.project.job import Job
from fieldkit.store.verify import verify
from tests.app.driving import using
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.list_screen import ListScreen
from tui.screens.base.page import Page
from tui.screens.home import Home

NUMBERS = "0 1 2 6 12 35 0.2 140 520 1600 -1 1e9 1e-9 nan 1,5 ৩৫ 99999999999999999999".split()
NUMBERS += ["7 1/4", "24'-6\"", "90 F", "50/100", "5 kN"]
# No text is a path that leads out of the scratch folder.
WORDS = ["G1", "C1", "S1", "J1", "L1", "y", "n", "A", "both", "gone", "today", "now", "2020-02-29"]
WORDS += ["9999-12-31", "0001-01-01", "09:00", " ", "x[/x]", "[kN]", "=1+1", "'\"", "a.b", "a, b"]
WORDS += ["সেতু ১", "桥梁", "\x1b[31m", "\x00", "\ud800", "\u202e", "x" * 120, "%s{}", "a|b", "*"]
MOVES = "enter enter enter enter tab up down down left right right pageup pagedown".split()
MOVES += "home end backspace delete ctrl+u ctrl+z ctrl+t shift+tab f3 f4 f10".split()
SIZES = [(80, 24), (80, 24), (140, 40), (100, 30), (40, 12), (10, 3)]


class Monkey:
    def __init__(self, user, seed):
        self.user, self.app, self.chance = user, user.app, Random(seed)
        self.visited = set()

    def press(self, key):
        self.app.post_message(events.Key(key, None))

    def type(self, text):
        self.app.post_message(events.Paste(text))

    async def burst(self):
        page, chance = self.app.screen, self.chance
        self.visited.add(type(page).__name__)
        roll = chance.random()
        if not isinstance(page, Page):  # The file picker, which could wander over the disk.
            await self.user.pilot.press("escape")
        elif not self.app.job and len(self.app.screen_stack) == 2:
            self.press("enter")
        elif isinstance(page, Home) and roll < 0.3:  # The jack gets the most attention.
            self.press("f2")
        elif roll < 0.02:
            await self.user.pilot.resize_terminal(*chance.choice(SIZES))
        elif roll < 0.05:
            width, height = self.app.size
            await self.user.pilot.click(offset=(chance.randrange(width), chance.randrange(height)))
        elif roll < 0.05 + 0.02 * len(self.app.screen_stack):
            self.press("escape")
            self.press("escape")
        elif roll < 0.45:
            self.press(chance.choice([action.key for action in page.all_actions()][1:]))
        elif isinstance(page, FormScreen):
            for _ in range(chance.randint(1, 8)):
                self.fill_a_field()
        elif isinstance(page, ListScreen) and roll < 0.95:
            page.rows.place = chance.randrange(max(len(page.rows.matching), 1))
            self.press("enter")
        else:
            self.type(chance.choice(WORDS)) if roll > 0.98 else self.press(chance.choice(MOVES))
        await self.user.settle()
        assert self.user.lines

    def fill_a_field(self):
        """Mostly with the right sort of thing, so that records do get saved."""
        page, chance = self.app.screen, self.chance
        if not (isinstance(page, FormScreen) and page.form.key):
            return
        spec, offers, roll = page.form.slot.spec, page.form.offers.values, chance.random()
        if roll < 0.15:
            self.app.press(chance.choice(MOVES))
            return
        if roll < 0.22:
            self.app.press("paste", chance.choice(WORDS + NUMBERS))
        elif offers and roll < 0.9:
            self.app.press("paste", chance.choice(offers))
        elif spec.type in ("number", "count") and (spec.required or roll < 0.75):
            self.app.press("paste", chance.choice(NUMBERS[:10] if roll < 0.68 else NUMBERS))
        elif spec.type != "date" and (spec.required or roll < 0.5):
            self.app.press("paste", chance.choice(WORDS))
        key = page.form.key
        self.app.press("enter")
        if self.app.screen is page and page.form.key == key:
            self.app.press("ctrl+u")
            self.app.press("tab")


async def let_loose(project, seed, bursts):
    """The screens that it saw. Whatever it saved must leave the project sound."""
    async with using(project) as user:
        monkey = Monkey(user, seed)
        user.app.exit = lambda **_: None
        for _ in range(bursts):
            with user.app._context():
                await monkey.burst()
    assert verify(project) == []
    return monkey.visited


def main(first, last, bursts):
    with TemporaryDirectory() as folder:
        demo = Path(folder, "demo.fieldkit")
        create_demo(demo).close()
        for seed in range(first, last + 1):
            own = Path(folder, str(seed), "work")
            own.mkdir(parents=True)
            os.environ["FIELDKIT_HOME"], path = str(own.parent / "home"), own / "job.fieldkit"
            shutil.copyfile(demo, path) if seed % 4 else Job.create(path, {}).close()
            try:
                with chdir(own):
                    print(seed, len(asyncio.run(let_loose(path, seed, bursts))), "screens")
            except Exception:  # noqa: BLE001  The point is to list every crash.
                print(seed, "".join(traceback.format_exc(limit=-7)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
