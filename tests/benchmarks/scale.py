"""Time and memory as a job grows: `python -m tests.benchmarks.scale [SMALL LARGE]`.

Each piece of work runs in a fresh process. Its time is CPU time without Python's start-up, which
would flatter every ratio. Its memory is that process's peak, with the start-up. Needs Linux.
"""

import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit.changes.change import Change
from fieldkit.export import export
from fieldkit.project.cache import cache_file
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.project.merging import merge
from fieldkit.project.status import status
from fieldkit.schema.parsing import parse
from fieldkit.store.verify import verify
from tests.benchmarks import big_job
from tests.benchmarks.turns import run_by_turns

MOST_GROWTH, MOST_MEGABYTES, MOST_SLOWDOWN = 10.5, 250, 1.5
TINY = 20
ROUNDS = 15


def cpu_seconds(work, *arguments):
    began = time.process_time()
    work(*arguments)
    return time.process_time() - began


def importing(path):
    """Every file of the job, into an empty project. Writing those files is not timed."""
    spent = []
    path.unlink(missing_ok=True)

    def timed(job, file):
        spent.append(cpu_seconds(big_job.import_checked, job, file))

    big_job.build(path, int(path.stem), timed)
    return sum(spent)


def listing_status(path):
    cache_file(path).unlink(missing_ok=True)
    with Job.open(path) as job:
        return cpu_seconds(status, job, big_job.AS_OF)


def merging_new(path):
    path.with_suffix(".empty").unlink(missing_ok=True)
    with Job.create(path.with_suffix(".empty"), {}) as job:
        return cpu_seconds(merge, job, [path])


def merging_known(path):
    with Job.open(shutil.copyfile(path, path.with_suffix(".copy"))) as job:
        return cpu_seconds(merge, job, [path])


def exporting(path):
    with Job.open(path) as job:
        return cpu_seconds(export, job, path.with_suffix(".xlsx"))


def verifying(path):
    return cpu_seconds(verify, path)


WORK = {
    "Import": importing,
    "Status": listing_status,
    "Merge, all new": merging_new,
    "Merge, all known": merging_known,
    "Export": exporting,
    "Verify": verifying,
}


def print_time_and_peak(name, path):
    seconds = WORK[name](Path(path))
    lines = Path("/proc/self/status").read_text(encoding="utf-8").splitlines()
    print(seconds, next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) / 1024)


def measured(name, *paths):
    """Return (seconds, megabytes) of each job. The small one's is the mean of its many runs."""
    script = "import sys, tests.benchmarks.scale as scale; scale.print_time_and_peak(*sys.argv[1:])"
    return run_by_turns(*((["-c", script, name, path], {}) for path in paths))


def open_to_a_tendon(path):
    with Job.open(path) as job:
        file = job.review(big_job.LAST_MEMBER).file
        assert file.plan(file.tendons[0]) and file.strength_check()


def save_a_pull(job, tendon):
    typed = {"member": big_job.LAST_MEMBER, "tendon": tendon, "date": big_job.LAST_DAY}
    typed |= {"jack": big_job.MONO_JACK, "method": "mark", "gauge": "35", "reading": "160"}
    change = Change(job)
    change.add(parse(KINDS["pulls"], typed, job.rules.parse_options, change.staged))
    change.save()


def at_the_jack(path):
    """CPU seconds to open, and to save a pull."""
    opening = cpu_seconds(open_to_a_tendon, path)
    with Job.open(shutil.copyfile(path, path.with_suffix(".jack"))) as job:
        saves = [cpu_seconds(save_a_pull, job, tendon) for tendon in big_job.LAST_TENDONS]
    return opening, statistics.median(saves)


def status_after_a_pull(path, number):
    """Save a pull, then return the CPU seconds of a fresh program that lists the open items."""
    with Job.open(path) as job:
        save_a_pull(job, big_job.LAST_TENDONS[number])
    listing = f"import fieldkit, time; fieldkit.Project({str(path)!r}).status()"
    script = f"{listing}; print(time.process_time())"
    return float(subprocess.check_output([sys.executable, "-c", script]))


def main(small=2000, large=20_000):
    """Returns the targets that were missed."""
    missed = []
    with TemporaryDirectory() as folder:
        tiny, *paths = (Path(folder, f"{size}.fieldkit") for size in (TINY, small, large))
        for name in WORK:
            (quick, light), (slow, heavy) = measured(name, *paths)
            print(
                f"{name}: {quick:.2f} s and {slow:.2f} s ({slow / quick:.1f}x), "
                f"{light:.0f} MB and {heavy:.0f} MB ({heavy / light:.1f}x)",
                flush=True,
            )
            if max(slow / quick, heavy / light) > MOST_GROWTH or heavy >= MOST_MEGABYTES:
                missed.append(name)
        print("Files:", " and ".join(f"{path.stat().st_size / 2**20:.0f} MB" for path in paths))
        big_job.build(tiny, TINY)
        rounds = [(at_the_jack(tiny), at_the_jack(paths[1])) for _ in range(ROUNDS)]
        for at, name in enumerate(("Open", "Save a pull")):
            quick, slow = (statistics.median(one[size][at] for one in rounds) for size in (0, 1))
            print(f"{name}: {quick * 1000:.1f} ms and {slow * 1000:.1f} ms ({slow / quick:.2f}x)")
            if slow / quick > MOST_SLOWDOWN:
                missed.append(name)
        middling = big_job.build(Path(folder, "4000.fieldkit"), 4000)
        jobs = (tiny, middling, paths[1])
        _, *rounds = ([status_after_a_pull(one, number) for one in jobs] for number in range(10))
        quick, *others = map(statistics.median, zip(*rounds, strict=True))
        for path, slow in zip(jobs[1:], others, strict=True):
            print(f"Status after a pull at {path.stem}: {slow:.2f} s ({slow / quick:.2f}x)")
            if slow / quick > MOST_SLOWDOWN:
                missed.append(f"Status after a pull at {path.stem}")
    return missed


if __name__ == "__main__":
    if missed := main(*map(int, sys.argv[1:])):
        sys.exit(f"Missed the target: {', '.join(missed)}")
