"""What a history of changes costs a judgement: `python -m tests.benchmarks.replay`.

Each ratio compares two projects in the same run, and should be 2 or less.
"""

from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from timeit import repeat

from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from tests.review import work
from tests.store.helpers import copy_of
from tests.support import import_text

TENDONS = [f"C{number}" for number in range(1, 16)]


def stressed(folder, name):
    job = work.girder(Job.create(Path(folder, f"{name}.fieldkit"), {}), *TENDONS)
    for tendon in TENDONS:
        work.pull(job, tendon)
    return job


def with_plan_edits(folder, laptops):
    job = stressed(folder, f"on {laptops}")
    copies = [job, *(copy_of(job, f"{laptops} {number}") for number in range(1, laptops))]
    for number, tendon in enumerate(TENDONS):
        laptop = copies[number % laptops]
        work.correct(laptop, laptop.review("G1").file.tendon(tendon), wobble="0.0021")
    for other in copies[1:]:
        merge(job, [other.path])
        other.close()
    return job


def with_setting_edits(folder, edits):
    job = stressed(folder, f"{edits} edits")
    times = (datetime(2026, 3, 1) + timedelta(minutes=10 * step) for step in range(2000))
    log = (f"G1,{when:%Y-%m-%d %H:%M},{25 + when.minute / 60:.1f}\n" for when in times)
    import_text(job, "temperatures", "member,date,temperature\n" + "".join(log))
    for days in range(edits):
        work.set_settings(job, days_to_grout=str(20 + days))
    return job


def seconds(job):
    def judge():
        job.invalidate()
        return job.review("G1").flags

    with job:
        return min(repeat(judge, number=1, repeat=15))


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        one, three = (seconds(with_plan_edits(folder, laptops)) for laptops in (1, 3))
        none, ten = (seconds(with_setting_edits(folder, edits)) for edits in (0, 10))
    print(f"15 plan edits on three laptops, over the same on one: {three / one:.2f}")
    print(f"10 edits of a setting that is not read, over none:    {ten / none:.2f}")
