"""What many pulls show together: a shared bias, and the friction that fits their tests."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fieldkit.diagnosis.bias import GROUPINGS, bias_table, deviation_plot
from fieldkit.diagnosis.evidence import Neighbour
from fieldkit.pages.tables import neighbours_in
from fieldkit.project.status import each_member
from fieldkit.review.friction_tests import friction_fits
from fieldkit.review.records import FrictionTest
from fieldkit.views.blocks import Block, Column, Note
from tui.screens.base.list_screen import Batch, ListScreen, in_batches
from tui.screens.base.page import ReadingScreen
from tui.screens.record_routes import add
from tui.widgets.keybar import Action
from tui.widgets.rows import Row

# More than a terminal has cells for.
_MOST_PLOTTED = 1500


class Bias(ListScreen):
    """Deviations gathered by what the pulls had in common. When all of one jack's, coil's or
    member's pulls lean the same way, look there for the cause. F2 changes the grouping, and Enter
    plots it."""

    def __init__(self, member: str = "") -> None:
        columns = [Column(""), *bias_table([], GROUPINGS[0]).columns[1:]]
        super().__init__("", columns, "No tendon has been pulled yet.")
        self._member = member
        self._by = "tendon" if member else "jack"
        self._pulls: list[Neighbour] = []

    def batches(self) -> Iterator[Batch]:
        self.heading = f"Deviation by {self._by} {self._member}".strip()
        self._pulls = []
        names = [self._member] if self._member else self.job.member_names()
        for at, pulls in enumerate(each_member(self.job, "Deviations", neighbours_in, names)):
            self._pulls += pulls
            yield (), at / len(names)
        yield from in_batches(map(Row, bias_table(self._pulls, self._by).rows))

    def actions(self) -> Sequence[Action]:
        following = GROUPINGS[(GROUPINGS.index(self._by) + 1) % len(GROUPINGS)]
        return [
            Action("f2", f"By {following}", lambda: self._group_by(following)),
            Action("f3", "Plot", lambda: self.choose(None)),
        ]

    def _group_by(self, by: str) -> None:
        self._by = by
        self.refill()

    def choose(self, subject: Any) -> None:
        pulls = sorted(self._pulls, key=lambda pull: pull.date)[-_MOST_PLOTTED:]
        blocks: list[Block] = [deviation_plot(pulls, self._by)]
        if len(pulls) < len(self._pulls):
            blocks.append(Note(f"The latest {len(pulls):,} of {len(self._pulls):,} tendons."))
        self.kit.open_page(ReadingScreen(self.heading, lambda: blocks))


class FrictionFit(ReadingScreen):
    """mu and K fitted to the friction tests, where the tested tendons differ enough in length and
    curvature to tell the two apart. F2 adds a test."""

    def __init__(self) -> None:
        super().__init__("Friction fit")

    def blocks(self) -> Iterable[Block]:
        files = (self.job.review(name).file for name in self.job.store.scopes(FrictionTest))
        return friction_fits(files, self.job.rules) or [Note("No friction tests yet. F2 adds one.")]

    def actions(self) -> Sequence[Action]:
        return [Action("f2", "Add a test", lambda: add(self.kit, "friction"))]
