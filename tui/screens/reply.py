"""Reading the engineer's reply, after a preview."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from fieldkit.changes.reply import ReplyResult, import_reply
from fieldkit.progress import Progress
from fieldkit.project.job import Job
from fieldkit.rules.check import WATCH
from fieldkit.views.blocks import Block, Note, Table, columns_of
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.page import ConfirmScreen, ReadingScreen
from tui.screens.base.prompts import FilePrompt


class Reply(FilePrompt):
    """Name the review workbook that the engineer has filled in. You see what will be saved before
    anything is. A row whose records have changed since the workbook was made is not saved: send a
    new workbook for those. Reading the same reply twice does no harm."""

    def __init__(self, usual: str = "") -> None:
        help = "The review workbook, with its first sheet filled in."
        super().__init__("The engineer's reply", help, partial(self._read, True), "Preview", usual)

    def _read(self, dry_run: bool, path: Path) -> None:
        def work(job: Job, progress: Progress) -> ReplyResult:
            return import_reply(job, path, dry_run, progress)

        done = partial(self._offer, path) if dry_run else self._report
        self.kit.open_page(ProgressScreen("Reading", on_own_connection(self.job, work), done))

    def _offer(self, path: Path, result: ReplyResult) -> None:
        heading = f"Reply in {path.name}"
        blocks = list(_describe(result))
        if result.added:
            save = partial(self._read, False, path)
            self.kit.open_page(ConfirmScreen(heading, blocks, "Save", save))
        else:
            self.kit.open_page(ReadingScreen(heading, lambda: blocks))

    def _report(self, result: ReplyResult) -> None:
        self.kit.back()
        self.kit.page.say(result.summary(saved=True))


def _describe(result: ReplyResult) -> Iterator[Block]:
    """Yield a reply's preview: the rows that will not be saved, and then those that will."""
    yield Note(result.summary(saved=False))
    refused = [one for one in result.outcomes if one.refusal]
    rows = [(one.row.subject, one.row.decision, one.refusal) for one in refused]
    yield Table("Will not be saved", columns_of("Subject", "Decision", "Why not"), rows)
    new = (one.row for one in result.outcomes if not (one.refusal or one.was_there))
    answers = [
        (row.subject, row.decision, row.by, f"{row.cause}. {row.reason}".strip(". ")) for row in new
    ]
    yield Table("Will be saved", columns_of("Subject", "Decision", "By", "Reason"), answers)
    yield from (Note(remark, WATCH) for remark in result.remarks)
