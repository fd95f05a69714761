"""Speed beside the first release: `python -m tests.benchmarks.first_release`. Needs git.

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

FIRST_RELEASE, ROOT = "012cbf9", Path(__file__).parents[2]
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
project.status()
"""
EXPORT = "project.export(path.with_suffix('.xlsx'))"
REVIEW = "project.export(path.with_suffix('.review.xlsx'), review=True)"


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
        old = Path(scratch, FIRST_RELEASE)
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(old, filter="data")
        for tree in (old, ROOT):  # Or compiling would be timed, as modules are first used.
            compileall.compile_dir(tree / "fieldkit", quiet=1)
        big, usual = (write_files(Path(scratch, str(size)), size) for size in (4000, 2000))
        then, now = time_together(big, (old, IMPORT), (ROOT, IMPORT))
        print(
            f"Import and first status, 4,000: {then:.1f} s, {now:.1f} s, {then / now:.2f}x as fast"
        )
        is_met = then / now >= 2
        time_together(usual, (old, IMPORT), (ROOT, IMPORT))
        then, now, review = time_together(usual, (old, EXPORT), (ROOT, EXPORT), (ROOT, REVIEW))
        print(f"Full export, 2,000: {then:.1f} s, {now:.1f} s, {then / now:.2f}x as fast")
        print(f"Review workbook, 2,000: {review:.1f} s, {review / now:.2f} of the full one")
    return is_met and then / now >= 1.5 and review / now <= 0.5


if __name__ == "__main__":
    sys.exit(0 if main() else "A target was missed.")
