"""Proves the folder that build.py made: `python .ci/portable/prove.py`.

A copy runs outside the checkout with no Python on the path and, where Linux allows it, no network.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

from build import FOLDER, PYTHON

MOST_SLOWDOWN = 1.5
STARTS = 9
TO_XLSX = "import sys, pandas; pandas.read_csv(sys.argv[1]).to_excel('schedule.xlsx', index=False)"
WINDOWS = sys.platform == "win32"


def find_isolation():
    """Return the words that run a command with no network, or none if this system cannot."""
    words = [shutil.which("unshare"), "--map-root-user", "--net"]
    return (
        words if words[0] and not subprocess.run([*words, "true"], check=False).returncode else []
    )


def time_app(command, environment, awaited):
    """Return the seconds until the app shows some words, in a terminal of its own."""
    import pty

    ours, theirs = pty.openpty()
    began = time.perf_counter()
    shown = b""
    with subprocess.Popen(
        command, stdin=theirs, stdout=theirs, stderr=theirs, env=environment
    ) as app:
        os.close(theirs)
        while awaited not in shown:
            shown += os.read(ours, 65536)  # It raises if the app has stopped.
        seconds = time.perf_counter() - began
        app.kill()
    os.close(ours)
    return seconds


def time_command(command, environment, _):
    began = time.perf_counter()
    subprocess.run([*command, "--version"], env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def prove(site):
    program = shutil.copytree(FOLDER, site / "USB stick" / "fieldkit") / "fieldkit"
    kept = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP") if name in os.environ}
    environment = kept | {"PATH": str(site), "FIELDKIT_HOME": str(site / "home"), "TERM": "xterm"}
    environment |= {"COLUMNS": "80", "LINES": "24", "TMPDIR": str(site)}
    offline = find_isolation()
    print("The network is cut off." if offline else "This system cannot cut the network off.")

    def run(*words):
        done = subprocess.run([*offline, program, *words], env=environment, capture_output=True)
        assert done.returncode == 0, (words, done.stdout, done.stderr)
        return done.stdout.decode("utf-8")

    assert "✓ PASS" in run("demo")
    subprocess.run([PYTHON, "-c", TO_XLSX, program.parent / "samples" / "tendons.csv"], check=True)
    run("init", "job.fieldkit", "--units", "us")
    for kind in ("tendons", "jacks", "members", "strength", "pulls"):
        run("import", "job.fieldkit", kind, program.parent / "samples" / f"{kind}.csv")
    run("export", "job.fieldkit", "job.xlsx")
    run("export", "job.fieldkit", "record.pdf", "--member", "G1")
    run("init", "copy.fieldkit")
    assert "8 added" in run("import", "copy.fieldkit", "tendons", "schedule.xlsx")
    assert ZipFile("job.xlsx").testzip() is None
    assert Path("record.pdf").read_bytes().startswith(b"%PDF")
    print(run("doctor", "job.fieldkit"))

    if not WINDOWS:
        time_app([*offline, program, "demo"], environment, b"Engineer")
        print("The app opened the demo.")
    timer = time_command if WINDOWS else time_app
    installed = PYTHON.with_name("fieldkit")
    pairs = [
        [timer([one], environment, b"New project") for one in (program, installed)]
        for _ in range(STARTS)
    ]
    portable, usual = map(statistics.median, zip(*pairs, strict=True))
    print(f"It starts in {portable:.2f} s, {portable / usual:.2f}x the installed program.")
    return portable / usual <= MOST_SLOWDOWN


if __name__ == "__main__":
    sys.stdout.reconfigure(encoding="utf-8")  # A pipe on Windows has a code page with no tick.
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.chdir(folder)
        is_quick = prove(Path(folder))
        os.chdir(FOLDER)
    sys.exit(0 if is_quick else f"That is more than {MOST_SLOWDOWN}x.")
