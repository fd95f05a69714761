"""Saves with an import what its sheet held and its records do not."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from fieldkit.changes.change import Change
from fieldkit.files import storable_name
from fieldkit.review.saved_doubts import DoubtCause, SavedDoubt
from fieldkit.schema.record import Record
from fieldkit.sheets.layout import SheetDoubt, SheetLayout, Weight
from fieldkit.store.identity import id_stem

# A record, with the rows of the sheet that gave it.
Placed = tuple[Sequence[int], Record]

_CAUSE_OF = {Weight.MAY_MATTER: DoubtCause.UNREAD, Weight.MISDATES: DoubtCause.MISDATED}


class DoubtSaver:
    """Turns a sheet's doubts into saved ones, each only once."""

    def __init__(self, change: Change, layout: SheetLayout, placed: Iterable[Placed]) -> None:
        self._change = change
        self._layout = layout
        self._by_row: dict[int, list[Record]] = defaultdict(list)
        stored = {id_stem(one.root): one for one in self._find_stored(layout)}
        for rows, record in placed:
            # A row that is on record already may have a longer id there.
            record = stored.get(id_stem(record.root), record) if self._is_old(record) else record
            for row in rows if record.root else ():
                self._by_row[row].append(record)
        self._saved: dict[str, list[SavedDoubt]] = defaultdict(list)  # By their records' roots.
        for doubt in change.job.store.versions(SavedDoubt):
            for root in doubt.records:
                self._saved[root].append(doubt)

    def _find_stored(self, layout: SheetLayout) -> Iterable[Record]:
        scopes = {one.scope() for one in self._change.staged.seen_again}
        return (
            one for scope in scopes for one in self._change.job.store.versions(layout.cls, scope)
        )

    def _is_old(self, record: Record) -> bool:
        return not (record.kind.key or self._change.staged.is_new(record))

    def save_open_doubts(self, names_tab: bool) -> None:
        """Stage each doubt that stands, for those of its records that do not have it yet."""
        assert self._change.imported_from
        file = storable_name(self._change.imported_from)
        source = f'the sheet "{self._layout.grid.sheet}" of {file}' if names_tab else file
        for doubt in self._layout.doubts:
            records = self._records_of(doubt)
            if doubt.remark and any(doubt.remark in getattr(one, "notes", "") for one in records):
                continue  # The record's own notes raise it.
            cause = _CAUSE_OF.get(doubt.weight, DoubtCause.TROUBLE)
            new = [one for one in records if not self._find_saved(doubt, one)]
            self._change.staged.doubt(new, cause, f"{doubt.place} of {source} {doubt.finding}")

    def withdraw_answered_doubts(self) -> None:
        """Void the watches that an earlier import left, and that the user has now answered."""
        standing = {one.id for one in self._change.job.store.load(SavedDoubt)}
        answered = {
            saved.id: saved
            for doubt in self._layout.answered
            for record in self._records_of(doubt)
            for saved in self._find_saved(doubt, record)
            if saved.cause == DoubtCause.UNREAD and saved.id in standing
        }
        self._change.void(answered.values(), "Confirmed at a later import")

    def _records_of(self, doubt: SheetDoubt) -> list[Record]:
        """Return the records of a doubt's rows. If those gave none, it is about them all."""
        own = [record for row in doubt.rows for record in self._by_row.get(row, ())]
        return own or [record for records in self._by_row.values() for record in records]

    def _find_saved(self, doubt: SheetDoubt, record: Record) -> list[SavedDoubt]:
        """Return a record's saved doubts with the same finding, from a file of any name."""
        return [one for one in self._saved.get(record.root, ()) if one.told.endswith(doubt.finding)]
