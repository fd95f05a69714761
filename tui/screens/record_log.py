"""Any kind of record as it was entered, and the list of all corrections."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from fieldkit.maintenance.records import Structure
from fieldkit.members.records import Member
from fieldkit.pages import corrections
from fieldkit.pages.findings import checks_to_show
from fieldkit.project.judging import checks_of
from fieldkit.schema.names import natural_order
from fieldkit.schema.record import Field, Record
from fieldkit.stressing.schedule import Tendon
from fieldkit.views.blocks import Block, Checks, Note
from fieldkit.views.records import describe_fields, field_cell, field_column
from tui.screens.base.list_screen import Batch, ListScreen, in_batches
from tui.screens.importing import Import
from tui.screens.maintenance.structure import StructurePage
from tui.screens.members.member import MemberPage
from tui.screens.record_page import RecordPage, correct, void
from tui.screens.record_routes import add
from tui.screens.stressing.tendon import TendonPage, copy
from tui.widgets.keybar import Action
from tui.widgets.rows import Row


def _listed_fields(cls: type[Record], width: int) -> list[Field]:
    """Return as many of the usual fields as fit the width, with free text last."""
    usual = [
        s for s in cls.fields.values() if not (s.folded or s.hidden or s.part or s.name == "by")
    ]
    fixed = []
    room = width - 14
    for spec in (spec for spec in usual if spec.type != "text"):
        heading = len(spec.label) + (7 if spec.dimension else 0)
        room -= max(heading, 11 if spec.type == "date" else 5) + 1
        if room < -12:
            break
        fixed.append(spec)
    texts = [spec for spec in usual if spec.type == "text"]
    return fixed + texts[:1] if room > 0 else fixed


class RecordLog(ListScreen):
    """The records as they were entered. Enter opens one, with its checks and its history. Type to
    search.

    Nothing is ever erased: a correction or a voiding is kept beside the old record, with its
    reason. F6 imports a file of these records, and makes a template for one."""

    detailed = True

    def __init__(self, cls: type[Record], scope: str = "", tendon: str = "") -> None:
        self._cls = cls
        self._scope = scope
        self._tendon = tendon
        self._fields = _listed_fields(cls, max(self.app.size.width, 80))
        super().__init__(
            f"{cls.kind.title} {scope} {tendon}".strip(),
            [field_column(spec) for spec in self._fields],
            f"There are none yet. F2 adds one, and F6 imports a file. {cls.kind.about}",
        )

    def batches(self) -> Iterator[Batch]:
        """Yield the records' rows, one member or structure at a time."""
        store = self.job.store
        show = self.job.rules.show
        scopes = (
            [self._scope] if self._scope else sorted(store.scopes(self._cls), key=natural_order)
        )
        for at, scope in enumerate(scopes):
            own = store.load(self._cls, scope if self._cls.kind.scope else None)
            own = [one for one in own if self._tendon in ("", getattr(one, "tendon", ""))]
            own.sort(key=lambda one: natural_order(one.describe()))
            rows = (Row([field_cell(one, s, show) for s in self._fields], one) for one in own)
            yield from in_batches(rows, at / len(scopes))

    def details(self, row: Row) -> Iterator[Block]:
        record = row.subject
        yield Checks("", checks_to_show(checks_of(self.job, record))[:2])
        yield Note(
            describe_fields(record, self.job.rules.show, [one.name for one in self._fields[:-1]])
        )

    def actions(self) -> Sequence[Action]:
        app = self.kit
        record = self.subject
        kind = self._cls.kind
        given = {
            name: text
            for name, text in ((kind.scope, self._scope), ("tendon", self._tendon))
            if text
        }
        actions = [Action("f2", "Add", partial(add, app, kind.name, given))]
        if record:
            actions.append(Action("f3", "Change", partial(correct, app, record)))
            actions.append(Action("f4", "Void", partial(void, app, [record])))
        if isinstance(record, Tendon):
            actions.append(Action("f5", "Copy", partial(copy, app, record)))
        return [*actions, Action("f6", "Import", lambda: app.open_page(Import(self._cls)))]

    def choose(self, subject: Any) -> None:
        if isinstance(subject, Tendon):
            self.kit.open_page(TendonPage(subject))
        elif isinstance(subject, Member):
            self.kit.open_page(MemberPage(subject.member))
        elif isinstance(subject, Structure):
            self.kit.open_page(StructurePage(subject.structure))
        else:
            self.kit.open_page(RecordPage(subject))


class Corrections(ListScreen):
    """Every correction, revision and voiding, with who made it and why. Enter shows the record's
    whole history."""

    detailed = True
    _SHOWN = ("Entered", "Record", "Subject", "Action", "Reason")

    def __init__(self) -> None:
        self._places = [
            at for at, one in enumerate(corrections.COLUMNS) if one.label in self._SHOWN
        ]
        columns = [corrections.COLUMNS[at] for at in self._places]
        super().__init__("Corrections", columns, "Nothing has been corrected or voided.")

    def batches(self) -> Iterator[Batch]:
        for before, after in corrections.all_corrections(self.job):
            cells = corrections.version_row(self.job, before, after, self.job.rules.show)
            yield [Row([cells[at] for at in self._places], (after, cells[-1]))], 0.0

    def details(self, row: Row) -> Iterator[Block]:
        yield Note(row.subject[1])

    def choose(self, subject: Any) -> None:
        self.kit.open_page(RecordPage(subject[0]))
