"""The commands that join, copy, check and rescue project files."""

from pathlib import Path

import click

from tui.commands.options import FILE, project_argument
from tui.commands.output import opened_project, print_line, say, show_progress

DAMAGE_FOUND = 1


@click.command()
@project_argument
@click.argument("others", type=FILE, nargs=-1, required=True, metavar="OTHER...")
@click.option("--dry-run", is_flag=True, help="Show what would be added and save nothing.")
def merge(project: Path, others: tuple[Path, ...], dry_run: bool) -> None:
    """Add other laptops' records to a project. The others are only read.

    Example: fieldkit merge bridge.fieldkit crew2.fieldkit --dry-run
    """
    from fieldkit.project import merging

    with opened_project(project) as (job, progress):
        merged = merging.merge(job, others, dry_run, progress)
    say(*merged.warnings)
    print_line(merged.summary(saved=not dry_run))


@click.command()
@project_argument
@click.argument("file", type=FILE)
def backup(project: Path, file: Path) -> None:
    """Copy a project to a new file, even while it is open.

    Example: fieldkit backup bridge.fieldkit bridge-copy.fieldkit
    """
    from fieldkit.store import backups

    with opened_project(project) as (job, progress):
        backups.backup(job.store.db, project, file, progress)
    say(f"Backed up to {file}.")


@click.command()
@project_argument
@click.option("--code", metavar="CODE", help="Check a printed record's code instead.")
@click.pass_context
def verify(ctx: click.Context, project: Path, code: str | None) -> None:
    """Check a project for damage or outside changes.

    It exits with 1 if it finds any, or if the record with that code no longer stands.

    Example: fieldkit verify bridge.fieldkit
    """
    from fieldkit.store import verify as verifying

    if code is not None:
        from fieldkit.export.record_code import check_code

        with opened_project(project) as (job, _):
            answer = check_code(job, code)
        print_line(*answer.lines)
        ctx.exit(0 if answer.stands else DAMAGE_FOUND)
    with show_progress() as progress:
        problems = verifying.verify(project, progress)
    print_line(*problems or ["The file is sound, and every record matches its digest."])
    ctx.exit(DAMAGE_FOUND if problems else 0)


@click.command()
@project_argument
@click.option("--reason", required=True, help="Why. It stays on record.")
def undo(project: Path, reason: str) -> None:
    """Take back the latest import or merge.

    Example: fieldkit undo bridge.fieldkit --reason "They were Fahrenheit"
    """
    from fieldkit.changes.undo import undo_latest

    with opened_project(project) as (job, progress):
        undone = undo_latest(job, reason, progress=progress)
    print_line(*undone.summary(saved=True))


@click.command()
@project_argument
@click.argument("new", type=FILE)
@click.pass_context
def salvage(ctx: click.Context, project: Path, new: Path) -> None:
    """Copy what can be read of a damaged project to a new file.

    The project is only read. It exits with 1 if anything was lost.

    Example: fieldkit salvage bridge.fieldkit rescued.fieldkit
    """
    from fieldkit.project.kinds import STORED
    from fieldkit.store import salvage as salvaging

    with show_progress() as progress:
        rescued = salvaging.salvage(project, new, STORED, progress)
    print_line(rescued.summary(new))
    ctx.exit(DAMAGE_FOUND if rescued.lost else 0)


COMMANDS = (merge, undo, backup, verify, salvage)
