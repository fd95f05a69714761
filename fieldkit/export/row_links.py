"""Finds the row that each open item is about."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date

from fieldkit.export.changes import CORRECTIONS
from fieldkit.maintenance.records import Action, Finding, Structure
from fieldkit.pages import tables
from fieldkit.review.review import OPEN
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.names import name_key
from fieldkit.stressing.jack import Jack
from fieldkit.views.blocks import Cell, Link, Table
from fieldkit.workbook.model import ListSheet, Sheet

# For each kind of remedy, the logs to look in before the board.
_LOGS_FOR = {
    "pulls": (tables.STRESSING, tables.SCHEDULE),
    "grout": (tables.STRESSING, tables.SCHEDULE),
    "cubes": (tables.GROUTING,),
    "strength": (tables.STRENGTH,),
}
_LINKED_TO = {
    *(log.title for logs in _LOGS_FOR.values() for log in logs),
    *(cls.kind.title for cls in (Jack, Structure, Finding, Action)),
    tables.FLAGS.title,
    tables.BOARD.title,
    CORRECTIONS,
}

# A sheet, the name in its first column, and what other columns should hold, by their labels.
Clue = tuple[str, str, Mapping[str, str]]


class RowIndex:
    """The rows of the sheets written so far, for linking open items to them."""

    def __init__(self) -> None:
        self.records: dict[str, str] = {}  # Each member's sheet.
        self._tables: dict[str, Table] = {}
        self._rows: dict[tuple[str, str], list[int]] = defaultdict(list)

    def index_sheet(self, sheet: Sheet) -> None:
        if isinstance(sheet, ListSheet) and sheet.name in _LINKED_TO:
            self._tables[sheet.name] = sheet.table
            for at, (first, *_) in enumerate(sheet.table.rows):
                name = first.text if isinstance(first, Link) else first
                self._rows[sheet.name, name_key(name) if isinstance(name, str) else ""].append(at)

    def record_of(self, member: str) -> Link | None:
        return Link(member, self.records[member], 1) if member in self.records else None

    def link(self, item: OpenItem) -> Cell:
        if item.remedy == "approvals" and (record := self.record_of(item.member)):
            return record._replace(text=item.subject)
        for sheet, name, wanted in _search_terms(item):
            if (at := self._best_row(sheet, name, wanted)) is not None:
                return Link(item.subject, sheet, at + 2)
        return item.subject

    def _best_row(self, sheet: str, name: str, wanted: Mapping[str, str]) -> int | None:
        """Return the last of the rows that match most of `wanted`. Its first item must match."""
        rows = self._rows.get((sheet, name_key(name)), [])
        if not (rows and wanted):
            return rows[-1] if rows else None
        table = self._tables[sheet]
        place = {column.label: at for at, column in enumerate(table.columns)}

        def matches(at: int) -> list[bool]:
            row = table.rows[at]
            return [
                label in place and _cell_contains(row[place[label]], wanted[label])
                for label in wanted
            ]

        scored = [(sum(own), at) for at in rows if (own := matches(at))[0]]
        return max(scored)[1] if scored else None


def _cell_contains(cell: Cell, text: str) -> bool:
    """Return whether a cell is this text, or begins with it."""
    if isinstance(cell, date):
        return f"{cell:%Y-%m-%d}" == text
    own = cell if isinstance(cell, str) else ""
    return name_key(own) == name_key(text) or own.startswith((f"{text}, ", f"{text} "))


def _search_terms(item: OpenItem) -> Iterator[Clue]:
    """Yield where an open item's row may be, best first: sheet, owner and cells to match."""
    said = defaultdict(str, item.prefill)
    if item.member:
        if item.remedy == "dispositions":
            flag = {"Flag": said["topic"], "Tendons": said["tendon"], "Finding": item.message}
            yield tables.FLAGS.title, item.member, {"Disposition": OPEN, **flag}
        for log in _LOGS_FOR.get(item.remedy, ()):
            yield log.title, item.member, {"Tendon": said["tendon"]} if said["tendon"] else {}
        yield tables.BOARD.title, item.member, {}
    elif item.structure:
        findings = Finding.kind.title
        yield findings, item.structure, {"Date": said["inspected"], "Kind": said["inspection"]}
        yield Action.kind.title, item.structure, {"Name": said["name"]}
        if item.id == "immediate_action":
            yield findings, item.structure, {"Third-party hazard": "yes", "Defect": said["defects"]}
        yield Structure.kind.title, item.structure, {}
    elif item.remedy == "jacks":
        yield Jack.kind.title, said["jack"], {}
    else:
        words = item.subject.split()
        for start in range(len(words)):  # The subject opens with the kind of record.
            yield CORRECTIONS, "", {"Subject": " ".join(words[start:])}
