"""The commands that get results out."""

from pathlib import Path
from typing import Any

import click

from fieldkit.errors import FieldkitError, UnreadableValue
from fieldkit.units.dimensions import SYSTEMS
from tui.commands import options as o
from tui.commands.output import opened_project, print_json, print_table, say, show_progress


@click.command()
@click.argument("schedule", type=o.FILE)
@o.json_option
@o.rules_option
@o.units_option
@o.file_options
def calc(schedule: Path, as_json: bool, rules: str, units: str, **about_file: Any) -> None:
    """Work out a schedule's elongations, with no project.

    Example: fieldkit calc tendons.csv --json
    """
    from fieldkit.forms import calculator
    from fieldkit.stressing.schedule import Tendon

    chosen = calculator.rules_for(rules, units)
    choices = o.choices_from(Tendon, **about_file)
    with show_progress() as progress:
        read = calculator.read_schedule(schedule, chosen, choices, progress)
    say(*read.notes)
    with show_progress():
        result: Any = (calculator.plans_json if as_json else calculator.plan_table)(
            read.plans(), chosen
        )
    if as_json:
        print_json(result)
    else:
        print_table(result, chosen.show)


@click.command()
@o.project_argument
@o.kind_argument
@o.json_option
def report(project: Path, kind: str, as_json: bool) -> None:
    """Print one kind of record, with its verdicts.

    KIND is pulls, strength, grout, stock or any other kind that can be imported.

    Example: fieldkit report bridge.fieldkit pulls --json
    """
    from fieldkit.pages import reports

    with opened_project(project) as (job, progress):
        result: Any = (reports.report if as_json else reports.report_table)(job, kind, progress)
        show = job.rules.show
    if as_json:
        print_json(result)
    else:
        print_table(result, show, f"There are no {kind} records yet.")


@click.command()
@o.project_argument
@o.json_option
@click.option("--as-of", metavar="DATE", help="As things stood on that day.")
def status(project: Path, as_json: bool, as_of: str | None) -> None:
    """List what is open, worst first.

    Example: fieldkit status bridge.fieldkit --as-of 2026-11-10
    """
    from fieldkit.pages import reports
    from fieldkit.project.status import status as open_items
    from fieldkit.units.dates import day_of, parse_date

    with opened_project(project) as (job, progress):
        try:
            day = (
                None
                if as_of is None
                else day_of(parse_date(as_of, job.rules.parse_options.date_order))
            )
        except UnreadableValue as error:
            raise FieldkitError(f"--as-of: {error}") from error
        items = open_items(job, day, progress)
        show = job.rules.show
    if as_json:
        print_json([item.as_json() for item in items])
    else:
        print_table(reports.status_table(items), show, "Nothing is open.")


@click.command()
@o.project_argument
@click.argument("file", type=o.FILE)
@click.option("--member", metavar="NAME", help="Only this member.")
@click.option("--structure", metavar="NAME", help="Only this structure and its members.")
@click.option("--matching", metavar="WORDS", help="Only such structures: N1, or zone:Dhaka.")
@click.option("--from", "since", metavar="DATE", help="Leave out earlier work.")
@click.option("--to", "until", metavar="DATE", help="Leave out later work.")
@click.option("--units", type=o.any_case(*SYSTEMS), help="If not the project's.")
@click.option("--paper", type=o.any_case("A4", "Letter"), help="If not the project's.")
@click.option("--review", is_flag=True, help="The engineer's short workbook, with formulas.")
@click.option(
    "--document",
    type=o.any_case(
        "record", "calculation", "card", "day", "inspection", "walk", "stock", "handover"
    ),
    help="Which PDF. If not given, the record.",
)
@click.option(
    "--language", metavar="CODE", default="", help="Beside the card's English: bn is Bengali."
)
def export(
    project: Path,
    file: Path,
    review: bool,
    document: str | None,
    language: str,
    **selection: str | None,
) -> None:
    """Write an Excel workbook or a PDF.

    Example: fieldkit export bridge.fieldkit G1.pdf --member G1
    """
    from fieldkit import export as exporting
    from fieldkit.export.selection import Selection
    from fieldkit.schema.parsing import parse

    with opened_project(project) as (job, progress):
        chosen = parse(Selection, selection, job.rules.parse_options)
        warnings = exporting.export(job, file, chosen, progress, review, document or "", language)
    say(*warnings, f"Exported {file}.")


COMMANDS = (calc, report, status, export)
