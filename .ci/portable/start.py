"""The portable program's entry point."""

import contextlib
import os
import sys
from pathlib import Path

import click
from platformdirs import user_documents_path

from fieldkit.files import find_sync_service
from tui.commands import main

is_double_click = len(sys.argv) == 1
if is_double_click and Path.cwd() == Path(sys.executable).parent:
    # Projects must not land in the program's folder, which an upgrade replaces, nor in a sync.
    with contextlib.suppress(OSError):
        documents = user_documents_path()
        is_fit = documents.is_dir() and not find_sync_service(documents)
        os.chdir(documents if is_fit else Path.home())
try:
    main(prog_name="fieldkit")
except SystemExit as stop:
    if stop.code and is_double_click:
        click.pause()  # The window would close before the message could be read.
    raise
