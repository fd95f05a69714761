"""The record that a query is about, open for correction."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from fieldkit.forms.scripted import find_standing
from fieldkit.project.kinds import KINDS
from fieldkit.review.decision_records import Disposition
from fieldkit.rules.open_item import OpenItem
from fieldkit.schema.record import Record
from fieldkit.views.blocks import Block, Caution
from tui.screens.base.page import Shell
from tui.screens.record_form import RecordForm
from tui.screens.record_page import void
from tui.widgets.keybar import Action

_PLACE = ("structure", "series", "member", "group", "tendon")


class QueryForm(RecordForm):
    """The program doubts this record, and holds the work until someone settles the doubt.

    If the record is wrong, correct it here with a reason, or void it with F7. If it tells of
    something that needs a record of its own, F6 adds that. If it is right as it stands, the
    engineer accepts it with F5."""

    def __init__(self, record: Record, item: OpenItem) -> None:
        super().__init__(type(record), old=record)
        self._record = record
        self._item = item
        self.heading = f"Query on the {record.subject}"
        if (doubted := item.prefill.get("field", "")) in record.fields:
            self.revealed.add(doubted)
            self.starts_at = doubted

    def blocks(self, typed: dict[str, str]) -> Iterable[Block]:
        return [Caution(self._item.message), *super().blocks(typed)]

    def own_actions(self) -> Iterator[Action]:
        """Yield the other ways to settle the query: accept it, add a record, or void this one."""
        prefill = self._item.prefill
        if "covers" in prefill:
            given = {name: text for name, text in prefill.items() if name in Disposition.fields}
            yield self._action("f5", "Accept", self.kit.routes.disposition, given)
        elif prefill.get("doubt"):
            doubt = find_standing(self.job, prefill["doubt"])
            yield self._action("f5", "Accept", void, self.kit, [doubt], "the query")
        if kind := prefill.get("adds"):
            cls = KINDS[kind]
            known = {name: getattr(self._record, name, "") for name in _PLACE if name in cls.fields}
            given = {name: text for name, text in known.items() if text}
            yield self._action(
                "f6", f"Add {cls.kind.singular}", self.kit.routes.add_record, kind, given
            )
        yield self._action("f7", "Void", void, self.kit, [self._record])

    def _action(self, key: str, label: str, opens: Callable[..., object], *args: Any) -> Action:
        """Return a key that leaves this form for another way to settle the query."""
        return Action(key, label, lambda: self.kit.back_then(lambda: opens(*args)))


def open_query(app: Shell, item: OpenItem) -> None:
    assert app.job
    app.open_page(QueryForm(find_standing(app.job, item.prefill["record"]), item))
