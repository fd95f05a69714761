"""A set of records that are checked together, and saved all at once or not at all."""

import json
import secrets
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from fieldkit.errors import Fault, InputError, refuse
from fieldkit.progress import Progress, quietly
from fieldkit.project import admission
from fieldkit.project.job import Job
from fieldkit.project.keeping import verdicts_to_keep
from fieldkit.project.references import dependents, with_references_resolved
from fieldkit.project.staging import Staging
from fieldkit.rules.settings import Setting, Settings
from fieldkit.schema.names import same_name
from fieldkit.schema.record import (
    CORRECTION,
    REVISION,
    SET_ASIDE,
    VOID,
    R,
    Record,
    content,
    fingerprint,
)
from fieldkit.store.renames import Rename, named_kind
from fieldkit.units.dates import today

REASON = "why"  # The field that a missing reason is reported on.
ADDED, REVISED, SKIPPED = "added", "revised", "skipped"


class Change:
    """An imported record's id comes from its values, so that a second import adds nothing."""

    def __init__(self, job: Job, imported_from: Path | None = None) -> None:
        job.catch_up()
        self.job, self.imported_from = job, imported_from
        self.staged = Staging(job, imported_from)
        self.counts: Counter[str] = Counter()
        self._equal_rows: Counter[str] = Counter()

    def add(self, record: R) -> R:
        """A new record. An imported one may instead revise a record, or be known already."""
        record = self._resolved(record)
        outcome, record = self._add(record)
        self.counts[outcome] += 1
        return record

    def _resolved(self, record: R) -> R:
        record = with_references_resolved(record, self.staged, self._create)
        record, companions = admission.completed(record, self.staged)
        for companion in companions:
            self._add(companion, implied=True)
        when = getattr(record, "date", "") or getattr(record, "calibrated", "")
        if when[:10] > today().isoformat():
            self.staged.warn(
                f"{when[:10]} is in the future: check the date, and this laptop's clock."
            )
        return record

    def _create(self, named: Record) -> None:
        self._add(named, implied=True)

    def _add(self, record: R, implied: bool = False) -> tuple[str, R]:
        cls, store = type(record), self.job.store
        if current := self.staged.with_key(record):
            return self._revise(current, record, implied)
        id = self._content_id(record)
        if self.imported_from and not cls.kind.key:
            place, self._equal_rows[id] = self._equal_rows[id], self._equal_rows[id] + 1
            id = self._content_id(record, place) if place else id
        was_stored = store.exists(cls, id)
        if was_stored and self.imported_from and not implied:
            if cls.kind.key:
                what = f"{cls.kind.singular} {record.describe()}"
                self.staged.warn(
                    f"Left out {what}: it was imported before, then changed or voided."
                )
            return SKIPPED, record
        if was_stored or not (self.imported_from or cls.kind.key):
            id = secrets.token_hex(16)
        return ADDED, self._admit(record.changed(id=id, root=id))

    def _content_id(self, record: Record, place: object = 0) -> str:
        said = content(self.job.store.names.followed(record, original=True))
        shown = sorted(item for item in said.items() if not record.fields[item[0]].hidden)
        return fingerprint(record.kind.name, shown, place)

    def _revise(self, current: R, given: R, implied: bool) -> tuple[str, R]:
        typed = {name: value for name, value in given.values().items() if name in vars(given)}
        revised = current.changed(**typed) if given.kind.fills_in else given
        before, after = content(current), content(revised)
        if before == after:
            return SKIPPED, current
        overwritten = [name for name in before if before[name] != after.get(name)]
        if overwritten and (implied or not self.imported_from or self.staged.is_new(current)):
            name, what = overwritten[0], f"{current.kind.singular} {current.describe()}"
            if implied or self.imported_from:
                raise refuse(name, f"differs from what is already given for {what}")
            raise refuse(
                current.kind.key[-1], f"{what} already exists: open it from its log to correct it"
            )
        if self.imported_from and self._undoes_a_correction(current, after):
            self.staged.warn(
                f"Kept the correction made to {current.kind.singular} {current.describe()}."
            )
            return SKIPPED, current
        why = f"Imported from {self.imported_from.name}" if self.imported_from else "Filled in"
        return REVISED, self._replace(
            current, revised, REVISION, why, self._content_id(revised, current.id)
        )

    def _undoes_a_correction(self, current: Record, said: dict[str, object]) -> bool:
        """Importing the old file again must not bring back what someone has since put right."""
        if not current.replaces or self.staged.is_new(current):
            return False
        store = self.job.store
        history = [store.names.followed(version) for version in store.history(current)]
        corrected = {version.replaces for version in history if version.action == CORRECTION}
        changed = {name for name, value in content(current).items() if said.get(name) != value}
        changed |= said.keys() - content(current).keys()
        earlier = (content(version) for version in history if version.id in corrected)
        return any(all(old.get(name) == said.get(name) for name in changed) for old in earlier)

    def _admit(self, record: R, before: R | None = None) -> R:
        if faults := [Fault(name, cause) for name, cause in record.faults()]:
            raise InputError(faults)
        record = admission.admitted(record, before, self.staged)
        self.staged.stage(record, before)
        return record

    def _replace(self, old: R, new: R, action: str, why: str, id: str = "") -> R:
        version = {"id": id or secrets.token_hex(16), "root": old.root, "replaces": old.id}
        new = new.changed(**version, action=action, why=why, disputed=False)
        if action == VOID:
            self.staged.stage(new, old)
        else:
            new = self._admit(new, old)
        for twin in self.staged.twins(old):
            aside = secrets.token_hex(16)
            self.staged.stage(
                twin.changed(id=aside, replaces=twin.id, action=SET_ASIDE, why=why), twin
            )
        return new

    def _refuse_stale(self, old: Record) -> None:
        if old.disputed:
            raise refuse("", "This record has rival versions. Choose one under Conflicts first.")
        if not self.staged.stands(old):
            raise refuse(
                "", "This record was changed elsewhere since it was opened. Open it again."
            )

    def correct(self, old: R, new: R, why: str) -> R:
        """Filling in a plan's blanks needs no reason. Anything else does."""
        self._refuse_stale(old)
        new = self._renamed(old, new) if old.kind.key else self._resolved(new)
        before, after = content(old), content(new)
        if before == after and old.describe() == new.describe():
            return old
        fills_blanks = old.kind.key and all(
            after.get(name) == value for name, value in before.items()
        )
        if not why.strip() and not fills_blanks:
            raise refuse(REASON, "say why it is being changed")
        self.counts[REVISED] += 1
        return self._replace(
            old, new, CORRECTION if why.strip() else REVISION, why.strip() or "Filled in"
        )

    def _renamed(self, old: R, new: R) -> R:
        cls, names = type(old), self.job.store.names
        own = next((name for name in cls.kind.key if named_kind(cls, name) == cls.kind.name), "")
        was, wanted, member = (
            getattr(old, own, ""),
            getattr(new, own, ""),
            getattr(old, "member", ""),
        )
        new = self._resolved(new.changed(**{own: was}) if own else new)
        if own == "tendon" and not same_name(member, getattr(new, "member", "")):
            raise refuse(
                "member", "a tendon cannot move to another member: void it and add it there"
            )
        if own and wanted != was:
            taken = names.origin(cls.kind.name, wanted, member) != names.origin(
                cls.kind.name, was, member
            )
            if taken and self.staged.name_in_use(cls, wanted, member):
                raise refuse(own, f"{wanted} is, or was, another {cls.kind.singular}'s name")
            self._record_rename(cls, member if own == "tendon" else "", was, wanted)
            return new.changed(**{own: wanted})
        if new.key() != old.key() and self.staged.with_key(new):
            raise refuse(cls.kind.key[-1], f"{cls.kind.singular} {new.describe()} already exists")
        return new

    def _record_rename(self, cls: type[Record], member: str, old: str, new: str) -> None:
        id, turn = secrets.token_hex(16), self.job.store.names.next_turn
        rename = Rename(what=cls.kind.name, member=member, old=old, new=new, turn=turn)
        self.staged.stage(rename.changed(id=id, root=id), None)

    def void(self, records: Iterable[Record], why: str) -> None:
        if not why.strip():
            raise refuse(REASON, "say why it is being voided")
        for record in records:
            self._refuse_stale(record)
            if users := dependents(record, self.staged):
                raise refuse("", f"{record.describe()} still has {users}. Void those first.")
            self._replace(record, record, VOID, why.strip())

    def choose(self, winner: Record, family: Sequence[Record], why: str) -> None:
        """The winner is written again, so that opposite choices on two laptops conflict afresh."""
        if not why.strip():
            raise refuse(REASON, "say why this version is right")
        cls, names = type(winner), self.job.store.names
        for version in family:
            action = (
                (VOID if winner.action == VOID else CORRECTION)
                if version.id == winner.id
                else SET_ASIDE
            )
            again = version.changed(
                id=secrets.token_hex(16), replaces=version.id, action=action, why=why
            )
            self.staged.stage(again, version)
        for name in cls.kind.key:
            wanted, current = getattr(winner, name), getattr(names.followed(winner), name)
            if named_kind(cls, name) == cls.kind.name and wanted != current:
                self._record_rename(
                    cls, getattr(winner, "member", "") if name == "tendon" else "", current, wanted
                )

    def set_settings(self, wanted: Settings, why: str = "") -> None:
        current = self.job.rules.settings
        for name in Settings.fields:
            if getattr(wanted, name) != getattr(current, name):
                setting = Setting(setting=name, value=json.dumps(getattr(wanted, name)))
                if stored := self.staged.with_key(setting):
                    self._refuse_stale(stored)
                    self._replace(stored, setting, REVISION, why or "Changed in the settings")
                else:
                    self._add(setting.changed(why=why))

    def save(self, progress: Progress = quietly) -> None:
        staged = self.staged
        if staged.records:
            kept = list(verdicts_to_keep(self.job, staged, staged.records, progress))
            self.job.store.append([*staged.records, *kept], self.job.user, staged.files, progress)
            self.job.forget(staged.records)
