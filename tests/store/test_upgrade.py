"""format1/wrong-passes.fieldkit was written by the first release, and is never written again.

That release approved Slipped after 25 mm of slip, Weak after 19 MPa cylinders, and Sound. End A of
Replanned was pulled 10% over its force, and then the plan was raised to match.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import fieldkit
from fieldkit.errors import FileError
from fieldkit.project.job import Job
from fieldkit.project.merging import merge
from fieldkit.project.upgrading import upgrade_notes
from fieldkit.store.verify import verify
from tests.review import work
from tui.commands import main

OLD = Path(__file__).parent / "format1" / "wrong-passes.fieldkit"


@pytest.fixture
def old(tmp_path):
    return shutil.copyfile(OLD, tmp_path / "site.fieldkit")


def test_the_user_is_told_once_of_new_flags_and_reopened_approvals(old):
    with Job.open(old) as job:
        _, *notes = upgrade_notes(job)
        assert job.review("Sound").approval
        assert verify(job.store.backup_before_upgrade) == []
    assert [note.split(":")[0] for note in notes] == [
        "New flag, Slipped C1",
        "The approval of Slipped on 2026-03-12 is reopened",
        "New flag, Weak",
        "The approval of Weak on 2026-03-12 is reopened",
    ]
    with Job.open(old) as job:
        assert upgrade_notes(job) == []


def test_a_command_says_so(old):
    assert "New flag, Weak" in CliRunner().invoke(main, ["status", str(old)]).stderr


def test_an_old_file_in_a_read_only_folder_is_reported_on_and_left_alone(old, monkeypatch):
    def refuse(*_):
        raise PermissionError

    with monkeypatch.context() as patch:  # Permissions would not bind a test that runs as root.
        patch.setattr(Path, "touch", refuse)
        job = Job.open(old)
    with job:
        assert job.review("Sound").approval
        assert ("stressing", "C1", "fail", "open") in work.flags(job, "Slipped")
        with pytest.raises(FileError, match="read-only"):
            work.override(job, "elongation post tensioned", "30")
    assert list(old.parent.iterdir()) == [old]
    assert old.read_bytes() == OLD.read_bytes()


def test_a_script_is_warned(old):
    with pytest.warns(UserWarning) as told:
        fieldkit.Project(old).close()
    assert any("New flag, Weak" in str(one.message) for one in told)


def test_a_flag_that_format_1_kept_outlives_the_second_end(old):
    with Job.open(old) as job:
        work.pull(job, member="Replanned", end="B", gauge="132", reading="59")
        assert work.flags(job, "Replanned") == [("stressing", "C1", "fail", "open")]


def test_a_change_of_criteria_clears_no_flag_on_format_1_evidence(old):
    with Job.open(old) as job:
        work.override(job, "elongation post tensioned", "30")
        assert ("stressing", "C1", "fail", "open") in work.flags(job, "Slipped")


def test_a_format_1_file_is_merged_again_and_again_and_never_changed(old, job):
    assert merge(job, [old]).added["pulls"] == 4
    entries = job.store.query("SELECT count(*) FROM entries")
    assert merge(job, [old]).added == {}
    assert job.store.query("SELECT count(*) FROM entries") == entries
    assert old.read_bytes() == OLD.read_bytes()


DIES_AT_A_STATEMENT = """
import os, sqlite3, sys
from pathlib import Path
from fieldkit.store.store import Store

connect, changes = sqlite3.connect, []
def count(statement):
    if statement.lstrip().startswith(("ALTER", "CREATE")):
        changes.append(statement)
    if len(changes) == int(sys.argv[2]):
        os._exit(9)
def connect_and_count(*given, **options):
    connection = connect(*given, **options)
    connection.set_trace_callback(count)
    return connection
sqlite3.connect = connect_and_count
Store(Path(sys.argv[1]))
"""


@pytest.mark.parametrize("statement", [1, 30])
def test_a_kill_during_the_upgrade_leaves_format_1_whole(old, statement):
    killed = subprocess.run([sys.executable, "-c", DIES_AT_A_STATEMENT, old, str(statement)])
    assert killed.returncode == 9
    assert verify(old) == []
    assert old.read_bytes() == OLD.read_bytes()
    with Job.open(old) as job:
        assert job.review("Sound").approval
