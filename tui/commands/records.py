"""The commands that make a project and put records in it."""

from pathlib import Path
from typing import Any

import click

from fieldkit.errors import InputError
from tui.commands import options as o
from tui.commands.output import opened_project, print_line, say


@click.command()
@o.project_argument
@o.rules_option
@o.units_option
@click.option("--name", help="Printed on every record.")
@o.spelling_options
def init(project: Path, **settings: str | None) -> None:
    """Create an empty project file.

    Example: fieldkit init bridge.fieldkit --rules bnbc --units mks
    """
    from fieldkit.project.job import Job

    with Job.create(project, {name: text for name, text in settings.items() if text}) as job:
        say(f"Created {project}.")
        if asked := job.rules.method("ask_at_setup"):
            say(f"{asked} Enter them in the app, under Limit overrides and Settings.")


@click.command()
@o.kind_argument
@click.argument("file", type=o.FILE)
@o.rules_option
@o.units_option
def template(kind: str, file: Path, rules: str, units: str) -> None:
    """Write a .csv or .xlsx to fill in.

    KIND is tendons, jacks, pulls, members, strength, grout, structures, inspections or another
    kind of record. A wrong one lists them all. The template for a specification lists every
    rule with its value under --rules.

    Example: fieldkit template tendons tendons.xlsx
    """
    from fieldkit.forms.calculator import rules_for
    from fieldkit.forms.import_template import write_template
    from fieldkit.project.kinds import kind_named

    chosen = rules_for(rules, units)
    write_template(kind_named(kind), file, chosen.show, chosen)
    say(f"Wrote {file}.")


@click.command("import")
@o.project_argument
@o.kind_argument
@click.argument("file", type=o.FILE)
@click.option("--dry-run", is_flag=True, help="Check the file and save nothing.")
@o.file_options
def import_records(project: Path, kind: str, file: Path, dry_run: bool, **about_file: Any) -> None:
    """Add a file's records to a project: all, or none.

    FILE is CSV, TSV, xlsx, xls or ods. Rows that the project already has are skipped. The KIND
    reply reads a review workbook that the engineer has filled in, and saves each row that it can.

    Example: fieldkit import bridge.fieldkit pulls pulls.csv
    """
    from fieldkit.changes.importing import import_file
    from fieldkit.changes.reply import REPLY, import_reply
    from fieldkit.project.kinds import kind_named

    if kind == REPLY:
        with opened_project(project) as (job, progress):
            reply = import_reply(job, file, dry_run, progress)
        say(*reply.notes)
        print_line(reply.summary(saved=not dry_run))
        return
    cls = kind_named(kind)
    choices = o.choices_from(cls, **about_file)
    with opened_project(project) as (job, progress):
        result = import_file(job, cls, file, choices, dry_run, progress)
    say(*result.notes)
    if result.faults:
        say(f"Nothing was imported from {file.name}:")
        raise InputError(result.faults)
    print_line(result.summary(saved=not dry_run))


COMMANDS = (init, template, import_records)
