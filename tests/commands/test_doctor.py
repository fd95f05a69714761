"""The check of a laptop, and the report of an unexpected error."""

import os
import shutil
import sys
from pathlib import Path

from fieldkit import doctor
from fieldkit.stressing import plan
from tests.store.helpers import tamper

ROOT = Path(__file__).parents[2]


def faults_in(result):
    return [line.split()[2] for line in result.stdout.splitlines() if "FAIL" in line]


def test_a_sound_laptop_passes_and_nothing_is_left_behind(run, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    before = sorted(Path().iterdir())
    assert run("doctor bridge.fieldkit").stdout.count("PASS") == 7
    assert sorted(Path().iterdir()) == before


def test_wrong_arithmetic_a_slow_clock_a_full_disk_and_loose_locks_are_faults(run, monkeypatch):
    tamper("bridge.fieldkit", "UPDATE entries SET entered = '2999-01-01 08:00:00+00:00'")
    monkeypatch.setattr(plan.Plan, "stretch", lambda *_: 4.5)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: shutil._ntuple_diskusage(10**9, 0, 10**6))
    monkeypatch.setattr(
        "tui.checkup.check_laptop",
        lambda place, _, __: doctor.check_laptop(place, [sys.executable, "-c", ""]),
    )
    result = run("doctor bridge.fieldkit", code=1)
    assert faults_in(result) == ["Examples", "Locking", "Clock", "Free"]


def test_a_synced_folder_is_pointed_out(tmp_path):
    checks = doctor.check_laptop(tmp_path / "OneDrive" / "gone.fieldkit", [])
    (sync,) = (check for check in checks if check.id == "sync")
    assert sync.verdict.name == "WATCH" and "is synced by OneDrive" in sync.message


def test_a_folder_that_is_not_there_is_a_fault(run):
    assert "Cannot write in" in run("doctor nowhere/bridge.fieldkit", code=1).stdout


def test_an_unexpected_error_gives_a_report_and_no_traceback(run, monkeypatch):
    monkeypatch.setattr("fieldkit.project.status.gather_items", lambda *_: 1 / 0)
    told = run("status bridge.fieldkit", code=3).stderr
    (report,) = Path(os.environ["FIELDKIT_HOME"]).glob("error-*.txt")
    assert str(report) in told and "Traceback" not in told
    assert "ZeroDivisionError" in report.read_text(encoding="utf-8")
