"""Recognises an imported row that is on record already, though its notes or the record changed."""

from collections import defaultdict

from fieldkit.changes.staging import StagedProject
from fieldkit.review.saved_doubts import DoubtCause
from fieldkit.schema.record import R, Record, Role, content_without_remarks, remarks_on
from fieldkit.stressing.events import Event

# A class and a scope, and what a row says apart from its notes.
_Key = tuple[type[Record], str, str]


class RepeatedRows:
    """Counts a file's like rows against those on record. Only the surplus is new."""

    def __init__(self, staged: StagedProject) -> None:
        self._staged = staged
        self._noted: dict[tuple[type[Record], str], bool] = {}
        self._indexed: set[tuple[type[Record], str]] = set()
        self._unmatched: dict[_Key, list[Record]] = defaultdict(list)
        self._held_back: dict[_Key, list[Record]] = defaultdict(list)

    def row_to_add(self, row: R, is_known: bool) -> R | None:
        """Return the row if it is new. `is_known` says that its exact values are on record.

        An earlier row may have been taken for the record that this one proves to be. Then that
        row is new after all, and is returned instead.
        """
        key = self._key(row)
        if key and self._unmatched[key]:
            self._staged.seen_again.append(self._unmatched[key].pop())
            if not is_known:
                self._held_back[key].append(row)
                self._staged.warn(
                    f"The {row.subject} differs from one on record only in its notes, author or "
                    "the like, so it is taken as the same. Correct the record to change them."
                )
            return None
        if not is_known:
            return row
        if key and self._held_back[key]:
            return self._held_back[key].pop()  # type: ignore[return-value]
        self._staged.seen_again.append(row)
        return None

    def doubt_events_told_otherwise(self) -> None:
        """Doubt each event that a skipped row describes in other words, as it may be a second."""
        for (cls, scope, said), rows in self._held_back.items():
            stored = self._staged.job.store.load(Event, scope) if cls is Event else ()
            alike = [one for one in stored if one.notes and content_without_remarks(one) == said]
            for notes in (getattr(row, "notes", "") for row in rows):
                if not any(one.notes in notes or notes in one.notes for one in alike):
                    told = f'a like row said "{notes}", and may be of a second one'
                    self._staged.doubt(alike, DoubtCause.OVERWRITTEN, told)

    def _key(self, row: Record) -> _Key | None:
        """Return None where no notes or corrections are involved, so that ids alone decide."""
        cls = type(row)
        store = self._staged.job.store
        if (
            not store.has_any(cls)
            or cls.kind.role is not Role.EVIDENCE
            or "notes" not in cls.fields
        ):
            return None
        place = (cls, row.scope())
        stored = store.versions(*place)
        if place not in self._noted:
            self._noted[place] = any(one.replaces or any(remarks_on(one)) for one in stored)
        if not (stored and (self._noted[place] or place in self._indexed or any(remarks_on(row)))):
            return None
        if place not in self._indexed:
            self._indexed.add(place)
            matched = {one.id for one in self._staged.seen_again if one.scope() == place[1]}
            firsts = {one.id: one for one in stored if not one.replaces and one.id not in matched}
            for one in firsts.values():
                self._unmatched[(*place, content_without_remarks(one))].append(one)
            # The sheet may have been put right in the same way as the record.
            for corrected in (one for one in store.load(*place) if one.root in firsts):
                said = content_without_remarks(corrected)
                if said != content_without_remarks(firsts[corrected.root]):
                    self._unmatched[(*place, said)].insert(0, firsts[corrected.root])
        return (*place, content_without_remarks(row))
