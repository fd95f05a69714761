"""The command as a real process: pipes, code pages, progress and what it loads."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from fieldkit.changes import importing
from fieldkit.rules.check import Verdict
from tui.commands import output

ROOT = Path(__file__).parent.parent.parent


def process(*arguments, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, *arguments],
        stdin=subprocess.DEVNULL,
        stdout=stdout,
        stderr=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": str(ROOT), **environment},
        check=False,
    )


@pytest.mark.parametrize(("project", "code"), [("bridge.fieldkit", 0), ("cut.fieldkit", 1)])
def test_a_closed_pipe_does_not_change_the_exit_code(run, project, code):
    Path("cut.fieldkit").write_bytes(Path("bridge.fieldkit").read_bytes()[:20_000])
    reader, writer = os.pipe()
    os.close(reader)
    done = process("-m", "tui", "verify", project, stdout=writer)
    os.close(writer)
    assert (done.returncode, b"Error" in done.stderr) == (code, False)


@pytest.mark.parametrize("code_page", ["cp1252", "cp437"])
def test_a_pipe_gets_utf_8_whatever_the_code_page(run, code_page):
    words = ("-m", "tui", "export", "bridge.fieldkit", "x.xlsx", "--member", "সেতু")
    assert "সেতু" in process(*words, PYTHONIOENCODING=code_page).stderr.decode("utf-8")
    done = process("-m", "tui", "report", "bridge.fieldkit", "pulls", PYTHONIOENCODING=code_page)
    assert "✓ PASS" in done.stdout.decode("utf-8")


def test_the_old_console_gets_plain_symbols_that_keep_the_verdicts_apart(monkeypatch, capsys):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("FIELDKIT_SYMBOLS", "plain")
    output.print_line(*(verdict.mark for verdict in Verdict))
    assert capsys.readouterr().out.splitlines() == ["+ PASS", "! WATCH", "? INCOMPLETE", "x FAIL"]


def loaded_by(*commands):
    script = (
        "import sys; from tui.commands import main\n"
        f"for command in {commands}: main(command.split(), standalone_mode=False)\n"
        "print(*sys.modules)"
    )
    done = process("-c", script)
    assert done.returncode == 0, done.stderr
    return set(done.stdout.splitlines()[-1].decode().split())


def test_help_loads_no_large_library(run):
    assert not loaded_by("--help") & {"textual", "pandas", "pint", "openpyxl", "sqlite_utils"}


def test_the_commands_load_no_textual(run):
    assert "textual" not in loaded_by(
        *("calc tendons.csv", "init new.fieldkit", "template jacks j.xlsx", "status new.fieldkit"),
        *("import new.fieldkit jacks jacks.csv", "merge new.fieldkit bridge.fieldkit"),
        *("report new.fieldkit pulls", "export new.fieldkit o.xlsx", "verify new.fieldkit"),
    )


def test_long_work_shows_progress_on_stderr(run, monkeypatch):
    shown, write, real = threading.Event(), output._write, importing.import_file

    def noticing(text, **options):
        write(text, **options)
        if "40%" in text:
            shown.set()

    def slow(job, cls, path, choices, dry_run, progress):
        progress("Checking", 2, 5)
        assert shown.wait(30)
        return real(job, cls, path, choices, dry_run, progress)

    monkeypatch.setattr(output, "QUIET_SECONDS", 0.01)
    monkeypatch.setattr(output, "_write", noticing)
    monkeypatch.setattr(importing, "import_file", slow)
    result = run("import bridge.fieldkit jacks jacks.csv")
    assert "Checking 40%" in result.stderr
    assert result.stdout == "Jacks: 0 added, 0 revised, 3 skipped as already there.\n"


def test_an_interrupt_is_not_mistaken_for_damage(run, monkeypatch):
    def interrupted(*given):
        raise KeyboardInterrupt

    monkeypatch.setattr(importing, "import_file", interrupted)
    assert "Stopped." in run("import bridge.fieldkit jacks jacks.csv", code=130).stderr
