"""Reads a file as far as parsed records, and writes the workbooks that the tests read."""

import csv
import re
from datetime import date
from typing import NamedTuple

from openpyxl import Workbook

from fieldkit.errors import InputError
from fieldkit.project.kinds import KINDS
from fieldkit.schema.parsing import ParseOptions, parse
from fieldkit.schema.record import content
from fieldkit.sheets.layout import Weight
from fieldkit.sheets.reader import ImportOptions, gather_faults, gather_notes, read_sheets
from tests.support import SAMPLE_ORDER, SAMPLES


class Read(NamedTuple):
    records: list
    faults: list
    notes: str
    weights: set  # Of the doubts that stand.

    @property
    def outcome(self):
        """Refused, queried (it holds the work), watched or read."""
        if self.faults:
            return "refused"
        if self.weights - {Weight.MAY_MATTER}:
            return "queried"
        return "watched" if self.weights else "read"

    def column(self, name):
        assert not self.faults, self.faults
        return [getattr(record, name) for record in self.records]

    def said(self):
        assert not self.faults, self.faults
        return [content(record) for record in self.records]


def read(kind, path, parse_options=None, **choices):
    sheets = read_sheets(
        KINDS[kind], path, parse_options or ParseOptions(), ImportOptions(**choices)
    )
    records = []
    for sheet in sheets:
        for entry in sheet.entries:
            try:
                records.append(parse(KINDS[kind], entry.typed, sheet.parse_options))
            except InputError as error:
                sheet.refuse_entry(entry, error.faults)
    faults = list(map(str, gather_faults(sheets)))
    weights = {doubt.weight for sheet in sheets for doubt in sheet.layout.doubts}
    return Read(records, faults, " ".join(gather_notes(sheets)), weights)


def sample_rows(kind):
    with (SAMPLES / f"{kind}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def clean(kind):
    return read(kind, SAMPLES / f"{kind}.csv").said()


def as_cell(text):
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return date.fromisoformat(text)
    return float(text) if re.fullmatch(r"[\d.]+", text) else text or None


def write_site_workbook(path):
    """files/site.xls and files/site.ods are this workbook, saved again by LibreOffice."""
    book = Workbook()
    book.active.title = "Cover"
    book.active.append(["Site records"])
    for number, kind in enumerate(SAMPLE_ORDER, 1):
        sheet = book.create_sheet(f"Sheet{number}")
        sheet.append([f"Record of {kind}"])
        sheet.append([])
        for row in sample_rows(kind):
            sheet.append([None, *map(as_cell, row)])
    for cells in ("B4:B14", "C4:C6", "B15:B18"):
        book["Sheet1"].merge_cells(cells)

    sheet = book.create_sheet("Formats")
    sheet.append(["batch", "date", "bleed", "time mixed", "calcium chloride", "notes"])
    sheet.append([7, date(2026, 3, 16), 0.002, 0.375, False, "=1+1"])
    sheet.append(["NA", date(2026, 3, 16), 0.2, None, True, "#N/A"])
    sheet.append(["1-2", date(2026, 3, 16), 0.01234])
    for cell, number_format in {"A2": "000", "C2": "0.0%", "C4": "0%", "D2": "hh:mm"}.items():
        sheet[cell].number_format = number_format
    sheet["F2"].data_type = sheet["F3"].data_type = "s"

    sheet = book.create_sheet("Mishaps")
    sheet.append(["batch", "date", "water (L)"])
    sheet.append([date(2026, 1, 2), date(2026, 3, 16), 90])
    sheet.append(["B2", date(2026, 3, 16), "#DIV/0!"])
    book.save(path)
    return path
