"""The project as it will be once a change is saved, indexed for checking that change."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fieldkit.project.attachments import Spool
from fieldkit.project.job import Job
from fieldkit.review.decision_records import Disposition
from fieldkit.review.review import Review
from fieldkit.review.saved_doubts import DoubtCause, make_doubts
from fieldkit.review.shared_answers import SHARED_FLAGS
from fieldkit.schema.names import name_key, same_name
from fieldkit.schema.record import SET_ASIDE, VOID, R, Record, cache_per_class
from fieldkit.schema.source import Overlay
from fieldkit.store.renames import naming_fields, own_name_field
from fieldkit.stressing.pulls import Reading
from fieldkit.units.dates import day_text, today

_MOST_WARNINGS = 20


class StagedProject(Overlay):
    """The project with a change's unsaved records laid over it."""

    def __init__(self, job: Job, imported_from: Path | None) -> None:
        super().__init__(job.store)
        self.job = job
        self.imported_from = imported_from
        self.records: list[Record] = []
        self.replaced: list[Record] = []
        self.seen_again: list[Record] = []  # Imported rows that are on record already.
        self.confirmed: list[Record] = []  # The same, for rows that are known by name.
        self.files = Spool()
        self.warnings: list[str] = []
        self._today = today().isoformat()
        self._ids: set[str] = set()
        self._keyed: dict[tuple[type[Record], str], dict[tuple[str, ...], Any]] = {}
        self._pulls: dict[str, dict[object, list[Reading]]] = {}
        self._twins: dict[tuple[type[Record], str], dict[str, list[Any]]] = {}

    def review(self, member: str) -> Review:
        """Return a member's review, with any staged answer that holds in every member."""
        shared = self.job.shared_answers
        staged = (one for one in self.records if isinstance(one, Disposition))
        if added := [one for one in staged if one.topic in SHARED_FLAGS and not one.replaces]:
            shared = shared._replace(dispositions=[*shared.dispositions, *added])
        return Review.of(member, self, self.job.rules, shared)

    def warn(self, warning: str) -> None:
        if len(self.warnings) < _MOST_WARNINGS and warning not in self.warnings:
            self.warnings.append(warning)

    def doubt(self, records: Iterable[Record], cause: DoubtCause, told: str) -> None:
        """Save a doubt with these records. `told` says what is doubted, as one clause."""
        for doubt in make_doubts(records, cause, told):
            self.stage_once(doubt)

    def stage_once(self, record: Record) -> None:
        """Stage a record whose id comes from its content, unless the project has it."""
        if not (self.is_new(record) or self.job.store.exists(type(record), record.id)):
            self.stage(record, None)

    def warn_of(self, given: Record) -> None:
        """Warn of what may be a slip, but can be true."""
        for name in _past_dates(type(given)):
            if (day := day_text(getattr(given, name))) > self._today:
                self.warn(f"{day} is in the future: check the date, and this laptop's clock.")
        now = self.job.store.names.apply_renames(given)
        for name in naming_fields(type(given)) if now is not given else ():
            old = getattr(given, name)
            new = getattr(now, name)
            if isinstance(old, str) and not same_name(old, new):
                self.warn(f"{old} was renamed {new}, so what is given for {old} goes to {new}.")

    def stage(self, record: Record, before: Record | None) -> None:
        """Lay a version over the project, in place of any that it replaces, and index it."""
        self.records.append(record)
        self._ids.add(record.id)
        if before:
            self.replaced.append(before)
            self.hide(before.id)
            self._by_key(type(before), before.scope()).pop(before.key(), None)
            self._pulls.pop(before.scope(), None)
        if record.action in (VOID, SET_ASIDE):
            return
        if isinstance(record, Reading):
            self.same_pull(record).append(record)
        self.add(record)
        if record.kind.key:
            self._by_key(type(record), record.scope())[record.key()] = record

    def is_new(self, record: Record) -> bool:
        return record.id in self._ids

    def current_version(self, record: R) -> R | None:
        """Return this version as it stands, or None if it has been replaced."""
        standing = self.load(type(record), record.scope())
        return next((one for one in standing if one.id == record.id), None)

    def _by_key(self, cls: type[R], scope: str) -> dict[tuple[str, ...], R]:
        if (keyed := self._keyed.get((cls, scope))) is None:
            keyed = self._keyed[cls, scope] = {one.key(): one for one in self.load(cls, scope)}
        return keyed

    def find_by_key(self, record: R) -> R | None:
        """Return the record that has the same name as this one."""
        if not record.kind.key:
            return None
        return self._by_key(type(record), record.scope()).get(record.key())

    def find_by_name(self, cls: type[R], name: str, member: str = "") -> R | None:
        if cls.kind.named_in_member:
            scope = name_key(member)
            return self._by_key(cls, scope).get((scope, name_key(name)))
        return next(iter(self._by_key(cls, name_key(name)).values()), None)

    def is_name_taken(self, record: Record, name: str) -> bool:
        """Return whether another record has or once had this name.

        A name once used stays with its owner, since old records still bear it.
        """
        cls = type(record)
        names = self.job.store.names
        member = getattr(record, "member", "")
        kind = cls.kind.name
        own = getattr(record, own_name_field(cls))
        if names.origin(kind, name, member) == names.origin(kind, own, member):
            return False
        was_renamed = not same_name(names.current(kind, name, member), name)
        return was_renamed or self.find_by_name(cls, name, member) is not None

    def hidden_duplicates(self, record: R) -> list[R]:
        """Return other laptops' equal versions, which this one stands for."""
        place = (type(record), record.scope())
        if place not in self._twins:
            families = self.job.store.families(*place)
            self._twins[place] = {
                one.id: family for family in families if len(family) > 1 for one in family
            }
        return [one for one in self._twins[place].get(record.id, ()) if one.id != record.id]

    def same_pull(self, reading: Reading) -> list[Reading]:
        """Return the readings already given for the pull that this one belongs to."""
        member = reading.scope()
        if member not in self._pulls:
            pulls = self._pulls[member] = defaultdict(list)
            for one in self.load(Reading, member):
                pulls[name_key(one.tendon), one.occasion].append(one)
        return self._pulls[member][name_key(reading.tendon), reading.occasion]


@cache_per_class
def _past_dates(cls: type[Record]) -> list[str]:
    """Return the dates that cannot be in the future. A structure's completion may be set ahead."""
    dates = (name for name, spec in cls.fields.items() if spec.type == "date")
    return [name for name in dates if name != "completed"]
