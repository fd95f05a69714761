"""The report of an error that nobody expected, for the user to send to whoever keeps fieldkit."""

import platform
import sqlite3
import traceback
from collections.abc import Mapping
from datetime import datetime

from fieldkit.version import __version__
from tui.memory import home_folder

CRASHED = 3  # The exit code.


def report_crash(error: BaseException, doing: str, typed: Mapping[str, str] | None = None) -> str:
    """Write a report with whatever was typed and not saved, and return what to tell the user."""
    filled = [f"  {key}: {text}" for key, text in (typed or {}).items() if text]
    lines = [
        f"fieldkit {__version__}, {datetime.now():%Y-%m-%d %H:%M:%S}",
        platform.platform(),
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}",
        f"While in: {doing}",
        *(["Typed and not saved:", *filled] if filled else []),
        "",
        *"".join(traceback.format_exception(error)).splitlines(),
    ]
    path = home_folder() / f"error-{datetime.now():%Y-%m-%d-%H%M%S}.txt"
    told = f"fieldkit met an error of its own ({type(error).__name__}). What was saved is safe."
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text("\n".join(lines) + "\n", encoding="utf-8", errors="replace")
    except OSError:
        return " ".join([told, *(["You had typed:", *filled] if filled else [])])
    return f"{told} Send this report{', which has what you typed' if filled else ''}: {path}"
