"""Random keys, text, clicks and sizes through the real app.

A long run: `python -m tests.app.monkey FIRST_SEED LAST_SEED KEYS`, with that many keys for each
seed. It works in a scratch folder.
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

from fieldkit.changes.demo import create_demo
from fieldkit.forms.band import band_of
from fieldkit.forms.pending_record import stage_if_valid
from fieldkit.forms.pull_entry import PullEntry
from fieldkit.project.job import Job
from fieldkit.rules.check import PASS
from fieldkit.store.verify import verify
from tests.app.driving import keys_in, using
from tests.app.pictures import SCREENS
from tui.keys import typed_text
from tui.screens.base.busy import ProgressScreen
from tui.screens.base.files import FilePicker
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.list_screen import ListScreen
from tui.screens.home import Home
from tui.screens.record_form import RecordForm
from tui.screens.stressing.failed_pull import FailedPull
from tui.screens.stressing.pull_form import PullForm

NUMBERS = "0 1 2 6 12 35 0.2 140 520 1600 -1 1e9 1e-9 nan 1,5 ৩৫ 99999999999999999999".split()
NUMBERS += ["7 1/4", "24'-6\"", "90 F", "50/100", "5 kN"]
# No text is a path that leads out of the scratch folder.
WORDS = ["G1", "C1", "S1", "J1", "L1", "y", "n", "A", "both", "gone", "today", "now", "2020-02-29"]
WORDS += ["9999-12-31", "0001-01-01", "09:00", " ", "x[/x]", "[kN]", "=1+1", "'\"", "a.b", "a, b"]
WORDS += ["সেতু ১", "桥梁", "\x1b[31m", "\x00", "\ud800", "\u202e", "x" * 120, "%s{}", "a|b", "*"]
MOVES = "enter enter enter enter tab up down down left right right pageup pagedown".split()
MOVES += "home end backspace delete ctrl+u ctrl+z ctrl+t shift+tab f3 f4 f10".split()
# With no slash, it cannot spell a path out of the scratch folder either.
MASHED = [*"0123456789,- abGS", *["backspace"] * 12, "left", "right", "up", "down", "ctrl+u"]
WAYS = [keys.partition("{")[0] for keys in SCREENS.values()]
SIZES = [(80, 24), (80, 24), (140, 40), (100, 30), (40, 12), (10, 3)]


class Monkey:
    def __init__(self, user, seed):
        self.user, self.app, self.chance = user, user.app, Random(seed)
        self.visited, self.key_count, self.passes_checked = set(), 0, 0

    def press(self, key, typed=""):
        self.key_count += 1
        self.visited.add(type(self.app.screen).__name__)
        if isinstance(self.app.screen, FilePicker):  # It could wander over the disk.
            key, typed = "escape", ""
        self.app.press(key, typed)

    def type(self, text):
        """Key by key, as a person does. A long text is pasted, and counts as one key."""
        if len(text) > 24:
            self.press("paste", text)
            return
        for letter in text:
            self.press(letter, typed_text(letter, letter))

    async def burst(self):
        page, chance = self.app.screen, self.chance
        roll = chance.random()
        if not self.app.job and len(self.app.screen_stack) == 2:
            self.press("enter")
        elif isinstance(page, Home) and roll < 0.7:  # So that every screen gets its turn.
            self.press("escape")
            for key in keys_in(chance.choice(WAYS)):
                if not isinstance(self.app.screen, ProgressScreen):
                    self.press(*key)
        elif roll > 0.8:  # A sleeve on the keyboard.
            for key in chance.choices(MASHED, k=chance.randint(10, 60)):
                if self.app.screen is page:
                    self.press(key, key * (len(key) == 1))
        elif roll < 0.02:
            await self.user.settle()
            await self.user.pilot.resize_terminal(*chance.choice(SIZES))
        elif roll < 0.05:
            await self.user.settle()
            width, height = self.app.size
            await self.user.pilot.click(offset=(chance.randrange(width), chance.randrange(height)))
        elif roll < 0.08 + 0.02 * len(self.app.screen_stack):
            for _ in range(chance.randint(1, 6)):
                self.press("escape")
        elif roll < (0.3 if isinstance(page, FormScreen) else 0.45):
            self.press(chance.choice([action.key for action in page.all_actions()][1:]))
        elif isinstance(page, FormScreen):
            for _ in range(chance.randint(1, 16)):
                self.fill_a_field()
        elif isinstance(page, ListScreen) and roll < 0.72:
            for _ in range(chance.randrange(min(len(page.rows.matching), 40) or 1)):
                self.press("down")
            self.press("enter")
        else:
            self.type(chance.choice(WORDS)) if roll > 0.78 else self.press(chance.choice(MOVES))
        # Most bursts follow one another unseen, as they do from someone who types ahead.
        front = self.app.screen
        is_waiting = isinstance(front, ProgressScreen) or getattr(front, "is_loading", False)
        if is_waiting or chance.random() < (0.5 if isinstance(front, PullForm) else 0.15):
            await self.user.settle()
            self.check_passes()

    def check_passes(self):
        """Whatever the screen calls a PASS must be one when it is judged afresh."""
        page, job = self.app.screen, self.app.job
        for line in filter(lambda line: line.lstrip().startswith("✓ PASS"), self.user.lines):
            assert not isinstance(page, FailedPull), line
            if isinstance(page, PullForm) and "% flag" in line:
                entry = PullEntry(job, page.member, page.entry.task, page.entry.crew)
                checks = entry.verdicts(page.form.values).round.checks
            elif isinstance(page, RecordForm) and "Saved" not in line:
                tried = stage_if_valid(job, page.cls, page.form.settled_values(), page.old)
                checks = tried.checks() if tried else ()
            else:
                continue
            self.passes_checked += 1
            assert all(check.verdict == PASS for check in checks), line

    def reading_near_target(self, page):
        """A figure for the jack screen, close enough to pass at times."""
        entry, (end, *row, name) = page.entry, page.form.key.split(".")
        stop = entry.stops(end, page.form.values)[int(row[0])] if row else None
        if not stop:
            return "3"
        shares = [step.share for step in entry.target(end, {}).steps]
        moved = (stop.share - shares[0]) / (100 - shares[0]) if entry.by_ram else 1
        whole = band_of(entry, {}).elongation / len(entry.ends)
        figure = stop.gauge if name == "gauge" else whole * moved
        return f"{figure * self.chance.choice([1, 1, 1, 1, 0.94, 0.9, 1.1, 10]):.4g}"

    def fill_a_field(self):
        """Mostly with the right sort of thing, so that records do get saved."""
        page, chance = self.app.screen, self.chance
        if not (isinstance(page, FormScreen) and page.form.key):
            return
        spec, offers, roll = page.form.slot.spec, page.form.offers.values, chance.random()
        if roll < 0.15:
            self.press(chance.choice(MOVES))
            return
        if roll < 0.22:
            self.type(chance.choice(WORDS + NUMBERS))
        elif isinstance(page, PullForm) and "." in page.form.key and roll < 0.85:
            self.type(self.reading_near_target(page))
        elif offers and roll < 0.9:
            self.type(chance.choice(offers))
        elif spec.type in ("number", "count") and (spec.required or roll < 0.75):
            self.type(chance.choice(NUMBERS[:10] if roll < 0.68 else NUMBERS))
        elif spec.type != "date" and (spec.required or roll < 0.5):
            self.type(chance.choice(WORDS))
        key = page.form.key
        self.press("enter")
        if self.app.screen is page and page.form.key == key:
            self.press("ctrl+u")
            self.press("tab")


async def let_loose(project, seed, keys):
    """Return the monkey once it has pressed that many keys. The project must verify."""
    async with using(project) as user:
        monkey = Monkey(user, seed)
        user.app.exit = lambda **_: None
        while monkey.key_count < keys:
            with user.app._context():
                await monkey.burst()
    assert verify(project) == []
    return monkey


def main(first, last, keys):
    pressed, passes, screens = 0, 0, set()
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
                    monkey = asyncio.run(let_loose(path, seed, keys))
                pressed, passes = pressed + monkey.key_count, passes + monkey.passes_checked
                screens |= monkey.visited
                print(f"{seed}: {pressed} keys, {len(screens)} screens, {passes} passes so far")
            except Exception:  # noqa: BLE001  The point is to list every crash.
                print(seed, "".join(traceback.format_exc(limit=-7)))
    print(*sorted(screens))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
