"""Runs programs by turns, so that a machine whose speed wanders slows them alike. Needs POSIX."""

import signal
import statistics
import subprocess
import sys
from contextlib import suppress

TURN_SECONDS = 0.25


def run_by_turns(*programs):
    """Return the mean of the figures that each program prints, a list for each.

    A program is (Python's arguments, options for Popen). One runs at a time, and the others are
    paused. One that ends is started again, until all have ended once.
    """
    printed, running = [[] for _ in programs], {}
    try:
        while running or not all(printed):
            for at, (arguments, options) in enumerate(programs):
                if at not in running and not all(printed):
                    command = [sys.executable, *map(str, arguments)]
                    running[at] = subprocess.Popen(command, stdout=subprocess.PIPE, **options)
                if at in running and _take_turn(running[at]):
                    printed[at].append(_figures(running.pop(at)))
    finally:
        for process in running.values():
            process.kill()
    return [list(map(statistics.mean, zip(*runs, strict=True))) for runs in printed]


def _take_turn(process):
    """Let a process run for one turn, and return whether it has ended."""
    process.send_signal(signal.SIGCONT)
    with suppress(subprocess.TimeoutExpired):
        process.wait(TURN_SECONDS)
    process.send_signal(signal.SIGSTOP)
    return process.returncode is not None


def _figures(process):
    text, _ = process.communicate()
    assert process.returncode == 0, process.args
    return list(map(float, text.split()))
