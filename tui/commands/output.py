"""Results go to stdout; messages and progress go to stderr."""

import json
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldkit.progress import Progress
from tui.text import printable

if TYPE_CHECKING:
    from fieldkit.units.display import Display
    from fieldkit.views.blocks import Table

FILE = click.Path(path_type=Path, readable=False)
_QUIET_SECONDS = 1.0


def say(message: str) -> None:
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2, allow_nan=False))


def print_table(table: "Table", show: "Display", if_empty: str) -> None:
    from rich.cells import cell_len

    from fieldkit.views.blocks import cell_text

    if not table.rows:
        say(if_empty)
        return
    lines = [[show.heading(*column) for column in table.columns]]
    for row in table.rows:
        lines.append(
            [
                printable(cell_text(cell, show, c.dimension))
                for cell, c in zip(row, table.columns, strict=True)
            ]
        )
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        pads = (" " * (width - cell_len(text)) for text, width in zip(line, widths, strict=True))
        cells = (
            pad + text if c.dimension else text + pad
            for text, pad, c in zip(line, pads, table.columns, strict=True)
        )
        click.echo("  ".join(cells).rstrip())


@contextmanager
def progress_shown() -> Iterator[Progress]:
    """Silent for the first second. A thread reports, so that one long step still shows life."""
    state, finished, rewriting = ["Working"], threading.Event(), sys.stderr.isatty()

    def note(doing: str, done: int, total: int) -> None:
        state[0] = f"{doing} {done * 100 // total}%" if total > 1 else doing

    def report() -> None:
        last = ""
        while not finished.wait(0.2 if last and rewriting else _QUIET_SECONDS):
            if state[0] != last:
                last = state[0]
                click.echo(f"\r{last:<30}" if rewriting else last, nl=not rewriting, err=True)
        if last and rewriting:
            click.echo(f"\r{'':<30}\r", nl=False, err=True)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield note
    finally:
        finished.set()
        reporter.join()
