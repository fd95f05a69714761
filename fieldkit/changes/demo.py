"""Builds the demo project from the files in data/demo/."""

import re
import shutil
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit.changes.change import Change
from fieldkit.changes.importing import import_file
from fieldkit.datafiles import data_path
from fieldkit.errors import InputError
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dates import today

# "{-12}" is twelve days ago, so that the demo is always a job in full swing.
_DAYS_AGO = re.compile(r"\{-(\d+)\}")


def create_demo(path: Path) -> Job:
    job = Job.create(path, {"name": "Demo: Canal Bridge and Depot"})
    job.user = "Site office"
    _import_files(job)
    _correct_a_typing_slip(job)
    job.user = ""
    return job


def _import_files(job: Job) -> None:
    """Import the demo's files in order, with their dates counted back from today."""
    with TemporaryDirectory() as folder:
        for picture in data_path("demo").glob("*.png"):
            shutil.copyfile(picture, Path(folder, picture.name))
        for source in sorted(data_path("demo").glob("*.csv")):
            text = source.read_text(encoding="utf-8")
            dated = Path(folder, source.name)
            dated.write_text(
                _DAYS_AGO.sub(lambda ago: str(today() - timedelta(int(ago[1]))), text),
                encoding="utf-8",
            )
            if faults := import_file(job, KINDS[source.stem.partition("-")[2]], dated).faults:
                raise InputError(faults)


def _correct_a_typing_slip(job: Job) -> None:
    """Correct one reading, since the demo should show a correction and a file cannot hold one."""
    slip = next(one for one in job.store.load(Reading, "L2") if one.tendon == "S2")
    change = Change(job)
    change.correct(slip, slip.changed(reading=161.0), "Digits swapped: the field book says 161.")
    change.save()
