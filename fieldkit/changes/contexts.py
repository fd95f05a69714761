"""Records, with each save, the criteria that stood for the members and structures it touched."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from fieldkit.changes.staging import StagedProject
from fieldkit.members.records import Member
from fieldkit.progress import Progress, track_progress
from fieldkit.review import criteria
from fieldkit.review.contexts import (
    Context,
    CriteriaList,
    MemberContext,
    StructureContext,
    make_context,
)
from fieldkit.rules.settings import changes_the_rules
from fieldkit.schema.record import Record, Role
from fieldkit.schema.source import Scope
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.pulls import Reading


def contexts_to_record(staged: StagedProject, progress: Progress) -> list[Record]:
    """Return the contexts of a change, and the lists of criteria that they name."""
    recorder = _Recorder(staged)
    touched: dict[tuple[str, str], list[Record]] = defaultdict(list)
    for record in (*staged.records, *staged.replaced):
        if record.kind.role in (Role.EVIDENCE, Role.CRITERIA):
            touched[record.kind.scope, record.scope()].append(record)
    for record in staged.seen_again:
        if (record.kind.scope, record.scope()) in touched:
            touched[record.kind.scope, record.scope()].append(record)
    reaches_all = any(_may_reach_every_member(staged, record) for record in staged.records)
    if reaches_all:
        for member in ("", *staged.job.store.scopes(Member)):
            touched.setdefault(("member", member), [])
    for (kind, name), records in track_progress(touched.items(), "Preparing", progress):
        if kind == "member":
            scopes = criteria.member_scopes(staged, name) if name else []
            scopes += [(Bed, one.scope()) for one in records if isinstance(one, Bed)]
            recorder.record(MemberContext, name, scopes, records, reaches_all)
        elif kind == "structure":
            recorder.record(StructureContext, name, criteria.structure_scopes(name), records)
    return list(recorder.rows.values())


def _may_reach_every_member(staged: StagedProject, record: Record) -> bool:
    """Return whether saving this record could change how any member is judged.

    A jack or coil under a new name changes nothing, since no evidence names it yet.
    """
    if isinstance(record, criteria.RULE_CRITERIA):
        return changes_the_rules(record)
    is_shared = isinstance(record, criteria.SHARED_CRITERIA)
    return is_shared and bool(staged.job.store.version_ids(type(record), record.scope()))


class _Recorder:
    def __init__(self, staged: StagedProject) -> None:
        self._staged = staged
        self._store = staged.job.store
        self.rows: dict[str, Record] = {}
        # Staging leaves voidings out of what it loads, and they are versions too.
        self._new_ids: dict[Scope, set[str]] = defaultdict(set)
        replaced = {one.id: one for one in staged.replaced}
        for one in staged.records:
            if one.kind.role is Role.CRITERIA:
                is_shared = isinstance(one, criteria.SHARED_CRITERIA)
                for version in (one, replaced.get(one.replaces, one)):  # It may have been moved.
                    self._new_ids[type(one), None if is_shared else version.scope()].add(one.id)
        self._shared = self._before_and_after(criteria.shared_scopes())

    def _before_and_after(self, scopes: Sequence[Scope]) -> tuple[CriteriaList, CriteriaList]:
        ids = criteria.version_ids(self._store, scopes)
        new = set().union(*(self._new_ids.get(scope, ()) for scope in scopes))
        before = CriteriaList.listing(ids)
        return before, CriteriaList.listing(ids | new) if new else before

    def record(
        self,
        cls: type[Context],
        name: str,
        scopes: Sequence[Scope],
        records: Sequence[Record],
        reaches_all: bool = False,
    ) -> None:
        """Note the criteria that stand for one member or structure, before and after this save."""
        before, after = self._before_and_after(scopes)
        shared = self._shared if cls is MemberContext else (None, None)
        # A merge, or format 1, leaves criteria standing that no save has recorded yet.
        if reaches_all or (before is not after and before.versions):
            self._add(cls, name, before, shared[0])
        evidence, seen_with = self._roots(records)
        imported = bool(evidence and self._staged.imported_from)
        self._add(
            cls,
            name,
            after,
            shared[1],
            evidence=evidence,
            seen_with=seen_with,
            imported=imported or None,
        )

    def _roots(self, records: Sequence[Record]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """Return the roots of the new evidence, and of the older evidence saved beside it."""
        staged = self._staged
        is_held = self._staged.job.rules.settings.hold_before_pour
        # Where the pour is a hold point, the casting date is evidence too.
        cast = [one for one in records if isinstance(one, Member) and one.cast and is_held]
        evidence = [one for one in records if one.kind.role is Role.EVIDENCE]
        new = _sorted_roots((*cast, *(e for e in evidence if staged.is_new(e) and not e.replaces)))
        readings = (one for one in evidence if isinstance(one, Reading) and staged.is_new(one))
        beside = (other for one in readings for other in staged.same_pull(one))
        return new, tuple(sorted({*_sorted_roots((*evidence, *beside))}.difference(new)))

    def _add(
        self,
        cls: type[Context],
        name: str,
        own: CriteriaList,
        shared: CriteriaList | None,
        **about_evidence: object,
    ) -> None:
        """Keep a context to be saved, with the lists of criteria that it refers to."""
        context = make_context(
            cls, name, own.digest, shared.digest if shared else "", **about_evidence
        )
        for row in filter(None, (own, shared, context)):
            self.rows[row.id] = row


def _sorted_roots(records: Iterable[Record]) -> tuple[str, ...]:
    return tuple(sorted({record.root for record in records}))
