"""The workbook's first page: what is done, what is flagged, and what waits for the engineer."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fieldkit.chain.review import OPEN
from fieldkit.project import tables
from fieldkit.project.selection import Selection
from fieldkit.project.status import condensed
from fieldkit.rules.check import Verdict
from fieldkit.rules.open_item import OpenItem
from fieldkit.rules.ruleset import Rules
from fieldkit.units.dates import today
from fieldkit.version import __version__
from fieldkit.views.blocks import Cell, Column, Link, Note, Table
from fieldkit.workbook.model import PageSheet, Part

Rows = Mapping[str, Sequence[tables.Row]]

# The kinds of record that only the engineer can add.
_ENGINEERS = ("dispositions", "approvals", "evaluations", "actions", "conflicts")
_LOG_FOR = {
    "pulls": tables.SCHEDULE,
    "grout": tables.STRESSING,
    "cubes": tables.GROUTING,
    "strength": tables.STRENGTH,
}


def summary_sheet(
    project: str,
    rules: Rules,
    selection: Selection,
    rows: Rows,
    items: Sequence[OpenItem],
    records: Mapping[str, str],
    histories: Mapping[str, str],
) -> PageSheet:
    places = _Places(rows, records, histories)
    columns = list(map(Column, ("State", "Subject", "Clause", "What is needed")))
    mine, others = list[tables.Row](), list[tables.Row]()
    for item in condensed(items):
        row: list[Cell] = [
            item.urgency,
            places.link(item),
            item.clause.split(" [")[0],
            item.message,
        ]
        (mine if item.remedy in _ENGINEERS else others).append(row)
    parts: list[Part] = [
        _progress(rows),
        Table("Waiting for the engineer", columns, mine)
        if mine
        else Note("Nothing waits for the engineer."),
        Table("Waiting on site", columns, others),
    ]
    subtitle = f"Summary of {selection.describe()} on {today()}     Rules: {rules.title}     fieldkit {__version__}"
    return PageSheet("Summary", project, subtitle, parts)


def _progress(rows: Rows) -> Table:
    def verdicts(
        log: tables.Log, label: str, own: Sequence[tables.Row] | None = None
    ) -> list[Cell]:
        counts = Counter(row[log.place(label)] for row in (rows[log.title] if own is None else own))
        return [counts[verdict] for verdict in Verdict]

    schedule, board, flags = (
        rows[log.title] for log in (tables.SCHEDULE, tables.BOARD, tables.FLAGS)
    )
    tested = list({row[0]: row for row in rows[tables.STRENGTH.title]}.values())
    unsettled = [row for row in flags if row[tables.FLAGS.place("Disposition")] == OPEN]
    bonded = sum(row[tables.SCHEDULE.place("Type")] == "bonded" for row in schedule)
    finished = sum(row[tables.BOARD.place("Next")] == "done" for row in board)
    lines: list[tuple[str, tables.Log, int, int, list[Cell]]] = [
        (
            "Tendons pulled",
            tables.STRESSING,
            len(rows[tables.STRESSING.title]),
            len(schedule),
            verdicts(tables.STRESSING, "Verdict"),
        ),
        (
            "Members tested for strength",
            tables.STRENGTH,
            len(tested),
            len(board),
            verdicts(tables.STRENGTH, "Member today", tested),
        ),
        (
            "Ducts grouted",
            tables.GROUTING,
            len(rows[tables.GROUTING.title]),
            bonded,
            verdicts(tables.GROUTING, "Verdict"),
        ),
        (
            "Flags still open",
            tables.FLAGS,
            len(unsettled),
            len(flags),
            [None, *verdicts(tables.FLAGS, "Verdict", unsettled)[1:]],
        ),
        ("Members finished", tables.BOARD, finished, len(board), [None] * len(Verdict)),
    ]
    columns = list(
        map(
            Column, ("Work", "Count", "Out of", *(verdict.word.capitalize() for verdict in Verdict))
        )
    )
    return Table(
        "What is done",
        columns,
        [
            [Link(label, log.title, 1) if rows[log.title] else label, done, of, *counts]
            for label, log, done, of, counts in lines
            if of
        ],
    )


class _Places:
    """The row that each open item is about."""

    def __init__(
        self, rows: Rows, records: Mapping[str, str], histories: Mapping[str, str]
    ) -> None:
        self._records, self._histories = records, histories
        self._rows: dict[tuple[object, ...], int] = {}
        for title, own in rows.items():
            for number, row in enumerate(own, 2):
                self._rows.setdefault((title, row[0], ""), number)
                if title == tables.FLAGS.title and row[tables.FLAGS.place("Disposition")] == OPEN:
                    self._rows.setdefault(
                        (title, row[0], str(row[1]).split(", ")[0], row[2]), number
                    )
                elif isinstance(row[1], str):
                    self._rows.setdefault((title, row[0], row[1]), number)

    def link(self, item: OpenItem) -> Cell:
        if not item.member:
            sheet = self._histories.get(item.structure) or (
                "Jacks" if item.remedy == "jacks" else "Corrections"
            )
            return Link(item.subject, sheet, 1)
        if item.remedy == "approvals" and item.member in self._records:
            return Link(item.subject, self._records[item.member], 1)
        tendon = item.prefill.get("tendon", "")
        wanted = (
            (tables.FLAGS.title, item.member, tendon, item.prefill.get("topic")),
            (_LOG_FOR.get(item.remedy, tables.BOARD).title, item.member, tendon),
            (tables.BOARD.title, item.member, ""),
        )
        place = next(place for place in wanted if place in self._rows)
        return Link(item.subject, place[0], self._rows[place])
