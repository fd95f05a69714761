"""The doctor's checks of the laptop, with those that only a terminal can make."""

import sys
from pathlib import Path

from fieldkit.doctor import check_laptop
from fieldkit.progress import Progress
from fieldkit.rules.check import FAIL, PASS, WATCH, Check
from tui.symbols import needs_plain_symbols

KEYPAD_FIGURE = "-12.5/8"
_LEAST_COLUMNS = 80
_LEAST_LINES = 24


def run_checks(place: Path, terminal: tuple[int, int] | None, progress: Progress) -> list[Check]:
    """Return every check but the keypad's. `terminal` is its columns and lines, if there is one."""
    command = [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-m", "tui"]
    return [*check_laptop(place, command, progress), _check_terminal(terminal)]


def _check_terminal(size: tuple[int, int] | None) -> Check:
    """Check that the terminal's window is big enough. Its size is None if there is none."""
    if not size:
        return Check("terminal", WATCH, "Not checked: the output is not going to a terminal.")
    told = f"The window is {size[0]} by {size[1]}"
    if size[0] < _LEAST_COLUMNS or size[1] < _LEAST_LINES:
        return Check(
            "terminal", FAIL, f"{told}. Make it {_LEAST_COLUMNS} by {_LEAST_LINES} or more."
        )
    if needs_plain_symbols():
        return Check("terminal", PASS, f"{told}, with plain symbols.")
    advice = "If ✓ ✗ ● are not a tick, a cross and a dot, set FIELDKIT_SYMBOLS to plain."
    return Check("terminal", PASS, f"{told}. {advice}")


def check_keypad(typed: str) -> Check:
    """Return whether the figure arrived as it was meant to be typed."""
    if typed == KEYPAD_FIGURE:
        return Check("keypad", PASS, "Its digits, point, minus and slash all arrive.")
    advice = "Turn Num Lock on and try again, or use the main keys for figures."
    return Check("keypad", FAIL, f'"{typed}" arrived, not "{KEYPAD_FIGURE}". {advice}')
