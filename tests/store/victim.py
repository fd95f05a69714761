"""The process that gets killed: `python -m tests.store.victim WORK FOLDER`."""

import csv
import sys
from itertools import groupby
from pathlib import Path

from fieldkit.changes.change import Change
from fieldkit.changes.importing import import_file
from fieldkit.changes.undo import undo_latest
from fieldkit.export import export
from fieldkit.project.job import Job
from fieldkit.project.kinds import KINDS, STORED
from fieldkit.project.merging import merge
from fieldkit.schema.parsing import parse
from fieldkit.store import formats
from fieldkit.store.salvage import salvage

SAVES = 30


def say(word):
    print(word, flush=True)


def pulls_by_tendon(folder):
    with (folder / "pulls.csv").open(encoding="utf-8", newline="") as file:
        rows = [{**row, "reading": row["reading (mm)"]} for row in csv.DictReader(file)]
    return [list(own) for _, own in groupby(rows, lambda row: (row["member"], row["tendon"]))]


def save_pulls(job, folder):
    cls = KINDS["pulls"]
    for readings in pulls_by_tendon(folder)[:SAVES]:
        change = Change(job)
        for row in readings:
            typed = {name: text for name, text in row.items() if name in cls.fields}
            change.add(parse(cls, typed, job.rules.parse_options, change.staged))
        change.save()
        say("saved")


WORK = {
    "save": save_pulls,
    "import": lambda job, folder: import_file(job, KINDS["pulls"], folder / "pulls.csv"),
    "merge": lambda job, folder: merge(job, [folder / "other.fieldkit"]),
    "undo": lambda job, folder: undo_latest(job, "A trial"),
    "salvage": lambda job, folder: salvage(job.path, folder / "new.fieldkit", STORED),
    "migration": lambda job, folder: None,  # Opening does it.
    "export": lambda job, folder: export(job, folder / "book.xlsx"),
}


def main(work, folder):
    if work == "migration":
        scripts = [*formats.scripts(), *sorted(folder.glob("*.sql"))]
        formats.scripts = lambda: scripts
    say("ready")
    with Job.open(folder / "site.fieldkit") as job:
        WORK[work](job, folder)
    say("done")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
