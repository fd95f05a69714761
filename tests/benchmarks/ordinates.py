"""Tendons given by ordinates against tendons given by segments.

Run it as `python -m tests.benchmarks.ordinates`.
"""

import math
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import process_time
from timeit import Timer

from fieldkit.changes.importing import import_file
from fieldkit.project.job import Job
from fieldkit.stressing.plan import plan_for
from fieldkit.stressing.schedule import Tendon

TENDONS, RUNS = 2000, 9
TARGET_MS = 0.1
COLUMNS = "member,tendon,type,size,strands,jacking force,mu,K,anchor set"
PLAN, BLANKS = "bonded,12.7 strand,12,1650,0.2,0.002,6", ",,,,,,"


def segments(number):
    shape = [(8, 0.12), (6, 0), (12, 0.2), (6, 0), (8, 0.12)]
    for at, (length, angle) in enumerate(shape, 1):
        yield f"{at},{length + number / 1000:.3f},{angle}"


def ordinates(number):
    """No two tendons are alike, so nothing is gained by remembering a curve."""
    span, drape = 40 + number / 200, 600 + number % 900
    for at in range(21):
        yield f"{span * at / 20:.3f},{round(200 + drape * (at / 10 - 1) ** 2)}"


def two_spans(number):
    """Its curvature changes all along it, so few of its pieces merge."""
    span, drape = 40 + number / 200, 500 + number % 90
    for at in range(21):
        yield f"{span * at / 20:.3f},{round(800 + drape * math.cos(at * math.pi / 5))}"


def with_offsets(number):
    for at, row in enumerate(ordinates(number)):
        yield f"{row},{round((200 + number % 70) * (at / 10 - 1) ** 2)}"


def write_schedule(path, columns, profile):
    lines = [f"{COLUMNS},{columns}"]
    for number in range(TENDONS):
        for at, row in enumerate(profile(number)):
            lines.append(f"G{number // 20},C{number % 20},{BLANKS if at else PLAN},{row}")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def measure(schedule, project):
    """Return the seconds to import it, and the milliseconds to solve its slowest of 20 tendons."""
    with Job.create(project, {}) as job:
        start = process_time()
        imported = import_file(job, Tendon, schedule)
        seconds = process_time() - start
        assert (imported.added, imported.faults) == (TENDONS, [])
        plans = [plan_for(one, job.store, job.rules) for one in imported.records[:: TENDONS // 20]]
    timers = (Timer(lambda plan=plan: plan.simulate(plan.order())) for plan in plans)
    return seconds, max(min(timer.repeat(5, 50)) / 50 * 1000 for timer in timers)


def main():
    with TemporaryDirectory() as name:
        folder = Path(name)
        files = {
            "5 segments": write_schedule(folder / "s.csv", "segment,length,angle", segments),
            "21 ordinates": write_schedule(folder / "o.csv", "x,height", ordinates),
            "21, over two spans": write_schedule(folder / "w.csv", "x,height", two_spans),
            "21, and 21 in plan": write_schedule(folder / "p.csv", "x,height,offset", with_offsets),
        }
        runs = [
            [measure(path, folder / f"{path.stem}{run}.fieldkit") for path in files.values()]
            for run in range(RUNS)
        ]
    print(f"{TENDONS:,} tendons, medians of {RUNS} rounds.\n")
    print("| Profile | Import (s) | Ratio | Solve (ms) |\n|---|---|---|---|")
    # Each is set against the segments of its own round, since a machine's speed wanders.
    rounds = [[(seconds, seconds / run[0][0], solve) for seconds, solve in run] for run in runs]
    usual = [list(map(median, zip(*own, strict=True))) for own in zip(*rounds, strict=True)]
    for name, (seconds, ratio, solve) in zip(files, usual, strict=True):
        print(f"| {name} | {seconds:.2f} | {ratio:.2f} | {solve:.3f} |")
    return usual[1][2] <= TARGET_MS


if __name__ == "__main__":
    sys.exit(not main())
