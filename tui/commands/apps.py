"""The commands that open the app, and the one that checks whether a laptop is fit for it."""

import shutil
import sys
import tempfile
from pathlib import Path

import click

from fieldkit.errors import DamagedProject, FieldkitError
from tui.commands.options import FILE, project_argument
from tui.commands.output import print_line, print_table, say, show_progress


def has_terminal() -> bool:
    return bool(sys.stdin and sys.stdin.isatty() and sys.stdout and sys.stdout.isatty())


def run_app(project: Path | None, demo: bool = False) -> None:
    """Run the app in this terminal, and exit with its code if it fails."""
    if not has_terminal():
        raise FieldkitError(
            "The app needs a terminal. `fieldkit --help` lists the commands that do not."
        )
    from tui.app import FieldkitApp

    app = FieldkitApp(project, demo, reports_crashes=True)
    app.run()
    if app.return_code:
        sys.exit(app.return_code)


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
        table = report_table(job, "pulls")
        show = job.rules.show
        export(job, workbook, progress=progress)
    print_table(table, show)
    say(f"Exported {workbook}")


@click.command()
@click.argument("place", type=FILE, default=".", metavar="[PROJECT]")
@click.pass_context
def doctor(ctx: click.Context, place: Path) -> None:
    """Check this laptop, and a project's folder or this one.

    It exits with 1 if it finds a fault.

    Example: fieldkit doctor bridge.fieldkit
    """
    from fieldkit.rules.check import FAIL, worst
    from tui.checkup import run_checks

    with show_progress() as progress:
        checks = run_checks(place, shutil.get_terminal_size() if has_terminal() else None, progress)
    print_line(*(f"{one.verdict.mark:<8} {one.label:<11} {one.message}" for one in checks))
    ctx.exit(int(worst(checks) == FAIL))


COMMANDS = (open_project, demo, doctor)
