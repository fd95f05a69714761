"""Arguments and options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from fieldkit.errors import FieldkitError
from fieldkit.rules.tables import DEFAULT_RULES, RULE_SETS
from fieldkit.units.dimensions import SYSTEMS

if TYPE_CHECKING:
    from fieldkit.schema.record import Record
    from fieldkit.sheets.layout import ImportOptions

C = TypeVar("C", bound=Callable[..., Any])


def any_case(*words: str) -> "click.Choice[str]":
    """Return a choice of these words that ignores letter case."""
    return click.Choice(words, case_sensitive=False)


def _together(*options: Callable[[Any], Any]) -> Callable[[C], C]:
    """Return one decorator that adds all these options, in order."""

    def apply(command: C) -> C:
        for option in reversed(options):
            command = option(command)
        return command

    return apply


FILE = click.Path(path_type=Path, readable=False)

project_argument = click.argument("project", type=FILE)
kind_argument = click.argument("kind", type=str.lower)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
rules_option = click.option(
    "--rules",
    type=any_case(*RULE_SETS),
    default=DEFAULT_RULES,
    show_default=True,
    help="The code to judge by.",
)
units_option = click.option(
    "--units",
    type=any_case(*SYSTEMS),
    default="si",
    show_default=True,
    help="mks is tonne-force, kgf/cm2 and mm.",
)
_decimal_mark_option = click.option(
    "--decimal-mark", type=any_case("point", "comma"), help="How to read 1,650."
)
spelling_options = _together(
    click.option(
        "--date-order", type=any_case("day-first", "month-first"), help="How to read 03/04/2026."
    ),
    _decimal_mark_option,
)
file_options = _together(
    click.option("--sheet", default="", metavar="NAME", help="The sheet to read."),
    click.option("--encoding", default="", metavar="NAME", help="Of a text file, such as cp1250."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        metavar="HEADER=FIELD",
        help="Match a column. With no FIELD, confirm that it is not needed.",
    ),
    click.option(
        "--set", "fixed", multiple=True, metavar="FIELD=TEXT", help="A value that the file lacks."
    ),
    click.option(
        "--skip-rows", default="", metavar="ROWS", help="Leave out rows, such as 7,12-15."
    ),
    click.option(
        "--keep-rows", default="", metavar="ROWS", help="Read rows that would be left out."
    ),
    click.option(
        "--date-order",
        type=any_case("day-first", "month-first", "year-first"),
        help="How to read 03/04/26.",
    ),
    _decimal_mark_option,
)


def choices_from(
    cls: "type[Record]",
    sheet: str,
    encoding: str,
    columns: tuple[str, ...],
    fixed: tuple[str, ...],
    skip_rows: str,
    keep_rows: str,
    date_order: str | None,
    decimal_mark: str | None,
) -> "ImportOptions":
    """Return the `file_options` that were given, or raise FieldkitError for a wrong one."""
    from fieldkit.forms.import_choices import name_field, parse_column_choice, parse_row_numbers
    from fieldkit.sheets.columns.headers import header_key
    from fieldkit.sheets.layout import ImportOptions

    matched = {}
    given = {}
    for header, equals, label in (one.rpartition("=") for one in columns):
        if not equals:
            raise FieldkitError(f'--column needs HEADER=FIELD, not "{label}".')
        matched[header_key(header)] = parse_column_choice(cls, label)
    for label, equals, text in (one.partition("=") for one in fixed):
        match = name_field(cls, label)
        if not equals or match.unit or match.is_repeated:
            raise FieldkitError(f'--set needs FIELD=TEXT, with any unit in TEXT, not "{label}".')
        given[match.field.name] = text
    said = {header_key(label): text for label, _, text in (one.partition("=") for one in fixed)}
    if {"series", "channel"} <= said.keys():  # Alone, a channel is another word for a series.
        given["series"] = said["series"]
        matched[header_key(said["channel"])] = parse_column_choice(cls, "value")
    return ImportOptions(
        sheet,
        encoding,
        matched,
        given,
        date_order=(date_order or "").replace("-", " "),
        decimal_mark=decimal_mark or "",
        skip_rows=parse_row_numbers(skip_rows),
        keep_rows=parse_row_numbers(keep_rows),
    )
