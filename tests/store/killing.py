"""Kills a process at a random moment of its work, and checks that it left all or nothing."""

import shutil
import sqlite3
import subprocess
import sys
import time
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from fieldkit.project.job import Job
from fieldkit.store import backups
from fieldkit.store.verify import verify
from tests.benchmarks import big_job
from tests.store import victim
from tests.store.helpers import contents

_ROOT = Path(__file__).parents[2]
_OLD_BOOK = b"yesterday's workbook"
_LATER_FORMATS = (
    "ALTER TABLE pulls ADD COLUMN weather TEXT;\nCREATE TABLE more AS SELECT * FROM tendons;\n",
    "CREATE INDEX by_gauge ON pulls (gauge);\nCREATE TABLE most AS SELECT * FROM entries;\n",
)


class Outcome(NamedTuple):
    killed: bool  # Before it had finished.
    writing: bool  # It left a journal or a scratch file.
    whole: bool  # All of the work is there.


def lay_out(folder, tendons):
    """A project that awaits its pulls, those pulls, and another laptop's file that has them."""
    folder.mkdir()
    records = big_job.site_records(tendons)
    with Job.create(folder / "site.fieldkit", {}) as job:
        for kind in ("jacks", "members", "tendons", "strength"):
            big_job.import_checked(job, big_job.write_file(folder, kind, records[kind]))
    with Job.open(shutil.copyfile(job.path, folder / "other.fieldkit")) as other:
        big_job.import_checked(other, big_job.write_file(folder, "pulls", records["pulls"]))
    (folder / "book.xlsx").write_bytes(_OLD_BOOK)
    for number, script in enumerate(_LATER_FORMATS, 901):
        (folder / f"{number}.sql").write_text(script, encoding="utf-8")
    return folder


class Trial:
    """One kind of work. A first run is left alone, to learn how long it takes and its result."""

    def __init__(self, work, site):
        self.work, self.site = work, site
        self.folder = site.with_name(work)
        self.project = self.folder / "site.fieldkit"
        self._reset()
        self.before = self._state()
        with self._start() as child:
            began = time.perf_counter()
            self._await_writing(child)
            first_write = time.perf_counter()
            assert "done\n" in iter(child.stdout.readline, "")
            self.seconds = time.perf_counter() - began
            self.seconds_writing = time.perf_counter() - first_write
        self.after = self._state()
        assert self.after != self.before

    def _reset(self):
        shutil.rmtree(self.folder, ignore_errors=True)
        shutil.copytree(self.site, self.folder)
        if self.work in ("migration", "export", "undo", "salvage"):
            shutil.copyfile(self.site / "other.fieldkit", self.project)

    def _start(self):
        command = [sys.executable, "-m", victim.__name__, self.work, str(self.folder)]
        child = subprocess.Popen(command, cwd=_ROOT, stdout=subprocess.PIPE, text=True)
        assert child.stdout.readline() == "ready\n"
        return child

    def _is_writing(self):
        return any(path.name.endswith(("-journal", ".part")) for path in self.folder.iterdir())

    def _await_writing(self, child):
        while child.poll() is None and not self._is_writing():
            time.sleep(0.0002)

    def _state(self):
        if self.work == "export":
            book = self.folder / "book.xlsx"
            if book.read_bytes() == _OLD_BOOK:
                return None
            with ZipFile(book) as parts:
                return {name: parts.read(name).count(b"<row") for name in parts.namelist()}
        if self.work == "salvage":
            new = self.folder / "new.fieldkit"
            return contents(self.project), new.exists() and contents(new)
        with closing(sqlite3.connect(self.project)) as db:
            (version,) = db.execute("PRAGMA user_version").fetchone()
        tables = contents(self.project)
        tables["entries"] = [entry[:2] for entry in tables["entries"] if entry[0] != "undos"]
        tables["undos"] = len(tables["undos"])  # Times and random ids differ from run to run.
        return version, tables

    def kill(self, chance, while_writing):
        """Most of the work is reading and judging, so some kills wait for the writing to start."""
        self._reset()
        with self._start() as child:
            if while_writing:
                self._await_writing(child)
            time.sleep(chance.uniform(0, self.seconds_writing if while_writing else self.seconds))
            child.kill()
            said = child.stdout.read().split()
        writing = self._is_writing() or any(self.folder.glob("*.backups/*.part"))
        faults = self._verified()
        if self.work == "save":
            whole = self._check_saves(said.count("saved"))
        else:
            state = self._state()
            whole = state == self.after
            assert whole or (state == self.before and "done" not in said)
        assert not faults
        assert not any(map(verify, backups.list_backups(self.project)))
        assert contents(self.folder / "other.fieldkit") == contents(self.site / "other.fieldkit")
        return Outcome("done" not in said, writing, whole)

    def _verified(self):
        if self.work == "migration" and self._state() == self.after:
            with closing(sqlite3.connect(self.project)) as db:  # Too new for this process.
                return [row for row in db.execute("PRAGMA integrity_check") if row != ("ok",)]
        return verify(self.project)

    def _check_saves(self, shown_as_saved):
        with closing(sqlite3.connect(self.project)) as db:
            readings = Counter(db.execute("SELECT member, tendon FROM pulls"))
            unlinked = db.execute(
                "SELECT count(*) FROM pulls WHERE root NOT IN "
                "(SELECT value FROM member_contexts, json_each(evidence))"
            ).fetchone()
        assert len(readings) in (shown_as_saved, shown_as_saved + 1)
        sent = victim.pulls_by_tendon(self.folder)[: len(readings)]
        assert readings == {(own[0]["member"], own[0]["tendon"]): len(own) for own in sent}
        assert unlinked == (0,)
        return len(readings) == victim.SAVES
