"""The states that some criteria have been in since evidence was first saved under them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from fieldkit.review.contexts import Context, CriteriaList
from fieldkit.review.criteria import version_ids
from fieldkit.schema.record import Record, Source
from fieldkit.schema.source import Scope, find


class PastState(NamedTuple):
    """An earlier state of the criteria, told by how it differs from today's."""

    unwritten: frozenset[str]  # The ids of the versions that were still to come.
    restored: frozenset[str] = frozenset()  # The ids of those that stood, and were undone since.


class PastEvidence(NamedTuple):
    """The roots of the evidence that an earlier state applies to."""

    existing: set[str]  # It was on record by then.
    saved_under: set[str]  # It was first saved in that state.


class CriteriaHistory:
    """The versions of criteria that were written after some evidence was saved."""

    def __init__(
        self,
        source: Source,
        contexts: Sequence[Context],
        scopes: Sequence[Scope],
        evidence: Collection[str],
    ) -> None:
        self._source = source
        self._scopes = scopes
        self._contexts = contexts
        self._evidence = frozenset(evidence)
        self._today = version_ids(source, scopes)
        self._undone = {one.id for scope in scopes for one in source.undone_versions(*scope)}
        self._states: dict[tuple[str, str], PastState] = {}
        # By its root. Two laptops may each have saved one row.
        self._saved_in: dict[str, list[PastState]] = {}
        for context in contexts:
            for root in self._evidence.intersection(context.evidence):
                self._saved_in.setdefault(root, []).append(self._state_at(context))

    def _state_at(self, context: Context) -> PastState:
        digests = context.own, context.shared
        if digests not in self._states:
            lists = (find(self._source, CriteriaList, digest) for digest in digests)
            written = [one.versions for one in lists if one]
            unwritten = self._today.difference(*written)
            restored = self._undone - self._undone.difference(*written)
            self._states[digests] = PastState(frozenset(unwritten), frozenset(restored))
        return self._states[digests]

    def written_since(self, evidence: Iterable[str]) -> set[str]:
        """Return the ids of the versions that some of this evidence was saved without.

        Evidence whose context was lost is bound by every recorded one.
        """
        states: set[PastState] = set()
        for root in evidence:
            if root not in self._saved_in:
                states = set(map(self._state_at, self._contexts))
                break
            states.update(self._saved_in[root])
        return set[str]().union(*(state.unwritten for state in states))

    def later_versions(self) -> list[Record]:
        """Return every version in the scopes that have changed since the first evidence."""
        later = self.written_since(self._evidence)
        return [
            version
            for scope in (self._scopes if later else ())
            if not later.isdisjoint(self._source.version_ids(*scope))
            for version in self._source.versions(*scope)
        ]

    def past_states(
        self, things: Iterable[Sequence[Record]], changed: set[str]
    ) -> dict[PastState, PastEvidence]:
        """Return each recorded state of the `changed` versions that applies to some evidence.

        `things` are the versions of each named thing, such as a jack. One that a context lacks
        altogether is taken as it is today: no evidence can have named it on that laptop then.
        """
        changed = changed & self.written_since(self._evidence)
        if not (changed or self._undone):
            return {}
        ids_of_things = [{version.id for version in thing} & self._today for thing in things]

        @cache
        def narrowed(state: PastState) -> PastState:
            lacking = state.unwritten & changed
            absent = (ids for ids in ids_of_things if ids <= lacking)
            return state._replace(unwritten=lacking.difference(*absent))

        evidence_by_state = self._evidence_by_state()
        found: dict[PastState, PastEvidence] = defaultdict(lambda: PastEvidence(set(), set()))
        for state in {narrowed(self._state_at(context)) for context in self._contexts}:
            for saved_in, roots in evidence_by_state.items() if any(state) else ():
                if saved_in is None or state.unwritten <= saved_in.unwritten:
                    found[state].existing.update(roots)
                if saved_in and narrowed(saved_in) == state:
                    found[state].saved_under.update(roots)
        return dict(found)

    def _evidence_by_state(self) -> Mapping[PastState | None, set[str]]:
        grouped: dict[PastState | None, set[str]] = defaultdict(set)
        for root in self._evidence:
            for state in self._saved_in.get(root, [None]):
                grouped[state].add(root)
        return grouped


def oldest_first(states: Iterable[PastState]) -> list[PastState]:
    """Sort states in the same way on every laptop."""
    return sorted(states, key=lambda one: (-len(one.unwritten), *map(sorted, one)))
