"""Writes an empty file with one kind's columns, to be filled in."""

import csv
import io
from pathlib import Path

from fieldkit.errors import FileError
from fieldkit.files import write_atomically
from fieldkit.rules.listing import list_rules
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.record import Field, Record
from fieldkit.sheets.columns.headers import importable_fields
from fieldkit.sheets.files.grid import HELP_SHEET
from fieldkit.units.display import Display

_ROWS_PREPARED = 2000
_LONGEST_EXCEL_LIST = 250


def column_heading(spec: Field, show: Display) -> str:
    """Return a field's header, with the project's unit."""
    return show.heading(spec.label, spec.dimension if spec.type == "number" else None)


def column_help(spec: Field) -> str:
    """Return what the template's Help tab says of a column."""
    choices = f"One of: {', '.join(spec.choices)}." if 0 < len(spec.choices) < 20 else ""
    numbering = f"Number the rows 1, 2, 3 to give several {spec.label}s." if spec.part else ""
    numbering = f"Rows that give {spec.marker} need no number." if spec.marker else numbering
    return " ".join(
        filter(None, ("Required." if spec.required else "", spec.help, choices, numbering))
    )


def write_template(
    cls: type[Record], path: Path, show: Display, rules: Rules | None = None
) -> None:
    """Write the headings. A specification also gets a row for each of the `rules`."""
    specs = list(importable_fields(cls).values())
    listed = list_rules(rules) if rules and cls is SpecifiedRule else ()
    rows = [[row.get(spec.name, "") for spec in specs] for row in listed]
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise FileError(f"{path.name}: a template is a .csv or .xlsx file.")
    with write_atomically(path, replace=False) as scratch:
        if path.suffix.lower() == ".xlsx":
            _write_workbook(cls, specs, rows, scratch, show)
            return
        # Plain ASCII opens the same in every spreadsheet, with no byte-order mark.
        ascii = str.maketrans({"²": "2", "³": "3", "⁴": "4", "°": "", "·": "-", "√": "root "})
        with scratch.open("w", encoding="utf-8", newline="") as file:
            for row in ([column_heading(spec, show) for spec in specs], *rows):
                # A spreadsheet would run a clause that starts like a formula.
                cells = (f" {cell}" if cell.startswith(("=", "+", "@")) else cell for cell in row)
                csv.writer(file).writerow(cell.translate(ascii) for cell in cells)


def _write_workbook(
    cls: type[Record], specs: list[Field], rows: list[list[str]], path: Path, show: Display
) -> None:
    """Write a template's sheet with its drop-downs, and a second that explains each column."""
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = cls.kind.name
    sheet.freeze_panes = "A2"
    guide = book.create_sheet(HELP_SHEET)
    guide.column_dimensions["A"].width = 36
    guide.column_dimensions["B"].width = 120
    for at, spec in enumerate(specs, 1):
        heading = column_heading(spec, show)
        cell = sheet.cell(1, at, heading)
        cell.font = Font(bold=True, underline="single" if spec.required else None)
        letter = cell.coordinate[:-1]
        column = sheet.column_dimensions[letter]
        column.width = max(len(heading) + 3, 12)
        if spec.type in ("name", "names", "text", "shares"):
            column.number_format = "@"  # Or Excel turns the name 1-2 into a date.
        listed = ",".join(spec.choices)
        if 0 < len(listed) < _LONGEST_EXCEL_LIST:
            rule = DataValidation(type="list", formula1=f'"{listed}"', allow_blank=True)
            rule.add(f"{letter}2:{letter}{_ROWS_PREPARED}")
            sheet.add_data_validation(rule)
        guide.append([heading, column_help(spec)])
        for number, row in enumerate(rows, 2):
            filled = sheet.cell(number, at, ILLEGAL_CHARACTERS_RE.sub("", row[at - 1]) or None)
            filled.number_format = column.number_format
            if filled.value:
                filled.data_type = "s"
                column.width = max(column.width, min(len(row[at - 1]) + 2, 100))
    content = io.BytesIO()  # On a full disk, openpyxl would leave its archive open.
    book.save(content)
    path.write_bytes(content.getvalue())
