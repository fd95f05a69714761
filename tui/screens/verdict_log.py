"""The logs that show verdicts: stressing, strength, grouting, flags, and the board."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fieldkit.pages import tables
from fieldkit.review.review import OPEN
from fieldkit.rules.check import PASS, Verdict
from fieldkit.views.blocks import Block, Note, cell_text
from tui.screens.base.list_screen import Batch, ListScreen
from tui.screens.members.member import MemberPage
from tui.screens.record_routes import add
from tui.screens.stressing.tendon import TendonPage
from tui.widgets.keybar import Action
from tui.widgets.rows import Row


class _View(NamedTuple):
    log: tables.Log
    narrow: str  # The columns that a small screen shows.
    adds: str
    if_empty: str


_VIEWS = {
    view.log.title: view
    for view in (
        _View(
            tables.STRESSING,
            "Member, Tendon, Date, Deviation, 5% flag, 7% flag, Verdict, Disposition",
            "pulls",
            "No tendon has been pulled yet. F2 goes to the jack.",
        ),
        _View(
            tables.STRENGTH,
            "Member, Broken, Age, Curing, Mean, Required, Member today",
            "strength",
            "No cylinders or cubes yet. F2 logs them.",
        ),
        _View(
            tables.GROUTING,
            "Member, Tendon, Date, Water/cement, Hardened, Verdict, Disposition",
            "grout",
            "No duct has been grouted yet. F2 logs one.",
        ),
        _View(
            tables.FLAGS,
            "Member, Tendons, Flag, Verdict, Disposition, Finding",
            "",
            "No flag is open. F3 shows those that have been answered.",
        ),
        _View(
            tables.BOARD,
            "Member, Cast, Strong, Stressed, Approved, Grouted, Sealed, Open flags, Next",
            "members",
            "There are no members yet. F2 adds one.",
        ),
    )
}
_LEFT_OUT_WHEN_WIDE = ("Method", "Gauge force", "As recorded", "Reason", "Decided by", "Clause")


class VerdictLog(ListScreen):
    """Each line is judged on today's evidence. Enter opens the tendon or member, with all its
    checks and its history. On the list of flags, Enter gives one its cause and disposition.

    Type to search: a member, a tendon, a date, a word such as fail, or several together. F3 changes
    between all lines and only those that are flagged or open.

    On the board, ✓ is done, · is not yet, ✗ has a fail open, and 3/12 is how many tendons."""

    detailed = True

    def __init__(self, title: str, member: str = "") -> None:
        self._view = _VIEWS[title]
        self._member = member
        self._only_flagged = self._view.log is tables.FLAGS
        log = self._view.log
        wide = self.app.size.width >= 120
        labels = [column.label for column in log.columns]
        narrow = self._view.narrow.split(", ")
        wanted = labels if wide else narrow
        left_out = _LEFT_OUT_WHEN_WIDE if wide else ()
        self._places = [
            at for at, one in enumerate(labels) if one in wanted and one not in left_out
        ]
        columns = [log.columns[at] for at in self._places]
        super().__init__(f"{title} {member}".strip(), columns, self._view.if_empty)

    def batches(self) -> Iterator[Batch]:
        names = [self._member] if self._member else self.job.member_names()
        for done, own in enumerate(self._view.log.rows_by_member(self.job, names)):
            rows = enumerate(own)
            wanted = (pair for pair in rows if not self._only_flagged or self._is_flagged(pair[1]))
            listed = (Row([row[at] for at in self._places], (place, row)) for place, row in wanted)
            yield listed, done / len(names)

    def _is_flagged(self, row: tables.Row) -> bool:
        log = self._view.log
        if log is tables.FLAGS:
            return row[log.place("Disposition")] == OPEN
        if log is tables.BOARD:
            return bool(row[log.place("Open flags")])
        return any(isinstance(cell, Verdict) and cell != PASS for cell in row)

    def details(self, row: Row) -> Iterator[Block]:
        """Yield a row's remarks, and then the cells that the screen has no column for."""
        log = self._view.log
        show = self.job.rules.show
        _, cells = row.subject
        is_board = log is tables.BOARD
        if not is_board:  # The last cell of any other log is its remarks.
            *cells, remarks = cells
            if remarks:
                text = cell_text(remarks, show)
                yield Note(f"Counts: {text}" if log is tables.STRENGTH else text)
        unshown = []
        for at, cell in enumerate(cells):
            label, dimension = log.columns[at]
            if at not in self._places and cell not in (None, ""):
                unit = f" {show.unit(dimension)}" if dimension else ""
                unshown.append(f"{label} {cell_text(cell, show, dimension)}{unit}")
        yield Note(("   " if is_board else " · ").join(unshown))
        if is_board:
            yield Note("✓ done   · not yet   ✗ a fail is open   3/12 tendons done")

    def actions(self) -> Sequence[Action]:
        actions = []
        if kind := self._view.adds:
            given = {"member": self._member} if self._member else {}
            label = "Stress" if kind == "pulls" else "Add"
            actions.append(Action("f2", label, lambda: add(self.kit, kind, given)))
        only = "Open only" if self._view.log is tables.FLAGS else "Flagged only"
        actions.append(Action("f3", "All" if self._only_flagged else only, self._toggle))
        if self._view.log is tables.FLAGS and self.subject:
            actions.append(Action("f4", "Details", lambda: self._open_page(self.subject[1])))
        return actions

    def _toggle(self) -> None:
        self._only_flagged = not self._only_flagged
        self.rows.place = 0
        self.refill()

    def choose(self, subject: Any) -> None:
        place, row = subject
        if self._view.log is tables.FLAGS:
            add(self.kit, "dispositions", self.job.review(row[0]).flags[place].prefill)
        else:
            self._open_page(row)

    def _open_page(self, row: tables.Row) -> None:
        member = str(row[0])
        named = self._view.log.is_by_tendon
        tendon = self.job.review(member).file.tendon(str(row[1])) if named else None
        self.kit.open_page(TendonPage(tendon) if tendon else MemberPage(member))
