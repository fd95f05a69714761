"""The records as judging sees them. It notes what was read, so that a replay can tell too."""

from collections.abc import Sequence
from typing import Any

from fieldkit.review.accounts import Accounts
from fieldkit.schema.record import R, Role, Source
from fieldkit.schema.source import Scope, SourceWrapper


class JudgedSource(SourceWrapper):
    """A source that counts a member's evidence once, however many sheets gave it."""

    def __init__(self, base: Source) -> None:
        super().__init__(base)
        self.loaded: dict[Scope, Sequence[Any]] = {}

    def load(self, cls: type[R], scope: str | None = None) -> Sequence[R]:
        if (records := self.loaded.get((cls, scope))) is None:
            records = self.loaded[cls, scope] = self._prepare(cls, scope)
        return records

    def _prepare(self, cls: type[R], scope: str | None) -> Sequence[R]:
        records = self.base.load(cls, scope)
        if scope and records and (cls.kind.role, cls.kind.scope) == (Role.EVIDENCE, "member"):
            return Accounts(self.base, scope).without_repeats(records)
        return records
