"""The app's response: `python -m tests.benchmarks.app [SMALL.fieldkit LARGE.fieldkit]`.

With no files it builds usual projects of 20 and 20,000 tendons. The app runs at 80x24 with no
terminal. A key's time runs from posting it until the screen that answers it has been drawn.
"""

import asyncio
import os
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

ROUNDS = 9
FRAME_MS, MOST_SLOWDOWN, MOST_LIST_MS = 1000 / 60, 1.5, 100

_EXIT_ONCE_DRAWN = """
def display(self, screen, update):
    lines = screen._compositor.render_strips() if update is not None else ()
    if any({words!r} in line.text for line in lines):
        os._exit(0)
App._display = display
"""
_BARE = """
import os, sqlite_utils
from textual.app import App
from textual.widgets import Static
class Bare(App):
    def compose(self):
        yield Static("Ready")
{exit}
Bare().run(headless=True, size=(80, 24))
"""
_OURS = """
import os, sys
from textual import events
from textual.app import App
from tui.commands import apps, main
{exit}
def run(self, run=App.run):
    async def type_keys(pilot):
        for key in sys.argv[2:]:
            self.post_message(events.Key(key, key if len(key) == 1 else None))
    run(self, headless=True, size=(80, 24), auto_pilot=type_keys)
App.run, apps.has_terminal = run, lambda: True
main(["open", sys.argv[1]] if sys.argv[1:] else [])
"""
TO_THE_JACK = ["f2", *"last", "enter", "f10"]


def seconds_until(script, words, *arguments, home=None):
    """From starting Python until the words are on screen. A `home` keeps its cache between runs."""
    code = script.format(exit=_EXIT_ONCE_DRAWN.format(words=words))
    with TemporaryDirectory() as scratch:
        began = perf_counter()
        command = [sys.executable, "-c", code, *map(str, arguments)]
        # Python keeps compiled modules, as it does once the program is installed.
        settings = {"FIELDKIT_HOME": home or scratch, "PYTHONDONTWRITEBYTECODE": ""}
        subprocess.run(command, env=os.environ | settings, check=True, timeout=900)
        return perf_counter() - began


def starts(small, large):
    runs = {
        "bare": (_BARE, "Ready"),
        "start screen": (_OURS, "New project"),
        "jack, small": (_OURS, "Elongation (mm)", small, *TO_THE_JACK),
        "jack, large": (_OURS, "Elongation (mm)", large, *TO_THE_JACK),
    }
    rounds = [{name: seconds_until(*run) for name, run in runs.items()} for _ in range(ROUNDS)]
    return {name: median(one[name] for one in rounds) * 1000 for name in runs}


def home_screens(small, large, home):
    """The rows of a table, for the whole dashboard on a second opening. Its bars are drawn last."""
    runs = [(_BARE, "Ready"), (_OURS, "Stressed", small), (_OURS, "Stressed", large)]
    rounds = [[seconds_until(*run, home=home) * 1000 for run in runs] for _ in range(ROUNDS + 1)]
    bare, few, many = map(median, zip(*rounds[1:], strict=True))
    return [
        ("Home screen, small job", few, "a bare app", bare),
        ("Home screen, large job", many, "small job", few),
    ]


class Timed:
    def __init__(self, app):
        self.app, self._drawn = app, asyncio.Event()
        app._display = lambda screen, update: self._drawn.set() if update is not None else None

    async def key(self, key, words=""):
        from textual import events

        await asyncio.sleep(0.07)  # Longer than a frame, as between any two real keys.
        self._drawn.clear()
        began = perf_counter()
        self.app.post_message(events.Key(key, key if len(key) == 1 else None))
        while True:
            await asyncio.wait_for(self._drawn.wait(), 30)
            self._drawn.clear()
            spent = (perf_counter() - began) * 1000
            if any(words in line.text for line in self.app.screen._compositor.render_strips()):
                return spent


async def bare_keystroke():
    from textual.app import App
    from textual.widgets import Input

    class Bare(App):
        def compose(self):
            yield Input()

    async with Bare().run_test(size=(80, 24)) as pilot:
        timed = Timed(pilot.app)
        return median([await timed.key("1") for _ in range(30)])


async def at_the_jack(path):
    from fieldkit.forms.band import band_of
    from tui.app import FieldkitApp

    async with FieldkitApp(path).run_test(size=(80, 24)) as pilot:
        await pilot.press(*TO_THE_JACK)
        timed, strokes, saves = Timed(pilot.app), [], []
        for number in range(1, ROUNDS + 1):
            for key in ("3", "5", "enter"):
                await timed.key(key)
            typed = str(round(band_of(pilot.app.screen.entry, {}).elongation))
            for at, key in enumerate(typed, 1):
                strokes.append(await timed.key(key, f"Elongation {typed[:at]}.0 mm"))
            saves.append(await timed.key("enter", f"Saved S{number}"))
        return median(strokes), max(strokes), median(saves)


async def in_lists(path):
    """The slowest key of each sort while a list is being read, and once it has been."""
    from fieldkit.project.kinds import KINDS
    from tui.app import FieldkitApp

    async with FieldkitApp(path).run_test(size=(80, 24)) as pilot:
        app, found = pilot.app, {}
        timed = Timed(app)
        lists = {
            "Stressing log": partial(app.routes.verdict_log, "Stressing log"),
            "Board": partial(app.routes.verdict_log, "Board"),
            "Tendons": partial(app.routes.record_log, KINDS["tendons"]),
            "Pull readings": partial(app.routes.record_log, KINDS["pulls"]),
        }
        for title, opening in lists.items():
            began = perf_counter()
            app.call_later(opening)
            timed._drawn.clear()
            await timed._drawn.wait()
            opened = (perf_counter() - began) * 1000
            reading = [await timed.key("down")]
            while app.screen.is_loading:
                reading.append(await timed.key("down"))
            filled = perf_counter() - began
            searching = [await timed.key(key) for key in (*"g1 c", *["backspace"] * 4)]
            scrolling = [await timed.key(key) for key in ("pagedown", "end", "pageup", "home")]
            rows = app.screen.rows.total
            found[title] = (rows, opened, filled, max(reading), max(searching), max(scrolling))
            await timed.key("escape")
        return found


def report(small, large, folder):
    os.environ["FIELDKIT_HOME"] = folder
    started = starts(small, large)
    copies = [shutil.copyfile(path, Path(folder, f"copy-{path.name}")) for path in (small, large)]
    bare, jacks = asyncio.run(bare_keystroke()), [asyncio.run(at_the_jack(one)) for one in copies]
    rows = [
        ("Start screen", started["start screen"], "a bare app", started["bare"]),
        *home_screens(small, large, folder),
        ("To the jack, large job", started["jack, large"], "small job", started["jack, small"]),
        ("Saving a pull, large job", jacks[1][2], "small job", jacks[0][2]),
        ("Key to verdict, median", jacks[1][0], "a bare Input", bare),
        ("Key to verdict, slowest", jacks[1][1], "a frame", FRAME_MS),
    ]
    print("| What | ms | Baseline | ms | Ratio |\n|---|---|---|---|---|")
    for what, own, baseline, its in rows:
        print(f"| {what} | {own:.1f} | {baseline} | {its:.1f} | {own / its:.2f} |")
    print("\n| List | Rows | Opens (ms) | Read (s) | Key meanwhile | Search key | Scroll key |")
    print("|---|---|---|---|---|---|---|")
    lists = asyncio.run(in_lists(large))
    for title, (count, opened, filled, *keys) in lists.items():
        times = " | ".join(f"{spent:.0f}" for spent in keys)
        print(f"| {title} | {count:,} | {opened:.0f} | {filled:.1f} | {times} |")
    return (
        all(own / its <= MOST_SLOWDOWN for _, own, _, its in rows[:5])
        and jacks[1][0] <= FRAME_MS
        and all(max(one[1], *one[3:]) <= MOST_LIST_MS for one in lists.values())
    )


def main():
    with TemporaryDirectory() as folder:
        if sys.argv[1:]:
            return report(*map(Path, sys.argv[1:]), folder)
        from tests.benchmarks.big_job import build

        return report(*(build(Path(folder, f"{n}.fieldkit"), n) for n in (20, 20_000)), folder)


if __name__ == "__main__":
    sys.exit(not main())
