"""The portable program's entry point."""

import contextlib
import os
import sys
from pathlib import Path

import click
from platformdirs import user_documents_path

from tui.commands import main

is_double_click = len(sys.argv) == 1
if is_double_click and Path.cwd() == Path(sys.executable).parent:
    # Projects must not land in the program's folder, which an upgrade replaces.
    with contextlib.suppress(OSError):
        os.chdir(next(filter(Path.is_dir, (user_documents_path(), Path.home())), Path.cwd()))
try:
    main(prog_name="fieldkit")
except SystemExit as stop:
    if stop.code and is_double_click:
        click.pause()  # The window would close before the message could be read.
    raise
