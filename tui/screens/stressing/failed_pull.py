"""The screen that stays up after a pull has failed, and says what to do."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from operator import itemgetter

from rich.text import Text
from textual.widget import Widget

from fieldkit.forms.pull_entry import PullEntry, Verdicts
from fieldkit.pages.tendon import steps_after_fail, why_page
from fieldkit.rules.check import Check
from fieldkit.views.blocks import Block, Checks
from tui.screens.base.list_screen import Menu
from tui.screens.base.page import AnswerScreen, ReadingScreen
from tui.screens.stressing import readings
from tui.screens.stressing.moving import move_options
from tui.widgets.big import big
from tui.widgets.keybar import Action
from tui.widgets.text_widget import Lines, plain

_IN_THE_BANNER = ("elongation", "first_end", "implied_force")


class FailedPull(AnswerScreen):
    """The pull is saved, and it failed. Follow the steps in order. F3 gives the evidence for each
    cause. If it was a slip, F7 corrects the figures and F6 moves them to another tendon.

    F2 goes on to the next tendon. Figures, Enter and F10 do nothing here, so that the fail cannot
    be typed past without being seen."""

    def __init__(self, entry: PullEntry, saved: Verdicts, fails: Sequence[Check]) -> None:
        member = entry.file.name
        tendon = entry.tendon.tendon
        correct = partial(self.kit.routes.correct_pull, member, tendon, entry.token)
        move = partial(move_options, self.kit, entry.tendon)
        answers = [
            Action("f2", "Next tendon", lambda: None),
            Action("f6", "Wrong tendon", lambda: self.kit.open_page(Menu(tendon, move()))),
            Action("f7", "Correct", correct),
        ]
        super().__init__(f"Saved {member} {tendon}, {entry.task.describe()}", (), answers)
        self._entry = entry
        self._saved = saved
        self._fails = fails

    def body(self) -> Iterable[Widget]:
        return [Lines(self._head_lines, "targets"), self.pane]

    def _head_lines(self, width: int) -> Iterator[Text]:
        rows = big(f"{self._entry.tendon.tendon} FAIL", double=width >= 100)
        if len(rows[0]) <= width:
            yield from (plain(row, "fail") for row in rows)
        yield from readings.banner_lines(self._entry, self._saved, width, tall=False)

    def blocks(self) -> Iterator[Block]:
        assert self._saved.round
        # The banner has the elongation, and the implied force only repeats it.
        own = _IN_THE_BANNER if self._saved.flag in self._fails else ()
        yield Checks("", [one for one in self._fails if not one.id.endswith(own)][:2])
        yield steps_after_fail(self.job, self._entry.review, self._saved.round, self._fails)

    def actions(self) -> Sequence[Action]:
        return sorted([Action("f3", "Why?", self._explain), *super().actions()], key=itemgetter(0))

    def _explain(self) -> None:
        assert self._saved.round
        blocks = partial(why_page, self.job, self._entry.review, self._saved.round)
        self.kit.open_page(ReadingScreen(f"Why is {self._entry.tendon.tendon} out?", blocks))
