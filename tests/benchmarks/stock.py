"""A national stock beside one of 20: `python -m tests.benchmarks.stock [REGISTER.csv]`.

Both have a year's made-up inspections, and with no register, that is made up too. The app runs at
80x24 with no terminal, and each time is a median.
"""

import asyncio
import os
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter

from openpyxl import load_workbook

from fieldkit import Project
from tests.benchmarks import app as timing
from tests.benchmarks.big_stock import NATIONAL, build

MOST_FILTER_MS = 100


def seconds_for(work):
    began = perf_counter()
    work()
    return perf_counter() - began


def home_screens(projects, home):
    """Milliseconds from starting Python to the whole home screen, after a first opening."""
    rounds = [
        [timing.seconds_until(timing._OURS, "Engineer", path, home=home) for path in projects]
        for _ in range(timing.ROUNDS + 1)
    ]
    return [median(own) * 1000 for own in zip(*rounds[1:], strict=True)]


async def until_loaded(app):
    while getattr(app.screen, "is_loading", False):
        await asyncio.sleep(0.02)


async def in_the_app(path):
    """Milliseconds to save a finding, to save an inspection, and for the slowest filter key."""
    from tui.app import FieldkitApp

    with Project(path) as project:
        name = project.report("stock")[0]["structure"]
    given = {"structure": name, "inspection": "routine", "by": "Inspector"}
    async with FieldkitApp(path).run_test(size=(80, 24)) as pilot:
        app = pilot.app
        timed = timing.Timed(app)
        findings = []
        inspections = []
        for number in range(timing.ROUNDS):
            await until_loaded(app)
            app.routes.add_record("inspections", given)
            await timed.key("f5")
            inspections.append(await timed.key("f10", "Saved the routine"))
            await until_loaded(app)
            found = {"finding": "spalling", "location": f"pier {number}", "severity": "minor"}
            app.routes.add_record("inspections", given | found)
            await timed.key("down")
            findings.append(await timed.key("f10", "Saved finding"))
            await timed.key("escape")
        await until_loaded(app)
        began = perf_counter()
        app.routes.stock()
        await until_loaded(app)
        listed = (perf_counter() - began) * 1000
        keys = [*"culvert", *["backspace"] * 7, *"n1", "escape", *"condition:d"]
        slowest = max([await timed.key(key) for key in keys])
        return median(findings), median(inspections), slowest, listed


def main(folder, register):
    os.environ["FIELDKIT_HOME"] = str(folder)
    projects = [build(folder / f"{count}.fieldkit", count, register) for count in (20, NATIONAL)]
    with Project(projects[1]) as project:
        first, second = (seconds_for(project.status) for _ in range(2))
        exported = seconds_for(lambda: project.export(folder / "stock.xlsx"))
    sheets = load_workbook(folder / "stock.xlsx", read_only=True).sheetnames
    homes = home_screens(projects, str(folder))
    small, large = (asyncio.run(in_the_app(path)) for path in projects)
    rows = [
        ("Home screen, second opening", *homes),
        ("Saving a finding", small[0], large[0]),
        ("Saving an inspection", small[1], large[1]),
    ]
    print(f"| What | 20 (ms) | {NATIONAL:,} (ms) | Ratio |\n|---|---|---|---|")
    for what, few, many in rows:
        print(f"| {what} | {few:.0f} | {many:.0f} | {many / few:.2f} |")
    print(f"The stock screen fills in {large[3]:.0f} ms. Slowest filter key: {large[2]:.0f} ms.")
    print(f"Status: {first:.1f} s, and {second:.1f} s the second time.")
    print(f"The workbook takes {exported:.0f} s, and has {len(sheets)} sheets.")
    is_quick = all(many / few <= timing.MOST_SLOWDOWN for _, few, many in rows)
    return is_quick and large[2] <= MOST_FILTER_MS


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        sys.exit(not main(Path(scratch), Path(sys.argv[1]) if sys.argv[1:] else None))
