"""What is done, out of how much, for the first page."""

from collections import Counter
from collections.abc import Mapping, Sequence

from fieldkit.export.selection import ExportFilter
from fieldkit.maintenance.records import Finding
from fieldkit.maintenance.standing import Standing
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.pages import tables
from fieldkit.review.progress import chain_of
from fieldkit.review.review import OPEN, Review
from fieldkit.rules.check import Verdict
from fieldkit.views.blocks import Cell, Link, Table, columns_of

_COLUMNS = columns_of("Work", "Done", "Out of", *(one.word.capitalize() for one in Verdict))


class Tally:
    """Counts the work as its sheets are made."""

    def __init__(self) -> None:
        self.stock: Sequence[Standing] = ()  # The structures by rank.
        self._done = Counter[str]()
        self._of = Counter[str]()
        self._logged: list[list[Cell]] = []

    def add_member(self, review: Review) -> None:
        chain = {link.name: link.complete for link in chain_of(review)}
        self._count("Members strong enough", chain["strong"])
        self._count("Members approved or released", any(map(chain.get, ("approved", "released"))))
        self._count("Members finished", all(chain.values()))

    def add_structure(self, file: StructureFile, selected: ExportFilter) -> None:
        for inspection in file.inspections_made:
            if selected.includes_date(inspection.day):
                self._count("Inspections closed", not inspection.awaits_evaluation)

    def _count(self, what: str, done: bool) -> None:
        self._done[what] += done
        self._of[what] += 1

    def add_logs(self, rows: Mapping[str, Sequence[tables.Row]]) -> None:
        """Count tendons pulled, ducts grouted and flags answered, each by verdict."""
        schedule = rows[tables.SCHEDULE.title]
        flags = rows[tables.FLAGS.title]
        bonded = sum(row[tables.SCHEDULE.place("Type")] == "bonded" for row in schedule)
        answered = [row for row in flags if row[tables.FLAGS.place("Disposition")] != OPEN]
        for what, log, done, of in (
            ("Tendons pulled", tables.STRESSING, rows[tables.STRESSING.title], len(schedule)),
            ("Ducts grouted", tables.GROUTING, rows[tables.GROUTING.title], bonded),
            ("Flags answered", tables.FLAGS, answered, len(flags)),
        ):
            verdicts = Counter(row[log.place("Verdict")] for row in done)
            name = Link(what, log.title, 1) if rows[log.title] else what
            if of or done:
                self._logged.append([name, len(done), of, *(verdicts[v] or None for v in Verdict)])

    def table(self) -> Table:
        rows = list(self._logged)
        for what, of in self._of.items():
            sheet = tables.BOARD.title if what.startswith("Members") else Finding.kind.title
            rows.append([Link(what, sheet, 1), self._done[what], of, *[None] * len(Verdict)])
        table = Table("What is done", _COLUMNS, rows)
        return table if self._logged else table.without_blanks()
