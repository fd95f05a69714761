"""The commands that put records in and get results out."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from fieldkit.errors import FieldkitError, InputError, Unreadable
from fieldkit.rules.tables import DEFAULT_RULES, RULE_SETS
from fieldkit.units.dimensions import SYSTEMS
from tui.commands.output import FILE, print_json, print_table, progress_shown, say

if TYPE_CHECKING:
    from fieldkit.schema.record import Record
    from fieldkit.sheets.reader import Choices

C = TypeVar("C", bound=Callable[..., Any])
_UNITS = click.Choice(SYSTEMS, case_sensitive=False)

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
rules_option = click.option(
    "--rules",
    type=click.Choice(RULE_SETS, case_sensitive=False),
    default=DEFAULT_RULES,
    show_default=True,
)
units_option = click.option(
    "--units",
    type=_UNITS,
    default="si",
    show_default=True,
    help="mks is tonne-force, kgf/cm2 and mm.",
)
date_order_option = click.option(
    "--date-order", type=click.Choice(("day-first", "month-first")), help="How to read 03/04/2026."
)
decimal_option = click.option(
    "--decimal-mark", type=click.Choice(("point", "comma")), help="How to read 1,650."
)


def file_options(command: C) -> C:
    for option in (
        click.option(
            "--set",
            "fixed",
            multiple=True,
            metavar="FIELD=TEXT",
            help="A value that the file lacks.",
        ),
        click.option(
            "--column",
            "columns",
            multiple=True,
            metavar="HEADER=FIELD",
            help="Match an unknown column.",
        ),
        click.option("--encoding", default="", help="Of a text file, such as cp1250."),
        click.option("--sheet", default="", help="The sheet to read."),
    ):
        command = option(command)
    return command


def _choices(
    cls: "type[Record]", sheet: str, encoding: str, columns: tuple[str, ...], fixed: tuple[str, ...]
) -> "Choices":
    from fieldkit.sheets.headers import header_key, match_header
    from fieldkit.sheets.reader import Choices

    def field(label: str) -> str:
        if match := match_header(cls, label):
            return match.field.name
        raise FieldkitError(
            f'A {cls.kind.singular} has no field "{label}". `fieldkit template` lists them.'
        )

    matched = {
        header_key(header): field(label)
        for header, _, label in (one.rpartition("=") for one in columns)
    }
    given = {field(label): text for label, _, text in (one.partition("=") for one in fixed)}
    return Choices(sheet, encoding, matched, given)


@click.command()
@click.argument("project", type=FILE)
@rules_option
@units_option
@click.option("--name", help="Printed on every record.")
@date_order_option
@decimal_option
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
@click.argument("schedule", type=FILE)
@as_json
@rules_option
@units_option
@decimal_option
@file_options
def calc(
    schedule: Path,
    as_json: bool,
    rules: str,
    units: str,
    decimal_mark: str | None,
    **about_file: Any,
) -> None:
    """Work out a schedule's elongations, with no project.

    Example: fieldkit calc tendons.csv --json
    """
    from fieldkit.project import calculator
    from fieldkit.rules.ruleset import Rules
    from fieldkit.rules.settings import Settings
    from fieldkit.stressing.schedule import Tendon

    chosen = Rules(Settings(rules=rules, units=units, decimal_mark=decimal_mark or ""))
    with progress_shown():
        plans, notes = calculator.plans_in(schedule, chosen, _choices(Tendon, **about_file))
    for note in notes:
        say(note)
    if as_json:
        print_json([calculator.plan_json(plan, chosen) for plan in plans])
    else:
        print_table(calculator.plan_table(plans, chosen), chosen.show, "The file has no tendons.")


@click.command()
@click.argument("kind")
@click.argument("file", type=FILE)
@units_option
def template(kind: str, file: Path, units: str) -> None:
    """Write a .csv or .xlsx to fill in.

    KIND is tendons, jacks, pulls, members, strength, grout, structures, inspections or another
    kind of record. A wrong one lists them all.

    Example: fieldkit template tendons tendons.xlsx
    """
    from fieldkit.project.kinds import kind_named
    from fieldkit.sheets.template import write_template
    from fieldkit.units.display import Display

    write_template(kind_named(kind), file, Display(units))
    say(f"Wrote {file}.")


@click.command("import")
@click.argument("project", type=FILE)
@click.argument("kind")
@click.argument("file", type=FILE)
@click.option("--dry-run", is_flag=True, help="Check the file and save nothing.")
@file_options
def import_records(project: Path, kind: str, file: Path, dry_run: bool, **about_file: Any) -> None:
    """Add a file's records to a project: all, or none.

    Example: fieldkit import bridge.fieldkit pulls pulls.csv
    """
    from fieldkit.project.importing import import_file
    from fieldkit.project.job import Job
    from fieldkit.project.kinds import kind_named

    cls = kind_named(kind)
    with Job.open(project) as job, progress_shown() as progress:
        result = import_file(job, cls, file, _choices(cls, **about_file), dry_run, progress)
    for note in result.notes:
        say(note)
    if result.faults:
        say(f"Nothing was imported from {file.name}:")
        raise InputError(result.faults)
    click.echo(result.summary(saved=not dry_run))


@click.command()
@click.argument("project", type=FILE)
@click.argument("kind")
@as_json
def report(project: Path, kind: str, as_json: bool) -> None:
    """Print one kind of record, with its verdicts.

    Example: fieldkit report bridge.fieldkit pulls --json
    """
    from fieldkit.project import reports
    from fieldkit.project.job import Job

    with Job.open(project) as job:
        with progress_shown() as progress:
            result: Any = (reports.report if as_json else reports.report_table)(job, kind, progress)
        if as_json:
            print_json(result)
        else:
            print_table(result, job.rules.show, f"There are no {kind} records yet.")


@click.command()
@click.argument("project", type=FILE)
@as_json
@click.option("--as-of", metavar="DATE", help="As things stood on that day.")
def status(project: Path, as_json: bool, as_of: str | None) -> None:
    """List what is open, worst first.

    Example: fieldkit status bridge.fieldkit --as-of 2026-11-10
    """
    from fieldkit.project import status as open_items
    from fieldkit.project.job import Job
    from fieldkit.units.dates import day_of, parse_date
    from fieldkit.views.blocks import Column, Table

    with Job.open(project) as job:
        try:
            day = day_of(parse_date(as_of, job.rules.settings.date_order)) if as_of else None
        except Unreadable as error:
            raise FieldkitError(f"--as-of: {error}") from error
        with progress_shown() as progress:
            items = open_items.status(job, day, progress)
        if as_json:
            print_json([item.as_json() for item in items])
            return
        rows = [(item.urgency, item.subject, item.message) for item in open_items.condensed(items)]
        columns = list(map(Column, ("State", "Subject", "What is needed")))
        print_table(Table("", columns, rows), job.rules.show, "Nothing is open.")


@click.command()
@click.argument("project", type=FILE)
@click.argument("file", type=FILE)
@click.option("--member", help="Only this member.")
@click.option("--structure", help="Only this structure and its members.")
@click.option("--from", "since", metavar="DATE", help="Leave out earlier work.")
@click.option("--to", "until", metavar="DATE", help="Leave out later work.")
@click.option("--units", type=_UNITS, help="If not the project's.")
@click.option("--paper", type=click.Choice(("A4", "Letter"), case_sensitive=False))
def export(project: Path, file: Path, **selection: str | None) -> None:
    """Write the Excel workbook.

    Example: fieldkit export bridge.fieldkit G1.xlsx --member G1
    """
    from fieldkit.project import exporting
    from fieldkit.project.job import Job
    from fieldkit.project.selection import Selection
    from fieldkit.schema.parsing import parse

    with Job.open(project) as job, progress_shown() as progress:
        exporting.export(job, file, parse(Selection, selection, job.rules.habits), progress)
    say(f"Exported {file}.")


COMMANDS = (init, calc, template, import_records, report, status, export)
