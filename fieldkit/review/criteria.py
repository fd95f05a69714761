"""Where the criteria are that a member or a structure is judged against."""

from collections.abc import Iterable

from fieldkit.review.pours import related_members
from fieldkit.review.registry import REGISTERED, kinds_with
from fieldkit.rules.settings import Override, Setting
from fieldkit.rules.specification import SpecifiedRule
from fieldkit.schema.record import Record, Role, Source
from fieldkit.schema.source import Scope

RULE_CRITERIA: tuple[type[Record], ...] = (Setting, Override, SpecifiedRule)
SHARED_CRITERIA: tuple[type[Record], ...] = (
    Setting,
    *(
        cls
        for cls in REGISTERED
        if cls.kind.role is Role.CRITERIA and cls.kind.scope not in ("member", "structure")
    ),
)


def member_scopes(source: Source, member: str) -> list[Scope]:
    """Return where a member's own criteria are, with those of the members related to it."""
    kinds = kinds_with(Role.CRITERIA, "member")
    return [(cls, name) for name in related_members(source, member) for cls in kinds]


def structure_scopes(structure: str) -> list[Scope]:
    return [(cls, structure) for cls in kinds_with(Role.CRITERIA, "structure")]


def shared_scopes() -> list[Scope]:
    return [(cls, None) for cls in SHARED_CRITERIA]


def version_ids(source: Source, scopes: Iterable[Scope]) -> set[str]:
    return {id for cls, scope in scopes for id in source.version_ids(cls, scope)}
