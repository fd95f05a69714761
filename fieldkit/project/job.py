"""An open project file, with its rules and its judged members."""

from collections.abc import Mapping
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import Self

from fieldkit.errors import DamagedProject
from fieldkit.maintenance.records import Structure
from fieldkit.maintenance.structure_file import StructureFile
from fieldkit.members.records import Member
from fieldkit.review.decision_records import Disposition
from fieldkit.review.member_file import MemberFile
from fieldkit.review.registry import kinds_with
from fieldkit.review.review import Review
from fieldkit.review.saved_doubts import member_of
from fieldkit.review.shared_answers import SHARED_FLAGS, OpenLoss, SharedAnswers
from fieldkit.rules.ruleset import Rules
from fieldkit.rules.settings import Setting, Settings, parse_settings
from fieldkit.schema.names import name_key, natural_order, same_name
from fieldkit.schema.parsing import ParseOptions
from fieldkit.schema.record import R, Record, Role, Source
from fieldkit.store import database
from fieldkit.store.entries import Entry, insert
from fieldkit.store.identity import content_id
from fieldkit.store.records import Loss, Undo
from fieldkit.store.renames import NameHistory
from fieldkit.store.store import Store
from fieldkit.stressing.schedule import Tendon
from fieldkit.units.dates import day_of, day_text, today

_REVIEWS_KEPT = 8


class Job:
    """An open project file, with its rules and the name of its user."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.path = store.path
        self.user = ""  # Who is at the keyboard, as far as they have said.
        self.saves = 0  # Rises with every change, so that a screen can tell it is stale.
        self._reviews: dict[str, Review] = {}

    @classmethod
    def create(cls, path: Path, settings: Mapping[str, str]) -> Self:
        """Create a project from settings as typed. The rule set and units are always stored."""
        units = parse_settings({"units": settings.get("units", "")}, ParseOptions()).units
        chosen = parse_settings(settings, ParseOptions(units))
        names = [
            name
            for name, spec in Settings.fields.items()
            if name in ("rules", "units") or getattr(chosen, name) != spec.default
        ]
        records = []
        for name in names:
            setting = Setting.from_settings(chosen, name)
            id = content_id(setting, NameHistory(()))
            records.append(setting.changed(id=id, root=id))
        with database.create_project_file(path) as db:
            insert(db, records, Entry.now())
        return cls.open(path)

    @classmethod
    def open(cls, path: Path) -> Self:
        return cls(Store(path))

    def close(self) -> None:
        self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @cached_property
    def rules(self) -> Rules:
        try:
            return Rules.of(self.store)
        except (ValueError, LookupError, TypeError, FileNotFoundError) as error:
            raise DamagedProject(f"{self.path.name} has an unreadable setting.") from error

    @property
    def name(self) -> str:
        return self.rules.settings.name or self.path.stem

    def reload_if_changed(self) -> None:
        """Take in what another program or thread has saved."""
        if self.store.poll_for_changes():
            self.invalidate()

    def invalidate(self) -> None:
        """Drop all that was worked out from the records, which have changed."""
        self.saves += 1
        self._reviews.clear()
        for name in ("rules", "shared_answers"):
            self.__dict__.pop(name, None)

    @cached_property
    def shared_answers(self) -> SharedAnswers:
        """The dispositions that hold in every member, and the losses that are still open."""
        store = self.store
        sql = "SELECT DISTINCT scope FROM dispositions WHERE topic IN (?, ?)"
        every = (
            one
            for (name,) in store.query(sql, SHARED_FLAGS)
            for one in store.load(Disposition, name)
        )
        losses = [
            OpenLoss(loss.id, loss.told, day_text(store.first_entries([loss.id])[loss.id].entered))
            for loss in store.load(Loss)
            if loss.unknown or not store.holds_all(loss.records)
        ]
        return SharedAnswers([one for one in every if one.topic in SHARED_FLAGS], losses)

    def member_names(self) -> list[str]:
        """Return the members' names, with any that a merge or an undo left with only records."""
        store = self.store
        names = {name_key(member.member): member.member for member in store.load(Member)}
        kinds: list[type[Record]] = [Tendon]
        if store.has_any(Undo) or store.has_any(Loss):
            kinds += kinds_with(Role.EVIDENCE, "member")
        for cls in kinds:
            for scope in store.scopes(cls):
                if scope not in names and (records := store.load(cls, scope)):
                    names[scope] = member_of(records[0])
        return sorted(names.values(), key=natural_order)

    def structure_names(self) -> list[str]:
        return sorted((one.structure for one in self.store.load(Structure)), key=natural_order)

    def members_of(self, structure: str) -> list[str]:
        own = (one.member for one in self.store.load(Member) if same_name(one.structure, structure))
        return sorted(own, key=natural_order)

    def current_version(self, record: R) -> R | None:
        """Return the version that now stands in this record's place, unless it was voided."""
        latest = self.store.names.apply_renames(self.store.history(record)[-1])
        own = self.store.load(type(record), latest.scope() if record.kind.scope else None)
        return next((one for one in own if one.root == record.root), None)

    def review(
        self, member: str, source: Source | None = None, rules: Rules | None = None
    ) -> Review:
        """Return a member's review, on the project's own records and rules unless given others."""
        if source or rules:
            return Review.of(member, source or self.store, rules or self.rules, self.shared_answers)
        key = name_key(member)
        if key not in self._reviews:
            if len(self._reviews) >= _REVIEWS_KEPT:
                del self._reviews[next(iter(self._reviews))]
            self._reviews[key] = self.review(member, self.store)
        return self._reviews[key]

    def review_without_queries(self, member: str) -> Review:
        """Return a member's review as formats 1 and 2 made it, with nothing held by a doubt."""
        file = MemberFile(member, self.store, self.rules, accepted=None)
        return Review(file, self.shared_answers._replace(losses=()))

    def structure(
        self,
        name: str,
        as_of: date | None = None,
        source: Source | None = None,
        rules: Rules | None = None,
    ) -> StructureFile:
        source = source or self.store
        return StructureFile(name, source, rules or self.rules, as_of or today(), self._day_entered)

    def _day_entered(self, record: Record) -> date | None:
        entries = self.store.entries(record.root)
        return day_of(day_text(entries[0].entered)) if entries else None
