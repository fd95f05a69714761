"""Results go to stdout; messages and progress go to stderr."""

import errno
import io
import json
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from fieldkit.errors import FileError
from fieldkit.progress import Progress
from tui.symbols import PLAIN_SYMBOLS, needs_plain_symbols
from tui.text import printable

if TYPE_CHECKING:
    from fieldkit.project.job import Job
    from fieldkit.units.display import Display
    from fieldkit.views.blocks import Table

QUIET_SECONDS = 1.0


def configure_console() -> None:
    """Write UTF-8 to files and pipes, where a Windows code page would turn Bengali into ?."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(
                encoding=stream.encoding if stream.isatty() else "utf-8", errors="replace"
            )


def _write(text: str, err: bool = False, nl: bool = True) -> None:
    """Write text. A reader that has stopped, such as `head`, changes no work and no exit code."""
    stream = sys.stderr if err else sys.stdout
    is_unicode = (getattr(stream, "encoding", "") or "utf").lower().startswith("utf")
    if stream and stream.isatty() and (needs_plain_symbols() or not is_unicode):
        text = text.translate(PLAIN_SYMBOLS)
    try:
        click.echo(text, nl=nl, err=err)
    except OSError as error:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        if not err and error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows says EINVAL.
            raise FileError(f"Cannot write the results: {error.strerror}.") from error


def say(*messages: str) -> None:
    if messages:
        _write("\n".join(map(printable, messages)), err=True)


def print_line(*lines: str) -> None:
    _write("\n".join(map(printable, lines)))


def print_json(entries: Sequence[object]) -> None:
    """Print a JSON list with one entry on each line, so that its text is never held whole."""
    _write("[")
    for number, entry in enumerate(entries, 1):
        _write(json.dumps(entry, allow_nan=False) + ("," if number < len(entries) else ""))
    _write("]")


def print_table(table: "Table", show: "Display", if_empty: str = "") -> None:
    """Print a table in aligned columns, with numbers to the right and text to the left."""
    from rich.cells import cell_len

    from fieldkit.views.blocks import cell_text

    if not table.rows:
        say(*filter(None, [if_empty]))
        return
    columns = []
    for at, column in enumerate(table.columns):
        texts = [show.heading(column.label, column.dimension)]
        texts += (printable(cell_text(row[at], show, column.dimension)) for row in table.rows)
        width = max(map(cell_len, texts))
        is_last = at == len(table.columns) - 1
        if column.dimension:
            texts = [" " * (width - cell_len(text)) + text for text in texts]
        elif not is_last:
            texts = [text + " " * (width - cell_len(text)) for text in texts]
        columns.append(texts)
    _write("\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True)))


@contextmanager
def show_progress() -> Iterator[Progress]:
    """Yield a progress reporter that prints from a thread, once a second has passed."""
    state = ["Working"]
    finished = threading.Event()
    rewriting = sys.stderr.isatty()

    def note(doing: str, done: int, total: int) -> None:
        state[0] = printable(f"{doing} {done * 100 // total}%" if total > 1 else doing)

    def report() -> None:
        last = ""
        while not finished.wait(0.2 if last and rewriting else QUIET_SECONDS):
            if (now := state[0]) != last:
                _write(f"\r{now:<{len(last)}}" if rewriting else now, err=True, nl=not rewriting)
                last = now
        if last and rewriting:
            _write(f"\r{'':<{len(last)}}\r", err=True, nl=False)

    reporter = threading.Thread(target=report, daemon=True)
    reporter.start()
    try:
        yield note
    finally:
        finished.set()
        reporter.join()


@contextmanager
def opened_project(path: Path) -> Iterator[tuple["Job", Progress]]:
    """Open a project with progress shown. If that upgrades it, say what the upgrade found."""
    from fieldkit.project.job import Job
    from fieldkit.project.upgrading import upgrade_notes

    with show_progress() as progress, Job.open(path) as job:
        say(*upgrade_notes(job, progress))
        yield job, progress
