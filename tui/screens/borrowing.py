"""Bringing jacks, coils and the specification from another project."""

from collections.abc import Sequence
from functools import partial

from fieldkit.changes.borrowing import BORROWED, stage_borrowed
from fieldkit.changes.change import Change
from fieldkit.progress import Progress
from fieldkit.project.job import Job
from fieldkit.schema import fields as f
from fieldkit.schema.names import join_names
from fieldkit.schema.record import REVISION, Field, Fields, Record, declare_fields
from fieldkit.views.blocks import Block, Note, Table, columns_of
from tui.screens.base.busy import ProgressScreen, on_own_connection
from tui.screens.base.files import path_of
from tui.screens.base.form_screen import FormScreen
from tui.screens.base.page import ConfirmScreen


@declare_fields
class WhatToBring(Fields):
    """Each flag is named as its kind is."""

    file: str = f.file("The other project's .fieldkit file.", required=True)
    jacks: bool = f.flag(default=True)
    coils: bool = f.flag(default=True)
    specification: bool = f.flag(default=True)
    mixes: bool = f.flag(label="grout mixes", default=False, folded=True)
    concretes: bool = f.flag(label="maturity calibrations", default=False, folded=True)


class BorrowingForm(FormScreen):
    """Copies set-up records from another project, and none of its members or work. You see them
    before anything is saved. It counts as an import, so Undo takes it back."""

    saving = "Preview"

    def __init__(self) -> None:
        super().__init__("Bring from another project")

    def fields(self) -> Sequence[Field]:
        return list(WhatToBring.fields.values())

    def submit(self, typed: dict[str, str]) -> None:
        """Read the other project, show what it would bring, and save that once it is confirmed."""
        asked = self.parse_form(WhatToBring, typed)
        kinds = [cls for cls in BORROWED if getattr(asked, cls.kind.name)]
        path = path_of(asked.file)

        def preview(job: Job, progress: Progress) -> list[Block]:
            return _describe(stage_borrowed(job, kinds, path, progress), kinds)

        def save(job: Job, progress: Progress) -> None:
            stage_borrowed(job, kinds, path, progress).save(progress)

        def saved(_: object) -> None:
            self.kit.back()
            self.kit.page.say(f"Brought them from {path.name}.")

        def offer(blocks: list[Block]) -> None:
            saving = ProgressScreen("Saving", on_own_connection(self.job, save), saved)
            go_on = partial(self.kit.open_page, saving)
            self.kit.open_page(ConfirmScreen(f"From {path.name}", blocks, "Bring them", go_on))

        self.kit.open_page(ProgressScreen("Reading", on_own_connection(self.job, preview), offer))


def _describe(change: Change, kinds: Sequence[type[Record]]) -> list[Block]:
    rows = []
    for cls in kinds:
        own = [one for one in change.staged.records if isinstance(one, cls)]
        added = join_names((one.describe() for one in own if one.action != REVISION), 12)
        revised = join_names((one.describe() for one in own if one.action == REVISION), 12)
        rows.append((cls.kind.title, added or "none", revised))
    table = Table("", columns_of("Kind", "New", "Replaces this project's"), rows)
    return [table.without_blanks(), *map(Note, change.staged.warnings)]
