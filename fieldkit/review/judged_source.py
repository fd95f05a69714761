"""The records as judging sees them. It notes what was read, so that a replay can tell too."""

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import Any

from fieldkit.review.accounts import Accounts
from fieldkit.review.query import Query
from fieldkit.review.query_rules import find_queries
from fieldkit.rules.check import WATCH
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.record import Doubt, R, Role, Source
from fieldkit.schema.source import Scope, SourceWrapper


class JudgedSource(SourceWrapper):
    """A source that counts evidence once, and marks each record that has an open query."""

    def __init__(self, base: Source, rules: Rules, accepted: Container[str] | None) -> None:
        """Wrap a source. `accepted` has the settled queries' tokens. With None, none is raised."""
        super().__init__(base)
        self.accepted = accepted
        self.loaded: dict[Scope, Sequence[Any]] = {}
        self.queries: dict[str, list[Query]] = defaultdict(list)  # By their record's id.
        self._rules = rules

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        if (records := self.loaded.get((cls, scope))) is None:
            records = self.base.load(cls, scope)
            if scope and records:
                records = self._mark_doubts(self._count_once(records, scope))
            self.loaded[cls, scope] = records
        return records

    def _count_once(self, records: Sequence[R], scope: str) -> Sequence[R]:
        kind = records[0].kind
        if (kind.role, kind.scope) != (Role.EVIDENCE, "member"):
            return records
        records = Accounts(self.base, scope).without_repeats(records)
        if "given_unit" in records[0].fields:  # The jack may be an earlier or an unsaved one.
            return [record.in_current_unit(self.base) for record in records]
        return records

    def _mark_doubts(self, records: Sequence[R]) -> Sequence[R]:
        """Gather the records' queries, and return the records with any open one attached."""
        if self.accepted is None:
            return records
        doubts: dict[str, Doubt] = {}
        for query in find_queries(records, self.base, self._rules):
            if query.token not in (known.token for known in self.queries[query.record.id]):
                self.queries[query.record.id].append(query)
            if query.verdict > WATCH and query.token not in self.accepted:
                doubts.setdefault(query.record.id, Doubt(query.token, query.sentence()))
        if not doubts:
            return records
        return [one.changed(doubt=doubts[one.id]) if one.id in doubts else one for one in records]
