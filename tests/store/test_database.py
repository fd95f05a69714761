"""What a site does to a file. Each case gives a plain message, and the same save then works."""

import os
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from fieldkit.changes.change import Change
from fieldkit.errors import DamagedProject, FileError
from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.store import database
from fieldkit.store.verify import verify
from tests.store.helpers import contents, copy_of, tamper, typed
from tests.support import add

posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows will not move an open file")


@pytest.fixture(autouse=True)
def short_waits(monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.05)


def unsaved(job):
    change = Change(job)
    for number in range(3):
        change.add(typed(job, "members", member=f"G{number}", notes="x" * 5000))
    return change


def fails_then_saves(change, message, put_right=lambda: None):
    with pytest.raises(FileError, match=message) as refused:
        change.save()
    assert not isinstance(refused.value, DamagedProject)
    put_right()
    assert contents(change.job.path)["members"] == []
    change.save()
    assert len(contents(change.job.path)["members"]) == 3
    assert verify(change.job.path) == []


def test_a_full_disk(job):
    job.store.query("PRAGMA max_page_count = 1")  # No more pages than it has.
    fails_then_saves(unsaved(job), "the disk is full.*Nothing was changed")


def test_a_disk_that_fills_during_a_merge(job):
    with copy_of(job, "other") as other:
        unsaved(other).save()
    before = contents(job.path)
    job.store.query("PRAGMA max_page_count = 1")
    with pytest.raises(FileError, match="the disk is full"):
        merge(job, [other.path])
    assert (contents(job.path), job.member_names()) == (before, [])


def test_a_read_only_database(job):
    job.store.query("PRAGMA query_only = ON")
    fails_then_saves(unsaved(job), "read-only")


def test_a_read_only_folder(job):
    folder = job.path.parent
    folder.chmod(0o555)
    try:
        if os.access(folder, os.W_OK):
            pytest.skip("this user may write anywhere")
        fails_then_saves(unsaved(job), "read-only", lambda: folder.chmod(0o755))
    finally:
        folder.chmod(0o755)


@posix_only
def test_a_folder_that_vanishes_and_comes_back(tmp_path):
    (stick := tmp_path / "stick").mkdir()
    with Job.create(stick / "site.fieldkit", {}) as job:
        change, kept = unsaved(job), shutil.copytree(stick, tmp_path / "kept")
        shutil.rmtree(stick)
        fails_then_saves(change, "its folder is not there", lambda: shutil.copytree(kept, stick))


@posix_only
def test_a_file_replaced_while_open_is_read_afresh(job):
    with copy_of(job, "other") as other:
        add(other, "members", member="G9")
    assert job.member_names() == []
    other.path.replace(job.path)
    add(job, "members", member="G1")
    assert job.member_names() == ["G1", "G9"]


@pytest.mark.parametrize(
    "lock", ["BEGIN EXCLUSIVE", "BEGIN IMMEDIATE", "BEGIN; SELECT * FROM settings"]
)
def test_a_file_locked_by_another_program(job, lock, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.002)
    change = unsaved(job)
    with closing(sqlite3.connect(job.path)) as other:
        for statement in lock.split(";"):
            other.execute(statement).fetchall()
        fails_then_saves(change, "another program is using it", other.rollback)


def test_a_locked_file_is_not_called_damaged(job):
    with closing(sqlite3.connect(job.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        for use in (Job.open, verify):
            with pytest.raises(FileError, match="another program is using it"):
                use(job.path)


def test_two_connections_lose_nothing_and_see_each_other(job, monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 60)

    def crew(name):
        with Job.open(job.path) as own:
            for number in range(10):
                add(own, "members", member=f"{name}{number}")

    assert job.member_names() == []
    with ThreadPoolExecutor() as pool:
        list(pool.map(crew, "AB"))
    job.reload_if_changed()
    assert len(job.member_names()) == 20
    assert verify(job.path) == []


def test_the_programs_own_mistake_is_not_called_damage(job):
    job.close()
    with pytest.raises(sqlite3.ProgrammingError):
        job.member_names()


@pytest.mark.parametrize(
    "sql",
    [
        "UPDATE tendons SET segments = '[{'",
        "UPDATE settings SET value = 'bnbc'",
        "UPDATE settings SET value = '\"other\"'",
    ],
)
def test_an_unreadable_record_is_damage(samples, sql):
    tamper(samples.path, sql)
    with pytest.raises(DamagedProject, match="unreadable"), Job.open(samples.path) as job:
        assert job.review("G1").file.tendons


def test_what_is_not_a_project_is_refused_and_left_alone(tmp_path):
    (tmp_path / "pulls.csv").write_text("member,tendon\n" * 50, encoding="utf-8")
    with closing(sqlite3.connect(tmp_path / "other.db")) as db:
        db.execute("CREATE TABLE t (a)")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for name, message in {
        "pulls.csv": "not a fieldkit project",
        "other.db": "not a fieldkit project",
        "none.fieldkit": "no such file",
        "none/none.fieldkit": "its folder is not there",
        ".": "it is a folder",
        "a\0b": "not a file name",
    }.items():
        with pytest.raises(FileError, match=message):
            Job.open(tmp_path / name)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_old_sqlite_is_named_as_the_cause(job, tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 31, 1))
    with pytest.raises(FileError, match="need SQLite 3.37 or later"):
        Job.open(job.path)
    with pytest.raises(FileError, match="need SQLite 3.37 or later"):
        Job.create(tmp_path / "new.fieldkit", {})
    assert list(tmp_path.iterdir()) == [job.path]


def test_a_new_project_never_meets_an_old_journal(tmp_path):
    (tmp_path / "site.fieldkit-journal").write_bytes(b"stale")
    with pytest.raises(FileError, match="left from an earlier project"):
        Job.create(tmp_path / "site.fieldkit", {})
