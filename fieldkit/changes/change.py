"""A set of records that are checked together, and saved all at once or not at all."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

from fieldkit.changes import validation
from fieldkit.changes.contexts import contexts_to_record
from fieldkit.changes.filling_in import find_earlier_import
from fieldkit.changes.references import resolve_references
from fieldkit.changes.repeats import RepeatedRows
from fieldkit.changes.revising import actions_undone, merge_fields, next_version
from fieldkit.changes.staging import StagedProject
from fieldkit.errors import Fault, InputError, refuse
from fieldkit.files import storable_name
from fieldkit.grouting.records import Batch
from fieldkit.maintenance.records import Attachment, MonitoredSeries
from fieldkit.members.records import Member
from fieldkit.progress import Progress, ignore_progress
from fieldkit.project.dependents import describe_dependents
from fieldkit.project.job import Job
from fieldkit.review.criteria import SHARED_CRITERIA
from fieldkit.review.saved_doubts import DoubtCause, SavedDoubt, member_of
from fieldkit.rules.settings import Setting, Settings
from fieldkit.schema.names import same_name
from fieldkit.schema.record import CORRECTION, REVISION, SET_ASIDE, VOID, R, Record, content
from fieldkit.schema.versions import overwritten_fields
from fieldkit.store import identity
from fieldkit.store.identity import random_id
from fieldkit.store.renames import Rename, own_name_field
from fieldkit.stressing.bed import Bed
from fieldkit.units.dates import is_after

REASON = "why"  # The field that a missing reason is reported on.
ADDED = "added"
REVISED = "revised"
SKIPPED = "skipped"


_CHANGED_ELSEWHERE = "This record was changed elsewhere since it was opened. Open it again."
_CHOOSE_FIRST = "has rival versions. Choose one under Conflicts first"

_FAR_REACHING = SHARED_CRITERIA
_FEW_MEMBERS = 25


class Change:
    """Records that are checked together, and saved all at once or not at all.

    After it has raised InputError it can still find more faults, but must not be saved.
    """

    def __init__(self, job: Job, imported_from: Path | None = None) -> None:
        job.reload_if_changed()
        self.job = job
        self.imported_from = imported_from
        self.staged = StagedProject(job, imported_from)
        self.counts: Counter[str] = Counter()
        self.unstated_fields: list[str] = []  # Those that the sheet in hand leaves as they are.
        self._equal_rows: Counter[str] = Counter()
        self.repeats = RepeatedRows(self.staged)

    def add(self, record: R) -> R:
        """Stage a new record. An imported one may instead revise a record, or be known already."""
        record = self._resolve_references(record)
        outcome, record = self._add(record)
        self.counts[outcome] += 1
        return record

    def add_with_id(self, record: R, id: str) -> R:
        """Stage a new record under an id that every laptop would give it."""
        record = self._add_as(self._resolve_references(record), id)
        self.counts[ADDED] += 1
        return record

    def _resolve_references(self, record: R) -> R:
        self.staged.warn_of(record)
        record = resolve_references(record, self.staged, self._create)
        record, companions = validation.fill_implied_values(record, self.staged)
        for companion in companions:
            self._add(companion, implied=True)
        return record

    def _create(self, named: Record) -> None:
        self._add(named, implied=True)

    def _content_id(self, record: Record, place: object = 0) -> str:
        return identity.content_id(record, self.job.store.names, place)

    def _add(self, record: R, implied: bool = False) -> tuple[str, R]:
        if current := self.staged.find_by_key(record):
            return self._revise(current, record, implied)
        if record.kind.key:
            return self._add_named(record, implied)
        if self.imported_from:
            return self._fill_in_earlier_import(record) or self._add_imported_event(record)
        return ADDED, self._add_as(record, random_id())

    def _add_as(self, record: R, id: str) -> R:
        return self._accept(record.changed(id=id, root=id))

    def _add_named(self, record: R, implied: bool) -> tuple[str, R]:
        """Add a record whose id comes from its values, typed or imported.

        Two laptops that set up the same thing then hold the same record.
        """
        id = self._content_id(record)
        if not self.job.store.exists(type(record), id):
            return ADDED, self._add_as(record, id)
        if self.imported_from and not implied:
            self.staged.warn(f"Left out {record.subject}: it was here, then changed or voided.")
            return SKIPPED, record
        return ADDED, self._add_as(record, random_id())

    def _fill_in_earlier_import(self, row: R) -> tuple[str, R] | None:
        if not (earlier := find_earlier_import(row, self.job.store, self._equal_rows)):
            return None
        if not earlier.filled:
            self.staged.seen_again.append(earlier.stored)
            return SKIPPED, earlier.stored
        id = self._content_id(earlier.filled, earlier.stored.id)
        return REVISED, self._replace(earlier.stored, earlier.filled, REVISION, "Filled in", id)

    def _add_imported_event(self, record: R) -> tuple[str, R]:
        """Add a file's row, unless it is on record. Equal rows are told apart by their place."""
        id = self._content_id(record)
        store = self.job.store
        place = self._equal_rows[id]
        self._equal_rows[id] += 1
        id = self._content_id(record, place) if place else id
        record = record.changed(id=id, root=id)
        is_stored = store.exists(type(record), identity.id_stem(id))
        new = self.repeats.row_to_add(record, is_stored and not self._is_new_file(record))
        if not new:
            return SKIPPED, record
        record = identity.add_id_suffix(self._validate(new))
        self.staged.stage(record, None)
        return ADDED, record

    def _is_new_file(self, record: Record) -> bool:
        """Return whether a known row names a file with new content.

        A missing file counts as known.
        """
        if isinstance(record, Attachment):
            with suppress(InputError):
                id = identity.add_id_suffix(self._validate(record)).id
                return not self.job.store.exists(Attachment, id)
        return False

    def _revise(self, current: R, given: R, implied: bool) -> tuple[str, R]:
        """Stage a row as a new version of the record that has its name, if it changes that."""
        revised = merge_fields(current, given, self.unstated_fields)
        if content(current) == content(revised):
            self.staged.confirmed.append(current)
            return SKIPPED, current
        if current.disputed:
            rivals = map(self.job.store.names.apply_renames, self.staged.hidden_duplicates(current))
            unstated = self.unstated_fields
            if any(content(one) == content(merge_fields(one, given, unstated)) for one in rivals):
                return SKIPPED, current
            raise refuse("", f"{current.subject} {_CHOOSE_FIRST}")
        if replaced := overwritten_fields(current, revised):
            if implied or (self.imported_from and self.staged.is_new(current)):
                cause = f"differs from what is already given for {current.subject}"
                raise refuse(replaced[0], cause)
            if not self.imported_from:
                cause = f"{current.subject} already exists: open it from its log to correct it"
                raise refuse(current.kind.key[-1], cause)
        why = "Filled in"
        if self.imported_from:
            why = f"Imported from {storable_name(self.imported_from)}"
            is_staged = self.staged.is_new(current)
            undone = set() if is_staged else actions_undone(self.job.store, current, revised)
            if CORRECTION in undone:
                self.staged.warn(f"Kept the correction made to {current.subject}.")
                return SKIPPED, current
            if undone:
                self.staged.warn(f"Took {current.subject} back to an earlier version.")
            was_dated = getattr(current, "date", "")
            if not is_staged and is_after(was_dated, getattr(revised, "date", "")):
                told = f"it was imported over a later one, of {was_dated}"
                self.staged.doubt([current], DoubtCause.OLDER, told)
        id = self._content_id(revised, current.id)
        return REVISED, self._replace(current, revised, REVISION, why, id)

    def _validate(self, record: R, before: R | None = None) -> R:
        if faults := [Fault(name, cause) for name, cause in record.faults()]:
            raise InputError(faults)
        return validation.validate_against_project(record, before, self.staged)

    def _accept(self, record: R) -> R:
        record = self._validate(record)
        self.staged.stage(record, None)
        return record

    def _replace(self, old: R, new: R, action: str, why: str, id: str = "", name: str = "") -> R:
        """Stage a new version. With `name`, it is checked under its old name and then renamed."""
        new = next_version(old, new, action, why, id)
        if action != VOID:
            new = self._validate(new, old)
        if name:
            new = self._rename(new, name)
        self.staged.stage(new, old)
        for twin in self.staged.hidden_duplicates(old):
            self.staged.stage(next_version(twin, twin, SET_ASIDE, why), twin)
        return new

    def _rename(self, record: R, name: str) -> R:
        """Stage a note that a record's name has changed, and return it under the new one."""
        own = own_name_field(type(record))
        id = random_id()
        rename = Rename(
            what=record.kind.name,
            member=getattr(record, "member", "") if record.kind.named_in_member else "",
            old=getattr(record, own),
            new=name,
            turn=self.job.store.names.next_turn,
        )
        self.staged.stage(rename.changed(id=id, root=id), None)
        return record.changed(**{own: name})

    def _refuse_stale(self, old: Record) -> None:
        now = self.staged.current_version(old)
        if now is None:
            raise refuse("", _CHANGED_ELSEWHERE)
        if now.disputed:
            raise refuse("", f"This record {_CHOOSE_FIRST}.")

    def correct(self, old: R, new: R, why: str) -> R:
        """Stage a corrected version. It needs a reason, unless it only fills in a plan's blanks."""
        self._refuse_stale(old)
        cls = type(old)
        why = why.strip()
        # A form holds no hidden field, and the record's own name is not a reference.
        own = own_name_field(cls)
        name = getattr(new, own) if own and getattr(new, own) != getattr(old, own) else ""
        carried = (*identity.hidden_fields(cls), *([own] if own else []))
        new = self._resolve_references(
            new.changed(**{field: getattr(old, field) for field in carried})
        )
        if content(old) == content(new) and old.describe() == new.describe() and not name:
            return old
        self._refuse_clash(old, new, name)
        respelt = not name or same_name(name, getattr(old, own))
        only_fills_in = cls.kind.key and respelt and not overwritten_fields(old, new)
        if not (why or only_fills_in):
            raise refuse(REASON, "say why it is being changed")
        if new.key() != old.key() and isinstance(old, Batch | Bed | MonitoredSeries):
            self.staged.warn(f"Records that name {old.subject} do not follow: correct them too.")
        self._move_doubts(old, new)
        self.counts[REVISED] += 1
        action = CORRECTION if why else REVISION
        return self._replace(old, new, action, why or "Filled in", name=name)

    def _move_doubts(self, old: Record, new: Record) -> None:
        """Keep a record's saved doubts with it when it moves to another member."""
        if same_name(member_of(old), member_of(new)):
            return
        for doubt in self.staged.load(SavedDoubt, member_of(old)):
            if old.root in doubt.records:
                self.staged.doubt([new.changed(root=old.root)], DoubtCause(doubt.cause), doubt.told)

    def _refuse_clash(self, old: Record, new: Record, name: str) -> None:
        """Refuse a correction that takes another record's name, or changes a tendon's member."""
        cls = type(old)
        own = own_name_field(type(old))
        member = getattr(old, "member", "")
        if cls.kind.named_in_member and not same_name(member, getattr(new, "member", "")):
            cause = f"a {own} cannot move to another member: void it and add it there"
            raise refuse("member", cause)
        if new.key() != old.key() and self.staged.find_by_key(new):
            raise refuse(cls.kind.key[-1], f"{new.subject} already exists")
        if name and self.staged.is_name_taken(old, name):
            raise refuse(own, f"{name} is, or was, another {cls.kind.singular}'s name")

    def void(self, records: Iterable[Record], why: str) -> None:
        if not why.strip():
            raise refuse(REASON, "say why it is being voided")
        for record in records:
            self._refuse_stale(record)
            self._refuse_in_use(record)
            self._replace(record, record, VOID, why.strip())

    def _refuse_in_use(self, record: Record) -> None:
        if users := describe_dependents(record, self.staged):
            raise refuse("", f"{record.describe()} still has {users}. Void those first.")

    def choose(self, winner: Record, family: Sequence[Record], why: str) -> None:
        """Settle a conflict in favour of one version.

        The winner is written again, so that opposite choices on two laptops conflict afresh.
        """
        why = why.strip()
        store = self.job.store
        own = own_name_field(type(winner))
        if not why:
            raise refuse(REASON, "say why this version is right")
        if any(map(store.is_replaced, family)):
            raise refuse("", _CHANGED_ELSEWHERE)
        chosen = store.names.apply_renames(winner)
        if winner.action == VOID:
            self._refuse_in_use(chosen)
        elif own and len({getattr(one, own) for one in family}) > 1:  # The name is in dispute.
            chosen = self._rename(chosen, getattr(winner, own))
        # A version that was voided while in use is no longer among the family.
        first, *losers = sorted(family, key=lambda one: one.id != winner.id)
        action = VOID if winner.action == VOID else CORRECTION
        self.staged.stage(
            next_version(first, chosen, action, why), store.names.apply_renames(first)
        )
        for loser in losers:
            aside = next_version(loser, loser, SET_ASIDE, why)
            self.staged.stage(aside, store.names.apply_renames(loser))

    def set_settings(self, wanted: Settings, why: str = "") -> None:
        current = self.job.rules.settings
        for name in Settings.fields:
            if getattr(wanted, name) != getattr(current, name):
                setting = Setting.from_settings(wanted, name)
                if stored := self.staged.find_by_key(setting):
                    self._refuse_stale(stored)
                    self._replace(stored, setting, REVISION, why or "Changed in the settings")
                else:
                    self._add(setting.changed(why=why))

    @property
    def is_slow_to_save(self) -> bool:
        """Whether it records a context for every member of a big job."""
        far_reaching = any(isinstance(one, _FAR_REACHING) for one in self.staged.records)
        return far_reaching and len(self.job.store.scopes(Member)) > _FEW_MEMBERS

    def save(self, progress: Progress = ignore_progress) -> None:
        """Store the change, with the criteria that stand for what it touches."""
        job = self.job
        staged = self.staged
        job.store.refuse_if_swapped()
        file = storable_name(self.imported_from) if self.imported_from else ""
        repeated = [*staged.seen_again, *staged.confirmed] if file else []
        repeated = job.store.entered_once(repeated)
        if staged.records or repeated:
            records = (
                [*staged.records, *contexts_to_record(staged, progress)] if staged.records else []
            )
            job.store.append(records, job.user, staged.files, progress, file, repeated)
            job.invalidate()
