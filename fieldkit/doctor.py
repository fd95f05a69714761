"""Checks that a laptop can be trusted with a job: its arithmetic, files, locks, clock and disk."""

import shutil
import sqlite3
import subprocess
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from fieldkit.changes.demo import create_demo
from fieldkit.datafiles import data_path
from fieldkit.errors import FieldkitError
from fieldkit.export import export
from fieldkit.export.selection import Selection
from fieldkit.files import find_sync_service
from fieldkit.pages import tables
from fieldkit.pages.reports import report
from fieldkit.progress import Progress, ignore_progress, track_progress
from fieldkit.project.job import Job
from fieldkit.rules.check import FAIL, PASS, WATCH, Check, Verdict
from fieldkit.sheets.files.spreadsheet import Spreadsheet
from fieldkit.store import backups, database
from fieldkit.store.verify import verify
from fieldkit.stressing.examples import work_examples

Finding = tuple[Verdict, str]

_MEGABYTE = 2**20
_LEAST_FREE = 20 * _MEGABYTE
_AMPLE_FREE = 200 * _MEGABYTE
_CLOCK_SLACK = timedelta(days=1)  # Laptops may be in different time zones.
_SECOND_PROGRAM_SECONDS = 30


def check_laptop(
    place: Path, command: Sequence[str], progress: Progress = ignore_progress
) -> list[Check]:
    """Check a project's folder, or the folder `place`. `command` starts another fieldkit."""
    project = None if place.is_dir() else place
    folder = place.absolute().parent if project else place.absolute()
    checks = [_run_check("examples", _check_examples)]
    try:
        with TemporaryDirectory(
            prefix=".fieldkit-", dir=folder, ignore_cleanup_errors=True
        ) as name:
            trial = Path(name, "trial.fieldkit")
            steps: dict[str, Callable[[Path], Finding]] = {
                "project": _check_project,
                "workbook": _check_workbook,
                "PDF": _check_pdf,
                "locking": partial(_check_locking, command),
            }
            for id, step in track_progress(steps.items(), "Checking", progress):
                checks.append(_run_check(id, partial(step, trial)))
    except OSError as error:
        checks.append(Check("project", FAIL, f"Cannot write in {folder}: {error.strerror}."))
    if service := find_sync_service(folder):
        advice = "A sync can swap a project or leave it only in the cloud: use another folder."
        checks.append(Check("sync", WATCH, f"{folder} is synced by {service}. {advice}"))
    checks.append(_run_check("clock", partial(_check_clock, project)))
    return [*checks, _run_check("free_space", partial(_check_space, folder, project))]


def _run_check(id: str, step: Callable[[], Finding]) -> Check:
    try:
        return Check(id, *step())
    except FieldkitError as error:
        return Check(id, FAIL, str(error))
    except Exception as error:  # noqa: BLE001 (a broken installation can raise anything)
        return Check(id, FAIL, f"{type(error).__name__}: {error}. Try a fresh copy of fieldkit.")


def _check_examples() -> Finding:
    figures = list(work_examples())
    for one in (one for one in figures if not one.agrees):
        return FAIL, f"{one.source}: the {one.name} is {one.worked:g}, not {one.published:g}."
    return PASS, f"{len({one.source for one in figures})} published examples agree."


def _check_project(trial: Path) -> Finding:
    with create_demo(trial) as job:
        written = report(job, "pulls")
    with Job.open(trial) as job:
        if verify(trial) or report(job, "pulls") != written:
            return FAIL, f"A project in {trial.parents[1]} did not read back as it was written."
    return PASS, f"A project was written in {trial.parents[1]} and read back."


def _check_workbook(trial: Path) -> Finding:
    path = trial.with_suffix(".xlsx")
    with Job.open(trial) as job:
        export(job, path, review=True)
        pulled = [pull["tendon"] for pull in report(job, "pulls")]
    _, *rows = Spreadsheet(path.read_bytes(), path.name).read_tab(tables.STRESSING.title).rows
    if [row[1] for row in rows] != pulled:
        return FAIL, "A workbook did not read back as it was written."
    return PASS, "A workbook was written and read back."


def _check_pdf(trial: Path) -> Finding:
    path = trial.with_suffix(".pdf")
    with Job.open(trial) as job:
        export(job, path, Selection.of({"member": job.member_names()[0]}), document="record")
    content = path.read_bytes()
    if not (content.startswith(b"%PDF") and b"/Font" in content and b"%%EOF" in content[-32:]):
        return FAIL, "A PDF did not read back whole."
    return PASS, "A PDF was written and read back."


def _check_locking(command: Sequence[str], trial: Path) -> Finding:
    """Lock the project, and see whether a second program is kept out."""
    with closing(sqlite3.connect(trial)) as db:
        db.execute("BEGIN EXCLUSIVE")
        second = subprocess.run(
            [*command, "verify", str(trial)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_SECOND_PROGRAM_SECONDS,
            check=False,
        )
    if database.IN_USE.encode() in second.stderr:
        return PASS, "A locked project keeps a second program out."
    if second.returncode:
        return FAIL, f"A second fieldkit did not start: {second.stderr.decode(errors='replace')}"
    return FAIL, "Locks do not hold in this folder. Keep the project on the laptop's own disk."


def _known_times(project: Path | None) -> Iterator[tuple[datetime, Verdict, str]]:
    """Yield times that are known to have passed."""
    if project:
        with closing(database.connect(project)) as db, database.translate_errors(project):
            (newest,) = db.execute("SELECT max(entered) FROM entries").fetchone()
        if newest:
            yield datetime.fromisoformat(newest[:16]), FAIL, "the project's newest record"
    installed = datetime.fromtimestamp(data_path("examples.toml").stat().st_mtime)
    yield installed, WATCH, "this copy of fieldkit"


def _check_clock(project: Path | None) -> Finding:
    now = datetime.now()
    shown = f"The clock says {now:%d %B %Y, %H:%M}"
    for passed, verdict, what in _known_times(project):
        if now < passed - _CLOCK_SLACK:
            return verdict, f"{shown}, but {what} dates from {passed:%d %B %Y}. One clock is wrong."
    return PASS, f"{shown}. Set it if that is wrong: records carry this time."


def _check_space(folder: Path, project: Path | None) -> Finding:
    free = shutil.disk_usage(folder).free
    size = project.stat().st_size if project else 0
    told = f"{free // _MEGABYTE:,} MB is free"
    if free < _LEAST_FREE + size:
        return FAIL, f"{told}, which is too little for a backup. Free some space."
    if free < _AMPLE_FREE + size * backups.KEPT_OF_EACH_REASON:
        return WATCH, f"{told}. Backups and photos may soon fill it."
    return PASS, f"{told}."
