"""The commands that open the app."""

import sys
import tempfile
from pathlib import Path

import click

from fieldkit.errors import DamagedProject, FieldkitError
from tui.commands.options import project_argument
from tui.commands.output import print_table, say, show_progress


def has_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout and sys.stdout.isatty())


def run_app(project: Path | None, demo: bool = False) -> None:
    if not has_terminal():
        raise FieldkitError(
            "The app needs a terminal. `fieldkit --help` lists the commands that do not."
        )
    from tui.app import FieldkitApp

    FieldkitApp(project, demo).run()


@click.command("open")
@project_argument
def open_project(project: Path) -> None:
    """Open the app on a project file.

    Example: fieldkit open bridge.fieldkit
    """
    from fieldkit.store.database import connect

    try:
        connect(project).close()
    except DamagedProject:
        if not has_terminal():  # With one, the app offers to restore a backup.
            raise
    run_app(project)


@click.command()
def demo() -> None:
    """Open the app on a fresh copy of the demo project.

    With no terminal, it prints the demo's stressing report and writes fieldkit-demo.xlsx here.

    Example: fieldkit demo
    """
    if has_terminal():
        run_app(None, demo=True)
        return
    from fieldkit.changes.demo import create_demo
    from fieldkit.export import export
    from fieldkit.pages.reports import report_table

    workbook = Path("fieldkit-demo.xlsx").absolute()
    with (
        show_progress() as progress,
        tempfile.TemporaryDirectory() as folder,
        create_demo(Path(folder, "demo.fieldkit")) as job,
    ):
        table, show = report_table(job, "pulls"), job.rules.show
        export(job, workbook, progress=progress)
    print_table(table, show)
    say(f"Exported {workbook}")


COMMANDS = (open_project, demo)
