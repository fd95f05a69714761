"""The records as judging sees them. It notes what was read, so that a replay can tell too."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import Any

from fieldkit.review.accounts import Accounts
from fieldkit.review.query import Query
from fieldkit.review.query_rules import find_queries
from fieldkit.review.remark_queries import remark_queries, saved_doubt_queries
from fieldkit.rules.check import WATCH
from fieldkit.rules.ruleset import Rules
from fieldkit.schema.record import Doubt, R, Role, Source, content_without_remarks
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
                records = self._mark_doubts(self._count_once(records, scope), records)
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

    def _mark_doubts(self, records: Sequence[R], with_repeats: Sequence[R]) -> Sequence[R]:
        """Gather the records' queries, and return the records with any open one attached."""
        if self.accepted is None:
            return records
        found = [(one.record.id, one) for one in find_queries(records, self.base, self._rules)]
        found += self._queries_of_repeats(records, with_repeats)
        doubts: dict[str, Doubt] = {}
        for id, query in found:
            if query.token not in (known.token for known in self.queries[id]):
                self.queries[id].append(query)
            if query.verdict > WATCH and query.token not in self.accepted:
                doubts.setdefault(id, Doubt(query.token, query.sentence()))
        if not doubts:
            return records
        return [one.changed(doubt=doubts[one.id]) if one.id in doubts else one for one in records]

    def _queries_of_repeats(
        self, counted: Sequence[R], with_repeats: Sequence[R]
    ) -> Iterator[tuple[str, Query]]:
        """Yield what the remarks of each uncounted row raise, with the id of its counted twin."""
        if len(counted) == len(with_repeats):
            return
        ids = {one.id for one in counted}
        twins = {content_without_remarks(one): one.id for one in with_repeats if one.id in ids}
        repeats = [one for one in with_repeats if one.id not in ids]
        for rule in (remark_queries, saved_doubt_queries):
            for query in rule(repeats, self.base, self._rules):
                yield twins[content_without_remarks(query.record)], query
