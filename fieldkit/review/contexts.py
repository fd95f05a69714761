"""The criteria that stood at each save, so that evidence can be judged under them again.

A context lists every version of the criteria that had been written by then. One context is older
than another when its list is part of the other's, so no clock is needed.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from fieldkit.grouting.records import Mix
from fieldkit.maintenance.records import MonitoredSeries, Structure
from fieldkit.members.records import Member
from fieldkit.review.records import ChecklistAnswer
from fieldkit.rules.settings import Override, Setting
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema import fields as f
from fieldkit.schema.names import name_key
from fieldkit.schema.record import Kind, Record, Role, Source, declare_fields, fingerprint, record
from fieldkit.schema.source import RewoundSource, find
from fieldkit.strength.records import Concrete
from fieldkit.stressing.bed import Bed
from fieldkit.stressing.jack import Jack
from fieldkit.stressing.schedule import Tendon
from fieldkit.stressing.steel import Coil

RULE_CRITERIA: tuple[type[Record], ...] = (Setting, Override, SpecifiedRule)
SHARED_CRITERIA = (*RULE_CRITERIA, Jack, Coil, Concrete, Mix)
MEMBER_CRITERIA = (Member, Bed, Tendon, ChecklistAnswer)
STRUCTURE_CRITERIA = (Structure, MonitoredSeries)

# A class of record, and the member or structure that it is fetched by. None is the whole project.
Scope = tuple[type[Record], str | None]


@record(Kind("criteria", "Criteria", "criteria", Role.BOOKKEEPING, scope="digest", internal=True))
class CriteriaList(Record):
    """The ids of some versions of criteria. Contexts that list the same ones share this row."""

    digest: str = f.text()
    versions: tuple[str, ...] = f.names()

    @classmethod
    def listing(cls, version_ids: Iterable[str]) -> "CriteriaList":
        versions = tuple(sorted(version_ids))
        digest = fingerprint(versions)
        return cls.of({"id": digest, "root": digest, "digest": digest, "versions": versions})


@declare_fields
class Context(Record):
    """The criteria that stood at one save, and the evidence that was saved with them."""

    own: str = f.text("The digest of its own criteria.")
    shared: str = f.text("The digest of the project's criteria.")
    evidence: tuple[str, ...] = f.names("The roots of the evidence that was first saved then.")
    imported: bool | None = f.flag("The evidence came from a file.")
    upgraded: bool | None = f.flag("It stands for all that a format 1 file held.")
    seen_with: tuple[str, ...] = f.names("The roots of earlier evidence in the same account.")


C = TypeVar("C", bound=Context)


def make_context(cls: type[C], name: str, own: str, shared: str, **about_evidence: object) -> C:
    """Return a context whose id comes from its content, so that writing it twice adds nothing."""
    values = {cls.kind.scope: name, "own": own, "shared": shared, **about_evidence}
    id = fingerprint(cls.kind.name, [(key, value) for key, value in values.items() if value])
    return cls.of({**values, "id": id, "root": id})


def _context_kind(scope: str) -> Kind:
    return Kind(f"{scope}_contexts", "Contexts", "context", Role.BOOKKEEPING, scope, internal=True)


@record(_context_kind("member"))
class MemberContext(Context):
    """The criteria that stood for a member at one save. With no member, the project's alone."""

    member: str = f.member_name(required=False)


@record(_context_kind("structure"))
class StructureContext(Context):
    """The criteria that stood for a structure at one save."""

    structure: str = f.name(refers="structures")


def bed_group(source: Source, member: str) -> list[str]:
    """Return the member with any bed that it is or was cast on, and that bed's other members."""
    group = {name_key(member)}
    for bed in source.versions(Bed):
        if name_key(member) in (together := set(map(name_key, (bed.member, *bed.casts)))):
            group |= together
    return sorted(group)


def member_scopes(source: Source, member: str) -> list[Scope]:
    """Return where a member's own criteria are."""
    return [(cls, name) for name in bed_group(source, member) for cls in MEMBER_CRITERIA]


def structure_scopes(structure: str) -> list[Scope]:
    return [(cls, structure) for cls in STRUCTURE_CRITERIA]


def shared_scopes() -> list[Scope]:
    return [(cls, None) for cls in SHARED_CRITERIA]


def version_ids(source: Source, scopes: Iterable[Scope]) -> set[str]:
    return {id for cls, scope in scopes for id in source.version_ids(cls, scope)}


class PastCriteria(NamedTuple):
    """Today's evidence with the criteria of some earlier save."""

    source: Source
    binds: frozenset[str]  # The roots of the evidence that was on record by then.
    first_for: frozenset[str]  # The roots of the evidence that was saved under these criteria.


class CriteriaHistory:
    """The versions of criteria that were written after some evidence was saved."""

    def __init__(
        self,
        source: Source,
        contexts: Sequence[Context],
        scopes: Sequence[Scope],
        evidence: Collection[str],
    ) -> None:
        self._source, self._scopes = source, scopes
        self._today = version_ids(source, scopes)
        self._contexts, self._evidence = contexts, frozenset(evidence)
        self._unwritten: dict[tuple[str, str], frozenset[str]] = {}
        # By root, what each context of that evidence lacked. Two laptops may each have saved it.
        self.written_after: dict[str, list[frozenset[str]]] = {}
        for context in contexts:
            for root in self._evidence.intersection(context.evidence):
                self.written_after.setdefault(root, []).append(self._unwritten_at(context))

    def _unwritten_at(self, context: Context) -> frozenset[str]:
        digests = context.own, context.shared
        if digests not in self._unwritten:
            lists = (find(self._source, CriteriaList, digest) for digest in digests)
            written = (one.versions for one in lists if one)
            self._unwritten[digests] = frozenset(self._today.difference(*written))
        return self._unwritten[digests]

    def written_since(self, evidence: Iterable[str]) -> set[str]:
        """Return the ids of the versions that some of this evidence was saved without.

        Evidence whose context was lost is bound by every recorded one.
        """
        found: set[frozenset[str]] = set()
        for root in evidence:
            if root not in self.written_after:
                return set().union(*map(self._unwritten_at, self._contexts))
            found.update(self.written_after[root])
        return set().union(*found)

    def later_versions(self) -> list[Record]:
        """Return every version in the scopes that have changed since the first evidence."""
        later, source = self.written_since(self._evidence), self._source
        return [
            version
            for cls, scope in (self._scopes if later else ())
            if not later.isdisjoint(source.version_ids(cls, scope))
            for version in source.versions(cls, scope)
        ]

    def replays(self, things: Iterable[Sequence[Record]], changed: set[str]) -> list[PastCriteria]:
        """Return each earlier state of the `changed` versions that binds some evidence.

        `things` are the versions of each named thing, such as a jack. One that did not exist at
        all in some context is taken as it is today, since no evidence can have named it then.
        """
        changed = changed & self.written_since(self._evidence)
        if not changed:
            return []
        ids_of_things = [{version.id for version in thing} for thing in things]
        roots_by_context = self._evidence_by_context(changed)
        binds: dict[frozenset[str], set[str]] = {}
        first_for: dict[frozenset[str], set[str]] = {}
        recorded = {self._unwritten_at(context) & changed for context in self._contexts}
        for lacking in _with_merges(recorded):
            absent = (ids for ids in ids_of_things if ids <= lacking)
            unwritten = lacking.difference(*absent)
            for own, roots in roots_by_context.items():
                if unwritten and (own is None or lacking <= own):
                    binds.setdefault(unwritten, set()).update(roots)
                    first_for.setdefault(unwritten, set()).update(roots if own == lacking else ())
        return [
            PastCriteria(
                RewoundSource(self._source, ids), frozenset(roots), frozenset(first_for[ids])
            )
            for ids, roots in sorted(binds.items(), key=lambda one: (-len(one[0]), sorted(one[0])))
        ]

    def _evidence_by_context(self, changed: set[str]) -> Mapping[frozenset[str] | None, set[str]]:
        grouped: dict[frozenset[str] | None, set[str]] = {}
        for root in self._evidence:
            for lacking in self.written_after.get(root, [None]):
                grouped.setdefault(lacking and lacking & changed, set()).add(root)
        return grouped


def _with_merges(contexts: Iterable[frozenset[str]]) -> Iterator[frozenset[str]]:
    """Yield the contexts, and every one that a merge of laptops could have made of them.

    A merge records nothing, so this is what keeps a flag that only a merged file ever showed.
    """
    found: set[frozenset[str]] = set()
    for lacking in contexts:
        found |= {lacking, *(lacking & other for other in found)}
    return iter(found)
