"""One record with its checks and history, and the ways to correct or void it."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from fieldkit.changes.change import Change
from fieldkit.maintenance.records import Attachment
from fieldkit.pages.corrections import history_table
from fieldkit.project.attachments import name_for_copy, save_copy
from fieldkit.project.judging import checks_of
from fieldkit.schema import fields as f
from fieldkit.schema.record import Fields, Record, declare_fields
from fieldkit.views.blocks import Block, Caution, Checks, Facts
from fieldkit.views.records import capitalise_label, facts_of, table_of
from tui.screens.base.files import short_path
from tui.screens.base.page import ReadingScreen, Shell
from tui.screens.base.prompts import FilePrompt, QuestionScreen
from tui.screens.record_form import RecordForm
from tui.widgets.keybar import Action

if TYPE_CHECKING:
    from pathlib import Path


@declare_fields
class Reason(Fields):
    why: str = f.text("It stays on record, with your name.", label="reason", required=True)


def correct(app: Shell, record: Record, then: Callable[[Record], object] | None = None) -> None:
    app.open_page(RecordForm(type(record), old=record, then=then))


def void(app: Shell, records: Sequence[Record], what: str = "") -> None:
    """Ask for a reason, and then void the records. `what` names them in the question."""
    what = what or records[0].subject

    def confirmed(reason: Reason) -> str:
        assert app.job
        change = Change(app.job)
        change.void(records, reason.why)
        change.save()
        return f"Voided {what}."

    help = "A voided record no longer counts. It stays in the file and in the list of corrections."
    app.open_page(QuestionScreen(f"Void {what}", Reason, confirmed, help=help, saving="Void"))


class RecordPage(ReadingScreen):
    """One record, its checks on today's evidence, and every version of it. F2 corrects it and F4
    voids it; both ask for a reason, and both keep the old version."""

    def __init__(self, record: Record) -> None:
        super().__init__(f"{capitalise_label(record.kind.singular)} {record.describe()}")
        self._opened = record
        self._record: Record | None = record

    def refresh_page(self) -> None:
        self._record = self.job.current_version(self._opened)
        super().refresh_page()

    def blocks(self) -> Iterator[Block]:
        """Yield the record's checks, its values and its history."""
        job = self.job
        record = self._record or self._opened
        if self._record:
            yield Checks("", checks_of(job, record))
        else:
            yield Caution("This record was voided, and no longer counts.")
        yield Facts("", facts_of(record, job.store))
        for name, spec in record.fields.items():
            if spec.part:
                yield table_of("", spec.part, getattr(record, name), job.rules.show)
        yield history_table(job, [record])

    def actions(self) -> Sequence[Action]:
        app = self.kit
        record = self._record
        if not record or record.kind.internal:
            return []
        actions = [Action("f2", "Correct", partial(correct, app, record))]
        if isinstance(record, Attachment):
            actions.append(Action("f3", "Save a copy", partial(self._ask_where, record)))
        return [*actions, Action("f4", "Void", partial(void, app, [record]))]

    def _ask_where(self, attachment: Attachment) -> None:
        def save(path: "Path") -> None:
            save_copy(self.job.store, attachment, path)
            self.kit.back()
            self.say(f"Saved a copy as {short_path(path)}.")

        help = "Where to put the copy, to open it in another program."
        self.kit.open_page(FilePrompt("Save a copy", help, save, "Save", name_for_copy(attachment)))
