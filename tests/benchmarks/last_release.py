"""Speed beside the last release: `python -m tests.benchmarks.last_release`. Needs git.

The two versions do the same work by turns, so that both meet the same load. Each runs in a fresh
process with an empty cache, through the public API. Times are CPU seconds, without start-up.
"""

import compileall
import io
import subprocess
import sys
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.benchmarks import big_job
from tests.benchmarks.turns import run_by_turns

LAST_RELEASE = "ae7e7dd"
ROOT = Path(__file__).parents[2]
MOST_SLOWING = 1.25
_TIMED = """
import os, sys, tempfile, time
from pathlib import Path
folder, path = map(Path, sys.argv[1:])
os.environ["FIELDKIT_HOME"] = tempfile.mkdtemp(dir=folder)
from fieldkit import Project
if {is_new}:
    path.unlink(missing_ok=True)
project = Project.create(path) if {is_new} else Project(path)
began = time.process_time()
{work}
print(time.process_time() - began)
"""
IMPORT = """
for kind in "jacks members tendons strength pulls grout".split():
    project.import_file(kind, folder / f"{kind}.csv")
"""
WORK = {
    "Import": IMPORT,
    "Status, with nothing cached": "project.status()",
    "Full export": "project.export(path.with_suffix('.xlsx'))",
    "Review workbook": "project.export(path.with_suffix('.review.xlsx'), review=True)",
    "Verify": "project.verify()",
    "Merge": "Project.create(Path(tempfile.mkdtemp(dir=folder), 'new.fieldkit')).merge(path)",
}


def time_together(folder, *runs):
    """Return the seconds of each (checkout, work)."""
    programs = []
    for tree, work in runs:
        script = _TIMED.format(work=work, is_new=work is IMPORT)
        programs.append((["-c", script, folder, folder / f"{tree.name}.fieldkit"], {"cwd": tree}))
    return [seconds for (seconds,) in run_by_turns(*programs)]


def write_files(folder, tendons):
    folder.mkdir()
    for kind, rows in big_job.site_records(tendons).items():
        big_job.write_file(folder, kind, rows)
    return folder


def main():
    with TemporaryDirectory() as scratch:
        old = Path(scratch, LAST_RELEASE)
        archive = subprocess.check_output(["git", "archive", LAST_RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(old, filter="data")
        for tree in (old, ROOT):  # Or compiling would be timed, as modules are first used.
            compileall.compile_dir(tree / "fieldkit", quiet=1)
        folder = write_files(Path(scratch, "job"), 2000)
        ratios = []
        for name, work in WORK.items():
            then, now = time_together(folder, (old, work), (ROOT, work))
            ratios.append(now / then)
            print(f"{name}: {then:.1f} s then, {now:.1f} s now, {now / then:.2f}x")
    return max(ratios) <= MOST_SLOWING


if __name__ == "__main__":
    sys.exit(0 if main() else "A target was missed.")
