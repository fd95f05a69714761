"""Rival versions of one record, from two laptops."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from fieldkit.changes.change import Change
from fieldkit.pages.corrections import changed_fields
from fieldkit.project.conflicts import Conflict, find_conflicts
from fieldkit.schema.record import VOID, Record
from fieldkit.views.blocks import Block, Note, columns_of
from tui.screens.base.list_screen import Batch, ListScreen
from tui.screens.base.prompts import QuestionScreen
from tui.screens.record_page import Reason
from tui.widgets.rows import Row


class Conflicts(ListScreen):
    """Two laptops changed one record in different ways. Both versions are kept, and nothing that
    rests on the record can pass until someone chooses. Each line is one version: press Enter on the
    right one, and say why. A laptop's clock never decides."""

    detailed = True

    def __init__(self) -> None:
        columns = columns_of("Record", "Laptop", "This version says")
        super().__init__("Conflicts", columns, "There are no conflicts.")

    def batches(self) -> Iterator[Batch]:
        for conflict in find_conflicts(self.job.store):
            rows = []
            for rival in conflict.rivals:
                laptops = ", ".join(one.laptop for one in self.job.store.entries(rival.id))
                cells = (conflict.subject, laptops, self._what_it_says(conflict, rival))
                rows.append(Row(cells, (conflict, rival)))
            yield rows, 0.0

    def _what_it_says(self, conflict: Conflict, rival: Record) -> str:
        other = next(one for one in conflict.rivals if one is not rival)
        if VOID in (rival.action, other.action):
            return "voided" if rival.action == VOID else "it stands"
        changes = changed_fields(self.job, other, rival, self.rules.show)
        return "; ".join(f"{label} {own}" for label, _, own in changes)

    def details(self, row: Row) -> Iterator[Block]:
        rival = row.subject[1]
        yield Note(f"{row.cells[0]}: {row.cells[-1]}.")
        for entry in self.job.store.entries(rival.id)[:1]:
            by = f" by {entry.entered_by}" if entry.entered_by else ""
            yield Note(f"Entered {entry.entered[:16]}{by}. {rival.why}")

    def choose(self, subject: Any) -> None:
        conflict, rival = subject
        heading = f"Keep: {self._what_it_says(conflict, rival)}"
        help = f"The other version of {conflict.subject} is set aside, and stays in its history."
        self.kit.open_page(
            QuestionScreen(heading, Reason, partial(self._keep, conflict, rival), help=help)
        )

    def _keep(self, conflict: Conflict, rival: Record, reason: Reason) -> str:
        change = Change(self.job)
        change.choose(rival, conflict.family, reason.why)
        change.save()
        return f"Settled {conflict.subject}."
